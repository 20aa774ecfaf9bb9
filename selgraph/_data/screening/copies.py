"""Finds rows that are copies of another, as after a file was appended to itself."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from selgraph._common.notes import Note, warning_note
from selgraph._common.types import Bools, Floats
from selgraph._data.screening.final_table import FinalTable

_Hashes = NDArray[np.uint64]

_MIN_COPIES = 3
_SCREENING_COLUMNS = 8  # rows that differ in these are no copies, which spares hashing the rest
_MIN_ROWS_ALL_COPIED = 20  # among fewer distinct rows, the counts can share a factor by chance


def check_copied_rows(table: FinalTable) -> list[Note]:
    """A note if more rows are identical than chance explains.

    Answers that agree by chance come with many more that differ in just one column, so copies are
    judged against those. It also counts if the whole table seems to be there several times.
    """
    values = table.values
    if not _may_have_copies(values):
        return []
    is_mostly_observed = np.isfinite(values).mean() > 0.5
    if not is_mostly_observed:  # rows of few answers and many missing values agree easily
        return []

    # A row that gives one answer throughout is common, and no evidence of copying.
    has_varied_answers = np.fmin.reduce(values, axis=1) < np.fmax.reduce(values, axis=1)
    cell_hashes = _hash_cells(values[has_varied_answers])
    row_hashes = cell_hashes.sum(axis=1)
    if table.source.design.has_repeated_units:  # it allows for copies within a unit
        units = table.unit_of_row[has_varied_answers]
        is_first_in_unit = ~pd.MultiIndex.from_arrays([units, row_hashes]).duplicated()
        cell_hashes = cell_hashes[is_first_in_unit]
        row_hashes = row_hashes[is_first_in_unit]

    _, distinct_rows, counts = np.unique(row_hashes, return_index=True, return_counts=True)
    n_copied = np.count_nonzero(counts > 1)
    if n_copied < _MIN_COPIES:
        return []
    n_nearly_copied = np.count_nonzero(_has_near_copy(cell_hashes[distinct_rows]))
    exceeds_chance = n_copied >= n_nearly_copied + _MIN_COPIES
    is_all_copied = len(counts) >= _MIN_ROWS_ALL_COPIED and np.gcd.reduce(counts) > 1
    if not (exceeds_chance or is_all_copied):
        return []
    n_copies = np.sum(counts - 1)
    text = (
        "Remove the duplicate rows. If they are stacked imputations, fit the original data "
        f"instead. {n_copies} of {len(values)} rows are copies of another, which is too many for "
        "chance. Copies count as new data, and make the confidence intervals too narrow."
    )
    return [warning_note("copied-rows", text)]


def _may_have_copies(values: Floats) -> bool:
    row_hashes = _hash_cells(values[:, :_SCREENING_COLUMNS]).sum(axis=1)
    return bool(np.count_nonzero(pd.Index(row_hashes).duplicated()) >= _MIN_COPIES)


def _hash_cells(values: Floats) -> _Hashes:
    """A number for each cell, whose sum over a row identifies that row."""
    value_hashes = pd.util.hash_array(values.ravel()).reshape(values.shape)
    column_hashes = pd.util.hash_array(np.arange(1, values.shape[1] + 1))
    # An odd factor loses nothing when the product wraps around.
    return value_hashes * (column_hashes | np.uint64(1))


def _has_near_copy(cell_hashes: _Hashes) -> Bools:
    """For each of some distinct rows, whether another differs from it in just one column."""
    row_hashes = cell_hashes.sum(axis=1)
    has_near_copy = np.zeros(len(row_hashes), dtype=bool)
    for column_hashes in cell_hashes.T:
        without_column = pd.Index(row_hashes - column_hashes)
        has_near_copy |= without_column.duplicated(keep=False)
    return has_near_copy
