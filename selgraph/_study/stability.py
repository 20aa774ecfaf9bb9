"""How much of a result is due to its seed: the same rows, analysed again with other seeds."""

import warnings
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from selgraph._common.errors import FitError, InputError, SelgraphWarning
from selgraph._common.runtime import blas_threads
from selgraph._common.seeds import Stream, draw_seed, generator
from selgraph._methods.method import Method
from selgraph._samples.sample import Sample
from selgraph._study.parallel import require_a_success, run_in_parallel, warn_of_failures
from selgraph._targets.bootstrap import Draws
from selgraph._targets.multiplicity import Adjustment, edge_pvalues
from selgraph._targets.pivot_factory import PivotFactory

# In the column `test` of a comparison's table, this marks the difference in one edge.
EDGE_TEST = "edge"
GROUP_COLUMNS = ["group1", "group2"]
COMPARISON_KEYS = ["test", "node1", "node2", *GROUP_COLUMNS]

_ENDS = ["first", "second"]

# Fits the data with a seed, and returns a table of what it found.
Analysis = Callable[[int], pd.DataFrame]


@dataclass(frozen=True, kw_only=True)
class Reruns:
    """The checked arguments of `stability`."""

    runs: int
    alpha: float
    adjust: Adjustment | None
    seed: int
    n_jobs: int | None

    def repeat(self, analyse: Analysis) -> list[pd.DataFrame]:
        """Return the table of each rerun that succeeded."""
        seeds = [draw_seed(generator(self.seed, Stream.STABILITY, run)) for run in range(self.runs)]
        tasks = [(analyse, own_seed) for own_seed in seeds]
        outcomes = list(run_in_parallel(_attempt, tasks, self.n_jobs))
        failures = Counter(outcome for outcome in outcomes if isinstance(outcome, str))
        require_a_success(failures, self.runs)
        warn_of_failures(failures, self.runs, "the shares are of the other runs")
        return [outcome for outcome in outcomes if not isinstance(outcome, str)]


def _attempt(analyse: Analysis, seed: int) -> pd.DataFrame | str:
    """Return the table of one rerun, or the message of the error that ended it."""
    try:
        # The user's own fit has given its warnings, which each rerun would repeat.
        with warnings.catch_warnings(action="ignore", category=SelgraphWarning):
            return analyse(seed)
    except (FitError, InputError) as error:
        return str(error)


# The edges of one network.


def find_edges(sample: Sample, method: Method, reruns: Reruns, seed: int) -> pd.DataFrame:
    """Return the edges that this seed selects, and whether each is significant."""
    fit = method.reseed(seed).fit(sample)
    pivots = PivotFactory(fit=fit, communities=None, weights="pcor", draws=Draws(0))
    with blas_threads():
        pvalues = edge_pvalues(pivots, reruns.alpha, reruns.adjust)
    edges = fit.support[fit.edges]
    table = pd.DataFrame({"first": edges.rows, "second": edges.cols})
    return table.assign(selected=True, significant=pvalues <= reruns.alpha)


def summarize_edges(found: list[pd.DataFrame], nodes: list[str]) -> pd.DataFrame:
    """Return the share of reruns in which each pair is selected, and in which it is significant."""
    shares = (pd.concat(found).groupby(_ENDS).sum() / len(found)).reset_index()
    names = pd.Index(nodes)
    table = pd.DataFrame({"node1": names[shares["first"]], "node2": names[shares["second"]]})
    return table.join(shares.drop(columns=_ENDS))


# A centrality, or the groups' differences in it.


def summarize_nodes(own: pd.DataFrame, found: list[pd.DataFrame], alpha: float) -> pd.DataFrame:
    """Return each node's range of estimates and of ranks.

    `own` is the fit's table of one centrality. Each table in `found` has the same rows.
    """
    estimates = pd.concat([table["estimate"] for table in found], axis=1, ignore_index=True)
    ranks = pd.concat(map(rank_nodes, found), axis=1, ignore_index=True)
    pvalues = pd.concat(map(choose_pvalues, found), axis=1, ignore_index=True)

    # Nodes that tie for the first rank share that rerun.
    is_first = (ranks == 1).astype(float)
    n_tied = is_first.groupby(_number_rankings(own)).transform("sum")
    credit = (is_first / n_tied).fillna(0.0)

    names = own.filter(["node", "measure", *GROUP_COLUMNS])
    return names.assign(
        estimate=own["estimate"],
        estimate_min=estimates.min(axis=1),
        estimate_max=estimates.max(axis=1),
        rank=rank_nodes(own),
        rank_min=ranks.min(axis=1),
        rank_max=ranks.max(axis=1),
        strongest=credit.mean(axis=1),
        significant=(pvalues <= alpha).mean(axis=1),
    )


def rank_nodes(table: pd.DataFrame) -> pd.Series:
    """1 is the highest estimate, or the largest difference in either direction."""
    sizes = table["estimate"].abs() if "group1" in table else table["estimate"]
    return sizes.groupby(_number_rankings(table)).rank(method="min", ascending=False)


def _number_rankings(table: pd.DataFrame) -> pd.Series:
    """Return the ranking that each row is in. Each pair of groups has its own."""
    if "group1" in table:
        return table.groupby(GROUP_COLUMNS, sort=False).ngroup()
    return pd.Series(0, index=table.index)


def choose_pvalues(table: pd.DataFrame) -> pd.Series:
    """Return the p-values that decide significance: the adjusted ones, if the table has those."""
    return table["pvalue_adj" if "pvalue_adj" in table else "pvalue"]


# The tests of a comparison.


def list_comparison_tests(invariance: pd.DataFrame, edges: pd.DataFrame) -> pd.DataFrame:
    """Return the p-values of the tests of equal networks, and then those of the edges."""
    of_networks = invariance[["pvalue"]].reset_index(names="test")
    of_edges = edges.assign(test=EDGE_TEST, pvalue=choose_pvalues(edges))
    columns = [*COMPARISON_KEYS, "pvalue"]
    return pd.concat([of_networks, of_edges[columns]], ignore_index=True)[columns]


def summarize_comparison(
    own: pd.DataFrame, found: list[pd.DataFrame], alpha: float, nodes: list[str], labels: list[str]
) -> pd.DataFrame:
    """Return how often each test is made and rejects, and the range of its p-values.

    `own` and each table in `found` come from `list_comparison_tests`.
    """
    stacked = pd.concat(found)
    stacked["significant"] = stacked["pvalue"] <= alpha
    by_test = stacked.groupby(COMPARISON_KEYS, dropna=False, sort=False)
    summary = by_test.agg(
        selected=("pvalue", "count"),
        significant=("significant", "sum"),
        pvalue_min=("pvalue", "min"),
        pvalue_max=("pvalue", "max"),
    )
    table = own.merge(summary.reset_index(), how="outer", on=COMPARISON_KEYS)
    shares = ["selected", "significant"]
    table[shares] = table[shares].fillna(0) / len(found)  # only the fit itself selected some edges

    orders = {
        "test": [*own.loc[own["test"] != EDGE_TEST, "test"], EDGE_TEST],
        "group1": labels,
        "group2": labels,
        "node1": nodes,
        "node2": nodes,
    }

    def find_places(column: pd.Series) -> pd.Series:
        return pd.Series(pd.Index(orders[str(column.name)]).get_indexer(column))

    ordered = table.sort_values(list(orders), key=find_places, ignore_index=True)
    # A narrow console shows only the first and the last columns, so the most telling come last.
    numbers = ["selected", "pvalue", "pvalue_min", "pvalue_max", "significant"]
    return ordered[[*COMPARISON_KEYS, *numbers]]
