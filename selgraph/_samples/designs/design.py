"""The base class of sampling designs. docs/development.md shows how to add one.

A design divides the rows into units that are independent of each other. Standard errors come from
the units' influences, and a split, a resample or a permutation moves whole units.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np
import pandas as pd

from selgraph._common.notes import Note
from selgraph._common.types import Floats, Ints
from selgraph._samples.observations import Observations


@dataclass(frozen=True, kw_only=True)
class DesignDescription:
    """What reports and saved files keep of a design.

    Attributes
    ----------
    name
        The design's name.
    unit_name
        What its independent units are called, in the plural.
    n_units
        How many there are, or None if each row is one.
    """

    name: str
    unit_name: str
    n_units: int | None

    @property
    def has_independent_rows(self) -> bool:
        return self.n_units is None


class SamplingDesign(ABC):
    """How the rows of one table depend on each other, and what they weigh.

    Attributes
    ----------
    name
        Its name in saved files.
    unit_name
        What messages call its units, in the plural.
    label_nouns
        The model's arguments that label the rows for it, each with a noun for one such label.
    unit_argument
        The one of those whose labels mean the same unit in every group of a comparison, if any.
    has_exchangeable_units
        Whether a permutation test may move units between groups.
    """

    name: ClassVar[str]
    unit_name: ClassVar[str]
    label_nouns: ClassVar[Mapping[str, str]]
    unit_argument: ClassVar[str | None]
    has_exchangeable_units: ClassVar[bool]

    @classmethod
    @abstractmethod
    def from_labels(cls, labels: pd.DataFrame) -> Self:
        """Build the design of some rows. `labels` has a column for each of `label_nouns`."""

    @property
    @abstractmethod
    def n_units(self) -> int:
        """The number of independent units."""

    @property
    @abstractmethod
    def unit_of_row(self) -> Ints:
        """Each row's unit. Units are numbered from 0, in the order in which they first appear."""

    @property
    @abstractmethod
    def row_level(self) -> "SamplingDesign | None":
        """The design that takes the rows as independent, or None if this one does.

        With few units, the variances borrow their shape from that design's.
        """

    @abstractmethod
    def aggregate(self, influence: Floats) -> Floats:
        """Turn the rows' influences into the units', whose sum of squares estimates a variance."""

    @abstractmethod
    def sum_by_unit(self, values: Floats) -> Floats:
        """Add up the rows of each unit."""

    @abstractmethod
    def take(self, units: Ints) -> tuple[Ints, Self]:
        """Return the rows of some units, and their design. A unit that is taken twice is two."""

    @abstractmethod
    def check(self, data: Observations) -> list[Note]:
        """Refuse data that have too few units, for some pair or in all, and note those with few."""

    @abstractmethod
    def count_free_units(self, covariate_rank: int) -> int:
        """Return the number of units, less any that the covariates use up."""

    @abstractmethod
    def estimate_nobs_of_means(self, data: Observations, covariate_correction: float) -> float:
        """Return the effective n of the columns' means, or infinity if dependence costs nothing."""

    @property
    def has_repeated_units(self) -> bool:
        """Whether some unit has several rows."""
        return self.n_units < len(self.unit_of_row)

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
        basis = data.regressors[:, 1:]
        hat_squares_within_units = 0.0
        for term in basis.T:
            hat_squares_within_units += np.sum(self.sum_by_unit(basis * term[:, None]) ** 2)
        trace = len(data) - data.rank
        squares_within_units = len(data) - 2 * data.rank + hat_squares_within_units
        return float(np.sqrt(trace / squares_within_units))

    def describe(self) -> DesignDescription:
        n_units = None if self.row_level is None else self.n_units
        return DesignDescription(name=self.name, unit_name=self.unit_name, n_units=n_units)
