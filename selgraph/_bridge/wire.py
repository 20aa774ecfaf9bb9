"""Turns Python values into bytes for R, and back. r-bridge/R/wire.R is the other end.

The converters of rpy2 and reticulate lose NA, names or digits, each in its own way, so only bytes
cross. A message is a list of parts. Part 0 is JSON: a tree of nodes that describe the value, in
which null is None. The other parts are blobs, and a node's `part` is the number of its blob.

    type                        holds                                  may have
    raw                         part: the bytes themselves
    logical, integer, double    part: little-endian doubles, NA as NaN names, dim, rows
    text                        items: strings, NA as null             the same, levels, ordered
    list                        items: nodes                           names
    frame                       items: one node a column; names        rows, log, ids, id_name

A vector with `dim` is a matrix, stored column by column. Its `names` are those of its columns.

A table that was read from a file has the reader's `log`, as JSON text. If its ids repeat, R gets
them as `ids`, and sends them back as the `rows`. A column from R may have haven's `value_labels`,
as pairs of a code and a label. A duration comes as text, and is marked `is_duration`.
"""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from selgraph._common.errors import InputError
from selgraph._data.provenance import Log

# An R list whose items have names. An empty one has none, and so arrives as a list.
NamedList = dict[str, Any] | list[Any]

_Node = dict[str, Any]
_Parts = Sequence[bytes | bytearray]

_DOUBLE = "<f8"
_R_INTEGER_LIMIT = 2**31
_PANDAS_DTYPES = {"logical": "boolean", "integer": "Int64", "double": "float64"}


def encode(value: object) -> list[bytes]:
    """Return the parts of the message that gives R this value."""
    blobs: list[bytes] = []
    root = _describe_value(value, blobs)
    return [json.dumps(root).encode(), *blobs]


def _add_blob(blob: bytes, blobs: list[bytes]) -> int:
    """Append the blob, and return its number among the parts, where the JSON is number 0."""
    blobs.append(blob)
    return len(blobs)


def _describe_value(value: object, blobs: list[bytes]) -> _Node | None:
    """Return the node of a value, and append its numbers and bytes to `blobs`."""
    if value is None:
        return None
    if isinstance(value, bytes):
        return {"type": "raw", "part": _add_blob(value, blobs)}
    if isinstance(value, Mapping):
        items = [_describe_value(item, blobs) for item in value.values()]
        return {"type": "list", "items": items, "names": [str(key) for key in value]}
    if isinstance(value, pd.DataFrame):
        return _describe_frame(value, blobs)
    if isinstance(value, pd.Series):
        return _describe_vector(value, blobs) | {"names": _describe_index(value.index)}
    return _describe_array(value, blobs)


def _describe_frame(frame: pd.DataFrame, blobs: list[bytes]) -> _Node:
    return {
        "type": "frame",
        "items": [_describe_vector(column, blobs) for _, column in frame.items()],
        "names": [str(name) for name in frame.columns],
        "rows": _describe_index(frame.index),
    } | _describe_reading(frame)


def _describe_reading(frame: pd.DataFrame) -> _Node:
    """What a model needs to know of a table's file, and an R table has no place for."""
    node: _Node = {}
    log = Log.from_frames([frame])
    if not log.is_empty:
        node["log"] = log.to_text()
    ids = frame.index.get_level_values(-1)
    if ids.name is not None and ids.has_duplicates:  # R's row names cannot repeat
        node["id_name"] = str(ids.name)
        node["ids"] = [str(label) for label in ids]
    return node


def _describe_index(index: pd.Index) -> list[str] | None:
    """Return the labels as text, or None if they only count from 0."""
    if index.equals(pd.RangeIndex(len(index))):
        return None
    return [str(label) for label in index]


def _describe_array(value: object, blobs: list[bytes]) -> _Node:
    """Return the node of a scalar, a sequence or an array. Two dimensions make a matrix."""
    # NumPy's own string type would drop trailing null characters.
    array = np.asarray(value, dtype=object if isinstance(value, str) else None)
    if array.dtype == object and not all(pd.api.types.is_scalar(item) for item in array.flat):
        raise InputError(
            f"Convert the value to a table, an array or a list. A {type(value).__name__} like "
            "this one has no form in R."
        )
    node = _describe_vector(pd.Series(array.ravel(order="F")), blobs)
    if array.ndim == 2:
        node["dim"] = array.shape
    return node


def _describe_vector(values: pd.Series, blobs: list[bytes]) -> _Node:
    if values.dtype.kind in "biuf":  # booleans, signed and unsigned integers, and floats
        return _describe_numbers(values, blobs)
    node: _Node = {
        "type": "text",
        "items": [None if pd.isna(item) else str(item) for item in values],
    }
    if isinstance(values.dtype, pd.CategoricalDtype):
        node["levels"] = [str(level) for level in values.cat.categories]
        node["ordered"] = bool(values.cat.ordered)
    return node


def _describe_numbers(values: pd.Series, blobs: list[bytes]) -> _Node:
    numbers = values.to_numpy(dtype=_DOUBLE, na_value=np.nan)
    if values.dtype.kind == "b":
        r_type = "logical"
    elif values.dtype.kind in "iu" and not (np.abs(numbers) >= _R_INTEGER_LIMIT).any():
        r_type = "integer"
    else:
        r_type = "double"
    return {"type": r_type, "part": _add_blob(numbers.tobytes(), blobs)}


def decode(parts: _Parts) -> Any:
    """Return the value in a message from R. Its type depends on the message."""
    root = json.loads(bytes(parts[0]))
    return _build_value(root, parts)


def _build_value(node: _Node | None, parts: _Parts) -> object:
    if node is None:
        return None
    if node["type"] == "raw":
        return bytes(parts[node["part"]])
    if node["type"] == "list":
        return _build_list(node, parts)
    if node["type"] == "frame":
        return _build_frame(node, parts)
    if node.get("dim"):
        return _build_matrix(node, parts)
    return _build_vector(node, parts)


def _build_list(node: _Node, parts: _Parts) -> list[object] | dict[str, object]:
    """Return a dict if the R list has names, and otherwise a list."""
    items = [_build_value(item, parts) for item in node["items"]]
    if node.get("names") is None:
        return items
    return dict(zip(node["names"], items, strict=True))


def _build_frame(node: _Node, parts: _Parts) -> pd.DataFrame:
    # The keys are positions, since R's columns can share a name.
    columns = {position: _build_series(item, parts) for position, item in enumerate(node["items"])}
    frame = _label_frame(pd.DataFrame(columns), node)
    log = Log.from_frames([frame])
    for name, item in zip(frame.columns, node["items"], strict=True):
        log.keep_value_labels(name, dict(item.get("value_labels", [])))
        if item.get("is_duration"):
            log.durations.append(name)
    return log.attach_to(frame)


def _build_matrix(node: _Node, parts: _Parts) -> pd.DataFrame | np.ndarray:
    """Return a DataFrame if the matrix has column names, and otherwise an array."""
    matrix = _build_series(node, parts).to_numpy().reshape(node["dim"], order="F")
    if node.get("names") is None:
        return matrix
    return _label_frame(pd.DataFrame(matrix), node)


def _label_frame(frame: pd.DataFrame, node: _Node) -> pd.DataFrame:
    rows = node.get("rows")
    if not rows:
        rows = pd.RangeIndex(1, len(frame) + 1)  # R counts from 1, and error messages should too
    index = pd.Index(rows, name=node.get("id_name"))
    labelled = frame.set_axis(node.get("names"), axis=1).set_axis(index, axis=0)
    return Log.parse(node["log"]).attach_to(labelled) if node.get("log") else labelled


def _build_vector(node: _Node, parts: _Parts) -> object:
    """Return a Series if the vector has names, a scalar if it has one value, and else a list."""
    values = _build_series(node, parts)
    if node.get("names") is not None:
        return values.set_axis(node["names"])
    items = [None if pd.isna(item) else item for item in values.tolist()]
    if len(items) != 1:
        return items
    if items[0] is None:
        return np.nan  # a lone NA must not pass for NULL, which asks for a default
    return items[0]


def _build_series(node: _Node, parts: _Parts) -> pd.Series:
    """Return the values of a vector, without its names, in a dtype that can hold NA."""
    if node["type"] == "text":
        text = pd.Series(node["items"], dtype=object)
        if "levels" not in node:
            return text
        levels = [level for level in node["levels"] if level is not None]  # addNA() makes one NA
        return text.astype(pd.CategoricalDtype(levels, node.get("ordered", False)))
    numbers = np.frombuffer(parts[node["part"]], dtype=_DOUBLE)
    # R's NA is a signalling NaN, which NumPy would warn about.
    numbers = np.where(np.isnan(numbers), np.nan, numbers)
    return pd.Series(numbers).astype(_PANDAS_DTYPES[node["type"]])
