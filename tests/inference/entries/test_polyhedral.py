"""The polyhedral estimate, its truncation and its intervals."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import selgraph as sg
from selgraph._targets.pivots import TruncatedPivot


def test_polyhedral_intervals_invert_their_tests_and_may_be_infinite(model):
    res = model.fit("polyhedral")
    for label, limits in res.conf_int(0.1).iterrows():
        test = res.t_test([f"{label} = {limit:.17g}" for limit in limits])
        assert_allclose(test.pvalue, 0.1, rtol=1e-5)
    assert TruncatedPivot(1.0, 1.0, 1e-9, np.inf).interval(0.05)[0] == -np.inf


@pytest.mark.parametrize("l1_ratio", [1, 0.001])
def test_polyhedral_truncation_is_where_the_edge_leaves_the_graph(l1_ratio):
    def fit(correlation):
        model = sg.SelectiveGraphModel.from_covariance([[1, correlation], [correlation, 1]], 1000)
        return model.fit(
            "polyhedral", lam=2e-4 / l1_ratio, l1_ratio=l1_ratio, penalize_diagonal=False
        )

    pivot = fit(6e-4)._build_pivots("precision").edges()
    boundary = (pivot.estimate + pivot.above * pivot.std_err)[0]
    assert boundary == pytest.approx(fit(2.001e-4).params.iloc[1], rel=1e-3)


def test_polyhedral_is_one_newton_step_with_the_refits_variance():
    model = sg.SelectiveGraphModel.from_covariance([[1, 0.6], [0.6, 1]], 100)
    res = model.fit("polyhedral", lam=0.2)
    penalised = res.selection.precision.to_numpy()
    expected = 2 * penalised - penalised @ [[1, 0.6], [0.6, 1]] @ penalised
    assert_allclose(res.precision, expected, atol=1e-7)
    assert_allclose(res.cov_params(), model.fit("naive", lam=0.2).cov_params())
