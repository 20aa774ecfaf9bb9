"""Splits text into cells, finding the separator if none is given.

The csv module does the splitting, since pandas hides how many cells a line had.
"""

import csv
import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from selgraph._common.errors import InputError
from selgraph._files.grid import Grid, Rows
from selgraph._files.spelling import is_number

_SEPARATORS = ("\t", ";", ",", "|", " ")  # in order of preference
_SAMPLE_CHARACTERS = 1_000_000
_SAMPLE_ROWS = 200
_END_MARKER = "\0"  # decoded text never holds it

_EXCEL_DECLARATION = re.compile(r'"?sep=(?P<sep>.)"?(?=\n)')
# A cell that still holds a separator, or numbers with spaces between them.
_UNSPLIT_CELL = re.compile(r"[\t;,|]|^[-+0-9.]+ +[-+0-9. ]+$")
_MARKS_AROUND_NUMBER = re.compile(r" ?[()\[\]*†‡]+ ?")
# A cell in quotes on one line, between any of the separators.
_QUOTED_CELL = re.compile(r'(?<![^\s,;|])"(?:[^"\n]|"")*+"(?![^\s,;|])')


class _SeparatorScore(NamedTuple):
    """How well a separator splits a text. The second field breaks the ties of the first."""

    has_equal_rows: bool
    share_of_clean_cells: float


_WORST_SCORE = _SeparatorScore(has_equal_rows=False, share_of_clean_cells=-1.0)


def split_text(text: str, sep: str | None) -> Grid:
    """Return the trimmed cells of each line that has any. A `sep` of " " is any run of spaces."""
    declaration = _EXCEL_DECLARATION.match(text)
    if declaration:
        text = text[declaration.end() :]  # its line stays, empty, so the others keep their numbers
        if not sep:
            sep = declaration["sep"]

    if sep is None:
        sep = _guess_separator(text)
    elif not isinstance(sep, str) or len(sep) != 1 or sep in '"\n\r':
        raise InputError(f"sep= must be one character, such as ';' or ' '; got {sep!r}.")

    if '\\"' in text and not _is_strict_csv(text, sep):
        text = text.replace('\\"', '""')  # R's write.table escapes a quote with a backslash

    rows = {}
    for line, cells in _split_rows(text, sep).items():
        trimmed = [cell.strip() for cell in cells]
        if any(trimmed):
            rows[line] = trimmed
    return Grid(rows, sep)


def splits_evenly(text: str, sep: str | None) -> bool:
    """Whether `sep`, or else any separator but the space, gives all lines one length above 1."""
    separators = [each for each in _SEPARATORS if each == sep or (sep is None and each != " ")]
    sample = text[:_SAMPLE_CHARACTERS]
    if len(text) > len(sample):
        sample, _, _ = sample.rpartition("\n")
    return any(_score_separator(sample, each).has_equal_rows for each in separators)


def _split_rows(text: str, sep: str) -> Rows:
    """Return the cells of each row by its first line, and refuse a quote that is out of place."""
    # An open quote runs to the end of the text, and so takes the marker into its cell.
    rows = dict(_iterate_rows(text + "\n" + _END_MARKER, sep))
    last_line, last_cells = rows.popitem()
    if last_cells != [_END_MARKER]:
        raise InputError(
            f'Close the quote, or remove it. A quote (") on line {last_line} is never closed.'
        )

    if sep != " ":  # any long answer holds many spaces
        for line, cells in rows.items():
            if _has_swallowed_lines(cells, sep):
                raise InputError(
                    f'Close the quote, or remove it. A quote (") on line {line} swallows the '
                    "lines after it."
                )
    return rows


def _has_swallowed_lines(cells: list[str], sep: str) -> bool:
    """Whether a cell spans lines and holds as many separators as a whole row does."""
    separators_in_a_row = max(len(cells) - 1, 2)
    return any("\n" in cell and cell.count(sep) >= separators_in_a_row for cell in cells)


def _iterate_rows(text: str, sep: str, strict: bool = False) -> Iterator[tuple[int, list[str]]]:
    """Yield the line on which each row starts, and its cells. A quoted cell may span lines."""
    lines = text.split("\n")
    if sep == " ":
        lines = [line.replace("\t", " ").strip() for line in lines]
    reader = csv.reader(
        (line + "\n" for line in lines), delimiter=sep, skipinitialspace=True, strict=strict
    )
    start = 1
    try:
        for cells in reader:
            yield start, cells
            start = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"Look for a quote that is left open. Line {start} cannot be read ({error})."
        ) from None


def _is_strict_csv(text: str, sep: str) -> bool:
    try:
        list(_iterate_rows(text, sep, strict=True))
    except InputError:
        return False
    return True


def _guess_separator(text: str) -> str:
    # What stands within quotes says nothing of the separator, so one letter takes its place.
    sample = _QUOTED_CELL.sub('"q"', text[:_SAMPLE_CHARACTERS])
    return max(_SEPARATORS, key=lambda sep: _score_separator(sample, sep))


def _score_separator(text: str, sep: str) -> _SeparatorScore:
    """Score whether `sep` gives all rows one length, and leaves no other separator in a cell."""
    if sep == " ":
        text = text.replace("\t", "|")  # tabs outrank spaces, so they must count as left unsplit
    filled_rows = (cells for _, cells in _iterate_rows(text, sep) if "".join(cells).strip())
    try:
        rows = list(islice(filled_rows, _SAMPLE_ROWS))
    except InputError:
        return _WORST_SCORE

    lengths = [len(cells) for cells in rows]
    split_rows = [cells for cells in rows if len(cells) > 1]
    splits_most_rows = len(split_rows) > len(rows) / 2
    is_smallest_triangle = sep == " " and sorted(lengths) == [1, 2]  # of a 2 × 2 matrix
    if not (splits_most_rows or is_smallest_triangle):
        return _WORST_SCORE

    n_clean = sum(1 for cells in split_rows for cell in cells if _is_clean(cell.strip()))
    has_equal_rows = len(set(lengths)) == 1
    if sep == " ":  # a space in each name, as in "1. Sleep", also gives rows of one length
        has_equal_rows &= any(all(map(_is_clean, cells)) for cells in rows)
    return _SeparatorScore(has_equal_rows, share_of_clean_cells=n_clean / sum(lengths))


def _is_clean(cell: str) -> bool:
    """Whether no separator is left in the cell. A number's comma is none, even in ",44**"."""
    if not _UNSPLIT_CELL.search(cell):
        return True
    return all(is_number(part) for part in _MARKS_AROUND_NUMBER.split(cell) if part)
