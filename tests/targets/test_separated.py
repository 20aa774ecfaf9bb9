"""Two strengths whose intervals do not overlap differ significantly."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import selgraph as sg
from selgraph._targets.pivots import LOWER, UPPER, NormalPivot
from selgraph._targets.separated import Limits, SeparatedPivot
from selgraph._targets.strengths import BoundedPivot


@pytest.fixture(scope="module")
def uneven():
    """Simulated items of one factor, whose loadings run from weak to strong."""
    loadings = np.linspace(0.2, 0.85, 16)
    corr = np.outer(loadings, loadings)
    np.fill_diagonal(corr, 1)
    data = sg.simulate.from_correlation(corr).sample(250, seed=1)
    return sg.SelectiveGraphModel(data).fit(seed=1)


@pytest.mark.parametrize("alpha", [0.1, 0.05, 0.01])
def test_strengths_with_separate_intervals_differ(uneven, alpha):
    own = uneven.centrality("NS", alpha, n_boot=999).set_index("node")
    table = uneven.differences("NS", alpha, adjust=None, n_boot=999)
    first = own.loc[table["node1"]].reset_index()
    second = own.loc[table["node2"]].reset_index()
    lowest = first["ci_lower"] - second["ci_upper"]
    highest = first["ci_upper"] - second["ci_lower"]
    is_separate = (lowest > 0) | (highest < 0)
    assert is_separate.any()
    assert (table["pvalue"][is_separate] <= alpha).all()
    assert ((table["ci_lower"] > 0) | (table["ci_upper"] < 0)).equals(table["pvalue"] <= alpha)


@pytest.mark.parametrize("tail", [0.05, 0.04, 0.025, 0.01, 0.001])
def test_the_bound_of_two_normal_estimates_adds_up_their_margins(tail):
    vague = NormalPivot(3.0, 100.0)
    pivot = SeparatedPivot(
        own=BoundedPivot(3.0, floor=vague, ceiling=vague, sign=0),
        added=Limits(NormalPivot(5.0, 0.3)),
        subtracted=Limits(NormalPivot(2.0, 0.4)),
    )
    expected = NormalPivot(3.0, 0.7)
    lower, upper = (pivot.limit(tail, side) for side in (LOWER, UPPER))
    assert_allclose((lower, upper), expected.interval(2 * tail))
    assert pivot.pvalue(lower - 1e-9) == pytest.approx(2 * tail, rel=1e-6)
    assert pivot.pvalue(upper + 1e-9) == pytest.approx(2 * tail, rel=1e-6)
