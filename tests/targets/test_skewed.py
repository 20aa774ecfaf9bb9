"""The skewed distribution of a selected edge, against high-precision integrals."""

import mpmath
import numpy as np
import pytest

from selgraph._targets.skewed import normal_score


@pytest.mark.parametrize("slope", [-30, -2, 0.1, 2, 30])
@pytest.mark.parametrize(("gap", "score"), [(0.3, 0), (-2, -4), (9, 1), (-25, 0.5), (1, 9)])
def test_skewed_tails_keep_their_digits(gap, score, slope):
    def density(x):
        return mpmath.npdf(x + gap) * mpmath.ncdf(score + slope * x)

    found = float(normal_score(np.array(gap), np.array(score), np.array(slope)))
    side = np.sign(found)
    cuts = sorted({0, *np.geomspace(1e-3, 40, 25), max(-side * score / slope, 0)})
    peak = density(0)  # quad's tolerance is absolute
    tail = peak * mpmath.quad(lambda x: density(side * x) / peak, cuts, method="gauss-legendre")
    total = mpmath.ncdf((score - slope * gap) / np.hypot(1, slope))
    assert float(mpmath.ncdf(-abs(found)) * total / tail) == pytest.approx(1, abs=1e-6)
