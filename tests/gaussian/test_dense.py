"""Linear algebra by panels, against NumPy."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from selgraph._gaussian import dense


@pytest.mark.parametrize("size", [1, 95, 96, 97, 300])
def test_factors_inverses_and_products_by_panels_match_numpy(size, monkeypatch):
    monkeypatch.setattr(dense, "_ONE_CALL_SIDE", 95)
    root = np.random.default_rng(size).normal(size=(size, size + 5))
    matrix = root @ root.T
    factor = dense.factorize(matrix.copy())
    assert_allclose(factor, np.linalg.cholesky(matrix), atol=1e-9)
    assert_allclose(dense.invert(matrix.copy()), np.linalg.inv(matrix), atol=1e-9)
    assert_allclose(dense.whiten(factor, root.copy()), np.linalg.solve(factor, root), atol=1e-9)
    assert_allclose(dense.lower_times(factor, root.copy()), factor @ root, atol=1e-9)
    assert_allclose(dense.invert_factor(factor.copy()), np.linalg.inv(factor), atol=1e-9)


@pytest.mark.parametrize("size", [1, 95, 96, 97, 193])
def test_panels_match_numpy_whatever_the_last_panel(monkeypatch, size):
    monkeypatch.setattr(dense, "_ONE_CALL_SIDE", 0)
    other = np.random.default_rng(size).normal(size=(size, size))
    matrix = other @ other.T / size + np.eye(size)
    factor = np.linalg.cholesky(matrix)
    factor.flags.writeable = False
    for found, expected in (
        (dense.factorize(matrix.copy()), factor),
        (dense.invert(matrix.copy()), np.linalg.inv(matrix)),
        (dense.invert_factor(factor.copy()), np.linalg.inv(factor)),
        (dense.lower_times(factor, other.copy()), factor @ other),
        (dense.whiten(factor, other.copy()), np.linalg.solve(factor, other)),
    ):
        assert_allclose(found, expected, atol=1e-12)


def test_squared_correlations_match_numpy():
    rng = np.random.default_rng(1)
    lower, vector = np.tril(rng.normal(size=(200, 200))), rng.random(200)
    variances = np.diag(cov := lower.T @ lower)
    squares = cov**2 / np.outer(variances, variances) - np.eye(200)
    found = dense.squared_correlations(lower, variances)(vector)
    assert_allclose(found, squares @ vector, rtol=1e-4)
