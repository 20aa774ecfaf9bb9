"""The network figure as scenes: one panel for each group, on the same nodes and to one scale.

A significant edge has the colour of its sign and a width in proportion to its weight. Any other
selected edge is a faint hairline. Negative edges are dashed.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from selgraph._common.types import Floats
from selgraph._figures import key
from selgraph._figures.colours import FAINT, NEGATIVE, POSITIVE, WHITE, mix_with_white
from selgraph._figures.nodes import Labelling, Nodes
from selgraph._figures.scene import POINTS_PER_INCH, Disc, Line, Scene, line_up, stack, wrap
from selgraph._figures.style import Labels, describe_undefined
from selgraph._report import tables

# Widths of lines, in points.
_HAIRLINE = 0.4
_MAX_WIDTH = 5.5

# The strength of an edge's colour rises with its weight, and is full at half the largest weight.
_MIN_COLOUR_STRENGTH = 0.4
_COLOUR_STRENGTH_SLOPE = 1.2

# A chord's control point lies at this share of the way from the circle's centre to the chord's
# middle. The share falls with the chord's length in radii.
_SHORT_CHORD_SHARE = 0.75
_CHORD_SHARE_SLOPE = 0.35

# The key. Its scale shows two weights, at about these shares of the largest.
_SCALE_SHARES = (0.25, 0.8)
_SCALE_COLOUR = "#555555"
_SPACE_ABOVE_KEY = 0.04  # inches
_SPACE_BELOW_KEY = 0.06


@dataclass(frozen=True)
class Panel:
    """One network: its edges among the nodes drawn, and each node's R² if the nodes get rings."""

    title: str
    edges: pd.DataFrame
    shares: Floats | None


@dataclass(frozen=True)
class NetworkFigure:
    """The panels, and one key for them all. `entries` is the key's list of names, or is empty."""

    nodes: Nodes
    panels: list[Panel]
    entries: list[key.Entry]
    labels: Labels

    def build_scene(self, per_row: int) -> Scene:
        """The whole figure: the panels under their titles, `per_row` to a row, and the key."""
        scenes = [self._build_graph_with_title(panel) for panel in self.panels]
        rows = [
            line_up(scenes[start : start + per_row]) for start in range(0, len(scenes), per_row)
        ]
        return stack([*rows, self.build_key(rows[0].width)])

    def build_graph(self, panel: Panel) -> Scene:
        """The edges, nodes and labels of one panel."""
        return Scene(
            width=self.nodes.side,
            height=self.nodes.side,
            discs=self._build_discs(panel.shares),
            lines=self._build_lines(panel.edges),
            texts=self.nodes.build_labels(),
        )

    def build_key(self, width: float) -> Scene:
        """What the lines, rings, colours and marks mean, arranged to fit in `width`."""
        colours = self.nodes.colours
        parts = [
            Scene(width, _SPACE_ABOVE_KEY),
            wrap(self._explain_line_styles(), width),
            wrap(self._explain_sizes() + self._explain_omissions(), width),
        ]
        if self.entries:
            parts.append(key.build_name_list(self.entries, colours, width))
        elif self.nodes.all_communities is not None:
            samples = [key.build_disc_sample(name, colour) for name, colour in colours.items()]
            parts.append(wrap(samples, width))
        parts.append(Scene(width, _SPACE_BELOW_KEY))
        return stack(parts)

    def _build_graph_with_title(self, panel: Panel) -> Scene:
        title_lines = self.labels.list_title_lines(panel.title)
        captions = [key.build_caption(line, is_bold=True) for line in title_lines]
        return stack([*captions, self.build_graph(panel)])

    def _build_discs(self, shares: Floats | None) -> list[Disc]:
        nodes = self.nodes
        if shares is None:
            shares = np.full(len(nodes.names), np.nan)
        return [
            Disc(at=place, radius=nodes.radius, colour=nodes.colours[community], share=share)
            for place, community, share in zip(nodes.places, nodes.communities, shares, strict=True)
        ]

    def _build_lines(self, edges: pd.DataFrame) -> list[Line]:
        """A line for each defined edge. The significant and strong come last, and so lie on top."""
        edges = edges.assign(is_significant=tables.is_significant(edges, self.labels.alpha))
        edges = edges.dropna(subset="estimate")
        edges = edges.sort_values(["is_significant", "estimate"], key=np.abs)
        place_of = dict(zip(self.nodes.names, self.nodes.places, strict=True))
        rows = edges[["node1", "node2", "estimate", "is_significant"]].itertuples(index=False)
        return [
            self._build_line(place_of[node1], place_of[node2], weight, is_significant)
            for node1, node2, weight, is_significant in rows
        ]

    def _build_line(
        self, start: complex, end: complex, weight: float, is_significant: bool
    ) -> Line:
        return Line(
            at=start,
            bend=self._find_control_point(start, end) - start,
            end=end - start,
            colour=self._choose_colour(weight) if is_significant else FAINT,
            width=self._choose_width(weight) if is_significant else _HAIRLINE,
            is_dashed=weight < 0,
        )

    def _find_control_point(self, start: complex, end: complex) -> complex:
        """On a circle, chords bend inward, so that those between neighbours clear the nodes."""
        middle = (start + end) / 2
        if not self.nodes.is_circle:
            return middle
        centre = self.nodes.centre
        length_in_radii = abs(end - start) / abs(start - centre)
        share = _SHORT_CHORD_SHARE - _CHORD_SHARE_SLOPE * length_in_radii
        return centre + (middle - centre) * share

    def _choose_width(self, weight: float) -> float:
        """The strongest edge is a point wider than half a disc's radius, up to a limit."""
        half_radius = POINTS_PER_INCH / 2 * self.nodes.radius
        widest = min(_MAX_WIDTH, half_radius + 1)
        return max(widest * abs(weight) / self._largest_weight, _HAIRLINE)

    def _choose_colour(self, weight: float) -> str:
        """Weak edges are paler, so that the strong ones stand out."""
        colour = POSITIVE if weight > 0 else NEGATIVE
        strength = (
            _MIN_COLOUR_STRENGTH + _COLOUR_STRENGTH_SLOPE * abs(weight) / self._largest_weight
        )
        return mix_with_white(colour, min(strength, 1.0))

    @cached_property
    def _all_edges(self) -> pd.DataFrame:
        return pd.concat(panel.edges for panel in self.panels)

    @cached_property
    def _largest_weight(self) -> float:
        """The largest absolute weight of a significant edge in any panel, or 0 if there is none."""
        is_significant = tables.is_significant(self._all_edges, self.labels.alpha)
        weights = self._all_edges["estimate"].to_numpy()[is_significant]
        return float(np.max(np.abs(weights), initial=0))

    def _explain_line_styles(self) -> list[Scene]:
        if self._all_edges.empty:
            return [key.build_caption("No edges")]
        return [
            key.build_line_sample(f"positive, {self.labels.threshold}", POSITIVE, width=1.8),
            key.build_line_sample("negative", NEGATIVE, width=1.8, is_dashed=True),
            key.build_line_sample("selected, not significant", FAINT, width=0.8),
        ]

    def _explain_sizes(self) -> list[Scene]:
        """The scale of the lines' widths and a sample of the rings, where the figure has them."""
        scenes = []
        if self._largest_weight != 0:
            scenes.append(self._build_width_scale())
        if self.panels[0].shares is not None:
            scenes.append(key.build_disc_sample("Ring: predictability (R²)", WHITE, share=0.6))
        return scenes

    def _build_width_scale(self) -> Scene:
        scenes = [key.build_caption(f"{self.labels.weight}:")]
        for share in _SCALE_SHARES:
            weight = float(f"{share * self._largest_weight:.1g}")  # to one significant digit
            width = self._choose_width(weight)
            scenes.append(key.build_line_sample(f"{weight:g}", _SCALE_COLOUR, width))
        return line_up(scenes)

    def _explain_omissions(self) -> list[Scene]:
        captions = []
        n_undefined = self._all_edges["estimate"].isna().sum()
        if n_undefined:
            captions.append(key.build_caption(describe_undefined(n_undefined)))
        if self.nodes.labelling is Labelling.NONE:
            captions.append(key.build_caption("Too many nodes to name"))
        return captions
