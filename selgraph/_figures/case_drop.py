"""The figure of the case-dropping bootstrap: correlations against the share of cases dropped."""

from dataclasses import dataclass
from itertools import cycle
from typing import TYPE_CHECKING, Any

import pandas as pd

from selgraph._figures import page
from selgraph._figures.axes import create_axes, require_one_axes
from selgraph._figures.chart import INK, MARKERS, Chart, KeySymbol, tabulate_key
from selgraph._figures.colours import MUTED, SERIES
from selgraph._figures.lengths import COLUMN_WIDTH
from selgraph._figures.style import MEASURES
from selgraph._study.case_drop import HIGH_CORRELATION

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_NAMES = MEASURES | {"edge": "Edge weights"}
_COLOURS = (*SERIES[1:], SERIES[0])  # black comes last, since its band would look like a shadow
_CLEAR = "none"  # measures can coincide, and a filled marker would hide the one below
_BAND_OPACITY = 0.08

# In inches.
_PLOT_HEIGHT = 2.2
_Y_AXIS_WIDTH = 0.55


@dataclass(frozen=True, kw_only=True)
class CaseDropChart(Chart):
    """A curve and a band for each measure. The last entry of `key` is the line at `reference`.

    Attributes
    ----------
    curves
        One row for each point: its `kind`, which is a position in `key`, the `percent` of the cases
        that were dropped, and the `mean`, `lower` and `upper` correlation.
    """

    curves: pd.DataFrame
    x_label: str
    y_label: str = "Correlation with the full sample"
    reference: float = HIGH_CORRELATION


def compose_case_drop(table: pd.DataFrame, cs: pd.Series, unit_name: str) -> CaseDropChart:
    symbols = [
        KeySymbol(f"{_NAMES[str(measure)]}: CS = {value:.2f}", marker, colour, _CLEAR, "solid")
        for (measure, value), marker, colour in zip(cs.items(), cycle(MARKERS), cycle(_COLOURS))
    ]
    reference = KeySymbol(f"Correlation of {HIGH_CORRELATION}", "", INK, INK, "dotted")
    points = table.assign(
        kind=cs.index.get_indexer(table["measure"]), percent=100 * table["dropped"]
    )
    curves = points.loc[points["runs"] > 0, ["kind", "percent", "mean", "lower", "upper"]]
    return CaseDropChart(
        heading="Stability of the penalised network (descriptive)",
        remarks=["Mean, and the middle 95% of the runs"],
        key=tabulate_key([*symbols, reference]),
        curves=curves.reset_index(drop=True),
        x_label=f"{unit_name.capitalize()} dropped (%)",
    )


def draw_case_drop(chart: CaseDropChart, ax: "Axes | None") -> "Axes":
    """Draw on the Axes, or on a new figure."""
    width = COLUMN_WIDTH
    if ax is not None:
        ax = require_one_axes(ax)
        width, _ = page.measure_room(ax)
    title = page.write_title(chart, width - _Y_AXIS_WIDTH - page.SIDE_MARGINS / 2)
    key = page.Key(chart.key, width - page.SIDE_MARGINS)
    top = page.measure_height(title) + page.LINE_HEIGHT
    axis_height = page.TICKS_HEIGHT + page.LINE_HEIGHT
    if ax is None:
        ax = create_axes(width, top + _PLOT_HEIGHT + axis_height + key.height)
        key.draw_under_figure(ax)
    else:
        key.draw_under_axes(ax, drop=axis_height)
        page.keep_within_figure([ax], _Y_AXIS_WIDTH, axis_height + key.height, top)

    *symbols, reference = chart.key.itertuples()
    for kind, symbol in enumerate(symbols):
        _draw_curve(ax, chart.curves[chart.curves["kind"] == kind], symbol)
    ax.axhline(0, color=MUTED, linewidth=0.5)
    ax.axhline(chart.reference, label=reference.label, color=INK, linewidth=0.9, linestyle=":")
    ax.set(xlim=(0, 80), ylim=(-1, 1.04), yticks=[-1, -0.5, 0, 0.5, 1])
    ax.set_xlabel(chart.x_label, fontsize=page.LARGE_TYPE, labelpad=3)
    ax.set_ylabel(chart.y_label, fontsize=page.LARGE_TYPE, labelpad=3)
    ax.set_title(title, fontsize=page.LARGE_TYPE, wrap=True)
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[:].set_linewidth(0.6)
    ax.tick_params(labelsize=page.SMALL_TYPE, length=2.5, width=0.6, pad=2)
    return ax


def _draw_curve(ax: "Axes", points: pd.DataFrame, symbol: Any) -> None:
    percent = points["percent"]
    ax.fill_between(
        percent, points["lower"], points["upper"], color=symbol.colour, alpha=_BAND_OPACITY, lw=0
    )
    # Bands overlap, so only their outlines tell them apart.
    ax.plot(percent, points[["lower", "upper"]], color=symbol.colour, linewidth=0.3)
    ax.plot(
        percent,
        points["mean"],
        label=symbol.label,
        color=symbol.colour,
        marker=MARKERS[symbol.marker],
        markersize=3.6,
        markerfacecolor=symbol.fill,
        markeredgewidth=0.7,
        linewidth=0.9,
        zorder=3,
    )
