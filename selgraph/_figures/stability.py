"""The charts of the tables of `stability`, at the width of a journal's column."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import pandas as pd

from selgraph._figures.axes import create_axes, measure_row_chart, name_rows, require_one_axes
from selgraph._figures.colours import FAINT, MUTED, POSITIVE, WHITE
from selgraph._figures.fonts import with_fonts_for_names
from selgraph._figures.style import MEASURES, Labels, name_edges
from selgraph._report import tables
from selgraph._study.stability import EDGE_TEST

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_NODE_COLUMNS = ["node1", "node2"]
_SHARE_COLUMNS = ["selected", "significant", "in_fit", "name"]
_TEST_NAMES = {
    "max_edge": "Largest edge",
    "all_edges": "All edges",
    "global_strength": "Signed strength",
}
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
_LONG_BAR = 0.5  # a bar of this share has room for a remark inside it

# In inches.
_PLOT_WIDTH = 2.3
_SIDE_COLUMN_WIDTH = 0.3
_LEGEND_AND_TITLE_HEIGHT = 0.45


@dataclass(frozen=True, kw_only=True)
class ShareChart:
    """How often each edge or test is significant.

    `rows` run from the bottom up. Each has a `name`, the shares of reruns in which it is `selected`
    and `significant`, and `in_fit`: whether it is significant in the fit. The last rows are tests
    of equal networks, one for each of the `remarks`. `title` has one text for each line.
    """

    rows: pd.DataFrame
    remarks: list[str]
    title: list[str]


@dataclass(frozen=True, kw_only=True)
class RangeChart:
    """How far each node's rank, or the groups' difference in it, moves.

    `rows` run from the bottom up. Each has a `name`, its `value` in the fit, the `low` and `high`
    ends of its range, and a `share` of the reruns, which `share_label` names.
    """

    rows: pd.DataFrame
    title: list[str]
    axis_label: str
    share_label: str
    has_ranks: bool


def compose_edges(
    table: pd.DataFrame, edges: pd.DataFrame, labels: Labels, most: int
) -> ShareChart:
    """`table` comes from `stability()` of one network, and `edges` from the fit itself."""
    in_fit = edges.loc[tables.is_significant(edges, labels.alpha), _NODE_COLUMNS]
    rows = table.merge(in_fit.assign(in_fit=True), how="outer", on=_NODE_COLUMNS)
    rows = rows.fillna({"selected": 0.0, "significant": 0.0})  # edges that no rerun selected
    rows = rows.assign(in_fit=rows["in_fit"].notna(), name=name_edges(rows))
    shown, counts = _choose_rows(rows, most, "edges")
    title = labels.list_title_lines(f"Significant at {labels.threshold}:", *counts)
    return ShareChart(rows=shown, remarks=[], title=title)


def compose_comparison(table: pd.DataFrame, labels: Labels, most: int) -> ShareChart:
    """The tests of equal networks stand above the differences in edges."""
    rows = table.assign(in_fit=table["pvalue"] <= labels.alpha)
    is_edge = rows["test"] == EDGE_TEST
    edges = rows[is_edge].astype({"node1": str, "node2": str})
    edges = edges.assign(name=_add_groups(name_edges(edges), edges))
    shown, counts = _choose_rows(edges, most, "differences")

    tests = rows[~is_edge].iloc[::-1]
    tests = tests.assign(name=tests["test"].map(_TEST_NAMES))
    remarks = [
        f"p from {test.pvalue_min:.3f} to {test.pvalue_max:.3f}" if test.selected else "not tested"
        for test in tests.itertuples()
    ]
    heading = [f"Tests of equal networks at p ≤ {labels.alpha:g}", f"Edges at {labels.threshold}:"]
    return ShareChart(
        rows=pd.concat([shown, tests[_SHARE_COLUMNS]], ignore_index=True),
        remarks=remarks,
        title=labels.list_title_lines(*heading, *counts),
    )


def _add_groups(names: pd.Series, table: pd.DataFrame) -> pd.Series:
    """Say which groups each row compares, if there are more than two."""
    if len(table.drop_duplicates(["group1", "group2"])) <= 1:
        return names
    return names + ": " + table["group1"] + " - " + table["group2"]


def _choose_rows(rows: pd.DataFrame, most: int, subject: str) -> tuple[pd.DataFrame, list[str]]:
    """Return up to `most` of the rows that were ever significant, and lines that count them.

    Those that are significant in the fit are the last to be left out.
    """
    rows = rows.loc[rows["in_fit"] | (rows["significant"] > 0), _SHARE_COLUMNS]
    n_always = (rows["significant"] == 1).sum()
    n_ever = (rows["significant"] > 0).sum()
    counts = [f"{rows['in_fit'].sum()} {subject} in this fit,"]
    counts.append(f"{n_always} in every rerun, {n_ever} in some")
    if len(rows) > most:
        rows = _merge_fully_stable(rows, subject)
    by_priority = rows.sort_values(["in_fit", "significant"], ascending=False, kind="stable")
    shown = by_priority.head(most)
    if len(shown) < len(rows):
        counts[-1] += f"; {len(rows) - len(shown)} not shown"
    return shown.sort_values(["significant", "selected", "in_fit"], ignore_index=True), counts


def _merge_fully_stable(rows: pd.DataFrame, subject: str) -> pd.DataFrame:
    """The rows with one in place of all that are significant in the fit and in every rerun."""
    is_fully_stable = rows["in_fit"] & (rows["significant"] == 1)
    n_fully_stable = is_fully_stable.sum()
    if n_fully_stable < 2:
        return rows
    merged = rows[is_fully_stable].head(1).assign(name=f"{n_fully_stable} {subject}")
    return pd.concat([merged, rows[~is_fully_stable]])


def compose_ranks(table: pd.DataFrame, labels: Labels, most: int) -> RangeChart:
    """Ranks are drawn, since a range of estimates would be taken for a confidence interval."""
    rows = pd.DataFrame(
        {
            "name": table["node"],
            "value": table["rank"],
            "low": table["rank_min"],
            "high": table["rank_max"],
            "share": table["strongest"],
        }
    )
    shown = rows.sort_values("value", kind="stable").head(most)
    heading = MEASURES[table["measure"].iloc[0]]
    return RangeChart(
        rows=shown.iloc[::-1].reset_index(drop=True),
        title=_title_ranges([heading], shown, rows, labels),
        axis_label="Rank (1 is the highest)",
        share_label="Ranks\nfirst",
        has_ranks=True,
    )


def compose_differences(table: pd.DataFrame, labels: Labels, most: int) -> RangeChart:
    """The groups' largest differences in a centrality."""
    rows = pd.DataFrame(
        {
            "name": _add_groups(table["node"], table),
            "value": table["estimate"],
            "low": table["estimate_min"],
            "high": table["estimate_max"],
            "share": table["significant"],
        }
    )
    shown = rows.sort_values("value", key=abs, ascending=False, kind="stable").head(most)
    pairs = table[["group1", "group2"]].drop_duplicates()
    axis_label = "Difference"
    if len(pairs) == 1:
        axis_label += f": {pairs['group1'].iloc[0]} minus {pairs['group2'].iloc[0]}"
    heading = [
        MEASURES[table["measure"].iloc[0]],
        f"Significant at {labels.threshold}",
        "The lines are not confidence intervals",
    ]
    return RangeChart(
        rows=shown.sort_values("value", kind="stable", ignore_index=True),
        title=_title_ranges(heading, shown, rows, labels),
        axis_label=axis_label,
        share_label="Share\nsignif.",
        has_ranks=False,
    )


def _title_ranges(
    heading: list[str], shown: pd.DataFrame, rows: pd.DataFrame, labels: Labels
) -> list[str]:
    lines = list(heading)
    if len(shown) < len(rows):
        lines.append(f"The {len(shown)} largest; {len(rows) - len(shown)} not shown")
    return labels.list_title_lines(*lines)


@with_fonts_for_names
def draw_stability(chart: ShareChart | RangeChart, ax: "Axes | None") -> "Axes":
    names = list(chart.rows["name"])
    if ax is None:
        width, height = measure_row_chart(names, _PLOT_WIDTH)
        if isinstance(chart, RangeChart):
            width += _SIDE_COLUMN_WIDTH
        ax = create_axes(width, height + _LEGEND_AND_TITLE_HEIGHT)
    else:
        ax = require_one_axes(ax)
    name_rows(ax, names)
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


def format_share(share: float) -> str:
    """A percentage, or nothing for 0, so that the eye finds the others."""
    if share == 0:
        return ""
    return "<1%" if share < 0.01 else f"{share:.0%}"
