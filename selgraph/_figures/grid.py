"""The grid of differences between every two nodes, or every two edges."""

from math import comb
from typing import TYPE_CHECKING

import numpy as np

from selgraph._figures.axes import create_axes
from selgraph._figures.colours import MUTED, NEGATIVE, POSITIVE
from selgraph._figures.fonts import measure_longest, with_fonts_for_names
from selgraph._figures.scene import POINTS_PER_INCH
from selgraph._figures.style import MEASURES, Labels
from selgraph._report.differences import EDGE, Grid
from selgraph._report.escaping import escape_plot_label

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.colors import Colormap

# In inches.
_USUAL_GRID_SIDE = 6.2
_MIN_GRID_SIDE = 2.4
_MAX_SIDE_WITH_NAMES = 30
_MIN_CELL_SIDE = 0.09
_MAX_CELL_SIDE = 0.3
_MAX_SIGN_SIDE = 0.09
_COLOUR_BAR_WIDTH = 1.35
_TITLE_HEIGHT = 0.55
_LETTER_WIDTH_PER_POINT = 0.0085  # of the font size

_SIGN_SHARE = 0.55  # of a cell's side
_FONT_POINTS_PER_INCH = 66  # of a cell's side, so that a name is a little lower than its row
_MAX_FONT_SIZE = 8.0


def title(grid: Grid, labels: Labels) -> str:
    """What is compared, and on a second line how many of the pairs differ."""
    n_shown = len(grid.names)
    n_significant = grid.is_significant.sum() // 2  # the grid has each pair twice
    subject = labels.weight if grid.measure == EDGE else MEASURES[grid.measure]
    if grid.n_left_out:
        subject += f", the {n_shown} strongest of {n_shown + grid.n_left_out} edges"
    return f"{subject}\n{n_significant} of {comb(n_shown, 2)} pairs differ at {labels.threshold}"


def row_names(grid: Grid) -> list[str]:
    """The name of each row, followed by its own value."""
    return [f"{name}  {value:.2f}" for name, value in zip(grid.names, grid.values, strict=True)]


@with_fonts_for_names
def draw_difference_grid(grid: Grid, labels: Labels, ax: "Axes | None") -> "Axes":
    """Draw each row minus each column as a colour, with its sign on it where it is significant."""
    cell_side = float(np.clip(_USUAL_GRID_SIDE / len(grid.names), _MIN_CELL_SIDE, _MAX_CELL_SIDE))
    font_size = min(_FONT_POINTS_PER_INCH * cell_side, _MAX_FONT_SIZE)
    if ax is None:
        side = _measure_side_with_names(grid.names, cell_side, font_size)
        ax = create_axes(side + _COLOUR_BAR_WIDTH, side + _TITLE_HEIGHT)

    largest = np.nanmax(np.abs(grid.differences), initial=0)
    limit = largest if largest > 0 else 1.0
    image = ax.imshow(
        grid.differences, cmap=_build_colour_map(), vmin=-limit, vmax=limit, aspect="auto"
    )
    _mark_significant_cells(ax, grid, cell_side)
    _name_rows_and_columns(ax, grid, font_size)

    colour_bar = ax.figure.colorbar(image, ax=ax, shrink=0.5, fraction=0.04)
    colour_bar.set_label("Row minus column\n+ and − mark significant ones", fontsize=8)
    colour_bar.ax.tick_params(labelsize=8)
    labels.set_title(ax, title(grid, labels))
    return ax


def _measure_side_with_names(names: list[str], cell_side: float, font_size: float) -> float:
    """The inches that the cells and their names take, across as well as down."""
    grid_side = max(len(names) * cell_side, _MIN_GRID_SIDE)
    longest_name = measure_longest(names)
    name_width = _LETTER_WIDTH_PER_POINT * font_size * longest_name
    return min(grid_side + name_width, _MAX_SIDE_WITH_NAMES)


def _build_colour_map() -> "Colormap":
    """From negative through white to positive, and grey for a difference that is undefined."""
    from matplotlib.colors import LinearSegmentedColormap

    full = LinearSegmentedColormap.from_list("signs", [NEGATIVE, "white", POSITIVE])
    # Without its darkest tenths, both ends are pale enough to carry the black signs.
    pale = LinearSegmentedColormap.from_list("pale", full(np.linspace(0.1, 0.9, 9)))
    return pale.with_extremes(bad=MUTED)


def _mark_significant_cells(ax: "Axes", grid: Grid, cell_side: float) -> None:
    sign_side = min(_SIGN_SHARE * cell_side, _MAX_SIGN_SIDE)
    sign_area = (sign_side * POINTS_PER_INCH) ** 2
    cells_by_marker = {"+": grid.differences > 0, "_": grid.differences < 0}
    for marker, has_sign in cells_by_marker.items():
        rows, columns = np.nonzero(grid.is_significant & has_sign)
        ax.scatter(columns, rows, s=sign_area, marker=marker, color="black", linewidths=0.7)


def _name_rows_and_columns(ax: "Axes", grid: Grid, font_size: float) -> None:
    positions = range(len(grid.names))
    column_labels = [escape_plot_label(name) for name in grid.names]
    row_labels = [escape_plot_label(name) for name in row_names(grid)]
    ax.set_xticks(positions, column_labels, rotation=90, fontsize=font_size)
    ax.set_yticks(positions, row_labels, fontsize=font_size)
    ax.tick_params(length=0)
