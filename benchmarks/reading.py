"""Reading a table in each format, and one with ten times the rows."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pyreadstat

import selgraph as sg
from benchmarks.timing import Cost, format_growth, measure_peak_bytes, time_median
from selgraph import r
from studies.pages import markdown

N_ROWS = 2000
N_COLUMNS = 25
TRANSPOSED = "CSV with variables in rows"
# Each takes a table and a path.
WRITERS = {
    "CSV": partial(pd.DataFrame.to_csv, index=False),
    "Gzipped CSV": partial(pd.DataFrame.to_csv, index=False, compression="gzip"),
    TRANSPOSED: lambda table, path: table.T.to_csv(path),
    "xlsx": partial(pd.DataFrame.to_excel, index=False),
    "SPSS": pyreadstat.write_sav,
    "Stata": pyreadstat.write_dta,
    "rds": lambda table, path: r.run("saveRDS(table, path)", table=table, path=str(path)),
    "Parquet": pd.DataFrame.to_parquet,
}


def table() -> str:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.xlsx")  # only pandas' Excel writer heeds the ending
        for file_format in WRITERS:
            cost = _measure_reading(file_format, N_ROWS, path)
            larger_cost = _measure_reading(file_format, 10 * N_ROWS, path)
            cells = format_growth(cost, larger_cost, megabyte_decimals=1)
            rows.append({"Format": file_format, **cells})
    return markdown(pd.DataFrame(rows))


def _measure_reading(file_format: str, n_rows: int, path: Path) -> Cost:
    """Write random numbers to `path`, and return the cost of reading them."""
    values = np.random.default_rng(1).normal(size=(n_rows, N_COLUMNS)).round(3)
    write = WRITERS[file_format]
    write(pd.DataFrame(values).add_prefix("v"), path)
    read = partial(sg.read_table, path, transpose=file_format == TRANSPOSED)
    return Cost(time_median(read, repeats=3), measure_peak_bytes(read))
