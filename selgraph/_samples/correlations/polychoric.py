"""Polychoric, polyserial or Pearson correlations, by the kinds of the two columns.

Two steps, as in Olsson (1979), Olsson, Drasgow and Dorans (1982) and Muthén (1984): each column's
own parameters, then each pair's ρ on the rows where both are observed. The influence is the exact
derivative of that, so it holds where the latent variables are not Gaussian.
"""

from itertools import combinations

import numpy as np

from selgraph._common.runtime import progress
from selgraph._common.types import Floats, Ints
from selgraph._gaussian.support import Support
from selgraph._samples.correlations.latent import Score, polychoric_score, polyserial_score
from selgraph._samples.correlations.pearson import Pearson
from selgraph._samples.correlations.thresholds import Thresholds, distinct
from selgraph._samples.observations import Observations, StandardizedColumn, many_covariates_notes
from selgraph._samples.pairs import perfect_correlation

_LARGEST, _LAST_STEP, _MAX_STEPS = 0.999, 1e-6, 60
_STAND_IN = 0.5  # the count that an empty cell of a 2 x 2 table gets


class Polychoric:
    scales = None

    def __init__(self, data: Observations) -> None:
        self._data, self._pearson = data, Pearson(data)
        ordinal = np.flatnonzero(data.is_ordinal).tolist()
        self._thresholds = {column: Thresholds(data, column) for column in ordinal}
        self.corr, repaired = self._pearson.corr.copy(), []
        for pair in progress(list(combinations(range(len(data.nodes)), 2)), "correlations"):
            if (likelihood := self._likelihood(pair)) is None:
                continue
            corr = None if likelihood.is_ordered() else _maximum(likelihood, self.corr[pair])
            if corr is None:
                reason = "hardly a row goes against their common order"
                raise perfect_correlation(data, pair, reason)
            self.corr[pair] = self.corr[pair[::-1]] = corr
            if likelihood.has_stand_in:
                repaired.append(pair)
        self.notes = self._notes(repaired)

    def influence(self, pairs: Support) -> Floats:
        influence = np.zeros((len(self._data), len(pairs)), order="F")
        for place, pair in enumerate(zip(pairs.rows, pairs.cols, strict=True)):
            if (likelihood := self._likelihood(pair)) is None:
                influence[:, place] = self._pearson.pair_influence(pair)
            else:
                influence[:, place] = likelihood.influence(self.corr[pair])
        return influence

    def _likelihood(self, pair: tuple[int, int]) -> "_Table | _Serial | None":
        first, second = pair if pair[0] in self._thresholds else pair[::-1]
        if first not in self._thresholds:
            return None
        ordinal = self._thresholds[first]
        if second in self._thresholds:
            return _Table(ordinal, self._thresholds[second])
        continuous, rows = self._pearson.columns[second], self._data.rows_with(*pair)
        return _Serial(ordinal, continuous, rows, self._data.values[rows, second])

    def _notes(self, repaired: list[tuple[int, int]]) -> list[str]:
        data, columns, notes = self._data, self._thresholds.items(), []
        if repaired:
            notes.append(
                f"The 2 x 2 table of {data.pair_names(repaired)} has an empty cell, which would "
                "make the correlation ±1. Half a row was added to that cell, so the correlation "
                "is a rough guess. Where many pairs have one, absent edges are significant too "
                "often. Drop or merge the rare items."
            )
        if lonely := [place for place, column in columns if column.counts.min() == 1]:
            notes.append(
                f"Only one row has some category of {data.names(lonely)}. Check that it is no "
                "typing error or code for missing, and merge it with its neighbour."
            )
        if certain := [place for place, column in columns if column.has_certain_rows]:
            notes.append(
                f"In some rows the covariates predict {data.names(certain)} perfectly, as at a "
                "site where all gave one answer. Those rows add nothing to their correlations."
            )
        return notes + many_covariates_notes(data)


class _Table:
    """Two ordinal columns. A cell is a case of each, and `weights` count those with no gap."""

    def __init__(self, first: Thresholds, second: Thresholds) -> None:
        self._columns = first, second
        examples, self._cells, counts = distinct(first.cases, second.row_codes)
        self._cases = np.array([first.cases[examples], second.cases[examples]])
        self._seen = first.seen[self._cases[0]] & second.seen[self._cases[1]]
        self.weights = counts[self._seen].astype(float)
        of_first, of_second = self._cases[:, self._seen]
        self._codes = first.codes[of_first], second.codes[of_second]
        self._limits = [first.limits[:, of_first], second.limits[:, of_second]]

        is_empty = np.ones((len(first.counts), len(second.counts)), dtype=bool)
        is_empty[self._codes] = False
        self.has_stand_in = is_empty.shape == (2, 2) and is_empty.sum() == 1
        if self.has_stand_in:
            self.weights = np.append(self.weights, _STAND_IN)
            for side, code in enumerate(np.argwhere(is_empty)[0]):
                stand_in = self._columns[side].average_limits(code)
                self._limits[side] = np.hstack([self._limits[side], stand_in])

    def is_ordered(self) -> bool:
        return not self.has_stand_in and _is_ordered(*self._codes)

    def score(self, corr: float) -> Score:
        return polychoric_score(self._limits[0], self._limits[1], corr)

    def influence(self, corr: float) -> Floats:
        score, total = self.score(corr), np.zeros(len(self._seen))
        information = -self.weights @ score.by_corr
        if self.has_stand_in:  # most of the variance is the stand-in's, so the rows must carry it
            values, weights = score.value[:-1], self.weights[:-1]
            total[self._seen] = centred = values - np.average(values, weights=weights)
            return total[self._cells] / np.sqrt(weights @ centred**2 * information)
        total[self._seen] = score.value
        sides = zip(self._columns, self._cases, (score.by_first, score.by_second), strict=True)
        for column, cases, slopes in sides:
            total += column.carried(self.weights * slopes, cases[self._seen])[cases]
        return (total / information)[self._cells]


class _Serial:
    """An ordinal column and a continuous one, which has these `raw` values in their `rows`."""

    has_stand_in = False

    def __init__(
        self, ordinal: Thresholds, continuous: StandardizedColumn, rows: Ints, raw: Floats
    ) -> None:
        self._ordinal, self._continuous, self._rows, self._raw = ordinal, continuous, rows, raw
        self._cases, self.weights = ordinal.cases[rows], np.ones(len(rows))

    def is_ordered(self) -> bool:
        return _is_ordered(self._ordinal.codes[self._cases], self._raw)

    def score(self, corr: float) -> Score:
        limits, values = self._ordinal.limits, self._continuous.values
        return polyserial_score(limits[:, self._cases], values[self._rows], corr)

    def influence(self, corr: float) -> Floats:
        score, ordinal = self.score(corr), self._ordinal
        by_values = np.zeros(len(ordinal.cases))
        by_values[self._rows] = score.by_second
        total = ordinal.carried(score.by_first, self._cases)[ordinal.cases]
        total += self._continuous.carried(by_values)
        total[self._rows] += score.value
        return total / -score.by_corr.sum()


def _is_ordered(codes: Ints, values: Floats | Ints) -> bool:
    """Whether no two rows disagree with a rising order, or none with a falling one."""
    groups = [values[codes == code] for code in np.flatnonzero(np.bincount(codes))]
    lowest, highest = np.array([(group.min(), group.max()) for group in groups]).T
    return bool((highest[:-1] <= lowest[1:]).all() or (lowest[:-1] >= highest[1:]).all())


def _maximum(likelihood: _Table | _Serial, start: float) -> float | None:
    """Newton's method within a shrinking bracket. None if the maximum is at ±1."""
    low, high, corr = -_LARGEST, _LARGEST, float(np.clip(start, -0.9, 0.9))
    for _ in range(_MAX_STEPS):
        with np.errstate(all="ignore"):  # near ±1 a case can be too unlikely to compute
            score = likelihood.score(corr)
            slope, curvature = likelihood.weights @ score.value, likelihood.weights @ score.by_corr
            step = float(-slope / curvature) if curvature < 0 else np.inf
        if abs(step) < _LAST_STEP:
            return corr + step
        if slope == 0:  # every case is certain
            break
        is_rising = slope > 0 if np.isfinite(slope) else corr < 0
        low, high = (corr, high) if is_rising else (low, corr)
        corr = corr + step if low < corr + step < high else (low + high) / 2
    return None
