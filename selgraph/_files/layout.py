"""Cuts the table out of a grid, and gives each of its columns a name of its own."""

import re
from collections import Counter

from selgraph._common.errors import InputError, quote_list
from selgraph._data.frames import default_names
from selgraph._data.provenance import Log
from selgraph._files.grid import Grid, Rows, TextTable
from selgraph._files.header import (
    TableStart,
    are_row_labels,
    drop_qualtrics_headers,
    find_table_start,
)

# The name of a first column that has no heading and labels the rows, as R's row names do.
ROW_NAMES = ""

_DASHES = re.compile("[-–—=]+")
_SUMMARY_LABEL = re.compile(r"((grand )?totals?|sum|means?|average|median|sd):?", re.IGNORECASE)


def extract_table(grid: Grid, header: bool | None, log: Log) -> TextTable:
    """Return the grid's table by column. `header` says whether its first line holds the names.

    If `header` is None, the names are searched for. A column with no name and no values is dropped.
    """
    if not grid.rows:
        raise InputError("Check that this is the right file. The file is empty.")
    if header is not False:
        grid = drop_qualtrics_headers(grid, log)
    if header is None:
        start = find_table_start(grid, log)
    else:
        start = TableStart(min(grid.rows), has_names=header)

    first_data_line = start.line + 1 if start.has_names else start.line
    body = {line: cells for line, cells in grid.rows.items() if line >= first_data_line}
    if start.has_names and _starts_with_dashes(body):
        log.record("lines-skipped", f"Left out line {min(body)}, which holds only dashes.")
        del body[min(body)]
    if not body:
        raise InputError(
            "Check that this is the right file. There are no data under the header on line "
            f"{start.line}."
        )

    if start.has_names:
        headings = _read_headings(grid, start.line, body)
        _require_row_lengths(body, _filled_length(headings), len(headings), start.line)
    else:
        width = max(map(_filled_length, body.values()))
        headings = [""] * width
        _require_row_lengths(body, width, width, start.line)

    columns = _collect_columns(body, headings)
    first_column = columns[min(columns)]
    if _SUMMARY_LABEL.fullmatch(first_column[-1]):
        log.doubt(
            "summary-row",
            f"List line {max(body)} in skip= if it holds totals or means. It looks like a "
            "summary, not a subject.",
        )

    if start.has_names:
        names = _name_columns(headings, columns, log)
    else:
        names = default_names(len(columns))
    return TextTable(
        columns=dict(zip(names, columns.values(), strict=True)),
        locations=[f"line {line}" for line in body],
    )


def number_duplicates(names: list[str], log: Log) -> list[str]:
    """Return distinct names: two columns called "note" become "note.1" and "note.2".

    The first is numbered too, so that none passes for the one that is meant.
    """
    new_names: dict[str, list[str]] = {
        name: [] for name, count in Counter(names).items() if count > 1
    }
    taken = set(names)
    distinct = []
    for name in names:
        if name not in new_names:
            distinct.append(name)
            continue
        numbered = f"{name}.{len(new_names[name]) + 1}"
        while numbered in taken:
            numbered += "_"
        taken.add(numbered)
        new_names[name].append(numbered)
        distinct.append(numbered)

    for name, replacements in new_names.items():
        log.doubt(
            "duplicate-names",
            f"Give each column its own name. Duplicate names: {name!r} is now "
            f"{quote_list(replacements)}.",
            *replacements,
        )
    return distinct


def _starts_with_dashes(body: Rows) -> bool:
    """Whether the first row is a rule, or a row of absent units. Dashes may also mean missing."""
    rows = iter(body.values())
    first = next(rows, None)
    if first is None or not _DASHES.fullmatch("".join(first)):
        return False
    dashes = set(first) - {""}
    return all(dashes.isdisjoint(cells) for cells in rows)


def _filled_length(cells: list[str]) -> int:
    """The number of cells up to the last that is not empty."""
    length = len(cells)
    while length > 0 and not cells[length - 1]:
        length -= 1
    return length


def _read_headings(grid: Grid, header_line: int, body: Rows) -> list[str]:
    """Return the header's cells, and one for the row names if R's write.table left that out."""
    headings = grid.rows[header_line]
    lengths = Counter(map(_filled_length, body.values()))
    usual_length, _ = lengths.most_common(1)[0]
    is_text_file = grid.sep is not None
    if is_text_file and usual_length == len(headings) + 1:
        return [ROW_NAMES, *headings]
    return headings


def _require_row_lengths(body: Rows, min_cells: int, max_filled: int, first_line: int) -> None:
    """Raise if a row has too few cells, or a value beyond the table's last column."""
    for line, cells in body.items():
        if len(cells) < min_cells or _filled_length(cells) > max_filled:
            raise InputError(
                f"Correct the line, or list it in skip=. Line {line} has {len(cells)} cells, "
                f"where line {first_line} calls for {max_filled}."
            )


def _collect_columns(body: Rows, headings: list[str]) -> dict[int, list[str]]:
    """Return the cells of each column that has a heading or a value, by its position from 0."""
    longest_row = max(map(_filled_length, body.values()))
    width = max(_filled_length(headings), longest_row)
    padded_rows = (cells[:width] + [""] * (width - len(cells)) for cells in body.values())

    columns = {}
    for position, cells in enumerate(zip(*padded_rows, strict=True)):
        if headings[position] or any(cells):
            columns[position] = list(cells)
    return columns


def _name_columns(headings: list[str], columns: dict[int, list[str]], log: Log) -> list[str]:
    """Return a distinct name for each column. Only row labels in the first may go without one."""
    first_position = min(columns)
    names = []
    for position, cells in columns.items():
        if headings[position]:
            name = str(headings[position])  # a plain string, even if it was a workbook's number
        elif position == first_position and are_row_labels(cells):
            name = ROW_NAMES
        else:
            name = f"column{position + 1}"
            log.doubt(
                "unnamed-column",
                f"Name the column, or leave it out. Column {position + 1} has values but no name; "
                f"it is called {name!r}.",
                name,
            )
        names.append(name)
    return number_duplicates(names, log)
