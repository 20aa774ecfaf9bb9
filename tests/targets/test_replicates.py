"""Quantiles of bootstrap replicates."""

import numpy as np
import pytest

from selgraph._targets.replicates import Quantile, median


@pytest.mark.parametrize("place", [0, 249, 5000, 9998])
def test_a_quantile_is_exact_however_the_centre_moves(place):
    rng = np.random.default_rng(place)
    noise, (centre, absolute, linear) = rng.normal(size=(4, 9999)), rng.normal(size=(3, 4))
    quantile = Quantile(noise, absolute, linear, place)
    for size in 10 ** rng.uniform(-6, 0, 60):
        centre = centre + size * rng.normal(size=4)
        values = centre[:, None] + noise
        expected = np.sort(absolute @ np.abs(values) + linear @ values)[place]
        assert quantile.around(centre) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("count", [1, 2, 999, 1000])
def test_the_median_is_numpys(count):
    values = np.random.default_rng(count).normal(size=count)
    assert median(values) == np.median(values)
