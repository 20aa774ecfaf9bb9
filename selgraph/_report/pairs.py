"""The table of all pairs of nodes, with a verdict on each: present, negligible or undecided.

Every pair is in the table, whatever the lasso did, so the tests need no allowance for selection.
A pair is negligible if two one-sided tests put it inside a margin around 0 (Schuirmann, 1987).
"""

import numpy as np
import pandas as pd

from selgraph._report import tables
from selgraph._targets.entries import EdgePivot
from selgraph._targets.multiplicity import MaxT, adjust_pvalues
from selgraph._targets.pivot_factory import PivotFactory

NEGLIGIBLE_PCOR = 0.1  # the default margin

PRESENT = "present"
NEGLIGIBLE = "negligible"
UNDECIDED = "undecided"


def tabulate_pairs(
    pivots: PivotFactory, nodes: list[str], *, alpha: float, negligible: float, adjust: str | None
) -> pd.DataFrame:
    """One row for each pair. `adjust` treats each of the two kinds of test as a family."""
    support = pivots.fit.support
    pivot = EdgePivot.of(pivots.fit.estimate, support.edges, "pcor")
    columns: dict[str, np.ndarray] = tables.compute_edge_columns(
        pivot, alpha, adjust, lambda is_tested: MaxT.of_edges(pivots, support.edges[is_tested])
    )
    columns["penalized"] = pivots.network.penalised_values[support.edges]
    columns["selected"] = np.isin(support.edges, pivots.fit.edges)

    above_lower_margin = pivot.pvalue(-negligible, "larger")
    below_upper_margin = pivot.pvalue(negligible, "smaller")
    pvalues_of_negligible = np.maximum(above_lower_margin, below_upper_margin)
    columns["pvalue_negligible"] = pvalues_of_negligible
    pvalues_of_present = columns["pvalue"]
    if adjust is not None:
        pvalues_of_present = columns["pvalue_adj"]
        pvalues_of_negligible = adjust_pvalues(pvalues_of_negligible, adjust, alpha)
        columns["pvalue_negligible_adj"] = pvalues_of_negligible

    conditions = [pvalues_of_present <= alpha, pvalues_of_negligible <= alpha]
    columns["verdict"] = np.select(conditions, [PRESENT, NEGLIGIBLE], default=UNDECIDED)
    table = tables.join_columns(tables.pair_names(support, nodes), columns)
    table.attrs = {"alpha": alpha, "negligible": negligible, "adjust": adjust}
    return table
