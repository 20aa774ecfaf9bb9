"""Pivots for targets that hold absolute values. The usual one is in `bootstrap`."""

import numpy as np

from selgraph._common.errors import InputError
from selgraph._common.types import Floats
from selgraph._targets.pivots import NormalPivot, Pivot


def fixed_sign(absolute: Floats, linear: Floats) -> int:
    """1 if Σ absolute |w| + Σ linear w is never negative, -1 if never positive, and else 0."""
    return next((sign for sign in (1, -1) if (sign * absolute >= np.abs(linear)).all()), 0)


class StrengthPivot(Pivot):
    """A target with a fixed `sign` is tested against 0 in one tail, unless it is a difference."""

    std_err = np.nan  # the law is not normal, so none would describe it
    sign = 0
    is_difference = False

    def default_alternative(self, null: float) -> str:
        if self.sign and null == 0 and not self.is_difference:
            return "larger" if self.sign > 0 else "smaller"
        return "two-sided"

    def _require_possible(self, null: float) -> None:
        if self.sign * null < 0:
            bound = "negative" if self.sign > 0 else "positive"
            raise InputError(f"This sum of strengths is never {bound}, so it cannot be {null:g}.")


class BoundedPivot(StrengthPivot):
    """A target that lies between the means of two normal estimates."""

    def __init__(
        self, estimate: float, floor: NormalPivot, ceiling: NormalPivot, sign: int
    ) -> None:
        self.estimate, self.sign = estimate, sign
        self._floor, self._ceiling = floor, ceiling

    def tails(self, null: float) -> tuple[float, float]:
        self._require_possible(null)
        return self._floor.tails(null)[0], self._ceiling.tails(null)[1]

    def limit(self, tail: float, side: int) -> float:
        limit = (self._ceiling if side > 0 else self._floor).limit(tail, side)
        return 0.0 if self.sign * limit < 0 else limit

    def median(self) -> float:
        if self.sign:
            return self.limit(0.5, -self.sign)
        return (self.limit(0.5, -1) + self.limit(0.5, +1)) / 2


class FoldedPivot(StrengthPivot):
    """`sign` times the absolute value of one edge. Its interval is the edge's, folded at 0."""

    def __init__(self, edge: Pivot, sign: int) -> None:
        self.estimate, self.sign, self._edge = sign * abs(edge.estimate), sign, edge

    def tails(self, null: float) -> tuple[float, float]:
        self._require_possible(null)
        above, below = self._edge.tails(abs(null)), self._edge.tails(-abs(null))
        outward, inward = min(above[0], below[1]), max(above[1], below[0])
        return (outward, inward) if self.sign > 0 else (inward, outward)

    # The edge can be far from 0 in either direction, so a test away from 0 spends both tails.
    def pvalue(self, null: float = 0.0, alternative: str = "two-sided") -> float:
        pvalue = super().pvalue(null, alternative)
        return min(2 * pvalue, 1.0) if self._is_outward(alternative) else pvalue

    def interval(self, alpha: float, alternative: str = "two-sided") -> tuple[float, float]:
        return super().interval(alpha / 2 if self._is_outward(alternative) else alpha, alternative)

    def limit(self, tail: float, side: int) -> float:
        lower, upper = self._edge.limit(tail, -1), self._edge.limit(tail, +1)
        size = max(upper, -lower) if side == self.sign else max(lower, -upper)
        return self.sign * max(size, 0.0) + 0.0

    def _is_outward(self, alternative: str) -> bool:
        return alternative == ("larger" if self.sign > 0 else "smaller")
