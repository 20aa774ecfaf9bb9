"""Selecting on one part of the rows, and refitting on the other."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

import selgraph as sg
from selgraph._common.seeds import Stream, generator
from tests.helpers.mixed_tables import POLYCHORIC, SITES


@pytest.mark.parametrize("l1_ratio", [1, 0.5])
def test_split_selects_on_one_part_and_refits_on_the_other(model, data, l1_ratio):
    res = model.fit("split", split=0.4, lam="ebic", l1_ratio=l1_ratio, seed=2)
    rows = ((data - data.mean()) / data.std(ddof=0)).iloc[
        generator(2, Stream.SPLIT).permutation(300)
    ]
    selecting = sg.SelectiveGraphModel(rows[:120], standardize=False)
    expected = selecting.fit("naive", lam="ebic", l1_ratio=l1_ratio).selection.precision
    assert_allclose(res.selection.precision, expected, atol=1e-7)
    kept = expected.to_numpy() != 0
    assert_allclose(np.linalg.inv(res.precision)[kept], rows[120:].cov(ddof=0).to_numpy()[kept])


@pytest.mark.parametrize("cov_type", ["nonrobust", "robust"])
def test_a_split_on_a_full_graph_is_a_naive_fit_of_the_rows_that_refit(data, cov_type):
    table = data.assign(age=np.arange(300.0) % 7)
    rest = table.iloc[generator(2, Stream.SPLIT).permutation(300)[120:]]
    options = {"lam": 1e-9, "cov_type": cov_type, "seed": 2}
    split = sg.SelectiveGraphModel.from_formula(". ~ age", table).fit("split", split=0.4, **options)
    naive = sg.SelectiveGraphModel.from_formula(". ~ age", rest).fit("naive", **options)
    edges = split.edges()
    assert_frame_equal(edges, naive.edges(), atol=1e-7)
    assert split._network.fit.refit_nobs == 179
    if cov_type == "nonrobust":
        assert_allclose(edges["std_err"], (1 - edges["estimate"] ** 2) / np.sqrt(179))


def test_each_part_of_a_split_needs_rows_beyond_its_covariates(data):
    model = sg.SelectiveGraphModel.from_formula("a + b ~ c + d", data[:20])
    with pytest.raises(
        sg.InputError, match=r"16 rows to select the graph and 4 to estimate it.*at least 5"
    ):
        model.fit("split", split=0.8, seed=1)


def test_warnings_and_errors_say_that_they_concern_a_part_of_the_split(complete_table):
    rare = complete_table.assign(c=np.where(complete_table.index < 40, 1 - complete_table["a"], 0))
    rare.loc[rare["a"].idxmax(), "c"] = 1
    with pytest.warns(sg.SelgraphWarning, match="In a part of the split.*'a -- c' has an empty"):
        sg.SelectiveGraphModel(rare, **POLYCHORIC).fit("split", seed=1)
    with pytest.raises(sg.InputError, match=r"for a part of the split.*Drop 'c'"):
        sg.SelectiveGraphModel(
            complete_table.assign(c=complete_table.index == 0), clusters=SITES
        ).fit("split", seed=1)
