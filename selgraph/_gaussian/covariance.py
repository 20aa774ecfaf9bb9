"""A covariance matrix whose products are multiplied out only where they are asked for.

With thousands of parameters, the whole matrix costs a third as much as the fit. Most questions
need a few entries of it.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from selgraph._common.memory import require_memory
from selgraph._common.types import Floats, Ints
from selgraph._gaussian import dense

CHEAP_SIDE = 2000


@dataclass(frozen=True)
class Products:
    """A B' + B A' - C C', for `first` A, `second` B and `removed` C."""

    first: Floats
    second: Floats
    removed: Floats

    @property
    def factors(self) -> tuple[Floats, Floats, Floats]:
        return self.first, self.second, self.removed


@dataclass(frozen=True)
class Covariance:
    """`base`, plus any `products`."""

    base: Floats
    products: Products | None = None

    def __len__(self) -> int:
        return len(self.base)

    def settled(self) -> "Covariance":
        """Multiplied out if that is cheap, which makes the many small questions cheaper."""
        return Covariance(self.matrix()) if len(self) <= CHEAP_SIDE else self

    def matrix(self) -> Floats:
        """The whole matrix, which is not to be written to."""
        if self.products is None:
            return self.base
        work = f"The covariance of {len(self)} parameters"
        require_memory(1.1 * self.base.size, work, "Free some memory.")
        terms = self._terms

        def lower_panel(part: slice) -> Floats:
            rest = slice(part.start, None)
            panel = self.base[rest, part].copy()
            for combine, left, right in terms:
                combine(panel, left[rest] @ right[part].T, out=panel)
            return panel

        return dense.symmetric_from_panels(np.empty_like(self.base), lower_panel)

    @cached_property
    def variances(self) -> Floats:
        return self.at(np.arange(len(self)), np.arange(len(self)))

    def at(self, rows: Ints, cols: Ints) -> Floats:
        """The entries at these places, which broadcast."""
        entries = self.base[rows, cols]
        if self.products is None:
            return entries
        keys = np.minimum(rows, cols) * len(self) + np.maximum(rows, cols)
        distinct, copies = np.unique(keys, return_inverse=True)
        pairs = np.divmod(distinct, len(self))
        for combine, left, right in self._terms:
            combine(entries, dense.row_products(left, right, *pairs)[copies], out=entries)
        return entries

    def among(self, places: Ints) -> Floats:
        """The covariance matrix of the parameters at these places, which ascend."""
        if len(places) == len(self):
            return self.matrix()
        products = self.products and Products(*(one[places] for one in self.products.factors))
        return Covariance(self.base[places[:, None], places], products).matrix()

    def of(self, gradients: Floats) -> Floats:
        """The covariance matrix of the linear functions in the rows of `gradients`."""
        used = np.flatnonzero(gradients.any(axis=0))
        if len(used) < len(self) / 4:
            return gradients[:, used] @ self.among(used) @ gradients[:, used].T
        products = self.products and Products(*(gradients @ one for one in self.products.factors))
        return Covariance(gradients @ self.base @ gradients.T, products).matrix()

    def times(self, vector: Floats) -> Floats:
        image = self.base @ vector
        for combine, left, right in self._terms:
            combine(image, left @ (vector @ right), out=image)
        return image

    @property
    def _terms(self) -> list[tuple[np.ufunc, Floats, Floats]]:
        if self.products is None:
            return []
        first, second, removed = self.products.factors
        return [(np.add, first, second), (np.add, second, first), (np.subtract, removed, removed)]
