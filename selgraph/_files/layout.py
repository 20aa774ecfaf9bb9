"""From a grid to named columns, and which of those label the rows."""

import re
from collections import Counter
from collections.abc import Callable, Collection
from typing import Any

from selgraph._common.errors import InputError, quote_list, suggest_nearest
from selgraph._data.frames import default_names
from selgraph._data.known_names import IDENTIFIER
from selgraph._data.provenance import Log
from selgraph._files.grid import Grid, TextTable
from selgraph._files.header import are_labels, find_header, without_qualtrics_headers
from selgraph._files.spelling import is_label, is_number

ROW_NAMES = ""
_TOTAL = re.compile(r"((grand )?totals?|sum|means?|average|median|sd):?", re.IGNORECASE)
_FRACTION = re.compile(r"[-+]?[0-9]*[.,][0-9]*[1-9][0-9]*(e[-+]?[0-9]+)?", re.IGNORECASE)


def cell_table(grid: Grid, header: bool | None, log: Log) -> TextTable:
    """R's unnamed first column is ROW_NAMES."""
    if not grid.rows:
        raise InputError("The file is empty.")
    grid = grid if header is False else without_qualtrics_headers(grid, log)
    start, has_names = find_header(grid, log) if header is None else (min(grid.rows), header)
    body = {line: cells for line, cells in grid.rows.items() if line >= start + has_names}
    if not body:
        raise InputError(f"There are no data under the header on line {start}.")
    names = grid.rows[start] if has_names else ["x"] * max(map(_used, body.values()))
    if Counter(map(_used, body.values())).most_common(1)[0][0] == len(names) + 1 and grid.sep:
        names = [ROW_NAMES, *names]  # R's write.table leaves the row names without a heading
    least = _used(names)
    for line, cells in body.items():
        if len(cells) < least or _used(cells) > len(names):
            raise InputError(
                f"Line {line} has {len(cells)} cells, where line {start} calls for {len(names)}. "
                "Correct the line, or list it in skip=."
            )
    width = max(least, *map(_used, body.values()))
    padded = (cells[:width] + [""] * (width - len(cells)) for cells in body.values())
    columns = {
        place: list(cells)
        for place, cells in enumerate(zip(*padded, strict=True))
        if any(cells) or (has_names and names[place])
    }
    if _TOTAL.fullmatch(columns[min(columns)][-1]):
        log.doubt(f"Line {max(body)} looks like a summary, not a subject. If so, list it in skip=.")
    named = _named(names, columns, log) if has_names else default_names(len(columns))
    return TextTable(dict(zip(named, columns.values(), strict=True)), [f"line {n}" for n in body])


def _used(cells: list[str]) -> int:
    """The number of cells up to the last that is not empty."""
    return next((place for place in range(len(cells), 0, -1) if cells[place - 1]), 0)


def _named(names: list[str], columns: dict[int, list[str]], log: Log) -> list[str]:
    given: list[str] = []
    for place, cells in columns.items():
        name = str(names[place])
        if not name and (given or not are_labels(cells)):
            name = f"column{place + 1}"
            log.doubt(f"Column {place + 1} has values but no name; it is called {name!r}.", name)
        given.append(name)
    return number_duplicates(given, log)


def number_duplicates(names: list[str], log: Log) -> list[str]:
    """Columns that share a name are all numbered, so that none passes for the one that is meant."""
    counts, taken = Counter(names), set(names)
    twins: dict[str, list[str]] = {name: [] for name, count in counts.items() if count > 1}
    distinct = []
    for name in names:
        if (own := twins.get(name)) is not None:
            name = f"{name}.{len(own) + 1}"
            while name in taken:
                name += "_"
            own.append(name)
            taken.add(name)
        distinct.append(name)
    for name, own in twins.items():
        log.doubt(f"Duplicate names: {name!r} is now {quote_list(own)}.", *own)
    return distinct


def label_columns(
    names: Collection[str], cells_of: Callable[[str], list[str]], index: Any
) -> list[str]:
    """R's row names; and a column with an identifier's name, or else a first of distinct words."""
    unnamed = [ROW_NAMES] if ROW_NAMES in names else []
    if index is False:
        return unnamed
    if index is not None:
        if not isinstance(index, str) or index not in names:
            raise InputError(f"There is no column {index!r}.{suggest_nearest(str(index), names)}")
        return list(dict.fromkeys([*unnamed, index]))
    others = [name for name in names if name != ROW_NAMES]
    for name in filter(IDENTIFIER.fullmatch, others):
        if not _is_measure(name, cells_of(name), name == others[0]):
            return [*unnamed, name]
    if others and len(names) > 1:
        first = cells_of(others[0])
        if len(set(first)) == len(first) and all(map(is_label, first)):
            return [*unnamed, others[0]]
    return unnamed


def _is_measure(name: str, cells: list[str], is_first: bool) -> bool:
    """Numbers with fractions are no ids. Nor is "Sub", the subiculum, unless it comes first."""
    if any(map(is_label, cells)):
        return False
    return any(map(_FRACTION.fullmatch, cells)) or (name.lower() == "sub" and not is_first)


def naming_column(labels: list[str], names: list[str], cells_of: Callable[[str], list[str]]) -> str:
    """Of variables in rows: the row labels, or else a first column that holds no fractions."""
    if labels:
        return labels[-1]
    if any(map(_FRACTION.fullmatch, cells_of(names[0]))):
        raise InputError("No column seems to name the variables. Give it in index=.")
    return names[0]


def transposed(table: TextTable, by: str, log: Log) -> tuple[TextTable, list[str]]:
    """The table with its variables in columns, and the labels of its new rows."""
    kept = {
        n: c
        for n, c in table.columns.items()
        if n not in (by, ROW_NAMES) and any(map(is_number, c))
    }
    record_annotations([name for name in table.columns if name not in (by, ROW_NAMES)], kept, log)
    names = [name or place for name, place in zip(table.columns[by], table.locations, strict=True)]
    rows = map(list, zip(*kept.values(), strict=True))
    columns = dict(zip(number_duplicates([*map(str, names)], log), rows, strict=True))
    return TextTable(columns, [f"row {name!r}" for name in kept]), list(kept)


def record_annotations(names: list[str], kept: Collection[str], log: Log) -> None:
    if not kept:
        raise InputError("No column holds numbers, so transpose= leaves no rows.")
    if left_out := [name for name in names if name not in kept]:
        log.doubt(f"{quote_list(left_out)} hold no numbers, so they did not become rows.")
