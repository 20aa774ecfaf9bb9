"""The network in the HTML report: its figure, what pointing at it shows, and the adjusted tests."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from selgraph._api import figure_content
from selgraph._api.base_results import BaseResults
from selgraph._common.errors import InputError
from selgraph._figures import canvas
from selgraph._figures.drawing import Drawing
from selgraph._figures.network import NetworkFigure, Panel
from selgraph._figures.network_options import NetworkOptions
from selgraph._figures.style import MEASURES, Labels, edges_among, name_edges
from selgraph._report import markup, pointing, tables
from selgraph._report.rendering import format_number
from selgraph._targets.multiplicity import adjust_pvalues
from selgraph.typing import Layout, LongNames, NodeNames

_HOLM = "holm"

_MOST_RINGED_NODES = 80
_MOST_VECTOR_EDGES = 3000  # a browser is slow to show more as SVG
_MOST_POINTED_EDGES = 3000  # in a panel; more would slow the browser, and hide each other
_MOST_NAMED_EDGES = 20

_ON_POINTING = "Point at an edge or a node, or tap it, for its estimates and intervals."
_ON_TOO_MANY_EDGES = (
    f"Of the edges, only {_MOST_POINTED_EDGES:,} respond: the strongest, significant ones first."
)
_ON_HOLM = "The same, with only the edges that survive Holm's adjustment in colour."


@dataclass(frozen=True, kw_only=True)
class NetworkSection:
    """`tabulate_centrality` gives the centralities of the network under a panel's title."""

    results: BaseResults
    labels: Labels
    nodes: NodeNames | None
    layout: Layout | None
    long_names: LongNames | None
    caption: str
    tabulate_centrality: Callable[[str], pd.DataFrame]
    respell: Callable[[str], str]

    @property
    def drawing(self) -> Drawing:
        return Drawing(self.caption, lambda: canvas.draw_page(self._page))

    def render_figures(self) -> list[str]:
        """The network, and the same after Holm's adjustment if the user chose none."""
        caption = f"{self.caption} {_ON_POINTING}"
        if max(map(len, self._edges.values())) > _MOST_POINTED_EDGES:
            caption += f" {_ON_TOO_MANY_EDGES}"
        _, refusal = self._composed
        if refusal is not None:
            caption += f" The nodes have no rings of predictability. {self.respell(refusal)}"
        parts = [self._render_figure("network", self._page, caption)]

        changes_under_holm = any(
            (self._find_unadjusted(edges) != self._find_survivors(edges)).any()
            for edges in self._edges.values()
        )
        if self.labels.adjust is None and changes_under_holm and not self._is_large:
            figure = self._page.figure
            panels = [replace(panel, edges=self._edges[panel.title]) for panel in figure.panels]
            adjusted = replace(figure, panels=panels, labels=replace(self.labels, adjust=_HOLM))
            parts.append(self._render_figure("holm", canvas.plan_page(adjusted), _ON_HOLM))
        return parts

    def render_survivors(self) -> list[str]:
        """For each network, how many edges are significant before adjustment, and which after."""
        adjusted = replace(self.labels, adjust=self.labels.adjust or _HOLM)
        unadjusted = replace(self.labels, adjust=None)
        paragraphs = []
        for title, edges in self._edges.items():
            if edges.empty:
                continue
            survivors = edges[self._find_survivors(edges)].sort_values("pvalue", kind="stable")
            text = (
                f"Of the {len(edges):,} edges drawn, the number that differ from 0 is "
                f"{self._find_unadjusted(edges).sum():,} at {unadjusted.threshold}, and "
                f"{len(survivors):,} at {adjusted.threshold}"
            )
            if 0 < len(survivors) <= _MOST_NAMED_EDGES:
                text += f": {'; '.join(name_edges(survivors))}"
            paragraphs.append(markup.paragraph(f"{title}: {text}." if title else f"{text}."))
        return paragraphs

    @cached_property
    def _chosen(self) -> dict[int, str]:
        return self.results._parser.select_nodes(self.nodes)

    @cached_property
    def _edges(self) -> dict[str, pd.DataFrame]:
        """Each panel's edges, with p-values adjusted in the user's way or else in Holm's."""
        labels = self.labels
        return {
            title: edges_among(
                network.tabulate_edges(labels.alpha, labels.weights, labels.adjust or _HOLM),
                self._chosen,
            )
            for title, network in self.results._networks.items()
        }

    @property
    def _is_large(self) -> bool:
        return max(map(len, self._edges.values())) > _MOST_VECTOR_EDGES

    def _find_unadjusted(self, edges: pd.DataFrame) -> np.ndarray:
        return (edges["pvalue"] <= self.labels.alpha).to_numpy()

    def _find_survivors(self, edges: pd.DataFrame) -> np.ndarray:
        return tables.is_significant(edges, self.labels.alpha)

    @cached_property
    def _composed(self) -> tuple[NetworkFigure, str | None]:
        """The figure, with rings unless they are too many or refused, and any refusal's words."""

        def compose(has_rings: bool) -> NetworkFigure:
            options = NetworkOptions(
                layout=self.layout, long_names=self.long_names, predictability=has_rings
            )
            networks = self.results._networks
            return figure_content.compose_networks(networks, self.labels, self.nodes, options)

        if len(self._chosen) > _MOST_RINGED_NODES:
            return compose(has_rings=False), None
        try:
            return compose(has_rings=True), None
        except InputError as refusal:  # an error that is not about R² comes again
            return compose(has_rings=False), str(refusal)

    @cached_property
    def _page(self) -> canvas.Page:
        figure, _ = self._composed
        return canvas.plan_page(figure)

    def _render_figure(self, name: str, page: canvas.Page, caption: str) -> str:
        edges = []
        nodes = []
        for panel, corner in zip(page.figure.panels, page.corners, strict=True):
            edges += self._list_edge_targets(page.figure, panel, corner)
            nodes += self._list_node_targets(page.figure, panel, corner)
        layer = pointing.render_layer(name, page.width, page.height, edges, nodes)

        drawing = Drawing(caption, lambda: canvas.draw_page(page))
        if self._is_large:
            return markup.layered_image(drawing.render("png"), "png", caption, layer, page.width)
        return markup.layered_image(drawing.render("svg"), "svg+xml", caption, layer, page.width)

    def _list_edge_targets(
        self, figure: NetworkFigure, panel: Panel, corner: complex
    ) -> list[pointing.EdgeTarget]:
        drawn = figure.list_drawn_edges(panel).tail(_MOST_POINTED_EDGES)
        drawn = drawn.assign(pvalue_adj=self._edges[panel.title]["pvalue_adj"])
        adjustment = _name_adjusted_p(self.labels.adjust)
        targets = []
        for edge, name in zip(drawn.itertuples(), name_edges(drawn), strict=True):
            lines = [
                _add_group(name, panel),
                self._describe(self.labels.weight, edge.estimate, edge.ci_lower, edge.ci_upper),
                f"p = {_format(edge.pvalue)}, {adjustment} = {_format(edge.pvalue_adj)}",
            ]
            points = corner + figure.routes[edge.node1, edge.node2].points
            targets.append(pointing.EdgeTarget(points, lines, edge.is_significant))
        return targets

    def _list_node_targets(
        self, figure: NetworkFigure, panel: Panel, corner: complex
    ) -> list[pointing.NodeTarget]:
        nodes = figure.nodes
        measures_of: dict[str, dict[str, str]] = {name: {} for name in nodes.names}
        for row in self._centralities[panel.title].itertuples():
            measures_of[row.node][row.measure] = self._describe(
                MEASURES[row.measure], row.estimate, row.ci_lower, row.ci_upper
            )
        if panel.rings is not None:
            for name, ring in zip(nodes.names, panel.rings, strict=True):
                measures_of[name].setdefault("R2", self._describe_ring(*ring))

        targets = []
        for node, name in enumerate(nodes.names):
            lines = [_add_group(name, panel)]
            if name in figure.long_name_of:
                lines.append(figure.long_name_of[name])
            if nodes.communities[node]:
                lines.append(f"Community: {nodes.communities[node]}")
            lines += measures_of[name].values()
            centre = corner + nodes.places[node]
            targets.append(pointing.NodeTarget(centre, nodes.outer_radii[node], lines))
        return targets

    @cached_property
    def _centralities(self) -> dict[str, pd.DataFrame]:
        return {title: self.tabulate_centrality(title) for title in self.results._networks}

    def _describe(self, subject: str, estimate: float, lower: float, upper: float) -> str:
        return _describe_estimate(subject, estimate, lower, upper, self.labels)

    def _describe_ring(self, estimate: float, lower: float, upper: float) -> str:
        """A ring's interval is never simultaneous."""
        labels = replace(self.labels, adjust=None)
        return _describe_estimate(MEASURES["R2"], estimate, lower, upper, labels)


def _name_adjusted_p(adjust: str | None) -> str:
    return "Holm's p" if adjust is None else "adj. p"


def mark_survivors(edges: pd.DataFrame, alpha: float, adjust: str | None) -> pd.DataFrame:
    """The table with a column that says which edges survive `adjust`, or else Holm's adjustment."""
    marked = edges.copy()
    if adjust is None:
        marked["pvalue_adj"] = adjust_pvalues(edges["pvalue"].to_numpy(), _HOLM, alpha)
    survives = np.where(tables.is_significant(marked, alpha), "yes", "no")
    adjusted_pvalues = marked.pop("pvalue_adj")
    marked[_name_adjusted_p(adjust)] = adjusted_pvalues
    marked["survives"] = np.where(adjusted_pvalues.isna(), "", survives)
    return marked


def describe_survival(alpha: float, adjust: str | None) -> str:
    """What the columns of `mark_survivors` mean."""
    text = f"A row survives if {_name_adjusted_p(adjust)} is at most {alpha:g}."
    if adjust is None:
        text += " That allows for testing all rows, which p and the intervals do not."
    return text


def _describe_estimate(
    subject: str, estimate: float, lower: float, upper: float, labels: Labels
) -> str:
    if np.isnan(estimate):
        return f"{subject}: undefined"
    if np.isnan(lower) and np.isnan(upper):
        return f"{subject}: {_format(estimate)}, no interval"
    return f"{subject}: {_format(estimate)}, {labels.interval} [{_format(lower)}, {_format(upper)}]"


def _format(value: float) -> str:
    return "undefined" if np.isnan(value) else format_number(value)


def _add_group(name: str, panel: Panel) -> str:
    return f"{name} ({panel.title})" if panel.title else name
