"""Permutation tests of invariance, against plain refits and simulation."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import selgraph as sg
from tests.helpers.group_tables import (
    CHAIN,
    NODES,
    draw_rows,
    draw_visits,
    fit_complete_graph,
    on_pairs,
    pcor,
)


@pytest.mark.parametrize("is_paired", [False, True])
def test_the_permutations_agree_with_refitting_each_time(is_paired):
    tables, rng = draw_visits(800, 1, 0.8 * is_paired), np.random.default_rng(1)
    both = np.array([table[NODES] for table in tables.values()])
    draws = []
    for draw in range(1500):
        mixed = rng.permutation(both.reshape(-1, 5)).reshape(both.shape) if draw else both
        if is_paired and draw:
            mixed = np.where(rng.random((800, 1)) < 0.5, both, both[::-1])
        first, second = (pcor(pd.DataFrame(half, columns=NODES)) for half in mixed)
        draws.append(on_pairs(first - second))
    res = (
        fit_complete_graph(tables, paired="id")
        if is_paired
        else fit_complete_graph(dict(enumerate(both)))
    )
    scores, strengths = np.abs(draws / np.std(draws, axis=0)), np.abs(draws @ res._fit.signs)
    statistics = scores.max(axis=1), np.sum(scores**2, axis=1), strengths
    expected = [np.mean(values >= values[0]) for values in statistics]
    assert_allclose(res.invariance_test(4999)["pvalue"], expected, atol=0.05)
    on_all = res.all_pairs(4999)
    assert_allclose(on_all["statistic"], draws[0] / np.std(draws, axis=0), rtol=0.1, atol=0.03)
    assert on_all["pvalue_adj"].min() == pytest.approx(expected[0], abs=0.05)


def test_an_edge_that_cancels_is_caught_and_reported():
    tables = {}
    for label, sign in (("up", 1), ("down", -1)):
        precision = np.linalg.inv(CHAIN)
        precision[0, 4] = precision[4, 0] = -0.4 * sign
        tables[label] = draw_rows(2000, sign + 1, np.linalg.inv(precision))
    res = sg.SelectiveGroupModel(tables).fit(lam=0.2, seed=1)
    found = res.all_pairs(999).nlargest(1, "statistic").iloc[0]
    assert list(found.drop("statistic")) == ["a", "e", "up", "down", False, 0.001]
    assert "a -- e" in res.summary(n_perm=999).tables[-1].as_text()


def test_errors_under_the_null_are_near_the_level():
    found = []
    for seed in range(150):
        res = sg.SelectiveGroupModel(
            {"x": draw_rows(60, [seed, 1]), "y": draw_rows(120, [seed, 2])}
        ).fit(seed=seed)
        rejected = res.invariance_test(99)["pvalue"] <= 0.2
        found.append([np.mean(res.edges()["pvalue"] <= 0.2), *rejected])
    assert_allclose(np.mean(found, axis=0), 0.2, atol=3 * np.sqrt(0.16 / 150))


def test_fewer_permutations_are_the_first_of_more(two_groups):
    first, second = (sg.SelectiveGroupModel(two_groups).fit(seed=1) for _ in range(2))
    second.invariance_test(700)
    assert first.invariance_test(300).equals(second.invariance_test(300))
    assert not first.invariance_test(300, seed=2).equals(first.invariance_test(300))
