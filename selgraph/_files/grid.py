"""A file as rows of text cells, before anything is known about what they mean."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Grid:
    """`rows` maps line numbers to trimmed cells. `sep` is None for a workbook."""

    rows: dict[int, list[str]]
    sep: str | None

    @classmethod
    def of(cls, rows: dict[int, list[str]], sep: str | None) -> "Grid":
        trimmed = {line: [cell.strip() for cell in cells] for line, cells in rows.items()}
        return cls({line: cells for line, cells in trimmed.items() if any(cells)}, sep)
