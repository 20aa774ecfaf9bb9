"""Assertions that two fits agree."""

import numpy as np
from numpy.testing import assert_allclose


def assert_same_fit(first, second):
    first, second = (model.fit(cov_type="nonrobust", seed=1) for model in (first, second))
    assert_allclose(first.params, second.params, atol=1e-7)
    assert_allclose(first.bse, second.bse, atol=1e-7)


def assert_matches(res, expected, tolerance):
    """In units of the standard errors."""
    deviations = np.sqrt(np.diag(expected.cov))
    assert_allclose((res.params - expected.params) / deviations, 0, atol=tolerance)
    gaps = (res.cov_params() - expected.cov) / np.outer(deviations, deviations)
    assert_allclose(gaps, 0, atol=tolerance)


def assert_same_answers(first, second):
    assert first.summary().as_text() == second.summary().as_text()
    assert first.conf_int().equals(second.conf_int())
    assert first.centrality(weights="precision").equals(second.centrality(weights="precision"))
    assert np.array_equal(first.selection.omega, second.selection.omega)
