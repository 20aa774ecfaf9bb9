"""Finds the line on which a table starts, and whether that line holds the columns' names.

The rule: the names are the last line of words above the first line that is mostly numbers.
"""

import re
from dataclasses import dataclass
from itertools import islice
from statistics import median_low

from selgraph._common.errors import InputError
from selgraph._data.known_names import FREESURFER_CORNER, QUALTRICS_FIELD
from selgraph._data.provenance import Log
from selgraph._files.grid import Grid
from selgraph._files.numeric_names import may_be_names
from selgraph._files.spelling import is_label, is_number, is_text

_SAMPLE_LINES = 200
_QUALTRICS_SAMPLE_LINES = 10
_MIN_QUALTRICS_FIELDS = 2
_MIN_CELLS_OF_SECOND_HEADER = 3
_QUALTRICS_IMPORT_ID = re.compile(r"""\{["']ImportId["']""")


@dataclass(frozen=True)
class TableStart:
    """The first line of a table, and whether it is a header."""

    line: int
    has_names: bool


@dataclass(frozen=True)
class _Line:
    """A line of the file, with counts of the kinds of cells on it."""

    number: int
    cells: list[str]
    n_filled: int
    n_numbers: int
    n_words: int


def find_table_start(grid: Grid, log: Log) -> TableStart:
    """Find the start of the table, and log any titles above it and any lack of names."""
    start = _search_lines(grid)
    titles = [line for line in grid.rows if line < start.line]
    if titles:
        log.record("lines-skipped", f"Left out {_describe_lines(titles)} above the table.")
    if not start.has_names:
        log.doubt(
            "no-header",
            f"If the first line does hold the names, pass header=True. Line {start.line} holds "
            "data, not names, so the columns are called x1, x2, ...",
        )
    return start


def drop_qualtrics_headers(grid: Grid, log: Log) -> Grid:
    """Leave out what Qualtrics writes under its names: the questions, and mostly import ids."""
    lines = _find_qualtrics_headers(grid)
    if lines:
        log.record(
            "lines-skipped", f"Left out Qualtrics' further headers, on {_describe_lines(lines)}."
        )
    return grid.drop_lines(lines)


def are_row_labels(cells: list[str]) -> bool:
    """Whether the cells are distinct, and each is a word or a whole number."""
    are_distinct = len(set(cells)) == len(cells)
    return are_distinct and all(cell.isdigit() or is_label(cell) for cell in cells)


def _describe_lines(lines: list[int]) -> str:
    if len(lines) == 1:
        return f"line {lines[0]}"
    return f"lines {lines[0]} to {lines[-1]}"


def _find_qualtrics_headers(grid: Grid) -> list[int]:
    """Return the lines of the questions and the import ids, as far as the file has them."""
    lines = list(islice(grid.rows, _QUALTRICS_SAMPLE_LINES))
    rows = [grid.rows[line] for line in lines]

    for position in range(1, len(rows)):
        if _QUALTRICS_IMPORT_ID.match(rows[position][0]):
            # The line above the ids holds the questions, unless it is the first.
            first = max(position - 1, 1)
            return lines[first : position + 1]

    for position in range(len(rows) - 1):
        if _has_qualtrics_names(rows[position]):
            are_questions = all(is_text(cell) for cell in rows[position + 1] if cell)
            return [lines[position + 1]] if are_questions else []
    return []


def _has_qualtrics_names(cells: list[str]) -> bool:
    fields = [cell for cell in cells if QUALTRICS_FIELD.fullmatch(cell)]
    return len(fields) >= _MIN_QUALTRICS_FIELDS


def _search_lines(grid: Grid) -> TableStart:
    top_line = min(grid.rows)
    if FREESURFER_CORNER.fullmatch(grid.rows[top_line][0]):
        return TableStart(top_line, has_names=True)

    lines = [_count_cells(number, grid.rows[number]) for number in islice(grid.rows, _SAMPLE_LINES)]
    # Titles and headers come first, so the second half shows what a row of data looks like.
    later_lines = lines[len(lines) // 2 :]
    width = max(line.n_filled for line in later_lines)
    numbers_in_a_row = max(line.n_numbers for line in later_lines)
    if numbers_in_a_row == 0:
        return TableStart(_find_first_full_line(lines, width).number, has_names=True)

    first_data = next(line for line in lines if line.n_numbers > numbers_in_a_row / 2)
    above = [line for line in lines if line.number < first_data.number]
    data_lines = [line for line in lines[len(above) :] if line.n_numbers > 0]
    usual_words = median_low(line.n_words for line in data_lines)

    headers = _select_headers(above, usual_words, width)
    if headers:
        if grid.sep != " ":  # where spaces separate, any title looks like a header
            _refuse_second_header(headers)
        return TableStart(headers[-1].number, has_names=True)

    first = _find_top_of_data(above, first_data)
    below = [line for line in lines if line.number > first.number]
    has_names = _is_header_of_numbers(first, below, later_lines, usual_words)
    return TableStart(first.number, has_names)


def _count_cells(number: int, cells: list[str]) -> _Line:
    return _Line(
        number=number,
        cells=cells,
        n_filled=len(cells) - cells.count(""),
        n_numbers=len(list(filter(is_number, cells))),
        n_words=len(list(filter(is_text, cells))),
    )


def _find_first_full_line(lines: list[_Line], width: int) -> _Line:
    """Find the header of a table with no numbers. It may lack a name for the row labels."""
    min_filled = width - 1 if width > 2 else width
    return next(line for line in lines if line.n_filled >= min_filled)


def _select_headers(above_data: list[_Line], usual_words: int, width: int) -> list[_Line]:
    """Return the lines that have enough words to name the columns."""
    # A row of data whose numbers are missing has no more words than the others; a header has.
    more_than_data = usual_words + 1
    more_than_a_title = 2 if width > 2 else 1
    min_words = max(more_than_data, more_than_a_title, width / 2)
    headers = [line for line in above_data if line.n_words >= min_words]

    # Under a line of words, one with numbers is a row of data with a slip in one of its cells.
    if len(headers) > 1:
        names, last = headers[-2:]
        has_one_more_word = last.n_numbers > 0 and last.n_words == more_than_data
        if has_one_more_word and names.n_words >= last.n_filled:
            return headers[:-1]
    return headers


def _refuse_second_header(headers: list[_Line]) -> None:
    """Raise if the last but one of the possible headers is as full as the last."""
    *earlier, last = headers
    min_filled = max(last.n_filled, _MIN_CELLS_OF_SECOND_HEADER)
    if earlier and earlier[-1].n_filled >= min_filled:
        rivals = ", ".join(str(line.number) for line in earlier if line.n_filled >= min_filled)
        raise InputError(
            f"List in skip= the lines that hold neither the names nor data. Lines {rivals} and "
            f"{last.number} look like headers."
        )


def _find_top_of_data(above_data: list[_Line], first_data: _Line) -> _Line:
    """Sparse lines that are as long as the data are part of the table, not titles."""
    for line in above_data:
        if len(line.cells) == len(first_data.cells) and line.n_filled > 1:
            return line
    return first_data


def _is_header_of_numbers(
    first: _Line, below: list[_Line], later_lines: list[_Line], usual_words: int
) -> bool:
    """Whether the numbers on a table's first line name its columns. Raise if that is unclear.

    They do if the line also has a heading, or an empty cell, above the row labels.
    """
    if first.n_words > usual_words:
        return True
    are_whole_numbers = all(cell.isdigit() for cell in first.cells if is_number(cell))
    if are_whole_numbers:
        first_column = [line.cells[0] for line in later_lines]
        if first.cells[0] == "" and are_row_labels(first_column):
            return True
    elif not may_be_names(first.cells, [line.cells for line in below]):
        return False
    raise InputError(
        f"Pass header=True if line {first.number} names the columns, or header=False if it holds "
        "data. That line holds numbers, which may be either."
    )
