"""The nearest point, in Mahalanobis distance, at which Σ w|y| + Σ a y equals a null value.

Signs are arranged so that the function has to fall. Its terms with w > 0 are convex, and are
solved exactly by following a lasso path. A term with w < 0 is the lesser of two linear ones,
so those need a search over sign patterns.
"""

import numpy as np

from selgraph._common.runtime import compiled
from selgraph._common.types import Floats

_MAX_RESTARTS = 16


@compiled
def project(
    observed: Floats, corr: Floats, absolute: Floats, linear: Floats, null: float
) -> Floats:
    """`observed` is in standard errors, and `corr` is its correlation matrix."""
    value = np.sum(absolute * np.abs(observed) + linear * observed)
    if value == null:
        return observed.copy()
    way = 1.0 if value > null else -1.0
    absolute, linear, null = way * absolute, way * linear, way * null
    convex, concave = np.maximum(absolute, 0.0), np.minimum(absolute, 0.0)

    signs = np.where(observed < 0, -1.0, 1.0)
    least, best = _search(observed, corr, convex, concave, linear, null, signs.copy())
    # Restart from each doubtful sign flipped, along with those that are correlated with it.
    doubtful = np.flatnonzero(concave)
    for j in doubtful[np.argsort(np.abs(observed[doubtful]))][:_MAX_RESTARTS]:
        if observed[j] ** 2 >= least:
            break
        moved = observed - signs[j] * (2 * np.sqrt(min(least, 1e12))) * corr[j]
        start = np.where(moved < 0, -1.0, 1.0)
        distance, point = _search(observed, corr, convex, concave, linear, null, start)
        if distance < least:
            least, best = distance, point
    return best


@compiled
def _search(
    observed: Floats,
    corr: Floats,
    convex: Floats,
    concave: Floats,
    linear: Floats,
    null: float,
    signs: Floats,
) -> tuple[float, Floats]:
    """Flip one sign, or two, for as long as that brings the point closer."""
    flippable = np.flatnonzero(concave)
    least, best, normal = _follow_path(observed, corr, convex, linear + concave * signs, null)
    improved = True
    while improved:
        improved = False
        # The tangent plane bounds a pattern's distance from below, in a few operations.
        leverage = corr @ normal
        excess, spread = normal @ observed - null, normal @ leverage
        for gap in range(len(flippable)):
            for first in range(len(flippable) - gap):
                i, j = flippable[first], flippable[first + gap]
                one, two = -2 * concave[i] * signs[i], -2 * concave[j] * signs[j] * (gap > 0)
                new_excess = excess + one * observed[i] + two * observed[j]
                new_spread = spread + one * (one + 2 * leverage[i]) + two * (two + 2 * leverage[j])
                new_spread += 2 * one * two * corr[i, j]
                if new_excess > 0 and new_excess**2 >= least * new_spread * (1 - 1e-10):
                    continue
                trial = signs.copy()
                trial[i], trial[j] = -signs[i], -signs[j]
                found = _follow_path(observed, corr, convex, linear + concave * trial, null)
                if found[0] < least * (1 - 1e-10):
                    (least, best, normal), signs, improved = found, trial, True
                    leverage = corr @ normal
                    excess, spread = normal @ observed - null, normal @ leverage
    return least, best


@compiled
def _follow_path(
    observed: Floats, corr: Floats, convex: Floats, linear: Floats, null: float
) -> tuple[float, Floats, Floats]:
    """The convex projection: its squared distance, the point, and the normal there.

    The point is observed - μ corr @ normal, which is piecewise linear in μ. A coordinate held
    at zero trades places with its multiplier in the tableau.
    """
    size = len(observed)
    tableau, level = corr.copy(), observed.copy()
    signs = np.where(observed < 0, -1.0, 1.0)  # 0 while held at zero
    for _ in range(20 * size):
        slope = np.where(signs == 0, 0.0, linear + convex * signs)
        rate = tableau @ slope
        excess, fall = slope @ level - null, slope @ rate
        arrival = excess / fall if fall > 1e-14 else np.inf

        soonest, changing, new_sign = arrival, -1, 0.0
        for j in range(size):
            if signs[j] != 0:
                if convex[j] > 0 and signs[j] * rate[j] > 0 and level[j] / rate[j] < soonest:
                    soonest, changing, new_sign = level[j] / rate[j], j, 0.0
                continue
            for sign in (-1.0, 1.0):
                closing = rate[j] + linear[j] + sign * convex[j]
                if sign * closing < -1e-13 and level[j] / closing < soonest:
                    soonest, changing, new_sign = level[j] / closing, j, sign
        if changing < 0 or soonest > arrival * (1 - 1e-10):
            if arrival == np.inf:  # this pattern cannot reach the null value
                break
            moving = level - arrival * rate
            normal = np.where(signs == 0, moving / max(arrival, 1e-300), slope)
            point = np.where(signs == 0, 0.0, moving)
            return float(arrival * (normal @ (observed - point))), point, normal
        _pivot(tableau, level, changing)
        signs[changing] = new_sign
    return np.inf, np.full(size, np.nan), np.zeros(size)


@compiled
def _pivot(tableau: Floats, level: Floats, j: int) -> None:
    scale = 1 / tableau[j, j]
    tableau[j, j] = 1.0
    level[j] *= scale
    for k in range(len(level)):
        tableau[j, k] *= scale
    for i in range(len(level)):
        if i != j:
            share, tableau[i, j] = tableau[i, j], 0.0
            level[i] -= share * level[j]
            for k in range(len(level)):
                tableau[i, k] -= share * tableau[j, k]
