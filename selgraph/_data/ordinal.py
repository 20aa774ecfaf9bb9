"""Which columns are ordinal, and the order of their categories."""

from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_list_like

from selgraph._common.errors import InputError, quote_list, suggest_nearest
from selgraph._common.types import Bools, Floats
from selgraph._data import frames, r_objects

_MAX_CATEGORIES_BY_DEFAULT = 7  # whole numbers with more levels are ordinal only on request
_MAX_CATEGORIES = 101  # as on a scale from 0 to 100


def encode_ordered(table: pd.DataFrame) -> Floats:
    """As `frames.to_numbers`, with each ordered category as its position in the order."""
    numbers = table.copy(deep=False)
    for name, column in table.items():
        if frames.is_ordered(column):
            numbers[name] = np.where(column.isna(), np.nan, column.cat.codes)
        elif frames.has_categories(column):
            categories = quote_list(column.dropna().unique())
            raise InputError(
                f"Give the categories of {name!r} an order, and list them all: "
                f"pd.Categorical(data[{name!r}], [lowest, ..., highest], ordered=True) in Python, "
                "or factor(x, c(lowest, ..., highest), ordered = TRUE) in R. In a file, code them "
                f"as numbers. Column {name!r} has categories with no order: {categories}."
            )
    return frames.to_numbers(numbers)


def find_ordinal_columns(table: pd.DataFrame, values: Floats, ordinal: Any) -> Bools:
    """Whether each column of `table` is ordinal. `values` is the table from `encode_ordered`.

    `ordinal` is the user's list of such columns. If it is None, they are those with ordered
    categories, or with a few whole numbers.
    """
    levels_by_column = [np.unique(column[~np.isnan(column)]) for column in values.T]
    is_ordered = np.array([frames.is_ordered(column) for _, column in table.items()])
    if ordinal is None:
        is_rating_scale = [_is_rating_scale(levels) for levels in levels_by_column]
        is_ordinal = is_ordered | is_rating_scale
    else:
        is_ordinal = table.columns.isin(_read_node_names(ordinal, list(table.columns)))

    omitted = list(table.columns[is_ordered & ~is_ordinal])
    if omitted:
        raise InputError(
            f"Add {quote_list(omitted)} to ordinal, or use numbers there. Every column with "
            "ordered categories must be listed."
        )
    n_levels = np.array([len(levels) for levels in levels_by_column])
    too_fine = list(table.columns[is_ordinal & (n_levels > _MAX_CATEGORIES)])
    if too_fine:
        raise InputError(
            f"Treat {quote_list(too_fine)} as continuous, or use correlation='spearman'. An "
            f"ordinal column can have at most {_MAX_CATEGORIES} different values."
        )
    return is_ordinal


def _is_rating_scale(levels: Floats) -> bool:
    return len(levels) <= _MAX_CATEGORIES_BY_DEFAULT and bool((levels % 1 == 0).all())


def _read_node_names(ordinal: Any, nodes: list[str]) -> list[str]:
    """The one or several nodes that the argument `ordinal` names."""
    if r_objects.is_r_object(ordinal):
        ordinal = r_objects.convert_to_strings(ordinal)
    if not is_list_like(ordinal):
        ordinal = [ordinal]
    names = [str(name) for name in ordinal]
    for name in names:
        if name not in nodes:
            raise InputError(
                f"ordinal must name nodes, and there is no {name!r}.{suggest_nearest(name, nodes)}"
            )
    return names
