"""The paper's estimator and its variants against the dense formulas."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.tools.numdiff import approx_fprime, approx_hess3

import selgraph as sg
from selgraph._gaussian import dense
from tests.dense import transcribe

_rng = np.random.default_rng(0)
_root, _weights = _rng.normal(size=(36, 60)), _rng.uniform(0.02, 0.1, (8, 8))
FULL_OMEGA = 0.1 * np.eye(36) + _root @ _root.T / 300
PENALTIES = {
    "lasso": {},
    "elastic net": {"l1_ratio": 0.5},
    "free diagonal": {"penalize_diagonal": False, "l1_ratio": 0.7},
    "matrix": {"lam": _weights + _weights.T, "l1_ratio": 0.8},
}


@pytest.mark.parametrize("randomization", [0.7, FULL_OMEGA], ids=["scalar", "full"])
@pytest.mark.parametrize("cov_type", ["nonrobust", "elliptical", "sandwich"])
@pytest.mark.parametrize("penalty", PENALTIES)
def test_estimates_match_the_transcription(truth, penalty, cov_type, randomization):
    data = truth.heavy_tailed(8).sample(200, seed=2)
    options = PENALTIES[penalty] | {"cov_type": cov_type, "randomization": randomization}
    model = sg.SelectiveGraphModel(data)
    for offset in ("taper", "paper", "blend"):
        res = model.fit(offset=offset, seed=3, **options)
        expected = transcribe(data, res, offset=offset, **options)
        assert_allclose(res.params, expected.params, rtol=0, atol=1e-6)
        assert_allclose(200 * res.cov_params(), 200 * expected.cov, rtol=0, atol=1e-6)
    fission = model.fit("fission", seed=3, **options)
    assert_allclose(fission.params, expected.fission_params, rtol=0, atol=1e-6)
    assert_allclose(200 * fission.cov_params(), 200 * expected.fission_cov, rtol=0, atol=1e-6)


@pytest.mark.real_data
@pytest.mark.parametrize(("rows", "nodes"), [(226, 68), (59, 66)])
def test_real_brains_match_the_transcription(aomic, rows, nodes):
    data = aomic.data.iloc[:rows]
    data = data.drop(columns=["insula_L", "insula_R"]) if nodes == 66 else data
    res = sg.SelectiveGraphModel(data, communities=aomic.lobes[data.columns]).fit(
        offset="blend", seed=1
    )
    expected = transcribe(data, res)
    assert_allclose(res.params, expected.params, rtol=0, atol=1e-6)
    assert_allclose(res.cov_params(), expected.cov, rtol=0, atol=1e-6)
    test = res.t_test("NS[precentral_L] - NS[parahippocampal_R]")
    assert test.conf_int()[0, 0] < test.effect_adj[0] < test.conf_int()[0, 1]
    assert len(res.summary().as_text().splitlines()) < 60


@pytest.mark.parametrize(
    "options", [{}, {"l1_ratio": 0.5}, {"cov_type": "sandwich"}, {"offset": "taper"}]
)
def test_estimate_maximises_the_selective_likelihood_and_cov_inverts_its_hessian(data, options):
    data = data.iloc[:, :5]
    res = sg.SelectiveGraphModel(data).fit(**{"offset": "blend", "seed": 1} | options)
    loglik, params = transcribe(data, res, **options).loglik, res.params.to_numpy()
    assert_allclose(approx_fprime(params, loglik, 1e-5, centered=True) * res.bse, 0, atol=1e-5)
    hessian = approx_hess3(params, loglik, 2e-4)
    assert_allclose(-hessian @ res.cov_params().to_numpy(), np.eye(len(params)), atol=1e-3)


@pytest.mark.parametrize("size", [1, 95, 96, 97, 300])
def test_panel_algebra_matches_numpy(size, monkeypatch):
    monkeypatch.setattr(dense, "_ONE_CALL_SIDE", 95)
    root = np.random.default_rng(size).normal(size=(size, size + 5))
    matrix = root @ root.T
    factor = dense.factorize(matrix.copy())
    assert_allclose(factor, np.linalg.cholesky(matrix), atol=1e-9)
    assert_allclose(dense.invert(matrix.copy()), np.linalg.inv(matrix), atol=1e-9)
    assert_allclose(dense.whiten(factor, root.copy()), np.linalg.solve(factor, root), atol=1e-9)
    assert_allclose(dense.lower_times(factor, root.copy()), factor @ root, atol=1e-9)
    assert_allclose(dense.invert_factor(factor.copy()), np.linalg.inv(factor), atol=1e-9)
