"""The network that EBIC selects, against qgraph's EBICglasso."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import selgraph as sg
from selgraph._samples.sample import Sample
from selgraph._selection.select import PenaltyOptions, select_as_qgraph

pytestmark = pytest.mark.r

# glasso's default `thr` is too loose to settle the weakest edges. R would take that name as short
# for `threshold`, unless both are given.
EBIC_GLASSO = """suppressMessages(suppressWarnings(
  qgraph::EBICglasso(S, n, gamma, threshold = FALSE, thr = 1e-10)
))"""


def assert_same_as_qgraph(r, table, gamma):
    corr = table.corr().to_numpy()
    options = PenaltyOptions(
        lam="ebic", l1_ratio=1.0, penalize_diagonal=False, ebic_gamma=gamma, sigma=0.0
    )
    solution, _ = select_as_qgraph(Sample(corr, len(table)), options)
    deviations = np.sqrt(solution.precision.diagonal())
    ours = np.eye(len(corr)) - solution.precision / np.outer(deviations, deviations)
    theirs = np.asarray(r.from_r(r.run(EBIC_GLASSO, S=corr, n=len(table), gamma=gamma)))

    assert solution.kkt_residual <= 1e-8
    # At the top of its grid, qgraph can keep an edge of the size of a rounding error.
    assert_array_equal(np.triu(ours, 1) != 0, np.abs(np.triu(theirs, 1)) > 1e-14)
    assert_allclose(ours, theirs, atol=1e-7)


@pytest.mark.real_data
@pytest.mark.parametrize("gamma", [0, 0.25, 0.5, 1])
@pytest.mark.parametrize("n_rows", [150, 2436])
def test_the_network_of_bfi_is_that_of_qgraph(r, n_rows, gamma):
    table = r.from_r(r.run("na.omit(psych::bfi[1:25])")).astype(float)
    assert_same_as_qgraph(r, table.head(n_rows), gamma)


@pytest.mark.parametrize("gamma", [0, 0.5, 1])
@pytest.mark.parametrize("n_rows", [25, 100, 1000])
def test_a_simulated_network_is_that_of_qgraph(r, n_rows, gamma):
    table = sg.simulate.islands(3, 5, seed=1).sample(n_rows, seed=1)
    assert_same_as_qgraph(r, table, gamma)
