"""`read_table`: from a file as people save it to a DataFrame."""

import numpy as np
import pandas as pd

from selgraph._common.errors import InputError, warn, warn_of_all
from selgraph._common.notes import Note, warning_note
from selgraph._common.types import DecimalMark, FilePath, IndexColumn, LineNumbers, NaValues
from selgraph._data.labels import mask_missing_ids
from selgraph._data.missing_codes import find_missing_codes
from selgraph._data.provenance import Log
from selgraph._data.screening.categories import check_value_labels
from selgraph._data.screening.imputations import check_imputation_column
from selgraph._files.annotations import doubt_observations
from selgraph._files.column_types import convert_columns
from selgraph._files.failures import open_log
from selgraph._files.formats import read_file
from selgraph._files.grid import Grid, TextTable
from selgraph._files.layout import ROW_NAMES, extract_table
from selgraph._files.options import Options
from selgraph._files.row_labels import RowLabels, are_variable_names, build_index, find_row_labels
from selgraph._files.stored import StoredTable
from selgraph._files.transposing import transpose_stored, transpose_text
from selgraph._files.value_labels import apply_codes_and_labels


def read_table(
    path: FilePath,
    *,
    index: IndexColumn | None = None,
    header: bool | None = None,
    skip: LineNumbers = (),
    na_values: NaValues = (),
    sep: str | None = None,
    decimal: DecimalMark | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    transpose: bool | None = None,
    value_labels: bool = True,
) -> pd.DataFrame:
    """Read a table of data from a text, Excel, SPSS, Stata, rds or Parquet file.

    Most files need no options: the format, encoding, separator, header and decimal mark are found
    from the contents. Where a file can be read in two ways, an error or a warning names the option
    that settles it. Whatever was dropped, converted or doubted stays with the table, and appears
    in the notes of a fit.

    Parameters
    ----------
    path : str or path-like
        The file, which may be compressed with gzip, bzip2 or xz, or be the only file in a zip
        archive. Its extension does not matter.
    index : str or False, optional
        The column of participant ids, which becomes the index. By default it is a column with a
        name such as `id` or `subject`, or else a first column of distinct words. False takes no
        named column. Row names without a heading, as R writes them, label the rows in any case.
    header : bool, optional
        Whether the first line, after `skip`, holds the names of the columns. If False, they are
        called x1, x2 and so on. By default the names are searched for, and titles above them are
        left out. Numbers that may be names, such as wavelengths, need this option. For text files
        and workbooks only.
    skip : int or list of int, optional
        The numbers of the lines to leave out, counted from 1: `skip=3` leaves out the third line,
        not the first three. For text files and workbooks only.
    na_values : str, float, list or dict, optional
        Further codes for a missing value: `[-99, "refused"]` for all columns, or `{"q1": [88]}`
        for some. Numbers match by value, and a labelled value also matches by its label. Empty
        cells and spellings such as `NA` are missing already.
    sep : str, optional
        The one character that separates the cells of a text file, where `" "` stands for any run
        of spaces and tabs. By default it is the tab, semicolon, comma, vertical bar or space
        that splits the lines best.
    decimal : {".", ","}, optional
        The decimal mark of numbers that are written as text. By default it is found from the
        numbers. For text files and workbooks only.
    encoding : str, optional
        The encoding of the text, such as `"cp1252"`. By default Unicode is recognized, and any
        other encoding of a text file is guessed, with a warning. Workbooks and Parquet files
        state their own.
    sheet : str, optional
        The name of the sheet to read from a workbook. By default it is the only visible sheet
        that is filled, or else the only one that holds numbers.
    transpose : bool, optional
        Whether the variables are in rows, as genes often are. If True, `index` is the column of
        their names, and columns that describe them, such as `Length` or `m/z`, are left out. By
        default the table is read as it stands, with a warning if its row labels look like names of
        variables. False silences that warning.
    value_labels : bool, default True
        Whether a column of an SPSS, Stata or rds file whose values all have labels becomes
        ordered categories. If False, it keeps its numbers.

    Returns
    -------
    DataFrame
        One row per observation and one column per variable. The index holds the ids, or counts
        the rows from 0 if there are none; it has two levels if the file has both row names and
        ids. A column of a text file or workbook is numeric only if each of its cells is a number
        or missing. The reader's remarks are kept in `DataFrame.attrs`.

    Raises
    ------
    InputError
        If the file cannot be opened, is damaged or too large, or has an unsupported format; if it
        is ambiguous, as `1,234` is without `decimal`; or if an option is invalid or does not apply
        to the format.
    ImportError
        If the file is not text, and the `data` extra is not installed.

    Warns
    -----
    SelgraphWarning
        For each guess that may be wrong, for values such as 999 that look like codes for missing,
        and for repeated ids.

    See Also
    --------
    read_matrix : Read a correlation or covariance matrix.
    read_freesurfer : Read FreeSurfer's or ENIGMA's regional measures.

    Examples
    --------
    A file with semicolons, decimal commas, and -99 for a missing answer:

    >>> import tempfile
    >>> from pathlib import Path
    >>> import selgraph as sg
    >>> lines = ["id;sleep;mood", "p1;7,5;3", "p2;6,0;-99", "p3;8,25;4"]
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = Path(folder, "survey.csv")
    ...     _ = path.write_text("\\n".join(lines))
    ...     data = sg.read_table(path, na_values=-99)
    >>> data  # doctest: +NORMALIZE_WHITESPACE
        sleep  mood
    id
    p1   7.50   3.0
    p2   6.00   NaN
    p3   8.25   4.0
    """
    options = Options.from_arguments(
        index=index,
        header=header,
        skip=skip,
        na_values=na_values,
        sep=sep,
        decimal=decimal,
        encoding=encoding,
        sheet=sheet,
        transpose=transpose,
        value_labels=value_labels,
    )
    data, log = read(path, options)
    log.warn_about(data.columns)
    # These are not logged: a model checks for itself, and by then they may be corrected.
    _warn_about_missing_codes(data)
    warn_of_all(check_value_labels(data, log))
    warn_of_all(check_imputation_column(data) or _check_repeated_ids(data))
    return log.attach_to(data)


def read(path: FilePath, options: Options) -> tuple[pd.DataFrame, Log]:
    """Return the table and the remarks on it. The caller chooses which of them to warn about."""
    with open_log(path) as log:
        contents = read_file(path, options, log)
        if isinstance(contents, Grid):
            data, labels = _convert_grid(contents, options, log)
        else:
            data, labels = _convert_stored(contents, options, log)
        if len(data) == 0:
            raise InputError("Check that this is the right file. The table has no rows.")

    if options.transpose:
        doubt_observations(data, labels[ROW_NAMES], log)
    if options.transpose is None and _has_variables_in_rows(labels):
        log.doubt(
            "maybe-transposed",
            "Pass transpose=True if the rows are the nodes, or transpose=False if they are the "
            "observations. The labels of the rows look like names of variables.",
        )
    log.columns = list(data.columns)
    return data.set_axis(build_index(labels, len(data)), axis=0), log


def _convert_grid(grid: Grid, options: Options, log: Log) -> tuple[pd.DataFrame, RowLabels]:
    """Return the variables of a text file or workbook, and apart from them the row labels."""
    table = extract_table(grid, options.header, log)
    labels = find_row_labels(table, options.index)
    if options.transpose:
        table, labels = transpose_text(table, labels, log)
    else:
        variables = {name: cells for name, cells in table.columns.items() if name not in labels}
        table = TextTable(variables, table.locations)
    return convert_columns(table, grid.sep, options, log), labels


def _convert_stored(
    table: StoredTable, options: Options, log: Log
) -> tuple[pd.DataFrame, RowLabels]:
    """Return the variables of a file that stores types, and apart from them the row labels."""
    labels = find_row_labels(table, options.index)
    if options.transpose and len(table.frame) > 0:
        table, labels = transpose_stored(table, labels, log)
        variables = table.frame
    else:
        variables = table.frame.drop(columns=list(labels))
    log.nominal = [name for name in variables.columns if name in table.nominal]
    return apply_codes_and_labels(variables, table.value_labels, options, log), labels


def _has_variables_in_rows(labels: RowLabels) -> bool:
    return any(are_variable_names(heading, cells) for heading, cells in labels.items())


def _warn_about_missing_codes(data: pd.DataFrame) -> None:
    numeric = data.select_dtypes("number")
    values = numeric.to_numpy(float, na_value=np.nan)
    for _, note in find_missing_codes(values, list(numeric.columns)):
        warn(note)


def _check_repeated_ids(data: pd.DataFrame) -> list[Note]:
    ids = mask_missing_ids(data.index.get_level_values(-1)).dropna()
    if not ids.has_duplicates:
        return []
    repeated = str(ids[ids.duplicated()][0])
    text = (
        "If participants have several rows, name the column of ids in clusters=. The id "
        f"{repeated!r} is a repeat, and the confidence intervals otherwise assume independent "
        "rows."
    )
    return [warning_note("repeated-subjects", text)]
