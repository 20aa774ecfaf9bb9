"""Damaged files may be refused, but must never crash, nor give numbers that they do not hold."""

import gzip
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import selgraph as sg
from tests.files.examples import xls, xlsx

PIECES = st.sampled_from(["", "NA", "x", "#REF!", '"', "\n", ",", ";", "\t", " ", "\\", "é", "\0"])
TABLE = pd.DataFrame(
    np.arange(101, 141).reshape(10, 4) / 8 + 0.0625,
    pd.Index([f"s{n}" for n in range(10)], name="id"),
    ["lh_cuneus", "lh_insula", "lh_lingual", "lh_fusiform"],
)


@settings(max_examples=300)
@given(
    st.sampled_from([(",", "."), (";", ","), ("\t", "."), (" ", ".")]),
    st.lists(st.tuples(st.integers(0, 10), st.integers(0, 4), PIECES), max_size=3),
    st.booleans(),
)
def test_a_number_stays_in_its_row_and_column(read, dialect, damage, transpose):
    sep, decimal = dialect
    text = (TABLE.T.rename_axis("id") if transpose else TABLE).to_csv(sep=sep, decimal=decimal)
    rows = [line.split(sep) for line in text.splitlines()]
    for row, column, piece in damage:
        if transpose:
            row, column = column, row
        rows[row][column] = piece
    with suppress(sg.InputError):
        found = read("\n".join(map(sep.join, rows)), transpose=transpose).select_dtypes("number")
        found.index = found.index.get_level_values(-1)
        for (row, column), value in found.stack().dropna().items():
            assert value in TABLE.to_numpy()
            if row in TABLE.index and column in TABLE:
                assert value == TABLE.loc[row, column]


@pytest.mark.parametrize(
    "content",
    [
        TABLE.to_csv().encode(),
        gzip.compress(TABLE.to_csv().encode(), mtime=0),
        xlsx([list(TABLE), *TABLE.to_numpy().tolist()]),
        xls([list(TABLE), *TABLE.to_numpy().tolist()]),
        TABLE.to_parquet(),
    ],
    ids=["text", "gzip", "xlsx", "xls", "parquet"],
)
def test_damaged_bytes_are_read_or_refused(saved, content):
    rng, n_refused = np.random.default_rng(0), 0
    for run in range(60):
        damaged = bytearray(content[: rng.integers(1, len(content))] if run % 4 == 0 else content)
        for place in rng.integers(len(damaged), size=3):
            damaged[place] = rng.integers(256)
        try:
            (sg.read_table, sg.read_freesurfer, sg.read_matrix)[run % 3](saved(bytes(damaged)))
        except sg.InputError:
            n_refused += 1
    assert n_refused


@settings(max_examples=400)
@given(
    st.one_of(
        st.binary(max_size=40),
        st.lists(st.sampled_from(["a", "id", "1", "2.5", "NA", *',,;\t "\n\n\n']), max_size=25).map(
            "".join
        ),
    )
)
def test_any_file_is_read_or_refused(read, content):
    with suppress(sg.InputError):
        assert len(read(content)) > 0
