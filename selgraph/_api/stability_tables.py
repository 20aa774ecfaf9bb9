"""Reads a table that `stability` gave, for its figure and for the report."""

from enum import Enum

import pandas as pd

from selgraph._api.base_results import BaseResults
from selgraph._api.figure_content import label_figure
from selgraph._common import checks
from selgraph._common.errors import InputError
from selgraph._figures import stability as charts

MAX_STABILITY_ROWS = 50

_RANGES = ("node", "measure", "estimate", "estimate_min", "estimate_max", "significant")
_SHARES = ("node1", "node2", "selected", "significant")
_GROUPS = ("group1", "group2")


class TableKind(Enum):
    """What a table is about, with the columns that it has. Those of groups have the most."""

    GROUP_TESTS = (*_SHARES, *_GROUPS, "test", "pvalue", "pvalue_min", "pvalue_max")
    GROUP_NODES = (*_RANGES, *_GROUPS)
    EDGES = _SHARES
    NODES = (*_RANGES, "rank", "rank_min", "rank_max", "strongest")


def find_kind(results: BaseResults, table: object) -> TableKind:
    """Return the kind of a table, after checking that these results can have given it."""
    columns = set(table.columns) if isinstance(table, pd.DataFrame) else set()
    kinds = [kind for kind in TableKind if columns.issuperset(kind.value)]
    if not kinds or not isinstance(table, pd.DataFrame):
        raise InputError("table must come from stability().")
    kind = kinds[0]
    if table.empty and kind in (TableKind.NODES, TableKind.GROUP_NODES):
        raise InputError("Keep at least one row of the table of stability. It is empty.")
    named = table.filter(["node", "node1", "node2"]).melt()["value"].dropna()
    has_own_nodes = named.isin(results._network.data.nodes).all()
    if ("group1" in columns) != results._has_groups or not has_own_nodes:
        raise InputError("table must come from stability() of these results.")
    return kind


def compose_chart(
    results: BaseResults, table: pd.DataFrame, most: int = MAX_STABILITY_ROWS
) -> charts.ShareChart | charts.RangeChart:
    """Return what the figure of a table shows, in up to `most` rows of edges or of nodes."""
    most = checks.count("max_edges", most, 1)
    kind = find_kind(results, table)
    network = results._network
    labels = label_figure(network, table.attrs.get("alpha", 0.05), None, table.attrs.get("adjust"))
    if kind is TableKind.GROUP_TESTS:
        return charts.compose_comparison(table, labels, most)
    if kind is TableKind.GROUP_NODES:
        return charts.compose_differences(table, labels, most)
    if kind is TableKind.NODES:
        return charts.compose_ranks(table, labels, most)
    edges = network.tabulate_edges(labels.alpha, "pcor", labels.adjust)
    return charts.compose_edges(table, edges, labels, most)
