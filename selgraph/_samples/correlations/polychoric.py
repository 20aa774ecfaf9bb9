"""Polychoric, polyserial or Pearson correlations, by whether two, one or no columns are ordinal.

They estimate the correlations of Gaussian variables that an ordinal column cuts into categories.
There are two steps, as in Olsson (1979), Olsson, Drasgow and Dorans (1982) and Muthén (1984): each
column's own parameters (`thresholds`), then each pair's ρ on the rows where both are observed
(`pair_likelihoods`). A pair whose rows cannot rule out ±1 gets half a row (`sparse_tables`).

A row's influence is the exact derivative of both steps in its weight, so it holds where the latent
variables are not Gaussian. See docs/method.md, 'Other kinds of data'.
"""

import math

import numpy as np

from selgraph._common.errors import InputError
from selgraph._common.notes import Note, info_note, warning_note
from selgraph._common.runtime import progress
from selgraph._common.types import Floats
from selgraph._gaussian.support import Support
from selgraph._samples.correlations.pair_likelihoods import (
    FilledLikelihood,
    PairLikelihood,
    PolychoricLikelihood,
    PolyserialLikelihood,
)
from selgraph._samples.correlations.pearson import Pearson
from selgraph._samples.correlations.sparse_tables import Cells
from selgraph._samples.correlations.thresholds import Thresholds
from selgraph._samples.observations import Observations, check_number_of_covariates
from selgraph._samples.pairs import Pair, list_pairs, perfect_correlation_error
from selgraph._samples.standardize import FEW_ROWS

_LARGEST_CORR = 0.999
_LARGEST_START = 0.9
_TOLERANCE = 1e-6  # for a step in ρ
_MAX_STEPS = 60

_PLAUSIBLE_LOSS = 1.92  # of log likelihood, at the ends of a 95% interval
_CLEAR_CONTRADICTION = 0.5  # latent values that are this far apart rule out _LARGEST_CORR
# An order is no accident if even at this correlation, so many rows would go against it.
_STRONG_CORR = 0.9
_TELLING_ROWS = 4


class Polychoric:
    """The `CorrelationEstimator` for correlation='polychoric'.

    `filled_cells` has the pairs that got half a row, and where it lies.
    """

    scales = None  # latent variables have no units

    def __init__(self, data: Observations) -> None:
        self._data = data
        self._pearson = Pearson(data)
        ordinal_columns = np.flatnonzero(data.is_ordinal).tolist()
        self._thresholds = {column: Thresholds(data, column) for column in ordinal_columns}

        # Pearson's correlation stays for two continuous columns, and is the start for the others.
        self.corr = self._pearson.corr.copy()
        self.filled_cells: dict[Pair, Cells] = {}
        for pair in progress(list_pairs(len(data.nodes)), "correlations"):
            likelihood = self._likelihood(pair)
            if likelihood is not None:
                i, j = pair
                self.corr[i, j] = self.corr[j, i] = self._estimate(pair, likelihood)
        self.notes = self._write_notes()

    def influence(self, pairs: Support) -> Floats:
        """Each row's influence on the correlation of each pair: rows by pairs."""
        influence = np.zeros((len(self._data), len(pairs)), order="F")
        for place, pair in enumerate(zip(pairs.rows, pairs.cols, strict=True)):
            likelihood = self._likelihood(pair)
            if likelihood is None:
                influence[:, place] = self._pearson.pair_influence(pair)
            else:
                filled = FilledLikelihood(likelihood, self.filled_cells.get(pair))
                influence[:, place] = filled.influence(self.corr[pair])
        return influence

    def _estimate(self, pair: Pair, likelihood: PairLikelihood) -> float:
        """The pair's ρ. If its rows cannot rule out ±1, it gets half a row, or is refused."""
        if isinstance(likelihood, PolychoricLikelihood):
            # Two yes/no items that differ at all can both be genuine, however many rows they have.
            empty_cell = likelihood.find_lone_empty_cell()
            if empty_cell is not None:
                return self._estimate_with_half_row(pair, likelihood, empty_cell)

        table = likelihood.table
        order = table.find_order()
        if order == 0:
            corr = _maximise(FilledLikelihood(likelihood), self.corr[pair])
        else:
            corr = float(order)
        sign = 1 if corr > 0 else -1
        is_inside = abs(corr) < 1
        if is_inside and not _is_flat_to_the_end(likelihood, corr, sign):
            return corr

        is_accident = table.expect_rows_against_order(sign * _STRONG_CORR) < _TELLING_ROWS
        if is_accident and table.n_rows >= FEW_ROWS:
            cells = likelihood.find_cells_against_order(sign)
            return self._estimate_with_half_row(pair, likelihood, cells)
        if is_inside:
            return corr
        raise self._refuse(pair)

    def _estimate_with_half_row(
        self, pair: Pair, likelihood: PairLikelihood, cells: Cells
    ) -> float:
        corr = _maximise(FilledLikelihood(likelihood, cells), self.corr[pair])
        if abs(corr) == 1:
            raise self._refuse(pair)
        self.filled_cells[pair] = cells
        return corr

    def _refuse(self, pair: Pair) -> InputError:
        reason = "hardly any row goes against their common order, as if one recoded the other"
        return perfect_correlation_error(self._data, pair, reason)

    def _likelihood(self, pair: Pair) -> PairLikelihood | None:
        """The likelihood of the pair's ρ, or None if both columns are continuous."""
        first, second = pair
        if first in self._thresholds and second in self._thresholds:
            return PolychoricLikelihood(self._thresholds[first], self._thresholds[second])
        if first in self._thresholds:
            return self._polyserial_likelihood(ordinal=first, continuous=second)
        if second in self._thresholds:
            return self._polyserial_likelihood(ordinal=second, continuous=first)
        return None

    def _polyserial_likelihood(self, ordinal: int, continuous: int) -> PolyserialLikelihood:
        rows = self._data.rows_with(ordinal, continuous)
        return PolyserialLikelihood(
            ordinal=self._thresholds[ordinal],
            continuous=self._pearson.columns[continuous],
            rows=rows,
            raw_values=self._data.values[rows, continuous],
        )

    def _write_notes(self) -> list[Note]:
        data = self._data
        with_single_row = []
        with_certain_rows = []
        for column, thresholds in self._thresholds.items():
            if thresholds.category_counts.min() == 1:
                with_single_row.append(column)
            if thresholds.has_certain_rows:
                with_certain_rows.append(column)

        notes = []
        if self.filled_cells:
            text = (
                "Drop or merge the rarest items, or read the edges of these pairs with care. The "
                f"table of {data.pair_names(self.filled_cells)} has an empty cell, which leaves "
                "room for a correlation of ±1. Half an observation was added there, so the "
                "correlation is a rough guess. The confidence intervals of its edge, and of "
                "expected influence, can miss their target too often. If many pairs have an empty "
                "cell, absent edges are significant too often."
            )
            notes.append(warning_note("empty-cell", text))
        if with_single_row:
            text = (
                f"Check the rarest category of {data.names(with_single_row)}, and merge it with "
                "its neighbour. Only one row has it, so it may be a typing error or a code for a "
                "missing value."
            )
            notes.append(warning_note("single-row-category", text))
        # It is no surprise that a person or a scan keeps to one answer.
        if with_certain_rows and data.segments is None:
            text = (
                f"In some rows the covariates predict {data.names(with_certain_rows)} perfectly, "
                "as at a site where everyone gave the same answer. Those rows add nothing to the "
                "correlations of these columns."
            )
            notes.append(info_note("perfect-prediction", text))
        return notes + check_number_of_covariates(data)


def _is_flat_to_the_end(likelihood: PairLikelihood, corr: float, sign: int) -> bool:
    """Whether a ρ next to `sign` is nearly as likely as `corr`, the maximum."""
    if likelihood.measure_contradiction(sign) > _CLEAR_CONTRADICTION:  # which is quick to see
        return False
    loss = likelihood.log_likelihood(corr) - likelihood.log_likelihood(sign * _LARGEST_CORR)
    return loss < _PLAUSIBLE_LOSS


def _maximise(likelihood: FilledLikelihood, start: float) -> float:
    """The most likely ρ, by Newton's method within a shrinking bracket. It can be ±1."""
    low = -_LARGEST_CORR
    high = _LARGEST_CORR
    corr = float(np.clip(start, -_LARGEST_START, _LARGEST_START))
    for _ in range(_MAX_STEPS):
        with np.errstate(all="ignore"):  # near ±1 a case can be too unlikely to compute
            slope, curvature = likelihood.differentiate(corr)
            step = float(-slope / curvature) if curvature < 0 else np.inf
        if abs(step) < _TOLERANCE:
            return corr + step
        if slope == 0:  # every case is certain
            break

        # Where the slope cannot be computed, ρ is too extreme, and the maximum lies toward 0.
        is_maximum_above = slope > 0 if np.isfinite(slope) else corr < 0
        if is_maximum_above:
            low = corr
        else:
            high = corr
        is_in_bracket = low < corr + step < high
        corr = corr + step if is_in_bracket else (low + high) / 2
    return math.copysign(1.0, corr)
