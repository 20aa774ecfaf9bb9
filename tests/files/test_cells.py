"""Which cells are read as numbers, as text or as missing."""

import pytest

import selgraph as sg


@pytest.mark.parametrize(
    ("rows", "message", "kept"),
    [
        ("1,1\n2,2\n3,2..5\n", "'2..5' in column 'b', line 4 is not a number", "2..5"),
        ("1,10\n2,007\n", "looks like a code", "007"),
        ("1,1\n1,2\n" * 3 + "2,-999\n", "Mark -999 as missing.*'b' has -999", -999),
    ],
)
def test_nothing_is_retyped_silently(read, rows, message, kept):
    with pytest.warns(sg.SelgraphWarning, match=message):
        assert read("a,b\n" + rows)["b"].iloc[-1] == kept


def test_labels_and_words_are_kept(read):
    table = read("subject,drug,empty,x\n007,none,,1\n010,NA,,2\n011,aspirin,,3\n")
    assert list(table.index) == ["007", "010", "011"]
    assert table["drug"].iloc[0] == "none"
    assert table["empty"].isna().all()


def test_missing_codes_match_by_value_and_by_column(read):
    text = "a;b;c\n-99,0;88;x\n1,5;-99;88\n88;2;y\n"
    assert read(text, na_values=[-99]).isna().sum().tolist() == [1, 1, 0]
    assert read(text, na_values="-99,00").isna().sum().tolist() == [1, 1, 0]
    assert read(text, na_values={"b": [88], "c": 88}).isna().sum().tolist() == [0, 1, 1]
    with pytest.raises(sg.InputError, match="'bb', which is no column"):
        read(text, na_values={"bb": 88})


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


@pytest.mark.parametrize(
    ("cell", "cause"), [("{}%", "percent sign"), ("{} mg", "unit 'mg'"), ("${}", r"unit '\$'")]
)
def test_columns_with_a_unit_share_one_warning(read, cell, cause):
    rows = [f"{n},{cell.format(n + 0.5)},{cell.format(n)}\n" for n in range(5)]
    with pytest.warns(sg.SelgraphWarning, match=f"Remove the {cause}.*in 'b', 'c'") as caught:
        read("a,b,c\n" + "".join(rows))
    assert len(caught) == 1


def test_one_cell_with_a_unit_is_cited(read):
    with pytest.warns(sg.SelgraphWarning, match="'3%' in column 'b', line 4"):
        read("a,b\n1,1\n2,2\n3,3%\n")
