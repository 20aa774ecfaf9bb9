"""Finding many roots at once."""

import numpy as np
from numpy.testing import assert_allclose

from selgraph._targets import roots


def test_roots_that_secants_miss_are_bracketed():
    places = np.array([0.1, 40.0, -3.0])

    def falling(points, which):
        return np.arcsinh(places[which] - points) - 50 * (which == 2)

    found = roots.find_falling_roots(
        lambda points, which: falling(points.clip(-300, 300), which),
        0 * places,
        *np.ones((2, 3)),
        300,
    )
    assert_allclose(found, [0.1, 40, -np.inf], atol=1e-7)
