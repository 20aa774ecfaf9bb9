"""Reads one sheet of an Excel workbook, at a cost that follows its filled cells."""

import io
import warnings
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import islice
from typing import Any

from selgraph._common.errors import InputError, quote_list
from selgraph._common.runtime import import_optional
from selgraph._data.provenance import Log
from selgraph._files import limits
from selgraph._files.grid import Grid, WorkbookNumber
from selgraph._files.spelling import is_number

_LAST_ROW = 1_048_576
Filled = dict[int, dict[int, str]]  # by row and by column, both counted from 1


def xlsx_grid(content: bytes, sheet: str | None, log: Log) -> Grid:
    load = partial(import_optional("openpyxl", "data").load_workbook, read_only=True)
    # openpyxl warns of styles, which are not read.
    with limits.refusing_damage("an xlsx workbook"), warnings.catch_warnings(action="ignore"):
        limits.require_unpackable(size := limits.zipped_size(content))
        limits.require_room(0, size)
        formulas, values = (load(io.BytesIO(content), data_only=flag) for flag in (False, True))
        visible = {page.title: page.sheet_state == "visible" for page in values.worksheets}
        return _chosen(visible, lambda name: _xlsx_cells(formulas[name], values[name]), sheet, log)


def xls_grid(content: bytes, sheet: str | None, log: Log) -> Grid:
    xlrd = import_optional("xlrd", "data")
    with limits.refusing_damage("an xls workbook with no password"):
        book = xlrd.open_workbook(file_contents=content, ragged_rows=True, logfile=io.StringIO())

        def value(cell: Any) -> Any:
            if cell.ctype == xlrd.XL_CELL_DATE:
                return xlrd.xldate_as_datetime(cell.value, book.datemode)
            if cell.ctype == xlrd.XL_CELL_ERROR:
                return xlrd.error_text_from_code[cell.value]
            return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

        def cells(name: str) -> Filled:
            rows = enumerate(book.sheet_by_name(name).get_rows(), 1)
            return _filled((line, enumerate(map(value, row), 1)) for line, row in rows)

        return _chosen(
            {page.name: not page.visibility for page in book.sheets()}, cells, sheet, log
        )


def _chosen(
    visible: dict[str, bool], cells_of: Callable[[str], Filled], sheet: str | None, log: Log
) -> Grid:
    """The one visible sheet that is filled, or else the one that holds numbers."""
    cells_of = cache(cells_of)
    if sheet is not None:
        if sheet not in visible:
            raise InputError(f"The workbook has no sheet {sheet!r}, only {quote_list(visible)}.")
        return _grid(cells_of(sheet))
    filled = [name for name in visible if visible[name] and cells_of(name)]
    hidden = [name for name in visible if not visible[name]]
    if not filled and hidden:
        raise InputError(
            f"Only the hidden sheets {quote_list(hidden)} are left. Name one in sheet=."
        )
    if hidden:
        log.record(f"Passed over the hidden sheets {quote_list(hidden)}.")
    if len(filled) > 1:
        numeric = [name for name in filled if _has_numbers(cells_of(name))]
        if len(numeric) != 1:
            raise InputError(
                f"The workbook has the sheets {quote_list(filled)}. Name one in sheet=."
            )
        log.doubt(
            f"Of the sheets {quote_list(filled)}, only {numeric[0]!r} holds numbers, so it was "
            "read."
        )
        filled = numeric
    return _grid(cells_of(filled[0]) if filled else {})


def _has_numbers(cells: Filled) -> bool:
    return any(any(map(is_number, row.values())) for row in cells.values())


def _grid(cells: Filled) -> Grid:
    width = max(map(max, cells.values()), default=0)
    limits.require_cells(len(cells) * width)
    limits.require_room(len(cells) * width)
    rows = {line: [row.get(j, "") for j in range(1, width + 1)] for line, row in cells.items()}
    return Grid(rows, None)


def _xlsx_cells(formulas: Any, values: Any) -> Filled:
    """openpyxl gives a formula or its saved value, so a sheet with formulas is read twice."""
    cells = _filled(_xlsx_rows(formulas))
    sought = {
        line: columns
        for line, row in cells.items()
        if (columns := [j for j, cell in row.items() if cell.startswith("=")])
    }
    if not sought:
        return cells
    values.reset_dimensions()
    rows = values.iter_rows(max_row=max(sought), max_col=max(map(max, sought.values())))
    for line, row in enumerate(rows, 1):
        for j in sought.get(line, []):
            if row[j - 1].value is None and row[j - 1].data_type == "n":
                raise InputError(
                    f"Row {line} has a formula with no saved value. Open the workbook in a "
                    "spreadsheet program and save it again."
                )
            cells[line][j] = _text(row[j - 1].value)
    return {line: row for line, row in cells.items() if any(row.values())}


def _xlsx_rows(sheet: Any) -> Iterator[tuple[int, Iterator[tuple[int, Any]]]]:
    sheet.reset_dimensions()  # some programs record them wrongly
    n_cells = 0
    for line, row in enumerate(sheet.iter_rows(values_only=True), 1):
        if line > _LAST_ROW:
            raise InputError(f"Sheet {sheet.title!r} has a row beyond Excel's last.")
        limits.require_cells(n_cells := n_cells + len(row))
        if n_filled := len(row) - row.count(None):
            yield (
                line,
                islice((cell for cell in enumerate(row, 1) if cell[1] is not None), n_filled),
            )


def _filled(rows: Iterator[tuple[int, Iterator[tuple[int, Any]]]]) -> Filled:
    texts = ((line, {j: text for j, value in row if (text := _text(value))}) for line, row in rows)
    return {line: row for line, row in texts if row}


def _text(value: Any) -> str:
    if isinstance(value, float):
        return (
            str(int(value)) if value.is_integer() and abs(value) < 1e15 else WorkbookNumber(value)
        )
    if hasattr(value, "ref"):  # the formula of an array or a data table
        return "="
    return "" if value is None else str(value).strip()
