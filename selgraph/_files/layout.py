"""Finds the table in a grid: its header, its columns and its row labels."""

import re
from collections import Counter
from statistics import median_low
from typing import Any

import pandas as pd

from selgraph._data.frames import default_names, distinct_names
from selgraph._errors import InputError, suggestion, warn
from selgraph._files.cells import is_label, is_number, is_text
from selgraph._files.grid import Grid

ROW_NAMES = ""
_IDENTIFIER = re.compile(
    r"(id|pid|eid|((subject|subj|participant|patient|respondent)s?|sub)([\W_]*(id|no|nr|number|code))?"
    r"|(sample|record|case|person|response|user|study)[\W_]*id|row[\W_]*names?|[lr]h\.aparc.*)",
    re.IGNORECASE,
)
_TOTAL = re.compile(r"((grand )?totals?|sum|means?|average|median|sd):?", re.IGNORECASE)


def cell_table(grid: Grid, header: bool | None) -> pd.DataFrame:
    """The cells under their names, indexed by line. R's unnamed first column is ROW_NAMES."""
    if not grid.rows:
        raise InputError("The file is empty.")
    start, has_names = (min(grid.rows), header) if header is not None else _find_header(grid)
    body = {line: cells for line, cells in grid.rows.items() if line >= start + has_names}
    if not body:
        raise InputError(f"There are no data under the header on line {start}.")
    names = grid.rows[start] if has_names else ["x"] * _used(max(body.values(), key=_used))
    if Counter(map(_used, body.values())).most_common(1)[0][0] == len(names) + 1 and grid.sep:
        names = [ROW_NAMES, *names]  # R's write.table leaves the row names without a heading
    for line, cells in body.items():
        if len(cells) < _used(names) or _used(cells) > len(names):
            raise InputError(
                f"Line {line} has {len(cells)} cells, where line {start} calls for {len(names)}. "
                "Correct the line, or list it in skip."
            )
    padded = [(cells + [""] * len(names))[: len(names)] for cells in body.values()]
    table = pd.DataFrame(padded, list(body), dtype=object)
    filled = [place for place in table if (has_names and names[place]) or any(table[place])]
    table, names = table[filled], [names[place] for place in filled]
    if not has_names:
        return table.set_axis(default_names(len(names)), axis=1)
    for number, place in enumerate(filled):
        if not names[number] and (number or not _are_labels(table[place])):
            names[number] = f"column{place + 1}"
            warn(f"Column {place + 1} has values but no name; it is called {names[number]!r}.")
    if _TOTAL.fullmatch(table.iloc[-1, 0]):
        warn(f"Line {table.index[-1]} looks like a summary, not a subject. If so, list it in skip.")
    return table.set_axis(distinct_names(names), axis=1)


def _used(cells: list[str]) -> int:
    """The number of cells up to the last that is not empty."""
    return next((place for place in range(len(cells), 0, -1) if cells[place - 1]), 0)


def _are_labels(cells: pd.Series) -> bool:
    return cells.is_unique and all(cell.isdigit() or is_label(cell) for cell in cells)


def _find_header(grid: Grid) -> tuple[int, bool]:
    """The line on which the table starts, and whether that line holds names."""
    sample = dict(list(grid.rows.items())[:200])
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
    if len(above) > 1 and grid.sep != " " and counts[above[-2]] >= max(counts[above[-1]], 3):
        raise InputError(
            f"Lines {above[-2]} and {above[-1]} both look like headers. List in skip the lines "
            "that hold neither the names nor data."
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
    has_gap = not sample[first][0] and _are_labels(pd.Series([sample[line][0] for line in later]))
    if words[first] > usual_words or (has_gap and is_numbered):
        return first, True  # names that are numbers, beside a heading or a gap for the row labels
    if is_numbered:
        raise InputError(
            f"Line {first} holds numbers, which may be names or data. Pass header=True if it "
            "names the columns, or header=False if not."
        )
    warn(f"Line {first} holds data, not names, so the columns are called x1, x2, ...")
    return first, False


def label_columns(table: pd.DataFrame, index: Any) -> list[str]:
    """The columns that label the rows."""
    unnamed = [ROW_NAMES] if ROW_NAMES in table else []
    if index is False:
        return unnamed
    if index is not None:
        if not isinstance(index, str) or index not in table:
            raise InputError(f"There is no column {index!r}.{suggestion(str(index), table)}")
        named = [index]
    else:
        named = [name for name in table if _IDENTIFIER.fullmatch(name)][:1]
        first = table.iloc[:, len(unnamed) : len(unnamed) + 1]
        for name, cells in first.items():
            if not named and table.shape[1] > 1 and cells.is_unique and all(map(is_label, cells)):
                named = [name]
    return unnamed + named
