"""Where EBIC would drop an edge, as the edge's own entry x of the covariance matrix moves.

At the penalty λ_k, the edge lies d = max(|x - m_k| - λ_k, 0) beyond its gap. With u = κ d and the
size |Θ_ij| that `response` gives, it then adds

    φ_k(x) = cost of an edge + n log(1 - u²) - 2 n λ_k g |Θ_ij|

to that solution's EBIC, and nothing if d = 0. g is the rate at which the ℓ₁ norm of all of Θ grows
with the edge's own entry. So every score is known at every x, and the lasso need not be solved
again. See docs/method.md, "The edgewise method".
"""

from typing import NamedTuple

import numpy as np

from selgraph._common.runtime import compiled
from selgraph._common.types import Floats
from selgraph._gaussian.support import Support
from selgraph._inference.saturated.response import LARGEST_SQUARE, find_excess
from selgraph._selection.ebic import EbicPath

_STEPS_OF_WALK = 32
_BISECTIONS_OF_STEP = 26


class _Criterion(NamedTuple):
    """What the compiled loops need of a path: each λ_k and its score, n, and an edge's cost."""

    weights: Floats
    scores: Floats
    nobs: float
    edge_cost: float


def find_ends_of_gaps(
    path: EbicPath,
    edges: Support,
    observed: Floats,
    middles: Floats,
    scales: Floats,
    norm_rates: Floats,
) -> Floats:
    """Walk each edge from its `observed` entry toward its middle m, until EBIC drops it.

    Returns the x at which that happens. `scales` are κ, and `norm_rates` are g.
    """
    # These are edges by solutions.
    precisions = path.precisions[:, edges.rows, edges.cols].T
    covs = path.covs[:, edges.rows, edges.cols].T
    # The lasso holds Σ_ij within λ of x, and exactly that far on an edge. Imposing this keeps the
    # solver's rounding from moving an edge in or out.
    slack = np.clip(observed[:, None] - covs, -path.weights, path.weights)
    slack = np.where(precisions == 0, slack, -np.sign(precisions) * path.weights)
    offsets = slack + find_excess(precisions, scales[:, None])  # x - m_k, as observed

    criterion = _Criterion(path.weights, path.scores, float(path.nobs), float(path.edge_cost))
    longest_moves = middles - observed
    moves = _walk_all(criterion, longest_moves, np.ascontiguousarray(offsets), scales, norm_rates)
    return observed + moves


@compiled
def _walk_all(
    criterion: _Criterion,
    longest_moves: Floats,
    offsets: Floats,
    scales: Floats,
    norm_rates: Floats,
) -> Floats:
    """Return how far each edge moves before it is dropped."""
    moves = np.empty(len(offsets))
    scores_without = np.empty(len(criterion.scores))
    for edge in range(len(offsets)):
        own_offsets = offsets[edge]
        scale = scales[edge]
        norm_rate = norm_rates[edge]
        for k in range(len(scores_without)):
            added = _score_edge(criterion, k, own_offsets[k], scale, norm_rate)
            scores_without[k] = criterion.scores[k] - added

        # Take even steps up to the first at which the edge is dropped, and then halve that step.
        move = 0.0
        step = longest_moves[edge] / _STEPS_OF_WALK
        for _ in range(_STEPS_OF_WALK - 1):
            if not _is_kept(criterion, scores_without, own_offsets, move + step, scale, norm_rate):
                break
            move += step
        for _ in range(_BISECTIONS_OF_STEP):
            step /= 2
            if _is_kept(criterion, scores_without, own_offsets, move + step, scale, norm_rate):
                move += step
        moves[edge] = move
    return moves


@compiled
def _is_kept(
    criterion: _Criterion,
    scores_without: Floats,
    offsets: Floats,
    move: float,
    scale: float,
    norm_rate: float,
) -> bool:
    """Whether the solution with the best score has the edge, once its entry has made this move."""
    best_score = np.inf
    has_edge = False
    for k in range(len(offsets)):
        offset = offsets[k] + move
        score = scores_without[k] + _score_edge(criterion, k, offset, scale, norm_rate)
        if score < best_score:
            best_score = score
            has_edge = abs(offset) > criterion.weights[k]
    return has_edge


@compiled
def _score_edge(
    criterion: _Criterion, k: int, offset: float, scale: float, norm_rate: float
) -> float:
    """φ_k, for an edge whose entry is at the `offset` x - m_k."""
    u = scale * (abs(offset) - criterion.weights[k])
    if u <= 0:
        return 0.0
    unexplained = 1 - min(u**2, LARGEST_SQUARE)
    change_in_norm = norm_rate * scale * u / unexplained
    change_in_misfit = np.log(unexplained) - 2 * criterion.weights[k] * change_in_norm
    return criterion.edge_cost + criterion.nobs * change_in_misfit
