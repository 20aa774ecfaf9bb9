"""No drawn edge touches a third node. The distances are measured on what matplotlib was given."""

import numpy as np
import pytest

import selgraph as sg
from tests.figures.positions import read_key

SHAPES_PER_RINGED_NODE = 5


def list_points(path):
    return path.vertices @ [1, 1j]


def measure_distances(points, line):
    """From each point to the nearest place on the line, which may have gaps."""
    starts, steps = line[:-1], np.diff(line)
    is_drawn = ~np.isnan(steps)
    starts, steps = starts[is_drawn], steps[is_drawn]
    offsets = points[:, None] - starts
    shares = np.clip((offsets / steps).real, 0, 1)
    return np.abs(offsets - shares * steps).min(axis=1, initial=np.inf)


def measure_gaps(ax, edges, nodes, has_rings=False):
    """For each line, the least white space to a third node, in points, and whether it is whole."""
    lines, areas = ax.collections
    paths = areas.get_paths()[:: SHAPES_PER_RINGED_NODE if has_rings else 1]
    outlines = [list_points(path)[:-1] for path in paths]
    centres = np.array([outline.mean() for outline in outlines])
    radii = np.array([np.abs(outline - outline.mean()).max() for outline in outlines])
    assert len(centres) == len(nodes)

    gaps, joined = [], []
    for path, width in zip(lines.get_paths(), lines.get_linewidths(), strict=True):
        line = list_points(path)
        is_end = np.abs(centres[:, None] - line[[0, -1]]).min(axis=1) < 1e-9
        spaces = 72 * (measure_distances(centres, line) - radii) - width / 2
        gaps.append(spaces[~is_end].min())
        if not np.isnan(line).any():
            joined.append(frozenset(np.array(nodes)[is_end]))
    assert len(gaps) == len(edges)
    selected = set(map(frozenset, edges[["node1", "node2"]].to_numpy()))
    return np.array(gaps), set(joined) == selected


def assert_clear(res, **options):
    ax = res.plot_network(**options)
    has_rings = options.get("predictability", False)
    gaps, are_whole = measure_gaps(ax, res.edges(), res.model.nodes, has_rings)
    assert gaps.min() > 1
    assert are_whole
    assert "breaks off" not in read_key(ax)


@pytest.mark.parametrize("method", ["smle", "edgewise"])
@pytest.mark.parametrize("layout", ["spring", "circle"])
@pytest.mark.parametrize("has_rings", [False, True])
def test_edges_keep_clear_of_symptoms(ptsd, method, layout, has_rings):
    model = sg.SelectiveGraphModel(ptsd, communities=[item[0] for item in ptsd])
    assert_clear(model.fit(method, seed=1), layout=layout, predictability=has_rings)


@pytest.mark.parametrize("layout", ["spring", "circle"])
def test_edges_keep_clear_of_brain_regions(aomic, layout):
    res = sg.SelectiveGraphModel(aomic.data, communities=aomic.lobes).fit(seed=1)
    assert_clear(res, layout=layout)


def fit_random_graph(n_nodes, seed):
    rng = np.random.default_rng(seed)
    mixing = np.eye(n_nodes) + 0.5 * (rng.random((n_nodes, n_nodes)) < 2 / n_nodes)
    return sg.SelectiveGraphModel(rng.standard_normal((400, n_nodes)) @ mixing).fit(seed=seed)


@pytest.mark.parametrize("seed", range(6))
def test_edges_keep_clear_in_random_graphs_with_nodes_of_any_size(seed):
    n_nodes = 6 + 7 * seed
    sizes = np.random.default_rng(seed).uniform(0.8, 1.6, n_nodes)
    assert_clear(fit_random_graph(n_nodes, seed), node_size=sizes)


@pytest.mark.parametrize("n_rows", [1, 2, 4])
def test_edges_go_round_the_users_nodes_which_do_not_move(res, n_rows):
    given = np.arange(8) // n_rows + 1j * (np.arange(8) % n_rows)
    layout = np.column_stack([given.real, given.imag])
    assert_clear(res, layout=layout)
    texts = res.plot_network(layout=layout).texts
    drawn = np.array([text.get_position() for text in texts]) @ [1, 1j]
    stretch = (drawn[1:] - drawn[0]) / (given[1:] - given[0])
    np.testing.assert_allclose(stretch, abs(stretch[0]), atol=1e-9)


def test_edges_keep_clear_in_each_groups_panel(ptsd):
    compared = sg.SelectiveGroupModel(ptsd, np.arange(len(ptsd)) % 2).fit(seed=1)
    for ax in compared.plot_network():
        gaps, are_whole = measure_gaps(ax, compared.edges(), list(ptsd))
        assert gaps.min() > 1
        assert are_whole


def test_edges_keep_out_of_the_names_of_other_nodes(data):
    res = sg.SelectiveGraphModel(data.add_prefix("symptom ")).fit(lam=0.01, seed=1)
    ax = res.plot_network()
    centres = np.array([list_points(path)[:-1].mean() for path in ax.collections[1].get_paths()])
    assert [text.get_text() for text in ax.texts] == res.model.nodes
    for path in ax.collections[0].get_paths():
        is_end = np.abs(centres[:, None] - list_points(path)[[0, -1]]).min(axis=1) < 1e-9
        in_pixels = ax.transData.transform_path(path)
        for name in np.array(ax.texts)[~is_end]:
            assert not in_pixels.intersects_bbox(name.get_window_extent().padded(-1), filled=False)


def test_an_edge_without_a_clear_route_breaks_off_and_the_key_says_so():
    res = fit_random_graph(144, seed=1)
    grid = np.column_stack(np.divmod(np.arange(144), 12))
    ax = res.plot_network(layout=grid, node_size=2)
    gaps, are_whole = measure_gaps(ax, res.edges(), res.model.nodes)
    assert gaps.min() > 1
    assert not are_whole
    assert "A line that breaks off at a node passes behind it" in read_key(ax)


def test_nudging_straightens_a_third_of_the_bent_edges(monkeypatch):
    fits = [fit_random_graph(25, seed) for seed in range(3)]

    def count_bent():
        edges = [res.plot_network().collections[0] for res in fits]
        return sum(len(path) > 2 for lines in edges for path in lines.get_paths())

    with_nudging = count_bent()
    monkeypatch.setattr("selgraph._figures.layout.nudge_off_edges", lambda places, *_: places)
    assert with_nudging < 2 / 3 * count_bent()


def test_nodes_in_one_place_can_be_drawn(res):
    for layout in (np.zeros((8, 2)), np.repeat(np.eye(2), 4, axis=0)):
        res.plot_network(layout=layout, edge_labels=True).figure.canvas.draw()
