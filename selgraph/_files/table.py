"""`read_table`: from a file as people save it to a DataFrame."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from selgraph._common.errors import InputError, warn
from selgraph._common.types import FilePath
from selgraph._data import frames
from selgraph._data.cortex import LOBES
from selgraph._data.known_names import NAME_OF_VARIABLE, VARIABLES
from selgraph._data.missing_codes import missing_code_notes
from selgraph._data.provenance import Log
from selgraph._files import column_types, formats, layout
from selgraph._files.failures import open_log
from selgraph._files.grid import Grid, TextTable
from selgraph._files.options import Options
from selgraph._files.spelling import DIGIT_CODE, INTEGER
from selgraph._files.stored import StoredTable
from selgraph._files.value_labels import apply_codes_and_labels

RowLabels = dict[str, list[str]]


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
    transpose: bool | None = None,
    value_labels: bool = True,
) -> pd.DataFrame:
    """Read text, Excel, SPSS, Stata, rds or Parquet. The options settle what a file leaves open.

    What was dropped, converted or doubted stays with the table, and reaches the notes of a fit.

    Parameters
    ----------
    index : str or False, optional
        The column of subject ids. By default: R's row names, a column with a name such as `id`
        or `subject`, or a first column of distinct words.
    header : bool, optional
        Whether the first line (after `skip`) holds the names. By default they are searched for.
    skip : list of int
        Lines to leave out, counted from 1.
    na_values : list, or mapping from column to list
        More codes for a missing value, such as -999. Numbers match by value.
    sep, decimal, encoding : str, optional
        The separator, the decimal mark ("." or ",") and the text encoding.
    sheet : str, optional
        The sheet of a workbook that has several.
    transpose : bool, optional
        Whether the variables are in rows, as genes often are. `index` then holds their names.
    value_labels : bool
        Whether a column whose values all have labels becomes ordered categories, or keeps its
        numbers.
    """
    options = Options.checked(
        index=index,
        header=header,
        skip=skip,
        na_values=na_values,
        sep=sep,
        decimal=decimal,
        encoding=encoding,
        sheet=sheet,
        transpose=transpose,
        value_labels=value_labels,
    )
    data, log = read(path, options)
    log.warn_about(data.columns)
    _warn_ahead_of_the_model(data)
    return log.attached(data)


def read(path: FilePath, options: Options) -> tuple[pd.DataFrame, Log]:
    """The table and the remarks on it, with no warning."""
    with open_log(path) as log:
        found = formats.read_file(path, options, log)
        data, labels = (
            _typed(found, options, log)
            if isinstance(found, Grid)
            else _decoded(found, options, log)
        )
        if not len(data):
            raise InputError("The table has no rows.")
    if options.transpose is None and any(_name_variables(*own) for own in labels.items()):
        log.doubt(
            "The labels of the rows look like names of variables. If those are the nodes, pass "
            "transpose=True; if they are the observations, transpose=False."
        )
    log.columns = list(data.columns)
    return data.set_axis(_index(labels, len(data)), axis=0), log


def _typed(grid: Grid, options: Options, log: Log) -> tuple[pd.DataFrame, RowLabels]:
    table = layout.cell_table(grid, options.header, log)
    names = layout.label_columns(table.columns, table.columns.__getitem__, options.index)
    if options.transpose:
        by = layout.naming_column(names, list(table.columns), table.columns.__getitem__)
        table, rows = layout.transposed(table, by, log)
        return column_types.convert_columns(table, grid.sep, options, log), {layout.ROW_NAMES: rows}
    values = {name: own for name, own in table.columns.items() if name not in names}
    labels = {name: table.columns[name] for name in names}
    return column_types.convert_columns(
        TextTable(values, table.locations), grid.sep, options, log
    ), labels


def _decoded(stored: StoredTable, options: Options, log: Log) -> tuple[pd.DataFrame, RowLabels]:
    frame, value_labels = stored.frame, stored.value_labels
    names = layout.label_columns(frame.columns, stored.column_texts, options.index)
    labels = {name: stored.column_texts(name) for name in names}
    if options.transpose and len(frame):
        by = layout.naming_column(names, list(frame.columns), stored.column_texts)
        others = [name for name in frame.columns if name not in (by, layout.ROW_NAMES)]
        rows = [name for name in others if frames.is_numeric(frame[name])]
        layout.record_annotations(others, rows, log)
        variables = layout.number_duplicates(stored.column_texts(by), log)
        frame = pd.DataFrame(frame[rows].to_numpy(float, na_value=np.nan).T, columns=variables)
        return apply_codes_and_labels(frame, {}, options, log), {layout.ROW_NAMES: rows}
    return apply_codes_and_labels(frame.drop(columns=names), value_labels, options, log), labels


def _name_variables(heading: str, labels: list[str]) -> bool:
    known = [name for name in labels if NAME_OF_VARIABLE.fullmatch(name) or f"{name}_L" in LOBES]
    return bool(VARIABLES.fullmatch(heading)) or 2 * len(known) > len(labels)


def _index(labels: RowLabels, n_rows: int) -> pd.Index:
    levels = [_labels(own).rename(name or None) for name, own in labels.items()]
    if len(levels) == 2 and levels[0].dtype.kind == "i" and levels[0][0] in (0, 1):
        # Row numbers beside real ids say nothing that the order of the rows does not.
        levels = levels[1:] if (np.diff(levels[0]) == 1).all() else levels
    if not levels:
        return pd.RangeIndex(n_rows)
    return levels[0] if len(levels) == 1 else pd.MultiIndex.from_arrays(levels)


def _warn_ahead_of_the_model(data: pd.DataFrame) -> None:
    """These are not logged: a model looks for itself, and by then they may be mended."""
    numeric = data.select_dtypes("number")
    for _, note in missing_code_notes(numeric.to_numpy(float, na_value=np.nan), list(numeric)):
        warn(note)
    if (ids := data.index.get_level_values(-1)).has_duplicates:
        warn(
            f"The id {str(ids[ids.duplicated()][0])!r} is a repeat. The intervals assume "
            "independent rows, unless you name that column in clusters=."
        )


def _labels(cells: list[str]) -> pd.Index:
    """Identifiers stay text, unless they are plain integers."""
    plain = all(INTEGER.fullmatch(c) and not DIGIT_CODE.fullmatch(c) and len(c) < 17 for c in cells)
    return pd.Index([*map(int if plain else str, cells)])
