"""Where the penalised solution lies, given the refit and that it keeps its signs.

Its density is exp(-u'Qu/2 + b'u) on one orthant. Both approximations here replace each wall
of the orthant by a Gaussian factor, and give a centre with precision Q + diag(stiffness).
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from selgraph._errors import FitError
from selgraph._gaussian import dense
from selgraph._runtime import progress
from selgraph._types import Floats

_MAX_STEPS = 200
_TOLERANCE = 1e-9
_DAMPING = 0.7


@dataclass(frozen=True)
class Centre:
    """`force` is Q point - b, and `factor` the Cholesky factor of Q + diag(stiffness)."""

    point: Floats
    force: Floats
    stiffness: Floats
    factor: Floats


def barrier_centre(quadratic: Floats, start: Floats, gradient: Floats) -> Centre:
    """Minimise u'Qu/2 - b'u - Σ log |u| by primal-dual Newton steps (Theorem 2).

    `gradient` is Q start - b. A Cholesky factor is kept as a preconditioner for as long as
    that is cheaper than a new one.
    """
    signs = np.sign(start)
    point = signs * np.maximum(np.abs(start), np.diag(quadratic) ** -0.5)
    force = 1 / point
    factor, has_factor = np.empty_like(quadratic), False
    for _ in progress(iter(range(_MAX_STEPS)), "adjusting for selection"):
        descent = 1 / point - gradient - quadratic @ (point - start)
        stiffness = force / point
        step = _lagged_step(quadratic, stiffness, factor, descent) if has_factor else None
        if step is None:
            step = dense.solve(_factorize(quadratic, stiffness, factor), descent)
            has_factor = True
        force_step = 1 / point - force - stiffness * step
        decrement = np.sqrt(abs(step @ descent))
        point = point + step * _within_orthant(point, step)
        force = force + force_step * _within_orthant(force, force_step)
        if decrement < 100 * _TOLERANCE:
            stiffness = point**-2
            return Centre(point, 1 / point, stiffness, _factorize(quadratic, stiffness, factor))
    raise _unconverged()


def _lagged_step(
    quadratic: Floats, stiffness: Floats, factor: Floats, descent: Floats
) -> Floats | None:
    return dense.conjugate_gradients(
        lambda vector: quadratic @ vector + stiffness * vector,
        lambda vector: dense.solve(factor, vector),
        descent,
        tolerance=0.03,
        max_steps=int(np.clip(len(descent) / 50, 2, 30)),
    )


def _within_orthant(point: Floats, step: Floats) -> float:
    """The share of the step that keeps every sign, with a margin."""
    return 1 / max(1.0, float(np.max(-step / point)) / 0.95)


def propagated_centre(quadratic: Floats, start: Floats, gradient: Floats) -> Centre:
    """The mean of u, by expectation propagation (Minka, 2001) from the barrier's centre."""
    signs, first = np.sign(start), barrier_centre(quadratic, start, gradient)
    stiffness, buffer = first.stiffness, first.factor
    push = first.force + stiffness * (first.point - start)  # each wall's force at `start`
    for _ in progress(iter(range(_MAX_STEPS)), "propagating"):
        cov = dense.invert(_stiffened(quadratic, stiffness, buffer))
        shift, variance = cov @ (push - gradient), np.diag(cov).copy()

        # Take one wall away, then match the moments of the normal truncated at it.
        cavity_variance = variance / (1 - stiffness * variance)
        cavity_shift = cavity_variance * (shift / variance - push)
        distance = signs * (start + cavity_shift) / np.sqrt(cavity_variance)
        hazard = np.sqrt(2 / np.pi) / special.erfcx(-distance.clip(max=30) / np.sqrt(2))
        new_shift = cavity_shift + signs * hazard * np.sqrt(cavity_variance)
        new_variance = cavity_variance * (1 - hazard * (hazard + distance))

        if np.max(np.abs(new_shift - shift) / np.sqrt(variance)) < 1e3 * _TOLERANCE:
            factor = _factorize(quadratic, stiffness, buffer)
            return Centre(start + shift, push - stiffness * shift, stiffness, factor)
        new_stiffness = np.maximum(1 / new_variance - 1 / cavity_variance, 0.0)
        new_push = new_shift / new_variance - cavity_shift / cavity_variance
        stiffness = stiffness + _DAMPING * (new_stiffness - stiffness)
        push = push + _DAMPING * (new_push - push)
    raise _unconverged()


def _stiffened(quadratic: Floats, stiffness: Floats, out: Floats) -> Floats:
    out[:] = quadratic
    out[np.diag_indices(len(out))] += stiffness
    return out


def _factorize(quadratic: Floats, stiffness: Floats, out: Floats) -> Floats:
    return dense.factorize(_stiffened(quadratic, stiffness, out))


def _unconverged() -> FitError:
    return FitError(
        f"The adjustment for selection did not converge in {_MAX_STEPS} steps. Nearly collinear "
        "nodes cause this: merge or drop them, or use method='fission'."
    )
