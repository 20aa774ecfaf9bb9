"""The tidy tables: edges, centralities and their pairwise differences."""

from itertools import combinations
from typing import Any

import pandas as pd

from selgraph import _checks
from selgraph._errors import InputError, warn
from selgraph._runtime import blas_threads, progress
from selgraph._targets.analysis import Analysis
from selgraph._targets.joint import ADJUSTMENTS, adjusted_pvalues, max_t
from selgraph._targets.language import NEEDS_COMMUNITIES
from selgraph._targets.network import BRIDGE_TERMS, NODE_TERMS, STRENGTH_TERMS, Term

_CENTRALITY_COLUMNS = [
    "node",
    "measure",
    "estimate",
    "estimate_adj",
    "pvalue",
    "ci_lower",
    "ci_upper",
]


def edge_table(analysis: Analysis, nodes: list[str], alpha: float, adjust: Any) -> pd.DataFrame:
    support, pivot = analysis.network.support, analysis.edges()
    statistics, (lower, upper) = pivot.estimate / pivot.std_err, pivot.interval(alpha)
    table = pd.DataFrame(
        {
            "node1": pd.Index(nodes)[support.rows[support.edges]],
            "node2": pd.Index(nodes)[support.cols[support.edges]],
            "estimate": pivot.estimate,
            "std_err": pivot.std_err,
            "statistic": statistics,
            "pvalue": pivot.pvalue(),
            "ci_lower": lower,
            "ci_upper": upper,
        }
    )
    if adjust is None:
        return table
    if _checks.choice("adjust", adjust, (*ADJUSTMENTS, "max-t")) != "max-t":
        return table.assign(pvalue_adj=adjusted_pvalues(table["pvalue"].to_numpy(), adjust, alpha))
    pvalues, critical = max_t(analysis, statistics, alpha)
    margin = critical * pivot.std_err
    return table.assign(
        ci_lower=pivot.estimate - margin, ci_upper=pivot.estimate + margin, pvalue_adj=pvalues
    )


def centrality_table(
    analysis: Analysis, nodes: dict[int, str], measures: Any, alpha: float
) -> pd.DataFrame:
    terms = [Term(kind, (node,)) for kind in _measures(analysis, measures) for node in nodes]
    rows = []
    with blas_threads():
        for term in progress(terms, "centralities"):
            pivot = analysis.pivot([(1.0, term)])
            pvalue = pivot.pvalue(0.0, pivot.default_alternative(0.0))
            numbers = pivot.estimate, pivot.median(), pvalue, *pivot.interval(alpha)
            rows.append((nodes[term.nodes[0]], term.kind, *map(float, numbers)))
    return pd.DataFrame(rows, columns=_CENTRALITY_COLUMNS)


def difference_table(
    analysis: Analysis, nodes: dict[int, str], measure: Any, alpha: float, adjust: Any
) -> pd.DataFrame:
    (kind,) = _measures(analysis, _checks.choice("measure", measure, NODE_TERMS))
    if adjust is not None:
        _checks.choice("adjust", adjust, ADJUSTMENTS)
    if len(nodes) < 2:
        raise InputError("Differences need at least two nodes.")
    rows = []
    with blas_threads():
        for first, second in progress(list(combinations(nodes, 2)), "differences"):
            pivot = analysis.pivot([(1.0, Term(kind, (first,))), (-1.0, Term(kind, (second,)))])
            pvalue = pivot.pvalue(0.0, pivot.default_alternative(0.0))
            rows.append((nodes[first], nodes[second], kind, float(pivot.estimate), float(pvalue)))
    table = pd.DataFrame(rows, columns=["node1", "node2", "measure", "estimate", "pvalue"])
    if adjust is None:
        return table
    table["pvalue_adj"] = adjusted_pvalues(table["pvalue"].to_numpy(), adjust, alpha)
    at_floor = table["pvalue"] <= 2 / (1 + analysis.draws.n_boot)
    if kind in STRENGTH_TERMS and (at_floor & (table["pvalue_adj"] > alpha)).any():
        warn(
            f"n_boot={analysis.draws.n_boot} cannot give p-values small enough to survive "
            f"adjust={adjust!r} over {len(table)} pairs. Raise n_boot, or compare fewer nodes."
        )
    return table


def _measures(analysis: Analysis, measures: Any) -> list[str]:
    has_communities = analysis.communities is not None
    if measures is None:
        usual = ["NS", "EI", "BS", "BEI"] if has_communities else ["NS", "EI"]
        linear_only = analysis.fit.estimate.polyhedron is not None
        return [kind for kind in usual if not (linear_only and kind in STRENGTH_TERMS)]
    chosen = _checks.choices("measures", measures, NODE_TERMS)
    for kind in chosen:
        if kind in BRIDGE_TERMS and not has_communities:
            raise InputError(f"{kind} {NEEDS_COMMUNITIES}")
    return chosen
