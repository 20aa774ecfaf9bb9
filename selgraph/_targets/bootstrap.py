"""The selective bootstrap, for targets Σ absolute |y| + Σ linear y of a normal estimate y.

To test a null value, y is projected to the nearest point that has that value, and normal draws
around the point give the null distribution:

    p = (1 + replicates at least as extreme as the estimate) / (1 + replicates)

One fixed set of draws serves every null value, so the confidence interval is the set of values
that the test accepts. See docs/method.md, 'Strengths'.
"""

import math
from collections.abc import Callable
from functools import cache, cached_property

import numpy as np
from scipy import optimize

from selgraph._common.errors import FitError
from selgraph._common.memory import require_memory
from selgraph._common.seeds import Stream, generator
from selgraph._common.types import Floats
from selgraph._gaussian.scaling import standard_deviations, to_correlation
from selgraph._targets.pivots import LOWER, UPPER
from selgraph._targets.projection import project
from selgraph._targets.replicates import Quantile, critical_rank, median, replicates_around
from selgraph._targets.strengths import StrengthPivot, fixed_sign

N_BOOT = 9999

_COPIES_OF_DRAWS = 3  # held at once, while more rows are added
_RIDGE = 1e-10  # keeps the correlation matrix invertible when one coordinate repeats others
_JUST_ABOVE_FLOOR = 1e-9

# The search for a confidence limit.
_OVERSHOOT = 1.3
_MAX_DOUBLINGS = 80
_LIMIT_TOLERANCE = 1e-7


class Draws:
    """Standard normal draws, `n_boot` to a row, which all the targets of a fit share.

    The first rows do not depend on how many rows are asked for, so neither does a p-value depend
    on what was tested before it.
    """

    def __init__(self, seed: int, n_boot: int = N_BOOT) -> None:
        self.n_boot = n_boot
        self._generator = generator(seed, Stream.BOOTSTRAP)
        self._drawn = np.empty((0, n_boot))
        # A correlation matrix and its draws: one attribute, so that they always change together.
        self._latest: tuple[Floats | None, Floats] = (None, self._drawn)

    def rows(self, count: int) -> Floats:
        """The first `count` rows, which are independent."""
        n_missing = count - len(self._drawn)
        if n_missing > 0:
            n_floats = _COPIES_OF_DRAWS * count * self.n_boot
            require_memory(n_floats, "The bootstrap", "Use a smaller n_boot.")
            new_rows = self._generator.standard_normal((n_missing, self.n_boot))
            self._drawn = np.vstack([self._drawn, new_rows])
        return self._drawn[:count]

    def draw_correlated(self, corr: Floats) -> Floats:
        """Rows with the correlation matrix `corr`.

        Only the latest are cached: a table has many targets, but asks about one at a time.
        """
        latest_corr, noise = self._latest
        if latest_corr is not corr:
            noise = np.linalg.cholesky(corr) @ self.rows(len(corr))
            self._latest = (corr, noise)
        return noise


class BootstrapPivot(StrengthPivot):
    """The target Σ absolute |y| + Σ linear y, where y is `observed` with covariance `cov`.

    The private methods work on a standardised problem. Each coordinate of y is in its own standard
    errors, and the target is divided by `_unit`, which is about its standard error. `_unit` is
    negative for a target that is never positive, so any target with a fixed sign has a floor at 0.
    """

    def __init__(
        self, observed: Floats, cov: Floats, absolute: Floats, linear: Floats, draws: Draws
    ) -> None:
        self.estimate = float(absolute @ np.abs(observed) + linear @ observed)
        self.sign = fixed_sign(absolute, linear)
        self._has_floor = self.sign != 0
        self._is_negated = self.sign < 0
        self._draws = draws

        deviations = standard_deviations(cov)
        self._observed = observed / deviations
        self._corr = (1 - _RIDGE) * to_correlation(cov) + _RIDGE * np.eye(len(cov))

        steepest_slopes = np.abs(absolute) + np.abs(linear)
        rough_std_err = np.linalg.norm(steepest_slopes * deviations)
        self._unit = -rough_std_err if self._is_negated else rough_std_err
        self._absolute = absolute * deviations / self._unit
        self._linear = linear * deviations / self._unit
        self._statistic = self.estimate / self._unit

    def tails(self, null: float) -> tuple[float, float]:
        self._require_possible(null)
        replicates = self._draw_replicates(null / self._unit)
        n_as_large = int(np.sum(replicates >= self._statistic))
        n_as_small = int(np.sum(replicates <= self._lower_tail_statistic))
        upper_tail = (1 + n_as_large) / (1 + len(replicates))
        lower_tail = (1 + n_as_small) / (1 + len(replicates))
        if self._is_negated:
            return lower_tail, upper_tail
        return upper_tail, lower_tail

    def limit(self, tail: float, side: int) -> float:
        standardised_side = -side if self._is_negated else side
        return self._to_own_units(self._find_limit(tail, standardised_side))

    def median(self) -> float:
        return self._to_own_units(self._find_limit(0.5, LOWER))

    def null_point(self, null: float) -> Floats:
        """The nearest y at which the target equals `null`, in standard errors."""
        return self._project(null / self._unit)

    def _to_own_units(self, standardised: float) -> float:
        return self._unit * standardised + 0.0  # adding 0.0 turns -0.0 into 0.0

    def _project(self, null: float) -> Floats:
        """The nearest point at which the standardised target equals `null`."""
        if self._has_floor:
            if null == 0 and self._is_zero_only_at_origin():
                return np.zeros_like(self._observed)
            # At the floor itself, the projection's path has no slope left to follow.
            null = max(null, _JUST_ABOVE_FLOOR)
        point = project(self._observed, self._corr, self._absolute, self._linear, null)
        if not math.isfinite(point.sum()):
            raise FitError(
                "Test another value. No network with the hypothesised strength could be found."
            )
        return point

    def _is_zero_only_at_origin(self) -> bool:
        return bool((self._absolute > np.abs(self._linear)).all())

    def _draw_replicates(self, null: float) -> Floats:
        """The null distribution of the statistic."""
        noise = self._draws.draw_correlated(self._corr)
        return replicates_around(self._project(null), noise, self._absolute, self._linear)

    @cached_property
    def _lower_tail_statistic(self) -> float:
        """The statistic, raised to the median that pure noise would give it.

        A smaller one is no better evidence of a small strength, and could reject every null value.
        """
        if not self._has_floor:
            return self._statistic
        median_of_pure_noise = median(self._draw_replicates(0.0))
        return max(self._statistic, median_of_pure_noise)

    def _find_limit(self, tail: float, side: int) -> float:
        """The null value at which the statistic is the critical value of its null distribution."""
        floor = 0.0 if self._has_floor else -np.inf
        n_boot = self._draws.n_boot
        critical_count = critical_rank(tail, n_boot)
        if critical_count == 0:
            return np.inf if side == UPPER else floor

        if side == UPPER:
            statistic = self._lower_tail_statistic
            critical_index = critical_count - 1
        else:
            statistic = self._statistic
            critical_index = n_boot - critical_count
        noise = self._draws.draw_correlated(self._corr)
        critical_value = Quantile(
            noise=noise, absolute=self._absolute, linear=self._linear, place=critical_index
        )

        @cache
        def excess(null: float) -> float:
            return critical_value.around(self._project(null)) - statistic

        return _find_rising_root(excess, start=self._statistic, floor=floor)


def _find_rising_root(function: Callable[[float], float], start: float, floor: float) -> float:
    """The root of a function with a slope of about 1, or `floor` if it has none above that."""
    # With a slope of 1, a step a little longer than the function's value brackets the root.
    near = start
    step = -_OVERSHOOT * function(near)
    for _ in range(_MAX_DOUBLINGS):
        far = max(near + step, floor)
        if function(far) * function(near) <= 0:
            return optimize.brentq(function, near, far, xtol=_LIMIT_TOLERANCE)
        if far == floor:
            return floor
        near = far
        step *= 2
    raise FitError(
        "Please report this as a fault in selgraph. The search for a limit of the bootstrap "
        "confidence interval did not converge."
    )
