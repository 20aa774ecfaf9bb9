"""Intervals of edges and of centralities, or of their differences between groups."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from selgraph._common.types import Bools
from selgraph._figures import style
from selgraph._figures.style import MEASURES, MUTED, NEGATIVE, POSITIVE, Labels
from selgraph._report.escaping import plot_label
from selgraph._report.tables import significant

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_ROWS = 300


def edge_intervals(edges: pd.DataFrame, most: int, labels: Labels, ax: "Axes | None") -> "Axes":
    defined = edges.dropna(subset="estimate")
    are_differences = "group1" in edges
    rank, best = ("statistic", "clearest") if are_differences else ("estimate", "strongest")
    shown = defined.loc[defined[rank].abs().nlargest(most).index].sort_values("estimate")
    remarks, contrast = _contrasts(edges)
    names = list(shown["node1"] + " – " + shown["node2"] + remarks[shown.index])
    ax = style.one_axes(ax, *size_for(names, 3.8))
    _intervals(ax, shown["estimate"], shown, significant(shown, labels.alpha))
    name_rows(ax, names)
    ax.set_xlabel(f"{labels.weight}, with {labels.interval}{contrast}\nFilled: {labels.threshold}")
    count = f"The {len(shown)} {best} of" if len(shown) < len(edges) else "All"
    things = "differences" if are_differences else "selected edges"
    parts = [f"{count} {len(edges)} {things}", style.undefined(len(edges) - len(defined))]
    return labels.finish(ax, "; ".join(filter(None, parts)))


def centrality_panels(table: pd.DataFrame, labels: Labels, axes: Any) -> "list[Axes]":
    """One panel a measure, with the nodes in the order of the first."""
    parts = [part.reset_index(drop=True) for _, part in table.groupby("measure", sort=False)]
    ranked = parts[0].sort_values(["estimate_adj", "estimate"], na_position="first").index
    shown, (pairs, contrast) = ranked[-_MOST_ROWS:], _contrasts(parts[0])
    names = list((parts[0]["node"] + pairs)[shown])
    is_own = axes is None
    if is_own:
        figure = style.new_figure(*size_for(names, max(3.8, 1.9 * len(parts))))
        axes = figure.subplots(1, len(parts), sharey=True)
    axes = style.given_axes(axes, len(parts), "measures")
    key = f"Dot: adjusted estimate, with {labels.interval}"
    has_crosses = False
    for ax, part in zip(axes, parts, strict=True):
        has_crosses |= _centralities(ax, part.loc[shown])
    if has_crosses:
        key += ". Cross: plug-in estimate" if len(parts) > 2 else "\nCross: plug-in estimate"
    for ax, part in zip(axes, parts, strict=True):
        name_rows(ax, names)
        measure = part["measure"].iloc[0]
        in_entries = labels.weights == "precision" and measure != "R2"
        ax.set_xlabel(MEASURES[measure] + "\n(precision entries)" * in_entries + contrast)
        labels.finish(ax, f"The highest {len(shown)} of {len(ranked)}" * (len(shown) < len(ranked)))
    if is_own and len(parts) > 1:
        figure.supxlabel(key, fontsize=8)
    else:
        axes[0].set_xlabel(f"{axes[0].get_xlabel()}\n{key}")
    return axes


def _centralities(ax: "Axes", table: pd.DataFrame) -> bool:
    """Whether the plug-in estimates differ, and so are drawn too."""
    is_tested = table["pvalue"].notna().to_numpy()
    _intervals(ax, table["estimate_adj"], table, is_tested)
    for row in np.flatnonzero(~is_tested):
        remark = "undefined" if np.isnan(table["estimate"].iloc[row]) else "no edges"
        offset: Any = {"xytext": (5, 0), "textcoords": "offset points"}
        ax.annotate(remark, (0, row), va="center", fontsize=6, color=MUTED, **offset)
    if np.allclose(table["estimate"], table["estimate_adj"], atol=0, equal_nan=True):
        return False
    ax.scatter(table["estimate"], range(len(table)), s=12, marker="x", color=NEGATIVE, lw=0.8)
    return True


def _contrasts(table: pd.DataFrame) -> tuple[pd.Series, str]:
    """Which groups the rows compare: for each row's name, or for the axis if all are the same."""
    nothing = pd.Series("", table.index, dtype=str)
    if "group1" not in table or table.empty:
        return nothing, ""
    pairs = table["group1"] + " less " + table["group2"]
    if pairs.nunique() > 1:
        return ": " + pairs, ""
    return nothing, f"\nDifference: {plot_label(pairs.iloc[0])}"


def size_for(names: list[str], width: float) -> tuple[float, float]:
    """Of a figure with a row for each name, beside a plot of this width."""
    return width + 0.4 + 0.06 * max(map(len, names), default=0), 1.3 + 0.125 * max(len(names), 8)


def name_rows(ax: "Axes", names: list[str]) -> None:
    style.tidy(ax)
    ax.set_yticks(range(len(names)), list(map(plot_label, names)), fontsize=7.5)
    ax.tick_params(axis="y", length=0)
    ax.set_ylim(-0.8, max(len(names), 1) - 0.2)


def _intervals(ax: "Axes", centres: pd.Series, table: pd.DataFrame, filled: Bools) -> None:
    rows, limits = np.arange(len(table)), table[["ci_lower", "ci_upper"]].to_numpy()
    values = np.concatenate([[0.0], limits.ravel(), centres])
    finite = values[np.isfinite(values)]
    margin = 0.05 * (np.ptp(finite) or 1.0)
    frame = finite.min() - margin, finite.max() + margin
    colours = [POSITIVE if is_filled else MUTED for is_filled in filled]
    ax.axvline(0, color="black", linewidth=0.6)
    lower, upper = np.clip(limits, *frame).T
    ax.hlines(rows, lower, upper, colors=colours, linewidth=1.2)
    for side, arrow in enumerate("<>"):  # an infinite limit ends in an arrow
        endless = rows[np.isinf(limits[:, side])]
        ax.plot(np.full(len(endless), frame[side]), endless, arrow, color=MUTED, markersize=4)
    faces = [POSITIVE if is_filled else "white" for is_filled in filled]
    ax.scatter(centres, rows, s=14, facecolors=faces, edgecolors=colours, zorder=3)
