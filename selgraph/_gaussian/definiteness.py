"""Whether a covariance or precision matrix is singular, or indefinite.

Both are judged on a unit diagonal, so that the units of the variables do not matter. Inner loops
that only need to know whether a factorisation succeeds use `dense.is_positive_definite`.
"""

import numpy as np
from scipy import linalg

from selgraph._common.errors import quote_list
from selgraph._common.types import Floats
from selgraph._gaussian.scaling import to_correlation

NO_VARIANCE_LEFT = 1e-10  # a share of a variable's own variance that counts as none
_ROUNDING_ERROR = 1e-8  # an eigenvalue this far below 0 can still be 0


def smallest_eigenvalue(cov: Floats) -> float:
    """Of the matrix with a unit diagonal."""
    return _smallest_eigenpair(cov)[0]


def is_singular(cov: Floats) -> bool:
    """Whether some combination of the variables has no variance, or a negative one."""
    return bool((np.diag(cov) <= 0).any()) or smallest_eigenvalue(cov) < NO_VARIANCE_LEFT


def is_indefinite(cov: Floats) -> bool:
    """Whether some combination of the variables has a negative variance, beyond rounding."""
    has_variance = np.diag(cov) > 0
    varying = cov[np.ix_(has_variance, has_variance)]
    return bool(has_variance.any()) and smallest_eigenvalue(varying) < -_ROUNDING_ERROR


def describe_indefiniteness(cov: Floats, nodes: list[str]) -> str:
    """The negative eigenvalue in words, with the three nodes that weigh most in it."""
    eigenvalue, direction = _smallest_eigenpair(cov)
    culprits = [nodes[place] for place in np.argsort(-np.abs(direction))[:3]]
    return f"eigenvalue {eigenvalue:.2g}, mostly through {quote_list(culprits)}"


def take_square_root(cov: Floats) -> Floats:
    """The symmetric root of the matrix, once its negative eigenvalues are set to 0."""
    eigenvalues, axes = np.linalg.eigh(cov)
    return (axes * np.sqrt(eigenvalues.clip(0))) @ axes.T


def _smallest_eigenpair(cov: Floats) -> tuple[float, Floats]:
    values, vectors = linalg.eigh(to_correlation(cov), subset_by_index=(0, 0))
    return float(values[0]), vectors[:, 0]
