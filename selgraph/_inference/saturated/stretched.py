"""The covariance of all precision entries under the max rule, which is never written out.

    T (S_w + F F') T'

S_w is a working covariance, and F F' is a sandwich. T stretches the error of each partial
correlation, and leaves those of the diagonal entries as they are. So a row of T has three entries:
at θ_ij, at θ_ii and at θ_jj. See `max_rule`.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from selgraph._common.memory import require_memory
from selgraph._common.types import Floats, Ints
from selgraph._gaussian import dense
from selgraph._gaussian.covariance import find_distinct_entries
from selgraph._gaussian.product_covariance import ProductCovariance
from selgraph._gaussian.support import Support
from selgraph._inference.pcor.delta_method import build_sparse_jacobian
from selgraph._inference.saturated.covariance import ImplicitCovariance

_COPIES_OF_BLOCK = 3


@dataclass(frozen=True, kw_only=True)
class StretchedCovariance(ImplicitCovariance):
    """An `EstimateCovariance` on the full `support`.

    Attributes
    ----------
    working, factor
        S_w, and F with a row for each entry.
    slopes
        3 x entries: the rows of T, at `support.triples`.
    """

    support: Support
    working: ProductCovariance
    factor: Floats
    slopes: Floats

    def at(self, rows: Ints, cols: Ints) -> Floats:
        first, second, to_requested = find_distinct_entries(rows, cols, len(self))
        triples = self.support.triples
        entries = dense.row_products(self._stretched_factor, self._stretched_factor, first, second)
        first_terms = zip(self.slopes[:, first], triples[:, first], strict=True)
        second_terms = list(zip(self.slopes[:, second], triples[:, second], strict=True))
        for first_slopes, first_places in first_terms:
            for second_slopes, second_places in second_terms:
                products = first_slopes * second_slopes
                used = np.flatnonzero(products)
                left = self.support[first_places[used]]
                right = self.support[second_places[used]]
                entries[used] += products[used] * self.working.at(left, right)
        return entries[to_requested]

    def among(self, places: Ints) -> Floats:
        used = np.unique(self.support.triples[:, places])
        work = f"The covariance of {len(places)} parameters"
        require_memory(_COPIES_OF_BLOCK * len(used) ** 2, work, "Ask about fewer edges at once.")
        stretch = self._stretch[places][:, used]
        cov = stretch @ (stretch @ self.working.among(self.support[used])).T
        factor = self._stretched_factor[places]
        cov += factor @ factor.T
        return cov

    def of(self, gradients: Floats) -> Floats:
        used = np.flatnonzero(gradients.any(axis=0))
        is_block_cheaper = len(used) ** 2 < self.support.n_nodes**3
        if is_block_cheaper:
            return gradients[:, used] @ self.among(used) @ gradients[:, used].T
        products = [gradients @ self.times(gradient) for gradient in gradients]
        return np.reshape(products, (len(gradients), len(gradients)))

    def times(self, vector: Floats) -> Floats:
        stretched = self._stretch.T @ vector
        product = self.working.times(self.support, stretched)
        product += self.factor @ (stretched @ self.factor)
        return self._stretch @ product

    @cached_property
    def _stretch(self) -> sparse.csr_array:
        return build_sparse_jacobian(self.support, self.slopes)

    @cached_property
    def _stretched_factor(self) -> Floats:
        return np.ascontiguousarray(self._stretch @ self.factor)


def find_stretching_slopes(support: Support, params: Floats, stretch: Floats) -> Floats:
    """Return the `slopes` that multiply the error of each pair's partial correlation by `stretch`.

    With ρ fixed, θ_ij moves by half of the relative change in θ_ii, and half of that in θ_jj. Only
    the rest of its error is stretched.
    """
    entry, first_diagonal, second_diagonal = params[support.triples]
    factors = np.ones(len(support))
    factors[support.edges] = stretch
    unstretched = (1 - factors) * entry / 2
    return np.array([factors, unstretched / first_diagonal, unstretched / second_diagonal])
