"""The estimates of strengths and of R², freed of most of the bias that sampling error gives them.

Noise adds to every absolute value, so the plain sum Σ|w| is too large, and can lie above its own
confidence interval. The square w² is too large by just its variance, which is taken off:

    strength = Σ √(w² - se²),    with 0 for an edge whose estimate is within one standard error

No strength is then put below one of its floors: a signed sum of its edges, or a single edge. See
docs/method.md, "The estimate of a strength".
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from selgraph._common.types import Floats, Ints
from selgraph._targets.network import GRAPH_TERMS, Network, Term
from selgraph._targets.pivots import LOWER, Pivot
from selgraph._targets.strengths import StrengthPivot

_SMALLEST_PVALUE_OF_ESTIMATE = 0.2


@dataclass(frozen=True, kw_only=True)
class StrengthEstimates:
    """The strengths of all nodes of a `network`.

    `std_errs` are those of the weights of `network.support.edges`. `signs` are the signs that
    selection gave them, or None if the sum with those signs is no floor.
    """

    network: Network
    std_errs: Floats
    signs: Floats | None

    def at(self, term: Term) -> float:
        """The estimate of NS, BS or GS."""
        if term.kind in GRAPH_TERMS:
            # Each edge counts at both of its nodes.
            nodes = list(term.nodes) if term.nodes else slice(None)
            return float(self._node_strengths[nodes].sum() / 2)
        strengths = self._node_strengths if term.kind == "NS" else self._bridge_strengths
        return float(strengths[term.nodes[0]])

    @cached_property
    def _node_strengths(self) -> Floats:
        strengths = self._estimate_by_node(np.arange(len(self.std_errs)))
        if self.network.communities is None:
            return strengths
        return np.maximum(strengths, self._bridge_strengths)

    @cached_property
    def _bridge_strengths(self) -> Floats:
        assert self.network.communities is not None
        first_community, second_community = self.network.communities[self._ends]
        return self._estimate_by_node(np.flatnonzero(first_community != second_community))

    @cached_property
    def _ends(self) -> Ints:
        """2 x edges: the two nodes of each edge."""
        support = self.network.support
        return np.array([support.rows[support.edges], support.cols[support.edges]])

    def _estimate_by_node(self, counted: Ints) -> Floats:
        """Each node's strength over those of its edges that are `counted`."""
        support = self.network.support
        weights = self.network.values[support.edges[counted]]
        ends = self._ends[:, counted]

        def add_up(values: Floats) -> Floats:
            sums = np.bincount(ends.ravel(), np.tile(values, 2), minlength=support.n_nodes)
            return sums.astype(float)  # with no edges, bincount returns integers

        squares_without_noise = np.maximum(weights**2 - self.std_errs[counted] ** 2, 0.0)
        largest_edge = np.zeros(support.n_nodes)
        np.maximum.at(largest_edge, ends.ravel(), np.tile(np.abs(weights), 2))
        candidates = [add_up(np.sqrt(squares_without_noise)), np.abs(add_up(weights)), largest_edge]
        if self.signs is not None:
            candidates.append(np.abs(add_up(self.signs[counted] * weights)))
        return np.max(candidates, axis=0)


class CorrectedPivot(Pivot):
    """Tests as `plain` does, but reports a corrected `estimate`, which its usual intervals hold.

    The estimate seldom lies outside the interval of `plain`. Where it does, the interval is
    stretched to reach it, which can only raise the coverage. Intervals of 80% or less are left
    alone, so that large p-values stay as they are.
    """

    def __init__(self, plain: Pivot, estimate: float) -> None:
        self.estimate = estimate
        self.std_err = plain.std_err
        self.plain = plain

    def tails(self, null: float) -> tuple[float, float]:
        upper_tail, lower_tail = self.plain.tails(null)
        if null >= self.estimate:
            upper_tail = max(upper_tail, _SMALLEST_PVALUE_OF_ESTIMATE / 2)
        if null <= self.estimate:
            lower_tail = max(lower_tail, _SMALLEST_PVALUE_OF_ESTIMATE / 2)
        return upper_tail, lower_tail

    def limit(self, tail: float, side: int) -> float:
        limit = self.plain.limit(tail, side)
        if 2 * tail >= _SMALLEST_PVALUE_OF_ESTIMATE:
            return limit
        return min(limit, self.estimate) if side == LOWER else max(limit, self.estimate)

    def median(self) -> float:
        return self.estimate

    def default_alternative(self, null: float) -> str:
        return self.plain.default_alternative(null)

    # The one-sided tests of `plain` need not follow from its tails.

    def pvalue(self, null: float = 0.0, alternative: str = "two-sided") -> float:
        if alternative == "two-sided":
            return super().pvalue(null, alternative)
        pvalue = self.plain.pvalue(null, alternative)
        excess = self.estimate - null if alternative == "larger" else null - self.estimate
        return pvalue if excess > 0 else max(pvalue, _SMALLEST_PVALUE_OF_ESTIMATE)

    def interval(self, alpha: float, alternative: str = "two-sided") -> tuple[float, float]:
        lower, upper = self.plain.interval(alpha, alternative)
        accepted = [lower, upper]
        if alpha < _SMALLEST_PVALUE_OF_ESTIMATE:
            accepted.append(self.estimate)
        # In a difference the bootstrap's null point can jump to other signs, and accept 0 again.
        can_jump = isinstance(self.plain, StrengthPivot) and self.plain.sign == 0
        if can_jump and not lower <= 0 <= upper and self.pvalue(0.0, alternative) > alpha:
            accepted.append(0.0)
        return min(accepted), max(accepted)
