"""The results of a comparison. This class connects the steps, and labels what they return."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Literal, Self

import numpy as np
import pandas as pd

from selgraph._api import figure_content
from selgraph._api.base_results import BaseResults
from selgraph._api.docstrings import fill_docstring
from selgraph._api.figure_content import MAX_EDGES, label_figure
from selgraph._api.fitted_network import FittedNetwork
from selgraph._api.html_report import HtmlReport
from selgraph._api.model import build_results
from selgraph._api.results import SelectiveGraphResults
from selgraph._api.stability import (
    N_PERM_OF_RERUN,
    Comparison,
    check_measure,
    check_reruns,
    rerun_comparison,
)
from selgraph._api.stability_tables import MAX_STABILITY_ROWS, compose_chart
from selgraph._common import checks
from selgraph._common.keywords import check_keywords_of_methods
from selgraph._common.notes import Note, sort_by_severity
from selgraph._common.types import Bools
from selgraph._data.group_data import GroupData, merge_group_notes
from selgraph._data.labels import as_text
from selgraph._figures import canvas
from selgraph._figures.draw_intervals import draw_intervals
from selgraph._figures.draw_stability import draw_stability
from selgraph._figures.network_options import NetworkOptions
from selgraph._groups.differences import GroupPivotFactory
from selgraph._groups.fit import fit_groups
from selgraph._groups.permutation import N_PERM, PermutationDraws
from selgraph._groups.permuter import ALL_PAIRS, GRAPH, Permuter
from selgraph._methods.method import Method
from selgraph._methods.refitting import AdjustmentMethod
from selgraph._report import doubts, group_tables, methods_paragraph, tables
from selgraph._report.group_summary import Findings, summarize_comparison
from selgraph._report.methods_of_results import NO_TABLES, Contents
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
    Color,
    FilePath,
    Hypotheses,
    Layout,
    LongNames,
    Measure,
    NodeColors,
    NodeNames,
    NodeSize,
    Weights,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes  # matplotlib is optional

    from selgraph._api.group_model import SelectiveGroupModel

_FEWEST_PERMUTATIONS = 19  # fewer cannot give p = 0.05


@check_keywords_of_methods
class SelectiveGroupResults(BaseResults):
    """The differences between the networks of groups, which share one set of selected edges.

    `SelectiveGroupModel.fit` and `selgraph.load` return these results, so you do not build them
    yourself. Start with `summary`. `invariance_test` asks whether the networks differ at all, and
    `edges` and `centrality` say where and by how much.

    `res[label]` is that group's own network, as `SelectiveGraphResults`, and a loop over `res`
    gives the labels. In a hypothesis each term names its group, as in
    `"NS[sleep | women] - NS[sleep | men]"` or `"GS[women] = GS[men]"`.

    Attributes
    ----------
    model : SelectiveGroupModel
        The model that was fitted.
    groups : list of str
        The labels, in the order of the tables. A difference is the earlier group's value minus the
        later group's.
    nobs : int
        The number of observations in all groups together, minus the degrees of freedom of any
        covariates.
    method : str
        The `method` of the fit.
    cov_type : str
        The `cov_type` that was used, also if it was left to the default.

    Examples
    --------
    >>> import selgraph as sg
    >>> patients = sg.simulate.chain(4, seed=1).sample(300, seed=1)
    >>> controls = sg.simulate.chain(4, seed=2).sample(300, seed=2)
    >>> res = sg.SelectiveGroupModel({"patients": patients, "controls": controls}).fit(seed=1)
    >>> res.groups
    ['patients', 'controls']
    >>> res["patients"]
    <SelectiveGraphResults: smle, 4 nodes, 5 edges; see summary()>
    >>> test = res.t_test("pcor[x1, x2 | patients] - pcor[x1, x2 | controls]")
    >>> round(test.effect, 2)
    0.21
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
            nodes=data.first.nodes,
            support=self._fit.joint.support,
            has_communities=has_communities,
            groups=tuple(networks),
        )
        super().__init__(networks, parser)
        self._own_results = [build_results(network) for network in networks.values()]
        self.model = model
        self.groups = list(networks)

    def __repr__(self) -> str:
        fit = self._network.fit
        size = f"{len(self._networks)} groups, {fit.support.n_nodes} nodes"
        size += f", {fit.selected.n_edges} edges"
        return f"<SelectiveGroupResults: {self.method}, {size}; see summary()>"

    def __getitem__(self, label: object) -> SelectiveGraphResults:
        return self._own_results[Names("group", list(self._networks)).place(as_text(label))]

    def __iter__(self) -> Iterator[str]:
        return iter(self._networks)

    # Tables.

    @property
    def notes(self) -> list[Note]:
        """The reasons to doubt this comparison, and remarks on what was done, as a list of `Note`.

        The summary prints them too. Each group's own network has further ones, in
        `res[label].notes`.
        """
        weak_spots = {label: doubts.check_group(own.fit) for label, own in self._networks.items()}
        notes = [
            *self._network.fit.method.list_caveats(),
            *self._data.notes,
            *self._list_doubts(),
            *merge_group_notes(weak_spots),
        ]
        return sort_by_severity(notes)

    @fill_docstring
    def summary(
        self,
        alpha: float = 0.05,
        *,
        weights: Weights = "pcor",
        max_edges: int = 10,
        n_perm: int | None = None,
    ) -> FitSummary:
        """Summarise the groups, the tests of equal networks and the clearest differences.

        The tests are those of `invariance_test`, and that of `all_pairs` unless the data are so
        large that it would be slow. The listed edges were picked for their small p-values, so go by
        the adjusted ones.

        Parameters
        ----------
        %(alpha)s
        %(weights)s
        max_edges : int, default 10
            How many differences in edges to list, from the clearest down. `edges` has them all.
        %(optional_n_perm)s

        Returns
        -------
        FitSummary
            A statsmodels `Summary`, to print or to export. It has notes, and these tables:

            - The settings of the fit.
            - The groups, with each one's `n`, `effective n` and `incomplete rows`, its `weight` in
              the pooled data, and its `signed strength`: the sum of its edges, each with the sign
              that the selection gave it. NetworkComparisonTest sums absolute values instead.
            - The permutation tests, each with its `test statistic` and `p`. A statistic is in
              standard errors, and is not itself a difference between the groups.
            - The edges, with the weight in each group, their difference `diff.`, the limits of its
              confidence interval, its `p`, and `adj. p`, which is corrected for multiple testing by
              max-t.
            - Any pairs of nodes that were not selected, yet differ significantly in `all_pairs`,
              with the `groups` that are compared, the standardised difference `z` and `adj. p`.

        Examples
        --------
        >>> import selgraph as sg
        >>> patients = sg.simulate.chain(4, seed=1).sample(300, seed=1)
        >>> controls = sg.simulate.chain(4, seed=2).sample(300, seed=2)
        >>> res = sg.SelectiveGroupModel({"patients": patients, "controls": controls}).fit(seed=1)
        >>> summary = res.summary(n_perm=999)  # print(summary) shows it
        >>> for table in summary.tables[1:]:
        ...     print(table.title)
        Groups
        Permutation tests of equal networks
        Partial correlations
        Pairs that were not selected, yet differ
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

    @fill_docstring
    def edges(
        self,
        alpha: float = 0.05,
        *,
        weights: Weights = "pcor",
        adjust: Adjustment | None = None,
        n_perm: int | None = None,
        top: int | None = None,
    ) -> pd.DataFrame:
        """Return the groups' differences in each selected edge, with tests and intervals.

        A large p-value does not show that an edge is the same in two groups. See how wide the
        interval is. For one group's own weights, use `res[label].edges()`.

        Parameters
        ----------
        %(alpha)s
        %(weights)s
        %(adjust)s
            Here "max-t" is computed from permutations.
        %(optional_n_perm)s
            Only "max-t" uses them.
        %(top)s

        Returns
        -------
        DataFrame
            One row for each pair of groups and selected edge, with these columns:

            - `node1`, `node2`: the nodes that the edge joins.
            - `group1`, `group2`: the groups that are compared.
            - `estimate`: the edge's weight in `group1` minus that in `group2`.
            - `std_err`: the standard error of that difference.
            - `statistic`: the difference divided by its standard error.
            - `pvalue`: the two-sided p-value for no difference.
            %(interval_columns)s

        Examples
        --------
        >>> import selgraph as sg
        >>> patients = sg.simulate.chain(4, seed=1).sample(300, seed=1)
        >>> controls = sg.simulate.chain(4, seed=2).sample(300, seed=2)
        >>> res = sg.SelectiveGroupModel({"patients": patients, "controls": controls}).fit(seed=1)
        >>> table = res.edges(adjust="holm")
        >>> table[["node1", "node2", "group1", "group2", "estimate", "pvalue_adj"]].round(2)
          node1 node2    group1    group2  estimate  pvalue_adj
        0    x1    x2  patients  controls      0.21        0.01
        1    x1    x3  patients  controls      0.29        0.00
        2    x1    x4  patients  controls     -0.06        0.47
        3    x2    x4  patients  controls     -0.11        0.22
        4    x3    x4  patients  controls      0.75        0.00
        """

        def permute_family(is_tested: Bools) -> MaxT:
            draws = self._permute_graph(self._choose_n_perm(n_perm))
            return MaxT(np.empty(0) if draws is None else draws.smallest_pvalues())

        pivot = self._build_pivots(weights).edge_differences()
        alpha = checks.alpha(alpha)
        numbers = tables.compute_edge_columns(pivot, alpha, adjust, permute_family, top)
        names = tables.pair_names(self._fit.graph, self._network.data.nodes)
        names = group_tables.repeat_for_group_pairs(names, list(self._networks))
        return tables.keep_top(tables.join_columns(names, numbers), top)

    @fill_docstring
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
        """Return the differences between the groups in centralities, with tests and intervals.

        The correction of a strength for sampling error is not complete, and leaves a smaller group
        looking somewhat stronger than a larger one. So go by the interval, which allows for that.

        Parameters
        ----------
        %(measures)s
        %(alpha)s
        %(weights)s
        %(nodes)s
        %(adjust)s
            Here "max-t" takes the dependence between the tests from a normal distribution, and not
            from permutations.
        %(n_boot)s

        Returns
        -------
        DataFrame
            One row for each pair of groups, measure and node, with these columns:

            - `node`, `measure`: the name of the node, and of the centrality.
            - `group1`, `group2`: the groups that are compared.
            - `estimate`: the centrality in `group1` minus that in `group2`, as each group's own
              `centrality` gives it.
            - `estimate_adj`: the same number, for programs that read this column. It differs only
              in results that an earlier version saved.
            - `pvalue`: the two-sided p-value for no difference. It is NaN for a node with no edges
              to count.
            %(interval_columns)s

        Raises
        ------
        InputError
            If a bridge measure is asked of a model without communities.

        Examples
        --------
        >>> import selgraph as sg
        >>> patients = sg.simulate.chain(4, seed=1).sample(300, seed=1)
        >>> controls = sg.simulate.chain(4, seed=2).sample(300, seed=2)
        >>> res = sg.SelectiveGroupModel({"patients": patients, "controls": controls}).fit(seed=1)
        >>> table = res.centrality("EI", nodes=["x1", "x2"])
        >>> table[["node", "group1", "group2", "estimate", "ci_lower", "ci_upper"]].round(2)
          node    group1    group2  estimate  ci_lower  ci_upper
        0   x1  patients  controls      0.44      0.18      0.70
        1   x2  patients  controls      0.10     -0.08      0.28
        """
        return group_tables.tabulate_centrality(
            self._build_pivots(weights, n_boot),
            labels=list(self._networks),
            nodes=self._parser.select_nodes(nodes),
            measures=measures,
            alpha=checks.alpha(alpha),
            adjust=adjust,
        )

    @fill_docstring
    def invariance_test(self, n_perm: int = N_PERM, *, seed: int | None = None) -> pd.DataFrame:
        """Test in three ways, by permutation, whether the groups have the same network.

        The tests compare the partial correlations of the selected edges, over all pairs of groups.
        Each difference is divided by its standard error. A large p-value does not show that the
        networks are alike, since the samples may be too small to tell.

        Parameters
        ----------
        %(n_perm)s
        %(seed_of_results)s

        Returns
        -------
        DataFrame
            One row for each test:

            - "max_edge" takes the largest absolute difference, and so looks for one edge that
              differs much.
            - "all_edges" takes the sum of the squared differences, and so looks for many small
              ones.
            - "global_strength" takes the difference in the sum of all edges, each with the sign
              that the selection gave it. Unlike GS and the global strength of
              NetworkComparisonTest, this is not a sum of absolute values.

            The columns are NaN if no edge was selected:

            - `statistic`: the test statistic just described. It is in standard errors, and so is
              not itself a difference in partial correlations or in strength.
            - `pvalue`: its permutation p-value, which is not corrected for making three tests.

        Raises
        ------
        InputError
            If the results were loaded, and these permutations were not saved with them.

        Examples
        --------
        >>> import selgraph as sg
        >>> patients = sg.simulate.chain(4, seed=1).sample(300, seed=1)
        >>> controls = sg.simulate.chain(4, seed=2).sample(300, seed=2)
        >>> res = sg.SelectiveGroupModel({"patients": patients, "controls": controls}).fit(seed=1)
        >>> res.invariance_test(n_perm=999).round({"statistic": 1})
                         statistic  pvalue
        max_edge               7.7   0.001
        all_edges             84.1   0.001
        global_strength        2.2   0.028
        """
        return group_tables.tabulate_invariance(self._permute_graph(n_perm, seed))

    @fill_docstring
    def all_pairs(self, n_perm: int = N_PERM, *, seed: int | None = None) -> pd.DataFrame:
        """Test by permutation whether the groups differ in any pair of nodes, selected or not.

        This catches an edge that was not selected because it cancels in the pooled data. The
        smallest `pvalue_adj` tests whether the networks are equal. Take the pairs that it names as
        leads, since one real difference can spill over into its neighbours. There are no confidence
        intervals.

        Parameters
        ----------
        %(n_perm)s
        %(seed_of_results)s

        Returns
        -------
        DataFrame
            One row for each pair of groups and pair of nodes, with these columns:

            - `node1`, `node2`: the two nodes.
            - `group1`, `group2`: the groups that are compared.
            - `selected`: whether the pair is a selected edge.
            - `statistic`: the difference in the partial correlation, divided by its standard error.
              It is positive where `group1` has the higher one.
            - `pvalue_adj`: the p-value, corrected by max-t for testing all rows of the table.

        Raises
        ------
        InputError
            If the results were loaded, and these permutations were not saved with them.

        Examples
        --------
        >>> import selgraph as sg
        >>> patients = sg.simulate.chain(4, seed=1).sample(300, seed=1)
        >>> controls = sg.simulate.chain(4, seed=2).sample(300, seed=2)
        >>> res = sg.SelectiveGroupModel({"patients": patients, "controls": controls}).fit(seed=1)
        >>> table = res.all_pairs(n_perm=999)
        >>> table.loc[table["pvalue_adj"] <= 0.05, ["node1", "node2", "selected"]]
          node1 node2  selected
        3    x2    x3     False
        5    x3    x4      True
        """
        n_perm = checks.count("n_perm", n_perm, _FEWEST_PERMUTATIONS)
        draws = self._permuter.permute(ALL_PAIRS, n_perm, self._network.choose_seed(seed))
        nodes = self._network.data.nodes
        return group_tables.tabulate_all_pairs(draws, self._fit.graph, nodes, list(self._networks))

    # Reruns of the whole comparison.

    @fill_docstring
    def stability(
        self,
        runs: int = 100,
        *,
        measure: Measure | Literal["edge"] | None = None,
        alpha: float = 0.05,
        adjust: Adjustment | None = None,
        n_perm: int = N_PERM_OF_RERUN,
        seed: int | None = None,
        n_jobs: int | None = None,
    ) -> pd.DataFrame:
        """Repeat the comparison with other seeds, to see how much its tests depend on that.

        The seed affects which edges are selected, and so what the tests compare. The observations
        stay the same in every rerun, so this does not show what would replicate in new
        participants. It only describes: report the comparison whose seed you fixed in advance.

        Parameters
        ----------
        runs : int, default 100
            The number of reruns, at least 2.
        measure : str, optional
            One centrality, such as "NS", as in `centrality`, to see how the groups' differences in
            it vary. By default, or with "edge", the table is of the tests of equal networks and of
            the differences in edges.
        alpha : float, default 0.05
            The significance level of the tests.
        adjust : str, optional
            A correction for multiple testing within each rerun, as in `edges`. By default there is
            none. It does not apply to the tests of equal networks.
        n_perm : int, default 999
            The number of permutations in each rerun. Their simulation error is part of the range
            of the p-values: with 999, it is about 0.007 for a p-value near 0.05.
        %(seed_of_results)s
        %(n_jobs)s

        Returns
        -------
        DataFrame
            By default, the first three rows are the tests of `invariance_test`. A row follows for
            each pair of groups and each edge that this fit or some rerun selected. The columns are:

            - `test`: "max_edge", "all_edges" or "global_strength"; or "edge" for the difference in
              one edge.
            - `node1`, `node2`, `group1`, `group2`: the edge, and the groups that are compared. They
              are missing in the first three rows.
            - `selected`: the share of the reruns that selected the edge, or for the first three
              rows any edge.
            - `pvalue`: the p-value in this fit, after any `adjust`. It is NaN for an edge that this
              fit did not select.
            - `pvalue_min`, `pvalue_max`: its range over the reruns that made the test. Do not
              report the smallest as a p-value.
            - `significant`: the share of the reruns in which the test was made and rejected.

            For a `measure`, one row for each pair of groups and node:

            - `node`, `measure`, `group1`, `group2`: what is compared.
            - `estimate`: the difference in this fit, as in `centrality`.
            - `estimate_min`, `estimate_max`: its range over the reruns. This is not a confidence
              interval, and it grows with `runs`.
            - `rank`, `rank_min`, `rank_max`: its rank in this fit, and its best and worst rank in
              the reruns. 1 is the node in which the two groups differ most, in either direction.
            - `strongest`: the share of the reruns in which it ranks first.
            - `significant`: the share of the reruns in which the difference is significant.

            %(stability_attributes)s

        Raises
        ------
        InputError
            If the results were loaded, or if the method needs no seed, as "edgewise" does not.
        FitError
            If every rerun fails.

        Examples
        --------
        >>> import selgraph as sg
        >>> patients = sg.simulate.chain(4, seed=1).sample(300, seed=1)
        >>> controls = sg.simulate.chain(4, seed=2).sample(300, seed=2)
        >>> res = sg.SelectiveGroupModel({"patients": patients, "controls": controls}).fit(seed=1)
        >>> table = res.stability(runs=10)
        >>> table[["test", "significant", "pvalue_min", "pvalue_max"]].head(2)
                test  significant  pvalue_min  pvalue_max
        0   max_edge          1.0       0.001       0.001
        1  all_edges          1.0       0.001       0.001
        """
        reruns = check_reruns(
            self._network, runs=runs, alpha=alpha, adjust=adjust, seed=seed, n_jobs=n_jobs
        )
        n_perm = checks.count("n_perm", n_perm, _FEWEST_PERMUTATIONS)
        method = self._network.fit.method
        comparison = Comparison(
            results=self,
            method=method,
            groups=self._data.groups,
            refit=partial(_compare_again, self.model, self._data, method),
        )
        return rerun_comparison(comparison, check_measure(measure), reruns, n_perm)

    # Figures.

    @fill_docstring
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
        node_colors: NodeColors | None = None,
        node_size: NodeSize = 1,
        edge_colors: Color | Sequence[Color] | Mapping[str, Color] | None = None,
        edge_labels: bool = False,
        maximum: float | None = None,
        legend: bool = True,
        ax: "Sequence[Axes] | None" = None,
    ) -> "list[Axes]":
        """Draw the networks of the groups side by side, in one layout and to one scale.

        In each panel, the edges that differ significantly from 0 in that group are coloured, and
        negative edges are dashed. An edge that is significant in only one group need not differ
        between the groups: see `plot_edges` for that. Like all figures, this needs matplotlib.

        Parameters
        ----------
        alpha : float, default 0.05
            The significance level at which an edge is coloured.
        %(nodes)s
        %(weights)s
        adjust : str, optional
            A correction for multiple testing within each group, as in `res[label].edges`. Only the
            edges that are significant after it are coloured. By default there is none.
        %(layout)s
        %(predictability)s
        %(long_names)s
        %(network_looks)s
        ax : list of matplotlib Axes, optional
            The Axes to draw on, one for each group. By default a new figure is made.

        Returns
        -------
        list of matplotlib Axes
            One for each group, in the order of `groups`.

        Examples
        --------
        >>> import matplotlib.pyplot as plt
        >>> import selgraph as sg
        >>> patients = sg.simulate.chain(4, seed=1).sample(300, seed=1)
        >>> controls = sg.simulate.chain(4, seed=2).sample(300, seed=2)
        >>> res = sg.SelectiveGroupModel({"patients": patients, "controls": controls}).fit(seed=1)
        >>> left, right = res.plot_network(layout="circle")
        >>> plt.close(left.figure)
        """
        options = NetworkOptions(
            layout=layout,
            predictability=predictability,
            long_names=long_names,
            node_colors=node_colors,
            node_size=node_size,
            edge_colors=edge_colors,
            edge_labels=edge_labels,
            maximum=maximum,
            legend=legend,
        )
        labels = label_figure(self._network, alpha, weights, adjust)
        figure = figure_content.compose_networks(self._networks, labels, nodes, options)
        return canvas.draw_networks(figure, ax)

    @fill_docstring
    def plot_edges(
        self,
        alpha: float = 0.05,
        *,
        nodes: NodeNames | None = None,
        weights: Weights = "pcor",
        adjust: Adjustment | None = None,
        max_edges: int | None = MAX_EDGES,
        ax: "Axes | None" = None,
    ) -> "Axes":
        """Draw the confidence intervals of the clearest differences in the edges among `nodes`.

        The clearest differences are those that are largest relative to their standard errors. A
        significant one has a filled dot. The title says how many are left out.

        Parameters
        ----------
        %(alpha)s
        %(nodes)s
        %(weights)s
        %(adjust)s
        max_edges : int or None, default 40
            The largest number of differences to draw. None draws all.
        %(ax)s

        Returns
        -------
        %(returns_axes)s

        Examples
        --------
        >>> import matplotlib.pyplot as plt
        >>> import selgraph as sg
        >>> patients = sg.simulate.chain(4, seed=1).sample(300, seed=1)
        >>> controls = sg.simulate.chain(4, seed=2).sample(300, seed=2)
        >>> res = sg.SelectiveGroupModel({"patients": patients, "controls": controls}).fit(seed=1)
        >>> ax = res.plot_edges()
        >>> plt.close(ax.figure)
        """
        edges = self.edges(alpha, weights=weights, adjust=adjust)
        labels = label_figure(self._network, alpha, weights, adjust)
        chart = figure_content.compose_edges(
            self._network, edges, labels, nodes=nodes, max_edges=max_edges
        )
        return draw_intervals(chart, ax)[0]

    @fill_docstring
    def plot_centrality(
        self,
        measure: Measure | Sequence[Measure] = "NS",
        alpha: float = 0.05,
        *,
        nodes: NodeNames | None = None,
        weights: Weights = "pcor",
        adjust: Adjustment | None = None,
        by_group: bool = False,
        ax: "Axes | Sequence[Axes] | None" = None,
    ) -> "Axes | list[Axes]":
        """Draw the confidence intervals of the groups' differences in a centrality, or their own.

        The dot is the `estimate` of `centrality`, and is filled if the difference is significant.
        At most 300 rows are drawn, so choose others with `nodes`.

        Parameters
        ----------
        %(measure_to_plot)s
        %(alpha)s
        %(nodes)s
        %(weights)s
        %(adjust)s
        by_group : bool, default False
            Whether to draw each group's own centralities, those of `res[label].centrality`, in
            place of the differences. `adjust` then applies within each group. Two groups can differ
            although their intervals overlap, so only the differences show whether they do.
        %(ax_for_each_measure)s

        Returns
        -------
        %(returns_axes_for_each_measure)s

        Examples
        --------
        >>> import matplotlib.pyplot as plt
        >>> import selgraph as sg
        >>> patients = sg.simulate.chain(4, seed=1).sample(300, seed=1)
        >>> controls = sg.simulate.chain(4, seed=2).sample(300, seed=2)
        >>> res = sg.SelectiveGroupModel({"patients": patients, "controls": controls}).fit(seed=1)
        >>> ax = res.plot_centrality("EI")
        >>> plt.close(ax.figure)
        >>> left, right = res.plot_centrality(["NS", "EI"], by_group=True)
        >>> plt.close(left.figure)
        """
        labels = label_figure(self._network, alpha, weights, adjust)
        if checks.flag("by_group", by_group):
            table = figure_content.tabulate_own_centralities(
                self._networks, measure, labels, nodes=nodes
            )
        else:
            table = self.centrality(measure, alpha, weights=weights, nodes=nodes, adjust=adjust)
        chart = figure_content.compose_centralities(self._networks, table, labels)
        axes = draw_intervals(chart, ax)
        return axes[0] if isinstance(measure, str) else axes

    @fill_docstring
    def plot_stability(
        self,
        table: pd.DataFrame | None = None,
        *,
        max_edges: int = MAX_STABILITY_ROWS,
        ax: "Axes | None" = None,
    ) -> "Axes":
        """Draw what happens to the tests when the comparison has other seeds.

        A bar is the share of the reruns in which a test of equal networks, or the difference in an
        edge, is significant. For a centrality, a line is the range of the differences in a node,
        which is not a confidence interval.

        Parameters
        ----------
        table : DataFrame, optional
            A table from `stability`. By default `stability()` is called, which repeats the
            comparison 100 times.
        max_edges : int, default 50
            The largest number of differences to draw.
        %(ax)s

        Returns
        -------
        %(returns_axes)s

        Examples
        --------
        >>> import matplotlib.pyplot as plt
        >>> import selgraph as sg
        >>> patients = sg.simulate.chain(4, seed=1).sample(300, seed=1)
        >>> controls = sg.simulate.chain(4, seed=2).sample(300, seed=2)
        >>> res = sg.SelectiveGroupModel({"patients": patients, "controls": controls}).fit(seed=1)
        >>> ax = res.plot_stability(res.stability(runs=10))
        >>> plt.close(ax.figure)
        """
        checks.count("max_edges", max_edges, 1)  # before any reruns
        if table is None:
            table = self.stability()
        return draw_stability(compose_chart(self, table, max_edges), ax)

    # Ways to take the results elsewhere.

    @fill_docstring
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
        stability: pd.DataFrame | Sequence[pd.DataFrame] | None = None,
        layout: Layout | None = None,
        long_names: LongNames | None = None,
        title: str | None = None,
    ) -> None:
        """Write an HTML page on the comparison: a methods paragraph, notes, figures and tables.

        The page needs no other file. Its tables of edges and of centralities hold the differences
        between the groups.

        Parameters
        ----------
        %(path)s
        %(alpha)s
        %(nodes)s
        %(weights)s
        %(adjust)s
        %(measures)s
        %(tests)s
        %(stability)s
        %(layout)s
        %(long_names)s
        %(title)s

        Examples
        --------
        >>> import os, tempfile
        >>> import selgraph as sg
        >>> patients = sg.simulate.chain(4, seed=1).sample(300, seed=1)
        >>> controls = sg.simulate.chain(4, seed=2).sample(300, seed=2)
        >>> res = sg.SelectiveGroupModel({"patients": patients, "controls": controls}).fit(seed=1)
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     res.report(f"{folder}/comparison.html", measures="EI")
        ...     os.listdir(folder)
        ['comparison.html']
        """
        report = HtmlReport(
            results=self,
            alpha=alpha,
            weights=weights,
            adjust=adjust,
            nodes=nodes,
            measures=measures,
            tests=tests,
            stability=stability,
            layout=layout,
            long_names=long_names,
        )
        report.write(path, title)

    @fill_docstring
    def save(self, path: FilePath) -> None:
        """Write the results to a file that `selgraph.load` reads.

        The file holds no participant's raw data, so loaded results cannot make new permutations. It
        keeps those of `summary`, and any others made so far. Loaded results give the same tests for
        those seeds, with up to as many permutations.

        Parameters
        ----------
        %(path)s

        Examples
        --------
        >>> import tempfile
        >>> import selgraph as sg
        >>> patients = sg.simulate.chain(4, seed=1).sample(300, seed=1)
        >>> controls = sg.simulate.chain(4, seed=2).sample(300, seed=2)
        >>> res = sg.SelectiveGroupModel({"patients": patients, "controls": controls}).fit(seed=1)
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     res.save(f"{folder}/comparison.npz")
        ...     loaded = sg.load(f"{folder}/comparison.npz")
        >>> loaded.invariance_test().equals(res.invariance_test())
        True
        """
        archive.save(path, self._freeze_permutations(None)._write_fields())

    def _list_doubts(self) -> list[Note]:
        """Return the notes on the groups' fits that are grave enough to warn of."""
        return merge_group_notes({label: own.doubts for label, own in self._networks.items()})

    def _choose_n_perm(self, n_perm: int | None) -> int:
        return self._count_permutations() if n_perm is None else n_perm

    def _permute_graph(self, n_perm: int, seed: int | None = None) -> PermutationDraws | None:
        """Return the permutations of the selected edges, or None if there are no edges."""
        n_perm = checks.count("n_perm", n_perm, _FEWEST_PERMUTATIONS)
        seed = self._network.choose_seed(seed)
        if len(self._fit.graph.edges) == 0:
            return None
        return self._permuter.permute(GRAPH, n_perm, seed)

    def _count_permutations(self) -> int:
        return self._permuter.default_count

    def _freeze_permutations(self, n_perm: int | None) -> Self:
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

    def _describe_methods(
        self, alpha: float, adjust: str | None, contents: Contents = NO_TABLES
    ) -> str:
        tests = methods_paragraph.GroupTests(
            nobs=self._fit.nobs,
            n_perm=self._count_permutations(),
            has_all_pairs=self._permuter.has_all_pairs,
        )
        return methods_paragraph.describe_comparison(
            self._data, self._network.fit, alpha, adjust, contents, tests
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


def _compare_again(
    model: "SelectiveGroupModel", data: GroupData, method: Method, seed: int
) -> SelectiveGroupResults:
    """Return the comparison that another seed gives."""
    assert data.groups is not None
    assert isinstance(method, AdjustmentMethod)  # no other method for groups has a seed
    fit, refitting = fit_groups(method.reseed(seed), data.groups)
    return SelectiveGroupResults(model, data, Permuter(fit, refitting))
