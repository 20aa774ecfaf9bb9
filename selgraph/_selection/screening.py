"""A shortcut to EBIC's best solution, for work that selects thousands of graphs.

A rough pass along the path takes about one sweep for each weight. It gives each score a lower
limit, which allows for the roughness. Only the few weights whose limits are below the best exact
score are then solved for exactly.
"""

import numpy as np

from selgraph._common.types import Bools, Floats, Ints
from selgraph._selection.path_loop import is_past_best
from selgraph._selection.path_problem import PATH_TOLERANCE, CompiledPath, PathProblem

# Both are shares of the ℓ₁ weight: the tolerance of the rough pass, and the largest entry of a
# rough Θ that may be 0 in the exact one.
_ROUGH_SHARE = 0.06
_DOUBTFUL_SHARE = 0.01
# How far a rough deviance may be too high, as a share of its fall since the previous weight.
_DEVIANCE_SLACK = 0.3
# Where Θ has a larger diagonal entry than this, it magnifies the errors beyond those allowances.
_LARGEST_DIAGONAL = 8.0


def screen_path(problem: PathProblem) -> Floats | None:
    """Return the best Θ, or None if the problem is too large or too hard for a shortcut."""
    if not problem.suits_compiled_loop:
        return None
    path = CompiledPath(problem)
    scaled_weights = problem.weights / path.scales.max()
    n_solved = path.solve(_ROUGH_SHARE * scaled_weights)
    if n_solved == 0:
        return None

    precisions = path.precisions[:n_solved]
    scores = path.scores[:n_solved]
    sizes = np.abs(precisions.reshape(n_solved, -1))
    edge_counts = _count_edges(sizes > 0, len(path.scales))
    lowest_deviance = problem.lowest_deviance - path.deviance_of_scales
    has_passed_best = is_past_best(scores, edge_counts[-1], problem.edge_cost, lowest_deviance)
    is_complete = has_passed_best or n_solved == len(problem.weights)
    if not is_complete or sizes[-1].max() > _LARGEST_DIAGONAL:
        return None

    deviances = scores - problem.edge_cost * edge_counts
    falls = np.abs(np.diff(deviances, prepend=deviances[0]))
    doubtful_sizes = _DOUBTFUL_SHARE * scaled_weights[:n_solved, None]
    sure_edge_counts = _count_edges(sizes > doubtful_sizes, len(path.scales))
    lower_limits = deviances - _DEVIANCE_SLACK * falls + problem.edge_cost * sure_edge_counts

    exact_scores = np.full(n_solved, np.inf)
    for step in np.argsort(lower_limits):
        if lower_limits[step] > exact_scores.min():
            break
        if path.solve(np.array([PATH_TOLERANCE]), first=step) == 0:
            return None
        exact_scores[step] = path.scores[step]
    return precisions[exact_scores.argmin()] / path.scales


def _count_edges(is_present: Bools, n_nodes: int) -> Ints:
    """Count the edges of each row, which holds all entries of a symmetric matrix."""
    return (is_present.sum(axis=1) - n_nodes) // 2
