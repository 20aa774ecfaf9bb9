"""Every example in a docstring runs on its own, and prints what it shows.

The docstrings are read from the source, so collecting them imports no optional package.
"""

import ast
import doctest
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd
import pytest

from scripts.api_reference import list_entries
from tests.helpers.paths import ROOT

DOCUMENTED_NODES = ast.Module | ast.ClassDef | ast.FunctionDef
OPTIONS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def find_examples(node, name, path):
    """Yield a doctest for each docstring with examples, in a syntax tree and below it."""
    docstring = ast.get_docstring(node)
    if docstring and ">>>" in docstring:
        first_line = node.body[0].lineno - 1  # doctest counts from 0
        yield doctest.DocTestParser().get_doctest(
            docstring, globs={"__name__": "__main__"}, name=name, filename=path, lineno=first_line
        )
    for child in node.body:
        if isinstance(child, DOCUMENTED_NODES):
            yield from find_examples(child, f"{name}.{child.name}", path)


def mark_requirements(example):
    if example.name.startswith("selgraph.r."):
        return [pytest.mark.r]
    if any("load_aomic(" in statement.source for statement in example.examples):
        return [pytest.mark.real_data]
    return []


def collect_examples():
    for path in sorted((ROOT / "selgraph").rglob("*.py")):
        module_name = ".".join(path.relative_to(ROOT).with_suffix("").parts)
        tree = ast.parse(path.read_text("utf-8"))
        for example in find_examples(tree, module_name, str(path)):
            yield pytest.param(example, id=example.name, marks=mark_requirements(example))


def report_failures(example):
    """Run an example, and return doctest's report, which is empty if all is well."""
    report = []
    # The width of the terminal must not decide which columns of a table are shown.
    with pd.option_context("display.width", 100, "display.max_columns", 20):
        doctest.DocTestRunner(verbose=False, optionflags=OPTIONS).run(example, out=report.append)
    plt.close("all")
    return "".join(report)


@pytest.mark.parametrize("example", list(collect_examples()))
def test_an_example_prints_what_it_shows(example, request, tmp_path, monkeypatch):
    if request.node.get_closest_marker("r"):
        request.getfixturevalue("r")
    if request.node.get_closest_marker("real_data"):
        folder = Path(request.getfixturevalue("aomic_folder")).expanduser().resolve()
        monkeypatch.setenv("SELGRAPH_AOMIC", str(folder))
    monkeypatch.chdir(tmp_path)  # examples write files
    report = report_failures(example)
    if report:
        pytest.fail(report, pytrace=False)


def test_no_public_example_is_absent_from_the_source():
    """One that a shared fragment adds to a docstring on import would never be run."""
    collected = [case.values[0].examples for case in collect_examples()]
    scripts = [[statement.source for statement in statements] for statements in collected]
    for entry in list_entries():
        statements = doctest.DocTestParser().get_examples(entry.docstring)
        if statements:
            assert [statement.source for statement in statements] in scripts, entry.name


def test_a_wrong_example_in_a_method_is_found_and_reported():
    source = 'class Sum:\n def total(self):\n  """>>> 1 + 1\n  3"""'
    [example] = find_examples(ast.parse(source), "sums", "sums.py")
    assert example.name == "sums.Sum.total"
    assert "Expected:\n    3\nGot:\n    2" in report_failures(example)
