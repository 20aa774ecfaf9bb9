"""The bootstrap's replicates Σ w|y| + Σ a y of y = centre + noise, and their quantiles."""

import numpy as np

from selgraph._common.runtime import compiled
from selgraph._common.types import Floats

_NEAR = 0.1  # standard errors; within these, few draws can take the quantile's place


@compiled
def replicates_around(centre: Floats, noise: Floats, absolute: Floats, linear: Floats) -> Floats:
    totals = np.zeros(noise.shape[1])
    for k in range(len(centre)):
        middle, weight, slope, row = centre[k], absolute[k], linear[k], noise[k]
        for draw in range(len(totals)):
            value = middle + row[draw]
            totals[draw] += weight * abs(value) + slope * value
    return totals


class Quantile:
    """The replicate at one place in their order, for the centres that a root search visits.

    A move of the centre bounds the move of every replicate. So as the search closes in, all but a
    few are known to stay on their side of the quantile, and need not be computed again.
    """

    def __init__(self, noise: Floats, absolute: Floats, linear: Floats, place: int) -> None:
        self._noise, self._weights, self._place = noise, (absolute, linear), place
        self._steepest = np.abs(absolute) + np.abs(linear)
        self._known_centre, self._gaps = np.full(len(noise), np.inf), np.empty(0)

    def around(self, centre: Floats) -> float:
        reach = np.abs(centre - self._known_centre) @ self._steepest + 1e-9
        if reach < _NEAR:
            # The quantile moves too, so a replicate can gain twice the reach on it.
            is_below = self._gaps < -2 * reach
            rivals = np.flatnonzero((self._gaps <= 2 * reach) ^ is_below)
            replicates = replicates_around(centre, self._noise.take(rivals, 1), *self._weights)
            place = self._place - int(np.count_nonzero(is_below))
            return _at(replicates, place)
        replicates = replicates_around(centre, self._noise, *self._weights)
        quantile = _at(replicates, self._place)
        self._known_centre, self._gaps = centre, replicates - quantile
        return quantile


def median(replicates: Floats) -> float:
    """NumPy's takes several times as long."""
    middles = {(len(replicates) - 1) // 2, len(replicates) // 2}
    return sum(_at(replicates, place) for place in middles) / len(middles)


def _at(values: Floats, place: int) -> float:
    return float(np.partition(values, place)[place])
