"""Groups that come as in NetworkComparisonTest: in tables side by side, and paired by position."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from selgraph._common.errors import InputError
from selgraph._common.types import Ints
from selgraph._data import arrow_objects, frames, r_objects


def name_two_tables(data: Any, groups: Any) -> tuple[Any, Any]:
    """Return the `data` and the `groups`, with the two as one mapping if both are tables."""
    if not _has_several_columns(groups):
        return data, groups
    return {"first": data, "second": groups}, None


def _has_several_columns(value: Any) -> bool:
    """A table of one column can be a label for each row."""
    if r_objects.is_r_object(value):
        n_columns = r_objects.r_function("NCOL")(value)[0]
        return bool(n_columns > 1)
    if arrow_objects.is_table(value):
        value = arrow_objects.convert_table(value)
    shape: tuple[int, ...] = getattr(value, "shape", ())
    return len(shape) == 2 and shape[1] > 1


def is_flag(value: object) -> bool:
    return isinstance(value, bool | np.bool_)


def pair_by_position(data: Any, groups: Any) -> Ints:
    """Return the person of each row of the stacked tables: its position in its own table."""
    if groups is not None or not isinstance(data, Mapping):
        raise InputError(
            "Name the column that identifies the participant, as in paired='id'. paired=True "
            "pairs rows by their position, and so needs a separate table for each group."
        )
    tables = {
        str(label): frames.as_frame(table, f"The table of group {str(label)!r}")
        for label, table in data.items()
    }
    if len({len(table) for table in tables.values()}) > 1:
        counts = " and ".join(f"{label!r} has {len(table)}" for label, table in tables.items())
        raise InputError(
            "Give each table a column that identifies the participant, and name it, as in "
            "paired='id'. Then nobody needs to be in all tables. paired=True pairs rows by their "
            f"position, so the tables need equally many, but {counts}."
        )
    _refuse_ids_in_another_order([table.index for table in tables.values()])
    return np.array([row for table in tables.values() for row in range(len(table))], dtype=np.intp)


def _refuse_ids_in_another_order(indexes: list[pd.Index]) -> None:
    """Numbers without a name are no ids: sorting a table leaves such numbers behind."""
    ids = [index for index in indexes if index.inferred_type == "string" or index.name is not None]
    for other in ids[1:]:
        if not other.equals(ids[0]) and set(other) == set(ids[0]):
            raise InputError(
                "Sort the tables alike. paired=True pairs rows by their position, but the tables "
                "have the same row labels in different orders."
            )
