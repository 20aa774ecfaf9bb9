"""R values as bytes. The first part is JSON; numbers travel in further parts, as raw doubles.

The converters of rpy2 and reticulate lose NA, names or digits, each in its own way.
r-bridge/R/wire.R is the other end.
"""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from selgraph._common.errors import InputError


def encode(value: Any) -> list[bytes]:
    blobs: list[bytes] = []
    return [json.dumps(_describe(value, blobs)).encode(), *blobs]


def _describe(value: Any, blobs: list[bytes]) -> Any:
    if value is None:
        return None
    if isinstance(value, bytes):
        blobs.append(value)
        return {"type": "raw", "part": len(blobs)}
    if isinstance(value, Mapping):
        items = [_describe(item, blobs) for item in value.values()]
        return {"type": "list", "items": items, "names": list(map(str, value))}
    if isinstance(value, pd.DataFrame):
        items = [_vector(column, blobs) for _, column in value.items()]
        names = list(map(str, value.columns))
        return {"type": "frame", "items": items, "names": names, "rows": _names(value.index)}
    if isinstance(value, pd.Series):
        return _vector(value, blobs) | {"names": _names(value.index)}
    array = np.asarray(value, dtype=object if isinstance(value, str) else None)
    if array.dtype == object and not all(pd.api.types.is_scalar(item) for item in array.flat):
        raise InputError(f"A {type(value).__name__} like this one has no form in R.")
    shape = {"dim": array.shape} if array.ndim == 2 else {}
    return _vector(pd.Series(array.ravel(order="F")), blobs) | shape


def _names(index: pd.Index) -> list[str] | None:
    return None if index.equals(pd.RangeIndex(len(index))) else list(map(str, index))


def _vector(values: pd.Series, blobs: list[bytes]) -> dict[str, Any]:
    if values.dtype.kind in "biuf":
        numbers = values.to_numpy(dtype="<f8", na_value=np.nan)
        blobs.append(numbers.tobytes())
        is_integer = values.dtype.kind in "iu" and not (np.abs(numbers) >= 2**31).any()
        kind = "logical" if values.dtype.kind == "b" else "integer" if is_integer else "double"
        return {"type": kind, "part": len(blobs)}
    text = {"type": "text", "items": [None if pd.isna(item) else str(item) for item in values]}
    if isinstance(values.dtype, pd.CategoricalDtype):
        levels = list(map(str, values.cat.categories))
        return text | {"levels": levels, "ordered": bool(values.cat.ordered)}
    return text


def decode(parts: Sequence[Any]) -> Any:
    return _build(json.loads(bytes(parts[0])), parts)


def _build(node: Any, parts: Sequence[Any]) -> Any:
    if node is None:
        return None
    names = node.get("names")
    if node["type"] == "raw":
        return bytes(parts[node["part"]])
    if node["type"] == "list":
        items = [_build(item, parts) for item in node["items"]]
        return items if names is None else dict(zip(names, items, strict=True))
    if node["type"] == "frame":
        frame = pd.DataFrame({j: _series(item, parts) for j, item in enumerate(node["items"])})
    elif node.get("dim"):
        matrix = _series(node, parts).to_numpy().reshape(node["dim"], order="F")
        if names is None:
            return matrix
        frame = pd.DataFrame(matrix)
    else:
        values = _series(node, parts)
        if names is not None:
            return values.set_axis(names)
        items = [None if pd.isna(item) else item for item in values.tolist()]
        return np.nan if items == [None] else items[0] if len(items) == 1 else items
    # R counts rows from 1, and error messages should too.
    rows = node.get("rows") or pd.RangeIndex(1, len(frame) + 1)
    return frame.set_axis(names, axis=1).set_axis(rows, axis=0)


def _series(node: Any, parts: Sequence[Any]) -> pd.Series:
    if node["type"] == "text":
        text = pd.Series(node["items"], dtype=object)
        if "levels" not in node:
            return text
        return text.astype(pd.CategoricalDtype(node["levels"], node.get("ordered", False)))
    numbers = np.frombuffer(parts[node["part"]], "<f8")
    # R's NA is a signalling NaN, which NumPy would warn about.
    values = pd.Series(np.where(np.isnan(numbers), np.nan, numbers))
    return values.astype({"logical": "boolean", "integer": "Int64"}.get(node["type"], float))
