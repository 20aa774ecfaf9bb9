"""One pass of block coordinate descent for the graphical elastic net.

Each node j is regressed on the others under the current estimate W of Θ⁻¹ (Friedman, Hastie and
Tibshirani, 2008). With S the input, its slopes β minimise

    β'Wβ / 2 - Σ S_ji β_i + Σ l1_ji |β_i| + θ_jj Σ ridge_ji β_i² / 2,

which gives its column of Θ as -θ_jj β, and its column of W as Wβ.

Two changes let S be indefinite: θ_jj is capped, and W_jj is set to what that θ_jj implies. W then
stays positive definite whatever the input, and the cap binds at convergence only if it is too low
or no solution exists. See docs/method.md, 'Selection'.

The loops are compiled, and are written out so that they make no temporary arrays.
"""

import numpy as np

from selgraph._common.runtime import compiled
from selgraph._common.types import Floats

_MAX_ROUNDS = 20  # of choosing a node's active set and regressing on it
_MAX_PASSES = 200  # over the slopes of one regression


@compiled
def sweep(
    target: Floats,
    l1: Floats,
    ridge: Floats,
    cov: Floats,
    slopes: Floats,
    diagonal: Floats,
    cap: float,
    tolerance: float,
    is_near: bool,
) -> float:
    """Regress every node once, and return the largest change in `cov`.

    `target` is S, and `l1` and `ridge` are the p x p weights. Three arrays are updated in place:
    `cov` is W, row j of the p x p `slopes` is node j's β, and `diagonal` holds the θ_jj, none
    above `cap`. Each regression is solved to `tolerance`. `is_near` says that they are
    already close to the solution.
    """
    p = len(target)
    fitted = np.empty(p)  # Wβ
    # Work space for one regression. Only the first `n_active` elements of a vector are in use.
    active = np.empty(p, np.uintp)
    gram_buffer = np.empty(p * p)
    beta = np.empty(p)
    residual = np.empty(p)
    threshold = np.empty(p)
    inverse_diagonal = np.empty(p)

    largest_change = 0.0
    for j in range(p):
        for i in range(p):
            fitted[i] = cov[j, i]
        explained_variance = 0.0  # β'Wβ
        for round_number in range(_MAX_ROUNDS):
            # The active set starts as the nonzero slopes. Later rounds add each node whose zero
            # slope is not optimal. Near the solution those are few, and can enter at once.
            admits_nodes = is_near or round_number > 0
            n_active = 0
            needs_regression = round_number == 0
            for i in range(p):
                if i != j:
                    descent = target[j, i] - fitted[i]
                    if slopes[j, i] != 0.0:
                        descent -= diagonal[j] * ridge[j, i] * slopes[j, i]
                    if abs(descent) > l1[j, i] + 2 * tolerance:
                        needs_regression = True
                    if slopes[j, i] != 0.0 or (admits_nodes and abs(descent) > l1[j, i]):
                        active[n_active] = i
                        n_active += 1
            if not needs_regression:
                break

            # The regression runs on a compact copy of the active block, which stays in cache.
            gram = gram_buffer[: n_active * n_active].reshape((n_active, n_active))
            for a in range(n_active):
                cov_row = cov[active[a]]
                for b in range(n_active):
                    gram[a, b] = cov_row[active[b]]
                gram[a, a] += diagonal[j] * ridge[j, active[a]]
                beta[a] = slopes[j, active[a]]
                threshold[a] = l1[j, active[a]]
                residual[a] = target[j, active[a]]
                inverse_diagonal[a] = 1.0 / gram[a, a]
            _solve_lasso(gram, beta, residual, threshold, inverse_diagonal, tolerance)

            # Keep the new slopes, and compute Wβ from them.
            for i in range(p):
                fitted[i] = 0.0
            for a in range(n_active):
                slope = beta[a]
                slopes[j, active[a]] = slope
                if slope != 0.0:
                    cov_row = cov[active[a]]
                    for i in range(p):
                        fitted[i] += slope * cov_row[i]

            # With β fixed, the objective is linear θ_jj + quadratic θ_jj² / 2 - log θ_jj.
            explained_variance = 0.0
            linear = target[j, j] + l1[j, j]
            quadratic = ridge[j, j]
            for a in range(n_active):
                explained_variance += beta[a] * fitted[active[a]]
                linear += 2 * (threshold[a] * abs(beta[a]) - target[j, active[a]] * beta[a])
                quadratic += 2 * ridge[j, active[a]] * beta[a] ** 2
            linear += explained_variance
            residual_variance = (linear + np.sqrt(linear**2 + 4 * quadratic)) / 2
            diagonal[j] = 1.0 / max(residual_variance, 1.0 / cap)

        # Wβ becomes the node's row and column of W.
        fitted[j] = explained_variance + 1.0 / diagonal[j]
        for i in range(p):
            largest_change = max(largest_change, abs(fitted[i] - cov[j, i]))
            cov[j, i] = fitted[i]
            cov[i, j] = fitted[i]
    return largest_change


@compiled
def _solve_lasso(
    gram: Floats,
    beta: Floats,
    residual: Floats,
    threshold: Floats,
    inverse_diagonal: Floats,
    tolerance: float,
) -> None:
    """Minimise β' gram β / 2 - b'β + Σ threshold |β| by coordinate descent, updating `beta`.

    `residual` comes in as b, and is kept at b - gram β. `inverse_diagonal` is 1 / diag(gram). The
    vectors may be longer than `gram`; the rest of them is ignored.
    """
    size = len(gram)
    for a in range(size):
        slope = beta[a]
        for b in range(size):
            residual[b] -= slope * gram[a, b]
    for _ in range(_MAX_PASSES):
        total_change = 0.0
        for a in range(size):
            partial_residual = residual[a] + gram[a, a] * beta[a]
            shrinkage = min(max(partial_residual, -threshold[a]), threshold[a])
            soft_thresholded = partial_residual - shrinkage
            step = soft_thresholded * inverse_diagonal[a] - beta[a]
            if step != 0.0:
                beta[a] = soft_thresholded * inverse_diagonal[a]
                total_change += abs(step)
                for b in range(size):
                    residual[b] -= step * gram[a, b]
        if total_change <= tolerance:
            break


@compiled
def fill_precision(slopes: Floats, diagonal: Floats, precision: Floats) -> int:
    """Fill `precision` with the symmetric Θ of the regressions, and return its number of edges.

    In node j's regression, θ_ji = -θ_jj slopes[j, i]. Until convergence, the two ends of an edge
    differ. It is kept if they agree on its sign.
    """
    n_edges = 0
    for j in range(len(diagonal)):
        precision[j, j] = diagonal[j]
        for i in range(j):
            one_end = -slopes[j, i] * diagonal[j]
            other_end = -slopes[i, j] * diagonal[i]
            entry = 0.0
            if one_end * other_end > 0:
                entry = (one_end + other_end) / 2
                n_edges += 1
            precision[j, i] = entry
            precision[i, j] = entry
    return n_edges
