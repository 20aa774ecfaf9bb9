"""Variances, splits and notes for rows that come in clusters."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy import stats

import selgraph as sg
from tests.helpers.mixed_tables import POLYCHORIC, SITES
from tests.helpers.notes import note_codes, warnings_of_fit
from tests.samples.variances import entry_cov, pairs_of


@pytest.mark.parametrize("is_equal", [True, False])
def test_the_clustered_variance_of_two_nodes_is_that_of_statsmodels(is_equal):
    rng = np.random.default_rng(1)
    site = np.arange(900) % 30 if is_equal else rng.geometric(0.1, 900)
    rows = (rng.normal(size=(900, 2)) + rng.normal(size=(200, 2))[site]) @ [[1, 0.5], [0, 1]]
    res = sg.SelectiveGraphModel(rows, clusters=site).fit("naive", lam=0.01)

    x, y = stats.zscore(rows).T
    linearised = x * y - np.mean(x * y) * (x**2 + y**2) / 2
    regression = sm.OLS(linearised, np.ones(900))
    expected = regression.fit(cov_type="cluster", cov_kwds={"groups": site}).bse.item()
    if not is_equal:  # then the jackknife is larger
        left_out = [linearised[site != label].mean() for label in np.unique(site)]
        jackknife = np.sqrt(np.sum(np.square(left_out)) * (1 - 1 / len(left_out)))
        assert jackknife > 1.02 * expected
        expected = jackknife
    loss = res._network.fit.estimate.truncation.inflation[1]
    assert 1 < loss < 1.1
    assert res.edges()["std_err"].item() == pytest.approx(expected * np.sqrt(loss), rel=1e-9)


def test_covariates_within_clusters_leave_the_variance_unbiased():
    """A mean for each person takes half of the rows, but nothing from the variance of the sums."""
    person, ratios = np.arange(120) // 2, []
    for seed in range(20):
        table = pd.DataFrame(np.random.default_rng(seed).normal(size=(120, 4)), columns=[*"abcd"])
        model = sg.SelectiveGraphModel.from_formula(
            ". ~ C(person)", table.assign(person=person), clusters="person"
        )
        ratios.append(np.mean(np.diag(entry_cov(model, pairs_of(4)))) * 60)
    assert np.mean(ratios) == pytest.approx(1, abs=0.12)


def test_a_split_keeps_clusters_whole(complete_table):
    twice = sg.SelectiveGraphModel(
        pd.concat([complete_table, complete_table]),
        clusters=np.tile(np.arange(400), 2),
        **POLYCHORIC,
    )
    once = sg.SelectiveGraphModel(complete_table, clusters=np.arange(400), **POLYCHORIC)
    assert_allclose(twice.fit("split", seed=1).params, once.fit("split", seed=1).params, atol=1e-6)


def test_few_or_unequal_clusters_get_a_note(complete_table):
    assert "only 19 clusters" in warnings_of_fit(complete_table, clusters=np.arange(400) % 19)
    assert "so unequal that they count as 4" in warnings_of_fit(
        complete_table, clusters=SITES.clip(25)
    )


@pytest.mark.parametrize(("n_clusters", "is_doubted"), [(99, True), (100, False)])
def test_a_hub_among_few_clusters_gets_a_note(data, n_clusters, is_doubted):
    res = sg.SelectiveGraphModel(data, clusters=np.arange(300) % n_clusters).fit(seed=1)
    assert ("few-units-for-hub" in note_codes(res)) == is_doubted
