"""Text tables as people and their programs write them."""

import csv
import gzip

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

import selgraph as sg
from tests.files.examples import CLEAN, EXPECTED

VARIANTS = {
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32", "cp1252")
    },
    "gzip": gzip.compress(CLEAN.encode()),
    "a spreadsheet's error": CLEAN.replace("NA", "#DIV/0!"),
    **{f"sep {sep!r}": CLEAN.replace(",", sep) for sep in ("\t", ";", "|", " ", "   ", " , ")},
    **{
        f"end {end!r}": CLEAN.replace("\n", end)
        for end in ("\r\n", "\r", "\n\n", ",,\n", "\n,,,\n")
    },
    **{
        f"missing {mark!r}": CLEAN.replace("NA", mark)
        for mark in ("", ".", "n/a", "#N/A", "NaN", "null", "-")
    },
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "spaces and decimal commas": CLEAN.replace(",", " ").replace(".", ","),
    "declared": "sep=;\n" + CLEAN.replace(",", ";"),
    "title": "My study, wave 2\nExported 2024\n\n" + CLEAN,
    "padded title": "My study,,,\n" + CLEAN,
    "title over spaces": "My study in three words\n" + CLEAN.replace(",", " "),
    "empty columns": "".join(f",{line.replace(',', ',,', 1)}\n" for line in CLEAN.splitlines()),
    "quoted": "".join('"' + line.replace(",", '","') + '"\n' for line in CLEAN.splitlines()),
    "exponents": CLEAN.replace("1.5", "1.500E+00"),
    "minus sign": CLEAN.replace("-", "−"),
    "write.csv": '"",id,Größe,score,site\n'
    + "".join(f'"{n}",{line}\n' for n, line in enumerate(CLEAN.splitlines()[1:], 1)),
}
QUALTRICS = [
    "StartDate,Progress,ResponseId,Q1,Q2",
    'Start Date,Progress,Response ID,"How well,\nlately?",How calm?',
    ",".join(f'"{{""ImportId"":""{name}""}}"' for name in ("startDate", "p", "r", "QID1", "QID2")),
    "2025-01-02 09:00:00,100,R_1,4,2",
    "2025-01-03 09:30:00,50,R_2,,5",
]


@pytest.mark.parametrize("variant", VARIANTS)
def test_every_variant_of_a_file_gives_the_same_table(read, variant):
    assert_frame_equal(read(VARIANTS[variant]), EXPECTED)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("a,b\n", "no data"),
        ("a,b,c\n1,2,3\n4,5\n6,7,8\n", "Line 3 has 2 cells"),
        ("a,b\n1,2\n4,5,6\n6,7\n", "Line 3 has 3 cells"),
        ('a,b\n1,"x\n2,y\n', "line 2 is never closed"),
        ('a,b\n"1,234",2\n3,4\n', "'1,234' in column 'a', line 2 may have decimals or thousands"),
        ("a;b\n1.234;2\n3;4\n", "'1.234' in column 'a', line 2"),
        ("a;b\n1.5;2\n3;4,5\n", "mixes decimal points.*line 2.*line 3"),
        ("1,2,3\n4,5,6\n", "line 1 names the columns.*holds numbers"),
        ("a,b,c\ncm,kg,s\n1,2,3\n4,5,6\n", "Lines 1 and 2 look like headers"),
        ("a,b,c\nx,y,z\ncm,kg,s\n1,2,3\n4,5,6\n", "Lines 1, 2 and 3 look like headers"),
        (b"\x89PNG\x01\x02", "binary"),
        (b"\xd0\xcf\x11\xe0\x01\x02", "not an xls"),
        (b"\x1f\x8b\x08junk", "damaged"),
        (b"RDX3\nX\n", "R workspace"),
        (b"HEADER RECORD*******LIBRARY", "SAS"),
        ("é,ü,ö\n1,2,3\n".encode() + b"4,5,\xe9", "Line 3 is not utf-8"),
        (b"PK\x03\x04junk", "not an xlsx"),
    ],
)
def test_an_ambiguous_or_unreadable_file_is_refused_with_the_reason(read, text, message):
    with pytest.raises(sg.InputError, match=message):
        read(text)


def test_options_settle_ambiguity(read):
    assert read('a,b\n"1,234",2\n', decimal=".")["a"][0] == 1234
    assert read('a,b\n"1,234",2\n', decimal=",")["a"][0] == 1.234
    assert read("1,2\n4,5\n", header=False).shape == (2, 2)
    assert list(read("1,2\n4,5\n", header=True)) == ["1", "2"]
    assert list(read("a,b,c\ncm,kg,s\n1,2,3\n", skip=2)) == ["a", "b", "c"]
    assert read("a,b\n-999,1\n2,3\n", na_values=-999)["a"].isna().sum() == 1
    assert list(read(CLEAN, index=False)) == ["id", *EXPECTED]


@pytest.mark.parametrize("quote", ['"', ""])
def test_free_text_does_not_choose_the_separator(read, quote):
    words = "it was long, but all of it was clear" if quote else "it was long but all was clear"
    table = read("a,b,remark\n" + f"1,2,{quote}{words}{quote}\n" * 9)
    assert (table.shape, table["remark"][8]) == ((9, 3), words)


@pytest.mark.parametrize("left_out", [(), (2,), (1, 2)])
@pytest.mark.parametrize("title", ["", "Wave 2\nExported on Friday\n"])
def test_qualtrics_has_its_names_in_the_first_line(read, left_out, title):
    table = read(title + "\n".join(line for n, line in enumerate(QUALTRICS) if n not in left_out))
    assert (list(table.index), table["Q2"].tolist()) == (["R_1", "R_2"], [2, 5])


def test_a_redcap_export_keeps_repeated_ids_and_reads_its_missing_codes(read):
    header = "record_id,redcap_event_name,mood,aids___1,intake_complete\n"
    with pytest.warns(sg.SelgraphWarning, match="'1' is a repeat"):
        table = read(header + "1,base_arm_1,3,0,2\n1,end_arm_1,UNK,1,0\n2,base_arm_1,4,1,2\n")
    assert (list(table.index), table["mood"].isna().tolist()) == ([1, 1, 2], [False, True, False])


@pytest.mark.parametrize("names", [["TP53", "MYC"], ["7157", "4609"]])
def test_a_table_with_variables_in_rows_can_be_transposed(read, names):
    text = "gene\tabout\ts1\ts2\ts3\n{}\tguard\t1.5\t2\tNA\n{}\tgrowth\t4\t5\t6\n".format(*names)
    with pytest.warns(sg.SelgraphWarning, match="'about' hold no numbers"):
        table = read(text, transpose=True)
    columns = dict(zip(names, ([1.5, 2, np.nan], [4, 5, 6]), strict=True))
    assert_frame_equal(table, pd.DataFrame(columns, ["s1", "s2", "s3"]))
    with pytest.warns(sg.SelgraphWarning, match="Pass transpose=True"):
        read(text, index="gene")
    with pytest.raises(sg.InputError, match="No column seems to name the variables"):
        read("s1,s2\n1.5,2\n3,4\n", transpose=True)


@pytest.mark.r
@pytest.mark.parametrize("writer", ["write.csv", "write.csv2", "write.table"])
def test_tables_that_r_writes_come_back(r, writer, tmp_path):
    expected = EXPECTED.rename(columns={"Größe": 'say "x", y'}).rename_axis(None)
    r.run("get(writer)(table, path)", writer=writer, table=expected, path=str(tmp_path / "t"))
    assert_frame_equal(sg.read_table(tmp_path / "t"), expected)


@given(
    st.lists(
        st.text("abc xé,;\"'", max_size=6).map("v{}z".format), min_size=2, max_size=5, unique=True
    ),
    st.sampled_from(",;\t "),
    st.sampled_from(".,"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    st.integers(0, 999),
)
def test_written_tables_come_back(read, names, sep, decimal, encoding, seed):
    rng = np.random.default_rng(seed)
    table = pd.DataFrame(
        rng.normal(size=(6, len(names))) * 10.0 ** rng.integers(-8, 8, len(names)), columns=names
    )
    table.iloc[rng.integers(6), 0] = np.nan
    text = table.to_csv(
        sep=sep, decimal=decimal, index=False, na_rep="NA", quoting=csv.QUOTE_MINIMAL
    )
    assert_frame_equal(read(text.encode(encoding)), table, check_exact=True)
