"""Charts of intervals: of edges, of centralities, or of their differences between groups."""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd

from selgraph._common.types import Bools, Floats, Ints
from selgraph._figures.axes import (
    create_axes,
    create_figure,
    measure_row_chart,
    name_rows,
    require_axes,
)
from selgraph._figures.colours import MUTED, NEGATIVE, POSITIVE
from selgraph._figures.fonts import with_fonts_for_names
from selgraph._figures.style import MEASURES, Labels, describe_undefined, name_edges
from selgraph._report import tables
from selgraph._report.escaping import escape_plot_label

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MAX_NODES_SHOWN = 300
_PLOT_WIDTH = 3.8  # inches
_MIN_PANEL_WIDTH = 1.9
_MARGIN_SHARE = 0.05  # of the range of the values


class _ComparisonText(NamedTuple):
    """Says which groups are compared: after each row's name, or once after the axis's label."""

    after_names: pd.Series
    after_axis_label: str


@with_fonts_for_names
def draw_edge_intervals(
    edges: pd.DataFrame, most: int, labels: Labels, ax: "Axes | None"
) -> "Axes":
    """Draw up to `most` rows of `edges`: the strongest edges, or the clearest differences."""
    defined = edges.dropna(subset="estimate")
    ranking_column = "statistic" if _compares_groups(edges) else "estimate"
    top_rows = defined[ranking_column].abs().nlargest(most).index
    shown = defined.loc[top_rows].sort_values("estimate")
    comparison = _describe_comparison(edges)
    names = list(name_edges(shown) + comparison.after_names[shown.index])

    if ax is None:
        width, height = measure_row_chart(names, _PLOT_WIDTH)
        ax = create_axes(width, height)
    _draw_intervals(
        ax, shown, shown["estimate"], is_filled=tables.is_significant(shown, labels.alpha)
    )
    name_rows(ax, names)
    ax.set_xlabel(
        f"{labels.weight}, with {labels.interval}{comparison.after_axis_label}\n"
        f"Filled: {labels.threshold}"
    )
    labels.set_title(ax, _write_edge_title(edges, len(shown)))
    return ax


def _write_edge_title(edges: pd.DataFrame, n_shown: int) -> str:
    if _compares_groups(edges):
        subject = "differences"
        superlative = "clearest"
    else:
        subject = "selected edges"
        superlative = "strongest"
    if n_shown < len(edges):
        title = f"The {n_shown} {superlative} of {len(edges)} {subject}"
    else:
        title = f"All {len(edges)} {subject}"
    n_undefined = edges["estimate"].isna().sum()
    if n_undefined:
        title += f"; {describe_undefined(n_undefined)}"
    return title


@with_fonts_for_names
def draw_centrality_panels(table: pd.DataFrame, labels: Labels, axes: Any) -> "list[Axes]":
    """Draw a panel for each measure in `table`, all with the nodes in the order of the first."""
    by_measure = {
        measure: rows.reset_index(drop=True)
        for measure, rows in table.groupby("measure", sort=False)
    }
    n_panels = len(by_measure)
    first = next(iter(by_measure.values()))
    ascending = first.sort_values(["estimate_adj", "estimate"], na_position="first").index
    shown_rows = ascending[-_MAX_NODES_SHOWN:]
    comparison = _describe_comparison(first)
    all_names = first["node"] + comparison.after_names
    names = list(all_names[shown_rows])
    title = ""
    if len(shown_rows) < len(first):
        title = f"The highest {len(shown_rows)} of {len(first)}"

    is_new_figure = axes is None
    if is_new_figure:
        plot_width = max(_PLOT_WIDTH, _MIN_PANEL_WIDTH * n_panels)
        width, height = measure_row_chart(names, plot_width)
        axes = create_figure(width, height).subplots(1, n_panels, sharey=True)
    axes = require_axes(axes, n_panels, "measures")

    panel_tables = [rows.loc[shown_rows] for rows in by_measure.values()]
    for ax, panel_table in zip(axes, panel_tables, strict=True):
        _draw_centralities(ax, panel_table)
    for ax, measure in zip(axes, by_measure, strict=True):
        name_rows(ax, names)
        ax.set_xlabel(_name_measure(measure, labels) + comparison.after_axis_label)
        labels.set_title(ax, title)

    key = _write_centrality_key(panel_tables, labels)
    if is_new_figure and n_panels > 1:
        axes[0].figure.supxlabel(key, fontsize=8)
    else:
        axes[0].set_xlabel(f"{axes[0].get_xlabel()}\n{key}")
    return axes


def _name_measure(measure: str, labels: Labels) -> str:
    if labels.weights == "precision" and measure != "R2":  # R² does not depend on the weights
        return f"{MEASURES[measure]}\n(precision entries)"
    return MEASURES[measure]


def _write_centrality_key(panel_tables: list[pd.DataFrame], labels: Labels) -> str:
    key = f"Dot: adjusted estimate, with {labels.interval}"
    if any(_has_adjusted_estimates(table) for table in panel_tables):
        fits_on_one_line = len(panel_tables) > 2
        separator = ". " if fits_on_one_line else "\n"
        key += f"{separator}Cross: plug-in estimate"
    return key


def _has_adjusted_estimates(table: pd.DataFrame) -> bool:
    """Whether the adjusted estimates differ from the plug-in ones, so that both are drawn."""
    return not np.allclose(table["estimate"], table["estimate_adj"], atol=0, equal_nan=True)


def _draw_centralities(ax: "Axes", table: pd.DataFrame) -> None:
    """Draw one measure. A node that cannot be tested gets a word on why."""
    is_tested = table["pvalue"].notna().to_numpy()
    _draw_intervals(ax, table, table["estimate_adj"], is_filled=is_tested)
    for row in np.flatnonzero(~is_tested):
        reason = "undefined" if np.isnan(table["estimate"].iloc[row]) else "no edges"
        ax.annotate(
            reason,
            xy=(0, row),
            xytext=(5, 0),
            textcoords="offset points",
            verticalalignment="center",
            fontsize=6,
            color=MUTED,
        )
    if _has_adjusted_estimates(table):
        rows = range(len(table))
        ax.scatter(table["estimate"], rows, s=12, marker="x", color=NEGATIVE, linewidth=0.8)


def _compares_groups(table: pd.DataFrame) -> bool:
    return "group1" in table


def _describe_comparison(table: pd.DataFrame) -> _ComparisonText:
    """The groups are named once if every row compares the same two, and otherwise in each row."""
    blanks = pd.Series("", index=table.index, dtype=str)
    if not _compares_groups(table) or table.empty:
        return _ComparisonText(after_names=blanks, after_axis_label="")
    comparisons = table["group1"] + " less " + table["group2"]
    if comparisons.nunique() > 1:
        return _ComparisonText(after_names=": " + comparisons, after_axis_label="")
    comparison = escape_plot_label(comparisons.iloc[0])
    return _ComparisonText(after_names=blanks, after_axis_label=f"\nDifference: {comparison}")


def _draw_intervals(
    ax: "Axes", table: pd.DataFrame, estimates: pd.Series, is_filled: Bools
) -> None:
    """Draw each row's interval from the bottom up, with a filled or a hollow dot at its estimate.

    An interval with an infinite limit runs to the side of the chart, and ends in an arrow.
    """
    rows = np.arange(len(table))
    lower, upper = table[["ci_lower", "ci_upper"]].to_numpy().T
    left, right = _find_sides(np.concatenate([[0.0], lower, upper, estimates]))
    line_colours = [POSITIVE if filled else MUTED for filled in is_filled]
    dot_colours = [POSITIVE if filled else "white" for filled in is_filled]

    ax.axvline(0, color="black", linewidth=0.6)
    starts = np.clip(lower, left, right)
    ends = np.clip(upper, left, right)
    ax.hlines(rows, starts, ends, colors=line_colours, linewidth=1.2)
    _draw_arrowheads(ax, left, rows[np.isinf(lower)], "<")
    _draw_arrowheads(ax, right, rows[np.isinf(upper)], ">")
    ax.scatter(estimates, rows, s=14, facecolors=dot_colours, edgecolors=line_colours, zorder=3)


def _find_sides(values: Floats) -> tuple[float, float]:
    """The range of the finite values, with a margin on either side."""
    finite = values[np.isfinite(values)]
    spread = np.ptp(finite)
    margin = _MARGIN_SHARE * (spread if spread > 0 else 1.0)
    return finite.min() - margin, finite.max() + margin


def _draw_arrowheads(ax: "Axes", x: float, rows: Ints, marker: str) -> None:
    ax.plot(np.full(len(rows), x), rows, marker, color=MUTED, markersize=4)
