"""The likelihood of one pair's latent correlation ρ, with each column's own parameters held fixed.

This is the second of the two steps of `polychoric`. The estimate sets the sum of the rows' scores
to 0. So a row's influence is

    (its own score + the change that it makes to all scores through the first step) / information,

where the information is minus the slope in ρ of the sum of the scores.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from selgraph._common.types import Floats, Ints
from selgraph._samples.correlations.latent import (
    Score,
    condition_limits,
    interval_likelihood,
    polychoric_probability,
    polychoric_score,
    polyserial_score,
)
from selgraph._samples.correlations.sparse_tables import Cells, PairTable
from selgraph._samples.correlations.thresholds import Thresholds, group_rows
from selgraph._samples.observations import StandardizedColumn

_HALF_ROW = 0.5


class PairLikelihood(Protocol):
    """A sum of terms, each of which counts as often as its entry in `weights` says."""

    weights: Floats
    table: PairTable

    def log_likelihood(self, corr: float) -> float:
        """The sum itself."""

    def score(self, corr: float) -> Score:
        """The score of each term."""

    def influence(self, corr: float) -> Floats:
        """The influence of every row of the data on `corr`, which must be the maximum."""

    def spread_over_rows(self, by_term: Floats) -> Floats:
        """For every row of the data, its weight times its term's value, or 0 if it has no term."""

    def measure_contradiction(self, sign: int) -> float:
        """How far apart some row's two latent values must be. Above 0, ρ cannot be `sign`."""

    def find_cells_against_order(self, sign: int) -> Cells:
        """Where a row with average covariates would show that ρ is not `sign`."""


@dataclass(frozen=True)
class FilledLikelihood:
    """The likelihood of the real `rows`, and of half a row in the `cells` if there are any."""

    rows: PairLikelihood
    cells: Cells | None = None

    def differentiate(self, corr: float) -> tuple[float, float]:
        """The slope and the curvature of the log likelihood."""
        score = self.rows.score(corr)
        slope = float(self.rows.weights @ score.value)
        curvature = float(self.rows.weights @ score.by_corr)
        if self.cells is None:
            return slope, curvature
        added_slope, added_curvature = self.cells.differentiate(corr)
        return slope + _HALF_ROW * added_slope, curvature + _HALF_ROW * added_curvature

    def influence(self, corr: float) -> Floats:
        """The influence of every row of the data on `corr`, which must be the maximum.

        Most of the variance of a filled table's ρ comes from the half row, which is not there to
        carry it. So the real rows' scores are centred, and scaled to the variance 1 / information.
        """
        if self.cells is None:
            return self.rows.influence(corr)
        _, curvature = self.differentiate(corr)
        scores = self.rows.score(corr).value
        centred = scores - np.average(scores, weights=self.rows.weights)
        sum_of_squares = self.rows.weights @ centred**2
        return self.rows.spread_over_rows(centred) / np.sqrt(sum_of_squares * -curvature)


class PolychoricLikelihood:
    """For two ordinal columns.

    A cell holds the rows that share a case in both columns. The terms are the complete cells, in
    which both are observed.
    """

    def __init__(self, first: Thresholds, second: Thresholds) -> None:
        self._first = first
        self._second = second
        # A case of the first column fixes the covariates, so the second's category fixes its case.
        cells = group_rows(first.case_of_row, second.row_codes)
        self._cell_of_row = cells.group_of_row
        self._first_cases = first.case_of_row[cells.examples]
        self._second_cases = second.case_of_row[cells.examples]
        self._is_complete = (
            first.is_observed[self._first_cases] & second.is_observed[self._second_cases]
        )

        first_complete = self._first_cases[self._is_complete]
        second_complete = self._second_cases[self._is_complete]
        self._row_weights = first.row_weights
        self.weights = np.bincount(self._cell_of_row, self._row_weights)[self._is_complete]
        self._first_limits = first.limits[:, first_complete]
        self._second_limits = second.limits[:, second_complete]
        self.table = PairTable(
            codes=first.case_codes[first_complete],
            values=second.case_codes[second_complete],
            sizes=cells.sizes[self._is_complete],
        )

    def log_likelihood(self, corr: float) -> float:
        probabilities = polychoric_probability(self._first_limits, self._second_limits, corr)
        with np.errstate(divide="ignore"):
            return float(self.weights @ np.log(probabilities.clip(0)))

    def score(self, corr: float) -> Score:
        return polychoric_score(self._first_limits, self._second_limits, corr)

    def influence(self, corr: float) -> Floats:
        score = self.score(corr)
        information = -self.weights @ score.by_corr
        by_cell = np.zeros(len(self._is_complete))
        by_cell[self._is_complete] = score.value
        by_cell += self._influence_through(self._first, self._first_cases, score.by_first)
        by_cell += self._influence_through(self._second, self._second_cases, score.by_second)
        return self._row_weights * (by_cell / information)[self._cell_of_row]

    def spread_over_rows(self, by_term: Floats) -> Floats:
        by_cell = np.zeros(len(self._is_complete))
        by_cell[self._is_complete] = by_term
        return self._row_weights * by_cell[self._cell_of_row]

    def measure_contradiction(self, sign: int) -> float:
        second_limits = self._second_limits if sign > 0 else -self._second_limits[::-1]
        return _measure_widest_gap(self._first_limits, second_limits)

    def find_cells_against_order(self, sign: int) -> Cells:
        return Cells.against_order(self._first.average_bounds, self._second.average_bounds, sign)

    def find_lone_empty_cell(self) -> Cells | None:
        """The empty cell of a 2 x 2 table, if this is such a table and has just one."""
        if len(self._first.category_counts) != 2 or len(self._second.category_counts) != 2:
            return None
        is_empty = np.ones((2, 2), dtype=bool)
        is_empty[self.table.codes, self.table.values.astype(np.intp)] = False
        if np.count_nonzero(is_empty) != 1:
            return None
        first_code, second_code = np.argwhere(is_empty)[0]
        return Cells(
            first=self._first.average_bounds[first_code : first_code + 2, None],
            second=self._second.average_bounds[second_code : second_code + 2, None],
        )

    def _influence_through(self, column: Thresholds, cases: Ints, score_slopes: Floats) -> Floats:
        """For each cell, one row's influence on the sum of the scores, through a column's limits.

        `cases` has each cell's case in that column, and `score_slopes` the slopes of each term's
        score in its limits.
        """
        slopes = self.weights * score_slopes
        return column.influence_through_limits(slopes, cases[self._is_complete])[cases]


class PolyserialLikelihood:
    """For an ordinal column and a continuous one. The terms are the `rows` that have both.

    `raw_values` are those of the continuous column in these rows, before covariates are taken out.
    """

    def __init__(
        self, ordinal: Thresholds, continuous: StandardizedColumn, rows: Ints, raw_values: Floats
    ) -> None:
        self._ordinal = ordinal
        self._continuous = continuous
        self._rows = rows
        self._cases = ordinal.case_of_row[rows]
        self.weights = ordinal.row_weights[rows]
        self.table = PairTable(
            codes=ordinal.case_codes[self._cases], values=raw_values, sizes=np.ones_like(rows)
        )

    def log_likelihood(self, corr: float) -> float:
        limits = self._ordinal.limits[:, self._cases]
        conditional = condition_limits(limits, self._continuous.values[self._rows], corr)
        return float(self.weights @ interval_likelihood(conditional).log_probability)

    def score(self, corr: float) -> Score:
        limits = self._ordinal.limits[:, self._cases]
        return polyserial_score(limits, self._continuous.values[self._rows], corr)

    def influence(self, corr: float) -> Floats:
        score = self.score(corr)
        information = -self.weights @ score.by_corr
        slopes_in_limits = self.weights * score.by_first
        through_limits = self._ordinal.influence_through_limits(slopes_in_limits, self._cases)
        slopes_in_values = np.zeros(len(self._ordinal.case_of_row))
        slopes_in_values[self._rows] = self.weights * score.by_second

        by_row = self._ordinal.row_weights * through_limits[self._ordinal.case_of_row]
        by_row += self._continuous.influence_through_values(slopes_in_values)
        by_row[self._rows] += self.weights * score.value
        return by_row / information

    def spread_over_rows(self, by_term: Floats) -> Floats:
        by_row = np.zeros(len(self._ordinal.case_of_row))
        by_row[self._rows] = self.weights * by_term
        return by_row

    def measure_contradiction(self, sign: int) -> float:
        values = sign * self._continuous.values[self._rows]
        return _measure_widest_gap(self._ordinal.limits[:, self._cases], np.array([values, values]))

    def find_cells_against_order(self, sign: int) -> Cells:
        """There, the continuous value lies beyond the thresholds of the row's own category."""
        bounds = self._ordinal.average_bounds
        return Cells.against_order(bounds, bounds if sign > 0 else -bounds[::-1], sign)


def _measure_widest_gap(first: Floats, second: Floats) -> float:
    """The largest distance between a term's two intervals. It is negative if all overlap."""
    higher_start = np.maximum(first[0], second[0])
    lower_end = np.minimum(first[1], second[1])
    return float(np.max(higher_start - lower_end))
