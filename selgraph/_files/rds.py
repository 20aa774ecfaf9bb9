"""Reads the data frame or matrix in an rds file. It needs no R, and runs no R code.

The rdata package parses the file. It gives a plain vector as a NumPy array, and one of numbers
with names as an xarray.
"""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from types import ModuleType
from typing import Any

import numpy as np
import pandas as pd

from selgraph._common.errors import InputError
from selgraph._common.runtime import import_optional
from selgraph._data.frames import default_names
from selgraph._data.provenance import Log
from selgraph._files import limits
from selgraph._files.failures import report_damage
from selgraph._files.layout import ROW_NAMES, number_duplicates
from selgraph._files.stored import StoredTable, record_declared_missing

_BYTES_PER_CELL = 8  # a word of that size becomes several Python objects
_INTEGER64_NA = np.iinfo(np.int64).min

_KNOWN_CLASSES = (
    "data.frame", "factor", "haven_labelled", "labelled", "Date", "POSIXct", "integer64",
)  # fmt: skip
_COMPACT_SEQUENCES = (b"compact_intseq", b"compact_realseq")

_RValue = Any  # whatever rdata makes of an R object


@dataclass(frozen=True)
class _ClassedObject:
    """An R object with its attributes, which say what its values mean."""

    value: _RValue
    attributes: Mapping[str, _RValue]

    @property
    def is_data_frame(self) -> bool:
        return "row.names" in self.attributes


def read_rds(content: bytes, encoding: str | None, log: Log) -> StoredTable:
    """`encoding` is that of any text whose encoding the file does not state."""
    rdata = import_optional("rdata", "data")
    limits.require_memory_to_read(n_cells=len(content) // _BYTES_PER_CELL)

    converters = dict.fromkeys(_KNOWN_CLASSES, _ClassedObject)

    # rdata warns of each class that it does not know, and goes on to the object's next class.
    with report_damage("an rds file"), warnings.catch_warnings(action="ignore"):
        parsed = _parse(content, rdata)
        saved = rdata.conversion.convert(parsed, converters, default_encoding=encoding)
        if isinstance(saved, _ClassedObject) and saved.is_data_frame:
            return _convert_data_frame(saved, log)
        if getattr(saved, "ndim", 0) == 2:
            return _convert_matrix(saved, log)
    raise InputError(
        "Save a data frame or a matrix. This file holds neither a data frame nor a matrix."
    )


def _parse(content: bytes, rdata: ModuleType) -> _RValue:
    try:
        return rdata.parser.parse_data(content, altrep_constructor_dict=_limit_sequences(rdata))
    except NotImplementedError as error:
        raise InputError(
            "Save a plain data frame with the defaults of saveRDS(), or export it as CSV. This rds "
            f"file has a form or an object that cannot be read without R ({error})."
        ) from None


def _limit_sequences(rdata: ModuleType) -> dict[bytes, Callable[[_RValue], _RValue]]:
    """Return rdata's constructors of compact vectors, with a limit on the cells of sequences.

    R stores 1:n in a few bytes, whatever n is.
    """
    n_cells = 0

    def expand_within_limit(expand: Callable[[_RValue], _RValue], state: _RValue) -> _RValue:
        nonlocal n_cells
        length = int(state.value[0])
        n_cells += length
        limits.require_cells_within_limit(n_cells)
        return expand(state)

    constructors = dict(rdata.parser.DEFAULT_ALTREP_MAP)
    for name in _COMPACT_SEQUENCES:
        constructors[name] = partial(expand_within_limit, constructors[name])
    return constructors


def _convert_data_frame(table: _ClassedObject, log: Log) -> StoredTable:
    names = pd.Index(table.attributes["names"], dtype=object)
    if names.has_duplicates:  # rdata has kept only the last column of each name
        repeated = str(names[names.duplicated()][0])
        raise InputError(f"Give each column its own name. Several columns are named {repeated!r}.")

    columns = {}
    row_names = table.attributes["row.names"]
    if row_names.dtype.kind == "U":  # and not R's automatic row numbers
        columns[ROW_NAMES] = _to_column(row_names)

    value_labels = {}
    for key, vector in table.value.items():
        name = str(key)
        if isinstance(vector, _ClassedObject) and not vector.is_data_frame:
            codes = vector.attributes.get("labels")  # a vector of codes, named by their labels
            # rdata drops the names of codes that are text.
            if codes is not None and hasattr(codes, "to_series"):
                value_labels[name] = {code: str(label) for label, code in codes.to_series().items()}
            vector = _convert_classed_vector(name, vector, log)
        if _is_one_column(vector):
            columns[name] = _to_column(vector)
        else:
            log.doubt(
                "columns-left-out", f"Column {name!r} holds a list or a table, and was left out."
            )
    return StoredTable(pd.DataFrame(columns), value_labels)


def _is_one_column(vector: _RValue) -> bool:
    """Whether it is a vector, or a matrix with one column, such as R's scale() returns."""
    shape: tuple[int, ...] = getattr(vector, "shape", ())
    return len(shape) == 1 or (len(shape) == 2 and shape[1] == 1)


def _to_column(vector: _RValue) -> pd.Series | pd.Categorical:
    """Return a vector's values without their names, and with R's NA as pandas' missing value."""
    if isinstance(vector, pd.Categorical):
        return vector
    column = pd.Series(np.ma.ravel(_without_names(vector)))
    if vector.dtype.kind == "b":
        return column.convert_dtypes()
    return column.infer_objects()


def _without_names(array: _RValue) -> _RValue:
    return getattr(array, "values", array)


def _convert_classed_vector(
    name: str, vector: _ClassedObject, log: Log
) -> pd.Series | pd.Categorical:
    """Return what the stored values stand for: levels, large integers, dates or labelled codes."""
    classes = list(vector.attributes["class"])
    if "factor" in classes:
        return _convert_factor(name, vector, log)
    values = _to_column(vector.value)
    if "integer64" in classes:  # stored in the bits of doubles
        integers = values.to_numpy().view(np.int64)
        return pd.Series(integers).mask(integers == _INTEGER64_NA)
    if "Date" in classes:
        return pd.to_datetime(values, unit="D")
    if "POSIXct" in classes:
        return pd.to_datetime(values, unit="s")

    # haven keeps SPSS's declarations of missing values in these two attributes.
    missing_ranges = [(code, code) for code in vector.attributes.get("na_values", [])]
    if "na_range" in vector.attributes:
        lowest, highest = vector.attributes["na_range"]
        missing_ranges.append((lowest, highest))
    for lowest, highest in missing_ranges:
        is_declared = values == lowest if lowest == highest else values.between(lowest, highest)
        values = values.mask(is_declared)
    record_declared_missing(name, missing_ranges, log)
    return values


def _convert_factor(name: str, factor: _ClassedObject, log: Log) -> pd.Categorical:
    """A level that is itself NA, as addNA() makes one, is a missing value."""
    levels = list(factor.attributes["levels"])
    categories = [str(level) for level in levels if level is not None]
    if len(categories) < len(levels):
        log.record_of_columns("read-as-missing", "Read the level NA as missing in", name)
    level_of_code = {code: str(level) for code, level in enumerate(levels, 1) if level is not None}
    values = _to_column(factor.value).map(level_of_code)
    is_ordered = "ordered" in list(factor.attributes["class"])
    return pd.Categorical(values, categories, ordered=is_ordered)


def _convert_matrix(matrix: _RValue, log: Log) -> StoredTable:
    row_names = _dimnames(matrix, axis=0)
    column_names = _dimnames(matrix, axis=1)
    if not column_names:
        column_names = default_names(matrix.shape[1])
    frame = pd.DataFrame(_without_names(matrix), columns=number_duplicates(column_names, log))
    if row_names:
        frame.insert(0, ROW_NAMES, row_names)
    return StoredTable(frame)


def _dimnames(matrix: _RValue, axis: int) -> list[str]:
    """The names along one axis, or an empty list. Only an xarray has any."""
    if not hasattr(matrix, "coords"):
        return []
    dimension = matrix.dims[axis]
    if dimension not in matrix.coords:
        return []
    return [str(name) for name in matrix.coords[dimension].values]
