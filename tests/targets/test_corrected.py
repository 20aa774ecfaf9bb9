"""Strengths and R² have one estimate, which every table shares and its interval holds."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import selgraph as sg
from selgraph._targets.bootstrap import BootstrapPivot, Draws
from selgraph._targets.corrected import CorrectedPivot
from selgraph._targets.pivots import NormalPivot
from tests.helpers.notes import note_codes

METHODS = ["smle", "edgewise"]


def index_by_node(res, measure):
    return res.centrality(measure).set_index("node")["estimate"]


def test_the_estimate_follows_from_the_table_of_edges(data):
    res = sg.SelectiveGraphModel(data[:80]).fit(seed=1)
    edges = res.edges()
    signed = index_by_node(res, "SNS")
    for node, estimate in index_by_node(res, "NS").items():
        own = edges[(edges["node1"] == node) | (edges["node2"] == node)]
        weights = own["estimate"]
        std_errs = [res.t_test(f"pcor[{a}, {b}]").sd[0] for a, b in own[["node1", "node2"]].values]
        without_noise = np.sqrt(np.maximum(weights**2 - np.square(std_errs), 0)).sum()
        floors = [abs(weights.sum()), abs(signed[node]), weights.abs().max()]
        assert estimate == pytest.approx(max(without_noise, *floors), rel=0.02)


@pytest.mark.parametrize("method", METHODS)
def test_the_correction_brings_strengths_nearer_to_the_truth(method):
    truth = sg.simulate.chain(12, seed=1)
    scales = np.sqrt(np.diag(truth.precision))
    true_strengths = (truth.precision / np.outer(scales, scales)).abs().sum() - 1
    errors = []
    plain_errors = []
    for seed in range(10):
        res = sg.SelectiveGraphModel(truth.sample(200, seed=seed)).fit(method, lam=0.03, seed=seed)
        weights = res.pairs() if method == "edgewise" else res.edges()
        plain = weights["estimate"].abs().sum() * 2 / 12
        errors.append(index_by_node(res, "NS").mean() - true_strengths.mean())
        plain_errors.append(plain - true_strengths.mean())
    assert abs(np.mean(errors)) < 0.6 * np.mean(plain_errors)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(3))
def test_every_estimate_is_inside_its_interval_and_bridges_are_part_of_a_strength(method, seed):
    data = sg.simulate.from_correlation(0.2 + 0.8 * np.eye(10)).sample(60, seed=seed)
    res = sg.SelectiveGraphModel(data, communities=list("abcde") * 2).fit(method, seed=seed)
    for alpha in (0.05, 0.19):
        table = res.centrality(["NS", "BS", "R2"], alpha).dropna()
        assert table["estimate"].between(table["ci_lower"], table["ci_upper"]).all()
        assert table["estimate"].equals(table["estimate_adj"])
    assert (index_by_node(res, "NS") >= index_by_node(res, "BS")).all()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("measure", ["NS", "R2"])
def test_a_difference_is_that_of_the_two_estimates(model, method, measure):
    res = model.fit(method, seed=1)
    estimates = index_by_node(res, measure)
    table = res.differences(measure, nodes=list("abeh"))
    expected = estimates[table["node1"]].to_numpy() - estimates[table["node2"]].to_numpy()
    assert_allclose(table["estimate"], expected)
    assert table["estimate"].between(table["ci_lower"], table["ci_upper"]).all()

    test = res.t_test(f"{measure}[a] - {measure}[b]")
    assert test.effect == pytest.approx(expected[0])
    assert "effect_adj" not in test.summary().as_text()


def test_a_note_says_when_an_estimate_is_not_the_sum_of_its_edges(model):
    res = model.fit("edgewise")
    assert "corrected-estimate" in note_codes(res.t_test("NS[a]"))
    assert "corrected-estimate" not in note_codes(res.t_test("EI[a]"))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("measure", ["NS", "BS", "R2"])
def test_a_difference_between_groups_is_that_of_their_own_estimates(data, method, measure):
    groups = pd.Series(np.where(np.arange(300) < 100, "u", "v"))
    model = sg.SelectiveGroupModel(data, groups, communities=list("LLLLRRRR"))
    res = model.fit(method, seed=1)
    expected = index_by_node(res["u"], measure) - index_by_node(res["v"], measure)
    assert_allclose(index_by_node(res, measure), expected, atol=1e-7)


def test_the_whole_graphs_strength_is_half_the_sum_of_its_nodes(model):
    res = model.fit("edgewise")
    assert res.t_test("GS").effect == pytest.approx(index_by_node(res, "NS").sum() / 2)


def test_an_interval_is_stretched_to_an_estimate_outside_it():
    pivot = CorrectedPivot(NormalPivot(0.0, 1.0), estimate=3.0)
    assert pivot.interval(0.05) == pytest.approx((-1.96, 3.0), abs=0.001)
    assert pivot.pvalue(2.99) == 0.2
    assert pivot.pvalue(1.0) == pytest.approx(0.317, abs=0.001)
    assert pivot.pvalue(3.01) < 0.05
    assert pivot.pvalue(2.99, "smaller") == 0.2
    assert pivot.pvalue(-1.96) == pytest.approx(0.05, abs=0.001)


def test_an_interval_holds_zero_if_the_test_accepts_it_beyond_a_gap():
    """|y₁| - |y₂| is nearest to 0 where y₂ has changed its sign, and to 0.5 where it has not."""
    cov = np.array([[1.0, 0.73], [0.73, 1.0]])
    plain = BootstrapPivot(
        np.array([5.4, 2.0]), cov, np.array([0.67, -0.75]), np.zeros(2), Draws(1)
    )
    assert plain.pvalue(0.5) < 0.05 < plain.pvalue(0.0)
    lower, upper = plain.interval(0.05)
    assert lower > 0.5
    assert CorrectedPivot(plain, plain.estimate).interval(0.05) == (0.0, upper)
