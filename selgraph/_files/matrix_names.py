"""Separates the numbers of a matrix from its title and from the names above and beside it."""

import re
from dataclasses import dataclass

from selgraph._common.errors import InputError
from selgraph._data.frames import default_names, distinct_names
from selgraph._data.provenance import Log
from selgraph._files.grid import Rows
from selgraph._files.spelling import is_number, is_text

# R changes the punctuation of column names, and puts an X before a leading digit.
_CHANGED_BY_R = re.compile(r"^X(?=[0-9])|[\W_]")


@dataclass(frozen=True)
class MatrixParts:
    """The names above the matrix, the names beside it, and its other cells. Names may be absent."""

    header: list[str]
    row_labels: list[str]
    body: Rows


def drop_titles(rows: Rows, log: Log) -> Rows:
    """Leave out lines with a single cell at the top, if a line of names follows them."""
    start = next((line for line, cells in rows.items() if len(_drop_empty(cells)) > 1), None)
    if start is None or start == min(rows) or not _has_column_names(rows[start]):
        return rows
    log.record("lines-skipped", f"Left out what stands above line {start}.")
    return {line: cells for line, cells in rows.items() if line >= start}


def split_off_names(rows: Rows) -> MatrixParts:
    if len(rows) < 2:
        raise InputError("A matrix needs at least two lines.")
    first_line, *later_lines = rows
    first_row = rows[first_line]
    first_column = [rows[line][0] for line in later_lines]

    if _is_header(first_row, first_column):
        header = _drop_empty(first_row)
        body = {line: rows[line] for line in later_lines}
        # Under an empty corner, even numbers are labels.
        is_labelled_under_corner = first_row[0] == "" and all(first_column)
    else:
        header = []
        body = rows
        is_labelled_under_corner = False

    first_cells = [cells[0] for cells in body.values()]
    if is_labelled_under_corner or all(map(is_text, first_cells)):
        entries = {line: cells[1:] for line, cells in body.items()}
        return MatrixParts(header, row_labels=first_cells, body=entries)
    return MatrixParts(header, row_labels=[], body=body)


def name_variables(parts: MatrixParts) -> list[str]:
    """Return the names beside the matrix, or else those above it, or else x1, x2, ..."""
    if parts.row_labels:
        _require_same_variables(parts.header, parts.row_labels)
        return distinct_names(parts.row_labels)
    if parts.header:
        return distinct_names(parts.header)
    return default_names(len(parts.body))


def _drop_empty(cells: list[str]) -> list[str]:
    return [cell for cell in cells if cell]


def _has_column_names(cells: list[str]) -> bool:
    """Whether the cells after the first hold a word, or start to count the columns."""
    return any(map(is_text, cells[1:])) or cells[1:4] == ["1", "2", "3"]


def _is_header(first_row: list[str], first_column: list[str]) -> bool:
    """Whether the first row holds words, or counts the rows, or repeats their numeric labels.

    `first_column` has the first cell of each later row.
    """
    corner = first_row[0]
    headings = _drop_empty(first_row[1:])
    if any(map(is_text, headings)):
        return True

    row_numbers = [str(number) for number in range(1, len(first_column) + 1)]
    if len(headings) > 1 and headings == row_numbers and not is_number(corner):
        return True

    repeats_labels = corner == "" and headings == first_column and len(set(headings)) > 1
    return repeats_labels and all(heading.isdigit() for heading in headings)


def _require_same_variables(header: list[str], row_labels: list[str]) -> None:
    """Raise if the words above the matrix contradict the names beside it."""
    headings = header[-len(row_labels) :]  # without any heading of the labels themselves
    is_reordered = headings != row_labels and sorted(headings) == sorted(row_labels)
    if is_reordered and any(map(is_text, headings)):
        raise InputError(
            "Sort the rows as the columns are sorted. The matrix has its rows and its columns in "
            "different orders."
        )

    names_every_column = len(headings) == len(row_labels) and all(map(is_text, headings))
    if names_every_column and _normalize(headings) != _normalize(row_labels):
        raise InputError(
            "Give the rows the names of the columns, and list in skip= any line of totals. The "
            "rows and the columns have different names, so this is no matrix of correlations or "
            "covariances."
        )


def _normalize(names: list[str]) -> list[str]:
    return [_CHANGED_BY_R.sub("", name).lower() for name in names]
