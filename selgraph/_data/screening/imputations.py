"""Finds several imputations of one data set that were stacked into one table.

Most programs add a column that numbers them. Without it, each participant's rows still agree in
all the values that were not imputed.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from selgraph._common.notes import Note, warning_note
from selgraph._common.types import Floats, Ints
from selgraph._data import frames
from selgraph._data.known_names import IMPUTATION_NUMBER
from selgraph._data.labels import with_index_as_columns
from selgraph._data.screening.final_table import FinalTable

_SMALLEST_SIZE_RATIO = 0.8  # of two imputations, which a subset or a group can make unequal
_MOST_IMPUTATIONS = 100
_FEWEST_PAIRS = 20
# The check must cost little beside a fit, so it reads only part of a large table.
_MOST_PAIRS = 500
_MOST_COLUMNS = 30
_PROBE_COLUMNS = 10
_PROBE_ROWS = 10

# Agreement is measured by Cohen's κ. Two visits of one person can agree well on a rating scale, but
# hardly ever on a measurement with many values.
_CHANCE_ON_RATING_SCALES = 0.1
_CHANCE_THAT_TELLS_NOTHING = 0.8
_USUAL_KAPPA_OF_RATINGS = 0.65
_SMALLEST_KAPPA = 0.25


class _Pairing(NamedTuple):
    """Some `rows`, their `partners` under one way of stacking, and `strangers` to compare with."""

    rows: Ints
    partners: Ints
    strangers: Ints


def check_stacked_imputations(table: FinalTable) -> list[Note]:
    notes_on_column = check_imputation_column(table.all_columns)
    if notes_on_column:
        return notes_on_column
    if not _has_imputed_partners(_restore_places(table)):
        return []
    return [
        _write_note(
            "Many rows equal another in all but a few values, as stacked imputations do. If a "
            "participant's values were repeated for another reason, keep one row of each."
        )
    ]


def check_imputation_column(frame: pd.DataFrame) -> list[Note]:
    """Note a column, or a level of the index, that numbers several imputations."""
    all_names = map(str, [*frame.index.names, *frame.columns.tolist()])
    names = list(filter(IMPUTATION_NUMBER.fullmatch, all_names))
    for name in names:
        n_imputations = _count_imputations(with_index_as_columns(frame, names)[name])
        if n_imputations > 1:
            return [_write_note(f"Going by {name!r}, the table has {n_imputations} imputations.")]
    return []


def _write_note(finding: str) -> Note:
    text = (
        "Fit the original data, before imputation, with missing='fiml' or missing='pairwise'. "
        f"{finding} Each participant then counts several times, so the confidence intervals are "
        "far too narrow. Neither clusters nor one imputation alone corrects that, since both "
        "take the imputed values as observed."
    )
    return warning_note("stacked-imputations", text)


def _count_imputations(column: pd.Series) -> int:
    """The number of equally large sets that the column numbers, or 0 if it measures something."""
    sizes = column.value_counts()
    sizes = sizes[sizes > 0]
    if frames.is_numeric(column) and (sizes.index.to_numpy(float) % 1 != 0).any():
        return 0
    # The original data are set 0, and lose their incomplete rows.
    sizes = sizes[~sizes.index.isin([0, "0", "Original data"])]
    are_equal = len(sizes) > 0 and sizes.min() >= max(_SMALLEST_SIZE_RATIO * sizes.max(), 3)
    return len(sizes) if are_equal else 0


def _restore_places(table: FinalTable) -> Floats:
    """Return the values in the user's order, with an empty row for each that was dropped."""
    used = table.values[:, :_MOST_COLUMNS]
    values = np.full((table.source.missing_counts.n_rows, used.shape[1]), np.nan, order="F")
    values[table.source.rows] = used
    return values


def _has_imputed_partners(values: Floats) -> bool:
    if len(values) < 2 * _FEWEST_PAIRS:
        return False
    return any(_look_imputed(values, pairing) for pairing in _list_pairings(values))


def _list_pairings(values: Floats) -> Iterator[_Pairing]:
    n_rows = len(values)

    # One imputation follows another. The original data may come first, so the end is used.
    lag = _find_likeliest_lag(values[:, :_PROBE_COLUMNS])
    rows = np.arange(lag + 1, n_rows)[-_MOST_PAIRS:]
    yield _Pairing(rows, partners=rows - lag, strangers=rows - lag - 1)

    # One participant follows another, so most rows resemble the one before.
    leading = values[:_MOST_PAIRS]
    if _measure_agreement(leading[1:], leading[:-1]).mean() > _SMALLEST_KAPPA:
        for size in range(2, _MOST_IMPUTATIONS + 1):
            if n_rows % size == 0:
                last_rows = np.arange(size - 1, n_rows - 1, size)[:_MOST_PAIRS]
                yield _Pairing(last_rows, partners=last_rows - size + 1, strangers=last_rows + 1)


def _measure_agreement(first: Floats, second: Floats, axis: int = 0) -> Floats:
    """The share of equal values among those that both tables have, or 0 if there are none."""
    n_compared = np.count_nonzero(~np.isnan(first) & ~np.isnan(second), axis=axis)
    return np.count_nonzero(first == second, axis=axis) / np.maximum(n_compared, 1)


def _find_likeliest_lag(values: Floats) -> int:
    """Return how far before the last few rows the rows that are most like them lie."""
    n_places = len(values) - _PROBE_ROWS
    n_equal = np.zeros(n_places, dtype=np.int64)
    for offset, probe in enumerate(values[n_places:]):
        n_equal += np.count_nonzero(values[offset : offset + n_places] == probe, axis=1)
    return n_places - int(n_equal.argmax())


def _look_imputed(values: Floats, pairing: _Pairing) -> bool:
    """Whether partners agree far more than strangers in every column, without being copies."""
    own = values[pairing.rows]
    partners = values[pairing.partners]
    is_compared = (~np.isnan(own) & ~np.isnan(partners)).any(axis=1)
    if np.count_nonzero(is_compared) < _FEWEST_PAIRS:
        return False
    chance = _measure_agreement(own, values[pairing.strangers])
    is_telling = chance < _CHANCE_THAT_TELLS_NOTHING
    if np.count_nonzero(is_telling) < 2:
        return False
    kappas = (_measure_agreement(own, partners) - chance)[is_telling] / (1 - chance[is_telling])
    if kappas.min() < _SMALLEST_KAPPA:
        return False
    are_ratings = np.median(chance) > _CHANCE_ON_RATING_SCALES
    if are_ratings and np.median(kappas) < _USUAL_KAPPA_OF_RATINGS:
        return False

    # A row that is no copy of its partner must still have most of its values.
    share_equal = _measure_agreement(own, partners, axis=1)[is_compared]
    share_if_no_copy = share_equal[share_equal < 1]
    return len(share_if_no_copy) >= 3 and bool(np.median(share_if_no_copy) >= 0.5)
