"""Labels of rows: their clusters, groups and persons. Each comes as a column or a sequence."""

from typing import Any

import numpy as np
import pandas as pd

from selgraph._common.errors import InputError, quote_list, suggest_nearest
from selgraph._data import frames, r_objects


def attach_labels(
    data: Any, labels: Any, argument: str = "clusters", has_index: bool | None = None
) -> tuple[pd.DataFrame, str | None]:
    """The table, and which of its columns holds the labels. Loose labels get a new one."""
    frame = frames.as_frame(data)
    if r_objects.is_r_object(labels):
        strings = r_objects.strings(labels)
        labels = strings[0] if len(strings) == 1 else strings
    if labels is None:
        return frame, None
    if not pd.api.types.is_list_like(labels):
        frame = with_index_as_columns(frame, [name := str(labels)])
        if name not in frame.columns:
            raise InputError(
                f"{argument} must be a column or one label a row, and the data have no column "
                f"{name!r}.{suggest_nearest(name, frame.columns)}"
            )
        return frame, name
    name = unused_name(argument, frame.columns)
    has_index = isinstance(data, pd.DataFrame) if has_index is None else has_index
    return frame.assign(**{name: _row_labels(labels, argument, frame.index, has_index)}), name


def with_index_as_columns(frame: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    """`read_table` puts ids in the index, where users can still name them."""
    levels = [name for name in frame.index.names if name in names and name not in frame.columns]
    if not levels:
        return frame
    return frame.assign(**{name: frame.index.get_level_values(name) for name in levels})


def unused_name(name: str, columns: pd.Index) -> str:
    while name in columns:
        name += "_"
    return name


def require_labels(labels: pd.Series, kind: str) -> pd.Series:
    is_blank = np.array([isinstance(label, str) and not label.strip() for label in labels], bool)
    if len(unlabelled := labels.index[labels.isna().to_numpy() | is_blank]):
        raise InputError(
            f"The {kind} label is missing in {len(unlabelled)} of the rows "
            f"({quote_list(unlabelled, most=3)}). Fill it in, or leave those rows out."
        )
    return labels


def as_text(label: object) -> str:
    """A gap in a column turns its 1 into 1.0, which is still the group '1'."""
    is_whole = isinstance(label, float | np.floating) and float(label).is_integer()
    return f"{label:.0f}" if is_whole else str(label)


def _row_labels(given: Any, argument: str, index: pd.Index, has_index: bool) -> Any:
    if isinstance(given, pd.Series) and has_index and not given.index.equals(index):
        if not (given.index.is_unique and index.isin(given.index).all()):
            raise InputError(
                f"The index of {argument} does not match that of the data. To match them by "
                f"position, pass {argument}.to_numpy()."
            )
        return given.reindex(index).array
    is_vector = not isinstance(given, dict | set) and getattr(given, "ndim", 1) == 1
    labels = pd.Series(list(given) if is_vector else [], dtype=object)
    if len(labels) != len(index) or not labels.map(pd.api.types.is_hashable).all():
        found = f"; got {len(labels)}" if is_vector and len(labels) != len(index) else ""
        raise InputError(
            f"{argument} must be a column's name or one label for each of {len(index)} rows{found}."
        )
    is_categorical = isinstance(getattr(given, "dtype", None), pd.CategoricalDtype)
    return pd.Categorical(given) if is_categorical else labels.to_numpy()
