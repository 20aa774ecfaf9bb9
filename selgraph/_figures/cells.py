"""A chart with a cell for each pair of nodes or edges, and how matplotlib draws it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from selgraph._figures import page
from selgraph._figures.axes import create_axes, require_one_axes
from selgraph._figures.chart import Chart
from selgraph._figures.colours import WHITE
from selgraph._figures.fonts import measure_longest, with_fonts_for_names
from selgraph._figures.lengths import COLUMN_WIDTH, PAGE_WIDTH, POINTS_PER_INCH
from selgraph._report.escaping import escape_plot_label

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Beyond these, the rows are numbered and the columns have only the numbers.
_MOST_COLUMN_LETTERS = 16
_MOST_NAMED_COLUMNS = 60
_NUMBER_STEPS = (1, 2, 5, 10, 20, 50, 100, 200, 500)
_MOST_OUTLINED_ROWS = 100

# In inches.
_NAMED_CELL_SIDE = 0.095  # the least that has room for a name
_NUMBERED_CELL_WIDTH = 0.06
_MAX_CELL_SIDE = 0.3
_MAX_SIDE = 30

_NAMES_SHARE = 0.5  # the most of the width of the user's Axes that names may take
_SIGN_SHARE = 0.5  # of a cell's side
_MAX_SIGN_POINTS = 6.0
_DOT_OFFSET = 0.3  # of a cell's side, towards its corner


@dataclass(frozen=True, kw_only=True)
class CellChart(Chart):
    """Rows from the top down, and columns from the left.

    Attributes
    ----------
    column_names
        Empty if the columns go by the numbers of the rows.
    cells
        One row for each cell that is filled: its `row` and `column`, counted from 0, its `kind`,
        which is a position in `key`, and whether it `has_dot`.
    outline
        The colour of the lines between the cells, or "" if they are too small for lines.
    """

    row_names: list[str]
    column_names: list[str]
    n_columns: int
    cells: pd.DataFrame
    outline: str


def needs_numbers(names: list[str]) -> bool:
    """Whether the names are too long or too many to stand under the columns too."""
    return measure_longest(names) > _MOST_COLUMN_LETTERS or len(names) > _MOST_NAMED_COLUMNS


def number_rows(names: list[str]) -> list[str]:
    """The numbers come last, where they line up."""
    return [f"{name}  [{number}]" for number, name in enumerate(names, start=1)]


def choose_outline(n_rows: int, colour: str) -> str:
    return colour if n_rows <= _MOST_OUTLINED_ROWS else ""


@with_fonts_for_names
def draw_cells(chart: CellChart, ax: "Axes | None") -> "Axes":
    """Draw on the Axes, or on a new figure."""
    if ax is None:
        return _draw_on_new_figure(chart)
    ax = require_one_axes(ax)
    width, height = page.measure_room(ax)
    name_room = _NAMES_SHARE * width
    name_width = min(page.choose_names(chart.row_names, name_room).width, name_room)
    title = page.write_title(chart, width - name_width - page.SIDE_MARGINS)
    key = page.Key(chart.key, width - page.SIDE_MARGINS)
    top = page.measure_height(title) + page.LINE_HEIGHT
    bottom = _measure_column_names(chart) + key.height
    row_height = (height - top - bottom) / len(chart.row_names)
    names = page.fit_names(chart.row_names, name_room, row_height)
    cell_width = (width - names.width - page.SIDE_MARGINS) / chart.n_columns

    _draw_body(ax, chart, names, title, cell_width=cell_width, row_height=row_height)
    key.draw_under_axes(ax, drop=_measure_column_names(chart))
    page.keep_within_figure([ax], names.width + page.SIDE_MARGINS / 2, bottom, top)
    return ax


def _draw_on_new_figure(chart: CellChart) -> "Axes":
    least_cell_width = _NAMED_CELL_SIDE if chart.column_names else _NUMBERED_CELL_WIDTH
    least_width = min(least_cell_width * chart.n_columns, _MAX_SIDE)
    least_width = max(least_width, COLUMN_WIDTH / 2) + page.SIDE_MARGINS
    names = page.choose_names(chart.row_names, max(PAGE_WIDTH - least_width, least_width))
    needed = names.width + least_width
    width = COLUMN_WIDTH if needed <= COLUMN_WIDTH else max(PAGE_WIDTH, needed)
    plot_width = width - names.width - page.SIDE_MARGINS

    n_rows = len(chart.row_names)
    cell_width = plot_width / chart.n_columns
    row_height = max(min(cell_width, _MAX_CELL_SIDE), 1.1 * names.height)
    if n_rows * row_height > _MAX_SIDE:
        row_height = _MAX_SIDE / n_rows
        names = page.fit_names(chart.row_names, names.width, row_height)
    title = page.write_title(chart, plot_width)
    key = page.Key(chart.key, width)
    text_height = page.measure_height(title) + _measure_column_names(chart) + key.height
    ax = create_axes(width, n_rows * row_height + text_height + page.LINE_HEIGHT)
    _draw_body(ax, chart, names, title, cell_width=cell_width, row_height=row_height)
    key.draw_under_figure(ax)
    return ax


def _measure_column_names(chart: CellChart) -> float:
    if not chart.column_names:
        return page.TICKS_HEIGHT
    return page.measure_text(chart.column_names, page.SMALL_TYPE) + page.SIDE_MARGINS / 2


def _draw_body(
    ax: "Axes",
    chart: CellChart,
    names: page.Names,
    title: str,
    *,
    cell_width: float,
    row_height: float,
) -> None:
    _fill_cells(ax, chart)
    cell_points = max(min(cell_width, row_height), 0) * POINTS_PER_INCH
    _mark_cells(ax, chart, min(_SIGN_SHARE * cell_points, _MAX_SIGN_POINTS))
    ax.set_xlim(-0.5, chart.n_columns - 0.5)
    ax.set_ylim(len(names.texts) - 0.5, -0.5)
    ax.spines[:].set_visible(False)
    ax.tick_params(length=0, pad=2.5)
    texts = [escape_plot_label(text) for text in names.texts]
    ax.set_yticks(range(len(texts)), texts, fontsize=names.size, linespacing=1.1)
    _name_columns(ax, chart, cell_width)
    ax.set_title(title, fontsize=page.LARGE_TYPE, wrap=True)


def _fill_cells(ax: "Axes", chart: CellChart) -> None:
    from matplotlib.colors import ListedColormap

    kinds = np.full((len(chart.row_names), chart.n_columns), np.nan)
    kinds[chart.cells["row"], chart.cells["column"]] = chart.cells["kind"]
    fill = ax.pcolor if chart.outline else ax.pcolormesh  # which would outline empty cells too
    fill(
        np.arange(kinds.shape[1] + 1) - 0.5,
        np.arange(kinds.shape[0] + 1) - 0.5,
        np.ma.masked_invalid(kinds),
        cmap=ListedColormap(list(chart.key["fill"])),
        vmin=-0.5,
        vmax=len(chart.key) - 0.5,
        edgecolors=chart.outline or "none",
        linewidths=0.4,
        snap=False,
        antialiased=bool(chart.outline),
        rasterized=not chart.outline,
    )


def _mark_cells(ax: "Axes", chart: CellChart, points: float) -> None:
    """Write the signs, so that no direction rests on colour alone, and the dots."""
    signs = chart.key["sign"].to_numpy()[chart.cells["kind"]]
    for sign, marker in page.SIGN_MARKERS.items():
        signed = chart.cells[signs == sign]
        ax.scatter(
            signed["column"], signed["row"], s=points**2, marker=marker, c=WHITE, lw=points / 7
        )
    dotted = chart.cells[chart.cells["has_dot"]]
    ax.scatter(
        dotted["column"] + _DOT_OFFSET,
        dotted["row"] - _DOT_OFFSET,
        s=(0.45 * points) ** 2,
        c="black",
        lw=0,
    )


def _name_columns(ax: "Axes", chart: CellChart, cell_width: float) -> None:
    if chart.column_names:
        size = np.clip(cell_width * POINTS_PER_INCH, 1, page.SMALL_TYPE)
        texts = [escape_plot_label(name) for name in chart.column_names]
        ax.set_xticks(range(chart.n_columns), texts, rotation=90, fontsize=size)
        return
    number_width = page.measure_text([f"[{chart.n_columns}]n"], page.SMALL_TYPE)
    steps = (step for step in _NUMBER_STEPS if step * cell_width >= number_width)
    step = next(steps, chart.n_columns)
    numbers = np.arange(step, chart.n_columns + 1, step)
    ax.set_xticks(numbers - 1, [f"[{number}]" for number in numbers], fontsize=page.SMALL_TYPE)
    ax.tick_params(axis="x", length=2, width=0.5)
