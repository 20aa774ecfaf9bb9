"""Reads one table of FreeSurfer's or ENIGMA's, and tells its regions from its covariates.

The first cell of FreeSurfer's tables, called the corner here, says what they hold: for example
"lh.aparc.thickness".
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

import pandas as pd

from selgraph._common.errors import InputError
from selgraph._common.types import FilePath
from selgraph._data import frames
from selgraph._data.known_names import FREESURFER_CORNER
from selgraph._data.provenance import Log
from selgraph._files.freesurfer_names import (
    MEASURE,
    classify_columns,
    count_region_names,
    parse_heading,
)
from selgraph._files.options import Options
from selgraph._files.row_labels import require_distinct_ids
from selgraph._files.table import read

_SIDES_BY_CORNER_PREFIX = {"lh.": "L", "rh.": "R"}


@dataclass(frozen=True)
class RegionalTable:
    """The columns of one file under their new names, with the subject ids as their index.

    `measure` is a word such as "thickness", or None if the file does not say.
    """

    regions: pd.DataFrame
    covariates: pd.DataFrame
    measure: str | None
    log: Log


def read_regional_table(path: FilePath, given_side: str | None, options: Options) -> RegionalTable:
    """`given_side` is "L" or "R" if the user gave the file as that hemisphere, and else None."""
    table, log = read(path, options)
    heading_of_ids = table.index.names[-1]
    corner = "" if heading_of_ids is None else str(heading_of_ids)
    if options.transpose is None and _has_regions_in_rows(table):
        table, log = read(path, replace(options, transpose=True))
    table.index = _require_subject_ids(table, path)

    if not FREESURFER_CORNER.fullmatch(corner) and count_region_names(table.columns) == 0:
        raise InputError(
            f"Read it as an ordinary table. {path} is no table of FreeSurfer's or ENIGMA's, since "
            "no column names a region."
        )
    if given_side is None:
        roles = classify_columns(table.columns, _side_of_corner(corner))
    else:
        _require_side(given_side, corner, table.columns, path)
        roles = classify_columns(table.columns, given_side)

    region_names = frames.distinct_names(roles.regions.values())
    values = frames.to_numbers(table[list(roles.regions)])
    return RegionalTable(
        regions=pd.DataFrame(values, index=table.index, columns=region_names),
        covariates=table[list(roles.covariates)].rename(columns=roles.covariates),
        measure=_find_measure(roles.regions, corner),
        log=log.rename_columns(roles.regions | roles.covariates),
    )


def _has_regions_in_rows(table: pd.DataFrame) -> bool:
    row_labels = table.index.get_level_values(-1).astype(str)
    n_in_rows = count_region_names(row_labels)
    n_in_columns = count_region_names(table.columns)
    if n_in_rows > 0 or n_in_columns > 0:
        return n_in_rows > n_in_columns
    # The atlas is unknown. Subject ids mostly have digits, and names of regions need not.
    return _has_digit_in_each(table.columns) and not _has_digit_in_each(row_labels)


def _has_digit_in_each(texts: Iterable[str]) -> bool:
    return all(re.search("[0-9]", text) for text in texts)


def _require_subject_ids(table: pd.DataFrame, path: FilePath) -> pd.Index:
    """Return the ids as text. Raise if there are none, or if one repeats."""
    if isinstance(table.index, pd.RangeIndex):
        raise InputError(
            f"Name the column of subject ids in index=. {path} has no column of subject ids that "
            "could be recognised."
        )
    return require_distinct_ids(table.index, path)


def _side_of_corner(corner: str) -> str | None:
    return _SIDES_BY_CORNER_PREFIX.get(corner[:3].lower())


def _require_side(given_side: str, corner: str, columns: Iterable[str], path: FilePath) -> None:
    """Raise if the corner or a column belongs to the other hemisphere."""
    argument = "lh" if given_side == "L" else "rh"
    if _side_of_corner(corner) not in (None, given_side):
        raise InputError(
            f"Check the order of the two files. {path} was given as {argument}, but its first "
            f"cell is {corner!r}."
        )
    for column in columns:
        if parse_heading(column).side not in (None, given_side):
            raise InputError(
                f"Check the order of the two files. {path} was given as {argument}, but has the "
                f"column {column!r}."
            )


def _find_measure(region_columns: Iterable[str], corner: str) -> str | None:
    """Return the measure or measures that the headings name, or else that the corner names."""
    headings = map(parse_heading, region_columns)
    measures = {heading.measure for heading in headings if heading.measure}
    if not measures and FREESURFER_CORNER.fullmatch(corner):
        measures = set(MEASURE.findall(corner))
    return " and ".join(sorted(measures)) if measures else None
