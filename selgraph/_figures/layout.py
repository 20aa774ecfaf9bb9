"""Where the nodes go. A place is a complex number, x + iy."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import optimize
from scipy.spatial import distance

from selgraph._common import checks
from selgraph._common.errors import InputError, quote_list
from selgraph._common.runtime import blas_threads
from selgraph._common.seeds import Stream, generator
from selgraph._common.types import Floats
from selgraph._data import frames

Places = np.ndarray

_PULL, _GRAVITY = 1.2, 0.25
_PAIRS_TO_TRY, _MOST_STARTS, _MOST_PUSHES = 40_000, 12, 400


def circle(communities: list[str]) -> Places:
    """Clockwise from the top, with a gap after each community."""
    codes, labels = pd.factorize(pd.Series(communities))
    rank = np.argsort(np.argsort(codes, kind="stable"))
    n_gaps = len(labels) if len(labels) > 1 else 0
    turns = (rank + codes + 0.5) / (len(codes) + n_gaps)
    return 1j * np.exp(-2j * np.pi * turns)


def spring(weights: Floats, box: complex, seed: int) -> Places:
    """Edges pull by their weight, and all nodes repel. In the unit square, a `box` apart."""
    n_nodes, rng = len(weights), generator(seed, Stream.LAYOUT)
    if n_nodes == 1:
        return np.array([0.5 + 0.5j])
    pull = _PULL * n_nodes**2 * weights / (weights.sum() or 1.0)
    stiffness = np.diag(pull.sum(axis=1) + _GRAVITY * n_nodes) - pull
    n_starts = int(np.clip(_PAIRS_TO_TRY / n_nodes**2, 1, _MOST_STARTS))
    with blas_threads():
        trials = [
            optimize.minimize(
                _energy, start, (stiffness,), "L-BFGS-B", jac=True, options={"maxiter": 300}
            )
            for start in rng.standard_normal((n_starts, 2 * n_nodes))
        ]
    points = min(trials, key=lambda trial: trial.fun).x.reshape(-1, 2)
    points = (points - points.min(axis=0)) / np.ptp(points, axis=0)
    return _pushed_apart(points, np.array([box.real, box.imag])) @ [1, 1j]


def _energy(flat: Floats, stiffness: Floats) -> tuple[float, Floats]:
    """The springs' squared lengths and the pairs' inverse distances, with the gradient."""
    points = flat.reshape(-1, 2)
    closeness = 1 / np.sqrt(distance.pdist(points, "sqeuclidean") + 1e-9)
    push = distance.squareform(closeness**3)
    attraction, repulsion = stiffness @ points, push.sum(axis=1)[:, None] * points - push @ points
    return np.vdot(points, attraction) / 2 + closeness.sum(), (attraction - repulsion).ravel()


def _pushed_apart(points: Floats, box: Floats) -> Floats:
    """Each pair that overlaps gives way along the axis where that is the shorter way."""
    earlier = np.triu(np.ones((len(points),) * 2), 1)[..., None]
    for _ in range(_MOST_PUSHES):
        gaps = points[:, None] - points + 1e-9 * (earlier - earlier.transpose(1, 0, 2))
        overlap = np.maximum(box - np.abs(gaps), 0)
        overlap[np.diag_indices(len(points))] = 0
        least = overlap.min(axis=2, keepdims=True)
        if not least.any():
            break
        moves = np.where((overlap == least) & (least > 0), 0.55 * least + 1e-3, 0) * np.sign(gaps)
        points = np.clip(points + moves.sum(axis=1), 0, 1)
    return points


def given(layout: Any, nodes: dict[int, str], n_nodes: int) -> Places:
    """The user's coordinates: labelled by node, or with a row for each of all or of `nodes`."""
    if isinstance(layout, dict):
        layout = pd.DataFrame.from_dict(layout, orient="index")
    if isinstance(layout, pd.DataFrame) and not isinstance(layout.index, pd.RangeIndex):
        layout = layout.set_axis(frames.distinct_names(layout.index))
        if absent := [name for name in nodes.values() if name not in layout.index]:
            raise InputError(f"layout has no place for {quote_list(absent)}.")
        layout = layout.loc[list(nodes.values())]
    elif np.shape(layout)[:1] == (n_nodes,):
        layout = np.asarray(layout)[list(nodes)]
    points = checks.finite_array("layout", layout)
    if points.shape != (len(nodes), 2):
        raise InputError(
            f"layout must have a row for each node, with x and y; got shape {points.shape}."
        )
    return points @ [1, 1j]


def centred(places: Places) -> Places:
    """In the square from -1 to 1, as large as fits without distortion."""
    low = complex(places.real.min(), places.imag.min())
    extent = complex(np.ptp(places.real), np.ptp(places.imag))
    return (places - low - extent / 2) / (max(extent.real, extent.imag) / 2 or 1.0)
