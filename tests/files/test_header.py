"""Which line names the columns, and which column names the rows."""

import numpy as np
import pandas as pd
import pytest

import selgraph as sg


def test_measurements_with_units_are_not_taken_for_ids(read):
    with pytest.warns(sg.SelgraphWarning, match="unit 'mm'.* in 'a'"):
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


@pytest.mark.parametrize(
    ("names", "ids"),
    [
        ([87.0441, 104.1075, 118.0868, 147.1133], "Specimen"),
        ([147.1133, 87.0441, 118.0868], "Specimen"),
        ([87.0441, 104.1075, 118.0868], ""),
        ([87.0441, 104.1075, 118.0868], None),
        ([647.1133, 487.0441, 518.0868], None),
        ([3.5, 4.0, 4.5, 5.0], None),
        ([0.5, 1.0, 2.0, 4.0, 8.0], None),
        ([6.12, 5.87, 4.95, 4.41, 3.78, 3.25, 2.93], None),
    ],
)
@pytest.mark.parametrize("dialect", [{}, {"sep": ";", "decimal": ","}])
def test_decimal_numbers_that_may_be_names_need_the_option(read, names, ids, dialect):
    values = np.random.default_rng(0).normal(4, 2, (30, len(names))).round(2)
    table = pd.DataFrame(values, pd.Index([f"v{n}" for n in range(30)], name=ids), names)
    text = table.to_csv(index=ids is not None, **dialect)
    with pytest.raises(sg.InputError, match="Pass header=True if line 1 names the columns"):
        read(text)
    assert np.array_equal(read(text, header=True), values)


@pytest.mark.parametrize("has_ids", [False, True])
@pytest.mark.parametrize("means", [np.zeros(4), np.zeros(9), np.arange(7) * 5])
def test_a_table_without_names_is_read_without_the_option(read, means, has_ids):
    rng = np.random.default_rng(0)
    for _ in range(20):
        table = pd.DataFrame(rng.normal(means, size=(40, len(means))).round(2))
        with pytest.warns(sg.SelgraphWarning, match="holds data, not names"):
            found = read(table.add_prefix("p", axis=0).to_csv(header=False, index=has_ids))
        assert np.array_equal(found.select_dtypes("number"), table)


def test_dashes_under_the_names_are_a_row_only_if_others_have_dashes_too(read):
    assert read("a,b\n-,-\n1,2\n3,4\n").to_numpy().tolist() == [[1, 2], [3, 4]]
    assert len(read("a,b\n-,-\n1,-\n3,4\n")) == 3


def test_a_slip_in_the_first_row_does_not_make_it_a_header(read):
    with pytest.warns(sg.SelgraphWarning, match="'about 40' in column 'age', line 2"):
        table = read("id,sex,age,dose\np1,f,about 40,2\np2,m,31,3\np3,f,52,1\np4,m,47,2\n")
    assert table["dose"].tolist() == [2, 3, 1, 2]
