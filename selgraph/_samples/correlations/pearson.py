"""Pearson's correlation of each pair of columns, on the rows where both are observed.

It estimates the correlation of the values as they are coded, once the covariates are taken out.
With x and y the two columns' residuals, each scaled to length 1, the estimate is r = Σ xᵢyᵢ, and
the influence of row i is

    xᵢyᵢ − r (xᵢ² + yᵢ²) / 2,

or 0 if the row lacks either value. Under sampling weights, x and y include the root of each row's
weight. See docs/method.md, 'Other kinds of data'.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from selgraph._common.notes import Note
from selgraph._common.runtime import progress
from selgraph._common.types import Floats, Ints
from selgraph._gaussian.definiteness import NO_VARIANCE_LEFT
from selgraph._gaussian.support import Support
from selgraph._samples.observations import Observations, Scales, StandardizedColumn
from selgraph._samples.pairs import Pair, list_pairs, no_variation_error, perfect_correlation_error


class Pearson:
    """The `CorrelationEstimator` for Pearson's correlation, with pairwise deletion."""

    def __init__(self, data: Observations) -> None:
        n_nodes = len(data.nodes)
        self._data = data
        self.columns = [StandardizedColumn(data, column) for column in range(n_nodes)]
        self.notes: list[Note] = []
        if self._shared_residuals is None:
            self.corr = np.eye(n_nodes)
            for i, j in progress(list_pairs(n_nodes), "correlations"):
                self.corr[i, j] = self.corr[j, i] = self._residuals((i, j)).corr
        else:
            self.corr = self._shared_residuals.T @ self._shared_residuals
            np.fill_diagonal(self.corr, 1.0)
        require_imperfect_correlations(data, self.corr)

    @cached_property
    def scales(self) -> Scales | None:
        return Scales(
            deviations=np.array([column.deviation for column in self.columns]),
            influence=np.array([column.scale_influence for column in self.columns]).T,
        )

    def influence(self, pairs: Support) -> Floats:
        """Each row's influence on the correlation of each pair: rows by pairs."""
        if self._shared_residuals is not None:
            first = self._shared_residuals.T[pairs.rows].T
            second = self._shared_residuals.T[pairs.cols].T
            return _compute_influence(first, second, pairs.take(self.corr))
        influence = np.zeros((len(self._data), len(pairs)), order="F")
        for place, pair in enumerate(zip(pairs.rows, pairs.cols, strict=True)):
            influence[:, place] = self.pair_influence(pair)
        return influence

    def pair_influence(self, pair: Pair) -> Floats:
        """Each row's influence on one correlation."""
        residuals = self._residuals(pair)
        influence = np.zeros(len(self._data))
        influence[residuals.rows] = residuals.influence
        return influence

    @cached_property
    def _shared_residuals(self) -> Floats | None:
        """If no value is missing, all pairs share the columns' residuals, which have length 1."""
        data = self._data
        if not data.seen.all():
            return None
        residuals = np.array([column.values for column in self.columns]).T
        return residuals * np.sqrt(data.row_weights / len(data))[:, None]

    def _residuals(self, pair: Pair) -> "PairResiduals":
        rows = self._data.rows_with(*pair)
        values = [self.columns[column].values[rows] for column in pair]
        return PairResiduals.of(self._data, pair, rows, values)


@dataclass(frozen=True)
class PairResiduals:
    """What the covariates leave of two columns, in the `rows` where both are observed.

    `first` and `second` have length 1: they have been multiplied by `root_weights`, and divided by
    their `lengths`.
    """

    rows: Ints
    first: Floats
    second: Floats
    lengths: list[float]
    root_weights: Floats

    @classmethod
    def of(
        cls, data: Observations, pair: Pair, rows: Ints, values: list[Floats]
    ) -> "PairResiduals":
        """`values` holds the two columns of `pair`, already cut down to `rows`."""
        regression = data.regression(rows)
        root_weights = np.sqrt(data.row_weights[rows])
        scaled = []
        lengths = []
        for column, column_values in zip(pair, values, strict=True):
            residuals = root_weights * regression.residuals(column_values)
            length = float(np.sqrt(residuals @ residuals))
            if length**2 <= NO_VARIANCE_LEFT * (column_values @ column_values):
                raise no_variation_error(data, pair, column)
            scaled.append(residuals / length)
            lengths.append(length)
        return cls(
            rows=rows, first=scaled[0], second=scaled[1], lengths=lengths, root_weights=root_weights
        )

    @cached_property
    def corr(self) -> float:
        return float(self.first @ self.second)

    @property
    def influence(self) -> Floats:
        """The influence of each of `rows` on `corr`."""
        return _compute_influence(self.first, self.second, self.corr)


def _compute_influence(first: Floats, second: Floats, corr: Floats | float) -> Floats:
    through_variances = corr * (first**2 + second**2) / 2
    return first * second - through_variances


def require_imperfect_correlations(data: Observations, corr: Floats) -> None:
    is_perfect = np.triu(1 - corr**2 < NO_VARIANCE_LEFT, 1)
    if is_perfect.any():
        i, j = np.argwhere(is_perfect)[0].tolist()
        raise perfect_correlation_error(data, (i, j), "where both are observed, they agree fully")
