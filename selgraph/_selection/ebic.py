"""Choosing λ by the extended BIC (Foygel and Drton, 2010), on qgraph's default grid.

For the penalised solution Θ on a matrix S, with k edges among p nodes,

    EBIC = n (tr(S Θ) - log det Θ) + k (log n + 4 γ log p).

See docs/method.md, 'Selection'.
"""

from collections.abc import Callable

import numpy as np

from selgraph._common.errors import FitError
from selgraph._common.runtime import progress
from selgraph._common.types import Floats
from selgraph._selection.solver import Penalty, solve

_GAMMA = 0.5
_GRID = np.logspace(0, -2, 100)  # shares of the weight at which the graph is empty
_PATH_TOLERANCE = 1e-6  # enough to rank the graphs; the best is then solved for again
_NEGLIGIBLE_SHARE = 1e-12  # keeps the grid above 0 where the matrix is diagonal


def best_l1_weight(
    target: Floats, nobs: int, penalty_at: Callable[[float], Penalty], floor: float
) -> float:
    """The ℓ₁ weight whose solution on the p x p matrix `target` has the lowest EBIC.

    `penalty_at` turns a weight into a penalty. The weights fall until they pass `floor`, or until
    the problem has no solution.
    """
    largest_off_diagonal = np.abs(np.triu(target, 1)).max()
    largest_weight = max(largest_off_diagonal, floor, _NEGLIGIBLE_SHARE * np.abs(target).max())
    weights = [weight for weight in largest_weight * _GRID if weight >= floor]

    ebic_by_weight: dict[float, float] = {}
    for weight in progress(weights, "tuning lam"):
        try:
            solution = solve(target, penalty_at(weight), _PATH_TOLERANCE)
        except FitError:
            if not ebic_by_weight:
                raise
            break
        ebic_by_weight[float(weight)] = _ebic(target, nobs, solution.precision)
    return min(ebic_by_weight, key=lambda weight: ebic_by_weight[weight])


def _ebic(target: Floats, nobs: int, precision: Floats) -> float:
    _, log_det = np.linalg.slogdet(precision)
    deviance = nobs * (np.sum(target * precision) - log_det)
    n_edges = np.count_nonzero(np.triu(precision, 1))
    cost_per_edge = np.log(nobs) + 4 * _GAMMA * np.log(len(target))
    return deviance + cost_per_edge * n_edges
