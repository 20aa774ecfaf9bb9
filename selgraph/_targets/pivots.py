"""Pivots: each gives the tail probabilities of a null value, and so tests and intervals.

`NormalPivot` and `TruncatedPivot` take arrays as well as numbers.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

_FARTHEST = 1e5  # standard errors; a limit beyond this is reported as infinite


class Pivot(ABC):
    estimate: Any
    std_err: Any

    @abstractmethod
    def tails(self, null: Any) -> tuple[Any, Any]:
        """The chances of an estimate at least, and at most, as large as the observed one."""

    @abstractmethod
    def limit(self, tail: float, side: int) -> Any:
        """The null value below (side -1) or above (+1) which that tail is under `tail`."""

    def pvalue(self, null: Any = 0.0, alternative: str = "two-sided") -> Any:
        upper, lower = self.tails(null)
        if alternative == "two-sided":
            return np.minimum(2 * np.minimum(upper, lower), 1.0)
        return upper if alternative == "larger" else lower

    def interval(self, alpha: float, alternative: str = "two-sided") -> tuple[Any, Any]:
        if alternative == "larger":
            return self.limit(alpha, -1), np.inf
        if alternative == "smaller":
            return -np.inf, self.limit(alpha, +1)
        return self.limit(alpha / 2, -1), self.limit(alpha / 2, +1)

    def median(self) -> Any:
        """The null value in the middle of the test. Median-unbiased only if the test is exact."""
        return self.limit(0.5, -1)

    def default_alternative(self, null: float) -> str:
        return "two-sided"


class ScoredPivot(Pivot):
    """A pivot with a statistic that is standard normal at the true value."""

    @abstractmethod
    def score(self, null: Any) -> Any:
        """That statistic. It falls as the null value rises."""

    @abstractmethod
    def null_at(self, score: float) -> Any:
        """The inverse of `score`."""

    def tails(self, null: Any) -> tuple[Any, Any]:
        score = self.score(null)
        return special.ndtr(-score), special.ndtr(score)

    def limit(self, tail: float, side: int) -> Any:
        return self.null_at(side * special.ndtri(tail))


@dataclass(frozen=True)
class NormalPivot(ScoredPivot):
    estimate: Any
    std_err: Any

    def score(self, null: Any) -> Any:
        return (self.estimate - null) / self.std_err

    def null_at(self, score: float) -> Any:
        return self.estimate - score * self.std_err


class StudentPivot(ScoredPivot):
    """A pivot whose score has Student's law with `df` degrees of freedom."""

    def __init__(self, pivot: ScoredPivot, df: Any) -> None:
        self.estimate, self.std_err = pivot.estimate, pivot.std_err
        self._pivot, self._df = pivot, df

    def score(self, null: Any) -> Any:
        t = self._pivot.score(null)
        return -np.sign(t) * special.ndtri(special.stdtr(self._df, -np.abs(t)))

    def null_at(self, score: float) -> Any:
        tail = special.ndtr(-abs(score))
        size = -special.stdtrit(self._df, tail) if tail else np.full_like(self._df, np.inf)
        return self._pivot.null_at(np.sign(score) * size)


@dataclass(frozen=True)
class TruncatedPivot(Pivot):
    """A normal estimate that selection confines to within `below` and `above` standard errors."""

    estimate: Any
    std_err: Any
    below: Any
    above: Any

    def tails(self, null: Any) -> tuple[Any, Any]:
        return self._tails((self.estimate - null) / self.std_err)

    def _tails(self, statistic: Any) -> tuple[Any, Any]:
        upper = _log_mass(statistic, statistic + self.above)
        lower = _log_mass(statistic - self.below, statistic)
        return special.expit(upper - lower), special.expit(lower - upper)

    def limit(self, tail: float, side: int) -> Any:
        # Bisect on the distance from the estimate, on a scale that is logarithmic far out.
        edge = np.arcsinh(_FARTHEST)
        middle, width = np.zeros_like(self.estimate), edge
        for _ in range(48):
            width /= 2
            chance = self._tails(-side * np.sinh(middle))[side > 0]
            middle = middle + np.where(chance > tail, width, -width)
        distance = np.where(np.abs(middle) > edge - 1e-6, np.copysign(np.inf, middle), middle)
        return self.estimate + side * np.sinh(distance) * self.std_err


def _log_mass(start: Any, stop: Any) -> Any:
    """log P(start < Z < stop), worked out in whichever tail keeps its digits."""
    mirrored = start + stop > 0
    near = special.log_ndtr(np.where(mirrored, -start, stop))
    far = special.log_ndtr(np.where(mirrored, -stop, start))
    with np.errstate(divide="ignore"):
        return near + np.log(-np.expm1(far - near))


@dataclass(frozen=True)
class UntestablePivot(Pivot):
    """A target that is fixed by the graph, or (with a NaN estimate) undefined."""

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
