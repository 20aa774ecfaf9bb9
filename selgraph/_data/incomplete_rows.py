"""Which rows are used when some values are missing."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from selgraph._common.errors import InputError, quote_list
from selgraph._common.notes import Note, info_note, warning_note
from selgraph._common.types import Bools
from selgraph._samples.factory import Missing
from selgraph._samples.standardize import MIN_ROWS

_CHECK_DROPPED = "Check why these values are missing."
_LARGE_SHARE_DROPPED = 0.1


@dataclass(frozen=True, kw_only=True)
class MissingCounts:
    """What was missing among the nodes and covariates of `n_rows` rows, before any was dropped."""

    n_rows: int
    incomplete_rows: int
    missing_values: int


def count_missing(is_missing: pd.DataFrame) -> MissingCounts:
    return MissingCounts(
        n_rows=len(is_missing),
        incomplete_rows=int(is_missing.any(axis=1).sum()),
        missing_values=int(is_missing.to_numpy().sum()),
    )


def find_usable_rows(
    is_missing: pd.DataFrame, nodes: list[str], missing: Missing
) -> tuple[Bools, list[Note]]:
    """Return which rows to keep, and notes on the others.

    `is_missing` has a column for each node and for each covariate.
    """
    is_incomplete = is_missing.any(axis=1).to_numpy()
    if not is_incomplete.any():
        return ~is_incomplete, []
    empty_columns = list(is_missing.columns[is_missing.all()])
    if empty_columns:
        raise InputError(
            f"Drop the empty columns. Every value is missing in {quote_list(empty_columns)}."
        )
    if missing not in ("raise", "drop"):
        return _find_partly_observed_rows(is_missing, nodes)

    _require_complete_rows(is_missing)
    worst_columns = _name_worst_columns(is_missing)
    if missing == "raise":
        raise InputError(
            "Pass missing='fiml' (maximum likelihood, for Pearson correlations) or "
            "missing='pairwise' to use every row, or missing='drop' to use the complete ones. "
            f"{is_incomplete.sum()} of {len(is_missing)} rows have missing values, in "
            f"{worst_columns}."
        )
    remedy = (
        "Pass missing='fiml' (for Pearson correlations) or 'pairwise' to keep rows that lack "
        "only some nodes."
    )
    notes = _note_dropped(is_incomplete, f"for missing values in {worst_columns}", remedy)
    return ~is_incomplete, notes


def _find_partly_observed_rows(
    is_missing: pd.DataFrame, nodes: list[str]
) -> tuple[Bools, list[Note]]:
    """Keep each row that has all the covariates and at least one node."""
    in_covariates = is_missing.drop(columns=nodes)
    lacks_covariate = in_covariates.any(axis=1).to_numpy()
    lacks_all_nodes = is_missing[nodes].all(axis=1).to_numpy() & ~lacks_covariate
    reason = f"for missing values in the covariates {_name_worst_columns(in_covariates)}"
    notes = _note_dropped(lacks_covariate, reason)
    notes += _note_dropped(lacks_all_nodes, "that have no value for any node")
    return ~lacks_covariate & ~lacks_all_nodes, notes


def _require_complete_rows(is_missing: pd.DataFrame) -> None:
    """Refuse a table with too few complete rows, and name a few columns that are to blame."""
    remaining = is_missing.to_numpy()
    n_complete = np.count_nonzero(~remaining.any(axis=1))
    if len(remaining) < MIN_ROWS or n_complete >= MIN_ROWS:
        return
    culprits = []
    while len(remaining) >= MIN_ROWS:
        worst = remaining.sum(axis=0).argmax()
        culprits.append(worst)
        remaining = remaining[~remaining[:, worst]]

    if len(culprits) == 1:
        remedy = "Leave that column out."
    elif len(culprits) == 2:
        remedy = "Leave one of these columns out."
    else:
        remedy = "Pass missing='fiml' or missing='pairwise' to use every row."
    n_left = len(remaining) if len(remaining) else "none"
    raise InputError(
        f"{remedy} The missing values in {quote_list(is_missing.columns[sorted(culprits)])} leave "
        f"{n_left} of the {len(is_missing)} rows complete."
    )


def _name_worst_columns(is_missing: pd.DataFrame) -> str:
    counts = is_missing.sum()
    return quote_list(counts[counts > 0].sort_values(ascending=False, kind="stable").index)


def _note_dropped(is_dropped: Bools, reason: str, remedy: str = _CHECK_DROPPED) -> list[Note]:
    if not is_dropped.any():
        return []
    text = f"Dropped {is_dropped.sum()} of {len(is_dropped)} rows {reason}."
    if is_dropped.mean() <= _LARGE_SHARE_DROPPED:
        return [info_note("rows-dropped", text)]
    text += (
        " That is over a tenth. If those participants differ from the rest, the network is biased."
    )
    return [warning_note("many-rows-dropped", f"{remedy} {text}")]
