"""A covariance matrix whose products are multiplied out only where they are asked for.

    covariance = base + A B' + B A' - C C'

The adjustment for selection adds the products: they are L spread L' in docs/method.md,
'The default estimator'. With thousands of parameters, the whole matrix costs a third as much as
the fit, and most questions need only a few entries of it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from selgraph._common.memory import require_memory
from selgraph._common.types import Floats, Ints
from selgraph._gaussian import dense

CHEAP_SIDE = 2000  # up to this many parameters, multiplying out is cheap
_MATRICES_TO_MULTIPLY_OUT = 1.1  # the result, and work space for a panel
_SMALL_SHARE = 1 / 4  # with fewer of the parameters in use, it pays to cut out their block


class EstimateCovariance(Protocol):
    """What tests and tables ask of the covariance of some parameters, however it is held."""

    def __len__(self) -> int: ...

    def matrix(self) -> Floats:
        """The whole matrix. It must not be written to."""

    @property
    def variances(self) -> Floats:
        """The diagonal."""

    def at(self, rows: Ints, cols: Ints) -> Floats:
        """matrix()[rows, cols], for arrays of positions that broadcast against each other."""

    def among(self, places: Ints) -> Floats:
        """The covariance matrix of the parameters at these positions, which must ascend."""

    def of(self, gradients: Floats) -> Floats:
        """The k x k covariance matrix of the linear functions in the k rows of `gradients`."""

    def times(self, vector: Floats) -> Floats:
        """matrix() @ vector."""


def find_distinct_entries(rows: Ints, cols: Ints, size: int) -> tuple[Ints, Ints, Ints]:
    """Return each entry of a symmetric matrix once, however often it or its mirror image is wanted.

    The result is their rows, their columns, and the place among them of each wanted entry.
    """
    flat_positions = np.minimum(rows, cols) * size + np.maximum(rows, cols)
    distinct, to_requested = np.unique(flat_positions, return_inverse=True)
    distinct_rows, distinct_cols = np.divmod(distinct, size)
    return distinct_rows, distinct_cols, to_requested.reshape(flat_positions.shape)


@dataclass(frozen=True)
class Products:
    """A B' + B A' - C C', for `first` A, `second` B and `removed` C.

    Each factor has one row for each parameter.
    """

    first: Floats
    second: Floats
    removed: Floats

    @property
    def factors(self) -> tuple[Floats, Floats, Floats]:
        return self.first, self.second, self.removed


@dataclass(frozen=True)
class Covariance:
    """The `EstimateCovariance` that is the symmetric matrix `base`, plus any `products`."""

    base: Floats
    products: Products | None = None

    def __len__(self) -> int:
        return len(self.base)

    def multiply_out_if_cheap(self) -> "Covariance":
        """The same covariance. A small one has no products left, so that it answers faster."""
        if len(self) <= CHEAP_SIDE:
            return Covariance(self.matrix())
        return self

    def matrix(self) -> Floats:
        if self.products is None:
            return self.base
        work = f"The covariance of {len(self)} parameters"
        require_memory(_MATRICES_TO_MULTIPLY_OUT * self.base.size, work, "Free some memory.")
        terms = self._terms

        def lower_panel(part: slice) -> Floats:
            onward = slice(part.start, None)
            panel = self.base[onward, part].copy()
            for add_or_subtract, left, right in terms:
                add_or_subtract(panel, left[onward] @ right[part].T, out=panel)
            return panel

        return dense.symmetric_from_panels(np.empty_like(self.base), lower_panel)

    @cached_property
    def variances(self) -> Floats:
        positions = np.arange(len(self))
        return self.at(positions, positions)

    def at(self, rows: Ints, cols: Ints) -> Floats:
        entries = self.base[rows, cols]
        if self.products is None:
            return entries
        distinct_rows, distinct_cols, to_requested = find_distinct_entries(rows, cols, len(self))
        for add_or_subtract, left, right in self._terms:
            term = dense.row_products(left, right, distinct_rows, distinct_cols)
            add_or_subtract(entries, term[to_requested], out=entries)
        return entries

    def among(self, places: Ints) -> Floats:
        if len(places) == len(self):
            return self.matrix()
        products = self._map_factors(lambda factor: factor[places])
        return Covariance(self.base[places[:, None], places], products).matrix()

    def of(self, gradients: Floats) -> Floats:
        used = np.flatnonzero(gradients.any(axis=0))
        if len(used) < _SMALL_SHARE * len(self):
            return gradients[:, used] @ self.among(used) @ gradients[:, used].T
        products = self._map_factors(lambda factor: gradients @ factor)
        return Covariance(gradients @ self.base @ gradients.T, products).matrix()

    def times(self, vector: Floats) -> Floats:
        product = self.base @ vector
        for add_or_subtract, left, right in self._terms:
            add_or_subtract(product, left @ (vector @ right), out=product)
        return product

    def _map_factors(self, transform: Callable[[Floats], Floats]) -> Products | None:
        """The products, if there are any, with `transform` applied to each factor."""
        if self.products is None:
            return None
        first, second, removed = self.products.factors
        return Products(transform(first), transform(second), transform(removed))

    @property
    def _terms(self) -> list[tuple[np.ufunc, Floats, Floats]]:
        """Each term left @ right.T of the products, as (its sign's operation, left, right)."""
        if self.products is None:
            return []
        first, second, removed = self.products.factors
        return [
            (np.add, first, second),
            (np.add, second, first),
            (np.subtract, removed, removed),
        ]
