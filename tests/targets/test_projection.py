"""The nearest point at which a sum of absolute values takes a given value."""

from itertools import product

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from scipy import optimize

from selgraph._targets.bootstrap import BootstrapPivot, Draws

seeds = st.integers(0, 10**6)


def problem(seed, size, kind):
    """A random projection onto the points where Σ weights · |point| equals a null value.

    The null value is "lower" than the observed sum, would "raise" it, or is for a "difference"
    with weights of both signs. Returns the observed point, the Cholesky factor of its
    correlations, the weights, the null value and the package's projection.
    """
    rng = np.random.default_rng(seed)
    root = rng.normal(size=(size, 2 * size + 2))
    cov = root @ root.T
    corr = cov / np.sqrt(np.outer(np.diag(cov), np.diag(cov)))
    weights = rng.uniform(0.5, 1.5, size)
    observed = 2 * rng.normal(size=size)
    if kind == "difference":
        weights[::2] *= -1
    factor = {"lower": 0.4, "raise": 1.8, "difference": -0.5}[kind]
    null = factor * (weights @ np.abs(observed))
    point = BootstrapPivot(observed, corr, weights, 0 * weights, Draws(0)).null_point(null)
    assert weights @ np.abs(point) == pytest.approx(null, abs=1e-8)
    return observed, np.linalg.cholesky(corr), weights, null, point


def distance(root, gap):
    return np.linalg.norm(np.linalg.solve(root, gap))


@pytest.mark.parametrize("kind", ["lower", "raise", "difference"])
@pytest.mark.parametrize("seed", range(5))
def test_projection_is_at_least_as_close_as_cobylas(seed, kind):
    observed, root, weights, null, point = problem(seed, 3 + seed, kind)

    def miss(z):
        return weights @ np.abs(observed + root @ z) - null

    sides = {"type": "ineq", "fun": lambda z: [miss(z), -miss(z)]}
    theirs = optimize.minimize(
        lambda z: z @ z,
        0 * observed,
        method="COBYLA",
        constraints=sides,
        tol=1e-7,
        options={"maxiter": 300},
    )
    reached = observed + root @ theirs.x
    raised = weights > 0  # COBYLA can stop off the constraint, so scale its point back on
    reached[raised] *= 1 - miss(theirs.x) / (weights @ np.abs(reached * raised))
    assert distance(root, point - observed) <= distance(root, reached - observed) + 1e-6


@given(seeds, st.integers(2, 5), st.sampled_from(["lower", "raise", "difference"]))
@example(215, 6, "raise")  # only a restart finds this one
def test_projection_is_the_nearest_over_every_face(seed, size, kind):
    observed, root, weights, null, point = problem(seed, size, kind)
    cov, best = root @ root.T, np.inf
    for signs in map(np.array, product((-1, 0, 1), repeat=size)):
        if signs.any():
            planes = np.vstack([weights * signs, np.eye(size)[signs == 0]])
            gaps = planes @ observed - null * np.eye(len(planes))[0]
            candidate = observed - cov @ planes.T @ np.linalg.solve(planes @ cov @ planes.T, gaps)
            if (candidate * signs >= -1e-12).all():
                best = min(best, distance(root, candidate - observed))
    assert distance(root, point - observed) == pytest.approx(best, abs=1e-6)
