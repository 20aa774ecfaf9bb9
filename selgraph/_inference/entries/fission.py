"""Data fission on the precision entries themselves, with the paper's covariance types."""

import numpy as np

from selgraph._common.types import Floats
from selgraph._gaussian import dense
from selgraph._gaussian.covariance import Covariance
from selgraph._inference.coupling import Slopes, couple
from selgraph._inference.entries.refit_covariance import RefitCovariance
from selgraph._inference.estimate import PrecisionEstimate
from selgraph._selection.noise import Noise


def estimate_by_fission(sampling: RefitCovariance, noise: Noise) -> PrecisionEstimate:
    """The same on the precision entries themselves, with the paper's covariance types."""
    support, nobs, cov = sampling.refit.support, sampling.sample.nobs, sampling.cov
    slopes = Slopes.of_data(sampling.refit, sampling.empirical_slopes)
    coupling = couple(slopes, noise.root, noise.omega).formed()

    def lower_panel(part: slice) -> Floats:
        rest = slice(part.start, None)
        return (cov[rest, part] + cov[rest] @ (coupling.data_data @ cov[:, part])) / nobs

    params = sampling.refit.params + cov @ coupling.data_noise / np.sqrt(nobs)
    params_cov = dense.symmetric_from_panels(np.empty_like(cov), lower_panel)
    return PrecisionEstimate(support, params, Covariance(params_cov))
