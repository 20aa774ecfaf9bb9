"""Which rows and columns of a table enter the network, and how they are to be treated."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from selgraph._common import checks
from selgraph._common.errors import InputError, quote_list
from selgraph._common.types import Bools, Floats, Ints
from selgraph._data import frames
from selgraph._data.labels import attach_labels, require_labels
from selgraph._data.provenance import Log
from selgraph._data.repeats import repeated_subject_notes
from selgraph._samples.sample import MIN_ROWS

CORRELATIONS = ("pearson", "spearman", "polychoric")
MISSING = ("raise", "drop", "pairwise", "fiml")
NOT_OBSERVATIONS = (
    "so they look like correlations or covariances, not observations. Fit them with "
    "from_covariance(cov, nobs)."
)
_LARGE_SHARE_DROPPED = 0.1


@dataclass(frozen=True)
class DataOptions:
    """The user's arguments of these names, and `other_labels`: columns that can be no nodes."""

    missing: str = "raise"
    correlation: str = "pearson"
    ordinal: Any = None
    clusters: Any = None
    other_labels: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        checks.choice("missing", self.missing, MISSING)
        checks.choice("correlation", self.correlation, CORRELATIONS)
        if self.missing == "fiml" and self.correlation != "pearson":
            raise InputError(
                "missing='fiml' takes the observed values themselves as Gaussian, which "
                f"correlation={self.correlation!r} denies. Use missing='pairwise' with it."
            )
        if self.ordinal is not None and self.correlation != "polychoric":
            raise InputError(
                f"correlation={self.correlation!r} treats all columns alike, so ordinal would do "
                "nothing. Add correlation='polychoric'."
            )


@dataclass(frozen=True)
class MissingCounts:
    """What was missing among the nodes and covariates of `n_rows` rows, before any was dropped."""

    n_rows: int
    incomplete_rows: int
    missing_values: int


@dataclass(frozen=True)
class NodeTable:
    """The node columns in the rows that are `kept`, and what was set aside on the way to them."""

    table: pd.DataFrame
    kept: Bools
    options: DataOptions
    missing_counts: MissingCounts
    notes: list[str]
    from_file: list[str]
    clusters: Ints | None = None
    spare_columns: Collection[str] = ()
    covariates: Floats | None = None
    covariate_formula: str | None = None


def table_of_all_columns(data: Any, options: DataOptions) -> NodeTable:
    frame, label = attach_labels(data, options.clusters)
    nodes = [name for name in frame.columns if name not in (label, *options.other_labels)]
    return table_of_usable_rows(frame, nodes, [], label, options)


def table_of_usable_rows(
    frame: pd.DataFrame, nodes: list[str], used: list[str], label: str | None, options: DataOptions
) -> NodeTable:
    """The design without covariates, whose columns are in `used`."""
    absent = frame[nodes + used].isna()
    kept, notes = _usable_rows(absent, nodes, options.missing)
    gaps = MissingCounts(len(frame), int(absent.any(axis=1).sum()), int(absent.to_numpy().sum()))
    clusters = (
        None if label is None else pd.factorize(require_labels(frame[label][kept], "cluster"))[0]
    )
    table = frame[nodes] if kept.all() else frame.loc[kept, nodes]
    spare = set(frame.columns) - set(nodes)
    if clusters is None or np.bincount(clusters).max(initial=0) == 1:
        notes += repeated_subject_notes(frame if kept.all() else frame[kept], used)
    from_file = [*map(str, Log.of([frame]).about([*nodes, *used]))]
    return NodeTable(table, kept, options, gaps, notes, from_file, clusters, spare)


def _usable_rows(absent: pd.DataFrame, nodes: list[str], missing: str) -> tuple[Bools, list[str]]:
    incomplete = absent.any(axis=1).to_numpy()
    if not incomplete.any():
        return ~incomplete, []
    if frames.is_triangle(absent[nodes].to_numpy()):
        raise InputError(f"The data are one triangle of a matrix, {NOT_OBSERVATIONS}")
    if empty := list(absent.columns[absent.all()]):
        raise InputError(f"Every value is missing in {quote_list(empty)}. Drop such columns.")
    if missing in ("raise", "drop"):
        _require_complete_rows(absent)
    if missing == "raise":
        raise InputError(
            f"{incomplete.sum()} of {len(absent)} rows have missing values, in {_worst(absent)}. "
            "Pass missing='fiml' (maximum likelihood, for Pearson correlations) or "
            "missing='pairwise' to use every row, or missing='drop' to use the complete ones."
        )
    if missing == "drop":
        return ~incomplete, _dropped(incomplete, f"for missing values in {_worst(absent)}", True)
    covariates = absent.drop(columns=nodes)
    unadjustable = covariates.any(axis=1).to_numpy()
    blank = absent[nodes].all(axis=1).to_numpy() & ~unadjustable
    notes = _dropped(unadjustable, f"for missing values in the covariates {_worst(covariates)}")
    return ~unadjustable & ~blank, notes + _dropped(blank, "that have no value for any node")


def _require_complete_rows(absent: pd.DataFrame) -> None:
    """Names a few columns whose gaps are enough to leave too few rows."""
    gaps, culprits = absent.to_numpy(), []
    if len(gaps) < MIN_ROWS or np.count_nonzero(~gaps.any(axis=1)) >= MIN_ROWS:
        return
    while len(gaps) >= MIN_ROWS:
        culprits.append(gaps.sum(axis=0).argmax())
        gaps = gaps[~gaps[:, culprits[-1]]]
    remedy = "Leave one of them out." if len(culprits) > 1 else "Leave it out."
    if len(culprits) > 2:
        remedy = "Pass missing='fiml' or missing='pairwise' to use every row."
    raise InputError(
        f"The missing values in {quote_list(absent.columns[sorted(culprits)])} leave "
        f"{len(gaps) or 'none'} of the {len(absent)} rows complete. {remedy}"
    )


def _worst(absent: pd.DataFrame) -> str:
    counts = absent.sum()
    return quote_list(counts[counts > 0].sort_values(ascending=False, kind="stable").index)


def _dropped(rows: Bools, reason: str, could_keep: bool = False) -> list[str]:
    if not rows.any():
        return []
    note = f"Dropped {rows.sum()} of {len(rows)} rows {reason}."
    if rows.mean() > _LARGE_SHARE_DROPPED:
        note += " That is over a tenth: if those rows differ from the rest, the network is biased."
        note += " missing='fiml' or 'pairwise' keeps rows with gaps in the nodes." * could_keep
    return [note]
