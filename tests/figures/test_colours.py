"""Communities and signs survive grey and colour blindness, as R's colorspace simulates them."""

from itertools import combinations

import numpy as np
import pytest
from matplotlib.colors import to_hex

import selgraph as sg
from tests.figures.positions import read_key

SEEN_AS = """
simulate <- list(
  grey = colorspace::desaturate, deuteranopia = colorspace::deutan,
  protanopia = colorspace::protan, tritanopia = colorspace::tritan
)[[vision]]
lab <- methods::as(colorspace::hex2RGB(simulate(unlist(colours))), "LAB")
as.matrix(stats::dist(colorspace::coords(lab)))
"""
VISIONS = ["grey", "deuteranopia", "protanopia", "tritanopia"]


def measure_distances(r, colours, vision):
    """CIE 1976 distances. About 2.3 is the least that anyone can see."""
    return np.asarray(r.from_r(r.run(SEEN_AS, colours=list(map(to_hex, colours)), vision=vision)))


def draw_one_node_each(n_communities):
    data = sg.simulate.chain(n_communities, seed=1).sample(300, seed=1)
    communities = [f"c{number}" for number in range(n_communities)]
    return sg.SelectiveGraphModel(data, communities=communities).fit(seed=1).plot_network()


@pytest.mark.r
@pytest.mark.parametrize("vision", VISIONS)
def test_eight_communities_differ_by_colour_alone(r, vision):
    fills = draw_one_node_each(8).collections[1].get_facecolors()
    distances = measure_distances(r, fills, vision)[np.triu_indices(8, 1)]
    assert distances.min() > (8 if vision == "grey" else 15)


@pytest.mark.r
def test_of_forty_communities_any_two_differ_in_shape_or_in_lightness(r):
    ax = draw_one_node_each(40)
    nodes = ax.collections[1]
    distances = measure_distances(r, nodes.get_facecolors(), "grey")
    corners = [path.vertices[:-1] - path.vertices[:-1].mean(axis=0) for path in nodes.get_paths()]
    for first, second in combinations(range(40), 2):
        has_as_many = len(corners[first]) == len(corners[second])
        is_same_shape = has_as_many and np.allclose(corners[first], corners[second])
        assert not is_same_shape or (second >= 5 and distances[first, second] > 8)
    assert "repeat" not in read_key(ax)
    assert "Symbols repeat after 40 communities" in read_key(draw_one_node_each(41))


@pytest.mark.r
def test_labels_are_legible_on_every_fill(r, res):
    own = ["navy", "red", "#767676", "#747474", "green", "yellow", "black", "#008A8A"]
    for ax in (draw_one_node_each(8), res.plot_network(node_colors=own)):
        fills = list(map(to_hex, ax.collections[1].get_facecolors()))
        inks = [to_hex(text.get_color()) for text in ax.texts]
        code = "colorspace::contrast_ratio(unlist(fills), unlist(inks))"
        assert min(r.from_r(r.run(code, fills=fills, inks=inks))) >= 4.5  # WCAG's level AA


@pytest.mark.r
@pytest.mark.parametrize("vision", VISIONS)
def test_the_weakest_significant_edge_stands_out_from_the_others(r, res, vision):
    lines = res.plot_network(maximum=100).collections[0]
    colours = np.unique(lines.get_colors(), axis=0)
    is_faint = np.ptp(colours[:, :3], axis=1) == 0
    assert measure_distances(r, colours, vision)[is_faint][:, ~is_faint].min() > 10
