"""Spearman's ρ on the rows where both columns are observed, as 2 sin(πρ/6).

That is the correlation of Gaussian variables behind the ranks (Liu, Han, Yuan, Lafferty and
Wasserman, 2012). Covariates are taken out of the ranks.
"""

import numpy as np

from selgraph._common.types import Floats, Ints
from selgraph._samples.correlations.pearson import Moments, Pearson
from selgraph._samples.observations import Observations


class Spearman(Pearson):
    scales = None

    def __init__(self, data: Observations) -> None:
        self._codes = [np.unique(column, return_inverse=True)[1] for column in data.values.T]
        super().__init__(data)
        self.corr = 2 * np.sin(np.pi / 6 * self.corr)
        np.fill_diagonal(self.corr, 1.0)

    def pair_influence(self, pair: tuple[int, int]) -> Floats:
        """A row also moves the ranks of all rows above it: the Hájek projection."""
        moments, influence = self._moments(pair), np.zeros(len(self._data))
        total = moments.influence
        sides = (moments.first, moments.second), (moments.second, moments.first)
        for column, (own, other), length in zip(pair, sides, moments.lengths, strict=True):
            slopes = (other - moments.corr * own) / length  # they sum to 0
            total -= _sums_below(self._codes[column][moments.rows], slopes)
        influence[moments.rows] = np.pi / 3 * np.cos(np.pi / 6 * moments.corr) * total
        return influence

    def _moments(self, pair: tuple[int, int]) -> Moments:
        rows = self._data.rows_with(*pair)
        first, second = (_sums_below(self._codes[column][rows]) for column in pair)
        return Moments.of(self._data, pair, rows, first, second)


def _sums_below(codes: Ints, weights: Floats | None = None) -> Floats:
    """For each row, the weight of the rows below it and half of its ties: by default, its rank."""
    sums = np.bincount(codes, weights)
    return (np.cumsum(sums) - sums / 2)[codes]
