"""Where the penalised solution u lies, given the refit and given that it keeps its signs.

Its density is proportional to exp(-u'Qu/2 + b'u) on one orthant. A barrier stands in for the
constraints on the signs, and the centre û minimises

    u'Qu/2 - b'u + Σ log(1 + a/|u|),

where a is a multiple of each coordinate's standard deviation. As a grows, this becomes the barrier
-Σ log |u| of the paper's Theorem 2. See docs/paper.md, 'The barrier estimators'.
"""

from dataclasses import dataclass

import numpy as np

from selgraph._common.errors import FitError
from selgraph._common.runtime import steps_up_to
from selgraph._common.types import Floats
from selgraph._gaussian import dense
from selgraph._gaussian.conjugate_gradients import solve_iteratively
from selgraph._gaussian.scaling import standard_deviations

_MAX_STEPS = 200
_SHARE_TO_BOUNDARY = 0.95  # a step goes at most this far towards a change of sign

# Newton's decrement is the length of a step in standard deviations.
_LAST_DECREMENT = 1e-7
_STALLED_DECREMENT = 1e-3  # accepted where strong correlations let rounding stop the descent

# Iterating with an old Cholesky factor stops once a new factor would have been cheaper.
_STEP_TOLERANCE = 0.03
_COORDINATES_PER_ITERATION = 40
_MIN_ITERATIONS = 2
_MAX_ITERATIONS = 60


@dataclass(frozen=True)
class Centre:
    """The minimiser û, and the barrier's derivatives there.

    Attributes
    ----------
    point
        û.
    force
        Minus the barrier's gradient, which balances Q û - b.
    curvature
        The diagonal of the barrier's Hessian D.
    factor
        The lower Cholesky factor of Q + D.
    """

    point: Floats
    force: Floats
    curvature: Floats
    factor: Floats


def find_centre(quadratic: Floats, start: Floats, gradient: Floats, reach: float) -> Centre:
    """The centre in the orthant of `start`, by primal-dual Newton steps. May raise FitError.

    `quadratic` is Q, `gradient` is Q start - b, and a is `reach` standard deviations of u.
    """
    factor = np.empty_like(quadratic)
    has_factor = False
    barrier_ranges = _barrier_ranges(quadratic, reach, work_space=factor)

    # Begin at least one conditional standard deviation away from 0, where the barrier is steep.
    conditional_deviations = np.diag(quadratic) ** -0.5
    point = np.sign(start) * np.maximum(np.abs(start), conditional_deviations)
    dual_force = 1 / point  # takes steps of its own, and meets the barrier's force at the centre
    decrement = np.inf
    previous_decrement = np.inf
    for _ in steps_up_to(_MAX_STEPS, "adjusting for selection"):
        # The share that is left here of the force 1/u of a barrier with no end to its range.
        fading = 1 / (1 + np.abs(point) / barrier_ranges)
        force = fading / point

        has_stalled = previous_decrement <= decrement < _STALLED_DECREMENT
        if decrement < _LAST_DECREMENT or has_stalled:
            curvature = force * (2 - fading) / point
            dense.factorize(dense.add_diagonal(quadratic, curvature, out=factor))
            return Centre(point=point, force=force, curvature=curvature, factor=factor)

        descent = force - gradient - dense.symmetric_times(quadratic, point - start)
        curvature = (dual_force + force * (1 - fading)) / point
        step = None
        if has_factor:
            step = _step_with_old_factor(quadratic, curvature, factor, descent)
        if step is None:
            dense.factorize(dense.add_diagonal(quadratic, curvature, out=factor))
            has_factor = True
            step = dense.solve(factor, descent)
        dual_step = force - dual_force - curvature * step

        previous_decrement = decrement
        decrement = np.sqrt(abs(step @ descent))
        point = point + step * _share_that_keeps_signs(point, step)
        dual_force = dual_force + dual_step * _share_that_keeps_signs(dual_force, dual_step)
    raise FitError(
        "Merge or drop nodes that are nearly collinear, or use method='fission'. The adjustment "
        f"for selection did not converge in {_MAX_STEPS} steps."
    )


def _barrier_ranges(quadratic: Floats, reach: float, work_space: Floats) -> Floats:
    """Each coordinate's a: `reach` times its standard deviation without the constraints."""
    if not np.isfinite(reach):
        return np.full(len(quadratic), reach)
    work_space[:] = quadratic
    return reach * standard_deviations(dense.invert(work_space))


def _step_with_old_factor(
    quadratic: Floats, curvature: Floats, factor: Floats, descent: Floats
) -> Floats | None:
    """Solve (Q + diag(curvature)) step = descent roughly, or return None if that is slow.

    `factor` is the Cholesky factor of that matrix at an earlier point, and preconditions.
    """

    def times_hessian(vector: Floats) -> Floats:
        return dense.symmetric_times(quadratic, vector) + curvature * vector

    def precondition(vector: Floats) -> Floats:
        return dense.solve(factor, vector)

    affordable_iterations = len(descent) / _COORDINATES_PER_ITERATION
    max_iterations = int(np.clip(affordable_iterations, _MIN_ITERATIONS, _MAX_ITERATIONS))
    return solve_iteratively(
        times_hessian, precondition, descent, tolerance=_STEP_TOLERANCE, max_steps=max_iterations
    )


def _share_that_keeps_signs(point: Floats, step: Floats) -> float:
    """The largest share of `step`, up to all of it, that keeps every sign with a margin."""
    largest_shrinkage = float(np.max(-step / point))  # at 1, the whole step takes an element to 0
    return 1 / max(1.0, largest_shrinkage / _SHARE_TO_BOUNDARY)
