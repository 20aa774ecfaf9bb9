"""Reduces the ways of stating communities to one label for each node.

Users may map nodes to labels, map labels to their nodes, or list the labels in the nodes' order.
"""

from collections import Counter
from collections.abc import Collection, Mapping
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from pandas.api.types import is_list_like

from selgraph._common.errors import InputError, quote_list, suggest_nearest
from selgraph._common.types import Ints
from selgraph._data import r_objects


class _Membership(NamedTuple):
    """A node and the label that the user gave it, neither of them checked yet."""

    node: str
    label: Any


def read_community_labels(
    communities: Any, nodes: list[str], spare: Collection[str] = ()
) -> list[str] | None:
    """The community of each node, in the order of `nodes`, or None if none were given.

    `spare` names the columns that are not nodes, and whose communities are ignored.
    """
    if communities is None:
        return None
    if r_objects.is_r_object(communities):
        communities = r_objects.convert_communities(communities)
    memberships = [
        membership
        for membership in _list_memberships(communities, nodes)
        if membership.node not in spare
    ]
    _require_known_nodes(memberships, nodes)
    _require_single_labels(memberships)
    label_of = {node: str(label) for node, label in memberships if not pd.isna(label)}
    unlabelled = [node for node in nodes if node not in label_of]
    if unlabelled:
        raise InputError(
            f"Give every node a community. communities has no label for {quote_list(unlabelled)}."
        )
    return [label_of[node] for node in nodes]


def community_codes(labels: list[str] | None) -> Ints | None:
    """The labels as numbers from 0, in their sorted order."""
    if labels is None:
        return None
    _, codes = np.unique(labels, return_inverse=True)
    return codes


def _list_memberships(communities: Any, nodes: list[str]) -> list[_Membership]:
    communities = getattr(communities, "membership", communities)  # an igraph clustering
    if _is_series_by_position(communities, nodes):
        return _read_sequence(list(communities), nodes)
    if isinstance(communities, Mapping | pd.Series):
        return _read_mapping(communities, nodes)
    if not is_list_like(communities, allow_sets=False) or isinstance(communities, pd.DataFrame):
        raise InputError(
            "communities must map nodes to labels, map labels to nodes, or list one label a "
            f"column; got {type(communities).__name__}."
        )
    return _read_sequence(list(communities), nodes)


def _is_series_by_position(communities: object, nodes: list[str]) -> bool:
    """Whether this is a Series whose index just counts the nodes, and does not name them."""
    if not isinstance(communities, pd.Series):
        return False
    index = communities.index
    return index.equals(pd.RangeIndex(len(nodes))) and set(map(str, index)) != set(nodes)


def _read_sequence(labels: list[Any], nodes: list[str]) -> list[_Membership]:
    if len(labels) != len(nodes):
        raise InputError(
            f"Give one label for each node. communities has {len(labels)} labels for {len(nodes)} "
            "nodes."
        )
    return [_Membership(node, label) for node, label in zip(nodes, labels, strict=True)]


def _read_mapping(mapping: Mapping[Any, Any] | pd.Series, nodes: list[str]) -> list[_Membership]:
    """The keys are labels if any value is a list of members. Otherwise they are nodes."""
    items = list(mapping.items())
    has_member_lists = any(is_list_like(value) for _, value in items)
    if not has_member_lists:
        return [_Membership(str(node), label) for node, label in items]
    memberships = []
    for label, value in items:
        members = value if is_list_like(value) else [value]
        for member in members:
            memberships.append(_Membership(_name_member(member, nodes), label))
    return memberships


def _name_member(member: Any, nodes: list[str]) -> str:
    """The node that `member` stands for. An integer is a position, unless numbers name nodes."""
    is_position = isinstance(member, Integral) and 0 <= int(member) < len(nodes)
    if is_position and not any(node.isdigit() for node in nodes):
        return nodes[member]
    return str(member)


def _require_known_nodes(memberships: list[_Membership], nodes: list[str]) -> None:
    known = set(nodes)
    unknown = [node for node, _ in memberships if node not in known]
    if unknown:
        raise InputError(
            f"Name each node once, and nothing else. communities names {quote_list(unknown)}, "
            f"which the data do not have.{suggest_nearest(unknown[0], nodes)}"
        )


def _require_single_labels(memberships: list[_Membership]) -> None:
    mentions = Counter(node for node, _ in memberships)
    repeated = [node for node, count in mentions.items() if count > 1]
    if repeated:
        raise InputError(
            f"Put each node in one community. communities lists {quote_list(repeated)} more than "
            "once."
        )
    with_several = [node for node, label in memberships if is_list_like(label)]
    if with_several:
        raise InputError(
            f"communities must give each node one label; {quote_list(with_several)} got several."
        )
