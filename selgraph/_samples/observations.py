"""A table as it was collected, and what each kind of correlation must make of it.

A row's influence on an estimate is the derivative of the estimate in the logarithm of that row's
weight. Influences sum to 0, and their sum of squares estimates the variance. See docs/method.md,
"Other kinds of data".
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol

import numpy as np
import pandas as pd

from selgraph._common.errors import InputError, quote_list
from selgraph._common.notes import Note, warning_note
from selgraph._common.types import Bools, Floats, Ints
from selgraph._gaussian.support import Support
from selgraph._samples.covariates import Regression, centre_within, covariate_basis, drop_explained
from selgraph._samples.standardize import MIN_ROWS, standardize

_ROWS_PER_COVARIATE = 20


class CorrelationEstimator(Protocol):
    """A correlation matrix `corr`, each row's influence on it, and `notes` that doubt it."""

    corr: Floats
    notes: list[Note]

    @property
    def scales(self) -> "Scales | None":
        """The columns' spread, unless this kind of correlation has no units."""

    def influence(self, pairs: Support) -> Floats:
        """Return each row's influence on the correlations of these pairs, as rows by pairs."""


@dataclass(frozen=True)
class Scales:
    """Standard deviations, and each row's influence on their logarithms."""

    deviations: Floats
    influence: Floats

    def add_influence(self, total: Floats, entries: Support, weights: Floats) -> None:
        """Add to each entry's column of `total` a multiple of the influence on its two nodes."""
        for column, i, j, weight in zip(total.T, entries.rows, entries.cols, weights, strict=True):
            column += weight * (self.influence[:, i] + self.influence[:, j])


@dataclass(frozen=True, kw_only=True)
class Observations:
    """The rows of one network.

    Attributes
    ----------
    values
        Rows by nodes, with NaN where one is missing.
    covariates, lagged
        The user's covariates, and the nodes' values at earlier times. A design that asks for the
        latter decides how they enter the covariates.
    weights
        The rows' sampling weights, with a mean of 1, or None if they are equal.
    segments
        Each row's segment, such as a person or a scan, if those have means of their own.
    """

    nodes: list[str]
    values: Floats
    is_ordinal: Bools
    covariates: Floats | None = None
    lagged: Floats | None = None
    weights: Floats | None = None
    segments: Ints | None = None

    def __len__(self) -> int:
        return len(self.values)

    @cached_property
    def seen(self) -> Bools:
        """Which values are not missing."""
        return ~np.isnan(self.values)

    @cached_property
    def row_weights(self) -> Floats:
        return np.ones(len(self)) if self.weights is None else self.weights

    @cached_property
    def regressors(self) -> Floats:
        """The intercept, then the covariates, as columns that are orthonormal under the weights."""
        covariates = self.covariates
        if covariates is not None and self.segments is not None:
            covariates = drop_explained(centre_within(covariates, self.segments), covariates)
        intercept = np.full(len(self), len(self) ** -0.5)
        columns = np.column_stack([intercept, covariate_basis(covariates, len(self))])
        if self.weights is None:
            return columns
        # A triangular map keeps the intercept first.
        lower_root = np.linalg.cholesky(columns.T @ (self.weights[:, None] * columns))
        return columns @ np.linalg.inv(lower_root).T

    @cached_property
    def patterns(self) -> Ints:
        """A code for each row, which rows with the same covariates and segment share."""
        segments = np.zeros(len(self), dtype=np.intp) if self.segments is None else self.segments
        if self.covariates is None:
            return segments
        _, codes = np.unique(
            np.column_stack([segments, self.covariates]), axis=0, return_inverse=True
        )
        return codes.ravel()

    @property
    def rank(self) -> int:
        """The rank of the covariates."""
        return self.regressors.shape[1] - 1

    def regression(self, rows: Ints) -> Regression:
        """The regression on the covariates in these rows."""
        if len(rows) == len(self):
            return self._regression_on_all_rows
        segments = None if self.segments is None else self.segments[rows]
        return Regression(self.regressors[rows], self.row_weights[rows], segments)

    @cached_property
    def _regression_on_all_rows(self) -> Regression:
        return Regression(self.regressors, self.row_weights, self.segments)

    def standardize_columns(self) -> Floats:
        """Return the `values` of each `StandardizedColumn`, as rows by nodes."""
        return np.array([StandardizedColumn(self, j).values for j in range(len(self.nodes))]).T

    def replace_by_ranks(self) -> "Observations":
        """Return a copy with each column's ranks. Ties share one, and gaps stay missing."""
        return replace(self, values=pd.DataFrame(self.values).rank().to_numpy())

    def rows_with(self, *columns: int) -> Ints:
        """The rows that have a value in one column, or in both of two."""
        return np.flatnonzero(self.seen[:, columns[0]] & self.seen[:, columns[-1]])

    def take(self, rows: Ints) -> "Observations":
        """Return some rows as they were collected. Their design sets weights and segments."""
        return Observations(
            nodes=self.nodes,
            values=np.asfortranarray(self.values[rows]),
            is_ordinal=self.is_ordinal,
            covariates=None if self.covariates is None else self.covariates[rows],
            lagged=None if self.lagged is None else self.lagged[rows],
        )

    def names(self, columns: Iterable[int]) -> str:
        """The names of some columns, for a message."""
        return quote_list(self.nodes[column] for column in columns)

    def pair_names(self, pairs: Iterable[tuple[int, int]]) -> str:
        """The names of some pairs of columns, for a message."""
        return quote_list((f"{self.nodes[i]} -- {self.nodes[j]}" for i, j in pairs), most=4)


EstimatorType = Callable[[Observations], CorrelationEstimator]


class StandardizedColumn:
    """One column, standardised on the rows in which it has a value.

    Attributes
    ----------
    values
        Its residuals, with a weighted mean square of 1 over those rows. The other rows have 0.
    unit
        What the residuals were divided by.
    deviation
        Their standard deviation, which also allows for the rank of the covariates.
    """

    def __init__(self, data: Observations, column: int) -> None:
        self._data = data
        self._rows = data.rows_with(column)
        self._weights = data.row_weights[self._rows]
        n_values = len(self._rows)
        regression = data.regression(self._rows)
        if n_values - regression.rank < MIN_ROWS:
            spent = f", and the covariates use up {regression.rank}" if regression.rank else ""
            raise InputError(
                f"Drop {data.names([column])}, which has too few observations: it has {n_values} "
                f"values{spent}."
            )

        residuals = data.values[self._rows, column][:, None]
        deviations, nobs = standardize(residuals, [data.nodes[column]], regression.remove_from)
        root_mean_square = np.sqrt(self._weights @ residuals[:, 0] ** 2 / self._weights.sum())
        self.unit = deviations[0] * root_mean_square
        self.deviation = self.unit * np.sqrt(n_values / nobs)
        self.values = np.zeros(len(data))
        self.values[self._rows] = residuals[:, 0] / root_mean_square

    @property
    def scale_influence(self) -> Floats:
        """Each row's influence on the logarithm of the column's standard deviation."""
        influence = np.zeros_like(self.values)
        shares = self._weights / self._weights.sum()
        influence[self._rows] = shares * (self.values[self._rows] ** 2 - 1) / 2
        return influence

    def influence_through_values(self, slopes: Floats) -> Floats:
        """Return each row's influence on `slopes @ values` through the fitted mean and scale."""
        fitted_slopes = np.zeros_like(self.values)
        regression = self._data.regression(self._rows)
        fitted_per_weight = regression.fitted(slopes[self._rows] / self._weights)
        fitted_slopes[self._rows] = self._weights * fitted_per_weight
        through_mean = -self.values * fitted_slopes
        through_scale = -(slopes @ self.values) * self.scale_influence
        return through_mean + through_scale


def check_number_of_covariates(data: Observations) -> list[Note]:
    """Doubt maximum likelihood, which does not allow for the rows that covariates use up."""
    if data.rank * _ROWS_PER_COVARIATE <= len(data):
        return []
    text = (
        "Use fewer covariates; for many sites or persons, use clusters= instead. The covariates "
        f"have {data.rank} terms for {len(data)} observations, and with so many, this kind of "
        "correlation is biased."
    )
    return [warning_note("many-covariates", text)]
