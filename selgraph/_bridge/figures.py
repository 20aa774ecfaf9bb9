"""What R draws, worked out here so that both languages show the same."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from selgraph._api import figure_content
from selgraph._api.stability_tables import compose_chart
from selgraph._bridge.fits import open_fit, open_network
from selgraph._bridge.stability import unpack_stability
from selgraph._common import checks
from selgraph._common.errors import InputError
from selgraph._figures import intervals
from selgraph._figures.cells import CellChart
from selgraph._figures.chart import list_foldings
from selgraph._figures.intervals import IntervalChart
from selgraph._figures.network_options import NetworkOptions
from selgraph._figures.scene import Area, Line, Text
from selgraph._figures.stability import ShareChart, format_share
from selgraph._figures.style import edges_among
from selgraph.typing import Adjustment, Layout, Measure, NodeNames, Weights


def place_nodes(saved: bytes, *, nodes: NodeNames | None, seed: int | None) -> pd.DataFrame:
    return open_fit(saved).layout(nodes=nodes, seed=seed)


def describe_network(
    saved: bytes,
    *,
    alpha: float,
    weights: Weights | None,
    adjust: Adjustment | None,
    nodes: NodeNames | None,
    options: dict[str, Any],
    room: list[float],
) -> dict[str, object]:
    """Return the shapes of the network's figure, its size, and the edges of each panel.

    `options` has the fields of `NetworkOptions`. The panels are arranged to fill the `room`, which
    is a width and a height.
    """
    results = open_fit(saved)
    labels = figure_content.label_figure(results._network, alpha, weights, adjust)
    unpacked = replace(NetworkOptions(**options), layout=unpack_layout(options["layout"]))
    figure = figure_content.compose_networks(results._networks, labels, nodes, unpacked)
    scene = figure.fit_scene(*room)
    return {
        "size": [scene.width, scene.height],
        "lines": _tabulate_paths(scene.lines, Line._fields),
        "areas": _tabulate_paths(scene.areas, Area._fields),
        "texts": _tabulate_texts(scene.texts),
        "edges": {panel.title: panel.edges.reset_index(drop=True) for panel in figure.panels},
    }


def describe_edges(
    saved: bytes,
    *,
    alpha: float,
    weights: Weights,
    adjust: Adjustment | None,
    nodes: NodeNames | None,
    max_edges: int | None,
) -> dict[str, object]:
    """Return the chart of the edges, their whole table, and the `rows` of it that are shown."""
    results = open_fit(saved)
    edges = results.edges(alpha, weights=weights, adjust=adjust)
    labels = figure_content.label_figure(results._network, alpha, weights, adjust)
    chart = figure_content.compose_edges(
        results._network, edges, labels, nodes=nodes, max_edges=max_edges
    )
    among_nodes = edges_among(edges, results._parser.select_nodes(nodes))
    shown = intervals.pick_edges(among_nodes, figure_content.check_max_edges(max_edges))
    return _describe_intervals(chart) | {
        "table": edges,
        "rows": shown.index.to_numpy() + 1,  # R counts from 1
        "has_undefined": among_nodes["estimate"].isna().any(),
    }


def describe_centrality(
    saved: bytes,
    *,
    measures: Measure | list[Measure] | None,
    alpha: float,
    weights: Weights,
    adjust: Adjustment | None,
    nodes: NodeNames | None,
    n_boot: int,
    by_group: bool,
) -> dict[str, object]:
    """Return the chart of the centralities, and their table."""
    results = open_fit(saved)
    labels = figure_content.label_figure(results._network, alpha, weights, adjust)
    if checks.flag("by_group", by_group):
        table = figure_content.tabulate_own_centralities(
            results._networks, measures, labels, nodes=nodes, n_boot=n_boot
        )
    else:
        table = results.centrality(
            measures, alpha, weights=weights, nodes=nodes, adjust=adjust, n_boot=n_boot
        )
    chart = figure_content.compose_centralities(results._networks, table, labels)
    return _describe_intervals(chart) | {"table": table}


def _describe_intervals(chart: IntervalChart) -> dict[str, object]:
    return vars(chart) | {"foldings": _tabulate_foldings(chart.names)}


def _describe_cells(chart: CellChart) -> dict[str, object]:
    return vars(chart) | {"foldings": _tabulate_foldings(chart.row_names)}


def _tabulate_foldings(names: list[str]) -> pd.DataFrame:
    """Return a column for each way to write the names."""
    return pd.DataFrame(dict(enumerate(list_foldings(names))), dtype=str)


def describe_differences(
    saved: bytes,
    *,
    measure: str,
    alpha: float,
    weights: Weights | None,
    adjust: Adjustment | None,
    nodes: NodeNames | None,
    n_boot: int,
    max_edges: int | None,
) -> dict[str, object]:
    """Return the cells and the labels of the grid that compares every two nodes or edges."""
    network = open_network(saved)._network
    labels = figure_content.label_figure(network, alpha, weights, adjust)
    chart, shown = figure_content.compose_differences(
        network, measure, labels, nodes=nodes, n_boot=n_boot, max_edges=max_edges
    )
    return _describe_cells(chart) | {
        "names": shown.names,
        "estimate": shown.differences,
        "significant": shown.is_significant,
    }


def describe_pairs(
    saved: bytes,
    *,
    alpha: float,
    weights: Weights,
    adjust: Adjustment | None,
    nodes: NodeNames | None,
    negligible: float,
) -> dict[str, object]:
    """Return the fields of the figure of all pairs, and the rows of their table that it shows."""
    network = open_network(saved)._network
    table = network.tabulate_pairs(alpha, negligible, adjust)
    if weights != "pcor":
        raise InputError("Leave out weights. Pairs are judged by their partial correlations.")
    figure = figure_content.compose_pairs(
        network, alpha, nodes=nodes, negligible=negligible, adjust=adjust
    )
    shown = edges_among(table, network.parser.select_nodes(nodes)).reset_index(drop=True)
    return _describe_cells(figure) | {"table": shown}


def describe_stability(
    saved: bytes, *, stability: dict[str, Any], max_edges: int
) -> dict[str, object]:
    """Return the fields of the chart of a table. `stability` is as `pack_stability` made it."""
    chart = compose_chart(open_fit(saved), unpack_stability(**stability), max_edges)
    if isinstance(chart, ShareChart):
        return vars(chart)
    shares = pd.Series(map(format_share, chart.rows["share"]), dtype=object)
    return vars(chart) | {"shares": shares}


def unpack_layout(layout: Any) -> Layout | None:
    """A matrix with only row names would lose them, so R sends its `places` and `nodes` apart."""
    if isinstance(layout, dict):
        return pd.DataFrame(layout["places"], index=np.ravel(layout["nodes"]))
    return layout


def _tabulate_paths(shapes: Sequence[Line | Area], fields: Sequence[str]) -> dict[str, object]:
    """Return the `styles`, one row a shape, and the `points` of all, with their shape's row."""
    paths = [shape.at + shape.path for shape in shapes]
    points = np.concatenate([np.empty(0, dtype=complex), *paths])
    rows = np.repeat(np.arange(1, len(paths) + 1), [len(path) for path in paths])
    return {
        "styles": pd.DataFrame(shapes, columns=fields).drop(columns=["at", "path"]),
        "points": pd.DataFrame({"row": rows, "x": points.real, "y": points.imag}),
    }


def _tabulate_texts(texts: Sequence[Text]) -> pd.DataFrame:
    table = pd.DataFrame(texts, columns=Text._fields)
    anchors = table.pop("at").to_numpy(complex)
    return table.assign(x=anchors.real, y=anchors.imag)
