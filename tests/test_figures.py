"""Figures show their tables, keep names apart and as text, and need no colour for a sign."""

import io
from itertools import combinations
from xml.etree import ElementTree

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import selgraph as sg

PLOTS = ["plot_network", "plot_edges", "plot_centrality", "plot_differences"]


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def places(ax, nodes):
    found = {text.get_text(): text.get_position() for text in ax.texts}
    return np.array([found[node] for node in nodes])


@pytest.mark.parametrize("plot", PLOTS)
def test_plots_draw_names_as_text(awkward, plot):
    with plt.rc_context({"svg.fonttype": "none"}):
        getattr(awkward, plot)().figure.savefig(svg := io.BytesIO(), format="svg")
    text = "".join(ElementTree.fromstring(svg.getvalue()).itertext())
    assert [name for name in awkward.model.nodes if name not in text] == []


def test_centrality_plot_shows_the_table(res):
    ax = plt.subplots()[1]
    assert res.plot_centrality("EI", nodes=["a", "e", "c"], ax=ax) is ax
    table = res.centrality("EI").set_index("node").loc[[t.get_text() for t in ax.get_yticklabels()]]
    drawn = np.array(ax.collections[0].get_segments())[:, :, 0]
    assert len(table) == 3
    assert_allclose(drawn, table[["ci_lower", "ci_upper"]])


def test_difference_grid_shows_row_minus_column(res):
    ax = res.plot_differences("EI")
    values = res.centrality("EI").set_index("node")["estimate"][
        [t.get_text() for t in ax.get_xticklabels()]
    ]
    assert_allclose(
        ax.images[0].get_array(), np.subtract.outer(*[values.to_numpy()] * 2), atol=1e-12
    )


@pytest.mark.parametrize(
    "options", [{"lam": 5}, {"method": "polyhedral"}, {"method": "naive"}], ids=str
)
@pytest.mark.parametrize("plot", PLOTS)
def test_plots_of_unusual_fits(model, plot, options):
    arguments = ["EI"] if plot in PLOTS[2:] else []
    ax = getattr(model.fit(seed=1, **options), plot)(*arguments)
    ax.figure.canvas.draw()
    assert ("ignores selection" in ax.get_title()) == (options.get("method") == "naive")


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


def test_a_layout_is_seeded_and_can_be_passed_on(model, res):
    layout, nodes = res.layout(), list("abcdefgh")
    assert layout.equals(model.fit(seed=1).layout())
    assert not layout.equals(res.layout(seed=2))
    own, other = places(res.plot_network(), nodes), model.fit("fission", seed=2)
    for given in (layout[::-1], layout.to_numpy(), dict(layout.T.items())):
        assert_allclose(places(other.plot_network(layout=given), nodes), own)
    ring = places(res.plot_network(layout="circle"), nodes) @ [1, 1j]
    assert np.ptp(abs(ring - ring.mean())) < 1e-9
    for wrong, reason in (
        (layout[1:], "no place for 'a'"),
        (own[:3], "a row for"),
        ("x", "one of"),
    ):
        with pytest.raises(sg.InputError, match=reason):
            res.plot_network(layout=wrong)


def test_springs_draw_neighbours_together():
    res = sg.SelectiveGraphModel(sg.simulate.islands(3, 6, 1.0, 1, seed=1).sample(2000, 1)).fit(
        seed=1
    )
    points = res.layout().to_numpy() @ [1, 1j]
    distances, same = abs(points[:, None] - points), np.kron(np.eye(3), np.ones((6, 6))) == 1
    assert distances[same].mean() < distances[~same].mean() / 2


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


def test_centralities_stand_side_by_side_in_one_order(res):
    axes = res.plot_centrality(["NS", "R2"])
    order = [text.get_text() for text in axes[0].get_yticklabels()]
    for ax, measure in zip(axes, ["NS", "R2"], strict=True):
        limits = res.centrality(measure, nodes=order)[["ci_lower", "ci_upper"]]
        assert_allclose(np.array(ax.collections[0].get_segments())[:, :, 0], limits)


def test_the_grid_marks_the_significant_edge_differences_by_sign(res):
    ax = res.plot_differences("edge", max_edges=5)
    terms = [f"pcor[{text.get_text().replace(' –', ',')}]" for text in ax.get_xticklabels()]
    table = res.differences("edge").query(
        "pvalue_adj <= 0.05 and edge1 in @terms and edge2 in @terms"
    )
    expected = {
        (first, second) if gap > 0 else (second, first)
        for first, second, gap in table[["edge1", "edge2", "estimate"]].to_numpy()
    }
    plus, minus = (marks.get_offsets().astype(int) for marks in ax.collections)
    assert {(terms[row], terms[column]) for column, row in plus} == expected != set()
    assert {(terms[column], terms[row]) for column, row in minus} == expected
