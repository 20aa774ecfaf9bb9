"""A design's model of the sampling error, for where its independent units are too few to show it.

See docs/method.md, "Sampling designs".
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from selgraph._common.types import Floats
from selgraph._gaussian.definiteness import take_square_root
from selgraph._gaussian.product_covariance import ProductCovariance


@dataclass(frozen=True, kw_only=True)
class WorkingCovariance:
    """The covariance that the entries of a sample's matrix would have, were the data Gaussian.

    Attributes
    ----------
    is_estimate
        Whether it estimates the dependence between rows in its own right. The units' sandwich can
        then only raise a variance. Otherwise it gives just a shape, and the sandwich sets the size.
    """

    products: ProductCovariance
    is_estimate: bool

    @classmethod
    def of_independent_rows(cls, corr: Floats, deviations: Floats, nobs: int) -> Self:
        """Return the shape that `nobs` Gaussian rows give. `corr` may be indefinite."""
        root = take_square_root(corr) * deviations
        return cls(
            products=ProductCovariance.of([root.T @ root / np.sqrt(nobs)]), is_estimate=False
        )
