"""Fits with thousands of parameters. Each takes minutes."""

import tempfile
import time
import tracemalloc
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import selgraph as sg
from benchmarks.fits import analyse
from benchmarks.timing import (
    Comparison,
    format_comparisons,
    format_seconds,
    time_factorisation,
    time_once,
)
from selgraph._figures.axes import off_screen
from studies import inputs
from studies.pages import markdown


class _Measurement(NamedTuple):
    """The cost of a fit, and the time of a factorisation of its size just afterwards."""

    seconds: float
    peak_bytes: float
    factorisation_seconds: float


def stocks_table() -> str:
    results, measurement = _measure_median(inputs.stock_returns(), repeats=3)
    return _format_measurement(
        "`fit()` and `edges()`, stocks 1257 x 452",
        measurement,
        n_params=len(results.params),
        time_target="at most 20",
        memory_target="at most 5",
    )


def thousands_table() -> str:
    """A fit of 5,000 nodes, and then what a user would do with it."""
    data = sg.simulate.chain(5000, seed=1).sample(1000, seed=1)
    results, measurement = _measure_median(data, repeats=1, lam="sparse")
    fit_table = _format_measurement(
        '`fit(lam="sparse")` and `edges()`, a simulated chain 1000 x 5000',
        measurement,
        n_params=len(results.params),
        time_target="at most 30",
        memory_target="at most 8 GB",
    )
    print(fit_table, flush=True)  # the rest takes minutes more
    later_table = _time_later_work(results, some_nodes=list(data.columns[:10]))
    return f"{fit_table}\n\n{later_table}"


def size_table() -> str:
    """Chains of growing length, with either penalty."""
    rows = []
    for n_nodes in (250, 500, 2000):
        data = sg.simulate.chain(n_nodes, seed=1).sample(1000, seed=1)
        rows.append((n_nodes, _try_fit(data, lam=None), _try_fit(data, lam="sparse")))
    return markdown(pd.DataFrame(rows, columns=["Nodes", "Default", '`lam="sparse"`']))


def _measure_median(
    data: pd.DataFrame, repeats: int, **options: Any
) -> tuple[sg.SelectiveGraphResults, _Measurement]:
    """The results of the last fit, and the medians over all of them."""
    analyse(sg.simulate.chain(800, seed=1).sample(300, seed=1), lam="sparse")  # compiles every loop
    # The earlier results are dropped at once, so that no two fits are in memory together.
    earlier = [_measure_once(data, **options)[1] for _ in range(repeats - 1)]
    results, last = _measure_once(data, **options)
    return results, _Measurement._make(np.median([*earlier, last], axis=0))


def _measure_once(
    data: pd.DataFrame, **options: Any
) -> tuple[sg.SelectiveGraphResults, _Measurement]:
    tracemalloc.start()
    start = time.perf_counter()
    results = analyse(data, **options)
    seconds = time.perf_counter() - start
    _, peak_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    matrix = np.asfortranarray(np.eye(len(results.params)) + 0.1)
    return results, _Measurement(seconds, peak_bytes, time_factorisation(matrix))


def _format_measurement(
    work: str, measurement: _Measurement, n_params: int, time_target: str, memory_target: str
) -> str:
    """A table of the time in factorisations, and the memory in copies, of one square matrix."""
    seconds, peak_bytes, factorisation_seconds = measurement
    matrix_bytes = 8 * n_params**2
    of_time = Comparison(
        work=f"{work}, {n_params} parameters",
        measured=format_seconds(seconds),
        baseline=f"one factorisation: {format_seconds(factorisation_seconds)}",
        result=f"{seconds / factorisation_seconds:.1f} factorisations",
        target=time_target,
    )
    of_memory = Comparison(
        work="Its peak memory",
        measured=f"{peak_bytes / 1e9:.2f} GB",
        baseline=f"one matrix: {matrix_bytes / 1e9:.2f} GB",
        result=f"{peak_bytes / matrix_bytes:.1f} matrices",
        target=memory_target,
    )
    return format_comparisons([of_time, of_memory])


def _time_later_work(results: sg.SelectiveGraphResults, some_nodes: list[str]) -> str:
    """A table of the time that each use of the results takes, and the sizes of the files."""
    with tempfile.TemporaryDirectory() as folder, off_screen():
        report = Path(folder, "a.html")
        saved = Path(folder, "a.selgraph")
        picture = Path(folder, "a.png")
        works = {
            "`summary()`": results.summary,
            "`centrality()`, 10 nodes": partial(results.centrality, nodes=some_nodes),
            "`centrality()`, all nodes": results.centrality,
            "`plot_network()`, saved": lambda: results.plot_network().figure.savefig(picture),
            "`plot_edges()`, saved": lambda: results.plot_edges().figure.savefig(picture),
            "`report()`": partial(results.report, report),
            "`save()`": partial(results.save, saved),
            "`load()`": partial(sg.load, saved),
        }
        rows = [(name, format_seconds(time_once(work))) for name, work in works.items()]
        report_megabytes = report.stat().st_size / 1e6
        saved_gigabytes = saved.stat().st_size / 1e9
    table = markdown(pd.DataFrame(rows, columns=["Then, on that fit", "Time"]))
    return (
        f"{table}\n\n"
        f"The report has {report_megabytes:.0f} MB, and the saved file {saved_gigabytes:.1f} GB."
    )


def _try_fit(data: pd.DataFrame, lam: str | None) -> str:
    """A cell that says how the fit ended, and after how long."""
    start = time.perf_counter()
    try:
        n_params = len(analyse(data, lam=lam).params)
        outcome = f"{n_params} parameters in"
    except sg.FitError:
        outcome = "Refused for memory after"
    return f"{outcome} {format_seconds(time.perf_counter() - start)}"
