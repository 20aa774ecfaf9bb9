"""A file's format, by its first bytes and never by its name."""

import re
from pathlib import Path

from selgraph._common.errors import InputError
from selgraph._common.types import FilePath
from selgraph._data.provenance import Log
from selgraph._files import decoding, delimited, limits, rds, stored, workbook
from selgraph._files.grid import Grid
from selgraph._files.options import Options

_WORKBOOKS = {rb"PK\x03\x04": workbook.xlsx_grid, rb"\xd0\xcf\x11\xe0": workbook.xls_grid}
_STORED = {
    rb"\$FL[23]": ("SPSS files", stored.spss),
    rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01": ("Stata files", stored.stata),
    rb"X\n\x00\x00\x00[\x02\x03]": ("rds files", rds.read),
    rb"PAR1\x15": ("Parquet files", stored.parquet),
}
_UNREAD = {
    rb"RD[ABX][23]\n": "an R workspace. Save its table with saveRDS()",
    rb"HEADER RECORD\*{7}|\x00{12}\xc2\xea\x81\x60": "a SAS file. Read it with pandas.read_sas()",
    rb"MATLAB \d|\x89HDF": "a MATLAB or HDF5 file. Save its table as CSV",
    rb"ARROW1": "a Feather file. Read it with pandas.read_feather()",
}


def opened(path: FilePath, options: Options, log: Log) -> Grid | stored.Stored:
    content = limits.unpacked(Path(path).expanduser().read_bytes())
    for mark, what in _UNREAD.items():
        if re.match(mark, content):
            raise InputError(f"This is {what}.")
    for mark, (kind, read) in _STORED.items():
        if re.match(mark, content):
            options.refuse(kind, "header", "skip", "sep", "decimal", "sheet")
            return read(content, options.encoding, log)
    for mark, grid_of in _WORKBOOKS.items():
        if re.match(mark, content):
            return grid_of(content, options.sheet, log).drop_lines(options.skip)
    options.refuse("text files", "sheet")
    limits.require_room(_about_n_cells(content), len(content))
    text = decoding.decode(content, options.encoding, log)
    return delimited.split(text, options.sep).drop_lines(options.skip)


def _about_n_cells(text: bytes) -> int:
    """Spaces count only where no other mark separates, and a run of them about once."""
    n_lines, n_marks = text.count(b"\n"), sum(map(text.count, b"\t;,|"))
    return n_lines + (n_marks if n_marks >= n_lines else text.count(b" ") - 2 * text.count(b"  "))
