"""Conditioning on the signs of a solution with no added noise (Lee, Sun, Sun and Taylor, 2016).

Let θ̂ be the penalised solution on E, s its signs, and H the information matrix at θ̂. One Newton
step undoes the penalty:

    estimate = θ̂ + H⁻¹ (l1 s + ridge θ̂).

So θ̂ is linear in the estimate, and the selection event s θ̂ > 0 is a polyhedron.
See docs/method.md, 'The other methods'.
"""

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
    """The one-step estimate from the p x p solution `penalised`, with the refit's covariance."""
    support = sampling.refit.support
    solution = support.take(penalised)
    signs = np.sign(solution)
    ridge = support.gradient(penalty.ridge)
    hessian = information(inverse(penalised), support)
    penalty_gradient = support.gradient(penalty.l1) * signs + ridge * solution
    params = solution + dense.solve(dense.factorize(hessian.copy()), penalty_gradient)
    params_cov = sampling.cov / sampling.sample.nobs

    # With R = diag(ridge), the slope of θ̂ in the estimate is I - (H + R)⁻¹ R.
    slack_cov = params_cov.copy()
    if ridge.any():
        hessian[np.diag_indices(len(ridge))] += ridge
        slack_cov -= dense.invert(hessian) @ (ridge[:, None] * params_cov)
    slack_cov *= signs[:, None]
    polyhedron = Polyhedron(slack=np.abs(solution), response=slack_cov)
    return PrecisionEstimate(
        support=support, params=params, cov=Covariance(params_cov), polyhedron=polyhedron
    )
