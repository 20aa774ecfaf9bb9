"""`read_freesurfer`: the tables of aparcstats2table and asegstats2table, and ENIGMA's."""

from collections.abc import Mapping

import pandas as pd

from selgraph._common.errors import InputError, quote_list
from selgraph._common.types import DecimalMark, FilePath, IndexColumn, LineNumbers, NaValues
from selgraph._data import frames
from selgraph._data.cortex import LOBES, Dataset, lobes_of
from selgraph._data.provenance import Log
from selgraph._data.screening.repeated_labels import persons
from selgraph._files.freesurfer_table import RegionalTable, read_regional_table
from selgraph._files.options import Options


def read_freesurfer(
    lh: FilePath,
    rh: FilePath | None = None,
    *,
    index: IndexColumn | None = None,
    header: bool | None = None,
    skip: LineNumbers = (),
    na_values: NaValues = (),
    na_in: Mapping[str, list[str]] | None = None,
    sep: str | None = None,
    decimal: DecimalMark | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    transpose: bool | None = None,
    value_labels: bool = True,
) -> Dataset:
    """Read FreeSurfer's or ENIGMA's regional measures: one table, or the left and the right one.

    It reads the tables of `aparcstats2table`, for any atlas, and of `asegstats2table`. Regions are
    renamed like `precentral_L`, and columns that are not regions, such as eTIV, are set apart as
    covariates. A region's value of 0.0 becomes missing, since FreeSurfer writes that for a region
    that it could not measure. With two tables, each option applies to both.

    Parameters
    ----------
    lh : str or path-like
        The table of the left hemisphere, in any format that `read_table` reads. Without `rh`, it
        may hold either hemisphere, both, or subcortical volumes.
    rh : str or path-like, optional
        The table of the right hemisphere. Its rows are matched to those of `lh` by subject id.
    index : str, optional
        The column of subject ids. By default it is the column under FreeSurfer's first cell, such
        as `lh.aparc.thickness`, or is found as in `read_table`.
    header : bool, optional
        Whether the first line, after `skip`, holds the names of the columns. By default the names
        are searched for.
    skip : int or list of int, optional
        The numbers of the lines to leave out, counted from 1.
    na_values : str, float, list or dict, optional
        Further codes for a missing value, for all columns, or by column in a dict. Its keys are
        the names in the file, and with two tables each must be in both.
    na_in : dict of str to list of str, optional
        Codes for single columns, written as text, on top of those that `na_values` gives for all
        columns. It is ignored if `na_values` is a dict.
    sep : str, optional
        The one character that separates the cells of a text file, where `" "` stands for any run
        of spaces and tabs. By default it is found from the lines.
    decimal : {".", ","}, optional
        The decimal mark of numbers that are written as text. By default it is found from the
        numbers.
    encoding : str, optional
        The encoding of the text, such as `"cp1252"`. By default Unicode is recognized, and any
        other encoding of a text file is guessed, with a warning.
    sheet : str, optional
        The name of the sheet to read from a workbook. By default it is the only visible sheet
        that is filled, or else the only one that holds numbers.
    transpose : bool, optional
        Whether the regions are in rows. By default this is found from the names of the rows and
        the columns.
    value_labels : bool, default True
        Whether a covariate in an SPSS, Stata or rds file whose values all have labels becomes
        ordered categories. If False, it keeps its numbers.

    Returns
    -------
    Dataset
        Its `data` has one row per subject and one column per region, with the ids as text in the
        index. `covariates` has the other columns for the same subjects and, if longitudinal ids
        show that people were scanned repeatedly, a column `person` to pass as `clusters`. `lobes`
        gives each region's lobe, to pass as `communities`, and is None unless all are
        Desikan-Killiany regions. `description` names the measure.

    Raises
    ------
    InputError
        If a file cannot be read, for any of the reasons given under `read_table`; if it has no
        subject ids, repeats one, names no region, or has text among a region's values; or if two
        tables are swapped, hold different measures, or have no subject in common.
    ImportError
        If a file is not text, and the `data` extra is not installed.

    Warns
    -----
    SelgraphWarning
        If values of 0.0 became missing, if a subject is in only one of two tables, if a few
        regions are not in the Desikan-Killiany atlas, and for each guess that may be wrong.

    See Also
    --------
    read_table : Read any other table, such as one of the participants' ages.

    Examples
    --------
    >>> import tempfile
    >>> from pathlib import Path
    >>> import selgraph as sg
    >>> left = [
    ...     "lh.aparc.thickness lh_cuneus_thickness lh_insula_thickness eTIV",
    ...     "sub-01 1.91 3.05 1520000",
    ...     "sub-02 1.84 2.98 1610000",
    ... ]
    >>> right = [
    ...     "rh.aparc.thickness rh_cuneus_thickness rh_insula_thickness eTIV",
    ...     "sub-01 1.95 3.11 1520000",
    ...     "sub-02 1.88 3.02 1610000",
    ... ]
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     lh = Path(folder, "lh.txt")
    ...     rh = Path(folder, "rh.txt")
    ...     _ = lh.write_text("\\n".join(left))
    ...     _ = rh.write_text("\\n".join(right))
    ...     brain = sg.read_freesurfer(lh, rh)
    >>> brain.data  # doctest: +NORMALIZE_WHITESPACE
             cuneus_L  insula_L  cuneus_R  insula_R
    subject
    sub-01       1.91      3.05      1.95      3.11
    sub-02       1.84      2.98      1.88      3.02
    >>> brain.lobes["cuneus_L"]
    'occipital'
    >>> list(brain.covariates.columns)
    ['eTIV']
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
    if rh is None:
        table = read_regional_table(lh, None, options)
    else:
        table = _read_hemispheres(lh, rh, options)

    log = table.log
    data = _mask_zeros(table.regions.rename_axis("subject"), log)
    lobes = _look_up_lobes(data.columns, log)
    covariates = _complete_covariates(table.covariates, data.index, log)
    log.warn_about(log.columns)

    measure = table.measure if table.measure else "data"
    return Dataset(
        data=log.attach_to(data),
        lobes=lobes,
        covariates=log.attach_to(covariates),
        description=f"FreeSurfer {measure}.",
    )


def _read_hemispheres(lh: FilePath, rh: FilePath, options: Options) -> RegionalTable:
    """Return the two tables side by side, with a row for each subject who is in either."""
    left = read_regional_table(lh, "L", options)
    right = read_regional_table(rh, "R", options)
    if left.measure and right.measure and left.measure != right.measure:
        raise InputError(
            f"Pass two tables of the same measure. {lh} holds {left.measure}, but {rh} holds "
            f"{right.measure}."
        )
    if left.regions.index.intersection(right.regions.index).empty:
        raise InputError(
            f"Pass the two tables of one sample. {lh} and {rh} have no subject id in common."
        )

    log = Log.join([left.log, right.log], f"{left.log.source} and {right.log.source}")
    unmatched = left.regions.index.symmetric_difference(right.regions.index, sort=False)
    if not unmatched.empty:
        log.doubt(
            "one-hemisphere",
            f"Check the ids. Only one table has {quote_list(unmatched)}, so the other hemisphere "
            "is missing for them.",
        )

    regions = pd.concat([left.regions, right.regions], axis=1, sort=False)
    frames.distinct_names(regions.columns)  # raises if both tables have a region of one name

    # Totals such as eTIV are in both tables. The right one fills in what the left one lacks.
    covariate_names = list(dict.fromkeys([*left.covariates.columns, *right.covariates.columns]))
    covariates = left.covariates.combine_first(right.covariates).reindex(columns=covariate_names)
    return RegionalTable(
        regions=regions,
        covariates=covariates,
        measure=left.measure if left.measure else right.measure,
        log=log,
    )


def _mask_zeros(data: pd.DataFrame, log: Log) -> pd.DataFrame:
    is_zero = data == 0
    n_zeros = is_zero.to_numpy().sum()
    if n_zeros > 0:
        regions = data.columns[is_zero.any(axis=0)]
        subjects = data.index[is_zero.any(axis=1)]
        log.doubt(
            "unmeasured-regions",
            f"FreeSurfer writes 0.0 for a region that it could not measure, so {n_zeros} such "
            f"values are now missing: in {quote_list(regions)}, for {quote_list(subjects)}.",
        )
    return data.mask(is_zero)


def _look_up_lobes(regions: pd.Index, log: Log) -> pd.Series | None:
    """Return each region's lobe, or None unless all are Desikan-Killiany regions."""
    unknown = [region for region in regions if region not in LOBES]
    if not unknown:
        return lobes_of(regions)
    # Many unknown regions mean another atlas, but a few may be a mistake.
    if len(unknown) < len(regions) / 2:
        log.doubt(
            "no-lobes",
            "Supply your own communities if you need them. No lobes are supplied, because "
            f"{quote_list(unknown)} are not Desikan-Killiany regions.",
        )
    return None


def _complete_covariates(covariates: pd.DataFrame, subjects: pd.Index, log: Log) -> pd.DataFrame:
    """Return the covariates in the subjects' order, with a column `person` if people repeat."""
    covariates = covariates.reindex(subjects)
    if not covariates.columns.empty:
        log.record(
            "covariates-set-apart",
            "These columns were set apart as covariates: "
            f"{quote_list(covariates.columns, most=12)}.",
        )
    people = persons(subjects)
    if people.has_duplicates and "person" not in covariates.columns:
        covariates = covariates.assign(person=people)
    return covariates
