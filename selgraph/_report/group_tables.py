"""The tidy tables of differences between groups."""

from collections.abc import Iterable
from itertools import combinations

import numpy as np
import pandas as pd

from selgraph._gaussian.support import Support
from selgraph._groups.permutation import MAX_EDGE, PermutationDraws
from selgraph._report import tables
from selgraph._targets.pivot_factory import PivotFactory

# In the order of the first statistics of `PermutationDraws`.
INVARIANCE_TESTS = ("max_edge", "all_edges", "global_strength")


def repeat_for_group_pairs(names: pd.DataFrame, labels: list[str]) -> pd.DataFrame:
    """The rows of `names` again for each pair of groups, which `group1` and `group2` name."""
    parts = [names.assign(group1=first, group2=second) for first, second in combinations(labels, 2)]
    return pd.concat(parts, ignore_index=True)


def tabulate_centrality(
    pivots: PivotFactory,
    labels: list[str],
    nodes: dict[int, str],
    measures: str | Iterable[str] | None,
    alpha: float,
    adjust: str | None,
) -> pd.DataFrame:
    """The first group's centrality less the second's, for each pair of groups, measure and node.

    `pivots` is of one network that has every group's nodes, one group after the other. `nodes`
    has the names of the chosen nodes, by their place within a group.
    """
    terms = tables.centrality_terms(pivots, nodes, measures)
    nodes_per_group = pivots.network.support.n_nodes // len(labels)
    differences = []
    for first, second in combinations(range(len(labels)), 2):
        for term in terms:
            in_first = term.in_group(first, nodes_per_group)
            in_second = term.in_group(second, nodes_per_group)
            differences.append([(1.0, in_first), (-1.0, in_second)])
    names = repeat_for_group_pairs(tables.centrality_names(terms, nodes), labels)
    return tables.join_centrality_numbers(names, pivots, differences, alpha, adjust)


def tabulate_invariance(permuted: PermutationDraws | None) -> pd.DataFrame:
    """The statistic and p-value of each permutation test that the networks are equal.

    A graph with no edge has no permutations and nothing to test, so its table holds NaN.
    """
    table = pd.DataFrame(np.nan, index=list(INVARIANCE_TESTS), columns=["statistic", "pvalue"])
    if permuted is None:
        return table
    # The first labelling among the draws is the observed one.
    observed = permuted.draws[0, : len(INVARIANCE_TESTS), 0]
    table["statistic"] = observed
    table["pvalue"] = [permuted.pvalues(test, value) for test, value in enumerate(observed)]
    return table


def tabulate_all_pairs(
    permuted: PermutationDraws, graph: Support, nodes: list[str], labels: list[str]
) -> pd.DataFrame:
    """A test of every pair of nodes, whether in the selected `graph` or not.

    Each p-value is adjusted by the permutations of the largest difference.
    """
    full = Support.full(len(nodes))
    all_pairs = full[full.edges]
    is_selected = all_pairs.take(graph.position) >= 0
    n_group_pairs = len(permuted.observed)
    statistics = permuted.observed.ravel()
    names = repeat_for_group_pairs(tables.pair_names(full, nodes), labels)
    return names.assign(
        selected=np.tile(is_selected, n_group_pairs),
        statistic=statistics,
        pvalue_adj=permuted.pvalues(MAX_EDGE, np.abs(statistics)),
    )
