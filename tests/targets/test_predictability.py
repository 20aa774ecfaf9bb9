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
    estimates = res.centrality("R2")["estimate"]
    assert_allclose(estimates, [fit.rsquared_adj for fit in expected], atol=0.02)

    uncorrected = sg.SelectiveGraphModel(data).fit("naive", lam=1e-6, cov_type="nonrobust")
    plain = uncorrected.centrality("R2")["estimate"]
    assert_allclose(plain, [fit.rsquared for fit in expected], rtol=1e-6)


def test_predictability_follows_finite_differences(model):
    res = model.fit("naive", cov_type="nonrobust", seed=1)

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


@pytest.mark.parametrize("options", [{}, {"lam": "ebic"}, {"cov_type": "nonrobust"}])
def test_fission_refuses_predictability_where_all_items_correlate(options):
    """Each R² is 0.45 here. The methods that the refusal names come near that."""
    truth = sg.simulate.from_correlation(0.5 + 0.5 * np.eye(10))
    model = sg.SelectiveGraphModel(truth.sample(300, seed=1))
    res = model.fit("fission", seed=1, **options)
    for call in (lambda: res.centrality("R2"), lambda: res.t_test("R2[x1] - R2[x2]")):
        with pytest.raises(sg.InputError, match="default method or method='edgewise' for R2"):
            call()
    for method in ("smle", "edgewise"):
        assert_allclose(model.fit(method, seed=1).centrality("R2")["estimate"], 0.45, atol=0.15)


def test_fission_gives_predictability_where_it_is_precise(truth):
    res = sg.SelectiveGraphModel(truth.sample(20_000, seed=1)).fit("fission", seed=1)
    expected = share_explained(truth.precision.to_numpy())
    assert_allclose(res.centrality("R2")["estimate"], expected, atol=0.05)


def test_a_study_counts_a_refused_predictability_as_undefined():
    truth = sg.simulate.from_correlation(0.5 + 0.5 * np.eye(10))
    found = sg.simulate.coverage_study(truth, 300, "fission", runs=2, targets="R2", seed=1).iloc[0]
    assert (found["failed"], found["undefined"]) == (0, 20)
