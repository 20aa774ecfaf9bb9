"""Reads the data frame or matrix in an rds file. It needs no R, and runs no R code."""

import warnings
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from selgraph._common.errors import InputError
from selgraph._common.runtime import import_optional
from selgraph._data.frames import default_names
from selgraph._data.provenance import Log
from selgraph._files import limits
from selgraph._files.layout import ROW_NAMES, told_apart
from selgraph._files.stored import Stored, record_declared

_BYTES_PER_CELL = 8  # a word of that size becomes several Python objects


@dataclass(frozen=True)
class _Classed:
    """An R object with its attributes, which say what its values mean."""

    value: Any
    attributes: Any


def read(content: bytes, encoding: str | None, log: Log) -> Stored:
    rdata = import_optional("rdata", "data")
    limits.require_room(len(content) // _BYTES_PER_CELL)
    kept_whole = ("data.frame", "haven_labelled", "labelled", "Date", "POSIXct", "integer64")
    classes = {name: rdata.conversion.DEFAULT_CLASS_MAP[name] for name in ("factor", "ordered")}
    classes |= dict.fromkeys(kept_whole, _Classed)
    # rdata warns of each class that it does not know, and goes on to the next.
    with limits.refusing_damage("an rds file"), warnings.catch_warnings(action="ignore"):
        parsed = rdata.parser.parse_data(content, altrep_constructor_dict=_bounded(rdata))
        found = rdata.conversion.convert(parsed, classes, default_encoding=encoding)
        if isinstance(found, _Classed) and "row.names" in found.attributes:
            return _data_frame(found, log)
        if getattr(found, "ndim", 0) == 2:
            return _matrix(found, log)
    raise InputError("It holds neither a data frame nor a matrix.")


def _bounded(rdata: Any) -> dict[bytes, Any]:
    """R stores 1:n in a few bytes, whatever n is."""
    makers, n_cells = dict(rdata.parser.DEFAULT_ALTREP_MAP), 0

    def expanded(make: Any, state: Any) -> Any:
        nonlocal n_cells
        limits.require_cells(n_cells := n_cells + int(state.value[0]))
        return make(state)

    sequences = (b"compact_intseq", b"compact_realseq")
    return makers | {name: partial(expanded, makers[name]) for name in sequences}


def _data_frame(table: _Classed, log: Log) -> Stored:
    names = pd.Index(table.attributes["names"], dtype=object)
    if names.has_duplicates:  # rdata has kept only the last
        raise InputError(f"Several columns are named {str(names[names.duplicated()][0])!r}.")
    columns, labels = {}, {}
    if (row_names := table.attributes["row.names"]).dtype.kind == "U":
        columns[ROW_NAMES] = _plain(row_names)
    for key, vector in table.value.items():
        name = str(key)
        if isinstance(vector, _Classed) and "row.names" not in vector.attributes:
            if (named := vector.attributes.get("labels")) is not None:
                labels[name] = {code: str(label) for label, code in named.to_series().items()}
            vector = _meant(name, vector, log)
        if getattr(vector, "shape", None) and vector.shape[1:] in ((), (1,)):
            columns[name] = _plain(vector)
        else:
            log.doubt(f"Column {name!r} holds a list or a table, and was left out.")
    return Stored(pd.DataFrame(columns), labels)


def _plain(vector: Any) -> Any:
    if isinstance(vector, pd.Categorical):
        return vector.rename_categories(str)
    values = pd.Series(np.ma.ravel(getattr(vector, "values", vector)))
    return values.convert_dtypes() if vector.dtype.kind == "b" else values.infer_objects()


def _meant(name: str, vector: _Classed, log: Log) -> Any:
    values, classes = _plain(vector.value), list(vector.attributes["class"])
    if "integer64" in classes:  # stored in the bits of doubles
        whole = values.to_numpy().view(np.int64)
        return pd.Series(whole).mask(whole == np.iinfo(np.int64).min)
    if "Date" in classes or "POSIXct" in classes:
        return pd.to_datetime(values, unit="D" if "Date" in classes else "s")
    ranges = [(code, code) for code in vector.attributes.get("na_values", [])]
    ranges += [tuple(vector.attributes["na_range"])] if "na_range" in vector.attributes else []
    for low, high in ranges:
        values = values.mask(values.between(low, high))
    record_declared(name, ranges, log)
    return values


def _matrix(matrix: Any, log: Log) -> Stored:
    """One with dimnames is an xarray."""
    coords = getattr(matrix, "coords", {})
    rows, columns = (
        [str(name) for name in coords[axis].values] if axis in coords else None
        for axis in getattr(matrix, "dims", ("", ""))
    )
    names = told_apart(columns or default_names(matrix.shape[1]), log)
    frame = pd.DataFrame(getattr(matrix, "values", matrix), columns=names)
    if rows:
        frame.insert(0, ROW_NAMES, rows)
    return Stored(frame)
