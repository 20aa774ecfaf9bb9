"""Notices a first line of decimal numbers that are names, such as masses, wavelengths or times."""

import numpy as np

from selgraph._common.types import Bools, Floats
from selgraph._data.known_names import LIKELY_IDENTIFIER, VARIABLES
from selgraph._files.spelling import is_label, is_number, parse_number

_MAX_COLUMNS = 200  # of those that are looked at
_MIN_COLUMNS = 3
_MIN_ROWS = 5
_MIN_ROWS_FOR_ORDER = 15  # with fewer, a sorted row of data often stands out by chance
_LONG_RUN = 6  # one row in 360 has this many numbers in order by chance
_FAR = 10  # in ranges of a column


def may_be_names(first: list[str], rows: list[list[str]]) -> bool:
    """Whether the `first` line of a table is unlike its other `rows`, in the ways of a header."""
    if not rows:
        return False
    if _has_heading_of_labels(first, rows):
        return True

    rows = [cells for cells in rows if len(cells) == len(first)]
    columns = [position for position, cell in enumerate(first) if is_number(cell)][:_MAX_COLUMNS]
    if len(rows) < _MIN_ROWS or len(columns) < _MIN_COLUMNS:
        return False
    texts = [[cells[position] for position in columns] for cells in [first, *rows]]
    values = np.array([[_parse(cell) for cell in cells] for cells in texts])

    distances = _measure_distances(values[0], values[1:])
    if np.median(distances) > _FAR:
        return True

    steps = np.diff(values, axis=1)
    is_sorted = np.array([(row > 0).all() or (row < 0).all() for row in steps])
    if not is_sorted[0] or len(rows) < _MIN_ROWS_FOR_ORDER:
        return False
    is_evenly_spaced = np.array([np.allclose(row, row[0]) for row in steps])
    n_decimals = np.array([max(map(_count_decimals, cells)) for cells in texts])
    n_outside = np.count_nonzero(distances)
    return bool(
        (len(columns) >= _LONG_RUN and _is_only_first(is_sorted))
        or _is_only_first(is_evenly_spaced)
        or _is_only_first(n_decimals == n_decimals[0])
        or n_outside >= max(_MIN_COLUMNS, len(columns) / 2)
    )


def _has_heading_of_labels(first: list[str], rows: list[list[str]]) -> bool:
    """Whether the rows start with distinct ids, and the first line has a heading or a gap there."""
    labels = [cells[0] for cells in rows]
    heading = first[0]
    if len({heading, *labels}) <= len(labels):
        return False
    counts_rows = labels in (_count_from(0, len(labels)), _count_from(1, len(labels)))
    are_words = all(map(is_label, labels))
    has_gap = heading == "" or all(len(cells) == len(first) + 1 for cells in rows)
    if has_gap:
        return are_words or counts_rows
    if not are_words or not is_label(heading):
        return False
    if LIKELY_IDENTIFIER.fullmatch(heading) or VARIABLES.fullmatch(heading):
        return True
    return not _has_digit(heading) and all(map(_has_digit, labels))


def _count_from(start: int, length: int) -> list[str]:
    return [str(number) for number in range(start, start + length)]


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def _parse(cell: str) -> float:
    """The file's decimal mark is not known yet, so the last mark in the cell counts as that."""
    if not is_number(cell):
        return np.nan
    decimal = "," if cell.rfind(",") > cell.rfind(".") else "."
    if cell.count(decimal) > 1:
        return np.nan
    value = parse_number(cell, decimal)
    return value if np.isfinite(value) else np.nan


def _count_decimals(cell: str) -> int:
    _, mark, decimals = cell.replace(",", ".").rpartition(".")
    return len(decimals) if mark else 0


def _measure_distances(first: Floats, rows: Floats) -> Floats:
    """How far each number lies outside the range of its column, in units of that range."""
    lowest = np.fmin.reduce(rows)
    highest = np.fmax.reduce(rows)
    gaps = np.maximum(lowest - first, first - highest)
    ranges = highest - lowest
    is_outside = (gaps > 0) & (ranges > 0)
    return np.divide(gaps, ranges, out=np.zeros(len(first)), where=is_outside)


def _is_only_first(has_trait: Bools) -> bool:
    return bool(has_trait[0] and not has_trait[1:].any())
