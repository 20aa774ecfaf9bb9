"""The saturated fit and its covariance, against plain transcriptions of the formulas."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose

import selgraph as sg
from selgraph._inference.saturated.influence import StoredInfluence
from tests.helpers.mixed_tables import POLYCHORIC, SITES


def to_fisher(cov):
    precision = np.linalg.inv(cov)
    scales = np.sqrt(np.diag(precision))
    return np.arctanh((-precision / np.outer(scales, scales))[np.triu_indices(len(cov), 1)])


def differentiate(cov, direction, step=1e-6):
    return (to_fisher(cov + step * direction) - to_fisher(cov - step * direction)) / (2 * step)


def transcribe_fisher_cov(rows, covariates):
    """The shrunken sandwich of all Fisher's z, by finite differences and a regression's hat."""
    n, p = rows.shape
    regressors = np.column_stack([np.ones(n), covariates])
    residuals = rows - regressors @ np.linalg.lstsq(regressors, rows)[0]
    cov = residuals.T @ residuals / n
    everything = np.column_stack([regressors, rows])
    leverage = sm.OLS(np.arange(n), everything).fit().get_influence().hat_matrix_diag
    influence = np.array([differentiate(cov, np.outer(row, row) / n) for row in residuals])
    sandwich = influence.T @ (influence / (1 - leverage)[:, None])

    # For Gaussian rows, the error of the covariance is L Z L', with Z a symmetric normal matrix.
    root = np.linalg.cholesky(cov)
    responses = []
    for i, j in zip(*np.triu_indices(p), strict=True):
        direction = np.outer(root[:, i], root[:, j])
        size = np.sqrt(0.5) if i == j else 1.0
        responses.append(differentiate(cov, size * (direction + direction.T)))
    gaussian = np.transpose(responses) @ responses

    n_free = n - covariates.shape[1]
    weight = n_free / (n_free + 100)
    return weight * sandwich + (1 - weight) * np.diag(sandwich).mean() * gaussian


@pytest.mark.parametrize("n_covariates", [0, 3])
def test_the_covariance_of_all_pairs_is_the_shrunken_sandwich(truth, n_covariates):
    rows = truth.heavy_tailed(6).sample(90, seed=2)
    names = ["u", "v", "w"][:n_covariates]
    covariates = pd.DataFrame(np.random.default_rng(1).normal(size=(90, len(names))), columns=names)
    formula = f". ~ {' + '.join(['1', *names])}"
    res = sg.SelectiveGraphModel.from_formula(formula, rows.join(covariates)).fit("edgewise")

    fisher_cov = transcribe_fisher_cov(rows.to_numpy(), covariates.to_numpy())
    pairs = res.pairs()
    assert_allclose(np.arctanh(pairs["estimate"]), to_fisher(res.model.corr), atol=1e-12)
    slopes = 1 - pairs["estimate"].to_numpy() ** 2
    assert_allclose(pairs["std_err"], slopes * np.sqrt(np.diag(fisher_cov)), rtol=1e-6)

    at_first_node = slopes * (pairs["node1"] == "x1").to_numpy()
    test = res.t_test(["EI[x1]", "GEI"])
    variances = [weights @ fisher_cov @ weights for weights in (at_first_node, slopes)]
    assert_allclose(test.sd, np.sqrt(variances), rtol=1e-6)


def test_a_covariance_matrix_gets_fishers_own_standard_error(data):
    pairs = sg.SelectiveGraphModel.from_covariance(data.corr(), 300).fit("edgewise").pairs()
    half_width = 1.959963985 / np.sqrt(300 - 3 - 6)  # six nodes are held fixed
    assert_allclose(pairs["ci_upper"], np.tanh(to_fisher(data.corr()) + half_width), atol=1e-8)


def test_rows_have_the_same_influence_by_either_route(data):
    """One missing value sends the data down the route for any kind of units."""
    plain = sg.SelectiveGraphModel(data).fit("edgewise").pairs()
    data.iloc[0, 0] = np.nan
    general = sg.SelectiveGraphModel(data, missing="fiml").fit("edgewise").pairs()
    assert_allclose(general["std_err"], plain["std_err"], rtol=0.02)


@pytest.mark.parametrize("options", [{"missing": "drop"}, POLYCHORIC | {"clusters": SITES}])
def test_every_piece_of_the_covariance_agrees_with_the_whole(incomplete_table, options):
    res = sg.SelectiveGraphModel(incomplete_table, **options).fit("edgewise")
    cov = res._network.fit.estimate.cov
    whole = cov.matrix()
    rng = np.random.default_rng(0)
    rows, cols = rng.integers(len(cov), size=(2, 4, 5))
    gradients = rng.normal(size=(3, len(cov))) * (rng.random(len(cov)) < 0.5)
    assert np.linalg.eigvalsh(whole).min() > 0
    assert_allclose(cov.variances, np.diag(whole))
    assert_allclose(cov.at(rows, cols), whole[rows, cols], atol=1e-15)
    assert_allclose(cov.among(np.array([1, 4, 7])), whole[np.ix_([1, 4, 7], [1, 4, 7])])
    assert_allclose(cov.of(gradients), gradients @ whole @ gradients.T)
    assert_allclose(cov.times(gradients[0]), whole @ gradients[0], atol=1e-15)


@pytest.mark.parametrize("nobs", [25, 5000])
def test_compressing_keeps_the_sandwich_and_no_rows_own_influence(truth, nobs):
    res = sg.SelectiveGraphModel(truth.sample(nobs, seed=1)).fit("edgewise")
    influence = res._network.fit.estimate.cov.influence
    by_row = influence.take(np.arange(36))
    factor = influence.compress()
    assert factor.shape == (36, min(nobs, 36))
    assert_allclose(factor @ factor.T, by_row @ by_row.T, atol=1e-14)
    assert not np.triu(factor, 1).any()
    assert_allclose(np.abs(StoredInfluence(factor).compress()), np.abs(factor), atol=1e-12)


def test_the_precision_entries_are_freed_of_their_bias(truth):
    """With 40 rows the inverse of the covariance is a third too large."""
    ratios = []
    for seed in range(150):
        res = sg.SelectiveGraphModel(truth.sample(40, seed=seed)).fit("edgewise", lam=0.9)
        ratios.append((res.params / sg.simulate.pseudo_true(truth, res)).mean())
    assert np.mean(ratios) == pytest.approx(1, abs=0.05)
