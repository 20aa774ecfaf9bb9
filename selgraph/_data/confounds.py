"""A variable in a formula that holds a whole table of covariates, or one for each scan."""

from typing import Any

import numpy as np
import pandas as pd

from selgraph._common.errors import InputError
from selgraph._data import frames
from selgraph._data.scans import Scans


def read_confounds(
    value: Any, name: str, index: pd.Index, scans: Scans | None
) -> pd.DataFrame | None:
    """Return the variable as a table with the data's `index`, or None if it is no table.

    `scans` are the data's, if they came as several tables. Those need not have the same confounds,
    and one that a scan lacks is 0 there.
    """
    own_scans = Scans.find(value) or Scans.find_by_group(value)
    if own_scans is not None:
        tables = own_scans.tables if scans is None else scans.match(own_scans, name)
        columns = list(dict.fromkeys(column for table in tables for column in table))
        table = pd.concat(table.reindex(columns=columns, fill_value=0.0) for table in tables)
    elif isinstance(value, pd.DataFrame | np.ndarray) and value.ndim == 2:
        table = frames.as_frame(value, name)
        if isinstance(value, pd.DataFrame) and _has_same_labels(table.index, index):
            table = table.loc[index]
    else:
        return None
    if len(table) != len(index):
        raise InputError(
            f"Give {name} the same rows as the data. If volumes were scrubbed from the data, drop "
            f"them from {name} too. It has {len(table)} rows, and the data have {len(index)}."
        )
    return table.add_prefix(f"{name}: ").set_axis(index)


def _has_same_labels(first: pd.Index, second: pd.Index) -> bool:
    """Whether two indexes name the same rows, each once and in any order."""
    if len(first) != len(second) or not first.is_unique or not second.is_unique:
        return False
    return bool(second.isin(first).all())
