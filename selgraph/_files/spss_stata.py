"""Reads SPSS and Stata files with pyreadstat, in a second process: a damaged file can crash it."""

import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import pandas as pd

from selgraph._common.runtime import import_optional
from selgraph._data.provenance import Log
from selgraph._files import limits
from selgraph._files.failures import report_damage
from selgraph._files.stored import StoredTable, record_declared_missing

_Metadata = Any  # pyreadstat's record of a file's variables
# It takes pyreadstat's options, and reads the file anew on each call.
_Reader = Callable[..., tuple[pd.DataFrame, _Metadata]]


def read_spss(content: bytes, encoding: str | None, log: Log) -> StoredTable:
    """The values that the file declares missing are missing, and are recorded in the log."""
    with _start_reader("read_sav", "an SPSS file", content, encoding) as read:
        _, metadata = read(metadataonly=True, user_missing=True)
        for name, declared in metadata.missing_ranges.items():
            ranges = [(ends["lo"], ends["hi"]) for ends in declared]
            record_declared_missing(name, ranges, log)
        return _read_rows(read, metadata)


def read_stata(content: bytes, encoding: str | None, log: Log) -> StoredTable:
    """Stata's values .a to .z are missing, as its plain "." is."""
    with _start_reader("read_dta", "a Stata file", content, encoding) as read:
        _, metadata = read(metadataonly=True)
        return _read_rows(read, metadata)


@contextmanager
def _start_reader(
    function_name: str, kind: str, content: bytes, encoding: str | None
) -> Iterator[_Reader]:
    """Give a reader that runs one of pyreadstat's functions on `content`, in a second process."""
    from joblib.externals import loky

    function = getattr(import_optional("pyreadstat", "data"), function_name)
    # Without the fault handler, a crash prints no stack to the user's terminal.
    worker = loky.ProcessPoolExecutor(max_workers=1, env={"PYTHONFAULTHANDLER": ""})

    def read(**options: object) -> tuple[pd.DataFrame, _Metadata]:
        try:
            job = worker.submit(function, io.BytesIO(content), encoding=encoding, **options)
            return job.result()
        except loky.BrokenProcessPool:
            raise ValueError("its reader crashed") from None

    try:
        with report_damage(kind):
            yield read
    finally:
        worker.shutdown(kill_workers=True)


def _read_rows(read: _Reader, declared: _Metadata) -> StoredTable:
    """Read the data, if the size that the file declares is within the limits."""
    n_columns = max(declared.number_columns, 1)
    if declared.number_rows:
        n_cells = declared.number_rows * n_columns
        limits.require_cells_within_limit(n_cells)
        limits.require_memory_to_read(n_cells=n_cells // limits.STORED_TABLE_SAVING)

    # A file need not declare its number of rows, so stop at the first that is over the limit.
    row_limit = limits.MOST_CELLS // n_columns + 1
    frame, metadata = read(dates_as_pandas_datetime=True, row_limit=row_limit)
    limits.require_cells_within_limit(frame.size)

    for name, variable_type in metadata.readstat_variable_types.items():
        if variable_type == "string":  # missing text is stored as empty text
            frame[name] = frame[name].mask(frame[name] == "")

    levels = metadata.variable_measure  # only SPSS declares a level of measurement
    nominal = frozenset(name for name, level in levels.items() if level == "nominal")
    return StoredTable(frame, metadata.variable_value_labels, nominal)
