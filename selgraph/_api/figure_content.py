"""What each figure of a fit shows. Python and R both draw from these, so they show the same."""

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from selgraph._api.fitted_network import FittedNetwork
from selgraph._common import checks
from selgraph._common.errors import InputError
from selgraph._common.types import NodeNames, Weights
from selgraph._figures import grid, intervals, pairs
from selgraph._figures.cells import CellChart
from selgraph._figures.intervals import IntervalChart
from selgraph._figures.network import NetworkFigure, Panel
from selgraph._figures.network_options import (
    NetworkOptions,
    read_edge_colours,
    read_long_names,
    read_node_colours,
    read_node_sizes,
)
from selgraph._figures.nodes import Nodes
from selgraph._figures.style import Labels, edges_among
from selgraph._figures.symbols import Ring
from selgraph._report.differences import Grid
from selgraph._targets.bootstrap import N_BOOT

MAX_EDGES = 40


def label_figure(
    network: FittedNetwork, alpha: float, weights: Weights | None, adjust: str | None
) -> Labels:
    return Labels(
        alpha=alpha,
        weights=network.choose_weights(weights),
        adjust=adjust,
        ignores_selection=not network.fit.traits.allows_for_selection,
    )


def place_nodes(
    network: FittedNetwork,
    nodes: NodeNames | None,
    options: NetworkOptions,
    seed: int | None = None,
) -> Nodes:
    chosen = network.parser.select_nodes(nodes)
    drawn = list(chosen.values())
    data = network.data
    return Nodes(
        chosen=chosen,
        all_communities=data.communities,
        penalised=network.fit.selected.precision,
        seed=network.choose_seed(seed),
        layout=options.layout,
        sizes=read_node_sizes(options.node_size, data.nodes, drawn),
        own_colours=read_node_colours(options.node_colors, data.nodes, drawn, data.communities),
        has_rings=options.predictability,
    )


def compose_networks(
    networks: Mapping[str, FittedNetwork],
    labels: Labels,
    nodes: NodeNames | None,
    options: NetworkOptions,
) -> NetworkFigure:
    """Return the figure of networks that share one graph, each in a panel under its title."""
    first = next(iter(networks.values()))
    placed = place_nodes(first, nodes, options)
    panels = []
    for title, network in networks.items():
        edges = network.tabulate_edges(labels.alpha, labels.weights, labels.adjust)
        rings = None
        if options.predictability:
            r2 = network.tabulate_centrality("R2", labels.alpha, nodes=placed.names)
            rings = [Ring(*row) for row in r2[["estimate", "ci_lower", "ci_upper"]].to_numpy()]
        subtitle = f"n = {network.data.description.rows_used:,}" if len(networks) > 1 else ""
        panels.append(Panel(title, subtitle, edges_among(edges, placed.chosen), rings))
    return NetworkFigure(
        nodes=placed,
        panels=panels,
        labels=labels,
        long_name_of=read_long_names(options.long_names, first.data.nodes),
        edge_colours=read_edge_colours(options.edge_colors),
        has_edge_labels=options.edge_labels,
        maximum=options.maximum,
        has_key=options.legend,
    )


def check_max_edges(max_edges: float | None, minimum: int = 1) -> int | None:
    """Return a count, or None for all edges. R asks for all with Inf."""
    is_infinite = isinstance(max_edges, float) and max_edges == math.inf
    if max_edges is None or is_infinite:
        return None
    return checks.count("max_edges", max_edges, minimum)


def compose_edges(
    network: FittedNetwork,
    edges: pd.DataFrame,
    labels: Labels,
    *,
    nodes: NodeNames | None,
    max_edges: int | None,
) -> IntervalChart:
    """Return the chart of a table of edges, or of their differences between groups."""
    chosen = network.parser.select_nodes(nodes)
    return intervals.compose_edges(
        edges_among(edges, chosen),
        check_max_edges(max_edges),
        labels,
        n_chosen=len(chosen),
        n_nodes=len(network.data.nodes),
    )


def tabulate_own_centralities(
    networks: Mapping[str, FittedNetwork],
    measures: Any,
    labels: Labels,
    *,
    nodes: NodeNames | None,
    n_boot: int = N_BOOT,
) -> pd.DataFrame:
    """Return the groups' own tables of centralities as one, with a column `group`."""
    if len(networks) == 1:
        raise InputError("Leave out by_group. This fit is of one network, and has no groups.")
    by_group = {
        label: network.tabulate_centrality(
            measures,
            labels.alpha,
            weights=labels.weights,
            nodes=nodes,
            adjust=labels.adjust,
            n_boot=n_boot,
        )
        for label, network in networks.items()
    }
    return pd.concat(by_group, names=["group"]).reset_index("group").reset_index(drop=True)


def compose_centralities(
    networks: Mapping[str, FittedNetwork], table: pd.DataFrame, labels: Labels
) -> IntervalChart:
    """Return the chart of a table from `centrality`, or from `tabulate_own_centralities`."""
    n_nodes = len(next(iter(networks.values())).data.nodes)
    if "group" not in table:
        return intervals.compose_centralities(table, labels, n_nodes)
    return intervals.compose_group_centralities(table, list(networks), labels, n_nodes)


def compose_differences(
    network: FittedNetwork,
    measure: str,
    labels: Labels,
    *,
    nodes: NodeNames | None,
    n_boot: int = N_BOOT,
    max_edges: int | None = MAX_EDGES,
) -> tuple[CellChart, Grid]:
    """Return the chart that compares every two nodes or edges, and the numbers behind it."""
    chosen = list(network.parser.select_nodes(nodes).values())
    differences = network.compare_pairs(
        measure,
        labels.alpha,
        weights=labels.weights,
        nodes=chosen,
        adjust=labels.adjust,
        n_boot=n_boot,
    )
    most = check_max_edges(max_edges, minimum=2)
    table = differences.tabulate(with_intervals=False)
    if table.empty:
        raise InputError(
            "Choose more nodes. There are no two selected edges to compare among these."
        )
    arranged = differences.arrange_in_grid(table, most or len(network.fit.edges))
    n_nodes = len(network.data.nodes)
    return grid.compose_grid(arranged, labels, n_chosen=len(chosen), n_nodes=n_nodes), arranged


def compose_pairs(
    network: FittedNetwork,
    alpha: float,
    *,
    nodes: NodeNames | None,
    negligible: float,
    adjust: str | None,
) -> CellChart:
    table = network.tabulate_pairs(alpha, negligible, adjust)
    labels = label_figure(network, alpha, "pcor", adjust)
    return pairs.compose_pairs(table, network.parser.select_nodes(nodes), labels, negligible)
