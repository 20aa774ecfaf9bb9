"""`edges(top=...)`, whose intervals allow for the ranking."""

import numpy as np
import pandas as pd
import pytest

import selgraph as sg
from selgraph._methods.registry import list_methods_by_name


def keep_largest(edges, top):
    largest = edges.sort_values("estimate", key=np.abs, ascending=False).head(top)
    return largest.reset_index(drop=True)


@pytest.mark.parametrize("method", list_methods_by_name())
def test_the_top_edges_have_intervals_at_the_level_of_benjamini_and_yekutieli(model, method):
    res = model.fit(method, seed=1)
    options = {"weights": list_methods_by_name()[method].traits.weights[0], "adjust": "holm"}
    wider = res.edges(0.05 * 3 / len(res.edges(**options)), **options)
    pd.testing.assert_frame_equal(res.edges(top=3, **options), keep_largest(wider, 3))


def test_differences_between_groups_are_ranked_too(compared_by_sex):
    wider = compared_by_sex.edges(0.05 * 2 / len(compared_by_sex.edges()))
    pd.testing.assert_frame_equal(
        compared_by_sex.edges(top=2)[wider.columns], keep_largest(wider, 2)
    )


def test_the_adjusted_pvalue_is_the_alpha_at_which_the_interval_reaches_zero(res):
    weakest = res.edges(top=len(res.edges()) - 2).nlargest(3, "pvalue").iloc[-1]
    at_that_alpha = res.edges(weakest["pvalue_adj"], top=len(res.edges()) - 2).loc[weakest.name]
    assert at_that_alpha[["ci_lower", "ci_upper"]].abs().min() == pytest.approx(0, abs=1e-6)


def test_no_ranking_is_allowed_for_twice_or_where_there_is_none(res):
    everything = res.edges(top=1000)
    assert everything.pop("pvalue_adj").equals(everything["pvalue"])
    assert everything.equals(keep_largest(res.edges(), 1000))
    assert res.edges(top=2, adjust="max-t").equals(keep_largest(res.edges(adjust="max-t"), 2))


@pytest.mark.parametrize("top", [0, -1, 2.5, True, "ten"])
def test_top_must_be_a_count(res, top):
    with pytest.raises(sg.InputError, match="top must be a whole number"):
        res.edges(top=top)


def test_the_summary_points_to_it_if_there_are_more_than_ten_edges():
    for n_nodes, is_noted in [(4, False), (15, True)]:
        data = sg.simulate.chain(n_nodes, seed=1).sample(500, seed=1)
        notes = sg.SelectiveGraphModel(data).fit(seed=1).summary().notes
        assert ("edges(top=10)" in " ".join(notes)) == is_noted


def test_it_mends_the_coverage_of_the_largest_estimates():
    truth = sg.simulate.from_correlation(0.3 + 0.7 * np.eye(14))
    targets = ["pcor_largest", "pcor_top"]
    table = sg.simulate.coverage_study(truth, 300, "edgewise", runs=60, targets=targets, seed=1)
    largest, top = table["coverage"]
    assert largest < 0.88
    assert top > 0.93
