"""Finds the columns that label a table's rows, and builds its index from them."""

import re

import numpy as np
import pandas as pd

from selgraph._common.errors import InputError, quote_list, suggest_nearest
from selgraph._common.types import FilePath, IndexColumn
from selgraph._data.cortex import LOBES
from selgraph._data.known_names import IDENTIFIER, NAME_OF_VARIABLE, VARIABLES
from selgraph._files.grid import TextTable
from selgraph._files.layout import ROW_NAMES
from selgraph._files.spelling import DIGIT_CODE, INTEGER, is_label
from selgraph._files.stored import StoredTable

# The cells of each column that labels the rows, by its name. There are at most two.
RowLabels = dict[str, list[str]]

# A number with a digit other than 0 after its decimal mark.
_FRACTION = re.compile(r"[-+]?[0-9]*[.,][0-9]*[1-9][0-9]*(e[-+]?[0-9]+)?", re.IGNORECASE)
_GEO_PROBES = "ID_REF"  # heads their ids, which may be numbers
_MAX_INTEGER_LENGTH = 16  # with its sign


def find_row_labels(table: TextTable | StoredTable, index: IndexColumn | None) -> RowLabels:
    """Return any row names that have no heading, and then the column of ids.

    `index` names that column, or is False for none, or None to search for it.
    """
    names = table.names
    label_columns = [ROW_NAMES] if ROW_NAMES in names else []
    if index is None:
        id_column = _find_id_column(table)
        if id_column is not None:
            label_columns.append(id_column)
    elif index is not False:
        if not isinstance(index, str) or index not in names:
            raise InputError(
                "Check the spelling. There is no column "
                f"{index!r}.{suggest_nearest(str(index), names)}"
            )
        label_columns.append(index)
    return {name: table.column_texts(name) for name in label_columns}


def build_index(labels: RowLabels, n_rows: int) -> pd.Index:
    """Return an index with a level for each column of labels, or row numbers if there is none."""
    levels = [_to_level(name, cells) for name, cells in labels.items()]
    if not levels:
        return pd.RangeIndex(n_rows)
    # Row numbers beside real ids say nothing that the order of the rows does not.
    if len(levels) == 1 or _are_row_numbers(levels[0]):
        return levels[-1]
    return pd.MultiIndex.from_arrays(levels)


def are_variable_names(heading: str, labels: list[str]) -> bool:
    """Whether the heading is like "gene", or most labels are those of regions, genes or probes."""
    if VARIABLES.fullmatch(heading):
        return True
    known = [name for name in labels if NAME_OF_VARIABLE.fullmatch(name) or f"{name}_L" in LOBES]
    return len(known) > len(labels) / 2


def has_fractions(cells: list[str]) -> bool:
    return any(map(_FRACTION.fullmatch, cells))


def _find_id_column(table: TextTable | StoredTable) -> str | None:
    """Return a column that is named like an id, or else a first column of distinct words."""
    names = [name for name in table.names if name != ROW_NAMES]
    for name in filter(IDENTIFIER.fullmatch, names):
        if not _is_measurement(name, table.column_texts(name), is_first=name == names[0]):
            return name

    if len(table.names) < 2:
        return None
    if names[0] == _GEO_PROBES:
        return names[0]
    first_column = table.column_texts(names[0])
    are_distinct = len(set(first_column)) == len(first_column)
    if are_distinct and all(map(is_label, first_column)):
        return names[0]
    return None


def _is_measurement(name: str, cells: list[str], is_first: bool) -> bool:
    """Whether a column that is named like an id holds measurements after all."""
    if any(map(is_label, cells)):
        return False
    is_subiculum = name.lower() == "sub" and not is_first
    return is_subiculum or has_fractions(cells)


def _to_level(name: str, cells: list[str]) -> pd.Index:
    """Ids stay text, unless they are all plain integers."""
    convert = int if all(map(_is_plain_integer, cells)) else str
    return pd.Index([convert(cell) for cell in cells], name=None if name == ROW_NAMES else name)


def _is_plain_integer(cell: str) -> bool:
    if not INTEGER.fullmatch(cell):
        return False
    return len(cell) <= _MAX_INTEGER_LENGTH and not DIGIT_CODE.fullmatch(cell)


def _are_row_numbers(level: pd.Index) -> bool:
    """Whether the labels count the rows, from 0 or from 1."""
    if level.dtype.kind != "i" or level[0] not in (0, 1):
        return False
    return bool((np.diff(level) == 1).all())


def require_distinct_ids(index: pd.Index, path: FilePath) -> pd.Index:
    """Return the subjects' ids as text. Raise if one repeats. `path` is for the message."""
    ids = index.get_level_values(-1).astype(str)
    if ids.has_duplicates:
        repeated = ids[ids.duplicated()]
        raise InputError(f"Give each subject one row. {path} repeats {quote_list(repeated)}.")
    return ids
