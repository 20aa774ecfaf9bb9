"""Fits of ordinal, incomplete and clustered rows."""

from functools import partial

import numpy as np
import pandas as pd

import selgraph as sg
from benchmarks.timing import peak_bytes, seconds, show
from selgraph import r
from studies import inputs
from studies.pages import markdown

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


def analyse(items, options):
    if "clusters" in options:
        items = items.assign(site=np.arange(len(items)) // 20)
    sg.SelectiveGraphModel(items, **options).fit(seed=1).edges()


def table():
    items, rows = inputs.bfi_with_gaps(), []
    larger = items.sample(10 * len(items), replace=True, random_state=1, ignore_index=True)
    for name, options in OPTIONS.items():
        works = [partial(analyse, each, options) for each in (items, larger)]
        took, longer = (seconds(work, 3) for work in works)
        peak, higher = map(peak_bytes, works)
        rows.append(
            {
                "Fit": name,
                "Time": show(took),
                "Peak memory": f"{peak / 1e6:.0f} MB",
                "Time at 10 times the rows": f"{longer / took:.1f} times",
                "Memory at 10 times the rows": f"{higher / peak:.1f} times",
            }
        )
    adjusted = partial(sg.SelectiveGraphModel.from_formula, ". ~ x", **POLYCHORIC)
    with_covariate = items.assign(x=np.random.default_rng(1).normal(size=len(items)))
    took = seconds(lambda: adjusted(with_covariate).fit(seed=1).edges(), 1)
    rows.append({"Fit": "Polychoric, pairwise, with a covariate", "Time": show(took)})
    rows.append({"Fit": "`qgraph::cor_auto`: the matrix alone", "Time": show(r.run(COR_AUTO)[0])})
    return markdown(pd.DataFrame(rows))
