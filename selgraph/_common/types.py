"""Type aliases shared across the package. `selgraph.typing` exports those that users meet."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from os import PathLike
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]

FilePath: TypeAlias = str | PathLike[str]
TableLike: TypeAlias = pd.DataFrame | ArrayLike
# A label can be of any type. `Hashable` would refuse a dict[str, ...], as keys are invariant.
Scans: TypeAlias = Sequence[TableLike] | Mapping[Any, TableLike]
GroupTables: TypeAlias = Mapping[Any, TableLike | Scans]
RowLabels: TypeAlias = str | pd.Series | ArrayLike
RowSubset: TypeAlias = pd.Series | Iterable[Hashable] | slice
NodeNames: TypeAlias = str | Iterable[str]
Communities: TypeAlias = Mapping[Any, object] | pd.Series | Sequence[Hashable] | np.ndarray
Hypotheses: TypeAlias = str | Sequence[str] | ArrayLike | tuple[ArrayLike, ArrayLike]
Layout: TypeAlias = Literal["spring", "circle"] | pd.DataFrame | ArrayLike
LongNames: TypeAlias = Mapping[str, str] | pd.Series | Sequence[str]
Color: TypeAlias = str | Sequence[float]
NodeColors: TypeAlias = Color | Sequence[Color] | Mapping[Any, Color] | pd.Series
NodeSize: TypeAlias = float | Sequence[float] | Mapping[Any, float] | pd.Series | np.ndarray
Alternative = Literal["two-sided", "larger", "smaller"]
Weights = Literal["pcor", "precision"]
Measure = Literal["NS", "EI", "BS", "BEI", "EI2", "BEI2", "SNS", "SBS", "R2"]

DecimalMark = Literal[".", ","]
# The name of the column that labels the rows, or False for none.
IndexColumn: TypeAlias = str | Literal[False]
# One line of a file or several, counted from 1.
LineNumbers: TypeAlias = int | Iterable[int]
# One code for a missing value or several.
MissingCodes: TypeAlias = str | float | Iterable[str | float]
# The codes of all columns, or those of each column by its name.
NaValues: TypeAlias = MissingCodes | Mapping[str, MissingCodes]
