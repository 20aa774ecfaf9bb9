"""statsmodels' tables and summaries, rendered so that names stay text in every format."""

import copy
import csv
import io
import textwrap
from collections.abc import Callable, Iterable, Sequence
from html import escape
from typing import Any

from statsmodels.iolib.summary import Summary
from statsmodels.iolib.table import SimpleTable

from selgraph._common.console import escape_for_console
from selgraph._common.notes import Note, format_note, respell_note, sort_by_severity
from selgraph._report import escaping, latex

_NARROWEST_SUMMARY = 78
_NARROWEST_GAP = 2
_HTML_ALIGNMENTS = {"l": "left", "r": "right"}


def format_number(value: float, digits: int = 3) -> str:
    """Use fixed decimals, unless that would hide the number or bury the table."""
    if value == 0 or 10**-digits <= abs(value) < 1e5:
        return f"{value:.{digits}f}"
    return f"{value:.1e}"


class Table(SimpleTable):
    """A table of text. `align` has "l" or "r" for each column."""

    def __init__(
        self, title: str, header: Sequence[str] | None, rows: list[list[str]], align: str
    ) -> None:
        blank_row = [""] * len(align)  # statsmodels needs at least one
        super().__init__(rows if rows else [blank_row], header, title=title)
        self._header_rows = [list(header)] if header else []
        self._rows = rows
        self._align = align

    def __reduce__(self) -> tuple[Any, ...]:
        header = self._header_rows[0] if self._header_rows else None
        return Table, (self.title, header, self._rows, self._align)

    def _escape_for_console(self) -> "Table":
        """Return a copy that the console can show. Escaping comes first, so that columns align."""
        header = list(map(escape_for_console, self._header_rows[0])) if self._header_rows else None
        rows = [list(map(escape_for_console, row)) for row in self._rows]
        return Table(escape_for_console(self.title), header, rows, self._align)

    def as_text(self, width: int = 0, **_: object) -> str:
        """Return the table at least `width` wide, with its columns spread out to fill that."""
        rows = [list(map(_join_lines, row)) for row in self._header_rows + self._rows]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        n_gaps = len(widths) - 1
        width = max(width, sum(widths) + _NARROWEST_GAP * n_gaps, len(self.title))
        gap, left_over = divmod(width - sum(widths), n_gaps)
        widths[0] += left_over

        lines = [self._format_text_row(row, widths, gap) for row in rows]
        if self._header_rows:
            lines.insert(1, "-" * width)
        return "\n".join([self.title.center(width).rstrip(), "=" * width, *lines, "=" * width])

    def _format_text_row(self, row: list[str], widths: list[int], gap: int) -> str:
        cells = [
            cell.ljust(width) if side == "l" else cell.rjust(width)
            for cell, width, side in zip(row, widths, self._align, strict=True)
        ]
        return (" " * gap).join(cells).rstrip()

    def __str__(self) -> str:
        return self._escape_for_console().as_text()

    def as_html(self, **_: object) -> str:
        lines = [
            '<table class="simpletable">',
            f"<caption>{escape(self.title)}</caption>",
            *(self._format_html_row(row, "th") for row in self._header_rows),
            *(self._format_html_row(row, "td") for row in self._rows),
            "</table>",
        ]
        return "\n".join(lines)

    def _format_html_row(self, row: list[str], tag: str) -> str:
        cells = [
            f'<{tag} style="text-align: {_HTML_ALIGNMENTS[side]}">{escape(cell)}</{tag}>'
            for cell, side in zip(row, self._align, strict=True)
        ]
        return f"<tr>{''.join(cells)}</tr>"

    def as_latex_tabular(self, center: bool = True, **_: object) -> str:
        parts = latex.tabulars(self.title, self._header_rows, self._rows, self._align)
        if center:
            parts = [f"\\begin{{center}}\n{part}\n\\end{{center}}" for part in parts]
        return "\n\n".join(parts)

    def as_csv(self, **_: object) -> str:
        return _format_csv([[self.title], *self._header_rows, *self._rows])

    def _repr_latex_(self) -> None:
        return None  # a notebook shows the HTML


class FitSummary(Summary):
    """Tables followed by numbered notes. Every `summary` method returns one.

    Print it, show it in a notebook, or export it as text, HTML, LaTeX or CSV. Its numbers are
    rounded text, so compute with tables such as `edges()` instead. The class extends statsmodels'
    `Summary`.

    Attributes
    ----------
    tables : list of statsmodels SimpleTable
        The tables in their order, each with a `title`.
    notes : list of str
        Any reasons to doubt the tables, and then how to read them. selgraph's own are `Note`s.

    Examples
    --------
    >>> import selgraph as sg
    >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
    >>> res = sg.SelectiveGraphModel(data).fit(seed=1)
    >>> summary = res.summary()
    >>> [table.title for table in summary.tables]
    ['Selective Graphical Model Results', 'Partial correlations']
    """

    def __init__(self, tables: list[Table], notes: Iterable[Note]) -> None:
        super().__init__()
        self.tables = tables
        self.notes: list[str] = []
        self.add_extra_txt(sort_by_severity(notes))

    def add_extra_txt(self, etext: list[str]) -> None:
        """Add notes of your own, after those that the summary has.

        Parameters
        ----------
        etext : list of str
            The notes to add. Put even a single note in a list.

        Examples
        --------
        >>> import selgraph as sg
        >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
        >>> res = sg.SelectiveGraphModel(data).fit(seed=1)
        >>> summary = res.summary()
        >>> summary.add_extra_txt(["The seed was preregistered."])
        >>> summary.notes[-1]
        'The seed was preregistered.'
        """
        self.notes = [*self.notes, *etext]
        self.extra_txt = "\n".join(self._number_notes()) if self.notes else None

    def as_text(self) -> str:
        """Return the summary as plain text, as `print` shows it.

        `print` shows an escape for any letter of a name that the console lacks. This text has the
        names as they are, so use it to write a file.

        Returns
        -------
        str
            The tables, aligned for a font of fixed width, and then the numbered notes.

        Examples
        --------
        >>> import selgraph as sg
        >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
        >>> res = sg.SelectiveGraphModel(data).fit(seed=1)
        >>> res.summary().as_text().splitlines()[0].strip()
        'Selective Graphical Model Results'
        """
        lines = [line for table in self.tables for line in table.as_text().splitlines()]
        width = max(_NARROWEST_SUMMARY, *map(len, lines))
        parts = [table.as_text(width) for table in self.tables]
        if self.notes:
            notes = [
                textwrap.fill(note, width, subsequent_indent="    ", break_on_hyphens=False)
                for note in self._number_notes()
            ]
            parts.append("\n".join(["Notes:", *notes]))
        return "\n\n".join(parts)

    def as_html(self) -> str:
        """Return the summary as HTML, to place within a page.

        Returns
        -------
        str
            The tables, and then the notes as a numbered list. The results' `report` writes a whole
            page.

        Examples
        --------
        >>> import selgraph as sg
        >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
        >>> res = sg.SelectiveGraphModel(data).fit(seed=1)
        >>> res.summary().as_html().splitlines()[1]
        '<caption>Selective Graphical Model Results</caption>'
        """
        notes = "".join(f"<li>{escape(format_note(note))}</li>" for note in self.notes)
        return "\n".join([*(table.as_html() for table in self.tables), f"<ol>{notes}</ol>"])

    def as_latex(self) -> str:
        """Return the summary as LaTeX, to place within a document.

        Returns
        -------
        str
            The tables as centred `tabular` environments, and then a paragraph for each note.

        Examples
        --------
        >>> import selgraph as sg
        >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
        >>> res = sg.SelectiveGraphModel(data).fit(seed=1)
        >>> "tabular" in res.summary().as_latex()
        True
        """
        tables = [table.as_latex_tabular() for table in self.tables]
        return "\n\n".join([*tables, *(latex.paragraph(format_note(note)) for note in self.notes)])

    def as_csv(self) -> str:
        """Return the summary as comma-separated values, with its numbers rounded as printed.

        Returns
        -------
        str
            Each table under its title, and then a line for each note.

        Examples
        --------
        >>> import selgraph as sg
        >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
        >>> res = sg.SelectiveGraphModel(data).fit(seed=1)
        >>> res.summary().as_csv().splitlines()[0]
        'Selective Graphical Model Results'
        """
        notes = _format_csv([[format_note(note)] for note in self.notes])
        return "\n".join([*(table.as_csv() for table in self.tables), notes])

    def reworded(self, worded: Callable[[str], str]) -> "FitSummary":
        """Return a copy with other words in its titles and notes. The cells stay as they are.

        Parameters
        ----------
        worded : callable
            Takes a title or a note, and returns the text to show in its place.

        Returns
        -------
        FitSummary
            The copy. Its notes keep their codes.

        Examples
        --------
        >>> import selgraph as sg
        >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
        >>> res = sg.SelectiveGraphModel(data).fit(seed=1)
        >>> res.summary().reworded(str.upper).tables[1].title
        'PARTIAL CORRELATIONS'
        """
        tables = [copy.copy(table) for table in self.tables]
        for table in tables:
            table.title = worded(table.title)
        summary = FitSummary(tables, notes=[])
        summary.add_extra_txt([respell_note(note, worded) for note in self.notes])
        return summary

    def _number_notes(self) -> list[str]:
        numbered = enumerate(self.notes, start=1)
        return [f"[{number}] {format_note(note)}" for number, note in numbered]

    def __str__(self) -> str:
        shown = copy.copy(self)
        # A user may have added tables of statsmodels' own.
        shown.tables = [
            table._escape_for_console() if isinstance(table, Table) else table
            for table in self.tables
        ]
        return escape_for_console(shown.as_text())

    __repr__ = __str__

    def _repr_latex_(self) -> None:
        return None  # a notebook shows the HTML


def _join_lines(cell: str) -> str:
    return " ".join(cell.splitlines())


def _format_csv(rows: list[list[str]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows([map(escaping.escape_cell, row) for row in rows])
    return text.getvalue()
