"""Choosing the penalty by the extended BIC."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import selgraph as sg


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
