"""Keeps the test and the interval of a strength in step with those of its edges and signed sums.

A strength Σ|w| is at least the size of the expected influence Σw, of any other signed sum of its
edges, and of each edge alone. These are its *floors*. Whatever shows a floor to be large shows the
strength to be large, often far more sharply than the strength's own pivot does.

So the lower limit is the highest that any floor gives, and the floors share the chance of an error
by Bonferroni's rule. The upper limit is the highest of their usual upper limits. See
docs/method.md, "Strengths beside their floors".
"""

from dataclasses import dataclass

import numpy as np
from scipy import optimize

from selgraph._targets.pivots import LOWER, UPPER, FloatOrArray, Pivot
from selgraph._targets.strengths import SizePivot, StrengthPivot

# The shares of alpha for the lower limit. The expected influence has just over the half that its
# own lower limit has, so the strength's is no lower. A part is left unspent, because sums of a few
# narrowly selected edges have heavier tails than the normal distribution.
_SHARE_OF_INFLUENCE = 0.52
_SHARE_OF_EDGES = 0.1
_SHARE_OF_SIGNED_SUM = 0.23
_SHARE_OF_OWN_PIVOT = 0.05

_TAIL_OF_BRACKET = 0.25  # an upper limit with this tail is above any lower limit
_LIMIT_TOLERANCE = 1e-10


@dataclass(frozen=True)
class _Floor(Pivot):
    """The largest of `factors` |x|, over the targets x of a `signed` pivot: one, or a vector."""

    signed: Pivot
    factors: FloatOrArray = 1.0

    def tails(self, null: float) -> tuple[float, float]:
        size = null / self.factors
        upper_if_positive, lower_if_positive = self.signed.tails(size)
        upper_if_negative, lower_if_negative = self.signed.tails(-size)
        # An estimate can be as far from 0 on either side, so the two chances add up.
        as_far = np.minimum(
            upper_if_positive + upper_if_negative, lower_if_positive + lower_if_negative
        )
        as_near = np.maximum(lower_if_positive, upper_if_negative)
        return float(np.size(as_far) * np.min(as_far)), float(np.max(as_near))

    def limit(self, tail: float, side: int) -> float:
        if side == UPPER:
            highest = self.signed.limit(tail, UPPER)
            lowest = self.signed.limit(tail, LOWER)
            return float(np.max(self.factors * np.maximum(highest, -lowest)))

        def excess(null: float) -> float:
            upper_tail, _ = self.tails(null)
            return upper_tail - tail

        if excess(0.0) >= 0:
            return 0.0
        beyond_the_limit = self.limit(_TAIL_OF_BRACKET, UPPER)
        return optimize.brentq(excess, 0.0, beyond_the_limit, xtol=_LIMIT_TOLERANCE)


class CoherentPivot(SizePivot):
    """A sum of absolute values with positive coefficients.

    `own` is the sum's own pivot. The others are those of the same sum without the absolute values,
    with the signs that selection gave, and of its single edges, which count `edge_factors` times.
    `signed_sum` is None where `own` rests on such a sum already, and then has its share.
    """

    sign = 1

    def __init__(
        self,
        *,
        own: StrengthPivot,
        influence: Pivot,
        signed_sum: Pivot | None,
        edges: Pivot,
        edge_factors: FloatOrArray,
    ) -> None:
        self.estimate = own.estimate
        self.own = own
        # The cheap floors come first, since each may spare the later ones their search.
        self._shares: list[tuple[Pivot, float]] = [(_Floor(influence), _SHARE_OF_INFLUENCE)]
        own_share = _SHARE_OF_OWN_PIVOT
        if signed_sum is None:
            own_share += _SHARE_OF_SIGNED_SUM
        else:
            self._shares.append((_Floor(signed_sum), _SHARE_OF_SIGNED_SUM))
        self._shares.append((own, own_share))
        self._shares.append((_Floor(edges, edge_factors), _SHARE_OF_EDGES))

    def tails(self, null: float) -> tuple[float, float]:
        self._require_possible(null)
        pvalue = 1.0
        lower_tail = 0.0
        for pivot, share in self._shares:
            floor_upper_tail, floor_lower_tail = pivot.tails(null)
            pvalue = min(pvalue, floor_upper_tail / share)
            lower_tail = max(lower_tail, floor_lower_tail)
        # The lower limit spends twice its nominal tail, as in every `SizePivot`.
        return pvalue / 2, lower_tail

    def limit(self, tail: float, side: int) -> float:
        highest = 0.0
        for pivot, share in self._shares:
            upper_tail, lower_tail = pivot.tails(highest)
            if side == LOWER:
                tail_of_floor = 2 * tail * share
                is_higher = upper_tail <= tail_of_floor
            else:
                tail_of_floor = tail
                is_higher = lower_tail >= tail_of_floor
            if is_higher:
                highest = max(highest, pivot.limit(tail_of_floor, side))
        return highest


class NegatedPivot(SizePivot):
    """Minus the target of a `CoherentPivot`."""

    sign = -1

    def __init__(self, positive: CoherentPivot) -> None:
        self.estimate = -positive.estimate
        self.own = positive.own
        self._positive = positive

    def tails(self, null: float) -> tuple[float, float]:
        self._require_possible(null)
        upper_tail, lower_tail = self._positive.tails(-null)
        return lower_tail, upper_tail

    def limit(self, tail: float, side: int) -> float:
        return -self._positive.limit(tail, -side) + 0.0  # adding 0.0 turns -0.0 into 0.0
