"""Draws a chart of intervals with matplotlib. Lengths are in inches."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from selgraph._common.types import Floats
from selgraph._figures import page
from selgraph._figures.axes import create_figure, require_axes
from selgraph._figures.chart import MARKERS
from selgraph._figures.fonts import with_fonts_for_names
from selgraph._figures.intervals import IntervalChart
from selgraph._figures.lengths import COLUMN_WIDTH, PAGE_WIDTH, POINTS_PER_INCH
from selgraph._report.escaping import escape_plot_label

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MIN_PLOT_WIDTH = 1.5
_MIN_PANEL_WIDTH = 1.1
_PANEL_GAP = 0.2
_ROW_HEIGHT = 0.125
_HEIGHT_PER_GROUP = 0.062
_MIN_ROWS = 6
_NAMES_SHARE = 0.55  # the most of the width of the user's Axes that names may take
_MARGIN_SHARE = 0.05  # of the range of the values
_MARKER_POINTS = 3.4
_GUIDE_COLOUR = "#EDEDED"
_BAND_COLOUR = "#F2F2F2"
_NOTE_COLOUR = "#666666"


@with_fonts_for_names
def draw_intervals(chart: IntervalChart, axes: Any) -> "list[Axes]":
    """Draw on one Axes for each panel, or on a new figure if `axes` is None."""
    if axes is None:
        return _draw_on_new_figure(chart)
    return _draw_on_axes(chart, require_axes(axes, len(chart.axis_titles), "measures"))


def _draw_on_new_figure(chart: IntervalChart) -> "list[Axes]":
    n_panels = len(chart.axis_titles)
    least_width = max(_MIN_PLOT_WIDTH, n_panels * _MIN_PANEL_WIDTH) + page.SIDE_MARGINS
    names = page.choose_names(chart.names, PAGE_WIDTH - least_width)
    needed = names.width + least_width
    width = COLUMN_WIDTH if needed <= COLUMN_WIDTH else max(PAGE_WIDTH, needed)
    plot_width = width - names.width - page.SIDE_MARGINS
    panel_width = (plot_width + _PANEL_GAP) / n_panels - _PANEL_GAP

    title = page.write_title(chart, plot_width)
    axis_titles = [_wrap_axis_title(text, panel_width) for text in chart.axis_titles]
    key = page.Key(chart.key, width)
    row_height = max(_ROW_HEIGHT, 1.25 * names.height, _HEIGHT_PER_GROUP * chart.n_per_row)
    plot_height = row_height * max(len(chart.names), _MIN_ROWS)
    text_height = page.measure_height(title) + _measure_axis(axis_titles) + key.height
    figure = create_figure(width, plot_height + text_height + page.LINE_HEIGHT)
    axes = list(np.ravel(figure.subplots(1, n_panels, sharey=True)))

    for position, ax in enumerate(axes):
        _draw_panel(ax, chart, position, axis_titles[position], row_height)
    _name_rows(axes[0], names)
    if n_panels == 1:
        axes[0].set_title(title, fontsize=page.LARGE_TYPE, wrap=True)
    elif title:
        figure.suptitle(title, fontsize=page.LARGE_TYPE, wrap=True)
    key.draw_under_figure(axes[0])
    return axes


def _draw_on_axes(chart: IntervalChart, axes: "list[Axes]") -> "list[Axes]":
    """The Axes may be anywhere, so each has the names. The first has the title and the key."""
    width, height = page.measure_room(axes[0])
    name_room = _NAMES_SHARE * width
    name_width = min(page.choose_names(chart.names, name_room).width, name_room)
    plot_width = width - name_width - page.SIDE_MARGINS

    title = page.write_title(chart, plot_width)
    axis_titles = [_wrap_axis_title(text, plot_width) for text in chart.axis_titles]
    key = page.Key(chart.key, width - page.SIDE_MARGINS)
    top = page.measure_height(title) + page.LINE_HEIGHT
    bottom = _measure_axis(axis_titles) + key.height
    row_height = (height - top - bottom) / (len(chart.names) + 1)
    names = page.fit_names(chart.names, name_room, row_height)

    for position, ax in enumerate(axes):
        _draw_panel(ax, chart, position, axis_titles[position], row_height)
        _name_rows(ax, names)
    axes[0].set_title(title, fontsize=page.LARGE_TYPE, wrap=True)
    key.draw_under_axes(axes[0], drop=_measure_axis(axis_titles))
    page.keep_within_figure(axes, names.width + page.SIDE_MARGINS / 2, bottom, top)
    return axes


def _wrap_axis_title(text: str, width: float) -> str:
    return page.wrap_text(text, width + _PANEL_GAP / 2, page.LARGE_TYPE)


def _measure_axis(axis_titles: list[str]) -> float:
    return page.TICKS_HEIGHT + max(map(page.measure_height, axis_titles))


def _name_rows(ax: "Axes", names: page.Names) -> None:
    texts = [escape_plot_label(text) for text in names.texts]
    ax.set_yticks(range(len(texts)), texts, fontsize=names.size, linespacing=1.1)


def _draw_panel(
    ax: "Axes", chart: IntervalChart, position: int, axis_title: str, row_height: float
) -> None:
    n_rows = len(chart.names)
    if chart.n_per_row == 1:
        ax.grid(axis="y", color=_GUIDE_COLOUR, linewidth=0.5)
    else:  # a band holds a node's groups together
        for row in range(n_rows - 1, -1, -2):
            ax.axhspan(row - 0.5, row + 0.5, color=_BAND_COLOUR, linewidth=0, zorder=0)
    ax.axvline(0, color="black", linewidth=0.5)
    marks = chart.marks[chart.marks["position"] == position]
    room_points = max(row_height, 0) / chart.n_per_row * POINTS_PER_INCH
    marker_points = float(np.clip(0.75 * room_points, _MARKER_POINTS / 2, _MARKER_POINTS))
    _draw_marks(ax, marks, chart.key.iloc[marks["kind"]], marker_points)
    _write_notes(ax, marks[marks["note"] != ""])

    ax.set_ylim(-0.7, max(n_rows, 1) - 0.3)
    ax.set_axisbelow(True)
    ax.spines[["top", "right", "left"]].set_visible(False)
    ax.spines["bottom"].set_linewidth(0.6)
    ax.tick_params(axis="x", labelsize=page.SMALL_TYPE, length=2.5, width=0.6, pad=2)
    ax.tick_params(axis="y", length=0)
    ax.locator_params(axis="x", steps=[1, 2, 5, 10], min_n_ticks=3)
    ax.set_xlabel(escape_plot_label(axis_title), fontsize=page.LARGE_TYPE, labelpad=3, wrap=True)


def _draw_marks(ax: "Axes", marks: pd.DataFrame, symbols: pd.DataFrame, points: float) -> None:
    """An interval with an infinite limit runs to the side of the chart, and ends in an arrow."""
    heights, estimates, lower, upper = (
        marks[column].to_numpy(float) for column in ("height", "estimate", "ci_lower", "ci_upper")
    )
    left, right = _find_sides(np.concatenate([[0.0], lower, upper, estimates]))
    colours = symbols["colour"].to_numpy()
    starts = np.clip(lower, left, right)
    ends = np.clip(upper, left, right)
    ax.hlines(heights, starts, ends, colors=list(colours), linewidth=0.9)
    for side, limits, arrow in ((left, lower, "<"), (right, upper, ">")):
        for row in np.flatnonzero(np.isinf(limits)):
            ax.plot(side, heights[row], arrow, color=colours[row], markersize=points)

    for marker in symbols["marker"].unique():
        has_marker = (symbols["marker"] == marker).to_numpy()
        paint: dict[str, Any] = {"facecolors": list(symbols["fill"][has_marker])}
        if marker != "cross":  # which has no inside, and so no outline
            paint["edgecolors"] = list(colours[has_marker])
        ax.scatter(
            estimates[has_marker],
            heights[has_marker],
            s=points**2 * (0.75 if marker in ("square", "diamond") else 1),  # these look larger
            marker=MARKERS[marker],
            linewidths=0.7,
            zorder=3,
            **paint,
        )


def _find_sides(values: Floats) -> tuple[float, float]:
    """The range of the finite values, with a margin on either side."""
    finite = values[np.isfinite(values)]
    spread = np.ptp(finite)
    margin = _MARGIN_SHARE * (spread if spread > 0 else 1.0)
    return finite.min() - margin, finite.max() + margin


def _write_notes(ax: "Axes", marks: pd.DataFrame) -> None:
    """Write each note beside 0, on the side that has more room."""
    left, right = ax.get_xlim()
    is_on_right = right >= -left
    for note, height in zip(marks["note"], marks["height"], strict=True):
        ax.annotate(
            note,
            xy=(0, round(height)),
            xytext=(4 if is_on_right else -4, 0),
            textcoords="offset points",
            horizontalalignment="left" if is_on_right else "right",
            verticalalignment="center",
            fontsize=page.SMALL_TYPE - 1,
            color=_NOTE_COLOUR,
        )
