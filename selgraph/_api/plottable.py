"""The figures of a fit. This class only hands the tables to the code that draws them."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import pandas as pd

from selgraph._api.estimates import Estimates
from selgraph._common import checks
from selgraph._common.errors import InputError
from selgraph._figures import canvas, grid, intervals, studies
from selgraph._figures.network import NetworkFigure, Panel
from selgraph._figures.nodes import Nodes
from selgraph._figures.style import Labels, edges_among
from selgraph._report.differences import Grid
from selgraph._targets.bootstrap import N_BOOT

if TYPE_CHECKING:  # matplotlib is optional
    from matplotlib.axes import Axes


class Plottable(Estimates):
    def layout(self, *, nodes: Any = None, seed: int | None = None) -> pd.DataFrame:
        """The `x` and `y` of each node in the spring layout, to edit or to use for other fits.

        The seed is by default the fit's. Another one moves the nodes, and changes no number.
        """
        drawn = self._nodes(nodes, "spring", seed)
        return pd.DataFrame({"x": drawn.coordinates.real, "y": drawn.coordinates.imag}, drawn.names)

    def plot_network(
        self,
        alpha: float = 0.05,
        *,
        nodes: Any = None,
        weights: str | None = None,
        adjust: str | None = None,
        layout: Any = None,
        predictability: bool = False,
        long_names: Any = None,
        ax: "Axes | None" = None,
    ) -> "Axes":
        """The network. Significant edges are coloured, as wide as strong; negative ones are dashed.

        Parameters
        ----------
        layout : "spring", "circle" or coordinates, optional
            By default springs, and a circle beyond 500 nodes. Coordinates are as from `layout()`.
        predictability : bool
            Draw each node's `R2`, as `estimate_adj`, in a ring.
        long_names : mapping or sequence, optional
            A text for each node, such as an item's wording, for a key under the network.
        """
        options = alpha, nodes, weights, adjust, layout, predictability, long_names
        return canvas.draw_networks(self._network_figure({"": self}, *options), ax)[0]

    def plot_edges(
        self,
        alpha: float = 0.05,
        *,
        nodes: Any = None,
        weights: str | None = None,
        adjust: str | None = None,
        max_edges: int = 40,
        ax: "Axes | None" = None,
    ) -> "Axes":
        """Intervals of the strongest edges among `nodes`."""
        labels = self._labelled(alpha, weights, adjust)
        edges = self.edges(alpha, weights=labels.weights, adjust=adjust)
        shown = edges_among(edges, self._parser.chosen(nodes))
        return intervals.edge_intervals(shown, checks.count("max_edges", max_edges, 1), labels, ax)

    def plot_centrality(
        self,
        measure: Any = "NS",
        alpha: float = 0.05,
        *,
        nodes: Any = None,
        weights: str | None = None,
        adjust: str | None = None,
        ax: Any = None,
    ) -> Any:
        """Intervals of a centrality, around its `estimate_adj`.

        A list of measures stands side by side, and takes and returns one Axes for each.
        """
        labels = self._labelled(alpha, weights, adjust)
        table = self.centrality(measure, alpha, weights=labels.weights, nodes=nodes, adjust=adjust)
        axes = intervals.centrality_panels(table, labels, ax)
        return axes[0] if isinstance(measure, str) else axes

    def plot_differences(
        self,
        measure: str = "NS",
        alpha: float = 0.05,
        *,
        nodes: Any = None,
        weights: str | None = None,
        adjust: str | None = "fdr_bh",
        n_boot: int = N_BOOT,
        max_edges: int = 40,
        ax: "Axes | None" = None,
    ) -> "Axes":
        """The grid of `differences`, with the significant ones marked by their sign.

        For `"edge"` it shows the strongest edges, and `adjust` still counts all pairs.
        """
        labels = self._labelled(alpha, weights, adjust)
        shown = self._grid(measure, nodes, n_boot, max_edges, labels)
        return grid.difference_grid(shown, labels, ax)

    def plot_stability(
        self, table: pd.DataFrame | None = None, *, max_edges: int = 50, ax: "Axes | None" = None
    ) -> "Axes":
        """The edges that are significant here or in some rerun of `table`, from `stability()`."""
        return studies.stability(*self._stability_rows(table, max_edges), ax)

    def _labelled(self, alpha: float, weights: str | None, adjust: str | None) -> Labels:
        return Labels(alpha, self._usable_weights(weights), adjust, self.method == "naive")

    def _nodes(self, nodes: Any, layout: Any, seed: int | None = None) -> Nodes:
        seed = self._fit.settings.seed if seed is None else checks.count("seed", seed, 0)
        chosen, penalised = self._parser.chosen(nodes), self._fit.selected.precision
        return Nodes(chosen, self._data.communities, penalised, seed, layout)

    def _network_figure(
        self,
        networks: Mapping[str, Estimates],
        alpha: float,
        nodes: Any,
        weights: str | None,
        adjust: str | None,
        layout: Any,
        predictability: bool,
        long_names: Any,
    ) -> NetworkFigure:
        """Of `networks` that share this one's graph, by their titles."""
        drawn, labels = self._nodes(nodes, layout), self._labelled(alpha, weights, adjust)
        panels = []
        for title, network in networks.items():
            edges, shares = network.edges(alpha, weights=labels.weights, adjust=adjust), None
            if checks.flag("predictability", predictability):
                shares = network.centrality("R2", nodes=nodes)["estimate_adj"].to_numpy()
            panels.append(Panel(title, edges_among(edges, drawn.chosen), shares))
        return NetworkFigure(drawn, panels, drawn.entries(long_names, self._data.nodes), labels)

    def _grid(self, measure: str, nodes: Any, n_boot: int, max_edges: int, labels: Labels) -> Grid:
        pairs = self._differences(
            measure, labels.alpha, labels.weights, nodes, labels.adjust, n_boot
        )
        most = checks.count("max_edges", max_edges, 2)
        if (table := pairs.table(with_intervals=False)).empty:
            raise InputError("There are no two selected edges to compare.")
        return pairs.grid(table, most)

    def _stability_rows(self, table: Any, max_edges: int) -> tuple[pd.DataFrame, str, Labels]:
        most = checks.count("max_edges", max_edges, 1)
        table = self.stability() if table is None else table
        studies.require_stability(table)
        labels = self._labelled(table.attrs.get("alpha", 0.05), None, table.attrs.get("adjust"))
        edges = self.edges(labels.alpha, adjust=labels.adjust)
        return *studies.stability_rows(table, edges, labels.alpha, most), labels
