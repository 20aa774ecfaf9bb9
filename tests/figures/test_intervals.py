"""Plots of intervals show their tables."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.colors import same_color
from numpy.testing import assert_allclose

import selgraph as sg
from tests.figures.reading import find_key, read_axis_title, read_key, read_names, read_title


def read_dots(ax):
    """Each dot's value, and whether it is filled, from the top down. No other marker is drawn."""
    _, dots = ax.collections
    is_filled = dots.get_facecolors()[:, :3].sum(axis=1) < 3
    return dots.get_offsets()[::-1, 0], is_filled[::-1]


def test_centrality_plot_shows_the_table(res):
    ax = plt.subplots()[1]
    assert res.plot_centrality("EI", nodes=["a", "e", "c"], ax=ax) is ax
    table = res.centrality("EI").set_index("node").loc[[t.get_text() for t in ax.get_yticklabels()]]
    drawn = np.array(ax.collections[0].get_segments())[:, :, 0]
    assert len(table) == 3
    assert_allclose(drawn, table[["ci_lower", "ci_upper"]])


def test_centralities_stand_side_by_side_in_one_order(res):
    axes = res.plot_centrality(["NS", "R2"])
    order = [text.get_text() for text in axes[0].get_yticklabels()]
    for ax, measure in zip(axes, ["NS", "R2"], strict=True):
        limits = res.centrality(measure, nodes=order)[["ci_lower", "ci_upper"]]
        assert_allclose(np.array(ax.collections[0].get_segments())[:, :, 0], limits)


def test_a_centrality_has_one_dot_at_its_estimate(res):
    ax = res.plot_centrality("BS", alpha=0.1)
    table = res.centrality("BS", alpha=0.1).set_index("node").loc[read_names(ax)]
    assert_allclose(read_dots(ax)[0], table["estimate"])
    assert read_axis_title(ax) == "Bridge strength, with 90% CI"


@pytest.mark.parametrize(
    ("adjust", "test", "interval"),
    [
        (None, "unadjusted", "95% CI"),
        ("bonferroni", "Bonferroni-adjusted", "unadjusted 95% CI"),
        ("max-t", "max-t-adjusted", "simultaneous 95% CI"),
    ],
)
def test_the_chart_of_edges_says_what_is_adjusted(res, adjust, test, interval):
    ax = res.plot_edges(adjust=adjust)
    table = res.edges(adjust=adjust).sort_values("estimate", ascending=False)
    estimates, is_filled = read_dots(ax)
    assert_allclose(estimates, table["estimate"])
    assert list(is_filled) == list(table["pvalue_adj" if adjust else "pvalue"] <= 0.05)
    assert read_key(ax) == [f"p ≤ 0.05 ({test})", "Not significant"]
    assert read_axis_title(ax) == f"Partial correlation, with {interval}"


def test_the_chart_of_edges_says_what_it_leaves_out(res):
    edges = res.edges()
    n_significant = (edges["pvalue"] <= 0.05).sum()
    assert read_title(res.plot_edges(max_edges=2)) == (
        f"The 2 strongest of {len(edges)} selected edges "
        f"Significant but not shown: {n_significant - 2}"
    )
    assert read_title(res.plot_edges(max_edges=None)) == f"All {len(edges)} selected edges"
    with pytest.raises(sg.InputError, match="max_edges must be a whole number"):
        res.plot_edges(max_edges=0)


def test_of_too_many_nodes_the_highest_are_drawn(res, monkeypatch):
    monkeypatch.setattr("selgraph._figures.intervals._MAX_NODES_SHOWN", 3)
    ax = res.plot_centrality("EI")
    assert read_names(ax) == list(res.centrality("EI").nlargest(3, "estimate")["node"])
    assert read_title(ax) == "The 3 highest of 8 nodes"


@pytest.mark.parametrize("method", ["smle", "edgewise"])
def test_differences_of_groups_say_which_group_is_subtracted(table_by_sex, method):
    res = sg.SelectiveGroupModel(table_by_sex, "sex").fit(method, seed=1)
    assert read_axis_title(res.plot_edges()) == (
        "Difference in partial correlation: f minus m, with 95% CI"
    )
    ax = res.plot_centrality("EI", alpha=0.5)
    assert read_axis_title(ax) == "Difference in expected influence: f minus m, with 50% CI"
    table = res.centrality("EI", alpha=0.5).set_index("node").loc[read_names(ax)]
    assert list(read_dots(ax)[1]) == list(table["pvalue"] <= 0.5)
    assert set(read_dots(ax)[1]) == {True, False}
    assert read_key(ax)[0] == "p ≤ 0.5 (unadjusted)"


def test_rows_name_their_groups_where_there_are_several_pairs(table_by_sex):
    res = sg.SelectiveGroupModel(table_by_sex.assign(sex=list("xyz") * 80), "sex").fit(seed=1)
    ax = res.plot_centrality("EI")
    table = res.centrality("EI").sort_values("estimate", ascending=False)
    assert read_names(ax) == list(
        table["node"] + ": " + table["group1"] + " minus " + table["group2"]
    )
    assert "first group minus second" in read_axis_title(ax)


@pytest.mark.parametrize(("method", "n_groups"), [("smle", 2), ("edgewise", 2), ("smle", 6)])
def test_each_group_has_its_own_centralities_and_its_own_shape(truth, method, n_groups):
    data = {f"_{group}": truth.sample(200, seed=group) for group in range(n_groups)}
    res = sg.SelectiveGroupModel(data).fit(method, seed=1)
    axes = res.plot_centrality(["EI", "NS"], by_group=True)
    names = read_names(axes[0])
    total = sum(res[group].centrality("EI").set_index("node")["estimate"] for group in res)
    assert names == list(total.sort_values(ascending=False, kind="stable").index)
    assert read_key(axes[0]) == res.groups
    handles = find_key(axes[0]).legend_handles
    assert len({handle.get_marker() for handle in handles}) == n_groups

    for ax, measure in zip(axes, ["EI", "NS"], strict=True):
        lines, *markers = ax.collections
        limits = {line[0, 1]: line[:, 0] for line in lines.get_segments()}
        assert len(limits) == n_groups * len(names)  # no interval hides another
        for group, dots, handle in zip(res, markers, handles, strict=True):
            own = res[group].centrality(measure).set_index("node").loc[names[::-1]]
            estimates, heights = np.array(dots.get_offsets()).T
            assert_allclose(heights.round(), range(len(names)))
            assert_allclose(estimates, own["estimate"])
            assert_allclose([limits[height] for height in heights], own[["ci_lower", "ci_upper"]])
            assert same_color(dots.get_facecolors()[0], handle.get_color())


def test_the_report_of_groups_has_their_own_centralities(compared_by_sex, tmp_path):
    compared_by_sex.report(tmp_path / "report.html", measures="EI")
    assert "own centralities" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_one_edge_is_counted_in_the_singular(res, compared_by_sex):
    assert read_title(res.plot_edges(max_edges=1)).startswith("The strongest of ")
    for results, said in [(res, "The only selected edge"), (compared_by_sex, "The difference in")]:
        ends = list(results.edges().loc[0, ["node1", "node2"]])
        assert read_title(results.plot_edges(nodes=ends)).startswith(said)
