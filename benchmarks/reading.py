"""Reading a table in each format, and one with ten times the rows."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pyreadstat

import selgraph as sg
from benchmarks.timing import peak_bytes, seconds, show
from selgraph import r
from studies.pages import markdown

N_ROWS, N_COLUMNS = 2000, 25
WRITERS = {
    "CSV": partial(pd.DataFrame.to_csv, index=False),
    "Gzipped CSV": partial(pd.DataFrame.to_csv, index=False, compression="gzip"),
    "CSV with variables in rows": lambda table, path: table.T.to_csv(path),
    "xlsx": partial(pd.DataFrame.to_excel, index=False),
    "SPSS": pyreadstat.write_sav,
    "Stata": pyreadstat.write_dta,
    "rds": lambda table, path: r.run("saveRDS(table, path)", table=table, path=str(path)),
    "Parquet": pd.DataFrame.to_parquet,
}


def _costs(name, n_rows, path):
    values = np.random.default_rng(1).normal(size=(n_rows, N_COLUMNS)).round(3)
    WRITERS[name](pd.DataFrame(values).add_prefix("v"), path)
    read = partial(sg.read_table, path, transpose="in rows" in name)
    return seconds(read, 3), peak_bytes(read)


def table():
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for name in WRITERS:
            path = Path(folder, "table.xlsx")  # only pandas' Excel writer heeds the ending
            (took, peak), (longer, higher) = (_costs(name, k * N_ROWS, path) for k in (1, 10))
            rows.append(
                {
                    "Format": name,
                    "Time": show(took),
                    "Peak memory": f"{peak / 1e6:.1f} MB",
                    "Time at 10 times the rows": f"{longer / took:.1f} times",
                    "Memory at 10 times the rows": f"{higher / peak:.1f} times",
                }
            )
    return markdown(pd.DataFrame(rows))
