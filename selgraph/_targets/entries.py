"""Pivots for single entries of the precision matrix, and for single partial correlations.

They serve the estimates that have an `EdgeTruncation`. An edge is tested on Fisher's scale
ζ = atanh ρ, with the skew that its own selection brings. Its precision entry is

    θ = -D sinh ζ

where D² is the determinant of the edge's 2 x 2 block. So a value of θ is a value of ζ once the
error in log D is allowed for, and 0 is one hypothesis on both scales. A diagonal entry is normal
on the log scale. See docs/method.md, 'One edge'.
"""

from dataclasses import dataclass

import numpy as np

from selgraph._common.types import Bools, Floats, Ints
from selgraph._gaussian.normal import truncated_moments
from selgraph._inference.estimate import PrecisionEstimate
from selgraph._targets.network import Network
from selgraph._targets.pivots import FloatOrArray, ScoredPivot
from selgraph._targets.roots import find_falling_roots
from selgraph._targets.skewed import normal_score

_LARGEST_FISHER = 300.0  # ρ is ±1 long before
_ALL_EDGES = slice(None)
_REVERSED = {"two-sided": "two-sided", "larger": "smaller", "smaller": "larger"}


@dataclass(frozen=True)
class EdgePivot(ScoredPivot):
    """The weights of one edge or several. In every array, the last axis runs over the edges.

    Attributes
    ----------
    fisher
        The estimate of ζ.
    block_root
        D, if the weights are precision entries. None if they are partial correlations.
    cov
        2 x 2 x edges: the covariance of (ζ, log D).
    shifts
        2 x edges: γ, which is how the edge's own constraint moves ζ and log D.
    margins
        z, the margin by which each edge was selected.
    """

    estimate: Floats
    std_err: Floats
    fisher: Floats
    block_root: Floats | None
    cov: Floats
    shifts: Floats
    margins: Floats

    @classmethod
    def of(cls, estimate: PrecisionEstimate, edges: Ints, weights: str) -> "EdgePivot":
        """The pivot of the `edges` at these positions, with `weights` "pcor" or "precision"."""
        selection = estimate.truncation
        assert selection is not None
        network = Network(estimate.support, estimate.params, communities=None, weights="pcor")
        pcor = network.values[edges]
        # An edge has three parameters: its own entry, and the diagonal entries of its two nodes.
        places, pcor_slopes = network.derivatives(edges)
        entry, first_diagonal, second_diagonal = estimate.params[places]
        parameter_cov = estimate.blocks[..., edges]

        # ζ and log D are linearised at the refit, and follow the whole adjustment from there.
        refit_pcor = selection.refit_pcor[edges]
        fisher_slope = 1 / (1 - refit_pcor**2)
        fisher_change = fisher_slope * (pcor + selection.overshoot[edges] - refit_pcor)
        fisher = np.arctanh(refit_pcor) + fisher_change

        def change_coordinates(in_pcor: Floats, in_log_scale: Floats) -> Floats:
            """From changes in ρ and in log √(θᵢᵢ θⱼⱼ), to those in ζ and in log D."""
            in_fisher = fisher_slope * in_pcor
            in_log_root = in_log_scale - refit_pcor * fisher_slope * in_pcor
            return np.array([in_fisher, in_log_root])

        log_scale_slopes = np.array(
            [np.zeros_like(entry), 0.5 / first_diagonal, 0.5 / second_diagonal]
        )
        jacobian = change_coordinates(pcor_slopes, log_scale_slopes)
        cov = np.einsum("xae,abe,ybe->xye", jacobian, parameter_cov, jacobian)

        pcor_shift = selection.shifts[0, edges]
        log_scale_shift = selection.shifts[1:, edges].mean(axis=0)
        shifts = change_coordinates(pcor_shift, log_scale_shift)

        if weights == "pcor":
            weight = pcor
            std_err = np.sqrt(cov[0, 0]) / fisher_slope
            block_root = None
        else:
            weight = entry
            std_err = np.sqrt(parameter_cov[0, 0])
            root_at_refit_pcor = np.sqrt(first_diagonal * second_diagonal / fisher_slope)
            inflated_root = root_at_refit_pcor * np.exp(-refit_pcor * fisher_change)
            block_root = inflated_root / selection.inflation[edges]

        return cls(
            estimate=weight,
            std_err=std_err,
            fisher=fisher,
            block_root=block_root,
            cov=cov,
            shifts=shifts,
            margins=selection.scores[edges],
        )

    def score(self, null: FloatOrArray) -> Floats:
        if self.block_root is None:
            with np.errstate(divide="ignore"):
                fisher_null = np.arctanh(np.clip(null, -1, 1))
                return self._score_on_fisher_scale(fisher_null, _ALL_EDGES)
        # θ falls as ζ rises, so the score changes its sign.
        fisher_null = np.arcsinh(-null / self.block_root)
        return -self._score_on_fisher_scale(fisher_null, _ALL_EDGES)

    def null_at(self, score: FloatOrArray) -> Floats:
        if self.block_root is None:
            return np.tanh(self._find_fisher_null(score))
        return -self.block_root * np.sinh(self._find_fisher_null(-score))

    def _score_on_fisher_scale(self, null: Floats, which: Ints | slice) -> Floats:
        """The scores of the edges `which`, at these null values of ζ."""
        null = np.clip(null, -_LARGEST_FISHER, _LARGEST_FISHER)
        cov = self.cov[..., which]
        fisher_shift, log_root_shift = self.shifts[:, which]
        margins = self.margins[which]

        # A null value of θ gives one of ζ only through D. So the error of log D counts too, with
        # the rate at which that null value of ζ moves with it.
        log_root_weight = 0.0 if self.block_root is None else np.tanh(null)
        shift = fisher_shift + log_root_weight * log_root_shift
        variance = cov[0, 0] + 2 * log_root_weight * cov[0, 1] + log_root_weight**2 * cov[1, 1]

        # Undo the normal approximation to the edge's own constraint, and apply it exactly instead.
        mills_ratio, variance_lost = truncated_moments(margins)
        untruncated_fisher = self.fisher[which] + shift * mills_ratio
        untruncated_std_err = np.sqrt(variance - shift**2 * variance_lost)
        return normal_score(
            gap=(untruncated_fisher - null) / untruncated_std_err,
            score=margins,
            slope=shift / untruncated_std_err,
        )

    def _find_fisher_null(self, score: FloatOrArray) -> Floats:
        """For each edge, the null value of ζ that has this score, or its own of these scores."""
        scores = np.broadcast_to(score, self.fisher.shape)
        if np.isinf(scores).all():
            return -scores

        def excess(null: Floats, which: Ints) -> Floats:
            return self._score_on_fisher_scale(null, which) - scores[which]

        # The search starts from the answer for a normal estimate, which is worse far out.
        std_err = np.sqrt(self.cov[0, 0])
        return find_falling_roots(
            excess,
            guess=self.fisher - score * std_err,
            scale=std_err,
            margin=std_err * (1 + abs(score)) / 3,
            farthest=_LARGEST_FISHER,
        )


@dataclass(frozen=True)
class DiagonalPivot(ScoredPivot):
    """Diagonal entries. The log of each is normal, around that of its target times `inflation`."""

    estimate: Floats
    std_err: Floats
    inflation: Floats

    def score(self, null: FloatOrArray) -> Floats:
        corrected_estimate = self.estimate / self.inflation
        with np.errstate(divide="ignore"):  # a null value of 0 or less has an infinite score
            log_ratio = np.log(corrected_estimate / np.maximum(null, 0.0))
        return log_ratio / self._std_err_of_log

    def null_at(self, score: FloatOrArray) -> Floats:
        corrected_estimate = self.estimate / self.inflation
        return corrected_estimate * np.exp(-score * self._std_err_of_log)

    @property
    def _std_err_of_log(self) -> Floats:
        return self.std_err / self.estimate


class EntriesPivot(ScoredPivot):
    """The precision entries at `places` in the support, which can be on or off the diagonal."""

    def __init__(self, estimate: PrecisionEstimate, places: Ints) -> None:
        assert estimate.truncation is not None
        self.estimate = estimate.params[places]
        self.std_err = np.sqrt(estimate.cov.variances[places])

        is_diagonal = estimate.support.rows[places] == estimate.support.cols[places]
        is_edge = ~is_diagonal
        # Each part is a mask over `places`, and the pivot of those entries.
        self._parts: list[tuple[Bools, ScoredPivot]] = []
        if is_edge.any():
            edge_pivot = EdgePivot.of(estimate, places[is_edge], "precision")
            self._parts.append((is_edge, edge_pivot))
        if is_diagonal.any():
            diagonal_pivot = DiagonalPivot(
                estimate=self.estimate[is_diagonal],
                std_err=self.std_err[is_diagonal],
                inflation=estimate.truncation.inflation[places[is_diagonal]],
            )
            self._parts.append((is_diagonal, diagonal_pivot))

    def score(self, null: FloatOrArray) -> Floats:
        nulls = np.broadcast_to(null, self.estimate.shape)
        scores = np.empty_like(self.estimate)
        for is_in_part, pivot in self._parts:
            scores[is_in_part] = pivot.score(nulls[is_in_part])
        return scores

    def null_at(self, score: FloatOrArray) -> Floats:
        scores = np.broadcast_to(score, self.estimate.shape)
        nulls = np.empty_like(self.estimate)
        for is_in_part, pivot in self._parts:
            nulls[is_in_part] = pivot.null_at(scores[is_in_part])
        return nulls


class ScaledPivot(ScoredPivot):
    """The number `times`, multiplied by the target of `entry`: a vectorised pivot of length 1."""

    def __init__(self, entry: ScoredPivot, times: float) -> None:
        self.estimate = times * entry.estimate[0]
        self.std_err = abs(times) * entry.std_err[0]
        self.entry = entry
        self._coefficient = times

    def score(self, null: float) -> float:
        entry_null = np.array([null / self._coefficient])
        return np.sign(self._coefficient) * self.entry.score(entry_null)[0]

    def null_at(self, score: float) -> float:
        entry_score = np.sign(self._coefficient) * score
        return self._coefficient * self.entry.null_at(entry_score)[0]

    # An entry can have one-sided tests that do not follow from its score.

    def pvalue(self, null: float = 0.0, alternative: str = "two-sided") -> float:
        entry_null = np.array([null / self._coefficient])
        return self.entry.pvalue(entry_null, self._orient(alternative))[0]

    def interval(self, alpha: float, alternative: str = "two-sided") -> tuple[float, float]:
        entry_limits = self.entry.interval(alpha, self._orient(alternative))
        first, second = (self._coefficient * np.ravel(limit)[0] for limit in entry_limits)
        return (first, second) if self._coefficient > 0 else (second, first)

    def _orient(self, alternative: str) -> str:
        """Return the alternative for the entry, which a negative coefficient reverses."""
        return alternative if self._coefficient > 0 else _REVERSED[alternative]
