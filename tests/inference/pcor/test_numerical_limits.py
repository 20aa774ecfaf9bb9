"""Fits that rounding or overflow would spoil are refused."""

import numpy as np
import pytest

import selgraph as sg


def correlated(correlation):
    return sg.SelectiveGraphModel.from_covariance(correlation + (1 - correlation) * np.eye(30), 200)


def test_an_adjustment_that_would_overflow_is_an_error(model):
    with pytest.raises(sg.FitError, match="too large to compute with"):
        model.fit("fission", randomization=1e-5, seed=1)


def test_strong_correlations_fit_until_rounding_would_spoil_them():
    edges = correlated(0.9).fit(seed=1).edges()
    assert edges["std_err"].between(0.03, 0.2).all()
    for method in ("smle", "fission"):
        with pytest.raises(sg.FitError, match="collinear"):
            correlated(0.99999).fit(method, seed=1)
