"""Separates the numbers of a matrix from the names above and beside it."""

import re
from dataclasses import dataclass

from selgraph._common.errors import InputError
from selgraph._data.frames import default_names, distinct_names
from selgraph._files.grid import Rows
from selgraph._files.spelling import is_number, is_text

# R changes the punctuation of column names, and puts an X before a leading digit.
_CHANGED_BY_R = re.compile(r"^X(?=[0-9])|[\W_]")
_SURE_COUNT = 4
_SMALL_NUMBER = re.compile("[0-9]{1,6}")
# As in "1. Anxiety", "(1) Anxiety" or "1 Anxiety".
_ROW_NUMBER = re.compile(r"[(\[]?(?P<number>[0-9]{1,3})(?:[.:)\]]\s*|\s+)(?=[^\W\d]|.*\s)")


@dataclass(frozen=True)
class MatrixParts:
    """The names above the matrix, the names beside it, and its other cells. Names may be absent."""

    header: list[str]
    row_labels: list[str]
    body: Rows


def split_off_names(rows: Rows) -> MatrixParts:
    if len(rows) < 2:
        raise InputError("A matrix needs at least two lines.")
    first_line, *later_lines = rows
    first_row = rows[first_line]
    first_column = [rows[line][0] for line in later_lines]

    if _is_header(first_row, first_column, second_row=rows[later_lines[0]]):
        header = drop_empty(first_row)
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
    if _is_header_shifted(parts.header, parts.row_labels):
        n_rows = len(parts.row_labels)
        last_row = parts.body[max(parts.body)]
        if sum(map(is_number, last_row)) == n_rows:  # the first variable has no row
            return distinct_names([parts.header[-n_rows], *parts.row_labels])
        return distinct_names(parts.row_labels)
    if parts.row_labels:
        _require_same_variables(parts.header, parts.row_labels)
        _require_row_for_each_number(parts.header, parts.row_labels)
        return distinct_names(parts.row_labels)
    if parts.header:
        return distinct_names(parts.header)
    return default_names(len(parts.body))


def drop_empty(cells: list[str]) -> list[str]:
    return [cell for cell in cells if cell]


def is_numbered(name: str) -> bool:
    return bool(_ROW_NUMBER.match(name))


def is_among(name: str, names: list[str]) -> bool:
    """Whether one of the `names` is this one, but for its case, punctuation or row number."""
    return any(_is_same_name(name, other) for other in names)


def read_row_numbers(labels: list[str]) -> list[int]:
    """Return the numbers before the names if they count the rows, and else an empty list."""
    matches = map(_ROW_NUMBER.match, labels)
    numbers = [int(match["number"]) for match in matches if match]
    return numbers if _is_count(numbers) else []


def read_column_numbers(cells: list[str]) -> list[int]:
    """Return the numbers on a line if they count two or more columns, and else an empty list."""
    headings = [cell.rstrip(".") for cell in cells if is_number(cell)]
    if not all(map(_SMALL_NUMBER.fullmatch, headings)):
        return []
    numbers = list(map(int, headings))
    return numbers if _is_count(numbers) else []


def counts_columns(cells: list[str], n_later_lines: int) -> bool:
    """Whether a line numbers the columns. A short count with too few lines under it may be data."""
    n_numbers = len(read_column_numbers(cells))
    return n_numbers >= _SURE_COUNT or 0 < n_numbers <= n_later_lines


def _is_count(numbers: list[int]) -> bool:
    """A triangle without its diagonal may lack its first row or column, and so start at 2."""
    if len(numbers) < 2 or numbers[0] not in (1, 2):
        return False
    return numbers == list(range(numbers[0], numbers[0] + len(numbers)))


def _is_header(first_row: list[str], first_column: list[str], second_row: list[str]) -> bool:
    """Whether the first row holds words, or counts the rows, or repeats their numeric labels.

    `first_column` has the first cell of each later row.
    """
    corner = first_row[0]
    headings = drop_empty(first_row[1:])
    if any(map(is_text, headings)):
        return True

    if counts_columns(headings, len(first_column)) and not is_number(corner):
        return True

    repeats_labels = corner == "" and headings == first_column and len(set(headings)) > 1
    # A matrix with no names and an empty diagonal also has its first row in its first column.
    has_diagonal = any(map(is_number, second_row[1:2]))
    return repeats_labels and (has_diagonal or all(heading.isdigit() for heading in headings))


def _is_header_shifted(header: list[str], row_labels: list[str]) -> bool:
    """Whether the last variable has no column, and the first row's name has a heading before it.

    That heading is the corner's, or that of a variable with no row, as R prints a "dist".
    """
    n_rows = len(row_labels)
    if not 1 < n_rows <= len(header):
        return False
    headings = header[-n_rows:]
    is_shifted = headings[1:] == row_labels[:-1] and headings[0] != row_labels[-1]
    return is_shifted and all(map(is_text, row_labels)) and not is_number(headings[0])


def _require_row_for_each_number(header: list[str], row_labels: list[str]) -> None:
    """Raise if the numbers of the columns or of the rows count a variable that has no row."""
    numbers = read_column_numbers(header)
    if numbers:
        numbers += read_row_numbers(row_labels)
    if numbers and max(numbers) > len(row_labels) and all(map(is_text, row_labels)):
        raise InputError(
            "Give each variable a line with its name, even if that line has no numbers. The table "
            f"counts {max(numbers)} variables, and names {len(row_labels)}."
        )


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
    if not names_every_column:
        return
    for heading, label in zip(headings, row_labels, strict=True):
        if not _is_same_name(heading, label):
            raise InputError(
                "Give the rows the names of the columns, and list in skip= any line of totals. "
                f"The rows and the columns have different names, such as {label!r} and "
                f"{heading!r}, so this is no matrix of correlations or covariances."
            )


def _is_same_name(heading: str, label: str) -> bool:
    return not _list_spellings(heading).isdisjoint(_list_spellings(label))


def _list_spellings(name: str) -> set[str]:
    numbered = _ROW_NUMBER.match(name)
    spellings = [name, name[numbered.end() :]] if numbered else [name]
    return {_CHANGED_BY_R.sub("", spelling).lower() for spelling in spellings}
