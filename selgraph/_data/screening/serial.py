"""The sign that rows which were taken as independent resemble their neighbours.

With A(h) the symmetrised matrix of the columns' correlations at lag h, and C that at lag 0,

    δ(h) = the mean over the pairs of (A_ii A_jj - A_ij²) / (1 - C_ij²).

It is about the product of two nodes' autocorrelations, which is what inflates the variance of their
correlation. Sorting a file by one score makes all columns drift together, and so leaves δ near 0.
With few or skewed columns that is not near enough, so the check also takes out the most
autocorrelated combination of the columns, and requires autocorrelation in the rest. See
docs/method.md, "Rows that depend on each other".
"""

import numpy as np

from selgraph._common.notes import Note, warning_note
from selgraph._common.types import Floats
from selgraph._data.screening.final_table import FinalTable
from selgraph._samples.designs.autocorrelation import weigh_lags

# The check must cost little beside a fit, so it reads only part of a large table.
_MOST_COLUMNS = 30
_MOST_ROWS = 20_000
_FEWEST_ROWS = 20
_MOST_LAGS = 60
_LEAST_UNEXPLAINED = 0.001

# Limits for δ(1), and for the inflation 1 + 2 Σ δ(h).
# Below the first limit, δ(1) is too small for the inflation to matter.
_NO_DEPENDENCE = 0.004
_CLEAR_DEPENDENCE = 0.04
_LARGEST_INFLATION = 1.3
# The autocorrelation that sorting can leave in the other combinations, and its margin for chance.
_LEFT_BY_SORTING = 0.05
_STANDARD_ERRORS = 2.0
# With fewer rows, some combinations of the columns of any series have no autocorrelation.
_ROWS_PER_WHITENED_COLUMN = 6

# Where more neighbours than this share a cluster, the clusters follow the order of the rows.
_MOST_NEIGHBOURS_IN_UNIT = 0.1

_SERIAL_DEPENDENCE = warning_note(
    "serial-dependence",
    "If the rows follow each other in time, pass design=TimeSeries(), or design=Panel(person) for "
    "several persons. If the file is sorted by site or another group, make that a covariate or "
    "pass it as clusters=. Neighbouring rows are more alike than independent ones would be. As it "
    "is, the confidence intervals are too narrow, and absent edges are significant too often.",
)


def check_serial_dependence(table: FinalTable) -> list[Note]:
    """Note neighbouring rows that are alike, unless the design allows for that."""
    if not table.source.design.has_exchangeable_units:
        return []
    shares_unit_with_next = np.diff(table.unit_of_row) == 0
    if shares_unit_with_next.mean() > _MOST_NEIGHBOURS_IN_UNIT:
        return []
    if _is_sorted_by_total(table.values) or _is_sorted_by_pattern(table.values):
        return []
    return [_SERIAL_DEPENDENCE] if _are_neighbours_alike(table.residuals) else []


def _is_sorted_by_total(values: Floats) -> bool:
    """Whether the rows are in the order of a sum score, which unlike a clock has ties.

    Items that differ in difficulty then drift in different ways, which resembles a time series.
    """
    steps = np.diff(np.nansum(values, axis=1))
    return bool((steps == 0).any() and ((steps >= 0).all() or (steps <= 0).all()))


def _is_sorted_by_pattern(values: Floats) -> bool:
    """Whether a table of frequencies was written out: rows repeat, but a pattern never returns."""
    leading = values[:_MOST_ROWS]
    starts_pattern = (leading[1:] != leading[:-1]).any(axis=1)
    if starts_pattern.mean() > 0.5:
        return False
    patterns = leading[1:][starts_pattern]
    return len(np.unique(patterns, axis=0)) == len(patterns)


def _are_neighbours_alike(residuals: Floats) -> bool:
    """`residuals` are centred and free of any covariates, with 0 where a value is missing."""
    scores = _thin_columns(residuals[:_MOST_ROWS], _MOST_COLUMNS)
    n_rows = len(scores)
    lengths = np.linalg.norm(scores, axis=0)
    if n_rows < _FEWEST_ROWS or np.count_nonzero(lengths) < 2:
        return False
    scores = scores[:, lengths > 0] / lengths[lengths > 0]
    pairs = np.triu_indices(scores.shape[1], 1)
    unexplained = np.maximum(1 - (scores.T @ scores)[pairs] ** 2, _LEAST_UNEXPLAINED)

    def measure_dependence(lag: int) -> float:
        lagged = scores[:-lag].T @ scores[lag:]
        own = np.diag(lagged)
        shared = (lagged + lagged.T)[pairs] / 2
        return float(np.mean((own[pairs[0]] * own[pairs[1]] - shared**2) / unexplained))

    at_first_lag = measure_dependence(1)
    if at_first_lag < _NO_DEPENDENCE or _could_be_sorted(scores):
        return False
    if at_first_lag > _CLEAR_DEPENDENCE + 1 / n_rows:
        return True
    window = weigh_lags(min(n_rows / 4, _MOST_LAGS))
    inflation = 1 + 2 * window @ [measure_dependence(lag) for lag in range(1, len(window) + 1)]
    return bool(inflation > _LARGEST_INFLATION)


def _could_be_sorted(scores: Floats) -> bool:
    """Whether just one combination of the columns is autocorrelated, as a sorted score would be."""
    scores = _thin_columns(scores, len(scores) // _ROWS_PER_WHITENED_COLUMN)
    variances, axes = np.linalg.eigh(scores.T @ scores)
    is_spanned = variances > _LEAST_UNEXPLAINED
    whitened = scores @ (axes[:, is_spanned] / np.sqrt(variances[is_spanned]))
    lagged = whitened[:-1].T @ whitened[1:]
    others = np.linalg.eigvalsh((lagged + lagged.T) / 2)[:-1]
    if len(others) == 0:
        return True
    return bool(
        others.mean() < _LEFT_BY_SORTING + _STANDARD_ERRORS / np.sqrt(len(scores) * len(others))
    )


def _thin_columns(table: Floats, most: int) -> Floats:
    """Return at most so many columns, at even steps."""
    places = np.linspace(0, table.shape[1] - 1, most).round().astype(int)
    return table[:, np.unique(places)]
