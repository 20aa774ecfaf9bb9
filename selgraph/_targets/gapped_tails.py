"""The tails of a normal distribution that has an interval cut out, and their inverses.

All is in standard errors, with the gap below the estimate t. For a null value τ, `z` is t - τ, and
the gap lies between `near` and `far` under t. So a standard normal Z is seen at z, given that it is
not between z - far and z - near. Logarithms keep the digits of small tails.

The loops are compiled, since a table needs thousands of these values.
"""

import math

import numpy as np

from selgraph._common.runtime import compiled
from selgraph._common.types import Floats

_N_BISECTIONS = 40
_ASYMPTOTIC_BELOW = -35.0  # erfc underflows soon after


@compiled
def log_two_sided(z: Floats, near: Floats, far: Floats) -> Floats:
    """log P(|Z| ≥ |z|), raised where needed so that it never rises as τ moves away from t.

    It rises in one place only: toward z = far/2, where t is mirrored in the far end of the gap.
    """
    log_pvalues = np.empty(len(z))
    for k in range(len(z)):
        log_pvalues[k] = _log_both_tails(z[k], near[k], far[k])
        peak = far[k] / 2
        if 0 < z[k] < peak:
            log_pvalues[k] = max(log_pvalues[k], _log_both_tails(peak, near[k], far[k]))
    return log_pvalues


@compiled
def invert_two_sided(scores: Floats, near: Floats, far: Floats) -> Floats:
    """The z at which `log_two_sided` is that of an ordinary normal score, on that score's side."""
    z = np.empty(len(scores))
    for k in range(len(scores)):
        log_level = math.log(2) + _log_cdf(-abs(scores[k]))
        accepted = 0.0
        rejected = scores[k]  # away from the gap, the p-value is at most the ordinary one
        if scores[k] > 0:
            # Beyond the gap, at least half of the distribution is left, so p is at most doubled.
            rejected = max(far[k], scores[k] + 1)
            peak = far[k] / 2
            if _log_both_tails(peak, near[k], far[k]) > log_level:
                accepted = peak
            else:
                rejected = peak
        for _ in range(_N_BISECTIONS):
            middle = (accepted + rejected) / 2
            if _log_both_tails(middle, near[k], far[k]) > log_level:
                accepted = middle
            else:
                rejected = middle
        z[k] = (accepted + rejected) / 2
    return z


@compiled
def _log_both_tails(z: float, near: float, far: float) -> float:
    gap_start = z - far
    gap_end = z - near
    # The gap is below z, so it can cut into the lower tail alone.
    lower_tail_end = -abs(z)
    log_whole_tail = _log_cdf(lower_tail_end)
    log_below_gap = _log_cdf(gap_start)
    log_lower_tail = min(log_below_gap, log_whole_tail)
    if gap_end < lower_tail_end:
        share_above_gap = -math.expm1(_log_cdf(gap_end) - log_whole_tail)
        log_lower_tail = np.logaddexp(log_lower_tail, log_whole_tail + math.log(share_above_gap))
    log_outside_gap = np.logaddexp(log_below_gap, _log_cdf(-gap_end))
    return min(np.logaddexp(log_whole_tail, log_lower_tail) - log_outside_gap, 0.0)


@compiled
def _log_cdf(x: float) -> float:
    """log Φ(x). SciPy's cannot be called from compiled code."""
    if x > _ASYMPTOTIC_BELOW:
        return math.log(math.erfc(-x / math.sqrt(2)) / 2)
    u = 1 / x**2
    series = 1 - u * (1 - 3 * u * (1 - 5 * u * (1 - 7 * u)))
    return -(x**2) / 2 - math.log(-x * math.sqrt(2 * math.pi) / series)
