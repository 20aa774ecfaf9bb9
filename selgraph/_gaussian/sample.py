"""The data as the likelihood sees them."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from selgraph._types import Floats, Ints

LEAST_ROWS = 3


@dataclass(frozen=True)
class Sample:
    """A covariance matrix and, unless only that was given, the rows behind it.

    `rows` are centred, free of `covariates`, and have mean square `cov`. `nobs` is their
    number less the rank of the covariates.
    """

    cov: Floats
    nobs: int
    rows: Floats | None = None
    covariates: Floats | None = None

    @classmethod
    def of(cls, residuals: Floats, nobs: int, covariates: Floats | None = None) -> "Sample":
        """Takes over `residuals`, which may be large, and rescales them in place."""
        residuals *= np.sqrt(len(residuals) / nobs)
        return cls(residuals.T @ residuals / len(residuals), nobs, residuals, covariates)

    def part(self, chosen: Ints) -> "Sample":
        """Some of the rows, centred and adjusted anew so that parts stay independent."""
        assert self.rows is not None
        rows = self.rows[chosen] * np.sqrt(self.nobs / len(self.rows))
        rank = residualize(rows, None if self.covariates is None else self.covariates[chosen])
        return Sample.of(rows, len(rows) - rank)


def residualize(rows: Floats, covariates: Floats | None) -> int:
    """Remove the mean and the covariates from `rows` in place; return the covariates' rank."""
    for _ in range(2):  # a large mean leaves rounding error behind
        rows -= rows.mean(axis=0)
    if covariates is None:
        return 0
    varying = covariates[:, np.ptp(covariates, axis=0) > 0]
    if not varying.size:
        return 0
    centred = varying - varying.mean(axis=0)
    centred -= centred.mean(axis=0)
    basis = linalg.orth(centred / np.abs(centred).max(axis=0), rcond=1e-10)
    rows -= basis @ (basis.T @ rows)
    return basis.shape[1]
