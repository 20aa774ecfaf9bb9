"""The information matrix H, the score covariance J, and products with them.

H(A)[(ij), (kl)] = c_ij c_kl (A_ik A_jl + A_il A_jk), where c is `Support.halving`.
"""

import numpy as np

from selgraph._gaussian.dense import panels
from selgraph._gaussian.support import Support
from selgraph._runtime import compiled
from selgraph._types import Floats, Ints

_SCORES_PER_BLOCK = 250_000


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
    """H(cov)[left, right] @ vector, in p x p work."""
    return left.gradient(cov @ right.matrix(vector) @ cov)


def information_product(left: Floats, right: Floats, support: Support) -> Floats:
    """H(left)[E, :] @ H(right)[:, E], without forming the d x |E| factors.

    H(left @ right) is that product if diagonal entries count twice; the excess has rank p.
    """
    product = information(left @ right, support)
    left_excess, right_excess = (
        support.halving * cov[:, support.rows] * cov[:, support.cols] for cov in (left, right)
    )
    for part in panels(len(support)):
        product[part] -= left_excess[:, part].T @ right_excess
    return product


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
