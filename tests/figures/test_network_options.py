"""The options of the network figure, which are the same in Python and in R."""

import inspect
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex
from numpy.testing import assert_allclose

import selgraph as sg
from tests.figures.positions import read_key

RED, BLUE, WHITE = "#ff0000", "#0000ff", "#ffffff"


def list_fills(ax):
    return [to_hex(colour) for colour in ax.collections[-1].get_facecolors()]


def measure_areas(ax):
    corners = [path.vertices @ [1, 1j] for path in ax.collections[1].get_paths()]
    return np.array([abs((points[:-1].conj() * points[1:]).imag.sum()) / 2 for points in corners])


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("red", [RED] * 8),
        ((1, 0, 0), [RED] * 8),
        ("#FF000080", ["#ff7f7f"] * 8),
        (["red", (0, 0, 1)], [RED] * 4 + [BLUE] * 4),
        (np.array([[1, 0, 0], [0, 0, 1]]), [RED] * 4 + [BLUE] * 4),
        ({"R": "blue", "L": "red"}, [RED] * 4 + [BLUE] * 4),
        ({"R": "blue", "L": "red", "a": "white"}, [WHITE] + [RED] * 3 + [BLUE] * 4),
        (["red", "blue"] * 4, [RED, BLUE] * 4),
        (pd.Series(["red", "blue"] * 4), [RED, BLUE] * 4),
        (pd.Series(["red", "blue"] * 4, index=list("hgfedcba")), [BLUE, RED] * 4),
    ],
)
def test_nodes_take_colours_by_community_or_by_node(res, given, expected):
    assert list_fills(res.plot_network(node_colors=given)) == expected


def test_the_key_shows_only_colours_that_a_whole_community_has(res):
    ax = res.plot_network(node_colors={"L": "red", "R": "blue", "h": "red"})
    assert list_fills(ax.figure.axes[-1]) == [RED, WHITE]


def test_options_for_all_nodes_serve_some_of_them(res):
    ax = res.plot_network(nodes=["h", "a"], node_colors=["red"] * 7 + ["blue"], node_size=[1] * 8)
    assert list_fills(ax) == [BLUE, RED]
    assert list_fills(res.plot_network(nodes=["a", "b"], node_colors=["red", "blue"])) == [RED] * 2


def test_a_nodes_area_is_in_proportion_to_its_size(res):
    usual = measure_areas(res.plot_network())
    assert_allclose(measure_areas(res.plot_network(node_size=2)), 2 * usual)
    strengths = res.centrality("NS").set_index("node")["estimate"]
    assert_allclose(measure_areas(res.plot_network(node_size=strengths[::-1])), strengths * usual)


def test_a_node_too_small_for_its_label_has_it_below(res):
    ax = res.plot_network(node_size=[0, 0.1, 1, 1, 1, 1, 1, 1])
    shapes = ax.collections[1].get_paths()
    is_inside = [
        shape.contains_point(text.get_position())
        for shape, text in zip(shapes, ax.texts, strict=True)
    ]
    assert is_inside == [False] * 2 + [True] * 6
    assert min(text.get_fontsize() for text in ax.texts) >= 6


@pytest.mark.parametrize("given", [["red", "blue"], {"negative": "blue", "positive": "red"}])
def test_edges_take_a_colour_for_each_sign(data, given):
    res = sg.SelectiveGraphModel(data.assign(a=-data["a"])).fit(seed=1)
    lines = res.plot_network(edge_colors=given).collections[0]
    is_dashed = np.array([dashes is not None for _, dashes in lines.get_linestyles()])
    red, _, blue, _ = lines.get_colors().T
    assert set(is_dashed[red > blue]) == {False}
    assert set(is_dashed[red < blue]) == {True}


def test_each_significant_edge_carries_its_own_estimate(res):
    ax = res.plot_network(edge_labels=True)
    place_of = {text.get_text(): complex(*text.get_position()) for text in ax.texts[:8]}
    edges = res.edges().query("pvalue <= 0.05")
    assert len(ax.texts) == 8 + len(edges)
    for edge in edges.itertuples():
        start, end = place_of[edge.node1], place_of[edge.node2]
        places = [
            complex(*text.get_position())
            for text in ax.texts
            if text.get_text() == f"{edge.estimate:.2f}".replace("-", "−")
        ]
        detours = [abs(place - start) + abs(place - end) - abs(end - start) for place in places]
        assert min(detours) < 0.1


def test_the_key_counts_the_labels_that_have_no_room(aomic):
    res = sg.SelectiveGraphModel(aomic.data).fit(seed=1)
    ax = res.plot_network(0.99, edge_labels=True, layout="circle")
    n_missing = (res.edges()["pvalue"] <= 0.99).sum() - (len(ax.texts) - 68)
    assert f"No room for {n_missing} of the edges' labels" in read_key(ax)


def test_one_maximum_gives_different_networks_one_scale(res, aomic):
    brain = sg.SelectiveGraphModel(aomic.data).fit(seed=1)
    points_per_weight = []
    for results, maximum in [(res, 1), (brain, 1), (res, 2)]:
        widest = max(results.plot_network(maximum=maximum).collections[0].get_linewidths())
        points_per_weight.append(maximum * widest / results.edges()["estimate"].abs().max())
    assert_allclose(points_per_weight, points_per_weight[0])


def test_without_a_legend_the_figure_is_the_network_alone(res, model):
    figure = res.plot_network(legend=False).figure
    assert len(figure.axes) == 1
    assert figure.get_figheight() == figure.get_figwidth()
    assert "ignores selection" in model.fit("naive").plot_network(legend=False).get_title()


def test_groups_take_the_options_in_every_panel(compared_by_sex):
    axes = compared_by_sex.plot_network(node_colors=["red", "blue"], edge_labels=True, legend=False)
    assert axes[0].figure.axes == axes
    for ax in axes:
        assert list_fills(ax) == [RED] * 2 + [BLUE] * 3
        assert len(ax.texts) > 6  # five names, and n


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"node_colors": "bleu"}, "'bleu' is not a colour"),
        ({"node_colors": 3}, "3 is not a colour"),
        ({"node_colors": ["red"] * 3}, r"each community \(2\) or node \(8\); got 3"),
        ({"node_colors": {"Q": "red"}}, "'Q' is not among"),
        ({"node_colors": pd.Series(["red", "blue"], index=["a", "a"])}, "has 'a' twice"),
        ({"node_size": 0}, "above 0 and at most 5"),
        ({"node_size": "NS"}, "must be a number"),
        ({"node_size": [1, 2]}, r"each node \(8\); got 2"),
        ({"node_size": {"a": 2}}, "has none for 'b'"),
        ({"node_size": [1] * 7 + [-0.2]}, "has -0.2 for 'h'"),
        ({"node_size": [1] * 7 + [np.nan]}, "has nan for 'h'"),
        ({"edge_colors": ["red"] * 3}, r"each sign \(2\); got 3"),
        ({"edge_colors": {"pos": "red"}}, "'pos' is not among 'positive', 'negative'"),
        ({"edge_labels": "yes"}, "True or False"),
        ({"maximum": 0.01}, "Raise maximum to 0"),
        ({"maximum": np.inf}, "maximum must be a number"),
        ({"legend": None}, "True or False"),
    ],
)
def test_bad_values_are_refused(res, options, said):
    with pytest.raises(sg.InputError, match=said):
        res.plot_network(**options)


@pytest.mark.r
@pytest.mark.parametrize(
    ("results", "method"),
    [
        (sg.SelectiveGraphResults, "plot.selgraph"),
        (sg.SelectiveGroupResults, "plot.selgraph_groups"),
    ],
)
def test_r_has_the_same_options_and_defaults(r, results, method):
    parameters = inspect.signature(results.plot_network).parameters
    in_rs_own_way = {"self", "alpha", "nodes", "ax"}
    names = [name for name in parameters if name not in in_rs_own_way]
    code = "as.list(formals(get(method, asNamespace('selgraph'))))[unlist(names)]"
    in_r = r.from_r(r.run(code, method=method, names=names))
    assert in_r == {name: parameters[name].default for name in names}


def test_the_largest_nodes_do_not_overlap(aomic):
    ax = sg.SelectiveGraphModel(aomic.data).fit(seed=1).plot_network(node_size=5)
    shapes = ax.collections[1].get_paths()
    assert not any(first.intersects_path(second) for first, second in combinations(shapes, 2))
