"""Tells a file's format by its first bytes, never by its name, and calls that format's reader."""

import re
from pathlib import Path

from selgraph._common.errors import InputError
from selgraph._common.types import FilePath
from selgraph._data.provenance import Log
from selgraph._files import limits
from selgraph._files.archives import ZIP_SIGNATURE, unzip
from selgraph._files.compression import decompress
from selgraph._files.decoding import decode
from selgraph._files.delimited import split_text
from selgraph._files.excel import read_xls, read_xlsx
from selgraph._files.grid import Grid
from selgraph._files.options import Options
from selgraph._files.parquet import read_parquet
from selgraph._files.rds import read_rds
from selgraph._files.spss_stata import read_spss, read_stata
from selgraph._files.stored import StoredTable
from selgraph._files.wrappers import cut_out_geo_table, unquote_lines

# The keys of these tables are regular expressions for a file's first bytes.
_WORKBOOK_FORMATS = {
    ZIP_SIGNATURE: read_xlsx,
    rb"\xd0\xcf\x11\xe0": read_xls,
}
_STORED_FORMATS = {
    rb"\$FL[23]": ("SPSS files", read_spss),
    rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01": ("Stata files", read_stata),
    rb"X\n\x00\x00\x00[\x02\x03]": ("rds files", read_rds),
    rb"B\n[\x02\x03]\x00\x00\x00": ("rds files", read_rds),  # with xdr = FALSE
    rb"A\r?\n[23]\r?\n([0-9]{6}\r?\n){2}": ("rds files", read_rds),  # with ascii = TRUE
    rb"PAR1\x15": ("Parquet files", read_parquet),
}
_UNSUPPORTED_FORMATS = {
    rb"RD[ABX][23]\n": "Save its table with saveRDS(). This is an R workspace",
    rb"HEADER RECORD\*{7}|\x00{12}\xc2\xea\x81\x60": (
        "Read it with pandas.read_sas(). This is a SAS file"
    ),
    rb"MATLAB \d|\x89HDF": "Save its table as CSV. This is a MATLAB or HDF5 file",
    rb"ARROW1": "Read it with pandas.read_feather(). This is a Feather file",
    rb"%PDF-": "Copy its table to a spreadsheet, and save that. This is a PDF file",
    rb"(?s:.{0,200})SPSS PORT FILE": "Save it as a .sav file. This is an SPSS portable file",
    rb"(?i)(\xef\xbb\xbf)?\s*<(\?xml|!doctype|!--|html|head|meta|style|body|div|table)[\s>]": (
        "Open it in a spreadsheet, and save it as xlsx or CSV. Whatever its name, this is an HTML "
        "or XML file"
    ),
    rb"""(\xef\xbb\xbf)?\s*((\[\s*)?\{\s*"[^"]*"\s*:|\[\s*\[[^\]]*,)""": (
        "Save its table as CSV. This is a JSON file"
    ),
    rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|(?s:.{257})ustar[\x00 ]": (
        "Unpack it first. This is a tar, 7z, rar or zstd archive"
    ),
}
_MAX_LAYERS = 2


def read_file(path: FilePath, options: Options, log: Log) -> Grid | StoredTable:
    """Return the cells of a text file or workbook, or the table of a file that stores types."""
    content = _unpack(Path(path).expanduser().read_bytes())

    for signature, advice in _UNSUPPORTED_FORMATS.items():
        if re.match(signature, content):
            raise InputError(f"{advice}, which selgraph cannot read.")

    for signature, (kind, read_stored) in _STORED_FORMATS.items():
        if re.match(signature, content):
            options.refuse(kind, "header", "skip", "sep", "decimal", "sheet")
            return read_stored(content, options.encoding, log)

    for signature, read_workbook in _WORKBOOK_FORMATS.items():
        if re.match(signature, content):
            return read_workbook(content, options.sheet, log).drop_lines(options.skip)

    options.refuse("text files", "sheet")
    limits.require_memory_to_read(n_cells=_estimate_n_cells(content), n_bytes=len(content))
    text = decode(content, options.encoding, log)
    text = cut_out_geo_table(text, log)
    text = unquote_lines(text, options.sep, log)
    return split_text(text, options.sep).drop_lines(options.skip)


def _unpack(content: bytes) -> bytes:
    """The file in a zip archive may be packed again, as rds files and workbooks are."""
    for _ in range(_MAX_LAYERS):
        content = unzip(decompress(content))
    return content


def _estimate_n_cells(content: bytes) -> int:
    """Each cell of a text file ends in a separator or a line break."""
    n_lines = content.count(b"\n")
    n_separators = sum(content.count(separator) for separator in b"\t;,|")
    if n_separators < n_lines:
        # Then spaces separate the cells. A run of them counts about once.
        n_separators = content.count(b" ") - 2 * content.count(b"  ")
    return n_lines + n_separators
