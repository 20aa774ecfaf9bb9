"""Picks the correlations from the output of SPSS, JASP or jamovi.

These give each variable several lines, and a column says which statistic each line holds.
"""

import re
from collections import Counter

from selgraph._common.errors import InputError
from selgraph._data.provenance import Log
from selgraph._files.grid import Rows

_COEFFICIENT = re.compile(
    r"r|rho|.*(pearson|spearman|kendall).*|[ck]orrelations? ?([ck]oeffi\w+)?", re.IGNORECASE
)
_HEADINGS = ("", "statistic", "statistics")
_COLUMNS_OF_STATISTICS = (1, 2)  # SPSS names a rank correlation in a column before the variables


def keep_coefficients(rows: Rows, log: Log) -> Rows:
    """Return the header and a line for each variable. Any other table is returned as it is."""
    column = _find_column_of_statistics(rows)
    if column is None:
        return rows

    header_line, *lines = [line for line, cells in rows.items() if len(cells) > column]
    kept = {header_line: ["", *rows[header_line][column + 1 :]]}
    name = ""
    for line in lines:
        cells = rows[line]
        name = cells[column - 1] or name  # only a variable's first line has it
        if _COEFFICIENT.fullmatch(cells[column]):
            kept[line] = [name, *cells[column + 1 :]]

    _require_one_coefficient(rows, kept, column)
    log.record("lines-skipped", "Kept the lines of correlations, and left out p-values and N.")
    return kept


def _find_column_of_statistics(rows: Rows) -> int | None:
    """Return the column in which the name of a coefficient recurs."""
    header = rows[min(rows)]
    for column in _COLUMNS_OF_STATISTICS:
        if column >= len(header) or header[column].lower() not in _HEADINGS:
            continue  # in a table of data, "r" may mean right-handed
        counts = Counter(cells[column] for cells in rows.values() if len(cells) > column)
        if any(count > 1 and _COEFFICIENT.fullmatch(cell) for cell, count in counts.items()):
            return column
    return None


def _require_one_coefficient(rows: Rows, kept: Rows, column: int) -> None:
    labels = [cell for line in kept for cell in rows[line][: column + 1]]
    names = [cells[0] for cells in kept.values()]
    has_kendall = any(re.match("kendall.s tau", label, re.IGNORECASE) for label in labels)
    if has_kendall or len(set(names)) < len(names):
        raise InputError(
            "Export Pearson's or Spearman's correlations alone, for one group. The table has "
            "several coefficients for each pair, or Kendall's tau, which is on another scale."
        )
