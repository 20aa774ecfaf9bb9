"""The law of a normal estimate, given a selection that its value made more or less likely.

In standard deviations from the observed value, the density is φ(x + gap) Φ(score + slope x).
"""

import numpy as np
from scipy import special

from selgraph._common.types import Floats
from selgraph._gaussian.normal import truncation

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)
_NEGLIGIBLE = 25.0  # a fall in the log density
_CERTAIN = 6.0  # Φ is 1 from here on


def normal_score(gap: Floats, score: Floats, slope: Floats) -> Floats:
    """Φ⁻¹ of the chance that x < 0. It is `gap` itself where `slope` is 0.

    Only the side on which the density falls is integrated, so small tails keep their digits.
    """
    gap, score, slope = np.broadcast_arrays(gap, score, slope)
    push, lost = truncation(score)
    fall = gap - slope * push
    way = np.where(fall < 0, -1.0, 1.0)
    gap, slope, fall = way * gap, way * slope, way * fall

    # The log density is concave, and at least this curved, which bounds how far it reaches.
    curvature = 1 + np.where(slope < 0, slope**2 * lost, 0.0)
    end = 2 * _NEGLIGIBLE / (fall + np.sqrt(fall**2 + 2 * _NEGLIGIBLE * curvature))
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        vanished = (np.maximum(score, 0) + np.sqrt(2 * _NEGLIGIBLE)) / np.abs(slope)
        end = np.where(slope < 0, np.minimum(end, vanished), end)
        knee = np.clip(np.nan_to_num((_CERTAIN - score) / slope), 0, end)

    def mass(start: Floats, stop: Floats) -> Floats:
        """Relative to the density at 0. Mostly, one of the two stretches is empty."""
        masses, some = np.zeros(gap.shape), start != stop
        length = (stop - start)[some]
        x = start[some] + np.multiply.outer((_NODES + 1) / 2, length)
        selection = special.log_ndtr(score[some] + slope[some] * x) - special.log_ndtr(score[some])
        masses[some] = _WEIGHTS @ np.exp(selection - x * (gap[some] + x / 2)) * length / 2
        return masses

    log_density = special.log_ndtr(score) - gap**2 / 2 - np.log(2 * np.pi) / 2
    log_total = special.log_ndtr((score - slope * gap) / np.hypot(1, slope))
    log_tail = np.log(mass(np.zeros_like(knee), knee) + mass(knee, end)) + log_density - log_total
    return -way * special.ndtri_exp(log_tail)
