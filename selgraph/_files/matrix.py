"""`read_matrix`: a correlation or covariance matrix, whole or one triangle."""

import re
from typing import Any

import numpy as np
import pandas as pd

from selgraph._common.errors import InputError
from selgraph._common.types import Bools, FilePath
from selgraph._data.frames import default_names, distinct_names
from selgraph._data.provenance import Log
from selgraph._files import column_types, formats, limits
from selgraph._files.failures import open_log
from selgraph._files.grid import Grid, TextTable
from selgraph._files.options import Options
from selgraph._files.spelling import is_number, is_text

_STARS = re.compile(r"(?<=[0-9]) ?\*{1,3}$")


def read_matrix(path: FilePath, **options: Any) -> pd.DataFrame:
    """Read a correlation or covariance matrix, for `SelectiveGraphModel.from_covariance`.

    It may be whole or one triangle, with names above it, beside it, both or neither. A missing
    diagonal is filled with ones. `options` are `skip`, `sep`, `decimal`, `encoding` and `sheet`,
    as in `read_table`.
    """
    checked = Options.checked(**options)
    with open_log(path) as log:
        checked.refuse("matrices", "index", "header", "transpose", "na_values", "na_in")
        found = formats.read_file(path, checked, log)
        matrix = _matrix(found if isinstance(found, Grid) else found.to_grid(), checked, log)
    log.columns = list(matrix.columns)
    log.warn_about(matrix.columns)
    return log.attached(matrix)


def _matrix(grid: Grid, options: Options, log: Log) -> pd.DataFrame:
    rows = {
        line: [_STARS.sub("", c) if "*" in c else c for c in row] for line, row in grid.rows.items()
    }
    if rows != grid.rows:
        log.record("Left out the stars after the numbers.")
    header, labels, body = _parts(_without_titles(rows, log))
    numbers = [[cell for cell in row if is_number(cell)] for row in body.values()]
    for line, row in body.items():
        if word := next(filter(is_text, row), None):
            raise InputError(f"Line {line} has {word[:40]!r} among its numbers. See skip=.")
    names = _names(header, labels, len(body))
    is_given = _shape([len(own) for own in numbers], len(names), list(body))
    _require_in_place(list(body.values()), is_given, list(body))

    places = [f"line {line}" for line, own in zip(body, numbers, strict=True) for _ in own]
    column = TextTable({"matrix": [cell for own in numbers for cell in own]}, places)
    values = column_types.convert_columns(column, grid.sep, options, log)["matrix"]
    if values.dtype.kind not in "if":
        raise InputError("Some of its numbers cannot be read. Check decimal=.")
    matrix = np.full(is_given.shape, np.nan)
    matrix[is_given] = values
    if not is_given.diagonal().any():
        if (values.abs() > 1).any():
            raise InputError("It has no diagonal, and its numbers are too large for correlations.")
        np.fill_diagonal(matrix, 1.0)
        log.record("The matrix has no diagonal, so it was taken as one of correlations.")
    elif not (header or labels or is_given.all()) and (values.abs() < 1).all():
        log.doubt(
            "This triangle was read as covariances. If it holds correlations and lacks their "
            "diagonal, add a line of names."
        )
    return pd.DataFrame(np.where(np.isnan(matrix), matrix.T, matrix), names, names)


def _without_titles(rows: dict[int, list[str]], log: Log) -> dict[int, list[str]]:
    """A title is one cell of words above a line of names."""
    start = next((line for line, row in rows.items() if sum(map(bool, row)) > 1), 0)
    if not start or start == min(rows) or not _holds_names(rows[start]):
        return rows
    log.record(f"Left out what stands above line {start}.")
    return {line: row for line, row in rows.items() if line >= start}


def _holds_names(row: list[str]) -> bool:
    return any(map(is_text, row[1:])) or row[1:4] == ["1", "2", "3"]


def _parts(rows: dict[int, list[str]]) -> tuple[list[str], list[str], dict[int, list[str]]]:
    """The names above, the names beside, and the other cells.

    The first line is a header if it holds words, or counts the rows, or repeats their labels.
    """
    if len(rows) < 2:
        raise InputError("A matrix needs at least two lines.")
    first, *rest = rows.values()
    above, beside = [cell for cell in first[1:] if cell], [row[0] for row in rest]
    is_numbered = len(rest) > 1 and above == [str(n) for n in range(1, len(rest) + 1)]
    repeats_labels = not first[0] and above == beside and len(set(above)) > 1
    has_header = (
        any(map(is_text, above))
        or (is_numbered and not is_number(first[0]))
        or (repeats_labels and all(map(str.isdigit, above)))
    )
    has_corner = has_header and not first[0] and all(beside)
    body = dict(list(rows.items())[has_header:])
    has_labels = has_corner or all(is_text(row[0]) for row in body.values())
    header = [cell for cell in first if cell] if has_header else []
    if not has_labels:
        return header, [], body
    return header, [row[0] for row in body.values()], {n: row[1:] for n, row in body.items()}


def _names(header: list[str], labels: list[str], n_rows: int) -> list[str]:
    if not labels:
        return distinct_names(header or default_names(n_rows))
    above = header[-len(labels) :]
    if any(map(is_text, above)) and sorted(above) == sorted(labels) and above != labels:
        raise InputError("Its rows and its columns are in different orders.")
    if (
        len(above) == len(labels)
        and all(map(is_text, above))
        and _letters(above) != _letters(labels)
    ):
        raise InputError(
            "Its rows and its columns have different names, so it is no matrix of correlations or "
            "covariances."
        )
    return distinct_names(labels)


def _letters(names: list[str]) -> list[str]:
    """R changes the punctuation of column names, and puts an X before a digit."""
    return [re.sub(r"^X(?=[0-9])|[\W_]", "", name).lower() for name in names]


def _shape(counts: list[int], size: int, lines: list[int]) -> Bools:
    """Which entries are given, by the number in each line. An empty line may be absent."""
    limits.require_cells_within_limit(size**2)
    shapes = []
    if len(counts) in (size - 1, size):
        lower, below = np.tri(size, dtype=bool), np.tri(size, k=-1, dtype=bool)
        shapes = [lower | lower.T, lower, lower.T, below, below.T, below | below.T]
    for is_given in shapes:
        expected = is_given.sum(axis=1)
        if counts in (list(expected), list(expected[expected > 0])):
            return is_given
    found = ", ".join(map(str, counts[:8])) + ", ..." * (len(counts) > 8)
    raise InputError(
        f"This is neither a whole matrix of {size} variables nor one triangle: from line "
        f"{lines[0]} on, the lines hold {found} numbers. List in skip= any line of titles or means."
    )


def _require_in_place(rows: list[list[str]], is_given: Bools, lines: list[int]) -> None:
    """Where a line has all its cells, the numbers must stand where the shape has them."""
    expected = is_given if len(rows) == len(is_given) else is_given[is_given.any(axis=1)]
    filled = {
        line: np.flatnonzero([*map(is_number, row)]) for line, row in zip(lines, rows, strict=True)
    }
    for (line, found), wanted in zip(filled.items(), map(np.flatnonzero, expected), strict=True):
        if np.ptp(found - wanted if len(found) else [0]) and (np.diff(found) > 1).any():
            raise InputError(f"Line {line} has a gap among its numbers.")
