"""Adjusted p-values and simultaneous intervals."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.stats.multitest import multipletests

import selgraph as sg
from selgraph._targets.multiplicity import MaxT, _linear_part
from selgraph._targets.network import Term
from tests.targets.terms import edge_terms


def level_of_each(res, terms, table):
    """The p-values at the limits of simultaneous intervals."""
    limits = zip(terms, table["ci_upper"], strict=True)
    return res.t_test([f"{term} = {limit:.12f}" for term, limit in limits], n_boot=99_999).pvalue


@pytest.mark.parametrize("table", ["edges", "centrality"])
def test_adjusted_pvalues_are_statsmodels(res, table):
    plain, adjusted = getattr(res, table)(), getattr(res, table)(adjust="holm")
    tested = plain["pvalue"].notna()
    assert adjusted.drop(columns="pvalue_adj").equals(plain)
    expected = multipletests(plain["pvalue"][tested], method="holm")[1]
    assert_allclose(adjusted["pvalue_adj"][tested], expected)
    assert adjusted["pvalue_adj"][~tested].isna().all()


def test_max_t_for_edges_is_sidak_where_they_are_nearly_independent(res):
    joint = res.edges(adjust="max-t")
    levels = level_of_each(res, edge_terms(res), joint)
    assert_allclose(levels, 1 - 0.95 ** (1 / len(joint)), rtol=0.2)
    assert np.ptp(levels) < 1e-8
    assert ((joint["pvalue_adj"] <= 0.05) == (joint["ci_lower"] * joint["ci_upper"] > 0)).all()
    sidak = 1 - (1 - joint["pvalue"]) ** len(joint)  # an upper bound, whatever the correlations
    assert joint["pvalue_adj"].between(joint["pvalue"], sidak + 0.015).all()
    assert joint["pvalue_adj"].min() == 1e-4


def test_max_t_uses_the_correlation():
    """Where one node is nearly the sum of two others, the three edges move as one."""
    corr = [[1, 0, 0.7], [0, 1, 0.7], [0.7, 0.7, 1]]
    res = sg.SelectiveGraphModel.from_covariance(corr, 5000).fit(seed=1)
    terms = edge_terms(res)
    pairs = [[res.t_test(f"{a} + {b}").sd[0] ** 2 for a in terms] for b in terms]
    variances = np.diag(pairs) / 4
    cov = (pairs - np.add.outer(variances, variances)) / 2
    law = stats.multivariate_normal(cov=cov / np.sqrt(np.outer(variances, variances)), seed=1)
    level = level_of_each(res, terms, res.edges(0.2, adjust="max-t"))[0]
    critical = np.full(3, stats.norm.isf(level / 2))
    assert law.cdf(critical, lower_limit=-critical) == pytest.approx(0.8, abs=0.012)
    assert (1 - level) ** 3 < 0.75


def test_simultaneous_centralities_count_a_repeated_sum_once(data):
    res = sg.SelectiveGraphModel(data, communities=list(data)).fit(seed=1)
    once = res.centrality("EI", adjust="max-t")
    twice = res.centrality(["EI", "BEI"], adjust="max-t")  # every edge is a bridge
    levels = [level_of_each(res, [f"EI[{node}]" for node in data], t[:8])[0] for t in (once, twice)]
    assert_allclose(levels, 1 - 0.95 ** (1 / 8), rtol=0.2)


def test_simultaneous_intervals_for_strengths_are_wider_and_match_their_tests(res):
    plain, joint = res.centrality(["NS", "BS"]), res.centrality(["NS", "BS"], adjust="max-t")
    tested = plain["pvalue"].notna()
    assert joint[["estimate", "pvalue"]].equals(plain[["estimate", "pvalue"]])
    assert joint[~tested][["ci_lower", "ci_upper", "pvalue_adj"]].isna().all(axis=None)
    assert (joint["ci_upper"] > plain["ci_upper"])[tested].all()
    assert ((joint["pvalue_adj"] <= 0.05) == (joint["ci_lower"] > 0)).all()
    few_draws = res.centrality(["NS", "BS"], adjust="max-t", n_boot=99)
    assert_allclose(few_draws["ci_upper"], joint["ci_upper"], atol=0.06)


def test_a_strength_near_zero_is_nearly_independent_of_its_signed_sum():
    data = sg.simulate.from_correlation(np.eye(2)).sample(100, seed=1)
    res = sg.SelectiveGraphModel(data).fit(lam=1e-3, seed=1)
    assert abs(res.edges()["statistic"][0]) < 1
    terms = [Term("NS", (0,)), Term("EI", (0,))]
    assert MaxT.of_terms(res._build_pivots("pcor"), [[(1, t)] for t in terms]).level(0.05) < 0.035


def test_a_two_stage_adjustment_is_given_alpha():
    res = sg.SelectiveGraphModel(sg.simulate.chain(20, seed=1).sample(60, seed=1)).fit(seed=1)
    edges = res.edges(0.3, adjust="fdr_tsbh")
    assert_allclose(edges["pvalue_adj"], multipletests(edges["pvalue"], 0.3, "fdr_tsbh")[1])


def test_the_linear_part_of_a_strength_matches_simulation():
    data = sg.simulate.from_correlation(np.eye(2)).sample(100, seed=1)
    res = sg.SelectiveGraphModel(data).fit(lam=1e-3, seed=1)
    gradient, left = _linear_part(res._build_pivots("precision"), [(1, Term("NS", (0,)))])
    draws = np.random.default_rng(1).normal(res.params.iloc[1], res.bse.iloc[1], 10**6)
    slope = np.polyfit(draws, np.abs(draws), 1)[0]
    assert_allclose(gradient, [0, slope, 0], atol=0.005)
    assert left == pytest.approx(np.var(np.abs(draws) - slope * draws), rel=0.01)


def test_max_t_accepts_an_empty_graph_and_refuses_a_polyhedral_fit(model):
    empty = model.fit(lam=5, seed=1)
    assert empty.edges(adjust="max-t").empty
    assert empty.centrality(adjust="max-t")["pvalue_adj"].isna().all()
    for table in ("edges", "centrality"):
        with pytest.raises(sg.InputError, match=r"adjust='holm'.*needs the joint distribution"):
            getattr(model.fit("polyhedral"), table)(weights="precision", adjust="max-t")


@pytest.mark.parametrize(("table", "offset"), [("differences", "exact"), ("centrality", "paper")])
def test_too_few_draws_to_survive_an_adjustment_are_a_warning(model, table, offset, recwarn):
    res = model.fit(offset=offset, seed=1)
    getattr(res, table)("NS", adjust="bonferroni")
    assert not recwarn
    with pytest.warns(
        sg.SelgraphWarning, match="n_boot=99 cannot give p-values that are small enough"
    ):
        getattr(res, table)("NS", adjust="bonferroni", n_boot=99)
