"""Assertions that two fits agree."""

import numpy as np
from numpy.testing import assert_allclose


def assert_same_fit(first_model, second_model):
    """Two models give the same estimates and standard errors under one seed."""
    first = first_model.fit(cov_type="nonrobust", seed=1)
    second = second_model.fit(cov_type="nonrobust", seed=1)
    assert_allclose(first.params, second.params, atol=1e-7)
    assert_allclose(first.bse, second.bse, atol=1e-7)


def assert_matches(res, expected, tolerance):
    """A fit matches its transcription, to `tolerance` in units of the standard errors."""
    deviations = np.sqrt(np.diag(expected.cov))
    assert_allclose((res.params - expected.params) / deviations, 0, atol=tolerance)
    cov_errors = (res.cov_params() - expected.cov) / np.outer(deviations, deviations)
    assert_allclose(cov_errors, 0, atol=tolerance)


def assert_same_answers(first, second):
    """Two results, such as a fit and its saved copy, answer exactly alike."""
    assert first.summary().as_text() == second.summary().as_text()
    assert first.conf_int().equals(second.conf_int())
    assert first.centrality(weights="precision").equals(second.centrality(weights="precision"))
    assert np.array_equal(first.selection.omega, second.selection.omega)
