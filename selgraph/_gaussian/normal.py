"""A standard normal that is cut off below -z."""

import numpy as np
from scipy import special

from selgraph._common.types import Floats


def truncation(z: Floats) -> tuple[Floats, Floats]:
    """Its mean φ(z)/Φ(z), and the share of its variance that the cut takes away."""
    mean = np.sqrt(2 / np.pi) / special.erfcx(-z / np.sqrt(2))
    return mean, mean * (z + mean)
