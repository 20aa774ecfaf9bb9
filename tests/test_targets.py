"""Centralities, the delta method, joint tests and multiplicity."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.stats.multitest import multipletests
from statsmodels.tools.numdiff import approx_fprime

import selgraph as sg


def by_definition(res, params, kind, node, weights):
    precision = np.zeros((8, 8))
    precision[np.triu(res.selection.precision) != 0] = params
    precision += np.triu(precision, 1).T
    scale = np.sqrt(np.diag(precision))
    w = (-precision / np.outer(scale, scale) if weights == "pcor" else precision) * (1 - np.eye(8))
    counted = (np.arange(8) // 4 != node // 4) | (kind[0] != "B")
    if kind.endswith("S"):
        return np.abs(w[node]) @ counted
    return (w + w @ w if kind.endswith("2") else w)[node] @ counted


@pytest.mark.parametrize("weights", ["pcor", "precision"])
@pytest.mark.parametrize("kind", ["NS", "BS", "EI", "BEI", "EI2", "BEI2"])
def test_centralities_and_their_gradients(res, kind, weights):
    params, cov = res.params.to_numpy(), res.cov_params().to_numpy()
    test = res.t_test([f"{kind}[{node}]" for node in "abcdefgh"], weights=weights)
    for node in range(8):

        def value(params, node=node):
            return by_definition(res, params, kind, node, weights)

        assert test.effect[node] == pytest.approx(value(params))
        if "EI" in kind and test.effect[node]:
            gradient = approx_fprime(params, value, 1e-6, centered=True)
            assert test.sd[node] == pytest.approx(np.sqrt(gradient @ cov @ gradient), rel=1e-6)
    assert_allclose(res.centrality(kind, weights=weights)["estimate"], test.effect)


def test_edges_follow_finite_differences(res):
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


def test_wald_sends_one_strength_to_the_bootstrap_and_refuses_several(res):
    assert res.wald_test("NS[a] - NS[b]").pvalue == res.t_test("NS[a] - NS[b]").pvalue
    with pytest.raises(sg.InputError, match="t_test"):
        res.wald_test("NS[a] = NS[b] = NS[c]")
    with pytest.raises(sg.InputError, match="contradict"):
        res.wald_test("EI[a] = 0, EI[a] = 1")


def test_multiplicity(res):
    plain = res.edges()
    assert_allclose(
        res.edges(adjust="holm")["pvalue_adj"], multipletests(plain["pvalue"], method="holm")[1]
    )
    joint = res.edges(adjust="max-t")
    critical = (joint["ci_upper"] - joint["estimate"]) / joint["std_err"]
    # The edges are only weakly correlated, so Šidák's value is close.
    assert_allclose(critical, stats.norm.isf((1 - 0.95 ** (1 / len(plain))) / 2), atol=0.06)
    assert ((joint["pvalue_adj"] <= 0.05) == (joint["ci_lower"] * joint["ci_upper"] > 0)).all()


def test_differences_are_the_pairwise_tests(res):
    table = res.differences("NS", nodes=["c", "a", "b"], adjust="bonferroni")
    test = res.t_test("NS[c] - NS[a], NS[c] - NS[b], NS[a] - NS[b]")
    assert_allclose(table["pvalue"], test.pvalue)
    assert_allclose(table["pvalue_adj"], np.minimum(3 * test.pvalue, 1))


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
