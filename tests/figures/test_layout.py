"""Where the nodes are placed."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import selgraph as sg
from tests.figures.positions import places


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
