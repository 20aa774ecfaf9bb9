"""Where the nodes go: on a circle, where springs pull them, or where the user says.

The spring layout minimises, over the nodes' positions xᵢ, the energy

    ½ Σ kᵢⱼ |xᵢ − xⱼ|²  +  ½ g Σ |xᵢ|²  +  Σ 1 / |xᵢ − xⱼ|

Each edge is a spring whose stiffness kᵢⱼ is proportional to its weight, gravity g keeps
unconnected nodes near the centre, and every pair of nodes repels. Nodes that overlap are then
pushed apart, and those that lie on other nodes' edges are nudged off them.
"""

from typing import Any

import numpy as np
import pandas as pd
from scipy import optimize
from scipy.spatial import distance

from selgraph._common import checks
from selgraph._common.errors import InputError, quote_list
from selgraph._common.runtime import blas_threads
from selgraph._common.seeds import Stream, generator
from selgraph._common.types import Floats, Ints
from selgraph._data import frames
from selgraph._figures.nudging import nudge_off_edges
from selgraph._figures.scene import Points

_SPRING_STRENGTH = 1.2
_GRAVITY = 0.25
_MAX_ITERATIONS = 300
# The energy has local minima. A start costs about n² pairs, so small networks get more starts.
_PAIRS_IN_ALL_STARTS = 40_000
_MAX_STARTS = 12

_MAX_COVERED_SHARE = 0.45
_MAX_PUSHES = 400
# Each of two overlapping nodes gives way by a little more than half, so that they do come apart.
_PUSH_SHARE = 0.55
_MIN_PUSH = 1e-3
_TINY = 1e-9  # keeps nodes at the same place from having no distance or direction


def rank_by_community(communities: list[str], order: list[str]) -> Ints:
    """Each node's position from 0, if the nodes are sorted into communities in this `order`."""
    codes = pd.Index(order).get_indexer(pd.Index(communities))
    sorted_nodes = np.argsort(codes, kind="stable")
    return np.argsort(sorted_nodes)


def place_on_circle(communities: list[str]) -> Points:
    """Places on the unit circle, clockwise from the top, with a gap after each community."""
    order = list(dict.fromkeys(communities))
    n_gaps = len(order) if len(order) > 1 else 0
    n_gaps_before = [order.index(community) for community in communities]
    slots = rank_by_community(communities, order) + n_gaps_before
    turns = (slots + 0.5) / (len(communities) + n_gaps)
    top = 1j
    return top * np.exp(-2j * np.pi * turns)


def place_by_springs(weights: Floats, box: complex, seed: int) -> Points:
    """Places in the unit square, where strongly connected nodes lie close together.

    `weights` is p x p, symmetric and not negative, with a zero diagonal. `box` is the width and
    height, as w + ih, of the rectangle that each node keeps to itself.
    """
    rng = generator(seed, Stream.LAYOUT)
    if len(weights) == 1:
        return np.array([0.5 + 0.5j])
    points = _minimize_energy(_build_stiffness(weights), rng)
    in_unit_square = (points - points.min(axis=0)) / np.ptp(points, axis=0)
    separated = _push_apart(in_unit_square, np.array([box.real, box.imag]))
    return nudge_off_edges(_to_places(separated), weights, box)


def limit_box(box: complex, n_nodes: int) -> complex:
    """Boxes that nearly fill the square would jam, and leave some nodes on top of each other."""
    covered_share = n_nodes * box.real * box.imag / ((1 + box.real) * (1 + box.imag))
    return box * min(1.0, np.sqrt(_MAX_COVERED_SHARE / covered_share))


def _build_stiffness(weights: Floats) -> Floats:
    """The matrix K for which springs and gravity have the energy ½ tr(XᵀKX), with X p x 2.

    Both grow with the number of nodes, to keep their balance with the repulsion.
    """
    n_nodes = len(weights)
    total_weight = weights.sum()
    springs = _SPRING_STRENGTH * n_nodes**2 * weights
    if total_weight != 0:
        springs = springs / total_weight
    return np.diag(springs.sum(axis=1) + _GRAVITY * n_nodes) - springs


def _minimize_energy(stiffness: Floats, rng: np.random.Generator) -> Floats:
    """The p x 2 points with the lowest energy that was reached from some random starts."""
    n_nodes = len(stiffness)
    n_starts = int(np.clip(_PAIRS_IN_ALL_STARTS / n_nodes**2, 1, _MAX_STARTS))
    starts = rng.standard_normal((n_starts, 2 * n_nodes))
    with blas_threads():
        minima = [
            optimize.minimize(
                _energy_and_gradient,
                start,
                args=(stiffness,),
                method="L-BFGS-B",
                jac=True,
                options={"maxiter": _MAX_ITERATIONS},
            )
            for start in starts
        ]
    lowest = min(minima, key=lambda minimum: minimum.fun)
    return lowest.x.reshape(-1, 2)


def _energy_and_gradient(coordinates: Floats, stiffness: Floats) -> tuple[float, Floats]:
    """`coordinates` and the gradient both run x₁, y₁, x₂, y₂, ..."""
    points = coordinates.reshape(-1, 2)

    attraction = stiffness @ points
    spring_energy = np.vdot(points, attraction) / 2

    inverse_distances = 1 / np.sqrt(distance.pdist(points, "sqeuclidean") + _TINY)
    repulsion_energy = inverse_distances.sum()
    # Node i is repelled by Σⱼ (xᵢ − xⱼ) / |xᵢ − xⱼ|³.
    inverse_cubes = distance.squareform(inverse_distances**3)
    repulsion = inverse_cubes.sum(axis=1)[:, None] * points - inverse_cubes @ points

    gradient = attraction - repulsion
    return spring_energy + repulsion_energy, gradient.ravel()


def _push_apart(points: Floats, box: Floats) -> Floats:
    """Move the p x 2 points within the unit square until the boxes around them do not overlap.

    Each pair that overlaps gives way along the axis on which it overlaps less.
    """
    n_nodes = len(points)
    above_diagonal = np.triu(np.ones((n_nodes, n_nodes)), 1)
    tie_breaker = _TINY * (above_diagonal - above_diagonal.T)[:, :, None]
    for _ in range(_MAX_PUSHES):
        offsets = points[:, None] - points + tie_breaker  # node x other node x axis
        overlaps = np.maximum(box - np.abs(offsets), 0)
        overlaps[np.diag_indices(n_nodes)] = 0
        smaller_overlap = overlaps.min(axis=2, keepdims=True)
        if not smaller_overlap.any():
            break
        gives_way = (overlaps == smaller_overlap) & (smaller_overlap > 0)
        distances = np.where(gives_way, _PUSH_SHARE * smaller_overlap + _MIN_PUSH, 0)
        pushes = distances * np.sign(offsets)
        points = np.clip(points + pushes.sum(axis=1), 0, 1)
    return points


def read_places(layout: Any, nodes: dict[int, str], n_nodes: int) -> Points:
    """The user's coordinates of the `nodes` to draw, which maps their positions to their names.

    `layout` is labelled by node, or has a row for each node to draw, or one for each of all the
    network's `n_nodes`.
    """
    if isinstance(layout, dict):
        layout = pd.DataFrame.from_dict(layout, orient="index")
    if isinstance(layout, pd.DataFrame) and not isinstance(layout.index, pd.RangeIndex):
        layout = _select_by_name(layout, list(nodes.values()))
    elif np.shape(layout)[:1] == (n_nodes,):
        positions = list(nodes)
        layout = np.asarray(layout)[positions]
    points = checks.finite_array("layout", layout)
    if points.shape != (len(nodes), 2):
        raise InputError(
            f"layout must have a row for each node, with x and y; got shape {points.shape}."
        )
    return _to_places(points)


def _select_by_name(layout: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    layout = layout.set_axis(frames.distinct_names(layout.index))
    absent = [name for name in names if name not in layout.index]
    if absent:
        raise InputError(
            f"Give every node a row in layout. It has no place for {quote_list(absent)}."
        )
    return layout.loc[names]


def _to_places(points: Floats) -> Points:
    x, y = points.T
    return x + 1j * y


def fit_to_square(places: Points) -> Points:
    """The places centred in the square from -1 to 1, as large as fits without distortion."""
    lower_left = complex(places.real.min(), places.imag.min())
    extent = complex(np.ptp(places.real), np.ptp(places.imag))
    centred = places - lower_left - extent / 2
    half_side = max(extent.real, extent.imag) / 2
    if half_side == 0:
        return centred
    return centred / half_side
