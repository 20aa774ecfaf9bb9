"""The selected network as an igraph or networkx graph."""

from typing import Any

import numpy as np
import pandas as pd

from selgraph._common.runtime import import_optional
from selgraph._data.network_data import NetworkData

_END_COLUMNS = ["node1", "node2"]


def add_weights(edges: pd.DataFrame, signed: bool) -> pd.DataFrame:
    """The table with each estimate's `sign`, and a `weight` that is absolute unless `signed`."""
    estimates = edges["estimate"]
    weights = estimates if signed else estimates.abs()
    return edges.assign(weight=weights, sign=np.sign(estimates))


def to_igraph(data: NetworkData, edges: pd.DataFrame) -> Any:
    """An `igraph.Graph`, whose edges have the other columns of `edges` as their attributes."""
    igraph = import_optional("igraph", "graphs")
    node_attributes = {"name": list(data.nodes)}
    if data.communities is not None:
        node_attributes["community"] = list(data.communities)
    end_names = edges[_END_COLUMNS].to_numpy().ravel()
    end_places = pd.Index(data.nodes).get_indexer(end_names).reshape(-1, 2)
    return igraph.Graph(
        n=len(data.nodes),
        edges=end_places.tolist(),
        vertex_attrs=node_attributes,
        edge_attrs=edges.drop(columns=_END_COLUMNS).to_dict("list"),
    )


def to_networkx(data: NetworkData, edges: pd.DataFrame) -> Any:
    """A `networkx.Graph`, whose edges have the other columns of `edges` as their attributes."""
    networkx = import_optional("networkx", "graphs")
    graph = networkx.Graph()
    graph.add_nodes_from(data.nodes)
    if data.communities is not None:
        for node, community in zip(data.nodes, data.communities, strict=True):
            graph.nodes[node]["community"] = community
    attributes = edges.drop(columns=_END_COLUMNS).to_dict("records")
    graph.add_edges_from(zip(edges["node1"], edges["node2"], attributes, strict=True))
    return graph
