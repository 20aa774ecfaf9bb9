"""Whole fits of the usual size: their time and their memory."""

import os
import subprocess
import sys
import tempfile
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import selgraph as sg
from benchmarks.timing import (
    Comparison,
    format_comparisons,
    format_seconds,
    measure_peak_bytes,
    time_factorisation,
    time_median,
    time_once,
)
from selgraph import r
from tests.reference.dense import transcribe

RESAMPLES = 10
# The seconds that all the resamples take.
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


def analyse(
    data: pd.DataFrame, communities: Any = None, centrality: bool = False, **options: Any
) -> sg.SelectiveGraphResults:
    """The work that is timed: a fit with these `options`, its edges, and perhaps centralities."""
    results = sg.SelectiveGraphModel(data, communities=communities).fit(seed=1, **options)
    results.edges()
    if centrality:
        results.centrality(["NS", "EI", "BS", "BEI"])
    return results


def table() -> str:
    aomic = sg.datasets.load_aomic()
    rows = [
        _compare_with_factorisation(aomic.data),
        _compare_with_bootstrap(aomic),
        _compare_with_dense_formulas(),
        *_compare_with_fewer_rows(),
        *_compare_start_with_statsmodels(),
    ]
    return format_comparisons(rows)


def _compare_with_factorisation(data: pd.DataFrame) -> Comparison:
    matrix = np.asfortranarray(analyse(data).cov_params())
    factorisation_times = []
    fit_times = []
    for _ in range(21):  # taking turns exposes both to the same drift in the machine's speed
        factorisation_times.append(time_factorisation(matrix))
        fit_times.append(time_once(partial(analyse, data)))
    factorisation_time = np.median(factorisation_times)
    fit_time = np.median(fit_times)
    return Comparison(
        work=f"`fit()` and `edges()`, AOMIC 226 x 68, {len(matrix)} parameters",
        measured=format_seconds(fit_time),
        baseline=f"one factorisation: {format_seconds(factorisation_time)}",
        result=f"{fit_time / factorisation_time:.1f} factorisations",
        target="at most 60",
    )


def _compare_with_bootstrap(aomic: sg.datasets.Dataset) -> Comparison:
    work = partial(analyse, aomic.data, communities=aomic.lobes, centrality=True)
    fit_time = time_median(work, repeats=7)
    resamples_time = r.run(EBIC_GLASSO, data=aomic.data, resamples=RESAMPLES)[0]
    bootstrap_time = resamples_time * 1000 / RESAMPLES
    return Comparison(
        work="That, and NS, EI, BS and BEI of every node",
        measured=format_seconds(fit_time),
        baseline=f"1,000 `EBICglasso` resamples: {bootstrap_time:.0f} s (scaled from {RESAMPLES})",
        result=f"{bootstrap_time / fit_time:.0f} times as fast",
        target="at least 5,000",
    )


def _compare_with_dense_formulas() -> Comparison:
    data = sg.simulate.islands(seed=1).sample(60, seed=1)
    fit_time = time_median(partial(analyse, data), repeats=15)
    results = analyse(data)
    dense_time = time_median(partial(transcribe, data, results), repeats=3)
    return Comparison(
        work="`fit()` and `edges()`, islands 60 x 70",
        measured=format_seconds(fit_time),
        baseline=f"the paper's dense formulas, without selection: {format_seconds(dense_time)}",
        result=f"{dense_time / fit_time:.0f} times as fast",
        target="at least 50",
    )


def _compare_with_fewer_rows() -> list[Comparison]:
    data = sg.simulate.islands(5, 10, seed=1).sample(1_000_000, seed=1)
    fit_all = partial(analyse, data)
    fit_tenth = partial(analyse, data[:100_000].copy())
    time_of_all = time_median(fit_all, repeats=5)
    time_of_tenth = time_median(fit_tenth, repeats=5)
    peak_of_all = measure_peak_bytes(fit_all)
    peak_of_tenth = measure_peak_bytes(fit_tenth)
    return [
        Comparison(
            work="1,000,000 rows x 50: time",
            measured=format_seconds(time_of_all),
            baseline=f"100,000 rows: {format_seconds(time_of_tenth)}",
            result=f"{time_of_all / time_of_tenth:.1f} times",
            target="at most 10",
        ),
        Comparison(
            work="Its peak memory",
            measured=f"{peak_of_all / 1e6:.0f} MB",
            baseline=f"100,000 rows: {peak_of_tenth / 1e6:.0f} MB",
            result=f"{peak_of_all / peak_of_tenth:.1f} times",
            target="at most 10",
        ),
    ]


def _compare_start_with_statsmodels() -> list[Comparison]:
    summary_times = []
    import_times = []
    with tempfile.TemporaryDirectory() as cache:  # empty, so that the first run compiles
        compiling_time = _time_new_process(FIRST_SUMMARY, cache)
        for _ in range(9):
            summary_times.append(_time_new_process(FIRST_SUMMARY, cache))
            import_times.append(_time_new_process("import statsmodels.api", cache))
    summary_time = np.median(summary_times)
    import_time = np.median(import_times)
    baseline = f"`import statsmodels.api`: {format_seconds(import_time)}"
    return [
        Comparison(
            work="A new process, import to summary",
            measured=format_seconds(summary_time),
            baseline=baseline,
            result=f"{summary_time / import_time:.2f} times",
            target="at most 1.5",
        ),
        Comparison(
            work="The very first run, which compiles",
            measured=format_seconds(compiling_time),
            baseline=baseline,
            result=f"{compiling_time / import_time:.1f} times",
            target="",
        ),
    ]


def _time_new_process(code: str, numba_cache: str) -> float:
    """The seconds that a new Python takes to run `code`."""
    command = [sys.executable, "-c", code]
    variables = os.environ | {"NUMBA_CACHE_DIR": numba_cache}
    run = partial(subprocess.run, command, env=variables, check=True, capture_output=True)
    return time_once(run)
