"""Pearson's correlation, on the rows where both columns are observed."""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from selgraph._common.errors import InputError
from selgraph._common.runtime import progress
from selgraph._common.types import Floats, Ints
from selgraph._gaussian.definiteness import NO_VARIANCE_LEFT
from selgraph._gaussian.support import Support
from selgraph._samples.observations import (
    Observations,
    Scales,
    StandardizedColumn,
)
from selgraph._samples.pairs import perfect_correlation


@dataclass(frozen=True)
class Moments:
    """The residuals of two columns on their common `rows`, each of length 1."""

    rows: Ints
    first: Floats
    second: Floats
    lengths: list[float]

    @classmethod
    def of(
        cls, data: Observations, pair: tuple[int, int], rows: Ints, first: Floats, second: Floats
    ) -> "Moments":
        regression = data.regression(rows)
        residuals = regression.residuals(first), regression.residuals(second)
        lengths = [float(np.sqrt(part @ part)) for part in residuals]
        for column, values, length in zip(pair, (first, second), lengths, strict=True):
            if length**2 <= NO_VARIANCE_LEFT * (values @ values):
                raise InputError(
                    f"{data.names([column])} does not vary in the {len(rows)} rows where "
                    f"{data.pair_names([pair])} are both observed. Drop one of the two."
                )
        return cls(rows, residuals[0] / lengths[0], residuals[1] / lengths[1], lengths)

    @cached_property
    def corr(self) -> float:
        return float(self.first @ self.second)

    @property
    def influence(self) -> Floats:
        return self.first * self.second - self.corr * (self.first**2 + self.second**2) / 2


class Pearson:
    def __init__(self, data: Observations) -> None:
        self._data = data
        self.columns = [StandardizedColumn(data, column) for column in range(len(data.nodes))]
        self.corr = np.eye(len(data.nodes))
        self.notes: list[str] = []
        for pair in progress(list(combinations(range(len(data.nodes)), 2)), "correlations"):
            self.corr[pair] = self.corr[pair[::-1]] = corr = self._moments(pair).corr
            if 1 - corr**2 < NO_VARIANCE_LEFT:
                raise perfect_correlation(data, pair, "where both are observed, they agree fully")

    @cached_property
    def scales(self) -> Scales | None:
        return Scales(
            np.array([column.deviation for column in self.columns]),
            np.array([column.scale_influence for column in self.columns]).T,
        )

    def influence(self, pairs: Support) -> Floats:
        influence = np.zeros((len(self._data), len(pairs)), order="F")
        for place, pair in enumerate(zip(pairs.rows, pairs.cols, strict=True)):
            influence[:, place] = self.pair_influence(pair)
        return influence

    def pair_influence(self, pair: tuple[int, int]) -> Floats:
        moments, influence = self._moments(pair), np.zeros(len(self._data))
        influence[moments.rows] = moments.influence
        return influence

    def _moments(self, pair: tuple[int, int]) -> Moments:
        rows = self._data.rows_with(*pair)
        first, second = (self.columns[column].values[rows] for column in pair)
        return Moments.of(self._data, pair, rows, first, second)
