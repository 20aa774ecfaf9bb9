"""Formulas, and subsets of the rows."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

import selgraph as sg
from tests.helpers.assertions import assert_same_fit


@pytest.fixture
def table(data):
    site = pd.array(["p", "q", "r"] * 100, dtype="string")
    return data.rename(columns={"c": "c d"}).assign(id=range(300), age=data["h"] ** 2, site=site)


def test_covariates_are_removed_as_ols_removes_them(table):
    model = sg.SelectiveGraphModel.from_formula("a + b + Q('c d') ~ np.log(age) + C(site)", table)
    plain = table.astype({"site": object})
    residuals = [
        smf.ols(f"Q('{node}') ~ np.log(age) + site", plain).fit().resid for node in model.nodes
    ]
    assert model.nobs == 297
    assert_same_fit(model, sg.SelectiveGraphModel.from_covariance(np.corrcoef(residuals), 297))


def test_a_dot_takes_the_other_columns_and_unusable_rows_are_left_out(table):
    table.loc[0, "site"] = pd.NA
    model = sg.SelectiveGraphModel.from_formula(
        ". - id ~ age + I(2 * age) + site", table, subset=table["id"] < 100
    )
    assert (model.nodes, model.nobs) == (list(table.columns[:8]), 100 - 1 - 3)
    with pytest.warns(sg.SelgraphWarning, match="leaves out 'site'"):
        assert sg.SelectiveGraphModel.from_formula(". - id", table).nobs == 300


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("a + bb", "no column 'bb'"),
        ("a * b", "must list columns"),
        ("a + b ~ agee", "agee"),
        ("a + b ~ a", "both a node and a covariate"),
        ("a + b ~ C(id)", "too few observations: the covariates use up"),
        ("a + b ~ np.log(id)", "not finite"),
    ],
)
def test_bad_formulas_are_refused(table, formula, message):
    with pytest.raises(sg.InputError, match=message):
        sg.SelectiveGraphModel.from_formula(formula, table)


@pytest.mark.parametrize("subset", [[0, 1, 1, 0] * 75, [*range(50), 7], iter([*range(50), 7])])
def test_a_subset_cannot_repeat_rows(table, subset):
    with pytest.raises(sg.InputError, match=r"True and False.*more than once"):
        sg.SelectiveGraphModel.from_formula("a + b", table, subset=subset)


def test_a_subset_of_labels_takes_each_row_once(table):
    twice_labelled = table.set_axis([*range(150)] * 2)
    assert (
        sg.SelectiveGraphModel.from_formula("a + b", twice_labelled, subset=list(range(20))).nobs
        == 40
    )
    assert (
        sg.SelectiveGraphModel.from_formula("a + b", table, subset=[True, False] * 150).nobs == 150
    )


def test_a_formula_can_name_the_index_and_ignore_unused_duplicate_names(data):
    by_id = data.rename_axis("id")
    assert sg.SelectiveGraphModel.from_formula(". - id", by_id).nodes == list(data)
    twins = pd.concat([data, data[["h"]], pd.DataFrame("ok", data.index, ["note"] * 2)], axis=1)
    assert sg.SelectiveGraphModel.from_formula("a + b ~ c", twins).nodes == ["a", "b"]
    with pytest.raises(sg.InputError, match="Duplicate names: 'h'"):
        sg.SelectiveGraphModel.from_formula(".", twins)
