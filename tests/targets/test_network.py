"""Edges and centralities, against their definitions and finite differences."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.tools.numdiff import approx_fprime

import selgraph as sg


def by_definition(res, params, kind, node, weights):
    """The centrality `kind` of one of the eight nodes, at the precision entries `params`."""
    selected = res.selection.precision.to_numpy()
    precision = np.zeros((8, 8))
    precision[np.triu(selected) != 0] = params
    precision += np.triu(precision, 1).T

    if weights == "pcor":
        scale = np.sqrt(np.diag(precision))
        network = -precision / np.outer(scale, scale)
        selected_signs = -np.sign(selected)
    else:
        network = precision
        selected_signs = np.sign(selected)
    np.fill_diagonal(network, 0)

    if kind in ("SNS", "SBS"):
        contributions = selected_signs * network
    elif kind in ("NS", "BS"):
        contributions = np.abs(network)
    elif kind in ("EI2", "BEI2"):
        contributions = network + network @ network
    else:
        contributions = network

    if kind in ("BS", "SBS", "BEI", "BEI2"):
        community = np.arange(8) // 4
        return contributions[node, community != community[node]].sum()
    return contributions[node].sum()


@pytest.mark.parametrize("weights", ["pcor", "precision"])
@pytest.mark.parametrize("kind", ["NS", "BS", "EI", "BEI", "EI2", "BEI2", "SNS", "SBS"])
def test_centralities_match_their_definitions_and_finite_differences(res, kind, weights):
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


def test_signed_strength_counts_an_edge_against_its_selected_sign():
    res = sg.SelectiveGraphModel(sg.simulate.chain(20, seed=1).sample(60, seed=1)).fit(seed=1)
    weights = res.partial_corr * res.adjacency
    turned = weights.where(weights * res.selection.precision > 0, 0).abs().sum()
    assert turned.max() > 0
    assert_allclose(res.centrality("SNS")["estimate"], weights.abs().sum() - 2 * turned)


def test_an_isolated_node_has_strength_zero_and_spoils_nothing(model):
    lam = np.full((8, 8), 0.1)
    lam[0, 1:] = lam[1:, 0] = 9
    res = model.fit(lam=lam, seed=1)
    with pytest.warns(sg.SelgraphWarning, match="no selected edges"):
        test = res.t_test("NS[a], NS[b] - NS[a], NS[b]")
    assert test.effect[0] == 0
    assert np.isnan(test.pvalue[0])
    assert test.alternative[1:] == ["two-sided", "larger"]
    assert test.pvalue[1] == test.pvalue[2]
