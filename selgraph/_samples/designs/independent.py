"""Independent observations: each row is a unit of its own. This is the default design."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from selgraph._common.notes import Note
from selgraph._common.types import Floats, Ints
from selgraph._samples.designs.design import DesignDescription, SamplingDesign
from selgraph._samples.designs.overlap import check_overlap
from selgraph._samples.designs.rows import Arrangement, LabelledRows
from selgraph._samples.observations import Observations

# How many rows must have both values of a pair, and how many make a note needless.
_FEWEST_SHARED_ROWS = 10
_ENOUGH_SHARED_ROWS = 50


@dataclass(frozen=True)
class IndependentRows(SamplingDesign):
    name = "independent"
    unit_name = "rows"
    label_nouns: ClassVar[Mapping[str, str]] = {}
    unit_argument = None
    has_exchangeable_units = True

    n_rows: int

    @classmethod
    def arrange(cls, rows: LabelledRows) -> tuple[Self, Arrangement]:
        return cls(len(rows.usable)), Arrangement(rows.usable)

    @property
    def n_units(self) -> int:
        return self.n_rows

    @property
    def unit_of_row(self) -> Ints:
        return np.arange(self.n_rows)

    def aggregate(self, influence: Floats) -> Floats:
        return influence

    def take(self, units: Ints) -> tuple[Ints, Self]:
        return units, type(self)(len(units))

    def check(self, data: Observations) -> list[Note]:
        if data.seen.all():
            return []
        seen = data.seen.astype(float)
        return check_overlap(
            data, self, seen.T @ seen, fewest=_FEWEST_SHARED_ROWS, enough=_ENOUGH_SHARED_ROWS
        )

    def count_free_units(self, covariate_rank: int) -> int:
        return self.n_rows - covariate_rank

    def describe(self) -> DesignDescription:
        return DesignDescription(name=self.name, unit_name=self.unit_name, n_units=None)


# All that is known of the rows behind a bare covariance matrix.
INDEPENDENT_ROWS = IndependentRows(0).describe()
