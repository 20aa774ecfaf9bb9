"""One simulated data set: fit it, and hold each interval against its pseudo-true value."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from selgraph._common.errors import FitError, InputError, PartError
from selgraph._common.runtime import blas_threads
from selgraph._common.seeds import Stream, generator
from selgraph._common.types import Bools, Floats
from selgraph._data.communities import community_codes
from selgraph._methods.fit import fit_sample
from selgraph._settings import Settings
from selgraph._study import focus
from selgraph._study.truth import Truth
from selgraph._targets.bootstrap import Draws
from selgraph._targets.multiplicity import adjust_pvalues
from selgraph._targets.network import Network
from selgraph._targets.pivot_factory import PivotFactory
from selgraph._targets.pivots import Pivot

N_BOOT = 1999
_WHOLE_FAMILIES = ("theta", "theta_edges", "pcor")
FAMILY_RATES = ("any_null", "any_null_holm", "any_null_fdr_bh")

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
            sample, scales = truth._observe(cell.nobs, rng, cell.standardize)
        except InputError as error:  # a resample can hold a constant column
            return {"error": str(error)}
        try:
            fitted = fit_sample(sample, settings)
            support = fitted.estimate.support
            pseudo_true = truth._pseudo_true(support, scales, fitted.selected.precision)
            codes = community_codes(None if truth.communities is None else list(truth.communities))
            # The polyhedral pivot serves precision entries only.
            weights = "precision" if settings.method == "polyhedral" else "pcor"
            analysis = PivotFactory(fitted, codes, weights, Draws(settings.seed, N_BOOT))
            target = analysis.network.at(support.take(pseudo_true))
            scores = {
                name: _score(name, analysis, target, truth, cell.alpha) for name in cell.targets
            }
        except (FitError, PartError) as error:
            return {"error": str(error)}
    found = support.take(truth._joined)
    return {
        "edges": len(support.edges),
        "recall": float(2 * found.sum() / truth._joined.sum()) if truth._joined.any() else np.nan,
        "scores": scores,
    }


def _score(name: str, analysis: PivotFactory, true: Network, truth: Truth, alpha: float) -> Record:
    if focus.is_of_entries(name):
        return _score_entries(name, analysis, true, truth, alpha)
    combinations = focus.combinations(name, true, analysis.fit.settings.seed)
    pivots = [analysis.pivot(combination) for combination in combinations]
    values = np.array([true.value(true.target(combination)) for combination in combinations])
    tails = [pivot.tails(value) for pivot, value in zip(pivots, values, strict=True)]
    at_zero = np.array([pivot.pvalue(0.0, pivot.default_alternative(0.0)) for pivot in pivots])
    # An interval is the values that its test accepts, so only its length needs the inversion.
    length = _length(pivots[0], alpha) if pivots else np.nan
    present = np.abs(values) > 1e-8
    tally = _tally(np.reshape(tails, (-1, 2)).T, at_zero, present, ~present, alpha)
    return tally | {"length": length}


def _score_entries(
    name: str, analysis: PivotFactory, true: Network, truth: Truth, alpha: float
) -> Record:
    support, places = true.support, focus.entries(name, true)
    if focus.term_of(name) == "pcor":
        pivot, values = analysis.edges(places), true.values[places]
    else:
        pivot, values = analysis.parameters(places), true.params[places]
    is_edge, at_zero = (support.rows != support.cols)[places], pivot.pvalue()
    present = support.take(truth._joined)[places]
    tally = _tally(np.array(pivot.tails(values)), at_zero, present, is_edge & ~present, alpha)
    if name in _WHOLE_FAMILIES and not truth._is_complete:
        tally |= _any_null(at_zero[is_edge], ~present[is_edge], alpha)
    return tally | {"length": _length(pivot, alpha)}


def _length(pivot: Pivot, alpha: float) -> float:
    lower, upper = np.atleast_1d(*pivot.interval(alpha))
    # Both limits of a polyhedral interval can be the same infinity.
    lengths = np.where(np.isinf(lower), np.inf, upper - np.where(np.isinf(lower), 0, lower))
    defined = lengths[~np.isnan(lengths)]
    return float(np.median(defined)) if len(defined) else np.nan


def _tally(tails: Floats, at_zero: Floats, present: Bools, absent: Bools, alpha: float) -> Record:
    """Each rate is kept as [successes, trials]. `tails` are the pivots' at the true values."""
    upper, lower = tails
    defined, rejected = ~np.isnan(upper), at_zero <= alpha
    too_high, too_low = upper <= alpha / 2, lower <= alpha / 2

    def rate(successes: Bools, trials: Bools) -> list[int]:
        return [int(np.sum(successes & trials)), int(np.sum(trials))]

    return {
        "coverage": rate(~too_high & ~too_low, defined),
        "null_rejection": rate(rejected, defined & absent),
        "power": rate(rejected, defined & present),
        "too_low": rate(too_low, defined),
        "too_high": rate(too_high, defined),
        "adj_below": rate(upper > 0.5, defined),
        "undefined": int(np.sum(~defined)),
    }


def _any_null(pvalues: Floats, absent: Bools, alpha: float) -> Record:
    """Whether this run declares an edge that the true graph lacks."""
    families = pvalues, *(adjust_pvalues(pvalues, way, alpha) for way in ("holm", "fdr_bh"))
    return {
        name: [int(np.any(adjusted[absent] <= alpha)), 1]
        for name, adjusted in zip(FAMILY_RATES, families, strict=True)
    }
