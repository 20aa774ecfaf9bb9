"""Draws the charts of the tables of `stability` with matplotlib."""

from typing import TYPE_CHECKING, Any

import pandas as pd

from selgraph._figures.axes import apply_style, create_axes, require_one_axes
from selgraph._figures.colours import FAINT, MUTED, POSITIVE, WHITE
from selgraph._figures.fonts import measure_longest, with_fonts_for_names
from selgraph._figures.stability import RangeChart, ShareChart, format_share
from selgraph._report.escaping import escape_plot_label

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LEGEND_STYLE: dict[str, Any] = {
    "loc": "upper center",
    "bbox_to_anchor": (0.5, 0),
    "borderaxespad": 4.6,
    "ncols": 2,
    "frameon": False,
    "fontsize": 7,
    "columnspacing": 0.8,
    "handlelength": 1.2,
    "handletextpad": 0.4,
}
_MIN_ROWS = 8
_LONG_BAR = 0.5  # a bar of this share has room for a remark inside it

# In inches.
_PLOT_WIDTH = 2.3
_SIDE_COLUMN_WIDTH = 0.3
_LEGEND_AND_TITLE_HEIGHT = 0.45
_SIDE_MARGINS = 0.4
_LETTER_WIDTH = 0.06
_TITLE_AND_AXIS_HEIGHT = 1.3
_ROW_HEIGHT = 0.125


@with_fonts_for_names
def draw_stability(chart: ShareChart | RangeChart, ax: "Axes | None") -> "Axes":
    names = list(chart.rows["name"])
    if ax is None:
        width, height = _measure_chart(names)
        if isinstance(chart, RangeChart):
            width += _SIDE_COLUMN_WIDTH
        ax = create_axes(width, height + _LEGEND_AND_TITLE_HEIGHT)
    else:
        ax = require_one_axes(ax)
    _name_rows(ax, names)
    if isinstance(chart, RangeChart):
        _draw_ranges(chart, ax)
    else:
        _draw_shares(chart, ax)
    ax.legend(handles=_list_legend_handles(ax), **_LEGEND_STYLE)
    ax.set_title("\n".join(chart.title), fontsize=8)
    return ax


def _list_legend_handles(ax: "Axes") -> list[Any]:
    """matplotlib would list the bars last, though they are what the chart is about."""
    handles, _ = ax.get_legend_handles_labels()
    return sorted(handles, key=lambda handle: handle not in ax.containers)


def _draw_shares(chart: ShareChart, ax: "Axes") -> None:
    """Draw a bar for how often each row is significant, and a dot for how often it is selected."""
    rows = chart.rows
    n_edges = len(rows) - len(chart.remarks)
    _draw_bars(ax, rows[rows["in_fit"]], POSITIVE, "significant, also in this fit")
    _draw_bars(ax, rows[~rows["in_fit"]], FAINT, "but not in this fit")
    ax.scatter(
        rows["selected"].iloc[:n_edges],
        rows.index[:n_edges],
        s=12,
        label="selected",
        facecolors="white",
        edgecolors="black",
        linewidths=0.7,
        zorder=3,
    )
    if chart.remarks:
        ax.axhline(n_edges - 0.5, color="black", linewidth=0.6)
    for height, remark in enumerate(chart.remarks, start=n_edges):
        share = rows["significant"].iloc[height]
        is_inside = share >= _LONG_BAR
        is_on_dark = is_inside and rows["in_fit"].iloc[height]
        start = 0.01 if is_inside else share + 0.01
        colour = WHITE if is_on_dark else "black"
        ax.text(start, height, remark, va="center_baseline", fontsize=6, color=colour)
    ax.set(xlim=(-0.015, 1.03), xlabel="Share of reruns with other seeds")


def _draw_bars(ax: "Axes", rows: pd.DataFrame, colour: str, label: str) -> None:
    if not rows.empty:  # or the legend would explain bars that are not there
        ax.barh(rows.index, rows["significant"], height=0.8, color=colour, label=label)


def _draw_ranges(chart: RangeChart, ax: "Axes") -> None:
    rows = chart.rows
    ax.hlines(
        rows.index, rows["low"], rows["high"], color=MUTED, linewidth=2.5, label="range of reruns"
    )
    ax.scatter(rows["value"], rows.index, s=14, color="black", zorder=3, label="this fit")
    if chart.has_ranks:
        ax.set_xticks(_choose_rank_ticks(rows))
    else:
        ax.axvline(0, color="black", linewidth=0.6)
    ax.set_xlabel(chart.axis_label, parse_math=False)

    shares = ax.secondary_yaxis("right")
    shares.set_yticks(rows.index, list(map(format_share, rows["share"])), fontsize=7)
    shares.tick_params(length=0)
    shares.spines["right"].set_visible(False)
    ax.text(1.015, 1, chart.share_label, transform=ax.transAxes, va="bottom", fontsize=7)


def _choose_rank_ticks(rows: pd.DataFrame) -> list[int]:
    """Return 1, and a few round ranks up to the worst."""
    from matplotlib.ticker import MaxNLocator

    worst = rows[["value", "high"]].fillna(1).to_numpy().max()
    ticks = MaxNLocator(nbins=5, steps=[1, 2, 5, 10], integer=True).tick_values(0, worst)
    return [1, *(int(tick) for tick in ticks if 1 < tick <= worst)]


def _measure_chart(names: list[str]) -> tuple[float, float]:
    """The width and height of a figure with a row for each name."""
    longest_name = measure_longest(names)
    width = _PLOT_WIDTH + _SIDE_MARGINS + _LETTER_WIDTH * longest_name
    height = _TITLE_AND_AXIS_HEIGHT + _ROW_HEIGHT * max(len(names), _MIN_ROWS)
    return width, height


def _name_rows(ax: "Axes", names: list[str]) -> None:
    """Style a chart whose rows stand at y = 0, 1, ..., and write their names beside them."""
    apply_style(ax)
    ax.set_yticks(range(len(names)), [escape_plot_label(name) for name in names], fontsize=7.5)
    ax.tick_params(axis="y", length=0)
    n_rows = max(len(names), 1)
    ax.set_ylim(-0.8, n_rows - 0.2)  # 0.8 of a row to spare at each end
