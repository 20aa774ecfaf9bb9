"""`read_table`: from a file as people save it to a DataFrame."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from selgraph import _checks
from selgraph._errors import InputError, warn
from selgraph._files import cells, decoding, delimited, layout, workbook
from selgraph._files.grid import Grid
from selgraph._types import FilePath


def read_table(
    path: FilePath,
    *,
    index: str | bool | None = None,
    header: bool | None = None,
    skip: int | Iterable[int] = (),
    na_values: Any = (),
    sep: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    """Read CSV, TSV, space-separated text or xlsx. The options settle what a file leaves open.

    Parameters
    ----------
    index : str or False, optional
        The column of subject ids. By default: R's row names, a column with a name such as `id`
        or `subject`, or a first column of distinct words.
    header : bool, optional
        Whether the first line (after `skip`) holds the names. By default they are searched for.
    skip : list of int
        Lines to leave out, counted from 1.
    na_values : list
        More spellings of a missing value, such as -999.
    sep, decimal, encoding : str, optional
        The separator, the decimal mark ("." or ",") and the text encoding.
    sheet : str, optional
        The sheet of a workbook that has several.
    """
    if decimal is not None:
        _checks.choice("decimal", decimal, (".", ","))
    header = None if header is None else _checks.flag("header", header)
    skipped = {_checks.count("A line in skip", line, 1) for line in _several(skip)}
    try:
        grid = _grid(Path(path).expanduser().read_bytes(), sep, encoding, sheet)
        rows = {line: row for line, row in grid.rows.items() if line not in skipped}
        table = layout.cell_table(Grid(rows, grid.sep), header)
        labels = layout.label_columns(table, index)
        codes = [str(value) for value in _several(na_values)]
        data = cells.typed(table.drop(columns=labels), decimal, grid.sep, codes)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return data.set_axis(_index(table[labels]), axis=0)


def _several(values: Any) -> list[Any]:
    return list(values) if pd.api.types.is_list_like(values) else [values]


def _grid(content: bytes, sep: str | None, encoding: str | None, sheet: str | None) -> Grid:
    if content.startswith(b"PK\x03\x04"):
        return workbook.sheet_grid(content, sheet)
    if sheet is not None:
        raise InputError("sheet is for xlsx workbooks, and this file is not one.")
    return delimited.split(decoding.decode(content, encoding), sep)


def _index(table: pd.DataFrame) -> pd.Index:
    levels = [pd.Index(cells.labels(column)).rename(name or None) for name, column in table.items()]
    if len(levels) == 2 and levels[0].dtype.kind == "i" and levels[0][0] in (0, 1):
        # Row numbers beside real ids say nothing that the order of the rows does not.
        levels = levels[1:] if (np.diff(levels[0]) == 1).all() else levels
    if not levels:
        return pd.RangeIndex(len(table))
    if levels[-1].has_duplicates:
        place = levels[-1].duplicated().argmax()
        warn(
            f"The id {table.iloc[place, -1]!r} on line {table.index[place]} is a repeat. "
            "The intervals assume independent rows, unless you name that column in clusters."
        )
    return levels[0] if len(levels) == 1 else pd.MultiIndex.from_arrays(levels)
