"""Indexing between symmetric matrices and the vectors of their free entries."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from selgraph._common.types import Floats, Ints


@dataclass(frozen=True, eq=False)
class Support:
    """A set of entries (E in the paper) with rows <= cols, in vech order."""

    rows: Ints
    cols: Ints
    n_nodes: int

    @classmethod
    def of(cls, matrix: np.ndarray) -> "Support":
        """The nonzero entries of a symmetric matrix."""
        rows, cols = np.nonzero(np.triu(matrix))
        return cls(np.ascontiguousarray(rows), np.ascontiguousarray(cols), len(matrix))

    @classmethod
    def full(cls, n_nodes: int) -> "Support":
        return cls.of(np.ones((n_nodes, n_nodes), dtype=bool))

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, part: slice | Ints) -> "Support":
        return Support(self.rows[part], self.cols[part], self.n_nodes)

    @property
    def is_sparse(self) -> bool:
        """Whether products with a matrix on this support are faster without its zeros."""
        return self.n_nodes > 200 and len(self) < self.n_nodes**2 / 40

    @cached_property
    def halving(self) -> Floats:
        """1 off the diagonal and 1/2 on it, where an entry stands in the matrix only once."""
        return np.where(self.rows == self.cols, 0.5, 1.0)

    @cached_property
    def diagonal(self) -> Ints:
        """Positions of the diagonal entries, node by node."""
        return np.flatnonzero(self.rows == self.cols)

    @cached_property
    def edges(self) -> Ints:
        """Positions of the off-diagonal entries."""
        return np.flatnonzero(self.rows != self.cols)

    @cached_property
    def degrees(self) -> Ints:
        """The number of edges at each node."""
        ends = np.concatenate([self.rows[self.edges], self.cols[self.edges]])
        return np.bincount(ends, minlength=self.n_nodes)

    @cached_property
    def triples(self) -> Ints:
        """Three rows of positions: each entry's own, and those of its two diagonal entries."""
        return np.array([np.arange(len(self)), self.diagonal[self.rows], self.diagonal[self.cols]])

    @cached_property
    def position(self) -> Ints:
        """The p x p table of positions, with -1 for entries outside the support."""
        return self.matrix(np.arange(1, len(self) + 1, dtype=float)).astype(np.intp) - 1

    def take(self, matrix: np.ndarray) -> np.ndarray:
        return matrix[self.rows, self.cols]

    def gradient(self, matrix: Floats) -> Floats:
        """The gradient of tr(matrix Θ)/2 in the free entries of Θ."""
        return self.halving * self.take(matrix)

    def matrix(self, values: Floats) -> Floats:
        """The symmetric matrix with these values on the support and zeros elsewhere."""
        matrix = np.zeros((self.n_nodes, self.n_nodes))
        matrix[self.rows, self.cols] = matrix[self.cols, self.rows] = values
        return matrix

    def sparse(self, values: Floats) -> sparse.csr_array:
        """The same, without its zeros."""
        shape = self.n_nodes, self.n_nodes
        upper = sparse.csr_array((self.halving * values, (self.rows, self.cols)), shape)
        return upper + upper.T
