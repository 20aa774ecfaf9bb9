"""Centralities, the delta method and one-sided tests."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.regression.linear_model import OLS
from statsmodels.tools import add_constant
from statsmodels.tools.numdiff import approx_fprime

import selgraph as sg


def by_definition(res, params, kind, node, weights):
    precision = np.zeros((8, 8))
    precision[np.triu(res.selection.precision) != 0] = params
    precision += np.triu(precision, 1).T
    scale = np.sqrt(np.diag(precision))
    w = (-precision / np.outer(scale, scale) if weights == "pcor" else precision) * (1 - np.eye(8))
    counted = (np.arange(8) // 4 != node // 4) | (kind[0] != "B")
    if kind.startswith("S"):
        counted = (np.arange(8) // 4 != node // 4) | (kind == "SNS")
        signs = np.sign(res.selection.precision.to_numpy()) * (-1 if weights == "pcor" else 1)
        return (signs * w)[node] @ counted
    if kind.endswith("S"):
        return np.abs(w[node]) @ counted
    return (w + w @ w if kind.endswith("2") else w)[node] @ counted


@pytest.mark.parametrize("weights", ["pcor", "precision"])
@pytest.mark.parametrize("kind", ["NS", "BS", "EI", "BEI", "EI2", "BEI2", "SNS", "SBS"])
def test_centralities_and_their_gradients(res, kind, weights):
    params, cov = res.params.to_numpy(), res.cov_params().to_numpy()
    test = res.t_test([f"{kind}[{node}]" for node in "abcdefgh"], weights=weights)
    for node in range(8):

        def value(params, node=node):
            return by_definition(res, params, kind, node, weights)

        assert test.effect[node] == pytest.approx(value(params))
        if kind not in ("NS", "BS") and test.effect[node]:
            gradient = approx_fprime(params, value, 1e-6, centered=True)
            assert test.sd[node] == pytest.approx(np.sqrt(gradient @ cov @ gradient), rel=1e-6)
    assert_allclose(res.centrality(kind, weights=weights)["estimate"], test.effect)


def test_edges_follow_finite_differences(model):
    res = model.fit(offset="blend", seed=1)  # whose edges are normal

    def pcor(params):
        precision = np.zeros((8, 8))
        precision[np.triu(res.selection.precision) != 0] = params
        scale = np.sqrt(np.diag(precision))
        return (-precision / np.outer(scale, scale))[np.triu(res.adjacency)]

    jacobian, edges = approx_fprime(res.params.to_numpy(), pcor, 1e-6, centered=True), res.edges()
    cov, values = jacobian @ res.cov_params().to_numpy() @ jacobian.T, pcor(res.params.to_numpy())
    assert_allclose(edges["estimate"], values)
    assert_allclose(edges["std_err"], np.sqrt(np.diag(cov)), rtol=1e-6)
    assert_allclose(edges["ci_upper"], values + stats.norm.ppf(0.975) * edges["std_err"])
    terms = [f"pcor[{a}, {b}]" for a, b in zip(edges["node1"], edges["node2"], strict=True)]
    assert_allclose(res.t_test(terms, weights="precision").pvalue, edges["pvalue"])
    joint = res.wald_test(terms[:3] + terms[:1])
    assert joint.df_num == 3
    assert joint.statistic == pytest.approx(values[:3] @ np.linalg.solve(cov[:3, :3], values[:3]))
    assert joint.pvalue == pytest.approx(stats.chi2.sf(joint.statistic, 3))


@pytest.mark.parametrize("term", ["EI[a] - EI[e]", "-2*pcor[a, b]", "NS[a] - NS[e]", "theta[a, a]"])
def test_one_sided_tests_halve_the_two_sided_one(res, term):
    lower, upper = res.t_test(term).conf_int(0.2)[0]
    for alternative, limit, limits in (
        ("larger", lower, [lower, np.inf]),
        ("less", upper, [-np.inf, upper]),
    ):
        test = res.t_test(f"{term} = {limit:.12f}", alternative=alternative)
        assert test.pvalue[0] == pytest.approx(0.1, abs=2e-4)
        assert_allclose(test.conf_int(0.1)[0], limits)
        assert "one-sided" in test.notes[-1]


def test_signed_strength_counts_an_edge_against_its_selected_sign():
    res = sg.SelectiveGraphModel(sg.simulate.chain(20, seed=1).sample(60, seed=1)).fit(seed=1)
    weights = res.partial_corr * res.adjacency
    turned = weights.where(weights * res.selection.precision > 0, 0).abs().sum()
    assert turned.max() > 0
    assert_allclose(res.centrality("SNS")["estimate"], weights.abs().sum() - 2 * turned)


def test_the_whole_graphs_strength_is_bracketed_by_two_smooth_sums():
    data = sg.simulate.chain(8, seed=1).sample(60, seed=1)
    res = sg.SelectiveGraphModel(data).fit("fission", seed=1)
    floor = res.t_test("(" + " + ".join(f"SNS[{node}]" for node in data) + ")/2")
    edges = res.edges().itertuples()
    ceiling = res.t_test(
        "".join(f"{np.sign(e.estimate):+}*pcor[{e.node1}, {e.node2}]" for e in edges)
    )
    assert floor.effect[0] < ceiling.effect[0]
    margin, test = stats.norm.isf(0.25) * max(floor.sd[0], ceiling.sd[0]), res.t_test("GS")
    limits = [floor.effect[0] - margin, ceiling.effect[0] + margin]
    assert_allclose(test.conf_int(0.5)[0], limits)
    assert_allclose(res.t_test([f"GS = {limit:.12f}" for limit in limits]).pvalue, 0.5)
    assert test.alternative == ["larger"]
    assert test.pvalue[0] == res.t_test("GS", alternative="two-sided").pvalue[0] / 2
    assert test.effect_adj[0] == pytest.approx(floor.effect[0])
    assert res.t_test("-GS").effect_adj[0] == pytest.approx(-floor.effect[0])


def test_the_whole_graphs_strength_is_never_negative():
    null = sg.simulate.from_correlation(np.eye(12))
    fits = [
        sg.SelectiveGraphModel(null.sample(80, seed)).fit("fission", seed=seed) for seed in range(8)
    ]
    tests = [res.t_test("GS") for res in fits]
    assert min(test.effect_adj[0] for test in tests) == 0
    assert min(test.conf_int()[0, 0] for test in tests) == 0
    for hypothesis in ("GS = -1", "-GS = 1"):
        with pytest.raises(sg.InputError, match="never"):
            fits[0].t_test(hypothesis)
    assert (fits[0].t_test("GS + 2*GEI = -1, GS - theta[x1, x1] = -1").pvalue > 0).all()


def test_an_isolated_node_has_strength_zero_and_spoils_nothing(model):
    lam = np.full((8, 8), 0.1)
    lam[0, 1:] = lam[1:, 0] = 9
    res = model.fit(lam=lam, seed=1)
    with pytest.warns(sg.SelgraphWarning, match="no edges"):
        test = res.t_test("NS[a], NS[b] - NS[a], NS[b]")
    assert test.effect[0] == 0
    assert np.isnan(test.pvalue[0])
    assert test.pvalue[1] == 2 * test.pvalue[2]  # a difference is two-sided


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


def test_predictability_is_refused_where_it_has_no_law(model, res):
    for call, reason in (
        (lambda: res.t_test("R2[a] - NS[a]"), "combined with a strength"),
        (lambda: res.wald_test("R2[a] = R2[b] = R2[c]"), "no joint test"),
        (lambda: model.fit("polyhedral").t_test("R2[a]", weights="precision"), "inference on R2"),
    ):
        with pytest.raises(sg.InputError, match=reason):
            call()
