import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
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
def test_any_ridge_solves_any_symmetric_matrix(seed, size, lam, l1_ratio):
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
    with pytest.raises(sg.FitError, match=r"no solution.*larger lam"):
        solve(target, Penalty.of(0.249, 1, 2, True))


def test_missing_refit_names_the_remedy(data):
    with pytest.raises(sg.FitError, match=r"No refit exists.*larger lam"):
        sg.SelectiveGraphModel(data[:4]).fit("naive", lam=0.01)


def test_unconverged_selection_is_never_returned(data):
    with pytest.raises(sg.FitError, match="did not converge"):
        solve(data.corr().to_numpy(), Penalty.of(0.05, 1, 8, True), max_sweeps=1)


def test_seeds(model):
    drawn = model.fit()
    assert_array_equal(model.fit(seed=drawn.selection.seed).params, drawn.params)
    assert_array_equal(model.fit(omega=drawn.selection.omega).params, drawn.params)
    assert model.fit("fission", seed=5).adjacency.equals(model.fit(seed=5).adjacency)
    plain = np.random.default_rng(5).standard_normal(1000)
    assert not np.isin(model.fit(seed=5, randomization=1).selection.omega, plain).any()


def test_default_penalties(model):
    base = np.sqrt(np.log(8) / 300)
    assert model.fit(randomization=2, l1_ratio=0.5, seed=1).selection.lam == pytest.approx(4 * base)
    assert model.fit("naive").selection.lam == pytest.approx(base)
    assert model.fit("split", split=0.25, seed=1).selection.lam == pytest.approx(2 * base)


def test_ebic_minimises_the_criterion(model, data):
    corr = data.corr().to_numpy()

    def criterion(lam):
        precision = model.fit("naive", lam=lam).selection.precision.to_numpy()
        deviance = 300 * (np.sum(corr * precision) - np.linalg.slogdet(precision)[1])
        return deviance + np.count_nonzero(np.triu(precision, 1)) * np.log(300 * 8**2)

    grid = np.abs(np.triu(corr, 1)).max() * np.logspace(-2, 0, 100)
    assert model.fit("naive", lam="ebic").selection.lam == pytest.approx(min(grid, key=criterion))


def test_fission_tunes_on_the_randomized_covariance_alone(data):
    """Other data, with noise that gives the same C - W, must choose the same penalty."""
    first = sg.SelectiveGraphModel(data).fit("fission", lam="ebic", seed=1).selection
    other = data.assign(a=data["a"].to_numpy()[::-1])
    shift = np.sqrt(300) * (other.corr() - data.corr()).to_numpy()[np.triu_indices(8)]
    second = sg.SelectiveGraphModel(other).fit("fission", lam="ebic", omega=first.omega + shift)
    assert_allclose(second.selection.precision, first.precision, atol=1e-7)


@pytest.mark.parametrize("method", ["smle", "polyhedral"])
def test_ebic_is_refused_where_invalid(model, method):
    with pytest.raises(sg.InputError, match="fission"):
        model.fit(method, lam="ebic")
