from itertools import product

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize, stats

import selgraph as sg
from selgraph._targets.bootstrap import BootstrapPivot, Draws

seeds = st.integers(0, 10**6)


def problem(seed, size, kind):
    rng = np.random.default_rng(seed)
    root = rng.normal(size=(size, 2 * size + 2))
    cov = root @ root.T
    corr = cov / np.sqrt(np.outer(np.diag(cov), np.diag(cov)))
    weights, observed = rng.uniform(0.5, 1.5, size), 2 * rng.normal(size=size)
    if kind == "difference":
        weights[::2] *= -1
    null = {"lower": 0.4, "raise": 1.8, "difference": -0.5}[kind] * (weights @ np.abs(observed))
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


def test_one_edge_gives_the_folded_normal():
    pivot = BootstrapPivot(
        np.array([-3.0]), np.array([[4.0]]), np.ones(1), np.zeros(1), Draws(1, 200_000)
    )
    for null in (0, 1, 5):
        assert pivot.tails(null)[0] == pytest.approx(
            stats.foldnorm.sf(3, null / 2, scale=2), abs=0.004
        )


@pytest.mark.parametrize(
    "term", ["NS[a]", "NS[e]", "NS[a] - NS[e]", "2*NS[b] - EI[c]", "-NS[c]", "NS[a] + EI2[a]"]
)
def test_intervals_are_the_values_that_tests_accept(res, term):
    lower, upper = res.t_test(term).conf_int(0.1)[0]
    for limit, step in product((lower, upper), (-1e-4, 1e-4)):
        if limit != 0:  # the floor of a strength is not a rejection
            null = limit + step
            assert (res.t_test(f"{term} = {null:.12f}").pvalue[0] > 0.1) == (lower < null < upper)
    median = res.t_test(term).effect_adj[0]
    assert res.t_test(f"{term} = {median:.12f}").pvalue[0] == pytest.approx(1, abs=0.001)


def test_a_strength_below_pure_noise_keeps_a_real_interval():
    pivot = BootstrapPivot(np.full(10, 0.01), np.eye(10), np.ones(10), np.zeros(10), Draws(1))
    lower, upper = pivot.interval(0.05)
    assert lower == pivot.median() == 0
    assert upper > 1
    assert pivot.pvalue(0.0) == 1  # both tails are above a half


def test_a_strength_is_tested_upward_and_p_is_never_zero(res):
    node = res.centrality("NS").sort_values("ci_lower")["node"].iloc[-1]
    test = res.t_test(f"NS[{node}]", n_boot=199)
    assert (test.alternative, test.pvalue[0]) == (["larger"], 1 / 200)
    with pytest.raises(sg.InputError, match="never negative"):
        res.t_test("NS[a] = -1")


def test_answers_repeat_and_do_not_depend_on_other_rows(res):
    alone, second = res.t_test("NS[a] - NS[b]"), res.t_test("NS[e], NS[a] - NS[b]")
    assert_array_equal(alone.conf_int()[0], second.conf_int()[1])
    assert alone.pvalue != res.t_test("NS[a] - NS[b]", seed=9).pvalue
    assert_allclose(
        res.t_test("NS[b] - NS[a]").conf_int()[0], -alone.conf_int()[0, ::-1], atol=1e-6
    )


def test_a_shared_edge_cancels(data):
    res = sg.SelectiveGraphModel(data[["a", "b"]]).fit(lam=1e-4, seed=1)
    assert np.isnan(res.t_test("NS[a] - NS[b]").pvalue[0])


def test_a_strength_keeps_its_covariance_with_a_smooth_term():
    """Far from 0 a strength is the signed sum, whose variance the delta method gives."""
    data = sg.simulate.from_correlation(0.5 + 0.5 * np.eye(4)).sample(5000, seed=1)
    res = sg.SelectiveGraphModel(data).fit(seed=1)
    for smooth in ("EI[x2]", "theta[x1, x1]", "pcor[x1, x2] - EI2[x3]"):
        expected = res.t_test(f"SNS[x1] - {smooth}")
        found = res.t_test(f"NS[x1] - {smooth}", n_boot=99_999).conf_int()
        assert_allclose(found, expected.conf_int(), atol=0.03 * expected.sd[0], rtol=0)
