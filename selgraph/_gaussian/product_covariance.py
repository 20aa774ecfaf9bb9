"""The covariance that sums of products of Gaussian variables have, which is never written out.

    Cov(S_ij, S_kl) = Σ_t (A_t[i, k] A_t[j, l] + A_t[i, l] A_t[j, k])

For independent rows there is one term A, a multiple of their covariance. A time series adds terms
for each lag (Bartlett, 1946). Each A is symmetric or antisymmetric, so the whole is symmetric.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from selgraph._common.runtime import compiled
from selgraph._common.types import Floats, Ints
from selgraph._gaussian.support import Support


@dataclass(frozen=True)
class ProductCovariance:
    """`terms` is nodes by nodes by terms, so that one entry of all terms lies together."""

    terms: Floats

    @classmethod
    def of(cls, matrices: Iterable[Floats]) -> Self:
        return cls(np.ascontiguousarray(np.stack(list(matrices), axis=-1)))

    @classmethod
    def add(cls, parts: Iterable["ProductCovariance"]) -> Self:
        return cls(np.concatenate([part.terms for part in parts], axis=-1))

    def scale(self, factor: float) -> Self:
        """Return the covariance times a factor that is not negative."""
        return type(self)(np.sqrt(factor) * self.terms)

    def transform(self, matrix: Floats) -> Self:
        """Return the covariance of the entries of matrix @ S @ matrix.T."""
        return self.of(matrix @ term @ matrix.T for term in self._matrices)

    def at(self, left: Support, right: Support) -> Floats:
        """Return the covariance of each entry of `left` with the same place's of `right`."""
        return _pair_up(self.terms, left.rows, left.cols, right.rows, right.cols)

    def among(self, entries: Support) -> Floats:
        """Return the covariance matrix of these entries."""
        return _fill_matrix(self.terms, entries.rows, entries.cols)

    def times(self, entries: Support, vector: Floats) -> Floats:
        """Return among(entries) @ vector, from products of nodes by nodes matrices."""
        matrix = entries.matrix(vector / entries.halving)
        product = np.zeros(len(entries))
        for term in self._matrices:
            product += entries.take(term @ matrix @ term.T)
        return product

    @cached_property
    def _matrices(self) -> Floats:
        return np.ascontiguousarray(np.moveaxis(self.terms, -1, 0))


@compiled
def _sum_terms(terms: Floats, i: int, j: int, k: int, m: int) -> float:
    """Cov(S_ij, S_km)."""
    total = 0.0
    for t in range(terms.shape[2]):
        total += terms[i, k, t] * terms[j, m, t] + terms[i, m, t] * terms[j, k, t]
    return total


@compiled
def _pair_up(terms: Floats, rows: Ints, cols: Ints, other_rows: Ints, other_cols: Ints) -> Floats:
    covs = np.empty(len(rows))
    for a in range(len(rows)):
        covs[a] = _sum_terms(terms, rows[a], cols[a], other_rows[a], other_cols[a])
    return covs


@compiled
def _fill_matrix(terms: Floats, rows: Ints, cols: Ints) -> Floats:
    matrix = np.empty((len(rows), len(rows)))
    for a in range(len(rows)):
        for b in range(a + 1):
            matrix[a, b] = _sum_terms(terms, rows[a], cols[a], rows[b], cols[b])
            matrix[b, a] = matrix[a, b]
    return matrix
