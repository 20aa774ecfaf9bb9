"""Reads the structure of igraph, networkx and R igraph graphs, and adjacency matrices."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from selgraph._common import checks
from selgraph._common.errors import InputError
from selgraph._common.types import Bools
from selgraph._data import frames, r_objects


def read_graph(graph: Any) -> tuple[list[str], Bools, list[Any] | None]:
    """The node names, which pairs are joined, and the `community` of each vertex if set."""
    library = type(graph).__module__.partition(".")[0]
    if library == "rpy2" and "igraph" in graph.rclass:
        return _from_r(graph)
    if library == "igraph":
        held = {name: graph.vs[name] for name in graph.vs.attributes()}
        names = held.get("name") or frames.default_names(graph.vcount())
        return _from_edges(names, graph.get_edgelist(), held.get("community"), graph.is_directed())
    if library == "networkx":
        place = {node: number for number, node in enumerate(graph)}
        edges = [(place[first], place[second]) for first, second in graph.edges()]
        labels = [label for _, label in graph.nodes(data="community")]
        communities = None if set(labels) == {None} else labels
        return _from_edges(list(graph), edges, communities, graph.is_directed())
    frame: pd.DataFrame = frames.as_frame(graph, "graph")
    nodes = list(frame.columns)
    joined = checks.symmetric("graph", frames.align_to_nodes(frame, nodes, "graph")) != 0
    return _from_edges(nodes, np.argwhere(joined), None, directed=False)


def _from_r(graph: Any) -> tuple[list[str], Bools, list[Any] | None]:
    size, ends, names, communities, directed = r_objects.r_function(
        """function(graph) list(
            igraph::vcount(graph), t(igraph::as_edgelist(graph, names = FALSE)),
            igraph::vertex_attr(graph, "name"), igraph::vertex_attr(graph, "community"),
            igraph::is_directed(graph))"""
    )(graph)
    return _from_edges(
        r_objects.strings(names) or frames.default_names(int(size[0])),
        r_objects.column(ends).astype(int).reshape(-1, 2) - 1,
        r_objects.strings(communities) or None,
        directed[0],
    )


def _from_edges(
    names: list[Any], edges: Iterable[Any], communities: list[Any] | None, directed: bool
) -> tuple[list[str], Bools, list[Any] | None]:
    if directed:
        raise InputError("The graph is directed, and a partial correlation network is not.")
    joined = np.zeros((len(names),) * 2, dtype=bool)
    for first, second in edges:
        joined[first, second] = joined[second, first] = first != second
    return frames.distinct_names(names), joined, communities
