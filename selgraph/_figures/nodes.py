"""How a network's nodes look: their size, symbols, places and labels.

Lengths are in inches, and font sizes in points. A place is x + iy, and a box is width + i height.
"""

from dataclasses import dataclass, field, replace
from enum import Enum, auto
from functools import cached_property
from math import ceil
from typing import Any, NamedTuple, Self

import numpy as np

from selgraph._common import checks
from selgraph._common.errors import InputError
from selgraph._common.types import Floats
from selgraph._figures.colours import WHITE, choose_text_colour
from selgraph._figures.key import Entry
from selgraph._figures.layout import (
    fit_to_square,
    limit_box,
    place_by_springs,
    place_on_circle,
    rank_by_community,
    read_places,
)
from selgraph._figures.lengths import (
    COLUMN_AND_HALF_WIDTH,
    COLUMN_WIDTH,
    PAGE_WIDTH,
    POINTS_PER_INCH,
)
from selgraph._figures.routes import Obstacles
from selgraph._figures.scene import (
    ALIGN_CENTRE,
    ALIGN_LEFT,
    ALIGN_RIGHT,
    MIN_FONT_SIZE,
    Points,
    Text,
    estimate_text_width,
)
from selgraph._figures.symbols import RING_RATIO, Symbol, choose_symbol
from selgraph._gaussian.scaling import to_correlation

_MAX_NAMED_NODES = 200
_MAX_SPRING_NODES = 500

# The square panel is as wide as a journal's column, a column and a half, or its page.
_SIDES_BY_MOST_NODES = {30: COLUMN_WIDTH, 50: COLUMN_AND_HALF_WIDTH}
_MIN_SPACING = 0.39  # the panel's side over the root of the number of nodes, for legible marks
_MIN_SIDE = 2.0
_MARGIN = 0.04

# A symbol has its plain radius, and grows up to its roomy one to hold its label.
_PLAIN_RADIUS_PER_SPACING = 0.14
_ROOMY_RADIUS_PER_SPACING = 0.19
_MAX_PLAIN_RADIUS = 0.16
_MAX_ROOMY_RADIUS = 0.21
_EMPTY_RADIUS_SHARE = 0.62  # of the plain one, for a symbol whose name stands below it
_MAX_RADIUS_PER_ARC = 0.29  # of the arc that a node has to itself on a circle
_MIN_SIZE = 0.05  # a node of size 0 is still a dot
_GAP_IN_RADII = 0.9  # between neighbours, so that an edge between them shows

# A label inside its symbol.
_INSIDE_FONT_SIZE = 7.0
_MAX_WIDTH_IN_RADII = 1.5
_MAX_HEIGHT_IN_RADII = 1.3

# A label outside it.
_OUTSIDE_FONT_SIZE = 6.5
_NAME_HEIGHT = 1.2 * _OUTSIDE_FONT_SIZE / POINTS_PER_INCH
_MAX_COVERED_SHARE = 0.4  # of the panel, by all symbols and the names below them
_MIN_NAMES_ACROSS = 3  # so many of the widest name must fit side by side
_MIN_RADIAL_NAMES_ACROSS = 3.5
_RADIAL_GAP = 0.02


class Position(Enum):
    """Where the label of a node stands."""

    INSIDE = auto()  # in its symbol, unless the user made that too small
    BELOW = auto()
    RADIAL = auto()  # outside the circle of nodes, pointing away from the centre
    NONE = auto()


class Labelling(NamedTuple):
    """The `marks` that are written at the nodes: their names, or their numbers in the key."""

    marks: list[str]
    position: Position


@dataclass(frozen=True)
class Nodes:
    """The nodes of a network figure.

    Attributes
    ----------
    chosen
        The nodes to draw, as a mapping from position in the network to name.
    all_communities
        The community of each node of the network, drawn or not.
    penalised
        The lasso's precision matrix of the whole network, which gives the springs their strength.
    seed
        The seed of the spring layout.
    layout
        The user's argument: None, "spring", "circle" or coordinates.
    sizes
        The area of the nodes drawn, or of each, as a multiple of the usual one.
    own_colours
        The colours that the user gave to nodes, by their names.
    original
        The nodes whose coordinates these keep, in a panel of the `given_side`.
    """

    chosen: dict[int, str]
    all_communities: list[str] | None
    penalised: Floats
    seed: int
    layout: Any = None
    sizes: Floats | float = 1.0
    own_colours: dict[str, str] = field(default_factory=dict)
    has_rings: bool = False
    original: "Nodes | None" = None
    given_side: float | None = None

    def shrink(self, side: float) -> Self:
        """The same nodes in a smaller panel, though not so small that their marks would not fit."""
        n_marks = min(len(self.names), _MAX_NAMED_NODES)
        side = max(side, _MIN_SIDE, _MIN_SPACING * np.sqrt(n_marks))
        if side >= self.side:
            return self
        return replace(self, original=self, given_side=float(side))

    @cached_property
    def names(self) -> list[str]:
        return list(self.chosen.values())

    @cached_property
    def communities(self) -> list[str]:
        """The community of each node drawn, or '' if the network has none."""
        if self.all_communities is None:
            return [""] * len(self.chosen)
        return [self.all_communities[position] for position in self.chosen]

    @cached_property
    def symbols(self) -> list[Symbol]:
        symbols = [self._usual_symbols[community] for community in self.communities]
        return [
            Symbol(symbol.shape, self.own_colours.get(name, symbol.colour))
            for name, symbol in zip(self.names, symbols, strict=True)
        ]

    @cached_property
    def community_symbols(self) -> dict[str, Symbol]:
        """The symbol of each community drawn. It is white if its nodes differ in colour."""
        colours: dict[str, set[str]] = {}
        for community, symbol in zip(self.communities, self.symbols, strict=True):
            colours.setdefault(community, set()).add(symbol.colour)
        symbols = {}
        for community, usual in self._usual_symbols.items():
            if community in colours:
                is_uniform = len(colours[community]) == 1
                colour = min(colours[community]) if is_uniform else WHITE
                symbols[community] = Symbol(usual.shape, colour)
        return symbols

    @cached_property
    def side(self) -> float:
        """The width and height of the panel."""
        if self.given_side is not None:
            return self.given_side
        for most_nodes, side in _SIDES_BY_MOST_NODES.items():
            if len(self.names) <= most_nodes:
                return side
        return PAGE_WIDTH

    @property
    def _spacing(self) -> float:
        """About how far apart neighbours are, if the nodes fill the panel evenly."""
        return self.side / np.sqrt(len(self.names))

    @property
    def centre(self) -> complex:
        """The middle of the panel."""
        return complex(self.side / 2, self.side / 2)

    @cached_property
    def usual_radius(self) -> float:
        """The radius of a symbol of size 1."""
        return self._choose_radius(self.labelling)

    @cached_property
    def radii(self) -> Floats:
        return self.usual_radius * self._relative_radii

    @cached_property
    def outer_radii(self) -> Floats:
        """The radius of the circle around each symbol and its ring."""
        if self.has_rings:
            return RING_RATIO * self.radii
        return self.radii * [symbol.reach for symbol in self.symbols]

    @cached_property
    def is_circle(self) -> bool:
        if self.layout is None:
            return len(self.names) > _MAX_SPRING_NODES
        if isinstance(self.layout, str):
            return checks.choice("layout", self.layout, ("spring", "circle")) == "circle"
        return False

    @cached_property
    def labelling(self) -> Labelling:
        """Names stand in the symbols if they fit, or beside them if there is room, or in a key."""
        if len(self.names) > _MAX_NAMED_NODES:
            return Labelling([], Position.NONE)
        ranks = rank_by_community(self.communities, order=list(self.community_symbols))
        numbers = [str(rank + 1) for rank in ranks]
        if self._fit_inside(self.names):
            return Labelling(self.names, Position.INSIDE)
        if self.is_circle:
            if self._fit_around_circle(self.names):
                return Labelling(self.names, Position.RADIAL)
            position = Position.INSIDE if self._fit_inside(numbers) else Position.RADIAL
            return Labelling(numbers, position)
        if self._fit_below(self.names):
            return Labelling(self.names, Position.BELOW)
        return Labelling(numbers, Position.INSIDE)

    @cached_property
    def coordinates(self) -> Points:
        """The layout, in the square from -1 to 1."""
        if self.original is not None:
            return self.original.coordinates
        if self.is_circle:
            return place_on_circle(self.communities)
        if self._is_placed_by_springs:
            return fit_to_square(self._place_by_springs())
        return fit_to_square(read_places(self.layout, self.chosen, len(self.penalised)))

    @cached_property
    def places(self) -> Points:
        """The centres of the symbols in the panel."""
        return self.centre + self._measure_reach(self.labelling) * self.coordinates

    @cached_property
    def labels(self) -> list[Text]:
        """The marks, each in or beside its symbol."""
        marks, position = self.labelling
        if position is Position.RADIAL:
            return [self._build_radial_label(node, mark) for node, mark in enumerate(marks)]
        is_inside = self._find_inside(self.labelling)
        if is_inside.any():
            fitting_size = self.radii[is_inside].min() / _measure_radius_per_point(marks)
            font_size = min(_INSIDE_FONT_SIZE, fitting_size)
        return [
            self._build_label_inside(node, mark, font_size)
            if is_inside[node]
            else self._build_label_below(node, mark)
            for node, mark in enumerate(marks)
        ]

    @cached_property
    def obstacles(self) -> Obstacles:
        """A circle around each node, and a row of small ones along each label outside a node."""
        centres = list(self.places)
        radii = list(self.outer_radii)
        owners = list(range(len(self.names)))
        is_inside = self._find_inside(self.labelling)
        for node, label in enumerate(self.labels):
            if not is_inside[node]:
                points = _dot_along(label)
                centres.extend(points)
                radii += [_NAME_HEIGHT / 2] * len(points)
                owners += [node] * len(points)
        return Obstacles(np.array(centres), np.array(radii), np.array(owners))

    def list_key_entries(self, long_name_of: dict[str, str]) -> list[Entry]:
        """The entries of the key's list of names, or none if the marks speak for themselves."""
        marks = self.labelling.marks
        if not marks or (marks == self.names and not long_name_of):
            return []
        return [
            Entry(mark, long_name_of.get(name, name), community)
            for mark, name, community in zip(marks, self.names, self.communities, strict=True)
        ]

    @cached_property
    def _usual_symbols(self) -> dict[str, Symbol]:
        """The symbol of each community, which is the same whichever nodes are drawn."""
        if self.all_communities is None:
            return {"": Symbol()}
        distinct = dict.fromkeys(self.all_communities)
        return {community: choose_symbol(number) for number, community in enumerate(distinct)}

    # The size of the symbols, and the room that they and their labels take.

    @cached_property
    def _relative_radii(self) -> Floats:
        return np.sqrt(np.maximum(np.broadcast_to(self.sizes, len(self.names)), _MIN_SIZE))

    def _choose_radius(self, labelling: Labelling) -> float:
        radius = min(_PLAIN_RADIUS_PER_SPACING * self._spacing, _MAX_PLAIN_RADIUS)
        if labelling.position is Position.INSIDE:
            needed = MIN_FONT_SIZE * _measure_radius_per_point(labelling.marks)
            roomy = min(_ROOMY_RADIUS_PER_SPACING * self._spacing, _MAX_ROOMY_RADIUS)
            radius = float(np.clip(needed, radius, roomy))
        if labelling.position is Position.BELOW:
            radius *= _EMPTY_RADIUS_SHARE
        if self.is_circle:
            circle_radius = self.side / 2 - _MARGIN - RING_RATIO * radius
            if labelling.position is Position.RADIAL:
                circle_radius -= _measure_widest(labelling.marks)
            radius = min(radius, _MAX_RADIUS_PER_ARC * self._measure_arc(circle_radius))
        return radius

    def _measure_arc(self, circle_radius: float) -> float:
        """The length that each node has to itself on a circle. A gap follows each community."""
        return 2 * np.pi * circle_radius / (len(self.names) + len(self.community_symbols))

    def _find_inside(self, labelling: Labelling) -> np.ndarray:
        """Whether each node's label stands in its symbol."""
        if labelling.position is not Position.INSIDE:
            return np.zeros(len(self.names), dtype=bool)
        radii = self._choose_radius(labelling) * self._relative_radii
        needed = MIN_FONT_SIZE * _measure_radius_per_point(labelling.marks)
        return (radii >= needed) | (self._relative_radii >= 1)

    def _measure_box(self, labelling: Labelling) -> complex:
        """The box around the largest node and the widest label below one.

        Room for a ring is always kept, so that adding rings moves no node.
        """
        largest = max(self._relative_radii.max(), 1)
        diameter = 2 * RING_RATIO * largest * self._choose_radius(labelling)
        if labelling.position is Position.BELOW:
            return complex(max(_measure_widest(labelling.marks), diameter), diameter + _NAME_HEIGHT)
        return complex(diameter, diameter)

    def _measure_reach(self, labelling: Labelling) -> float:
        """How far from the panel's middle a node may lie, for its ring and label to stay inside."""
        box = self._measure_box(labelling)
        overhang = box.real / 2
        if labelling.position is Position.RADIAL:
            overhang += _RADIAL_GAP + _measure_widest(labelling.marks)
        elif labelling.position is Position.BELOW:
            overhang = max(overhang, (box.imag + _NAME_HEIGHT) / 2)
        elif labelling.position is Position.INSIDE and not self._find_inside(labelling).all():
            overhang += _NAME_HEIGHT
        return self.side / 2 - overhang - _MARGIN

    def _fit_inside(self, marks: list[str]) -> bool:
        radius = self._choose_radius(Labelling(marks, Position.INSIDE))
        return radius >= MIN_FONT_SIZE * _measure_radius_per_point(marks)

    def _fit_around_circle(self, marks: list[str]) -> bool:
        if _measure_widest(marks) > self.side / _MIN_RADIAL_NAMES_ACROSS:
            return False
        reach = self._measure_reach(Labelling(marks, Position.RADIAL))
        return self._measure_arc(reach) >= _OUTSIDE_FONT_SIZE / POINTS_PER_INCH

    def _fit_below(self, marks: list[str]) -> bool:
        labelling = Labelling(marks, Position.BELOW)
        box = self._measure_box(labelling)
        is_sparse = len(marks) * box.real * box.imag < _MAX_COVERED_SHARE * self.side**2
        if not is_sparse or box.real > self.side / _MIN_NAMES_ACROSS:
            return False
        if self._is_placed_by_springs:  # which will make the room
            return True
        places = self._measure_reach(labelling) * self.coordinates
        radii = self._choose_radius(labelling) * self._relative_radii
        return _are_names_apart(marks, places, RING_RATIO * radii)

    # The places.

    @property
    def _is_placed_by_springs(self) -> bool:
        is_named_layout = self.layout is None or isinstance(self.layout, str)
        return is_named_layout and self.original is None and not self.is_circle

    def _place_by_springs(self) -> Points:
        """Each spring is as strong as the lasso's partial correlation is large."""
        if len(self.names) > _MAX_SPRING_NODES:
            raise InputError(
                f"Choose some nodes, with nodes=. A spring layout takes up to {_MAX_SPRING_NODES} "
                "nodes."
            )
        positions = list(self.chosen)
        weights = np.abs(to_correlation(self.penalised[np.ix_(positions, positions)]))
        np.fill_diagonal(weights, 0)
        gap = _GAP_IN_RADII * self.usual_radius
        box = self._measure_box(self.labelling) + complex(gap, gap)
        box /= 2 * self._measure_reach(self.labelling)
        if self.labelling.position is not Position.BELOW:  # names need all of their boxes
            box = limit_box(box, len(self.names))
        return place_by_springs(weights, box, self.seed)

    # The labels.

    def _build_label_inside(self, node: int, mark: str, font_size: float) -> Text:
        colour = choose_text_colour(self.symbols[node].colour)
        return Text(self.places[node], mark, font_size, align=ALIGN_CENTRE, colour=colour)

    def _build_label_below(self, node: int, mark: str) -> Text:
        at = self.places[node] - 1j * (self.outer_radii[node] + _NAME_HEIGHT / 2)
        return Text(at, mark, _OUTSIDE_FONT_SIZE, align=ALIGN_CENTRE, has_backing=True)

    def _build_radial_label(self, node: int, mark: str) -> Text:
        """On the left half a label reads towards the centre, so as not to stand upside down."""
        outward = self.coordinates[node]
        is_on_left = outward.real < 0
        reading_direction = -outward if is_on_left else outward
        arc = self._measure_arc(abs(self.places[node] - self.centre))
        return Text(
            at=self.places[node] + outward * (self.outer_radii[node] + _RADIAL_GAP),
            text=mark,
            size=min(_OUTSIDE_FONT_SIZE, POINTS_PER_INCH * arc),
            align=ALIGN_RIGHT if is_on_left else ALIGN_LEFT,
            angle=float(np.angle(reading_direction, deg=True)),
        )


def _measure_widest(marks: list[str], font_size: float = _OUTSIDE_FONT_SIZE) -> float:
    return max(estimate_text_width(mark, font_size) for mark in marks)


def _measure_radius_per_point(marks: list[str]) -> float:
    """The radius that a symbol needs to hold any of the marks, for each point of the font size."""
    for_width = _measure_widest(marks, 1.0) / _MAX_WIDTH_IN_RADII
    for_height = 1 / POINTS_PER_INCH / _MAX_HEIGHT_IN_RADII
    return max(for_width, for_height)


def _are_names_apart(names: list[str], places: Points, radii: Floats) -> bool:
    """Whether the names, each below its node, would cover neither each other nor another node."""
    half_widths = np.array([estimate_text_width(name, _OUTSIDE_FONT_SIZE) / 2 for name in names])
    middles = places - 1j * (radii + _NAME_HEIGHT / 2)
    others: list[tuple[Points, Floats, Floats | float]] = [
        (middles, half_widths, _NAME_HEIGHT / 2),
        (places, radii, radii),
    ]
    for centres, other_half_widths, other_half_heights in others:
        offsets = middles[:, None] - centres
        overlaps_in_x = np.abs(offsets.real) < half_widths[:, None] + other_half_widths
        overlaps_in_y = np.abs(offsets.imag) < _NAME_HEIGHT / 2 + other_half_heights
        if np.any(overlaps_in_x & overlaps_in_y & ~np.eye(len(names), dtype=bool)):
            return False
    return True


def _dot_along(label: Text) -> Points:
    """Points along the middle of a label, half its height apart."""
    width = estimate_text_width(label.text, label.size)
    inset = min(_NAME_HEIGHT / 4, width / 2)
    distances = np.linspace(inset, width - inset, ceil(2 * width / _NAME_HEIGHT) + 1)
    return label.at + (distances - label.align * width) * np.exp(1j * np.radians(label.angle))
