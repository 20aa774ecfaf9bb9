"""The default estimator and fission, against the dense formulas."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import selgraph as sg
from selgraph._inference.pcor import propagation
from selgraph._samples import sample
from tests.helpers.assertions import assert_matches
from tests.inference.settings import FULL_OMEGA, PENALTIES
from tests.reference.dense_exact import transcribe_exact


@pytest.fixture
def heavy(truth):
    return truth.heavy_tailed(8).sample(120, seed=2)


@pytest.fixture
def converged(monkeypatch):
    monkeypatch.setattr(propagation, "_TOLERANCE", 1e-10)


@pytest.mark.parametrize("randomization", [0.7, FULL_OMEGA], ids=["scalar", "full"])
@pytest.mark.parametrize("cov_type", ["robust", "nonrobust", "elliptical", "sandwich"])
@pytest.mark.parametrize("penalty", PENALTIES)
def test_estimates_match_the_transcription(heavy, converged, penalty, cov_type, randomization):
    options = PENALTIES[penalty] | {"cov_type": cov_type, "randomization": randomization}
    for method in ("smle", "fission") if cov_type == "robust" else ("smle",):
        res = sg.SelectiveGraphModel(heavy).fit(method, seed=3, **options)
        assert_matches(res, transcribe_exact(heavy, res, **options), 1e-6)


@pytest.mark.real_data
@pytest.mark.parametrize("rows", [226, 59])
def test_real_brains_match_the_transcription_at_the_default_tolerance(aomic, rows):
    data = aomic.data.iloc[:rows, :40]
    res = sg.SelectiveGraphModel(data).fit(seed=1)
    assert (res.cov_type, res._network.fit.settings.offset) == ("robust", "exact")
    assert_matches(res, transcribe_exact(data, res), 3e-4)


@pytest.mark.parametrize("method", ["smle", "fission"])
def test_each_edges_distribution_matches_the_transcription(heavy, converged, method):
    res = sg.SelectiveGraphModel(heavy).fit(method, seed=3)
    expected = transcribe_exact(heavy, res)
    for weights, upper_tail in (("pcor", expected.pcor_tail), ("precision", expected.theta_tail)):
        edges = res.edges(0.1, weights=weights).itertuples()
        for k, edge in zip(expected.edges, edges, strict=True):
            tails = [upper_tail(k, null) for null in (edge.ci_lower, edge.ci_upper, 0.0)]
            assert_allclose(tails[:2], [0.05, 0.95], atol=1e-6)
            assert edge.pvalue == pytest.approx(2 * min(tails[2], 1 - tails[2]), 1e-4, 1e-12)


def test_a_diagonal_entry_is_log_normal_around_its_deflated_value(heavy):
    res = sg.SelectiveGraphModel(heavy).fit(seed=3)
    estimate, deflation = res.params.iloc[0], transcribe_exact(heavy, res).inflation[0]
    margin = 1.959964 * res.bse.iloc[0] / estimate
    limits = estimate / deflation * np.exp([-margin, margin])
    assert_allclose(res.conf_int().iloc[0], limits, rtol=1e-6)
    tests = res.t_test([f"theta[x1, x1] = {null:.17g}" for null in (*limits, 0, -1)])
    assert_allclose(tests.pvalue, [0.05, 0.05, 0, 0], atol=1e-6)


@pytest.mark.parametrize("method", ["smle", "fission"])
def test_missing_values_and_clusters_match_the_transcription(truth, converged, method):
    rng = np.random.default_rng(1)
    site = rng.geometric(0.08, 600)
    data = truth.sample(600, seed=1) + 0.6 * truth.sample(200, seed=2).to_numpy()[site]
    data = data.mask(rng.random(data.shape) < np.linspace(0, 0.5, 8))
    res = sg.SelectiveGraphModel(data, missing="pairwise", clusters=site).fit(method, seed=3)
    assert_matches(res, transcribe_exact(data, res, clusters=site), 1e-6)


def test_blocks_of_rows_add_up_to_the_whole(heavy, converged, monkeypatch):
    monkeypatch.setattr(sample, "_VALUES_PER_BLOCK", 0)
    monkeypatch.setattr(sample, "_FEWEST_ROWS_PER_BLOCK", 50)
    res = sg.SelectiveGraphModel(heavy).fit(seed=3)
    assert_matches(res, transcribe_exact(heavy, res), 1e-6)
