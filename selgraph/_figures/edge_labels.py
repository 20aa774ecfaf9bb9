"""Writes each edge's weight on it or beside it, where that covers no node and no other label."""

import numpy as np
from scipy.spatial import KDTree

from selgraph._figures.lengths import POINTS_PER_INCH
from selgraph._figures.routes import Obstacles
from selgraph._figures.scene import (
    ALIGN_CENTRE,
    MIN_FONT_SIZE,
    Points,
    Text,
    estimate_text_width,
)

_HEIGHT = 1.1 * MIN_FONT_SIZE / POINTS_PER_INCH
_PADDING = 0.02  # inches, in all
_STEP = _HEIGHT / 3  # between the places that a label tries
_OFF_CENTRE_COST = 4.0  # at an edge's end, in points of other edges that the label might cover


def label_edges(
    paths: list[Points], weights: list[float], obstacles: Obstacles, side: float
) -> list[Text]:
    """The labels that have room. The first edges choose first, and prefer a place of their own."""
    if not paths:
        return []
    dotted = [_dot_along(path) for path in paths]
    all_dots = KDTree(_to_rows(np.concatenate(dotted)))
    labels = []
    taken = np.empty(0, dtype=complex)
    texts = [_format_weight(weight) for weight in weights]
    width = max(estimate_text_width(text, MIN_FONT_SIZE) for text in texts) + _PADDING
    for on_edge, text in zip(dotted, texts, strict=True):
        own_width = estimate_text_width(text, MIN_FONT_SIZE) + _PADDING
        for dots in _list_tracks(on_edge, own_width):
            to_labels = dots[:, None] - taken
            covers_label = (np.abs(to_labels.real) < width) & (np.abs(to_labels.imag) < _HEIGHT)
            is_free = ~covers_label.any(axis=1) & ~_cover_obstacles(dots, own_width, obstacles)
            is_free &= _lie_inside(dots, own_width, side)
            if is_free.any():
                break
        else:
            continue
        crowding = all_dots.query_ball_point(_to_rows(dots), own_width / 2, return_length=True)
        costs = crowding + _OFF_CENTRE_COST * np.abs(np.linspace(-1, 1, len(dots)))
        place = dots[is_free][np.argmin(costs[is_free])]
        taken = np.append(taken, place)
        labels.append(Text(place, text, MIN_FONT_SIZE, align=ALIGN_CENTRE, has_backing=True))
    return labels


def _list_tracks(dots: Points, label_width: float) -> list[Points]:
    """The `dots` of an edge, and the same on either side of it, as near as a label can stand."""
    if len(dots) < 2:
        return [dots]
    across = 1j * np.exp(1j * np.angle(dots[-1] - dots[0]))
    distance = (label_width * abs(across.real) + _HEIGHT * abs(across.imag)) / 2 + _PADDING
    return [dots, dots + distance * across, dots - distance * across]


def _format_weight(weight: float) -> str:
    """Two decimals, unless they would hide a precision entry or bury the figure."""
    return f"{weight:.2f}" if 0.005 <= abs(weight) < 100 else f"{weight:.2g}"


def _dot_along(path: Points) -> Points:
    """Points along the drawn parts of a path, about a step apart."""
    lengths = np.nan_to_num(np.abs(np.diff(path)))
    distances = np.append(0, np.cumsum(lengths))
    is_vertex = ~np.isnan(path)
    if not is_vertex.any():
        return np.empty(0, dtype=complex)
    wanted = np.arange(_STEP / 2, distances[-1], _STEP)
    return np.interp(wanted, distances[is_vertex], path[is_vertex]).astype(complex)


def _cover_obstacles(middles: Points, width: float, obstacles: Obstacles) -> np.ndarray:
    offsets = middles[:, None] - obstacles.centres
    gaps_in_x = np.maximum(np.abs(offsets.real) - width / 2, 0)
    gaps_in_y = np.maximum(np.abs(offsets.imag) - _HEIGHT / 2, 0)
    return np.any(np.hypot(gaps_in_x, gaps_in_y) < obstacles.radii, axis=1)


def _lie_inside(middles: Points, width: float, side: float) -> np.ndarray:
    offsets = middles - complex(side, side) / 2
    return (2 * np.abs(offsets.real) + width < side) & (2 * np.abs(offsets.imag) + _HEIGHT < side)


def _to_rows(points: Points) -> np.ndarray:
    return np.column_stack([points.real, points.imag])
