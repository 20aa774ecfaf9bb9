"""The pivot of a strength that sums over all pairs, many of which are absent or weak.

Noise adds to the absolute value of every such pair, by an amount that the data cannot tell. So the
strength is bounded from both sides, by sums whose bias has a known direction.

    ceiling    Σ |w|, which noise can only raise
    floor      Σ (a w - Cov(a, w)), for weights a between -1 and 1

The floor estimates Σ a ω for the true weights ω, and that is at most the strength. The weights a
are guesses at the signs. They come from the data, which the covariance term makes up for (Stein,
1981; Bellec and Zhang, 2021). Two guesses are tried: one from the pair's partial correlation, and
one from its ordinary correlation. See docs/method.md, "Strengths in the true network".
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from selgraph._common.types import Bools, Floats, Ints
from selgraph._gaussian.information import information_times
from selgraph._gaussian.scaling import to_correlation
from selgraph._targets.network import Network, Target
from selgraph._targets.pivots import LOWER, NormalPivot, Pivot
from selgraph._targets.strengths import BoundedPivot, fixed_sign, linearize_absolute_values

_SOFTNESS_OF_GUESS = 1.5  # in standard errors of the ordinary correlation


@dataclass(frozen=True)
class BestBound(Pivot):
    """The sharpest of several one-sided `bounds`, with Bonferroni's correction for trying all."""

    bounds: list[NormalPivot]

    def tails(self, null: float) -> tuple[float, float]:
        smallest = np.min([bound.tails(null) for bound in self.bounds], axis=0)
        upper_tail, lower_tail = np.minimum(len(self.bounds) * smallest, 1.0)
        return upper_tail, lower_tail

    def limit(self, tail: float, side: int) -> float:
        limits = [bound.limit(tail / len(self.bounds), side) for bound in self.bounds]
        return max(limits) if side == LOWER else min(limits)


class TrueStrengthPivot(BoundedPivot):
    """A strength of the true network. Its adjusted estimate is midway between its two bounds."""

    def __init__(
        self, estimate: float, floors: list[NormalPivot], ceilings: list[NormalPivot], sign: int
    ) -> None:
        super().__init__(estimate, BestBound(floors), BestBound(ceilings), sign)

    def median(self) -> float:
        return self._find_midpoint()


@dataclass(frozen=True)
class _SignGuess:
    """The weights a of a floor, and the covariance of each with its own pair's estimate."""

    signs: Floats
    covariances: Floats


@dataclass(frozen=True, kw_only=True)
class StrengthBounds:
    """Bounds on one `target` of a saturated `network`.

    Attributes
    ----------
    edges
        The positions of the pairs whose absolute values the target holds.
    std_errs, pcor_std_errs
        The standard errors of their weights, and of their partial correlations.
    find_std_err
        Returns the standard error of a target that is smooth.
    """

    network: Network
    target: Target
    edges: Ints
    std_errs: Floats
    pcor_std_errs: Floats
    find_std_err: Callable[[Target], float]

    def build_pivot(self) -> TrueStrengthPivot:
        target = self.target
        is_added = target.absolute[self.edges] > 0
        sign = 0 if target.rest_gradient.any() else fixed_sign(target.absolute, target.linear)
        return TrueStrengthPivot(
            estimate=self.network.value(target),
            floors=self._list_bounds(needs_floor=is_added),
            ceilings=self._list_bounds(needs_floor=~is_added),
            sign=sign,
        )

    def _list_bounds(self, needs_floor: Bools) -> list[NormalPivot]:
        """Bound the target, with a floor for some absolute values and the ceiling for the rest."""
        guesses = [self._guess_from_own_estimate()]
        if needs_floor.any():
            guesses.append(self._guess_from_correlation())
        return [self._add_up(guess, needs_floor) for guess in guesses]

    def _add_up(self, guess: _SignGuess, needs_floor: Bools) -> NormalPivot:
        target = self.target
        coefficients = target.absolute[self.edges]
        weights = self.network.values[self.edges]
        floors = guess.signs * weights - guess.covariances
        summands = np.where(needs_floor, floors, np.abs(weights))
        smooth_part = self.network.value(target.with_linear_part(target.linear))

        # The variance has a part that is linear in the estimates, and a part from their curvature.
        mean_signs, variances_left = linearize_absolute_values(weights / self.std_errs)
        linear = target.linear.copy()
        linear[self.edges] += coefficients * np.where(needs_floor, guess.signs, mean_signs)
        variance = self.find_std_err(target.with_linear_part(linear)) ** 2
        variance += np.sum(variances_left * (coefficients * self.std_errs) ** 2, where=~needs_floor)
        if needs_floor.any():
            curvatures = np.where(needs_floor, coefficients * guess.covariances, 0.0)
            variance += self._sum_squared_correlations(curvatures)
        return NormalPivot(smooth_part + coefficients @ summands, np.sqrt(variance))

    def _sum_squared_correlations(self, weights: Floats) -> float:
        """Σ_ef weights_e weights_f Corr(w_e, w_f)², with the correlations of Gaussian data."""
        support = self.network.support
        over_support = np.zeros(len(support))
        over_support[self.edges] = weights
        squares = self._unit_precision**2
        return float(over_support @ information_times(squares, support, support, over_support))

    def _guess_from_own_estimate(self) -> _SignGuess:
        signs, slopes = _soften_sign(self.network.values[self.edges] / self.std_errs)
        return _SignGuess(signs, slopes * self.std_errs)

    def _guess_from_correlation(self) -> _SignGuess:
        """This guess is the better one where all items correlate, as in most questionnaires."""
        pairs = self.network.support[self.edges]
        cov = self.network.signals.refit_cov  # the inverse of the unit precision matrix
        scales = np.sqrt(np.diag(cov)[pairs.rows] * np.diag(cov)[pairs.cols])
        fisher = np.arctanh(pairs.take(cov) / scales)
        fisher_std_errs = self.pcor_std_errs / (1 - pairs.take(self._unit_precision) ** 2)
        signs, slopes = _soften_sign(fisher / fisher_std_errs / _SOFTNESS_OF_GUESS)
        if self.network.weights != "pcor":
            signs = -signs
        # The errors of a weak pair's ordinary and partial correlation correlate by 1 / scales.
        return _SignGuess(signs, slopes * self.std_errs / (_SOFTNESS_OF_GUESS * scales))

    @cached_property
    def _unit_precision(self) -> Floats:
        assert self.network.refit is not None
        return to_correlation(self.network.refit)


def _soften_sign(z: Floats) -> tuple[Floats, Floats]:
    """Return 2Φ(z) - 1, which is a smooth stand-in for the sign of z, and its slope."""
    return special.erf(z / np.sqrt(2)), np.sqrt(2 / np.pi) * np.exp(-(z**2) / 2)
