"""The tables that respell messages for R and the command line still match the messages."""

import ast
import inspect
from functools import cache

import pytest

import selgraph as sg
from selgraph._bridge import wording as r_wording
from selgraph._cli import wording as cli_wording
from selgraph._common.dialect import ARGUMENTS
from tests.helpers.source import SOURCE, list_source_files, parse

TABLE_FILES = [SOURCE / "_bridge/wording.py", SOURCE / "_cli/wording.py"]


def spell_part(part):
    if isinstance(part, ast.Constant):
        return part.value
    return "{" + ast.unparse(part.value) + "}"


def list_strings(node):
    """Yield each string in a syntax tree, except docstrings. An f-string keeps its {fields}."""
    is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    if is_docstring:
        return
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield node.value  # the parser has joined adjacent literals
    if isinstance(node, ast.JoinedStr):
        yield "".join(map(spell_part, node.values))
    for child in ast.iter_child_nodes(node):
        yield from list_strings(child)


@cache
def list_messages():
    """Return the package's strings of several words. A single one may be a key or a name."""
    files = [file for file in list_source_files() if file not in TABLE_FILES]
    strings = [text for file in files for text in list_strings(parse(file))]
    # A message about a table opens with the name of its argument, and R respells "data" there.
    return [text.replace("{name} must be", "data must be") for text in strings if " " in text]


def test_strings_are_joined_and_docstrings_left_out():
    code = '"""A docstring."""\nmessage = "Pass an " f"array, not {kind}" "."'
    strings = list(list_strings(ast.parse(code)))
    assert "Pass an array, not {kind}." in strings
    assert "A docstring." not in strings


@pytest.mark.parametrize("wording", [r_wording, cli_wording], ids=["R", "command line"])
def test_each_phrase_occurs_in_a_message(wording):
    messages = list_messages()
    dead = [phrase for phrase in wording._PHRASES if not any(phrase in text for text in messages)]
    assert dead == []


@pytest.mark.parametrize("model", [sg.SelectiveGraphModel, sg.SelectiveGroupModel])
def test_each_option_of_a_model_and_of_fit_is_respelt(model):
    options = {*inspect.signature(model).parameters, *inspect.signature(model.fit).parameters}
    assert options - {"self", "data"} <= set(ARGUMENTS)
