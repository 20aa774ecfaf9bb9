"""Where EBIC would drop an edge, as the edge's own entry x of the covariance matrix moves.

At the penalty λ_k, the edge lies d = max(|x - m_k| - λ_k, 0) beyond its gap. It then adds

    φ_k(x) = cost of an edge - n c d² - 2 n λ_k g d

to that solution's EBIC, and nothing if d = 0. The edge's entry of Θ grows with d at the rate c, and
the ℓ₁ norm of all of Θ at the rate g. So every score is known at every x, and the lasso need not be
solved again. See docs/method.md, "The edgewise method".
"""

import numpy as np

from selgraph._common.runtime import compiled
from selgraph._common.types import Floats
from selgraph._gaussian.support import Support
from selgraph._selection.ebic import EbicPath

_STEPS_OF_WALK = 64
_BISECTIONS_OF_STEP = 36


def find_ends_of_gaps(
    path: EbicPath,
    edges: Support,
    observed: Floats,
    middles: Floats,
    rates: Floats,
    norm_rates: Floats,
) -> Floats:
    """Walk each edge from its `observed` entry toward its middle m, until EBIC drops it.

    Returns the x at which that happens. `rates` are c, and `norm_rates` are g.
    """
    # These are edges by solutions.
    precisions = path.precisions[:, edges.rows, edges.cols].T
    covs = path.covs[:, edges.rows, edges.cols].T
    # The lasso holds Σ_ij within λ of x, and exactly that far on an edge. Imposing this keeps the
    # solver's rounding from moving an edge in or out.
    slack = np.clip(observed[:, None] - covs, -path.weights, path.weights)
    slack = np.where(precisions == 0, slack, -np.sign(precisions) * path.weights)
    offsets = np.ascontiguousarray(slack - precisions / rates[:, None])  # x - m_k, as observed

    moves = _walk_all(
        middles - observed,
        offsets,
        path.weights,
        path.scores,
        path.edge_cost,
        path.nobs * rates,
        path.nobs * norm_rates,
    )
    return observed + moves


@compiled
def _walk_all(
    longest_moves: Floats,
    offsets: Floats,
    weights: Floats,
    scores: Floats,
    edge_cost: float,
    curvatures: Floats,
    slopes: Floats,
) -> Floats:
    """Return how far each edge moves before it is dropped. `curvatures` are n c, `slopes` n g."""
    moves = np.empty(len(offsets))
    scores_without = np.empty(len(scores))
    for edge in range(len(offsets)):
        own_offsets = offsets[edge]
        curvature = curvatures[edge]
        slope = slopes[edge]
        for k in range(len(scores)):
            excess = abs(own_offsets[k]) - weights[k]
            added = _score_edge(excess, weights[k], edge_cost, curvature, slope)
            scores_without[k] = scores[k] - added

        # Take even steps up to the first at which the edge is dropped, and then halve that step.
        move = 0.0
        step = longest_moves[edge] / _STEPS_OF_WALK
        for _ in range(_STEPS_OF_WALK - 1):
            trial = move + step
            if not _is_kept(
                trial, own_offsets, weights, scores_without, edge_cost, curvature, slope
            ):
                break
            move = trial
        for _ in range(_BISECTIONS_OF_STEP):
            step /= 2
            trial = move + step
            if _is_kept(trial, own_offsets, weights, scores_without, edge_cost, curvature, slope):
                move = trial
        moves[edge] = move
    return moves


@compiled
def _is_kept(
    move: float,
    offsets: Floats,
    weights: Floats,
    scores_without: Floats,
    edge_cost: float,
    curvature: float,
    slope: float,
) -> bool:
    """Whether the solution with the best score has the edge, once its entry has moved so far."""
    best_score = np.inf
    has_edge = False
    for k in range(len(weights)):
        excess = abs(offsets[k] + move) - weights[k]
        score = scores_without[k] + _score_edge(excess, weights[k], edge_cost, curvature, slope)
        if score < best_score:
            best_score = score
            has_edge = excess > 0
    return has_edge


@compiled
def _score_edge(
    excess: float, weight: float, edge_cost: float, curvature: float, slope: float
) -> float:
    """φ, for an edge that lies `excess` beyond its gap at the ℓ₁ `weight`."""
    if excess <= 0:
        return 0.0
    return edge_cost - curvature * excess**2 - 2 * weight * slope * excess
