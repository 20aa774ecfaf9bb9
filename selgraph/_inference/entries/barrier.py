"""The paper's selective MLE (Theorems 1 and 2), with a barrier for the chance of selection.

All work is on the √n scale. With u the centre of the penalised solution and D its stiffness,

    estimate = x + Σ_E C₁'Ω⁻¹ (C₁ x + C₂ u + r)
    cov      = Σ_E + Σ_E [C₁'Ω⁻¹C₁ - C₁'Ω⁻¹C₂ (C₂'Ω⁻¹C₂ + D)⁻¹ C₂'Ω⁻¹C₁] Σ_E
"""

import numpy as np

from selgraph._common.types import Floats
from selgraph._gaussian import dense
from selgraph._gaussian.covariance import Covariance
from selgraph._gaussian.information import information_times
from selgraph._gaussian.refit import inverse
from selgraph._gaussian.support import Support
from selgraph._inference.coupling import Slopes, couple
from selgraph._inference.entries.orthant import barrier_centre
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
    """`paper_share` of the offset is the published one. `reach` tapers the barrier."""
    support, nobs, cov = sampling.refit.support, sampling.sample.nobs, sampling.cov
    start = np.sqrt(nobs) * support.take(penalised)
    implied_omega = noise.omega + paper_share * _taylor_remainder(sampling, penalised)
    refit, ridge = sampling.refit, support.gradient(penalty.ridge)
    slopes = Slopes(refit, refit.cov, ridge, sampling.empirical_slopes)
    coupling = couple(slopes, noise.root, implied_omega).formed()
    centre = barrier_centre(coupling.solution_solution, start, coupling.solution_noise, reach)

    # Matrices that have served are overwritten: at most three are held for the lasso.
    if coupling.solution_data is None:
        correction = -centre.force
        spent = np.multiply(centre.stiffness[:, None], cov, out=coupling.data_data)
    else:
        correction = coupling.data_noise + (centre.point - start) @ coupling.solution_data
        spent = np.matmul(coupling.solution_data, cov, out=coupling.solution_solution)
    dense.whiten(centre.factor, spent)

    def lower_panel(part: slice) -> Floats:
        rest = slice(part.start, None)
        if coupling.solution_data is None:
            gained = centre.stiffness[:, None] * cov[:, part]
        else:
            gained = coupling.data_data @ cov[:, part]
        return (cov[rest, part] + cov[rest] @ gained - spent[:, rest].T @ spent[:, part]) / nobs

    params = sampling.refit.params + cov @ correction / np.sqrt(nobs)
    params_cov = dense.symmetric_from_panels(centre.factor, lower_panel)
    add_scale_variance(params_cov, sampling.refit.params, sampling.scale_variance / nobs)
    return PrecisionEstimate(support, params, Covariance(params_cov))


def _taylor_remainder(sampling: RefitCovariance, penalised: Floats) -> Floats:
    """The paper's offset r less the exact one."""
    refit = sampling.refit
    entries = Support.full(refit.support.n_nodes)
    change = refit.support.take(penalised) - refit.params
    linear = information_times(refit.cov, entries, refit.support, change)
    return np.sqrt(sampling.sample.nobs) * (
        entries.gradient(inverse(penalised) - refit.cov) + linear
    )
