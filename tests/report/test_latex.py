"""Summaries in LaTeX."""

import shutil
import subprocess

import pytest

import selgraph as sg

LONG_NAMES = [
    "TNF-α",
    "IL-1β ≥ 5 µg",
    "睡眠",
    "Größe",
    "łęk",
    "x" * 70,
    "WIDE_" * 9,
    "a long name " * 5,
]


def test_latex_keeps_names_as_text(awkward):
    text = awkward.summary(max_edges=99).as_latex()
    for escaped in (r"a\_b\%", r"\textless{}b\textgreater{}x\&y", r"\$\textbackslash{}frac\$"):
        assert escaped in text


def test_latex_spells_what_pdflatex_lacks(data):
    text = (
        sg.SelectiveGraphModel(data.set_axis(LONG_NAMES, axis=1)).fit(seed=1).summary().as_latex()
    )
    for spelt in (r"TNF-\ensuremath{\alpha}", "U+7761", "Größe", r"\parbox"):
        assert spelt in text


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles_and_fits_the_page(data, awkward, tmp_path):
    named = data.set_axis(LONG_NAMES, axis=1)
    res = sg.SelectiveGraphModel(named).fit(lam=0.01, seed=1)
    groups = sg.SelectiveGroupModel({"the first group": named[:150], "δ": named[150:]}).fit(seed=1)
    summaries = res.summary(max_edges=99), groups.summary(n_perm=99), awkward.summary()
    body = "\n\n".join(summary.as_latex() for summary in summaries)
    page = (
        rf"\documentclass{{article}}\usepackage{{booktabs}}\begin{{document}}{body}\end{{document}}"
    )
    (tmp_path / "page.tex").write_text(page, "utf-8")
    command = ["pdflatex", "-halt-on-error", "-no-shell-escape", "page.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, stdin=subprocess.DEVNULL)
    assert done.returncode == 0, done.stdout
    assert b"Overfull" not in done.stdout
