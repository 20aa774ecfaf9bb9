"""The log likelihood of standard Gaussian variables that are seen only through intervals.

An ordinal answer says that its latent variable lies between two limits. So one answer has the
probability of an interval, and two have that of a rectangle, which depends on the correlation ρ.
This module gives the derivatives of their logarithms that Newton's method and the influence need.

Limits come as arrays of shape (2, cases): the lower ones, then the upper ones, with ±FAR for
infinity. Slopes in the limits have the same shape.
"""

import math
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import special

from selgraph._common.runtime import compiled
from selgraph._common.types import Floats

FAR = 30.0
_FAR_GIVEN_VALUE = 1e6  # infinity for a conditional limit, as a finite one can lie beyond FAR
_LOWER = 0
_UPPER = 1
_LIMIT_SIGNS = np.array([[-1.0], [1.0]])
_CORNERS = ((_LOWER, _LOWER), (_LOWER, _UPPER), (_UPPER, _LOWER), (_UPPER, _UPPER))
_LOG_ROOT_TWO_PI = np.log(2 * np.pi) / 2

_SMALLEST_BY_DIFFERENCE = 1e-8  # a smaller probability has lost half of its digits
_LOG_ACCURACY = 24  # the number of quadrature nodes, times their rate of convergence
_SHORTEST_ARC = 0.1  # a shorter range of angles gets as many nodes as this one
_NODES_FROM_ONE = 48  # for an integral that starts at ρ = 1
_legendre_rule = cache(special.roots_sh_legendre)  # nodes and weights on [0, 1]


class IntervalLikelihood(NamedTuple):
    """Each case's log probability, and the slopes of that in its two limits."""

    log_probability: Floats
    slopes: Floats


@dataclass(frozen=True)
class Score:
    """The `value` of each case's score, the derivative of its log likelihood in ρ, and its slopes.

    The slopes are in ρ and in each of the two variables: in the limits of an ordinal one, and in
    the value of a continuous one.
    """

    value: Floats
    by_corr: Floats
    by_first: Floats
    by_second: Floats


def interval_likelihood(limits: Floats) -> IntervalLikelihood:
    """For one ordinal variable, whose probability is Φ(upper) − Φ(lower)."""
    # Φ keeps its digits in the lower tail, so an interval in the upper one is mirrored.
    is_in_upper_tail = limits.sum(axis=0) > 0
    log_lower, log_upper = special.log_ndtr(np.where(is_in_upper_tail, -limits[::-1], limits))
    log_probability = log_upper + np.log(-np.expm1(log_lower - log_upper))
    log_densities = -(limits**2) / 2 - _LOG_ROOT_TWO_PI
    slopes = _LIMIT_SIGNS * np.exp(log_densities - log_probability)
    return IntervalLikelihood(log_probability, slopes)


def interval_curvature(limits: Floats, slopes: Floats, change: Floats) -> Floats:
    """How the `slopes` of `interval_likelihood` move with a `change` of the limits."""
    log_probability_change = np.sum(slopes * change, axis=0)
    return -slopes * (limits * change + log_probability_change)


def condition_limits(limits: Floats, values: Floats, corr: float) -> Floats:
    """The `limits` in standard deviations of the latent variable, given another's `values`."""
    finite_limits = (limits - corr * values) / np.sqrt(1 - corr**2)
    return np.where(np.abs(limits) < FAR, finite_limits, _LIMIT_SIGNS * _FAR_GIVEN_VALUE)


def polyserial_score(limits: Floats, values: Floats, corr: float) -> Score:
    """For an ordinal variable within `limits`, given the `values` of a continuous one.

    Given a value z, the latent variable has mean ρz and standard deviation √(1 − ρ²). So the
    likelihood is that of an interval, with the conditional limits (limit − ρz) / √(1 − ρ²).
    """
    deviation = np.sqrt(1 - corr**2)
    conditional = condition_limits(limits, values, corr)
    slopes = interval_likelihood(conditional).slopes

    # The first and second derivatives of the conditional limits in ρ.
    speed = (corr * limits - values) / deviation**3
    acceleration = limits / deviation**3 + 3 * corr * speed / deviation**2
    by_conditional = interval_curvature(conditional, slopes, speed)
    return Score(
        value=np.sum(slopes * speed, axis=0),
        by_corr=np.sum(by_conditional * speed + slopes * acceleration, axis=0),
        by_first=by_conditional / deviation + slopes * corr / deviation**3,
        by_second=-np.sum(by_conditional * corr / deviation + slopes / deviation**3, axis=0),
    )


def polychoric_probability(first: Floats, second: Floats, corr: float) -> Floats:
    """The chance that two ordinal variables lie within the limits `first` and `second`."""
    return _rectangle(np.ascontiguousarray(first), np.ascontiguousarray(second), corr)


def polychoric_score(first: Floats, second: Floats, corr: float) -> Score:
    """For two ordinal variables, within the limits `first` and `second`."""
    first = np.ascontiguousarray(first)
    second = np.ascontiguousarray(second)
    probability = _rectangle(first, second, corr)
    value, by_corr, by_first, by_second = _rectangle_score(first, second, corr, probability)
    return Score(value=value, by_corr=by_corr, by_first=by_first, by_second=by_second)


@compiled
def _rectangle_score(
    first: Floats, second: Floats, corr: float, probability: Floats
) -> tuple[Floats, Floats, Floats, Floats]:
    """The fields of `Score`, which compiled code cannot build.

    The derivative in ρ of a rectangle's probability is the signed sum of the bivariate density at
    its corners. The score is that sum over the probability.
    """
    value = np.zeros_like(probability)
    by_corr = np.zeros_like(probability)
    by_first = np.zeros_like(first)
    by_second = np.zeros_like(second)
    deviation = np.sqrt(1 - corr**2)
    for case in range(len(probability)):
        # The score, and its slopes through the densities in the numerator.
        for i, j in _CORNERS:
            x = first[i, case]
            y = second[j, case]
            x_given_y = (x - corr * y) / deviation
            y_given_x = (y - corr * x) / deviation
            sign = 1 if i == j else -1
            corner = sign / probability[case] * _density(x) * _density(y_given_x) / deviation
            value[case] += corner
            by_corr[case] += corner * (x_given_y * y_given_x + corr) / deviation**2
            by_first[i, case] -= corner * x_given_y / deviation
            by_second[j, case] -= corner * y_given_x / deviation

        # Its slopes through the probability in the denominator.
        by_corr[case] -= value[case] ** 2
        for side in range(2):
            sign = 1 if side == _UPPER else -1
            weight = sign * value[case] / probability[case]
            along_first = _density_along_side(first[side, case], second[:, case], corr)
            along_second = _density_along_side(second[side, case], first[:, case], corr)
            by_first[side, case] -= weight * along_first
            by_second[side, case] -= weight * along_second
    return value, by_corr, by_first, by_second


@compiled
def _density(z: float) -> float:
    """The standard normal density, which is 0 at an infinite limit."""
    return math.exp(-(z**2) / 2 - _LOG_ROOT_TWO_PI) if abs(z) < FAR else 0.0


@compiled
def _density_along_side(z: float, limits: Floats, corr: float) -> float:
    """The density at z of one variable, times the probability that the other is within `limits`."""
    erfc_scale = math.sqrt(2 * (1 - corr**2))
    lower = (limits[_LOWER] - corr * z) / erfc_scale
    upper = (limits[_UPPER] - corr * z) / erfc_scale
    if lower + upper < 0:  # erfc keeps its digits in the upper tail, so mirror the interval
        return _density(z) * (math.erfc(-upper) - math.erfc(-lower)) / 2
    return _density(z) * (math.erfc(lower) - math.erfc(upper)) / 2


def _rectangle(first: Floats, second: Floats, corr: float) -> Floats:
    """Each rectangle's probability: that at ρ = 0, plus the integral of its derivative in ρ.

    This is Plackett's (1954) formula. The integral runs over the angle arccos ρ.
    """
    angle = math.acos(corr)
    nodes, weights = _legendre_rule(_count_nodes(angle))
    if_independent = _probability_between(*first) * _probability_between(*second)
    probability = if_independent + _integrate_corners(
        first, second, angle, np.pi / 2, nodes, weights
    )

    is_tiny = probability < _SMALLEST_BY_DIFFERENCE
    if is_tiny.any():
        # Mirroring the second variable makes a negative correlation positive.
        mirrored = second[:, is_tiny] if corr > 0 else -second[::-1, is_tiny]
        probability[is_tiny] = _unlikely_rectangle(first[:, is_tiny], mirrored, abs(corr))
    return probability


def _count_nodes(angle: float) -> int:
    """The number of quadrature nodes for the integral from `angle` to π/2.

    The integrand is singular at ρ = ±1, whose distance sets how fast quadrature converges.
    """
    arc = max(abs(np.pi / 2 - angle), _SHORTEST_ARC)
    distance = np.pi / arc - 1  # from the middle of the arc, in halves of its length
    convergence_rate = math.acosh(distance)
    return math.ceil(_LOG_ACCURACY / convergence_rate)


def _unlikely_rectangle(first: Floats, second: Floats, corr: float) -> Floats:
    """The probability of rectangles far from the diagonal, for a positive `corr`.

    Integrating down from ρ = 1 subtracts no large numbers, and so keeps its digits.
    """
    # At ρ = 1 the two variables are one, which has to lie in both intervals.
    lower = np.maximum(first[_LOWER], second[_LOWER])
    upper = np.minimum(first[_UPPER], second[_UPPER])
    if_identical = np.maximum(_probability_between(lower, upper), 0)
    nodes, weights = _legendre_rule(_NODES_FROM_ONE)
    return if_identical - _integrate_corners(first, second, 0.0, math.acos(corr), nodes, weights)


def _probability_between(lower: Floats, upper: Floats) -> Floats:
    return special.ndtr(upper) - special.ndtr(lower)


@compiled
def _integrate_corners(
    first: Floats, second: Floats, start: float, stop: float, nodes: Floats, weights: Floats
) -> Floats:
    """Each rectangle's probability at ρ = cos(start), less that at ρ = cos(stop).

    At the angle t, a corner (x, y) adds ±exp((2xy cos t − x² − y²) / (2 sin² t)) / 2π to the
    integrand. `nodes` and `weights` are a quadrature rule on [0, 1].
    """
    angles = start + (stop - start) * nodes
    corrs = np.cos(angles)
    denominators = 2 * np.sin(angles) ** 2
    total = np.zeros(first.shape[1])
    for case in range(len(total)):
        for i, j in _CORNERS:
            x = first[i, case]
            y = second[j, case]
            if max(abs(x), abs(y)) < FAR:
                sign = 1 if i == j else -1
                for node in range(len(nodes)):
                    exponent = (2 * x * y * corrs[node] - x**2 - y**2) / denominators[node]
                    total[case] += sign * weights[node] * math.exp(exponent)
    return total * (stop - start) / (2 * np.pi)
