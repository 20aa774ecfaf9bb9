"""One pass of block coordinate descent for the graphical elastic net.

Each node is regressed on the others under the current covariance W (Friedman, Hastie and
Tibshirani, 2008), which gives its column of Θ as -θ_jj β. Two changes let the input be
indefinite: θ_jj is capped, and W_jj is set to what that θ_jj implies. W then stays positive
definite whatever the input, and the cap binds at convergence only if it is too low or no
solution exists.
"""

import numpy as np

from selgraph._common.runtime import compiled
from selgraph._common.types import Floats

_MAX_ROUNDS = 20
_MAX_PASSES = 200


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
) -> float:
    """Update `cov`, `slopes` (row j is β) and `diagonal`; return the largest change in `cov`."""
    p = len(target)
    active = np.empty(p, np.uintp)
    gram_buffer, fitted = np.empty(p * p), np.empty(p)
    beta, residual, threshold, curvature = np.empty(p), np.empty(p), np.empty(p), np.empty(p)
    largest_change = 0.0
    for j in range(p):
        for i in range(p):
            fitted[i] = cov[j, i]
        explained = 0.0
        for attempt in range(_MAX_ROUNDS):
            size, unsettled = 0, attempt == 0
            for i in range(p):
                if i != j:
                    gap = target[j, i] - fitted[i]
                    if slopes[j, i] != 0.0:
                        gap -= diagonal[j] * ridge[j, i] * slopes[j, i]
                    unsettled |= abs(gap) > l1[j, i] + 2 * tolerance
                    if slopes[j, i] != 0.0 or (attempt > 0 and abs(gap) > l1[j, i]):
                        active[size] = i
                        size += 1
            if not unsettled:
                break

            # The regression runs on a compact copy of the active block, which stays in cache.
            gram = gram_buffer[: size * size].reshape((size, size))
            for a in range(size):
                row = cov[active[a]]
                for b in range(size):
                    gram[a, b] = row[active[b]]
                gram[a, a] += diagonal[j] * ridge[j, active[a]]
                beta[a], threshold[a] = slopes[j, active[a]], l1[j, active[a]]
                residual[a], curvature[a] = target[j, active[a]], 1.0 / gram[a, a]
            _lasso(gram, beta, residual, threshold, curvature, tolerance)

            for i in range(p):
                fitted[i] = 0.0
            for a in range(size):
                slopes[j, active[a]] = slope = beta[a]
                if slope != 0.0:
                    row = cov[active[a]]
                    for i in range(p):
                        fitted[i] += slope * row[i]

            # With β fixed, the objective is linear θ_jj + quadratic θ_jj² / 2 - log θ_jj.
            explained, linear, quadratic = 0.0, target[j, j] + l1[j, j], ridge[j, j]
            for a in range(size):
                explained += beta[a] * fitted[active[a]]
                linear += 2 * (threshold[a] * abs(beta[a]) - target[j, active[a]] * beta[a])
                quadratic += 2 * ridge[j, active[a]] * beta[a] ** 2
            linear += explained
            diagonal[j] = 1.0 / max((linear + np.sqrt(linear**2 + 4 * quadratic)) / 2, 1.0 / cap)

        fitted[j] = explained + 1.0 / diagonal[j]
        for i in range(p):
            largest_change = max(largest_change, abs(fitted[i] - cov[j, i]))
            cov[j, i] = cov[i, j] = fitted[i]
    return largest_change


@compiled
def _lasso(
    gram: Floats,
    beta: Floats,
    residual: Floats,
    threshold: Floats,
    inverse_diagonal: Floats,
    tolerance: float,
) -> None:
    """Coordinate descent from `beta`. `residual` comes in as the linear term."""
    size = len(gram)
    for a in range(size):
        slope = beta[a]
        for b in range(size):
            residual[b] -= slope * gram[a, b]
    for _ in range(_MAX_PASSES):
        moved = 0.0
        for a in range(size):
            pull = residual[a] + gram[a, a] * beta[a]
            shrunk = pull - min(max(pull, -threshold[a]), threshold[a])
            step = shrunk * inverse_diagonal[a] - beta[a]
            if step != 0.0:
                beta[a] = shrunk * inverse_diagonal[a]
                moved += abs(step)
                for b in range(size):
                    residual[b] -= step * gram[a, b]
        if moved <= tolerance:
            break
