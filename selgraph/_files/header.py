"""Finds the line on which a table starts, and whether that line holds names."""

import re
from itertools import islice
from statistics import median_low

from selgraph._common.errors import InputError
from selgraph._data.known_names import FREESURFER_CORNER, QUALTRICS_FIELD
from selgraph._data.provenance import Log
from selgraph._files.grid import Grid
from selgraph._files.spelling import is_label, is_number, is_text

_SAMPLE_LINES, _TITLE_LINES = 200, 10
_IMPORT_ID = re.compile(r"""\{["']ImportId["']""")


def without_qualtrics_headers(grid: Grid, log: Log) -> Grid:
    """Under its names, Qualtrics writes the questions, and mostly a line of import ids."""
    top = dict(islice(grid.rows.items(), _TITLE_LINES))
    lines, rows = list(top), list(top.values())
    ids = [place for place, cells in enumerate(rows) if place and _IMPORT_ID.match(cells[0])]
    names = [place for place, cells in enumerate(rows) if sum(map(_is_qualtrics, cells)) >= 2]
    extra = []
    if ids:
        extra = lines[max(ids[0] - 1, 1) : ids[0] + 1]
    elif names and names[0] + 1 < len(rows) and all(map(is_text, filter(None, rows[names[0] + 1]))):
        extra = [lines[names[0] + 1]]
    if extra:
        log.record(f"Left out Qualtrics' further headers, on {_spelt(extra)}.")
    return grid.drop_lines(extra)


def _is_qualtrics(cell: str) -> bool:
    return bool(QUALTRICS_FIELD.fullmatch(cell))


def find_header(grid: Grid, log: Log) -> tuple[int, bool]:
    start, has_names = _searched(grid)
    if titles := [line for line in grid.rows if line < start]:
        log.record(f"Left out {_spelt(titles)} above the table.")
    if not has_names:
        log.doubt(f"Line {start} holds data, not names, so the columns are called x1, x2, ...")
    return start, has_names


def are_labels(cells: list[str]) -> bool:
    return len(set(cells)) == len(cells) and all(c.isdigit() or is_label(c) for c in cells)


def _spelt(lines: list[int]) -> str:
    return f"line {lines[0]}" if len(lines) == 1 else f"lines {lines[0]} to {lines[-1]}"


def _searched(grid: Grid) -> tuple[int, bool]:
    """The names are the last line of words above the first that is mostly numbers."""
    sample = dict(islice(grid.rows.items(), _SAMPLE_LINES))
    if FREESURFER_CORNER.fullmatch(sample[min(sample)][0]):
        return min(sample), True
    counts = {line: sum(map(bool, cells)) for line, cells in sample.items()}
    numbers = {line: sum(map(is_number, cells)) for line, cells in sample.items()}
    words = {line: sum(map(is_text, cells)) for line, cells in sample.items()}
    later = list(sample)[len(sample) // 2 :]
    width, most = max(counts[line] for line in later), max(numbers[line] for line in later)
    first = next(line for line in sample if 2 * numbers[line] > most or not most)
    if not most:  # a table of words
        return next(line for line in sample if counts[line] >= max(width - 1, min(width, 2))), True
    # A row of data whose numbers are missing has no more words than the others; a header has.
    usual_words = median_low(words[line] for line in sample if line >= first and numbers[line])
    least_words = max(usual_words + 1, width / 2, 1 + (width > 2))
    above = [line for line in sample if line < first and words[line] >= least_words]
    rivals = [line for line in above if counts[line] >= max(counts[above[-1]], 3)]
    if len(above) > 1 and above[-2] in rivals and grid.sep != " ":
        raise InputError(
            f"Lines {', '.join(map(str, sorted({*rivals} - {above[-1]})))} and {above[-1]} look "
            "like headers. List in skip= the lines that hold neither the names nor data."
        )
    if above:
        return above[-1], True
    # Sparse lines that are as long as the data are part of the table, not titles.
    first = next(
        line
        for line in sample
        if line == first or (len(sample[line]) == len(sample[first]) and counts[line] > 1)
    )
    is_numbered = all(cell.isdigit() for cell in sample[first] if is_number(cell))
    has_gap = not sample[first][0] and are_labels([sample[line][0] for line in later])
    if words[first] > usual_words or (has_gap and is_numbered):
        return first, True  # names that are numbers, beside a heading or a gap for the row labels
    if is_numbered:
        raise InputError(
            f"Line {first} holds numbers, which may be names or data. Pass header=True if it "
            "names the columns, or header=False if not."
        )
    return first, False
