"""Claims about many things at once: joint tests and simultaneous intervals."""

import warnings
from unittest import mock

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

import selgraph as sg
from selgraph import simulate
from studies.pages import markdown, rate
from studies.populations import populations
from studies.runs import SEED

RUNS = 200
WALD_CELLS = [
    ("no edges", 200, "smle"),
    ("scale-free", 60, "smle"),
    ("chain", 60, "smle"),
    ("bfi rows", 2400, "smle"),
    ("bfi rows", 150, "fission"),
    ("scale-free", 120, "split"),
    ("bfi rows", 300, "edgewise"),
    ("chain", 60, "edgewise"),
]
SIMULTANEOUS_CELLS = [
    ("bfi rows", 300, "smle"),
    ("star of 10", 500, "smle"),
    ("bfi rows", 300, "edgewise"),
    ("lattice", 500, "edgewise"),
]


def wald():
    return _table(_wald_rejections, WALD_CELLS)


def simultaneous():
    return _table(_simultaneous_coverage, SIMULTANEOUS_CELLS)


def _table(score, cells):
    rows = []
    for name, nobs, method in cells:
        tasks = (
            delayed(_run)(score, populations()[name], nobs, method, run) for run in range(RUNS)
        )
        outcomes = pd.DataFrame(Parallel(-1)(tasks)).astype(float)
        found = {key: rate(column.mean(), column.sem()) for key, column in outcomes.items()}
        rows.append({"Population": name, "n": nobs, "Method": method} | found)
    return markdown(pd.DataFrame(rows))


def _run(score, population, nobs, method, run):
    seed = SEED * 1000 + run
    truth = population(seed) if callable(population) else population
    with warnings.catch_warnings(action="ignore", category=sg.SelgraphWarning):
        res = sg.SelectiveGraphModel(truth.sample(nobs, seed)).fit(method, seed=seed)
        return score(truth, res, np.random.default_rng(seed))


def _edge_terms(res):
    return [f"pcor[{first}, {second}]" for first, second in _pairs(res.adjacency)]


def _pairs(adjacency):
    return adjacency.index.to_numpy()[np.argwhere(np.triu(adjacency))]


def _wald_rejections(truth, res, rng):
    def rejects(terms):
        true = simulate.pseudo_true(truth, res, terms)
        test = res.wald_test([f"{term} = {value:.12f}" for term, value in true.items()])
        return test.pvalue <= 0.05

    edges = rng.permutation(_edge_terms(res)).tolist()
    differences = [f"{edge} - {edges[0]}" for edge in edges[1:]]
    fit = res._network.fit
    most = min(fit.refit_nobs // 3, fit.traits.most_restrictions or np.inf)
    found = {
        "5 edges": rejects(edges[:5]),
        "Edges, at the limit": rejects(edges[:most]),
        "Differences, at the limit": rejects(differences[:most]),
    }
    with mock.patch("selgraph._targets.wald._require_few"):
        return found | {"All edges, were it allowed": rejects(edges)}


def _simultaneous_coverage(truth, res, _):
    def covered(table, terms):
        true = simulate.pseudo_true(truth, res, terms).to_numpy()
        return ~((true < table["ci_lower"]) | (true > table["ci_upper"]))

    found = {"All edges": covered(res.edges(adjust="max-t"), _edge_terms(res)).all()}
    for kind in ("NS", "EI"):
        table = res.centrality(kind, adjust="max-t")
        found[f"All {kind}"] = covered(table, [f"{kind}[{node}]" for node in table["node"]]).all()
    top = table["node"][table["estimate"].idxmax()]
    found["Top EI, not adjusted"] = covered(res.centrality("EI", nodes=top), f"EI[{top}]").all()
    return found
