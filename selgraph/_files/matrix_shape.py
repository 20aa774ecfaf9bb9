"""Finds which entries of a symmetric matrix a file gives: all, or one triangle."""

import numpy as np

from selgraph._common.errors import InputError
from selgraph._common.types import Bools
from selgraph._files import limits
from selgraph._files.grid import Rows
from selgraph._files.spelling import is_number

_MAX_COUNTS_SHOWN = 8


def find_given_entries(counts_by_line: dict[int, int], n_variables: int) -> Bools:
    """Return a square mask of the entries that are given, from the count of numbers on each line.

    A triangle without its diagonal has one row with no numbers, which the file may leave out.
    """
    limits.require_cells_within_limit(n_variables**2)
    counts = list(counts_by_line.values())
    if len(counts) in (n_variables - 1, n_variables):
        for is_given in _list_shapes(n_variables):
            expected = is_given.sum(axis=1)
            without_empty_row = expected[expected > 0]
            if counts in (list(expected), list(without_empty_row)):
                return is_given

    shown = ", ".join(str(count) for count in counts[:_MAX_COUNTS_SHOWN])
    if len(counts) > _MAX_COUNTS_SHOWN:
        shown += ", ..."
    raise InputError(
        "Fill in any empty cell, and list in skip= any line of titles or means. This is neither "
        f"a whole matrix of {n_variables} variables nor one triangle: from line "
        f"{min(counts_by_line)} on, the lines hold {shown} numbers."
    )


def require_numbers_in_place(body: Rows, is_given: Bools) -> None:
    """Raise if a line has a cell with no number between two numbers, where the shape has none."""
    if len(body) != len(is_given):
        is_given = is_given[is_given.any(axis=1)]  # the file leaves out the row with no numbers
    for (line, cells), is_expected in zip(body.items(), is_given, strict=True):
        columns = np.flatnonzero([is_number(cell) for cell in cells])
        is_interrupted = (np.diff(columns) > 1).any()
        if not is_interrupted:
            continue
        # A line may be indented, which shifts all of its numbers alike.
        shifts = columns - np.flatnonzero(is_expected)
        if (shifts != shifts[0]).any():
            raise InputError(f"Fill in the empty cell. Line {line} has one among its numbers.")


def _list_shapes(n_variables: int) -> list[Bools]:
    """The masks of the shapes that a file may have, in order of preference."""
    lower = np.tri(n_variables, dtype=bool)
    upper = lower.T
    strictly_lower = np.tri(n_variables, k=-1, dtype=bool)
    strictly_upper = strictly_lower.T
    whole = lower | upper
    off_diagonal = strictly_lower | strictly_upper
    return [whole, lower, upper, strictly_lower, strictly_upper, off_diagonal]
