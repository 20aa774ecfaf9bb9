"""Outside its own file, nothing acts on the name or the class of a method or a sampling design."""

import ast
import inspect
import re
from pathlib import Path

import pytest

from selgraph._methods.registry import METHODS
from selgraph._methods.settings import OFFSETS, SETTING_NAMES
from selgraph._samples.designs.independent import IndependentRows
from selgraph._samples.designs.registry import DESIGNS
from tests.helpers.source import R_SOURCE, SOURCE, list_source_files, parse

CLASSES = [*METHODS, *DESIGNS]
NAMES = {kind.name for kind in CLASSES} | set(OFFSETS)
# These list the names, or read older files, whose names are facts about those files.
LISTS = [
    SOURCE / "_methods/registry.py",
    SOURCE / "_methods/settings.py",
    SOURCE / "_samples/designs/registry.py",
    SOURCE / "_storage/migrations.py",
]


def list_own_words(file):
    """The names of the methods or designs that the file defines, and of their base classes."""
    words = set()
    for kind in CLASSES:
        if Path(inspect.getfile(kind)) == file:
            words |= {kind.name, *vars(kind).get("offsets", ())}
            words |= {base.__name__ for base in kind.__mro__}
    return words


def find_names(tree):
    """Yield each string that is a name. "split" is also an option, so it counts only in a test."""
    tests = [node for node in ast.walk(tree) if isinstance(node, ast.Compare | ast.MatchValue)]
    in_tests = {id(part) for test in tests for part in ast.walk(test)}
    for node in ast.walk(tree):
        is_name = isinstance(node, ast.Constant) and node.value in NAMES
        if is_name and (node.value not in SETTING_NAMES or id(node) in in_tests):
            yield node.value


def find_classes(tree):
    """Yield each class that is imported. Any code may build the default design."""
    classes = {kind.__name__ for kind in CLASSES if kind is not IndependentRows}
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            yield from (alias.name for alias in node.names if alias.name in classes)


def test_python_acts_on_traits_and_never_on_names():
    for file in list_source_files():
        if file not in LISTS:
            found = {*find_names(parse(file)), *find_classes(parse(file))}
            foreign = found - list_own_words(file)
            assert not foreign, f"Ask for a trait instead: {file} names {sorted(foreign)}."


@pytest.mark.parametrize(
    "code",
    [
        'if settings.method == "naive": pass',
        'is_split = method in ("split", "other")',
        'cost = {"smle": 9}.get(method, 2)',
        'match design.name:\n    case "clustered": pass',
        "from selgraph._methods.fission import Fission",
    ],
)
def test_the_search_finds_each_way_to_act_on_a_name(code):
    tree = ast.parse(code)
    assert [*find_names(tree), *find_classes(tree)]


def test_r_acts_on_traits_and_never_on_names():
    quoted_name = '"(' + "|".join(NAMES - set(SETTING_NAMES)) + ')"'
    default = re.compile(rf"\b(method|offset|settings) = {quoted_name}")
    for file in [*R_SOURCE.glob("*.R"), *SOURCE.rglob("*.R")]:
        for line in file.read_text("utf-8").splitlines():
            code = default.sub("", line.partition("#")[0])
            assert not re.search(quoted_name, code), f"{file}: {line}"
            assert not re.search(r"method\s*(==|!=|%in%)", code), f"{file}: {line}"
