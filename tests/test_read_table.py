import csv
import gzip
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

import selgraph as sg

CLEAN = "id,Größe,score,site\ns1,1.5,3,north\ns2,-2.25,NA,south\ns3,0.5,5,north\n"
EXPECTED = pd.DataFrame(
    {"Größe": [1.5, -2.25, 0.5], "score": [3, np.nan, 5], "site": ["north", "south", "north"]},
    pd.Index(["s1", "s2", "s3"], name="id"),
)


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


@pytest.mark.parametrize("variant", VARIANTS)
def test_files_as_people_save_them(read, variant):
    assert_frame_equal(read(VARIANTS[variant]), EXPECTED)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Noë_Ménö-Tuçlüvä", "cp1252"),
        ("不安の表", "cp932"),
        ("Тревога", "cp1251"),
        ("Złość", "cp1250"),
        ("抑鬱得点", "cp932"),
        ("焦虑量表", "gbk"),
        ("anxiété_générale", "mac_roman"),
    ],
)
def test_a_code_page_is_announced(read, name, encoding):
    content = f"{name},b\n1,2\n3,4\n".encode(encoding)
    with pytest.warns(sg.SelgraphWarning, match="line 1.*pass the right encoding"):
        guessed = read(content)
    assert guessed.columns[0] == read(content, encoding=encoding).columns[0] == name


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
        ("1,2,3\n4,5,6\n", "Line 1 holds numbers"),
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
def test_ambiguity_names_its_place(read, text, message):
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


@pytest.mark.parametrize(
    ("rows", "message", "kept"),
    [
        ("1,1\n2,2\n3,2..5\n", "'2..5' in column 'b', line 4 is not a number", "2..5"),
        ("1,10\n2,007\n", "looks like a code", "007"),
        ("1,1\n1,2\n" * 3 + "2,-999\n", "code for missing", -999),
    ],
)
def test_nothing_is_retyped_silently(read, rows, message, kept):
    with pytest.warns(sg.SelgraphWarning, match=message):
        assert read("a,b\n" + rows)["b"].iloc[-1] == kept


def test_measurements_with_units_are_not_taken_for_ids(read):
    with pytest.warns(sg.SelgraphWarning, match="'2.5 mm' in column 'a', line 2"):
        assert list(read("a,b\n2.5 mm,1\n3 mm,2\n")) == ["a", "b"]


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("id,x\ns1,NA\ns2,1.5\ns3,2\n", ["x"]),
        ("id site x\ns1 north NA\ns2 south 1.5\ns3 north 2\n", ["site", "x"]),
        ("NA,NA,0.5\n1.5,2,3\n2,3.5,4\n", ["x1", "x2", "x3"]),
        (",0,1\n0,1.5,2\n1,2,3\n2,3,4\n", ["0", "1"]),
    ],
)
def test_a_first_row_with_missing_values_is_still_data(read, text, columns):
    table = read(text)
    assert (len(table), list(table)) == (3, columns)


def test_labels_and_words_are_kept(read):
    table = read("subject,drug,empty,x\n007,none,,1\n010,NA,,2\n011,aspirin,,3\n")
    assert list(table.index) == ["007", "010", "011"]
    assert table["drug"].iloc[0] == "none"
    assert table["empty"].isna().all()


def test_an_unsure_code_page_has_its_rivals_listed(read):
    with pytest.warns(sg.SelgraphWarning, match=r"cp949 \('불안'\)|as cp949"):
        read("불안,b\n1,2\n3,4\n".encode("cp949"))


def test_missing_codes_match_by_value_and_by_column(read):
    text = "a;b;c\n-99,0;88;x\n1,5;-99;88\n88;2;y\n"
    assert read(text, na_values=[-99]).isna().sum().tolist() == [1, 1, 0]
    assert read(text, na_values="-99,00").isna().sum().tolist() == [1, 1, 0]
    assert read(text, na_values={"b": [88], "c": 88}).isna().sum().tolist() == [0, 1, 1]
    with pytest.raises(sg.InputError, match="'bb', which is no column"):
        read(text, na_values={"bb": 88})


@pytest.mark.parametrize("quote", ['"', ""])
def test_free_text_does_not_choose_the_separator(read, quote):
    words = "it was long, but all of it was clear" if quote else "it was long but all was clear"
    table = read("a,b,remark\n" + f"1,2,{quote}{words}{quote}\n" * 9)
    assert (table.shape, table["remark"][8]) == ((9, 3), words)


def test_lists_of_choices_are_no_decimals(read):
    choices = ["1,3", "2", "2,4", "1,2", "3,4", "1,4"]
    with pytest.warns(sg.SelgraphWarning, match="'1,3' in column 'b', line 2 looks like a list"):
        table = read("a,b\n" + "".join(f'0.5,"{cell}"\n' for cell in choices))
    assert table["b"].tolist() == choices
    with pytest.warns(sg.SelgraphWarning, match="may be a list of choices"):
        read("a;b\n" + "".join(f"0,5;{cell}\n" for cell in choices))
    for cells in (["1,5", "2,5", "3"], ["1,3", "3,1", "2"]):
        table = read("a,b\n" + "".join(f'1,"{cell}"\n' for cell in cells))
        assert table["b"].tolist() == [float(cell.replace(",", ".")) for cell in cells]


def test_a_measure_with_the_name_of_an_id_stays(read):
    assert list(read("CA1,Sub\n5,4\n6,3\n")) == ["CA1", "Sub"]
    assert list(read("pid,x\n5.25,4\n6.5,3\n")) == ["pid", "x"]
    assert list(read("sub,x\n5,4\n6,3\n")) == ["x"]


def test_columns_that_share_a_name_are_all_numbered(read):
    with pytest.warns(sg.SelgraphWarning, match="Duplicate names: 'a' is now 'a.1_', 'a.2'"):
        assert list(read("a,a,a.1\n1,2,3\n")) == ["a.1_", "a.2", "a.1"]


QUALTRICS = [
    "StartDate,Progress,ResponseId,Q1,Q2",
    'Start Date,Progress,Response ID,"How well,\nlately?",How calm?',
    ",".join(f'"{{""ImportId"":""{name}""}}"' for name in ("startDate", "p", "r", "QID1", "QID2")),
    "2025-01-02 09:00:00,100,R_1,4,2",
    "2025-01-03 09:30:00,50,R_2,,5",
]


@pytest.mark.parametrize("left_out", [(), (2,), (1, 2)])
@pytest.mark.parametrize("title", ["", "Wave 2\nExported on Friday\n"])
def test_qualtrics_has_its_names_in_the_first_line(read, left_out, title):
    table = read(title + "\n".join(line for n, line in enumerate(QUALTRICS) if n not in left_out))
    assert (list(table.index), table["Q2"].tolist()) == (["R_1", "R_2"], [2, 5])


def test_redcap(read):
    header = "record_id,redcap_event_name,mood,aids___1,intake_complete\n"
    with pytest.warns(sg.SelgraphWarning, match="'1' is a repeat"):
        table = read(header + "1,base_arm_1,3,0,2\n1,end_arm_1,UNK,1,0\n2,base_arm_1,4,1,2\n")
    assert (list(table.index), table["mood"].isna().tolist()) == ([1, 1, 2], [False, True, False])


@pytest.mark.parametrize("names", [["TP53", "MYC"], ["7157", "4609"]])
def test_variables_in_rows(read, names):
    text = "gene\tabout\ts1\ts2\ts3\n{}\tguard\t1.5\t2\tNA\n{}\tgrowth\t4\t5\t6\n".format(*names)
    with pytest.warns(sg.SelgraphWarning, match="'about' hold no numbers"):
        table = read(text, transpose=True)
    columns = dict(zip(names, ([1.5, 2, np.nan], [4, 5, 6]), strict=True))
    assert_frame_equal(table, pd.DataFrame(columns, ["s1", "s2", "s3"]))
    with pytest.warns(sg.SelgraphWarning, match="pass transpose=True"):
        read(text, index="gene")
    with pytest.raises(sg.InputError, match="No column seems to name the variables"):
        read("s1,s2\n1.5,2\n3,4\n", transpose=True)


@pytest.mark.r
@pytest.mark.parametrize("writer", ["write.csv", "write.csv2", "write.table"])
def test_files_that_r_writes(r, writer, tmp_path):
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
