"""The tidy tables: edges, centralities and their pairwise differences."""

import math
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from selgraph import _checks
from selgraph._errors import InputError, warn
from selgraph._runtime import blas_threads, progress
from selgraph._targets.analysis import Analysis
from selgraph._targets.bootstrap import Draws
from selgraph._targets.language import NEEDS_COMMUNITIES
from selgraph._targets.multiplicity import ADJUSTMENTS, MAX_T, MaxT, adjusted_pvalues
from selgraph._targets.network import BRIDGE_TERMS, NODE_TERMS, STRENGTH_TERMS, Term
from selgraph._targets.pivots import Pivot, Untestable
from selgraph._types import Floats

_DRAWS_PER_TAIL = 10  # the fewest bootstrap draws beyond a limit of a simultaneous interval


def edge_table(analysis: Analysis, nodes: list[str], alpha: float, adjust: Any) -> pd.DataFrame:
    support, pivot = analysis.network.support, analysis.edges()
    pvalues, level, adjusted = pivot.pvalue(), alpha, {}
    if _is_max_t(adjust):
        family = MaxT.of_edges(analysis, support.edges[~np.isnan(pvalues)])
        level, adjusted["pvalue_adj"] = family.level(alpha), family.adjusted(pvalues)
    elif adjust is not None:
        adjusted["pvalue_adj"] = adjusted_pvalues(pvalues, adjust, alpha)
    lower, upper = pivot.interval(level)
    return pd.DataFrame(
        {
            "node1": pd.Index(nodes)[support.rows[support.edges]],
            "node2": pd.Index(nodes)[support.cols[support.edges]],
            "estimate": pivot.estimate,
            "std_err": pivot.std_err,
            "statistic": pivot.estimate / pivot.std_err,
            "pvalue": pvalues,
            "ci_lower": lower,
            "ci_upper": upper,
            **adjusted,
        }
    )


def centrality_table(
    analysis: Analysis, nodes: dict[int, str], measures: Any, alpha: float, adjust: Any
) -> pd.DataFrame:
    terms = [Term(kind, (node,)) for kind in _measures(analysis, measures) for node in nodes]
    is_simultaneous, rows = _is_max_t(adjust), []
    with blas_threads():
        pivots = [analysis.pivot([(1.0, term)]) for term in terms]
        for term, pivot in progress(list(zip(terms, pivots, strict=True)), "centralities"):
            limits = (np.nan, np.nan) if is_simultaneous else pivot.interval(alpha)
            numbers = pivot.estimate, pivot.median(), _pvalue(pivot), *limits
            rows.append((nodes[term.nodes[0]], term.kind, *map(float, numbers)))
        columns = ["node", "measure", "estimate", "estimate_adj", "pvalue", "ci_lower", "ci_upper"]
        table = pd.DataFrame(rows, columns=columns)
        if is_simultaneous:
            tested = [place for place, one in enumerate(pivots) if not isinstance(one, Untestable)]
            table["pvalue_adj"] = np.nan
            joint = _simultaneous(analysis, [terms[place] for place in tested], alpha)
            table.loc[tested, ["ci_lower", "ci_upper", "pvalue_adj"]] = joint
        elif adjust is not None:
            _add_adjusted(table, adjust, alpha, analysis.draws.n_boot, tails=1)
    return table


def _simultaneous(analysis: Analysis, terms: list[Term], alpha: float) -> Floats:
    """Each term's limits and adjusted p-value."""
    family = MaxT.of_terms(analysis, terms)
    if level := family.level(alpha):
        n_boot = max(analysis.draws.n_boot, math.ceil(2 * _DRAWS_PER_TAIL / level))
        analysis = replace(analysis, draws=Draws(analysis.fit.settings.seed, n_boot))
    found = np.empty((len(terms), 3))
    for row, term in zip(found, progress(terms, "simultaneous intervals"), strict=True):
        pivot = analysis.pivot([(1.0, term)])
        # Two-sided also for a strength, so that the test and the interval agree.
        row[:] = *pivot.interval(level), family.adjusted(pivot.pvalue())
    return found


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
            rows.append((nodes[first], nodes[second], kind, float(pivot.estimate), _pvalue(pivot)))
    table = pd.DataFrame(rows, columns=["node1", "node2", "measure", "estimate", "pvalue"])
    if adjust is not None:
        _add_adjusted(table, adjust, alpha, analysis.draws.n_boot, tails=2)
    return table


def _is_max_t(adjust: Any) -> bool:
    return adjust is not None and _checks.choice("adjust", adjust, (*ADJUSTMENTS, MAX_T)) == MAX_T


def _pvalue(pivot: Pivot) -> float:
    return float(pivot.pvalue(0.0, pivot.default_alternative(0.0)))


def _add_adjusted(table: pd.DataFrame, adjust: str, alpha: float, n_boot: int, tails: int) -> None:
    table["pvalue_adj"] = adjusted_pvalues(table["pvalue"].to_numpy(), adjust, alpha)
    at_floor = table["measure"].isin(STRENGTH_TERMS) & (table["pvalue"] == tails / (1 + n_boot))
    if (at_floor & (table["pvalue_adj"] > alpha)).any():
        warn(
            f"n_boot={n_boot} cannot give p-values small enough to survive adjust={adjust!r} "
            f"over {len(table)} tests. Raise n_boot, or choose fewer nodes."
        )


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
