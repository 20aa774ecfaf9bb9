"""Files that store their columns' types: SPSS, Stata and Parquet."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import pandas as pd

from selgraph._common.runtime import import_optional
from selgraph._data.labels import as_text
from selgraph._data.provenance import Log
from selgraph._files import limits
from selgraph._files.grid import Grid
from selgraph._files.layout import ROW_NAMES, told_apart

ValueLabels = dict[float | str, str]


@dataclass(frozen=True)
class Stored:
    """The rows are numbered from 0, and any labels of theirs are columns."""

    frame: pd.DataFrame
    value_labels: dict[str, ValueLabels] = field(default_factory=dict)

    def texts(self, name: str) -> list[str]:
        """A column as the cells of a text file."""
        return ["" if pd.isna(value) else as_text(value) for value in self.frame[name]]

    def grid(self) -> Grid:
        rows = zip(*map(self.texts, self.frame.columns), strict=True)
        return Grid(dict(enumerate(map(list, [self.frame.columns, *rows]), 1)), "\t")


def spss(content: bytes, encoding: str | None, log: Log) -> Stored:
    with _apart("read_sav", "an SPSS file", content, encoding) as read:
        declared = read(metadataonly=True, user_missing=True)[1]
        for name, ranges in declared.missing_ranges.items():
            record_declared(name, [(each["lo"], each["hi"]) for each in ranges], log)
        return _with_labels(read, declared)


def stata(content: bytes, encoding: str | None, log: Log) -> Stored:
    """Its marks .a to .z are missing, as its plain one is."""
    with _apart("read_dta", "a Stata file", content, encoding) as read:
        return _with_labels(read, read(metadataonly=True)[1])


@contextmanager
def _apart(function: str, kind: str, content: bytes, encoding: str | None) -> Iterator[Any]:
    """pyreadstat's reader, in a process of its own: a damaged file can crash it."""
    from joblib.externals import loky

    reader = partial(getattr(import_optional("pyreadstat", "data"), function), encoding=encoding)
    worker = loky.ProcessPoolExecutor(1, env={"PYTHONFAULTHANDLER": ""})  # and dumps no stack
    try:
        with limits.refusing_damage(kind):
            try:
                yield lambda **options: worker.submit(
                    reader, io.BytesIO(content), **options
                ).result()
            except loky.BrokenProcessPool:
                raise ValueError("its reader crashed") from None
    finally:
        worker.shutdown(kill_workers=True)


def _with_labels(read: Any, declared: Any) -> Stored:
    width = max(declared.number_columns, 1)
    limits.require_cells((declared.number_rows or 0) * width)
    limits.require_room((declared.number_rows or 0) * width // 4)
    # A file need not declare its number of rows.
    most_rows = limits.MOST_CELLS // width + 1
    frame, found = read(dates_as_pandas_datetime=True, row_limit=most_rows)
    limits.require_cells(frame.size)
    for name, kind in found.readstat_variable_types.items():
        if kind == "string":  # a missing word is stored as an empty one
            frame[name] = frame[name].mask(frame[name] == "")
    return Stored(frame, found.variable_value_labels)


def record_declared(name: str, ranges: list[tuple[Any, Any]], log: Log) -> None:
    if spans := [" to ".join(dict.fromkeys(map(as_text, ends))) for ends in ranges]:
        log.record_of_columns(f"The file declares {', '.join(spans)} as missing in", name)


def parquet(content: bytes, encoding: str | None, log: Log) -> Stored:
    reader = import_optional("pyarrow.parquet", "data").ParquetFile
    with limits.refusing_damage("a Parquet file"):
        about = (file := reader(io.BytesIO(content))).metadata
        limits.require_cells(n_cells := about.num_rows * about.num_columns)
        size = sum(about.row_group(part).total_byte_size for part in range(about.num_row_groups))
        limits.require_unpackable(size)
        limits.require_room(n_cells // 4, size // 4)
        frame = file.read().to_pandas(date_as_object=False)
    names = [ROW_NAMES if name is None else str(name) for name in frame.index.names]
    if names == [ROW_NAMES] and frame.index.dtype.kind == "i":
        return Stored(_named(frame.reset_index(drop=True), list(frame.columns), log))
    columns = [*names, *frame.columns]
    return Stored(_named(frame.reset_index(allow_duplicates=True), columns, log))


def _named(frame: pd.DataFrame, names: list[Any], log: Log) -> pd.DataFrame:
    frame.attrs = {}
    return frame.set_axis(told_apart([str(name) for name in names], log), axis=1)
