"""Files that are too large to read safely."""

import gzip
import io
import subprocess
import sys
import zipfile

import numpy as np
import pandas as pd
import pytest

import selgraph as sg
from selgraph._files import limits
from tests.files.examples import xlsx
from tests.helpers.requirements import linux_only


def test_a_file_with_too_many_cells_is_refused(read, monkeypatch):
    monkeypatch.setattr(limits, "MOST_CELLS", 99)
    table = pd.DataFrame(np.ones((50, 2)), columns=["a", "b"])
    table.to_stata(stata := io.BytesIO())
    for content in (table.to_parquet(), stata.getvalue(), xlsx(table.to_numpy().tolist())):
        with pytest.raises(sg.InputError, match="over 99 cells"):
            read(content)


@linux_only
def test_oversized_files_are_refused_under_a_cap(tmp_path):
    megabyte = bytes(10**6)
    (tmp_path / "text").write_bytes(gzip.compress(megabyte) * 501)
    for name, member, size in (("book", "xl/a.xml", 501), ("results", "record.json", 30)):
        with (
            zipfile.ZipFile(tmp_path / name, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
            archive.open(member, "w") as file,
        ):
            file.writelines([megabyte] * size)
    code = """
import openpyxl, psutil, resource, selgraph as sg
resource.setrlimit(resource.RLIMIT_AS, (psutil.Process().memory_info().vms + 100_000_000, -1))
for read, name in ((sg.read_table, "text"), (sg.read_table, "book"), (sg.load, "results")):
    try:
        read(name)
    except sg.InputError as error:
        print(error)
"""
    done = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, cwd=tmp_path
    )
    assert done.stdout.count("over 500 MB, which is the limit") == 2
    assert "results unpacks to 30 MB" in done.stdout
