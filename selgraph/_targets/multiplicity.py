"""Adjustments for testing a whole family: statsmodels' methods, and max-t.

See docs/method.md, "Many hypotheses at once".
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Final, Literal, Self, get_args

import numpy as np
from scipy import special

from selgraph._common import checks
from selgraph._common.errors import InputError
from selgraph._common.memory import require_memory
from selgraph._common.runtime import blas_threads, progress
from selgraph._common.seeds import Stream, generator
from selgraph._common.types import Floats, Ints
from selgraph._gaussian import dense
from selgraph._gaussian.scaling import standard_deviations
from selgraph._targets.network import Combination
from selgraph._targets.pivot_factory import PivotFactory
from selgraph._targets.replicates import critical_rank
from selgraph._targets.strengths import linearize_absolute_values

PvalueAdjustment = Literal[
    "bonferroni", "sidak", "holm", "holm-sidak", "simes-hochberg", "hommel",
    "fdr_bh", "fdr_by", "fdr_tsbh", "fdr_tsbky", "fdr_gbs",
]  # fmt: skip
Adjustment = Literal[PvalueAdjustment, "max-t"]

ADJUSTMENTS: tuple[PvalueAdjustment, ...] = get_args(PvalueAdjustment)
MAX_T: Final = "max-t"

_MAX_T_BLOCKS = 20
_DRAWS_PER_BLOCK = 500
_RIDGE = 1e-8  # two centralities can be one and the same sum


def check_adjustment(adjust: object) -> Adjustment | None:
    return None if adjust is None else checks.choice("adjust", adjust, get_args(Adjustment))


def adjust_pvalues(pvalues: Floats, adjust: str, alpha: float) -> Floats:
    """Adjust by one of statsmodels' methods. Undefined tests stay NaN, and are not counted."""
    from statsmodels.stats.multitest import multipletests

    adjusted = pvalues.copy()
    is_defined = ~np.isnan(pvalues)
    if adjust == "holm":
        adjusted[is_defined] = _adjust_by_holm(pvalues[is_defined])
    elif is_defined.any():
        with np.errstate(divide="ignore"):
            _, adjusted[is_defined], _, _ = multipletests(pvalues[is_defined], alpha, adjust)
    return adjusted


def _adjust_by_holm(pvalues: Floats) -> Floats:
    """statsmodels' version runs the garbage collector, which takes longer than a whole fit."""
    order = np.argsort(pvalues)
    tests_remaining = np.arange(len(order), 0, -1)
    adjusted = np.empty_like(pvalues)
    adjusted[order] = np.maximum.accumulate(pvalues[order] * tests_remaining)
    return np.minimum(adjusted, 1.0)


def find_largest(estimates: Floats, top: int) -> Ints:
    """The positions of the `top` largest absolute estimates, from the largest down."""
    return np.argsort(-np.abs(estimates), kind="stable")[:top]


def level_for_top(alpha: float, top: int, n_edges: int) -> float:
    """The alpha for each interval, if only the `top` of `n_edges` estimates are reported.

    On average, at most `alpha` of the reported intervals then miss (Benjamini and Yekutieli, 2005).
    """
    return alpha if top >= n_edges else alpha * top / n_edges


def edge_pvalues(pivots: PivotFactory, alpha: float, adjust: str | None) -> Floats:
    """The p-values of all selected edges, adjusted as one family."""
    pvalues = pivots.edges().pvalue()
    if adjust is None:
        return pvalues
    if adjust == MAX_T:
        tested = pivots.fit.edges[~np.isnan(pvalues)]
        return MaxT.of_edges(pivots, tested).adjust(pvalues)
    return adjust_pvalues(pvalues, adjust, alpha)


@dataclass(frozen=True)
class MaxT:
    """Sorted draws of a family's smallest p-value, if every null value is the true one.

    Each member keeps its own pivot. Only their dependence is simulated, here as that of normals.
    """

    smallest_pvalues: Floats

    @classmethod
    def of_edges(cls, pivots: PivotFactory, edges: Ints) -> Self:
        _require_joint_distribution(pivots, len(edges))
        return cls._simulate(pivots.edge_cov(edges), pivots.fit.settings.seed)

    @classmethod
    def of_terms(cls, pivots: PivotFactory, terms: Sequence[Combination]) -> Self:
        _require_joint_distribution(pivots, len(terms))
        gradients = np.zeros((len(terms), len(pivots.fit.support)))
        unshared_variances = np.zeros(len(terms))
        for place, term in enumerate(terms):
            gradients[place], unshared_variances[place] = _linear_part(pivots, term)
        cov = pivots.fit.estimate.cov.of(gradients)
        cov += np.diag(unshared_variances + _RIDGE * np.diag(cov))
        return cls._simulate(cov, pivots.fit.settings.seed)

    @classmethod
    def _simulate(cls, cov: Floats, seed: int) -> Self:
        if len(cov) == 0:
            return cls(np.empty(0))
        rng = generator(seed, Stream.MAX_T)
        maxima = []
        with blas_threads(len(cov)):
            root = dense.factorize(cov)
            root /= np.linalg.norm(root, axis=1, keepdims=True)
            for _ in progress(range(_MAX_T_BLOCKS), "max-t"):
                statistics = root @ rng.standard_normal((len(cov), _DRAWS_PER_BLOCK))
                maxima.append(np.abs(statistics).max(axis=0))
        # One draw is left out, so that with the observed family they make a round number.
        largest = np.concatenate(maxima)[1:]
        return cls(np.sort(2 * special.ndtr(-largest)))

    def adjust(self, pvalues: Floats) -> Floats:
        """The single-step adjusted p-values."""
        n_as_small = np.searchsorted(self.smallest_pvalues, pvalues, side="right")
        adjusted = (1 + n_as_small) / (1 + len(self.smallest_pvalues))
        return np.where(np.isnan(pvalues), np.nan, adjusted)

    def level(self, alpha: float) -> float:
        """The alpha for each member, at which all intervals hold together."""
        rank = critical_rank(alpha, len(self.smallest_pvalues))
        return float(self.smallest_pvalues[rank - 1]) if rank else 0.0


def _require_joint_distribution(pivots: PivotFactory, family_size: int) -> None:
    fit = pivots.fit
    if not fit.traits.is_jointly_normal:
        raise InputError(
            "Use adjust='holm'. max-t needs the joint distribution of the estimates, which "
            f"{fit.method.choice} does not give."
        )
    # Many groups have more differences than parameters.
    n_floats = 3 * family_size * max(len(fit.support), family_size)
    require_memory(n_floats, "adjust='max-t'", "Use adjust='holm'.")


def _linear_part(pivots: PivotFactory, combination: Combination) -> tuple[Floats, float]:
    """The gradient of a target's best linear predictor, and the variance that it leaves.

    Only an absolute value leaves any. That part counts as independent of all other terms, which
    errs toward wider intervals.
    """
    target = pivots.target(combination)
    edges = np.flatnonzero(target.absolute)
    std_errs = standard_deviations(pivots.edge_cov(edges))
    mean_sign, unexplained = linearize_absolute_values(pivots.network.values[edges] / std_errs)

    linear = target.linear.copy()
    linear[edges] += target.absolute[edges] * mean_sign
    predictor = target.with_linear_part(linear)
    variance_left = unexplained @ (target.absolute[edges] * std_errs) ** 2
    return pivots.gradient(predictor), float(variance_left)
