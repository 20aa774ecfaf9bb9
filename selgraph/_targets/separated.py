"""Makes two strengths differ significantly wherever their confidence intervals do not overlap.

Each strength's lower limit draws on its floors, and the pivot of their difference does not. So the
difference is also bounded by one's lower limit less the other's upper limit. That bound errs far
less often than either limit. See docs/method.md, "Strengths beside their floors".
"""

import numpy as np
from scipy import special

from selgraph._targets.pivots import LOWER, UPPER, Pivot
from selgraph._targets.strengths import StrengthPivot

# A table compares each node with many others. So its limits are found at a few levels only, those
# of 90%, 95%, 99% and 99.9% intervals, and interpolated in the normal score.
_TAILS = (0.05, 0.025, 0.005, 0.0005)
_SCORES = -special.ndtri(_TAILS)


class Limits:
    """The confidence limits of a `pivot` at the levels of `_TAILS`, each found at most once."""

    def __init__(self, pivot: Pivot) -> None:
        self._pivot = pivot
        self._found: dict[tuple[int, int], float] = {}

    def at(self, level: int, side: int) -> float:
        if (level, side) not in self._found:
            self._found[level, side] = self._pivot.limit(_TAILS[level], side)
        return self._found[level, side]


class SeparatedPivot(StrengthPivot):
    """The strength `added` less the strength `subtracted`. `own` is that difference's own pivot."""

    def __init__(self, *, own: StrengthPivot, added: Limits, subtracted: Limits) -> None:
        self.estimate = own.estimate
        self.own = own
        self._added = added
        self._subtracted = subtracted

    def tails(self, null: float) -> tuple[float, float]:
        upper_tail, lower_tail = self.own.tails(null)
        return (
            min(upper_tail, self._find_tail(null, LOWER)),
            min(lower_tail, self._find_tail(null, UPPER)),
        )

    def limit(self, tail: float, side: int) -> float:
        limits = [self.own.limit(tail, side), self._interpolate_bound(tail, side)]
        return max(limits) if side == LOWER else min(limits)

    def _find_bound(self, level: int, side: int) -> float:
        return self._added.at(level, side) - self._subtracted.at(level, -side)

    def _interpolate_bound(self, tail: float, side: int) -> float:
        if tail < _TAILS[-1]:
            return side * np.inf
        level = next(level for level, own_tail in enumerate(_TAILS) if own_tail <= tail)
        bound = self._find_bound(level, side)
        if level == 0 or tail == _TAILS[level] or np.isinf(bound):
            return bound
        bounds = [self._find_bound(level - 1, side), bound]
        return float(np.interp(-special.ndtri(tail), _SCORES[level - 1 : level + 1], bounds))

    def _find_tail(self, null: float, side: int) -> float:
        """The smallest tail at which the bound on this side still leaves out `null`."""
        last_margin = 0.0
        for level in range(len(_TAILS)):
            margin = side * (null - self._find_bound(level, side))
            if margin > 0:
                last_margin = margin
                continue
            if level == 0:
                return 1.0
            share = last_margin / (last_margin - margin)
            score = (1 - share) * _SCORES[level - 1] + share * _SCORES[level]
            return float(special.ndtr(-score))
        return _TAILS[-1]
