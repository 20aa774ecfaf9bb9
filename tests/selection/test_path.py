"""The path of solutions that EBIC compares, against one that solves every problem from scratch."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from selgraph._common.errors import FitError
from selgraph._selection import ebic, path_loop, path_problem
from selgraph._selection.screening import screen_path
from selgraph._selection.solver import Penalty, solve


def follow_cold_path(target, unit_penalty, *, nobs, gamma, floor):
    """Every solution on the grid, and its score."""
    largest = max(np.abs(np.triu(target, 1)).max(), floor)
    precisions = []
    scores = []
    for weight in largest * np.logspace(0, -2, 100):
        if weight < floor:
            break
        penalty = Penalty(weight * unit_penalty.l1, weight * unit_penalty.ridge)
        try:
            precision = solve(target, penalty, 1e-7).precision
        except FitError:
            break
        deviance = nobs * (np.sum(target * precision) - np.linalg.slogdet(precision)[1])
        n_edges = np.count_nonzero(np.triu(precision, 1))
        precisions.append(precision)
        scores.append(deviance + n_edges * np.log(nobs * len(target) ** (4 * gamma)))
    return np.array(precisions), np.array(scores)


def draw_correlations(rng, n_rows, loadings):
    n_factors, n_nodes = loadings.shape
    rows = rng.normal(size=(n_rows, n_factors)) @ loadings + rng.normal(size=(n_rows, n_nodes))
    corr = np.corrcoef(rows.T)
    return (corr + corr.T) / 2


def draw_problem(seed):
    """A matrix that may be singular, indefinite or in other units, with any kind of penalty."""
    rng = np.random.default_rng(seed)
    n_nodes = rng.integers(2, 13)
    n_rows = rng.choice([8, 30, 100, 2000])
    loadings = rng.choice([0, 0.5, 2]) * rng.normal(size=(2, n_nodes))
    noise_size = rng.choice([0, 0, 0.5]) / np.sqrt(n_rows)
    noise = np.triu(rng.normal(scale=noise_size, size=(n_nodes, n_nodes)), 1)
    deviations = rng.choice([1, 1, 50]) * np.exp(rng.choice([0, 0.5]) * rng.normal(size=n_nodes))
    corr = draw_correlations(rng, n_rows, loadings) + noise + noise.T
    l1_ratio = rng.choice([1, 1, 0.5])
    unit_penalty = Penalty.of(1 / l1_ratio, l1_ratio, n_nodes, rng.choice([True, False]))
    criterion = {"nobs": n_rows, "gamma": rng.choice([0, 0.5, 1]), "floor": noise_size}
    return corr * np.outer(deviations, deviations), unit_penalty, criterion


@pytest.fixture(params=["compiled", "handed over", "in Python"])
def any_loop(request, monkeypatch):
    """Each way to follow a path: in either loop, or in the compiled one for ten steps."""
    if request.param == "in Python":
        monkeypatch.setattr(path_problem, "_MOST_NODES_COMPILED", 0)
    if request.param == "handed over":
        monkeypatch.setattr(
            path_problem,
            "solve_easy_path",
            lambda *problem: min(path_loop.solve_easy_path(*problem), 10),
        )


@pytest.mark.usefixtures("any_loop")
@pytest.mark.parametrize("seed", range(30))
def test_the_path_chooses_as_a_cold_and_full_one_does(seed):
    target, unit_penalty, criterion = draw_problem(seed)
    precisions, scores = follow_cold_path(target, unit_penalty, **criterion)
    path = ebic.follow_path(target, unit_penalty, keeps_solutions=False, **criterion)
    best = scores.argmin()
    assert path.best_step == best
    assert len(path.scores) >= min(best + 6, len(scores))
    assert_allclose(path.best_precision, precisions[best], atol=1e-3 * precisions[best].max())
    assert path.precisions.size == 0


@pytest.mark.usefixtures("any_loop")
def test_the_path_stops_early_and_keeps_its_solutions(data):
    target = data.cov().to_numpy() * np.outer(range(5, 13), range(5, 13))
    unit_penalty = Penalty.of(1.0, 1.0, 8, False)
    criterion = {"nobs": 300, "gamma": 0.5, "floor": 0}
    precisions, scores = follow_cold_path(target, unit_penalty, **criterion)
    path = ebic.follow_path(target, unit_penalty, keeps_solutions=True, **criterion)
    n_solved = len(path.weights)
    assert n_solved < len(scores)
    assert_allclose(path.scores, scores[:n_solved], atol=0.01)
    assert_allclose(path.precisions, precisions[:n_solved], atol=1e-5 * precisions.max())
    assert_allclose(path.covs, np.linalg.inv(path.precisions), atol=1e-5 * target.max())


@pytest.mark.usefixtures("any_loop")
def test_the_path_ends_where_solutions_do():
    target = np.array([[1, 1.5], [1.5, 1]])  # solvable while 1.5 - weight < 1
    unit_penalty = Penalty.of(1.0, 1.0, 2, False)
    path = ebic.follow_path(
        target, unit_penalty, nobs=50, gamma=0.5, floor=0, keeps_solutions=False
    )
    grid = 1.5 * np.logspace(0, -2, 100)
    assert_allclose(path.weights, grid[grid > 0.5])


def test_the_path_outlasts_an_early_crowd_of_edges():
    """With one strong factor nearly all pairs enter at once, and many leave before the best."""
    target = draw_correlations(np.random.default_rng(0), 40, np.full((1, 20), 8.0))
    unit_penalty = Penalty.of(1.0, 1.0, 20, False)
    criterion = {"nobs": 40, "gamma": 0.5, "floor": 0}
    precisions, scores = follow_cold_path(target, unit_penalty, **criterion)
    n_entries = np.count_nonzero(precisions, axis=(1, 2))
    assert n_entries[scores.argmin()] < 0.8 * n_entries[: scores.argmin()].max()
    path = ebic.follow_path(target, unit_penalty, keeps_solutions=False, **criterion)
    assert path.best_step == scores.argmin()


@pytest.mark.parametrize("seed", range(5))
def test_screening_finds_the_best_solution_of_the_path(seed):
    rng = np.random.default_rng(seed)
    for n_rows in np.geomspace(80, 3000, 40).astype(int):
        target = draw_correlations(rng, n_rows, rng.uniform(0, 0.7, size=(3, 15)))
        target *= rng.choice([1, 100])
        unit_penalty = Penalty.of(1.0, 1.0, 15, rng.choice([True, False]))
        criterion = {"nobs": n_rows, "gamma": rng.choice([0, 0.5]), "floor": 0}
        path = ebic.follow_path(target, unit_penalty, keeps_solutions=False, **criterion)
        screened = screen_path(path_problem.PathProblem.of(target, unit_penalty, **criterion))
        assert_allclose(screened, path.best_precision, atol=2e-5 / target[0, 0])


def test_screening_leaves_a_hard_problem_alone():
    target = np.array([[1, 1.5], [1.5, 1]])
    unit_penalty = Penalty.of(1.0, 1.0, 2, False)
    problem = path_problem.PathProblem.of(target, unit_penalty, nobs=50, gamma=0.5, floor=0)
    assert screen_path(problem) is None


def test_the_path_ends_at_a_solution_that_the_solver_accepts():
    """The next weight on the grid is so close to having no solution that the solver stalls."""
    target = np.array(
        [
            [1.190784, 0.55382, 1.552725, -0.167875, -0.85402],
            [0.55382, 0.262211, 0.528694, -0.100291, -0.387104],
            [1.552725, 0.528694, 1.860673, -0.392936, -0.847356],
            [-0.167875, -0.100291, -0.392936, 0.655344, 0.381157],
            [-0.85402, -0.387104, -0.847356, 0.381157, 0.951683],
        ]
    )
    unit_penalty = Penalty.of(1.0, 1.0, 5, False)
    path = ebic.follow_path(
        target, unit_penalty, nobs=50, gamma=0.0, floor=0, keeps_solutions=False
    )
    penalty = Penalty.of(path.best_weight, 1.0, 5, False)
    assert path.best_step == len(path.weights) - 1
    assert solve(target, penalty, start=path.best_precision).kkt_residual <= 1e-8
