"""The covariance of the refit for rows that need not be Gaussian: a shrunken sandwich.

    S = ξ S₁ + (1 - ξ) κ S₀

S₀ is the Gaussian covariance, S₁ the sandwich, and κ their mean ratio over the edges.
"""

import numpy as np
from scipy import sparse

from selgraph._gaussian import dense
from selgraph._gaussian.sample import Sample
from selgraph._gaussian.support import Support
from selgraph._types import Floats


def refit_covariance(
    sample: Sample, support: Support, jacobian: sparse.csr_array, gain: Floats, cov_type: str
) -> tuple[float, Floats]:
    """κ and S for √n times the coordinates with this `jacobian` J. `gain` is J H⁻¹."""
    cov, kurtosis, share = np.zeros_like(gain), 1.0, 0.0
    if cov_type != "nonrobust":
        assert sample.units is not None
        _add_sandwich(cov, sample, support, gain)
        if len(edges := support.edges):
            gaussian = jacobian.multiply(gain).sum(axis=1)
            kurtosis = float(np.mean(np.diag(cov)[edges] / gaussian[edges]))
        # Found by simulation: the sandwich is noisy until units outnumber parameters.
        trusted = sample.units.n_free / (sample.units.n_free + len(support))
        share = {"robust": trusted, "sandwich": 1.0, "elliptical": 0.0}[cov_type]

    def lower_panel(part: slice) -> Floats:
        gaussian = (jacobian @ gain[part].T)[part.start :]
        return share * cov[part.start :, part] + (1 - share) * kurtosis * gaussian

    return kurtosis, dense.symmetric_from_panels(cov, lower_panel)


def _add_sandwich(cov: Floats, sample: Sample, support: Support, gain: Floats) -> None:
    """Add S₁ to the lower panels of `cov`, a block of units at a time."""
    assert sample.units is not None
    for block in sample.units.influence(support):
        block *= np.sqrt(sample.nobs) * support.halving
        influence = block @ gain.T
        for part in dense.panels(len(cov)):
            cov[part.start :, part] += influence[:, part.start :].T @ influence[:, part]
