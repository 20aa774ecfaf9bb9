"""Splits text into cells. The csv module does it, as pandas hides how many cells a line had."""

import csv
import re
from collections.abc import Iterator
from functools import partial
from itertools import islice

from selgraph._common.errors import InputError
from selgraph._files.grid import Grid
from selgraph._files.spelling import is_number

_SEPARATORS = ("\t", ";", ",", "|", " ")  # in order of preference
_DECLARED = re.compile(r'"?sep=(.)"?\n')
_UNSPLIT = re.compile(r"[\t;,|]|^[-+0-9.]+ +[-+0-9. ]+$")
_QUOTED = re.compile(r'(?<![^\s,;|])"(?:[^"\n]|"")*+"(?![^\s,;|])')
_END = "\0"


def split(text: str, sep: str | None) -> Grid:
    if declared := _DECLARED.match(text):  # Excel's first line
        sep, text = sep or declared[1], text[declared.end() - 1 :]
    if sep is None:
        sep = max(_SEPARATORS, key=partial(_fitness, _QUOTED.sub('"q"', text[:1_000_000])))
    elif not isinstance(sep, str) or len(sep) != 1 or sep in '"\n\r':
        raise InputError(f"sep= must be one character, such as ';' or ' '; got {sep!r}.")
    if '\\"' in text and not _is_strict_csv(text, sep):
        text = text.replace('\\"', '""')  # as R's write.table escapes a quote
    rows = dict(_records(text + "\n" + _END, sep))
    line, last = rows.popitem()
    if last != [_END]:
        raise InputError(f'A quote (") on line {line} is never closed.')
    for line, cells in rows.items():
        if (
            any("\n" in cell and cell.count(sep) >= max(len(cells) - 1, 2) for cell in cells)
            and sep != " "
        ):
            raise InputError(f'A quote (") on line {line} swallows the lines after it.')
    trimmed = ((line, [cell.strip() for cell in cells]) for line, cells in rows.items())
    return Grid({line: cells for line, cells in trimmed if any(cells)}, sep)


def _records(text: str, sep: str, strict: bool = False) -> Iterator[tuple[int, list[str]]]:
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
        raise InputError(f"Line {start} cannot be read ({error}). Is a quote left open?") from None


def _is_strict_csv(text: str, sep: str) -> bool:
    try:
        return bool(list(_records(text, sep, strict=True)))
    except InputError:
        return False


def _fitness(text: str, sep: str) -> tuple[bool, float]:
    """Whether `sep` gives all lines one length, and the share of cells with no separator left."""
    sample = text.replace("\t", "|" if sep == " " else "\t")  # tabs outrank spaces
    try:
        records = (cells for _, cells in _records(sample, sep) if "".join(cells).strip())
        rows = list(islice(records, 200))
    except InputError:
        return False, -1.0
    is_triangle = sep == " " and sorted(map(len, rows)) == [1, 2]  # the smallest that there is
    if 2 * sum(len(cells) > 1 for cells in rows) <= len(rows) and not is_triangle:
        return False, -1.0
    cells = [cell.strip() for row in rows if len(row) > 1 for cell in row]
    n_tidy = sum(not _UNSPLIT.search(cell) or is_number(cell) for cell in cells)
    return len(set(map(len, rows))) == 1, n_tidy / sum(map(len, rows))
