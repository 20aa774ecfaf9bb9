"""Converts columns of text cells to numbers, truth values or text.

Most decisions look at a column's `texts`: its distinct cells that are neither missing nor a
workbook's numbers. On a rating scale these are few, however many rows there are.
"""

import re
from collections import Counter
from itertools import filterfalse

import numpy as np
import pandas as pd

from selgraph._common.errors import quote_list
from selgraph._data.provenance import Log, Remark
from selgraph._files import spelling
from selgraph._files.decimal_mark import drop_lists_of_choices, infer_decimal_mark
from selgraph._files.grid import TextTable, WorkbookNumber
from selgraph._files.options import Options
from selgraph._files.spelling import DIGIT_CODE, FORMULA_ERROR, INTEGER, NUMBER

_TRUTH_VALUES = {"true": True, "false": False}
_DIGITS = re.compile(r"-?[0-9][0-9.,]*")


def convert_columns(table: TextTable, sep: str | None, options: Options, log: Log) -> pd.DataFrame:
    """Return the table with a type for each column, and its rows numbered from 0.

    `sep` is the file's separator, which hints at its decimal mark.
    """
    codes = options.missing_codes_by_column(table.names)
    texts = {name: _collect_texts(table, name, codes[name], log) for name in table.columns}
    numeric_texts = {
        name: texts[name]
        for name in table.columns
        if _is_numeric(table, name, texts[name], options.decimal, log)
    }

    decimal: str | None = options.decimal
    if decimal is None:
        numeric_texts = drop_lists_of_choices(table, numeric_texts, sep, log)
        decimal = infer_decimal_mark(table, numeric_texts, sep)

    columns = {}
    for name, cells in table.columns.items():
        if name in numeric_texts:
            columns[name] = _to_numbers(name, cells, texts[name], decimal, codes[name], log)
        elif _has_only_truth_values(cells, texts[name]):
            columns[name] = _to_truth_values(cells, texts[name])
        else:
            columns[name] = _to_text(name, cells, codes[name], log)
    return pd.DataFrame(columns, index=pd.RangeIndex(len(table.locations)))


def record_missing(name: str, missing_cells: list[str], log: Log) -> None:
    """Record the cells of a column that were read as missing, but do not plainly say so."""
    unusual = {
        cell
        for cell in set(missing_cells)
        if cell.lower() not in spelling.ALWAYS_MISSING and not FORMULA_ERROR.fullmatch(cell)
    }
    if unusual:
        log.record_of_columns(
            "read-as-missing", f"Read {quote_list(sorted(unusual))} as missing in", name
        )


def _collect_texts(table: TextTable, name: str, missing_codes: list[str], log: Log) -> list[str]:
    """Return a column's distinct text cells that are not missing, in their order in the file."""
    cells = table.columns[name]
    distinct = dict.fromkeys(cell for cell in cells if type(cell) is not WorkbookNumber)
    texts = [
        cell
        for cell in distinct
        if cell.lower() not in spelling.MISSING_AMONG_NUMBERS and cell not in missing_codes
    ]
    first_error = next(filter(FORMULA_ERROR.fullmatch, texts), None)
    if first_error is None:
        return texts
    log.doubt(
        "spreadsheet-error",
        f"Check the spreadsheet's formulas. {table.cite_cell(name, first_error)} is a "
        "spreadsheet's error, and such cells were read as missing.",
        name,
    )
    return list(filterfalse(FORMULA_ERROR.fullmatch, texts))


def _is_numeric(
    table: TextTable, name: str, texts: list[str], decimal: str | None, log: Log
) -> bool:
    """Whether every cell is a number, and none a code like 007. A near miss is logged."""
    non_numbers = _find_non_numbers(texts, decimal)
    if non_numbers:
        cells = table.columns[name]
        if not _is_mostly_numbers(cells, texts, non_numbers):
            return False
        unit = _find_unit(cells, non_numbers)
        if unit:
            _doubt_unit(unit, name, log)
        else:
            log.doubt(
                "column-kept-as-text",
                "Correct the cell, or list it in na_values= if it means missing. "
                f"{table.cite_cell(name, non_numbers[0])} is not a number, so the column is kept "
                "as text.",
                name,
            )
        return False

    if all(map(INTEGER.fullmatch, texts)):
        code = next(filter(DIGIT_CODE.fullmatch, texts), None)
        if code is not None:
            log.doubt(
                "column-kept-as-text",
                f"{table.cite_cell(name, code)} looks like a code, so the column is kept as text.",
                name,
            )
            return False
    return True


def _find_unit(cells: list[str], non_numbers: list[str]) -> str | None:
    """Return the one unit, such as "%", that most numbers have, if nothing else is amiss."""
    if not all(map(spelling.NUMBER_WITH_UNIT.fullmatch, non_numbers)):
        return None
    units = {_DIGITS.sub("", text, count=1).strip() for text in non_numbers}
    with_unit = set(non_numbers)
    n_with_unit = sum(cell in with_unit for cell in cells)
    if len(units) > 1 or n_with_unit <= sum(map(spelling.is_number, cells)):
        return None
    return units.pop()


def _doubt_unit(unit: str, name: str, log: Log) -> None:
    """The remark is open, so all columns with this unit share one warning."""
    cause = "percent sign" if unit == "%" else f"unit {unit!r}"
    remark = Remark(
        source=log.source,
        code="column-kept-as-text",
        text=f"Remove the {cause} from the cells. With it they are not numbers, and are kept as "
        "text in",
        columns=[name],
        is_doubt=True,
        is_open=True,
    )
    log.remarks.append(remark)


def _find_non_numbers(texts: list[str], decimal: str | None) -> list[str]:
    """Return the texts that are no numbers with this decimal mark, or with either if it is None."""
    if decimal is not None:
        return list(filterfalse(NUMBER[decimal].fullmatch, texts))
    not_with_point = filterfalse(NUMBER["."].fullmatch, texts)
    return list(filterfalse(NUMBER[","].fullmatch, not_with_point))


def _is_mostly_numbers(cells: list[str], texts: list[str], non_numbers: list[str]) -> bool:
    """Whether at least half of the cells that are not missing are numbers, with a unit or not."""
    counts = Counter(cells)
    present = set(texts)
    n_present = sum(
        count for cell, count in counts.items() if cell in present or type(cell) is WorkbookNumber
    )
    words = filterfalse(spelling.NUMBER_WITH_UNIT.fullmatch, non_numbers)
    n_words = sum(counts[word] for word in words)
    return n_words <= n_present / 2


def _to_numbers(
    name: str, cells: list[str], texts: list[str], decimal: str, missing_codes: list[str], log: Log
) -> np.ndarray:
    """Return floats, or integers if none is missing and all are written as integers."""
    value_of = {text: spelling.parse_number(text, decimal) for text in texts}
    values = np.array(
        [
            float(cell) if type(cell) is WorkbookNumber else value_of.get(cell, np.nan)
            for cell in cells
        ]
    )

    numeric_codes = spelling.parse_numeric_codes(missing_codes, decimal)
    is_missing = np.isnan(values) | np.isin(values, numeric_codes)
    record_missing(name, [cells[row] for row in np.flatnonzero(is_missing)], log)
    if is_missing.any():
        return np.where(is_missing, np.nan, values)

    are_whole = (np.abs(values) < spelling.MAX_EXACT_INTEGER).all() and (values % 1 == 0).all()
    if are_whole and not any(decimal in text or "e" in text.lower() for text in texts):
        return values.astype(np.int64)
    return values


def _has_only_truth_values(cells: list[str], texts: list[str]) -> bool:
    if not all(text.lower() in _TRUTH_VALUES for text in texts):
        return False
    return not any(type(cell) is WorkbookNumber for cell in cells)


def _to_truth_values(cells: list[str], texts: list[str]) -> pd.arrays.BooleanArray:
    value_of = {text: _TRUTH_VALUES[text.lower()] for text in texts}
    return pd.array([value_of.get(cell) for cell in cells], dtype="boolean")


def _to_text(name: str, cells: list[str], missing_codes: list[str], log: Log) -> pd.Series:
    """Return the cells as text. Placeholders such as "none" are answers here, and stay."""
    missing = {
        cell
        for cell in set(cells)
        if cell.lower() in spelling.ALWAYS_MISSING
        or cell in missing_codes
        or FORMULA_ERROR.fullmatch(cell)
    }
    record_missing(name, list(missing), log)
    return pd.Series([np.nan if cell in missing else str(cell) for cell in cells])
