"""Matches the rows of --covariates to those of FILE: by their ids, or else by their order."""

import pandas as pd

from selgraph._common.errors import InputError, quote_list
from selgraph._data.known_names import LIKELY_IDENTIFIER
from selgraph._files.row_labels import require_distinct_ids


def are_matched_by_order(covariates: pd.DataFrame, data: pd.DataFrame) -> bool:
    """Whether the tables have no ids that could match their rows one to one."""
    if isinstance(covariates.index, pd.RangeIndex):
        return _only_counts_rows(data.index)
    if isinstance(data.index, pd.RangeIndex):
        return _only_counts_rows(covariates.index)
    # As when the scans of several persons are stacked in the same way in both files.
    return covariates.index.has_duplicates and covariates.index.equals(data.index)


def match_by_order(
    covariates: pd.DataFrame, data: pd.DataFrame, wanted: list[str], path: str
) -> pd.DataFrame:
    """Return `covariates` if they can be those of the rows of `data`.

    `wanted` are the columns that flags name. `path` is for messages.
    """
    if len(covariates) != len(data):
        raise InputError(
            "Give both files the same rows, or a column of ids. If volumes were scrubbed, give "
            "the whole series and choose them with --rows. Without ids, rows are matched by their "
            f"order, but {path} has {len(covariates)} rows and FILE has {len(data)}."
        )
    matched = covariates.set_axis(data.index)
    for name in covariates.columns.intersection(data.columns):
        if matched[name].equals(data[name]):
            continue
        if LIKELY_IDENTIFIER.fullmatch(name):
            raise InputError(
                f"Rename {name!r} to 'id' in both files, or sort them alike. Their rows would be "
                f"matched by their order, but {name!r} differs between {path} and FILE."
            )
        if name in wanted:  # as when neither file has a header, so that both have an x1
            raise InputError(
                f"Give the columns of {path} names of their own. {name!r} could be its column or "
                "that of FILE, and the two differ."
            )
    return matched


def match_by_subject(covariates: pd.DataFrame, subjects: pd.Index, path: str) -> pd.DataFrame:
    """Return the row of `covariates` for each of the `subjects`. `path` is for messages."""
    if isinstance(covariates.index, pd.RangeIndex) or isinstance(subjects, pd.RangeIndex):
        without_ids = "FILE" if isinstance(subjects, pd.RangeIndex) else path
        raise InputError(
            "Give both files a column of ids, or neither. If the ids of FILE are not recognised, "
            "name them in --index. --covariates matches rows by subject, or by their order if "
            f"there are no ids, and only {without_ids} has none."
        )
    available_ids = require_distinct_ids(covariates.index, path)
    wanted_ids = subjects.get_level_values(-1).astype(str)
    absent_ids = wanted_ids.difference(available_ids)
    if not absent_ids.empty:
        raise InputError(
            f"Add a row for each subject, even if it is empty. {path} has no row for "
            f"{quote_list(absent_ids)}."
        )
    return covariates.set_axis(available_ids).loc[wanted_ids]


def _only_counts_rows(index: pd.Index) -> bool:
    """pandas and R write the rows' numbers without a heading, from 0 and from 1."""
    if index.name is not None:
        return False
    return any(index.equals(pd.RangeIndex(first, first + len(index))) for first in (0, 1))
