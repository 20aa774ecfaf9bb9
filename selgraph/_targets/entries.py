"""Pivots for single entries, where the estimate has `truncation`.

An edge is tested on Fisher's scale ζ = atanh ρ, with the truncation that its own selection
brings. Its precision entry is θ = -D sinh ζ, where D² is the determinant of the edge's 2 x 2
block. So a value of θ is a value of ζ once the error in log D is allowed for, and 0 is one
hypothesis on both scales.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from selgraph._common.types import Floats, Ints
from selgraph._gaussian.normal import truncation
from selgraph._inference.estimate import PrecisionEstimate
from selgraph._targets.network import Network
from selgraph._targets.pivots import ScoredPivot
from selgraph._targets.roots import falling_roots
from selgraph._targets.skewed import normal_score

_FARTHEST = 300.0  # on Fisher's scale; ρ is ±1 long before


@dataclass(frozen=True)
class EdgePivot(ScoredPivot):
    """One edge or several. `cov` and `shifts` (γ) are those of (ζ, log D), with edges last.

    `block_root` is D for precision entries, and None for partial correlations.
    """

    estimate: Any
    std_err: Any
    fisher: Floats
    block_root: Floats | None
    cov: Floats
    shifts: Floats
    scores: Floats

    @classmethod
    def of(cls, estimate: PrecisionEstimate, edges: Ints, weights: str) -> "EdgePivot":
        truncation, support = estimate.truncation, estimate.support
        assert truncation is not None
        network = Network(support, estimate.params, None, "pcor")
        places, pcor_slopes = network.derivatives(edges)
        _, first, second = estimate.params[places]
        pcor, refit_pcor = network.values[edges], truncation.refit_pcor[edges]

        # ζ and log D are linearised at the refit, which unlike the estimate has |ρ| < 1.
        stretch = 1 / (1 - refit_pcor**2)
        fisher_shift = stretch * (pcor - refit_pcor)
        block_root = np.sqrt(first * second / stretch) * np.exp(-refit_pcor * fisher_shift)
        block_root /= truncation.inflation[edges]

        def in_fisher(of_pcor: Floats, of_log_scale: Floats) -> Floats:
            return np.array([stretch * of_pcor, of_log_scale - refit_pcor * stretch * of_pcor])

        slopes = in_fisher(pcor_slopes, np.array([0 * first, 0.5 / first, 0.5 / second]))
        blocks = estimate.blocks[..., edges]
        cov = np.einsum("xae,abe,ybe->xye", slopes, blocks, slopes)
        shifts = in_fisher(truncation.shifts[0, edges], truncation.shifts[1:, edges].mean(axis=0))
        law = cov, shifts, truncation.scores[edges]
        fisher = np.arctanh(refit_pcor) + fisher_shift
        if weights == "pcor":
            return cls(pcor, np.sqrt(cov[0, 0]) / stretch, fisher, None, *law)
        return cls(estimate.params[edges], np.sqrt(blocks[0, 0]), fisher, block_root, *law)

    def score(self, null: Any) -> Any:
        if self.block_root is not None:
            return -self._fisher_score(np.arcsinh(-null / self.block_root), slice(None))
        with np.errstate(divide="ignore"):
            return self._fisher_score(np.arctanh(np.clip(null, -1, 1)), slice(None))

    def null_at(self, score: float) -> Any:
        if self.block_root is not None:
            return -self.block_root * np.sinh(self._fisher_at(-score))
        return np.tanh(self._fisher_at(score))

    def _fisher_score(self, null: Floats, which: Ints | slice) -> Floats:
        null = np.clip(null, -_FARTHEST, _FARTHEST)
        cov, shifts, scores = self.cov[..., which], self.shifts[:, which], self.scores[which]
        lean = 0.0 if self.block_root is None else np.tanh(null)  # how the null moves with log D
        shift = shifts[0] + lean * shifts[1]
        variance = cov[0, 0] + 2 * lean * cov[0, 1] + lean**2 * cov[1, 1]
        push, lost = truncation(scores)
        untruncated = self.fisher[which] + shift * push
        deviation = np.sqrt(variance - shift**2 * lost)
        return normal_score((untruncated - null) / deviation, scores, shift / deviation)

    def _fisher_at(self, score: float) -> Floats:
        if np.isinf(score):
            return np.full_like(self.fisher, -score)

        def excess(null: Floats, which: Ints) -> Floats:
            return self._fisher_score(null, which) - score

        deviation = np.sqrt(self.cov[0, 0])
        guess, margin = self.fisher - score * deviation, deviation * (1 + abs(score)) / 3
        return falling_roots(excess, guess, deviation, margin, _FARTHEST)


@dataclass(frozen=True)
class LogNormal(ScoredPivot):
    """A diagonal entry, whose log is normal around that of the truth times `inflation`."""

    estimate: Any
    std_err: Any
    inflation: Any

    def score(self, null: Any) -> Any:
        with np.errstate(divide="ignore"):
            gap = np.log(self.estimate / self.inflation / np.maximum(null, 0.0))
        return gap * self.estimate / self.std_err

    def null_at(self, score: float) -> Any:
        return self.estimate / self.inflation * np.exp(-score * self.std_err / self.estimate)


class EntriesPivot(ScoredPivot):
    """Precision entries, on and off the diagonal."""

    def __init__(self, estimate: PrecisionEstimate, places: Ints) -> None:
        self.estimate = estimate.params[places]
        self.std_err = np.sqrt(estimate.cov.variances[places])
        is_edge = (estimate.support.rows != estimate.support.cols)[places]
        assert estimate.truncation is not None
        inflation = estimate.truncation.inflation[places[~is_edge]]
        kinds: list[tuple[Any, ScoredPivot]] = [
            (is_edge, EdgePivot.of(estimate, places[is_edge], "precision")),
            (~is_edge, LogNormal(self.estimate[~is_edge], self.std_err[~is_edge], inflation)),
        ]
        self._kinds = [(chosen, pivot) for chosen, pivot in kinds if chosen.any()]

    def score(self, null: Any) -> Any:
        null, scores = np.broadcast_to(null, self.estimate.shape), np.empty_like(self.estimate)
        for chosen, pivot in self._kinds:
            scores[chosen] = pivot.score(null[chosen])
        return scores

    def null_at(self, score: float) -> Any:
        nulls = np.empty_like(self.estimate)
        for chosen, pivot in self._kinds:
            nulls[chosen] = pivot.null_at(score)
        return nulls


class ScaledPivot(ScoredPivot):
    """A number times the one entry of a vectorised pivot."""

    def __init__(self, entry: ScoredPivot, times: float) -> None:
        self.estimate, self.std_err = times * entry.estimate[0], abs(times) * entry.std_err[0]
        self._entry, self._times = entry, times

    def score(self, null: Any) -> Any:
        return np.sign(self._times) * self._entry.score(np.array([null / self._times]))[0]

    def null_at(self, score: float) -> Any:
        return self._times * self._entry.null_at(np.sign(self._times) * score)[0]
