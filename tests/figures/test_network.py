"""The drawing of a network: its lines, rings, labels and key."""

import pickle
from functools import partial
from itertools import combinations

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

import selgraph as sg
from tests.figures.positions import places, read_key


def test_lines_tell_sign_by_dashes_and_size_by_width(res):
    ax, edges = res.plot_network(adjust="holm"), res.edges(adjust="holm")
    node_at = dict(zip(map(tuple, places(ax, "abcdefgh").round(6)), "abcdefgh", strict=True))
    lines = ax.collections[0]
    drawn = pd.DataFrame(
        [[node_at[tuple(end.round(6))] for end in line[[0, -1]]] for line in lines.get_segments()],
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


def measure_turns(band, centre):
    """Where a band of a ring starts and ends, as shares of a clockwise turn from the top."""
    points = band.vertices[:-1] @ [1, 1j] - centre
    outer_arc = points[: len(points) // 2]
    return np.angle(1j / outer_arc[[0, -1]]) / (2 * np.pi) % 1


def test_rings_show_predictability_with_its_interval(res):
    ax = res.plot_network(0.1, predictability=True)
    shapes = ax.collections[1].get_paths()
    centres = places(ax, "abcdefgh") @ [1, 1j]
    for node, r2 in enumerate(res.centrality("R2", 0.1).itertuples()):
        _, grey, dark, tick, _ = shapes[5 * node : 5 * node + 5]
        assert measure_turns(grey, centres[node])[1] == pytest.approx(r2.ci_upper)
        assert measure_turns(dark, centres[node])[1] == pytest.approx(r2.ci_lower)
        assert measure_turns(tick, centres[node]).mean() == pytest.approx(r2.estimate)
    assert "predictability (R²) at the tick, 90% CI in grey" in read_key(ax)


def test_a_refusal_of_predictability_is_not_drawn_over(model):
    with pytest.raises(sg.InputError, match="polyhedral"):
        model.fit("polyhedral", seed=1).plot_network(predictability=True)


@pytest.mark.parametrize(
    ("adjust", "said"), [(None, "p ≤ 0.05, unadjusted"), ("holm", "Holm"), ("fdr_bh", "FDR")]
)
def test_the_key_says_how_significance_was_adjusted(res, compared_by_sex, adjust, said):
    for ax in (res.plot_network(adjust=adjust), compared_by_sex.plot_network(adjust=adjust)[0]):
        assert said in read_key(ax)
        assert ("unadjusted" in read_key(ax)) == (adjust is None)


def assert_fit_to_print(figure, width_in_mm):
    assert 25.4 * figure.get_figwidth() == pytest.approx(width_in_mm)
    texts = [text for ax in figure.axes for text in ax.texts]
    assert min(text.get_fontsize() for text in texts) > 6 - 1e-6
    boxes = [text.get_window_extent().padded(-1) for text in texts]
    assert not any(first.overlaps(second) for first, second in combinations(boxes, 2))
    assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.corners())


def test_figures_come_at_a_journals_widths_in_legible_type(ptsd, aomic):
    clusters = [item[0] for item in ptsd]
    res = sg.SelectiveGraphModel(ptsd, communities=clusters).fit(seed=1)
    assert_fit_to_print(res.plot_network(predictability=True, edge_labels=True).figure, 85)
    wordings = ["Repeated, disturbing and unwanted memories of the stressful experience"] * 20
    assert_fit_to_print(res.plot_network(long_names=wordings).figure, 85)
    thirds = sg.SelectiveGroupModel(ptsd, np.arange(len(ptsd)) % 3).fit(seed=1)
    assert_fit_to_print(thirds.plot_network()[0].figure, 175)

    brain = sg.SelectiveGraphModel(aomic.data, communities=aomic.lobes).fit(seed=1)
    assert_fit_to_print(brain.plot_network().figure, 175)
    column = plt.figure(figsize=(85 / 25.4, 9)).add_axes((0, 0, 1, 1))
    assert_fit_to_print(brain.plot_network(ax=column).figure, 85)


def test_names_that_would_collide_at_the_users_coordinates_become_numbers(data):
    named = data.add_prefix("symptom ")
    res = sg.SelectiveGraphModel(named).fit(seed=1)
    grid = np.array([[x, y] for x in range(3) for y in range(3)][:8])
    assert [text.get_text() for text in res.plot_network(layout=grid).texts] == list(named)
    row = np.column_stack([np.arange(8), np.zeros(8)])
    assert [text.get_text() for text in res.plot_network(layout=row).texts] == list("12345678")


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


def test_panels_of_groups_show_their_sizes_and_are_called_no_test(res, table_by_sex):
    table = table_by_sex.drop(table_by_sex.query("sex == 'f'").index[:30])
    sizes = table["sex"].value_counts()
    compared = sg.SelectiveGroupModel(table, "sex").fit(seed=1)
    axes = compared.plot_network()
    columns = [plt.figure(figsize=(85 / 25.4, 5)).add_axes((0, 0, 1, 0.9)) for _ in axes]
    compared.plot_network(ax=columns)
    for label, in_page, in_column in zip(compared, axes, columns, strict=True):
        for ax in (in_page, in_column):
            assert ax.get_title() == label
            assert ax.texts[-1].get_text() == f"n = {sizes[label]}"
            assert not ax.title.get_window_extent().overlaps(ax.texts[-1].get_window_extent())
            assert "different from 0 within that group" in read_key(ax)
            assert "no test of a difference" in read_key(ax)
        assert_fit_to_print(in_column.figure, 85)
    assert_fit_to_print(axes[0].figure, 170)

    ungrouped = res.plot_network()
    assert "group" not in read_key(ungrouped)
    assert len(ungrouped.texts) == 8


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
    assert "f minus m" in ax.get_xlabel()
    assert "f minus m" in compared_by_sex.plot_centrality("BEI").get_xlabel()
    with pytest.raises(sg.InputError, match="one Axes for each of 2 groups"):
        compared_by_sex.plot_network(ax=ax)
    plt.close("all")


def test_a_pdf_embeds_true_type_fonts_and_leaves_the_settings_alone(res, tmp_path):
    figure = res.plot_network().figure
    figure.savefig(tmp_path / "network.pdf")
    content = (tmp_path / "network.pdf").read_bytes()
    assert b"/FontFile2" in content
    assert b"/Type3" not in content
    assert plt.rcParams["pdf.fonttype"] == 3
    pickle.loads(pickle.dumps(figure)).savefig(tmp_path / "again.pdf")


def test_a_pdf_of_several_pages_keeps_one_type_of_font(res, tmp_path):
    """Its fonts are written when it closes, so TrueType's codes would be garbled."""
    pages = []
    figure = res.plot_network().figure
    for name, save in [("ours", figure.savefig), ("plain", partial(Figure.savefig, figure))]:
        with PdfPages(tmp_path / name, metadata={"CreationDate": None}) as file:
            save(file, format="pdf")
        pages.append((tmp_path / name).read_bytes())
    assert pages[0] == pages[1]
