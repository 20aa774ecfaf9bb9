"""The covariance of the refit for rows that need not be Gaussian: a shrunken sandwich.

    S = ξ S₁ + (1 - ξ) κ S₀

S₀ is the Gaussian covariance, S₁ the sandwich, and κ their mean ratio over the edges. With few
clusters ξ is small, and κ S₀ would make all edges equally precise. The sandwich of the single rows
knows better, so it takes the share that their number has earned.
"""

import numpy as np
from scipy import sparse

from selgraph._common.types import Floats
from selgraph._gaussian import dense
from selgraph._gaussian.support import Support
from selgraph._samples.sample import Sample, SamplingUnits


def refit_covariance(
    sample: Sample, support: Support, jacobian: sparse.csr_array, gain: Floats, cov_type: str
) -> tuple[float, Floats]:
    """κ and S for √n times the coordinates with this `jacobian` J. `gain` is J H⁻¹."""

    def sandwich_and_ratio(units: SamplingUnits) -> tuple[Floats, float]:
        sandwich = _sandwich(units, sample.nobs, support, gain)
        ratios = (np.diag(sandwich) / jacobian.multiply(gain).sum(axis=1))[support.edges]
        return sandwich, float(ratios.mean()) if len(ratios) else 1.0

    if cov_type == "nonrobust":
        cov, variance_ratio, gaussian_weight = np.zeros_like(gain), 1.0, 1.0
    else:
        assert sample.units is not None
        cov, variance_ratio = sandwich_and_ratio(sample.units)
        share = {"sandwich": 1.0, "elliptical": 0.0}.get(
            cov_type, sandwich_weight(sample.units, support)
        )
        cov *= share
        gaussian_weight = (1 - share) * variance_ratio
        if (rows := sample.units.row_level) is not None:
            of_rows, ratio = sandwich_and_ratio(rows)
            weight = max(sandwich_weight(rows, support) - share, 0) * min(variance_ratio / ratio, 1)
            of_rows *= weight
            cov += of_rows
            gaussian_weight -= weight * ratio

    def lower_panel(part: slice) -> Floats:
        gaussian = (jacobian @ gain[part].T)[part.start :]
        return cov[part.start :, part] + gaussian_weight * gaussian

    return variance_ratio, dense.symmetric_from_panels(cov, lower_panel)


def sandwich_weight(units: SamplingUnits, support: Support) -> float:
    """ξ, found by simulation: the sandwich is noisy until units outnumber parameters."""
    return units.n_free / (units.n_free + len(support))


def _sandwich(units: SamplingUnits, nobs: int, support: Support, gain: Floats) -> Floats:
    """The lower panels of S₁, from a block of units at a time."""
    cov = np.zeros_like(gain)
    for block in units.influence(support):
        block *= np.sqrt(nobs) * support.halving
        influence = block @ gain.T
        for part in dense.panels(len(cov)):
            cov[part.start :, part] += influence[:, part.start :].T @ influence[:, part]
    return cov
