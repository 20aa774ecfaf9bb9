"""Imports between the package's layers run one way, and each keeps to what another declares."""

import ast

from selgraph._api.base_results import BaseResults
from tests.helpers.source import SOURCE, list_source_files, parse

# A module may import only from those before it.
LAYERS = """_version _common _gaussian _samples _selection _inference _methods _targets typing
    _groups _data _files _study _report _figures _storage _api
    datasets simulate _bridge r _cli __main__ __init__""".split()  # noqa: SIM905


def list_imported_modules(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_imports_run_one_way():
    for file in list_source_files():
        own_layer = file.relative_to(SOURCE).parts[0].removesuffix(".py")
        for module in list_imported_modules(parse(file)):
            if module.startswith("selgraph."):
                layer = module.split(".")[1]
                assert LAYERS.index(layer) <= LAYERS.index(own_layer), f"{file} imports {module}"


def test_each_folder_says_its_job():
    for file in SOURCE.rglob("__init__.py"):
        assert ast.get_docstring(parse(file)), file


def test_the_users_of_results_keep_to_what_the_base_class_declares():
    declared = {*vars(BaseResults), *BaseResults.__annotations__}
    users = [
        SOURCE / "_api/html_report.py",
        *SOURCE.glob("_bridge/*.py"),
        *SOURCE.glob("_cli/*.py"),
        *SOURCE.glob("r/*.py"),
    ]
    for file in users:
        for node in ast.walk(parse(file)):
            if not isinstance(node, ast.Attribute) or ast.unparse(node.value) == "self":
                continue
            is_private = node.attr.startswith("_") and not node.attr.startswith("__")
            is_of_named_tuple = node.attr in ("_fields", "_asdict", "_replace")
            if is_private and not is_of_named_tuple:
                assert node.attr in declared, f"{file}:{node.lineno} uses {node.attr}"
