"""What the charts of intervals show: edges, centralities, or their differences between groups."""

from dataclasses import dataclass
from itertools import cycle

import numpy as np
import pandas as pd

from selgraph._common.types import Floats, Ints
from selgraph._figures.chart import INK, MARKERS, Chart, KeySymbol, tabulate_key
from selgraph._figures.colours import WHITE
from selgraph._figures.style import (
    MEASURES,
    Labels,
    describe_chosen_nodes,
    describe_top,
    describe_undefined,
    name_edges,
)
from selgraph._report import tables

_MAX_NODES_SHOWN = 300
_INSIGNIFICANT_COLOUR = "#808080"
# Okabe and Ito's colours, with dark and light ones in turn.
_GROUP_COLOURS = ("#0072B2", "#E69F00", INK, "#56B4E9", "#D55E00", "#009E73", "#CC79A7")
_GROUPS_SHARE = 0.84  # of a row's height, over which the groups' intervals are spread


@dataclass(frozen=True, kw_only=True)
class IntervalChart(Chart):
    """Panels side by side, which share their rows.

    Attributes
    ----------
    names
        The name of each row, from the bottom up. The rows stand at heights 0, 1, ...
    axis_titles
        One for each panel.
    marks
        One row for each interval: the `position` of its panel, its `kind`, which is a position
        in `key`, its `height`, `estimate`, `ci_lower` and `ci_upper`, and a `note` or "".
    n_per_row
        How many intervals share a row.
    """

    names: list[str]
    axis_titles: list[str]
    marks: pd.DataFrame
    n_per_row: int = 1


def pick_edges(edges: pd.DataFrame, most: int | None) -> pd.DataFrame:
    """Up to `most` rows of `edges`, from the strongest edge or the clearest difference down."""
    defined = edges.dropna(subset="estimate")
    ranking_column = "statistic" if _compares_groups(edges) else "estimate"
    return defined.iloc[_rank(defined[ranking_column].abs().to_numpy())[:most]]


def compose_edges(
    edges: pd.DataFrame, most: int | None, labels: Labels, *, n_chosen: int, n_nodes: int
) -> IntervalChart:
    """Chart the rows of `edges` that `pick_edges` gives. They join `n_chosen` of the nodes."""
    picked = pick_edges(edges, most).sort_index()
    shown = picked.iloc[_rank(picked["estimate"].to_numpy())[::-1]]
    n_significant = tables.is_significant(edges, labels.alpha).sum()
    n_hidden = n_significant - tables.is_significant(shown, labels.alpha).sum()
    return IntervalChart(
        remarks=labels.list_title_lines(
            _count_edges(edges, len(shown)),
            f"Significant but not shown: {n_hidden:,}" if n_hidden else "",
            _count_undefined(edges),
            describe_chosen_nodes(n_chosen, n_nodes),
        ),
        key=_build_significance_key(labels),
        names=list(name_edges(shown) + _name_row_comparisons(edges)[shown.index]),
        axis_titles=[_write_axis_title(labels.weight, edges, labels)],
        marks=_place_marks(shown, position=0, kind=_classify_by_significance(shown, labels)),
    )


def _count_edges(edges: pd.DataFrame, n_shown: int) -> str:
    if _compares_groups(edges):
        subject = "differences in selected edges"
        superlative = "clearest"
        only_one = "The difference in the only selected edge"
    else:
        subject = "selected edges"
        superlative = "strongest"
        only_one = "The only selected edge"
    if edges.empty:
        return "No selected edges"
    if len(edges) == 1:
        return only_one
    if n_shown < len(edges):
        return f"{describe_top(n_shown, superlative)} of {len(edges):,} {subject}"
    return f"All {len(edges):,} {subject}"


def compose_centralities(table: pd.DataFrame, labels: Labels, n_nodes: int) -> IntervalChart:
    """Chart a table of centralities, or of their differences, with a panel for each measure."""
    panels = _split_by_measure(table)
    first = next(iter(panels.values()))
    is_comparison = _compares_groups(table)
    estimates = first["estimate"].to_numpy()
    rows = _order_rows(estimates, sizes=np.abs(estimates) if is_comparison else estimates)

    marks = []
    for position, panel in enumerate(panels.values()):
        shown = panel.iloc[rows]
        kind = _classify_by_significance(shown, labels) if is_comparison else 0
        marks.append(_place_marks(shown, position=position, kind=kind, note=_note_no_edges(shown)))
    if is_comparison:
        key = _build_significance_key(labels)
        cut = f"The {len(rows)} largest of {len(first):,} differences"
        order = f"In order of the difference in {_name_first(panels)}"
    else:
        # That a centrality differs from 0 is not what its reader asks, so no mark says so.
        key = tabulate_key([KeySymbol("", "circle", INK, INK, "solid")])
        cut = f"The {len(rows)} highest of {len(first):,} nodes"
        order = f"In order of {_name_first(panels)}"
    return IntervalChart(
        remarks=labels.list_title_lines(
            cut if len(rows) < len(first) else "",
            order if len(panels) > 1 else "",
            _count_undefined(table),
            describe_chosen_nodes(first["node"].nunique(), n_nodes),
        ),
        key=key,
        names=list((first["node"] + _name_row_comparisons(first)).iloc[rows]),
        axis_titles=_write_panel_titles(list(panels), table, labels),
        marks=pd.concat(marks, ignore_index=True),
    )


def compose_group_centralities(
    table: pd.DataFrame, groups: list[str], labels: Labels, n_nodes: int
) -> IntervalChart:
    """Chart each group's own centralities. `table` has a column `group`."""
    by_group = [_split_by_measure(table[table["group"] == group]) for group in groups]
    measures = by_group[0]
    firsts = [next(iter(panels.values())) for panels in by_group]
    means = np.mean([first["estimate"] for first in firsts], axis=0)
    rows = _order_rows(means, sizes=means)

    marks = []
    spacing = _GROUPS_SHARE / len(groups)
    middle = (len(groups) - 1) / 2
    for kind, panels in enumerate(by_group):
        for position, panel in enumerate(panels.values()):
            shown = panel.iloc[rows]
            # The groups share their edges, so one note serves the whole row.
            note = _note_no_edges(shown) if kind == int(middle) else ""
            placed = _place_marks(shown, position=position, kind=kind, note=note)
            placed["height"] += (middle - kind) * spacing  # from the top down, as in the key
            marks.append(placed)
    symbols = [
        KeySymbol(group, marker, colour, colour, "solid")
        for group, marker, colour in zip(groups, cycle(MARKERS), cycle(_GROUP_COLOURS))
    ]
    return IntervalChart(
        remarks=labels.list_title_lines(
            f"The {len(rows)} highest of {len(means):,} nodes" if len(rows) < len(means) else "",
            f"In order of the groups' mean {_name_first(measures)}",
            _count_undefined(table),
            describe_chosen_nodes(len(means), n_nodes),
        ),
        key=tabulate_key(symbols),
        names=list(firsts[0]["node"].iloc[rows]),
        axis_titles=_write_panel_titles(list(measures), table, labels),
        marks=pd.concat(marks, ignore_index=True),
        n_per_row=len(groups),
    )


def _split_by_measure(table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    return {str(measure): rows for measure, rows in table.groupby("measure", sort=False)}


def _name_first(panels: dict[str, pd.DataFrame]) -> str:
    return _start_in_lower_case(MEASURES[next(iter(panels))])


def _start_in_lower_case(text: str) -> str:
    return text[0].lower() + text[1:]


def _rank(values: Floats) -> Ints:
    """The positions from the highest value down, as in the grid. Ties keep their order."""
    return np.argsort(-values, kind="stable")


def _order_rows(estimates: Floats, sizes: Floats) -> Ints:
    """The positions to show, from the bottom up. Of too many, those of the largest `sizes`."""
    kept = np.sort(_rank(sizes)[:_MAX_NODES_SHOWN])
    return kept[_rank(estimates[kept])][::-1]


def _place_marks(shown: pd.DataFrame, **columns: object) -> pd.DataFrame:
    """The rows of `IntervalChart.marks`, from the bottom up, with these further columns."""
    limits = shown[["estimate", "ci_lower", "ci_upper"]].reset_index(drop=True)
    return limits.assign(height=np.arange(len(shown), dtype=float), note="").assign(**columns)


def _note_no_edges(table: pd.DataFrame) -> np.ndarray:
    has_no_edges = table["pvalue"].isna() & (table["estimate"] == 0)
    return np.where(has_no_edges, "no edges", "")


def _count_undefined(table: pd.DataFrame) -> str:
    n_undefined = table["estimate"].isna().sum()
    return describe_undefined(n_undefined) if n_undefined else ""


def _build_significance_key(labels: Labels) -> pd.DataFrame:
    significant = KeySymbol(labels.threshold, "circle", INK, INK, "solid")
    insignificant = KeySymbol("Not significant", "circle", _INSIGNIFICANT_COLOUR, WHITE, "solid")
    return tabulate_key([significant, insignificant])


def _classify_by_significance(table: pd.DataFrame, labels: Labels) -> Ints:
    """Each row's position in the key of `_build_significance_key`."""
    return np.where(tables.is_significant(table, labels.alpha), 0, 1)


def _compares_groups(table: pd.DataFrame) -> bool:
    return "group1" in table


def _name_comparisons(table: pd.DataFrame) -> pd.Series:
    return table["group1"] + " minus " + table["group2"]


def _name_row_comparisons(table: pd.DataFrame) -> pd.Series:
    """What follows each row's name: its two groups, unless all rows compare the same two."""
    if _compares_groups(table) and _name_comparisons(table).nunique() > 1:
        return ": " + _name_comparisons(table)
    return pd.Series("", index=table.index, dtype=str)


def _write_axis_title(quantity: str, table: pd.DataFrame, labels: Labels) -> str:
    if not _compares_groups(table):
        return f"{quantity}, with {labels.interval}"
    comparisons = _name_comparisons(table).unique()
    comparison = comparisons[0] if len(comparisons) == 1 else "first group minus second"
    return f"Difference in {_start_in_lower_case(quantity)}:\n{comparison}, with {labels.interval}"


def _write_panel_titles(measures: list[str], table: pd.DataFrame, labels: Labels) -> list[str]:
    """Several titles all break at the same place, whether or not each would fit on one line."""
    titles = [_write_axis_title(labels.name_measure(name), table, labels) for name in measures]
    if len(titles) == 1:
        return titles
    return [
        title.replace(f" with {labels.interval}", f"\nwith {labels.interval}") for title in titles
    ]
