"""What the grid of differences between every two nodes, or every two edges, shows.

As in bootnet's grid, a dark cell is a significant difference and a light grey one is not.
"""

from math import comb

import numpy as np
import pandas as pd

from selgraph._common.types import Floats
from selgraph._figures.cells import CellChart, choose_outline, needs_numbers, number_rows
from selgraph._figures.chart import KeySymbol, tabulate_key
from selgraph._figures.colours import WHITE
from selgraph._figures.style import Labels, describe_chosen_nodes, write_count
from selgraph._report.differences import EDGE, Grid

# Both are nearly black in grey.
_HIGHER_COLOUR = "#00446B"
_LOWER_COLOUR = "#7A2E00"
_INSIGNIFICANT_COLOUR = "#DEDEDE"
_SYMBOLS = (
    KeySymbol("Row higher than column", "cell", _HIGHER_COLOUR, _HIGHER_COLOUR, sign="+"),
    KeySymbol("Row lower than column", "cell", _LOWER_COLOUR, _LOWER_COLOUR, sign="−"),
    KeySymbol("Not significant", "cell", _INSIGNIFICANT_COLOUR, _INSIGNIFICANT_COLOUR),
)


def compose_grid(grid: Grid, labels: Labels, *, n_chosen: int, n_nodes: int) -> CellChart:
    """Chart the `grid`, which is about `n_chosen` of the nodes. Its diagonal stays empty."""
    is_undefined = np.isnan(grid.differences)
    rows, columns = np.nonzero(~np.eye(len(grid.names), dtype=bool) & ~is_undefined)
    kinds = np.select([~grid.is_significant, grid.differences < 0], [2, 1], default=0)
    cells = {"row": rows, "column": columns, "kind": kinds[rows, columns], "has_dot": False}

    is_numbered = needs_numbers(grid.names)
    values = _format_values(grid.values)
    row_names = [f"{name}  {value}" for name, value in zip(grid.names, values, strict=True)]
    subject = labels.weight if grid.measure == EDGE else labels.name_measure(grid.measure)
    return CellChart(
        remarks=labels.list_title_lines(
            subject, *_count_pairs(grid, labels), describe_chosen_nodes(n_chosen, n_nodes)
        ),
        key=tabulate_key(_SYMBOLS),
        row_names=number_rows(row_names) if is_numbered else row_names,
        column_names=[] if is_numbered else grid.names,
        n_columns=len(grid.names),
        cells=pd.DataFrame(cells),
        outline=choose_outline(len(grid.names), WHITE),
    )


def _count_pairs(grid: Grid, labels: Labels) -> list[str]:
    """Say how many of the pairs differ, and how many edges are left out."""
    n_shown = len(grid.names)
    n_significant = grid.is_significant.sum() // 2  # the grid has each pair twice
    n_pairs = comb(n_shown, 2)
    verb = "differs" if 1 in (n_significant, n_pairs) else "differ"
    count = f"{n_significant:,} of {write_count(n_pairs, 'pair')} {verb}, at {labels.threshold}"
    if not grid.n_left_out:
        return [count]
    n_edges = n_shown + grid.n_left_out
    cut = f"The {n_shown:,} strongest of {n_edges:,} selected edges"
    if labels.adjust is not None:
        cut += f", adjusted for all {comb(n_edges, 2):,} pairs"
    return [count, cut]


def _format_values(values: Floats) -> list[str]:
    """Two decimals, or two digits where all values are small, as precision entries can be."""
    largest = np.nanmax(np.abs(values), initial=0)
    pattern = ".2f" if largest >= 0.1 or largest == 0 else ".2g"
    return ["undefined" if np.isnan(value) else format(value, pattern) for value in values]
