"""The verdict on every pair of nodes, as a triangle of cells."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from selgraph._common.errors import InputError
from selgraph._figures.axes import create_axes
from selgraph._figures.colours import NEGATIVE, POSITIVE
from selgraph._figures.fonts import measure_longest, with_fonts_for_names
from selgraph._figures.scene import POINTS_PER_INCH
from selgraph._figures.style import Labels, edges_among
from selgraph._report.escaping import escape_plot_label
from selgraph._report.pairs import NEGLIGIBLE, PRESENT, UNDECIDED

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_NEGLIGIBLE_COLOUR = "#FFFFFF"
_UNDECIDED_COLOUR = "#C4C4C4"
_LINE_COLOUR = "#E6E6E6"
SELECTED_LABEL = "Selected by the lasso"

# In inches.
_USUAL_SIDE = 4.8
_MAX_SIDE = 28
_MIN_CELL_SIDE = 0.09
_TITLE_HEIGHT = 0.4
_LETTER_WIDTH_PER_POINT = 0.0085  # of the font size

_FONT_POINTS_PER_INCH = 66  # of a cell's side
_MAX_FONT_SIZE = 8.0
_MAX_MARK_POINTS = 7.0
_MARK_SHARE = 0.55  # of a cell's side
_MOST_OUTLINED_NODES = 100
_FEWEST_PLACES = 6  # a smaller triangle keeps the cells of one this wide, to leave room for the key


@dataclass(frozen=True, kw_only=True)
class PairsFigure:
    """What the figure shows. Python and R both draw from this.

    Attributes
    ----------
    names
        The nodes, in the order of the rows and columns.
    cells
        One row for each pair: its `row` and `column` in the lower triangle, counted from 0, its
        `kind`, which is a position in `key`, and whether it was `selected`.
    key
        One row for each kind of cell: its `label`, `colour`, and the `sign` that is written on it.
    """

    title: str
    names: list[str]
    cells: pd.DataFrame
    key: pd.DataFrame


def compose_pairs(
    table: pd.DataFrame, nodes: dict[int, str], labels: Labels, negligible: float
) -> PairsFigure:
    """Arrange the rows of `pairs()` that join two of the chosen `nodes`."""
    if len(nodes) < 2:
        raise InputError("Choose at least two nodes. One node has no pairs to draw.")
    table = edges_among(table, nodes)
    names = pd.Index(list(nodes.values()))
    ends = np.array([names.get_indexer(table["node1"]), names.get_indexer(table["node2"])])

    is_present = table["verdict"] == PRESENT
    is_of_kind = [
        is_present & (table["estimate"] > 0),
        is_present & (table["estimate"] < 0),
        table["verdict"] == NEGLIGIBLE,
        table["verdict"] == UNDECIDED,
    ]
    meanings = [
        "Present, positive",
        "Present, negative",
        f"Negligible: within ±{negligible:g}",
        "Undecided",
    ]
    counts = [np.count_nonzero(is_chosen) for is_chosen in is_of_kind]
    key = {
        "label": [f"{text} ({count})" for text, count in zip(meanings, counts, strict=True)],
        "colour": [POSITIVE, NEGATIVE, _NEGLIGIBLE_COLOUR, _UNDECIDED_COLOUR],
        "sign": ["+", "−", "", ""],
    }
    cells = {
        "row": ends.max(axis=0),
        "column": ends.min(axis=0),
        "kind": np.argmax(is_of_kind, axis=0),
        "selected": table["selected"].to_numpy(),
    }
    return PairsFigure(
        title=f"Verdicts on partial correlations\nat {labels.threshold}",
        names=list(names),
        cells=pd.DataFrame(cells),
        key=pd.DataFrame(key),
    )


@with_fonts_for_names
def draw_pairs(figure: PairsFigure, ax: "Axes | None") -> "Axes":
    """Draw the triangle, with its key in the empty corner."""
    n_rows = len(figure.names) - 1  # the first node has no row, and the last has no column
    side = float(np.clip(_MIN_CELL_SIDE * n_rows, _USUAL_SIDE, _MAX_SIDE))
    n_places = max(n_rows, _FEWEST_PLACES)
    cell_side = side / n_places
    font_size = min(_FONT_POINTS_PER_INCH * cell_side, _MAX_FONT_SIZE)
    if ax is None:
        name_width = _LETTER_WIDTH_PER_POINT * font_size * measure_longest(figure.names)
        side_with_names = side + min(name_width, side)
        ax = create_axes(side_with_names, side_with_names + _TITLE_HEIGHT)

    _fill_cells(ax, figure)
    _mark_cells(ax, figure, min(_MARK_SHARE * cell_side * POINTS_PER_INCH, _MAX_MARK_POINTS))
    names = [escape_plot_label(name) for name in figure.names]
    ax.set_xticks(range(n_rows), names[:-1], rotation=90, fontsize=font_size)
    ax.set_yticks(range(1, n_rows + 1), names[1:], fontsize=font_size)
    ax.set_xlim(-0.5, n_places - 0.5)
    ax.set_ylim(n_rows + 0.5, n_rows - n_places + 0.5)
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    _draw_key(ax, figure.key)
    ax.set_title(figure.title, fontsize=9)
    return ax


def _fill_cells(ax: "Axes", figure: PairsFigure) -> None:
    from matplotlib.colors import ListedColormap

    n_nodes = len(figure.names)
    kinds = np.full((n_nodes, n_nodes), np.nan)
    kinds[figure.cells["row"], figure.cells["column"]] = figure.cells["kind"]
    borders = np.arange(n_nodes + 1) - 0.5
    is_small = n_nodes <= _MOST_OUTLINED_NODES
    ax.pcolor(
        borders,
        borders,
        np.ma.masked_invalid(kinds),
        cmap=ListedColormap(list(figure.key["colour"])),
        vmin=-0.5,
        vmax=len(figure.key) - 0.5,
        edgecolors=_LINE_COLOUR if is_small else "none",
        linewidths=0.5,
        rasterized=not is_small,
    )


def _mark_cells(ax: "Axes", figure: PairsFigure, points: float) -> None:
    """Write the sign on present pairs, so that no verdict rests on colour, and dot the selected."""
    cells = figure.cells
    signs = figure.key["sign"].to_numpy()[cells["kind"]]
    for sign, marker in (("+", "+"), ("−", "_")):
        signed = cells[signs == sign]
        ax.scatter(signed["column"], signed["row"], s=points**2, marker=marker, c="white", lw=0.9)
    selected = cells[cells["selected"]]
    toward_corner = 0.3
    ax.scatter(
        selected["column"] + toward_corner,
        selected["row"] - toward_corner,
        s=(points / 3) ** 2,
        c="black",
        lw=0,
    )


def _draw_key(ax: "Axes", key: pd.DataFrame) -> None:
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    kinds = [
        Patch(facecolor=kind.colour, edgecolor=_UNDECIDED_COLOUR, label=kind.label)
        for kind in key.itertuples()
    ]
    dot = Line2D([], [], marker="o", markersize=2.5, color="black", ls="", label=SELECTED_LABEL)
    ax.legend(handles=[*kinds, dot], loc="upper right", frameon=False, fontsize=8)
