"""The figure of a plan: power and the width of intervals, against the sample size."""

from itertools import cycle
from typing import TYPE_CHECKING, Any

import pandas as pd

from selgraph._common.errors import InputError
from selgraph._figures.axes import (
    apply_style,
    create_figure,
    require_axes,
)
from selgraph._figures.colours import MUTED, SERIES
from selgraph._figures.fonts import with_fonts_for_names
from selgraph._report.escaping import escape_plot_label

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_CONVENTIONAL_POWER = 0.8
_MARKERS = ("o", "s", "D", "^", "v", "P", "X", "h", "<", ">")
_LEGEND_STYLE: dict[str, Any] = {
    "frameon": False,
    "fontsize": 7.5,
    "columnspacing": 1,
    "handletextpad": 0.4,
}

# In inches.
_PLAN_WIDTH = 7
_PLAN_HEIGHT = 3
_LEGEND_ROW_HEIGHT = 0.17


def _require_table(table: object, columns: list[str], source: str) -> None:
    if not isinstance(table, pd.DataFrame) or not set(columns).issubset(table.columns):
        raise InputError(f"table must come from {source}.")


@with_fonts_for_names
def draw_plan(table: pd.DataFrame, axes: Any) -> "list[Axes]":
    """Draw each target's power and, in a second panel, the width of its interval."""
    _require_table(table, ["nobs", "target", "power", "power_se", "width"], source="simulate.plan")
    if axes is None:
        height = _PLAN_HEIGHT + _LEGEND_ROW_HEIGHT * table["target"].nunique()
        axes = create_figure(_PLAN_WIDTH, height).subplots(1, 2)
    axes = require_axes(axes, 2, "panels")
    power_ax, width_ax = axes

    by_target = table.sort_values("nobs", kind="stable").groupby("target", sort=False)
    for (target, rows), colour, marker in zip(by_target, cycle(SERIES), cycle(_MARKERS)):
        style: dict[str, Any] = {
            "color": colour,
            "marker": marker,
            "markersize": 4,
            "linewidth": 1.2,
        }
        true_value = rows["value"].iloc[0]
        label = escape_plot_label(f"{target} ({true_value:.2f})")
        power_ax.errorbar(rows["nobs"], rows["power"], yerr=rows["power_se"], label=label, **style)
        width_ax.plot(rows["nobs"], rows["width"], **style)

    power_ax.axhline(_CONVENTIONAL_POWER, color=MUTED, linewidth=0.8, linestyle=":")
    power_ax.set(ylim=(-0.02, 1.02), ylabel="Power")
    width_ax.set(ylim=(0, None), ylabel="Median width of the interval")
    for ax in axes:
        ax.set_xlabel("Sample size")
        apply_style(ax)
    power_ax.legend(
        title="Target (true value)",
        title_fontsize=7.5,
        loc="upper left",
        bbox_to_anchor=(0, -0.2),
        alignment="left",
        **_LEGEND_STYLE,
    )
    return axes
