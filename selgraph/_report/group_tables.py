"""The tidy tables of differences between groups."""

from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from selgraph._gaussian.support import Support
from selgraph._groups.permutation import MAX_EDGE, PermutationDraws
from selgraph._report import tables
from selgraph._targets.pivot_factory import PivotFactory

INVARIANCE_TESTS = ("max_edge", "all_edges", "global_strength")


def for_each_pair(names: pd.DataFrame, labels: list[str]) -> pd.DataFrame:
    """The rows of `names` again for each pair of groups."""
    parts = [names.assign(group1=first, group2=second) for first, second in combinations(labels, 2)]
    return pd.concat(parts, ignore_index=True)


def centrality_table(
    analysis: PivotFactory,
    labels: list[str],
    nodes: dict[int, str],
    measures: Any,
    alpha: float,
    adjust: Any,
) -> pd.DataFrame:
    terms = tables.centrality_terms(analysis, nodes, measures)
    n_nodes = analysis.network.support.n_nodes // len(labels)
    differences = [
        [(1.0, term.in_group(first, n_nodes)), (-1.0, term.in_group(second, n_nodes))]
        for first, second in combinations(range(len(labels)), 2)
        for term in terms
    ]
    names = for_each_pair(tables.centrality_names(terms, nodes), labels)
    return tables.with_centralities(names, analysis, differences, alpha, adjust)


def invariance_table(permuted: PermutationDraws | None) -> pd.DataFrame:
    """A graph with no edge has no permutations, and nothing to test."""
    table = pd.DataFrame(np.nan, list(INVARIANCE_TESTS), ["statistic", "pvalue"])
    if permuted is not None:
        table["statistic"] = statistics = permuted.draws[0, : len(table), 0]
        table["pvalue"] = [permuted.pvalues(row, value) for row, value in enumerate(statistics)]
    return table


def all_pairs_table(
    permuted: PermutationDraws, support: Support, nodes: list[str], labels: list[str]
) -> pd.DataFrame:
    full, scores = Support.full(len(nodes)), permuted.observed.ravel()
    is_selected = full[full.edges].take(support.position) >= 0
    return for_each_pair(tables.pair_names(full, nodes), labels).assign(
        selected=np.resize(is_selected, len(scores)),
        statistic=scores,
        pvalue_adj=permuted.pvalues(MAX_EDGE, np.abs(scores)),
    )
