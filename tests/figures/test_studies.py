"""The plot of stability."""

import matplotlib.pyplot as plt
import pytest
from numpy.testing import assert_allclose

import selgraph as sg


def test_the_stability_plot_shows_every_edge_of_the_fit(res):
    table, edges = res.stability(10, alpha=0.01), res.edges().query("pvalue <= 0.01")
    ax = res.plot_stability(table)
    shares = edges.merge(table, "left", ["node1", "node2"])["significant"].fillna(0)
    assert_allclose(sorted(bar.get_width() for bar in ax.containers[0]), sorted(shares))
    assert f"{len(edges)} edges in this fit" in ax.get_title()
    assert "not shown" in res.plot_stability(table, max_edges=1).get_title()
    plt.close("all")


def test_the_plot_of_a_centrality_shows_each_range_of_ranks(res):
    table = res.stability(6, measure="NS").sort_values("rank", kind="stable")[::-1]
    ax = res.plot_stability(table[::-1])
    ranges = [segment[:, 0] for segment in ax.collections[0].get_segments()]
    assert [label.get_text() for label in ax.get_yticklabels()] == list(table["node"])
    assert_allclose(ranges, table[["rank_min", "rank_max"]])
    assert ax.figure.get_figwidth() <= 3.5
    assert "5 not shown" in res.plot_stability(table, max_edges=3).get_title()
    plt.close("all")


def test_the_plot_of_groups_has_the_tests_of_equal_networks_on_top(compared_by_sex):
    table = compared_by_sex.stability(6, alpha=0.5, n_perm=99)
    ax = compared_by_sex.plot_stability(table)
    bars = sorted((bar for bars in ax.containers for bar in bars), key=lambda bar: -bar.get_y())
    assert_allclose([bar.get_width() for bar in bars[:3]], table["significant"][:3])
    assert ax.get_yticklabels()[-1].get_text() == "Largest edge"
    assert ax.texts[-1].get_text().startswith(f"p from {table['pvalue_min'][0]:.3f}")

    ax = compared_by_sex.plot_stability(compared_by_sex.stability(3, measure="EI"))
    assert ax.get_xlabel() == "Difference: f minus m"
    plt.close("all")


@pytest.mark.parametrize(
    ("count", "said"), [(0, "0 differences"), (1, "1 difference"), (2, "2 differences")]
)
def test_the_plot_of_groups_counts_its_differences_in_good_english(compared_by_sex, count, said):
    table = compared_by_sex.stability(2, n_perm=99).assign(pvalue=1.0)
    table.loc[table["node1"].dropna().index[:count], "pvalue"] = 0.001
    assert f"{said} in this fit" in compared_by_sex.plot_stability(table).get_title()


def test_a_table_of_other_results_is_refused(res, compared_by_sex):
    with pytest.raises(sg.InputError, match="of these results"):
        res.plot_stability(compared_by_sex.stability(2, n_perm=99))
    with pytest.raises(sg.InputError, match="of these results"):
        compared_by_sex.plot_stability(res.stability(2, measure="EI"))
    with pytest.raises(sg.InputError, match=r"from stability\(\)\."):
        res.plot_stability(res.centrality("EI"))
