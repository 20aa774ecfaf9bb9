"""Polychoric and polyserial correlations and their standard errors, against lavaan."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

import selgraph as sg
from tests.helpers.mixed_tables import CUTS, POLYCHORIC, SITES, draw_mixed_table
from tests.helpers.notes import warnings_of_fit
from tests.samples.variances import listed, standard_errors

LAVCOR = """
fit <- lavaan::lavCor(x, ordered = names(x), se = "standard", output = "fit")
subset(lavaan::parameterEstimates(fit), op == "~~" & lhs != rhs, c(lhs, rhs, est, se))
"""
POLYSERIAL = """
fit <- lavaan::sem("a ~~ s * b; b ~~ v * b; r := s / sqrt(v)", x, ordered = "a")
subset(lavaan::parameterEstimates(fit), op == ":=", c(est, se))
"""


@pytest.mark.r
def test_polychoric_correlations_of_real_items_are_lavaans(r, bfi):
    items = bfi.drop(columns="age")
    found = r.from_r(
        r.run("unclass(lavaan::lavCor(x, ordered = names(x), missing = 'pairwise'))", x=items)
    )
    assert_allclose(sg.SelectiveGraphModel(items, **POLYCHORIC).corr, found, atol=1e-6)


@pytest.mark.r
@pytest.mark.parametrize(("columns", "share_missing"), [("abcde", 0), ("dabc", 0.15)])
def test_correlations_of_a_mixed_table_match_lavaan(r, columns, share_missing):
    table = draw_mixed_table(600, share_missing=share_missing)[0][list(columns)]
    code = "unclass(lavaan::lavCor(x, ordered = ordered, missing = 'pairwise'))"
    found = r.from_r(r.run(code, x=table, ordered=list(CUTS)))
    assert_allclose(sg.SelectiveGraphModel(table, **POLYCHORIC).corr, found, atol=1e-6)


@pytest.mark.r
def test_covariates_act_on_the_latent_variables_as_in_lavaan(r):
    table = pd.concat(draw_mixed_table(600, share_missing=0), axis=1)
    code = """
    found <- lavaan::sem("a + b + c + d + e ~ age + sex", x, ordered = ordered, do.fit = FALSE)
    as.data.frame(cov2cor(unclass(lavaan::lavInspect(found, "sampstat")$res.cov)))
    """
    found = r.from_r(r.run(code, x=table, ordered=list(CUTS)))
    model = sg.SelectiveGraphModel.from_formula(". ~ age + sex", table, **POLYCHORIC)
    assert_allclose(model.corr, found.loc[model.nodes, model.nodes], atol=1e-5)


@pytest.mark.r
def test_tetrachoric_standard_errors_of_real_items_are_lavaans(r, bfi):
    items = (bfi.iloc[:, :6].dropna() > 3).astype(int)
    found = r.from_r(r.run(LAVCOR, x=items))
    errors = standard_errors(sg.SelectiveGraphModel(items, **POLYCHORIC))
    assert_allclose(listed(errors, found), found["se"], atol=1e-5)


@pytest.mark.r
@pytest.mark.parametrize("cuts", [[-0.8, 0.1, 0.9], None])
def test_standard_errors_are_lavaans_where_its_model_holds(r, cuts):
    """lavaan's take the latent variables as Gaussian. These rows are so to within rounding."""
    scores = stats.norm.ppf(stats.qmc.Sobol(2, seed=1).random(2**14))
    first, second = scores[:, 0], 0.6 * scores[:, 0] + 0.8 * scores[:, 1]
    table = pd.DataFrame({"a": np.digitize(first, [-0.3, 0.5, 1.2]), "b": second})
    if cuts:
        table["b"] = np.digitize(second, cuts)
    found = r.from_r(r.run(LAVCOR if cuts else POLYSERIAL, x=table))
    errors = standard_errors(sg.SelectiveGraphModel(table, **POLYCHORIC))
    assert errors.loc["a", "b"] == pytest.approx(found["se"].item(), abs=2e-5)


@pytest.mark.r
def test_standard_errors_are_the_jackknifes_where_lavaans_are_too_small(r, bfi):
    items = bfi[["N1", "N2"]].dropna()
    cells = items.reset_index(drop=True).reset_index().groupby(["N1", "N2"])["index"]
    left_out = [
        sg.SelectiveGraphModel(items.drop(items.index[row]), **POLYCHORIC).corr.iloc[0, 1]
        for row in cells.first()
    ]
    jackknife = np.sqrt(np.var(np.repeat(left_out, cells.size())) * (len(items) - 1))
    ours = standard_errors(sg.SelectiveGraphModel(items, **POLYCHORIC)).iloc[0, 1]
    assert ours == pytest.approx(jackknife, abs=1e-4)
    assert r.from_r(r.run(LAVCOR, x=items))["se"].item() < 0.75 * jackknife


@settings(max_examples=15)
@given(st.integers(0, 10**6), st.sampled_from(["spearman", "polychoric"]))
def test_only_the_order_of_categories_counts(seed, correlation):
    table = draw_mixed_table(200, seed)[0][list(CUTS)]
    recoded = (table**3 * [1, -1, 1]).sample(frac=1, random_state=seed)
    first, second = (
        sg.SelectiveGraphModel(each, correlation=correlation, missing="pairwise")
        for each in (table, recoded)
    )
    assert_allclose(second.corr, first.corr * np.outer([1, -1, 1], [1, -1, 1]), atol=1e-9)
    assert_allclose(standard_errors(second), standard_errors(first), atol=1e-9)


def test_an_empty_cell_gets_half_a_row_and_a_wide_interval():
    table = pd.DataFrame(
        np.repeat([[0, 0], [0, 1], [1, 0]], [140, 30, 30], axis=0), columns=[*"ab"]
    )
    assert "'a -- b' has an empty cell" in warnings_of_fit(table, **POLYCHORIC)
    res = sg.SelectiveGraphModel(table, **POLYCHORIC).fit("naive", lam=0.01)
    doubled = pd.concat([table, table, pd.DataFrame({"a": [1], "b": [1]})])
    nearby = sg.SelectiveGraphModel(doubled, **POLYCHORIC).fit("naive", lam=0.01)
    assert res.model.corr.iloc[0, 1] == pytest.approx(nearby.model.corr.iloc[0, 1], abs=0.01)
    ratio = res.edges()["std_err"] / nearby.edges()["std_err"]
    assert ratio.item() == pytest.approx(np.sqrt(2), rel=0.1)


def test_a_category_that_one_person_chose_gets_a_note(complete_table):
    complete_table.loc[0, "b"] = 9
    said = warnings_of_fit(complete_table, **POLYCHORIC)
    assert "rarest category of 'b'" in said
    assert "Only one row has it" in said


def test_covariates_that_predict_an_answer_are_noted_or_refused(complete_table):
    table = complete_table.assign(site=SITES % 4, a=complete_table["a"].where(SITES % 4 > 0, 0))
    with pytest.warns(sg.SelgraphWarning, match="covariates predict 'a' perfectly"):
        model = sg.SelectiveGraphModel.from_formula("a + d ~ C(site)", table, **POLYCHORIC)
    unasked = table.assign(a=table["a"].where(table["site"] > 0))
    assert_allclose(
        model.corr,
        sg.SelectiveGraphModel.from_formula("a + d ~ C(site)", unasked, **POLYCHORIC).corr,
    )
    with pytest.raises(sg.InputError, match="covariates explain 'a' perfectly"):
        sg.SelectiveGraphModel.from_formula(
            "a + b ~ d", complete_table.assign(a=complete_table["d"] > 1.1), **POLYCHORIC
        )
    with pytest.warns(sg.SelgraphWarning, match="49 terms for 400 observations"):
        sg.SelectiveGraphModel.from_formula(
            "b + d ~ C(site)", complete_table.assign(site=SITES), **POLYCHORIC
        )
