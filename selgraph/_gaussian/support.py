"""Indexing between symmetric p x p matrices and the vectors of their free entries.

A graph's parameters are the diagonal of the precision matrix and one entry for each edge. That
set is E in docs/method.md, 'The default estimator'. A "position" is an index into a vector on E.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from selgraph._common.types import Bools, Floats, Ints

# Sparse products pay with more than this many nodes, and more than this many cells of the p x p
# matrix for each entry of the support.
_SPARSE_NODES = 200
_SPARSE_CELLS_PER_ENTRY = 40


@dataclass(frozen=True, eq=False)
class Support:
    """A set of entries of a symmetric matrix. Entry k is at (`rows[k]`, `cols[k]`).

    The entries run along the rows of the upper triangle (vech order), so rows <= cols.
    """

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
        """All p(p + 1)/2 entries."""
        return cls.of(np.ones((n_nodes, n_nodes), dtype=bool))

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, part: slice | Ints) -> "Support":
        """The entries at these positions."""
        return Support(self.rows[part], self.cols[part], self.n_nodes)

    @property
    def is_sparse(self) -> bool:
        """Whether products with a matrix on this support are faster without its zeros."""
        has_many_nodes = self.n_nodes > _SPARSE_NODES
        has_few_entries = len(self) < self.n_nodes**2 / _SPARSE_CELLS_PER_ENTRY
        return has_many_nodes and has_few_entries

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
        """3 x |E|: for each entry (i, j), the positions of (i, j), (i, i) and (j, j).

        These are the three entries that a partial correlation depends on.
        """
        own = np.arange(len(self))
        return np.array([own, self.diagonal[self.rows], self.diagonal[self.cols]])

    @cached_property
    def position(self) -> Ints:
        """The p x p table of positions, with -1 for entries outside the support."""
        counted_from_one = self.matrix(np.arange(1, len(self) + 1, dtype=float))
        return counted_from_one.astype(np.intp) - 1

    def find_neighbours(self, node: int, among: Bools | None = None) -> tuple[Ints, Ints]:
        """The node's neighbours, within the mask `among`, and the positions of their edges."""
        places = self.position[node]
        is_neighbour = places >= 0
        is_neighbour[node] = False
        if among is not None:
            is_neighbour &= among
        return np.flatnonzero(is_neighbour), places[is_neighbour]

    def list_pairs(self) -> list[tuple[int, int]]:
        """The two nodes of each entry."""
        return list(zip(self.rows.tolist(), self.cols.tolist(), strict=True))

    def take(self, matrix: np.ndarray) -> np.ndarray:
        """The vector of a p x p matrix's values on the support."""
        return matrix[self.rows, self.cols]

    def gradient(self, matrix: Floats) -> Floats:
        """The gradient of tr(matrix Θ)/2 in the free entries of Θ."""
        return self.halving * self.take(matrix)

    def matrix(self, values: Floats) -> Floats:
        """The symmetric matrix with these values on the support and zeros elsewhere."""
        matrix = np.zeros((self.n_nodes, self.n_nodes))
        matrix[self.rows, self.cols] = values
        matrix[self.cols, self.rows] = values
        return matrix

    def sparse(self, values: Floats) -> sparse.csr_array:
        """The same as `matrix`, but without storing its zeros."""
        shape = (self.n_nodes, self.n_nodes)
        # Adding the transpose doubles the diagonal, so that is halved first.
        upper = sparse.csr_array((self.halving * values, (self.rows, self.cols)), shape)
        return upper + upper.T
