"""The information matrix H, the score covariance J, and products with them.

H(A)[(ij), (kl)] = c_ij c_kl (A_ik A_jl + A_il A_jk), where c is `Support.halving`.
"""

import numpy as np

from selgraph._common.runtime import compiled, progress
from selgraph._common.types import Floats, Ints
from selgraph._gaussian.dense import panels, row_products, symmetric_from_panels
from selgraph._gaussian.support import Support

_SCORES_PER_BLOCK = 250_000
_LEAST_FOR_NODES, _ROWS_BY_NODES = 1000, 64


def information(cov: Floats, left: Support, right: Support | None = None) -> Floats:
    """The block of H(cov) with rows `left` and columns `right` (by default `left` again)."""
    right = left if right is None else right
    block = np.empty((len(left), len(right)))
    _fill(np.ascontiguousarray(cov), left.rows, left.cols, right.rows, right.cols, block)
    return block


@compiled
def _fill(cov: Floats, rows: Ints, cols: Ints, ks: Ints, ls: Ints, block: Floats) -> None:
    for a in range(len(rows)):
        first, second = cov[rows[a]], cov[cols[a]]
        scale = 0.5 if rows[a] == cols[a] else 1.0
        for b in range(len(ks)):
            k, m = np.uintp(ks[b]), np.uintp(ls[b])  # unsigned: no check for negative indices
            value = scale * (first[k] * second[m] + first[m] * second[k])
            block[a, b] = 0.5 * value if k == m else value


def information_times(cov: Floats, left: Support, right: Support, vector: Floats) -> Floats:
    """H(cov)[left, right] @ vector, in p x p work. It is the gradient at cov M cov."""
    if not left.is_sparse:
        return left.gradient(cov @ right.matrix(vector) @ cov)
    moved = (right.sparse(vector) if right.is_sparse else right.matrix(vector)) @ cov
    return left.halving * row_products(cov, np.ascontiguousarray(moved.T), left.rows, left.cols)


def times_information(matrix: Floats, cov: Floats, support: Support) -> Floats:
    """matrix @ H(cov), where `cov` need not be symmetric."""
    if node_matrices(len(support), support.n_nodes):
        return _by_nodes(matrix, cov, support)
    product, transposed = np.empty_like(matrix), np.ascontiguousarray(cov.T)
    for part in panels(len(support), "covariance"):
        product[:, part] = matrix @ information(transposed, support[part], support).T
    return product


def times_half_information(matrix: Floats, cov: Floats, support: Support) -> Floats:
    """matrix @ T, for some T with T + T' = H(cov). A triangular T halves the work."""
    if node_matrices(len(support), support.n_nodes):
        return _by_nodes(matrix, cov / np.sqrt(2), support)
    product = np.empty_like(matrix)
    for part in panels(len(support), "covariance"):
        panel = information(cov, support[part], support[part.start :])
        panel[:, : len(panel)] /= 2
        product[:, part] = matrix[:, part.start :] @ panel.T
    return product


def node_matrices(size: int, n_nodes: int) -> int:
    """The p x p matrices of work space that those products take, or 0 if they are plain ones.

    By nodes, a row costs 6 p |E| operations instead of 2 |E|², but in slower, small products.
    """
    return _ROWS_BY_NODES if size > max(_LEAST_FOR_NODES, 12 * n_nodes) else 0


def _by_nodes(matrix: Floats, cov: Floats, support: Support) -> Floats:
    """Each row of the product is the gradient at cov' M cov, and M has few entries at each node."""
    n_nodes, transposed = support.n_nodes, np.ascontiguousarray(cov.T)
    neighbours = [np.flatnonzero(places >= 0) for places in support.position]
    starts = [*support.diagonal, len(support)]
    product, moved = np.empty_like(matrix), np.empty((n_nodes, n_nodes, _ROWS_BY_NODES))
    for first in progress(range(0, len(matrix), _ROWS_BY_NODES), "covariance"):
        rows = slice(first, first + _ROWS_BY_NODES)
        entries = matrix[rows].T.copy()
        moved = moved[:, :, : entries.shape[1]]
        for node, others in enumerate(neighbours):
            np.matmul(cov[others].T, entries[support.position[node, others]], out=moved[node])
        for node in range(n_nodes):
            own = slice(starts[node], starts[node + 1])
            np.matmul(transposed[support.cols[own]], moved[:, node], out=entries[own])
        product[rows] = entries.T * support.halving
    return product


def information_square(cov: Floats, support: Support) -> Floats:
    """H(cov)[E, :] @ H(cov)[:, E], without forming the d x |E| factors.

    H(A @ B) is H(A) @ H(B) if diagonal entries count twice. The excess is the same product over
    the diagonal entries alone, so it has rank p.
    """
    squared, on_diagonal = cov @ cov.T, information(cov, support, support[support.diagonal])

    def lower_panel(part: slice) -> Floats:
        rest = slice(part.start, None)
        excess = on_diagonal[part] @ on_diagonal[rest].T
        return (information(squared, support[part], support[rest]) - excess).T

    return symmetric_from_panels(np.empty((len(support),) * 2), lower_panel)


def score_covariance(rows: Floats, cov: Floats, left: Support, right: Support) -> Floats:
    """The block of the empirical J, accumulated over blocks of observations."""

    def scores(block: Floats, support: Support) -> Floats:
        products = block[:, support.rows] * block[:, support.cols]
        return support.halving * (products - support.take(cov))

    total = np.zeros((len(left), len(right)))
    step = max(_SCORES_PER_BLOCK // max(total.shape), 256)
    for start in range(0, len(rows), step):
        block = rows[start : start + step]
        total += scores(block, left).T @ scores(block, right)
    total /= len(rows)
    return total
