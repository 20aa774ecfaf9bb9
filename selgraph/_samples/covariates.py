"""Least squares on the covariates, whose residuals stand in for the nodes."""

import numpy as np
from scipy import linalg

from selgraph._common.types import Floats
from selgraph._gaussian.definiteness import NO_VARIANCE_LEFT
from selgraph._samples.standardize import centre

_RANK_TOLERANCE = 1e-10


def covariate_basis(covariates: Floats | None, n_rows: int) -> Floats:
    """Orthonormal columns that span the centred covariates."""
    if covariates is None:
        return np.empty((n_rows, 0))
    varying = covariates[:, np.ptp(covariates, axis=0) > 0]
    if varying.size == 0:
        return np.empty((n_rows, 0))
    centre(varying)  # indexing has made it a copy
    return linalg.orth(varying / np.abs(varying).max(axis=0), rcond=_RANK_TOLERANCE)


def remove_covariates(centred: Floats, covariates: Floats | None) -> int:
    """Replace centred columns by their residuals in place, and return the covariates' rank."""
    basis = covariate_basis(covariates, len(centred))
    if basis.size:
        centred -= basis @ (basis.T @ centred)
    return basis.shape[1]


class Regression:
    """Least squares of single columns on some rows of the intercept and the covariates.

    `regressors` are those rows of an orthonormal matrix. They may have lost some of its rank.
    """

    def __init__(self, regressors: Floats) -> None:
        eigenvalues, axes = np.linalg.eigh(regressors.T @ regressors)
        is_spanned = eigenvalues > NO_VARIANCE_LEFT
        self._basis = regressors.dot(axes[:, is_spanned] / np.sqrt(eigenvalues[is_spanned]))
        self.rank = self._basis.shape[1] - 1  # of the covariates, without the intercept

    def fitted(self, values: Floats) -> Floats:
        return self._basis.dot(values @ self._basis)  # @ is slow for a single column

    def residuals(self, values: Floats) -> Floats:
        return values - self.fitted(values)

    def remove_from(self, column: Floats) -> int:
        """Replace an n x 1 `column` by its residuals in place, and return the covariates' rank."""
        column[:, 0] = self.residuals(column[:, 0])
        return self.rank
