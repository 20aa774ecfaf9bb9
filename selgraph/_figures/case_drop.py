"""The figure of the case-dropping bootstrap: correlations against the share of cases dropped."""

from itertools import cycle
from typing import TYPE_CHECKING

import pandas as pd

from selgraph._figures.axes import apply_style, create_axes
from selgraph._figures.colours import MUTED, SERIES
from selgraph._figures.style import MEASURES
from selgraph._study.case_drop import HIGH_CORRELATION

if TYPE_CHECKING:
    from matplotlib.axes import Axes

TITLE = "Stability of the penalised network (descriptive)\nMean, and the middle 95% of the runs"
Y_LABEL = "Correlation with the full sample"

_NAMES = MEASURES | {"edge": "Edge weights"}
_COLOURS = (*SERIES[1:], SERIES[0])  # black comes last, since its band would look like a shadow
_MARKERS = ("o", "s", "D", "^", "v", "P", "X")
_BAND_OPACITY = 0.08

# In inches.
_WIDTH = 5.2
_HEIGHT = 3.8


def list_curves(table: pd.DataFrame, cs: pd.Series) -> pd.DataFrame:
    """All that the figure shows, with a row for each point.

    The columns are the curve's `label`, the `percent` of the cases that were dropped, and the
    `mean`, `lower` and `upper` correlation.
    """
    labels = {measure: f"{_NAMES[str(measure)]}: CS = {value:.2f}" for measure, value in cs.items()}
    points = table.assign(label=table["measure"].map(labels), percent=100 * table["dropped"])
    return points.loc[points["runs"] > 0, ["label", "percent", "mean", "lower", "upper"]]


def draw_case_drop(curves: pd.DataFrame, unit_name: str, ax: "Axes | None") -> "Axes":
    """Draw a line and a band for each label of `curves`, which comes from `list_curves`."""
    if ax is None:
        ax = create_axes(_WIDTH, _HEIGHT)
    by_label = curves.groupby("label", sort=False)
    for (label, points), colour, marker in zip(by_label, cycle(_COLOURS), cycle(_MARKERS)):
        ax.fill_between(
            points["percent"],
            points["lower"],
            points["upper"],
            color=colour,
            alpha=_BAND_OPACITY,
            linewidth=0,
        )
        # Bands overlap, so only their outlines tell them apart.
        ax.plot(points["percent"], points[["lower", "upper"]], color=colour, linewidth=0.4)
        ax.plot(
            points["percent"],
            points["mean"],
            label=label,
            color=colour,
            marker=marker,
            markersize=4,
            linewidth=1.2,
        )
    ax.axhline(0, color=MUTED, linewidth=0.8)
    ax.axhline(
        HIGH_CORRELATION,
        label=f"Correlation of {HIGH_CORRELATION}",
        color="black",
        linewidth=0.8,
        linestyle=":",
    )
    ax.set(xlim=(0, 80), ylim=(-1, 1.03), xlabel=f"{unit_name.capitalize()} dropped (%)")
    ax.set_ylabel(Y_LABEL)
    ax.set_title(TITLE, fontsize=9)
    apply_style(ax)
    ax.legend(loc="lower left", frameon=False, fontsize=7.5)
    return ax
