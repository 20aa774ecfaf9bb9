"""The data as the likelihood sees them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import linalg

from selgraph._gaussian.support import Support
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
        covariates = None if self.covariates is None else self.covariates[chosen]
        return Sample.of(rows, len(rows) - residualize(rows, covariates), covariates)

    @cached_property
    def row_variances(self) -> Floats:
        """Each row's covariance as a multiple of `cov`, which is 1 on average.

        Covariates take more from some rows than from others, and all from a site's only row.
        """
        assert self.rows is not None
        n_rows = len(self.rows)
        leverage = 1 / n_rows + np.sum(_basis(self.covariates, n_rows) ** 2, axis=1)
        return (1 - leverage) * n_rows / (self.nobs - 1)

    @cached_property
    def unevenness(self) -> float:
        """How much unequal `row_variances` alone inflate the fourth moments."""
        return float(np.mean(self.row_variances**2))

    def influence(self, chosen: slice, entries: Support) -> Floats:
        """ψ for some rows. Its mean square over all rows is n times the variance of `cov`."""
        assert self.rows is not None
        rows = self.rows[chosen]
        products = rows[:, entries.rows] * rows[:, entries.cols]
        products -= np.outer(self.row_variances[chosen], entries.take(self.cov))
        return products / np.sqrt(self.unevenness)


def residualize(rows: Floats, covariates: Floats | None) -> int:
    """Remove the mean and the covariates from `rows` in place; return the covariates' rank."""
    for _ in range(2):  # a large mean leaves rounding error behind
        rows -= rows.mean(axis=0)
    basis = _basis(covariates, len(rows))
    if basis.size:
        rows -= basis @ (basis.T @ rows)
    return basis.shape[1]


def _basis(covariates: Floats | None, n_rows: int) -> Floats:
    """Orthonormal columns that span the centred covariates."""
    if covariates is None or not (varying := covariates[:, np.ptp(covariates, axis=0) > 0]).size:
        return np.empty((n_rows, 0))
    centred = varying - varying.mean(axis=0)
    centred -= centred.mean(axis=0)
    return linalg.orth(centred / np.abs(centred).max(axis=0), rcond=1e-10)
