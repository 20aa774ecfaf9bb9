"""`read_freesurfer`: the tables of aparcstats2table and asegstats2table, and ENIGMA's."""

import re
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from selgraph._common.errors import InputError, quote_list
from selgraph._common.types import FilePath
from selgraph._data import frames
from selgraph._data.cortex import LOBES, Dataset, lobes_of
from selgraph._data.known_names import BRAIN_TOTAL, FREESURFER_CORNER
from selgraph._data.provenance import Log
from selgraph._data.repeats import persons
from selgraph._files.options import Options
from selgraph._files.table import read

_MEASURES = "thicknessstd|thickness|area|volume|meancurv|gauscurv|foldind|curvind|thickavg|surfavg"
_HEADING = re.compile(
    rf"(?P<side>[lr]h_|[LR]_|Left-|Right-)?(?P<name>.*?)(?:_(?P<measure>{_MEASURES})(?:\.\w+)?)?",
    re.DOTALL | re.IGNORECASE,
)
_ENIGMA_VOLUME = re.compile(r"(?P<side>[LR])(?P<name>LatVent|thal|caud|put|pal|hippo|amyg|accumb)")
_OF_HEMISPHERE = ("MeanThickness", "WhiteSurfArea")
_MIDLINE = re.compile(r"[34](rd|th)-Ventricle|Brain-Stem|CSF|CC_.*|Optic-Chiasm")
_NO_STRUCTURE = re.compile(r".*(hypointensities|vessel|5th-Ventricle)")  # often 0 for everyone


@dataclass(frozen=True)
class _Heading:
    """`side` is "L", "R" or None."""

    side: str | None
    name: str
    measure: str | None

    @classmethod
    def of(cls, text: str) -> "_Heading":
        match = _ENIGMA_VOLUME.fullmatch(text) or _HEADING.fullmatch(text)
        assert match is not None
        side = match["side"] and match["side"][0].upper()
        return cls(side, match["name"], match.groupdict().get("measure"))


@dataclass(frozen=True)
class _Table:
    regions: pd.DataFrame
    rest: pd.DataFrame
    measure: str | None
    log: Log


def read_freesurfer(lh: FilePath, rh: FilePath | None = None, **options: Any) -> Dataset:
    """Read FreeSurfer's or ENIGMA's regional measures: one table, or the left and the right one.

    One table may hold either hemisphere, both, or aseg's volumes. Two are matched by subject id.
    Regions are named like `precentral_L`, and a value of 0.0 is missing. Columns that are not
    regions, such as eTIV, go to `covariates`. `options` are those of `read_table`.
    """
    checked = Options.checked(**options)
    sides = [(lh, None)] if rh is None else [(lh, "L"), (rh, "R")]
    tables = [_table(path, side, checked) for path, side in sides]
    left, right = tables[0], tables[-1]
    source = " and ".join(table.log.source for table in tables)
    log = Log.joined((table.log for table in tables), source)
    if left.measure and right.measure and left.measure != right.measure:
        raise InputError(f"{lh} holds {left.measure}, but {rh} holds {right.measure}.")
    if not len(left.regions.index.intersection(right.regions.index)):
        raise InputError(f"{lh} and {rh} have no subject id in common.")
    if len(alone := left.regions.index.symmetric_difference(right.regions.index, sort=False)):
        log.doubt(
            f"Only one table has {quote_list(alone)}; the other hemisphere is missing for them."
        )
    data = pd.concat([table.regions for table in tables], axis=1, sort=False).rename_axis("subject")
    frames.distinct_names(data.columns)
    data, lobes = _without_zeros(data, log), _lobes(data.columns, log)
    columns = list(dict.fromkeys([*left.rest, *right.rest]))
    covariates = left.rest.combine_first(right.rest).reindex(data.index, columns=columns)
    if columns:
        log.record(f"Set apart as covariates: {quote_list(columns, most=12)}.")
    if (people := persons(data.index)).has_duplicates and "person" not in covariates:
        covariates = covariates.assign(person=people)
    log.warn_about(log.columns)
    description = f"FreeSurfer {left.measure or right.measure or 'data'}."
    return Dataset(log.attached(data), lobes, log.attached(covariates), description)


def _without_zeros(data: pd.DataFrame, log: Log) -> pd.DataFrame:
    if (zeros := data == 0).any(axis=None):
        log.doubt(
            f"FreeSurfer writes 0.0 for a region that it could not measure, so {zeros.sum().sum()} "
            f"such values are now missing: in {quote_list(data.columns[zeros.any()])}, "
            f"for {quote_list(data.index[zeros.any(axis=1)])}."
        )
    return data.mask(zeros)


def _lobes(regions: pd.Index, log: Log) -> pd.Series | None:
    """Another atlas has none. A few strangers among known regions may be a mistake."""
    if not (strangers := [region for region in regions if region not in LOBES]):
        return lobes_of(regions)
    if 2 * len(strangers) < len(regions):
        log.doubt(
            f"No lobes are supplied: {quote_list(strangers)} are not Desikan-Killiany regions."
        )
    return None


def _table(path: FilePath, side: str | None, options: Options) -> _Table:
    table, log = read(path, options)
    corner = str(table.index.names[-1] or "")
    if options.transpose is None and _has_regions_in_rows(table):
        table, log = read(path, replace(options, transpose=True))
    if isinstance(table.index, pd.RangeIndex):
        raise InputError(f"{path} has no column of subject ids. Name it in index=.")
    table.index = table.index.get_level_values(-1).astype(str)
    if table.index.has_duplicates:
        raise InputError(f"{path} repeats {quote_list(table.index[table.index.duplicated()])}.")
    has_corner = bool(FREESURFER_CORNER.fullmatch(corner))
    if not (has_corner or _n_recognised(table.columns)):
        raise InputError(
            f"{path} is no table of FreeSurfer's or ENIGMA's: no column names a region."
        )
    stated = {"lh.": "L", "rh.": "R"}.get(corner[:3].lower())
    if side and stated and side != stated:
        raise InputError(f"{path} was given as {side.lower()}h, but its first cell is {corner!r}.")
    regions, rest = _sorted_columns(table, path, side, side or stated)
    measures = {_Heading.of(column).measure for column in regions} - {None}
    if has_corner and not measures:
        measures = set(re.findall(_MEASURES, corner))
    names = frames.distinct_names(regions.values())
    values = pd.DataFrame(frames.to_numbers(table[list(regions)]), table.index, names)
    measure = " and ".join(sorted(map(str, measures))) or None
    return _Table(
        values, table[list(rest)].rename(columns=rest), measure, log.renamed(regions | rest)
    )


def _sorted_columns(
    table: pd.DataFrame, path: FilePath, given: str | None, side: str | None
) -> tuple[dict[str, str], dict[str, str]]:
    """The new names of the regions, and of the rest.

    Where regions are marked with a side, an unmarked column is none, unless it is on the midline.
    """
    headings = {column: _Heading.of(column) for column in table}
    has_marks = any(heading.side for heading in headings.values())
    regions, rest = {}, {}
    for column, heading in headings.items():
        if given and heading.side not in (None, given):
            raise InputError(
                f"{path} was given as {given.lower()}h, but has the column {column!r}."
            )
        own_side = heading.side or side
        name = f"{heading.name}_{own_side}" if own_side else heading.name
        if heading.name in _OF_HEMISPHERE:
            rest[column] = name
        elif BRAIN_TOTAL.fullmatch(column) or _NO_STRUCTURE.fullmatch(column):
            rest[column] = column
        elif heading.side or _MIDLINE.fullmatch(column) or not has_marks:
            regions[column] = name
        else:
            rest[column] = column
    return regions, rest


def _has_regions_in_rows(table: pd.DataFrame) -> bool:
    rows = table.index.get_level_values(-1).astype(str)
    if _n_recognised(rows) or _n_recognised(table.columns):
        return _n_recognised(rows) > _n_recognised(table.columns)
    return _are_numbered(table.columns) and not _are_numbered(rows)


def _n_recognised(texts: pd.Index) -> int:
    return sum(bool(each.side) or f"{each.name}_L" in LOBES for each in map(_Heading.of, texts))


def _are_numbered(texts: pd.Index) -> bool:
    """As subjects are, and the regions of an atlas that we do not know may not be."""
    return all(re.search("[0-9]", text) for text in texts)
