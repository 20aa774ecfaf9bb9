"""The graph that groups share, and what must not count as a difference."""

import numpy as np
import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import selgraph as sg
from tests.helpers.group_tables import CHAIN, draw_rows


def test_copies_of_one_sample_select_and_adjust_as_it_would_at_twice_the_size(two_groups):
    twice = sg.SelectiveGraphModel(pd.concat([two_groups["x"]] * 2)).fit(seed=3)
    res = sg.SelectiveGroupModel({"x": two_groups["x"], "copy": two_groups["x"]}).fit(seed=3)
    assert_allclose(res.selection.precision, twice.selection.precision, atol=1e-8)
    assert_allclose(res["x"].partial_corr, twice.partial_corr, atol=1e-8)
    sizes = (res["x"].edges()["std_err"] / twice.edges()["std_err"]).to_numpy()
    assert ((sizes > 1) & (sizes < 1.45)).all()


def test_a_heavy_tailed_group_weighs_less():
    truth = sg.simulate.from_correlation(CHAIN)
    tables = {"light": truth.sample(20_000, 1), "heavy": truth.heavy_tailed(10).sample(20_000, 2)}
    assert_allclose(
        sg.SelectiveGroupModel(tables).fit(seed=1)._fit.weights, [4 / 7, 3 / 7], atol=0.015
    )


@settings(max_examples=10)
@given(st.integers(0, 10**6), st.sampled_from(["smle", "fission", "split"]))
def test_means_and_units_are_no_difference_and_order_only_turns_signs(seed, method):
    x, y = draw_rows(120, [seed, 1]), draw_rows(150, [seed, 2])
    plain = sg.SelectiveGroupModel({"x": x, "y": y}).fit(method, seed=seed)
    moved = sg.SelectiveGroupModel({"x": x, "y": y * [1, 10, 0.1, 3, 5] + 100}).fit(
        method, seed=seed
    )
    for weights in ("pcor", "precision"):
        pd.testing.assert_frame_equal(moved.edges(weights=weights), plain.edges(weights=weights))
    assert_allclose(moved.invariance_test(19), plain.invariance_test(19))
    if method != "split":
        turned = sg.SelectiveGroupModel({"y": y, "x": x}).fit(method, seed=seed)
        assert_allclose(turned.edges()["ci_lower"], -plain.edges()["ci_upper"], atol=1e-8)


def test_a_shift_by_covariates_in_one_group_is_no_difference(two_groups):
    age = np.linspace(-3, 3, 500)
    x, y = two_groups["x"].assign(age=age[:300]), two_groups["y"].assign(age=age)
    moved = y.assign(a=y["a"] + age, e=y["e"] + age)
    fits = (
        sg.SelectiveGroupModel.from_formula(". ~ age", {"x": x, "y": each}).fit(seed=1)
        for each in (y, moved)
    )
    pd.testing.assert_frame_equal(*(fit.edges() for fit in fits))
