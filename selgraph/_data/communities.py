"""The three ways to state communities, reduced to one label a node."""

from collections import Counter
from collections.abc import Collection, Mapping
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_list_like

from selgraph._common.errors import InputError, quote_list, suggest_nearest
from selgraph._common.types import Ints
from selgraph._data import r_objects


def community_labels(
    communities: Any, nodes: list[str], spare: Collection[str] = ()
) -> list[str] | None:
    """`spare` are columns that may have a community without being nodes."""
    if communities is None:
        return None
    if r_objects.is_r_object(communities):
        communities = r_objects.labels(communities)
    pairs = [(node, label) for node, label in _pairs(communities, nodes) if node not in spare]
    known = set(nodes)
    if unknown := [node for node, _ in pairs if node not in known]:
        raise InputError(
            f"communities names {quote_list(unknown)}, which the data do not have. Name each node "
            f"once, and nothing else.{suggest_nearest(unknown[0], nodes)}"
        )
    if repeated := [node for node, times in Counter(n for n, _ in pairs).items() if times > 1]:
        raise InputError(f"communities lists {quote_list(repeated)} more than once.")
    if nested := [node for node, label in pairs if is_list_like(label)]:
        raise InputError(
            f"communities must give one label a node; {quote_list(nested)} got several."
        )
    labels = {node: str(label) for node, label in pairs if not pd.isna(label)}
    if unlabelled := [node for node in nodes if node not in labels]:
        raise InputError(f"communities has no label for {quote_list(unlabelled)}.")
    return [labels[node] for node in nodes]


def _pairs(communities: Any, nodes: list[str]) -> list[tuple[str, Any]]:
    communities = getattr(communities, "membership", communities)  # an igraph clustering
    if (
        isinstance(communities, pd.Series)
        and communities.index.equals(pd.RangeIndex(len(nodes)))
        and set(map(str, communities.index)) != set(nodes)
    ):
        communities = list(communities)
    if isinstance(communities, Mapping | pd.Series):
        items = list(communities.items())
        if not any(is_list_like(value) for _, value in items):
            return [(str(node), label) for node, label in items]
        return [
            (_member(member, nodes), label)
            for label, members in items
            for member in (members if is_list_like(members) else [members])
        ]
    if not is_list_like(communities, allow_sets=False) or isinstance(communities, pd.DataFrame):
        raise InputError(
            "communities must map nodes to labels, map labels to nodes, or list one label a "
            f"column; got {type(communities).__name__}."
        )
    labels = list(communities)
    if len(labels) != len(nodes):
        raise InputError(f"communities has {len(labels)} labels for {len(nodes)} nodes.")
    return list(zip(nodes, labels, strict=True))


def _member(member: Any, nodes: list[str]) -> str:
    """A node's name, or its position if no node is named by a number."""
    is_position = isinstance(member, Integral) and 0 <= int(member) < len(nodes)
    if is_position and not any(node.isdigit() for node in nodes):
        return nodes[member]
    return str(member)


def community_codes(labels: list[str] | None) -> Ints | None:
    return None if labels is None else np.unique(labels, return_inverse=True)[1]
