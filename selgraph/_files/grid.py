"""A file as rows of text cells, before anything is known about what they mean."""

from collections.abc import Collection
from dataclasses import dataclass


class Exact(str):
    """A workbook's number, whose point is a decimal point whatever the text cells use."""


@dataclass(frozen=True)
class Grid:
    """`rows` maps line numbers to trimmed cells, and has no empty row. A workbook has no `sep`."""

    rows: dict[int, list[str]]
    sep: str | None

    def without(self, lines: Collection[int]) -> "Grid":
        return Grid({line: row for line, row in self.rows.items() if line not in lines}, self.sep)


@dataclass(frozen=True)
class Cells:
    """The table in a grid, by column. `places` say where each row is, such as "line 3"."""

    columns: dict[str, list[str]]
    places: list[str]

    def example(self, name: str, cell: str) -> str:
        return f"{cell[:40]!r} in column {name!r}, {self.places[self.columns[name].index(cell)]}"
