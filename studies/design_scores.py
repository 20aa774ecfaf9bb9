"""What one run of a study of sampling designs measures. A count is [successes, trials]."""

import gc
import json
import multiprocessing
import re
import warnings
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
import pandas as pd

import selgraph as sg
from selgraph import simulate
from selgraph._common.errors import UnsoundTargetError
from selgraph._gaussian.scaling import to_correlation
from selgraph._study.rates import pool_rate
from selgraph._targets.multiplicity import adjust_pvalues
from selgraph._targets.network import Term
from studies import inputs
from studies.runs import CHECKPOINTS, SEED
from studies.true_network import ALPHA, count, find_largest, holds

IGNORED = "ignored"  # the default method, without the design
_N_BOOT = 499
_N_PERM = 499
_N_RESTRICTIONS = 5
_REGIONS_PER_PERSON = 10


@cache
def list_networks():
    """Correlation matrices, by name."""
    factor = 0.35 * np.kron(np.eye(3), np.ones((5, 5))) + 0.15
    return {
        "20 nodes": simulate.scale_free(20, 2, seed=1).cov.to_numpy(),
        "12 nodes": simulate.scale_free(12, 2, seed=2).cov.to_numpy(),
        "6 nodes": simulate.scale_free(6, 1, seed=1).cov.to_numpy(),
        "3 factors": factor + 0.5 * np.eye(15),
        "bfi": inputs.bfi().iloc[:, 10:].corr().to_numpy(),
        "chain": 0.7 ** np.abs(np.subtract.outer(np.arange(10), np.arange(10))),
    }


@dataclass(frozen=True)
class Setting:
    """A `source` of data, and the network that it has unless it samples a real population."""

    source: object
    network: str | None = "20 nodes"

    @property
    def cov(self):
        if self.network is None:
            return self.source.population.corr().to_numpy()
        return to_correlation(list_networks()[self.network])


def score_methods(setting, methods, run):
    """Fit one draw by each method."""

    def build_model(has_design):
        rng = np.random.default_rng([SEED, run])
        return setting.source.build_model(setting.cov, rng, has_design=has_design)

    model = build_model(has_design=True)
    is_short = any(note.code == "short-panel" for note in model._data.notes)
    scores = {"nobs": [model.nobs_effective, 1], "short": count(is_short)}
    for method in methods:
        try:
            if method == IGNORED:
                res = build_model(has_design=False).fit(seed=run)
            else:
                res = model.fit(method, seed=run)
        except (sg.FitError, sg.InputError):
            scores[f"{method} failed"] = [1, 1]
            continue
        found = _score_edges(res, setting.cov)
        if found and method != IGNORED:
            found |= _score_hub(res, setting.cov)
        scores |= {f"{method} {name}": value for name, value in found.items()}
        scores[f"{method} failed"] = [0, 1]
    return scores


def _find_targets(pivots, cov):
    """Return the network that the intervals of a fit are for."""
    fit = pivots.fit
    truth = simulate.Truth(pd.DataFrame(cov))
    precision = truth._refit_population(fit.support, np.ones(len(cov)), fit.selected.precision)
    return pivots.network.at(fit.support.take(precision))


def _score_edges(res, cov):
    pivots = res._build_pivots("pcor")
    if len(pivots.fit.edges) == 0:
        return {}
    true_values = _find_targets(pivots, cov).values[pivots.fit.edges]
    edges = pivots.edges()
    is_covered = edges.pvalue(true_values) > ALPHA
    return {
        "edges": count(is_covered),
        "strongest": count(is_covered[find_largest(true_values)]),
    }


def _score_hub(res, cov):
    """The hub is the node with the largest true strength. The whole graph's sums come too."""
    hub = int(np.argmax(np.abs(to_correlation(np.linalg.inv(cov))).sum(axis=0).round(9)))
    pivots = res._build_pivots("pcor", n_boot=_N_BOOT)
    if pivots.fit.support.degrees[hub] == 0:
        return {}
    targets = _find_targets(pivots, cov)
    terms = [Term(kind, (hub,)) for kind in ("NS", "EI", "R2")]
    if pivots.fit.traits.covers_graph_sums:
        terms += [Term("GS"), Term("GEI")]
    scores = {}
    for term in terms:
        combination = [(1.0, term)]
        true_value = targets.value(targets.target(combination))
        with suppress(UnsoundTargetError):  # a refused R² has no interval to judge
            scores[term.kind] = count(pivots.pivot(combination).pvalue(true_value) > ALPHA)
    return scores


def score_families(setting, method, run):
    """Whether claims about several edges or nodes at once hold."""
    rng = np.random.default_rng([SEED, run])
    res = setting.source.build_model(setting.cov, rng).fit(method, seed=run)
    pivots = res._build_pivots("pcor")
    targets = _find_targets(pivots, setting.cov)
    true_values = targets.values[pivots.fit.edges]
    if len(true_values) < _N_RESTRICTIONS:
        return {}
    edges = res.edges(adjust="max-t")
    influences = res.centrality("EI", adjust="max-t")
    true_influences = np.array(
        [
            targets.value(targets.target([(1.0, Term("EI", (node,)))]))
            for node in range(len(influences))
        ]
    )
    is_missed = (influences["ci_lower"] > true_influences) | (
        influences["ci_upper"] < true_influences
    )
    some = rng.choice(len(edges), _N_RESTRICTIONS, replace=False)
    hypotheses = [
        f"pcor[{edges['node1'][k]}, {edges['node2'][k]}] = {true_values[k]:.12f}" for k in some
    ]
    largest = find_largest(edges["estimate"])
    return {
        "all edges": count(holds(edges, true_values).all()),
        "all EI": count(not is_missed.any()),
        "top": count(holds(res.edges(top=10), true_values[largest])),
        "joint": count(res.wald_test(hypotheses).pvalue > ALPHA),
    }


@cache
def _load_scan(name):
    return inputs.nitime().iloc[:, 3:] if name == "nitime" else inputs.resting_scan(name)


def score_strangers(names, length, run):
    """Some regions of each of two persons, side by side. No edge between the two sets is real."""
    rng = np.random.default_rng([SEED, run])
    parts = []
    for name in names:
        scan = _load_scan(name).to_numpy()
        start = rng.integers(len(scan) - length + 1)
        regions = rng.choice(scan.shape[1], _REGIONS_PER_PERSON, replace=False)
        parts.append(scan[start : start + length, regions])
    rows = np.hstack(parts)

    model = sg.SelectiveGraphModel(rows, design=sg.TimeSeries())
    unaware = sg.SelectiveGraphModel(rows).fit(seed=run)
    is_warned = any(note.code == "serial-dependence" for note in unaware.notes)
    scores = {"nobs": [model.nobs_effective, 1], "warned": count(is_warned)}
    fits = {IGNORED: unaware, "smle": model.fit(seed=run)}
    if model.nobs_effective >= rows.shape[1] + 10:
        fits["edgewise"] = model.fit("edgewise")
    for method, res in fits.items():
        ends = np.argwhere(np.triu(res.adjacency)) < _REGIONS_PER_PERSON
        is_between = ends[:, 0] != ends[:, 1]
        pvalues = res._build_pivots("pcor").edges().pvalue()
        is_found = adjust_pvalues(pvalues, "holm", ALPHA) <= ALPHA
        scores[f"{method} edges"] = count(pvalues > ALPHA, among=is_between)
        scores[f"{method} holm"] = count((is_found & is_between).any())
    return scores


def score_groups(draw_model, cov, method, run):
    """Compare groups whose networks are equal."""
    res = draw_model(cov, np.random.default_rng([SEED, run])).fit(method, seed=run)
    edges = res.edges(adjust="holm")
    is_covered = (edges["pvalue"] > ALPHA).to_numpy()
    first = res[res.groups[0]]
    own = first._build_pivots("pcor")
    true_values = _find_targets(own, cov).values[own.fit.edges]
    tests = res.invariance_test(_N_PERM)["pvalue"] <= ALPHA
    return {
        "edges": count(is_covered),
        "strongest": count(is_covered[find_largest(true_values)]),
        "own": count(own.edges().pvalue(true_values) > ALPHA),
        "EI": count(res.centrality("EI")["pvalue"].dropna() > ALPHA),
        "holm": count((edges["pvalue_adj"] <= ALPHA).any()),
    } | {name: count(is_rejected) for name, is_rejected in tests.items()}


def score_warning(draw_rows, run):
    rows = draw_rows(np.random.default_rng([SEED, run]))
    notes = sg.SelectiveGraphModel(rows)._data.notes
    return {"warned": count(any(note.code == "serial-dependence" for note in notes))}


def measure(label, score, runs):
    """Return the pooled rate and its error for each count of `score(run)`, with a checkpoint."""
    path = CHECKPOINTS / (re.sub(r"[^a-zA-Z0-9]+", "-", f"design {label} {runs}") + ".json")
    if not path.exists():
        first = _try_run(score, 0)  # before the fork, so that R is asked for data once
        gc.freeze()  # statsmodels collects garbage in each Holm adjustment
        # A forked worker inherits the work, which need not be something that pickles.
        work = partial(_try_run, score)
        with multiprocessing.get_context("fork").Pool(
            initializer=_WORK.append, initargs=[work]
        ) as pool:
            records = [first, *pool.map(_work_on, range(1, runs), chunksize=5)]
        CHECKPOINTS.mkdir(exist_ok=True)
        path.write_text(json.dumps(records))
    records = json.loads(path.read_text())
    names = {name for record in records for name in record}
    rates = {name: pool_rate([one[name] for one in records if name in one]) for name in names}
    return rates | {"failed": records.count({})}


_WORK = []


def _work_on(run):
    return _WORK[0](run)


def _try_run(score, run):
    with warnings.catch_warnings(action="ignore", category=sg.SelgraphWarning):
        try:
            return score(run)
        except (sg.FitError, sg.InputError):
            return {}
