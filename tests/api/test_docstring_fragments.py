"""The decorator that fills shared help text into docstrings."""

import subprocess
import sys

import pytest

from selgraph._api.docstrings import FRAGMENTS, fill_docstring


@pytest.fixture(autouse=True)
def _add_fragments(monkeypatch):
    monkeypatch.setitem(FRAGMENTS, "outer", "\nsize : int\n    %(inner)s\n")
    monkeypatch.setitem(FRAGMENTS, "inner", "\nUp to 95%.\n\nNo more.\n")


def build_function(docstring):
    def function(_):
        pass

    function.__doc__ = docstring
    return function


def test_fragments_nest_and_keep_the_indentation():
    function = fill_docstring(build_function("Title.\n\n  %(outer)s\n"))
    assert function.__doc__ == "Title.\n\n  size : int\n      Up to 95%.\n\n      No more.\n"


@pytest.mark.parametrize("kind", [classmethod, property])
def test_it_works_above_and_below_another_decorator(kind):
    class Owner:
        above = fill_docstring(kind(build_function("%(inner)s")))
        below = kind(fill_docstring(build_function("%(inner)s")))

    assert Owner.above.__doc__ == Owner.below.__doc__ == "Up to 95%.\n\nNo more."


@pytest.mark.parametrize("docstring", ["%(unknown)s", "Text beside %(inner)s"])
def test_a_mistaken_placeholder_is_an_error(docstring):
    with pytest.raises(ValueError, match="fragment"):
        fill_docstring(build_function(docstring))


def test_the_package_imports_without_docstrings():
    subprocess.run([sys.executable, "-OO", "-c", "import selgraph"], check=True)
