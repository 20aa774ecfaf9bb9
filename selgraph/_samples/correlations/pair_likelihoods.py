"""The likelihood of one pair's latent correlation ρ, with each column's own parameters held fixed.

This is the second of the two steps of `polychoric`. The estimate sets the sum of the rows' scores
to 0. So a row's influence is

    (its own score + the change that it makes to all scores through the first step) / information,

where the information is minus the slope in ρ of the sum of the scores.
"""

from typing import Protocol

import numpy as np

from selgraph._common.types import Floats, Ints
from selgraph._samples.correlations.latent import Score, polychoric_score, polyserial_score
from selgraph._samples.correlations.thresholds import Thresholds, group_rows
from selgraph._samples.observations import StandardizedColumn

_EMPTY_CELL_COUNT = 0.5  # what the empty cell of a 2 x 2 table is filled with


class PairLikelihood(Protocol):
    """A sum of terms, each of which counts as often as its entry in `weights` says."""

    weights: Floats
    has_filled_cell: bool

    def is_perfectly_ordered(self) -> bool:
        """Whether no row goes against the columns' common order, which would make ρ = ±1."""

    def score(self, corr: float) -> Score:
        """The score of each term."""

    def influence(self, corr: float) -> Floats:
        """The influence of every row of the data on `corr`, which must be the maximum."""


class PolychoricLikelihood:
    """For two ordinal columns.

    A cell holds the rows that share a case in both columns. The terms are the complete cells, in
    which both are observed, and then the filled cell if there is one.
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
        self._first_codes = first.case_codes[first_complete]
        self._second_codes = second.case_codes[second_complete]
        self._first_limits = first.limits[:, first_complete]
        self._second_limits = second.limits[:, second_complete]

        is_empty = np.ones((len(first.category_counts), len(second.category_counts)), dtype=bool)
        is_empty[self._first_codes, self._second_codes] = False
        self.has_filled_cell = is_empty.shape == (2, 2) and int(np.count_nonzero(is_empty)) == 1
        if self.has_filled_cell:
            first_code, second_code = np.argwhere(is_empty)[0]
            self._fill_cell(first_code, second_code)

    def is_perfectly_ordered(self) -> bool:
        if self.has_filled_cell:
            return False
        return _is_perfectly_ordered(self._first_codes, self._second_codes)

    def score(self, corr: float) -> Score:
        return polychoric_score(self._first_limits, self._second_limits, corr)

    def influence(self, corr: float) -> Floats:
        score = self.score(corr)
        information = -self.weights @ score.by_corr
        if self.has_filled_cell:
            return self._row_weights * self._influence_with_filled_cell(score, information)

        by_cell = np.zeros(len(self._is_complete))
        by_cell[self._is_complete] = score.value
        by_cell += self._influence_through(self._first, self._first_cases, score.by_first)
        by_cell += self._influence_through(self._second, self._second_cases, score.by_second)
        return self._row_weights * (by_cell / information)[self._cell_of_row]

    def _fill_cell(self, first_code: int, second_code: int) -> None:
        """Add a term for the empty cell, without which the maximum would be at ρ = ±1."""
        first_limits = self._first.average_limits(first_code)
        second_limits = self._second.average_limits(second_code)
        self._first_limits = np.hstack([self._first_limits, first_limits])
        self._second_limits = np.hstack([self._second_limits, second_limits])
        self.weights = np.append(self.weights, _EMPTY_CELL_COUNT)

    def _influence_through(self, column: Thresholds, cases: Ints, score_slopes: Floats) -> Floats:
        """For each cell, one row's influence on the sum of the scores, through a column's limits.

        `cases` has each cell's case in that column, and `score_slopes` the slopes of each term's
        score in its limits.
        """
        slopes = self.weights * score_slopes
        return column.influence_through_limits(slopes, cases[self._is_complete])[cases]

    def _influence_with_filled_cell(self, score: Score, information: Floats) -> Floats:
        """The real rows' scores, centred, and scaled to give ρ the variance 1 / information.

        Most of that variance comes from the filled cell, which has no row to carry it.
        """
        real_scores = score.value[:-1]
        real_weights = self.weights[:-1]
        centred = real_scores - np.average(real_scores, weights=real_weights)
        sum_of_squares = real_weights @ centred**2
        by_cell = np.zeros(len(self._is_complete))
        by_cell[self._is_complete] = centred
        return by_cell[self._cell_of_row] / np.sqrt(sum_of_squares * information)


class PolyserialLikelihood:
    """For an ordinal column and a continuous one. The terms are the `rows` that have both.

    `raw_values` are those of the continuous column in these rows, before covariates are taken out.
    """

    has_filled_cell = False

    def __init__(
        self, ordinal: Thresholds, continuous: StandardizedColumn, rows: Ints, raw_values: Floats
    ) -> None:
        self._ordinal = ordinal
        self._continuous = continuous
        self._rows = rows
        self._raw_values = raw_values
        self._cases = ordinal.case_of_row[rows]
        self.weights = ordinal.row_weights[rows]

    def is_perfectly_ordered(self) -> bool:
        return _is_perfectly_ordered(self._ordinal.case_codes[self._cases], self._raw_values)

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


def _is_perfectly_ordered(codes: Ints, values: Floats | Ints) -> bool:
    """Whether `values` never fall from one category of `codes` to the next, or never rise."""
    used_codes = np.flatnonzero(np.bincount(codes))
    categories = [values[codes == code] for code in used_codes]
    lowest = np.array([category.min() for category in categories])
    highest = np.array([category.max() for category in categories])
    never_falls = (highest[:-1] <= lowest[1:]).all()
    never_rises = (lowest[:-1] >= highest[1:]).all()
    return bool(never_falls or never_rises)
