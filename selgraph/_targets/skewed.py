"""The distribution of a normal estimate, given a selection that its value made more or less likely.

Let x be the distance from the observed estimate, in standard deviations. Its density is
proportional to

    φ(x + gap) Φ(score + slope x)

`gap` is how far the observed estimate lies above the null value. The second factor is the chance
of the selection: it is Φ(`score`) at the observed estimate, and `slope` says how it changes.
See docs/method.md, 'One edge'.
"""

import numpy as np
from scipy import special

from selgraph._common.types import Floats
from selgraph._gaussian.normal import truncated_moments

_QUADRATURE_NODES, _QUADRATURE_WEIGHTS = np.polynomial.legendre.leggauss(24)
_NEGLIGIBLE_FALL = 25.0  # the integral ends where the log density has fallen by this much
_CERTAIN_SCORE = 6.0  # Φ is 1 from here on


def normal_score(gap: Floats, score: Floats, slope: Floats) -> Floats:
    """Φ⁻¹ of the chance that x < 0. It is `gap` itself where `slope` is 0.

    The arguments broadcast. Only the side on which the density falls is integrated, so small
    tails keep their digits.
    """
    gap, score, slope = np.broadcast_arrays(gap, score, slope)
    if not slope.any():
        return gap.copy()
    mills_ratio, variance_lost = truncated_moments(score)
    decay_rate = gap - slope * mills_ratio  # minus the derivative of the log density at 0

    # Mirror x where needed, so that the density falls for x > 0.
    direction = np.where(decay_rate < 0, -1.0, 1.0)
    gap = direction * gap
    slope = direction * slope
    decay_rate = direction * decay_rate

    # The quadrature is split at the knee of Φ, where the integrand changes its shape.
    start = np.zeros(gap.shape)
    end = _find_end_of_tail(score, slope, decay_rate, variance_lost)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        knee = np.clip(np.nan_to_num((_CERTAIN_SCORE - score) / slope), 0, end)
    mass_before_knee = _integrate_density(gap, score, slope, start, knee)
    mass_after_knee = _integrate_density(gap, score, slope, knee, end)

    log_density_at_zero = special.log_ndtr(score) - gap**2 / 2 - np.log(2 * np.pi) / 2
    log_total_mass = special.log_ndtr((score - slope * gap) / np.hypot(1, slope))
    log_tail = np.log(mass_before_knee + mass_after_knee) + log_density_at_zero - log_total_mass
    return -direction * special.ndtri_exp(log_tail)


def _find_end_of_tail(
    score: Floats, slope: Floats, decay_rate: Floats, variance_lost: Floats
) -> Floats:
    """An x > 0 beyond which the density is negligible."""
    # The log density is concave, and at least this curved. So it falls by at least
    # decay_rate x + curvature x²/2, which is solved for x.
    selection_fades = slope < 0
    curvature = 1 + np.where(selection_fades, slope**2 * variance_lost, 0.0)
    discriminant = decay_rate**2 + 2 * _NEGLIGIBLE_FALL * curvature
    end = 2 * _NEGLIGIBLE_FALL / (decay_rate + np.sqrt(discriminant))

    # A steep Φ can cut the density off sooner.
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        end_of_selection = (np.maximum(score, 0) + np.sqrt(2 * _NEGLIGIBLE_FALL)) / np.abs(slope)
        return np.where(selection_fades, np.minimum(end, end_of_selection), end)


def _integrate_density(
    gap: Floats, score: Floats, slope: Floats, start: Floats, stop: Floats
) -> Floats:
    """The integral from `start` to `stop` of the density, divided by the density at 0."""
    # For most edges, one of the two stretches beside the knee is empty.
    is_nonempty = start != stop
    gap = gap[is_nonempty]
    score = score[is_nonempty]
    slope = slope[is_nonempty]
    length = (stop - start)[is_nonempty]

    x = start[is_nonempty] + np.multiply.outer((_QUADRATURE_NODES + 1) / 2, length)
    log_selection_ratio = special.log_ndtr(score + slope * x) - special.log_ndtr(score)
    log_normal_ratio = -x * (gap + x / 2)
    density_ratio = np.exp(log_selection_ratio + log_normal_ratio)

    integrals = np.zeros(is_nonempty.shape)
    integrals[is_nonempty] = _QUADRATURE_WEIGHTS @ density_ratio * length / 2
    return integrals
