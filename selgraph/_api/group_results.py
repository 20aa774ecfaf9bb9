"""The results of a comparison. This class only connects the steps and labels what they return."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from selgraph._api.base_results import BaseResults
from selgraph._api.estimates import Selection
from selgraph._api.html_report import HtmlReport
from selgraph._api.model import SelectiveGraphModel
from selgraph._api.results import SelectiveGraphResults
from selgraph._common import checks
from selgraph._common.types import FilePath
from selgraph._data.group_data import GroupData, merge_group_notes
from selgraph._data.labels import as_text
from selgraph._figures import canvas, intervals
from selgraph._figures.style import Labels, edges_among
from selgraph._groups.differences import GroupPivotFactory
from selgraph._groups.permutation import N_PERM, PermutationDraws
from selgraph._groups.permuter import ALL_PAIRS, GRAPH, Permuter
from selgraph._report import group_tables, methods_paragraph, tables
from selgraph._report.group_summary import Findings, summarize_comparison
from selgraph._report.regimes import group_notes
from selgraph._report.rendering import FitSummary
from selgraph._storage import archive
from selgraph._storage import groups as stored
from selgraph._targets.bootstrap import N_BOOT
from selgraph._targets.hypotheses import Hypothesis, HypothesisParser
from selgraph._targets.multiplicity import MaxT
from selgraph._targets.names import Names
from selgraph._targets.pivot_factory import PivotFactory

if TYPE_CHECKING:  # matplotlib is optional
    from matplotlib.axes import Axes

_LEAST_PERMUTATIONS = 19  # fewer cannot give p = 0.05


class SelectiveGroupResults(BaseResults):
    """Differences between groups on one graph. `SelectiveGroupModel.fit` and `load` return one.

    `res[label]` is that group's own network, as `SelectiveGraphResults`. In a hypothesis, each term
    names its group: `"NS[sleep | women] - NS[sleep | men]"`, `"GS[women] = GS[men]"`.

    Attributes
    ----------
    model : SelectiveGroupModel
    groups : list of str
        The labels, in the order of the tables: `estimate` is the earlier less the later.
    nobs : int
        Of all groups together.
    method, cov_type : str
    """

    def __init__(self, model: Any, data: GroupData, permuter: Permuter) -> None:
        self._data, self._permuter, self._fit = data, permuter, permuter.fit
        self._own = {
            label: SelectiveGraphModel._of(own)._results(fit)
            for (label, own), fit in zip(data.data.items(), self._fit.fits, strict=True)
        }
        self._first = next(iter(self._own.values()))
        self._nodes, self._support = data.first.nodes, self._fit.fits[0].estimate.support
        self.model, self.groups = model, list(self._own)
        self.nobs = sum(own.nobs for own in self._own.values())
        self.method, self.cov_type = self._first.method, self._first.cov_type
        has_communities = data.first.communities is not None
        self._parser = HypothesisParser(
            self._nodes, self._fit.joint.support, has_communities, tuple(self.groups)
        )

    def __repr__(self) -> str:
        size = (
            f"{len(self._own)} groups, {len(self._nodes)} nodes, {len(self._support.edges)} edges"
        )
        return f"<SelectiveGroupResults: {self.method}, {size}; see summary()>"

    def _repr_html_(self) -> str:
        return self.summary().as_html()

    def __getitem__(self, label: Any) -> SelectiveGraphResults:
        place = Names("group", list(self._own)).place(as_text(label))
        return list(self._own.values())[place]

    def __iter__(self) -> Iterator[str]:
        return iter(self._own)

    @property
    def adjacency(self) -> pd.DataFrame:
        """Which edges were selected, for all groups."""
        return self._first.adjacency

    @property
    def selection(self) -> Selection:
        """The penalised solution on the pooled matrix, as for one network."""
        return self._first.selection

    @property
    def notes(self) -> list[str]:
        """Every reason to doubt this comparison. Each group's network has its own, too."""
        weak_spots = merge_group_notes(
            {label: group_notes(own._fit) for label, own in self._own.items()}
        )
        return self._caveats + self._data.notes + self._doubts + weak_spots

    def summary(
        self,
        alpha: float = 0.05,
        *,
        weights: str = "pcor",
        max_edges: int = 10,
        n_perm: int | None = None,
    ) -> FitSummary:
        """The groups, the tests of equal networks, the clearest differences, and notes.

        `n_perm` is by default 9,999, or as many as loaded results have.
        """
        n_perm = self._permuter.usual_count if n_perm is None else n_perm
        found = Findings(
            self.edges(alpha, weights=weights, adjust="max-t", n_perm=n_perm).assign(
                **self.edges(alpha, weights=weights)[["ci_lower", "ci_upper"]]
            ),
            dict(zip(self._own, self._pivots(weights).own_weights, strict=True)),
            self.invariance_test(n_perm),
            self.all_pairs(n_perm) if self._permuter.has_all_pairs else None,
            n_perm,
            alpha,
            weights,
        )
        most = checks.count("max_edges", max_edges, 1)
        return summarize_comparison(self._fit, self._data, found, most, self.notes)

    def edges(
        self,
        alpha: float = 0.05,
        *,
        weights: str = "pcor",
        adjust: str | None = None,
        n_perm: int | None = None,
    ) -> pd.DataFrame:
        """One row per selected edge and pair of groups; `estimate` is `group1` less `group2`.

        `adjust` adds `pvalue_adj`, for all rows as one family. `adjust="max-t"` takes it from
        `n_perm` permutations (as in `summary`), and also makes the intervals simultaneous.
        """

        def family(_: object) -> MaxT:
            permuted = self._on_graph(self._permuter.usual_count if n_perm is None else n_perm)
            return MaxT(np.empty(0) if permuted is None else permuted.least_pvalues())

        pivot = self._pivots(weights).edge_differences()
        numbers = tables.edge_numbers(pivot, checks.alpha(alpha), adjust, family)
        names = tables.pair_names(self._support, self._nodes)
        return group_tables.for_each_pair(names, list(self._own)).assign(**numbers)

    def centrality(
        self,
        measures: Any = None,
        alpha: float = 0.05,
        *,
        weights: str = "pcor",
        nodes: Any = None,
        adjust: str | None = None,
        n_boot: int = N_BOOT,
    ) -> pd.DataFrame:
        """One row per node, measure and pair of groups, with the columns of one network's table.

        Noise inflates the plug-in strength of a smaller group more, so go by the interval. Here
        `adjust="max-t"` takes the dependence of the rows from their normal law.
        """
        analysis, chosen = self._pivots(weights, n_boot), self._parser.chosen(nodes)
        return group_tables.centrality_table(
            analysis, list(self._own), chosen, measures, checks.alpha(alpha), adjust
        )

    def invariance_test(self, n_perm: int = N_PERM, *, seed: int | None = None) -> pd.DataFrame:
        """Three permutation tests of equal networks on the selected graph.

        Each `statistic` is made of studentised differences of partial correlations, over all pairs
        of groups. `"max_edge"` is the largest in size and `"all_edges"` the sum of their squares.
        `"global_strength"` is that of the sum of all edges, each with the sign that selection gave
        it. The seed is by default the fit's.
        """
        return group_tables.invariance_table(self._on_graph(n_perm, seed))

    def all_pairs(self, n_perm: int = N_PERM, *, seed: int | None = None) -> pd.DataFrame:
        """A permutation test of every pair of nodes, `selected` or not, for each pair of groups.

        It catches an edge that cancels in the pooled data. `statistic` is positive where `group1`
        has the higher partial correlation, and `pvalue_adj` is by max-t over all rows: the least
        one tests whether the networks are equal. There are no intervals.
        """
        permuted = self._permuter.permuted(ALL_PAIRS, *_checked(n_perm, seed))
        return group_tables.all_pairs_table(permuted, self._support, self._nodes, list(self._own))

    def layout(self, *, nodes: Any = None, seed: int | None = None) -> pd.DataFrame:
        """The spring layout of the shared graph, as for one network."""
        return self._first.layout(nodes=nodes, seed=seed)

    def plot_network(
        self,
        alpha: float = 0.05,
        *,
        nodes: Any = None,
        weights: str = "pcor",
        adjust: str | None = None,
        layout: Any = None,
        predictability: bool = False,
        long_names: Any = None,
        ax: Any = None,
    ) -> "list[Axes]":
        """The groups side by side, in one layout and to one scale. `ax` has one Axes a group.

        An edge that is significant in only one group need not differ: see `plot_edges`.
        """
        options = alpha, nodes, weights, adjust, layout, predictability, long_names
        return canvas.draw_networks(self._first._network_figure(self._own, *options), ax)

    def plot_edges(
        self,
        alpha: float = 0.05,
        *,
        nodes: Any = None,
        weights: str = "pcor",
        adjust: str | None = None,
        max_edges: int = 40,
        ax: "Axes | None" = None,
    ) -> "Axes":
        """Intervals of the clearest differences among `nodes`."""
        edges = self.edges(alpha, weights=weights, adjust=adjust)
        most = checks.count("max_edges", max_edges, 1)
        labels = self._labelled(alpha, weights, adjust)
        return intervals.edge_intervals(
            edges_among(edges, self._parser.chosen(nodes)), most, labels, ax
        )

    def plot_centrality(
        self,
        measure: Any = "NS",
        alpha: float = 0.05,
        *,
        nodes: Any = None,
        weights: str = "pcor",
        adjust: str | None = None,
        ax: Any = None,
    ) -> Any:
        """Intervals of the differences in a centrality, or in a list of them side by side."""
        table = self.centrality(measure, alpha, weights=weights, nodes=nodes, adjust=adjust)
        axes = intervals.centrality_panels(table, self._labelled(alpha, weights, adjust), ax)
        return axes[0] if isinstance(measure, str) else axes

    def report(
        self,
        path: FilePath,
        alpha: float = 0.05,
        *,
        nodes: Any = None,
        weights: str = "pcor",
        adjust: str | None = None,
        measures: Any = None,
        tests: Any = None,
        layout: Any = None,
        long_names: Any = None,
        title: str | None = None,
    ) -> None:
        """Write one self-contained HTML page, as for one network."""
        view = alpha, weights, adjust, nodes
        HtmlReport(self, *view, measures, tests, None, layout, long_names).write(path, title)

    def save(self, path: FilePath) -> None:
        """Write a file that `selgraph.load` reads. It holds no raw rows.

        So it keeps the permutations of `summary`, and any others made so far. Loaded results give
        the same tests for those seeds, with up to as many permutations.
        """
        with archive.replacing(path) as file:
            archive.write(file, self._as_saved()._fields())

    def _as_saved(self, n_perm: int | None = None) -> "SelectiveGroupResults":
        """Without the rows, but with the permutations that a summary needs."""
        n_perm = self._permuter.usual_count if n_perm is None else n_perm
        self._on_graph(n_perm)
        if self._permuter.has_all_pairs:
            self.all_pairs(n_perm)
        return SelectiveGroupResults(self.model, self._data, replace(self._permuter, groups=None))

    def _methods(self, alpha: float, adjust: str | None) -> str:
        first, n_perm = self._fit.fits[0], self._permuter.usual_count
        return methods_paragraph.describe_comparison(self._data, first, alpha, adjust, n_perm)

    def _fields(self) -> archive.Fields:
        return stored.fields_of(self._data, self._permuter)

    def _labelled(self, alpha: float, weights: str | None, adjust: str | None) -> Labels:
        return self._first._labelled(alpha, weights, adjust)

    @cached_property
    def _doubts(self) -> list[str]:
        return merge_group_notes(
            {label: [*own._fit.notes, *own._doubts] for label, own in self._own.items()}
        )

    def _on_graph(self, n_perm: int, seed: int | None = None) -> PermutationDraws | None:
        n_perm, seed = _checked(n_perm, seed)
        return self._permuter.permuted(GRAPH, n_perm, seed) if len(self._support.edges) else None

    def _pivots(
        self, weights: str, n_boot: int = N_BOOT, seed: int | None = None
    ) -> GroupPivotFactory:
        own, n_groups = self._first._pivots(weights, n_boot, seed), len(self._own)
        codes = None if own.communities is None else np.tile(own.communities, n_groups)
        return GroupPivotFactory(
            self._fit.stacked, codes, weights, own.draws, n_groups, groups=self._fit
        )

    def _narrowed(
        self, analysis: PivotFactory, rows: list[Hypothesis]
    ) -> tuple[PivotFactory, list[Hypothesis]]:
        """Hypotheses about one group get the very answers of its own results."""
        n_nodes = len(self._nodes)
        groups = {term.nodes[0] // n_nodes for row in rows for _, term in row.combination}
        if len(groups) != 1:
            return analysis, rows
        own = list(self._own.values())[groups.pop()]._pivots(analysis.weights)
        return replace(own, draws=analysis.draws), [
            replace(row, combination=[(k, term.alone(n_nodes)) for k, term in row.combination])
            for row in rows
        ]


def _checked(n_perm: int, seed: int | None) -> tuple[int, int | None]:
    n_perm = checks.count("n_perm", n_perm, _LEAST_PERMUTATIONS)
    return n_perm, None if seed is None else checks.count("seed", seed, 0)
