"""The replicates of the selective bootstrap, and their quantiles.

A replicate is Σ absolute |y| + Σ linear y, at y = centre + noise. `noise` has a row for each
coordinate of y, and a column for each draw. See docs/method.md, 'Strengths'.
"""

import numpy as np

from selgraph._common.runtime import compiled
from selgraph._common.types import Floats

_SMALL_MOVE = 0.1  # standard errors; after a smaller move, few draws can take the quantile's place
_ROUNDING_ERROR = 1e-9


@compiled
def replicates_around(centre: Floats, noise: Floats, absolute: Floats, linear: Floats) -> Floats:
    """One replicate for each column of `noise`."""
    replicates = np.zeros(noise.shape[1])
    for coordinate in range(len(centre)):
        # Read outside the inner loop, so that the compiler can vectorise it.
        mean = centre[coordinate]
        absolute_coefficient = absolute[coordinate]
        linear_coefficient = linear[coordinate]
        errors = noise[coordinate]
        for draw in range(len(replicates)):
            value = mean + errors[draw]
            replicates[draw] += absolute_coefficient * abs(value) + linear_coefficient * value
    return replicates


class Quantile:
    """The replicate at index `place` in ascending order, at each centre that a root search visits.

    A move of the centre bounds the move of every replicate. So as the search closes in, all but a
    few are known to stay on their side of the quantile, and need not be computed again.
    """

    def __init__(self, noise: Floats, absolute: Floats, linear: Floats, place: int) -> None:
        self._noise = noise
        self._absolute = absolute
        self._linear = linear
        self._place = place
        self._steepest_slopes = np.abs(absolute) + np.abs(linear)
        # The last centre at which all replicates were computed, and each less the quantile there.
        self._reference_centre = np.full(len(noise), np.inf)
        self._reference_offsets = np.empty(0)

    def around(self, centre: Floats) -> float:
        """The quantile of the replicates around this centre."""
        distances = np.abs(centre - self._reference_centre)
        largest_move = distances @ self._steepest_slopes + _ROUNDING_ERROR
        if largest_move < _SMALL_MOVE:
            return self._select_from_nearby_draws(centre, largest_move)
        return self._select_from_all_draws(centre)

    def _select_from_all_draws(self, centre: Floats) -> float:
        replicates = replicates_around(centre, self._noise, self._absolute, self._linear)
        quantile = _order_statistic(replicates, self._place)
        self._reference_centre = centre
        self._reference_offsets = replicates - quantile
        return quantile

    def _select_from_nearby_draws(self, centre: Floats, largest_move: float) -> float:
        # The quantile moves too, so a replicate can gain twice the largest move on it.
        reach = 2 * largest_move
        stays_below = self._reference_offsets < -reach
        stays_above = self._reference_offsets > reach
        nearby_draws = np.flatnonzero(~(stays_below | stays_above))
        nearby_noise = self._noise.take(nearby_draws, axis=1)
        replicates = replicates_around(centre, nearby_noise, self._absolute, self._linear)
        n_below = int(np.count_nonzero(stays_below))
        return _order_statistic(replicates, self._place - n_below)


def median(replicates: Floats) -> float:
    """The same as NumPy's median, which takes several times as long."""
    middle = len(replicates) // 2
    if len(replicates) % 2 == 1:
        return _order_statistic(replicates, middle)
    return (_order_statistic(replicates, middle - 1) + _order_statistic(replicates, middle)) / 2


def _order_statistic(values: Floats, index: int) -> float:
    """sorted(values)[index], without a full sort."""
    return float(np.partition(values, index)[index])


def critical_rank(level: float, n_draws: int) -> int:
    """A test at this level rejects if fewer draws than this are as extreme as the statistic."""
    return int(level * (n_draws + 1) + _ROUNDING_ERROR)
