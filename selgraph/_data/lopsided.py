"""The note on columns whose variance sits in a few rows, as with a rare answer or outliers."""

from collections.abc import Iterable

import numpy as np

from selgraph._common.errors import quote_list
from selgraph._common.notes import Note, warning_note
from selgraph._common.types import Floats
from selgraph._samples.factory import Correlation

_LOPSIDED_KURTOSIS = 8.0  # that of a yes/no item which one in ten endorses
# Two rare answers meet in about n / kurtosis² rows, and a correlation needs a few such rows.
_FEWEST_MEETINGS = 2.5


def check_lopsided_columns(
    columns: Iterable[Floats],
    nodes: list[str],
    *,
    covariate_rank: int,
    unevenness: float = 1.0,
    correlation: Correlation = "pearson",
) -> list[Note]:
    """Note those of the standardised `columns` whose kurtosis is too high for their length.

    `unevenness` is the part of a fourth moment that is due to the covariates alone. Under
    Spearman's `correlation`, the columns hold ranks.
    """
    kurtosis_by_node = {}
    for node, column in zip(nodes, columns, strict=True):
        kurtosis = np.mean(np.square(column) ** 2) / unevenness
        nobs = len(column) - covariate_rank
        if kurtosis > max(_LOPSIDED_KURTOSIS, np.sqrt(nobs / _FEWEST_MEETINGS)):
            kurtosis_by_node[node] = kurtosis
    if not kurtosis_by_node:
        return []
    worst_first = sorted(kurtosis_by_node, key=lambda node: -kurtosis_by_node[node])
    names = quote_list(worst_first, most=20)
    if correlation == "spearman":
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
