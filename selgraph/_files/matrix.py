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
from selgraph._files.matrix_cells import Bracketed, Starred, respell_cells
from selgraph._files.matrix_diagonal import Clues, settle_diagonal
from selgraph._files.matrix_margins import cut_margins
from selgraph._files.matrix_names import name_variables, split_off_names
from selgraph._files.matrix_shape import place_numbers
from selgraph._files.options import Options
from selgraph._files.spelling import is_number, is_text

_PADDED = re.compile("0[0-9]")
_ROUNDING = 0.011  # two copies of a correlation may differ by one in the second decimal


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
    beside it, both or neither. Its title, notes and significance stars are left out, and so are
    rows and columns of means, standard deviations and the like, and the lines of p-values in the
    output of SPSS, JASP or jamovi.

    A matrix without a diagonal is taken as one of correlations, and its diagonal is filled with
    ones. So is a matrix with reliabilities or standard deviations on its diagonal, if brackets,
    stars, its title or its column of standard deviations show that. Any other diagonal holds
    variances.

    Parameters
    ----------
    path : str or path-like
        The file, in any format that `read_table` reads.
    skip : int or list of int, optional
        The numbers of the lines to leave out, counted from 1, such as a subheading. For text
        files and workbooks only.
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
        so on if the file has none. A triangle is mirrored. The model checks that a whole matrix
        is symmetric.

    Raises
    ------
    InputError
        If the file cannot be read, for any of the reasons given under `read_table`; if its numbers
        form neither a whole matrix nor one triangle; if the names above and beside it disagree;
        if its two triangles hold different correlations, as those of two groups do; or if it has
        no diagonal, and numbers too large for correlations.
    ImportError
        If the file is not text, and the `data` extra is not installed.

    Warns
    -----
    SelgraphWarning
        For each guess that may be wrong, as when the diagonal could hold either variances or
        reliabilities. A title or a first cell that says "Covariances" settles that.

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
    rows, margins = cut_margins(Grid(respell_cells(grid.rows, log), grid.sep), log)
    _refuse_observations(rows)
    parts = split_off_names(rows)
    _refuse_words(parts.body)
    names = name_variables(parts)

    numbers, is_given = place_numbers(parts.body, len(names))
    is_triangle = not np.array_equal(is_given, is_given.T)
    lacks_column = not is_triangle and not is_given.all() and 0 < len(parts.header) < len(names)
    if lacks_column:
        raise InputError(
            "Name each column, or list in skip= any line of totals. The matrix has "
            f"{len(names)} rows, and names for only {len(parts.header)} columns."
        )
    cells = np.full(is_given.shape, "", dtype=object)
    cells[is_given] = np.array([cell for row in numbers.values() for cell in row], dtype=object)
    _refuse_brackets_off_diagonal(cells, names)
    matrix = np.full(is_given.shape, np.nan)
    matrix[is_given] = _parse_numbers(numbers, grid.sep, options, log)
    _refuse_different_triangles(matrix, names)

    clues = Clues(
        diagonal=list(cells.diagonal()),
        has_stars=any(isinstance(cell, Starred) for cell in cells.flat),
        has_names=bool(parts.header or parts.row_labels),
        lacks_leading_zeros=any(cell.startswith((".", ",")) for cell in cells.flat),
        is_triangle=is_triangle,
        margins=margins,
    )
    mirrored = np.where(np.isnan(matrix), matrix.T, matrix)
    return pd.DataFrame(settle_diagonal(mirrored, clues, log), index=names, columns=names)


def _refuse_observations(rows: Rows) -> None:
    """Raise if there are too many lines even for a matrix with a line of p-values under each."""
    n_lines = sum(any(map(is_number, cells)) for cells in rows.values())
    n_columns = max(map(len, rows.values()), default=0)
    has_stars = any(isinstance(cell, Starred) for cells in rows.values() for cell in cells)
    if n_lines > 2 * n_columns > 2 and not has_stars:
        raise InputError(
            "Read the file as a table of data, and fit it without nobs=. Its lines look like "
            f"observations, not like a matrix: there are {n_lines} of them, and only {n_columns} "
            "columns."
        )


def _refuse_brackets_off_diagonal(cells: np.ndarray, names: list[str]) -> None:
    """There they may mark a negative number, a second group or a p-value."""
    for (row, column), cell in np.ndenumerate(cells):
        if row != column and isinstance(cell, Bracketed):
            raise InputError(
                "Remove the brackets, and write a minus sign if they stand for one. The entry of "
                f"{names[row]!r} and {names[column]!r} is in brackets, and is not on the diagonal."
            )


def _refuse_different_triangles(matrix: Floats, names: list[str]) -> None:
    """Raise if one triangle holds correlations, and most of the other differs from it.

    Fewer differences are slips, which the model points out.
    """
    rows, columns = np.tril_indices_from(matrix, k=-1)
    below = matrix[rows, columns]
    above = matrix[columns, rows]
    has_correlations = (np.abs(below) <= 1).all() or (np.abs(above) <= 1).all()
    differs = np.abs(below - above) > _ROUNDING
    if has_correlations and differs.sum() > max(len(differs) / 2, 1):
        first = np.argmax(differs)
        raise InputError(
            "Keep one triangle in the file, and empty the other. The matrix is not symmetric, as "
            "when a table has one group above the diagonal and another below it, or two kinds of "
            f"coefficient: {names[columns[first]]!r} and {names[rows[first]]!r} have "
            f"{above[first]:g} above and {below[first]:g} below."
        )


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
        # The 05 of a table without decimal points is no code, as it is in a table of data.
        cells += [cell[1:] if _PADDED.fullmatch(cell) else cell for cell in row]
        locations += [f"line {line}"] * len(row)
    table = TextTable({"matrix": cells}, locations)
    values = convert_columns(table, sep, options, log)["matrix"]
    if values.dtype.kind not in "if":
        raise InputError(
            "Check the numbers, and the mark given in decimal=. Some of them cannot be read."
        )
    return values.to_numpy(float)
