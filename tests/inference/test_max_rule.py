"""The variances of a design with a working covariance, against a dense transcription."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import selgraph as sg
from selgraph._gaussian.support import Support
from selgraph._inference.pcor.delta_method import coordinates_jacobian
from tests.helpers.series import draw_panel, draw_series
from tests.samples.variances import entry_cov

MODELS = {
    "series": lambda: sg.SelectiveGraphModel(draw_series(300, 1), design=sg.TimeSeries()),
    "panel": lambda: sg.SelectiveGraphModel(
        draw_panel([40] * 12, 1), design=sg.Panel("id", time="t")
    ),
}
ENTRIES = Support.full(5)


def differentiate_pcor(cov):
    """The slopes of the saturated partial correlations in the entries of the covariance."""

    def pcor(matrix):
        precision = np.linalg.inv(matrix)
        scaled = -precision / np.sqrt(np.outer(np.diag(precision), np.diag(precision)))
        return ENTRIES.take(scaled)[ENTRIES.edges]

    steps = [1e-6 * ENTRIES.matrix(unit) for unit in np.eye(len(ENTRIES))]
    return pcor(cov), np.array([(pcor(cov + step) - pcor(cov - step)) / 2e-6 for step in steps]).T


def transcribe(model, half_weight_at, to_shrink_on):
    """Return the covariance of the partial correlations, and κ. Each size sets one weight."""
    sample = model._data.sample
    pcor, slopes = differentiate_pcor(sample.cov)
    c = sample.cov
    i, j = ENTRIES.rows, ENTRIES.cols
    gaussian = slopes @ (c[i][:, i] * c[j][:, j] + c[i][:, j] * c[j][:, i]) @ slopes.T
    sandwich = slopes @ entry_cov(model, ENTRIES) @ slopes.T
    working = slopes @ sample.units.working_cov.products.among(ENTRIES) @ slopes.T
    assert_allclose(np.diag(gaussian), (1 - pcor**2) ** 2, rtol=1e-6)

    weight = sample.nobs / (sample.nobs + to_shrink_on)
    working = weight * working + (1 - weight) * np.mean(np.diag(working / gaussian)) * gaussian
    ratio = np.mean(np.diag(sandwich / working))
    xi = sample.units.n_free / (sample.units.n_free + half_weight_at)
    if sample.units.working_cov.is_estimate:
        xi = 0
        ratio = max(ratio, 1)
    mixture = xi * sandwich + (1 - xi) * ratio * working
    stretch = np.sqrt(np.maximum(np.diag(sandwich / mixture), 1))
    assert 0 < np.count_nonzero(stretch > 1) < len(stretch)
    return mixture * np.outer(stretch, stretch), ratio


def covariance_of_pcor(res):
    estimate = res._network.fit.estimate
    jacobian = coordinates_jacobian(ENTRIES, estimate.params).toarray()[ENTRIES.edges]
    return jacobian @ estimate.cov.matrix() @ jacobian.T


@pytest.mark.parametrize("name", MODELS)
def test_the_refits_covariance(name):
    model = MODELS[name]()
    nobs = model.nobs_effective
    expected, _ = transcribe(model, 15, 15)
    expected *= nobs / (nobs - 4 - 2)
    assert_allclose(covariance_of_pcor(model.fit("naive", lam=1e-7)), expected, atol=1e-8)


@pytest.mark.parametrize("name", MODELS)
def test_the_saturated_covariance(name):
    model = MODELS[name]()
    nobs = model.nobs_effective
    expected, ratio = transcribe(model, 100, 100)
    expected *= 1 + max(ratio, 1) * 6 / (nobs - 6)
    assert_allclose(covariance_of_pcor(model.fit("edgewise")), expected, atol=1e-8)


@pytest.mark.parametrize("name", MODELS)
def test_every_way_to_ask_the_stretched_covariance_agrees(name):
    cov = MODELS[name]().fit("edgewise")._network.fit.estimate.cov
    matrix = cov.matrix()
    gradients = np.random.default_rng(1).normal(size=(3, 15))
    places = np.array([1, 4, 5, 13])
    assert_allclose(cov.at(np.arange(15)[:, None], np.arange(15)), matrix, atol=1e-14)
    assert_allclose(cov.among(places), matrix[np.ix_(places, places)], atol=1e-14)
    assert_allclose(cov.times(gradients[0]), matrix @ gradients[0], atol=1e-14)
    for some in (gradients, gradients * np.isin(range(15), places)):
        assert_allclose(cov.of(some), some @ matrix @ some.T, atol=1e-13)
