"""One simulated data set: fit it, and hold each interval against its pseudo-true value.

The pseudo-true network is the population's own refit on the pairs that the fit estimates. For a fit
of all pairs, that is the true network. See docs/coverage.md, "How it is measured".
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from selgraph._common.errors import FitError, InputError, PartError, UnsoundTargetError
from selgraph._common.runtime import blas_threads
from selgraph._common.seeds import Stream, draw_seed, generator
from selgraph._common.types import Bools, Floats
from selgraph._methods.method import Method
from selgraph._study import focus
from selgraph._study.truth import Truth
from selgraph._targets.bootstrap import Draws
from selgraph._targets.multiplicity import adjust_pvalues
from selgraph._targets.network import Combination, Network
from selgraph._targets.pivot_factory import PivotFactory
from selgraph._targets.pivots import Pivot, UntestablePivot

STUDY_N_BOOT = 1999  # fewer draws than a fit has by default, since a study has many runs
# The shares of runs that declare some absent edge, with the adjustment behind each.
FAMILY_RATES = {"any_null": None, "any_null_holm": "holm", "any_null_fdr_bh": "fdr_bh"}
_TARGETS_WITH_ALL_EDGES = ("theta", "theta_edges", "pcor")
_SMALLEST_EFFECT = 1e-8

# What a run leaves behind, in the types of JSON. Each rate in it is [successes, trials].
Record = dict[str, Any]


@dataclass(frozen=True, kw_only=True)
class Cell:
    """Everything that decides the runs of one method at one sample size."""

    truth: Truth | Callable[..., Truth]
    nobs: int
    method: Method
    targets: tuple[str, ...]
    alpha: float
    standardize: bool
    seed: int


def draw_truth(truth: Truth | Callable[..., Truth], seed: int, run: int) -> Truth:
    """Return the population of one run. A function gives each run its own."""
    if isinstance(truth, Truth):
        return truth
    advice = (
        "truth must come from a generator, as in simulate.chain(10, seed=1), or be a function "
        "of `seed` alone that returns one"
    )
    try:
        drawn = truth(seed=draw_seed(generator(seed, Stream.STUDY, run)))
    except TypeError as error:
        raise InputError(f"{advice} ({error}).") from error
    if not isinstance(drawn, Truth):
        raise InputError(f"{advice}.")
    return drawn


def score_run(cell: Cell, run: int) -> Record:
    """All methods see the same data in a given run, which sharpens comparisons."""
    rng = generator(cell.seed, Stream.STUDY, run, cell.nobs)
    method = cell.method.reseed(draw_seed(rng))
    with blas_threads():
        truth = draw_truth(cell.truth, cell.seed, run)
        try:
            sample, scales = truth._observe(cell.nobs, rng, cell.standardize)
        except InputError as error:  # a resample can hold a constant column
            return {"error": str(error)}
        try:
            fit = method.fit(sample)
            pseudo_true = truth._refit_population(fit.support, scales, fit.selected.precision)
            pivots = PivotFactory(
                fit=fit,
                communities=truth._community_codes,
                weights=method.traits.weights[0],
                draws=Draws(method.settings.seed, STUDY_N_BOOT),
            )
            target_network = pivots.network.at(fit.support.take(pseudo_true))
            scorer = _Scorer(pivots=pivots, targets=target_network, truth=truth, alpha=cell.alpha)
            scores = {name: scorer.score(name) for name in cell.targets}
        except (FitError, PartError) as error:
            return {"error": str(error)}

    n_found = np.count_nonzero(fit.graph.take(truth._is_edge))
    recall = n_found / truth._n_edges if truth._n_edges else np.nan
    return {"edges": len(fit.edges), "recall": float(recall), "scores": scores}


@dataclass(frozen=True, kw_only=True)
class _Scorer:
    """Scores one fit's `pivots` against the pseudo-true network, `targets`."""

    pivots: PivotFactory
    targets: Network
    truth: Truth
    alpha: float

    def score(self, name: str) -> Record:
        if not focus.is_of_entries(name):
            return self._score_sums(name)
        alpha = focus.choose_level(name, self.pivots.fit, self.alpha)
        return replace(self, alpha=alpha)._score_entries(name)

    def _score_sums(self, name: str) -> Record:
        sums = focus.choose_sums(name, self.pivots.fit, self.targets)
        values = np.array([self.targets.value(self.targets.target(terms)) for terms in sums])
        pivots = [self._build_pivot(terms) for terms in sums]
        tails = [pivot.tails(value) for pivot, value in zip(pivots, values, strict=True)]
        pvalues = np.array([pivot.default_pvalue() for pivot in pivots])
        is_present = np.abs(values) > _SMALLEST_EFFECT
        record = self._tally(np.reshape(tails, (-1, 2)).T, pvalues, is_present, ~is_present)
        if self.pivots.fit.corrects_centralities:  # such an estimate is no median of its test
            estimates = np.array([pivot.estimate for pivot in pivots])
            record["adj_below"] = _count(estimates < values, among=~np.isnan(pvalues))
        # An interval is the values that its test accepts, so only its length needs the inversion.
        record["length"] = self._measure_length(pivots[0]) if pivots else np.nan
        return record

    def _build_pivot(self, terms: Combination) -> Pivot:
        """A refusal that only some data sets meet counts as an undefined interval."""
        try:
            return self.pivots.pivot(terms)
        except UnsoundTargetError as refusal:
            return UntestablePivot(np.nan, str(refusal))

    def _score_entries(self, name: str) -> Record:
        support = self.targets.support
        fit = self.pivots.fit
        places = focus.choose_entries(name, fit, truth=self.targets, estimated=self.pivots.network)
        if focus.term_of(name) == "pcor":
            pivot = self.pivots.edges(places)
            values = self.targets.values[places]
        else:
            pivot = self.pivots.parameters(places)
            values = self.targets.params[places]
        pvalues = pivot.pvalue()
        is_edge = (support.rows != support.cols)[places]
        is_present = support.take(self.truth._is_edge)[places]
        is_absent = is_edge & ~is_present

        record = self._tally(np.array(pivot.tails(values)), pvalues, is_present, is_absent)
        if name in _TARGETS_WITH_ALL_EDGES and not self.truth._is_complete:
            record |= self._tally_family(pvalues[is_edge], is_absent[is_edge])
        record["length"] = self._measure_length(pivot)
        return record

    def _measure_length(self, pivot: Pivot) -> float:
        """Return the median length of the pivot's intervals."""
        lower, upper = np.atleast_1d(*pivot.interval(self.alpha))
        # Both limits of a truncated normal's interval can be the same infinity.
        is_unbounded = np.isinf(lower)
        lengths = np.where(is_unbounded, np.inf, upper - np.where(is_unbounded, 0, lower))
        defined = lengths[~np.isnan(lengths)]
        return float(np.median(defined)) if len(defined) else np.nan

    def _tally(self, tails: Floats, pvalues: Floats, is_present: Bools, is_absent: Bools) -> Record:
        """`tails` are the pivots' upper and lower ones at the targets, and `pvalues` those of 0."""
        upper_tail, lower_tail = tails
        is_defined = ~np.isnan(upper_tail)
        is_rejected = pvalues <= self.alpha
        is_too_high = upper_tail <= self.alpha / 2
        is_too_low = lower_tail <= self.alpha / 2
        return {
            "coverage": _count(~is_too_high & ~is_too_low, among=is_defined),
            "null_rejection": _count(is_rejected, among=is_defined & is_absent),
            "power": _count(is_rejected, among=is_defined & is_present),
            "too_low": _count(is_too_low, among=is_defined),
            "too_high": _count(is_too_high, among=is_defined),
            "adj_below": _count(upper_tail > 0.5, among=is_defined),
            "undefined": int(np.count_nonzero(~is_defined)),
        }

    def _tally_family(self, pvalues: Floats, is_absent: Bools) -> Record:
        """Record whether this run declares an edge that the true graph lacks."""
        record = {}
        for name, adjust in FAMILY_RATES.items():
            adjusted = pvalues if adjust is None else adjust_pvalues(pvalues, adjust, self.alpha)
            has_false_edge = np.any(adjusted[is_absent] <= self.alpha)
            record[name] = [1 if has_false_edge else 0, 1]
        return record


def _count(is_success: Bools, *, among: Bools) -> list[int]:
    return [int(np.count_nonzero(is_success & among)), int(np.count_nonzero(among))]
