"""The tables that a model takes, and those that it refuses."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import selgraph as sg
from tests.helpers.assertions import assert_same_fit


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda d: d.assign(b=d["b"].mask(d.index == 4)), "missing='drop'.*1 of 300 rows.*'b'"),
        (
            lambda d: d.assign(b=d["b"].mask(d.index == 4, np.inf)),
            "'b' has an infinite value in row 4",
        ),
        (lambda d: d.assign(b=np.nan), "Every value is missing in 'b'"),
        (lambda d: d.assign(b="x"), "'b' is not numeric: it holds text"),
        (lambda d: d.assign(b=pd.Categorical(d["b"] > 0)), "'b' is not numeric: it is categorical"),
        (lambda d: d.assign(b=d["b"] * 1j), "'b' is not numeric"),
        (lambda d: d.assign(b=pd.date_range("2000", periods=300)), "'b' is not numeric"),
        (lambda d: d.assign(b=0.1), "Drop 'b'.*Constant"),
        (lambda d: d.rename(columns={"b": "a"}), "Duplicate names: 'a'"),
        (lambda d: d.assign(z=1 - 2 * d["a"]), "columns 'a', 'z'. They are perfectly collinear"),
        (
            lambda d: d.assign(z=d["a"] + d["c"])[:6:].assign(z=d["a"]),
            "columns 'a', 'z'. They are perfectly collinear",
        ),
        (lambda d: d.assign(z=d["a"] + d["c"]), "'a', 'c', 'z'. They are perfectly collinear"),
        (lambda d: d[:2], "too few observations: 3 complete ones are needed, and the data have 2"),
        (lambda d: d[["a"]], "one column, 'a'"),
        (lambda d: d.corr(), "from_covariance"),
        (lambda d: d["a"].to_numpy(), "2-D"),
        (lambda d: "data.csv", "read_table"),
    ],
)
def test_bad_data_name_the_cause(data, spoil, message):
    with pytest.raises(sg.InputError, match=message):
        sg.SelectiveGraphModel(spoil(data))


@given(st.lists(st.integers(-12, 12), min_size=8, max_size=8))
def test_units_do_not_matter(truth, powers):
    data = truth.sample(100, seed=1)
    assert_same_fit(
        sg.SelectiveGraphModel((data + 100) * 10.0 ** np.array(powers)),
        sg.SelectiveGraphModel(data),
    )


@pytest.mark.parametrize("dtype", ["int8", "uint8", "Int64", "Float32", object])
def test_likert_items_of_any_dtype_give_the_same_fit(data, dtype):
    items = (data + 3).round().clip(1, 5)
    assert_same_fit(
        sg.SelectiveGraphModel(items.astype(dtype)), sg.SelectiveGraphModel(items.to_numpy())
    )


def test_a_covariance_gives_the_fit_of_its_rows_and_must_be_valid(data):
    assert_same_fit(
        sg.SelectiveGraphModel.from_covariance(data.cov(), 300), sg.SelectiveGraphModel(data)
    )
    raw = sg.SelectiveGraphModel.from_covariance(data.cov(ddof=0), 300, standardize=False)
    assert_same_fit(raw, sg.SelectiveGraphModel(data, standardize=False))
    with pytest.raises(sg.InputError, match=r"not symmetric: \[x1, x2\]"):
        sg.SelectiveGraphModel.from_covariance([[1, 0.5], [0.2, 1]], 50)
    with pytest.raises(sg.InputError, match="not positive semidefinite"):
        sg.SelectiveGraphModel.from_covariance([[1, 1.5], [1.5, 1]], 50)


def test_dates_in_a_text_file_are_refused_as_dates(data, read):
    dated = data.assign(seen=np.repeat(["2021-03-01", "2021-03-02 09:30"], 150))
    with pytest.raises(sg.InputError, match="'seen' is not numeric: it holds dates"):
        sg.SelectiveGraphModel(read(dated.to_csv(index=False)))
