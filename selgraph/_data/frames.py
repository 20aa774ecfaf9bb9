"""From whatever table the user holds to named columns of finite numbers."""

from collections import Counter
from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd

from selgraph._common.errors import InputError, quote_list
from selgraph._common.types import Bools, Floats
from selgraph._data import arrow_objects, r_objects

_NUMERIC_KINDS = {"integer", "floating", "mixed-integer-float", "decimal", "boolean", "empty"}


def as_frame(data: Any, name: str = "data") -> pd.DataFrame:
    """A DataFrame with distinct, textual column names. The caller's object is not changed."""
    frame = tabulated(data, name)
    return frame.set_axis(distinct_names(frame.columns), axis=1)


def tabulated(data: Any, name: str = "data") -> pd.DataFrame:
    if isinstance(data, str | PathLike):
        raise InputError(f"{name} must be a table, not a path. Read it with selgraph.read_table.")
    if r_objects.is_r_object(data):
        data = r_objects.table(data)
    if arrow_objects.is_table(data):
        data = arrow_objects.table(data)
    if isinstance(data, pd.DataFrame):
        return data
    try:
        if isinstance(data, Mapping) or getattr(getattr(data, "dtype", None), "names", None):
            return pd.DataFrame(data)
        array = data if isinstance(data, np.ma.MaskedArray) else np.asarray(data)
    except ValueError as error:
        raise InputError(f"{name} must be a rectangular table ({error}).") from None
    if array.ndim != 2:
        raise InputError(
            f"{name} must be a DataFrame or a 2-D array with one column per node; "
            f"got {type(data).__name__} with shape {array.shape}."
        )
    columns = getattr(data, "columns", default_names(array.shape[1]))
    return pd.DataFrame(array, columns=list(columns), copy=False)


def default_names(count: int) -> list[str]:
    return [f"x{number}" for number in range(1, count + 1)]


def distinct_names(labels: Iterable[object]) -> list[str]:
    names = [str(label) for label in labels]
    if repeated := [name for name, times in Counter(names).items() if times > 1]:
        raise InputError(f"Duplicate names: {quote_list(repeated)}. Give each column its own name.")
    return names


def is_triangle(absent: Bools) -> bool:
    """Whether a square table has all of one triangle and none of the other."""
    if len(absent) != absent.shape[1] or len(absent) < 2:
        return False
    above = np.triu_indices_from(absent, 1)
    upper, lower = absent[above], absent.T[above]
    return bool((upper.all() and not lower.any()) or (lower.all() and not upper.any()))


def is_numeric(column: pd.Series) -> bool:
    return pd.api.types.infer_dtype(column, skipna=True) in _NUMERIC_KINDS


def is_ordered(column: pd.Series) -> bool:
    return isinstance(column.dtype, pd.CategoricalDtype) and bool(column.dtype.ordered)


def has_categories(column: pd.Series) -> bool:
    """Words count, but numbers with a stray word among them do not."""
    if pd.api.types.infer_dtype(column, skipna=True) == "string":
        return bool(pd.to_numeric(column, errors="coerce").isna().all())
    return isinstance(column.dtype, pd.CategoricalDtype)


def to_numbers(frame: pd.DataFrame) -> Floats:
    """A float copy, with NaN for missing values."""
    for name, dtype in frame.dtypes.items():
        if dtype.kind not in "biuf" and not is_numeric(column := frame[name]):
            raise InputError(
                f"Column {name!r} is not numeric: {_describe(column)}. Convert it to numbers, "
                "drop it, or make it a covariate with from_formula."
                + " For ordered categories, use correlation='polychoric'; for the codes behind a "
                "file's labels, read it with value_labels=False." * has_categories(column)
            )
    if any(dtype.kind == "O" for dtype in frame.dtypes):
        frame = frame.mask(frame.isna(), np.nan)  # None and pd.NA have no float value
    values = np.array(frame.astype(float), order="F")
    if np.isinf(values).any():
        row, place = np.argwhere(np.isinf(values))[0]
        raise InputError(
            f"Column {frame.columns[place]!r} has an infinite value in row {frame.index[row]}. "
            "Correct it, or mark it as missing."
        )
    return values


def _describe(column: pd.Series) -> str:
    if isinstance(column.dtype, pd.CategoricalDtype):
        return "it is categorical"
    text = column[[isinstance(value, str) for value in column]]
    if text.empty:
        return f"its type is {column.dtype}"
    words = text[pd.to_numeric(text, errors="coerce").isna().to_numpy()]
    example = text if words.empty else words
    return f"it holds text, such as {example.iloc[0]!r} in row {example.index[0]}"


def align_to_nodes(matrix: Any, nodes: list[str], name: str) -> Any:
    """A labelled node x node matrix in the nodes' order. Anything else is left as it is."""
    if not isinstance(matrix, pd.DataFrame):
        return matrix
    rows, columns = distinct_names(matrix.index), distinct_names(matrix.columns)
    numbered = [str(number) for number in range(len(matrix))]
    if rows == numbered and set(rows) != set(nodes):
        rows = columns
    if columns == numbered and set(columns) != set(nodes):
        return matrix
    if strangers := (set(rows) ^ set(nodes)) | (set(columns) ^ set(nodes)):
        raise InputError(
            f"The rows and columns of {name} must both be labelled with the nodes; "
            f"{quote_list(sorted(strangers))} do not match."
        )
    if matrix.shape != (len(nodes),) * 2:
        return matrix
    return matrix.set_axis(rows, axis=0).set_axis(columns, axis=1).loc[nodes, nodes]
