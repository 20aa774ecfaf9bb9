"""The penalty for large networks, beside the default."""

from functools import partial

import numpy as np
import pandas as pd
from scipy import special

from selgraph import simulate
from studies import inputs, true_network
from studies.collecting import resample
from studies.coverage import DEFAULT, coverage_table, worse_tail
from studies.runs import study

SPARSE = {'`"sparse"`': {"lam": "sparse"}}
TARGETS = ["pcor", "pcor_strongest", "NS", "EI", "NS_hub", "EI_hub"]


def _scale_free(n_nodes, seed):
    return simulate.scale_free(n_nodes, 2, seed=seed)


def _lattice():
    line = np.eye(10, k=1)
    upper = 0.2 * (np.kron(line, np.eye(10)) + np.kron(np.eye(10), line))
    return simulate.from_partial_correlations(upper + upper.T)


def beside_default():
    both, returns = DEFAULT | SPARSE, inputs.stock_returns().iloc[:, :100]
    normal_scores = special.ndtri(returns.rank() / (len(returns) + 1))
    designs = [
        ("scale-free, 100", partial(_scale_free, 100), [300, 1000], both, 200),
        ("lattice, 100", _lattice(), [200], both, 200),
        ("stock rows, 100", simulate.from_rows(returns), [500], both, 100),
        ("stock scores, 100", simulate.from_rows(normal_scores), [500], both, 300),
        ("scale-free, 250", partial(_scale_free, 250), [500], DEFAULT, 80),
        ("scale-free, 250", partial(_scale_free, 250), [500], SPARSE, 400),
        ("scale-free, 1,000", partial(_scale_free, 1000), [1000], SPARSE, 30),
    ]
    tables = [
        study(name, sizes, settings, runs, TARGETS, truth)
        for name, truth, sizes, settings, runs in designs
    ]
    return coverage_table(pd.concat(tables), _describe_edges)


def _describe_edges(cell):
    edges = cell.loc["pcor"]
    counts = {"Selected": f"{edges['edges']:.0f}", "Found": f"{edges['discoveries']:.0f}"}
    return worse_tail(edges) | counts


def outliers():
    """Raw returns under Pearson's and Spearman's correlation, each against its own matrix."""
    returns = inputs.stock_returns().iloc[:, :100]
    ranked = resample(returns, {"correlation": "spearman"})
    drawn = {"stock rows, 100": resample(returns, {}), "stock rows, Spearman": ranked}
    tables = [
        study("stock rows, 100", [500], DEFAULT, 100, TARGETS, simulate.from_rows(returns)),
        study("stock rows, Spearman", [500], DEFAULT, 300, TARGETS, ranked),
    ]

    def extras(cell):
        edges = cell.loc["pcor"]
        name = edges["population"]
        found = true_network.measure(f"noted {name}", _is_noted, drawn[name], edges["nobs"], 100)
        return _describe_edges(cell) | {"Noted": f"{found['noted'][0]:.0%}"}

    return coverage_table(pd.concat(tables), extras)


def _is_noted(run):
    notes = run.truth.draw_model(run.nobs, run.rng)._data.notes
    return {"noted": true_network.count(any(note.code == "lopsided-columns" for note in notes))}
