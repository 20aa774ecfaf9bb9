"""Plots of intervals show their tables."""

import matplotlib.pyplot as plt
import numpy as np
from numpy.testing import assert_allclose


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
