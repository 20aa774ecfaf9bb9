"""The results of a comparison. This class connects the steps, and labels what they return."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Self

import numpy as np
import pandas as pd

from selgraph._api import figure_content
from selgraph._api.base_results import BaseResults
from selgraph._api.figure_content import MAX_EDGES, label_figure
from selgraph._api.fitted_network import FittedNetwork
from selgraph._api.html_report import HtmlReport
from selgraph._api.model import build_results
from selgraph._api.results import SelectiveGraphResults
from selgraph._common import checks
from selgraph._common.notes import Note
from selgraph._common.types import Bools
from selgraph._data.group_data import GroupData, merge_group_notes
from selgraph._data.labels import as_text
from selgraph._figures import canvas, intervals
from selgraph._groups.differences import GroupPivotFactory
from selgraph._groups.permutation import N_PERM, PermutationDraws
from selgraph._groups.permuter import ALL_PAIRS, GRAPH, Permuter
from selgraph._report import doubts, group_tables, methods_paragraph, tables
from selgraph._report.group_summary import Findings, summarize_comparison
from selgraph._report.rendering import FitSummary
from selgraph._storage import archive
from selgraph._storage import groups as stored_groups
from selgraph._targets.bootstrap import N_BOOT
from selgraph._targets.hypotheses import Hypothesis, HypothesisParser
from selgraph._targets.multiplicity import MaxT
from selgraph._targets.names import Names
from selgraph._targets.pivot_factory import PivotFactory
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

if TYPE_CHECKING:
    from matplotlib.axes import Axes  # matplotlib is optional

    from selgraph._api.group_model import SelectiveGroupModel

_FEWEST_PERMUTATIONS = 19  # fewer cannot give p = 0.05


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

    def __init__(self, model: "SelectiveGroupModel", data: GroupData, permuter: Permuter) -> None:
        self._data = data
        self._fit = permuter.fit
        self._permuter = permuter
        networks = {
            label: FittedNetwork(own_data, own_fit)
            for (label, own_data), own_fit in zip(
                data.by_label.items(), self._fit.fits, strict=True
            )
        }
        has_communities = data.first.communities is not None
        parser = HypothesisParser(
            data.first.nodes, self._fit.joint.support, has_communities, tuple(networks)
        )
        super().__init__(networks, parser)
        self._own_results = [build_results(network) for network in networks.values()]
        self.model = model
        self.groups = list(networks)

    def __repr__(self) -> str:
        fit = self._network.fit
        size = f"{len(self._networks)} groups, {fit.support.n_nodes} nodes"
        size += f", {fit.n_selected_edges} edges"
        return f"<SelectiveGroupResults: {self.method}, {size}; see summary()>"

    def __getitem__(self, label: object) -> SelectiveGraphResults:
        return self._own_results[Names("group", list(self._networks)).place(as_text(label))]

    def __iter__(self) -> Iterator[str]:
        return iter(self._networks)

    # Tables.

    @property
    def notes(self) -> list[Note]:
        """Every reason to doubt this comparison. Each group's network has its own, too."""
        weak_spots = {label: doubts.check_group(own.fit) for label, own in self._networks.items()}
        return [
            *self._network.fit.method.list_caveats(),
            *self._data.notes,
            *self._list_doubts(),
            *merge_group_notes(weak_spots),
        ]

    def summary(
        self,
        alpha: float = 0.05,
        *,
        weights: Weights = "pcor",
        max_edges: int = 10,
        n_perm: int | None = None,
    ) -> FitSummary:
        """The groups, the tests of equal networks, the clearest differences, and notes.

        `n_perm` is by default 9,999, or as many as loaded results have.
        """
        max_edges = checks.count("max_edges", max_edges, 1)
        n_perm = self._choose_n_perm(n_perm)
        adjusted = self.edges(alpha, weights=weights, adjust="max-t", n_perm=n_perm)
        edges = self.edges(alpha, weights=weights).assign(pvalue_adj=adjusted["pvalue_adj"])
        own_weights = self._build_pivots(weights).own_weights
        findings = Findings(
            edges=edges,
            own_weights=dict(zip(self._networks, own_weights, strict=True)),
            tests=self.invariance_test(n_perm),
            all_pairs=self.all_pairs(n_perm) if self._permuter.has_all_pairs else None,
            n_perm=n_perm,
            alpha=alpha,
            weights=weights,
        )
        return summarize_comparison(
            self._data, self._fit, findings, notes=self.notes, max_edges=max_edges
        )

    def edges(
        self,
        alpha: float = 0.05,
        *,
        weights: Weights = "pcor",
        adjust: Adjustment | None = None,
        n_perm: int | None = None,
    ) -> pd.DataFrame:
        """One row per selected edge and pair of groups; `estimate` is `group1` less `group2`.

        `adjust` adds `pvalue_adj`, for all rows as one family. `adjust="max-t"` takes it from
        `n_perm` permutations (as in `summary`), and also makes the intervals simultaneous.
        """

        def permute_family(is_tested: Bools) -> MaxT:
            draws = self._permute_graph(self._choose_n_perm(n_perm))
            return MaxT(np.empty(0) if draws is None else draws.smallest_pvalues())

        pivot = self._build_pivots(weights).edge_differences()
        numbers = tables.compute_edge_columns(pivot, checks.alpha(alpha), adjust, permute_family)
        names = tables.pair_names(self._fit.support, self._network.data.nodes)
        return group_tables.repeat_for_group_pairs(names, list(self._networks)).assign(**numbers)

    def centrality(
        self,
        measures: Measure | Sequence[Measure] | None = None,
        alpha: float = 0.05,
        *,
        weights: Weights = "pcor",
        nodes: NodeNames | None = None,
        adjust: Adjustment | None = None,
        n_boot: int = N_BOOT,
    ) -> pd.DataFrame:
        """One row per node, measure and pair of groups, with the columns of one network's table.

        Noise inflates the plug-in strength of a smaller group more, so go by the interval. Here
        `adjust="max-t"` takes the dependence of the rows from their normal law.
        """
        return group_tables.tabulate_centrality(
            self._build_pivots(weights, n_boot),
            labels=list(self._networks),
            nodes=self._parser.select_nodes(nodes),
            measures=measures,
            alpha=checks.alpha(alpha),
            adjust=adjust,
        )

    def invariance_test(self, n_perm: int = N_PERM, *, seed: int | None = None) -> pd.DataFrame:
        """Three permutation tests of equal networks on the selected graph.

        Each `statistic` is made of studentised differences of partial correlations, over all pairs
        of groups. `"max_edge"` is the largest in size and `"all_edges"` the sum of their squares.
        `"global_strength"` is that of the sum of all edges, each with the sign that selection gave
        it. The seed is by default the fit's.
        """
        return group_tables.tabulate_invariance(self._permute_graph(n_perm, seed))

    def all_pairs(self, n_perm: int = N_PERM, *, seed: int | None = None) -> pd.DataFrame:
        """A permutation test of every pair of nodes, `selected` or not, for each pair of groups.

        It catches an edge that cancels in the pooled data. `statistic` is positive where `group1`
        has the higher partial correlation, and `pvalue_adj` is by max-t over all rows: the least
        one tests whether the networks are equal. There are no intervals.
        """
        n_perm = checks.count("n_perm", n_perm, _FEWEST_PERMUTATIONS)
        draws = self._permuter.permute(ALL_PAIRS, n_perm, self._network.choose_seed(seed))
        nodes = self._network.data.nodes
        return group_tables.tabulate_all_pairs(
            draws, self._fit.support, nodes, list(self._networks)
        )

    # Figures.

    def plot_network(
        self,
        alpha: float = 0.05,
        *,
        nodes: NodeNames | None = None,
        weights: Weights = "pcor",
        adjust: Adjustment | None = None,
        layout: Layout | None = None,
        predictability: bool = False,
        long_names: LongNames | None = None,
        ax: "Sequence[Axes] | None" = None,
    ) -> "list[Axes]":
        """The groups side by side, in one layout and to one scale. `ax` has one Axes a group.

        An edge that is significant in only one group need not differ: see `plot_edges`.
        """
        figure = figure_content.compose_networks(
            self._networks,
            label_figure(self._network, alpha, weights, adjust),
            nodes=nodes,
            layout=layout,
            predictability=predictability,
            long_names=long_names,
        )
        return canvas.draw_networks(figure, ax)

    def plot_edges(
        self,
        alpha: float = 0.05,
        *,
        nodes: NodeNames | None = None,
        weights: Weights = "pcor",
        adjust: Adjustment | None = None,
        max_edges: int = MAX_EDGES,
        ax: "Axes | None" = None,
    ) -> "Axes":
        """Intervals of the clearest differences among `nodes`."""
        edges = self.edges(alpha, weights=weights, adjust=adjust)
        labels = label_figure(self._network, alpha, weights, adjust)
        return self._draw_edges(edges, labels, nodes, max_edges, ax)

    def plot_centrality(
        self,
        measure: Measure | Sequence[Measure] = "NS",
        alpha: float = 0.05,
        *,
        nodes: NodeNames | None = None,
        weights: Weights = "pcor",
        adjust: Adjustment | None = None,
        ax: "Axes | Sequence[Axes] | None" = None,
    ) -> "Axes | list[Axes]":
        """Intervals of the differences in a centrality, or in a list of them side by side."""
        table = self.centrality(measure, alpha, weights=weights, nodes=nodes, adjust=adjust)
        labels = label_figure(self._network, alpha, weights, adjust)
        axes = intervals.draw_centrality_panels(table, labels, ax)
        return axes[0] if isinstance(measure, str) else axes

    # Ways to take the results elsewhere.

    def report(
        self,
        path: FilePath,
        alpha: float = 0.05,
        *,
        nodes: NodeNames | None = None,
        weights: Weights = "pcor",
        adjust: Adjustment | None = None,
        measures: Measure | Sequence[Measure] | None = None,
        tests: Hypotheses | None = None,
        layout: Layout | None = None,
        long_names: LongNames | None = None,
        title: str | None = None,
    ) -> None:
        """Write one self-contained HTML page, as for one network."""
        report = HtmlReport(
            results=self,
            alpha=alpha,
            weights=weights,
            adjust=adjust,
            nodes=nodes,
            measures=measures,
            tests=tests,
            layout=layout,
            long_names=long_names,
        )
        report.write(path, title)

    def save(self, path: FilePath) -> None:
        """Write a file that `selgraph.load` reads. It holds no raw rows.

        So it keeps the permutations of `summary`, and any others made so far. Loaded results give
        the same tests for those seeds, with up to as many permutations.
        """
        with archive.replacing(path) as file:
            archive.write(file, self._fix_permutations(None)._write_fields())

    def _list_doubts(self) -> list[Note]:
        """Return the notes on the groups' fits that are grave enough to warn of."""
        return merge_group_notes({label: own.doubts for label, own in self._networks.items()})

    def _choose_n_perm(self, n_perm: int | None) -> int:
        return self._count_permutations() if n_perm is None else n_perm

    def _permute_graph(self, n_perm: int, seed: int | None = None) -> PermutationDraws | None:
        """Return the permutations of the selected edges, or None if there are no edges."""
        n_perm = checks.count("n_perm", n_perm, _FEWEST_PERMUTATIONS)
        seed = self._network.choose_seed(seed)
        if len(self._fit.support.edges) == 0:
            return None
        return self._permuter.permute(GRAPH, n_perm, seed)

    def _count_permutations(self) -> int:
        return self._permuter.default_count

    def _fix_permutations(self, n_perm: int | None) -> Self:
        n_perm = self._choose_n_perm(n_perm)
        self._permute_graph(n_perm)
        if self._permuter.has_all_pairs:
            self.all_pairs(n_perm)
        return type(self)(self.model, self._data, replace(self._permuter, groups=None))

    def _tabulate_comparison(
        self, alpha: float, weights: Weights, adjust: Adjustment | None
    ) -> dict[str, pd.DataFrame]:
        n_perm = self._count_permutations()
        own_edges = {
            label: own.tabulate_edges(alpha, weights, adjust)
            for label, own in self._networks.items()
        }
        by_name = {
            "invariance": self.invariance_test(n_perm).reset_index(names="test"),
            "group_edges": pd.concat(own_edges, names=["group"]).reset_index("group"),
        }
        if self._permuter.has_all_pairs:
            by_name["all_pairs"] = self.all_pairs(n_perm)
        return by_name

    def _describe_methods(self, alpha: float, adjust: str | None) -> str:
        return methods_paragraph.describe_comparison(
            self._data, self._network.fit, alpha, adjust, n_perm=self._count_permutations()
        )

    def _write_fields(self) -> archive.Fields:
        return stored_groups.write_fields(self._data, self._permuter)

    def _build_pivots(
        self, weights: str, n_boot: int = N_BOOT, seed: int | None = None
    ) -> GroupPivotFactory:
        own = self._network.build_pivots(weights, n_boot, seed)
        n_groups = len(self._networks)
        return GroupPivotFactory(
            fit=self._fit.stacked,
            communities=None if own.communities is None else np.tile(own.communities, n_groups),
            weights=own.weights,
            draws=own.draws,
            n_groups=n_groups,
            groups=self._fit,
        )

    def _narrow(
        self, pivots: PivotFactory, rows: list[Hypothesis]
    ) -> tuple[PivotFactory, list[Hypothesis]]:
        """Hypotheses about one group get the very answers of that group's own results."""
        n_nodes = self._fit.support.n_nodes
        terms = [term for row in rows for _, term in row.combination]
        named_groups = {term.nodes[0] // n_nodes for term in terms}
        if len(named_groups) != 1:
            return pivots, rows
        network = list(self._networks.values())[named_groups.pop()]
        own_pivots = replace(network.build_pivots(pivots.weights), draws=pivots.draws)
        own_rows = []
        for row in rows:
            combination = [
                (factor, term.without_group(n_nodes)) for factor, term in row.combination
            ]
            own_rows.append(replace(row, combination=combination))
        return own_pivots, own_rows
