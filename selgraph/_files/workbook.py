"""Chooses the sheet of a workbook that holds the table, and lays out its cells as a grid."""

from collections.abc import Callable
from functools import cache

from selgraph._common.errors import InputError, quote_list
from selgraph._data.provenance import Log
from selgraph._files import limits
from selgraph._files.grid import Grid
from selgraph._files.spelling import is_number

# The text of a sheet's filled cells, by row and then by column, both counted from 1.
FilledCells = dict[int, dict[int, str]]
# It takes a sheet's name.
SheetReader = Callable[[str], FilledCells]


def read_chosen_sheet(
    is_visible: dict[str, bool], read_sheet: SheetReader, sheet: str | None, log: Log
) -> Grid:
    """Return the sheet that is asked for, or else the one that holds the table.

    `is_visible` has an entry for each sheet of the workbook.
    """
    read_sheet = cache(read_sheet)
    if sheet is None:
        sheet = _find_data_sheet(is_visible, read_sheet, log)
    elif sheet not in is_visible:
        raise InputError(
            f"Choose one of the sheets {quote_list(is_visible)}. The workbook has no sheet "
            f"{sheet!r}."
        )
    return _to_grid({} if sheet is None else read_sheet(sheet))


def _find_data_sheet(is_visible: dict[str, bool], read_sheet: SheetReader, log: Log) -> str | None:
    """Return the one visible sheet that is filled, or else the one with numbers.

    None means that the workbook is empty.
    """
    filled = [name for name in is_visible if is_visible[name] and read_sheet(name)]
    hidden = [name for name in is_visible if not is_visible[name]]
    if hidden and not filled:
        raise InputError(
            f"Name a sheet in sheet=. Only the hidden sheets {quote_list(hidden)} hold anything."
        )
    if hidden:
        log.record("hidden-sheets", f"Passed over the hidden sheets {quote_list(hidden)}.")
    if not filled:
        return None
    if len(filled) == 1:
        return filled[0]

    numeric = [name for name in filled if _has_numbers(read_sheet(name))]
    if len(numeric) != 1:
        raise InputError(
            f"Name one sheet in sheet=. The workbook has the sheets {quote_list(filled)}."
        )
    log.doubt(
        "sheet-guessed",
        f"Pass sheet= if you meant another. Of the sheets {quote_list(filled)}, only "
        f"{numeric[0]!r} holds numbers, so it was read.",
    )
    return numeric[0]


def _has_numbers(cells: FilledCells) -> bool:
    return any(is_number(cell) for row in cells.values() for cell in row.values())


def _to_grid(cells: FilledCells) -> Grid:
    """Pad each row with empty cells, up to the sheet's last filled column."""
    width = max((max(row) for row in cells.values()), default=0)
    n_cells = len(cells) * width
    limits.require_cells_within_limit(n_cells)
    limits.require_memory_to_read(n_cells=n_cells)

    rows = {}
    for line, row in cells.items():
        rows[line] = [row.get(column, "") for column in range(1, width + 1)]
    return Grid(rows, sep=None)
