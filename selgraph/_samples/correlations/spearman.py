"""Spearman's ρ of each pair of columns, on the rows where both are observed, as 2 sin(πρ/6).

That estimates the correlation of Gaussian variables with the same ranks (Liu, Han, Yuan, Lafferty
and Wasserman, 2012). Covariates are taken out of the ranks.

A row's influence on ρ has two parts: that on Pearson's correlation of fixed ranks, and that through
the ranks of the rows above it, which its weight raises (the Hájek projection). Their sum is
multiplied by the slope of 2 sin(πρ/6). See docs/method.md, 'Other kinds of data'.
"""

import numpy as np

from selgraph._common.types import Floats, Ints
from selgraph._samples.correlations.pearson import PairResiduals, Pearson
from selgraph._samples.observations import Observations
from selgraph._samples.pairs import Pair


def convert_to_gaussian(rank_corr: Floats) -> Floats:
    """Return the correlation matrix of Gaussian variables whose Spearman's ρ are `rank_corr`."""
    corr = 2 * np.sin(np.pi / 6 * rank_corr)
    np.fill_diagonal(corr, 1.0)
    return corr


def differentiate_conversion(rho: Floats | float) -> Floats:
    """Return the slope of 2 sin(πρ/6) at each ρ."""
    return np.pi / 3 * np.cos(np.pi / 6 * rho)


class Spearman(Pearson):
    """The `CorrelationEstimator` for Spearman's correlation: Pearson's, of each pair's ranks."""

    scales = None  # ranks have no units
    _shared_residuals = None  # each pair's influence has a part through its ranks

    def __init__(self, data: Observations) -> None:
        # A value's code is its place among the distinct values of its column.
        self._codes = [np.unique(column, return_inverse=True)[1] for column in data.values.T]
        super().__init__(data)
        self.corr = convert_to_gaussian(self.corr)

    def pair_influence(self, pair: Pair) -> Floats:
        ranks = self._residuals(pair)
        rho = ranks.corr
        # The slopes of ρ in each row's two ranks.
        by_first = ranks.root_weights * (ranks.second - rho * ranks.first) / ranks.lengths[0]
        by_second = ranks.root_weights * (ranks.first - rho * ranks.second) / ranks.lengths[1]

        weights = self._data.row_weights[ranks.rows]
        on_rho = ranks.influence
        for column, slopes in zip(pair, (by_first, by_second), strict=True):
            # The slopes sum to 0, so their sum above a row is minus their sum below it.
            on_rho -= weights * _sum_below(self._codes[column][ranks.rows], slopes)

        influence = np.zeros(len(self._data))
        influence[ranks.rows] = differentiate_conversion(rho) * on_rho
        return influence

    def _residuals(self, pair: Pair) -> PairResiduals:
        rows = self._data.rows_with(*pair)
        weights = self._data.row_weights[rows]
        ranks = [_sum_below(self._codes[column][rows], weights) for column in pair]
        return PairResiduals.of(self._data, pair, rows, ranks)


def _sum_below(codes: Ints, weights: Floats) -> Floats:
    """For each row, the weight of the rows with a lower code, plus half of that with its own.

    If every row weighs 1, that is its midrank less 1/2.
    """
    weight_of_code = np.bincount(codes, weights)
    return (np.cumsum(weight_of_code) - weight_of_code / 2)[codes]
