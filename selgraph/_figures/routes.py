"""Finds each edge a path that keeps clear of all the nodes and names but its own two.

An edge is straight, or a plain arc on a circle of nodes, if that is clear. Otherwise it takes the
first clear one of many bends, which run from gentle arcs to curves that wind. If none is clear, it
is drawn straight, and broken off on both sides of whatever it passes. Lengths are in inches.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from selgraph._common.runtime import compiled
from selgraph._common.types import Floats, Ints
from selgraph._figures.scene import GAP, Points

_N_SEGMENTS = 32
_ALONG = np.linspace(0, 1, _N_SEGMENTS + 1)  # each vertex's share of the way
_ARC = 4 * _ALONG * (1 - _ALONG)

# A bend is a sum of waves. The first is the arc, and the k-th has k crests and troughs.
_N_ARCS = 41
_N_GENTLE_ARCS = 17
_GENTLE_HEIGHT = 0.4  # as a share of the highest arc
_N_DOUBLE_BENDS = 1000
_N_WINDING_BENDS = 20_000
_MOST_WAVES = 6
_MAX_OFFSET = np.sum(1 / np.arange(1, _MOST_WAVES + 1))  # of any bend, in heights
# A large network tries fewer, so that bends times edges times nodes stay within this.
_MOST_CHECKS = 3 * 10**9

# The highest arc, which is at most half as high as it is long.
_HEIGHT_PER_LENGTH = 0.12
_HEIGHT_PER_RADIUS = 2.2  # of the largest obstacle
_MAX_HEIGHT_PER_LENGTH = 0.5

_GENEROUS = 2.0  # times the clearance, which an edge keeps if a gentle arc allows it
_NO_BEND = -1


class Obstacles(NamedTuple):
    """Circles that cover the nodes and their names. `owners` has the node of each."""

    centres: Points
    radii: Floats
    owners: Ints


class Route(NamedTuple):
    """The points of an edge, from its first node to its second. A broken one has gaps."""

    points: Points
    is_broken: bool


class Router(NamedTuple):
    """Routes edges among the `places` in a square panel, at a `clearance` from the obstacles."""

    places: Points
    obstacles: Obstacles
    side: float
    clearance: float
    n_edges: int

    def find_route(self, first: int, second: int, half_width: float, bow: float) -> Route:
        """`bow` is how far the edge's middle lies to the left of its chord, if nothing is there."""
        start = self.places[first]
        chord = self.places[second] - start
        length = abs(chord)
        if length == 0:
            return Route(np.array([start, start]), is_broken=False)
        direction = chord / length

        # In the edge's own frame, its chord runs along the x axis from 0.
        obstacles = self.obstacles
        is_third = (obstacles.owners != first) & (obstacles.owners != second)
        centres = (obstacles.centres[is_third] - start) / direction
        radii = obstacles.radii[is_third] + half_width

        n_tries = max(_N_GENTLE_ARCS, _MOST_CHECKS // (self.n_edges * len(self.places)))
        height = _HEIGHT_PER_LENGTH * length + _HEIGHT_PER_RADIUS * radii.max(initial=0)
        height = min(height, _MAX_HEIGHT_PER_LENGTH * length)
        bends = _list_bends()
        farthest = abs(bow) + _MAX_OFFSET * height + _GENEROUS * self.clearance
        is_in_reach = np.abs(centres.imag) < farthest + radii
        is_in_reach &= np.abs(centres.real - length / 2) < length / 2 + farthest + radii
        centres = centres[is_in_reach]
        radii = radii[is_in_reach]

        plain = length * _ALONG + 1j * bow * _ARC
        walls = (start, direction, self.side)
        for margin, tries in ((_GENEROUS, bends[:_N_GENTLE_ARCS]), (1, bends[:n_tries])):
            kept_radii = radii + margin * self.clearance
            found = _find_clear_bend(plain, height, tries, centres, kept_radii, walls)
            if found == 0 and bow == 0:
                return Route(np.array([start, start + chord]), is_broken=False)
            if found != _NO_BEND:
                curve = plain + 1j * height * bends[found]
                return Route(start + direction * curve, is_broken=False)
        pieces = _break_off(length, centres, radii + self.clearance)
        return Route(start + direction * pieces, is_broken=True)


@cache
def _list_bends() -> Floats:
    """Each bend's offset from the chord at every vertex, in the order in which to try them."""
    gentle_arcs = np.linspace(-_GENTLE_HEIGHT, _GENTLE_HEIGHT, _N_GENTLE_ARCS)[:, None]
    arcs = np.column_stack([np.linspace(-1, 1, _N_ARCS), np.zeros(_N_ARCS)])
    families = [
        gentle_arcs,
        np.concatenate([arcs, _spread_evenly(_N_DOUBLE_BENDS, 2)]),
        _spread_evenly(_N_WINDING_BENDS // 4, _MOST_WAVES - 2),
        _spread_evenly(_N_WINDING_BENDS, _MOST_WAVES),
    ]
    return np.concatenate([_add_waves(slopes) for slopes in families])


def _add_waves(slopes: Floats) -> Floats:
    """The bends whose waves leave the chord at these `slopes`, from the gentlest on."""
    n_crests = np.arange(1, slopes.shape[1] + 1)
    waves = np.sin(np.pi * n_crests[:, None] * _ALONG)
    waves[0] = _ARC
    steepness = np.sum(n_crests * slopes**2, axis=1)
    return (slopes[np.argsort(steepness, kind="stable")] / n_crests) @ waves


def _spread_evenly(count: int, n_dimensions: int) -> Floats:
    """Points that fill the cube from -1 to 1: multiples of irrational numbers, wrapped round."""
    primes = np.array([2, 3, 5, 7, 11, 13])[:n_dimensions]
    multiples = np.arange(1, count + 1)[:, None] * np.sqrt(primes)
    return 2 * (multiples % 1) - 1


@compiled
def _find_clear_bend(
    plain: Points,
    height: float,
    bends: Floats,
    centres: Points,
    radii: Floats,
    walls: tuple[complex, complex, float],
) -> int:
    """The first of the `bends` with which the `plain` path meets no circle and leaves no wall.

    `walls` has the origin and the direction of the edge's frame in the panel, and the panel's side.
    """
    blocker = 0  # the circle that stopped the last bend is likely to stop the next
    for number in range(len(bends)):
        is_clear = True
        for turn in range(len(centres)):
            circle = (blocker + turn) % len(centres)
            if _meets_circle(plain, height, bends, number, centres[circle], radii[circle]):
                blocker = circle
                is_clear = False
                break
        if is_clear and _stays_inside(plain + 1j * height * bends[number], walls):
            return number
    return _NO_BEND


@compiled
def _meets_circle(
    plain: Points, height: float, bends: Floats, number: int, centre: complex, radius: float
) -> bool:
    """The vertices are evenly spaced in x, so only a few segments can reach the circle."""
    step = plain[1].real
    first = int(max((centre.real - radius) / step, 0.0))
    stop = int(min((centre.real + radius) / step + 1, _N_SEGMENTS))
    for vertex in range(first, stop):
        start = plain[vertex] + complex(0, height * bends[number, vertex])
        segment = plain[vertex + 1] + complex(0, height * bends[number, vertex + 1]) - start
        offset = centre - start
        share = (offset * segment.conjugate()).real / (segment.real**2 + segment.imag**2)
        miss = offset - min(max(share, 0.0), 1.0) * segment
        if miss.real**2 + miss.imag**2 < radius**2:
            return True
    return False


@compiled
def _stays_inside(path: Points, walls: tuple[complex, complex, float]) -> bool:
    origin, direction, side = walls
    for vertex in path:
        point = origin + direction * vertex
        if min(point.real, point.imag) < 0 or max(point.real, point.imag) > side:
            return False
    return True


def _break_off(length: float, centres: Points, radii: Floats) -> Points:
    """The pieces of the x axis from 0 to `length` that lie in no circle, with gaps between."""
    is_met = np.abs(centres.imag) < radii
    middles = centres[is_met].real
    half_chords = np.sqrt(radii[is_met] ** 2 - centres[is_met].imag ** 2)
    order = np.argsort(middles - half_chords)
    entries = (middles - half_chords)[order]
    exits = (middles + half_chords)[order]

    starts = np.maximum.accumulate(np.append(0, exits))
    ends = np.minimum(np.append(entries, length), length)
    is_piece = starts < ends
    pieces = np.column_stack([starts[is_piece], ends[is_piece], np.full(is_piece.sum(), GAP)])
    return pieces.ravel()[:-1]
