"""The results of one network. This class connects the steps, and labels what they return."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Literal

import numpy as np
import pandas as pd

from selgraph._api import figure_content
from selgraph._api.base_results import BaseResults
from selgraph._api.case_drop import CaseDrop
from selgraph._api.docstrings import fill_docstring
from selgraph._api.figure_content import MAX_EDGES, label_figure
from selgraph._api.fitted_network import FittedNetwork
from selgraph._api.html_report import HtmlReport
from selgraph._api.stability import check_measure, check_reruns, rerun_network
from selgraph._api.stability_tables import MAX_STABILITY_ROWS, compose_chart
from selgraph._common import checks
from selgraph._common.errors import warn
from selgraph._common.keywords import check_keywords_of_methods
from selgraph._common.notes import Note
from selgraph._figures import canvas
from selgraph._figures.cells import draw_cells
from selgraph._figures.draw_intervals import draw_intervals
from selgraph._figures.draw_stability import draw_stability
from selgraph._figures.network_options import NetworkOptions
from selgraph._gaussian.covariance import Covariance
from selgraph._report import doubts, graphs, methods_paragraph
from selgraph._report.methods_of_results import NO_TABLES, Contents
from selgraph._report.pairs import NEGLIGIBLE_PCOR
from selgraph._report.rendering import FitSummary
from selgraph._report.summary import summarize_network
from selgraph._storage import archive
from selgraph._storage import network as stored_network
from selgraph._study.calibration import check_calibration
from selgraph._study.case_drop import drop_cases
from selgraph._targets.bootstrap import N_BOOT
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
    PvalueAdjustment,
    Weights,
)

if TYPE_CHECKING:
    import igraph  # these three are optional
    import networkx
    from matplotlib.axes import Axes

    from selgraph._api.model import SelectiveGraphModel


@check_keywords_of_methods
class SelectiveGraphResults(BaseResults):
    """One selected network, with its estimates, confidence intervals and tests.

    `SelectiveGraphModel.fit` and `selgraph.load` return these results, so you do not build them
    yourself. Start with `summary`, and read its notes. `edges` and `centrality` give tables,
    `t_test` and `differences` answer particular questions, and `report` writes a page with all of
    it.

    Under the edgewise method, every interval is for the true network. Under the others, it is for
    the value that you would get by fitting a network with just the selected edges to the whole
    population. If a real edge was missed, that can differ from the value in the true network. An
    edge that was not selected may still exist.

    Attributes
    ----------
    model : SelectiveGraphModel
        The model that was fitted.
    nobs : int
        The number of observations used, minus the degrees of freedom of any covariates.
    method : str
        The `method` of the fit.
    cov_type : str
        The `cov_type` that was used, also if it was left to the default.

    Examples
    --------
    >>> import selgraph as sg
    >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
    >>> res = sg.SelectiveGraphModel(data).fit(seed=1)
    >>> res
    <SelectiveGraphResults: smle, 5 nodes, 4 edges; see summary()>
    >>> res.nobs, res.method, res.cov_type
    (500, 'smle', 'robust')
    """

    def __init__(self, model: "SelectiveGraphModel", network: FittedNetwork) -> None:
        super().__init__({"": network}, network.parser)
        self.model = model

    def __repr__(self) -> str:
        fit = self._network.fit
        size = f"{fit.support.n_nodes} nodes, {fit.selected.n_edges} edges"
        return f"<SelectiveGraphResults: {self.method}, {size}; see summary()>"

    # The parameters, as statsmodels names them.

    @property
    def params(self) -> pd.Series:
        """The estimated precision entries of the selected edges and of the diagonal, as a Series.

        They are labelled `theta[a, b]`. These are not partial correlations: an edge's precision
        entry has the opposite sign and another scale. For partial correlations, see `edges` or
        `partial_corr`.

        Examples
        --------
        >>> import selgraph as sg
        >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
        >>> res = sg.SelectiveGraphModel(data).fit(seed=1)
        >>> res.params.head(3).round(2)
        theta[x1, x1]    1.09
        theta[x1, x2]   -0.32
        theta[x2, x2]    1.49
        dtype: float64
        """
        fit = self._network.fit
        return self._network.label_parameters(fit.estimate.params[fit.listed])

    @property
    def bse(self) -> pd.Series:
        """The standard errors of `params`, as a Series with the same labels."""
        fit = self._network.fit
        return self._network.label_parameters(np.sqrt(fit.estimate.cov.variances[fit.listed]))

    @property
    def tvalues(self) -> pd.Series:
        """`params` divided by their standard errors, as a Series with the same labels.

        Do not compute p-values from these. The default method's `pvalues` come from a skewed
        distribution that allows for the selection.
        """
        return self.params / self.bse

    @property
    def pvalues(self) -> pd.Series:
        """The two-sided p-values of `params` against 0, as a Series with the same labels.

        They allow for the selection, but are not corrected for multiple testing. For that, use
        `adjust` in `edges`.
        """
        return self._network.label_parameters(self._network.parameter_pivot.pvalue())

    def cov_params(self) -> pd.DataFrame:
        """Return the covariance matrix of the estimates in `params`.

        It says how the estimates vary from sample to sample, and is not the covariance of the data.
        Under the polyhedral method it does not allow for the selection, and a warning says so.

        Returns
        -------
        DataFrame
            One row and one column for each of `params`, with the same labels. Its diagonal is the
            square of `bse`.

        Examples
        --------
        >>> import selgraph as sg
        >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
        >>> res = sg.SelectiveGraphModel(data).fit(seed=1)
        >>> res.cov_params().shape
        (9, 9)
        """
        fit = self._network.fit
        if not fit.traits.is_jointly_normal:
            warn(doubts.describe_unadjusted_covariance(fit.method))
        labels = self._network.parameter_labels
        cov = fit.estimate.cov
        matrix = cov.among(fit.listed)
        is_fits_own_array = isinstance(cov, Covariance) and matrix is cov.base
        return pd.DataFrame(matrix, index=labels, columns=labels, copy=is_fits_own_array)

    @fill_docstring
    def conf_int(self, alpha: float = 0.05) -> pd.DataFrame:
        """Return confidence intervals for the precision entries in `params`.

        For those of the partial correlations, use `edges`. An interval need not be symmetric around
        its estimate.

        Parameters
        ----------
        %(alpha)s

        Returns
        -------
        DataFrame
            One row for each of `params`, with the columns named as in statsmodels:

            - `0`: the lower limit.
            - `1`: the upper limit.

        Examples
        --------
        >>> import selgraph as sg
        >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
        >>> res = sg.SelectiveGraphModel(data).fit(seed=1)
        >>> res.conf_int().head(2).round(2)
                          0     1
        theta[x1, x1]  0.95  1.24
        theta[x1, x2] -0.44 -0.21
        """
        limits = self._network.parameter_pivot.interval(checks.alpha(alpha))
        return pd.DataFrame(np.column_stack(limits), index=self._network.parameter_labels)

    # The network as a matrix.

    @property
    def precision(self) -> pd.DataFrame:
        """The estimated precision matrix: `params` as a DataFrame, nodes by nodes.

        A pair that was not selected has 0. The matrix need not be positive definite, so do not
        invert it to get predictability: use `centrality("R2")`.
        """
        fit = self._network.fit
        return self._network.label_matrix(fit.graph.matrix(fit.estimate.params[fit.listed]))

    @property
    def partial_corr(self) -> pd.DataFrame:
        """The estimated partial correlations, as a DataFrame with 1 on its diagonal.

        A 0 means that the pair was not selected, and not that its partial correlation was shown to
        be 0. Under the edgewise method, `pairs` has the estimates of those pairs too.

        Examples
        --------
        >>> import selgraph as sg
        >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
        >>> res = sg.SelectiveGraphModel(data).fit(seed=1)
        >>> res.partial_corr.round(2)
              x1    x2    x3    x4    x5
        x1  1.00  0.25  0.00  0.00  0.00
        x2  0.25  1.00  0.50  0.00  0.00
        x3  0.00  0.50  1.00 -0.19  0.00
        x4  0.00  0.00 -0.19  1.00  0.45
        x5  0.00  0.00  0.00  0.45  1.00
        """
        fit = self._network.fit
        off_diagonal = fit.graph.matrix(self._build_pivots("pcor").network.values[fit.listed])
        return self._network.label_matrix(off_diagonal + np.eye(fit.graph.n_nodes))

    # Tables.

    @property
    def notes(self) -> list[Note]:
        """The reasons to doubt this fit, and remarks on what was done, as a list of `Note`.

        The summary prints them too. They name the known weak spots that the data show signs of, so
        an empty list does not prove that all assumptions hold.

        Examples
        --------
        >>> import selgraph as sg
        >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
        >>> res = sg.SelectiveGraphModel(data).fit("naive")
        >>> [note.code for note in res.notes]
        ['ignores-selection']
        """
        return self._network.list_notes()

    @fill_docstring
    def summary(
        self, alpha: float = 0.05, *, weights: Weights | None = None, max_edges: int = 20
    ) -> FitSummary:
        """Summarise the fit: its settings, the strongest edges, and notes on how to read them.

        Parameters
        ----------
        %(alpha)s
        %(optional_weights)s
        max_edges : int, default 20
            How many edges to list, from the strongest down. `edges` has them all.

        Returns
        -------
        FitSummary
            A statsmodels `Summary`, to print or to export. The first table has the settings. The
            second has a row for each listed edge, with these columns:

            - `pcor` or `theta`: the estimated weight.
            - `std err`, `z`: its standard error, and the estimate divided by that.
            - `p`: the p-value, which is not corrected for multiple testing.
            - `[0.025`, `0.975]`: the limits of the confidence interval, here for the default
              `alpha`.

        Examples
        --------
        >>> import selgraph as sg
        >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
        >>> res = sg.SelectiveGraphModel(data).fit(seed=1)
        >>> summary = res.summary(max_edges=2)  # print(summary) shows it
        >>> summary.tables[1].title
        'Partial correlations: the 2 strongest; 2 not shown, see edges()'
        """
        weights = self._network.choose_weights(weights)
        max_edges = checks.count("max_edges", max_edges, 1)
        return summarize_network(
            self._network.data,
            self._network.fit,
            self.edges(alpha, weights=weights),
            notes=self.notes,
            weights=weights,
            alpha=alpha,
            max_edges=max_edges,
        )

    @fill_docstring
    def edges(
        self,
        alpha: float = 0.05,
        *,
        weights: Weights = "pcor",
        adjust: Adjustment | None = None,
        top: int | None = None,
    ) -> pd.DataFrame:
        """Return each selected edge with its estimate, p-value and confidence interval.

        Being selected does not make an edge significant: go by its p-value or interval. A pair that
        is not in the table was not tested, and may still have an edge: see `pairs`.

        Parameters
        ----------
        %(alpha)s
        %(weights)s
        %(adjust)s
        %(top)s

        Returns
        -------
        DataFrame
            One row for each selected edge, with these columns:

            - `node1`, `node2`: the nodes that the edge joins.
            - `estimate`: its estimated weight, by default the partial correlation.
            - `std_err`: the standard error of the estimate.
            - `statistic`: the estimate divided by its standard error.
            - `pvalue`: the two-sided p-value for a weight of 0. It allows for the selection, so
              neither it nor the interval can be recomputed from `statistic` and `std_err`.
            %(interval_columns)s
            - `penalized`, only under the edgewise method: the lasso's own, shrunken weight, which
              is what qgraph's EBICglasso reports. The interval is not for this number.

        Raises
        ------
        InputError
            If the fit is by the polyhedral method and `weights` is not "precision", or `adjust` is
            "max-t".

        Examples
        --------
        >>> import selgraph as sg
        >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
        >>> res = sg.SelectiveGraphModel(data).fit(seed=1)
        >>> edges = res.edges(adjust="holm")
        >>> significant = edges[edges["pvalue_adj"] <= 0.05]
        >>> significant[["node1", "node2", "estimate", "ci_lower", "ci_upper"]].round(2)
          node1 node2  estimate  ci_lower  ci_upper
        0    x1    x2      0.25      0.17      0.33
        1    x2    x3      0.50      0.43      0.57
        2    x3    x4     -0.19     -0.26     -0.11
        3    x4    x5      0.45      0.38      0.52
        """
        return self._network.tabulate_edges(alpha, weights, adjust, top)

    @fill_docstring
    def pairs(
        self,
        alpha: float = 0.05,
        *,
        negligible: float = NEGLIGIBLE_PCOR,
        adjust: PvalueAdjustment | None = "fdr_bh",
    ) -> pd.DataFrame:
        """Judge every pair of nodes, selected or not: is its edge present, negligible or undecided?

        This needs a fit by the edgewise method. No data can show that an edge is exactly 0, but
        they can show that it is too small to matter. In a small sample most pairs are undecided.

        All pairs are listed, so the tests need no allowance for selection. A selected edge can
        therefore have another p-value here than in `edges`. Report one table or the other, and do
        not pick the smaller p-value.

        Parameters
        ----------
        %(alpha)s
        %(pair_options)s

        Returns
        -------
        DataFrame
            One row for each pair of nodes, with these columns:

            - `node1`, `node2`: the two nodes.
            - `estimate`, `std_err`: their partial correlation, and its standard error.
            - `statistic`: the estimate divided by its standard error.
            - `pvalue`: the two-sided p-value for a partial correlation of 0.
            %(interval_columns)s
            - `penalized`: the lasso's own weight, which is 0 unless the pair was selected.
            - `selected`: whether the pair is a selected edge.
            - `pvalue_negligible`: the p-value of two one-sided tests. A small one shows that the
              partial correlation lies within ±`negligible`.
            - `pvalue_negligible_adj`, only with `adjust`: that p-value, corrected in the same way.
            - `verdict`: "present" if the first test is significant, else "negligible" if the second
              is, and else "undecided". So an edge that is real but tiny counts as present.

            `attrs` has `alpha`, `negligible` and `adjust`.

        Raises
        ------
        InputError
            If the fit is by another method.

        Examples
        --------
        >>> import selgraph as sg
        >>> data = sg.simulate.chain(4, seed=1).sample(1000, seed=1)
        >>> res = sg.SelectiveGraphModel(data).fit("edgewise")
        >>> res.pairs()[["node1", "node2", "estimate", "selected", "verdict"]].round(2)
          node1 node2  estimate  selected     verdict
        0    x1    x2     -0.31      True     present
        1    x1    x3     -0.00     False  negligible
        2    x1    x4      0.02     False  negligible
        3    x2    x3     -0.39      True     present
        4    x2    x4     -0.00     False  negligible
        5    x3    x4      0.41      True     present
        """
        return self._network.tabulate_pairs(alpha, negligible, adjust)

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
        """Return the centralities of the nodes, with p-values and confidence intervals.

        To learn whether one node is more central than another, use `differences` or `t_test`.
        Whether their two intervals overlap does not answer that.

        If you pick a node by its estimate, use `adjust="max-t"`. Under the edgewise method, do so
        also if you pick it by its number of selected edges.

        Parameters
        ----------
        %(measures)s
        %(alpha)s
        %(weights)s
        %(nodes)s
        %(adjust)s
            Its tests are all two-sided, and it raises `n_boot` as far as its wider intervals need.
        %(n_boot)s

        Returns
        -------
        DataFrame
            One row for each measure and node, with these columns:

            - `node`, `measure`: the name of the node, and of the centrality.
            - `estimate`: the number to report. Sampling error inflates a sum of absolute values,
              so a strength is corrected for it, and is mostly smaller than the sum of its edges'
              sizes. It is never below the size of the expected influence, and often equals it. R2
              is corrected too, much as a regression's adjusted R2 is.
            - `estimate_adj`: the same number, for programs that read this column. It differs only
              where `estimate` is not corrected: under the paper's estimators, and in results that
              an earlier version saved.
            - `pvalue`: the p-value for a centrality of 0. It is one-sided for a strength, which
              cannot be negative.
            %(interval_columns)s

            A node with no edges to count has the estimate 0, and NaN for its test.

        Raises
        ------
        InputError
            If a bridge measure is asked of a model without communities, or the method of the fit
            cannot test a measure.

        Examples
        --------
        >>> import selgraph as sg
        >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
        >>> res = sg.SelectiveGraphModel(data).fit(seed=1)
        >>> table = res.centrality("EI")
        >>> table[["node", "measure", "estimate", "ci_lower", "ci_upper"]].round(2)
          node measure  estimate  ci_lower  ci_upper
        0   x1      EI      0.25      0.17      0.33
        1   x2      EI      0.76      0.67      0.85
        2   x3      EI      0.32      0.21      0.42
        3   x4      EI      0.27      0.16      0.37
        4   x5      EI      0.45      0.38      0.52
        """
        return self._network.tabulate_centrality(
            measures, alpha, weights=weights, nodes=nodes, adjust=adjust, n_boot=n_boot
        )

    @fill_docstring
    def differences(
        self,
        measure: Measure | Literal["edge"] = "NS",
        alpha: float = 0.05,
        *,
        weights: Weights = "pcor",
        nodes: NodeNames | None = None,
        adjust: PvalueAdjustment | None = "fdr_bh",
        n_boot: int = N_BOOT,
    ) -> pd.DataFrame:
        """Test the difference in a centrality between every two nodes, or between every two edges.

        A large p-value does not show that the two are equal. See how wide the interval is.

        Parameters
        ----------
        %(measure_to_compare)s
        %(alpha)s
        %(weights)s
        %(nodes)s
        %(adjust_of_differences)s
        %(n_boot)s

        Returns
        -------
        DataFrame
            One row for each pair, with these columns:

            - `node1`, `node2`: the nodes that are compared. For the measure "edge" the columns are
              `edge1` and `edge2`, with labels such as `pcor[a, b]`.
            - `measure`: what is compared.
            - `estimate`: the value of the first minus that of the second.
            - `pvalue`: the p-value for no difference.
            %(interval_columns)s

        Raises
        ------
        InputError
            If there are fewer than two nodes, or so many that you must choose some with `nodes`.

        Examples
        --------
        >>> import selgraph as sg
        >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
        >>> res = sg.SelectiveGraphModel(data).fit(seed=1)
        >>> table = res.differences("EI", nodes=["x1", "x2", "x3"])
        >>> table[["node1", "node2", "estimate", "pvalue_adj", "ci_lower", "ci_upper"]].round(2)
          node1 node2  estimate  pvalue_adj  ci_lower  ci_upper
        0    x1    x2     -0.50        0.00     -0.57     -0.43
        1    x1    x3     -0.06        0.38     -0.20      0.08
        2    x2    x3      0.44        0.00      0.33      0.55
        """
        differences = self._network.compare_pairs(
            measure, alpha, weights=weights, nodes=nodes, adjust=adjust, n_boot=n_boot
        )
        return differences.tabulate()

    # Reruns of the whole fit.

    @fill_docstring
    def stability(
        self,
        runs: int = 100,
        *,
        measure: Measure | Literal["edge"] | None = None,
        alpha: float = 0.05,
        adjust: Adjustment | None = None,
        seed: int | None = None,
        n_jobs: int | None = None,
    ) -> pd.DataFrame:
        """Repeat the fit with other seeds, to see how much edges and ranks of nodes depend on that.

        The selection involves random noise or a random split, so another seed gives a somewhat
        different network. The observations stay the same in every rerun. So this shows what is due
        to the seed, and not what would replicate in new participants, and it is not bootnet's
        case-dropping stability. It only describes: report the fit whose seed you fixed in advance.

        Parameters
        ----------
        runs : int, default 100
            The number of reruns, at least 2.
        measure : str, optional
            One centrality, such as "NS", as in `centrality`, to see how the nodes' estimates and
            ranks vary. By default, or with "edge", the table is of the edges.
        alpha : float, default 0.05
            The significance level at which an edge or a centrality counts as significant.
        adjust : str, optional
            A correction for multiple testing within each rerun, as in `edges`. By default there is
            none.
        %(seed_of_results)s
        %(n_jobs)s

        Returns
        -------
        DataFrame
            For the edges, one row for each pair that some rerun selected, with these columns:

            - `node1`, `node2`: the two nodes.
            - `selected`: the share of the reruns that selected the edge.
            - `significant`: the share of the reruns in which it was selected and significant.

            For a `measure`, one row for each node:

            - `node`, `measure`: the name of the node, and of the centrality.
            - `estimate`: its estimate in this fit, as in `centrality`.
            - `estimate_min`, `estimate_max`: its range over the reruns. This is not a confidence
              interval, and it grows with `runs`.
            - `rank`: its rank by `estimate` in this fit. 1 is the highest, and nodes that tie all
              get the best of their ranks.
            - `rank_min`, `rank_max`: its best and its worst rank in the reruns.
            - `strongest`: the share of the reruns in which it ranks first. Nodes that tie share
              that rerun.
            - `significant`: the share of the reruns in which it differs significantly from 0.

            %(stability_attributes)s

        Raises
        ------
        InputError
            If the method draws nothing at random ("edgewise", "naive" and "polyhedral"), if this is
            one group of a comparison, or if the results were loaded and a rerun needs the
            observations, as it does with the default options.
        FitError
            If every rerun fails.

        Examples
        --------
        >>> import selgraph as sg
        >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
        >>> res = sg.SelectiveGraphModel(data).fit(seed=1)
        >>> table = res.stability(runs=10)
        >>> table[table["significant"] > 0.5]
          node1 node2  selected  significant
        0    x1    x2       1.0          1.0
        3    x2    x3       1.0          1.0
        6    x3    x4       1.0          1.0
        8    x4    x5       1.0          1.0
        >>> ranks = res.stability(runs=10, measure="EI")
        >>> ranks[["node", "rank", "rank_min", "rank_max", "strongest"]].head(2)
          node  rank  rank_min  rank_max  strongest
        0   x1   5.0       4.0       5.0        0.0
        1   x2   1.0       1.0       1.0        1.0
        """
        reruns = check_reruns(
            self._network, runs=runs, alpha=alpha, adjust=adjust, seed=seed, n_jobs=n_jobs
        )
        return rerun_network(self._network, check_measure(measure), reruns)

    @fill_docstring
    def case_drop(
        self,
        runs: int = 1000,
        *,
        measures: Measure | Literal["edge"] | Sequence[Measure | Literal["edge"]] | None = None,
        seed: int | None = None,
        n_jobs: int | None = None,
    ) -> CaseDrop:
        """Run bootnet's case-dropping bootstrap, for the correlation-stability (CS) coefficient.

        Each run drops between 5% and 75% of the rows, or of the clusters if there are any. It
        estimates the correlations and selects the network again, with the options of this fit, and
        correlates that network's centralities with those of the full sample.

        These are the centralities of the penalised network, whose weights are the column
        `penalized` of `edges`. They are not the estimates of `centrality`. The result only
        describes, and is not a test. It needs `method="edgewise"`.

        Parameters
        ----------
        runs : int, default 1000
            The number of runs. Each draws one of ten shares to drop.
        measures : str or list of str, optional
            Any of "NS", "EI", "BS", "BEI", "EI2" and "BEI2", as in `centrality`, and "edge" for the
            weights of all pairs. By default "NS" and "EI", and with communities also "BS" and
            "BEI".
        %(seed_of_results)s
        %(n_jobs)s

        Returns
        -------
        CaseDrop
            The coefficients in `cs`, the correlations in `table`, and their `plot`. A run is left
            out, with a warning, if a node does not vary in it or its correlation matrix is not
            positive definite.

        Raises
        ------
        InputError
            If the fit has another method, if this is one group of a comparison, or if the results
            hold no raw data, because they were loaded or fitted to a covariance matrix.
        FitError
            If every run fails.

        Examples
        --------
        >>> import selgraph as sg
        >>> data = sg.simulate.chain(8, seed=1).sample(500, seed=1)
        >>> res = sg.SelectiveGraphModel(data).fit("edgewise")
        >>> res.case_drop(measures=["EI", "edge"]).cs.round(2).to_dict()
        {'EI': 0.75, 'edge': 0.75}
        """
        self._network.require_own_selection("case_drop")
        found = drop_cases(
            self._network.data,
            self._network.fit,
            runs=checks.count("runs", runs, 1),
            measures=measures,
            seed=self._network.choose_seed(seed),
            n_jobs=n_jobs,
        )
        return CaseDrop(found)

    @fill_docstring
    def check_calibration(
        self,
        runs: int = 200,
        alpha: float = 0.05,
        *,
        targets: str | Sequence[str] | None = None,
        seed: int | None = None,
        n_jobs: int | None = None,
    ) -> pd.DataFrame:
        """Check by simulation how often the confidence intervals hold for data like yours.

        Each run draws as many observations or clusters as you have from your own, with replacement,
        and repeats the whole analysis with the same options. Your sample thus plays the population.
        No edge is exactly absent in it, so the columns on absent edges come from further runs, on
        data that are transformed to have just the selected edges.

        Results without the observations (loaded, or from a covariance matrix) draw normal data from
        the network fitted on the selected edges. That says nothing about the distribution of your
        own data.

        Parameters
        ----------
        runs : int, default 200
            The number of simulated data sets, at least 2.
        %(alpha)s
        %(study_targets)s
        %(seed_of_results)s
        %(n_jobs)s

        Returns
        -------
        DataFrame
            One row for each target, with the columns of `simulate.coverage_study`:

            %(coverage_columns)s
            `attrs["rows"]` says how the data were drawn: "resampled" or "Gaussian".

        Raises
        ------
        InputError
            If this is one group of a comparison, or the method supports none of the targets.

        Examples
        --------
        A real check needs the default number of runs, or more.

        >>> import selgraph as sg
        >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
        >>> res = sg.SelectiveGraphModel(data).fit(seed=1)
        >>> table = res.check_calibration(runs=10, targets=["pcor", "EI"])
        >>> table[["target", "coverage", "runs"]].round(1)
          target  coverage  runs
        0   pcor       1.0    10
        1     EI       1.0    10
        """
        self._network.require_own_selection("check_calibration")
        return check_calibration(
            self._network.data,
            self._network.fit,
            seed=self._network.choose_seed(seed),
            runs=checks.count("runs", runs, 2),
            alpha=alpha,
            targets=targets,
            n_jobs=n_jobs,
        )

    # Figures.

    @fill_docstring
    def plot_network(
        self,
        alpha: float = 0.05,
        *,
        nodes: NodeNames | None = None,
        weights: Weights | None = None,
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
        ax: "Axes | None" = None,
    ) -> "Axes":
        """Draw the network.

        A significant edge has the colour of its sign, and is wider the stronger it is. The other
        selected edges are faint, and negative edges are dashed. An edge that is not drawn may still
        exist. Like all figures, this needs matplotlib.

        Parameters
        ----------
        alpha : float, default 0.05
            The significance level at which an edge is coloured.
        %(nodes)s
        %(optional_weights)s
        adjust : str, optional
            A correction for multiple testing, as in `edges`. Only the edges that are significant
            after it are coloured. By default there is none.
        %(layout)s
        %(predictability)s
        %(long_names)s
        %(network_looks)s
        %(ax)s

        Returns
        -------
        %(returns_axes)s

        Examples
        --------
        >>> import matplotlib.pyplot as plt
        >>> import selgraph as sg
        >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
        >>> res = sg.SelectiveGraphModel(data).fit(seed=1)
        >>> ax = res.plot_network(adjust="holm", layout="circle", predictability=True)
        >>> plt.close(ax.figure)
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
        return canvas.draw_networks(figure, ax)[0]

    @fill_docstring
    def plot_edges(
        self,
        alpha: float = 0.05,
        *,
        nodes: NodeNames | None = None,
        weights: Weights | None = None,
        adjust: Adjustment | None = None,
        max_edges: int | None = MAX_EDGES,
        ax: "Axes | None" = None,
    ) -> "Axes":
        """Draw the estimates and confidence intervals of the strongest edges among `nodes`.

        A significant edge has a filled dot. The title says how many edges are left out.

        Parameters
        ----------
        %(alpha)s
        %(nodes)s
        %(optional_weights)s
        %(adjust)s
        max_edges : int or None, default 40
            The largest number of edges to draw. None draws all.
        %(ax)s

        Returns
        -------
        %(returns_axes)s

        Examples
        --------
        >>> import matplotlib.pyplot as plt
        >>> import selgraph as sg
        >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
        >>> res = sg.SelectiveGraphModel(data).fit(seed=1)
        >>> ax = res.plot_edges(max_edges=3)
        >>> plt.close(ax.figure)
        """
        weights = self._network.choose_weights(weights)
        edges = self.edges(alpha, weights=weights, adjust=adjust)
        labels = label_figure(self._network, alpha, weights, adjust)
        chart = figure_content.compose_edges(
            self._network, edges, labels, nodes=nodes, max_edges=max_edges
        )
        return draw_intervals(chart, ax)[0]

    @fill_docstring
    def plot_pairs(
        self,
        alpha: float = 0.05,
        *,
        nodes: NodeNames | None = None,
        negligible: float = NEGLIGIBLE_PCOR,
        adjust: PvalueAdjustment | None = "fdr_bh",
        ax: "Axes | None" = None,
    ) -> "Axes":
        """Draw the verdicts of `pairs`, with a cell for each pair of nodes.

        A present edge has the colour and the mark of its sign. A negligible one is white, and an
        undecided one is grey. A dot marks the pairs that the lasso selected.

        Parameters
        ----------
        %(alpha)s
        nodes : str or list of str, optional
            The names of the nodes to draw, in this order, by default all. `adjust` still counts the
            pairs of all nodes.
        %(pair_options)s
        %(ax)s

        Returns
        -------
        %(returns_axes)s

        Raises
        ------
        InputError
            If the fit is not by the edgewise method.

        Examples
        --------
        >>> import matplotlib.pyplot as plt
        >>> import selgraph as sg
        >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
        >>> ax = sg.SelectiveGraphModel(data).fit("edgewise").plot_pairs(negligible=0.15)
        >>> plt.close(ax.figure)
        """
        figure = figure_content.compose_pairs(
            self._network, alpha, nodes=nodes, negligible=negligible, adjust=adjust
        )
        return draw_cells(figure, ax)

    @fill_docstring
    def plot_centrality(
        self,
        measure: Measure | Sequence[Measure] = "NS",
        alpha: float = 0.05,
        *,
        nodes: NodeNames | None = None,
        weights: Weights | None = None,
        adjust: Adjustment | None = None,
        ax: "Axes | Sequence[Axes] | None" = None,
    ) -> "Axes | list[Axes]":
        """Draw the confidence intervals of a centrality, one for each node.

        The dot is the `estimate` of `centrality`, and is not standardised. The nodes are in the
        order of the first measure, which can be due to chance: see `plot_differences`. Of more than
        300 nodes the highest are drawn, so choose others with `nodes`.

        Parameters
        ----------
        %(measure_to_plot)s
        %(alpha)s
        %(nodes)s
        %(optional_weights)s
        %(adjust)s
        %(ax_for_each_measure)s

        Returns
        -------
        %(returns_axes_for_each_measure)s

        Examples
        --------
        >>> import matplotlib.pyplot as plt
        >>> import selgraph as sg
        >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
        >>> res = sg.SelectiveGraphModel(data).fit(seed=1)
        >>> left, right = res.plot_centrality(["NS", "EI"])
        >>> plt.close(left.figure)
        """
        weights = self._network.choose_weights(weights)
        table = self.centrality(measure, alpha, weights=weights, nodes=nodes, adjust=adjust)
        labels = label_figure(self._network, alpha, weights, adjust)
        chart = figure_content.compose_centralities(self._networks, table, labels)
        axes = draw_intervals(chart, ax)
        return axes[0] if isinstance(measure, str) else axes

    @fill_docstring
    def plot_differences(
        self,
        measure: Measure | Literal["edge"] = "NS",
        alpha: float = 0.05,
        *,
        nodes: NodeNames | None = None,
        weights: Weights | None = None,
        adjust: PvalueAdjustment | None = "fdr_bh",
        n_boot: int = N_BOOT,
        max_edges: int | None = MAX_EDGES,
        ax: "Axes | None" = None,
    ) -> "Axes":
        """Draw a grid that shows which nodes, or which edges, differ significantly.

        Each cell is a test of `differences`. A significant one is dark, and has the sign of the
        row's value minus the column's. A light grey cell does not show that the two are equal. The
        rows are in the order of their estimates, which stand beside their names.

        Parameters
        ----------
        %(measure_to_compare)s
        alpha : float, default 0.05
            The significance level at which a difference is marked.
        %(nodes)s
        %(optional_weights)s
        %(adjust_of_differences)s
        %(n_boot)s
        max_edges : int or None, default 40
            For the measure "edge": how many of the strongest edges to show, or None for all.
            `adjust` still counts all pairs.
        %(ax)s

        Returns
        -------
        %(returns_axes)s

        Examples
        --------
        >>> import matplotlib.pyplot as plt
        >>> import selgraph as sg
        >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
        >>> res = sg.SelectiveGraphModel(data).fit(seed=1)
        >>> ax = res.plot_differences("edge")
        >>> plt.close(ax.figure)
        """
        labels = label_figure(self._network, alpha, weights, adjust)
        chart, _ = figure_content.compose_differences(
            self._network, measure, labels, nodes=nodes, n_boot=n_boot, max_edges=max_edges
        )
        return draw_cells(chart, ax)

    @fill_docstring
    def plot_stability(
        self,
        table: pd.DataFrame | None = None,
        *,
        max_edges: int = MAX_STABILITY_ROWS,
        ax: "Axes | None" = None,
    ) -> "Axes":
        """Draw what happens to the edges, or to the nodes' ranks, when the fit has other seeds.

        For the edges, it shows those that are significant in this fit or in some rerun. A bar is
        the share of the reruns in which the edge is significant, and a dot the share in which it is
        selected. For a centrality, a line is the range of a node's ranks, and a dot its rank in
        this fit. This shows what is due to the seed, and not what would replicate.

        Parameters
        ----------
        table : DataFrame, optional
            A table from `stability`. By default `stability()` is called, which repeats the fit 100
            times.
        max_edges : int, default 50
            The largest number of edges, or of nodes, to draw.
        %(ax)s

        Returns
        -------
        %(returns_axes)s

        Examples
        --------
        >>> import matplotlib.pyplot as plt
        >>> import selgraph as sg
        >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
        >>> res = sg.SelectiveGraphModel(data).fit(seed=1)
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
        weights: Weights | None = None,
        adjust: Adjustment | None = None,
        measures: Measure | Sequence[Measure] | None = None,
        tests: Hypotheses | None = None,
        stability: pd.DataFrame | Sequence[pd.DataFrame] | None = None,
        case_drop: CaseDrop | None = None,
        layout: Layout | None = None,
        long_names: LongNames | None = None,
        title: str | None = None,
    ) -> None:
        """Write an HTML page with a methods paragraph, the notes, figures and tables.

        The page needs no other file. With up to 80 `nodes`, it also has their predictability, as
        rings and as a table, and grids of differences.

        Parameters
        ----------
        %(path)s
        %(alpha)s
        %(nodes)s
        %(optional_weights)s
        %(adjust)s
        %(measures)s
        %(tests)s
        %(stability)s
        case_drop : CaseDrop, optional
            What `case_drop` returned, to include with its figure.
        %(layout)s
        %(long_names)s
        %(title)s

        Examples
        --------
        >>> import os, tempfile
        >>> import selgraph as sg
        >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
        >>> res = sg.SelectiveGraphModel(data).fit(seed=1)
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     res.report(f"{folder}/report.html", measures="EI", tests="EI[x2] - EI[x5]")
        ...     os.listdir(folder)
        ['report.html']
        """
        report = HtmlReport(
            results=self,
            alpha=alpha,
            weights=self._network.choose_weights(weights),
            adjust=adjust,
            nodes=nodes,
            measures=measures,
            tests=tests,
            stability=stability,
            case_drop=case_drop,
            layout=layout,
            long_names=long_names,
        )
        report.write(path, title)

    @fill_docstring
    def to_igraph(self, *, weights: Weights | None = None, signed: bool = False) -> "igraph.Graph":
        """Return the selected network as a graph of the package igraph, which must be installed.

        What you compute from the graph, such as betweenness, has no confidence interval.

        Parameters
        ----------
        %(optional_weights)s
        %(signed)s

        Returns
        -------
        igraph.Graph
            An undirected graph, whose vertices have the `name` of their node.
            %(graph_attributes)s

        Examples
        --------
        >>> import selgraph as sg
        >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
        >>> res = sg.SelectiveGraphModel(data).fit(seed=1)
        >>> graph = res.to_igraph()
        >>> graph.vs["name"]
        ['x1', 'x2', 'x3', 'x4', 'x5']
        >>> [round(weight, 2) for weight in graph.es["weight"]]
        [0.25, 0.5, 0.19, 0.45]
        """
        return graphs.to_igraph(self._network.data, self._weigh_edges(weights, signed))

    @fill_docstring
    def to_networkx(
        self, *, weights: Weights | None = None, signed: bool = False
    ) -> "networkx.Graph":
        """Return the selected network as a graph of the package networkx, which must be installed.

        What you compute from the graph, such as betweenness, has no confidence interval.

        Parameters
        ----------
        %(optional_weights)s
        %(signed)s

        Returns
        -------
        networkx.Graph
            An undirected graph, whose nodes are the names of the nodes.
            %(graph_attributes)s

        Examples
        --------
        >>> import selgraph as sg
        >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
        >>> res = sg.SelectiveGraphModel(data).fit(seed=1)
        >>> graph = res.to_networkx(signed=True)
        >>> round(graph.edges["x3", "x4"]["weight"], 2)
        -0.19
        """
        return graphs.to_networkx(self._network.data, self._weigh_edges(weights, signed))

    @fill_docstring
    def save(self, path: FilePath) -> None:
        """Write the results to a file that `selgraph.load` reads.

        The file holds covariances and estimates, but no participant's raw data. Under the edgewise
        method it holds the covariance of all pairs. With fewer participants than pairs, an expert
        could work out their standardised scores from that, so share it as carefully as the data.

        Parameters
        ----------
        %(path)s

        Examples
        --------
        >>> import tempfile
        >>> import selgraph as sg
        >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
        >>> res = sg.SelectiveGraphModel(data).fit(seed=1)
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     res.save(f"{folder}/fit.npz")
        ...     loaded = sg.load(f"{folder}/fit.npz")
        >>> loaded.params.equals(res.params)
        True
        """
        archive.save(path, self._write_fields())

    def _weigh_edges(self, weights: Weights | None, signed: bool) -> pd.DataFrame:
        edges = self.edges(weights=self._network.choose_weights(weights))
        return graphs.add_weights(edges, checks.flag("signed", signed))

    def _build_pivots(
        self, weights: str, n_boot: int = N_BOOT, seed: int | None = None
    ) -> PivotFactory:
        return self._network.build_pivots(weights, n_boot, seed)

    def _describe_methods(
        self, alpha: float, adjust: str | None, contents: Contents = NO_TABLES
    ) -> str:
        network = self._network
        return methods_paragraph.describe_network(
            network.data, network.fit, alpha, adjust, contents
        )

    def _write_fields(self) -> archive.Fields:
        return stored_network.write_fields(self._network.data, self._network.fit)
