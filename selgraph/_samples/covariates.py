"""Least squares on the covariates, whose residuals stand in for the nodes."""

import numpy as np
from scipy import linalg

from selgraph._common.memory import require_memory
from selgraph._common.types import Floats, Ints
from selgraph._gaussian.definiteness import NO_VARIANCE_LEFT
from selgraph._samples.standardize import centre

_RANK_TOLERANCE = 1e-10
_COPIES_FOR_BASIS = 3  # the centred matrix, LAPACK's copy of it, and the basis


def covariate_basis(covariates: Floats | None, n_rows: int) -> Floats:
    """Orthonormal columns that span the centred covariates."""
    if covariates is None:
        return np.empty((n_rows, 0))
    require_room_for_covariates(n_rows, covariates.shape[1], _COPIES_FOR_BASIS)
    varying = covariates[:, np.ptp(covariates, axis=0) > 0]
    if varying.size == 0:
        return np.empty((n_rows, 0))
    centre(varying)  # indexing has made it a copy
    varying /= np.abs(varying).max(axis=0)
    return linalg.orth(varying, rcond=_RANK_TOLERANCE)


def require_room_for_covariates(n_rows: int, n_columns: int, n_copies: int) -> None:
    """Refuse a matrix of covariates if that many copies of it do not fit in memory."""
    require_memory(
        n_copies * n_rows * n_columns,
        f"Adjusting {n_rows} observations for {n_columns} columns of covariates",
        "Use covariates with fewer categories, since each category takes a column. For repeated "
        "measures of persons, use design=Panel(person) in place of a covariate.",
    )


def remove_covariates(centred: Floats, covariates: Floats | None) -> int:
    """Replace centred columns by their residuals in place, and return the covariates' rank."""
    basis = covariate_basis(covariates, len(centred))
    if basis.size:
        centred -= basis @ (basis.T @ centred)
    return basis.shape[1]


def centre_within(values: Floats, segments: Ints) -> Floats:
    """Return a vector or a matrix less its mean in each segment of the rows."""
    sizes = np.maximum(np.bincount(segments), 1)
    columns = values.reshape(len(values), -1)
    centred = np.empty(columns.shape, order="F")
    for place, column in enumerate(columns.T):
        means = np.bincount(segments, weights=column) / sizes
        np.subtract(column, means[segments], out=centred[:, place])
    return centred.reshape(values.shape)


def drop_explained(residuals: Floats, covariates: Floats) -> Floats:
    """Return those of the covariates' `residuals` that are more than rounding error."""
    is_left = residuals.std(axis=0) > _RANK_TOLERANCE * np.abs(covariates).max(axis=0)
    return residuals[:, is_left]


class Regression:
    """Weighted least squares of single columns on some rows of the intercept and the covariates.

    `regressors` are those rows of a matrix that is orthonormal under the weights. They may have
    lost some of its rank. With `segments`, each segment of the rows has an intercept of its own,
    and the weights must be equal.
    """

    def __init__(self, regressors: Floats, weights: Floats, segments: Ints | None = None) -> None:
        self._weights = weights
        self._segments = segments
        n_intercepts = 0
        if segments is not None:
            regressors = centre_within(regressors, segments)
            n_intercepts = int(np.count_nonzero(np.bincount(segments)))
        eigenvalues, axes = np.linalg.eigh(regressors.T @ (weights[:, None] * regressors))
        is_spanned = eigenvalues > NO_VARIANCE_LEFT
        self._basis = regressors.dot(axes[:, is_spanned] / np.sqrt(eigenvalues[is_spanned]))
        self.rank = n_intercepts + self._basis.shape[1] - 1  # without the one common intercept

    def residuals(self, values: Floats) -> Floats:
        if self._segments is not None:
            values = centre_within(values, self._segments)
        coefficients = (self._weights * values) @ self._basis
        return values - self._basis.dot(coefficients)  # @ is slow for a single column

    def fitted(self, values: Floats) -> Floats:
        return values - self.residuals(values)

    def remove_from(self, column: Floats) -> int:
        """Replace an n x 1 `column` by its residuals in place, and return the covariates' rank."""
        column[:, 0] = self.residuals(column[:, 0])
        return self.rank
