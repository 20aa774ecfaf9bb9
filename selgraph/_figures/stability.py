"""What the charts of the tables of `stability` show."""

from dataclasses import dataclass

import pandas as pd

from selgraph._figures.style import MEASURES, Labels, describe_top, name_edges, write_count
from selgraph._report import tables
from selgraph._study.stability import EDGE_TEST

_NODE_COLUMNS = ["node1", "node2"]
_SHARE_COLUMNS = ["selected", "significant", "in_fit", "name"]
_TEST_NAMES = {
    "max_edge": "Largest edge",
    "all_edges": "All edges",
    "global_strength": "Signed strength",
}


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
    shown, counts = _choose_rows(rows, most, "edge")
    title = labels.list_title_lines(f"Significant at {labels.threshold}:", *counts)
    return ShareChart(rows=shown, remarks=[], title=title)


def compose_comparison(table: pd.DataFrame, labels: Labels, most: int) -> ShareChart:
    """The tests of equal networks stand above the differences in edges."""
    rows = table.assign(in_fit=table["pvalue"] <= labels.alpha)
    is_edge = rows["test"] == EDGE_TEST
    edges = rows[is_edge].astype({"node1": str, "node2": str})
    edges = edges.assign(name=_add_groups(name_edges(edges), edges))
    shown, counts = _choose_rows(edges, most, "difference")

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
    counts = [f"{write_count(rows['in_fit'].sum(), subject)} in this fit,"]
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
    merged = rows[is_fully_stable].head(1).assign(name=write_count(n_fully_stable, subject))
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
        lines.append(f"{describe_top(len(shown), 'largest')}; {len(rows) - len(shown)} not shown")
    return labels.list_title_lines(*lines)


def format_share(share: float) -> str:
    """A percentage, or nothing for 0, so that the eye finds the others."""
    if share == 0:
        return ""
    return "<1%" if share < 0.01 else f"{share:.0%}"
