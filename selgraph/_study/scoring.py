"""One simulated data set: fit it, and hold each interval against its pseudo-true value."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from selgraph._data import prepare
from selgraph._data.communities import community_codes
from selgraph._errors import FitError, InputError
from selgraph._inference.fit import fit
from selgraph._random import Stream, generator
from selgraph._runtime import blas_threads
from selgraph._settings import Settings
from selgraph._study.truth import Truth
from selgraph._targets.analysis import Analysis
from selgraph._targets.bootstrap import Draws
from selgraph._targets.network import GRAPH_TERMS, NODE_TERMS, Network, Term
from selgraph._targets.pivots import Pivot

DIFFERENCES = ("NS_diff", "EI_diff", "BS_diff", "BEI_diff")
_PARAMETERS = ("theta", "theta_edges", "theta_diagonal")
TARGETS = (*_PARAMETERS, "pcor", *NODE_TERMS, *DIFFERENCES, *GRAPH_TERMS)
ON_REQUEST = (*_PARAMETERS[1:], "EI2", "BEI2")
_N_BOOT = 1999
_NODES_PER_RUN = 12  # intervals of one run are correlated, so more add little

Record = dict[str, Any]


@dataclass(frozen=True)
class Cell:
    """Everything that decides the runs of one setting at one sample size."""

    truth: Truth | Callable[..., Truth]
    nobs: int
    settings: Settings
    targets: tuple[str, ...]
    alpha: float
    standardize: bool
    seed: int


def truth_of_run(truth: Truth | Callable[..., Truth], seed: int, run: int) -> Truth:
    if isinstance(truth, Truth):
        return truth
    advice = (
        "truth must come from a generator, as in simulate.chain(10, seed=1), or be a function "
        "of `seed` alone that returns one"
    )
    try:
        drawn = truth(seed=int(generator(seed, Stream.STUDY, run).integers(2**62)))
    except TypeError as error:
        raise InputError(f"{advice} ({error}).") from error
    if not isinstance(drawn, Truth):
        raise InputError(f"{advice}.")
    return drawn


def score_run(cell: Cell, run: int) -> Record:
    """All settings see the same data in a given run, which sharpens comparisons."""
    rng = generator(cell.seed, Stream.STUDY, run, cell.nobs)
    settings = replace(cell.settings, seed=int(rng.integers(2**62)))
    with blas_threads():
        truth = truth_of_run(cell.truth, cell.seed, run)
        try:
            design = prepare.plain_design(truth._draw(cell.nobs, rng), "raise")
            prepared = prepare.from_design(design, None, cell.standardize)
        except InputError as error:  # a resample can hold a constant column
            return {"error": str(error)}
        try:
            fitted = fit(prepared.sample, settings)
            support = fitted.estimate.support
            pseudo_true = truth._pseudo_true(support, prepared.scales, fitted.selected.precision)
            codes = community_codes(None if truth.communities is None else list(truth.communities))
            # The polyhedral pivot serves precision entries only.
            weights = "precision" if settings.method == "polyhedral" else "pcor"
            analysis = Analysis(fitted, codes, weights, Draws(settings.seed, _N_BOOT))
            target = Network(support, support.take(pseudo_true), codes, weights)
            scores = {
                name: _score(name, analysis, target, truth, cell.alpha) for name in cell.targets
            }
        except FitError as error:
            return {"error": str(error)}
    found = support.take(truth._joined)
    return {
        "edges": len(support.edges),
        "recall": float(2 * found.sum() / truth._joined.sum()) if truth._joined.any() else np.nan,
        "scores": scores,
    }


def supports(method: str, target: str) -> bool:
    if target in GRAPH_TERMS:
        return method not in ("smle", "polyhedral")
    return method != "polyhedral" or target in _PARAMETERS


def _score(name: str, analysis: Analysis, true: Network, truth: Truth, alpha: float) -> Record:
    support, edges = true.support, true.support.edges
    if name in (*_PARAMETERS, "pcor"):
        wider = {"theta": np.arange(len(support)), "theta_diagonal": support.diagonal}
        places = wider.get(name, edges)
        pivot = analysis.edges() if name == "pcor" else analysis.parameters(places)
        values = (true.values if name == "pcor" else true.params)[places]
        present = support.take(truth._joined)[places]
        absent = ~present & (support.rows != support.cols)[places]
        return _tally(
            pivot.pvalue(values), pivot.pvalue(), present, absent, _length(pivot, alpha), alpha
        )

    combinations = _combinations(name, true, analysis.fit.settings.seed)
    pivots = [analysis.pivot(combination) for combination in combinations]
    values = np.array([true.value(true.target(combination)) for combination in combinations])
    at_truth = np.array([pivot.pvalue(value) for pivot, value in zip(pivots, values, strict=True)])
    at_zero = np.array([pivot.pvalue(0.0, pivot.default_alternative(0.0)) for pivot in pivots])
    # An interval is the values that its test accepts, so only its length needs the inversion.
    length = _length(pivots[0], alpha) if pivots else np.nan
    present = np.abs(values) > 1e-8
    return _tally(at_truth, at_zero, present, ~present, length, alpha)


def _combinations(name: str, network: Network, seed: int) -> list[list[tuple[float, Term]]]:
    """The terms of random nodes that have edges to count, or the differences of such nodes."""
    kind = name.removesuffix("_diff")
    if kind in GRAPH_TERMS:
        return [[(1.0, Term(kind))]] if len(network.support.edges) else []
    order = generator(seed, Stream.STUDY).permutation(network.support.n_nodes)
    terms = [term for node in order if len(network.edges_of(term := Term(kind, (int(node),))))]
    if name == kind:
        return [[(1.0, term)] for term in terms[:_NODES_PER_RUN]]
    pairs = list(zip(terms[::2], terms[1::2], strict=False))[: _NODES_PER_RUN // 2]
    return [
        [(1.0, first), (-1.0, second)]
        for first, second in pairs
        if not np.array_equal(network.edges_of(first), network.edges_of(second))
    ]


def _length(pivot: Pivot, alpha: float) -> float:
    lower, upper = np.atleast_1d(*pivot.interval(alpha))
    # Both limits of a polyhedral interval can be the same infinity.
    lengths = np.where(np.isinf(lower), np.inf, upper - np.where(np.isinf(lower), 0, lower))
    defined = lengths[~np.isnan(lengths)]
    return float(np.median(defined)) if len(defined) else np.nan


def _tally(
    at_truth: Any, at_zero: Any, present: Any, absent: Any, length: float, alpha: float
) -> Record:
    """Each rate is kept as [successes, trials]."""
    defined, rejected = ~np.isnan(at_truth), at_zero <= alpha
    return {
        "coverage": [int(np.sum(at_truth > alpha)), int(defined.sum())],
        "null_rejection": [int(np.sum(rejected & absent)), int(np.sum(defined & absent))],
        "power": [int(np.sum(rejected & present)), int(np.sum(defined & present))],
        "undefined": int(np.sum(~defined)),
        "length": length,
    }
