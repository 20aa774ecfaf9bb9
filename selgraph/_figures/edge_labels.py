"""Writes each edge's weight where that covers no node and no other label.

A label stands on its edge, or beside it where no other edge is as near, or on clear ground with a
pointer to it. It tries many such places, and takes the one of least cost. Lengths are in inches.
"""

from functools import lru_cache
from math import ceil
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from selgraph._common.types import Floats
from selgraph._figures.lengths import POINTS_PER_INCH
from selgraph._figures.routes import Obstacles
from selgraph._figures.scene import (
    ALIGN_CENTRE,
    MIN_FONT_SIZE,
    Line,
    Points,
    Scene,
    Text,
    estimate_text_width,
)

_MINUS = "−"
_HEIGHT = 1.1 * MIN_FONT_SIZE / POINTS_PER_INCH
_PADDING = 0.02  # in all
_MINUS_PADDING = 0.05  # more, for a label with a minus
_STEP = _HEIGHT / 3  # between the dots that stand for an edge, and the places that a label tries
_MAX_HIDDEN_SHARE = 0.4  # of the part of an edge that the nodes leave visible
_GAPS = (0.02, 0.04, 0.06)  # between an edge's middle line and a label beside it
_MOST_PLACES_BESIDE = 20  # that are tried along one edge, at each gap
_NEIGHBOURHOOD = 0.05  # around a label, where another label crowds it

# A pointer is steep, and meets the top or the bottom of its label, so that it is never a minus.
_POINTER_ANGLES = np.radians([40, 65, 90, 115, 140, -40, -65, -90, -115, -140])
_POINTER_LENGTHS = np.arange(0.06, 0.33, 0.03)
_POINTER_COLOUR = "#000000"
_POINTER_WIDTH = 0.4  # points
_MOST_POINTER_TIPS = 9  # that are tried along one edge
_N_POINTER_DOTS = 8

# Costs, in dots of other edges that a label on its own edge might cover.
_OFF_CENTRE_COST = 3.0  # at an edge's end
_BESIDE_COST = 4.0
_POINTER_COST = 16.0
_DISTANCE_COST = 40.0  # an inch
_CROWDING_COST = 4.0
_CROSSING_COST = 3.0  # a dot of another edge that a pointer touches
_BLURRED_SIGN_COST = 10.0  # a dot that could be taken for a minus, or swallow one
_HIDING_COST = 60.0


class _Places(NamedTuple):
    """The `middles` that a label might have. The `tips` of their pointers are NaN without one."""

    middles: Points
    tips: Points
    costs: Floats

    def keep(self, is_kept: np.ndarray) -> "_Places":
        return _Places(self.middles[is_kept], self.tips[is_kept], self.costs[is_kept])


class _Dots:
    """Points along edges."""

    def __init__(self, points: Points) -> None:
        self._tree = KDTree(_to_rows(points))

    def count_near(self, places: Points, distance: float) -> np.ndarray:
        """The dots in a square around each place."""
        rows = _to_rows(places.ravel())
        counts = self._tree.query_ball_point(rows, distance, p=np.inf, return_length=True)
        return np.reshape(counts, places.shape)

    def are_far_from(self, places: Points, distance: float) -> np.ndarray:
        """Whether each such square is empty. That is much quicker to tell than a count."""
        rows = _to_rows(places.ravel())
        nearest, _ = self._tree.query(rows, p=np.inf, distance_upper_bound=distance)
        return np.isinf(nearest).reshape(places.shape)


class _Edge(NamedTuple):
    """The visible `dots` of an edge, and the `width` of its label."""

    dots: Points
    width: float
    own_dots: _Dots
    all_dots: _Dots

    def list_places(self) -> _Places:
        return _join([self._list_on(), *self._list_beside(), self._list_with_pointers()])

    def _list_on(self) -> _Places:
        offsets = self.dots[:, None] - self.dots
        is_hidden = (2 * np.abs(offsets.real) < self.width) & (2 * np.abs(offsets.imag) < _HEIGHT)
        hides_edge = is_hidden.mean(axis=1) > _MAX_HIDDEN_SHARE
        costs = self._price_centring() + self._count_others_under(self.dots, margin=_PADDING)
        costs[hides_edge] += _HIDING_COST
        return _Places(self.dots, np.full_like(self.dots, np.nan), costs)

    def _list_beside(self) -> list[_Places]:
        if len(self.dots) < 2:
            return []
        tried = self._pick_dots(_MOST_PLACES_BESIDE)
        across = 1j * np.exp(1j * np.angle(np.gradient(self.dots)[tried]))
        reach = (self.width * np.abs(across.real) + _HEIGHT * np.abs(across.imag)) / 2
        tracks = []
        for gap in _GAPS:
            costs = self._price_centring()[tried] + _BESIDE_COST + _DISTANCE_COST * gap
            for direction in (across, -across):
                middles = self.dots[tried] + (reach + gap) * direction
                track = _Places(middles, np.full_like(middles, np.nan), costs)
                tracks.append(track.keep(self._count_others_under(middles, gap + _STEP) == 0))
        return tracks

    def _list_with_pointers(self) -> _Places:
        tried = self._pick_dots(_MOST_POINTER_TIPS)
        grids = np.meshgrid(tried, _POINTER_LENGTHS, _POINTER_ANGLES)
        numbers, lengths, angles = (grid.ravel() for grid in grids)
        tips = self.dots[numbers]
        middles = tips + lengths * np.exp(1j * angles) + 1j * np.sign(angles) * _HEIGHT / 2
        costs = self._price_centring()[numbers] + _POINTER_COST + _DISTANCE_COST * lengths
        is_clear = self.all_dots.are_far_from(self._cut_in_squares(middles), _HEIGHT / 2 + _PADDING)
        clear = _Places(middles, tips, costs).keep(np.all(is_clear, axis=1))

        pointers = _dot_pointers(clear.middles, clear.tips)
        n_touched = self._count_others(pointers, _STEP).sum(axis=1)
        return clear._replace(costs=clear.costs + _CROSSING_COST * n_touched)

    def _pick_dots(self, most: int) -> np.ndarray:
        """The numbers of evenly spaced dots. To try all dots of a long edge would be slow."""
        return np.arange(0, len(self.dots), ceil(len(self.dots) / most))

    def _price_centring(self) -> Floats:
        return _OFF_CENTRE_COST * np.abs(np.linspace(-1, 1, len(self.dots)))

    def _count_others_under(self, middles: Points, margin: float) -> np.ndarray:
        return self._count_others(self._cut_in_squares(middles), _HEIGHT / 2 + margin).sum(axis=1)

    def _count_others(self, places: Points, distance: float) -> np.ndarray:
        n_all = self.all_dots.count_near(places, distance)
        return n_all - self.own_dots.count_near(places, distance)

    def _cut_in_squares(self, middles: Points) -> Points:
        """For each place, a row with the centres of squares that together cover the label."""
        farthest = (self.width - _HEIGHT) / 2
        return middles[:, None] + np.linspace(-farthest, farthest, ceil(self.width / _HEIGHT))


def label_edges(
    paths: list[Points], weights: list[float], obstacles: Obstacles, side: float
) -> Scene:
    """The labels that have room, and their pointers. The strongest edges choose first."""
    scene = Scene(side, side)
    if not paths:
        return scene
    dotted = [_drop_hidden(_dot_along(path), obstacles) for path in paths]
    all_dots = _Dots(np.concatenate(dotted))
    dashed = [dots for dots, weight in zip(dotted, weights, strict=True) if weight < 0]
    dashes = _Dots(np.concatenate([np.empty(0, dtype=complex), *dashed]))

    for number in np.argsort(-np.abs(weights), kind="stable"):
        dots = dotted[number]
        if len(dots) == 0:
            continue
        text = _format_weight(weights[number])
        width = _measure_width(text)
        places = _Edge(dots, width, _Dots(dots), all_dots).list_places()
        places = _keep_free(places, width, obstacles, scene)
        if len(places.middles) == 0:
            continue

        is_crowded = _measure_gaps_to_labels(places.middles, scene.texts, width) < _NEIGHBOURHOOD
        # No line may run into a minus, and no dash may stand where a minus would.
        confusable = all_dots if weights[number] < 0 else dashes
        n_at_sign = confusable.count_near(places.middles - width / 2, _HEIGHT / 2)
        costs = places.costs + np.where(is_crowded, _CROWDING_COST, 0)
        best = np.argmin(costs + _BLURRED_SIGN_COST * n_at_sign)
        _add_label(scene, text, places.middles[best], places.tips[best])
    return scene


def respell_minus(label: Text) -> Text:
    """The text as R can draw it. Its pdf() has no U+2212, but draws a hyphen as a true minus.

    The spaces widen the backing, which R fits tightly.
    """
    if not (label.has_backing and label.text.startswith(_MINUS)):
        return label
    return label._replace(text=f" -{label.text.removeprefix(_MINUS)} ")


def _format_weight(weight: float) -> str:
    """Two decimals, unless they would hide a precision entry or bury the figure."""
    size = abs(weight)
    digits = f"{size:.2f}" if 0.005 <= size < 100 else f"{size:.2g}"
    return _MINUS + digits if weight < 0 else digits


@lru_cache(maxsize=1024)
def _measure_width(text: str) -> float:
    """The width of a label, with the clear ground that it needs."""
    width = estimate_text_width(text, MIN_FONT_SIZE) + _PADDING
    return width + _MINUS_PADDING if text.startswith(_MINUS) else width


def _join(tracks: list[_Places]) -> _Places:
    return _Places(*map(np.concatenate, zip(*tracks, strict=True)))


def _add_label(scene: Scene, text: str, middle: complex, tip: complex) -> None:
    scene.texts.append(Text(middle, text, MIN_FONT_SIZE, align=ALIGN_CENTRE, has_backing=True))
    if not np.isnan(tip):
        path = _dot_pointers(np.array([middle]), np.array([tip]))[0]
        scene.lines.append(Line(at=0j, path=path, colour=_POINTER_COLOUR, width=_POINTER_WIDTH))


def _dot_pointers(middles: Points, tips: Points) -> Points:
    """For each label, a row of points from the tip of its pointer to its top or bottom."""
    feet = middles + 1j * np.sign((tips - middles).imag) * _HEIGHT / 2
    return np.linspace(tips, feet, _N_POINTER_DOTS, axis=1).astype(complex)


def _keep_free(places: _Places, width: float, obstacles: Obstacles, scene: Scene) -> _Places:
    """The places where a label and its pointer meet no node, and nothing in the `scene`."""
    places = places.keep(_lie_inside(places.middles, width, scene.width))
    places = places.keep(~_cover_obstacles(places.middles, width, obstacles))
    places = places.keep(_measure_gaps_to_labels(places.middles, scene.texts, width) > 0)
    if scene.lines:
        dots = np.concatenate([line.path for line in scene.lines])
        earlier = Obstacles(dots, radii=np.full(len(dots), _PADDING), owners=np.arange(len(dots)))
        places = places.keep(~_cover_obstacles(places.middles, width, earlier))

    has_pointer = ~np.isnan(places.tips)
    pointers = _dot_pointers(places.middles[has_pointer], places.tips[has_pointer])
    gaps_to_labels = _measure_gaps_to_labels(pointers.ravel(), scene.texts, width=0, height=0)
    is_covered = _lie_under(pointers.ravel(), obstacles) | (gaps_to_labels < 0)
    is_free = ~has_pointer
    is_free[has_pointer] = ~is_covered.reshape(pointers.shape).any(axis=1)
    return places.keep(is_free)


def _measure_gaps_to_labels(
    middles: Points, labels: list[Text], width: float, height: float = _HEIGHT
) -> Floats:
    """The space from a box at each place to the nearest label, negative where they overlap."""
    widths = np.array([_measure_width(label.text) for label in labels])
    offsets = middles[:, None] - np.array([label.at for label in labels])
    gaps_in_x = np.abs(offsets.real) - (width + widths) / 2
    gaps_in_y = np.abs(offsets.imag) - (height + _HEIGHT) / 2
    return np.maximum(gaps_in_x, gaps_in_y).min(axis=1, initial=np.inf)


def _drop_hidden(dots: Points, obstacles: Obstacles) -> Points:
    return dots[~_lie_under(dots, obstacles)]


def _lie_under(dots: Points, obstacles: Obstacles) -> np.ndarray:
    return np.any(np.abs(dots[:, None] - obstacles.centres) < obstacles.radii, axis=1)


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
