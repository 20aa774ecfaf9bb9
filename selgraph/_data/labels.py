"""Labels of rows: their clusters, groups and persons. Each comes as a column or a sequence."""

from typing import Any

import numpy as np
import pandas as pd
from pandas.api.extensions import ExtensionArray
from pandas.api.types import is_hashable, is_list_like

from selgraph._common.errors import InputError, quote_list, suggest_nearest
from selgraph._data import frames, r_objects
from selgraph._data.known_names import ALWAYS_MISSING

_MISSING_IDS = [*ALWAYS_MISSING, *(spelling.upper() for spelling in ALWAYS_MISSING), "NaN"]


def attach_labels(
    data: Any, labels: Any, argument: str = "clusters", has_index: bool | None = None
) -> tuple[pd.DataFrame, str | None]:
    """The data as a DataFrame, and the name of its column of labels, if there are any.

    `labels` names a column, or has one label for each row and then becomes a new column.
    `argument` is what an error calls them. `has_index` says whether the table's index is the
    user's own, to which a Series of labels is then aligned; by default, that of a DataFrame is.
    """
    frame = frames.as_frame(data)
    if r_objects.is_r_object(labels):
        strings = r_objects.convert_to_strings(labels)
        labels = strings[0] if len(strings) == 1 else strings  # R has no scalars
    if labels is None:
        return frame, None
    if not is_list_like(labels):
        name = str(labels)
        frame = with_index_as_columns(frame, [name])
        _require_column(frame, name, argument)
        return frame, name

    if has_index is None:
        has_index = isinstance(data, pd.DataFrame)
    if has_index and isinstance(labels, pd.Series) and not labels.index.equals(frame.index):
        column = _match_by_index(labels, frame.index, argument)
    else:
        column = _match_by_position(labels, len(frame), argument)
    name = unused_name(argument, frame.columns)
    return frame.assign(**{name: column}), name


def with_index_as_columns(frame: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    """The table with a column for each level of its index that is among `names`.

    `read_table` puts ids in the index, where users can still name them.
    """
    levels = [name for name in frame.index.names if name in names and name not in frame.columns]
    if not levels:
        return frame
    columns = {name: mask_missing_ids(frame.index.get_level_values(name)) for name in levels}
    return frame.assign(**columns)


def mask_missing_ids(ids: pd.Index) -> pd.Index:
    """A reader keeps the ids' spelling, so all rows whose id is NA would pass for one person."""
    if ids.inferred_type != "string":
        return ids
    return ids.where(~ids.isin(_MISSING_IDS))


def unused_name(name: str, columns: pd.Index) -> str:
    """`name`, with as many underscores after it as set it apart from the columns."""
    while name in columns:
        name += "_"
    return name


def require_labels(labels: pd.Series, noun: str) -> pd.Series:
    """Return the labels if none is missing or blank. `noun` names one, as 'cluster label' does."""
    blanks = [label for label in labels.unique() if _is_blank(label)]
    unlabelled = labels.index[labels.isna().to_numpy() | labels.isin(blanks).to_numpy()]
    if len(unlabelled):
        raise InputError(
            f"Fill in each {noun}, or leave those rows out. The {noun} is missing in "
            f"{len(unlabelled)} of the rows ({quote_list(unlabelled, most=3)})."
        )
    return labels


def as_text(label: object) -> str:
    """The label as text. A missing value turns a column's 1 into 1.0, which is still '1'."""
    if isinstance(label, float | np.floating) and float(label).is_integer():
        return f"{label:.0f}"
    return str(label)


def _is_blank(label: object) -> bool:
    return isinstance(label, str) and not label.strip()


def _require_column(frame: pd.DataFrame, name: str, argument: str) -> None:
    if name not in frame.columns:
        raise InputError(
            f"{argument} must be a column's name or one label for each row, and the data have no "
            f"column {name!r}.{suggest_nearest(name, frame.columns)}"
        )


def _match_by_index(labels: pd.Series, index: pd.Index, argument: str) -> ExtensionArray:
    """The label of each row of `index`. Labels of other rows are ignored."""
    if not labels.index.is_unique or not index.isin(labels.index).all():
        raise InputError(
            f"Pass {argument}.to_numpy() to match the labels by position. The index of {argument} "
            "does not match that of the data."
        )
    return labels.reindex(index).array


def _match_by_position(labels: Any, n_rows: int, argument: str) -> Any:
    """The labels as an array, or as a Categorical if they were one, which keeps their order."""
    requirement = f"{argument} must be a column's name or one label for each of {n_rows} rows"
    is_vector = not isinstance(labels, dict | set) and getattr(labels, "ndim", 1) == 1
    column = pd.Series(list(labels) if is_vector else [], dtype=object)
    if is_vector and len(column) != n_rows:
        raise InputError(f"{requirement}; got {len(column)}.")
    if len(column) != n_rows or not column.map(is_hashable).all():
        raise InputError(f"{requirement}.")
    if isinstance(getattr(labels, "dtype", None), pd.CategoricalDtype):
        return pd.Categorical(labels)
    return column.to_numpy()
