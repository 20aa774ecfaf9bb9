"""The Gaussian information matrix H, products with it, and the covariance of the scores.

For a p x p covariance A, H(A) has a row and a column for each free entry of the precision matrix:

    H(A)[(ij), (kl)] = c_ij c_kl (A_ik A_jl + A_il A_jk),    c = `Support.halving`.

If M is the symmetric matrix with the free entries m, then H(A) m is `Support.gradient` of A M A'.
So a product with H needs p x p matrices only. See docs/method.md, 'The default estimator'.
"""

import numpy as np

from selgraph._common.runtime import compiled, progress
from selgraph._common.types import Floats, Ints
from selgraph._gaussian.dense import panels, row_products, symmetric_from_panels
from selgraph._gaussian.support import Support

_SCORES_PER_BLOCK = 250_000
_MIN_OBSERVATIONS_PER_BLOCK = 256

# Products go node by node if the support exceeds both of these sizes.
_BY_NODES_ENTRIES = 1000
_BY_NODES_ENTRIES_PER_NODE = 12
_BY_NODES_BATCH = 64  # the rows that are multiplied at a time, each in a p x p matrix


def information(cov: Floats, left: Support, right: Support | None = None) -> Floats:
    """The block of H(cov) with rows `left` and columns `right` (by default `left` again)."""
    if right is None:
        right = left
    block = np.empty((len(left), len(right)))
    contiguous_cov = np.ascontiguousarray(cov)
    _fill_information(contiguous_cov, left.rows, left.cols, right.rows, right.cols, block)
    return block


@compiled
def _fill_information(
    cov: Floats, left_rows: Ints, left_cols: Ints, right_rows: Ints, right_cols: Ints, block: Floats
) -> None:
    """Set block[a, b] to H(cov) at the left entry a = (i, j) and the right entry b = (k, m)."""
    for a in range(len(left_rows)):
        row_i = cov[left_rows[a]]
        row_j = cov[left_cols[a]]
        left_halving = 0.5 if left_rows[a] == left_cols[a] else 1.0
        for b in range(len(right_rows)):
            # Unsigned indices spare the compiled code its check for negative ones.
            k = np.uintp(right_rows[b])
            m = np.uintp(right_cols[b])
            value = left_halving * (row_i[k] * row_j[m] + row_i[m] * row_j[k])
            block[a, b] = 0.5 * value if k == m else value


def information_times(cov: Floats, left: Support, right: Support, vector: Floats) -> Floats:
    """H(cov)[left, right] @ vector, through cov M cov, where M has `vector` on `right`."""
    if not left.is_sparse:
        return left.gradient(cov @ right.matrix(vector) @ cov)
    to_matrix = right.sparse if right.is_sparse else right.matrix
    matrix_times_cov = to_matrix(vector) @ cov
    # Only the entries `left` of the second product are needed.
    entries = row_products(cov, np.ascontiguousarray(matrix_times_cov.T), left.rows, left.cols)
    return left.halving * entries


def times_information(matrix: Floats, cov: Floats, support: Support) -> Floats:
    """matrix @ H(cov)[E, E], for a `matrix` with |E| columns. `cov` need not be symmetric."""
    if _is_faster_by_nodes(support):
        return _by_nodes(matrix, cov, support)
    product = np.empty_like(matrix)
    transposed_cov = np.ascontiguousarray(cov.T)
    for part in panels(len(support), "covariance"):
        # The columns of H(A) are the rows of H(A').
        product[:, part] = matrix @ information(transposed_cov, support[part], support).T
    return product


def times_half_information(matrix: Floats, cov: Floats, support: Support) -> Floats:
    """matrix @ T, for some T with T + T' = H(cov)[E, E]. A triangular T halves the work."""
    if _is_faster_by_nodes(support):
        # H is quadratic in its argument, so here T = H(cov) / 2.
        return _by_nodes(matrix, cov / np.sqrt(2), support)
    product = np.empty_like(matrix)
    for part in panels(len(support), "covariance"):
        onward = slice(part.start, None)
        panel = information(cov, support[part], support[onward])
        panel[:, : len(panel)] /= 2  # T and T' share the diagonal block
        product[:, part] = matrix[:, onward] @ panel.T
    return product


def node_matrices(size: int, n_nodes: int) -> int:
    """How many p x p matrices of work space the two products above take, for |E| = `size`.

    It is 0 unless they go node by node. That way, a row costs 6 p |E| operations instead of
    2 |E|², but in small products, which are slower.
    """
    if size > max(_BY_NODES_ENTRIES, _BY_NODES_ENTRIES_PER_NODE * n_nodes):
        return _BY_NODES_BATCH
    return 0


def _is_faster_by_nodes(support: Support) -> bool:
    return node_matrices(len(support), support.n_nodes) > 0


def _by_nodes(matrix: Floats, cov: Floats, support: Support) -> Floats:
    """matrix @ H(cov)[E, E], without forming H.

    A row of `matrix` holds the entries of a symmetric M, and that row of the product is the
    gradient of cov' M cov. Both multiplications go node by node, as M has few entries at each.
    """
    n_nodes = support.n_nodes
    transposed_cov = np.ascontiguousarray(cov.T)
    neighbourhoods = [np.flatnonzero(positions >= 0) for positions in support.position]
    # In vech order, a node's entries run from its diagonal entry up to the next node's.
    node_starts = [*support.diagonal, len(support)]
    product = np.empty_like(matrix)
    matrix_times_cov = np.empty((n_nodes, n_nodes, _BY_NODES_BATCH))
    for batch_start in progress(range(0, len(matrix), _BY_NODES_BATCH), "covariance"):
        batch = slice(batch_start, batch_start + _BY_NODES_BATCH)
        entries = matrix[batch].T.copy()  # |E| x batch
        matrix_times_cov = matrix_times_cov[:, :, : entries.shape[1]]  # the last batch is shorter

        # M cov, one row at a time.
        for node, neighbourhood in enumerate(neighbourhoods):
            at_node = support.position[node, neighbourhood]
            np.matmul(cov[neighbourhood].T, entries[at_node], out=matrix_times_cov[node])

        # cov' (M cov), on the support only. It takes the place of M in `entries`.
        for node in range(n_nodes):
            own = slice(node_starts[node], node_starts[node + 1])
            other_ends = support.cols[own]
            np.matmul(transposed_cov[other_ends], matrix_times_cov[:, node], out=entries[own])
        product[batch] = entries.T * support.halving
    return product


def information_square(cov: Floats, support: Support) -> Floats:
    """H(cov)[E, :] @ H(cov)[:, E], without forming the factors, which have a side of p(p + 1)/2.

    H(A @ B) is H(A) @ H(B) if the diagonal entries count twice in the sum. The excess is the same
    product over the diagonal entries alone, so it has rank p and is cheap to subtract.
    """
    squared_cov = cov @ cov.T
    diagonal_columns = information(cov, support, support[support.diagonal])  # |E| x p

    def lower_panel(part: slice) -> Floats:
        onward = slice(part.start, None)
        excess = diagonal_columns[part] @ diagonal_columns[onward].T
        upper_panel = information(squared_cov, support[part], support[onward]) - excess
        return upper_panel.T

    size = len(support)
    return symmetric_from_panels(np.empty((size, size)), lower_panel)


def score_covariance(rows: Floats, cov: Floats, left: Support, right: Support) -> Floats:
    """The block [left, right] of the mean outer product of the scores, for n x p centred `rows`.

    An observation x has the score c_ij (x_i x_j - cov_ij) at the entry (i, j). For Gaussian data,
    this matrix estimates H(cov). It is G in docs/paper.md, 'The barrier estimators'.
    """

    def scores(observations: Floats, support: Support) -> Floats:
        products = observations[:, support.rows] * observations[:, support.cols]
        return support.halving * (products - support.take(cov))

    total = np.zeros((len(left), len(right)))
    block_size = max(_SCORES_PER_BLOCK // max(total.shape), _MIN_OBSERVATIONS_PER_BLOCK)
    for start in range(0, len(rows), block_size):
        observations = rows[start : start + block_size]
        total += scores(observations, left).T @ scores(observations, right)
    total /= len(rows)
    return total
