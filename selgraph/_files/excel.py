"""Reads the cells of Excel workbooks, at a cost that follows the number of filled cells.

openpyxl reads xlsx files, and xlrd reads xls files.
"""

import io
import warnings
import zipfile
from collections.abc import Iterable
from itertools import islice
from typing import Any

from selgraph._common.errors import InputError
from selgraph._common.runtime import import_optional
from selgraph._data.provenance import Log
from selgraph._files import limits
from selgraph._files.failures import report_damage
from selgraph._files.grid import Grid, WorkbookNumber
from selgraph._files.spelling import MAX_EXACT_INTEGER
from selgraph._files.workbook import FilledCells, read_chosen_sheet

_EXCELS_LAST_ROW = 1_048_576
# A workbook saved as "Strict Open XML" has other namespaces, in which openpyxl finds no sheet.
_USUAL_NAMESPACES = {
    b"http://purl.oclc.org/ooxml/spreadsheetml/main": (
        b"http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    ),
    b"http://purl.oclc.org/ooxml/officeDocument/relationships": (
        b"http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    ),
}
_WORKBOOK_PART = "xl/workbook.xml"

_XlsxSheet = Any  # openpyxl's read-only worksheet


def read_xlsx(content: bytes, sheet: str | None, log: Log) -> Grid:
    """Return the cells of one sheet, with the saved value in the place of each formula."""
    openpyxl = import_optional("openpyxl", "data")
    # openpyxl warns of styles, which are not read.
    with report_damage("an xlsx workbook"), warnings.catch_warnings(action="ignore"):
        n_bytes = _unzipped_size(content)
        limits.require_bytes_within_limit(n_bytes)
        limits.require_memory_to_read(n_bytes=n_bytes)
        content = _convert_if_strict(content)

        # openpyxl gives either the formulas or their saved values, so it opens the file twice.
        formulas = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=False)
        values = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)

        def read_sheet(name: str) -> FilledCells:
            cells = _read_xlsx_cells(formulas[name])
            return _replace_formulas(cells, values[name])

        is_visible = {each.title: each.sheet_state == "visible" for each in values.worksheets}
        return read_chosen_sheet(is_visible, read_sheet, sheet, log)


def read_xls(content: bytes, sheet: str | None, log: Log) -> Grid:
    """Return the cells of one sheet. xlrd gives only the saved values of formulas."""
    xlrd = import_optional("xlrd", "data")
    with report_damage("an xls workbook with no password"):
        book = xlrd.open_workbook(file_contents=content, ragged_rows=True, logfile=io.StringIO())

        def read_value(cell: Any) -> object:
            """xlrd gives dates, errors and truth values as numbers."""
            if cell.ctype == xlrd.XL_CELL_DATE:
                return xlrd.xldate_as_datetime(cell.value, book.datemode)
            if cell.ctype == xlrd.XL_CELL_ERROR:
                return xlrd.error_text_from_code[cell.value]
            if cell.ctype == xlrd.XL_CELL_BOOLEAN:
                return bool(cell.value)
            return cell.value

        def read_sheet(name: str) -> FilledCells:
            cells = {}
            for line, row in enumerate(book.sheet_by_name(name).get_rows(), start=1):
                texts = _to_filled_row(enumerate(map(read_value, row), start=1))
                if texts:
                    cells[line] = texts
            return cells

        is_visible = {each.name: each.visibility == 0 for each in book.sheets()}
        return read_chosen_sheet(is_visible, read_sheet, sheet, log)


def _unzipped_size(content: bytes) -> int:
    """The size that the archive declares. Python's zipfile never unpacks more than that."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return sum(member.file_size for member in archive.infolist())


def _convert_if_strict(content: bytes) -> bytes:
    """Return the workbook with the namespaces that openpyxl knows."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:

        def read_part(name: str) -> bytes:
            with archive.open(name) as part:
                return part.read(archive.getinfo(name).file_size)

        names = archive.namelist()
        workbook = read_part(_WORKBOOK_PART) if _WORKBOOK_PART in names else b""
        if not any(strict in workbook for strict in _USUAL_NAMESPACES):
            return content

        converted = io.BytesIO()
        with zipfile.ZipFile(converted, "w") as copy:
            for name in names:
                xml = read_part(name)
                for strict, usual in _USUAL_NAMESPACES.items():
                    xml = xml.replace(strict, usual)
                copy.writestr(name, xml)
    return converted.getvalue()


def _read_xlsx_cells(sheet: _XlsxSheet) -> FilledCells:
    sheet.reset_dimensions()  # some programs record them wrongly
    cells = {}
    n_cells = 0
    for line, row in enumerate(sheet.iter_rows(values_only=True), start=1):
        if line > _EXCELS_LAST_ROW:
            raise InputError(
                f"Save the workbook again from a spreadsheet program. Sheet {sheet.title!r} has a "
                "row beyond Excel's last."
            )
        n_cells += len(row)
        limits.require_cells_within_limit(n_cells)

        n_filled = len(row) - row.count(None)
        if n_filled == 0:
            continue
        filled = ((column, value) for column, value in enumerate(row, start=1) if value is not None)
        # Stop at the last value, since thousands of formatted empty cells may follow it.
        texts = _to_filled_row(islice(filled, n_filled))
        if texts:
            cells[line] = texts
    return cells


def _replace_formulas(cells: FilledCells, saved_values: _XlsxSheet) -> FilledCells:
    """Return the cells with each formula replaced, in place, by the value saved with it."""
    formula_columns = {}
    for line, texts in cells.items():
        columns = [column for column, text in texts.items() if text.startswith("=")]
        if columns:
            formula_columns[line] = columns
    if not formula_columns:
        return cells

    last_line = max(formula_columns)
    last_column = max(max(columns) for columns in formula_columns.values())
    saved_values.reset_dimensions()
    rows = saved_values.iter_rows(max_row=last_line, max_col=last_column)
    for line, row in enumerate(rows, start=1):
        for column in formula_columns.get(line, []):
            saved = row[column - 1]
            # A formula that gave empty text has no value either, but has the type of text.
            if saved.value is None and saved.data_type == "n":
                raise InputError(
                    f"Open the workbook in a spreadsheet program and save it again. Row {line} "
                    "has a formula with no saved value."
                )
            cells[line][column] = _to_text(saved.value)
    return {line: texts for line, texts in cells.items() if any(texts.values())}


def _to_filled_row(values: Iterable[tuple[int, object]]) -> dict[int, str]:
    """From pairs of a column and a value, return the text of each cell that is not blank."""
    texts = {}
    for column, value in values:
        text = _to_text(value)
        if text:
            texts[column] = text
    return texts


def _to_text(value: object) -> str:
    if isinstance(value, float):
        if value.is_integer() and abs(value) < MAX_EXACT_INTEGER:
            return str(int(value))
        return WorkbookNumber(value)
    if value is None:
        return ""
    if hasattr(value, "ref"):  # openpyxl's object for the formula of an array or a data table
        return "="
    return str(value).strip()
