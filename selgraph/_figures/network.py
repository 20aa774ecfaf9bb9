"""The network figure: one panel for each group, on the same nodes and to one scale."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from selgraph._common.types import Floats
from selgraph._figures import key
from selgraph._figures.nodes import Nodes
from selgraph._figures.scene import Disc, Line, Scene, abreast, stacked
from selgraph._figures.style import FAINT, NAIVE, NEGATIVE, POSITIVE, Labels, undefined
from selgraph._report.tables import significant

_HAIRLINE, _WIDEST, _PALEST = 0.4, 5.5, 0.4


@dataclass(frozen=True)
class Panel:
    """The edges among the nodes drawn, and the nodes' R² if they get rings."""

    title: str
    edges: pd.DataFrame
    shares: Floats | None


@dataclass(frozen=True)
class NetworkFigure:
    nodes: Nodes
    panels: list[Panel]
    entries: list[key.Entry]
    labels: Labels

    def whole(self, per_row: int) -> Scene:
        titled = [stacked(*self._titles(panel), self.graph(panel)) for panel in self.panels]
        starts = range(0, len(titled), per_row)
        rows = [abreast(*titled[start : start + per_row]) for start in starts]
        return stacked(*rows, self.footer(rows[0].width))

    def graph(self, panel: Panel) -> Scene:
        nodes = self.nodes
        shares = np.full(len(nodes.names), np.nan) if panel.shares is None else panel.shares
        discs = [
            Disc(at, nodes.radius, nodes.colours[community], share)
            for at, community, share in zip(nodes.places, nodes.communities, shares, strict=True)
        ]
        return Scene(nodes.side, nodes.side, self._lines(panel.edges), discs, nodes.labels())

    def footer(self, width: float) -> Scene:
        colours = self.nodes.colours
        scenes = [key.flowed(part, width) for part in (self._line_samples(), self._scales())]
        if self.entries:
            scenes.append(key.names(self.entries, colours, width))
        elif self.nodes.all_communities is not None:
            scenes.append(key.flowed([key.disc_sample(*pair) for pair in colours.items()], width))
        return stacked(Scene(width, 0.04), *scenes, Scene(width, 0.06))

    def _titles(self, panel: Panel) -> list[Scene]:
        titles = filter(None, [panel.title, NAIVE * self.labels.is_naive])
        return [key.words(title, is_bold=True) for title in titles]

    @cached_property
    def _edges(self) -> pd.DataFrame:
        return pd.concat(panel.edges for panel in self.panels)

    @cached_property
    def _strongest(self) -> float:
        """Of the significant edges, which alone have a width."""
        is_bold = significant(self._edges, self.labels.alpha)
        return float(np.max(np.abs(self._edges["estimate"].to_numpy()[is_bold]), initial=0))

    def _width(self, weight: float) -> float:
        widest = min(_WIDEST, 36 * self.nodes.radius + 1)
        return max(widest * abs(weight) / self._strongest, _HAIRLINE)

    def _colour(self, weight: float) -> str:
        """Weak edges are paler, so that the strong ones stand out."""
        depth = min(_PALEST + 1.2 * abs(weight) / self._strongest, 1.0)
        full = bytes.fromhex((POSITIVE if weight > 0 else NEGATIVE)[1:])
        return "#" + bytes(round(255 - depth * (255 - part)) for part in full).hex()

    def _lines(self, edges: pd.DataFrame) -> list[Line]:
        """The faint ones first, then by rising weight."""
        edges = edges.assign(is_bold=significant(edges, self.labels.alpha))
        edges = edges.dropna(subset="estimate").sort_values(["is_bold", "estimate"], key=np.abs)
        places, lines = dict(zip(self.nodes.names, self.nodes.places, strict=True)), []
        columns = edges[["node1", "node2", "estimate", "is_bold"]]
        for first, second, weight, is_bold in columns.itertuples(index=False):
            start, end = places[first], places[second]
            colour, width = FAINT, _HAIRLINE
            if is_bold:
                colour, width = self._colour(weight), self._width(weight)
            bend = self._bend(start, end)
            lines.append(Line(start, bend - start, end - start, colour, width, weight < 0))
        return lines

    def _bend(self, start: complex, end: complex) -> complex:
        """On a circle, chords bend inward, so that those between neighbours clear the nodes."""
        middle, centre = (start + end) / 2, self.nodes.side * (0.5 + 0.5j)
        if not self.nodes.is_circle:
            return middle
        length = abs(end - start) / abs(start - centre)
        return centre + (middle - centre) * (0.75 - 0.35 * length)

    def _line_samples(self) -> list[Scene]:
        if self._edges.empty:
            return [key.words("No edges")]
        return [
            key.line_sample(f"positive, {self.labels.threshold}", POSITIVE, 1.8),
            key.line_sample("negative", NEGATIVE, 1.8, is_dashed=True),
            key.line_sample("selected, not significant", FAINT, 0.8),
        ]

    def _scales(self) -> list[Scene]:
        samples = []
        if self._strongest:
            weights = [float(f"{share * self._strongest:.1g}") for share in (0.25, 0.8)]
            scale = [key.line_sample(f"{w:g}", "#555555", self._width(w)) for w in weights]
            samples.append(abreast(key.words(f"{self.labels.weight}:"), *scale))
        if self.panels[0].shares is not None:
            samples.append(key.disc_sample("Ring: predictability (R²)", "#FFFFFF", 0.6))
        remarks = [undefined(self._edges["estimate"].isna().sum())]
        remarks.append("Too many nodes to name" * (self.nodes.labelling == "none"))
        return samples + [key.words(remark) for remark in remarks if remark]
