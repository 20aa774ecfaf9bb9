"""The data as selection and inference see them, whatever kind they were."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
from scipy import linalg

from selgraph._common.runtime import progress
from selgraph._common.types import Floats, Ints
from selgraph._gaussian.support import Support

MIN_ROWS = 3
_VALUES_PER_BLOCK, _LEAST_ROWS_PER_BLOCK = 250_000, 256


class SamplingUnits(Protocol):
    """The independent parts of the data: rows, or clusters of rows."""

    @property
    def name(self) -> str:
        """What to call them."""

    @property
    def n_free(self) -> int:
        """Their number, less any that covariates use up."""

    @property
    def row_level(self) -> "SamplingUnits | None":
        """The rows of clusters, as if they were independent."""

    def __len__(self) -> int: ...

    def influence(self, entries: Support) -> Iterator[Floats]:
        """Blocks B, units by entries. The sum of B'B is the covariance of these entries."""

    def part(self, chosen: Ints) -> "Sample":
        """The sample of some units, made anew so that parts stay independent."""


@dataclass(frozen=True)
class Sample:
    """A covariance matrix, its effective n and, unless only those were given, its units.

    The matrix may be indefinite. `notes` are doubts about how it was estimated. Dependent rows
    can give the columns' means a lower effective n, `nobs_of_means`. If
    `information_varies_by_pair`, the effective n is only a mean over pairs of nodes.
    """

    cov: Floats
    nobs: int
    units: SamplingUnits | None = None
    notes: tuple[str, ...] = ()
    nobs_of_means: float = np.inf
    information_varies_by_pair: bool = False

    @classmethod
    def of(cls, residuals: Floats, nobs: int, covariates: Floats | None = None) -> "Sample":
        """Takes over `residuals`, which may be large, and rescales them in place."""
        residuals *= np.sqrt(len(residuals) / nobs)
        cov = residuals.T @ residuals / len(residuals)
        return cls(cov, nobs, PlainRows(residuals, cov, nobs, covariates))

    @property
    def degrees_of_freedom(self) -> float:
        """What a regression of one node on others has to spend."""
        return min(self.nobs, self.nobs_of_means)

    @property
    def rows(self) -> "PlainRows | None":
        """The units, if they are plain rows. The paper's covariance types need those."""
        return self.units if isinstance(self.units, PlainRows) else None


@dataclass(frozen=True)
class PlainRows:
    """Complete, independent rows: centred, free of `covariates`, and with mean square `cov`."""

    values: Floats
    cov: Floats
    n_free: int
    covariates: Floats | None
    name = "rows"
    row_level = None

    def __len__(self) -> int:
        return len(self.values)

    def part(self, chosen: Ints) -> Sample:
        rows = self.values[chosen] * np.sqrt(self.n_free / len(self))
        covariates = None if self.covariates is None else self.covariates[chosen]
        return Sample.of(rows, len(rows) - residualize(rows, covariates), covariates)

    @cached_property
    def _variances(self) -> Floats:
        """Each row's covariance as a multiple of `cov`, which is 1 on average.

        Covariates take more from some rows than from others, and all from a site's only row.
        """
        leverage = 1 / len(self) + np.sum(covariate_basis(self.covariates, len(self)) ** 2, axis=1)
        return (1 - leverage) * len(self) / (self.n_free - 1)

    @cached_property
    def unevenness(self) -> float:
        """How much the rows' unequal variances alone inflate the fourth moments."""
        return float(np.mean(self._variances**2))

    def influence(self, entries: Support) -> Iterator[Floats]:
        step = max(_VALUES_PER_BLOCK // len(entries), _LEAST_ROWS_PER_BLOCK)
        for start in progress(range(0, len(self), step), "robust variances"):
            chosen = slice(start, start + step)
            products = self.values[chosen][:, entries.rows] * self.values[chosen][:, entries.cols]
            products -= np.outer(self._variances[chosen], entries.take(self.cov))
            products /= np.sqrt(self.unevenness * len(self) * self.n_free)
            yield products


def residualize(rows: Floats, covariates: Floats | None) -> int:
    """Remove the mean and the covariates from `rows` in place; return the covariates' rank."""
    for _ in range(2):  # a large mean leaves rounding error behind
        rows -= rows.mean(axis=0)
    basis = covariate_basis(covariates, len(rows))
    if basis.size:
        rows -= basis @ (basis.T @ rows)
    return basis.shape[1]


def covariate_basis(covariates: Floats | None, n_rows: int) -> Floats:
    """Orthonormal columns that span the centred covariates."""
    if covariates is None or not (varying := covariates[:, np.ptp(covariates, axis=0) > 0]).size:
        return np.empty((n_rows, 0))
    centred = varying - varying.mean(axis=0)
    centred -= centred.mean(axis=0)
    return linalg.orth(centred / np.abs(centred).max(axis=0), rcond=1e-10)
