"""Pearson and Spearman correlations on each pair's own rows."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import selgraph as sg
from tests.helpers.mixed_tables import draw_mixed_table


@pytest.mark.parametrize("correlation", ["pearson", "spearman"])
def test_pairwise_correlations_are_those_of_pandas(correlation):
    table = draw_mixed_table(200)[0]
    expected = table.corr(correlation)
    if correlation == "spearman":
        expected = 2 * np.sin(np.pi / 6 * expected)
    model = sg.SelectiveGraphModel(table, correlation=correlation, missing="pairwise")
    pd.testing.assert_frame_equal(model.corr, expected, atol=1e-12)


@pytest.mark.parametrize("correlation", ["pearson", "spearman"])
def test_covariates_are_taken_out_on_each_pairs_own_rows(correlation):
    table = pd.concat(draw_mixed_table(200), axis=1)
    options = {"correlation": correlation, "missing": "pairwise"}
    found = sg.SelectiveGraphModel.from_formula(". ~ age + sex", table, **options).corr
    both = table.dropna(subset=["b", "d"])
    pair = both[["b", "d"]].rank() if correlation == "spearman" else both[["b", "d"]]
    design = sm.add_constant(both[["age", "sex"]])
    expected = np.corrcoef([sm.OLS(pair[name], design).fit().resid for name in pair])[0, 1]
    if correlation == "spearman":
        expected = 2 * np.sin(np.pi / 6 * expected)
    assert found.loc["b", "d"] == pytest.approx(expected, abs=1e-12)
