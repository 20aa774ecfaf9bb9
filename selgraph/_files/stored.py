"""The table of a file that stores its columns' types: SPSS, Stata, rds or Parquet."""

from dataclasses import dataclass, field

import pandas as pd

from selgraph._data.labels import as_text
from selgraph._data.provenance import Log
from selgraph._files.grid import Grid

Code = float | str
# The label of each code of one column, such as {1: "never", 2: "often"}.
ValueLabels = dict[Code, str]


@dataclass(frozen=True)
class StoredTable:
    """The rows of `frame` are numbered from 0. Any labels that they had are among its columns.

    `nominal` names the columns whose categories, as the file declares, have no order.
    """

    frame: pd.DataFrame
    value_labels: dict[str, ValueLabels] = field(default_factory=dict)
    nominal: frozenset[str] = frozenset()

    @property
    def names(self) -> list[str]:
        return list(self.frame.columns)

    def column_texts(self, name: str) -> list[str]:
        """A column as a text file would hold it."""
        return ["" if pd.isna(value) else as_text(value) for value in self.frame[name]]

    def to_grid(self) -> Grid:
        """The table as a tab-separated file would hold it, with the names on line 1."""
        columns = [self.column_texts(name) for name in self.names]
        rows = {1: self.names}
        for line, cells in enumerate(zip(*columns, strict=True), start=2):
            rows[line] = list(cells)
        return Grid(rows, sep="\t")


def record_declared_missing(name: str, ranges: list[tuple[Code, Code]], log: Log) -> None:
    """Record the (lowest, highest) codes that the file itself declares missing in a column."""
    if ranges:
        listed = ", ".join(_describe_range(lowest, highest) for lowest, highest in ranges)
        log.record_of_columns("read-as-missing", f"The file declares {listed} as missing in", name)


def _describe_range(lowest: Code, highest: Code) -> str:
    if as_text(lowest) == as_text(highest):
        return as_text(lowest)
    return f"{as_text(lowest)} to {as_text(highest)}"
