"""The paper's selective MLE (Theorems 1 and 2), with a barrier for the chance of selection.

All work is on the √n scale, in the notation of `coupling`. Let Σ be the covariance of the refit x,
û the centre of the penalised solution given its signs, and D the barrier's Hessian at û. Then

    estimate   = x + Σ C₁'Ω⁻¹ (C₁ x + C₂ û + r)
    covariance = Σ + Σ [C₁'Ω⁻¹C₁ - B' (Q + D)⁻¹ B] Σ.

Where C₂ = -C₁, the estimate is x plus Σ times the barrier's gradient at û, and the bracket is
D - D (Q + D)⁻¹ D. See docs/paper.md, 'The barrier estimators'.
"""

import numpy as np

from selgraph._common.types import Floats
from selgraph._gaussian import dense
from selgraph._gaussian.covariance import Covariance
from selgraph._gaussian.information import information_times
from selgraph._gaussian.refit import Refit, inverse
from selgraph._gaussian.support import Support
from selgraph._inference.coupling import Slopes, StoredCoupling, couple
from selgraph._inference.entries.orthant import Centre, find_centre
from selgraph._inference.entries.refit_covariance import RefitCovariance, add_scale_variance
from selgraph._inference.estimate import PrecisionEstimate
from selgraph._selection.noise import Noise
from selgraph._selection.solver import Penalty


def estimate_with_barrier(
    sampling: RefitCovariance,
    penalised: Floats,
    penalty: Penalty,
    noise: Noise,
    *,
    paper_share: float,
    reach: float,
) -> PrecisionEstimate:
    """Adjust the refit in `sampling` for the selection of the p x p solution `penalised`.

    The offset r is `paper_share` of the published one, and the rest of the one that makes the map
    exact. The barrier fades beyond `reach` standard deviations from 0, which may be infinite.
    """
    refit = sampling.refit
    support = refit.support
    nobs = sampling.sample.nobs
    solution = np.sqrt(nobs) * support.take(penalised)

    # C₁ x + C₂ u + r at the observed x and u. With the exact offset, that is ω itself.
    implied_omega = noise.omega + paper_share * _taylor_remainder(refit, penalised, nobs)
    slopes = Slopes(
        refit=refit,
        solution_cov=refit.cov,
        ridge=support.gradient(penalty.ridge),
        empirical=sampling.empirical_slopes,
    )
    coupling = couple(slopes, noise.root, implied_omega).multiply_out()
    centre = find_centre(coupling.solution_solution, solution, coupling.solution_noise, reach)

    # C₁'Ω⁻¹ (C₁ x + C₂ û + r)
    if coupling.solution_data is None:
        correction = -centre.force
    else:
        correction = coupling.data_noise + (centre.point - solution) @ coupling.solution_data
    params = refit.params + sampling.cov @ correction / np.sqrt(nobs)

    params_cov = _adjusted_covariance(sampling.cov, coupling, centre, nobs)
    add_scale_variance(params_cov, refit.params, sampling.scale_variance / nobs)
    return PrecisionEstimate(support, params, Covariance(params_cov))


def _adjusted_covariance(
    refit_cov: Floats, coupling: StoredCoupling, centre: Centre, nobs: int
) -> Floats:
    """The covariance of the estimate, divided by n, for Σ = `refit_cov`.

    It overwrites Q in `coupling` and the factor in `centre`, so that the lasso holds at most
    three |E| x |E| matrices.
    """
    curvature = centre.curvature[:, None]
    # The part that is subtracted is explained' explained.
    explained = coupling.solution_solution
    if coupling.solution_data is None:
        np.multiply(curvature, refit_cov, out=explained)
    else:
        np.matmul(coupling.solution_data, refit_cov, out=explained)
    dense.whiten(centre.factor, explained)

    def lower_panel(part: slice) -> Floats:
        onward = slice(part.start, None)
        if coupling.solution_data is None:
            first_term_times_cov = curvature * refit_cov[:, part]
        else:
            first_term_times_cov = coupling.data_data @ refit_cov[:, part]
        panel = refit_cov[onward, part] + refit_cov[onward] @ first_term_times_cov
        panel -= explained[:, onward].T @ explained[:, part]
        return panel / nobs

    return dense.symmetric_from_panels(centre.factor, lower_panel)


def _taylor_remainder(refit: Refit, penalised: Floats, nobs: int) -> Floats:
    """The paper's offset r less the exact one, at all p(p + 1)/2 entries.

    It is √n times the error of linearising Θ⁻¹ between the refit and the penalised solution.
    """
    all_entries = Support.full(refit.support.n_nodes)
    params_change = refit.support.take(penalised) - refit.params
    linear_change = -information_times(refit.cov, all_entries, refit.support, params_change)
    actual_change = all_entries.gradient(inverse(penalised) - refit.cov)
    return np.sqrt(nobs) * (actual_change - linear_change)
