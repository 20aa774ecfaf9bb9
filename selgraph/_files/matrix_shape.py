"""Finds which entries of a symmetric matrix a file gives: all, or one triangle."""

import numpy as np

from selgraph._common.errors import InputError
from selgraph._common.types import Bools
from selgraph._files import limits
from selgraph._files.grid import Rows
from selgraph._files.spelling import is_number

_MAX_COUNTS_SHOWN = 8


def place_numbers(body: Rows, n_variables: int) -> tuple[Rows, Bools]:
    """Return the numbers on each line, and a square mask of the entries that they stand for."""
    limits.require_cells_within_limit(n_variables**2)
    is_given = _find_given_entries(body, n_variables)
    if is_given is None:
        is_given = _find_entries_by_column(body, n_variables)
    else:
        _require_numbers_in_place(body, is_given)
    return {line: list(filter(is_number, cells)) for line, cells in body.items()}, is_given


def _find_given_entries(body: Rows, n_variables: int) -> Bools | None:
    """Return the shape that has the count of numbers on each line, if there is one.

    A triangle without its diagonal has one row with no numbers, which the file may leave out.
    """
    counts = _count_numbers(body)
    if len(counts) in (n_variables - 1, n_variables):
        for is_given in _list_shapes(n_variables):
            expected = is_given.sum(axis=1)
            without_empty_row = expected[expected > 0]
            if counts in (list(expected), list(without_empty_row)):
                return is_given
    return None


def _find_entries_by_column(body: Rows, n_variables: int) -> Bools:
    """Return where the numbers stand, if they form a shape but for gaps in its diagonal.

    A single item has no reliability to print there, and a table may lack its last column.
    """
    width = max(n_variables, *map(len, body.values()))
    limits.require_cells_within_limit(len(body) * width)
    is_given = np.zeros((len(body), width), dtype=bool)
    for row, cells in enumerate(body.values()):
        is_given[row, : len(cells)] = [is_number(cell) for cell in cells]
    if len(body) == n_variables and not is_given[:, n_variables:].any():
        is_given = is_given[:, :n_variables]
        with_diagonal = is_given | np.eye(n_variables, dtype=bool)
        if any(np.array_equal(with_diagonal, shape) for shape in _list_shapes(n_variables)):
            return is_given

    counts = _count_numbers(body)
    shown = ", ".join(str(count) for count in counts[:_MAX_COUNTS_SHOWN])
    if len(counts) > _MAX_COUNTS_SHOWN:
        shown += ", ..."
    raise InputError(
        "Fill in any empty cell, and list in skip= any line of titles, means or p-values. If the "
        "lines are observations, read them as a table of data, and fit it without nobs=. This is "
        f"neither a whole matrix of {n_variables} variables nor one triangle: from line "
        f"{min(body)} on, the lines hold {shown} numbers."
    )


def _count_numbers(body: Rows) -> list[int]:
    return [sum(map(is_number, cells)) for cells in body.values()]


def _require_numbers_in_place(body: Rows, is_given: Bools) -> None:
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
