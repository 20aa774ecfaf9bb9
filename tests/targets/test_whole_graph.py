"""Sums over the whole graph: their intervals, and the methods that may report them."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import selgraph as sg


def test_the_whole_graphs_strength_is_bracketed_by_two_smooth_sums():
    """Under a covariance of the paper's, no other floor has a share."""
    data = sg.simulate.chain(8, seed=1).sample(60, seed=1)
    res = sg.SelectiveGraphModel(data).fit("fission", cov_type="nonrobust", seed=1)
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
    assert min(test.effect[0] for test in tests) >= 0
    assert min(test.conf_int()[0, 0] for test in tests) == 0
    for hypothesis in ("GS = -1", "-GS = 1"):
        with pytest.raises(sg.InputError, match="never"):
            fits[0].t_test(hypothesis)
    assert (fits[0].t_test("GS + 2*GEI = -1, GS - theta[x1, x1] = -1").pvalue > 0).all()


@pytest.mark.parametrize("term", ["GEI", "GS"])
def test_whole_graph_terms_point_to_fission(model, term):
    with pytest.raises(sg.InputError, match="fission"):
        model.fit(seed=1).t_test(term)
    res = model.fit("fission", cov_type="nonrobust", seed=1)
    weights = res.edges()["estimate"]
    assert res.t_test(term).effect[0] == pytest.approx(
        (weights.abs() if term == "GS" else weights).sum()
    )


def test_spelling_out_a_whole_graph_sum_does_not_evade_the_caution():
    model = sg.SelectiveGraphModel(sg.simulate.islands(3, 8, seed=1).sample(200, seed=1))
    total = "(" + " + ".join(f"NS[{node}]" for node in model.nodes) + ")/2"
    with pytest.warns(sg.SelgraphWarning, match="fission.*sums many edges"):
        model.fit(seed=1).t_test(total.replace("NS", "EI"))
    assert model.fit(seed=1).t_test("EI[x1] - EI[x9]").notes == []
    fission = model.fit("fission", seed=1)
    assert_allclose(fission.t_test(total).conf_int(), fission.t_test("GS").conf_int())


def test_a_difference_of_the_two_largest_nodes_is_not_a_wide_sum():
    data = sg.simulate.chain(15, seed=1).sample(200, seed=1)
    res = sg.SelectiveGraphModel(data).fit("smle", lam=1e-6, seed=1)
    assert res.t_test("EI[x1] - EI[x2]").notes == []
    assert "sums many edges" in res.t_test("EI[x1] + EI[x2] + EI[x3]").notes[0]
