"""A file as cells of text: first by line, and then, once the table is found, by column."""

from collections.abc import Collection
from dataclasses import dataclass

MAX_QUOTED_LENGTH = 40  # of a cell that a message quotes

# The cells of each line, by its number in the file, counted from 1.
Rows = dict[int, list[str]]


class WorkbookNumber(str):
    """A workbook's number, whose point is a decimal point whatever the text cells use."""


@dataclass(frozen=True)
class Grid:
    """The lines of a file, before anything is known about what their cells mean.

    The cells are trimmed, and empty lines are left out. `sep` is the separator of a text file, and
    None for a workbook.
    """

    rows: Rows
    sep: str | None

    def drop_lines(self, lines: Collection[int]) -> "Grid":
        kept = {line: cells for line, cells in self.rows.items() if line not in lines}
        return Grid(kept, self.sep)


@dataclass(frozen=True)
class TextTable:
    """Named columns of text cells. `locations` say where each row stood, such as "line 3"."""

    columns: dict[str, list[str]]
    locations: list[str]

    @property
    def names(self) -> list[str]:
        return list(self.columns)

    def column_texts(self, name: str) -> list[str]:
        return self.columns[name]

    def cite_cell(self, name: str, cell: str) -> str:
        """Quote a cell for a message, with its column and the first line on which it occurs."""
        row = self.columns[name].index(cell)
        return f"{cell[:MAX_QUOTED_LENGTH]!r} in column {name!r}, {self.locations[row]}"
