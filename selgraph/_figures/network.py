"""The network figure as scenes: one panel for each group, on the same nodes and to one scale.

A significant edge has the colour of its sign and a width in proportion to its weight. Any other
selected edge is a faint hairline. Negative edges are dashed.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from math import ceil
from typing import Self

import numpy as np
import pandas as pd

from selgraph._common.errors import InputError
from selgraph._figures import key
from selgraph._figures.colours import FAINT, mix_with_white
from selgraph._figures.edge_labels import label_edges, respell_minus
from selgraph._figures.lengths import POINTS_PER_INCH
from selgraph._figures.nodes import Nodes, Position
from selgraph._figures.routes import Route, Router
from selgraph._figures.scene import ALIGN_CENTRE, Area, Line, Scene, line_up, stack, wrap
from selgraph._figures.style import Labels, describe_undefined
from selgraph._figures.symbols import N_SYMBOLS, Ring
from selgraph._report import tables

# Widths of lines, in points.
_HAIRLINE = 0.3
_MIN_WIDTH = 0.45
_MAX_WIDTH = 4.2
_WIDTH_PER_RADIUS = 26  # for each inch of a node's
_BASE_WIDTH = 1.3

# The least white space between an edge and a third node: so many inches, within these shares of
# a node's radius.
_CLEARANCE = 0.02
_CLEARANCE_IN_RADII = (0.25, 0.6)

# The strength of an edge's colour rises with its weight, and is full at half the largest weight.
_MIN_COLOUR_STRENGTH = 0.56
_COLOUR_STRENGTH_SLOPE = 0.88

# A chord's middle is drawn in towards the circle's centre, to this share of its distance from
# there. The share falls with the chord's length in radii.
_SHORT_CHORD_SHARE = 0.875
_CHORD_SHARE_SLOPE = 0.175

# The key. Its scale shows two weights, at about these shares of the largest.
_SCALE_SHARES = (0.25, 0.8)
_SCALE_COLOUR = "#555555"
_SPACE_BELOW_KEY = 0.04  # inches
_SAMPLE_RING = Ring(estimate=0.5, lower=0.3, upper=0.7)
# A larger group has more significant edges, even if the true networks are equal.
_REMARKS_ON_GROUPS = (
    "Significant means different from 0 within that group.",
    "The panels are no test of a difference between groups.",
)


@dataclass(frozen=True)
class Panel:
    """One network: its edges among the nodes drawn, and each node's R² if the nodes get rings.

    The `subtitle` has a group's sample size, and is empty if there are no groups.
    """

    title: str
    subtitle: str
    edges: pd.DataFrame
    rings: list[Ring] | None


@dataclass(frozen=True, kw_only=True)
class NetworkFigure:
    """The panels, and one key for them all.

    `long_name_of` has the user's text for each node that has one, and `edge_colours` those of
    positive and of negative edges. `maximum` is the weight of the widest possible edge, if the user
    set it.
    """

    nodes: Nodes
    panels: list[Panel]
    labels: Labels
    long_name_of: dict[str, str]
    edge_colours: tuple[str, str]
    has_edge_labels: bool
    maximum: float | None
    has_key: bool

    def __post_init__(self) -> None:
        if self.maximum is not None and self.maximum < self._largest_weight:
            raise InputError(
                f"Raise maximum to {ceil(100 * self._largest_weight) / 100:g} or more, in all the "
                f"figures that you compare. An edge is stronger than {self.maximum:g}."
            )

    def shrink(self, side: float) -> Self:
        """The figure with panels of this side, if they stay legible. The type keeps its size."""
        nodes = self.nodes.shrink(side)
        return self if nodes is self.nodes else replace(self, nodes=nodes)

    def fit_scene(self, width: float, height: float) -> Scene:
        """The whole figure, arranged for a room of this size. Its drawer scales it to fit."""
        n_panels = len(self.panels)
        spare_height = height - self._estimate_key_height(width)

        def measure_side(per_row: int) -> float:
            row_height = spare_height / ceil(n_panels / per_row)
            return min(width / per_row, row_height - self._build_title(self.panels[0]).height)

        per_row = max(range(1, n_panels + 1), key=measure_side)
        figure = self.shrink(measure_side(per_row))
        scenes = [
            stack([figure._build_title(panel), figure.build_graph(panel)]) for panel in self.panels
        ]
        rows = [line_up(scenes[start : start + per_row]) for start in range(0, n_panels, per_row)]
        whole = stack([*rows, figure.build_key(max(rows[0].width, min(width, self.nodes.side)))])
        return replace(whole, texts=[respell_minus(text) for text in whole.texts])

    def shrink_for_key(self, width: float, height: float) -> Self:
        """The figure with panels that each fit a room of this size, together with the key."""
        return self.shrink(min(width, height - self._estimate_key_height(width)))

    def build_graph(self, panel: Panel) -> Scene:
        """The edges, nodes and labels of one panel."""
        edge_labels = self._edge_labels[panel.title]
        return Scene(
            width=self.nodes.side,
            height=self.nodes.side,
            lines=self._build_lines(panel) + edge_labels.lines,
            areas=self._build_areas(panel),
            texts=self.nodes.labels + edge_labels.texts,
        )

    def build_key(self, width: float) -> Scene:
        """What the lines, rings, symbols and marks mean, arranged to fit in `width`."""
        if not self.has_key:
            return Scene(width, 0)
        remarks = [key.build_remark(text, width) for text in self._list_remarks()]
        return self._stack_key(remarks, width)

    def list_drawn_edges(self, panel: Panel) -> pd.DataFrame:
        """The defined edges. The significant and strong come last, and so lie on top."""
        edges = panel.edges.assign(
            is_significant=tables.is_significant(panel.edges, self.labels.alpha)
        )
        edges = edges.dropna(subset="estimate")
        return edges.sort_values(["is_significant", "estimate"], key=np.abs)

    @cached_property
    def routes(self) -> dict[tuple[str, str], Route]:
        """The route of each edge, by its nodes. It is the same in all panels."""
        widths: dict[tuple[str, str], float] = {}
        for panel in self.panels:
            for node1, node2, weight, is_significant in self._list_rows(panel):
                width = self._choose_width(weight) if is_significant else _HAIRLINE
                widths[node1, node2] = max(width, widths.get((node1, node2), 0))

        nodes = self.nodes
        least, most = (share * nodes.usual_radius for share in _CLEARANCE_IN_RADII)
        router = Router(
            places=nodes.places,
            obstacles=nodes.obstacles,
            side=nodes.side,
            clearance=float(np.clip(_CLEARANCE, least, most)),
            n_edges=len(widths),
        )
        number_of = {name: number for number, name in enumerate(nodes.names)}
        routes = {}
        for (node1, node2), width in widths.items():
            ends = (number_of[node1], number_of[node2])
            half_width = width / 2 / POINTS_PER_INCH
            routes[node1, node2] = router.find_route(*ends, half_width, self._choose_bow(*ends))
        return routes

    # The panels.

    def _build_title(self, panel: Panel) -> Scene:
        title_lines = self.labels.list_title_lines(panel.title)
        scenes = [Scene(0, 0), *map(key.build_title, title_lines)]
        if panel.subtitle:
            scenes.append(key.build_caption(panel.subtitle, ALIGN_CENTRE))
        return stack(scenes)

    def _build_areas(self, panel: Panel) -> list[Area]:
        nodes = self.nodes
        areas = []
        for node, symbol in enumerate(nodes.symbols):
            if panel.rings is not None:
                areas += panel.rings[node].build(nodes.places[node], nodes.radii[node])
            areas.append(symbol.build(nodes.places[node], nodes.radii[node]))
        return areas

    def _list_rows(self, panel: Panel) -> list[tuple[str, str, float, bool]]:
        edges = self.list_drawn_edges(panel)[["node1", "node2", "estimate", "is_significant"]]
        return list(edges.itertuples(index=False))

    def _build_lines(self, panel: Panel) -> list[Line]:
        return [
            Line(
                at=0j,
                path=self.routes[node1, node2].points,
                colour=self._choose_colour(weight) if is_significant else FAINT,
                width=self._choose_width(weight) if is_significant else _HAIRLINE,
                is_dashed=weight < 0,
            )
            for node1, node2, weight, is_significant in self._list_rows(panel)
        ]

    @cached_property
    def _edge_labels(self) -> dict[str, Scene]:
        """The weights of each panel's significant edges, if they are wanted."""
        if not self.has_edge_labels:
            return {panel.title: Scene(0, 0) for panel in self.panels}
        labels = {}
        for panel in self.panels:
            paths = []
            weights = []
            for node1, node2, weight, is_significant in self._list_rows(panel):
                if is_significant:
                    paths.append(self.routes[node1, node2].points)
                    weights.append(weight)
            labels[panel.title] = label_edges(paths, weights, self.nodes.obstacles, self.nodes.side)
        return labels

    def _choose_bow(self, first: int, second: int) -> float:
        """On a circle, chords bend inward, so that those between neighbours clear the nodes."""
        if not self.nodes.is_circle:
            return 0.0
        start, end = self.nodes.places[[first, second]] - self.nodes.centre
        length = abs(end - start)
        share = _SHORT_CHORD_SHARE - _CHORD_SHARE_SLOPE * length / abs(start)
        inward = (share - 1) * (start + end) / 2
        return float((inward * length / (end - start)).imag)

    def _choose_width(self, weight: float) -> float:
        """Figures with the same maximum have the same scale, however many their nodes."""
        widest = _MAX_WIDTH
        if self.maximum is None:
            widest = min(widest, _BASE_WIDTH + _WIDTH_PER_RADIUS * self.nodes.usual_radius)
        return max(widest * abs(weight) / self._top_of_scale, _MIN_WIDTH)

    def _choose_colour(self, weight: float) -> str:
        """Weak edges are paler, so that the strong ones stand out."""
        positive, negative = self.edge_colours
        strength = _MIN_COLOUR_STRENGTH + _COLOUR_STRENGTH_SLOPE * abs(weight) / self._top_of_scale
        return mix_with_white(positive if weight > 0 else negative, min(strength, 1.0))

    @cached_property
    def _all_edges(self) -> pd.DataFrame:
        return pd.concat(panel.edges for panel in self.panels)

    @cached_property
    def _significant_weights(self) -> np.ndarray:
        is_significant = tables.is_significant(self._all_edges, self.labels.alpha)
        return self._all_edges["estimate"].to_numpy()[is_significant]

    @cached_property
    def _largest_weight(self) -> float:
        """The largest absolute weight of a significant edge in any panel, or 0 if there is none."""
        return float(np.max(np.abs(self._significant_weights), initial=0))

    @property
    def _top_of_scale(self) -> float:
        return self._largest_weight if self.maximum is None else self.maximum

    # The key.

    def _estimate_key_height(self, width: float) -> float:
        """It leaves room for two remarks, which depend on routes that are not yet known."""
        if not self.has_key:
            return 0.0
        remark = key.build_remark("", width)
        return self._stack_key([remark, remark], min(width, self.nodes.side)).height

    def _stack_key(self, remarks: list[Scene], width: float) -> Scene:
        parts = [Scene(width, 0), wrap(self._explain_lines(width), width)]
        if len(self.panels) > 1:
            sentences = [key.build_remark(text, width) for text in _REMARKS_ON_GROUPS]
            parts.append(wrap(sentences, width))
        if self.panels[0].rings is not None:
            text = f"Ring: predictability (R²) at the tick, {self.labels.interval} in grey"
            parts.append(key.build_ring_sample(text, _SAMPLE_RING, width))
        parts += remarks

        symbols = self.nodes.community_symbols
        entries = self.nodes.list_key_entries(self.long_name_of)
        if entries:
            parts.append(key.build_name_list(entries, symbols, width))
        elif self.nodes.all_communities is not None:
            samples = [
                key.build_symbol_sample(name, symbol, width) for name, symbol in symbols.items()
            ]
            parts.append(wrap(samples, width))
        return stack([*parts, Scene(width, _SPACE_BELOW_KEY)])

    def _explain_lines(self, width: float) -> list[Scene]:
        if self._all_edges.empty:
            return [key.build_caption("No edges")]
        positive, negative = self.edge_colours
        scenes = [
            key.build_line_sample("positive", positive, width=1.5),
            key.build_line_sample("negative", negative, width=1.5, is_dashed=True),
            key.build_line_sample("selected, not significant", FAINT, width=0.6),
            key.build_remark(self._describe_significance(), width),
        ]
        if self._largest_weight != 0:
            scenes.append(self._build_width_scale())
        return scenes

    def _describe_significance(self) -> str:
        if self.labels.adjust is None:
            return f"Significant: p ≤ {self.labels.alpha:g}, unadjusted for multiple testing"
        return f"Significant: {self.labels.threshold}"

    def _build_width_scale(self) -> Scene:
        scenes = [key.build_caption(f"{self.labels.weight}:")]
        for share in _SCALE_SHARES:
            weight = float(f"{share * self._top_of_scale:.1g}")  # to one significant digit
            width = self._choose_width(weight)
            scenes.append(key.build_line_sample(f"{weight:g}", _SCALE_COLOUR, width))
        return line_up(scenes)

    def _list_remarks(self) -> list[str]:
        """What the figure leaves out, or cannot show well."""
        remarks = []
        n_undefined = self._all_edges["estimate"].isna().sum()
        if n_undefined:
            remarks.append(describe_undefined(n_undefined))
        if any(route.is_broken for route in self.routes.values()):
            remarks.append("A line that breaks off at a node passes behind it")
        n_labelled = sum(len(scene.texts) for scene in self._edge_labels.values())
        n_unlabelled = len(self._significant_weights) - n_labelled
        if self.has_edge_labels and n_unlabelled:
            remarks.append(f"No room for {n_unlabelled} of the edges' labels")
        rings = [panel.rings for panel in self.panels if panel.rings is not None]
        if np.isnan(rings).any():
            remarks.append("No ring: predictability is undefined")
        if self.nodes.labelling.position is Position.NONE:
            remarks.append("Too many nodes to name")
        if len(self.nodes.community_symbols) > N_SYMBOLS:
            remarks.append(f"Symbols repeat after {N_SYMBOLS} communities")
        return remarks
