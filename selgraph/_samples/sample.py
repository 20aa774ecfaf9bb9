"""The data as selection and inference see them, whatever kind they were.

A sample is a covariance matrix, its effective n, and the influence of each independent unit on it.
See docs/method.md, "Other kinds of data".
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol, Self

import numpy as np

from selgraph._common.notes import Note
from selgraph._common.runtime import progress
from selgraph._common.types import Floats, Ints
from selgraph._gaussian.support import Support
from selgraph._samples.covariates import covariate_basis, remove_covariates
from selgraph._samples.designs.design import DesignDescription, SamplingDesign
from selgraph._samples.designs.independent import INDEPENDENT_ROWS, IndependentRows
from selgraph._samples.standardize import MIN_ROWS, centre
from selgraph._samples.working import WorkingCovariance

_VALUES_PER_BLOCK = 250_000
_FEWEST_ROWS_PER_BLOCK = 256


class SamplingUnits(Protocol):
    """The independent parts of the data, such as rows or clusters, as inference needs them."""

    @property
    def n_free(self) -> int:
        """What they are worth to a sandwich: their number, less any that are used up or small."""

    @property
    def row_level(self) -> "SamplingUnits | None":
        """The rows as if they were independent, if the variances are to lean on those."""

    @property
    def working_cov(self) -> WorkingCovariance | None:
        """The design's model of the error, if the variances are to lean on that instead."""

    @property
    def rows_per_pair(self) -> float:
        """How many rows have both values of a pair of nodes, on average."""

    def __len__(self) -> int: ...

    def influence(self, entries: Support) -> Iterator[Floats]:
        """Yield blocks B, units by entries. The sum of B'B is the covariance of these entries."""


class CollectedUnits(SamplingUnits, ABC):
    """The units of one table. Unlike those of pooled groups, they can be split and rescaled."""

    @property
    @abstractmethod
    def design(self) -> SamplingDesign:
        """How they were collected."""

    @abstractmethod
    def take_part(self, chosen: Ints) -> "Sample":
        """Return the sample of some units, made anew so that the parts stay independent."""

    @abstractmethod
    def rescale(self, factors: Floats) -> Self:
        """Return the units with each column multiplied by its factor."""

    def take_rough_part(self, chosen: Ints) -> "Sample":
        """As `take_part`, for a use that reads neither the effective n nor the notes."""
        return self.take_part(chosen)

    def __len__(self) -> int:
        return self.design.n_units

    @property
    def fewest_in_part(self) -> int:
        """The fewest units that a part can have, when the covariates have used up theirs."""
        if self.design.has_working_cov:  # such a design checks each part by its own rules
            return MIN_ROWS
        return MIN_ROWS + len(self) - self.n_free


@dataclass(frozen=True)
class Sample:
    """A covariance matrix, and what is known of its sampling error.

    Attributes
    ----------
    cov
        The matrix. It may be indefinite.
    nobs
        Its effective n.
    units
        Its independent units, or None if only the matrix and n were given.
    notes
        Doubts about how it was estimated.
    nobs_of_means
        The effective n of the columns' means, which dependent rows can make the lower one.
    information_varies_by_pair
        Whether the effective n is only a mean over the pairs of nodes.
    """

    cov: Floats
    nobs: int
    units: SamplingUnits | None = None
    notes: tuple[Note, ...] = ()
    nobs_of_means: float = np.inf
    information_varies_by_pair: bool = False

    @classmethod
    def from_residuals(cls, residuals: Floats, nobs: int, covariates: Floats | None) -> "Sample":
        """Make the sample of plain rows. It takes over `residuals`, and rescales them in place."""
        residuals *= np.sqrt(len(residuals) / nobs)
        cov = residuals.T @ residuals / len(residuals)
        units = PlainRows(values=residuals, cov=cov, nobs=nobs, covariates=covariates)
        return cls(cov, nobs, units)

    @property
    def degrees_of_freedom(self) -> float:
        """What a regression of one node on others has to spend."""
        return min(self.nobs, self.nobs_of_means)

    @property
    def rows_per_pair(self) -> float:
        """How many rows have both values of a pair of nodes, on average."""
        return self.nobs if self.units is None else self.units.rows_per_pair

    @property
    def rows(self) -> "PlainRows | None":
        """The units, if they are plain rows. The paper's covariance types need those."""
        return self.units if isinstance(self.units, PlainRows) else None

    @property
    def collected_units(self) -> CollectedUnits:
        """The units of a sample that is known to have come from one table."""
        assert isinstance(self.units, CollectedUnits)
        return self.units

    def describe_design(self) -> DesignDescription:
        if self.units is None:
            return INDEPENDENT_ROWS
        return self.collected_units.design.describe()

    def rescale(self, factors: Floats) -> "Sample":
        """Return the sample with each column multiplied by its factor."""
        units = None if self.units is None else self.collected_units.rescale(factors)
        return replace(self, cov=self.cov * np.outer(factors, factors), units=units)


@dataclass(frozen=True, kw_only=True)
class PlainRows(CollectedUnits):
    """Complete, independent rows, whose Pearson covariance is a mean of their products.

    `values` are centred and free of the `covariates`, and their mean product is `cov`. `nobs` is
    their number less the rank of the covariates.
    """

    values: Floats
    cov: Floats
    nobs: int
    covariates: Floats | None

    @property
    def design(self) -> SamplingDesign:
        return IndependentRows(len(self.values))

    @property
    def n_free(self) -> int:
        return self.nobs

    @property
    def row_level(self) -> None:
        return None

    @property
    def working_cov(self) -> None:
        return None

    @property
    def rows_per_pair(self) -> float:
        return len(self.values)

    def take_part(self, chosen: Ints) -> Sample:
        rows = self.values[chosen] * np.sqrt(self.nobs / len(self))
        covariates = None if self.covariates is None else self.covariates[chosen]
        centre(rows)
        rank = remove_covariates(rows, covariates)
        return Sample.from_residuals(rows, len(rows) - rank, covariates)

    def rescale(self, factors: Floats) -> Self:
        cov = self.cov * np.outer(factors, factors)
        return replace(self, values=self.values * factors, cov=cov)

    @cached_property
    def unevenness(self) -> float:
        """How much the rows' unequal variances alone inflate the fourth moments."""
        return float(np.mean(self.relative_variances**2))

    def influence(self, entries: Support) -> Iterator[Floats]:
        rows_per_block = max(_VALUES_PER_BLOCK // len(entries), _FEWEST_ROWS_PER_BLOCK)
        divisor = np.sqrt(self.unevenness * len(self) * self.nobs)
        for start in progress(range(0, len(self), rows_per_block), "robust variances"):
            block = slice(start, start + rows_per_block)
            products = self.values[block][:, entries.rows] * self.values[block][:, entries.cols]
            products -= np.outer(self.relative_variances[block], entries.take(self.cov))
            products /= divisor
            yield products

    @cached_property
    def relative_variances(self) -> Floats:
        """Each row's covariance as a multiple of `cov`, which is 1 on average.

        Covariates take more from some rows than from others, and all from a site's only row.
        """
        return (1 - self.leverage) * len(self) / (self.nobs - 1)

    @cached_property
    def leverage(self) -> Floats:
        """Each row's leverage in the regression on the intercept and the covariates."""
        basis = covariate_basis(self.covariates, len(self))
        return 1 / len(self) + np.sum(basis**2, axis=1)
