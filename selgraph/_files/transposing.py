"""Transposes a table that has its variables in rows, such as genes by samples."""

import numpy as np
import pandas as pd

from selgraph._common.errors import InputError, quote_list
from selgraph._data import frames
from selgraph._data.known_names import LIKELY_IDENTIFIER, VARIABLES
from selgraph._data.provenance import Log
from selgraph._files.annotations import is_annotation, leave_out_annotations
from selgraph._files.grid import TextTable
from selgraph._files.layout import ROW_NAMES, number_duplicates
from selgraph._files.row_labels import RowLabels, has_fractions
from selgraph._files.spelling import is_number, is_text
from selgraph._files.stored import StoredTable


def transpose_text(table: TextTable, labels: RowLabels, log: Log) -> tuple[TextTable, RowLabels]:
    """Return the table with its variables in columns, and the labels of its new rows."""
    name_column = _find_name_column(table, labels)
    others = _list_other_columns(table, name_column, log)
    observations = [name for name in others if _holds_numbers(table.columns[name])]
    _report_columns_without_numbers(others, observations, log)

    names = []
    for cell, location in zip(table.columns[name_column], table.locations, strict=True):
        names.append(str(cell) if cell else location)
    variables = number_duplicates(names, log)

    old_columns = [table.columns[name] for name in observations]
    new_columns = [list(cells) for cells in zip(*old_columns, strict=True)]
    transposed = TextTable(
        columns=dict(zip(variables, new_columns, strict=True)),
        locations=[f"row {name!r}" for name in observations],
    )
    return transposed, {ROW_NAMES: observations}


def transpose_stored(
    table: StoredTable, labels: RowLabels, log: Log
) -> tuple[StoredTable, RowLabels]:
    """Return the table with its variables in columns of floats, and the labels of its new rows."""
    name_column = _find_name_column(table, labels)
    others = _list_other_columns(table, name_column, log)
    observations = [name for name in others if frames.is_numeric(table.frame[name])]
    _report_columns_without_numbers(others, observations, log)

    variables = number_duplicates(table.column_texts(name_column), log)
    values = table.frame[observations].to_numpy(float, na_value=np.nan)
    transposed = StoredTable(pd.DataFrame(values.T, columns=variables))
    return transposed, {ROW_NAMES: observations}


def _find_name_column(table: TextTable | StoredTable, labels: RowLabels) -> str:
    """The variables' names are the row labels, or else a first column that holds no fractions.

    A column headed like "gene" goes before a first column that may be a sample's counts.
    """
    if labels:
        return list(labels)[-1]
    name = table.names[0]
    is_headed_like_ids = is_annotation(name) or LIKELY_IDENTIFIER.fullmatch(name)
    if not is_headed_like_ids and _holds_numbers(table.column_texts(name)):
        name = next(filter(VARIABLES.fullmatch, table.names), name)
    if has_fractions(table.column_texts(name)):
        raise InputError(
            "Name the column of variable names in index=. No column seems to name the variables."
        )
    return name


def _list_other_columns(table: TextTable | StoredTable, name_column: str, log: Log) -> list[str]:
    """Return the columns that may be observations, by their names."""
    others = [name for name in table.names if name not in (name_column, ROW_NAMES)]
    return leave_out_annotations(others, log)


def _holds_numbers(cells: list[str]) -> bool:
    """A stray number among words, such as a gene's symbol that became a date, does not count."""
    n_numbers = sum(map(is_number, cells))
    if n_numbers >= len(cells) / 2:
        return True
    return n_numbers > 0 and len(set(filter(is_text, cells))) <= n_numbers


def _report_columns_without_numbers(names: list[str], with_numbers: list[str], log: Log) -> None:
    """Log the columns that do not become rows, such as a gene's description. Raise if none does."""
    if not with_numbers:
        raise InputError(
            "Leave out transpose=. No column holds numbers, so transposing leaves no rows."
        )
    kept = set(with_numbers)
    left_out = [name for name in names if name not in kept]
    if left_out:
        log.doubt(
            "columns-left-out",
            f"{quote_list(left_out)} hold no numbers, so they did not become rows.",
        )
