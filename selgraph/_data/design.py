"""Which rows and columns of a table enter the network, and how they are to be treated."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from selgraph import _checks
from selgraph._data import frames, r_objects
from selgraph._errors import InputError, listing, suggestion
from selgraph._types import Bools, Floats, Ints

CORRELATIONS = ("pearson", "spearman", "polychoric")
MISSING = ("raise", "drop", "pairwise", "fiml")
_LARGE_SHARE_DROPPED = 0.1


@dataclass(frozen=True)
class Treatment:
    """The user's arguments of these names."""

    missing: str = "raise"
    correlation: str = "pearson"
    ordinal: Any = None
    clusters: Any = None

    def __post_init__(self) -> None:
        _checks.choice("missing", self.missing, MISSING)
        _checks.choice("correlation", self.correlation, CORRELATIONS)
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
class Gaps:
    """What was missing among the nodes and covariates of `n_rows` rows, before any was dropped."""

    n_rows: int
    incomplete_rows: int
    missing_values: int


@dataclass(frozen=True)
class Design:
    """The node columns in the rows that are used, and what was set aside on the way to them."""

    table: pd.DataFrame
    treatment: Treatment
    gaps: Gaps
    notes: list[str]
    clusters: Ints | None = None
    spare_columns: Collection[str] = ()
    covariates: Floats | None = None
    covariate_formula: str | None = None


def plain_design(data: Any, treatment: Treatment) -> Design:
    frame, label = labelled_frame(data, treatment.clusters)
    nodes = [name for name in frame.columns if name != label]
    return usable_design(frame, nodes, [], label, treatment)[0]


def labelled_frame(data: Any, clusters: Any) -> tuple[pd.DataFrame, str | None]:
    """The table, and which of its columns holds the clusters. Loose labels get a new one."""
    frame = frames.as_frame(data)
    if r_objects.is_r_object(clusters):
        labels = r_objects.strings(clusters)
        clusters = labels[0] if len(labels) == 1 else labels
    if clusters is None:
        return frame, None
    if not pd.api.types.is_list_like(clusters):
        name = str(clusters)
        if name not in frame.columns and name in frame.index.names:  # where read_table puts ids
            return frame.assign(**{name: frame.index.get_level_values(name)}), name
        if name not in frame.columns:
            raise InputError(
                f"clusters must be a column or one label a row, and the data have no column "
                f"{name!r}.{suggestion(name, frame.columns)}"
            )
        return frame, name
    name = "clusters"
    while name in frame.columns:
        name += "_"
    labels = _row_labels(clusters, frame.index, isinstance(data, pd.DataFrame))
    return frame.assign(**{name: labels}), name


def _row_labels(clusters: Any, index: pd.Index, has_index: bool) -> Any:
    if isinstance(clusters, pd.Series) and has_index and not clusters.index.equals(index):
        if not (clusters.index.is_unique and index.isin(clusters.index).all()):
            raise InputError(
                "The index of clusters does not match that of the data. To match them by position, "
                "pass clusters.to_numpy()."
            )
        return clusters.reindex(index).to_numpy()
    is_vector = not isinstance(clusters, dict | set) and getattr(clusters, "ndim", 1) == 1
    labels = pd.Series(list(clusters) if is_vector else [], dtype=object)
    if len(labels) != len(index) or not labels.map(pd.api.types.is_hashable).all():
        found = f"; got {len(labels)}" if is_vector and len(labels) != len(index) else ""
        raise InputError(
            f"clusters must be a column's name or one label for each of {len(index)} rows{found}."
        )
    return labels.to_numpy()


def usable_design(
    frame: pd.DataFrame, nodes: list[str], used: list[str], label: str | None, treatment: Treatment
) -> tuple[Design, Bools]:
    """The design without covariates, and which rows it kept. The covariates are in `used`."""
    absent = frame[nodes + used].isna()
    kept, notes = _usable_rows(absent, nodes, treatment.missing)
    gaps = Gaps(len(frame), int(absent.any(axis=1).sum()), int(absent.to_numpy().sum()))
    clusters = None if label is None else _cluster_codes(frame[label], kept)
    table = frame[nodes] if kept.all() else frame.loc[kept, nodes]
    spare = set(frame.columns) - set(nodes)
    return Design(table, treatment, gaps, notes, clusters, spare), kept


def _cluster_codes(labels: pd.Series, kept: Bools) -> Ints:
    is_blank = np.array([isinstance(label, str) and not label.strip() for label in labels])
    if len(unlabelled := labels.index[(labels.isna().to_numpy() | is_blank) & kept]):
        raise InputError(
            f"The cluster label is missing in {len(unlabelled)} of the rows "
            f"({listing(unlabelled, most=3)}). Fill it in, or leave those rows out."
        )
    return pd.factorize(labels[kept])[0]


def _usable_rows(absent: pd.DataFrame, nodes: list[str], missing: str) -> tuple[Bools, list[str]]:
    incomplete = absent.any(axis=1).to_numpy()
    if not incomplete.any():
        return ~incomplete, []
    if empty := list(absent.columns[absent.all()]):
        raise InputError(f"Every value is missing in {listing(empty)}. Drop such columns.")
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


def _worst(absent: pd.DataFrame) -> str:
    counts = absent.sum()
    return listing(counts[counts > 0].sort_values(ascending=False, kind="stable").index)


def _dropped(rows: Bools, reason: str, could_keep: bool = False) -> list[str]:
    if not rows.any():
        return []
    note = f"Dropped {rows.sum()} of {len(rows)} rows {reason}."
    if rows.mean() > _LARGE_SHARE_DROPPED:
        note += " That is over a tenth: if those rows differ from the rest, the network is biased."
        note += " missing='fiml' or 'pairwise' keeps rows with gaps in the nodes." * could_keep
    return [note]
