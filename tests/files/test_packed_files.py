"""Tables inside archives, compression or quotes."""

import bz2
import csv
import gzip
import io
import tarfile
import zipfile

import pytest
from pandas.testing import assert_frame_equal

import selgraph as sg
from selgraph._files import limits
from tests.files.examples import CLEAN, EXPECTED, xlsx


def zipped(files, method=zipfile.ZIP_DEFLATED):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", method) as archive:
        for name, member in files.items():
            archive.writestr(name, member)
    return content.getvalue()


def tarred():
    content = io.BytesIO()
    with tarfile.open(fileobj=content, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("data.csv"))
    return content.getvalue()


def in_quotes(text):
    return "".join('"' + line.replace('"', '""') + '"\n' for line in text.splitlines())


PACKED = {
    **{f"bzip2 -{level}": bz2.compress(CLEAN.encode(), level) for level in (1, 5, 9)},
    "zip": zipped({"data.csv": CLEAN}),
    "zip of macOS": zipped(
        {"study/": "", "study/a.csv": CLEAN, "study/.DS_Store": "x", "__MACOSX/study/._a.csv": "x"}
    ),
    "gzip in zip": zipped({"data.csv.gz": gzip.compress(CLEAN.encode())}),
    "xlsx in zip": zipped({"a.xlsx": xlsx([line.split(",") for line in CLEAN.splitlines()])}),
    "lines in quotes": in_quotes(CLEAN),
    "lines in quotes, with tabs": in_quotes(CLEAN.replace(",", "\t")),
    "lines in quotes, with quotes": in_quotes(EXPECTED.to_csv(quoting=csv.QUOTE_NONNUMERIC)),
    "lines in quotes, with empty cells": in_quotes(CLEAN).replace("\n", ";;\n"),
    "rows in quotes": "id,Größe,score,site\n" + in_quotes(CLEAN.partition("\n")[2]),
}


@pytest.mark.parametrize("packing", PACKED)
def test_each_packing_gives_the_table(read, silence, packing):
    assert_frame_equal(read(PACKED[packing]), EXPECTED)


def test_a_single_column_in_quotes_stays_one(read):
    assert read('"hours"\n"1,5"\n"2,25"\n')["hours"].tolist() == [1.5, 2.25]
    assert read('"1,5"\n"2,25"\n', header=False)["x1"].tolist() == [1.5, 2.25]
    assert list(read('"home town"\n"New York"\n"San José"\n')) == ["home town"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (zipped({"a.csv": CLEAN, "b.csv": CLEAN}), "Unzip it.*holds 'a.csv', 'b.csv'"),
        (zipped({"study/": ""}), "holds no file"),
        (zipped({"a.csv": CLEAN}, zipfile.ZIP_BZIP2), "unusual method"),
        (zipped({"mimetype": "", "content.xml": ""}), "OpenDocument"),
        (zipped({"[Content_Types].xml": "", "word/document.xml": ""}), "Word document"),
        (zipped({"[Content_Types].xml": "", "xl/workbook.bin": ""}), "xlsb"),
        (tarred(), "Unpack it first"),
        (b"%PDF-1.7\n", "PDF"),
        (EXPECTED.to_html(), "HTML or XML"),
        ('\ufeff<?xml version="1.0"?>\n<Workbook/>', "HTML or XML"),
        (EXPECTED.to_json(), "JSON"),
        (EXPECTED.to_json(orient="records", indent=2), "JSON"),
        (EXPECTED.to_json(orient="values"), "JSON"),
        (b"\xc1" * 40 + b"ASCII SPSS PORT FILE", "SPSS portable"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_archives_and_documents_are_named(read, content, message):
    with pytest.raises(sg.InputError, match=message):
        read(content)


def test_the_limit_on_size_holds_in_each_layer(read, monkeypatch):
    monkeypatch.setattr(limits, "MOST_BYTES", 10**6)
    large = b"1,2\n" * 300_000
    for member in (large, gzip.compress(large), zipped({"a.csv": large})):
        with pytest.raises(sg.InputError, match="over 1 MB"):
            read(zipped({"a": member}))
