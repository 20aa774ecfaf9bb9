"""statsmodels' tables and summaries, rendered so that names stay text in every format."""

import copy
import csv
import io
import textwrap
from collections.abc import Callable, Sequence
from html import escape
from typing import Any

from statsmodels.iolib.summary import Summary
from statsmodels.iolib.table import SimpleTable

from selgraph._report import escaping, latex

_LEAST_WIDTH = 78


def format_number(value: float, digits: int = 3) -> str:
    """Fixed decimals, unless that would hide the number or bury the table."""
    if value == 0 or 10**-digits <= abs(value) < 1e5:
        return f"{value:.{digits}f}"
    return f"{value:.1e}"


class Table(SimpleTable):
    """`align` has "l" or "r" for each column."""

    def __init__(
        self, title: str, header: Sequence[str] | None, rows: list[list[str]], align: str
    ) -> None:
        super().__init__(rows or [[""] * len(align)], header, title=title)
        self._header, self._rows, self._align = [list(header)] if header else [], rows, align

    def __reduce__(self) -> tuple[Any, ...]:
        return Table, (self.title, next(iter(self._header), None), self._rows, self._align)

    def as_text(self, width: int = 0, **_: Any) -> str:
        cells = [[" ".join(cell.splitlines()) for cell in row] for row in self._header + self._rows]
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        width = max(width, sum(widths) + 2 * (len(widths) - 1), len(self.title))
        gap = " " * ((width - sum(widths)) // (len(widths) - 1))
        widths[0] += width - sum(widths) - len(gap) * (len(widths) - 1)
        lines = [
            gap.join(
                cell.ljust(room) if side == "l" else cell.rjust(room)
                for cell, room, side in zip(row, widths, self._align, strict=True)
            ).rstrip()
            for row in cells
        ]
        if self._header:
            lines.insert(1, "-" * width)
        return "\n".join([self.title.center(width).rstrip(), "=" * width, *lines, "=" * width])

    def as_html(self, **_: Any) -> str:
        def line(row: list[str], tag: str) -> str:
            cells = (
                f'<{tag} style="text-align: {"left" if side == "l" else "right"}">'
                f"{escape(cell)}</{tag}>"
                for cell, side in zip(row, self._align, strict=True)
            )
            return f"<tr>{''.join(cells)}</tr>"

        lines = [line(row, "th") for row in self._header] + [line(row, "td") for row in self._rows]
        caption = f"<caption>{escape(self.title)}</caption>"
        return "\n".join(['<table class="simpletable">', caption, *lines, "</table>"])

    def as_latex_tabular(self, center: bool = True, **_: Any) -> str:
        parts = latex.tabulars(self.title, self._header, self._rows, self._align)
        frame = "\\begin{{center}}\n{}\n\\end{{center}}" if center else "{}"
        return "\n\n".join(map(frame.format, parts))

    def as_csv(self, **_: Any) -> str:
        return _csv([[self.title], *self._header, *self._rows])

    def _repr_latex_(self) -> None:
        return None  # a notebook shows the HTML


class FitSummary(Summary):
    """Tables, then notes."""

    def __init__(self, tables: list[Table], notes: list[str]) -> None:
        super().__init__()
        self.tables, self._notes = tables, notes
        self.extra_txt = "\n".join(f"[{n}] {note}" for n, note in enumerate(notes, 1)) or None

    def add_extra_txt(self, etext: list[str]) -> None:
        self.__init__(self.tables, [*self._notes, *etext])  # type: ignore[misc]

    def reworded(self, worded: Callable[[str], str]) -> "FitSummary":
        """With other words in its titles and notes."""
        tables = [copy.copy(table) for table in self.tables]
        for table in tables:
            table.title = worded(table.title)
        return FitSummary(tables, list(map(worded, self._notes)))

    def as_text(self) -> str:
        widths = (len(line) for table in self.tables for line in table.as_text().splitlines())
        width = max(_LEAST_WIDTH, *widths)
        notes = [
            textwrap.fill(f"[{number}] {note}", width, subsequent_indent="    ")
            for number, note in enumerate(self._notes, 1)
        ]
        parts = [table.as_text(width) for table in self.tables]
        return "\n\n".join(parts + (["\n".join(["Notes:", *notes])] if notes else []))

    def as_html(self) -> str:
        notes = "".join(f"<li>{escape(note)}</li>" for note in self._notes)
        return "\n".join([*(table.as_html() for table in self.tables), f"<ol>{notes}</ol>"])

    def as_latex(self) -> str:
        tables = [table.as_latex_tabular() for table in self.tables]
        return "\n\n".join([*tables, *map(latex.paragraph, self._notes)])

    def as_csv(self) -> str:
        notes = _csv([[note] for note in self._notes])
        return "\n".join([*(table.as_csv() for table in self.tables), notes])

    def __repr__(self) -> str:
        return self.as_text()

    def _repr_latex_(self) -> None:
        return None


def _csv(rows: list[list[str]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows([map(escaping.spreadsheet, row) for row in rows])
    return text.getvalue()
