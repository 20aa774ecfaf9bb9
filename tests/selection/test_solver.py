"""The graphical lasso's solver, against its optimality conditions and scikit-learn."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from sklearn.covariance import graphical_lasso

import selgraph as sg
from selgraph._selection.solver import Penalty, solve


def assert_optimal(target, precision, lam, l1_ratio=1.0):
    assert np.linalg.eigvalsh(precision)[0] > 0
    pull = np.linalg.inv(precision) - target - lam * (1 - l1_ratio) * precision
    l1, active = np.broadcast_to(lam * l1_ratio, target.shape), precision != 0
    assert_allclose(pull[active], (l1 * np.sign(precision))[active], atol=1e-7)
    assert (np.abs(pull) <= l1 + 1e-7).all()


@given(st.integers(0, 10**6), st.integers(2, 12), st.floats(0.05, 1), st.floats(0.05, 0.95))
def test_the_elastic_net_has_a_solution_for_any_symmetric_matrix(seed, size, lam, l1_ratio):
    noise = np.random.default_rng(seed).normal(size=(size, size))
    target = np.eye(size) + (noise + noise.T) / 2
    solution = solve(target, Penalty.of(lam, l1_ratio, size, True))
    assert_optimal(target, solution.precision, lam, l1_ratio)


def test_selection_solves_the_randomized_problem_with_p_above_n():
    data = sg.simulate.islands(seed=1).sample(60, seed=1)
    selection = sg.SelectiveGraphModel(data).fit(seed=1).selection
    noise = np.zeros((70, 70))
    noise[np.triu_indices(70)] = selection.omega / np.sqrt(60)
    target = data.corr().to_numpy() - noise - noise.T
    assert np.linalg.eigvalsh(target)[0] < -selection.lam
    assert selection.lam == pytest.approx(np.sqrt(np.log(70) / 60))
    assert selection.omega.std() == pytest.approx(0.5, rel=0.05)
    assert_optimal(target, selection.precision.to_numpy(), selection.lam)


def test_selection_matches_scikit_learn(model, data):
    ours = model.fit("naive", lam=0.1, penalize_diagonal=False).selection.precision
    theirs = graphical_lasso(data.corr().to_numpy(), 0.1, tol=1e-10, enet_tol=1e-12)[1]
    assert_allclose(ours, theirs, atol=1e-6)


@pytest.mark.r
def test_selection_finishes_on_stock_returns(r):
    from studies.inputs import stock_returns

    target = stock_returns().corr().to_numpy()
    assert_optimal(target, solve(target, Penalty.of(0.07, 1, 452, True)).precision, 0.07)


def test_existence_is_decided_on_either_side_of_its_boundary():
    target = np.array([[1, 1.5], [1.5, 1]])  # solvable once 1 + lam > 1.5 - lam
    assert_optimal(target, solve(target, Penalty.of(0.251, 1, 2, True)).precision, 0.251)
    with pytest.raises(sg.FitError, match=r"larger lam.*no solution"):
        solve(target, Penalty.of(0.249, 1, 2, True))


def test_unconverged_selection_is_never_returned(data):
    with pytest.raises(sg.FitError, match="did not converge"):
        solve(data.corr().to_numpy(), Penalty.of(0.05, 1, 8, True), max_sweeps=1)


def test_a_start_leads_to_the_same_solution_in_fewer_sweeps(data):
    target = 9 * data.corr().to_numpy()
    penalty = Penalty.of(0.5, 1, 8, True)
    start = solve(target, penalty, 1e-7).precision
    assert_optimal(target, solve(target, penalty, max_sweeps=4, start=start).precision, 0.5)
    with pytest.raises(sg.FitError, match="did not converge"):
        solve(target, penalty, max_sweeps=4)
