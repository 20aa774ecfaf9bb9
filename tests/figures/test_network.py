"""The drawing of a network: its lines, rings, labels and key."""

from itertools import combinations

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import selgraph as sg
from tests.figures.positions import places


def test_lines_tell_sign_by_dashes_and_size_by_width(res):
    ax, edges = res.plot_network(adjust="holm"), res.edges(adjust="holm")
    node_at = dict(zip(map(tuple, places(ax, "abcdefgh").round(6)), "abcdefgh", strict=True))
    lines = ax.collections[0]
    drawn = pd.DataFrame(
        [[node_at[tuple(end.round(6))] for end in line] for line in lines.get_segments()],
        columns=["node1", "node2"],
    ).assign(
        width=lines.get_linewidths(),
        is_dashed=[dashes is not None for _, dashes in lines.get_linestyles()],
        is_grey=np.ptp(lines.get_colors()[:, :3], axis=1) == 0,
    )
    both = edges.merge(drawn)
    assert len(both) == len(edges) == len(drawn)
    assert both["is_dashed"].equals(both["estimate"] < 0)
    assert both["is_grey"].equals(both["pvalue_adj"] > 0.05)
    bold = both[~both["is_grey"]]
    assert np.ptp(bold["width"] / bold["estimate"].abs()) < 1e-9


def test_rings_show_predictability(res):
    shapes = res.plot_network(predictability=True).collections[1].get_paths()
    starts, centres = np.array([wedge.vertices[[0, -2]] @ [1, 1j] for wedge in shapes[1::3]]).T
    turns = np.angle(1j / (starts - centres)) / (2 * np.pi) % 1
    assert_allclose(turns, res.centrality("R2")["estimate_adj"])


@pytest.mark.parametrize("layout", ["spring", "circle"])
@pytest.mark.parametrize("n_nodes", [1, 6, 15, 68])
def test_labels_stay_apart_and_on_the_page(aomic, n_nodes, layout):
    res = sg.SelectiveGraphModel(aomic.data, communities=aomic.lobes).fit(seed=1)
    nodes = res.model.nodes[:n_nodes]
    figure = res.plot_network(nodes=nodes, layout=layout).figure
    texts = [text for ax in figure.axes for text in ax.texts]
    assert set(nodes) <= {text.get_text() for text in texts}
    boxes = [text.get_window_extent().padded(-1) for text in texts if not text.get_rotation()]
    assert not any(first.overlaps(second) for first, second in combinations(boxes, 2))
    for text in texts:
        assert all(figure.bbox.contains(*corner) for corner in text.get_window_extent().corners())


def test_the_key_pairs_each_number_with_its_node(aomic):
    res = sg.SelectiveGraphModel(aomic.data, communities=aomic.lobes).fit(seed=1)
    graph, key = res.plot_network(long_names={"insula_R": "The right insula"}).figure.axes
    words = [text.get_text() for text in key.texts]
    numbers = [text.get_text() for text in graph.texts]
    named = [words[words.index(number) + 1] for number in numbers]
    assert named == [*res.model.nodes[:-1], "The right insula"]


def test_figures_share_a_layout_and_a_scale(compared_by_sex):
    first, second = compared_by_sex.plot_network()
    assert [ax.get_title().split("\n")[0] for ax in (first, second)] == ["f", "m"]
    assert [t.get_position() for t in first.texts] == [t.get_position() for t in second.texts]
    widest = [max(ax.collections[0].get_linewidths()) for ax in (first, second)]
    strongest = [
        compared_by_sex[label].edges()["estimate"].abs().max() for label in compared_by_sex
    ]
    assert widest[0] / widest[1] == pytest.approx(strongest[0] / strongest[1])
    ax = compared_by_sex.plot_edges()
    drawn = np.sort(ax.collections[-1].get_offsets()[:, 0])
    assert_allclose(drawn, np.sort(compared_by_sex.edges()["estimate"]))
    assert "f less m" in ax.get_xlabel()
    assert "f less m" in compared_by_sex.plot_centrality("BEI").get_xlabel()
    with pytest.raises(sg.InputError, match="one Axes for each of 2 groups"):
        compared_by_sex.plot_network(ax=ax)
    plt.close("all")
