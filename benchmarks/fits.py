"""Whole fits: their time, their memory, and how far they go."""

import os
import subprocess
import sys
import tempfile
from functools import partial

import numpy as np
import pandas as pd

import selgraph as sg
from benchmarks.timing import factorisation, once, peak_bytes, seconds, show
from selgraph import r
from studies import inputs
from studies.pages import markdown
from tests.dense import transcribe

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


def analyse(data, communities=None, centrality=False):
    results = sg.SelectiveGraphModel(data, communities=communities).fit(seed=1)
    results.edges()
    if centrality:
        results.centrality(["NS", "EI", "BS", "BEI"])
    return results


def table():
    rows = [*_brain(), *_stocks(), *_islands(), *_many_rows(), *_new_process()]
    columns = ["Work", "selgraph", "Baseline", "Result", "Target"]
    return markdown(pd.DataFrame(rows, columns=columns))


def _in_factorisations(name, data, target, repeats):
    """The table's row, with the size and peak memory of the run that warms up."""
    kept = []
    peak = peak_bytes(lambda: kept.append(analyse(data)))
    matrix = np.asfortranarray(kept.pop().cov_params())
    # Taking turns exposes both to the same drift in the machine's speed.
    times = [(factorisation(matrix), once(partial(analyse, data))) for _ in range(repeats)]
    (unit, took), size = np.median(times, axis=0), len(matrix)
    work = f"`fit()` and `edges()`, {name}, {size} parameters"
    return (
        size,
        peak,
        (
            work,
            show(took),
            f"one factorisation: {show(unit)}",
            f"{took / unit:.1f} factorisations",
            f"at most {target}",
        ),
    )


def _brain():
    aomic = sg.datasets.load_aomic()
    yield _in_factorisations("AOMIC 226 x 68", aomic.data, 60, 21)[-1]
    took = seconds(partial(analyse, aomic.data, aomic.lobes, True))
    theirs = r.run(EBIC_GLASSO, data=aomic.data, resamples=RESAMPLES)[0] * 1000 / RESAMPLES
    baseline = f"1,000 `EBICglasso` resamples: {theirs:.0f} s (scaled from {RESAMPLES})"
    yield (
        "That, and NS, EI, BS and BEI of every node",
        show(took),
        baseline,
        f"{theirs / took:.0f} times as fast",
        "at least 1,000",
    )


def _stocks():
    size, peak, row = _in_factorisations("stocks 1257 x 452", inputs.stock_returns(), 40, 1)
    yield row
    matrix = 8 * size**2
    yield (
        "Its peak memory",
        f"{peak / 1e9:.2f} GB",
        f"one matrix: {matrix / 1e9:.2f} GB",
        f"{peak / matrix:.1f} matrices",
        "at most 6",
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


def size_limit():
    """Chains of growing length, until one is refused."""
    rows = []
    for n_nodes in (250, 500, 2000, 4000):
        data, outcome = sg.simulate.chain(n_nodes, seed=1).sample(1000, seed=1), {}

        def work(data=data, outcome=outcome):
            try:
                outcome["Outcome"] = f"{len(analyse(data).params)} parameters"
            except sg.FitError as error:
                outcome["Outcome"] = f"Refused: {error}"

        took = once(work)
        rows.append({"Nodes": n_nodes, "Time": show(took), **outcome})
        if outcome["Outcome"].startswith("Refused"):
            break
    return markdown(pd.DataFrame(rows))
