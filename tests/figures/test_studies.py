"""The plot of stability."""

import matplotlib.pyplot as plt
from numpy.testing import assert_allclose


def test_the_stability_plot_shows_every_edge_of_the_fit(res):
    table, edges = res.stability(10, alpha=0.01), res.edges().query("pvalue <= 0.01")
    ax = res.plot_stability(table)
    shares = edges.merge(table, "left", ["node1", "node2"])["significant"].fillna(0)
    assert_allclose(sorted(bar.get_width() for bar in ax.containers[0]), sorted(shares))
    assert f"{len(edges)} edges in this fit" in ax.get_title()
    assert "not shown" in res.plot_stability(table, max_edges=1).get_title()
    plt.close("all")
