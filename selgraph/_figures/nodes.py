"""How a network's nodes look: their size, colours, places and labels.

Lengths are in inches, and font sizes in points. A place is x + iy, and a box is width + i height.
"""

from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from selgraph._common import checks
from selgraph._common.errors import InputError, quote_list
from selgraph._common.types import Floats
from selgraph._figures.colours import WHITE, choose_community_colours
from selgraph._figures.key import Entry
from selgraph._figures.layout import (
    Places,
    fit_to_square,
    place_by_springs,
    place_on_circle,
    rank_by_community,
    read_places,
)
from selgraph._figures.scene import (
    ALIGN_CENTRE,
    ALIGN_LEFT,
    ALIGN_RIGHT,
    POINTS_PER_INCH,
    RING_RATIO,
    Text,
    estimate_text_width,
)
from selgraph._gaussian.scaling import to_correlation

_MAX_NAMED_NODES = 200
_MAX_SPRING_NODES = 500

# The square panel, whose side grows with the root of the number of nodes.
_BASE_SIDE = 3.2
_SIDE_GROWTH = 0.42
_MIN_SIDE = 4
_MAX_SIDE = 10
_MARGIN = 0.08

# The discs.
_RADIUS_PER_SPACING = 0.16
_MAX_RADIUS = 0.19
_CIRCLE_LENGTH = 4.6  # in sides; more than the true one, since discs on a circle may stand closer
_GAP_IN_RADII = 0.9  # between neighbours, so that an edge between them shows

_FONT_SIZE = 8.0
_MIN_FONT_SIZE = 5.5

# A name inside its disc.
_MAX_WIDTH_IN_RADII = 1.75
_MAX_HEIGHT_IN_RADII = 1.3

# A name below its disc.
_NAME_HEIGHT = 1.4 * _FONT_SIZE / POINTS_PER_INCH
_NAME_DROP = 0.6 * _FONT_SIZE / POINTS_PER_INCH  # from the ring to the middle of the name
_MAX_COVERED_SHARE = 0.3  # of the panel, by all discs and names
_MIN_NAMES_ACROSS = 3  # so many of the widest name must fit side by side

# A name that points away from a circle.
_RADIAL_POINTS_PER_INCH = 66  # the font size for each inch of the side that a node has to itself
_MIN_RADIAL_NAMES_ACROSS = 3.5
_RADIAL_GAP = 0.03


class Labelling(Enum):
    """How a reader finds the name of a node."""

    INSIDE = auto()  # in its disc
    BELOW = auto()  # under its disc
    RADIAL = auto()  # outside the circle of nodes, pointing away from the centre
    NUMBERS = auto()  # in the key, by the number in its disc
    NONE = auto()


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
    """

    chosen: dict[int, str]
    all_communities: list[str] | None
    penalised: Floats
    seed: int
    layout: Any = None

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
    def colours(self) -> dict[str, str]:
        """The colour of each community drawn, which is the same whichever nodes are drawn."""
        if self.all_communities is None:
            return {"": WHITE}
        distinct = list(dict.fromkeys(self.all_communities))
        palette = choose_community_colours(len(distinct))
        return {
            community: colour
            for community, colour in zip(distinct, palette, strict=True)
            if community in self.communities
        }

    @cached_property
    def side(self) -> float:
        """The width and height of the panel."""
        side = _BASE_SIDE + _SIDE_GROWTH * np.sqrt(len(self.names))
        return float(np.clip(side, _MIN_SIDE, _MAX_SIDE))

    @property
    def centre(self) -> complex:
        """The middle of the panel."""
        return complex(self.side / 2, self.side / 2)

    @cached_property
    def radius(self) -> float:
        """The radius of every disc, without its ring."""
        spacing = self.side / np.sqrt(len(self.names))
        if self.is_circle:
            n_slots = len(self.names) + len(self.colours)  # a gap follows each community
            spacing = min(spacing, _CIRCLE_LENGTH * self.side / n_slots)
        return min(_RADIUS_PER_SPACING * spacing, _MAX_RADIUS)

    @cached_property
    def is_circle(self) -> bool:
        if self.layout is None:
            return len(self.names) > _MAX_SPRING_NODES
        if isinstance(self.layout, str):
            return checks.choice("layout", self.layout, ("spring", "circle")) == "circle"
        return False

    @cached_property
    def labelling(self) -> Labelling:
        """Names stand in the discs if they fit, or beside them if there is room, or in a key."""
        if len(self.names) > _MAX_NAMED_NODES:
            return Labelling.NONE
        if self._fit_font_inside(self.names) >= _MIN_FONT_SIZE:
            return Labelling.INSIDE
        if self.is_circle:
            return Labelling.RADIAL if self._has_room_around_circle() else Labelling.NUMBERS
        return Labelling.BELOW if self._has_room_below_discs() else Labelling.NUMBERS

    @cached_property
    def marks(self) -> list[str]:
        """What is written at each node: its name, or its number in the key."""
        if self.labelling is not Labelling.NUMBERS:
            return self.names
        ranks = rank_by_community(self.communities, order=list(self.colours))
        return [str(rank + 1) for rank in ranks]

    @cached_property
    def coordinates(self) -> Places:
        """The layout, in the square from -1 to 1."""
        if self.is_circle:
            return place_on_circle(self.communities)
        if self.layout is None or isinstance(self.layout, str):
            return fit_to_square(self._place_by_springs())
        return fit_to_square(read_places(self.layout, self.chosen, len(self.penalised)))

    @cached_property
    def places(self) -> Places:
        """The centres of the discs in the panel."""
        return self.centre + self._reach * self.coordinates

    def build_labels(self) -> list[Text]:
        """The marks, each in or beside its disc."""
        if self.labelling is Labelling.NONE:
            return []
        marks_at = zip(self.marks, self.places.tolist(), strict=True)
        if self.labelling is Labelling.BELOW:
            return [self._build_label_below(mark, place) for mark, place in marks_at]
        if self.labelling is Labelling.RADIAL:
            return [self._build_radial_label(mark, place) for mark, place in marks_at]
        size = self._fit_font_inside(self.marks)
        return [
            Text(at=place, text=mark, size=size, align=ALIGN_CENTRE) for mark, place in marks_at
        ]

    def list_key_entries(self, long_names: Any, all_names: list[str]) -> list[Entry]:
        """The entries of the key's list of names, or none if the marks speak for themselves.

        `long_names` is the user's argument, and `all_names` has every node of the network.
        """
        long_name_of = _read_long_names(long_names, all_names)
        if self.labelling is Labelling.NONE:
            return []
        if not long_name_of and self.labelling is not Labelling.NUMBERS:
            return []
        return [
            Entry(mark, long_name_of.get(name, name), community)
            for mark, name, community in zip(self.marks, self.names, self.communities, strict=True)
        ]

    def _place_by_springs(self) -> Places:
        """Each spring is as strong as the lasso's partial correlation is large."""
        if len(self.names) > _MAX_SPRING_NODES:
            raise InputError(
                f"Choose some nodes, with nodes=. A spring layout takes up to {_MAX_SPRING_NODES} "
                "nodes."
            )
        positions = list(self.chosen)
        weights = np.abs(to_correlation(self.penalised[np.ix_(positions, positions)]))
        np.fill_diagonal(weights, 0)
        box_in_unit_square = self._reserved_box / (2 * self._reach)
        return place_by_springs(weights, box_in_unit_square, self.seed)

    @property
    def _ring_radius(self) -> float:
        """Room for a ring is always kept, so that adding rings moves no node."""
        return RING_RATIO * self.radius

    @property
    def _box_with_name_below(self) -> complex:
        """The box around a ring and the widest of the names."""
        diameter = 2 * self._ring_radius
        widest_name = _measure_widest(self.names, _FONT_SIZE)
        return complex(max(widest_name, diameter), diameter + _NAME_HEIGHT)

    @property
    def _reserved_box(self) -> complex:
        """The box that each node keeps to itself."""
        if self.labelling is Labelling.BELOW:
            box = self._box_with_name_below
        else:
            diameter = 2 * self._ring_radius
            box = complex(diameter, diameter)
        gap = _GAP_IN_RADII * self.radius
        return box + complex(gap, gap)

    @property
    def _radial_font_size(self) -> float:
        return min(_FONT_SIZE, _RADIAL_POINTS_PER_INCH * self.side / len(self.names))

    @property
    def _widest_radial_name(self) -> float:
        return _measure_widest(self.names, self._radial_font_size)

    @cached_property
    def _reach(self) -> float:
        """How far from the panel's middle a node may lie, for its ring and name to stay inside."""
        if self.labelling is Labelling.RADIAL:
            overhang = self._ring_radius + self._widest_radial_name
        elif self.labelling is Labelling.BELOW:
            box = self._box_with_name_below
            overhang = max(box.real / 2, box.imag)
        else:
            overhang = self._ring_radius
        return self.side / 2 - overhang - _MARGIN

    def _has_room_around_circle(self) -> bool:
        return self._widest_radial_name < self.side / _MIN_RADIAL_NAMES_ACROSS

    def _has_room_below_discs(self) -> bool:
        box = self._box_with_name_below
        covered_area = len(self.names) * box.real * box.imag
        is_sparse = covered_area < _MAX_COVERED_SHARE * self.side**2
        return is_sparse and box.real < self.side / _MIN_NAMES_ACROSS

    def _fit_font_inside(self, marks: list[str]) -> float:
        """The largest font size, up to the usual one, at which all these marks fit in a disc."""
        size = min(_FONT_SIZE, _MAX_HEIGHT_IN_RADII * self.radius * POINTS_PER_INCH)
        width_per_point = _measure_widest(marks, 1.0)
        if width_per_point == 0:
            return size
        return min(size, _MAX_WIDTH_IN_RADII * self.radius / width_per_point)

    def _build_label_below(self, name: str, place: complex) -> Text:
        drop = complex(0, self._ring_radius + _NAME_DROP)
        return Text(
            at=place - drop, text=name, size=_FONT_SIZE, align=ALIGN_CENTRE, has_backing=True
        )

    def _build_radial_label(self, name: str, place: complex) -> Text:
        """On the left half a name reads towards the centre, so as not to stand upside down."""
        outward = (place - self.centre) / self._reach
        is_on_left = outward.real < 0
        reading_direction = -outward if is_on_left else outward
        return Text(
            at=place + outward * (self._ring_radius + _RADIAL_GAP),
            text=name,
            size=self._radial_font_size,
            align=ALIGN_RIGHT if is_on_left else ALIGN_LEFT,
            angle=float(np.angle(reading_direction, deg=True)),
        )


def _measure_widest(texts: list[str], font_size: float) -> float:
    return max(estimate_text_width(text, font_size) for text in texts)


def _read_long_names(long_names: Any, nodes: list[str]) -> dict[str, str]:
    """The long name of each node that has one, from a mapping or from one text for each node."""
    if long_names is None:
        return {}
    if not hasattr(long_names, "items"):
        if isinstance(long_names, str) or np.shape(long_names) != (len(nodes),):
            raise InputError("long_names must map nodes to text, or have one text for each node.")
        long_names = dict(zip(nodes, long_names, strict=True))
    long_name_of = {str(node): str(text) for node, text in long_names.items() if not pd.isna(text)}
    if not any(node in long_name_of for node in nodes):
        raise InputError(
            "Use the nodes' names as the keys. long_names has none of the nodes, which are "
            f"{quote_list(nodes)}."
        )
    return long_name_of
