"""The base class of sampling designs. docs/development.md shows how to add one.

A design divides the rows into units that are independent of each other. Standard errors come from
the units' influences, and a split, a resample or a permutation moves whole units. A time series has
no such rows, and `series.py` says what takes their place.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import ClassVar, Self

import numpy as np

from selgraph._common.notes import Note
from selgraph._common.runtime import progress
from selgraph._common.types import Floats, Ints
from selgraph._gaussian.support import Support
from selgraph._samples.batches import batch_entries
from selgraph._samples.designs.rows import Arrangement, LabelledRows
from selgraph._samples.observations import CorrelationEstimator, EstimatorType, Observations
from selgraph._samples.standardize import MIN_ROWS
from selgraph._samples.working import WorkingCovariance


@dataclass(frozen=True, kw_only=True)
class DesignWording:
    """A design's words for reports.

    Attributes
    ----------
    label, explanation
        Its name in a summary, and a note there on which network it gives.
    sentence, reference
        Its part of the methods paragraph, and the source that this cites.
    resampling
        What the tests between groups draw, in the plural.
    """

    label: str
    sentence: str
    explanation: str
    reference: str
    resampling: str = "permutations"


@dataclass(frozen=True, kw_only=True)
class DesignDescription:
    """What reports and saved files keep of a design.

    Attributes
    ----------
    name
        The design's name.
    unit_name
        What its units are called, in the plural.
    n_units
        How many independent units there are, or None if the rows are not grouped into any.
    wording
        What more there is to say of it, if anything.
    """

    name: str
    unit_name: str
    n_units: int | None
    wording: DesignWording | None = None

    @property
    def has_independent_rows(self) -> bool:
        return self.n_units is None and self.wording is None


@dataclass(frozen=True, kw_only=True)
class Estimation:
    """An `estimator` of the correlations, with the `data` as it was given them.

    `design` is the design with all that it has learnt from the data, and `notes` are its doubts.
    """

    design: "SamplingDesign"
    data: Observations
    estimator: CorrelationEstimator
    notes: list[Note] = field(default_factory=list)


class SamplingDesign(ABC):
    """How the rows of one table depend on each other, and what they weigh.

    Attributes
    ----------
    name
        Its name in saved files.
    unit_name
        What messages call its units, in the plural.
    label_nouns
        The arguments that label the rows for it, each with a noun for one such label.
    labels_of_tables
        Those that default to each table's number, if the data may be a list of tables.
    unit_argument
        The one of those whose labels mean the same unit in every group of a comparison, if any.
    has_exchangeable_units
        Whether any unit could stand in for any other. Only then may a test move units between
        groups, or a bootstrap drop some at random.
    has_working_cov
        Whether its variances lean on `model_covariance`, and follow the max rule.
    group_refusal
        The message that refuses a comparison of groups, if it must be refused.
    """

    name: ClassVar[str]
    unit_name: ClassVar[str]
    label_nouns: ClassVar[Mapping[str, str]]
    labels_of_tables: ClassVar[tuple[str, ...]] = ()
    unit_argument: ClassVar[str | None]
    has_exchangeable_units: ClassVar[bool]
    has_working_cov: ClassVar[bool] = False
    group_refusal: ClassVar[str | None] = None

    @classmethod
    @abstractmethod
    def arrange(cls, rows: LabelledRows) -> tuple[Self, Arrangement]:
        """Choose and order the rows that a network uses, and build their design."""

    @property
    @abstractmethod
    def n_units(self) -> int:
        """The number of independent units."""

    @property
    @abstractmethod
    def unit_of_row(self) -> Ints:
        """Each row's unit. Units are numbered from 0."""

    @abstractmethod
    def aggregate(self, influence: Floats) -> Floats:
        """Turn the rows' influences into the units', whose sum of squares estimates a variance."""

    @abstractmethod
    def take(self, units: Ints) -> tuple[Ints, Self]:
        """Return the rows of some units, and their design. A unit that is taken twice is two."""

    @abstractmethod
    def check(self, data: Observations) -> list[Note]:
        """Refuse data that have too few units, for some pair or in all, and note those with few."""

    @abstractmethod
    def describe(self) -> DesignDescription:
        """Return what reports and saved files keep."""

    @property
    def row_level(self) -> "SamplingDesign | None":
        """The design of the same rows as independent ones, if the variances are to lean on it."""
        return None

    def model_covariance(self, corr: Floats, deviations: Floats, nobs: int) -> WorkingCovariance:
        """Return the working covariance of a matrix with these correlations and deviations."""
        return WorkingCovariance.of_independent_rows(corr, deviations, nobs)

    def estimate(self, estimator_type: EstimatorType, data: Observations) -> Estimation:
        """Estimate the correlations. A design may first add weights or covariates to the data."""
        return Estimation(design=self, data=data, estimator=estimator_type(data))

    def estimate_nobs(self, estimator: CorrelationEstimator, data: Observations) -> int:
        """Return how many complete Gaussian rows would estimate the correlations as precisely."""
        corr = estimator.corr
        pairs = Support.of(1 - np.eye(len(corr)))
        correction = self.covariate_correction(data)
        # With n such rows, a correlation ρ has the variance (1 - ρ²)² / n.
        sum_of_inverse_nobs = 0.0
        for batch in progress(batch_entries(pairs, len(data)), "effective n"):
            influence = correction * self.aggregate(estimator.influence(pairs[batch]))
            variances = np.einsum("ij,ij->j", influence, influence)
            sum_of_inverse_nobs += np.sum(variances / (1 - pairs[batch].take(corr) ** 2) ** 2)
        mean_inverse_nobs = max(sum_of_inverse_nobs / len(pairs), 1 / (len(data) - data.rank))
        return max(round(1 / mean_inverse_nobs), MIN_ROWS)

    def estimate_nobs_of_means(self, data: Observations, covariate_correction: float) -> float:
        """Return the effective n of the columns' means, or infinity if it is no limit."""
        return np.inf

    def count_free_units(self, covariate_rank: int) -> int:
        """Return what the units are worth to a sandwich: fewer, if some are used up or small."""
        return self.n_units

    def sum_by_unit(self, values: Floats) -> Floats:
        """Add up the rows of each unit."""
        return values

    @property
    def unit_sizes(self) -> Floats:
        """How many rows each unit has, or what they weigh."""
        return np.bincount(self.unit_of_row).astype(float)

    @property
    def has_repeated_units(self) -> bool:
        """Whether some unit has several rows."""
        return bool(np.bincount(self.unit_of_row).max(initial=0) > 1)

    def find_owners(self, owner_of_row: Ints) -> Ints:
        """Return each unit's number among the units of all groups, given each row's."""
        owners = np.empty(self.n_units, dtype=np.intp)
        owners[self.unit_of_row] = owner_of_row
        return owners

    def split(self, rng: np.random.Generator, share: float) -> tuple[Ints, Ints]:
        """Return a random `share` of the units, and the rest. The two must be independent."""
        order = rng.permutation(self.n_units)
        n_first = round(share * self.n_units)
        return order[:n_first], order[n_first:]

    def resample(self, rng: np.random.Generator) -> Ints:
        """Draw as many units as there are, with replacement."""
        return rng.integers(self.n_units, size=self.n_units)

    def covariate_correction(self, data: Observations) -> float:
        """The factor on influences that makes up for what the covariates take from their squares.

        With M the covariates' residual maker, it is √(tr M / Σ M²ᵢⱼ). The sum runs over the pairs
        of rows i and j that are in one unit.
        """
        basis = data.regressors[:, 1:] * np.sqrt(data.row_weights)[:, None]
        hat_squares_within_units = _sum_hat_squares(basis, self.unit_of_row)
        trace = len(data) - data.rank
        squares_within_units = len(data) - 2 * data.rank + hat_squares_within_units
        return float(np.sqrt(trace / squares_within_units))


def _sum_hat_squares(basis: Floats, unit_of_row: Ints) -> float:
    """The sum of (BB')²ᵢⱼ over the rows i and j that share a unit, where B is the `basis`."""
    if basis.size == 0:
        return 0.0
    rows_by_unit = np.argsort(unit_of_row, kind="stable")
    unit_sizes = np.bincount(unit_of_row)[unit_of_row[rows_by_unit]]
    total = 0.0
    for size in np.unique(unit_sizes):
        blocks = basis[rows_by_unit[unit_sizes == size].reshape(-1, size)]  # one for each unit
        if size > basis.shape[1]:  # B'B has the same sum of squares as BB', and is smaller
            blocks = blocks.transpose(0, 2, 1)
        total += np.sum((blocks @ blocks.transpose(0, 2, 1)) ** 2)
    return float(total)
