"""Reads Parquet files with pyarrow."""

import io
from typing import Any

import pandas as pd

from selgraph._common.runtime import import_optional
from selgraph._data.provenance import Log
from selgraph._files import limits
from selgraph._files.failures import report_damage
from selgraph._files.layout import ROW_NAMES, number_duplicates
from selgraph._files.stored import StoredTable


def read_parquet(content: bytes, encoding: str | None, log: Log) -> StoredTable:
    """`encoding` is not used, since Parquet's text is always UTF-8."""
    parquet = import_optional("pyarrow.parquet", "data")
    with report_damage("a Parquet file"):
        file = parquet.ParquetFile(io.BytesIO(content))
        _require_within_limits(file.metadata)
        columns = _choose_columns(file.schema_arrow, log)
        frame = file.read(columns).to_pandas(date_as_object=False)
    return StoredTable(_move_index_to_columns(frame, log))


def _choose_columns(schema: Any, log: Log) -> list[str] | None:
    """Return the names of the columns with one value in each cell, or None if all have."""
    nested = [field.name for field in schema if field.type.num_fields > 0]
    if not nested:
        return None
    for name in nested:
        log.doubt("columns-left-out", f"Column {name!r} holds lists or records, and was left out.")
    return [name for name in schema.names if name not in nested]


def _require_within_limits(metadata: Any) -> None:
    n_cells = metadata.num_rows * metadata.num_columns
    limits.require_cells_within_limit(n_cells)

    row_groups = map(metadata.row_group, range(metadata.num_row_groups))
    n_bytes = sum(group.total_byte_size for group in row_groups)
    limits.require_bytes_within_limit(n_bytes)

    saving = limits.STORED_TABLE_SAVING
    limits.require_memory_to_read(n_cells=n_cells // saving, n_bytes=n_bytes // saving)


def _move_index_to_columns(frame: pd.DataFrame, log: Log) -> pd.DataFrame:
    """Return the table with its row labels as the first columns. Mere row numbers are dropped."""
    index_names = [ROW_NAMES if name is None else str(name) for name in frame.index.names]
    names = [str(name) for name in frame.columns]
    has_row_numbers = index_names == [ROW_NAMES] and frame.index.dtype.kind == "i"
    if has_row_numbers:
        frame = frame.reset_index(drop=True)
    else:
        frame = frame.reset_index(allow_duplicates=True)
        names = index_names + names
    frame.attrs = {}  # pandas restores these from the file
    return frame.set_axis(number_duplicates(names, log), axis=1)
