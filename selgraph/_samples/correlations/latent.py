"""The log likelihood of Gaussian variables that are seen only through intervals.

Limits come as arrays of two rows, lower and upper, with ±FAR for infinity.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import special

from selgraph._common.runtime import compiled
from selgraph._common.types import Floats

FAR = 30.0
_SIDES = np.array([[-1.0], [1.0]])
_LOG_ROOT_TWO_PI = np.log(2 * np.pi) / 2
_LEAST_BY_DIFFERENCE = 1e-8  # a smaller probability has lost half of its digits
_CORNERS = (0, 0), (0, 1), (1, 0), (1, 1)
_LOG_ACCURACY, _NODES_FROM_ONE = 24, 48
_quadrature = cache(special.roots_sh_legendre)


@dataclass(frozen=True)
class Score:
    """Each case's derivative in ρ, and that derivative's slopes in ρ and in the two variables."""

    value: Floats
    by_corr: Floats
    by_first: Floats
    by_second: Floats


def interval(limits: Floats) -> tuple[Floats, Floats]:
    """The log probability of each interval, and its slopes in the two limits."""
    lower, upper = special.log_ndtr(np.where(limits.sum(axis=0) > 0, -limits[::-1], limits))
    log_probability = upper + np.log(-np.expm1(lower - upper))
    return log_probability, _SIDES * np.exp(-(limits**2) / 2 - _LOG_ROOT_TWO_PI - log_probability)


def interval_curvature(limits: Floats, slopes: Floats, change: Floats) -> Floats:
    """How the `slopes` of `interval` move with a `change` of the limits."""
    return -slopes * (limits * change + np.sum(slopes * change, axis=0))


def polyserial_score(limits: Floats, values: Floats, corr: float) -> Score:
    """For an interval, given the value of the other variable."""
    spread = np.sqrt(1 - corr**2)
    given = np.where(np.abs(limits) < FAR, (limits - corr * values) / spread, _SIDES * 1e6)
    slopes = interval(given)[1]
    speed = (corr * limits - values) / spread**3
    acceleration = limits / spread**3 + 3 * corr * speed / spread**2
    by_given = interval_curvature(given, slopes, speed)
    return Score(
        np.sum(slopes * speed, axis=0),
        np.sum(by_given * speed + slopes * acceleration, axis=0),
        by_given / spread + slopes * corr / spread**3,
        -np.sum(by_given * corr / spread + slopes / spread**3, axis=0),
    )


def polychoric_score(first: Floats, second: Floats, corr: float) -> Score:
    """For a rectangle. Its probability's derivative in ρ is the density at its corners."""
    first, second = np.ascontiguousarray(first), np.ascontiguousarray(second)
    return Score(*_rectangle_score(first, second, corr, _rectangle(first, second, corr)))


@compiled
def _rectangle_score(
    first: Floats, second: Floats, corr: float, probability: Floats
) -> tuple[Floats, Floats, Floats, Floats]:
    value, by_corr = np.zeros_like(probability), np.zeros_like(probability)
    by_first, by_second = np.zeros_like(first), np.zeros_like(second)
    spread = np.sqrt(1 - corr**2)
    for case in range(len(probability)):
        for i, j in _CORNERS:
            x, y = first[i, case], second[j, case]
            x_given, y_given = (x - corr * y) / spread, (y - corr * x) / spread
            weight = (1 if i == j else -1) / probability[case]
            corner = weight * _density(x) * _density(y_given) / spread
            value[case] += corner
            by_corr[case] += corner * (x_given * y_given + corr) / spread**2
            by_first[i, case] -= corner * x_given / spread
            by_second[j, case] -= corner * y_given / spread
        by_corr[case] -= value[case] ** 2
        for side in range(2):
            weight = (2 * side - 1) * value[case] / probability[case]
            by_first[side, case] -= weight * _along(first[side, case], second[:, case], corr)
            by_second[side, case] -= weight * _along(second[side, case], first[:, case], corr)
    return value, by_corr, by_first, by_second


@compiled
def _density(z: float) -> float:
    return math.exp(-(z**2) / 2 - _LOG_ROOT_TWO_PI) if abs(z) < FAR else 0.0


@compiled
def _along(z: float, limits: Floats, corr: float) -> float:
    """The density at z of one variable, times the probability that the other is within limits."""
    width = math.sqrt(2 * (1 - corr**2))
    lower, upper = (limits[0] - corr * z) / width, (limits[1] - corr * z) / width
    if lower + upper < 0:  # the far tail keeps its digits
        lower, upper = -upper, -lower
    return _density(z) * (math.erfc(lower) - math.erfc(upper)) / 2


def _rectangle(first: Floats, second: Floats, corr: float) -> Floats:
    """Integrate the derivative in ρ (Plackett, 1954), from ρ = 0 and over the angle arccos ρ."""
    angle = math.acos(corr)
    # The integrand is singular at ρ = ±1, whose distance sets how fast quadrature converges.
    convergence = math.acosh(np.pi / max(abs(np.pi / 2 - angle), 0.1) - 1)
    n_nodes = math.ceil(_LOG_ACCURACY / convergence)
    independent = _between(first[0], first[1]) * _between(second[0], second[1])
    probability = independent + _integral(first, second, angle, np.pi / 2, *_quadrature(n_nodes))
    if (tiny := probability < _LEAST_BY_DIFFERENCE).any():
        mirrored = second[:, tiny] if corr > 0 else -second[::-1, tiny]
        probability[tiny] = _unlikely_rectangle(first[:, tiny], mirrored, abs(corr))
    return probability


def _unlikely_rectangle(first: Floats, second: Floats, corr: float) -> Floats:
    """Far from the diagonal: integrate down from ρ = 1, which keeps digits."""
    shared = np.maximum(first[0], second[0]), np.minimum(first[1], second[1])
    at_one = np.maximum(_between(*shared), 0)
    return at_one - _integral(first, second, 0.0, math.acos(corr), *_quadrature(_NODES_FROM_ONE))


def _between(lower: Floats, upper: Floats) -> Floats:
    return special.ndtr(upper) - special.ndtr(lower)


@compiled
def _integral(
    first: Floats, second: Floats, start: float, stop: float, nodes: Floats, weights: Floats
) -> Floats:
    """The probability at ρ = cos(start), less that at ρ = cos(stop)."""
    angles, total = start + (stop - start) * nodes, np.zeros(first.shape[1])
    corrs, widths = np.cos(angles), 2 * np.sin(angles) ** 2
    for case in range(len(total)):
        for i, j in _CORNERS:
            x, y = first[i, case], second[j, case]
            if max(abs(x), abs(y)) < FAR:
                for node in range(len(nodes)):
                    height = math.exp((2 * x * y * corrs[node] - x**2 - y**2) / widths[node])
                    total[case] += (1 if i == j else -1) * weights[node] * height
    return total * (stop - start) / (2 * np.pi)
