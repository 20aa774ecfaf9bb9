"""What a report shows of one network or of groups, and its HTML page."""

import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from importlib.util import find_spec
from typing import TYPE_CHECKING

import pandas as pd

from selgraph._api import figure_content
from selgraph._api.base_results import BaseResults
from selgraph._api.case_drop import CaseDrop
from selgraph._api.network_section import NetworkSection, describe_survival, mark_survivors
from selgraph._api.predictability_section import PredictabilitySection
from selgraph._api.stability_section import StabilitySection
from selgraph._common.errors import InputError, SelgraphWarning, repeat_warning
from selgraph._common.notes import format_note, respell_note, sort_by_severity
from selgraph._figures import pairs
from selgraph._figures.cells import draw_cells
from selgraph._figures.draw_intervals import draw_intervals
from selgraph._figures.drawing import Drawing
from selgraph._figures.style import Labels, edges_among
from selgraph._report import markup
from selgraph._report.differences import EDGE
from selgraph._report.measures import spell_measure, spell_measures
from selgraph._report.methods_of_results import Contents
from selgraph._report.pairs import NEGLIGIBLE, NEGLIGIBLE_PCOR, PRESENT, UNDECIDED
from selgraph._report.rendering import FitSummary
from selgraph._report.summary import name_weights
from selgraph._storage.writing import write_file
from selgraph._study.case_drop import HIGH_CORRELATION, NEEDED_SHARE
from selgraph._targets.multiplicity import MAX_T
from selgraph.typing import (
    Adjustment,
    FilePath,
    Hypotheses,
    Layout,
    LongNames,
    Measure,
    NodeNames,
    Weights,
)

if TYPE_CHECKING:  # matplotlib is optional
    from matplotlib.axes import Axes

_MOST_COMPARED_NODES = 80
_MOST_COMPARED_EDGES = 1000
_MOST_LISTED_PAIRS = 1000
_MOST_VECTOR_SHAPES = 3000  # a browser is slow to show more edges or cells as SVG

_PAIR_ADJUSTMENT = "fdr_bh"
# The columns of the table of pairs that the page shows, with their headings.
_PAIR_COLUMNS = {
    "node1": "node1",
    "node2": "node2",
    "verdict": "verdict",
    "selected": "selected",
    "estimate": "estimate",
    "ci_lower": "lower",
    "ci_upper": "upper",
    "pvalue_adj": "adj. p",
    "pvalue_negligible_adj": "adj. p, negligible",
}

_NO_FIGURES = "Install selgraph's extra 'plot' to get figures. They need matplotlib."
_ON_NETWORK = "The selected network. An edge that is not drawn may still exist."
_ON_UNSHRUNK_WEIGHTS = "The widths show the estimates, which the penalty has not shrunk."
_ON_PENALIZED = (
    "The column 'penalized' has the lasso's own, shrunken weights, of the kind that qgraph's "
    "EBICglasso reports. The intervals are for the true weights, and not for those."
)
_ON_PICKING = (
    "The edges drawn were picked and ranked by their estimates, and chance helps an edge to the "
    "top."
)
_ON_PICKING_DIFFERENCES = (
    "The differences drawn were picked by their z values, and chance helps a difference to the top."
)
_ON_SINGLE_INTERVALS = "So the intervals of the first ones hold less often than they claim."
_ON_SIMULTANEOUS_INTERVALS = "These intervals are simultaneous, so they allow for that."
_ON_PAIRS = "The verdict on each pair of nodes, with the false discovery rate controlled."
_ON_PAIR_TESTS = (
    "A pair is present if its partial correlation differs significantly from 0, and else "
    "negligible if two one-sided tests put that within ±{negligible:g}. An undecided pair may or "
    "may not have an edge that matters. All pairs are tested, so these tests need no allowance for "
    "selection, and a selected edge can have another p-value here than under Edges. Report one or "
    "the other."
)
_ON_OWN_CENTRALITIES = (
    "Each group's own centralities, with intervals. Two groups can differ although their "
    "intervals overlap, so compare them by the differences above."
)
_ON_ALL_PAIRS = "Each centrality counts all pairs of nodes, whether selected or not."
_ON_CASE_DROP = (
    "The case-dropping bootstrap (Epskamp, Borsboom and Fried, 2018). It describes the penalised "
    "network, and not the estimates above. The bands are not confidence intervals."
)
_ON_CENTRALITY = (
    "An interval does not hold for a node that you picked by its estimate, unless the intervals "
    "are simultaneous."
)
_CASE_DROP_REFERENCE = (
    "Epskamp, Borsboom and Fried (2018). Estimating Psychological Networks and their Accuracy: A "
    "Tutorial Paper. Behavior Research Methods 50."
)
_ON_CASE_DROP_TABLE = (
    "Correlations with the full sample, by the share dropped and the number kept: their mean, "
    "their 2.5% and 97.5% quantiles, the share above {high}, the number of runs, and in how many "
    "of those the measure was constant"
)


@dataclass(frozen=True, kw_only=True)
class HtmlReport:
    """The tables and figures of a report, each made once.

    `respell` turns Python's spelling in a note into that of R or of the command line, and
    `negligible` is the argument of `pairs`. The other fields are the arguments of `report`.
    """

    results: BaseResults
    alpha: float
    weights: Weights
    adjust: Adjustment | None
    nodes: NodeNames | None = None
    measures: Measure | Sequence[Measure] | None = None
    tests: Hypotheses | None = None
    stability: pd.DataFrame | Sequence[pd.DataFrame] | None = None
    case_drop: CaseDrop | None = None
    layout: Layout | None = None
    long_names: LongNames | None = None
    negligible: float = NEGLIGIBLE_PCOR
    respell: Callable[[str], str] = str

    def __post_init__(self) -> None:
        if isinstance(self.stability, CaseDrop):
            raise InputError("Pass the result of case_drop() as case_drop=, and not as stability=.")
        if self.case_drop is None:
            return
        self.results._network.require_all_pairs("case_drop", "has no case-dropping bootstrap")
        if not isinstance(self.case_drop, CaseDrop):
            kind = type(self.case_drop).__name__
            raise InputError(f"case_drop must be what case_drop() returned; got {kind}.")

    @cached_property
    def summary(self) -> FitSummary:
        return self.results.summary(self.alpha, weights=self.weights).reworded(self.respell)

    @cached_property
    def edges(self) -> pd.DataFrame:
        return self.results.edges(self.alpha, weights=self.weights, adjust=self.adjust)

    @cached_property
    def centrality(self) -> pd.DataFrame:
        return self.results.centrality(
            self.measures, self.alpha, weights=self.weights, nodes=self.nodes, adjust=self.adjust
        )

    @cached_property
    def pairs(self) -> pd.DataFrame:
        return self.results._network.tabulate_pairs(self.alpha, self.negligible, _PAIR_ADJUSTMENT)

    @cached_property
    def reruns(self) -> list[StabilitySection]:
        """A section for each table of `stability`."""
        if self.stability is None:
            return []
        tables = self.stability if isinstance(self.stability, list | tuple) else [self.stability]
        return [StabilitySection(self.results, table) for table in tables]

    @property
    def has_pairs(self) -> bool:
        return self._estimates_all_pairs and not self.results._has_groups

    def list_drawings(self) -> dict[str, Drawing]:
        """Return the main figures by name. None is drawn until it is rendered."""
        subject = "the groups' differences in " if self.results._has_groups else ""
        drawings = {
            "network": self._network_section.drawing,
            "edges": Drawing(
                f"Intervals of {subject}edges. {self._describe_picking()}", self._draw_edges
            ),
            "centrality": Drawing(f"Intervals of {subject}centralities.", self._draw_centrality),
        }
        if self.results._has_groups:
            drawings["group_centrality"] = Drawing(
                _ON_OWN_CENTRALITIES, self._draw_own_centralities
            )
        if self.has_pairs and len(self._chosen_nodes) > 1:
            drawings["pairs"] = Drawing(_ON_PAIRS, self._draw_pairs)
        for section in self.reruns:
            drawings[section.name] = section.drawing
        if self.case_drop is not None:
            drawings["case_drop"] = Drawing(_ON_CASE_DROP, self.case_drop.plot)
        return drawings

    def build_grid(self, measure: str) -> Drawing:
        """Return the figure of the differences in a measure between every two nodes or edges."""
        network = self.results._network
        labels = figure_content.label_figure(network, self.alpha, self.weights, "fdr_bh")

        def draw() -> "Axes":
            chart, _ = figure_content.compose_differences(
                network, measure, labels, nodes=self.nodes
            )
            return draw_cells(chart, None)

        compared = "edges" if measure == EDGE else f"nodes in {spell_measure(measure)}"
        caption = (
            f"Differences between every two {compared}, with the false discovery rate controlled. "
            "A dark cell is a significant difference. A light one does not show that the two are "
            "equal."
        )
        return Drawing(caption, draw)

    def write(self, path: FilePath, title: str | None) -> None:
        write_file(path, self.render(title).encode())

    def render(self, title: str | None = None) -> str:
        """Return the page. Any warning that its tables give is also among its notes."""
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", SelgraphWarning)
            sections = self._render_sections()
            contents = self._list_contents()
        distinct = {str(warning.message): warning.message for warning in caught}
        notes = list(self.summary.notes)
        for section in self.reruns:
            notes += [respell_note(note, self.respell) for note in section.notes]
        for warning in distinct.values():
            repeat_warning(warning)
            if type(warning) is SelgraphWarning and warning.note is not None:
                notes.append(respell_note(warning.note, self.respell))

        methods = self.results._describe_methods(self.alpha, self.adjust, contents)
        references = list(self.results._network.fit.method.describe().references)
        of_design = self.results._network.data.description.design.wording
        if of_design is not None:
            references.append(of_design.reference)
        if self.case_drop is not None:
            references.append(_CASE_DROP_REFERENCE)
        citations = [markup.paragraph(f"Reference: {reference}") for reference in references]
        opening = {
            "Methods": [*map(markup.paragraph, methods.split("\n\n")), *citations],
            "Notes": [_render_notes(dict.fromkeys(notes))],
        }
        if title is None:
            title = "Comparison of networks" if self.results._has_groups else "Network analysis"
        return markup.document(str(title), opening | sections)

    def _list_contents(self) -> Contents:
        """Return what the page shows, for its methods."""
        terms = list(self._shown_measures)
        if self._predictability.has_table:
            terms.append("R2")
        if self.tests is not None:
            hypotheses = self.results._parser.read(self.tests)
            terms += [term.kind for row in hypotheses for _, term in row.combination]
        other_terms = [section.measure for section in self.reruns if section.measure is not None]
        checks = [section.describe() for section in self.reruns]
        if self.case_drop is not None:
            other_terms += list(self.case_drop.cs.index)
            checks.append(self._describe_case_drop(self.case_drop))
        return Contents(
            weights=self.weights,
            terms=terms,
            other_terms=other_terms,
            compared=self._choose_grid_measures(),
            negligible=self.negligible if self.has_pairs else None,
            has_hypotheses=self.tests is not None,
            checks=checks,
        )

    def _describe_case_drop(self, dropped: CaseDrop) -> str:
        table = dropped.table
        n_runs = table["runs"].sum() // len(dropped.cs)
        unit_name = self.results._network.data.description.design.unit_name
        return (
            "We computed correlation-stability (CS) coefficients of the penalised network by a "
            f"case-dropping bootstrap (Epskamp, Borsboom and Fried, 2018), from {n_runs:,} runs "
            f"that each dropped {table['dropped'].min():.0%} to {table['dropped'].max():.0%} of "
            f"the {unit_name} and selected the network again."
        )

    def _render_sections(self) -> dict[str, list[str]]:
        drawings = self.list_drawings()
        level = f"with {100 * (1 - self.alpha):g}% intervals"
        joint_level = f"{level} that hold simultaneously" if self.adjust == MAX_T else level
        # One network's summary ends in a few edges, which the full table repeats.
        summaries = self.summary.tables if self.results._has_groups else self.summary.tables[:1]
        edges = mark_survivors(self.edges, self.alpha, self.adjust)
        edges = edges.sort_values("pvalue", kind="stable")
        sections = {
            "Network": [
                *self._render_network(),
                *map(markup.scrolling_table, summaries),
            ],
            "Edges": [
                self._render_image(drawings["edges"]),
                markup.render_table(edges, f"{self._name_edges()} by their p-value, {joint_level}"),
                markup.paragraph(describe_survival(self.alpha, self.adjust)),
            ],
        }
        if "penalized" in edges:
            sections["Edges"].append(markup.paragraph(_ON_PENALIZED))
        if self.has_pairs:
            sections["Pairs"] = self._render_pairs(drawings.get("pairs"), level)
        centrality = self.centrality.drop(columns="estimate_adj", errors="ignore")
        sections["Centrality"] = [
            markup.paragraph(self._describe_centrality()),
            self._render_image(drawings["centrality"]),
            markup.render_table(centrality, f"{self._name_centralities()}, {joint_level}"),
        ]
        if "group_centrality" in drawings:
            sections["Centrality"].append(self._render_image(drawings["group_centrality"]))
        if self.results._has_groups or "R2" not in self._shown_measures:
            sections["Predictability"] = self._predictability.render()
        grids = [self.build_grid(measure) for measure in self._choose_grid_measures()]
        if grids:
            n_cells = len(self._chosen_nodes) ** 2
            sections["Differences"] = [self._render_image(drawing, n_cells) for drawing in grids]
        if self.tests is not None:
            sections["Tests"] = self._render_tests(self.tests)
        for section in self.reruns:
            parts = sections.setdefault("Stability", [])
            parts += [self._render_image(section.drawing), *section.render_tables()]
        if self.case_drop is not None:
            sections["Case dropping"] = self._render_case_drop(
                self.case_drop, drawings["case_drop"]
            )
        return sections

    def _name_edges(self) -> str:
        weights = name_weights(self.weights)
        if self.results._has_groups:
            return f"Differences in {weights.lower()} (group1 minus group2) of all selected edges,"
        return f"{weights} of all selected edges,"

    def _name_centralities(self) -> str:
        listed = spell_measures(self._shown_measures)
        if self.results._has_groups:
            return f"Differences (group1 minus group2) in {listed}"
        return f"Centralities: {listed}"

    def _describe_network(self) -> str:
        if self._estimates_all_pairs:
            return f"{_ON_NETWORK} {_ON_UNSHRUNK_WEIGHTS}"
        return _ON_NETWORK

    def _describe_picking(self) -> str:
        """Say what the choice of the edges to draw does to their intervals."""
        picking = _ON_PICKING_DIFFERENCES if self.results._has_groups else _ON_PICKING
        if self.adjust == MAX_T:
            return f"{picking} {_ON_SIMULTANEOUS_INTERVALS}"
        if self.results._has_groups:  # their figure ranks by z, for which `top` does not allow
            remedy = "For intervals that allow for that, use adjust='max-t'."
        else:
            remedy = "To report the strongest edges, use edges(top=10)."
        return f"{picking} {_ON_SINGLE_INTERVALS} {self.respell(remedy)}"

    def _describe_centrality(self) -> str:
        if self._estimates_all_pairs:
            return f"{_ON_ALL_PAIRS} {_ON_CENTRALITY}"
        return _ON_CENTRALITY

    def _render_pairs(self, drawing: Drawing | None, level: str) -> list[str]:
        """Count the verdicts on all pairs. Draw and list those among the chosen nodes."""
        counts = _count_verdicts(self.pairs)
        parts = [markup.paragraph(f"{counts} {_ON_PAIR_TESTS.format(negligible=self.negligible)}")]
        if drawing is None:
            return parts

        shown = edges_among(self.pairs, self._chosen_nodes)
        parts.append(self._render_image(drawing, n_shapes=len(shown)))
        if len(shown) > _MOST_LISTED_PAIRS:
            text = "For their table, use pairs(). There are too many pairs to list here."
            return [*parts, markup.paragraph(self.respell(text))]
        ranked = shown.sort_values("pvalue", kind="stable")
        table = ranked[list(_PAIR_COLUMNS)].rename(columns=_PAIR_COLUMNS)
        return [*parts, markup.render_table(table, f"Pairs by their p-value, {level}")]

    def _render_case_drop(self, dropped: CaseDrop, drawing: Drawing) -> list[str]:
        listed = ", ".join(f"{value:.2f} for {measure}" for measure, value in dropped.cs.items())
        unit_name = self.results._network.data.description.design.unit_name
        text = (
            f"The correlation-stability (CS) coefficient is {listed}. It is the largest share of "
            f"the {unit_name} that can be dropped while more than {NEEDED_SHARE:.0%} of "
            f"the runs correlate above {HIGH_CORRELATION} with the full sample. It is descriptive, "
            f"and does not show that any two nodes differ. The runs used seed {dropped.seed}."
        )
        return [
            markup.paragraph(text),
            self._render_image(drawing),
            markup.render_table(dropped.table, _ON_CASE_DROP_TABLE.format(high=HIGH_CORRELATION)),
            _render_notes(respell_note(note, self.respell) for note in dropped.notes),
        ]

    def _choose_grid_measures(self) -> list[str]:
        """Compare the first centrality, and the edges, unless there are too many to read."""
        if self.results._has_groups or not 2 <= len(self._chosen_nodes) <= _MOST_COMPARED_NODES:
            return []
        # A strength of all pairs has such wide intervals that its grid is nearly always empty.
        prefers_influence = self.measures is None and self._estimates_all_pairs
        measures = ["EI" if prefers_influence else self.centrality["measure"].iloc[0]]
        n_edges = len(edges_among(self.edges, self._chosen_nodes))
        if 2 <= n_edges <= _MOST_COMPARED_EDGES and self._is_jointly_normal:
            measures.append(EDGE)
        return measures

    def _render_tests(self, hypotheses: Hypotheses) -> list[str]:
        summary = self.results.t_test(hypotheses, weights=self.weights).summary(alpha=self.alpha)
        return [*map(markup.scrolling_table, summary.tables), _render_notes(summary.notes)]

    def _render_image(self, drawing: Drawing, n_shapes: int = 0) -> str:
        """`n_shapes` counts what the figure draws, where that can be more than the edges."""
        if find_spec("matplotlib") is None:
            return markup.paragraph(_NO_FIGURES)
        if max(len(self.edges), n_shapes) > _MOST_VECTOR_SHAPES:
            return markup.image(drawing.render("png"), "png", drawing.caption)
        return markup.image(drawing.render("svg"), "svg+xml", drawing.caption)

    def _render_network(self) -> list[str]:
        survivors = self._network_section.render_survivors()
        if find_spec("matplotlib") is None:
            return [markup.paragraph(_NO_FIGURES), *survivors]
        return [*self._network_section.render_figures(), *survivors]

    @cached_property
    def _network_section(self) -> NetworkSection:
        return NetworkSection(
            results=self.results,
            labels=self._labels,
            nodes=self.nodes,
            layout=self.layout,
            long_names=self.long_names,
            caption=self._describe_network(),
            tabulate_centrality=self._tabulate_own_centrality,
            respell=self.respell,
        )

    def _tabulate_own_centrality(self, title: str) -> pd.DataFrame:
        """Of the network with this title. For groups, `centrality` has their differences."""
        if not self.results._has_groups:
            return self.centrality
        return self._own_centralities[self._own_centralities["group"] == title]

    def _draw_edges(self) -> "Axes":
        return self.results.plot_edges(
            self.alpha, nodes=self.nodes, weights=self.weights, adjust=self.adjust
        )

    def _draw_pairs(self) -> "Axes":
        labels = figure_content.label_figure(
            self.results._network, self.alpha, "pcor", _PAIR_ADJUSTMENT
        )
        figure = pairs.compose_pairs(self.pairs, self._chosen_nodes, labels, self.negligible)
        return draw_cells(figure, None)

    def _draw_centrality(self) -> "list[Axes]":
        return self._draw_centrality_table(self.centrality)

    def _draw_own_centralities(self) -> "list[Axes]":
        return self._draw_centrality_table(self._own_centralities)

    def _draw_centrality_table(self, table: pd.DataFrame) -> "list[Axes]":
        chart = figure_content.compose_centralities(self.results._networks, table, self._labels)
        return draw_intervals(chart, None)

    @cached_property
    def _own_centralities(self) -> pd.DataFrame:
        return figure_content.tabulate_own_centralities(
            self.results._networks, self.measures, self._labels, nodes=self.nodes
        )

    @cached_property
    def _labels(self) -> Labels:
        network = self.results._network
        return figure_content.label_figure(network, self.alpha, self.weights, self.adjust)

    @cached_property
    def _predictability(self) -> PredictabilitySection:
        return PredictabilitySection(
            results=self.results, alpha=self.alpha, nodes=self.nodes, respell=self.respell
        )

    @property
    def _shown_measures(self) -> list[str]:
        return list(self.centrality["measure"].unique())

    @property
    def _chosen_nodes(self) -> dict[int, str]:
        return self.results._parser.select_nodes(self.nodes)

    @property
    def _is_jointly_normal(self) -> bool:
        return self.results._network.fit.traits.is_jointly_normal

    @property
    def _estimates_all_pairs(self) -> bool:
        return self.results._network.fit.traits.estimates_all_pairs


def _count_verdicts(table: pd.DataFrame) -> str:
    verdicts = table["verdict"]
    counts = [f"{(verdicts == kind).sum():,} {kind}" for kind in (PRESENT, NEGLIGIBLE, UNDECIDED)]
    return f"The verdicts on all {len(table):,} pairs of nodes are: {', '.join(counts)}."


def _render_notes(notes: Iterable[str]) -> str:
    return markup.numbered_list(map(format_note, sort_by_severity(notes)))
