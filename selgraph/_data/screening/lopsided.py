"""The note on columns whose variance sits in a few rows, as with a rare answer or outliers."""

import numpy as np

from selgraph._common.errors import quote_list
from selgraph._common.notes import Note, warning_note
from selgraph._data.screening.final_table import FinalTable

_LOPSIDED_KURTOSIS = 8.0  # that of a yes/no item which one in ten endorses
# Two rare answers meet in about n / kurtosis² rows, and a correlation needs a few such rows.
_FEWEST_MEETINGS = 2.5


def check_lopsided_columns(table: FinalTable) -> list[Note]:
    """Note the continuous nodes whose kurtosis, or that of their ranks, is too high for their n."""
    kurtosis_by_node = {}
    for column in np.flatnonzero(~table.data.is_ordinal).tolist():
        scores = table.residuals[table.data.seen[:, column], column]
        kurtosis = np.mean(np.square(scores) ** 2) / table.unevenness
        nobs = len(scores) - table.covariate_rank
        if kurtosis > max(_LOPSIDED_KURTOSIS, np.sqrt(nobs / _FEWEST_MEETINGS)):
            kurtosis_by_node[table.nodes[column]] = kurtosis
    if not kurtosis_by_node:
        return []
    worst_first = sorted(kurtosis_by_node, key=lambda node: -kurtosis_by_node[node])
    names = quote_list(worst_first, most=20)
    if table.uses_ranks:
        advice = (
            f"Drop or merge {names}. A few observations hold most of the variance of such a "
            "column's ranks, as with a rare answer or a count that is nearly always 0."
        )
    else:
        advice = (
            f"Use correlation='spearman', or transform {names}. A few observations hold most of "
            "the variance of such a column, as with a rare answer or with outliers. Ranks mend "
            "outliers and skew, as log(1 + x) does for counts, but a rare answer has to be dropped "
            "or merged."
        )
    text = (
        f"{advice} Otherwise absent edges can be significant far too often, even after "
        "adjustment, and the confidence intervals of strong edges can be too narrow."
    )
    return [warning_note("lopsided-columns", text)]
