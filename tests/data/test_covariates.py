"""Covariates that are categorical, constant, or use up rows."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import selgraph as sg
from tests.helpers.mixed_tables import LEVELS
from tests.helpers.notes import data_notes

SITE = np.arange(300) % 3 + 1


@pytest.mark.parametrize(
    ("column", "term", "meant"),
    [
        (pd.Categorical(SITE), "I(site == 2)", "I(site == 2)"),
        (pd.Categorical(SITE), "I(site == '2')", "I(site == 2)"),
        (pd.Categorical(SITE), "I(site >= 2)", "I(site >= 2)"),
        (pd.Categorical(SITE), "site", "C(site)"),
        (pd.Categorical(SITE), "C(site, Treatment('2'))", "C(site)"),
        (pd.Categorical(SITE == 2), "I(site == True)", "I(site == 2)"),
        (pd.Categorical.from_codes(SITE - 1, LEVELS, True), "I(site > 'low')", "I(site > 1)"),
        (pd.Categorical.from_codes(SITE - 1, [*LEVELS, "unused"], True), "site", "C(site)"),
    ],
)
def test_categorical_covariates_keep_their_values_and_order(data, column, term, meant, silence):
    data = data.assign(a=data["a"] + SITE**2, e=data["e"] + 3 * (SITE == 2))
    found = sg.SelectiveGraphModel.from_formula(f". ~ {term}", data.assign(site=column))
    expected = sg.SelectiveGraphModel.from_formula(f". ~ {meant}", data.assign(site=SITE))
    assert found.nobs == expected.nobs
    assert_allclose(found.corr, expected.corr)


def test_a_covariate_that_adjusts_for_nothing_is_named(data):
    found = data_notes(data.assign(site=SITE.astype(str)), ". ~ I(site == 2)")
    assert "'I(site == 2)' adjusts for nothing, because it is the same in every row" in found


def test_sites_with_one_row_count_for_nothing(data):
    sites = data.assign(site=[f"site{max(row, 199)}" for row in range(300)])
    options = {"standardize": False}
    both = (
        sg.SelectiveGraphModel.from_formula(". - site ~ site", sites, **options),
        sg.SelectiveGraphModel(data[:200], **options),
    )
    with_lone_rows, without = (model.fit(seed=1) for model in both)
    assert_allclose(with_lone_rows.conf_int(), without.conf_int(), atol=1e-8)
    assert with_lone_rows._network.fit.excess_kurtosis == pytest.approx(
        without._network.fit.excess_kurtosis
    )
    assert both[0].fit(cov_type="nonrobust", seed=1).notes == []
    assert abs(both[0].fit("split", seed=1)._network.fit.excess_kurtosis) < 0.1
