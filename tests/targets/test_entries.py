"""An edge has one p-value, however it is asked for, and its intervals agree with it."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import selgraph as sg
from selgraph._gaussian.covariance import Covariance
from selgraph._targets.entries import EdgePivot


@pytest.fixture(params=[0.0, -0.5], ids=["absent", "negative"])
def pair(request):
    data = sg.simulate.from_correlation([[1, request.param], [request.param, 1]]).sample(100, 1)
    return sg.SelectiveGraphModel(data, communities=["a", "b"]).fit(lam=1e-3, seed=1)


@settings(max_examples=12)
@given(
    st.integers(0, 10**6),
    st.sampled_from([15, 60, 2000]),
    st.sampled_from([{}, {"method": "fission"}, {"method": "split"}, {"randomization": 0.2}]),
)
def test_an_edge_has_one_pvalue_however_it_is_asked_for(seed, nobs, options):
    data = sg.simulate.chain(6, seed=seed).heavy_tailed(6).sample(nobs, seed)
    res = sg.SelectiveGraphModel(data).fit(seed=seed, **options)
    for edge in res.edges().itertuples():
        pair = f"[{edge.node1}, {edge.node2}]"
        forms = [f"pcor{pair}", f"theta{pair}", f"-3*pcor{pair} + 0*EI[x1]"]
        found = [res.pvalues[f"theta{pair}"], *res.t_test(forms).pvalue]
        found += [*res.t_test(forms, weights="precision").pvalue, res.wald_test(forms[1]).pvalue]
        assert_allclose(found, edge.pvalue, rtol=1e-6, atol=1e-300)
    for weights in ("pcor", "precision"):
        for alpha in (0.01, 0.3):
            edges = res.edges(alpha, weights=weights)
            assert ((edges["pvalue"] <= alpha) == (edges["ci_lower"] * edges["ci_upper"] > 0)).all()


def test_a_node_with_one_edge_has_that_edges_test(pair):
    edge = pair.edges().iloc[0]
    table = pair.centrality(["NS", "BS", "EI", "BEI", "SNS", "SBS"]).set_index("measure")
    assert_allclose(table["pvalue"], edge["pvalue"])
    limits = edge[["ci_lower", "ci_upper"]].to_numpy(float)
    assert_allclose(table.loc["EI", ["ci_lower", "ci_upper"]], [limits] * 2)
    folded = [np.abs(limits).min() * (edge["pvalue"] < 0.05), np.abs(limits).max()]
    assert_allclose(table.loc["NS", ["ci_lower", "ci_upper"]], [folded] * 2)
    assert_allclose(pair.t_test("-2*NS[x1]").conf_int()[0], -2 * np.array(folded[::-1]))


@pytest.mark.parametrize("term", ["NS[x1]", "-NS[x1]"])
@pytest.mark.parametrize("alternative", ["two-sided", "larger", "smaller"])
def test_the_strength_of_one_edge_inverts_its_test(pair, term, alternative):
    for limit in pair.t_test(term, alternative=alternative).conf_int(0.1)[0]:
        if np.isfinite(limit):
            pvalue = pair.t_test(f"{term} = {limit:.12f}", alternative=alternative).pvalue[0]
            assert pvalue == pytest.approx(0.1) if limit else pvalue > 0.1
    with pytest.raises(sg.InputError, match="never negative"):
        pair.t_test("NS[x1] = -0.1")


def test_impossible_correlations_are_rejected_and_extreme_levels_work(pair):
    assert (pair.t_test("pcor[x1, x2] = 1, pcor[x1, x2] = -5").pvalue == 0).all()
    assert pair.edges(1e-60)[["ci_lower", "ci_upper"]].abs().le(1).all(axis=None)
    assert np.isfinite(pair.conf_int(1e-60)).all(axis=None)


def test_standard_errors_do_not_depend_on_how_an_edge_is_asked_for(pair):
    error = pair.bse["theta[x1, x2]"]
    assert pair.edges(weights="precision")["std_err"][0] == pytest.approx(error)
    assert pair.t_test("-2*theta[x1, x2]").sd[0] == pytest.approx(2 * error)


def test_an_edge_plus_anything_else_is_a_sum(pair):
    test = pair.t_test("pcor[x1, x2] + theta[x1, x1]")
    assert test.effect[0] == pytest.approx(pair.partial_corr.iloc[0, 1] + pair.params.iloc[0])
    assert test.conf_int().mean() == pytest.approx(test.effect[0])


def test_an_edge_about_which_nothing_is_known_has_no_limits(pair):
    estimate = replace(
        pair._network.fit.estimate, cov=Covariance(1e8 * pair.cov_params().to_numpy())
    )
    assert_allclose(EdgePivot.of(estimate, np.array([1]), "pcor").interval(0.05), [[-1], [1]])
