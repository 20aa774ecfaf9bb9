"""A table as it was collected, and what each kind of correlation must make of it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol

import numpy as np

from selgraph._common.errors import InputError, quote_list
from selgraph._common.types import Bools, Floats, Ints
from selgraph._gaussian.definiteness import (
    NO_VARIANCE_LEFT,
)
from selgraph._gaussian.support import Support
from selgraph._samples.sample import MIN_ROWS, covariate_basis

_ROWS_PER_COVARIATE = 20


class CorrelationEstimator(Protocol):
    """A correlation matrix. An influence is a derivative in a row's weight, so it sums to 0."""

    corr: Floats
    notes: list[str]

    @property
    def scales(self) -> "Scales | None":
        """The columns' spread, unless this kind of correlation has no units."""

    def influence(self, pairs: Support) -> Floats:
        """Rows by pairs."""


@dataclass(frozen=True)
class Scales:
    """Standard deviations, and each row's influence on their logarithms."""

    deviations: Floats
    influence: Floats

    def add_influence(self, total: Floats, entries: Support, weights: Floats) -> None:
        """Add to each entry's column a multiple of the influence on its two ends."""
        for column, i, j, weight in zip(total.T, entries.rows, entries.cols, weights, strict=True):
            column += weight * (self.influence[:, i] + self.influence[:, j])


class Regression:
    """Least squares on some rows of an orthonormal design, whatever rank they leave it."""

    def __init__(self, design: Floats) -> None:
        sizes, axes = np.linalg.eigh(design.T @ design)
        spanned = sizes > NO_VARIANCE_LEFT
        self._basis = design.dot(axes[:, spanned] / np.sqrt(sizes[spanned]))
        self.rank = int(spanned.sum()) - 1  # of the covariates, without the intercept

    def fitted(self, values: Floats) -> Floats:
        return self._basis.dot(values @ self._basis)  # @ is slow for a single column

    def residuals(self, values: Floats) -> Floats:
        return values - self.fitted(values)


@dataclass(frozen=True)
class Observations:
    """`values` has NaN where one is missing. `clusters` are numbered from 0, with no gaps."""

    nodes: list[str]
    values: Floats
    is_ordinal: Bools
    covariates: Floats | None = None
    clusters: Ints | None = None

    def __len__(self) -> int:
        return len(self.values)

    @cached_property
    def seen(self) -> Bools:
        return ~np.isnan(self.values)

    @cached_property
    def regressors(self) -> Floats:
        """Orthonormal columns: the intercept, then the covariates."""
        intercept = np.full(len(self), len(self) ** -0.5)
        return np.column_stack([intercept, covariate_basis(self.covariates, len(self))])

    @cached_property
    def patterns(self) -> Ints:
        """A code for each row, which rows with the same covariates share."""
        if self.covariates is None:
            return np.zeros(len(self), dtype=np.intp)
        return np.unique(self.covariates, axis=0, return_inverse=True)[1].ravel()

    @property
    def rank(self) -> int:
        return self.regressors.shape[1] - 1

    @cached_property
    def _on_all_rows(self) -> Regression:
        return Regression(self.regressors)

    def regression(self, rows: Ints) -> Regression:
        return self._on_all_rows if len(rows) == len(self) else Regression(self.regressors[rows])

    def rows_with(self, *columns: int) -> Ints:
        return np.flatnonzero(self.seen[:, columns[0]] & self.seen[:, columns[-1]])

    def take(self, rows: Ints, clusters: Ints | None = None) -> "Observations":
        covariates = None if self.covariates is None else self.covariates[rows]
        values = np.asfortranarray(self.values[rows])
        return replace(self, values=values, covariates=covariates, clusters=clusters)

    def names(self, columns: Iterable[int]) -> str:
        return quote_list(self.nodes[column] for column in columns)

    def pair_names(self, pairs: Iterable[tuple[int, int]]) -> str:
        return quote_list((f"{self.nodes[i]} -- {self.nodes[j]}" for i, j in pairs), most=4)


class StandardizedColumn:
    """One column's residuals at unit mean square. Missing rows have 0."""

    def __init__(self, data: Observations, column: int) -> None:
        self._data, self._rows = data, data.rows_with(column)
        name, values = data.names([column]), data.values[self._rows, column]
        regression = data.regression(self._rows)
        if (n_free := len(values) - regression.rank) < MIN_ROWS:
            spent = f", and the covariates use up {regression.rank}" if regression.rank else ""
            raise InputError(f"Too few rows: {name} has {len(values)} values{spent}.")
        size = np.abs(values).max()
        if np.ptp(values) <= 1e-15 * size:
            raise InputError(f"Constant columns have no correlations: drop {name}.")
        size = np.exp2(np.floor(np.log2(size)))  # a power of two: exact, and no square overflows
        centred = values / size - np.mean(values / size)
        residuals = regression.residuals(centred)
        if (squares := residuals @ residuals) <= NO_VARIANCE_LEFT * (centred @ centred):
            raise InputError(f"The covariates explain {name} perfectly. Drop one side.")
        self.deviation = size * np.sqrt(squares / n_free)
        self.unit = size * np.sqrt(squares / len(values))
        self.values = np.zeros(len(data))
        self.values[self._rows] = residuals * size / self.unit

    @property
    def scale_influence(self) -> Floats:
        influence = np.zeros_like(self.values)
        influence[self._rows] = (self.values[self._rows] ** 2 - 1) / (2 * len(self._rows))
        return influence

    def carried(self, slopes: Floats) -> Floats:
        """Each row's influence on slopes @ values, through the fitted mean and scale."""
        through_mean = np.zeros_like(self.values)
        through_mean[self._rows] = self._data.regression(self._rows).fitted(slopes[self._rows])
        return -self.values * through_mean - (slopes @ self.values) * self.scale_influence


def many_covariates_notes(data: Observations) -> list[str]:
    """For maximum likelihood, which does not allow for the rows that covariates use up."""
    if data.rank * _ROWS_PER_COVARIATE <= len(data):
        return []
    return [
        f"The covariates have {data.rank} terms for {len(data)} rows. With so many, this kind of "
        "correlation is biased. Use fewer; clusters= allows for many sites or persons."
    ]
