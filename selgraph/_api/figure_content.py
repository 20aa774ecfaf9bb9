"""What each figure of a fit shows. Python and R both draw from these, so they show the same."""

from collections.abc import Mapping

from selgraph._api.fitted_network import FittedNetwork
from selgraph._common import checks
from selgraph._common.errors import InputError
from selgraph._common.types import NodeNames, Weights
from selgraph._figures import pairs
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
        panels.append(Panel(title, edges_among(edges, placed.chosen), rings))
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


def compose_difference_grid(
    network: FittedNetwork,
    measure: str,
    labels: Labels,
    *,
    nodes: NodeNames | None,
    n_boot: int = N_BOOT,
    max_edges: int = MAX_EDGES,
) -> Grid:
    differences = network.compare_pairs(
        measure,
        labels.alpha,
        weights=labels.weights,
        nodes=nodes,
        adjust=labels.adjust,
        n_boot=n_boot,
    )
    max_edges = checks.count("max_edges", max_edges, 2)
    table = differences.tabulate(with_intervals=False)
    if table.empty:
        raise InputError(
            "Choose more nodes. There are no two selected edges to compare among these."
        )
    return differences.arrange_in_grid(table, max_edges)


def compose_pairs(
    network: FittedNetwork,
    alpha: float,
    *,
    nodes: NodeNames | None,
    negligible: float,
    adjust: str | None,
) -> pairs.PairsFigure:
    table = network.tabulate_pairs(alpha, negligible, adjust)
    labels = label_figure(network, alpha, "pcor", adjust)
    return pairs.compose_pairs(table, network.parser.select_nodes(nodes), labels, negligible)
