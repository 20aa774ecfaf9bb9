"""Imports between the package's layers run one way."""

import ast

from tests.helpers.paths import ROOT

SOURCE = ROOT / "selgraph"
# A module may import only from those before it.
LAYERS = """_version _common _settings _gaussian _samples _selection _inference _methods
    _targets _groups _data _files _study _report _figures _storage _api
    datasets simulate _bridge r _cli __main__ __init__""".split()  # noqa: SIM905


def test_imports_run_one_way():
    for file in SOURCE.rglob("*.py"):
        layer = LAYERS.index(file.relative_to(SOURCE).parts[0].removesuffix(".py"))
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("selgraph"):
                for name in node.module.split(".")[1:2] or [alias.name for alias in node.names]:
                    assert LAYERS.index(name) <= layer, f"{file} imports {name}"
