"""All that selgraph prints suits the consoles of Windows."""

import ast
import io
import sys
from contextlib import suppress

import pytest

import selgraph as sg
from selgraph._cli.main import main
from tests.helpers.source import SOURCE, list_source_files, parse

CODE_PAGES = ["cp1252", "cp437", "cp850", "cp932"]
NAMES = ["Größe", "睡眠", "sommeil", "Δ", *"efgh"]

# Text for figures, HTML, LaTeX and the manual, which never reaches a console.
NOT_PRINTED = (
    "_api/docstrings.py",
    "_api/html_report.py",
    "_figures/",
    "_report/differences.py",
    "_report/latex_text.py",
    "_report/methods_of_results.py",
    "_report/methods_paragraph.py",
)
# These hold patterns for the words in users' files, beside their messages.
READERS = ("_data/", "_files/")
# The fields of a method's or a design's wording that only the HTML report shows.
FOR_REPORT = ("sentence", "sentences", "reference", "references")


def find_strings(node):
    """The strings in and below a node, except docstrings and those for the report."""
    match node:
        case ast.Constant(value=str()):
            yield node
        case ast.Expr(value=ast.Constant()):
            pass
        case ast.keyword(arg=name) if name in FOR_REPORT:
            pass
        case ast.Call(func=ast.Attribute(value=ast.Name(id=name))) if name in FOR_REPORT:
            pass
        case _:
            for child in ast.iter_child_nodes(node):
                yield from find_strings(child)


def find_messages(tree):
    """The strings that a function holds, or that a note or an error is made of."""
    for node in ast.walk(tree):
        is_call = isinstance(node, ast.Call)
        is_message = is_call and ast.unparse(node.func).endswith(("Error", "_note"))
        if is_message or isinstance(node, ast.FunctionDef):
            yield from (text for text in find_strings(node) if " " in text.value)


def fits(text, code_page):
    return text.encode(code_page, errors="replace").decode(code_page) == text


def test_the_source_has_no_printed_character_that_a_console_lacks():
    unfit = []
    for file in list_source_files():
        name = file.relative_to(SOURCE).as_posix()
        if name.startswith(NOT_PRINTED):
            continue
        find = find_messages if name.startswith(READERS) else find_strings
        for text in find(parse(file)):
            if not all(fits(text.value, code_page) for code_page in CODE_PAGES):
                unfit.append(f"{name}:{text.lineno}")
    assert unfit == []


@pytest.fixture(params=CODE_PAGES)
def show(request, monkeypatch):
    """Calls a function with a strict console as stdout, and returns what that shows."""

    def show(function, *arguments):
        console = io.TextIOWrapper(io.BytesIO(), request.param, write_through=True)
        with monkeypatch.context() as patch, suppress(SystemExit):
            patch.setattr(sys, "stdout", console)
            function(*arguments)
        return console.buffer.getvalue().decode(request.param)

    show.code_page = request.param
    return show


def test_own_words_need_no_escape(model, res, compared_by_sex, show):
    edgewise = model.fit("edgewise", ebic_gamma=50)
    tests = [res.t_test("R2[b], NS[a]"), res.wald_test("EI[a], EI[b]"), edgewise.t_test("R2[a]")]
    summaries = [res.summary(), edgewise.summary(), compared_by_sex.summary(n_perm=19)]
    texts = [show(print, *tests, *summaries, res, model, *edgewise.notes)]
    texts += [show(main, [command, "--help"]) for command in ("fit", "plan")]
    assert all(text and "\\u" not in text and "\\x" not in text for text in texts)


def test_a_name_is_escaped_only_if_the_console_lacks_it(data, show):
    res = sg.SelectiveGraphModel(data.set_axis(NAMES, axis=1)).fit(lam=0.001, seed=1)
    test = res.t_test([f"EI[{name}]" for name in NAMES])
    for printed in (res.summary(), [res.summary()], test, test.summary().tables[0]):
        text = show(print, printed)
        for name in NAMES:
            assert (name in text) == fits(name, show.code_page)
    assert "\\u7761\\u7720" in show(print, test) or show.code_page == "cp932"
    assert "Panel(" in show(print, sg.Panel("Größe睡眠"))


def test_escapes_keep_the_columns_aligned_and_stay_out_of_exports(data, show):
    res = sg.SelectiveGraphModel(data.set_axis(NAMES, axis=1)).fit(seed=1)
    summary = res.t_test([f"EI[{name}]" for name in NAMES]).summary()
    rows = [line for line in show(print, summary).splitlines() if line.startswith("EI[")]
    assert len({len(row) for row in rows}) == 1
    exports = []
    show(lambda: exports.append(summary.as_text()))
    assert all(name in exports[0] for name in NAMES)
