"""Polychoric, polyserial or Pearson correlations, by whether two, one or no columns are ordinal.

They estimate the correlations of Gaussian variables that an ordinal column cuts into categories.
There are two steps, as in Olsson (1979), Olsson, Drasgow and Dorans (1982) and Muthén (1984): each
column's own parameters (`thresholds`), then each pair's ρ on the rows where both are observed
(`pair_likelihoods`).

A row's influence is the exact derivative of both steps in its weight, so it holds where the latent
variables are not Gaussian. See docs/method.md, 'Other kinds of data'.
"""

import numpy as np

from selgraph._common.notes import Note, info_note, warning_note
from selgraph._common.runtime import progress
from selgraph._common.types import Floats
from selgraph._gaussian.support import Support
from selgraph._samples.correlations.pair_likelihoods import (
    PairLikelihood,
    PolychoricLikelihood,
    PolyserialLikelihood,
)
from selgraph._samples.correlations.pearson import Pearson
from selgraph._samples.correlations.thresholds import Thresholds
from selgraph._samples.observations import Observations, check_number_of_covariates
from selgraph._samples.pairs import Pair, list_pairs, perfect_correlation_error

_LARGEST_CORR = 0.999
_LARGEST_START = 0.9
_TOLERANCE = 1e-6  # for a step in ρ
_MAX_STEPS = 60


class Polychoric:
    """The `CorrelationEstimator` for correlation='polychoric'."""

    scales = None  # latent variables have no units

    def __init__(self, data: Observations) -> None:
        self._data = data
        self._pearson = Pearson(data)
        ordinal_columns = np.flatnonzero(data.is_ordinal).tolist()
        self._thresholds = {column: Thresholds(data, column) for column in ordinal_columns}

        # Pearson's correlation stays for two continuous columns, and is the start for the others.
        self.corr = self._pearson.corr.copy()
        pairs_with_filled_cell = []
        for pair in progress(list_pairs(len(data.nodes)), "correlations"):
            likelihood = self._likelihood(pair)
            if likelihood is None:
                continue
            corr = _maximise(likelihood, start=self.corr[pair])
            if corr is None:
                reason = "hardly any participant goes against their common order"
                raise perfect_correlation_error(data, pair, reason)
            i, j = pair
            self.corr[i, j] = self.corr[j, i] = corr
            if likelihood.has_filled_cell:
                pairs_with_filled_cell.append(pair)
        self.notes = self._write_notes(pairs_with_filled_cell)

    def influence(self, pairs: Support) -> Floats:
        """Each row's influence on the correlation of each pair: rows by pairs."""
        influence = np.zeros((len(self._data), len(pairs)), order="F")
        for place, pair in enumerate(zip(pairs.rows, pairs.cols, strict=True)):
            likelihood = self._likelihood(pair)
            if likelihood is None:
                influence[:, place] = self._pearson.pair_influence(pair)
            else:
                influence[:, place] = likelihood.influence(self.corr[pair])
        return influence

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

    def _write_notes(self, pairs_with_filled_cell: list[Pair]) -> list[Note]:
        data = self._data
        with_single_row = []
        with_certain_rows = []
        for column, thresholds in self._thresholds.items():
            if thresholds.category_counts.min() == 1:
                with_single_row.append(column)
            if thresholds.has_certain_rows:
                with_certain_rows.append(column)

        notes = []
        if pairs_with_filled_cell:
            names = data.pair_names(pairs_with_filled_cell)
            text = (
                f"Drop or merge the rare items. The 2 x 2 table of {names} has an empty cell, "
                "which would make the correlation ±1. Half an observation was added to that "
                "cell, so the correlation is a rough guess. If many pairs have an empty cell, "
                "absent edges are significant too often."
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


def _maximise(likelihood: PairLikelihood, start: float) -> float | None:
    """The most likely ρ, by Newton's method within a shrinking bracket. None if that is ±1."""
    if likelihood.is_perfectly_ordered():
        return None

    low = -_LARGEST_CORR
    high = _LARGEST_CORR
    corr = float(np.clip(start, -_LARGEST_START, _LARGEST_START))
    for _ in range(_MAX_STEPS):
        with np.errstate(all="ignore"):  # near ±1 a case can be too unlikely to compute
            score = likelihood.score(corr)
            slope = likelihood.weights @ score.value
            curvature = likelihood.weights @ score.by_corr
            step = float(-slope / curvature) if curvature < 0 else np.inf
        if abs(step) < _TOLERANCE:
            return corr + step
        if slope == 0:  # every case is certain
            return None

        # Where the slope cannot be computed, ρ is too extreme, and the maximum lies toward 0.
        is_maximum_above = slope > 0 if np.isfinite(slope) else corr < 0
        if is_maximum_above:
            low = corr
        else:
            high = corr
        is_in_bracket = low < corr + step < high
        corr = corr + step if is_in_bracket else (low + high) / 2
    return None
