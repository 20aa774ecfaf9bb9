"""Figures of reruns: the stability of the edges, and power against the sample size."""

from itertools import cycle
from typing import TYPE_CHECKING, Any

import pandas as pd

from selgraph._common.errors import InputError
from selgraph._figures.axes import (
    apply_style,
    create_axes,
    create_figure,
    measure_row_chart,
    name_rows,
    require_axes,
)
from selgraph._figures.colours import FAINT, MUTED, POSITIVE, SERIES
from selgraph._figures.fonts import with_fonts_for_names
from selgraph._figures.style import Labels, name_edges
from selgraph._report import tables
from selgraph._report.escaping import escape_plot_label

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_NODE_COLUMNS = ["node1", "node2"]
_CONVENTIONAL_POWER = 0.8
_MARKERS = ("o", "s", "D", "^", "v", "P", "X", "h", "<", ">")
_LEGEND_STYLE: dict[str, Any] = {
    "frameon": False,
    "fontsize": 7.5,
    "columnspacing": 1,
    "handletextpad": 0.4,
}

# In inches.
_STABILITY_PLOT_WIDTH = 4.2
_PLAN_WIDTH = 7
_PLAN_HEIGHT = 3
_LEGEND_ROW_HEIGHT = 0.17


def require_stability(table: object) -> None:
    _require_table(table, [*_NODE_COLUMNS, "selected", "significant"], source="stability()")


def _require_table(table: object, columns: list[str], source: str) -> None:
    if not isinstance(table, pd.DataFrame) or not set(columns).issubset(table.columns):
        raise InputError(f"table must come from {source}.")


def choose_stability_rows(
    table: pd.DataFrame, edges: pd.DataFrame, alpha: float, most: int
) -> tuple[pd.DataFrame, str]:
    """Up to `most` rows of the stability chart, from the bottom up, and a line that counts edges.

    `table` comes from `stability()`, and `edges` from the fit itself. A row has an edge's `name`,
    the shares of reruns in which it is `selected` and `significant`, and `in_fit`: whether it is
    significant in the fit. Such edges are the last to be left out.
    """
    significant_in_fit = edges.loc[tables.is_significant(edges, alpha), _NODE_COLUMNS]
    rows = _list_ever_significant(table, significant_in_fit)
    n_always = (rows["significant"] == 1).sum()
    n_ever = (rows["significant"] > 0).sum()
    counts = (
        f"{len(significant_in_fit)} edges in this fit, {n_always} in every rerun, {n_ever} in some"
    )
    if len(rows) > most:
        rows = _merge_fully_stable(rows)
    by_priority = rows.sort_values(["in_fit", "significant"], ascending=False, kind="stable")
    shown = by_priority.head(most)
    if len(shown) < len(rows):
        counts += f"; {len(rows) - len(shown)} not shown"
    return shown.sort_values(["significant", "selected", "in_fit"], ignore_index=True), counts


def _list_ever_significant(table: pd.DataFrame, significant_in_fit: pd.DataFrame) -> pd.DataFrame:
    """A row for each edge that is significant in the fit or in some rerun."""
    rows = table.merge(significant_in_fit.assign(in_fit=True), how="outer", on=_NODE_COLUMNS)
    rows = rows.fillna({"selected": 0.0, "significant": 0.0})  # edges that no rerun selected
    rows = rows.assign(in_fit=rows["in_fit"].notna(), name=name_edges(rows))
    is_ever_significant = rows["in_fit"] | (rows["significant"] > 0)
    return rows[is_ever_significant].drop(columns=_NODE_COLUMNS)


def _merge_fully_stable(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows with one in place of all edges that are significant in the fit and every rerun."""
    is_fully_stable = rows["in_fit"] & (rows["significant"] == 1)
    n_fully_stable = is_fully_stable.sum()
    if n_fully_stable < 2:
        return rows
    merged = rows[is_fully_stable].head(1).assign(name=f"{n_fully_stable} edges")
    return pd.concat([merged, rows[~is_fully_stable]])


@with_fonts_for_names
def draw_stability(rows: pd.DataFrame, counts: str, labels: Labels, ax: "Axes | None") -> "Axes":
    """Draw a bar for how often each edge is significant, and a dot for how often it is selected.

    `rows` and `counts` come from `choose_stability_rows`.
    """
    names = list(rows["name"])
    if ax is None:
        width, height = measure_row_chart(names, _STABILITY_PLOT_WIDTH)
        ax = create_axes(width, height)
    _draw_bars(ax, rows[rows["in_fit"]], POSITIVE, "significant, also in this fit")
    _draw_bars(ax, rows[~rows["in_fit"]], FAINT, "but not in this fit")
    ax.scatter(
        rows["selected"],
        rows.index,
        s=12,
        label="selected",
        facecolors="white",
        edgecolors="black",
        linewidths=0.7,
        zorder=3,
    )
    name_rows(ax, names)
    ax.set(xlim=(-0.015, 1.02), xlabel="Share of reruns with fresh noise")
    ax.legend(
        loc="upper center", bbox_to_anchor=(0.5, 0), borderaxespad=4.5, ncols=3, **_LEGEND_STYLE
    )
    labels.set_title(ax, f"Significant at {labels.threshold}:\n{counts}")
    return ax


def _draw_bars(ax: "Axes", rows: pd.DataFrame, colour: str, label: str) -> None:
    if not rows.empty:  # or the legend would explain bars that are not there
        ax.barh(rows.index, rows["significant"], height=0.7, color=colour, label=label)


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
