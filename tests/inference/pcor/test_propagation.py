"""Expectation propagation: its accuracy and its convergence."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import selgraph as sg
from selgraph._inference.pcor import propagation


def test_propagation_matches_rejection_sampling():
    rng = np.random.default_rng(1)
    root = rng.normal(size=(5, 12))
    cov, centre = root @ root.T / 12, np.array([0.3, -0.2, 1.0, -0.5, 0.4])
    signs, quadratic = np.array([1.0, -1, 1, 1, 0]), np.linalg.inv(cov)
    draws = rng.multivariate_normal(centre, cov, 2_000_000)
    kept = draws[(draws * signs >= 0).all(axis=1)]

    moments = propagation.propagate(quadratic, signs, quadratic @ (signs - centre), signs)
    # The walls move the moments by over 0.8. Propagation is an approximation, good to about 0.01.
    assert np.abs(kept.mean(axis=0) - centre).max() > 0.8
    assert_allclose(moments.mean, kept.mean(axis=0), atol=0.01)
    assert_allclose(moments.root.T @ moments.root, np.cov(kept.T), atol=0.015)


def test_unconverged_propagation_is_an_error(model, monkeypatch):
    monkeypatch.setattr(propagation, "_MAX_ROUNDS", 2)
    with pytest.raises(sg.FitError, match="did not converge in 2 rounds"):
        model.fit(seed=1)


def test_propagation_converges_in_three_rounds(model, monkeypatch):
    monkeypatch.setattr(propagation, "_MAX_ROUNDS", 3)
    assert model.fit(lam=0.02, seed=1).bse.gt(0).all()
