"""Which line names the columns, and which column names the rows."""

import pytest

import selgraph as sg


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


def test_a_measure_with_the_name_of_an_id_stays(read):
    assert list(read("CA1,Sub\n5,4\n6,3\n")) == ["CA1", "Sub"]
    assert list(read("pid,x\n5.25,4\n6.5,3\n")) == ["pid", "x"]
    assert list(read("sub,x\n5,4\n6,3\n")) == ["x"]


def test_columns_that_share_a_name_are_all_numbered(read):
    with pytest.warns(sg.SelgraphWarning, match="Duplicate names: 'a' is now 'a.1_', 'a.2'"):
        assert list(read("a,a,a.1\n1,2,3\n")) == ["a.1_", "a.2", "a.1"]
