"""Choosing λ by the extended BIC (Foygel and Drton, 2010), on qgraph's default grid.

For the penalised solution Θ on a matrix S, with k edges among p nodes,

    EBIC = n (tr(S Θ) - log det Θ) + k (log n + 4 γ log p).

See docs/method.md, 'Selection'.
"""

from dataclasses import dataclass

import numpy as np

from selgraph._common.errors import FitError
from selgraph._common.runtime import progress
from selgraph._common.types import Floats
from selgraph._gaussian.refit import inverse
from selgraph._selection.solver import Penalty, solve

_GRID = np.logspace(0, -2, 100)  # shares of the weight at which the graph is empty
_PATH_TOLERANCE = 1e-6  # enough to rank the graphs; the best is then solved for again
_NEGLIGIBLE_SHARE = 1e-12  # keeps the grid above 0 where the matrix is diagonal


@dataclass(frozen=True, kw_only=True)
class EbicPath:
    """The solutions along the grid, from the largest ℓ₁ weight down.

    Attributes
    ----------
    nobs, edge_cost
        The criterion's n, and what it charges for one edge.
    weights, scores
        The ℓ₁ weight and the EBIC of each solution.
    precisions, covs
        Each solution Θ and its inverse, as weights by nodes by nodes. They are empty unless the
        solutions were asked for.
    """

    nobs: float
    edge_cost: float
    weights: Floats
    scores: Floats
    precisions: Floats
    covs: Floats

    @property
    def best_weight(self) -> float:
        return float(self.weights[np.argmin(self.scores)])


def follow_path(
    target: Floats,
    unit_penalty: Penalty,
    *,
    nobs: float,
    gamma: float,
    floor: float,
    keeps_solutions: bool,
) -> EbicPath:
    """Score the solutions on the p x p matrix `target`, for multiples of `unit_penalty`.

    The weights fall until they pass `floor`, or until the problem has no solution.
    """
    largest_off_diagonal = np.abs(np.triu(target, 1)).max()
    largest_weight = max(largest_off_diagonal, floor, _NEGLIGIBLE_SHARE * np.abs(target).max())
    weights = [weight for weight in largest_weight * _GRID if weight >= floor]
    edge_cost = np.log(nobs) + 4 * gamma * np.log(len(target))

    scores: list[float] = []
    precisions = []
    for weight in progress(weights, "tuning lam"):
        penalty = Penalty(weight * unit_penalty.l1, weight * unit_penalty.ridge)
        try:
            precision = solve(target, penalty, _PATH_TOLERANCE).precision
        except FitError:
            if not scores:
                raise
            break
        _, log_det = np.linalg.slogdet(precision)
        deviance = nobs * (np.sum(target * precision) - log_det)
        scores.append(deviance + edge_cost * np.count_nonzero(np.triu(precision, 1)))
        if keeps_solutions:
            precisions.append(precision)
    return EbicPath(
        nobs=nobs,
        edge_cost=edge_cost,
        weights=np.array(weights[: len(scores)]),
        scores=np.array(scores),
        precisions=np.array(precisions),
        covs=np.array([inverse(precision) for precision in precisions]),
    )
