"""Conditioning on the signs of the non-randomized solution (Lee, Sun, Sun and Taylor, 2016)."""

import numpy as np

from selgraph._common.types import Floats
from selgraph._gaussian import dense
from selgraph._gaussian.covariance import Covariance
from selgraph._gaussian.information import information
from selgraph._gaussian.refit import inverse
from selgraph._inference.entries.refit_covariance import RefitCovariance
from selgraph._inference.estimate import Polyhedron, PrecisionEstimate
from selgraph._selection.solver import Penalty


def estimate_in_polyhedron(
    sampling: RefitCovariance, penalised: Floats, penalty: Penalty
) -> PrecisionEstimate:
    """One Newton step undoes the penalty, so the solution is linear in the estimate."""
    support = sampling.refit.support
    solution, ridge = support.take(penalised), support.gradient(penalty.ridge)
    signs = np.sign(solution)
    hessian = information(inverse(penalised), support)
    shrinkage = support.gradient(penalty.l1) * signs + ridge * solution
    params = solution + dense.solve(dense.factorize(hessian.copy()), shrinkage)

    cov = sampling.cov / sampling.sample.nobs
    response = cov.copy()
    if ridge.any():
        hessian[np.diag_indices(len(ridge))] += ridge
        response -= dense.invert(hessian) @ (ridge[:, None] * cov)
    response *= signs[:, None]
    return PrecisionEstimate(
        support, params, Covariance(cov), Polyhedron(np.abs(solution), response)
    )
