"""Reads the structure of igraph, networkx and R igraph graphs, and of adjacency matrices."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from selgraph._common import checks
from selgraph._common.errors import InputError
from selgraph._common.types import Bools
from selgraph._data import frames, r_objects

_DESCRIBE_R_GRAPH = """function(graph) list(
  igraph::vcount(graph),
  t(igraph::as_edgelist(graph, names = FALSE)),
  igraph::vertex_attr(graph, "name"),
  igraph::vertex_attr(graph, "community"),
  igraph::is_directed(graph)
)"""


class GraphStructure(NamedTuple):
    """An undirected graph without loops or weights.

    `adjacency` is symmetric, p x p. `communities` has each vertex's `community` attribute, if set.
    """

    nodes: list[str]
    adjacency: Bools
    communities: list[Any] | None


def read_graph(graph: Any) -> GraphStructure:
    """The structure of a graph object, or of a symmetric matrix that is nonzero at the edges."""
    library = type(graph).__module__.partition(".")[0]
    if library == "rpy2" and "igraph" in graph.rclass:
        return _read_r_igraph(graph)
    if library == "igraph":
        return _read_igraph(graph)
    if library == "networkx":
        return _read_networkx(graph)
    return _read_adjacency_matrix(graph)


def _read_r_igraph(graph: Any) -> GraphStructure:
    describe = r_objects.r_function(_DESCRIBE_R_GRAPH)
    r_size, r_edge_ends, r_names, r_communities, r_is_directed = describe(graph)
    _require_undirected(r_is_directed[0])
    names: list[Any] = r_objects.convert_to_strings(r_names)
    if not names:
        names = frames.default_names(int(r_size[0]))
    edges = r_objects.convert_column(r_edge_ends).astype(int).reshape(-1, 2) - 1  # R counts from 1
    communities = r_objects.convert_to_strings(r_communities)
    return _build_structure(names, edges, communities if communities else None)


def _read_igraph(graph: Any) -> GraphStructure:
    _require_undirected(graph.is_directed())
    attributes = {name: graph.vs[name] for name in graph.vs.attributes()}
    names = attributes.get("name", frames.default_names(graph.vcount()))
    return _build_structure(names, graph.get_edgelist(), attributes.get("community"))


def _read_networkx(graph: Any) -> GraphStructure:
    _require_undirected(graph.is_directed())
    position_of = {node: position for position, node in enumerate(graph)}
    edges = [(position_of[first], position_of[second]) for first, second in graph.edges()]
    labels = [label for _, label in graph.nodes(data="community")]
    communities = None if set(labels) == {None} else labels
    return _build_structure(list(graph), edges, communities)


def _read_adjacency_matrix(matrix: Any) -> GraphStructure:
    frame = frames.as_frame(matrix, "graph")
    nodes = list(frame.columns)
    weights = checks.symmetric("graph", frames.align_to_nodes(frame, nodes, "graph"))
    return _build_structure(nodes, np.argwhere(weights != 0), communities=None)


def _require_undirected(is_directed: bool) -> None:
    if is_directed:
        raise InputError(
            "Pass an undirected graph. This one is directed, and partial correlations have no "
            "direction."
        )


def _build_structure(
    names: list[Any], edges: Iterable[Any], communities: list[Any] | None
) -> GraphStructure:
    """Each of `edges` is a pair of positions in `names`. Loops are dropped."""
    adjacency = np.zeros((len(names), len(names)), dtype=bool)
    for first, second in edges:
        adjacency[first, second] = True
        adjacency[second, first] = True
    np.fill_diagonal(adjacency, False)
    return GraphStructure(frames.distinct_names(names), adjacency, communities)
