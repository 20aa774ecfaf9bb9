"""The part of the HTML report that shows one table of `stability`."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import pandas as pd

from selgraph._api.base_results import BaseResults
from selgraph._api.stability_tables import TableKind, compose_chart, find_kind
from selgraph._figures.draw_stability import draw_stability
from selgraph._figures.drawing import Drawing
from selgraph._report import markup
from selgraph._report.group_summary import TEST_NAMES
from selgraph._report.measures import spell_measure
from selgraph._study.stability import EDGE_TEST

if TYPE_CHECKING:  # matplotlib is optional
    from matplotlib.axes import Axes

_HOW_TO_READ = (
    "The same data were fitted again with other seeds. This shows what is due to the seed, and not "
    "what would replicate. Do not use it to choose another seed."
)
_HEADINGS = {
    "estimate": "this fit",
    "estimate_min": "lowest",
    "estimate_max": "highest",
    "rank_min": "best rank",
    "rank_max": "worst rank",
    "strongest": "ranks first",
    "pvalue": "p in this fit",
    "pvalue_min": "lowest p",
    "pvalue_max": "highest p",
}
_RANK_COLUMNS = ["rank", "rank_min", "rank_max"]


@dataclass(frozen=True)
class StabilitySection:
    results: BaseResults
    table: pd.DataFrame

    @cached_property
    def kind(self) -> TableKind:
        return find_kind(self.results, self.table)

    @property
    def measure(self) -> str | None:
        """The centrality that the reruns followed, if any."""
        is_of_nodes = self.kind in (TableKind.NODES, TableKind.GROUP_NODES)
        return self.table["measure"].iloc[0] if is_of_nodes else None

    @property
    def name(self) -> str:
        """The name of its files, without their ending."""
        return "stability" if self.measure is None else f"stability_{self.measure}"

    @property
    def subject(self) -> str:
        if self.kind is TableKind.EDGES:
            return "the edges"
        if self.measure is None:
            return "the tests of equal networks and the differences in edges"
        if self.kind is TableKind.NODES:
            return f"the nodes' ranks in {spell_measure(self.measure)}"
        return f"the groups' differences in {spell_measure(self.measure)}"

    def describe(self) -> str:
        """Return its sentence in the methods. A table can have lost its attributes."""
        attrs = self.table.attrs
        count = f" {attrs['runs']:,} times" if "runs" in attrs else ""
        source = f", drawn from seed {attrs['seed']}" if "seed" in attrs else ""
        text = (
            f"To see how much {self.subject} depend on the seed, we repeated the analysis{count} "
            f"on the same data with other seeds{source}."
        )
        if "n_perm" in attrs:
            text += f" Each rerun had {attrs['n_perm']:,} permutations."
        return text

    @property
    def notes(self) -> list[str]:
        return self.table.attrs.get("notes", [])

    @property
    def drawing(self) -> Drawing:
        return Drawing(f"Reruns of {self.subject}. {_HOW_TO_READ}", self._draw)

    def _draw(self) -> "Axes":
        chart = compose_chart(self.results, self.table)
        return draw_stability(chart, None)

    def render_tables(self) -> list[str]:
        table = self.table
        if self.measure is not None:
            return [self._render_ranges(self.measure)]
        if self.kind is TableKind.EDGES:
            return [_render_ever_significant(table, "edges")]
        is_edge = table["test"] == EDGE_TEST
        tests = table.loc[~is_edge, ["test", "significant", "pvalue", "pvalue_min", "pvalue_max"]]
        tests = tests.assign(test=tests["test"].map(TEST_NAMES)).rename(columns=_HEADINGS)
        title = "Tests of equal networks: the share of reruns that reject, and the range of p"
        edges = table[is_edge].drop(columns="test")
        return [markup.render_table(tests, title), _render_ever_significant(edges, "differences")]

    def _render_ranges(self, measure: str) -> str:
        shown = self.table.drop(columns="measure")
        if self.kind is TableKind.NODES:
            shown = shown.sort_values("rank", kind="stable")
            subject = f"Estimates and ranks of {spell_measure(measure)}"
        else:
            shown = shown.drop(columns=[*_RANK_COLUMNS, "strongest"], errors="ignore")
            subject = f"Differences in {spell_measure(measure)}"
        for column in shown.columns.intersection(_RANK_COLUMNS):
            shown[column] = shown[column].map("{:.0f}".format, na_action="ignore").fillna("")
        title = f"{subject}, with shares of the reruns. The ranges are not confidence intervals"
        return markup.render_table(shown.rename(columns=_HEADINGS), title)


def _render_ever_significant(table: pd.DataFrame, subject: str) -> str:
    ever_significant = table[table["significant"] > 0]
    ranked = ever_significant.sort_values("significant", ascending=False, kind="stable")
    title = f"Shares of reruns, for {subject} that were ever significant"
    if "pvalue" in table and table.attrs.get("adjust") is not None:
        title += ". The p-values are adjusted"
    return markup.render_table(ranked.rename(columns=_HEADINGS), title)
