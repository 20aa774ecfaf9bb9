"""Converts tables of pyarrow and polars, whose column types a NumPy array would lose.

Neither library is imported: their objects are recognised by the module of their class.
"""

from typing import Any

import pandas as pd


def is_table(value: object) -> bool:
    library = type(value).__module__.partition(".")[0]
    if library not in ("pyarrow", "polars"):
        return False
    return len(getattr(value, "shape", ())) == 2


def convert_table(table: Any) -> pd.DataFrame:
    """The pandas version of a pyarrow table or a polars data frame."""
    is_polars = hasattr(table, "get_columns")
    if is_polars:  # its own `to_pandas` needs pyarrow
        columns = {column.name: _convert_polars_column(column) for column in table.get_columns()}
        return pd.DataFrame(columns)
    return table.to_pandas(date_as_object=False)


def _convert_polars_column(column: Any) -> Any:
    """Values that pandas takes as a column. Only an `Enum` gives its categories an order."""
    type_name = column.dtype.base_type().__name__
    if type_name == "Enum":
        categories = column.dtype.categories.to_list()
        return pd.Categorical(column.to_list(), categories, ordered=True)
    if type_name == "Categorical":
        return pd.Categorical(column.to_list())
    if column.dtype.is_nested():
        return column.to_list()
    return column.to_numpy()
