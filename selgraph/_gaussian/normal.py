"""The moments of a standard normal variable that is known to exceed -z.

    mean = φ(z) / Φ(z)        variance = 1 - mean (z + mean)

See docs/method.md, 'One edge'.
"""

import numpy as np
from scipy import special

from selgraph._common.types import Floats


def truncated_moments(z: Floats) -> tuple[Floats, Floats]:
    """The mean, and the variance that the truncation takes away, for each element of `z`."""
    # The scaled error function keeps the ratio finite where φ(z) and Φ(z) both underflow.
    mean = np.sqrt(2 / np.pi) / special.erfcx(-z / np.sqrt(2))
    lost_variance = mean * (z + mean)
    return mean, lost_variance
