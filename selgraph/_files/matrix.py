"""`read_matrix`: a correlation or covariance matrix, whole or one triangle."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from selgraph._common.errors import InputError
from selgraph._common.types import DecimalMark, FilePath, Floats, IndexColumn, LineNumbers, NaValues
from selgraph._data.provenance import Log
from selgraph._files.column_types import convert_columns
from selgraph._files.failures import open_log
from selgraph._files.formats import read_file
from selgraph._files.grid import MAX_QUOTED_LENGTH, Grid, Rows, TextTable
from selgraph._files.matrix_names import drop_titles, name_variables, split_off_names
from selgraph._files.matrix_shape import find_given_entries, require_numbers_in_place
from selgraph._files.options import Options
from selgraph._files.spelling import is_number, is_text

_SIGNIFICANCE_STARS = re.compile(r"(?<=[0-9]) ?\*{1,3}$")


def read_matrix(
    path: FilePath,
    *,
    skip: LineNumbers = (),
    sep: str | None = None,
    decimal: DecimalMark | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    index: IndexColumn | None = None,
    header: bool | None = None,
    na_values: NaValues = (),
    na_in: Mapping[str, list[str]] | None = None,
    transpose: bool | None = None,
    value_labels: bool = True,
) -> pd.DataFrame:
    """Read a correlation or covariance matrix, for `SelectiveGraphModel.from_covariance`.

    The file may hold the whole matrix or one triangle, as a paper prints it, with names above it,
    beside it, both or neither. Significance stars after the numbers are ignored. A matrix without
    a diagonal is taken as one of correlations, and its diagonal is filled with ones.

    Parameters
    ----------
    path : str or path-like
        The file, in any format that `read_table` reads.
    skip : int or list of int, optional
        The numbers of the lines to leave out, counted from 1, such as a line of means or a
        footnote. For text files and workbooks only.
    sep : str, optional
        The one character that separates the cells of a text file, where `" "` stands for any run
        of spaces and tabs. By default it is found from the lines.
    decimal : {".", ","}, optional
        The decimal mark of numbers that are written as text. By default it is found from the
        numbers. For text files and workbooks only.
    encoding : str, optional
        The encoding of the text, such as `"cp1252"`. By default Unicode is recognized, and any
        other encoding of a text file is guessed, with a warning.
    sheet : str, optional
        The name of the sheet to read from a workbook. By default it is the only visible sheet
        that is filled, or else the only one that holds numbers.
    index, header, na_values, na_in, transpose : optional
        Leave these at their defaults. They are options for tables, and setting one for a matrix
        is an error.
    value_labels : bool, default True
        An option for tables, which has no effect on a matrix.

    Returns
    -------
    DataFrame
        The square matrix, with the variables' names as its index and its columns, or x1, x2 and
        so on if the file has none. A triangle is mirrored. A whole matrix is returned as it
        stands, and the model checks that it is symmetric.

    Raises
    ------
    InputError
        If the file cannot be read, for any of the reasons given under `read_table`; if its numbers
        form neither a whole matrix nor one triangle; if the names above and beside it disagree;
        or if it has no diagonal, and numbers too large for correlations.
    ImportError
        If the file is not text, and the `data` extra is not installed.

    Warns
    -----
    SelgraphWarning
        For each guess that may be wrong, as when a triangle without names could hold either
        covariances, or correlations without their diagonal.

    See Also
    --------
    read_table : Read the observations themselves, which is better if you have them.

    Examples
    --------
    A lower triangle with stars and no diagonal:

    >>> import tempfile
    >>> from pathlib import Path
    >>> import selgraph as sg
    >>> lines = [",sleep,mood,worry", "sleep,,,", "mood,.42**,,", "worry,-.31*,-.55**,"]
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = Path(folder, "correlations.csv")
    ...     _ = path.write_text("\\n".join(lines))
    ...     correlations = sg.read_matrix(path)
    >>> correlations
           sleep  mood  worry
    sleep   1.00  0.42  -0.31
    mood    0.42  1.00  -0.55
    worry  -0.31 -0.55   1.00
    >>> model = sg.SelectiveGraphModel.from_covariance(correlations, nobs=250)
    """
    options = Options.from_arguments(
        index=index,
        header=header,
        skip=skip,
        na_values=na_values,
        na_in=na_in,
        sep=sep,
        decimal=decimal,
        encoding=encoding,
        sheet=sheet,
        transpose=transpose,
        value_labels=value_labels,
    )
    with open_log(path) as log:
        options.refuse("matrices", "index", "header", "transpose", "na_values", "na_in")
        contents = read_file(path, options, log)
        grid = contents if isinstance(contents, Grid) else contents.to_grid()
        matrix = _parse_matrix(grid, options, log)
    log.columns = list(matrix.columns)
    log.warn_about(matrix.columns)
    return log.attach_to(matrix)


def _parse_matrix(grid: Grid, options: Options, log: Log) -> pd.DataFrame:
    rows = _drop_stars(grid.rows, log)
    rows = drop_titles(rows, log)
    parts = split_off_names(rows)
    _refuse_words(parts.body)
    names = name_variables(parts)

    numbers = {line: list(filter(is_number, cells)) for line, cells in parts.body.items()}
    counts = {line: len(cells) for line, cells in numbers.items()}
    is_given = find_given_entries(counts, len(names))
    require_numbers_in_place(parts.body, is_given)

    values = _parse_numbers(numbers, grid.sep, options, log)
    matrix = np.full(is_given.shape, np.nan)
    matrix[is_given] = values

    has_diagonal = is_given.diagonal().any()
    is_unnamed_triangle = not (parts.header or parts.row_labels or is_given.all())
    if not has_diagonal:
        if (np.abs(values) > 1).any():
            raise InputError(
                "Add the variances on the diagonal. The matrix has no diagonal, and its numbers "
                "are too large for correlations."
            )
        np.fill_diagonal(matrix, 1.0)
        log.record(
            "diagonal-assumed",
            "The matrix has no diagonal, so it was read as a correlation matrix.",
        )
    elif is_unnamed_triangle and (np.abs(values) < 1).all():
        # The correlations of one more variable, without their diagonal, have the same shape.
        log.doubt(
            "triangle-as-covariances",
            "If this triangle holds correlations and lacks their diagonal, add a line of names. "
            "It was read as covariances.",
        )

    mirrored = np.where(np.isnan(matrix), matrix.T, matrix)
    return pd.DataFrame(mirrored, index=names, columns=names)


def _drop_stars(rows: Rows, log: Log) -> Rows:
    plain_rows = {}
    for line, cells in rows.items():
        plain_rows[line] = [
            _SIGNIFICANCE_STARS.sub("", cell) if "*" in cell else cell for cell in cells
        ]
    if plain_rows != rows:
        log.record("stars-dropped", "Left out the stars after the numbers.")
    return plain_rows


def _refuse_words(body: Rows) -> None:
    for line, cells in body.items():
        word = next(filter(is_text, cells), None)
        if word is not None:
            raise InputError(
                f"Correct the line, or list it in skip=. Line {line} has "
                f"{word[:MAX_QUOTED_LENGTH]!r} among its numbers."
            )


def _parse_numbers(numbers: Rows, sep: str | None, options: Options, log: Log) -> Floats:
    """Return the values row by row. They are read as one column, so that they share one type."""
    cells = []
    locations = []
    for line, row in numbers.items():
        cells += row
        locations += [f"line {line}"] * len(row)
    table = TextTable({"matrix": cells}, locations)
    values = convert_columns(table, sep, options, log)["matrix"]
    if values.dtype.kind not in "if":
        raise InputError(
            "Check the numbers, and the mark given in decimal=. Some of them cannot be read."
        )
    return values.to_numpy(float)
