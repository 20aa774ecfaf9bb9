"""Charts are fit to print: a journal's widths, legible type, and no text cut off or overlapping."""

from itertools import combinations

import matplotlib.pyplot as plt
import pytest

import selgraph as sg
from tests.figures.reading import find_key, read_title

MM_PER_INCH = 25.4
CHARTS = {
    "edges": lambda res, **options: res.plot_edges(max_edges=6, adjust="holm", **options),
    "centrality": lambda res, **options: res.plot_centrality("EI", **options),
    "differences": lambda res, **options: res.plot_differences("EI", **options),
    "pairs": lambda res, **options: res.plot_pairs(**options),
}


def assert_fit_to_print(ax):
    ax.figure.canvas.draw()
    texts = [ax.title, ax.xaxis.label, *ax.get_yticklabels()]
    left, right = ax.get_xlim()
    texts += [text for text in ax.get_xticklabels() if left <= text.get_position()[0] <= right]
    if find_key(ax) is not None:
        texts += find_key(ax).get_texts()
    texts = [text for text in texts if text.get_text()]
    assert min(text.get_fontsize() for text in texts) >= 6

    boxes = [(text.get_text(), text.get_window_extent().padded(-1)) for text in texts]
    paper = ax.figure.bbox
    cut_off = [text for text, box in boxes if paper.count_contains(box.corners()) < 4]
    assert cut_off == []
    overlaps = [(a, b) for (a, one), (b, other) in combinations(boxes, 2) if one.overlaps(other)]
    assert overlaps == []


@pytest.mark.parametrize("chart", CHARTS)
@pytest.mark.parametrize(("prefix", "width"), [("", 85), ("How often did you feel so? " * 3, 175)])
def test_a_new_figure_has_the_width_of_a_column_or_a_page(data, chart, prefix, width):
    ax = CHARTS[chart](sg.SelectiveGraphModel(data.add_prefix(prefix)).fit("edgewise"))
    assert ax.figure.get_figwidth() * MM_PER_INCH == pytest.approx(width)
    assert_fit_to_print(ax)


@pytest.mark.parametrize("chart", CHARTS)
@pytest.mark.parametrize("layout", [None, "constrained"])
def test_long_names_fit_the_users_axes_in_a_column(data, chart, layout):
    res = sg.SelectiveGraphModel(data.add_prefix("caudalanteriorcingulate_")).fit("edgewise")
    ax = plt.subplots(figsize=(85 / MM_PER_INCH, 4), layout=layout)[1]
    assert_fit_to_print(CHARTS[chart](res, ax=ax))


@pytest.mark.parametrize("chart", CHARTS)
def test_a_chart_of_some_nodes_says_so(model, chart):
    res = model.fit("edgewise")
    assert "Among 4 of the 8 nodes" in read_title(CHARTS[chart](res, nodes=list("abcd")))
    assert "Among" not in read_title(CHARTS[chart](res))
