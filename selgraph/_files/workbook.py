"""Reads one sheet of an xlsx workbook."""

import io
import warnings
from typing import Any

from selgraph._errors import InputError, listing, warn
from selgraph._files.grid import Grid
from selgraph._runtime import optional


def sheet_grid(content: bytes, sheet: str | None) -> Grid:
    values, formulas = _sheets(content, computed=True), _sheets(content, computed=False)
    filled = [
        name for name, rows in formulas.items() if any(_text(v) for row in rows for v, _ in row)
    ]
    numeric = [
        name for name in filled if any(v for row in values[name] for v, kind in row if kind == "n")
    ]
    if sheet is None and len(filled) > 1 == len(numeric):
        sheet = numeric[0]
        warn(f"Of the sheets {listing(filled)}, only {sheet!r} holds numbers, so it was read.")
    if sheet is None and len(filled) > 1:
        raise InputError(f"The workbook has the sheets {listing(filled)}. Name one with sheet.")
    if sheet is not None and sheet not in values:
        raise InputError(f"The workbook has no sheet {sheet!r}, only {listing(values)}.")
    name = sheet or next(iter(filled or values))
    width, rows = max(map(len, values[name]), default=0), {}
    for line, (row, sources) in enumerate(zip(values[name], formulas[name], strict=True), 1):
        for (value, kind), (_, source) in zip(row, sources, strict=True):
            if source == "f" and value is None and kind == "n":
                raise InputError(
                    f"Row {line} has a formula with no saved value. Open the workbook in a "
                    "spreadsheet program and save it again."
                )
        rows[line] = [_text(value) for value, _ in row] + [""] * (width - len(row))
    return Grid.of(rows, None)


def _sheets(content: bytes, computed: bool) -> dict[str, list[list[tuple[Any, str]]]]:
    """Each cell's value and type."""
    openpyxl = optional("openpyxl", "data")
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=computed)
            sheets = {}
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # some programs record them wrongly
                sheets[sheet.title] = [[(c.value, c.data_type) for c in row] for row in sheet.rows]
            return sheets
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise InputError(f"This is not an xlsx workbook, or it is damaged ({error}).") from None


def _text(value: Any) -> str:
    return "" if value is None else str(value)
