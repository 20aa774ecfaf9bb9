"""The options of the network figure, and the checks of what the user gave for them."""

import re
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from selgraph._common import checks
from selgraph._common.errors import InputError, quote_list, suggest_nearest
from selgraph._common.runtime import import_optional
from selgraph._common.types import Floats
from selgraph._figures.colours import NEGATIVE, POSITIVE, mix_with_white

_LARGEST_NODE_SIZE = 5
_HEX_COLOUR = re.compile(r"#[0-9a-fA-F]{6}")
_SIGNS = {"positive": POSITIVE, "negative": NEGATIVE}


@dataclass(frozen=True, kw_only=True)
class NetworkOptions:
    """The arguments of `plot_network` that decide how the figure looks, as the user gave them."""

    layout: Any = None
    predictability: bool = False
    long_names: Any = None
    node_colors: Any = None
    node_size: Any = 1
    edge_colors: Any = None
    edge_labels: bool = False
    maximum: float | None = None
    legend: bool = True

    def __post_init__(self) -> None:
        checks.flag("predictability", self.predictability)
        checks.flag("edge_labels", self.edge_labels)
        checks.flag("legend", self.legend)
        if self.maximum is not None:
            checks.number("maximum", self.maximum, 0)


def read_long_names(long_names: Any, nodes: list[str]) -> dict[str, str]:
    """The long name of each node that has one, from a mapping or from one text for each node."""
    if long_names is None:
        return {}
    if not hasattr(long_names, "items"):
        if isinstance(long_names, str) or np.shape(long_names) != (len(nodes),):
            raise InputError("long_names must map nodes to text, or have one text for each node.")
        long_names = dict(zip(nodes, long_names, strict=True))
    long_name_of = {str(node): str(text) for node, text in long_names.items() if not pd.isna(text)}
    if not any(node in long_name_of for node in nodes):
        raise InputError(
            "Use the nodes' names as the keys. long_names has none of the nodes, which are "
            f"{quote_list(nodes)}."
        )
    return long_name_of


def read_node_sizes(node_size: Any, nodes: list[str], drawn: list[str]) -> Floats:
    """The area of each node that is `drawn`, as a multiple of the usual one."""
    if not pd.api.types.is_list_like(node_size):
        size = checks.number("node_size", node_size, 0, _LARGEST_NODE_SIZE, closed=True)
        return np.full(len(drawn), size)

    size_of = _key_by_name("node_size", node_size, {"node": nodes, "node drawn": drawn})
    absent = [node for node in drawn if node not in size_of]
    if absent:
        raise InputError(f"Give every node a size. node_size has none for {quote_list(absent)}.")
    for node in drawn:
        size = size_of[node]
        is_number = isinstance(size, Real) and not isinstance(size, bool)
        if not is_number or not 0 <= size_of[node] <= _LARGEST_NODE_SIZE:
            raise InputError(
                f"Give each node a size from 0 to {_LARGEST_NODE_SIZE}, where 1 is the usual "
                f"area. node_size has {size} for {node!r}."
            )
    return np.array([size_of[node] for node in drawn], dtype=float)


def read_node_colours(
    node_colors: Any, nodes: list[str], drawn: list[str], communities: list[str] | None
) -> dict[str, str]:
    """The colour of each node that the user gave one, itself or through its community."""
    if node_colors is None:
        return {}
    if _is_one_colour(node_colors):
        return dict.fromkeys(nodes, _read_colour("node_colors", node_colors))

    community_of = {} if communities is None else dict(zip(nodes, communities, strict=True))
    kinds = {"node": nodes}
    if communities is not None:
        kinds["community"] = list(dict.fromkeys(communities))
    kinds["node drawn"] = drawn
    given = _key_by_name("node_colors", node_colors, kinds)
    colour_of = {name: _read_colour("node_colors", colour) for name, colour in given.items()}

    by_community = {
        node: colour_of[community]
        for node, community in community_of.items()
        if community in colour_of
    }
    # A community may be named after one of its nodes, or numbered as the nodes are.
    if set(colour_of) <= set(community_of.values()):
        return by_community
    return by_community | {node: colour_of[node] for node in nodes if node in colour_of}


def read_edge_colours(edge_colors: Any) -> tuple[str, str]:
    """The colours of positive and of negative edges."""
    if edge_colors is None:
        return POSITIVE, NEGATIVE
    if _is_one_colour(edge_colors):
        edge_colors = [edge_colors, edge_colors]
    given = _SIGNS | _key_by_name("edge_colors", edge_colors, {"sign": list(_SIGNS)})
    positive, negative = (_read_colour("edge_colors", given[sign]) for sign in _SIGNS)
    return positive, negative


def _key_by_name(argument: str, values: Any, kinds: dict[str, list[str]]) -> dict[str, Any]:
    """The `values` by name. They have keys, or there is one for each name of one of the `kinds`."""
    is_numbered = isinstance(values, pd.Series) and pd.api.types.is_integer_dtype(values.index)
    known = list(dict.fromkeys(name for names in kinds.values() for name in names))
    if is_numbered and not set(map(str, values.index)) <= set(known):
        values = values.tolist()  # a column of a table, whose index only numbers the rows

    if not hasattr(values, "items"):
        values = list(values)
        for names in kinds.values():
            if len(values) == len(names):
                return dict(zip(names, values, strict=True))
        first_kind_of = {len(names): kind for kind, names in reversed(kinds.items())}
        wanted = " or ".join(f"{kind} ({count})" for count, kind in sorted(first_kind_of.items()))
        raise InputError(f"{argument} must have one value for each {wanted}; got {len(values)}.")

    value_of = {}
    for key, value in values.items():
        name = str(key)
        if name not in known:
            raise InputError(
                f"Correct the names in {argument}. {name!r} is not among {quote_list(known)}."
                f"{suggest_nearest(name, known)}"
            )
        if name in value_of:
            raise InputError(f"Give one value for each name. {argument} has {name!r} twice.")
        value_of[name] = value
    return value_of


def _is_one_colour(value: Any) -> bool:
    """A tuple of three or four numbers is one colour, as in matplotlib."""
    if not pd.api.types.is_list_like(value):
        return True
    is_short_tuple = isinstance(value, tuple) and len(value) in (3, 4)
    return is_short_tuple and all(isinstance(part, Real) for part in value)


def _read_colour(argument: str, colour: Any) -> str:
    """The colour's code. One that is partly transparent is paler, so that it still hides edges."""
    if isinstance(colour, str) and _HEX_COLOUR.fullmatch(colour):
        return colour  # R sends these, and so needs no matplotlib
    colors = import_optional("matplotlib.colors", "plot")
    if not colors.is_color_like(colour):
        raise InputError(
            f"Give {argument} colours by name or by code, as in 'navy' or '#0072B2'. "
            f"{colour!r} is not a colour."
        )
    *_, opacity = colors.to_rgba(colour)
    return mix_with_white(colors.to_hex(colour), opacity)
