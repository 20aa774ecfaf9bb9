"""Where the penalised solution lies, given the refit and that it keeps its signs.

Its density is exp(-u'Qu/2 + b'u) on one orthant. A barrier stands in for the walls, and gives
a centre with precision Q + diag(stiffness).
"""

from dataclasses import dataclass

import numpy as np

from selgraph._common.errors import FitError
from selgraph._common.runtime import progress
from selgraph._common.types import Floats
from selgraph._gaussian import dense
from selgraph._gaussian.conjugate_gradients import solve_iteratively

_MAX_STEPS = 200
# In standard deviations. Strong correlations let rounding stop the descent short of the first.
_LAST_DECREMENT, _STALLED_DECREMENT = 1e-7, 1e-3


@dataclass(frozen=True)
class Centre:
    """`force` is Q point - b, and `factor` the Cholesky factor of Q + diag(stiffness)."""

    point: Floats
    force: Floats
    stiffness: Floats
    factor: Floats


def barrier_centre(quadratic: Floats, start: Floats, gradient: Floats, reach: float) -> Centre:
    """Minimise u'Qu/2 - b'u + Σ log(1 + a/|u|) by primal-dual Newton steps.

    `gradient` is Q start - b, and a is `reach` standard deviations of u. An infinite reach gives
    the barrier -log |u| of Theorem 2. A Cholesky factor is kept as a preconditioner for as long
    as that is cheaper than a new one.
    """
    factor, has_factor = np.empty_like(quadratic), False
    deviations = np.ones(len(start))
    if np.isfinite(reach):
        deviations = np.sqrt(np.diag(dense.invert(dense.add_diagonal(quadratic, 0.0, factor))))
    point = np.sign(start) * np.maximum(np.abs(start), np.diag(quadratic) ** -0.5)
    force, decrement, previous = 1 / point, np.inf, np.inf
    for _ in progress(iter(range(_MAX_STEPS)), "adjusting for selection"):
        fading = 1 / (1 + np.abs(point) / (reach * deviations))
        push = fading / point
        if decrement < _LAST_DECREMENT or previous <= decrement < _STALLED_DECREMENT:
            stiffness = push * (2 - fading) / point
            factor = dense.factorize(dense.add_diagonal(quadratic, stiffness, factor))
            return Centre(point, push, stiffness, factor)
        descent = push - gradient - dense.symmetric_times(quadratic, point - start)
        stiffness = (force + push * (1 - fading)) / point
        step = _lagged_step(quadratic, stiffness, factor, descent) if has_factor else None
        if step is None:
            step = dense.solve(
                dense.factorize(dense.add_diagonal(quadratic, stiffness, factor)), descent
            )
            has_factor = True
        force_step = push - force - stiffness * step
        previous, decrement = decrement, np.sqrt(abs(step @ descent))
        point = point + step * _within_orthant(point, step)
        force = force + force_step * _within_orthant(force, force_step)
    raise FitError(
        f"The adjustment for selection did not converge in {_MAX_STEPS} steps. Nearly collinear "
        "nodes cause this: merge or drop them, or use method='fission'."
    )


def _lagged_step(
    quadratic: Floats, stiffness: Floats, factor: Floats, descent: Floats
) -> Floats | None:
    return solve_iteratively(
        lambda vector: dense.symmetric_times(quadratic, vector) + stiffness * vector,
        lambda vector: dense.solve(factor, vector),
        descent,
        tolerance=0.03,
        max_steps=int(np.clip(len(descent) / 40, 2, 60)),
    )


def _within_orthant(point: Floats, step: Floats) -> float:
    """The share of the step that keeps every sign, with a margin."""
    return 1 / max(1.0, float(np.max(-step / point)) / 0.95)
