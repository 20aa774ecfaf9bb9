"""Moves the nodes of a spring layout a little, so that fewer straight edges run through them.

Each node in turn tries some steps, and takes the one that lowers its cost most. It pays for lying
near the edges of others, for its own edges passing near others, for crowding a neighbour, and for
straying from where the springs put it. Places are x + iy in the unit square.
"""

import numpy as np

from selgraph._common.runtime import compiled
from selgraph._common.types import Floats, Ints
from selgraph._figures.scene import Points

# In units of the mean spacing of the nodes.
_STEP_LENGTHS = (0.45, 0.3, 0.3, 0.2, 0.2, 0.12, 0.12, 0.06)  # one for each sweep over the nodes
_EDGE_DISTANCE = 0.33  # a node costs nothing at this distance from an edge
_NODE_DISTANCE = 0.9  # nor at this one from another node

_N_DIRECTIONS = 12
# An edge matters by a power of its weight, as a share of the largest, and a little more.
_IMPORTANCE_POWER = 0.75
_WEAKEST_IMPORTANCE = 0.04
_CROWDING_COST = 8.0
_STRAYING_COST = 0.5
_OVERLAP_COST = 1000.0
# A sweep takes time in proportion to nodes times edges. Beyond this, nudging would help little.
_MOST_PAIRS = 200_000


def nudge_off_edges(places: Points, weights: Floats, box: complex) -> Points:
    """The places after nudging. The arguments are as in `place_by_springs`."""
    firsts, seconds = np.nonzero(np.triu(weights))
    if not 0 < len(firsts) * len(places) <= _MOST_PAIRS:
        return places
    shares = weights[firsts, seconds] / weights.max()
    importances = _WEAKEST_IMPORTANCE + shares**_IMPORTANCE_POWER
    edges = np.column_stack([firsts, seconds])
    directions = np.exp(2j * np.pi * np.arange(_N_DIRECTIONS) / _N_DIRECTIONS)
    nudged = places.copy()
    for length in _STEP_LENGTHS:
        step = length / np.sqrt(len(places))
        steps = np.concatenate([[0], step / 2 * directions, step * directions])
        _sweep(nudged, places, steps, edges, importances, box)
    return nudged


@compiled
def _sweep(
    places: Points, homes: Points, steps: Points, edges: Ints, importances: Floats, box: complex
) -> None:
    """Move each of the `places` by the best of the `steps`."""
    spacing = 1 / np.sqrt(len(places))
    for node in range(len(places)):
        start = places[node]
        best_place = start
        lowest_cost = np.inf
        for step in steps:
            moved = start + step
            places[node] = complex(min(max(moved.real, 0.0), 1.0), min(max(moved.imag, 0.0), 1.0))
            cost = _STRAYING_COST * (abs(places[node] - homes[node]) / spacing) ** 2
            cost += _price_crowding(places, node, box, _NODE_DISTANCE * spacing)
            cost += _price_edges(places, node, edges, importances, _EDGE_DISTANCE * spacing)
            if cost < lowest_cost:
                lowest_cost = cost
                best_place = places[node]
        places[node] = best_place


@compiled
def _price_crowding(places: Points, node: int, box: complex, free_distance: float) -> float:
    cost = 0.0
    for other in range(len(places)):
        if other == node:
            continue
        offset = places[other] - places[node]
        if abs(offset.real) < box.real and abs(offset.imag) < box.imag:
            cost += _OVERLAP_COST
        cost += _CROWDING_COST * max(1 - abs(offset) / free_distance, 0.0) ** 2
    return cost


@compiled
def _price_edges(
    places: Points, node: int, edges: Ints, importances: Floats, free_distance: float
) -> float:
    """The cost of all the meetings of an edge and a third node in which this node has a part."""
    cost = 0.0
    for edge in range(len(edges)):
        first, second = edges[edge]
        start = places[first]
        end = places[second]
        if node != first and node != second:
            cost += importances[edge] * _price_nearness(places[node], start, end, free_distance)
            continue
        for other in range(len(places)):
            if other != first and other != second:
                nearness = _price_nearness(places[other], start, end, free_distance)
                cost += importances[edge] * nearness
    return cost


@compiled
def _price_nearness(place: complex, start: complex, end: complex, free_distance: float) -> float:
    """1 for a place on the edge from `start` to `end`, and 0 for one that is well to its side."""
    chord = end - start
    squared_length = chord.real**2 + chord.imag**2
    turned = (place - start) * chord.conjugate()  # along and across the chord, times its length
    if not 0 < turned.real < squared_length:
        return 0.0
    return max(1 - turned.imag**2 / (squared_length * free_distance**2), 0.0)
