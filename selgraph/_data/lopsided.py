"""The note on columns whose variance sits in a few rows, as with a rare answer or outliers."""

from collections.abc import Iterable

import numpy as np

from selgraph._common.errors import quote_list
from selgraph._common.notes import Note, warning_note
from selgraph._common.types import Floats

_LOPSIDED_KURTOSIS = 8.0  # that of a yes/no item which one in ten endorses
# Two rare answers meet in about n / kurtosis² rows, and a correlation needs a few such rows.
_FEWEST_MEETINGS = 2.5


def check_lopsided_columns(
    columns: Iterable[Floats], nodes: list[str], *, covariate_rank: int, unevenness: float = 1.0
) -> list[Note]:
    """Note those of the standardised `columns` whose kurtosis is too high for their length.

    `unevenness` is the part of a fourth moment that is due to the covariates alone.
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
    text = (
        f"Drop, merge or transform {quote_list(worst_first, most=20)}. A few observations hold "
        "most of the variance of such a column, as with a rare answer or with outliers. Absent "
        "edges between these columns can be significant far too often, even after adjustment, "
        "and the confidence intervals of strong edges can be too narrow."
    )
    return [warning_note("lopsided-columns", text)]
