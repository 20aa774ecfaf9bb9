"""The tidy tables: edges and centralities."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from selgraph._common import checks
from selgraph._common.errors import InputError, warn
from selgraph._common.runtime import blas_threads, progress
from selgraph._common.types import Bools, Floats
from selgraph._gaussian.support import Support
from selgraph._targets.bootstrap import Draws
from selgraph._targets.hypotheses import NEEDS_COMMUNITIES
from selgraph._targets.multiplicity import MAX_T, MaxT, adjust_pvalues, check_adjustment
from selgraph._targets.network import BRIDGE_TERMS, NODE_TERMS, STRENGTH_TERMS, Combination, Term
from selgraph._targets.pivot_factory import PivotFactory
from selgraph._targets.pivots import Pivot, UntestablePivot

_DRAWS_PER_TAIL = 10  # the fewest bootstrap draws beyond a limit of a simultaneous interval
_MOST_READS, _FEW_NODES = 10**11, 100  # of the covariance's entries: each R² reads them all


def edge_table(analysis: PivotFactory, nodes: list[str], alpha: float, adjust: Any) -> pd.DataFrame:
    support = analysis.network.support

    def family(tested: Bools) -> MaxT:
        return MaxT.of_edges(analysis, support.edges[tested])

    names = pair_names(support, nodes)
    return names.assign(**edge_numbers(analysis.edges(), alpha, adjust, family))


def pair_names(support: Support, nodes: list[str]) -> pd.DataFrame:
    pairs, names = support[support.edges], pd.Index(nodes)
    return pd.DataFrame({"node1": names[pairs.rows], "node2": names[pairs.cols]})


def edge_numbers(
    pivot: Pivot, alpha: float, adjust: Any, family_of: Callable[[Bools], MaxT]
) -> dict[str, Floats]:
    """The columns for a vectorised pivot. `family_of` is told which of its members have a test."""
    pvalues, level, adjusted = pivot.pvalue(), alpha, {}
    if check_adjustment(adjust) == MAX_T:
        family = family_of(~np.isnan(pvalues))
        level, adjusted["pvalue_adj"] = family.level(alpha), family.adjusted(pvalues)
    elif adjust is not None:
        adjusted["pvalue_adj"] = adjust_pvalues(pvalues, adjust, alpha)
    lower, upper = pivot.interval(level)
    return {
        "estimate": pivot.estimate,
        "std_err": pivot.std_err,
        "statistic": pivot.estimate / pivot.std_err,
        "pvalue": pvalues,
        "ci_lower": lower,
        "ci_upper": upper,
        **adjusted,
    }


def centrality_table(
    analysis: PivotFactory, nodes: dict[int, str], measures: Any, alpha: float, adjust: Any
) -> pd.DataFrame:
    terms = centrality_terms(analysis, nodes, measures)
    names = centrality_names(terms, nodes)
    return with_centralities(names, analysis, [[(1.0, term)] for term in terms], alpha, adjust)


def centrality_terms(analysis: PivotFactory, nodes: dict[int, str], measures: Any) -> list[Term]:
    kinds = usable_measures(analysis, measures)
    most = max(_MOST_READS // len(analysis.network.support) ** 2, _FEW_NODES)
    if "R2" in kinds and len(nodes) > most:
        raise InputError(
            "Each node's R2 depends on all the edges, which takes long in a network this large. "
            f"Choose up to {most} nodes at a time, with nodes=."
        )
    return [Term(kind, (node,)) for kind in kinds for node in nodes]


def centrality_names(terms: list[Term], nodes: dict[int, str]) -> pd.DataFrame:
    rows = [(nodes[term.nodes[0]], term.kind) for term in terms]
    return pd.DataFrame(rows, columns=["node", "measure"])


def with_centralities(
    names: pd.DataFrame,
    analysis: PivotFactory,
    sums: Sequence[Combination],
    alpha: float,
    adjust: Any,
) -> pd.DataFrame:
    """Adds the numbers of one of the `sums` to each row of `names`."""
    is_simultaneous, pivots, rows = check_adjustment(adjust) == MAX_T, [], []
    with blas_threads():
        for combination in progress(sums, "centralities"):
            pivots.append(pivot := analysis.pivot(combination))
            limits = (np.nan, np.nan) if is_simultaneous else pivot.interval(alpha)
            rows.append((pivot.estimate, pivot.median(), pvalue_of(pivot), *limits))
        columns = ["estimate", "estimate_adj", "pvalue", "ci_lower", "ci_upper"]
        table = names.join(pd.DataFrame(rows, columns=columns, dtype=float))
        if is_simultaneous:
            tested = [
                place for place, one in enumerate(pivots) if not isinstance(one, UntestablePivot)
            ]
            table["pvalue_adj"] = np.nan
            joint = _simultaneous(analysis, [sums[place] for place in tested], alpha)
            table.loc[tested, ["ci_lower", "ci_upper", "pvalue_adj"]] = joint
        elif adjust is not None:
            add_adjusted(table, adjust, alpha, analysis.draws.n_boot)
    return table


def _simultaneous(analysis: PivotFactory, sums: list[Combination], alpha: float) -> Floats:
    """The limits and the adjusted p-value of each."""
    family = MaxT.of_terms(analysis, sums)
    if level := family.level(alpha):
        n_boot = max(analysis.draws.n_boot, math.ceil(2 * _DRAWS_PER_TAIL / level))
        analysis = replace(analysis, draws=Draws(analysis.fit.settings.seed, n_boot))
    found = np.empty((len(sums), 3))
    for row, combination in zip(found, progress(sums, "simultaneous intervals"), strict=True):
        pivot = analysis.pivot(combination)
        # Two-sided also for a strength, so that the test and the interval agree.
        row[:] = *pivot.interval(level), family.adjusted(pivot.pvalue())
    return found


def significant(table: pd.DataFrame, alpha: float) -> Bools:
    """By the adjusted p-values, if the table has them."""
    return (table["pvalue_adj" if "pvalue_adj" in table else "pvalue"] <= alpha).to_numpy()


def pvalue_of(pivot: Pivot) -> float:
    return float(pivot.pvalue(0.0, pivot.default_alternative(0.0)))


def add_adjusted(table: pd.DataFrame, adjust: str, alpha: float, n_boot: int) -> None:
    table["pvalue_adj"] = adjust_pvalues(table["pvalue"].to_numpy(), adjust, alpha)
    at_floor = table["measure"].isin(STRENGTH_TERMS) & (table["pvalue"] <= 2 / (1 + n_boot))
    if (at_floor & (table["pvalue_adj"] > alpha)).any():
        warn(
            f"n_boot={n_boot} cannot give p-values small enough to survive adjust={adjust!r} "
            f"over {len(table)} tests. Raise n_boot, or choose fewer nodes."
        )


def usable_measures(analysis: PivotFactory, measures: Any) -> list[str]:
    has_communities = analysis.communities is not None
    if measures is None:
        usual = ["NS", "EI", "BS", "BEI"] if has_communities else ["NS", "EI"]
        linear_only = analysis.fit.estimate.polyhedron is not None
        return [kind for kind in usual if not (linear_only and kind in STRENGTH_TERMS)]
    chosen = checks.choices("measures", measures, NODE_TERMS)
    for kind in chosen:
        if kind in BRIDGE_TERMS and not has_communities:
            raise InputError(f"{kind} {NEEDS_COMMUNITIES}")
    return chosen
