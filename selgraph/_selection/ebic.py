"""Choosing λ by the extended BIC (Foygel and Drton, 2010), on qgraph's default grid."""

from collections.abc import Callable

import numpy as np

from selgraph._common.errors import FitError
from selgraph._common.runtime import progress
from selgraph._common.types import Floats
from selgraph._selection.solver import Penalty, solve

_GAMMA = 0.5
_GRID = np.logspace(0, -2, 100)
_PATH_TOLERANCE = 1e-6


def best_l1_weight(
    target: Floats, nobs: int, penalty_at: Callable[[float], Penalty], floor: float
) -> float:
    """The ℓ₁ weight with the lowest EBIC. The path ends at `floor`, or where solutions end."""
    largest = max(np.abs(np.triu(target, 1)).max(), floor, 1e-12 * np.abs(target).max())
    cost_per_edge = np.log(nobs) + 4 * _GAMMA * np.log(len(target))
    scores: dict[float, float] = {}
    for weight in progress([w for w in largest * _GRID if w >= floor], "tuning lam"):
        try:
            precision = solve(target, penalty_at(weight), _PATH_TOLERANCE).precision
        except FitError:
            if not scores:
                raise
            break
        deviance = nobs * (np.sum(target * precision) - np.linalg.slogdet(precision)[1])
        scores[float(weight)] = deviance + cost_per_edge * np.count_nonzero(np.triu(precision, 1))
    return min(scores, key=scores.__getitem__)
