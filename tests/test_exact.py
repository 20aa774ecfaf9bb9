"""The default estimator against dense formulas, Monte Carlo and high-precision integrals."""

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose

import selgraph as sg
from selgraph._inference.pcor import propagation
from selgraph._samples import sample
from selgraph._targets.skewed import normal_score
from tests.dense_exact import transcribe_exact
from tests.test_theorems import FULL_OMEGA, PENALTIES


def assert_matches(res, expected, tolerance):
    """In units of the standard errors."""
    deviations = np.sqrt(np.diag(expected.cov))
    assert_allclose((res.params - expected.params) / deviations, 0, atol=tolerance)
    gaps = (res.cov_params() - expected.cov) / np.outer(deviations, deviations)
    assert_allclose(gaps, 0, atol=tolerance)


@pytest.fixture
def converged(monkeypatch):
    monkeypatch.setattr(propagation, "_TOLERANCE", 1e-10)


@pytest.fixture
def heavy(truth):
    return truth.heavy_tailed(8).sample(120, seed=2)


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
    assert (res.cov_type, res._fit.settings.offset) == ("robust", "exact")
    assert_matches(res, transcribe_exact(data, res), 3e-4)


@pytest.mark.parametrize("method", ["smle", "fission"])
def test_each_edges_law_matches_the_transcription(heavy, converged, method):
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


def test_propagation_matches_rejection_sampling():
    rng = np.random.default_rng(1)
    root = rng.normal(size=(5, 12))
    cov, centre = root @ root.T / 12, np.array([0.3, -0.2, 1.0, -0.5, 0.4])
    signs, quadratic = np.array([1.0, -1, 1, 1, 0]), np.linalg.inv(cov)
    draws = rng.multivariate_normal(centre, cov, 2_000_000)
    kept = draws[(draws * signs >= 0).all(axis=1)]

    moments = propagation.propagate(quadratic, signs, quadratic @ (signs - centre), signs)
    # The walls move the moments by over 0.8. Propagation is an approximation, good to about 0.01.
    assert np.abs(kept.mean(axis=0) - centre).max() > 0.8
    assert_allclose(moments.mean, kept.mean(axis=0), atol=0.01)
    assert_allclose(moments.root.T @ moments.root, np.cov(kept.T), atol=0.015)


def test_unconverged_propagation_is_an_error(model, monkeypatch):
    monkeypatch.setattr(propagation, "_MAX_ROUNDS", 2)
    with pytest.raises(sg.FitError, match="did not converge in 2 rounds"):
        model.fit(seed=1)


@pytest.mark.parametrize("slope", [-30, -2, 0.1, 2, 30])
@pytest.mark.parametrize(("gap", "score"), [(0.3, 0), (-2, -4), (9, 1), (-25, 0.5), (1, 9)])
def test_skewed_tails_keep_their_digits(gap, score, slope):
    def density(x):
        return mpmath.npdf(x + gap) * mpmath.ncdf(score + slope * x)

    found = float(normal_score(np.array(gap), np.array(score), np.array(slope)))
    side = np.sign(found)
    cuts = sorted({0, *np.geomspace(1e-3, 40, 25), max(-side * score / slope, 0)})
    peak = density(0)  # quad's tolerance is absolute
    tail = peak * mpmath.quad(lambda x: density(side * x) / peak, cuts, method="gauss-legendre")
    total = mpmath.ncdf((score - slope * gap) / np.hypot(1, slope))
    assert float(mpmath.ncdf(-abs(found)) * total / tail) == pytest.approx(1, abs=1e-6)


def test_two_valued_columns_and_fewer_rows_than_edges():
    data = sg.simulate.islands(3, 10, seed=1).sample(30, seed=1)
    res = sg.SelectiveGraphModel(data > data.median()).fit(seed=1)
    assert len(res.params) > 60
    assert np.linalg.eigvalsh(res.cov_params())[0] > 0
    assert res.edges()[["ci_lower", "ci_upper"]].abs().lt(1).all(axis=None)


@pytest.mark.parametrize("method", ["smle", "fission"])
def test_gaps_and_clusters_match_the_transcription(truth, converged, method):
    rng = np.random.default_rng(1)
    site = rng.geometric(0.08, 600)
    data = truth.sample(600, seed=1) + 0.6 * truth.sample(200, seed=2).to_numpy()[site]
    data = data.mask(rng.random(data.shape) < np.linspace(0, 0.5, 8))
    res = sg.SelectiveGraphModel(data, missing="pairwise", clusters=site).fit(method, seed=3)
    assert_matches(res, transcribe_exact(data, res, clusters=site), 1e-6)


def test_blocks_of_rows_add_up_to_the_whole(heavy, converged, monkeypatch):
    monkeypatch.setattr(sample, "_VALUES_PER_BLOCK", 0)
    monkeypatch.setattr(sample, "_LEAST_ROWS_PER_BLOCK", 50)
    res = sg.SelectiveGraphModel(heavy).fit(seed=3)
    assert_matches(res, transcribe_exact(heavy, res), 1e-6)


def test_an_adjustment_that_would_overflow_is_an_error(model):
    with pytest.raises(sg.FitError, match="too large to compute with"):
        model.fit("fission", randomization=1e-5, seed=1)
