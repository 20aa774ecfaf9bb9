"""A strength's test and interval agree with those of its edges and of its signed sums."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import selgraph as sg
from tests.helpers.notes import note_codes

METHODS = ["smle", "edgewise", "fission", "split"]


def fit_questionnaire(method, seed, nobs=200):
    """Twelve simulated items of one factor: each node has many weak, positive edges."""
    data = sg.simulate.from_correlation(0.4 + 0.6 * np.eye(12)).sample(nobs, seed=seed)
    return sg.SelectiveGraphModel(data, communities=list("abc") * 4).fit(method, seed=seed)


def tabulate(res, measure, **options):
    return res.centrality(measure, **options).set_index("node").dropna()


@pytest.mark.parametrize("weights", ["pcor", "precision"])
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("strength", "influence"), [("NS", "EI"), ("BS", "BEI")])
def test_a_strength_is_never_below_its_expected_influence(method, weights, strength, influence):
    res = fit_questionnaire(method, seed=1)
    strengths = tabulate(res, strength, weights=weights)
    influences = tabulate(res, influence, weights=weights)
    limits = influences[["ci_lower", "ci_upper"]].abs()
    is_clear = influences["pvalue"] < 0.01
    assert is_clear.any()
    assert (strengths["ci_lower"] >= limits.min(axis=1) - 1e-9)[is_clear].all()
    assert (strengths["ci_upper"] >= limits.max(axis=1) - 1e-9).all()
    assert (strengths["estimate"] >= influences["estimate"].abs() - 1e-12).all()
    assert (strengths["pvalue"] <= 2 * influences["pvalue"]).all()


@pytest.mark.parametrize("method", ["smle", "edgewise"])
def test_one_clear_edge_among_noise_makes_a_strength_significant(method):
    pcor = np.eye(20)
    pcor[0, 1] = pcor[1, 0] = 0.4
    data = sg.simulate.from_partial_correlations(pcor).sample(200, seed=1)
    res = sg.SelectiveGraphModel(data).fit(method, lam=0.04, seed=1)
    edge = res.t_test("pcor[x1, x2]")
    strength = res.t_test("NS[x1]")
    assert res.adjacency["x1"].sum() >= 8
    assert edge.pvalue < 1e-5
    assert strength.pvalue < 1e-3
    assert strength.conf_int()[0, 0] > edge.conf_int(1e-4)[0, 0] > 0


def test_the_lower_limit_is_that_of_a_folded_normal_where_the_influence_decides():
    res = fit_questionnaire("smle", seed=2)
    influence = res.t_test("EI[x1]")
    z = influence.effect[0] / influence.sd[0]
    centre = optimize.brentq(lambda c: stats.foldnorm.sf(z, c) - 0.52 * 0.05, 0, z)
    assert res.t_test("NS[x1]").conf_int()[0, 0] == pytest.approx(centre * influence.sd[0])


def test_edges_of_both_signs_count_through_the_signed_strength():
    pcor = np.eye(13)
    pcor[0, 1:] = pcor[1:, 0] = 0.2 * (-1.0) ** np.arange(12)
    data = sg.simulate.from_partial_correlations(pcor).sample(400, seed=1)
    res = sg.SelectiveGraphModel(data).fit(seed=1)
    lower = res.t_test("NS[x1]").conf_int()[0, 0]
    assert lower >= res.t_test("SNS[x1]").conf_int(2 * 0.23 * 0.05)[0, 0] - 1e-6
    assert res.t_test("EI[x1]").pvalue > 0.05


@pytest.mark.parametrize("method", ["smle", "edgewise"])
def test_a_strength_is_significant_just_where_its_interval_leaves_out_zero(method):
    tables = [tabulate(fit_questionnaire(method, seed, nobs=45), "BS") for seed in range(4)]
    table = pd.concat(tables)
    is_significant = table["pvalue"] <= 0.05
    assert 0 < is_significant.mean() < 1
    assert is_significant.equals(table["ci_lower"] > 0)


@pytest.mark.parametrize("alternative", ["larger", "smaller"])
def test_one_sided_tests_agree_with_their_intervals(alternative):
    res = fit_questionnaire("edgewise", seed=1)
    limits = res.t_test("NS[x1]", alternative=alternative).conf_int(0.1)[0]
    (limit,) = limits[np.isfinite(limits)]
    test = res.t_test(f"NS[x1] = {limit:.12f}", alternative=alternative)
    assert test.pvalue == pytest.approx(0.1, rel=1e-6)


def test_a_multiple_of_a_strength_has_a_multiple_of_its_interval(res):
    single, double, negated = (res.t_test(text) for text in ("NS[a]", "2*NS[a]", "-NS[a]"))
    assert_allclose(double.conf_int(), 2 * single.conf_int(), rtol=1e-5)
    assert_allclose(negated.conf_int(), -single.conf_int()[:, ::-1])
    assert negated.pvalue == single.pvalue
    assert "strength-floors" in note_codes(negated)


@pytest.mark.parametrize("method", ["smle", "edgewise"])
def test_nodes_without_a_true_edge_are_seldom_significant(method):
    truth = sg.simulate.from_correlation(np.eye(12))
    found = sg.simulate.coverage_study(
        truth, 200, {"only": {"method": method, "lam": 0.05}}, runs=60, targets="NS", seed=1
    ).iloc[0]
    assert found["intervals"] > 600
    assert found["coverage"] + 2 * found["coverage_se"] >= 0.93


def test_the_papers_estimator_keeps_the_papers_bootstrap(model):
    res = model.fit(offset="paper", seed=1)
    test = res.t_test("NS[b]", n_boot=199)
    assert test.pvalue == 1 / 200
    own_edges = res.edges().query("node1 == 'b' or node2 == 'b'")
    assert test.effect == pytest.approx(own_edges["estimate"].abs().sum())
    assert "plain-estimate" in note_codes(test)
    assert "effect_adj" in test.summary().as_text()


def test_a_fit_whose_strengths_are_not_corrected_says_so(data, res):
    model = sg.SelectiveGraphModel.from_covariance(data.cov(), len(data))
    assert "plain-estimate" in note_codes(model.fit("fission", seed=1))
    assert "plain-estimate" not in note_codes(model.fit(seed=1))
    assert "plain-estimate" not in note_codes(res)
