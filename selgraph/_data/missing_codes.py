"""Finds numbers such as 88 or -99 that stand for a missing value.

A value is suspect if it is a customary code, lies at either end of its column, and is set apart
from the other values by a gap that real data would hardly leave.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from selgraph._common.notes import Note, warning_note
from selgraph._common.types import Floats, Ints

_MIN_ORDINARY_ROWS = 5
_MAX_RATING_SCALE_RANGE = 10
_MIN_ROWS_EXPECTED_IN_GAP = 6
_MIN_ROWS_IN_PILE = 3


def _list_customary_codes() -> Ints:
    """7 to 9, 96 to 99, 996 to 999, ...; 55, 66, ..., 555, ...; their negatives; and -1 to -6."""
    positive = [7, 8, 9]
    for n_digits in range(2, 7):
        all_nines = 10**n_digits - 1
        positive += [all_nines - 3, all_nines - 2, all_nines - 1, all_nines]
        positive += [int(digit * n_digits) for digit in "5678"]
    negative = [-code for code in [1, 2, 3, 4, 5, 6, *positive]]
    return np.array(negative + positive)


_CUSTOMARY_CODES = _list_customary_codes()


def find_missing_codes(values: Floats, names: list[str]) -> Iterator[tuple[str, Note]]:
    """The name of each column of `values` that seems to hold such codes, and the note on it."""
    # Unlike nanmin and nanmax, these do not warn of a column that is all missing.
    minima = np.fmin.reduce(values, axis=0, initial=np.nan)
    maxima = np.fmax.reduce(values, axis=0, initial=np.nan)
    ends_in_code = np.isin(minima, _CUSTOMARY_CODES) | np.isin(maxima, _CUSTOMARY_CODES)
    for position in np.flatnonzero(ends_in_code):
        column = values[:, position]
        observed = column[np.isfinite(column)]
        codes = _find_codes(observed)
        if codes:
            text = _write_note(names[position], observed, codes)
            yield names[position], warning_note("missing-value-code", text)


def _write_note(name: str, observed: Floats, codes: list[float]) -> str:
    is_code = np.isin(observed, codes)
    others = observed[~is_code]
    listed_codes = " and ".join(f"{code:.0f}" for code in codes)
    return (
        f"Mark {listed_codes} as missing, as na_values= does when a file is read, unless the data "
        f"really hold such values. Column {name!r} has {listed_codes} in {is_code.sum()} of its "
        f"rows, far from its other values ({others.min():g} to {others.max():g}). A code that "
        "counts as a value makes false edges."
    )


def _find_codes(observed: Floats) -> list[float]:
    """The customary codes at either end of a column that lie beyond a suspicious gap."""
    levels, counts = np.unique(observed, return_counts=True)
    ordinary = np.flatnonzero(~np.isin(levels, _CUSTOMARY_CODES))
    if len(ordinary) < 2 or counts[ordinary].sum() < _MIN_ORDINARY_ROWS:
        return []
    lowest = ordinary[0]
    highest = ordinary[-1]
    inner_levels = levels[lowest : highest + 1]
    low_codes = _find_levels_beyond_gap(levels[lowest::-1], counts[lowest::-1], inner_levels)
    high_codes = _find_levels_beyond_gap(levels[highest:], counts[highest:], inner_levels)
    return sorted(low_codes + high_codes)


def _find_levels_beyond_gap(tail: Floats, counts: Ints, inner_levels: Floats) -> list[float]:
    """The levels after the first suspicious gap in `tail`, if it has one.

    `tail` runs outward from the last ordinary level, and `counts` has the rows at each level.
    """
    for before, after in pairwise(range(len(tail))):
        gap = abs(tail[after] - tail[before])
        if _is_suspicious_gap(gap, counts[before], counts[after:].max(), inner_levels):
            return list(tail[after:])
    return []


def _is_suspicious_gap(
    gap: float, rows_before: int, rows_beyond: int, inner_levels: Floats
) -> bool:
    """On a rating scale, whether many rows should fill the gap. Elsewhere, whether it is long.

    `rows_before` counts the rows at the level just before the gap, and `rows_beyond` those at the
    commonest level beyond it. `inner_levels` runs from the lowest to the highest ordinary level.
    """
    inner_range = float(np.ptp(inner_levels))
    if gap > 2 * inner_range + 1:
        return True

    steps = np.diff(inner_levels)
    is_rating_scale = inner_range <= _MAX_RATING_SCALE_RANGE and (inner_levels % 1 == 0).all()
    if is_rating_scale:
        n_skipped_levels = gap / steps.min() - 1
        rows_per_level = np.sqrt(rows_before * rows_beyond)
        return bool(n_skipped_levels * rows_per_level >= _MIN_ROWS_EXPECTED_IN_GAP)

    # Outliers seldom share a value, so a pile of equal ones is suspect after a shorter gap.
    is_long = gap > 2 * inner_range
    is_noticeable = gap > max(inner_range / 4, 1.5 * steps.max())
    is_pile = rows_beyond >= _MIN_ROWS_IN_PILE
    return bool(is_long or (is_pile and is_noticeable))
