"""Which columns are ordinal, and the order of their categories."""

from typing import Any

import numpy as np
import pandas as pd

from selgraph._common.errors import InputError, quote_list, suggest_nearest
from selgraph._common.types import Bools, Floats
from selgraph._data import frames, r_objects

_MOST_BY_DEFAULT, _MOST_CATEGORIES = 7, 101


def ordered_numbers(table: pd.DataFrame) -> Floats:
    """As `frames.numbers`, with an ordered category as its place in the order."""
    places = {}
    for name, column in table.items():
        if frames.is_ordered(column):
            places[name] = np.where(column.isna(), np.nan, column.cat.codes)
        elif frames.has_categories(column):
            raise InputError(
                f"Column {name!r} has categories with no order: "
                f"{quote_list(column.dropna().unique())}"
                f". Give one, lowest first: pd.Categorical(data[{name!r}], ['never', 'often'], "
                "ordered=True) in Python, or factor(x, c('never', 'often'), ordered = TRUE) in R. "
                "In a file, code them as numbers."
            )
    numbers = table.copy(deep=False)
    for name, column in places.items():
        numbers[name] = column
    return frames.to_numbers(numbers)


def ordinal_columns(table: pd.DataFrame, values: Floats, ordinal: Any) -> Bools:
    levels = [np.unique(column[~np.isnan(column)]) for column in values.T]
    is_ordered = np.array([frames.is_ordered(column) for _, column in table.items()])
    if ordinal is None:
        is_coded = [len(some) <= _MOST_BY_DEFAULT and (some % 1 == 0).all() for some in levels]
        chosen = is_ordered | is_coded
    else:
        chosen = table.columns.isin(_names(ordinal, list(table.columns)))
    if omitted := list(table.columns[is_ordered & ~chosen]):
        raise InputError(
            f"{quote_list(omitted)} have ordered categories, but ordinal leaves them out. Add "
            "them, or convert them to numbers."
        )
    if fine := list(table.columns[chosen & [len(some) > _MOST_CATEGORIES for some in levels]]):
        raise InputError(
            f"{quote_list(fine)} have over {_MOST_CATEGORIES} different values, too many for "
            "ordinal columns. Treat them as numbers, or use correlation='spearman'."
        )
    return chosen


def _names(ordinal: Any, nodes: list[str]) -> list[str]:
    if r_objects.is_r_object(ordinal):
        ordinal = r_objects.strings(ordinal)
    names = [str(name) for name in (ordinal if pd.api.types.is_list_like(ordinal) else [ordinal])]
    if unknown := [name for name in names if name not in nodes]:
        raise InputError(
            f"ordinal must name nodes, and there is no {unknown[0]!r}."
            + suggest_nearest(unknown[0], nodes)
        )
    return names
