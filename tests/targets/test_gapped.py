"""The normal distribution with a gap, against exact arithmetic and simulation."""

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from selgraph._inference.estimate import SelectionGaps
from selgraph._targets.gapped import CautiousGappedPivot, GappedPivot
from selgraph._targets.pivots import NormalPivot

distances = st.floats(0, 12)
sides = st.sampled_from([-1.0, 1.0])


def build(near, width, side=-1.0):
    """The pivot of an estimate of 0, with a gap that starts `near` it on this side."""
    ordinary = NormalPivot(np.zeros(1), np.ones(1))
    return GappedPivot(ordinary, side * np.array([[[near, near + width]]], dtype=float))


def compute_exact_pvalue(null, gap):
    """P(|T - null| ≥ |null|), for T ~ N(null, 1) outside the gap."""

    def mass(start, stop):
        return max(mpmath.ncdf(stop, null) - mpmath.ncdf(start, null), 0)

    with mpmath.workdps(400):
        outside_gap = [(-mpmath.inf, gap[0]), (gap[1], mpmath.inf)]
        tails = [(-mpmath.inf, null - abs(null)), (null + abs(null), mpmath.inf)]
        both = sum(mass(max(a, c), min(b, d)) for a, b in outside_gap for c, d in tails)
        return float(both / sum(mass(*part) for part in outside_gap))


@pytest.mark.parametrize(("near", "width"), [(0, 3), (0.2, 4), (1.5, 2), (3, 0), (1, 72), (30, 6)])
def test_the_pvalue_is_the_largest_exact_one_at_or_beyond_the_null_value(near, width):
    gap = (-near - width, -near)
    pivot = build(near, width)
    below = np.sort([*np.linspace(gap[0] - 4, 0, 12), gap[0] / 2])
    exact = np.maximum.accumulate([compute_exact_pvalue(null, gap) for null in below])
    assert_allclose([pivot.pvalue(null)[0] for null in below], exact, rtol=1e-8, atol=1e-300)
    for null in (0.3, 2.0, 9.0):
        assert pivot.pvalue(null)[0] == pytest.approx(compute_exact_pvalue(null, gap), rel=1e-8)


@given(
    st.lists(st.tuples(distances, distances, sides), min_size=1, max_size=2), st.floats(1e-6, 0.9)
)
def test_an_interval_is_what_its_test_accepts(gaps, alpha):
    ends = [[side * (near + 1e-3), side * (near + 1e-3 + width)] for near, width, side in gaps]
    pivot = GappedPivot(NormalPivot(np.zeros(1), np.ones(1)), np.array([ends]))
    (lower,), (upper,) = pivot.interval(alpha)
    assert lower <= 0 <= upper
    for null in np.linspace(lower + 1e-6, upper - 1e-6, 15):
        assert pivot.pvalue(null) >= alpha * (1 - 1e-6)
    for beyond in (1e-6, 0.1, 1.0, 5.0):
        assert pivot.pvalue(lower - beyond) <= alpha * (1 + 1e-6)
        assert pivot.pvalue(upper + beyond) <= alpha * (1 + 1e-6)


@given(st.floats(0.01, 12), distances, sides, st.floats(1e-4, 0.9))
def test_a_one_sided_limit_has_the_one_sided_pvalue(near, width, side, alpha):
    pivot = build(near, width, side)
    lower, unbounded = pivot.interval(alpha, "larger")
    _, upper = pivot.interval(alpha, "smaller")
    assert unbounded == np.inf
    assert pivot.pvalue(lower, "larger") == pytest.approx(alpha, rel=1e-5)
    assert pivot.pvalue(upper, "smaller") == pytest.approx(alpha, rel=1e-5)


def test_far_from_the_gap_the_interval_is_the_ordinary_one():
    assert_allclose(np.ravel(build(12, 3).interval(0.05)), [-1.959963985, 1.959963985], atol=1e-8)


@pytest.mark.parametrize("mean", [0.0, 0.7, 2.0, -3.5])
def test_the_tests_keep_their_level_among_the_selected(mean):
    draws = np.random.default_rng(1).normal(mean, size=400_000)
    selected = draws[(draws < -1.5) | (draws > 2.0)][:20_000]
    near = np.where(selected > 0, 2.0, -1.5) - selected
    far = np.where(selected > 0, -1.5, 2.0) - selected
    ends = np.column_stack([near, far])[:, None]
    pivot = GappedPivot(NormalPivot(selected, np.ones(len(selected))), ends)
    for alternative in ("larger", "smaller"):
        assert np.mean(pivot.pvalue(mean, alternative) <= 0.05) == pytest.approx(0.05, abs=0.005)
    # Filling a hole in the interval can only make the two-sided test more cautious.
    assert 0.035 < np.mean(pivot.pvalue(mean) <= 0.05) < 0.055


def test_a_difference_of_two_selected_estimates_keeps_its_level():
    """Both are truly 0, and each was selected for being beyond ±1.8."""
    draws = np.random.default_rng(2).normal(size=(2_000_000, 2))
    selected = draws[(np.abs(draws) > 1.8).all(axis=1)]
    signs = np.sign(selected)
    gaps = SelectionGaps(
        near=(1.8 * signs - selected).ravel(), far=(-1.8 * signs - selected).ravel()
    )
    ordinary = NormalPivot(selected[:, 0] - selected[:, 1], np.full(len(selected), np.sqrt(2)))
    places = np.arange(selected.size).reshape(-1, 2)
    correlations = np.tile([np.sqrt(0.5), -np.sqrt(0.5)], (len(selected), 1))
    pivot = GappedPivot.of(ordinary, gaps, places, correlations)
    assert np.mean(ordinary.pvalue() <= 0.05) > 0.4
    assert 0.035 < np.mean(pivot.pvalue() <= 0.05) < 0.058


@pytest.mark.parametrize("alternative", ["two-sided", "larger", "smaller"])
def test_a_target_between_two_gaps_is_never_surer_than_an_ordinary_one(alternative):
    ordinary = NormalPivot(np.array([0.9]), np.ones(1))
    ends = np.array([[[0.01, 6.0], [-1.2, -7.0]]])
    assert GappedPivot(ordinary, ends).pvalue() < 0.05 < ordinary.pvalue()

    cautious = CautiousGappedPivot(ordinary, ends)
    assert cautious.pvalue(0.0, alternative) >= ordinary.pvalue(0.0, alternative)
    for limit in cautious.interval(0.05, alternative):
        if np.isfinite(limit).all():
            assert cautious.pvalue(limit, alternative) == pytest.approx(0.05, abs=1e-6)
