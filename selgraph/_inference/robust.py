"""The covariance of the refit for rows that need not be Gaussian: a shrunken sandwich.

    S = ξ S₁ + (1 - ξ) κ S₀

S₀ is the Gaussian covariance, S₁ the sandwich, and κ their mean ratio over the edges.
"""

import numpy as np
from scipy import sparse

from selgraph._gaussian import dense
from selgraph._gaussian.sample import Sample
from selgraph._gaussian.support import Support
from selgraph._runtime import progress
from selgraph._types import Floats

_VALUES_PER_BLOCK, _LEAST_ROWS_PER_BLOCK = 250_000, 256


def refit_covariance(
    sample: Sample, support: Support, jacobian: sparse.csr_array, gain: Floats, cov_type: str
) -> tuple[float, Floats]:
    """κ and S for √n times the coordinates with this `jacobian` J. `gain` is J H⁻¹."""
    cov, kurtosis, share = np.zeros_like(gain), 1.0, 0.0
    if cov_type != "nonrobust":
        _add_sandwich(cov, sample, support, gain)
        if len(edges := support.edges):
            gaussian = jacobian.multiply(gain).sum(axis=1)
            kurtosis = float(np.mean(np.diag(cov)[edges] / gaussian[edges]))
        # Found by simulation: the sandwich is noisy until rows outnumber parameters.
        trusted = sample.nobs / (sample.nobs + len(support))
        share = {"robust": trusted, "sandwich": 1.0, "elliptical": 0.0}[cov_type]

    def lower_panel(part: slice) -> Floats:
        gaussian = (jacobian @ gain[part].T)[part.start :]
        return share * cov[part.start :, part] + (1 - share) * kurtosis * gaussian

    return kurtosis, dense.symmetric_from_panels(cov, lower_panel)


def _add_sandwich(cov: Floats, sample: Sample, support: Support, gain: Floats) -> None:
    """Add S₁ to the lower panels of `cov`, a block of rows at a time."""
    assert sample.rows is not None
    n_rows, step = len(sample.rows), max(_VALUES_PER_BLOCK // len(support), _LEAST_ROWS_PER_BLOCK)
    for start in progress(range(0, n_rows, step), "robust variances"):
        scores = support.halving * sample.influence(slice(start, start + step), support)
        influence = scores @ gain.T
        for part in dense.panels(len(cov)):
            cov[part.start :, part] += influence[:, part.start :].T @ influence[:, part] / n_rows
