"""The symbols of nodes: a shape and a colour for each community, and the ring of predictability.

A symbol's radius is that of a circle of about the same area.
"""

from typing import NamedTuple

import numpy as np

from selgraph._figures.colours import BLACK, COMMUNITIES, WHITE
from selgraph._figures.scene import Area, Points

# In radii.
RING_RATIO = 1.5
_RING_INNER_RATIO = 1.22
_TICK_OVERHANG = 0.1  # inward

_STEPS_PER_TURN = 60
_TICK_SHARE = 0.012  # of the ring, on each side of the estimate
_INTERVAL_COLOUR = "#B0B0B0"
_RING_COLOUR = "#3A3A3A"

# In points.
_MAX_OUTLINE = 0.5
_OUTLINE_PER_INCH = 8  # of the radius


def _trace_arc(start: float, end: float) -> Points:
    """Points on the unit circle, between two shares of a clockwise turn from the top."""
    n_steps = int(np.ceil(_STEPS_PER_TURN * (end - start)))
    return 1j * np.exp(-2j * np.pi * np.linspace(start, end, n_steps + 1))


def _trace_polygon(n_corners: int, reach: float, first_corner: float = 0.0) -> Points:
    turns = first_corner + np.arange(n_corners) / n_corners
    return reach * 1j * np.exp(-2j * np.pi * turns)


# All have room for a label. There are five, to eight colours, so forty pairs come before a repeat.
SHAPES = {
    "circle": _trace_polygon(_STEPS_PER_TURN, reach=1.0),
    "square": _trace_polygon(4, reach=1.22, first_corner=1 / 8),
    "diamond": _trace_polygon(4, reach=1.22),
    "hexagon": _trace_polygon(6, reach=1.12, first_corner=1 / 12),
    "pentagon": _trace_polygon(5, reach=1.16),
}
N_SYMBOLS = len(SHAPES) * len(COMMUNITIES)


class Symbol(NamedTuple):
    shape: str = "circle"
    colour: str = WHITE

    @property
    def reach(self) -> float:
        """The distance from the centre to a corner, in radii."""
        return float(abs(SHAPES[self.shape][0]))

    def build(self, at: complex, radius: float) -> Area:
        return Area(at, radius * SHAPES[self.shape], self.colour, _choose_outline(radius))


class Ring(NamedTuple):
    """A share of variance, with its confidence interval."""

    estimate: float
    lower: float
    upper: float

    def build(self, at: complex, radius: float) -> list[Area]:
        """Dark up to the interval, grey along it, and a tick at the estimate. NaN gives no ring."""
        if np.isnan(self).any():
            return []
        estimate, lower, upper = np.clip(self, 0, 1)
        circle = radius * SHAPES["circle"]
        inner = _RING_INNER_RATIO * radius
        outer = RING_RATIO * radius
        tick = _trace_band(
            estimate - _TICK_SHARE, estimate + _TICK_SHARE, inner - _TICK_OVERHANG * radius, outer
        )
        return [
            Area(at, RING_RATIO * circle, WHITE, _choose_outline(radius) / 2),
            Area(at, _trace_band(0, upper, inner, outer), _INTERVAL_COLOUR),
            Area(at, _trace_band(0, lower, inner, outer), _RING_COLOUR),
            Area(at, tick, BLACK),
        ]


def choose_symbol(number: int) -> Symbol:
    """The symbol of the community with this number, from 0."""
    shapes = list(SHAPES)
    return Symbol(shapes[number % len(shapes)], COMMUNITIES[number % len(COMMUNITIES)])


def _trace_band(start: float, end: float, inner: float, outer: float) -> Points:
    arc = _trace_arc(start, end)
    return np.concatenate([outer * arc, inner * arc[::-1]])


def _choose_outline(radius: float) -> float:
    return min(_MAX_OUTLINE, _OUTLINE_PER_INCH * radius)
