"""The labels of edges: which edges get one, where it stands, and how it shows a sign."""

import numpy as np
import pytest

import selgraph as sg
from selgraph._api import figure_content
from selgraph._figures.edge_labels import label_edges
from selgraph._figures.network_options import NetworkOptions
from selgraph._figures.routes import Obstacles

HALF_HEIGHT = 3 / 72  # of a label, in inches


@pytest.fixture(scope="module")
def symptoms(ptsd):
    return sg.SelectiveGraphModel(ptsd, communities=[item[0] for item in ptsd]).fit(seed=1)


def label(ends, weights, radius=0.1, side=2):
    """Label straight edges, with a node at each of their ends."""
    paths = np.array(ends, dtype=complex)
    centres = paths.ravel()
    nodes = Obstacles(centres, np.full(len(centres), radius), np.arange(len(centres)))
    return label_edges(list(paths), weights, nodes, side)


def test_a_long_edge_has_its_label_on_it_and_a_short_one_beside_it():
    (on_long,) = label([(0.5 + 1j, 1.5 + 1j)], [0.3]).texts
    assert on_long.at == pytest.approx(1 + 1j, abs=0.03)
    (by_short,) = label([(0.77 + 1j, 1.23 + 1j)], [0.3]).texts
    assert HALF_HEIGHT < abs(by_short.at.imag - 1) < 0.12


def test_a_label_keeps_off_an_edge_that_crosses_its_own_and_points_to_its_own():
    scene = label([(0.8 + 1j, 1.2 + 1j), (1 + 0.2j, 1 + 1.8j)], [0.5, 0.2])
    assert scene.texts[0].text == "0.50"
    assert abs(scene.texts[0].at.real - 1) > 0.1
    (pointer,) = scene.lines
    tip, foot = pointer.path[[0, -1]]
    assert tip.imag == pytest.approx(1)
    assert 0.9 <= tip.real <= 1.1
    assert foot.real == pytest.approx(scene.texts[0].at.real)


def test_the_strongest_edge_gets_the_only_place():
    scene = label([(0.09 + 0.11j, 0.13 + 0.11j)] * 3, [0.1, 0.6, 0.3], radius=0, side=0.22)
    assert [text.text for text in scene.texts] == ["0.60"]


def test_a_minus_is_not_in_line_with_the_dashes_of_its_edge():
    (negative,) = label([(0.5 + 1j, 1.5 + 1j)], [-0.2]).texts
    assert negative.text == "−0.20"
    assert abs(negative.at.imag - 1) > HALF_HEIGHT


def test_large_nodes_leave_the_strong_edges_their_labels(symptoms):
    ax = symptoms.plot_network(edge_labels=True, predictability=True, node_size=2, maximum=1)
    strongest = symptoms.edges()["estimate"].nlargest(10)
    assert [text.get_text() for text in ax.texts[20:30]] == [f"{x:.2f}" for x in strongest]


def test_r_gets_a_minus_that_its_pdf_device_can_draw(symptoms):
    labels = figure_content.label_figure(symptoms._network, 0.05, None, None)
    options = NetworkOptions(edge_labels=True)
    figure = figure_content.compose_networks(symptoms._networks, labels, None, options)
    assert " -0.20 " in [text.text for text in figure.fit_scene(3.3, 4.2).texts]
