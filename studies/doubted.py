"""One sample of awkward data: how its intervals cover, and how those do that a note doubts.

Every count is a pair [successes, trials], as in `true_network`.
"""

import numpy as np

import selgraph as sg
from selgraph._study.focus import choose_sums
from studies.true_network import ALPHA, count, find_largest

METHODS = {"default": "smle", "edgewise": "edgewise"}
_CODES = ("empty-cell", "lopsided-columns", "estimate-out-of-range")
_N_BOOT = 999


def score(run):
    """The counts of both methods, under keys such as "default edges"."""
    model = run.truth.draw_model(run.nobs, run.rng)
    scores = {}
    for label, method in METHODS.items():
        try:
            res = model.fit(method, seed=run.number)
        except (sg.FitError, sg.InputError):
            scores[f"{label} failed"] = count(True)
            continue
        own = {"failed": count(False)} | _score_fit(run.truth, res)
        scores |= {f"{label} {name}": counts for name, counts in own.items()}
    return scores


def _score_fit(truth, res):
    pivots = res._build_pivots("pcor", n_boot=_N_BOOT)
    fit = pivots.fit
    precision = truth._refit_population(fit.support, res.model._data.scales, fit.selected.precision)
    target = pivots.network.at(fit.support.take(precision))
    codes = {note.code for note in res.notes}
    scores = {code: count(code in codes) for code in _CODES}
    if truth._n_edges == 0:
        scores["false fit"] = count((res.edges(adjust="holm")["pvalue_adj"] <= ALPHA).any())
    scores |= _score_edges(pivots, target)
    scores |= _score_filled_pairs(res.model, pivots, target)
    for name in ("NS_hub", "EI_hub"):
        for terms in choose_sums(name, fit, target):
            tails = pivots.pivot(terms).tails(target.value(target.target(terms)))
            scores[name] = count(min(tails) > ALPHA / 2)
    return scores


def _find_misses(pivot, true_values):
    """Which intervals lie too low, and which too high."""
    lower, upper = pivot.interval(ALPHA)
    return upper < true_values, lower > true_values


def _score_edges(pivots, target):
    edges = pivots.fit.edges
    if len(edges) == 0:
        return {}
    pivot = pivots.edges(edges)
    true_values = target.values[edges]
    is_too_low, is_too_high = _find_misses(pivot, true_values)
    is_covered = ~is_too_low & ~is_too_high
    lower, upper = pivot.interval(ALPHA)
    was_out_of_range = pivots.fit.estimate.truncation.overshoot[edges] != 0
    return {
        "edges": count(is_covered),
        "too low": count(is_too_low),
        "too high": count(is_too_high),
        "strongest": count(is_covered[find_largest(true_values)]),
        "length": [float(np.median(upper - lower)), 1],
        "out of range": count(is_covered, among=was_out_of_range),
    }


def _score_filled_pairs(model, pivots, target):
    """Those of the pairs with half a row that have an interval, as all do if edgewise."""
    estimator = getattr(model._data.sample.units, "estimator", None)
    position = pivots.fit.support.position
    places = [position[pair] for pair in getattr(estimator, "filled_cells", [])]
    places = np.array([place for place in places if place >= 0])
    if len(places) == 0:
        return {}
    is_too_low, is_too_high = _find_misses(pivots.edges(places), target.values[places])
    return {"filled": count(~is_too_low & ~is_too_high)}
