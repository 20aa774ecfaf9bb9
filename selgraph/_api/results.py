"""The results of one network. This class connects the steps, and labels what they return."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal

import numpy as np
import pandas as pd

from selgraph._api import figure_content
from selgraph._api.base_results import BaseResults
from selgraph._api.figure_content import MAX_EDGES, MAX_STABILITY_EDGES, label_figure
from selgraph._api.fitted_network import FittedNetwork
from selgraph._api.html_report import HtmlReport
from selgraph._common import checks
from selgraph._common.errors import warn
from selgraph._common.notes import Note
from selgraph._figures import canvas, grid, intervals, studies
from selgraph._report import doubts, graphs, methods_paragraph
from selgraph._report.rendering import FitSummary
from selgraph._report.summary import summarize_network
from selgraph._storage import archive
from selgraph._storage import network as stored_network
from selgraph._study.calibration import check_calibration
from selgraph._study.stability import measure_stability
from selgraph._targets.bootstrap import N_BOOT
from selgraph._targets.pivot_factory import PivotFactory
from selgraph.typing import (
    Adjustment,
    FilePath,
    Hypotheses,
    Layout,
    LongNames,
    Measure,
    NodeNames,
    PvalueAdjustment,
    Weights,
)

if TYPE_CHECKING:
    import igraph  # these three are optional
    import networkx
    from matplotlib.axes import Axes

    from selgraph._api.model import SelectiveGraphModel


class SelectiveGraphResults(BaseResults):
    """Estimates, intervals and tests on the selected graph. `fit` and `load` return one.

    Wherever it appears, `weights` is "pcor" or "precision": the edge weights to report and sum.
    `nodes` is a list of names, and `adjust` a method of statsmodels' `multipletests`.

    Attributes
    ----------
    model : SelectiveGraphModel
    nobs : int
    method, cov_type : str
    """

    def __init__(self, model: "SelectiveGraphModel", network: FittedNetwork) -> None:
        super().__init__({"": network}, network.parser)
        self.model = model

    def __repr__(self) -> str:
        fit = self._network.fit
        size = f"{fit.support.n_nodes} nodes, {fit.n_selected_edges} edges"
        return f"<SelectiveGraphResults: {self.method}, {size}; see summary()>"

    # The parameters, as statsmodels names them.

    @property
    def params(self) -> pd.Series:
        """The selected precision entries and the diagonal, labelled `theta[a, b]`."""
        return self._network.label_parameters(self._network.fit.estimate.params)

    @property
    def bse(self) -> pd.Series:
        """Standard errors of `params`."""
        return self._network.label_parameters(np.sqrt(self._network.fit.estimate.cov.variances))

    @property
    def tvalues(self) -> pd.Series:
        """`params` over `bse`. The default's p-values come from a skewed law, not from these."""
        return self.params / self.bse

    @property
    def pvalues(self) -> pd.Series:
        """Two-sided p-values of `params`."""
        return self._network.label_parameters(self._network.parameter_pivot.pvalue())

    def cov_params(self) -> pd.DataFrame:
        """The covariance matrix of `params`."""
        fit = self._network.fit
        if not fit.traits.is_jointly_normal:
            warn(doubts.describe_unadjusted_covariance(fit.method))
        labels = self._network.parameter_labels
        cov = fit.estimate.cov
        is_fits_own_array = cov.products is None  # otherwise `matrix` makes a new one
        return pd.DataFrame(cov.matrix(), index=labels, columns=labels, copy=is_fits_own_array)

    def conf_int(self, alpha: float = 0.05) -> pd.DataFrame:
        """Intervals for `params`, in columns 0 and 1."""
        limits = self._network.parameter_pivot.interval(checks.alpha(alpha))
        return pd.DataFrame(np.column_stack(limits), index=self._network.parameter_labels)

    # The network as a matrix.

    @property
    def precision(self) -> pd.DataFrame:
        """`params` as a p x p matrix. It need not be positive definite."""
        fit = self._network.fit
        return self._network.label_matrix(fit.support.matrix(fit.estimate.params))

    @property
    def partial_corr(self) -> pd.DataFrame:
        """The estimated partial correlations, with 1 on the diagonal."""
        support = self._network.fit.support
        off_diagonal = support.matrix(self._build_pivots("pcor").network.values)
        return self._network.label_matrix(off_diagonal + np.eye(support.n_nodes))

    # Tables.

    @property
    def notes(self) -> list[Note]:
        """Every reason to doubt this fit, as in the summary."""
        return self._network.list_notes()

    def summary(
        self, alpha: float = 0.05, *, weights: Weights | None = None, max_edges: int = 20
    ) -> FitSummary:
        """The settings, the strongest edges and notes, as a statsmodels `Summary`."""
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

    def edges(
        self, alpha: float = 0.05, *, weights: Weights = "pcor", adjust: Adjustment | None = None
    ) -> pd.DataFrame:
        """One row per selected edge, with its estimate, test and interval.

        `adjust` adds `pvalue_adj`. Only `adjust="max-t"` also makes the intervals simultaneous.
        """
        return self._network.tabulate_edges(alpha, weights, adjust)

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
        """One row per node and measure: NS, EI, and with communities BS and BEI; or any other.

        `estimate` is the plug-in value, which noise inflates for strengths. `estimate_adj` is the
        value in the middle of the test; for strengths it can be biased either way. A node with
        no edges to count has 0, and NaN for its test.

        `adjust` adds `pvalue_adj`, for the rows of the table as one family. Only `adjust="max-t"`
        also makes the intervals simultaneous, as they must be if you pick a node by its
        estimate. Its tests are two-sided, and it raises `n_boot` as far as its tails need.
        """
        return self._network.tabulate_centrality(
            measures, alpha, weights=weights, nodes=nodes, adjust=adjust, n_boot=n_boot
        )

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
        """The test and interval of `measure[node1] - measure[node2]`, for every two nodes.

        The measure `"edge"` compares every two selected edges among `nodes`, as `edge1` and
        `edge2`. `adjust` acts on the p-values alone, so each interval holds on its own.
        """
        differences = self._network.compare_pairs(
            measure, alpha, weights=weights, nodes=nodes, adjust=adjust, n_boot=n_boot
        )
        return differences.tabulate()

    # Reruns of the whole fit.

    def stability(
        self,
        runs: int = 100,
        *,
        alpha: float = 0.05,
        adjust: Adjustment | None = None,
        seed: int | None = None,
        n_jobs: int | None = None,
    ) -> pd.DataFrame:
        """How often each pair is `selected`, and `significant`, in reruns with fresh noise.

        The rows stay the same, so this shows what is due to the seed, and not what would replicate.
        It describes: report the fit whose seed you fixed in advance.
        """
        self._network.require_own_selection("stability")
        return measure_stability(
            self._network.data,
            self._network.fit.method,
            seed=self._network.choose_seed(seed),
            runs=checks.count("runs", runs, 2),
            alpha=checks.alpha(alpha),
            adjust=adjust,
            n_jobs=n_jobs,
        )

    def check_calibration(
        self,
        runs: int = 200,
        alpha: float = 0.05,
        *,
        targets: str | Sequence[str] | None = None,
        seed: int | None = None,
        n_jobs: int | None = None,
    ) -> pd.DataFrame:
        """The coverage found when selection and inference are rerun on simulated data.

        Each run draws as many rows or clusters as you have from your own, with replacement, and
        treats them alike. No edge is exactly absent among those, so the columns on absent edges
        come from further runs, which are moved to have the refitted graph. A fit without rows
        (loaded, or from a covariance) draws Gaussian rows from the refit; `attrs["rows"]` says
        which it was. The table is that of `simulate.coverage_study`.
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
        ax: "Axes | None" = None,
    ) -> "Axes":
        """The network. Significant edges are coloured, as wide as strong; negative ones are dashed.

        Parameters
        ----------
        layout : "spring", "circle" or coordinates, optional
            By default springs, and a circle beyond 500 nodes. Coordinates are as from `layout()`.
        predictability : bool
            Draw each node's `R2`, as `estimate_adj`, in a ring.
        long_names : mapping or sequence, optional
            A text for each node, such as an item's wording, for a key under the network.
        """
        figure = figure_content.compose_networks(
            self._networks,
            label_figure(self._network, alpha, weights, adjust),
            nodes=nodes,
            layout=layout,
            predictability=predictability,
            long_names=long_names,
        )
        return canvas.draw_networks(figure, ax)[0]

    def plot_edges(
        self,
        alpha: float = 0.05,
        *,
        nodes: NodeNames | None = None,
        weights: Weights | None = None,
        adjust: Adjustment | None = None,
        max_edges: int = MAX_EDGES,
        ax: "Axes | None" = None,
    ) -> "Axes":
        """Intervals of the strongest edges among `nodes`."""
        weights = self._network.choose_weights(weights)
        edges = self.edges(alpha, weights=weights, adjust=adjust)
        labels = label_figure(self._network, alpha, weights, adjust)
        return self._draw_edges(edges, labels, nodes, max_edges, ax)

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
        """Intervals of a centrality, around its `estimate_adj`.

        A list of measures stands side by side, and takes and returns one Axes for each.
        """
        weights = self._network.choose_weights(weights)
        table = self.centrality(measure, alpha, weights=weights, nodes=nodes, adjust=adjust)
        labels = label_figure(self._network, alpha, weights, adjust)
        axes = intervals.draw_centrality_panels(table, labels, ax)
        return axes[0] if isinstance(measure, str) else axes

    def plot_differences(
        self,
        measure: Measure | Literal["edge"] = "NS",
        alpha: float = 0.05,
        *,
        nodes: NodeNames | None = None,
        weights: Weights | None = None,
        adjust: PvalueAdjustment | None = "fdr_bh",
        n_boot: int = N_BOOT,
        max_edges: int = MAX_EDGES,
        ax: "Axes | None" = None,
    ) -> "Axes":
        """The grid of `differences`, with the significant ones marked by their sign.

        For `"edge"` it shows the strongest edges, and `adjust` still counts all pairs.
        """
        labels = label_figure(self._network, alpha, weights, adjust)
        shown = figure_content.compose_difference_grid(
            self._network, measure, labels, nodes=nodes, n_boot=n_boot, max_edges=max_edges
        )
        return grid.draw_difference_grid(shown, labels, ax)

    def plot_stability(
        self,
        table: pd.DataFrame | None = None,
        *,
        max_edges: int = MAX_STABILITY_EDGES,
        ax: "Axes | None" = None,
    ) -> "Axes":
        """The edges that are significant here or in some rerun of `table`, from `stability()`."""
        checks.count("max_edges", max_edges, 1)  # before any reruns
        if table is None:
            table = self.stability()
        rows, counts, labels = figure_content.compose_stability(self._network, table, max_edges)
        return studies.draw_stability(rows, counts, labels, ax)

    # Ways to take the results elsewhere.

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
        stability: pd.DataFrame | None = None,
        layout: Layout | None = None,
        long_names: LongNames | None = None,
        title: str | None = None,
    ) -> None:
        """Write one self-contained HTML page: a methods paragraph, notes, figures and tables.

        `tests` are hypotheses, as in `t_test`, and `stability` a table from `stability()`. The
        other arguments are as in the plots and in `centrality`. Up to 80 `nodes` get rings and
        grids of differences.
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
            layout=layout,
            long_names=long_names,
        )
        report.write(path, title)

    def to_igraph(self, *, weights: Weights | None = None, signed: bool = False) -> "igraph.Graph":
        """A python-igraph graph. Edges have the columns of `edges`, `sign` and `weight`.

        Most graph algorithms need a positive `weight`, so only `signed` gives it its sign.
        """
        return graphs.to_igraph(self._network.data, self._weigh_edges(weights, signed))

    def to_networkx(
        self, *, weights: Weights | None = None, signed: bool = False
    ) -> "networkx.Graph":
        """A networkx graph, with the attributes of `to_igraph`."""
        return graphs.to_networkx(self._network.data, self._weigh_edges(weights, signed))

    def save(self, path: FilePath) -> None:
        """Write a file that `selgraph.load` reads. It holds covariances, but no raw rows."""
        with archive.replacing(path) as file:
            archive.write(file, self._write_fields())

    def _weigh_edges(self, weights: Weights | None, signed: bool) -> pd.DataFrame:
        edges = self.edges(weights=self._network.choose_weights(weights))
        return graphs.add_weights(edges, checks.flag("signed", signed))

    def _build_pivots(
        self, weights: str, n_boot: int = N_BOOT, seed: int | None = None
    ) -> PivotFactory:
        return self._network.build_pivots(weights, n_boot, seed)

    def _describe_methods(self, alpha: float, adjust: str | None) -> str:
        network = self._network
        return methods_paragraph.describe_network(network.data, network.fit, alpha, adjust)

    def _write_fields(self) -> archive.Fields:
        return stored_network.write_fields(self._network.data, self._network.fit)
