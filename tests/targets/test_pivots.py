"""Truncated tails and one-sided tests."""

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose

from selgraph._targets.pivots import TruncatedPivot
from tests.helpers.notes import note_codes


@pytest.mark.parametrize(
    ("z", "below", "above"), [(1, 0.5, 2), (40, 0.01, np.inf), (-300, 1, 0.02), (12, 11, 3)]
)
def test_truncated_tails_keep_their_digits(z, below, above):
    def mass(start, stop):
        start, stop = (-stop, -start) if z < 0 else (start, stop)
        return mpmath.erfc(start / mpmath.sqrt(2)) - mpmath.erfc(stop / mpmath.sqrt(2))

    with mpmath.workdps(60):
        upper, lower = mass(z, z + above), mass(z - below, z)
        expected = [float(part / (upper + lower)) for part in (upper, lower)]
    assert_allclose(TruncatedPivot(float(z), 1.0, below, above).tails(0.0), expected, rtol=1e-8)


@pytest.mark.parametrize("term", ["EI[a] - EI[e]", "-2*pcor[a, b]", "NS[a] - NS[e]", "theta[a, a]"])
def test_one_sided_tests_halve_the_two_sided_one(res, term):
    lower, upper = res.t_test(term).conf_int(0.2)[0]
    for alternative, limit, limits in (
        ("larger", lower, [lower, np.inf]),
        ("less", upper, [-np.inf, upper]),
    ):
        test = res.t_test(f"{term} = {limit:.12f}", alternative=alternative)
        assert test.pvalue[0] == pytest.approx(0.1, abs=2e-4)
        assert_allclose(test.conf_int(0.1)[0], limits)
        assert "one-sided" in note_codes(test)
