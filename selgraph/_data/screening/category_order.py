"""What the other nodes say of the order of a column's categories, whatever those are called.

If the order is real, any related node only rises along it, or only falls. An answer such as "Don't
know" at one end also shows in another way: those who give it to one item give it to others, far
more than their proper answers resemble each other.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import special

from selgraph._common.types import Bools, Floats, Ints

_FEWEST_LEVELS = 3
_MOST_LEVELS = 12
_LONGEST_RANGE = 120
_FEWEST_IN_CATEGORY = 8
# The check must cost little beside a fit, so it reads only part of a large table.
_MOST_ROWS = 1000
_BLOCK_OF_COLUMNS = 60

# A rise or a fall between two categories counts if it passes both limits.
_CLEAR_Z_SCORE = 4.0
_NOTABLE_DIFFERENCE = 0.35  # in standard deviations
_SIGNIFICANCE = 0.01  # for all comparisons together, which can ask for a larger z
_NOTABLE_FALL_AT_END = 0.6
_LARGEST_SCORE = 2.5  # so that an outlier does not move a category's mean
_Z_SCORE_OF_RELATED_NODE = 3.0
_NOTABLE_CORR = 0.3

# How much more two items' end categories must correlate than their other answers.
_NOTABLE_EXCESS = 0.35
_LARGEST_SHARE_AT_END = 0.3
_FEWEST_LEVELS_WITH_END = 4


@dataclass(frozen=True)
class _Items:
    """The `columns` that have a few whole numbers, and their `levels`.

    `codes` is rows by items, with each answer's place among the levels, or -1 if it is missing.
    """

    columns: Ints
    levels: list[Floats]
    codes: Ints

    @cached_property
    def n_levels(self) -> Ints:
        return np.array([len(own) for own in self.levels])

    @cached_property
    def membership(self) -> NDArray[np.float32]:
        """Items by categories by rows, with 1 where the row gave that answer."""
        categories = np.arange(self.n_levels.max())[:, None]
        return (self.codes.T[:, None, :] == categories).astype(np.float32)

    def sum_by_category(self, table: Floats | Bools) -> Floats:
        """Return the sums of the table's columns, as items by categories by columns."""
        n_items, n_categories, n_rows = self.membership.shape
        sums = self.membership.reshape(-1, n_rows) @ table.astype(np.float32)
        return sums.reshape(n_items, n_categories, -1).astype(float)


def find_broken_orders(values: Floats) -> dict[int, float | None]:
    """Return the columns whose order is in doubt, each with the end value to blame, if any."""
    values = values[:: math.ceil(len(values) / _MOST_ROWS)]
    n_blocks = math.ceil(values.shape[1] / _BLOCK_OF_COLUMNS)
    found: dict[int, float | None] = {}
    for columns in np.array_split(np.arange(values.shape[1]), n_blocks):
        in_block = _search_block(values[:, columns])
        found |= {int(columns[place]): end for place, end in in_block.items()}
    return found


def _search_block(values: Floats) -> dict[int, float | None]:
    items = _find_items(values)
    if items is None:
        return {}
    is_seen = ~np.isnan(values)
    sizes = np.fmax.reduce(np.abs(values), axis=0, initial=np.finfo(float).tiny)
    # Divided by their sizes first, so that no square overflows.
    scores = _standardize(values / sizes, is_seen).clip(-_LARGEST_SCORE, _LARGEST_SCORE)
    has_rise_and_fall = _have_rise_and_fall(items, scores, is_seen)
    found: dict[int, float | None] = dict.fromkeys(items.columns[has_rise_and_fall].tolist())
    for ends in (np.zeros_like(items.n_levels), items.n_levels - 1):
        for place in np.flatnonzero(_have_stray_end(items, ends, scores, is_seen)):
            found[int(items.columns[place])] = float(items.levels[place][ends[place]])
    return found


def _find_items(values: Floats) -> _Items | None:
    lowest = np.fmin.reduce(values, axis=0)
    is_short = np.fmax.reduce(values, axis=0) - lowest < _LONGEST_RANGE
    above_lowest = values[:, is_short] - lowest[is_short]
    # Step 0 is for a missing value.
    steps = np.nan_to_num(above_lowest + 1).astype(np.int64)
    has_fractions = (steps < above_lowest + 1).any(axis=0)

    columns = []
    levels = []
    codes = []
    for column, own in zip(
        np.flatnonzero(is_short)[~has_fractions], steps.T[~has_fractions], strict=True
    ):
        is_used = np.bincount(own) > 0
        is_used[0] = False
        if _FEWEST_LEVELS <= is_used.sum() <= _MOST_LEVELS:
            columns.append(column)
            levels.append(lowest[column] - 1 + np.flatnonzero(is_used))
            codes.append((np.cumsum(is_used) - 1)[own])
    return _Items(np.array(columns), levels, np.array(codes).T) if columns else None


def _standardize(values: Floats, is_used: Bools) -> Floats:
    """Standardise each column's used values. The others become 0."""
    counts = np.maximum(is_used.sum(axis=0), 1)
    centred = np.where(is_used, values, 0.0)
    centred -= centred.sum(axis=0) / counts
    centred *= is_used
    deviations = np.sqrt(np.einsum("ij,ij->j", centred, centred) / counts)
    return centred / np.where(deviations > 0, deviations, 1.0)


def _have_rise_and_fall(items: _Items, scores: Floats, is_seen: Bools) -> Bools:
    """For each item, whether some node clearly rises along its categories, and clearly falls."""
    is_higher = _find_clear_rises(
        sums=items.sum_by_category(scores),
        counts=items.sum_by_category(is_seen),
        z_score=_choose_z_score(items, scores),
        difference=_NOTABLE_DIFFERENCE,
    )
    earlier, later = np.triu_indices(items.n_levels.max(), 1)
    rises = is_higher[:, earlier, later].any(axis=1)
    falls = is_higher[:, later, earlier].any(axis=1)
    return np.any(np.logical_and(rises, falls), axis=1)


def _have_stray_end(items: _Items, ends: Ints, scores: Floats, is_seen: Bools) -> Bools:
    """For each item, whether its category in `ends` does not continue the others."""
    is_at_end = (items.codes == ends) & (items.n_levels >= _FEWEST_LEVELS_WITH_END)
    is_proper = is_seen.copy(order="F")
    is_proper[:, items.columns] &= ~is_at_end

    # The relations between the proper answers, which the end categories cannot have distorted.
    proper = _standardize(scores, is_proper)
    n_shared = np.maximum(_count_together(is_proper[:, items.columns], is_proper), 1)
    proper_corr = proper[:, items.columns].T @ proper / n_shared
    places = np.arange(len(ends))
    proper_corr[places, items.columns] = 0

    # Predict each item from the proper answers to the nodes that are related to it.
    is_related = np.abs(proper_corr) * np.sqrt(n_shared) > _Z_SCORE_OF_RELATED_NODE
    weights = (proper_corr * is_related).T
    total_weights = is_proper.astype(float) @ np.abs(weights)
    has_prediction = total_weights > 0
    predictions = proper @ weights / np.where(has_prediction, total_weights, 1.0)
    is_higher = _find_clear_rises(
        sums=items.sum_by_category(_standardize(predictions, has_prediction))[places, :, places],
        counts=items.sum_by_category(has_prediction)[places, :, places],
        z_score=_choose_z_score(items, scores),
        difference=_NOTABLE_FALL_AT_END,
    )
    # No category's prediction may lie below the first one's, or above the last one's.
    lies_beyond = np.where(ends[:, None] == 0, is_higher[:, :, 0], is_higher[places, ends])
    breaks_order = lies_beyond.any(axis=1) & is_at_end.any(axis=0)
    # A weak prediction mostly tells who likes extreme answers, and those make small falls.
    is_predictable = np.abs(proper_corr).max(axis=1) > _NOTABLE_CORR
    among_items = proper_corr[:, items.columns]
    return (breaks_order & is_predictable) | _have_shared_end(
        is_at_end, items.codes >= 0, among_items
    )


def _have_shared_end(is_at_end: Bools, is_seen: Bools, proper_corr: Floats) -> Bools:
    """For each item, whether its end category goes with another's, far more than the rest does."""
    n_shared = np.maximum(_count_together(is_seen, is_seen), 1)
    n_at_both_ends = _count_together(is_at_end, is_at_end)
    shares = np.diag(n_at_both_ends) / np.diag(n_shared)
    deviations = np.sqrt(np.maximum(shares * (1 - shares), np.finfo(float).eps))
    end_cov = n_at_both_ends / n_shared - np.outer(shares, shares)
    excess = end_cov / np.outer(deviations, deviations) - np.abs(proper_corr)
    np.fill_diagonal(excess, 0)

    # The fewer the rows at the ends, the less certain is their correlation.
    margin = 1 / np.sqrt(np.maximum(n_at_both_ends, 1))
    is_clear = (excess > _NOTABLE_EXCESS + margin) & (n_at_both_ends >= _FEWEST_IN_CATEGORY)
    # Where most rows are at the floor of a scale, little is left for the other answers to show.
    is_minority = shares < _LARGEST_SHARE_AT_END
    return (is_clear & np.outer(is_minority, is_minority)).any(axis=1)


def _count_together(first: Bools, second: Bools) -> Floats:
    return (first.T.astype(np.float32) @ second.astype(np.float32)).astype(float)


def _choose_z_score(items: _Items, scores: Floats) -> float:
    """Bonferroni's limit, as if each node's mean were compared between every two categories."""
    n_comparisons = scores.shape[1] * np.sum(items.n_levels * (items.n_levels - 1) / 2)
    return max(_CLEAR_Z_SCORE, float(-special.ndtri(_SIGNIFICANCE / n_comparisons)))


def _find_clear_rises(*, sums: Floats, counts: Floats, z_score: float, difference: float) -> Bools:
    """Compare the means of standardised scores, whose sums are items by categories.

    Returns the array whose [item, a, b] says if the mean is clearly higher in category b than in a.
    Any further axis of the sums is kept.
    """
    means = sums / np.maximum(counts, 1)
    variances = np.where(counts >= _FEWEST_IN_CATEGORY, 1 / np.maximum(counts, 1), np.inf)
    std_errs = np.sqrt(variances[:, :, None] + variances[:, None, :])
    rises = means[:, None, :] - means[:, :, None]
    return rises > np.maximum(z_score * std_errs, difference)
