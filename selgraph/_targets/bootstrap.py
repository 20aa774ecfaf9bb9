"""The selective bootstrap, for targets Σ w|y| + Σ a y of a normal estimate y.

A null value is tested by drawing around the nearest point that has it. One fixed set of draws
serves every null value, so the interval is the set of values that the test accepts.
"""

import math
from functools import cache, cached_property

import numpy as np
from scipy import optimize

from selgraph._common.errors import FitError
from selgraph._common.memory import require_memory
from selgraph._common.seeds import Stream, generator
from selgraph._common.types import Floats
from selgraph._targets.projection import project
from selgraph._targets.replicates import Quantile, median, replicates_around
from selgraph._targets.strengths import StrengthPivot, fixed_sign

N_BOOT = 9999
_RIDGE = 1e-10  # keeps the correlation matrix invertible when one coordinate repeats others


class Draws:
    """Standard normals whose first rows do not depend on how many rows are asked for."""

    def __init__(self, seed: int, n_boot: int = N_BOOT) -> None:
        self.n_boot = n_boot
        self._generator = generator(seed, Stream.BOOTSTRAP)
        self._drawn = np.empty((0, n_boot))
        self._latest = np.empty((0, 0)), self._drawn

    def rows(self, count: int) -> Floats:
        if count > len(self._drawn):
            require_memory(3 * count * self.n_boot, "The bootstrap", "Use a smaller n_boot.")
            more = self._generator.standard_normal((count - len(self._drawn), self.n_boot))
            self._drawn = np.vstack([self._drawn, more])
        return self._drawn[:count]

    def correlated(self, corr: Floats) -> Floats:
        """Only the latest are kept: a table has many targets, but asks about one at a time."""
        if (latest := self._latest)[0] is not corr:
            self._latest = latest = corr, np.linalg.cholesky(corr) @ self.rows(len(corr))
        return latest[1]


class BootstrapPivot(StrengthPivot):
    """Works in standard errors, on the target or its negative, whichever has a floor at 0."""

    def __init__(
        self, observed: Floats, cov: Floats, absolute: Floats, linear: Floats, draws: Draws
    ) -> None:
        self.estimate = float(absolute @ np.abs(observed) + linear @ observed)
        deviations = np.sqrt(np.diag(cov))
        self._observed = observed / deviations
        corr = cov / np.outer(deviations, deviations)
        self._corr = (1 - _RIDGE) * corr + _RIDGE * np.eye(len(corr))
        self.sign = fixed_sign(absolute, linear)
        self._way, self._has_floor = self.sign or 1, bool(self.sign)
        self._unit = self._way * np.linalg.norm((np.abs(absolute) + np.abs(linear)) * deviations)
        self._absolute = absolute * deviations / self._unit
        self._linear = linear * deviations / self._unit
        self._value = self.estimate / self._unit
        self._draws = draws

    def null_point(self, null: float) -> Floats:
        """The projection, in standard errors."""
        return self._project(null / self._unit)

    def _project(self, null: float) -> Floats:
        if self._has_floor and null == 0 and (self._absolute > np.abs(self._linear)).all():
            return np.zeros_like(self._observed)
        if self._has_floor:
            null = max(null, 1e-9)  # at the floor itself the path has no slope left to follow
        point = project(self._observed, self._corr, self._absolute, self._linear, null)
        if not math.isfinite(point.sum()):
            raise FitError("No network with the hypothesised strength could be found.")
        return point

    def _replicates(self, null: float) -> Floats:
        noise = self._draws.correlated(self._corr)
        return replicates_around(self._project(null), noise, self._absolute, self._linear)

    @cached_property
    def _lower_tail_value(self) -> float:
        """An estimate below what pure noise typically gives counts as that much.

        It is no better evidence of a small strength, and could otherwise reject every value.
        """
        if not self._has_floor:
            return self._value
        return max(self._value, median(self._replicates(0.0)))

    def tails(self, null: float) -> tuple[float, float]:
        self._require_possible(null)
        replicates = self._replicates(null / self._unit)
        hits = np.sum(replicates >= self._value), np.sum(replicates <= self._lower_tail_value)
        upper, lower = ((1 + int(count)) / (1 + len(replicates)) for count in hits[:: self._way])
        return upper, lower

    def limit(self, tail: float, side: int) -> float:
        return self._unit * self._limit(tail, side * self._way) + 0.0

    def median(self) -> float:
        return self._unit * self._limit(0.5, -1) + 0.0

    def _limit(self, tail: float, side: int) -> float:
        floor = 0.0 if self._has_floor else -np.inf
        n_boot = self._draws.n_boot
        rank = int(tail * (n_boot + 1) + 1e-9)  # the test rejects on fewer hits than this
        if rank == 0:
            return np.inf if side > 0 else floor
        index = rank - 1 if side > 0 else n_boot - rank
        observed = self._lower_tail_value if side > 0 else self._value
        noise = self._draws.correlated(self._corr)
        quantile = Quantile(noise, self._absolute, self._linear, index)

        @cache
        def excess(null: float) -> float:
            return quantile.around(self._project(null)) - observed

        # The quantile rises about as fast as the null value, so a long step brackets the root.
        near = self._value
        step = -1.3 * excess(near)
        for _ in range(80):
            far = max(near + step, floor)
            if excess(far) * excess(near) <= 0:
                return optimize.brentq(excess, near, far, xtol=1e-7)
            if far == floor:
                return floor
            near, step = far, 2 * step
        raise FitError("The search for a limit of the bootstrap interval did not converge.")
