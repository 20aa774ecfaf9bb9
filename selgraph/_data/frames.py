"""From whatever table the user holds to named columns of finite numbers."""

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import infer_dtype

from selgraph._common.errors import InputError, quote_list
from selgraph._common.types import Bools, Floats
from selgraph._data import arrow_objects, r_objects
from selgraph._data.provenance import Log

_ISO_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}([ T].*)?")
# NumPy's codes for booleans, signed and unsigned integers, and floats.
_NUMERIC_DTYPE_KINDS = "biuf"
# What `infer_dtype` calls a column of numbers, whatever its dtype.
_NUMERIC_CONTENTS = {"integer", "floating", "mixed-integer-float", "decimal", "boolean", "empty"}


def as_frame(data: Any, name: str = "data") -> pd.DataFrame:
    """A DataFrame with distinct, textual column names. The caller's object is not changed.

    `name` is what an error calls the argument.
    """
    frame = _convert_table(data, name)
    return frame.set_axis(distinct_names(frame.columns), axis=1)


def _convert_table(data: Any, name: str) -> pd.DataFrame:
    if isinstance(data, str | PathLike):
        raise InputError(
            f"Read the file first, with selgraph.read_table: {name} must be a table, not a path."
        )
    if r_objects.is_r_object(data):
        data = r_objects.convert_table(data)
    if arrow_objects.is_table(data):
        data = arrow_objects.convert_table(data)
    if isinstance(data, pd.DataFrame):
        return data
    try:
        if isinstance(data, Mapping) or _is_structured_array(data):
            return pd.DataFrame(data)
        # `asarray` would drop a mask, and with it the missing values.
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


def _is_structured_array(data: object) -> bool:
    """Whether this is a NumPy array with named fields."""
    dtype = getattr(data, "dtype", None)
    return bool(getattr(dtype, "names", None))


def default_names(count: int) -> list[str]:
    """The names x1, x2, ... for columns that have none."""
    return [f"x{number}" for number in range(1, count + 1)]


def distinct_names(labels: Iterable[object]) -> list[str]:
    """The labels as text. Two that read the same, such as 1 and '1', are refused."""
    names = [str(label) for label in labels]
    repeated = [name for name, count in Counter(names).items() if count > 1]
    if repeated:
        raise InputError(f"Give each column its own name. Duplicate names: {quote_list(repeated)}.")
    return names


def take_columns(frame: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    """Looking columns up by name takes a tenth of the time of a small fit, so it is avoided."""
    return frame if names == frame.columns.tolist() else frame[names]


def is_triangle(absent: Bools) -> bool:
    """Whether a table with these empty cells is square, with one triangle full and one empty."""
    n_rows, n_columns = absent.shape
    if n_rows != n_columns or n_rows < 2:
        return False
    above_diagonal = np.triu_indices_from(absent, 1)
    absent_above = absent[above_diagonal]
    absent_below = absent.T[above_diagonal]
    is_lower_triangle = absent_above.all() and not absent_below.any()
    is_upper_triangle = absent_below.all() and not absent_above.any()
    return bool(is_lower_triangle or is_upper_triangle)


def is_numeric(column: pd.Series) -> bool:
    """Whether every value that is not missing is a number or a boolean."""
    return infer_dtype(column, skipna=True) in _NUMERIC_CONTENTS


def is_ordered(column: pd.Series) -> bool:
    """Whether the column is categorical, with an order."""
    return isinstance(column.dtype, pd.CategoricalDtype) and bool(column.dtype.ordered)


def has_categories(column: pd.Series) -> bool:
    """Whether the column is categorical, or all words. Numbers with a stray word do not count."""
    if infer_dtype(column, skipna=True) == "string" and _name_times(column) is None:
        numbers = pd.to_numeric(column, errors="coerce")
        return bool(numbers.isna().all())
    return isinstance(column.dtype, pd.CategoricalDtype)


def to_numbers(frame: pd.DataFrame) -> Floats:
    """A float copy, with NaN for missing values. Text and infinite values are refused."""
    for name, dtype in frame.dtypes.items():
        if dtype.kind not in _NUMERIC_DTYPE_KINDS:
            _require_numeric(frame[name], name)
    has_object_columns = any(dtype.kind == "O" for dtype in frame.dtypes)
    if has_object_columns:
        frame = frame.mask(frame.isna(), np.nan)  # None and pd.NA have no float value
    values = np.array(frame.astype(float), order="F")
    if np.isinf(values).any():
        row, column = np.argwhere(np.isinf(values))[0]
        raise InputError(
            f"Correct the value, or mark it as missing. Column {frame.columns[column]!r} has an "
            f"infinite value in row {frame.index[row]}."
        )
    return values


def _require_numeric(column: pd.Series, name: Hashable) -> None:
    if is_numeric(column):
        return
    times = _name_times(column)
    if times is not None:
        raise InputError(
            f"Convert {name!r} to numbers in one unit, such as days, or leave it out. Column "
            f"{name!r} is not numeric: it holds {times}."
        )
    message = (
        f"Convert {name!r} to numbers, drop it, or make it a covariate with from_formula. Column "
        f"{name!r} is not numeric: {_describe_contents(column)}."
    )
    if has_categories(column):
        message += (
            " For ordered categories, use correlation='polychoric'; for the codes behind a "
            "file's labels, read it with value_labels=False."
        )
    raise InputError(message)


def _name_times(column: pd.Series) -> str | None:
    """Return "dates" or "durations" if the column holds those, even as text."""
    if column.dtype.kind in "Mm":
        return "dates" if column.dtype.kind == "M" else "durations"
    if column.name in Log.from_frames([column]).durations:
        return "durations"
    observed = column.dropna()
    is_date = (isinstance(value, str) and _ISO_DATE.fullmatch(value) for value in observed)
    return "dates" if len(observed) > 0 and all(is_date) else None


def _describe_contents(column: pd.Series) -> str:
    """Why a column is not numeric. An example of its text is a word, if it has any."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        return "it is categorical"
    is_text = [isinstance(value, str) for value in column]
    text = column[is_text]
    if text.empty:
        return f"its type is {column.dtype}"
    is_word = pd.to_numeric(text, errors="coerce").isna().to_numpy()
    examples = text[is_word] if is_word.any() else text
    return f"it holds text, such as {examples.iloc[0]!r} in row {examples.index[0]}"


def align_to_nodes(matrix: Any, nodes: list[str], name: str) -> Any:
    """A labelled node x node matrix in the nodes' order. Anything else is left as it is.

    Labels that merely count from 0 are no labels, unless the nodes have those names. Rows without
    labels take the columns'. `name` is what an error calls the argument.
    """
    if not isinstance(matrix, pd.DataFrame):
        return matrix
    rows = distinct_names(matrix.index)
    columns = distinct_names(matrix.columns)
    positions = [str(position) for position in range(len(matrix))]
    if set(positions) != set(nodes):
        if columns == positions:
            return matrix
        if rows == positions:
            rows = columns
    mismatched = (set(rows) ^ set(nodes)) | (set(columns) ^ set(nodes))
    if mismatched:
        raise InputError(
            f"The rows and columns of {name} must both be labelled with the nodes; "
            f"{quote_list(sorted(mismatched))} do not match."
        )
    if matrix.shape != (len(nodes), len(nodes)):
        return matrix
    labelled = matrix.set_axis(rows, axis=0).set_axis(columns, axis=1)
    return labelled.loc[nodes, nodes]
