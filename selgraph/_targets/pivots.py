"""The interface of a pivot, and the normal, Student and truncated normal pivots.

A pivot holds the estimate of a target, and says for any null value how far out in each tail that
estimate would lie. A p-value is such a tail probability, and a confidence interval is the set of
null values that the test does not reject. So tests and intervals always agree.

A pivot is vectorised if its fields are arrays. It then answers for all its targets at once.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from scipy import special

# A float for one target, or an array with an entry for each of several. Only the code that made
# the pivot knows which, so a union would need a cast at every use.
FloatOrArray: TypeAlias = Any

# The two sides of a confidence interval.
LOWER = -1
UPPER = +1

_FARTHEST_LIMIT = 1e5  # standard errors; a limit beyond this is reported as infinite
_N_BISECTIONS = 48
_AT_THE_BOUND = 1e-6  # a bisection that ends this near its bound has found no limit


class Pivot(ABC):
    """Tests and confidence intervals for a target. Subclasses give `tails` and `limit`."""

    estimate: FloatOrArray
    std_err: FloatOrArray

    @abstractmethod
    def tails(self, null: FloatOrArray) -> tuple[FloatOrArray, FloatOrArray]:
        """The upper and the lower tail probability, if the target equals `null`.

        They are the chances of an estimate at least, and at most, as large as the observed one.
        """

    @abstractmethod
    def limit(self, tail: float, side: int) -> FloatOrArray:
        """The one-sided confidence limit that errs with probability `tail`.

        Null values below the LOWER limit have an upper tail under `tail`, and those above the
        UPPER limit have a lower tail under it.
        """

    def pvalue(self, null: FloatOrArray = 0.0, alternative: str = "two-sided") -> FloatOrArray:
        """The p-value against the `alternative` "two-sided", "larger" or "smaller"."""
        upper_tail, lower_tail = self.tails(null)
        if alternative == "two-sided":
            return np.minimum(2 * np.minimum(upper_tail, lower_tail), 1.0)
        if alternative == "larger":
            return upper_tail
        return lower_tail

    def interval(
        self, alpha: float, alternative: str = "two-sided"
    ) -> tuple[FloatOrArray, FloatOrArray]:
        """The lower and upper limit of the null values that are not rejected at level `alpha`."""
        if alternative == "larger":
            return self.limit(alpha, LOWER), np.inf
        if alternative == "smaller":
            return -np.inf, self.limit(alpha, UPPER)
        return self.limit(alpha / 2, LOWER), self.limit(alpha / 2, UPPER)

    def median(self) -> FloatOrArray:
        """The null value with equal tails. It is median-unbiased only if the test is exact."""
        return self.limit(0.5, LOWER)

    def default_alternative(self, null: float) -> str:
        """The alternative to test `null` against, if the user names none."""
        return "two-sided"

    def default_pvalue(self, null: float = 0.0) -> float:
        """The p-value of a single target, against the pivot's own default alternative."""
        return float(self.pvalue(null, self.default_alternative(null)))


class ScoredPivot(Pivot):
    """A pivot with a score: a statistic that is standard normal at the target's true value."""

    @abstractmethod
    def score(self, null: FloatOrArray) -> FloatOrArray:
        """The score at this null value. It falls as the null value rises."""

    @abstractmethod
    def null_at(self, score: FloatOrArray) -> FloatOrArray:
        """The null value that has this score."""

    def tails(self, null: FloatOrArray) -> tuple[FloatOrArray, FloatOrArray]:
        score = self.score(null)
        return special.ndtr(-score), special.ndtr(score)

    def limit(self, tail: float, side: int) -> FloatOrArray:
        return self.null_at(side * special.ndtri(tail))


@dataclass(frozen=True)
class NormalPivot(ScoredPivot):
    """An estimate that is normal around its target."""

    estimate: FloatOrArray
    std_err: FloatOrArray

    def score(self, null: FloatOrArray) -> FloatOrArray:
        return (self.estimate - null) / self.std_err

    def null_at(self, score: float) -> FloatOrArray:
        return self.estimate - score * self.std_err


class StudentPivot(ScoredPivot):
    """Reads the score of another `pivot` as Student's t with `df` degrees of freedom.

    Its own score is the normal one with the same tail probability. Both conversions go through
    the smaller tail, which keeps its digits.
    """

    def __init__(self, pivot: ScoredPivot, df: FloatOrArray) -> None:
        self.estimate = pivot.estimate
        self.std_err = pivot.std_err
        self._pivot = pivot
        self._df = df

    def score(self, null: FloatOrArray) -> FloatOrArray:
        t_statistic = self._pivot.score(null)
        smaller_tail = special.stdtr(self._df, -np.abs(t_statistic))
        return -np.sign(t_statistic) * special.ndtri(smaller_tail)

    def null_at(self, score: float) -> FloatOrArray:
        smaller_tail = special.ndtr(-abs(score))
        if smaller_tail == 0:
            absolute_t = np.full_like(self._df, np.inf)
        else:
            absolute_t = -special.stdtrit(self._df, smaller_tail)
        return self._pivot.null_at(np.sign(score) * absolute_t)


@dataclass(frozen=True)
class TruncatedPivot(Pivot):
    """A normal estimate that selection confines to an interval, as in the polyhedral method.

    The interval reaches `below` standard errors under the estimate, and `above` over it. See
    docs/method.md, 'The other methods'.
    """

    estimate: FloatOrArray
    std_err: FloatOrArray
    below: FloatOrArray
    above: FloatOrArray

    def tails(self, null: FloatOrArray) -> tuple[FloatOrArray, FloatOrArray]:
        return self._tails_at((self.estimate - null) / self.std_err)

    def limit(self, tail: float, side: int) -> FloatOrArray:
        # Bisect on asinh of the limit's distance from the estimate, in standard errors. That scale
        # is linear nearby and logarithmic far out.
        bound = np.arcsinh(_FARTHEST_LIMIT)
        position = np.zeros_like(self.estimate)
        step = bound
        for _ in range(_N_BISECTIONS):
            step /= 2
            upper_tail, lower_tail = self._tails_at(-side * np.sinh(position))
            pvalue = lower_tail if side == UPPER else upper_tail
            position = position + np.where(pvalue > tail, step, -step)

        is_unbounded = np.abs(position) > bound - _AT_THE_BOUND
        position = np.where(is_unbounded, np.copysign(np.inf, position), position)
        return self.estimate + side * np.sinh(position) * self.std_err

    def _tails_at(self, z: FloatOrArray) -> tuple[FloatOrArray, FloatOrArray]:
        """The two tails, if the estimate lies `z` standard errors above the null value."""
        log_mass_above = _log_normal_mass(z, z + self.above)
        log_mass_below = _log_normal_mass(z - self.below, z)
        log_odds = log_mass_above - log_mass_below
        return special.expit(log_odds), special.expit(-log_odds)


def _log_normal_mass(start: FloatOrArray, stop: FloatOrArray) -> FloatOrArray:
    """log P(start < Z < stop), for a standard normal Z."""
    # Φ keeps its digits only in the left tail, so an interval on the right is mirrored.
    is_on_the_right = start + stop > 0
    log_cdf_at_stop = special.log_ndtr(np.where(is_on_the_right, -start, stop))
    log_cdf_at_start = special.log_ndtr(np.where(is_on_the_right, -stop, start))
    with np.errstate(divide="ignore"):
        return log_cdf_at_stop + np.log(-np.expm1(log_cdf_at_start - log_cdf_at_stop))


@dataclass(frozen=True)
class UntestablePivot(Pivot):
    """A target that is fixed by the graph, or (with a NaN estimate) undefined.

    Its p-values and limits are NaN, and `reason` tells the user why.
    """

    estimate: float
    reason: str
    std_err: float = np.nan

    def tails(self, null: float) -> tuple[float, float]:
        return np.nan, np.nan

    def limit(self, tail: float, side: int) -> float:
        return np.nan

    def interval(self, alpha: float, alternative: str = "two-sided") -> tuple[float, float]:
        return np.nan, np.nan

    def median(self) -> float:
        return self.estimate
