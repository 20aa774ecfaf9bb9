"""The tails of a normal distribution that has some intervals cut out, and their inverses.

All is in standard errors. With t the estimate and τ the null value, `z` is t - τ. A target's `gaps`
have a row for each gap, with its start and its stop less t, in the order of their starts. So a
standard normal Z is seen at z, given that Z - z is in no gap. Logarithms keep the digits of small
tails.

The public functions take an array of each, for several targets. The loops are compiled, since a
table needs thousands of these values.
"""

import math

import numpy as np

from selgraph._common.runtime import compiled
from selgraph._common.types import Floats

_MOST_STEPS = 200
_TOLERANCE = 1e-11
_ASYMPTOTIC_BELOW = -35.0  # erfc underflows soon after


@compiled
def log_two_sided(z: Floats, gaps: Floats) -> Floats:
    """log P(|Z| ≥ |z|), raised where needed so that it does not rise as τ moves away from t.

    It can rise only while the mirror image of t in τ crosses a gap. So its peaks are where that
    image is at the end of a gap.
    """
    log_pvalues = np.empty(len(z))
    for k in range(len(z)):
        log_pvalues[k] = _log_both_tails(z[k], gaps[k])
        for end in gaps[k].flat:
            peak = -end / 2
            is_beyond = peak * z[k] > z[k] ** 2
            if is_beyond:
                log_pvalues[k] = max(log_pvalues[k], _log_both_tails(peak, gaps[k]))
    return log_pvalues


@compiled
def invert_two_sided(scores: Floats, gaps: Floats) -> Floats:
    """The z at which `log_two_sided` is that of an ordinary normal score, on that score's side."""
    z = np.empty(len(scores))
    for k in range(len(scores)):
        log_level = math.log(2) + _log_cdf(-abs(scores[k]))
        side = math.copysign(1.0, scores[k])
        # Past all gaps, half of the distribution is left, so the p-value is at most doubled.
        accepted = 0.0
        rejected = abs(scores[k]) + 1
        for end in gaps[k].flat:
            distance = -side * end
            rejected = max(rejected, distance)
            if distance / 2 > accepted and _log_both_tails(-end / 2, gaps[k]) > log_level:
                accepted = distance / 2
        z[k] = side * _find_crossing(accepted, rejected, side, gaps[k], log_level)
    return z


@compiled
def _find_crossing(
    accepted: float, rejected: float, side: float, gaps: Floats, log_level: float
) -> float:
    """The |z| between these two whose p-value is at the level, by the Illinois method.

    It interpolates √(-log p), which is nearly linear in z.
    """
    wanted = math.sqrt(max(-log_level, 0.0))
    below = math.sqrt(-_log_both_tails(side * accepted, gaps)) - wanted
    above = math.sqrt(-_log_both_tails(side * rejected, gaps)) - wanted
    middle = accepted
    last_excess = 0.0
    for _ in range(_MOST_STEPS):
        middle = accepted - below * (rejected - accepted) / (above - below)
        excess = math.sqrt(-_log_both_tails(side * middle, gaps)) - wanted
        if abs(excess) < _TOLERANCE or rejected - accepted < _TOLERANCE:
            break
        # An end that stays put twice running counts half, which pulls the next step toward it.
        halving = 0.5 if excess * last_excess > 0 else 1.0
        if excess < 0:
            accepted = middle
            below = excess
            above *= halving
        else:
            rejected = middle
            above = excess
            below *= halving
        last_excess = excess
    return middle


@compiled
def log_upper_tail(z: Floats, gaps: Floats) -> Floats:
    """log P(Z ≥ z)."""
    log_pvalues = np.empty(len(z))
    for k in range(len(z)):
        log_above = _log_mass_outside_gaps(z[k], np.inf, z[k], gaps[k])
        log_below = _log_mass_outside_gaps(-np.inf, z[k], z[k], gaps[k])
        log_pvalues[k] = log_above - np.logaddexp(log_above, log_below)
    return log_pvalues


@compiled
def _log_both_tails(z: float, gaps: Floats) -> float:
    size = abs(z)
    log_lower_tail = _log_mass_outside_gaps(-np.inf, -size, z, gaps)
    log_upper_tail = _log_mass_outside_gaps(size, np.inf, z, gaps)
    log_tails = np.logaddexp(log_lower_tail, log_upper_tail)
    return log_tails - np.logaddexp(log_tails, _log_mass_outside_gaps(-size, size, z, gaps))


@compiled
def _log_mass_outside_gaps(start: float, stop: float, z: float, gaps: Floats) -> float:
    """The log chance that an ordinary Z is between `start` and `stop`, and in no gap."""
    log_mass = -np.inf
    for gap in range(len(gaps)):
        end_of_piece = min(z + gaps[gap, 0], stop)
        if start < end_of_piece:
            log_mass = np.logaddexp(log_mass, _log_mass(start, end_of_piece))
        start = max(start, z + gaps[gap, 1])
    if start < stop:
        log_mass = np.logaddexp(log_mass, _log_mass(start, stop))
    return log_mass


@compiled
def _log_mass(start: float, stop: float) -> float:
    """log P(start < Z < stop). Φ keeps its digits only on the left, so the right is mirrored."""
    if start > -stop:
        start, stop = -stop, -start
    log_below_stop = _log_cdf(stop)
    if start == -np.inf:
        return log_below_stop
    return log_below_stop + np.log(-math.expm1(min(_log_cdf(start) - log_below_stop, 0.0)))


@compiled
def _log_cdf(x: float) -> float:
    """log Φ(x). SciPy's cannot be called from compiled code."""
    if x > _ASYMPTOTIC_BELOW:
        return math.log(math.erfc(-x / math.sqrt(2)) / 2)
    u = 1 / x**2
    series = 1 - u * (1 - 3 * u * (1 - 5 * u * (1 - 7 * u)))
    return -(x**2) / 2 - math.log(-x * math.sqrt(2 * math.pi) / series)
