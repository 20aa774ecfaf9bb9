"""The share of a node's variance that its neighbours explain."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.regression.linear_model import OLS
from statsmodels.tools import add_constant
from statsmodels.tools.numdiff import approx_fprime

import selgraph as sg


def share_explained(precision):
    return 1 - 1 / (np.diag(precision) * np.diag(np.linalg.inv(precision)))


def test_predictability_is_the_r_squared_of_a_regression(data):
    res = sg.SelectiveGraphModel(data).fit("naive", lam=1e-6, seed=1)
    expected = [OLS(data[node], add_constant(data.drop(columns=node))).fit() for node in data]
    table = res.centrality("R2")
    assert_allclose(table["estimate"], [fit.rsquared for fit in expected], rtol=1e-6)
    assert_allclose(table["estimate_adj"], [fit.rsquared_adj for fit in expected], atol=0.02)


def test_predictability_follows_finite_differences(model):
    res = model.fit("naive", seed=1)

    def shares(params):
        precision = np.zeros((8, 8))
        precision[np.triu(res.selection.precision) != 0] = params
        return share_explained(precision + np.triu(precision, 1).T)

    params, test = res.params.to_numpy(), res.t_test([f"R2[{node}]" for node in "abcdefgh"])
    jacobian = approx_fprime(params, shares, 1e-6, centered=True)
    assert_allclose(test.effect, shares(params))
    assert_allclose(test.sd**2, np.diag(jacobian @ res.cov_params().to_numpy() @ jacobian.T), 1e-5)


def test_predictability_stays_a_share_and_its_test_matches_its_interval(res):
    table = res.centrality("R2", weights="precision")
    assert_allclose(table["estimate"], res.centrality("R2")["estimate"])
    assert table[["ci_lower", "ci_upper"]].stack().between(0, 1).all()
    for term in ("R2[a]", "R2[a] - R2[e]"):
        for limit in res.t_test(term).conf_int(0.1)[0]:
            assert res.t_test(f"{term} = {limit}").pvalue == pytest.approx(0.1, rel=1e-5)


def test_predictability_covers_where_it_is_high_and_where_it_is_nothing():
    distance = np.abs(np.subtract.outer(*[np.arange(10)] * 2))
    for corr in (0.9**distance, np.eye(10)):
        truth = sg.simulate.from_correlation(corr)
        found = sg.simulate.coverage_study(truth, 100, runs=60, targets="R2", seed=1).iloc[0]
        assert found["coverage"] + 2 * found["coverage_se"] >= 0.92


def test_predictability_is_refused_where_its_distribution_is_unknown(model, res):
    for call, reason in (
        (lambda: res.t_test("R2[a] - NS[a]"), "combined with a strength"),
        (lambda: res.wald_test("R2[a] = R2[b] = R2[c]"), "no joint test"),
        (lambda: model.fit("polyhedral").t_test("R2[a]", weights="precision"), "inference on R2"),
    ):
        with pytest.raises(sg.InputError, match=reason):
            call()
