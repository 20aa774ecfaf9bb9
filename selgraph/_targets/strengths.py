"""Pivots for strengths: targets Σ absolute |w| + Σ linear w, in the edge weights w.

The usual pivot is in `bootstrap`. Here are its base class, the pivot of a strength with one edge,
and that of a sum over many. See docs/method.md, 'One edge' and 'The strength of the whole graph'.
"""

import numpy as np
from scipy import special

from selgraph._common.errors import InputError
from selgraph._common.types import Floats
from selgraph._targets.pivots import LOWER, UPPER, Pivot


def fixed_sign(absolute: Floats, linear: Floats) -> int:
    """1 if Σ absolute |w| + Σ linear w is never negative, -1 if never positive, and else 0."""
    if (absolute >= np.abs(linear)).all():
        return 1
    if (-absolute >= np.abs(linear)).all():
        return -1
    return 0


def linearize_absolute_values(z: Floats) -> tuple[Floats, Floats]:
    """For X ~ N(z, 1), return the slope of |X| on X, and the variance that this line leaves."""
    mean_sign = special.erf(z / np.sqrt(2))
    mean_size = z * mean_sign + np.sqrt(2 / np.pi) * np.exp(-(z**2) / 2)
    variance_of_size = 1 + z**2 - mean_size**2
    return mean_sign, np.maximum(variance_of_size - mean_sign**2, 0.0)


class StrengthPivot(Pivot):
    """A pivot for a target that holds absolute values.

    `sign` is the target's `fixed_sign`. A target that has one can depart from 0 in one direction
    only, so it is tested against 0 in one tail, unless the user wrote it as a difference.
    """

    std_err = np.nan  # the distribution is not normal, so no standard error would describe it
    sign = 0
    is_difference = False

    def default_alternative(self, null: float) -> str:
        if self.sign == 0 or null != 0 or self.is_difference:
            return "two-sided"
        return self._alternative_away_from_zero

    @property
    def _alternative_away_from_zero(self) -> str:
        return "larger" if self.sign > 0 else "smaller"

    def _require_possible(self, null: float) -> None:
        """Refuse a null value with a sign that the target cannot have."""
        if self.sign * null < 0:
            wrong_sign = "negative" if self.sign > 0 else "positive"
            raise InputError(
                f"Test another value. This sum of strengths is never {wrong_sign}, so it cannot "
                f"be {null:g}."
            )


class BoundedPivot(StrengthPivot):
    """A target that lies between the targets of two other pivots.

    The lower limit is that of the `floor`, and the upper limit that of the `ceiling`.
    """

    def __init__(self, estimate: float, floor: Pivot, ceiling: Pivot, sign: int) -> None:
        self.estimate = estimate
        self.sign = sign
        self._floor = floor
        self._ceiling = ceiling

    def tails(self, null: float) -> tuple[float, float]:
        self._require_possible(null)
        upper_tail, _ = self._floor.tails(null)
        _, lower_tail = self._ceiling.tails(null)
        return upper_tail, lower_tail

    def limit(self, tail: float, side: int) -> float:
        bound = self._ceiling if side == UPPER else self._floor
        limit = bound.limit(tail, side)
        has_impossible_sign = self.sign * limit < 0
        return 0.0 if has_impossible_sign else limit

    def median(self) -> float:
        """The bound that is nearer to 0 or, if the target has no fixed sign, their midpoint."""
        if self.sign > 0:
            return self.limit(0.5, LOWER)
        if self.sign < 0:
            return self.limit(0.5, UPPER)
        return self._find_midpoint()

    def _find_midpoint(self) -> float:
        return (self.limit(0.5, LOWER) + self.limit(0.5, UPPER)) / 2


class SizePivot(StrengthPivot):
    """A strength whose limit toward 0 comes from signed quantities, such as its edges.

    Those can be far from 0 in either direction. So that limit errs with up to twice the chance that
    `tails` and `limit` name, and a one-sided test away from 0 equals the two-sided one.
    """

    def pvalue(self, null: float = 0.0, alternative: str = "two-sided") -> float:
        pvalue = super().pvalue(null, alternative)
        if alternative == self._alternative_away_from_zero:
            return min(2 * pvalue, 1.0)
        return pvalue

    def interval(self, alpha: float, alternative: str = "two-sided") -> tuple[float, float]:
        if alternative == self._alternative_away_from_zero:
            return super().interval(alpha / 2, alternative)
        return super().interval(alpha, alternative)


class FoldedPivot(SizePivot):
    """`sign` times the absolute value of one `edge`. Its interval is the edge's, folded at 0."""

    def __init__(self, edge: Pivot, sign: int) -> None:
        self.estimate = sign * abs(edge.estimate)
        self.sign = sign
        self._edge = edge

    def tails(self, null: float) -> tuple[float, float]:
        self._require_possible(null)
        upper_if_positive, lower_if_positive = self._edge.tails(abs(null))
        upper_if_negative, lower_if_negative = self._edge.tails(-abs(null))
        tail_away_from_zero = min(upper_if_positive, lower_if_negative)
        tail_toward_zero = max(lower_if_positive, upper_if_negative)
        if self.sign > 0:
            return tail_away_from_zero, tail_toward_zero
        return tail_toward_zero, tail_away_from_zero

    def limit(self, tail: float, side: int) -> float:
        edge_lower = self._edge.limit(tail, LOWER)
        edge_upper = self._edge.limit(tail, UPPER)
        is_away_from_zero = side == self.sign
        if is_away_from_zero:
            magnitude = max(edge_upper, -edge_lower, 0.0)
        else:
            magnitude = max(edge_lower, -edge_upper, 0.0)
        return self.sign * magnitude + 0.0  # adding 0.0 turns -0.0 into 0.0
