"""Real data for the tests of correlations."""

import pytest


@pytest.fixture(scope="module")
def bfi(r):
    return r.from_r(r.run("psych::bfi[c(1:3, 11, 16, 17, 26, 28)]")).astype(float)
