"""Tells a correlation or covariance matrix, or some of its columns, from observations.

In a matrix, each column has a row of its own, where it meets the diagonal. Those rows and columns
form a block that is symmetric, or else one triangle.

This is the one check that runs before rows are dropped, since a blank diagonal would drop them all.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from selgraph._common.errors import InputError
from selgraph._common.types import Bools, Floats, Ints
from selgraph._data import frames

_MOST_ROWS = 5000  # a longer table is not searched for a diagonal
_FEWEST_DISTINCT_ENTRIES = 3
_ROUNDING = 1e-9  # as a share of the largest entry

_REFUSAL = (
    "Fit a matrix with from_covariance(cov, nobs). The data are {shape}, so they look like "
    "correlations or covariances, not observations."
)


class _Diagonal(NamedTuple):
    """Where some `columns` may meet the diagonal.

    `is_evident` if the names or the shape of the table say so, and not just its numbers.
    """

    rows: Ints
    columns: Ints
    is_evident: bool


def require_observations(frame: pd.DataFrame, nodes: list[str]) -> None:
    """Refuse `nodes` that are the columns of a matrix. `frame` also has the other columns."""
    if len(nodes) < 2 or len(frame) < 2:
        return
    is_square = len(frame) == len(nodes)
    if len(frame) > _MOST_ROWS and not is_square:
        return
    columns = frames.take_columns(frame, nodes)
    if is_square and frames.is_triangle(columns.isna().to_numpy()):
        raise InputError(_REFUSAL.format(shape="one triangle of a matrix"))
    if not all(dtype.kind in "iuf" for dtype in columns.dtypes):
        return

    values = columns.to_numpy(dtype=float, na_value=np.nan)
    for diagonal in _list_diagonals(values, frame.index, nodes):
        order = np.argsort(diagonal.rows)  # the columns may have been reordered
        block = values[np.ix_(diagonal.rows[order], diagonal.columns[order])]
        if _is_symmetric(block) and (diagonal.is_evident or _has_varied_fractions(block)):
            raise InputError(_REFUSAL.format(shape="a symmetric matrix, or a part of one"))
        is_triangle = frames.is_triangle(np.isnan(block)) and _has_varied_fractions(block)
        if is_triangle and (diagonal.is_evident or np.nanmax(np.abs(block)) <= 1):
            raise InputError(_REFUSAL.format(shape="one triangle of a matrix, or a part of one"))


def _list_diagonals(values: Floats, row_labels: pd.Index, nodes: list[str]) -> Iterator[_Diagonal]:
    """Find the diagonal by the names, by the shape, by the largest entries and by blank cells."""
    all_columns = np.arange(len(nodes))
    if row_labels.inferred_type == "string" and row_labels.is_unique:
        rows = row_labels.get_indexer(pd.Index(nodes))
        is_found = rows >= 0
        if np.count_nonzero(is_found) >= 2:
            are_words = not any(node.isdigit() for node in nodes)
            yield _Diagonal(rows[is_found], all_columns[is_found], is_evident=are_words)
    if len(values) == len(nodes):
        yield _Diagonal(all_columns, all_columns, is_evident=True)

    is_blank = np.isnan(values)
    largest = np.where(is_blank, -np.inf, values).argmax(axis=0)
    # A lower triangle ends its blanks at the diagonal, and an upper one starts them there.
    first_blank = is_blank.argmax(axis=0)
    last_blank = len(values) - 1 - is_blank[::-1].argmax(axis=0)
    for rows in (largest, first_blank, last_blank):
        if len(set(rows.tolist())) == len(nodes):
            yield _Diagonal(rows, all_columns, is_evident=False)


def _is_symmetric(block: Floats) -> bool:
    """Whether most entries off the diagonal are given, and each equals its mirror image."""
    above, below = _split_triangles(block)
    is_given = np.isfinite(above)
    if is_given.mean() <= 0.5:
        return False
    tolerance = _ROUNDING * np.abs(above[is_given]).max()
    return bool(np.allclose(above, below, atol=tolerance, equal_nan=True))


def _has_varied_fractions(block: Floats) -> bool:
    """Whether the entries off the diagonal are too varied to mirror each other by chance."""
    entries = np.concatenate(_split_triangles(block))
    entries = entries[np.isfinite(entries)]
    is_fraction: Bools = entries % 1 != 0
    return len(np.unique(entries[is_fraction])) >= _FEWEST_DISTINCT_ENTRIES


def _split_triangles(block: Floats) -> tuple[Floats, Floats]:
    """The entries above the diagonal, and their mirror images below it."""
    above_diagonal = np.triu_indices_from(block, 1)
    return block[above_diagonal], block.T[above_diagonal]
