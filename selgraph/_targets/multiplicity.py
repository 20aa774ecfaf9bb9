"""Adjustments for testing a whole family: statsmodels' methods, and max-t."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from selgraph._common import checks
from selgraph._common.errors import InputError
from selgraph._common.memory import require_memory
from selgraph._common.runtime import blas_threads, progress
from selgraph._common.seeds import Stream, generator
from selgraph._common.types import Floats, Ints
from selgraph._gaussian import dense
from selgraph._targets.network import Combination, Target
from selgraph._targets.pivot_factory import PivotFactory

ADJUSTMENTS = (
    "bonferroni", "sidak", "holm", "holm-sidak", "simes-hochberg", "hommel",
    "fdr_bh", "fdr_by", "fdr_tsbh", "fdr_tsbky", "fdr_gbs",
)  # fmt: skip
MAX_T = "max-t"
_MAX_T_BLOCKS, _DRAWS_PER_BLOCK = 20, 500
_RIDGE = 1e-8  # two centralities can be one and the same sum


def adjust_pvalues(pvalues: Floats, method: str, alpha: float) -> Floats:
    """Undefined tests stay NaN, and are not counted in the family."""
    from statsmodels.stats.multitest import multipletests

    adjusted, defined = pvalues.copy(), ~np.isnan(pvalues)
    if method == "holm":
        adjusted[defined] = _holm(pvalues[defined])
    elif defined.any():
        with np.errstate(divide="ignore"):
            adjusted[defined] = multipletests(pvalues[defined], alpha, method)[1]
    return adjusted


def _holm(pvalues: Floats) -> Floats:
    """statsmodels' version runs the garbage collector, which takes longer than a whole fit."""
    order, adjusted = np.argsort(pvalues), np.empty_like(pvalues)
    adjusted[order] = np.maximum.accumulate(pvalues[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1.0)


def check_adjustment(adjust: Any) -> str | None:
    return None if adjust is None else checks.choice("adjust", adjust, (*ADJUSTMENTS, MAX_T))


def edge_pvalues(analysis: PivotFactory, alpha: float, adjust: str | None) -> Floats:
    """Of all selected edges, as one family."""
    pvalues = analysis.edges().pvalue()
    if adjust == MAX_T:
        tested = analysis.network.support.edges[~np.isnan(pvalues)]
        return MaxT.of_edges(analysis, tested).adjusted(pvalues)
    return pvalues if adjust is None else adjust_pvalues(pvalues, adjust, alpha)


@dataclass(frozen=True)
class MaxT:
    """The simulated law of a family's least p-value, if every null value is the true one.

    Each member keeps its own pivot. Only their dependence is simulated, here as that of normals.
    """

    least_pvalues: Floats

    @classmethod
    def of_edges(cls, analysis: PivotFactory, edges: Ints) -> "MaxT":
        _require_joint_law(analysis, len(edges))
        return cls._simulated(analysis.edge_cov(edges), analysis.fit.settings.seed)

    @classmethod
    def of_terms(cls, analysis: PivotFactory, terms: Sequence[Combination]) -> "MaxT":
        _require_joint_law(analysis, len(terms))
        gradients = np.zeros((len(terms), len(analysis.network.support)))
        unshared = np.zeros(len(terms))
        for place, term in enumerate(terms):
            gradients[place], unshared[place] = _linear_part(analysis, term)
        cov = analysis.fit.estimate.cov.of(gradients)
        cov += np.diag(unshared + _RIDGE * np.diag(cov))
        return cls._simulated(cov, analysis.fit.settings.seed)

    @classmethod
    def _simulated(cls, cov: Floats, seed: int) -> "MaxT":
        if not len(cov):
            return cls(np.empty(0))
        rng = generator(seed, Stream.MAX_T)
        with blas_threads(len(cov)):
            root = dense.factorize(cov)
            root /= np.linalg.norm(root, axis=1, keepdims=True)
            maxima = [
                np.abs(root @ rng.standard_normal((len(cov), _DRAWS_PER_BLOCK))).max(axis=0)
                for _ in progress(range(_MAX_T_BLOCKS), "max-t")
            ]
        return cls(np.sort(2 * special.ndtr(-np.concatenate(maxima)[1:])))

    def adjusted(self, pvalues: Floats) -> Floats:
        """Single-step p-values."""
        hits = np.searchsorted(self.least_pvalues, pvalues, side="right")
        return np.where(np.isnan(pvalues), np.nan, (1 + hits) / (1 + len(self.least_pvalues)))

    def level(self, alpha: float) -> float:
        """The alpha for each member, at which all intervals hold together."""
        rank = int(alpha * (len(self.least_pvalues) + 1) + 1e-9)
        return float(self.least_pvalues[rank - 1]) if rank else 0.0


def _require_joint_law(analysis: PivotFactory, size: int) -> None:
    if analysis.fit.estimate.polyhedron is not None:
        raise InputError("method='polyhedral' has no joint law for max-t. Use adjust='holm'.")
    require_memory(3 * size * len(analysis.network.support), "adjust='max-t'", "Use adjust='holm'.")


def _linear_part(analysis: PivotFactory, combination: Combination) -> tuple[Floats, float]:
    """The gradient of a target's best linear predictor, and the variance that it leaves.

    Only an absolute value leaves any. That part counts as independent of all other terms, which
    errs toward wider intervals.
    """
    target = analysis.target(combination)
    edges = np.flatnonzero(target.absolute)
    deviations = np.sqrt(np.diag(analysis.edge_cov(edges)))
    z = analysis.network.values[edges] / deviations
    mean_sign = special.erf(z / np.sqrt(2))
    mean_size = z * mean_sign + np.sqrt(2 / np.pi) * np.exp(-(z**2) / 2)
    left = np.maximum(1 + z**2 - mean_size**2 - mean_sign**2, 0.0)
    linear = target.linear.copy()
    linear[edges] += target.absolute[edges] * mean_sign
    predictor = Target(np.zeros_like(linear), linear, target.rest, target.rest_gradient)
    return analysis.gradient(predictor), float(left @ (target.absolute[edges] * deviations) ** 2)
