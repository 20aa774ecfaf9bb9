"""The bounds on strengths that count all pairs, by simulation with a known truth."""

import numpy as np
import pytest

import selgraph as sg


@pytest.fixture(scope="module")
def star():
    """A hub with twelve edges of 0.2. Each other node has one edge, and eleven absent pairs."""
    upper = np.zeros((13, 13))
    upper[0, 1:] = 0.2
    return sg.simulate.from_partial_correlations(upper + upper.T + np.eye(13))


def test_the_interval_holds_at_a_hub_at_a_leaf_and_in_their_difference(star):
    hypotheses = {"NS[x1]": 2.4, "NS[x2]": 0.2, "NS[x1] - NS[x2]": 2.2, "GS": 2.4}
    values = np.array(list(hypotheses.values()))
    too_high = []
    too_low = []
    for seed in range(200):
        res = sg.SelectiveGraphModel(star.sample(400, seed=seed)).fit("edgewise", lam=0.2)
        lower, upper = res.t_test(list(hypotheses)).conf_int().T
        too_high.append(lower > values)
        too_low.append(upper < values)
    # 5% for both limits together, and 2.5% for the upper one. Each has three Monte Carlo errors.
    assert np.max(np.mean(too_high, axis=0) + np.mean(too_low, axis=0)) < 0.096
    assert np.max(np.mean(too_low, axis=0)) < 0.06


def test_with_many_observations_the_bounds_close_in(star):
    res = sg.SelectiveGraphModel.from_covariance(star.cov, 10**8).fit("edgewise", lam=0.2)
    assert res.t_test("NS[x2]").conf_int()[0] == pytest.approx([0.2, 0.2], abs=0.002)


@pytest.mark.parametrize("weights", ["pcor", "precision"])
def test_where_all_items_correlate_the_lower_limit_is_near_that_of_the_signed_sum(weights):
    """Each partial correlation is within its noise, so its own sign would prove almost nothing."""
    data = sg.simulate.from_correlation(0.5 + 0.5 * np.eye(20)).sample(200, seed=1)
    res = sg.SelectiveGraphModel(data).fit("edgewise")
    strength = res.centrality("NS", weights=weights)
    signed = res.centrality("EI", weights=weights)[["ci_lower", "ci_upper"]].abs().min(axis=1)
    assert (strength["ci_lower"] > 0.9 * signed).all()


def test_tests_and_intervals_agree_and_hold_the_estimates(model):
    res = model.fit("edgewise")
    table = res.centrality(["NS", "BS"])
    for column in ("estimate", "estimate_adj"):
        assert table[column].between(table["ci_lower"], table["ci_upper"]).all()
    for hypothesis in ("NS[b]", "NS[a] - NS[b]", "-2 * GS + EI[a]"):
        for limit in res.t_test(hypothesis).conf_int(0.1)[0]:
            assert res.t_test(f"{hypothesis} = {limit:.12f}").pvalue == pytest.approx(0.1, rel=1e-6)
