"""Data fission: the refit, plus the noise that makes it independent of what selected.

After Rasines and Young (2023), and Leiner, Duan, Wasserman and Ramdas (2025).
"""

import numpy as np

from selgraph._common.types import Floats
from selgraph._gaussian import dense
from selgraph._gaussian.covariance import Covariance, Products
from selgraph._inference.coupling import Slopes, couple
from selgraph._inference.entries.refit_covariance import RefitCovariance
from selgraph._inference.estimate import PrecisionEstimate
from selgraph._inference.pcor.parametrization import PcorParametrization, SelectionAdjustment
from selgraph._selection.noise import Noise


def fission_adjustment(coordinates: PcorParametrization, noise: Noise) -> SelectionAdjustment:
    coupling = couple(Slopes.of_data(coordinates.refit), noise.root, noise.omega)
    gain = coordinates.gain
    nothing_explained = np.empty((len(gain.matrix), 0))
    spread = Products(gain.matrix, coupling.gained_data_half(gain), nothing_explained)
    return SelectionAdjustment(gain.matrix @ coupling.data_noise, spread)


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
