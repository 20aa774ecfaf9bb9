"""The edgewise method, beside qgraph's EBICglasso, which selects the same graph."""

from functools import partial

import pandas as pd

import selgraph as sg
from benchmarks.timing import format_seconds, measure_peak_bytes, time_median, time_once
from selgraph import r
from studies import inputs
from studies.pages import markdown

CASE_DROP_RUNS = 1000
# The median seconds of one call, which starts from the rows as ours does.
EBIC_GLASSO = """
loadNamespace("qgraph")
data <- as.matrix(data)
time_once <- function() {
  start <- Sys.time()
  suppressMessages(suppressWarnings(qgraph::EBICglasso(cor(data), nrow(data))))
  as.numeric(Sys.time() - start, units = "secs")
}
median(replicate(repeats, time_once()))
"""
# The seconds of as many calls as `case_drop` makes, on subsamples of bootnet's sizes.
CASE_DROP = """
loadNamespace("qgraph")
data <- as.matrix(data)
set.seed(1)
sizes <- sample(round(seq(0.95, 0.25, length.out = 10) * nrow(data)), runs, replace = TRUE)
select <- function(size) qgraph::EBICglasso(cor(data[sample(nrow(data), size), ]), size)
suppressMessages(suppressWarnings(system.time(lapply(sizes, select))[["elapsed"]]))
"""


def analyse(data: pd.DataFrame, with_influence: bool = False) -> sg.SelectiveGraphResults:
    """The work that is timed, from the rows on."""
    results = sg.SelectiveGraphModel(data).fit("edgewise")
    results.edges()
    if with_influence:
        results.centrality("EI")
    return results


def table() -> str:
    ptsd = inputs.ptsd()
    simulated = sg.simulate.scale_free(400, 2, seed=1).sample(1200, seed=1)
    rows = [
        _compare_fit("PTSD", ptsd, repeats=101),
        _compare_fit("bfi", inputs.bfi(), repeats=101),
        _compare_fit("AOMIC", sg.datasets.load_aomic().data, repeats=11),
        _compare_case_drop(ptsd),
        _compare_large_fit("simulated scale-free", simulated),
    ]
    return markdown(pd.DataFrame(rows))


def _compare_fit(name: str, data: pd.DataFrame, repeats: int) -> dict[str, str]:
    ours = time_median(partial(analyse, data), repeats)
    theirs = r.run(EBIC_GLASSO, data=data, repeats=repeats)[0]
    return _format_row(f"`fit()` and `edges()`, {_describe(name, data)}", ours, theirs)


def _compare_case_drop(data: pd.DataFrame) -> dict[str, str]:
    ours = time_median(partial(analyse(data).case_drop, CASE_DROP_RUNS), repeats=3)
    theirs = r.run(CASE_DROP, data=data, runs=CASE_DROP_RUNS)[0]
    return _format_row(f"`case_drop()`, PTSD, {CASE_DROP_RUNS:,} runs", ours, theirs)


def _compare_large_fit(name: str, data: pd.DataFrame) -> dict[str, str]:
    work = partial(analyse, data, with_influence=True)
    peak_bytes = measure_peak_bytes(work)
    ours = time_once(work)
    theirs = r.run(EBIC_GLASSO, data=data, repeats=1)[0]
    row = _format_row(f"`fit()`, `edges()` and every EI, {_describe(name, data)}", ours, theirs)
    return row | {"Peak memory": f"{peak_bytes / 1e6:.0f} MB"}


def _describe(name: str, data: pd.DataFrame) -> str:
    n_rows, n_nodes = data.shape
    return f"{name} {n_rows:,} x {n_nodes}"


def _format_row(work: str, ours: float, theirs: float) -> dict[str, str]:
    return {
        "Work": work,
        "selgraph": format_seconds(ours),
        "`EBICglasso`": format_seconds(theirs),
        "Times as fast": f"{theirs / ours:.1f}",
    }
