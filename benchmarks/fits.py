"""Whole fits of the usual size: their time and their memory."""

import os
import subprocess
import sys
import tempfile
from functools import partial

import numpy as np
import pandas as pd

import selgraph as sg
from benchmarks.timing import COLUMNS, factorisation, once, peak_bytes, seconds, show
from selgraph import r
from studies.pages import markdown
from tests.reference.dense import transcribe

RESAMPLES = 10
EBIC_GLASSO = """
loadNamespace("qgraph")
fit <- function() qgraph::EBICglasso(cor(data[sample(nrow(data), replace = TRUE), ]), nrow(data))
set.seed(1)
suppressMessages(suppressWarnings(system.time(replicate(resamples, fit()))[["elapsed"]]))
"""
FIRST_SUMMARY = """
import selgraph as sg
print(sg.SelectiveGraphModel(sg.datasets.simulate_cortex().data).fit(seed=1).summary())
"""


def analyse(data, communities=None, centrality=False, **options):
    results = sg.SelectiveGraphModel(data, communities=communities).fit(seed=1, **options)
    results.edges()
    if centrality:
        results.centrality(["NS", "EI", "BS", "BEI"])
    return results


def table():
    rows = [*_brain(), *_islands(), *_many_rows(), *_new_process()]
    return markdown(pd.DataFrame(rows, columns=COLUMNS))


def _in_factorisations(data):
    matrix = np.asfortranarray(analyse(data).cov_params())
    # Taking turns exposes both to the same drift in the machine's speed.
    times = [(factorisation(matrix), once(partial(analyse, data))) for _ in range(21)]
    unit, took = np.median(times, axis=0)
    return (
        f"`fit()` and `edges()`, AOMIC 226 x 68, {len(matrix)} parameters",
        show(took),
        f"one factorisation: {show(unit)}",
        f"{took / unit:.1f} factorisations",
        "at most 60",
    )


def _brain():
    aomic = sg.datasets.load_aomic()
    yield _in_factorisations(aomic.data)
    took = seconds(partial(analyse, aomic.data, aomic.lobes, True))
    theirs = r.run(EBIC_GLASSO, data=aomic.data, resamples=RESAMPLES)[0] * 1000 / RESAMPLES
    baseline = f"1,000 `EBICglasso` resamples: {theirs:.0f} s (scaled from {RESAMPLES})"
    yield (
        "That, and NS, EI, BS and BEI of every node",
        show(took),
        baseline,
        f"{theirs / took:.0f} times as fast",
        "at least 5,000",
    )


def _islands():
    data = sg.simulate.islands(seed=1).sample(60, seed=1)
    took, theirs = (
        seconds(partial(analyse, data), 15),
        seconds(partial(transcribe, data, analyse(data)), 3),
    )
    yield (
        "`fit()` and `edges()`, islands 60 x 70",
        show(took),
        f"the paper's dense formulas, without selection: {show(theirs)}",
        f"{theirs / took:.0f} times as fast",
        "at least 50",
    )


def _many_rows():
    large = sg.simulate.islands(5, 10, seed=1).sample(1_000_000, seed=1)
    works = [partial(analyse, rows) for rows in (large, large[:100_000].copy())]
    more, fewer = (seconds(work, 5) for work in works)
    yield (
        "1,000,000 rows x 50: time",
        show(more),
        f"100,000 rows: {show(fewer)}",
        f"{more / fewer:.1f} times",
        "at most 10",
    )
    more, fewer = map(peak_bytes, works)
    yield (
        "Its peak memory",
        f"{more / 1e6:.0f} MB",
        f"100,000 rows: {fewer / 1e6:.0f} MB",
        f"{more / fewer:.1f} times",
        "at most 10",
    )


def _new_process():
    with tempfile.TemporaryDirectory() as cache:

        def python(code):
            variables = os.environ | {"NUMBA_CACHE_DIR": cache}
            command = [sys.executable, "-c", code]
            return once(
                partial(subprocess.run, command, env=variables, check=True, capture_output=True)
            )

        first = python(FIRST_SUMMARY)
        times = [(python(FIRST_SUMMARY), python("import statsmodels.api")) for _ in range(9)]
    ours, theirs = np.median(times, axis=0)
    baseline = f"`import statsmodels.api`: {show(theirs)}"
    yield (
        "A new process, import to summary",
        show(ours),
        baseline,
        f"{ours / theirs:.2f} times",
        "at most 1.5",
    )
    yield (
        "The very first run, which compiles",
        show(first),
        baseline,
        f"{first / theirs:.1f} times",
        "",
    )
