"""The pivot of a normal estimate that selection keeps out of some intervals, its gaps.

An edge has one gap. A difference of two edges has one for each, since it cannot move without moving
them. With t the estimate and τ the null value, the two-sided p-value is

    P(|T - τ| ≥ |t - τ|, given that T is in no gap),    T ~ N(τ, s²).

Far from the gaps, that is the ordinary test. The values that it accepts always include t, and
seldom have a hole. The confidence interval is their hull, and the p-value is raised inside a hole,
so that the two agree. Weinstein, Fithian and Benjamini (2013) study such intervals. See
docs/method.md, "The edgewise method".
"""

from typing import Self

import numpy as np
from scipy import special

from selgraph._common.types import Floats, Ints
from selgraph._inference.estimate import SelectionGaps
from selgraph._targets.gapped_tails import invert_two_sided, log_two_sided, log_upper_tail
from selgraph._targets.pivots import FloatOrArray, ScoredPivot

_N_BISECTIONS = 44
_LARGEST_SCORE = 1e6  # stands in for the infinite score of an impossible value
_WEAKEST_CORRELATION = 1e-3  # an edge that a target hardly moves has its gap far away


class GappedPivot(ScoredPivot):
    """A vectorised pivot for the targets of `ordinary`, given that each is outside its gaps.

    `ends` is targets by gaps by 2: the two ends of each gap less the estimate, in standard errors.
    A gap whose ends are equal cuts nothing out.

    The two tails of the two-sided test need not be equal. So its score is the normal one with the
    same two-sided p-value, and one-sided tests do not go by it.
    """

    def __init__(self, ordinary: ScoredPivot, ends: Floats) -> None:
        self.estimate = ordinary.estimate
        self.std_err = ordinary.std_err
        self._ordinary = ordinary
        self._ends = ends
        self._gaps = _sort_gaps(ends)

    @classmethod
    def of(
        cls, ordinary: ScoredPivot, gaps: SelectionGaps, places: Ints, correlations: Floats
    ) -> Self:
        """Give each target the gaps of the edges in its row of `places`.

        `correlations` are those of the target with each such edge's partial correlation. When the
        target moves by one standard error, that edge moves by so many of its own.
        """
        sizes = np.maximum(np.abs(correlations), _WEAKEST_CORRELATION)
        ends = np.stack([gaps.near[places], gaps.far[places]], axis=-1)
        return cls(ordinary, ends / np.copysign(sizes, correlations)[..., None])

    def score(self, null: FloatOrArray) -> Floats:
        z = self._score_ordinarily(null)
        return -np.sign(z) * special.ndtri_exp(log_two_sided(z, self._gaps) - np.log(2))

    def null_at(self, score: FloatOrArray) -> Floats:
        if np.all(np.isinf(score) | (score == 0)):
            return self._ordinary.null_at(score)
        scores = np.full(len(self._gaps), score, dtype=float)
        return self._ordinary.null_at(invert_two_sided(scores, self._gaps))

    def pvalue(self, null: FloatOrArray = 0.0, alternative: str = "two-sided") -> Floats:
        if alternative == "two-sided":
            return super().pvalue(null, alternative)
        direction = 1.0 if alternative == "larger" else -1.0
        z = direction * self._score_ordinarily(null)
        return np.exp(log_upper_tail(z, _sort_gaps(direction * self._ends)))

    def interval(self, alpha: float, alternative: str = "two-sided") -> tuple[Floats, Floats]:
        if alternative == "two-sided":
            return super().interval(alpha, alternative)
        direction = 1.0 if alternative == "larger" else -1.0
        gaps = _sort_gaps(direction * self._ends)

        # The upper tail falls as z rises, so bisect on z.
        z = np.zeros(len(gaps))
        step = np.abs(gaps).max(axis=(1, 2)) - special.ndtri(min(alpha, 1 - alpha) / 2)
        for _ in range(_N_BISECTIONS):
            step /= 2
            z += np.where(log_upper_tail(z, gaps) > np.log(alpha), step, -step)
        limit = self._ordinary.null_at(direction * z)
        unbounded = np.full_like(limit, direction * np.inf)
        return (limit, unbounded) if alternative == "larger" else (unbounded, limit)

    def median(self) -> Floats:
        return self.estimate

    def _score_ordinarily(self, null: FloatOrArray) -> Floats:
        return np.clip(self._ordinary.score(null), -_LARGEST_SCORE, _LARGEST_SCORE)


class CautiousGappedPivot(GappedPivot):
    """A `GappedPivot` that is never surer than the ordinary one, for a target with several gaps.

    Two gaps can leave so little room between them that an estimate near its null value counts as
    extreme. That verdict would rest on just where the gaps end, which is known only roughly.
    """

    def score(self, null: FloatOrArray) -> Floats:
        gapped = super().score(null)
        ordinary = self._score_ordinarily(null)
        return np.where(np.abs(gapped) < np.abs(ordinary), gapped, ordinary)

    def null_at(self, score: FloatOrArray) -> Floats:
        limits = [super().null_at(score), self._ordinary.null_at(score)]
        return np.where(np.asarray(score) > 0, np.minimum(*limits), np.maximum(*limits))

    def pvalue(self, null: FloatOrArray = 0.0, alternative: str = "two-sided") -> Floats:
        ordinary = self._ordinary.pvalue(null, alternative)
        return np.maximum(super().pvalue(null, alternative), ordinary)

    def interval(self, alpha: float, alternative: str = "two-sided") -> tuple[Floats, Floats]:
        lower, upper = super().interval(alpha, alternative)
        ordinary_lower, ordinary_upper = self._ordinary.interval(alpha, alternative)
        return np.minimum(lower, ordinary_lower), np.maximum(upper, ordinary_upper)


def _sort_gaps(ends: Floats) -> Floats:
    """Put each gap's start before its stop, and each target's gaps in the order of their starts."""
    gaps = np.sort(ends, axis=2)
    order = np.argsort(gaps[:, :, :1], axis=1)
    return np.take_along_axis(gaps, order, axis=1)
