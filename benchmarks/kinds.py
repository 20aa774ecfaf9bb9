"""Fits of ordinal, incomplete and clustered rows."""

from functools import partial

import numpy as np
import pandas as pd

import selgraph as sg
from benchmarks.timing import Cost, format_growth, format_seconds, measure_peak_bytes, time_median
from selgraph import r
from studies import inputs
from studies.pages import markdown

ROWS_PER_CLUSTER = 20
# The median seconds of five runs.
COR_AUTO = """
loadNamespace("qgraph")
median(replicate(5, system.time(qgraph::cor_auto(psych::bfi[1:25], verbose = FALSE))[["elapsed"]]))
"""
POLYCHORIC = {"correlation": "polychoric", "missing": "pairwise"}
OPTIONS = {
    "Polychoric, pairwise": POLYCHORIC,
    "The same, in clusters of 20": POLYCHORIC | {"clusters": "site"},
    "Spearman, pairwise": {"correlation": "spearman", "missing": "pairwise"},
    "Pearson, pairwise": {"missing": "pairwise"},
    "FIML": {"missing": "fiml"},
}


def analyse(items: pd.DataFrame, options: dict[str, str]) -> None:
    """The work that is timed: a model with these `options`, its fit and its edges."""
    if "clusters" in options:
        items = items.assign(site=np.arange(len(items)) // ROWS_PER_CLUSTER)
    sg.SelectiveGraphModel(items, **options).fit(seed=1).edges()


def table() -> str:
    items = inputs.bfi_with_gaps()
    larger = items.sample(10 * len(items), replace=True, random_state=1, ignore_index=True)
    rows = []
    for name, options in OPTIONS.items():
        rows.append({"Fit": name, **_measure_growth(items, larger, options)})

    covariate_time = format_seconds(_time_with_covariate(items))
    rows.append({"Fit": "Polychoric, pairwise, with a covariate", "Time": covariate_time})
    qgraph_time = format_seconds(r.run(COR_AUTO)[0])
    rows.append({"Fit": "`qgraph::cor_auto`: the matrix alone", "Time": qgraph_time})
    return markdown(pd.DataFrame(rows))


def _measure_growth(
    items: pd.DataFrame, larger: pd.DataFrame, options: dict[str, str]
) -> dict[str, str]:
    """The cells for one kind of fit. `larger` has ten times the rows of `items`."""
    fit_items = partial(analyse, items, options)
    fit_larger = partial(analyse, larger, options)
    items_time = time_median(fit_items, repeats=3)
    larger_time = time_median(fit_larger, repeats=3)
    items_cost = Cost(items_time, measure_peak_bytes(fit_items))
    larger_cost = Cost(larger_time, measure_peak_bytes(fit_larger))
    return format_growth(items_cost, larger_cost, megabyte_decimals=0)


def _time_with_covariate(items: pd.DataFrame) -> float:
    data = items.assign(x=np.random.default_rng(1).normal(size=len(items)))

    def fit() -> None:
        sg.SelectiveGraphModel.from_formula(". ~ x", data, **POLYCHORIC).fit(seed=1).edges()

    return time_median(fit, repeats=1)
