"""The graphical lasso along a falling sequence of penalties, in one compiled loop.

On a few dozen nodes a sweep takes microseconds, and a loop in Python would take most of the time.
Each solution starts from the straight line through the two before it, and then needs few sweeps.
The loop gives up at the first problem that is not easy. Only `solver` can tell whether such a
problem has a solution.

The loops are written out so that they make no temporary arrays.
"""

import numpy as np

from selgraph._common.runtime import compiled
from selgraph._common.types import Floats
from selgraph._selection.solver import EASY_DIAGONAL
from selgraph._selection.sweep import fill_precision, sweep

_MAX_SWEEPS = 50  # a problem that needs more is not easy
_CAP = 2 * EASY_DIAGONAL

# A sweep solves its regressions to a share of the previous sweep's change, but no more finely
# than a share of the tolerance.
_ACCURACY_SHARE = 0.03
_FINEST_SHARE = 0.1
_FIRST_CHANGE = 1e-3

# Even near the end of the path, only this share of the edges, less a few, is trusted to stay.
_LASTING_SHARE = 0.95
_FLEETING_EDGES = 2
_SOLUTIONS_PAST_BEST = 5  # inference compares the best score with those of its neighbours


@compiled
def solve_easy_path(
    target: Floats,
    unit_l1: Floats,
    unit_ridge: Floats,
    weights: Floats,
    tolerances: Floats,
    nobs: float,
    edge_cost: float,
    lowest_deviance: float,
    precisions: Floats,
    covs: Floats,
    scores: Floats,
) -> int:
    """Solve for each of `weights` times the unit penalty, and return how many were solved.

    The problem must be scaled so that its variances are about 1. The last three arrays are filled,
    with an element for each solution. On entry, the first of `precisions` and of `covs` are a guess
    at the first solution. The loop ends before a problem that is not easy, or once `is_past_best`.
    """
    p = len(target)
    l1 = np.empty((p, p))
    ridge = np.empty((p, p))
    slopes = np.empty((p, p))
    diagonal = np.empty(p)
    factor = np.empty((p, p))

    for step in range(len(weights)):
        for j in range(p):
            for i in range(p):
                l1[j, i] = weights[step] * unit_l1[j, i]
                ridge[j, i] = weights[step] * unit_ridge[j, i]
        precision = precisions[step]
        cov = covs[step]
        _predict(step, weights, precisions, covs, slopes, diagonal)

        # The first solution is empty by a hair, and a rounding error must not admit an edge.
        is_near = step > 0
        has_converged = False
        tolerance = tolerances[step]
        change = _FIRST_CHANGE
        for _ in range(_MAX_SWEEPS):
            accuracy = max(_ACCURACY_SHARE * change, _FINEST_SHARE * tolerance)
            change = sweep(target, l1, ridge, cov, slopes, diagonal, _CAP, accuracy, is_near)
            # A coarse sweep may change nothing, and yet overlook a weak edge.
            if change < tolerance and accuracy < tolerance:
                has_converged = True
                break
        for j in range(p):
            if not diagonal[j] <= EASY_DIAGONAL:
                has_converged = False
        if not has_converged:
            return step

        n_edges = fill_precision(slopes, diagonal, precision)
        deviance = nobs * _misfit(target, precision, factor)
        if not np.isfinite(deviance):
            return step
        scores[step] = deviance + edge_cost * n_edges
        if is_past_best(scores[: step + 1], n_edges, edge_cost, lowest_deviance):
            return step + 1
    return len(weights)


@compiled
def is_past_best(scores: Floats, n_edges: int, edge_cost: float, lowest_deviance: float) -> bool:
    """Whether the path can end after these `scores`, the last of a solution with `n_edges`.

    No later solution fits better than `lowest_deviance`, and each pays for most of these edges.
    But edges can also leave as the penalty falls. Among strongly correlated nodes many do, while
    the fit is still poor. So the edges count only as far as the deviance has come down, on its way
    from the empty graph's to the lowest.
    """
    if not np.isfinite(lowest_deviance):
        return False
    best = 0
    for step in range(len(scores)):
        if scores[step] < scores[best]:
            best = step
    if len(scores) - 1 - best < _SOLUTIONS_PAST_BEST:
        return False
    deviance = scores[-1] - edge_cost * n_edges
    share_explained = (scores[0] - deviance) / (scores[0] - lowest_deviance)
    lasting_edges = _LASTING_SHARE * share_explained * n_edges - _FLEETING_EDGES
    return lowest_deviance + edge_cost * lasting_edges > scores[best]


@compiled
def _predict(
    step: int, weights: Floats, precisions: Floats, covs: Floats, slopes: Floats, diagonal: Floats
) -> None:
    """Guess the solution at `step` from those before it, in the form that `sweep` takes.

    This fills `covs[step]`, `slopes` and `diagonal`. The first step takes the guess in its place.
    """
    p = len(diagonal)
    last = max(step - 1, 0)
    before = max(step - 2, 0)
    reach = 0.0
    if before < last:
        reach = (weights[step] - weights[last]) / (weights[last] - weights[before])
    for j in range(p):
        diagonal[j] = precisions[last, j, j]
        last_variance = 1 / precisions[last, j, j]
        variance_before = 1 / precisions[before, j, j]
        for i in range(p):
            covs[step, j, i] = covs[last, j, i] + reach * (covs[last, j, i] - covs[before, j, i])
            last_slope = -precisions[last, j, i] * last_variance
            slope_before = -precisions[before, j, i] * variance_before
            slope = last_slope + reach * (last_slope - slope_before)
            slopes[j, i] = slope if slope * last_slope > 0 else 0.0
        slopes[j, j] = 0.0


@compiled
def _misfit(target: Floats, precision: Floats, factor: Floats) -> float:
    """tr(S Θ) - log det Θ, which is not finite unless Θ is positive definite.

    `factor` is work space for the Cholesky factor of Θ.
    """
    misfit = 0.0
    for j in range(len(target)):
        for i in range(j + 1):
            remainder = precision[j, i]
            for k in range(i):
                remainder -= factor[j, k] * factor[i, k]
            if i < j:
                factor[j, i] = remainder / factor[i, i]
                misfit += 2 * target[j, i] * precision[j, i]
            else:
                factor[j, j] = np.sqrt(remainder)
                misfit += target[j, j] * precision[j, j] - np.log(remainder)
    return misfit
