"""The paper's estimator and its variants, against the dense formulas."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.tools.numdiff import approx_fprime, approx_hess3

import selgraph as sg
from tests.helpers.paths import ROOT
from tests.helpers.r_data import MARKS
from tests.inference.settings import FULL_OMEGA, PENALTIES
from tests.reference.dense import transcribe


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
    assert res.summary().as_text().count(" -- ") == 20  # of several hundred edges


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


def test_invalid_estimates_are_flagged_and_stay_local():
    data = sg.simulate.islands(seed=1).sample(25, seed=1)
    with pytest.warns(sg.SelgraphWarning) as caught:
        res = sg.SelectiveGraphModel(data).fit(
            l1_ratio=0.3, randomization=0.2, offset="paper", seed=1
        )
    said = " ".join(str(warning.message) for warning in caught)
    for doubt in ("diagonal is negative", "outside [-1, 1]", "not positive definite"):
        assert doubt in said
        assert doubt in " ".join(res.notes)
    negative = res.precision.index[np.diag(res.precision) < 0]
    edges = res.edges(adjust="holm")
    touched = edges["node1"].isin(negative) | edges["node2"].isin(negative)
    assert (edges["pvalue_adj"].isna() == touched).all()
    assert edges["estimate"].abs().max() > 1


@pytest.mark.r
@pytest.mark.parametrize("offset", ["paper", "blend"])
@pytest.mark.parametrize("source", [MARKS, "na.omit(psych::bfi[1:25])"], ids=["marks", "bfi"])
def test_estimates_match_the_transcription_in_r(r, source, offset):
    data = r.run(source)
    p = len(data)
    omega = np.random.default_rng(1).normal(0, 0.5, p * (p + 1) // 2)
    res = sg.SelectiveGraphModel(data).fit(lam=0.1, omega=omega, offset=offset)
    code = "source(file, local = TRUE); dense_smle(data, omega, 0.1, 0.5, blend)"
    file = str(ROOT / "tests/reference/dense.R")
    theirs = r.from_r(r.run(code, file=file, data=data, omega=omega, blend=offset == "blend"))
    assert_allclose(res.params, theirs["params"], atol=1e-6, rtol=0)
    assert_allclose(res.nobs * res.cov_params(), res.nobs * theirs["cov"], atol=1e-6, rtol=0)
