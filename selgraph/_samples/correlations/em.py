"""The EM algorithm for the covariance of Gaussian rows with missing values.

Each column's mean is a regression on the covariates. With Θ the current precision matrix and r a
row's residuals, the missing part m of the row, given the observed part o, is Gaussian with

    covariance (Θₘₘ)⁻¹  and  mean −(Θₘₘ)⁻¹ Θₘₒ rₒ.

The E step fills in those means. The M step fits the completed rows, and adds those covariances to
their cross products. Only Θₘₘ is inverted, which is small if a row misses few values.
"""

from dataclasses import dataclass

import numpy as np

from selgraph._common.runtime import steps_up_to
from selgraph._common.types import Floats, Ints
from selgraph._gaussian.refit import inverse
from selgraph._samples.observations import Observations

_ROWS_PER_BLOCK = 256
_MAX_STEPS = 5000
_TOLERANCE = 1e-9  # for the change that a step makes
_LARGEST_PRECISION = 1e5  # beyond this, a column of unit variance is nearly a sum of others


@dataclass(frozen=True)
class RowBlock:
    """Rows that miss equally many values, so that their matrices can be stacked.

    `missing` has one line for each of `rows`, with the columns that it lacks.
    """

    rows: Ints
    missing: Ints

    def conditional_covs(self, precision: Floats) -> Floats:
        """For each row, the covariance of its missing values given its observed ones."""
        among_missing = precision[self.missing[:, :, None], self.missing[:, None, :]]
        return np.asarray(np.linalg.inv(among_missing), dtype=float)


@dataclass(frozen=True)
class GaussianFit:
    """The maximum likelihood covariance, and its inverse.

    `weighted_residuals` is rows by columns. It holds each row's observed residuals times the
    inverse of their own covariance, and 0 where a value is missing.
    """

    cov: Floats
    precision: Floats
    weighted_residuals: Floats


def split_into_blocks(data: Observations) -> list[RowBlock]:
    """Blocks that hold every row once."""
    blocks = []
    n_missing = np.count_nonzero(~data.seen, axis=1)
    for count in np.unique(n_missing):
        rows_with_count = np.flatnonzero(n_missing == count)
        for start in range(0, len(rows_with_count), _ROWS_PER_BLOCK):
            rows = rows_with_count[start : start + _ROWS_PER_BLOCK]
            _, columns = np.nonzero(~data.seen[rows])
            blocks.append(RowBlock(rows, columns.reshape(len(rows), count)))
    return blocks


def maximise_likelihood(data: Observations, values: Floats, blocks: list[RowBlock]) -> GaussianFit:
    """Fit `values`: the data's columns at unit variance, with 0 where a value is missing.

    Raises LinAlgError if the likelihood has no clear maximum.
    """
    n_rows, n_nodes = values.shape
    design = data.regressors
    weights = data.row_weights
    means = np.zeros_like(values)
    cov = np.eye(n_nodes)
    for _ in steps_up_to(_MAX_STEPS, "missing values"):
        precision = inverse(cov)
        if precision.max() > _LARGEST_PRECISION:
            break

        residuals = (values - means) * data.seen
        imputation_cov = _impute_in_place(residuals, weights, precision, blocks)

        weighted = weights[:, None] * residuals
        coefficient_step = design.T @ weighted  # least squares, as the design is orthonormal
        means += design @ coefficient_step
        cross_products = residuals.T @ weighted - coefficient_step.T @ coefficient_step
        previous_cov = cov
        cov = (cross_products + imputation_cov) / n_rows

        cov_change = np.abs(cov - previous_cov).max()
        mean_change = np.abs(coefficient_step).max() / n_rows
        if max(cov_change, mean_change) < _TOLERANCE:
            weighted_residuals = residuals @ precision * data.seen
            return GaussianFit(cov, precision, weighted_residuals)
    raise np.linalg.LinAlgError("EM did not converge.")


def _impute_in_place(
    residuals: Floats, weights: Floats, precision: Floats, blocks: list[RowBlock]
) -> Floats:
    """Replace the missing `residuals`, which come as 0, by their conditional means.

    Returns the weighted sum of their conditional covariances over all rows: columns by columns.
    """
    n_nodes = len(precision)
    from_observed = residuals @ precision  # Θₘₒ rₒ, at the missing places
    flat_total = np.zeros(n_nodes**2)
    for block in blocks:
        covs = block.conditional_covs(precision)
        cells = (block.rows[:, None], block.missing)
        residuals[cells] = -np.einsum("rab,rb->ra", covs, from_observed[cells])
        flat_places = block.missing[:, :, None] * n_nodes + block.missing[:, None, :]
        covs *= weights[block.rows, None, None]
        flat_total += np.bincount(flat_places.ravel(), weights=covs.ravel(), minlength=n_nodes**2)
    return flat_total.reshape(n_nodes, n_nodes)
