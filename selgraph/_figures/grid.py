"""The grid of differences between nodes or edges."""

from math import comb
from typing import TYPE_CHECKING

import numpy as np

from selgraph._figures import style
from selgraph._figures.style import MEASURES, MUTED, NEGATIVE, POSITIVE, Labels
from selgraph._report.differences import EDGE, Grid
from selgraph._report.escaping import plot_label

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def title(grid: Grid, labels: Labels) -> str:
    n_shown, n_marked = len(grid.names), grid.is_significant.sum() // 2
    subject = labels.weight if grid.measure == EDGE else MEASURES[grid.measure]
    if grid.n_left_out:
        subject += f", the {n_shown} strongest of {n_shown + grid.n_left_out} edges"
    return f"{subject}\n{n_marked} of {comb(n_shown, 2)} pairs differ at {labels.threshold}"


def row_names(grid: Grid) -> list[str]:
    return [f"{name}  {value:.2f}" for name, value in zip(grid.names, grid.values, strict=True)]


def difference_grid(grid: Grid, labels: Labels, ax: "Axes | None") -> "Axes":
    n_rows, longest = len(grid.names), max(map(len, grid.names))
    cell = float(np.clip(6.2 / n_rows, 0.09, 0.3))  # inches
    font = min(66 * cell, 8.0)
    side = min(max(n_rows * cell, 2.4) + 0.0085 * font * longest, 30)
    ax = style.one_axes(ax, side + 1.35, side + 0.55)
    from matplotlib.colors import LinearSegmentedColormap

    shades = LinearSegmentedColormap.from_list("signs", [NEGATIVE, "white", POSITIVE])
    limit = np.nanmax(np.abs(grid.gaps), initial=0) or 1.0
    # Pale enough at both ends to carry the black signs.
    pale = LinearSegmentedColormap.from_list("pale", shades(np.linspace(0.1, 0.9, 9)))
    image = ax.imshow(
        grid.gaps, cmap=pale.with_extremes(bad=MUTED), vmin=-limit, vmax=limit, aspect="auto"
    )
    for marker, sign in (("+", 1), ("_", -1)):
        rows, columns = np.nonzero(grid.is_significant & (sign * grid.gaps > 0))
        size = (min(0.55 * cell, 0.09) * 72) ** 2
        ax.scatter(columns, rows, s=size, marker=marker, color="black", linewidths=0.7)
    ax.set_xticks(range(n_rows), list(map(plot_label, grid.names)), rotation=90, fontsize=font)
    ax.set_yticks(range(n_rows), list(map(plot_label, row_names(grid))), fontsize=font)
    ax.tick_params(length=0)
    bar = ax.figure.colorbar(image, ax=ax, shrink=0.5, fraction=0.04)
    bar.set_label("Row minus column\n+ and − mark significant ones", fontsize=8)
    bar.ax.tick_params(labelsize=8)
    return labels.finish(ax, title(grid, labels))
