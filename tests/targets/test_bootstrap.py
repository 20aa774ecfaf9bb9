"""Bootstrap tests and intervals for strengths."""

from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import selgraph as sg
from selgraph._targets.bootstrap import BootstrapPivot, Draws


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
def test_intervals_are_the_values_that_tests_accept(model, res, term):
    lower, upper = res.t_test(term).conf_int(0.1)[0]
    for limit, step in product((lower, upper), (-1e-4, 1e-4)):
        if limit != 0:  # the floor of a strength is not a rejection
            null = limit + step
            assert (res.t_test(f"{term} = {null:.12f}").pvalue[0] > 0.1) == (lower < null < upper)
    uncorrected = model.fit(offset="paper", seed=1)
    median = uncorrected.t_test(term).effect_adj[0]
    assert uncorrected.t_test(f"{term} = {median:.12f}").pvalue[0] == pytest.approx(1, abs=0.001)


def test_a_strength_below_pure_noise_keeps_a_real_interval():
    pivot = BootstrapPivot(np.full(10, 0.01), np.eye(10), np.ones(10), np.zeros(10), Draws(1))
    lower, upper = pivot.interval(0.05)
    assert lower == pivot.median() == 0
    assert upper > 1
    assert pivot.pvalue(0.0) == 1  # both tails are above a half


def test_a_strength_is_tested_upward_and_a_bootstrap_p_is_never_zero(res):
    assert res.t_test("NS[a]").alternative == ["larger"]
    assert res.t_test("NS[a] - EI[b] = 5", n_boot=199).pvalue == 2 / 200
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
