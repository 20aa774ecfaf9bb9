"""Figures of reruns: an edge's stability, and power against the sample size."""

from itertools import cycle
from typing import TYPE_CHECKING, Any

import pandas as pd

from selgraph._common.errors import InputError
from selgraph._figures import style
from selgraph._figures.intervals import name_rows, size_for
from selgraph._figures.style import FAINT, MUTED, NEGATIVE, POSITIVE, Labels
from selgraph._report.escaping import plot_label
from selgraph._report.tables import significant

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PAIR = ["node1", "node2"]
_COLOURS = ("#000000", POSITIVE, NEGATIVE, "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
_MARKERS, _USUAL_POWER = "osD^vPXh<>", 0.8
_BARS = (True, POSITIVE, "significant, also in this fit"), (False, FAINT, "but not in this fit")
_LEGEND: Any = {"frameon": False, "fontsize": 7.5, "columnspacing": 1, "handletextpad": 0.4}


def require_stability(table: Any) -> None:
    _require_table(table, [*_PAIR, "selected", "significant"], "stability()")


def _require_table(table: Any, columns: list[str], source: str) -> None:
    if not isinstance(table, pd.DataFrame) or not set(columns) <= set(table.columns):
        raise InputError(f"table must come from {source}.")


def stability_rows(
    table: pd.DataFrame, edges: pd.DataFrame, alpha: float, most: int
) -> tuple[pd.DataFrame, str]:
    """The edges that were ever significant, and a title. Those of the fit's `edges` come first."""
    own = edges[significant(edges, alpha)][_PAIR].assign(in_fit=True)
    rows = table.merge(own, "outer", _PAIR).fillna({"selected": 0.0, "significant": 0.0})
    rows = rows.assign(in_fit=rows["in_fit"].notna(), name=rows["node1"] + " – " + rows["node2"])
    rows = rows[rows["in_fit"] | (rows["significant"] > 0)].drop(columns=_PAIR)
    is_sure, shares = rows["in_fit"] & (rows["significant"] == 1), rows["significant"]
    n_always, n_ever = (shares == 1).sum(), (shares > 0).sum()
    counts = f"{len(own)} edges in this fit, {n_always} in every rerun, {n_ever} in some"
    if len(rows) > most and is_sure.sum() > 1:
        together = rows[is_sure].head(1).assign(name=f"{is_sure.sum()} edges")
        rows = pd.concat([together, rows[~is_sure]])
    shown = rows.sort_values(["in_fit", "significant"], ascending=False, kind="stable").head(most)
    hidden = f"; {len(rows) - len(shown)} not shown" * (len(rows) > most)
    shown = shown.sort_values(["significant", "selected", "in_fit"], ignore_index=True)
    return shown, counts + hidden


def stability(rows: pd.DataFrame, counts: str, labels: Labels, ax: "Axes | None") -> "Axes":
    names = list(rows["name"])
    ax = style.one_axes(ax, *size_for(names, 4.2))
    for in_fit, colour, label in _BARS:
        if len(part := rows[rows["in_fit"] == in_fit]):
            ax.barh(part.index, part["significant"], 0.7, color=colour, label=label)
    marks: Any = {"facecolors": "white", "edgecolors": "black", "linewidths": 0.7, "zorder": 3}
    ax.scatter(rows["selected"], rows.index, s=12, label="selected", **marks)
    name_rows(ax, names)
    ax.set(xlim=(-0.015, 1.02), xlabel="Share of reruns with fresh noise")
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), borderaxespad=4.5, ncols=3, **_LEGEND)
    return labels.finish(ax, f"Significant at {labels.threshold}:\n{counts}")


def plan(table: pd.DataFrame, axes: Any) -> "list[Axes]":
    _require_table(table, ["nobs", "target", "power", "power_se", "width"], "simulate.plan")
    if axes is None:
        axes = style.new_figure(7, 3 + 0.17 * table["target"].nunique()).subplots(1, 2)
    power, width = axes = style.given_axes(axes, 2, "panels")
    targets = table.sort_values("nobs", kind="stable").groupby("target", sort=False)
    for (target, rows), colour, marker in zip(targets, cycle(_COLOURS), cycle(_MARKERS)):
        look: Any = {"color": colour, "marker": marker, "markersize": 4, "linewidth": 1.2}
        label = plot_label(f"{target} ({rows['value'].iloc[0]:.2f})")
        power.errorbar(rows["nobs"], rows["power"], rows["power_se"], label=label, **look)
        width.plot(rows["nobs"], rows["width"], **look)
    power.axhline(_USUAL_POWER, color=MUTED, linewidth=0.8, linestyle=":")
    power.set(ylim=(-0.02, 1.02), ylabel="Power")
    width.set(ylim=(0, None), ylabel="Median width of the interval")
    for ax in axes:
        ax.set_xlabel("Sample size")
        style.tidy(ax)
    below: Any = {"loc": "upper left", "bbox_to_anchor": (0, -0.2), "alignment": "left"}
    power.legend(title="Target (true value)", title_fontsize=7.5, **below, **_LEGEND)
    return axes
