"""Differences between groups, against refits, Fisher's test and the bootstrap."""

from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import selgraph as sg
from selgraph._groups.differences import CorrelationDifferencePivot
from tests.helpers.group_tables import (
    CHAIN,
    NODES,
    draw_rows,
    draw_visits,
    fit_complete_graph,
    on_pairs,
    pcor,
)


def test_differences_are_those_of_the_groups_own_partial_correlations():
    tables = {label: draw_rows(200, seed) for seed, label in enumerate("zxy")}
    edges = fit_complete_graph(tables).edges()
    expected = [on_pairs(pcor(g) - pcor(h)) for g, h in combinations(tables.values(), 2)]
    assert_allclose(edges["estimate"], np.concatenate(expected), atol=1e-9)
    assert list(edges["group1"] + edges["group2"])[::10] == ["zx", "zy", "xy"]


def test_two_nodes_give_fishers_test_of_two_correlations(two_groups):
    tables = {label: table[["a", "b"]] for label, table in two_groups.items()}
    found = (
        sg.SelectiveGroupModel(tables).fit(cov_type="nonrobust", seed=1).edges()["pvalue"].item()
    )
    first, second = (np.arctanh(table.corr().iloc[0, 1]) for table in tables.values())
    z = abs(first - second) / np.sqrt(1 / 297 + 1 / 497)
    assert found == pytest.approx(2 * stats.norm.sf(z), abs=2e-3)


@pytest.mark.parametrize("n_unpaired", [0, 700])
def test_paired_standard_errors_are_the_bootstraps(n_unpaired):
    tables, rng = draw_visits(2000, 1), np.random.default_rng(1)
    tables["post"] = tables["post"][n_unpaired:]
    res, draws = fit_complete_graph(tables, paired="id"), []
    for _ in range(400):
        times = rng.multinomial(2000, np.full(2000, 1 / 2000))
        pre, post = (table.loc[table.index.repeat(times[table["id"]])] for table in tables.values())
        entries = np.linalg.inv(pre[NODES].corr()) - np.linalg.inv(post[NODES].corr())
        draws.append([on_pairs(pcor(pre) - pcor(post)), on_pairs(entries)])
    for weights, expected in zip(("pcor", "precision"), np.std(draws, axis=0), strict=True):
        assert_allclose(res.edges(weights=weights)["std_err"], expected, rtol=0.13)


def test_persons_as_clusters_are_pairs():
    tables = draw_visits(300, 1)
    as_pairs, as_clusters = (
        fit_complete_graph(tables, paired="id"),
        fit_complete_graph(tables, clusters="id"),
    )
    assert_allclose(as_clusters.edges()["std_err"], as_pairs.edges()["std_err"], rtol=0.03)
    apart = fit_complete_graph({label: table[NODES] for label, table in tables.items()})
    assert (as_pairs.edges()["std_err"] < 0.7 * apart.edges()["std_err"]).all()


def test_sums_and_joint_tests_allow_for_noisy_variances():
    """With like groups, Welch's degrees of freedom are twice a quarter of one group's rows."""
    res = sg.SelectiveGroupModel({"x": draw_rows(60, 1), "y": draw_rows(60, 1)}).fit(seed=1)
    hypotheses = ["EI[b | x] - EI[b | y] = 0.4", "EI[e | x] - EI[e | y] = 0"]
    test = res.t_test(hypotheses[0])
    assert test.pvalue[0] == pytest.approx(2 * stats.t.sf(abs(test.statistic[0]), 30))
    assert test.conf_int()[0, 1] == pytest.approx(stats.t.isf(0.025, 30) * test.sd[0])
    first, second = res.t_test(hypotheses).sd
    of_sum = res.t_test("EI[b | x] - EI[b | y] + EI[e | x] - EI[e | y]").sd[0]
    correlation = (of_sum**2 - first**2 - second**2) / (2 * first * second)
    wald = test.statistic[0] ** 2 / (1 - correlation**2)
    assert res.wald_test(hypotheses).pvalue == pytest.approx(stats.f.sf(wald / 2, 2, 30))


def test_limits_of_a_difference_are_its_extremes_on_the_confidence_ellipse():
    cov = np.array([[0.02, 0.008], [0.008, 0.01]])
    pivot = CorrelationDifferencePivot.of(np.array([[0.8], [0.1]]), cov[..., None])
    root = np.linalg.cholesky(pivot.cov[..., 0])

    def difference(angle):
        return np.tanh(pivot.fisher[:, 0] + 2 * root @ [np.cos(angle), np.sin(angle)]) @ [1, -1]

    least = optimize.brute(lambda angle: difference(angle[0]), [(0, 2 * np.pi)])[0]
    assert pivot.null_at(2.0).item() == pytest.approx(difference(least), abs=1e-4)
    assert pivot.score(1e-9).item() == pytest.approx(pivot.score(0.0).item(), rel=1e-4)


def test_max_t_lies_near_sidak_and_agrees_with_its_intervals():
    other = np.linalg.inv(np.linalg.inv(CHAIN) + 0.3 * np.fliplr(np.eye(5)))
    res = fit_complete_graph({"x": draw_rows(600, 1), "y": draw_rows(600, 2, other)})
    joint = res.edges(adjust="max-t")
    assert_allclose(joint["pvalue_adj"], 1 - (1 - joint["pvalue"]) ** 10, atol=0.07)
    excludes_zero = joint["ci_lower"] * joint["ci_upper"] > 0
    assert excludes_zero.any()
    assert (excludes_zero == (joint["pvalue_adj"] <= 0.05)).all()
