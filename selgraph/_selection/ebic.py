"""Choosing λ by the extended BIC (Foygel and Drton, 2010), on qgraph's default grid.

For the penalised solution Θ on a matrix S, with k edges among p nodes,

    EBIC = n (tr(S Θ) - log det Θ) + k (log n + 4 γ log p).

See docs/method.md, 'Selection'.
"""

from dataclasses import dataclass, field

import numpy as np

from selgraph._common.errors import FitError
from selgraph._common.runtime import progress
from selgraph._common.types import Floats
from selgraph._gaussian.refit import inverse
from selgraph._selection.path_loop import is_past_best
from selgraph._selection.path_problem import PATH_TOLERANCE, CompiledPath, PathProblem
from selgraph._selection.solver import Penalty, solve

_FORGOTTEN = np.empty((0, 0))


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
    best_precision
        The solution with the lowest score, which is always kept.
    """

    nobs: float
    edge_cost: float
    weights: Floats
    scores: Floats
    precisions: Floats
    covs: Floats
    best_precision: Floats

    @property
    def best_step(self) -> int:
        return int(np.argmin(self.scores))

    @property
    def best_weight(self) -> float:
        return float(self.weights[self.best_step])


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

    The weights fall until no smaller one can have the best score, until they pass `floor`, or
    until the problem has no solution.
    """
    problem = PathProblem.of(target, unit_penalty, nobs=nobs, gamma=gamma, floor=floor)
    solved = _solve_easy_part(problem) if problem.suits_compiled_loop else _Solved()
    _solve_rest(problem, solved, keeps_solutions=keeps_solutions)
    return EbicPath(
        nobs=nobs,
        edge_cost=problem.edge_cost,
        weights=problem.weights[: len(solved.scores)],
        scores=np.array(solved.scores),
        precisions=np.array(solved.precisions if keeps_solutions else []),
        covs=np.array(solved.covs if keeps_solutions else []),
        best_precision=solved.precisions[int(np.argmin(solved.scores))],
    )


@dataclass(kw_only=True)
class _Solved:
    """The path so far. Solutions that are no longer needed may be replaced by `_FORGOTTEN`."""

    scores: list[float] = field(default_factory=list)
    precisions: list[Floats] = field(default_factory=list)
    covs: list[Floats] = field(default_factory=list)

    def forget_all_but_best_and_last(self) -> None:
        best_step = np.argmin(self.scores)
        for step in range(len(self.scores) - 1):
            if step != best_step:
                self.precisions[step] = _FORGOTTEN

    def has_passed_best(self, problem: PathProblem) -> bool:
        if not self.scores:
            return False
        n_edges = _count_edges(self.precisions[-1])
        scores = np.array(self.scores)
        return is_past_best(scores, n_edges, problem.edge_cost, problem.lowest_deviance)


def _solve_easy_part(problem: PathProblem) -> _Solved:
    """Follow the path in the compiled loop, which mostly reaches its end."""
    path = CompiledPath(problem)
    n_solved = path.solve(np.full_like(problem.weights, PATH_TOLERANCE))
    return _Solved(
        scores=list(path.scores[:n_solved] + path.deviance_of_scales),
        precisions=list(path.precisions[:n_solved] / path.scales),
        covs=list(path.covs[:n_solved] * path.scales),
    )


def _solve_rest(problem: PathProblem, solved: _Solved, *, keeps_solutions: bool) -> None:
    """Add to `solved` until the path ends, one call of the solver at a time."""
    for weight in progress(problem.weights[len(solved.scores) :], "tuning lam"):
        if solved.has_passed_best(problem):
            return
        start = solved.precisions[-1] if solved.scores else None
        penalty = problem.build_penalty(weight)
        try:
            precision = solve(problem.target, penalty, PATH_TOLERANCE, start=start).precision
        except FitError:
            if start is None:
                raise
            return
        _, log_det = np.linalg.slogdet(precision)
        deviance = problem.nobs * (np.sum(problem.target * precision) - log_det)
        solved.scores.append(deviance + problem.edge_cost * _count_edges(precision))
        solved.precisions.append(precision)
        if keeps_solutions:
            solved.covs.append(inverse(precision))
        else:
            solved.forget_all_but_best_and_last()


def _count_edges(precision: Floats) -> int:
    return int(np.count_nonzero(precision) - len(precision)) // 2
