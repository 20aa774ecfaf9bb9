"""From a covariance matrix to standard deviations and correlations.

The same step gives a precision matrix a unit diagonal, and so minus its partial correlations.
"""

import numpy as np

from selgraph._common.types import Floats


def standard_deviations(cov: Floats) -> Floats:
    return np.sqrt(np.diag(cov))


def deviation_products(cov: Floats) -> Floats:
    """The matrix of σᵢσⱼ, which turns correlations back into these covariances."""
    deviations = standard_deviations(cov)
    return np.outer(deviations, deviations)


def to_correlation(cov: Floats) -> Floats:
    """The matrix rescaled to a unit diagonal."""
    return cov / deviation_products(cov)
