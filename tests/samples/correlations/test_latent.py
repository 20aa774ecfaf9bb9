"""The probability and the score of a cell of two ordinal variables."""

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose

from selgraph._samples.correlations import latent

CELLS = [
    ((-0.5, 0.7), (0.0, 1.1), 0.4),
    ((0.0, 30), (-30, 0.0), -0.95),
    ((2.0, 30), (-30, -2.0), 0.95),
    ((1.2, 1.9), (1.5, 30), -0.9),
    ((0.3, 0.8), (0.35, 1.0), 0.999),
]


@pytest.mark.parametrize(("first", "second", "corr"), CELLS)
def test_the_slopes_of_a_cells_score_match_finite_differences(first, second, corr):
    def score(point):
        return latent.polychoric_score(point[:2, None], point[2:4, None], point[4])

    point = np.array([*first, *second, corr])
    slopes = [(score(point + h).value - score(point - h).value) / 2e-6 for h in 1e-6 * np.eye(5)]
    found = score(point)
    assert_allclose([*found.by_first, *found.by_second, found.by_corr], slopes, 1e-5, 1e-6)


@pytest.mark.parametrize(("first", "second", "corr"), CELLS)
def test_even_a_very_unlikely_cell_keeps_its_digits(first, second, corr):
    def given_first(x):
        lower, upper = ((limit - corr * x) / mpmath.sqrt(1 - corr**2) for limit in second)
        return mpmath.npdf(x) * (mpmath.ncdf(upper) - mpmath.ncdf(lower))

    with mpmath.workdps(50):
        grid = first[0] + (min(first[1], 9) - first[0]) * np.linspace(0, 1, 12) ** 3
        expected = float(mpmath.quad(given_first, list(grid), method="gauss-legendre"))
    found = latent._rectangle(np.array(first)[:, None], np.array(second)[:, None], corr)
    assert found.item() == pytest.approx(expected, rel=1e-7, abs=0)
