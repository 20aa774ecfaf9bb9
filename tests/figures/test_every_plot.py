"""What holds for every plot: names are drawn as text, and unusual fits are drawn too."""

import copy
import io
import pickle
from functools import partial
from xml.etree import ElementTree

import matplotlib.pyplot as plt
import numpy as np
import pytest

import selgraph as sg

PLOTS = ["plot_network", "plot_edges", "plot_centrality", "plot_differences"]


@pytest.mark.parametrize("plot", PLOTS)
def test_plots_draw_names_as_text(awkward, plot):
    with plt.rc_context({"svg.fonttype": "none"}):
        getattr(awkward, plot)().figure.savefig(svg := io.BytesIO(), format="svg")
    text = "".join(ElementTree.fromstring(svg.getvalue()).itertext())
    assert [name for name in awkward.model.nodes if name not in text] == []


@pytest.mark.parametrize(
    "options", [{"lam": 5}, {"method": "polyhedral"}, {"method": "naive"}], ids=str
)
@pytest.mark.parametrize("plot", PLOTS)
def test_empty_polyhedral_and_naive_fits_can_be_plotted(model, plot, options):
    arguments = ["EI"] if plot in PLOTS[2:] else []
    ax = getattr(model.fit(seed=1, **options), plot)(*arguments)
    ax.figure.canvas.draw()
    assert ("ignores selection" in ax.get_title()) == (options.get("method") == "naive")


@pytest.mark.parametrize("plot", [*PLOTS, "plot_stability"])
def test_what_is_not_one_axes_is_refused(res, plot):
    arguments = [res.stability(runs=2)] if plot == "plot_stability" else []
    draw = partial(getattr(res, plot), *arguments)
    figure, axes = plt.subplots(1, 2)
    for wrong, kind in [("left", "str"), (figure, "Figure"), ((figure, axes), "Figure")]:
        with pytest.raises(sg.InputError, match=f"Give ax matplotlib's Axes.* type {kind}"):
            draw(ax=wrong)
    with pytest.raises(sg.InputError, match="ax must be one Axes; got 2"):
        draw(ax=axes)


@pytest.mark.parametrize("plot", PLOTS)
@pytest.mark.parametrize(
    "duplicate",
    [copy.deepcopy, lambda figure: pickle.loads(pickle.dumps(figure))],
    ids=["deepcopy", "pickle"],
)
def test_a_copy_of_a_figure_saves_itself_and_not_the_original(res, plot, duplicate):
    copied = duplicate(getattr(res, plot)().figure)
    copied.suptitle("Only in the copy")
    svg = io.StringIO()
    copied.savefig(svg, format="svg")
    assert "Only in the copy" in svg.getvalue()


@pytest.mark.parametrize("plot", PLOTS)
def test_nodes_can_come_from_a_generator(res, plot):
    draw = getattr(res, plot)
    some = res.model.nodes[:4]
    assert read_words(draw(nodes=iter(some))) == read_words(draw(nodes=some))


def read_words(ax):
    return [text.get_text() for text in ax.figure.findobj(plt.Text)]


@pytest.mark.parametrize("plot", ["plot_edges", "plot_differences"])
def test_an_array_for_max_edges_is_refused(res, plot):
    with pytest.raises(sg.InputError, match="max_edges must be a whole number"):
        getattr(res, plot)(max_edges=np.array([3, 4]))
