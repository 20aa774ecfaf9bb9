"""Rows with missing values: what is refused, dropped and reported."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import selgraph as sg
from tests.helpers.assertions import assert_same_fit
from tests.helpers.mixed_tables import draw_mixed_table
from tests.helpers.notes import note_codes


def test_dropping_is_announced_and_the_data_are_untouched(data):
    holed = data.astype("Float64")
    holed.loc[3, "a"] = pd.NA
    before = holed.copy()
    with pytest.warns(sg.SelgraphWarning, match="Dropped 1 of 300"):
        model = sg.SelectiveGraphModel(holed, missing="drop")
    assert_same_fit(model, sg.SelectiveGraphModel(data.drop(index=3)))
    assert "Dropped 1 of 300" in model.fit().summary().as_text()
    assert holed.equals(before)
    array = data.to_numpy(copy=True)
    assert sg.SelectiveGraphModel(array).nodes[0] == "x1"
    assert (array == data).all(axis=None)


@pytest.mark.parametrize(("dropped", "is_doubted"), [(30, False), (31, True)])
def test_dropping_over_a_tenth_of_the_rows_gets_a_note(dropped, is_doubted):
    rows = np.random.default_rng(0).standard_normal((300, 4))
    rows[:dropped, 0] = np.nan
    with pytest.warns(sg.SelgraphWarning, match=f"Dropped {dropped} of 300"):
        model = sg.SelectiveGraphModel(rows, missing="drop")
    assert ("many-rows-dropped" in note_codes(model.fit(seed=1))) == is_doubted


@pytest.mark.parametrize("missing", ["pairwise", "fiml"])
def test_options_for_missing_values_change_nothing_on_complete_data(complete_table, missing):
    plain, res = (
        sg.SelectiveGraphModel(complete_table).fit(seed=1),
        sg.SelectiveGraphModel(complete_table, missing=missing).fit(seed=1),
    )
    assert res.summary().as_text() == plain.summary().as_text()
    assert_allclose(plain.model.corr, complete_table.corr())
    assert plain.model.nobs_effective == plain.nobs


def test_the_error_for_missing_values_names_the_choices(incomplete_table):
    with pytest.raises(sg.InputError, match=r"'fiml'.*'pairwise'.*'drop'"):
        sg.SelectiveGraphModel(incomplete_table)


def test_rows_that_cannot_be_used_are_counted():
    table = pd.concat(draw_mixed_table(400), axis=1)
    table.iloc[:3, :5] = table.loc[5:6, "age"] = np.nan
    with pytest.warns(sg.SelgraphWarning) as caught:
        model = sg.SelectiveGraphModel.from_formula(". - sex ~ age", table, missing="fiml")
    assert [str(warning.message) for warning in caught] == [
        "Dropped 2 of 400 rows for missing values in the covariates 'age'. [rows-dropped]",
        "Dropped 3 of 400 rows that have no value for any node. [rows-dropped]",
    ]
    assert model.nobs == 394


def test_columns_that_leave_no_row_complete_are_named(data):
    branches = data.assign(g=data["g"].where(data["a"] > 0), h=data["h"].where(data["a"] <= 0))
    for missing in ("raise", "drop"):
        with pytest.raises(sg.InputError, match="'g', 'h' leave none of the 300 rows complete"):
            sg.SelectiveGraphModel(branches, missing=missing)


def test_a_table_with_no_usable_row_is_refused_also_with_a_covariate(data):
    table = data[:2].assign(a=[np.nan, 1], b=[2, np.nan])
    with pytest.raises(sg.InputError, match="too few observations"):
        sg.SelectiveGraphModel.from_formula("a + b ~ c", table)
