"""From the precision entries θ to the coordinates η and back, with the Jacobian each way.

    on an edge         η_ij = -θ_ij / √(θ_ii θ_jj)    the partial correlation
    on the diagonal    η_ii = log θ_ii

Both are vectors on the support. An element of one depends on at most three of the other, so the
Jacobians are sparse. See docs/method.md, 'The default estimator'.
"""

import numpy as np
from scipy import sparse

from selgraph._common.types import Floats
from selgraph._gaussian import dense
from selgraph._gaussian.covariance import Covariance
from selgraph._gaussian.support import Support
from selgraph._inference.estimate import PrecisionEstimate


def to_coordinates(support: Support, params: Floats) -> Floats:
    """η at the precision entries `params`."""
    theta_ij, theta_ii, theta_jj = params[support.triples]
    eta = -theta_ij / np.sqrt(theta_ii * theta_jj)
    eta[support.diagonal] = np.log(params[support.diagonal])
    return eta


def coordinates_jacobian(support: Support, params: Floats) -> sparse.csr_array:
    """J = ∂η/∂θ at the precision entries `params`."""
    theta_ij, theta_ii, theta_jj = params[support.triples]
    scale = np.sqrt(theta_ii * theta_jj)
    slope_in_ij = -1 / scale
    slope_in_ii = theta_ij / (2 * scale * theta_ii)
    slope_in_jj = theta_ij / (2 * scale * theta_jj)
    # A diagonal coordinate depends on its own entry alone.
    slope_in_ij[support.diagonal] = 1 / params[support.diagonal]
    slope_in_ii[support.diagonal] = 0.0
    slope_in_jj[support.diagonal] = 0.0
    return build_sparse_jacobian(support, np.array([slope_in_ij, slope_in_ii, slope_in_jj]))


def to_precision(support: Support, eta: Floats) -> tuple[Floats, sparse.csr_array]:
    """The precision entries θ at `eta`, and J⁻¹ = ∂θ/∂η there."""
    eta_ij, eta_ii, eta_jj = eta[support.triples]
    is_diagonal = support.rows == support.cols
    scale = np.exp((eta_ii + eta_jj) / 2)
    params = np.where(is_diagonal, scale, -eta_ij * scale)
    slope_in_ij = np.where(is_diagonal, 0.0, -scale)
    slope_in_either_end = params / 2  # on the diagonal, the two halves add up
    slopes = np.array([slope_in_ij, slope_in_either_end, slope_in_either_end])
    return params, build_sparse_jacobian(support, slopes)


def to_precision_estimate(
    support: Support, eta: Floats, cov: Covariance, nobs: int
) -> PrecisionEstimate:
    """The estimate of θ from one of η. `cov` is the covariance of √n η, and is overwritten."""
    params, inverse_jacobian = to_precision(support, eta)
    slopes = inverse_jacobian / np.sqrt(nobs)
    if cov.products is not None:
        for factor in cov.products.factors:
            transform_rows(slopes, factor)
    transform_rows(slopes, cov.base)
    transform_columns(slopes, cov.base)

    def lower_panel(part: slice) -> Floats:
        return cov.base[part.start :, part].copy()

    # Rounding leaves the two halves slightly different.
    dense.symmetric_from_panels(cov.base, lower_panel)
    return PrecisionEstimate(support, params, cov)


def transform_rows(jacobian: sparse.csr_array, matrix: Floats) -> Floats:
    """Overwrite `matrix` with jacobian @ matrix."""
    for part in dense.panels(matrix.shape[1]):
        matrix[:, part] = jacobian @ matrix[:, part]
    return matrix


def transform_columns(jacobian: sparse.csr_array, matrix: Floats) -> None:
    """Overwrite `matrix` with matrix @ jacobian.T."""
    transform_rows(jacobian, matrix.T)


def build_sparse_jacobian(support: Support, slopes: Floats) -> sparse.csr_array:
    """The |E| x |E| matrix whose row k has slopes[:, k] in the columns support.triples[:, k].

    Slopes that fall in the same column are summed.
    """
    size = len(support)
    rows = np.tile(np.arange(size), len(slopes))
    cols = support.triples.ravel()
    return sparse.csr_array((slopes.ravel(), (rows, cols)), shape=(size, size))
