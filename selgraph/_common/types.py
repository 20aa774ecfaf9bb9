"""Type aliases shared across the package."""

from os import PathLike

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]
FilePath = str | PathLike[str]
