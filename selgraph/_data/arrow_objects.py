"""Tables of pyarrow and polars, whose types NumPy's view of them would lose."""

from typing import Any

import pandas as pd


def is_table(value: Any) -> bool:
    library = type(value).__module__.partition(".")[0]
    return library in ("pyarrow", "polars") and len(getattr(value, "shape", ())) == 2


def table(value: Any) -> pd.DataFrame:
    if hasattr(value, "get_columns"):  # polars' own `to_pandas` needs pyarrow
        return pd.DataFrame({column.name: _column(column) for column in value.get_columns()})
    return value.to_pandas(date_as_object=False)


def _column(series: Any) -> Any:
    kind = series.dtype.base_type().__name__
    if kind == "Enum":
        return pd.Categorical(series.to_list(), series.dtype.categories.to_list(), ordered=True)
    if kind == "Categorical":
        return pd.Categorical(series.to_list())
    return series.to_list() if series.dtype.is_nested() else series.to_numpy()
