"""Whether rounding leaves any digits in the adjustment for selection.

The products in `coupling` hold the fourth power of the covariance. With a and b the smallest and
largest eigenvalue of the refit's correlation matrix, and ε the machine's precision, a variance has
a relative error of at most about

    ε b⁴ / (a² (a² + σ²)).

Measured errors are about a hundredth of this bound.
"""

import numpy as np

from selgraph._common.types import Floats
from selgraph._gaussian.refit import Refit
from selgraph._gaussian.scaling import deviation_products, standard_deviations

_LARGEST_ERROR_BOUND = 0.1


def require_enough_digits(refit: Refit, noise_root: float | Floats) -> None:
    """Raise LinAlgError if the bound is too large. `noise_root` is σ, or the factor of Ω."""
    smallest_noise = np.min(np.diag(np.atleast_2d(noise_root)))
    mean_variance = np.mean(standard_deviations(refit.cov) ** 2)
    sigma = smallest_noise / mean_variance
    scales = deviation_products(refit.cov)
    corr = refit.cov / scales

    # Norms bound the eigenvalues, and mostly spare the work of finding them.
    lower_bound = float(1 / np.linalg.norm(refit.precision * scales, 1))
    upper_bound = float(np.linalg.norm(corr, 1))
    if _has_enough_digits(lower_bound, upper_bound, sigma):
        return
    eigenvalues = np.linalg.eigvalsh(corr)
    if not _has_enough_digits(eigenvalues[0], eigenvalues[-1], sigma):
        raise np.linalg.LinAlgError("Rounding would swamp the variances.")


def _has_enough_digits(smallest: float, largest: float, sigma: float) -> bool:
    rounding_error = np.finfo(float).eps * largest**4
    allowed_error = _LARGEST_ERROR_BOUND * smallest**2 * (smallest**2 + sigma**2)
    return bool(rounding_error < allowed_error)
