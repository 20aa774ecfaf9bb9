"""The one way to standardise: each column becomes its residual, divided by its deviation."""

from collections.abc import Callable

import numpy as np

from selgraph._common.errors import InputError, quote_list
from selgraph._common.types import Floats
from selgraph._gaussian.definiteness import NO_VARIANCE_LEFT

MIN_ROWS = 3
FEW_ROWS = 20  # in fewer, ratings are often constant, or agree in their order, by chance
_ROUNDING = 1e-15


def standardize(
    values: Floats, nodes: list[str], remove_covariates: Callable[[Floats], int]
) -> tuple[Floats, int]:
    """Turn the columns of `values` into residuals of unit variance, in place.

    `remove_covariates` is given the centred columns. It must replace them by their residuals, and
    return the rank of the covariates.

    Returns
    -------
    deviations
        What each column's residuals were divided by.
    nobs
        The number of rows less that rank, which is the divisor of the variances.
    """
    highest = values.max(axis=0)
    lowest = values.min(axis=0)
    size = np.maximum(highest, -lowest)
    constant = [nodes[j] for j in np.flatnonzero(highest - lowest <= _ROUNDING * size)]
    if constant and len(values) < FEW_ROWS:
        raise InputError(
            f"Use more observations, or drop {quote_list(constant)}. Constant columns have no "
            f"correlations, and with only {len(values)} rows a column can be constant by chance."
        )
    if constant:
        raise InputError(f"Drop {quote_list(constant)}. Constant columns have no correlations.")

    # Dividing by a power of two is exact, and afterwards no square can overflow.
    magnitude = np.exp2(np.floor(np.log2(size)))
    values /= magnitude
    centre(values)
    total_squares = _sum_squares(values)

    rank = remove_covariates(values)
    nobs = len(values) - rank
    if nobs < MIN_ROWS:
        raise InputError(
            "Check whether a covariate is an identifier, or a number that is stored as text. "
            f"There are too few observations: the covariates use up {rank} of the {len(values)}."
        )
    residual_squares = _sum_squares(values) if rank else total_squares
    is_explained = residual_squares <= NO_VARIANCE_LEFT * total_squares
    if is_explained.any():
        explained = quote_list(nodes[j] for j in np.flatnonzero(is_explained))
        raise InputError(
            f"Drop the node, or the covariate behind it. The covariates explain {explained} "
            "perfectly."
        )

    deviations = np.sqrt(residual_squares / nobs)
    values /= deviations
    return magnitude * deviations, nobs


def centre(values: Floats) -> None:
    """Subtract each column's mean, in place."""
    for _ in range(2):  # a large mean leaves rounding error behind
        values -= values.mean(axis=0)


def _sum_squares(values: Floats) -> Floats:
    return np.einsum("ij,ij->j", values, values)
