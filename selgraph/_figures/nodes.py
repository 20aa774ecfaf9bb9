"""How a network's nodes look: their size, colours, places and labels."""

import colorsys
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from selgraph._common import checks
from selgraph._common.errors import InputError, quote_list
from selgraph._common.types import Floats
from selgraph._figures import layout
from selgraph._figures.key import Entry
from selgraph._figures.layout import Places
from selgraph._figures.scene import RING, Text, inches

# Okabe and Ito's, lightened to carry black text.
_COLOURS = ("#F0C566", "#9AD2F2", "#66C5AB", "#F6EF8E", "#E0AFCA", "#CCCCCC", "#E69E66", "#80A9D1")
_FONT, _LEAST_FONT, _MARGIN = 8.0, 5.5, 0.08
_MOST_NAMED, _MOST_SPRUNG = 200, 500
_MOST_COVERED = 0.3  # of the figure, by nodes with their names below them


@dataclass(frozen=True)
class Nodes:
    """`chosen` has the place and name of those to draw. `penalised` gives the springs."""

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
        labels = self.all_communities
        return ["" if labels is None else labels[place] for place in self.chosen]

    @cached_property
    def colours(self) -> dict[str, str]:
        """A community keeps its colour whichever nodes are drawn."""
        if self.all_communities is None:
            return {"": "#FFFFFF"}
        labels = list(dict.fromkeys(self.all_communities))
        palette = _COLOURS if len(labels) <= len(_COLOURS) else _hues(len(labels))
        pairs = zip(labels, palette, strict=False)
        return {label: colour for label, colour in pairs if label in self.communities}

    @cached_property
    def side(self) -> float:
        return float(np.clip(3.2 + 0.42 * np.sqrt(len(self.names)), 4, 10))

    @cached_property
    def radius(self) -> float:
        room = self.side / np.sqrt(len(self.names))
        if self.is_circle:
            room = min(room, 4.6 * self.side / (len(self.names) + len(self.colours)))
        return min(0.16 * room, 0.19)

    @cached_property
    def is_circle(self) -> bool:
        if self.layout is None:
            return len(self.names) > _MOST_SPRUNG
        is_named = isinstance(self.layout, str)
        return is_named and checks.choice("layout", self.layout, ("spring", "circle")) == "circle"

    @cached_property
    def labelling(self) -> str:
        """Names stand in the discs if they fit, or beside them if there is room, or in a key."""
        if len(self.names) > _MOST_NAMED:
            return "none"
        if self._font_inside(self.names) >= _LEAST_FONT:
            return "inside"
        if self.is_circle:
            return "radial" if self._radial_room < self.side / 3.5 else "numbers"
        box = self._box_with_name
        is_roomy = len(self.names) * box.real * box.imag < _MOST_COVERED * self.side**2
        return "below" if is_roomy and box.real < self.side / 3 else "numbers"

    @cached_property
    def marks(self) -> list[str]:
        """Numbers run through each community in turn, as the key does."""
        if self.labelling != "numbers":
            return self.names
        codes = pd.Index(self.colours).get_indexer(pd.Index(self.communities))
        return list(map(str, 1 + np.argsort(np.argsort(codes, kind="stable"))))

    @cached_property
    def coordinates(self) -> Places:
        """In the square from -1 to 1."""
        if self.is_circle:
            return layout.circle(self.communities)
        if self.layout is not None and not isinstance(self.layout, str):
            return layout.centred(layout.given(self.layout, self.chosen, len(self.penalised)))
        if len(self.names) > _MOST_SPRUNG:
            raise InputError(
                f"A spring layout takes up to {_MOST_SPRUNG} nodes. Choose some, with nodes=."
            )
        own = self.penalised[np.ix_(*[list(self.chosen)] * 2)]
        scales = np.sqrt(np.diag(own))
        weights = np.abs(own - np.diag(np.diag(own))) / np.outer(scales, scales)
        return layout.centred(layout.spring(weights, self._box / (2 * self._reach), self.seed))

    @cached_property
    def places(self) -> Places:
        return self.side * (0.5 + 0.5j) + self._reach * self.coordinates

    def labels(self) -> list[Text]:
        pairs = list(zip(self.places.tolist(), self.marks, strict=True))
        if self.labelling == "below":
            drop = 1j * (self._outer + 0.6 * _FONT / 72)
            return [Text(at - drop, mark, _FONT, 0.5, has_backing=True) for at, mark in pairs]
        if self.labelling == "radial":
            return [self._radial(at, mark) for at, mark in pairs]
        size = self._font_inside(self.marks)
        return [] if self.labelling == "none" else [Text(*pair, size, 0.5) for pair in pairs]

    def entries(self, long_names: Any, all_names: list[str]) -> list[Entry]:
        """Of the key, if the marks need one."""
        described = _long_names(long_names, all_names)
        if self.labelling == "none" or not (described or self.labelling == "numbers"):
            return []
        triples = zip(self.marks, self.names, self.communities, strict=True)
        return [Entry(mark, described.get(name, name), label) for mark, name, label in triples]

    @property
    def _outer(self) -> float:
        return RING * self.radius

    @property
    def _box_with_name(self) -> complex:
        widest = max(inches(name, _FONT) for name in self.names)
        return complex(max(widest, 2 * self._outer), 2 * self._outer + 1.4 * _FONT / 72)

    @property
    def _box(self) -> complex:
        """What each node keeps to itself."""
        alone = 2 * self._outer * (1 + 1j)
        gap = 0.9 * self.radius * (1 + 1j)  # so that an edge between neighbours shows
        return (self._box_with_name if self.labelling == "below" else alone) + gap

    @property
    def _radial_font(self) -> float:
        return min(_FONT, 66 * self.side / len(self.names))

    @property
    def _radial_room(self) -> float:
        return max(inches(name, self._radial_font) for name in self.names)

    @property
    def _reach(self) -> float:
        """From the middle to the outermost centres."""
        box = self._box_with_name
        room = {"radial": self._outer + self._radial_room, "below": max(box.real / 2, box.imag)}
        return self.side / 2 - room.get(self.labelling, self._outer) - _MARGIN

    def _font_inside(self, marks: list[str]) -> float:
        widest = max(inches(mark, 1.0) for mark in marks) or 1e-9
        return min(_FONT, 1.75 * self.radius / widest, 1.3 * self.radius * 72)

    def _radial(self, at: complex, name: str) -> Text:
        outward = (at - self.side * (0.5 + 0.5j)) / self._reach
        is_left = outward.real < 0
        angle = float(np.angle(-outward if is_left else outward, deg=True))
        start = at + outward * (self._outer + 0.03)
        return Text(start, name, self._radial_font, float(is_left), angle)


def _hues(count: int) -> list[str]:
    shades = (colorsys.hls_to_rgb(k / count, 0.66 + 0.17 * (k % 2), 0.6) for k in range(count))
    return ["#" + bytes(round(255 * part) for part in shade).hex() for shade in shades]


def _long_names(long_names: Any, nodes: list[str]) -> dict[str, str]:
    if long_names is None:
        return {}
    if not hasattr(long_names, "items"):
        if isinstance(long_names, str) or np.shape(long_names) != (len(nodes),):
            raise InputError("long_names must map nodes to text, or have one text for each node.")
        long_names = dict(zip(nodes, long_names, strict=True))
    known = {str(node): str(text) for node, text in long_names.items() if not pd.isna(text)}
    if not set(known) & set(nodes):
        raise InputError(f"long_names has none of the nodes, which are {quote_list(nodes)}.")
    return known
