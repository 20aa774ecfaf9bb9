"""The tidy tables of edges and of centralities: one row a target, with its test and interval.

In all of them `alpha` is one minus the confidence level. `adjust` names a correction for testing
all rows together, and adds the column `pvalue_adj`. Only max-t also widens the intervals.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from selgraph._common import checks
from selgraph._common.errors import InputError, warn
from selgraph._common.notes import warning_note
from selgraph._common.runtime import blas_threads, progress
from selgraph._common.types import Bools, Floats
from selgraph._gaussian.support import Support
from selgraph._targets.bootstrap import Draws
from selgraph._targets.hypotheses import ASK_FOR_COMMUNITIES
from selgraph._targets.multiplicity import (
    MAX_T,
    MaxT,
    adjust_pvalues,
    check_adjustment,
    find_largest,
    level_for_top,
)
from selgraph._targets.network import BRIDGE_TERMS, NODE_TERMS, STRENGTH_TERMS, Combination, Term
from selgraph._targets.pivot_factory import PivotFactory
from selgraph._targets.pivots import Pivot, UntestablePivot

_DRAWS_PER_TAIL = 10  # the fewest bootstrap draws beyond a limit of a simultaneous interval
# Each node's R² reads all entries of the estimates' covariance, so a large network allows few.
_MOST_READS = 10**11
_FEW_NODES = 100  # this many are always allowed
_USUAL_MEASURES = ["NS", "EI"]
_USUAL_BRIDGE_MEASURES = ["BS", "BEI"]
_CENTRALITY_COLUMNS = ["estimate", "estimate_adj", "pvalue", "ci_lower", "ci_upper"]
_MAX_T_COLUMNS = ["ci_lower", "ci_upper", "pvalue_adj"]


def tabulate_edges(
    pivots: PivotFactory, nodes: list[str], alpha: float, adjust: str | None, top: int | None
) -> pd.DataFrame:
    """One row for each selected edge, or for the `top` ones."""
    fit = pivots.fit

    def simulate_family(is_tested: Bools) -> MaxT:
        return MaxT.of_edges(pivots, fit.edges[is_tested])

    numbers = compute_edge_columns(pivots.edges(), alpha, adjust, simulate_family, top)
    if fit.traits.estimates_all_pairs:
        numbers["penalized"] = pivots.network.penalised_values[fit.edges]
    return keep_top(join_columns(pair_names(fit.graph, nodes), numbers), top)


def join_columns(names: pd.DataFrame, numbers: Mapping[str, np.ndarray]) -> pd.DataFrame:
    """The same as `names.assign(**numbers)`, which takes as long as fitting a small network."""
    return pd.concat([names, pd.DataFrame(numbers)], axis=1)


def keep_top(edges: pd.DataFrame, top: int | None) -> pd.DataFrame:
    """The `top` rows by their absolute estimate, from the largest down. None keeps all."""
    if top is None:
        return edges
    return edges.iloc[find_largest(edges["estimate"].to_numpy(), int(top))].reset_index(drop=True)


def pair_names(support: Support, nodes: list[str]) -> pd.DataFrame:
    """The columns `node1` and `node2`, for the edges of `support`."""
    edges = support[support.edges]
    names = pd.Index(nodes).array
    return pd.DataFrame({"node1": names.take(edges.rows), "node2": names.take(edges.cols)})


def compute_edge_columns(
    pivot: Pivot,
    alpha: float,
    adjust: str | None,
    family_of: Callable[[Bools], MaxT],
    top: int | None = None,
) -> dict[str, Floats]:
    """The numeric columns of a table of edges, from one vectorised pivot for all of them.

    Only max-t calls `family_of`, and tells it which of the edges have a test. With `top`, the
    intervals are wide enough for only that many of the largest estimates to be reported.
    """
    adjust = check_adjustment(adjust)
    pvalues = pivot.pvalue()
    alpha_per_edge = alpha
    adjusted_pvalues = None
    if top is not None:
        alpha_per_edge = level_for_top(alpha, checks.count("top", top, 1), len(pvalues))
        adjusted_pvalues = np.minimum(pvalues * (alpha / alpha_per_edge), 1.0)
    if adjust == MAX_T:
        family = family_of(~np.isnan(pvalues))
        alpha_per_edge = family.level(alpha)  # which allows for any ranking
        adjusted_pvalues = family.adjust(pvalues)
    elif adjust is not None:
        adjusted_pvalues = adjust_pvalues(pvalues, adjust, alpha)

    lower, upper = pivot.interval(alpha_per_edge)
    columns = {
        "estimate": pivot.estimate,
        "std_err": pivot.std_err,
        "statistic": pivot.estimate / pivot.std_err,
        "pvalue": pvalues,
        "ci_lower": lower,
        "ci_upper": upper,
    }
    if adjusted_pvalues is not None:
        columns["pvalue_adj"] = adjusted_pvalues
    return columns


def tabulate_centrality(
    pivots: PivotFactory,
    nodes: dict[int, str],
    measures: str | Iterable[str] | None,
    alpha: float,
    adjust: str | None,
) -> pd.DataFrame:
    """One row for each measure and node. `nodes` has the chosen nodes' names, by their place."""
    terms = centrality_terms(pivots, nodes, measures)
    names = centrality_names(terms, nodes)
    combinations = [[(1.0, term)] for term in terms]
    return join_centrality_numbers(names, pivots, combinations, alpha, adjust)


def centrality_terms(
    pivots: PivotFactory, nodes: dict[int, str], measures: str | Iterable[str] | None
) -> list[Term]:
    """The terms of all nodes, one measure after the other. Refuses R² for too many nodes."""
    kinds = resolve_measures(pivots, measures)
    reads_per_node = len(pivots.network.support) ** 2
    most_nodes = max(_MOST_READS // reads_per_node, _FEW_NODES)
    if "R2" in kinds and len(nodes) > most_nodes:
        raise InputError(
            f"Choose up to {most_nodes} nodes at a time, with nodes=. Each node's R2 depends on "
            "all the edges, which takes long in a network this large."
        )
    return [Term(kind, (node,)) for kind in kinds for node in nodes]


def resolve_measures(pivots: PivotFactory, measures: str | Iterable[str] | None) -> list[str]:
    """The user's `measures`, once checked. For None, the usual ones that this fit can test."""
    if measures is None:
        return _default_measures(pivots)
    chosen: list[str] = checks.choices("measures", measures, NODE_TERMS)
    for kind in chosen:
        if kind in BRIDGE_TERMS and pivots.communities is None:
            raise InputError(f"{ASK_FOR_COMMUNITIES} {kind} needs communities.")
    return chosen


def _default_measures(pivots: PivotFactory) -> list[str]:
    measures = list(_USUAL_MEASURES)
    if pivots.communities is not None:
        measures += _USUAL_BRIDGE_MEASURES
    tests_only_linear_terms = not pivots.fit.traits.is_jointly_normal
    if tests_only_linear_terms:
        return [kind for kind in measures if kind not in STRENGTH_TERMS]
    return measures


def centrality_names(terms: list[Term], nodes: dict[int, str]) -> pd.DataFrame:
    """The columns `node` and `measure`, for terms of one node each."""
    rows = [(nodes[term.nodes[0]], term.kind) for term in terms]
    return pd.DataFrame(rows, columns=["node", "measure"])


def join_centrality_numbers(
    names: pd.DataFrame,
    pivots: PivotFactory,
    combinations: Sequence[Combination],
    alpha: float,
    adjust: str | None,
) -> pd.DataFrame:
    """`names`, with the estimate, test and interval of one of the `combinations` in each row."""
    adjust = check_adjustment(adjust)
    rows = []
    tested_rows = []
    with blas_threads():
        for row, combination in enumerate(progress(combinations, "centralities")):
            pivot = pivots.pivot(combination)
            # Simultaneous limits depend on the whole family, so they are filled in afterwards.
            lower, upper = (np.nan, np.nan) if adjust == MAX_T else pivot.interval(alpha)
            rows.append(
                {
                    "estimate": pivot.estimate,
                    "estimate_adj": pivot.median(),
                    "pvalue": pivot.default_pvalue(),
                    "ci_lower": lower,
                    "ci_upper": upper,
                }
            )
            if not isinstance(pivot, UntestablePivot):
                tested_rows.append(row)
        table = names.join(pd.DataFrame(rows, columns=_CENTRALITY_COLUMNS, dtype=float))

        if adjust == MAX_T:
            tested = [combinations[row] for row in tested_rows]
            table["pvalue_adj"] = np.nan
            table.loc[tested_rows, _MAX_T_COLUMNS] = _test_simultaneously(pivots, tested, alpha)
        elif adjust is not None:
            add_adjusted_pvalues(table, adjust, alpha, pivots)
    return table


def _test_simultaneously(
    pivots: PivotFactory, combinations: list[Combination], alpha: float
) -> Floats:
    """The max-t limits and adjusted p-value of each combination: rows by `_MAX_T_COLUMNS`."""
    family = MaxT.of_terms(pivots, combinations)
    alpha_per_row = family.level(alpha)
    if alpha_per_row > 0:
        n_draws_needed = math.ceil(2 * _DRAWS_PER_TAIL / alpha_per_row)
        n_boot = max(pivots.draws.n_boot, n_draws_needed)
        pivots = replace(pivots, draws=Draws(pivots.fit.settings.seed, n_boot))

    numbers = np.empty((len(combinations), len(_MAX_T_COLUMNS)))
    for row, combination in enumerate(progress(combinations, "simultaneous intervals")):
        pivot = pivots.pivot(combination)
        lower, upper = pivot.interval(alpha_per_row)
        # Two-sided also for a strength, so that the test and the interval agree.
        adjusted_pvalue = family.adjust(pivot.pvalue())
        numbers[row] = (lower, upper, adjusted_pvalue)
    return numbers


def add_adjusted_pvalues(
    table: pd.DataFrame, adjust: str, alpha: float, pivots: PivotFactory
) -> None:
    """Add the column `pvalue_adj` in place.

    Warns if a strength has about the smallest p-value that the bootstrap draws can give, and
    even that does not survive the adjustment.
    """
    table["pvalue_adj"] = adjust_pvalues(table["pvalue"].to_numpy(), adjust, alpha)
    if pivots.fit.traits.estimates_all_pairs:  # such strengths are not bootstrapped
        return
    n_boot = pivots.draws.n_boot
    smallest_pvalue = 2 / (1 + n_boot)  # of a two-sided test
    is_at_floor = table["measure"].isin(STRENGTH_TERMS) & (table["pvalue"] <= smallest_pvalue)
    if (is_at_floor & (table["pvalue_adj"] > alpha)).any():
        text = (
            f"Raise n_boot, or choose fewer nodes. n_boot={n_boot} cannot give p-values that are "
            f"small enough to stay significant after adjust={adjust!r} over {len(table)} tests."
        )
        warn(warning_note("too-few-draws", text))


def is_significant(table: pd.DataFrame, alpha: float) -> Bools:
    """Whether each row is significant: by its adjusted p-value, if the table has those."""
    column = "pvalue_adj" if "pvalue_adj" in table else "pvalue"
    return (table[column] <= alpha).to_numpy()
