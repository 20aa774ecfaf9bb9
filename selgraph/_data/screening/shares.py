"""Finds nodes that are shares of a whole, such as relative abundances or hours of the day.

One share can rise only if others fall, which makes negative edges between unrelated parts. The
edges stay if a part is left out, so the other parts are also sought among the columns that are no
nodes. If they are gone, the sign that is left is a sum that never passes the whole.
"""

from dataclasses import dataclass

import numpy as np

from selgraph._common.errors import quote_list
from selgraph._common.notes import Note, warning_note
from selgraph._common.types import Bools, Floats
from selgraph._data.screening.final_table import FinalTable

_FEWEST_PARTS = 3  # of two, one just mirrors the other, and can be dropped
_FEWEST_ROWS = 10
_MOST_ROWS = 300
_MOST_OTHER_COLUMNS = 50  # that are no parts, and so have to be set aside one by one
# Rounded shares have a sum with at most this much of the variance of the smaller parts.
_LARGEST_VARIANCE_RATIO = 0.05
_ROUNDED_ZERO = 0.05  # as a share of the size of a part

_DIGITS_OF_DIRECTIONS = 7
_LONGEST_RATING_SCALE = 10
_BASES_OF_LOGARITHMS = (2.0, np.e, 10.0)
_LARGEST_LOGARITHM = 50

# Fractions, hours of a day, percentages, minutes of a day, and counts per million.
_USUAL_WHOLES = (1.0, 24.0, 100.0, 1440.0, 1e6)
_ROOM_FOR_ROUNDING = 1.005
_FEWEST_EXPECTED_EXCESSES = 10


@dataclass(frozen=True)
class Shares:
    """The `nodes` that are shares, and the `note` on them."""

    nodes: list[str]
    note: Note


def find_shares(table: FinalTable) -> Shares | None:
    rows = np.flatnonzero(table.data.seen.all(axis=1))[:_MOST_ROWS]
    if len(rows) < _FEWEST_ROWS:
        return None
    values = table.values[rows]
    spare = table.source.take_spare_numbers(rows)

    candidates = [np.hstack([values, spare]), values] if spare.size else [values]
    for columns in candidates:
        is_part = _find_parts(columns)
        is_node_a_part = is_part[: len(table.nodes)]  # any spare columns follow the nodes
        nodes = [table.nodes[column] for column in np.flatnonzero(is_node_a_part)]
        if len(nodes) >= 2:
            total = _format_total(columns[:, is_part])
            n_others = np.count_nonzero(is_part) - len(nodes)
            with_others = f", with {n_others} more of the table's columns," if n_others else ""
            finding = f"{with_others} add up to {total} in every row"
            return _describe_shares(nodes, finding)

    if _are_logs_of_shares(values):
        return _describe_shares(table.nodes, " are logarithms of amounts with a constant sum")
    whole = _find_binding_whole(values)
    if whole is None:
        return None
    return _describe_shares(table.nodes, f" never add up to more than {whole:,.0f}")


def _format_total(parts: Floats) -> str:
    """The rows' mean sum, to the digits that rounding has left sure."""
    total = parts.sum(axis=1).mean()
    if abs(total) < _ROUNDED_ZERO * np.abs(parts).mean():
        return "0"
    return np.format_float_positional(total, precision=3, fractional=False, trim="-")


def _describe_shares(nodes: list[str], finding: str) -> Shares:
    text = (
        "Use the absolute amounts, or a method that is made for compositional data, such as "
        f"SPIEC-EASI. The columns {quote_list(nodes, most=4)}{finding}, as shares of a whole do. "
        "One share can rise only if others fall, which makes false edges. Dropping a column does "
        "not help."
    )
    return Shares(nodes, warning_note("shares-of-a-whole", text))


def _find_parts(columns: Floats) -> Bools:
    """Which columns have a constant sum, if any do."""
    none = np.zeros(columns.shape[1], dtype=bool)
    centred = columns - columns.mean(axis=0)
    centred /= max(np.abs(centred).max(), np.finfo(float).tiny)  # so that no square overflows
    variances = centred.var(axis=0)
    # Amounts that were centred in each row, as log-ratios are, can be negative.
    if _has_constant_sum(centred, variances):
        is_part = _set_aside_others(centred, variances, variances > 0)
    else:
        is_amount = (variances > 0) & (columns.min(axis=0) >= 0)
        is_part = _set_aside_others(centred, variances, is_amount)

    if not _has_constant_sum(centred[:, is_part], variances[is_part]):
        return none
    # An item and its reverse-scored copy have a constant sum of their own.
    is_part[is_part] = ~_have_mirror_image(centred[:, is_part])
    if not _has_constant_sum(centred[:, is_part], variances[is_part]):
        return none
    return none if _are_coded_answers(columns[:, is_part]) else is_part


def _have_mirror_image(centred: Floats) -> Bools:
    """For each column, whether another has the correlation -1 with it."""
    directions = (centred / np.linalg.norm(centred, axis=0)).round(_DIGITS_OF_DIRECTIONS)
    # Columns are looked up by their bytes, in which -0.0 differs from 0.0. Adding 0.0 removes that
    # sign, and subtracting from 0.0 does not bring it back.
    directions += 0.0
    known = {column.tobytes() for column in directions.T}
    return np.array([(0.0 - column).tobytes() in known for column in directions.T], dtype=bool)


def _are_coded_answers(parts: Floats) -> bool:
    """Whether these are the dummies of one variable, or ratings and their reversed total."""
    are_whole_numbers = (parts % 1 == 0).all()
    n_long_scales = np.count_nonzero(np.ptp(parts, axis=0) > _LONGEST_RATING_SCALE)
    return bool(np.isin(parts, (0, 1)).all() or (are_whole_numbers and n_long_scales == 1))


def _are_logs_of_shares(values: Floats) -> bool:
    if np.abs(values).max() > _LARGEST_LOGARITHM:
        return False
    all_amounts = (base**values for base in _BASES_OF_LOGARITHMS)
    return any(_has_constant_sum(amounts, amounts.var(axis=0)) for amounts in all_amounts)


def _set_aside_others(centred: Floats, variances: Floats, is_candidate: Bools) -> Bools:
    """Leave out one candidate after another, for as long as that steadies the sum of the rest."""
    is_part = is_candidate.copy()
    total = centred @ is_part
    for _ in range(_MOST_OTHER_COLUMNS):
        cov_with_total = total @ centred / len(total)
        # How much the variance of the sum would fall without each column.
        gain = np.where(is_part, 2 * cov_with_total - variances, 0.0)
        best = gain.argmax()
        if gain[best] <= 0:
            break
        is_part[best] = False
        total -= centred[:, best]
    return is_part


def _has_constant_sum(centred: Floats, variances: Floats) -> bool:
    """The two largest parts do not count, since they may mirror each other among unrelated ones."""
    if len(variances) < _FEWEST_PARTS:
        return False
    of_smaller_parts = np.sort(variances)[:-2].sum()
    return bool(centred.sum(axis=1).var() < _LARGEST_VARIANCE_RATIO * of_smaller_parts)


def _find_binding_whole(values: Floats) -> float | None:
    """Return a whole that the rows' sums never pass, though unrelated columns often would."""
    if values.shape[1] < _FEWEST_PARTS or values.min() < 0:
        return None
    largest_sum = values.sum(axis=1).max()
    are_ratings = (values % 1 == 0).all() and np.ptp(values) <= _LONGEST_RATING_SCALE
    if are_ratings:  # items that are keyed in opposite ways also have a narrow sum
        return None
    limits = [whole * _ROOM_FOR_ROUNDING for whole in _USUAL_WHOLES]
    place = int(np.searchsorted(limits, largest_sum))
    if place == len(limits) or values.max(axis=0).sum() <= limits[place]:
        return None
    # The seed is fixed, so that the same table always gets the same notes.
    unrelated = np.random.default_rng(0).permuted(values, axis=0)
    n_excesses = np.count_nonzero(unrelated.sum(axis=1) > limits[place])
    return _USUAL_WHOLES[place] if n_excesses >= _FEWEST_EXPECTED_EXCESSES else None
