"""The log likelihood of Gaussian variables that are seen only through intervals.

Limits come as arrays of two rows, lower and upper, with ±FAR for infinity.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from selgraph._types import Floats

FAR = 30.0
_SIDES = np.array([[-1.0], [1.0]])
_LOG_ROOT_TWO_PI = np.log(2 * np.pi) / 2
_LEAST_BY_DIFFERENCE = 1e-8  # a smaller probability has lost half of its digits
_NODES, _WEIGHTS = special.roots_sh_legendre(48)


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
    x, y, signs = first[:, None], second[None], _SIDES[:, None] * _SIDES
    spread = np.sqrt(1 - corr**2)
    x_given, y_given = (x - corr * y) / spread, (y - corr * x) / spread
    weights = signs / _rectangle(first, second, corr)
    corners = weights * _density(x) * _density(y_given) / spread
    value = corners.sum(axis=(0, 1))
    by_x = -corners * x_given / spread - value * weights * _density(x) * special.ndtr(y_given)
    by_y = -corners * y_given / spread - value * weights * _density(y) * special.ndtr(x_given)
    by_corr = np.sum(corners * (x_given * y_given + corr), axis=(0, 1)) / spread**2 - value**2
    return Score(value, by_corr, by_x.sum(axis=1), by_y.sum(axis=0))


def _density(z: Floats) -> Floats:
    return np.exp(-(z**2) / 2 - _LOG_ROOT_TWO_PI)


def _rectangle(first: Floats, second: Floats, corr: float) -> Floats:
    """Owen's (1956) formula, less the terms that cancel between corners."""
    x, y = (np.where(z == 0, 1e-30, z) for z in (first[:, None], second[None]))
    spread = np.sqrt(1 - corr**2)
    outside = (
        special.owens_t(x, (y / x - corr) / spread)
        + special.owens_t(y, (x / y - corr) / spread)
        + (x * y < 0) / 2
    )
    probability = outside[0, 1] + outside[1, 0] - outside[0, 0] - outside[1, 1]
    if (tiny := probability < _LEAST_BY_DIFFERENCE).any():
        mirrored = second[:, tiny] if corr > 0 else -second[::-1, tiny]
        probability[tiny] = _unlikely_rectangle(first[:, tiny], mirrored, abs(corr))
    return probability


def _unlikely_rectangle(first: Floats, second: Floats, corr: float) -> Floats:
    """Far from the diagonal: integrate down from ρ = 1 (Plackett, 1954), which keeps digits."""
    shared = np.maximum(first[0], second[0]), np.minimum(first[1], second[1])
    at_one = np.maximum(special.ndtr(shared[1]) - special.ndtr(shared[0]), 0)
    x, y, widest = first[:, None, :, None], second[None, :, :, None], np.arccos(corr)
    angles = widest * _NODES
    density = np.exp(-(x**2 + y**2 - 2 * x * y * np.cos(angles)) / (2 * np.sin(angles) ** 2))
    integral = density @ _WEIGHTS * widest / (2 * np.pi)
    return at_one + integral[0, 1] + integral[1, 0] - integral[0, 0] - integral[1, 1]
