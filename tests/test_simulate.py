"""The true networks of simulations, and the rows drawn from them."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import selgraph as sg
from selgraph import simulate


def test_generators_make_their_graphs():
    islands = simulate.islands(seed=1)
    across = np.not_equal.outer(*[islands.communities.to_numpy()] * 2)
    assert islands.adjacency.to_numpy()[across].sum() == 2 * 10 * 3
    assert islands.adjacency.to_numpy()[~across].sum() / (70 * 13) == pytest.approx(0.3, abs=0.07)
    assert_allclose(np.diag(islands.cov), 1)
    assert list(simulate.chain(4).adjacency.sum()) == [1, 2, 2, 1]
    assert simulate.scale_free(30, 2).adjacency.sum().sum() == 2 * (1 + 28 * 2)
    assert simulate.random_graph(60, 0.2, seed=1).adjacency.mean(axis=None) == pytest.approx(
        0.2, abs=0.03
    )


def test_rows_have_the_true_covariance(truth, data):
    for population in (truth, truth.heavy_tailed(9), simulate.from_rows(data)):
        assert_allclose(population.sample(100_000, seed=1).cov(), population.cov, atol=0.025)


def test_pseudo_true_is_the_population_refit_in_the_samples_units(truth):
    data = truth.sample(50, seed=1)
    res = sg.SelectiveGraphModel(data).fit(seed=1)
    kept, precision = np.triu(res.selection.precision) != 0, np.zeros((8, 8))
    precision[kept] = simulate.pseudo_true(truth, res)
    cov = np.linalg.inv(precision + np.triu(precision, 1).T)
    assert_allclose(cov[kept], (truth.cov.to_numpy() / np.outer(*[data.std(ddof=0)] * 2))[kept])
    influence = simulate.pseudo_true(truth, res, "EI[x1]", weights="precision")
    assert influence.iloc[0] == pytest.approx(precision[0, 1:].sum())
