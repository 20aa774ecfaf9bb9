"""The problems that EBIC compares, and the arrays in which the compiled loop solves them."""

from dataclasses import dataclass

import numpy as np

from selgraph._common.types import Floats
from selgraph._gaussian import dense
from selgraph._selection.path_loop import solve_easy_path
from selgraph._selection.solver import Penalty, scales_without_edges

PATH_TOLERANCE = 1e-6  # enough to rank the graphs; the best is then solved for again

_GRID = np.logspace(0, -2, 100)  # shares of the weight at which the graph is empty
_NEGLIGIBLE_SHARE = 1e-12  # keeps the grid above 0 where the matrix is diagonal
# Compiled code ignores Ctrl-C and shows no progress, so it only gets paths that end in moments.
_MOST_NODES_COMPILED = 70


@dataclass(frozen=True, kw_only=True)
class PathProblem:
    """The graphical lasso on the p x p `target`, for each of `weights` times `unit_penalty`.

    Attributes
    ----------
    nobs, edge_cost
        The criterion's n, and what it charges for one edge.
    lowest_deviance
        No solution fits better than this.
    """

    target: Floats
    unit_penalty: Penalty
    weights: Floats
    nobs: float
    edge_cost: float
    lowest_deviance: float

    @classmethod
    def of(
        cls, target: Floats, unit_penalty: Penalty, *, nobs: float, gamma: float, floor: float
    ) -> "PathProblem":
        """Lay out the grid of weights, which ends at `floor`."""
        largest_off_diagonal = np.abs(target - np.diag(target.diagonal())).max()
        largest_weight = max(largest_off_diagonal, floor, _NEGLIGIBLE_SHARE * np.abs(target).max())
        weights = largest_weight * _GRID
        return cls(
            target=target,
            unit_penalty=unit_penalty,
            weights=weights[weights >= floor],
            nobs=float(nobs),
            edge_cost=float(np.log(nobs) + 4 * gamma * np.log(len(target))),
            lowest_deviance=_saturated_deviance(target, nobs),
        )

    @property
    def suits_compiled_loop(self) -> bool:
        return len(self.target) <= _MOST_NODES_COMPILED

    def build_penalty(self, weight: float) -> Penalty:
        return Penalty(weight * self.unit_penalty.l1, weight * self.unit_penalty.ridge)


class CompiledPath:
    """The compiled loop's work on a problem, in the units in which its first solution is I.

    Attributes
    ----------
    scales
        The p x p divisors that take the target to those units.
    precisions, covs, scores
        An element for each weight, which means nothing until it has been solved for.
    deviance_of_scales
        What a score lacks of its value in the problem's own units.
    """

    def __init__(self, problem: PathProblem) -> None:
        self._problem = problem
        first_penalty = problem.build_penalty(problem.weights[0])
        self.scales = scales_without_edges(problem.target, first_penalty)
        self.deviance_of_scales = problem.nobs * float(np.log(self.scales.diagonal()).sum())
        self._target = np.ascontiguousarray(problem.target / self.scales)
        self._unit_penalty = problem.unit_penalty.divide(self.scales)

        self.scores = np.empty_like(problem.weights)
        self.precisions = np.empty((len(problem.weights), *self.scales.shape))
        self.covs = np.empty_like(self.precisions)
        self.precisions[0] = np.eye(len(self.scales))
        self.covs[0] = self.precisions[0]

    def solve(self, tolerances: Floats, first: int = 0) -> int:
        """Solve one step for each tolerance, and return how many were solved.

        Unless it is 0, step `first` must have been solved before, however roughly.
        """
        steps = slice(first, first + len(tolerances))
        return solve_easy_path(
            self._target,
            self._unit_penalty.l1,
            self._unit_penalty.ridge,
            self._problem.weights[steps],
            tolerances,
            self._problem.nobs,
            self._problem.edge_cost,
            self._problem.lowest_deviance - self.deviance_of_scales,
            self.precisions[steps],
            self.covs[steps],
            self.scores[steps],
        )


def _saturated_deviance(target: Floats, nobs: float) -> float:
    """The deviance of Θ = S⁻¹. Unless S is positive definite, deviances have no lower limit."""
    try:
        factor = dense.factorize(target.copy())
    except np.linalg.LinAlgError:
        return -np.inf
    log_det = 2 * np.log(factor.diagonal()).sum()
    return float(nobs * (len(target) + log_det))
