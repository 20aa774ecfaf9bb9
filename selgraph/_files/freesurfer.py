"""`read_freesurfer`: the two tables that FreeSurfer's aparcstats2table writes."""

import re
from typing import Any

import pandas as pd

from selgraph._data import frames
from selgraph._data.cortex import LOBES, Dataset, lobes_of
from selgraph._errors import InputError, listing, warn
from selgraph._files.table import read_table
from selgraph._types import FilePath

_MEASURES = "thicknessstd|thickness|area|volume|meancurv|gauscurv|foldind|curvind"
_HEADING = re.compile(
    rf"(?:(?P<side>[lr]h)_)?(?P<name>.*?)(?:_(?P<measure>{_MEASURES}))?", re.DOTALL
)
_OF_HEMISPHERE = ("MeanThickness", "WhiteSurfArea")
_OF_BRAIN = ("BrainSegVolNotVent", "eTIV")


def read_freesurfer(lh: FilePath, rh: FilePath, **options: Any) -> Dataset:
    """Read the left and right tables of aparcstats2table, and match their subjects by id.

    Regions are named like `precentral_L`, and a value of 0.0 is missing. Columns that are not
    regions, such as eTIV, go to `covariates`. `options` are those of `read_table`.
    """
    (left, left_rest, measure), (right, right_rest, other) = (
        _hemisphere(path, side, options) for path, side in ((lh, "lh"), (rh, "rh"))
    )
    if measure and other and measure != other:
        raise InputError(f"{lh} holds {measure}, but {rh} holds {other}.")
    if not len(left.index.intersection(right.index)):
        raise InputError(f"{lh} and {rh} have no subject id in common.")
    if len(alone := left.index.symmetric_difference(right.index, sort=False)):
        warn(f"Only one table has {listing(alone)}; the other hemisphere is missing for them.")
    data = pd.concat([left, right], axis=1, sort=False).rename_axis("subject")
    if (zeros := data == 0).any(axis=None):
        warn(
            f"FreeSurfer writes 0.0 for a region that it could not measure, so {zeros.sum().sum()} "
            f"such values are now missing: in {listing(data.columns[zeros.any()])}, "
            f"for {listing(data.index[zeros.any(axis=1)])}."
        )
    lobes = None
    if strangers := [region for region in data if region not in LOBES]:
        warn(f"No lobes are supplied: {listing(strangers)} are not Desikan-Killiany regions.")
    else:
        lobes = lobes_of(data.columns)
    columns = list(dict.fromkeys([*left_rest, *right_rest]))
    covariates = left_rest.combine_first(right_rest).reindex(data.index, columns=columns)
    return Dataset(data.mask(zeros), lobes, covariates, f"FreeSurfer {measure or other or 'data'}.")


def _hemisphere(
    path: FilePath, side: str, options: dict[str, Any]
) -> tuple[pd.DataFrame, pd.DataFrame, str | None]:
    """The regions, the other columns, and the measure if the headings name it."""
    table, letter = read_table(path, **options), side[0].upper()
    if isinstance(table.index, pd.RangeIndex):
        raise InputError(f"{path} has no column of subject ids. Name it with index.")
    table.index = table.index.get_level_values(-1).astype(str)
    if _recognised(table.index) > _recognised(table.columns):
        table = table.T
    if table.index.has_duplicates:
        raise InputError(f"{path} repeats {listing(table.index[table.index.duplicated()])}.")
    if not _recognised(table.columns):
        raise InputError(f"{path} is not aparcstats2table output: no column names a region.")
    regions, rest, measure = {}, {}, None
    has_affixes = any(_parts(column)[0] for column in table)
    for column in table:
        marked, name, stated = _parts(column)
        if marked not in (None, side):
            raise InputError(f"{path} was given as {side}, but has the column {column!r}.")
        if name in _OF_HEMISPHERE:
            rest[column] = f"{name}_{letter}"
        elif name in _OF_BRAIN or (has_affixes and not marked):
            rest[column] = column
        else:
            regions[column], measure = f"{name}_{letter}", stated
    values = frames.numbers(table[list(regions)])
    names = frames.distinct_names(regions.values())
    return pd.DataFrame(values, table.index, names), table[list(rest)].rename(columns=rest), measure


def _parts(heading: str) -> tuple[Any, ...]:
    match = _HEADING.fullmatch(heading)
    assert match is not None
    return match.groups()


def _recognised(headings: pd.Index) -> int:
    return sum(bool(side) or f"{name}_L" in LOBES for side, name, _ in map(_parts, headings))
