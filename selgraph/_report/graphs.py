"""The selected network as an igraph or networkx graph."""

from typing import Any

import numpy as np
import pandas as pd

from selgraph._common.runtime import import_optional
from selgraph._data.network_data import NetworkData


def add_weights(edges: pd.DataFrame, signed: bool) -> pd.DataFrame:
    values = edges["estimate"]
    return edges.assign(weight=values if signed else values.abs(), sign=np.sign(values))


def _attributes(edges: pd.DataFrame) -> pd.DataFrame:
    return edges.drop(columns=["node1", "node2"])


def to_igraph(data: NetworkData, edges: pd.DataFrame) -> Any:
    vertices = {"name": list(data.nodes)}
    if data.communities is not None:
        vertices["community"] = list(data.communities)
    ends = pd.Index(data.nodes).get_indexer(edges[["node1", "node2"]].to_numpy().ravel())
    return import_optional("igraph", "graphs").Graph(
        len(data.nodes),
        ends.reshape(-1, 2).tolist(),
        vertex_attrs=vertices,
        edge_attrs=_attributes(edges).to_dict("list"),
    )


def to_networkx(data: NetworkData, edges: pd.DataFrame) -> Any:
    graph = import_optional("networkx", "graphs").Graph()
    graph.add_nodes_from(data.nodes)
    for node, community in zip(data.nodes, data.communities or [], strict=False):
        graph.nodes[node]["community"] = community
    attributes = _attributes(edges).to_dict("records")
    graph.add_edges_from(zip(edges["node1"], edges["node2"], attributes, strict=True))
    return graph
