"""Data fission on the precision entries themselves, with the paper's covariance types.

The refit x gets just the part of the noise ω that makes it independent of the matrix that
selected. On the √n scale, with Σ the covariance of x and in the notation of `coupling`,

    estimate   = x + Σ C₁'Ω⁻¹ω
    covariance = Σ + Σ C₁'Ω⁻¹C₁ Σ.

See docs/method.md, 'The other methods'.
"""

import numpy as np

from selgraph._common.types import Floats
from selgraph._gaussian import dense
from selgraph._gaussian.covariance import Covariance
from selgraph._inference.coupling import Slopes, couple
from selgraph._inference.entries.refit_covariance import RefitCovariance
from selgraph._inference.estimate import PrecisionEstimate
from selgraph._selection.noise import Noise


def estimate_by_fission(sampling: RefitCovariance, noise: Noise) -> PrecisionEstimate:
    """Make the refit in `sampling` independent of a selection that used this `noise`."""
    refit = sampling.refit
    refit_cov = sampling.cov
    nobs = sampling.sample.nobs
    slopes = Slopes.of_data(refit, sampling.empirical_slopes)
    coupling = couple(slopes, noise.root, noise.omega).multiply_out()

    def lower_panel(part: slice) -> Floats:
        onward = slice(part.start, None)
        from_noise = refit_cov[onward] @ (coupling.data_data @ refit_cov[:, part])
        return (refit_cov[onward, part] + from_noise) / nobs

    params = refit.params + refit_cov @ coupling.data_noise / np.sqrt(nobs)
    params_cov = dense.symmetric_from_panels(np.empty_like(refit_cov), lower_panel)
    return PrecisionEstimate(refit.support, params, Covariance(params_cov))
