"""The numbers and tables of a fit. This class only connects the steps and labels them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from selgraph._api.base_results import BaseResults
from selgraph._common import checks
from selgraph._common.errors import InputError, warn
from selgraph._common.types import Floats
from selgraph._data.communities import community_codes
from selgraph._data.network_data import NetworkData
from selgraph._methods.fit import Fit
from selgraph._report import doubts, tables
from selgraph._report.differences import Differences
from selgraph._report.regimes import regime_notes
from selgraph._report.rendering import FitSummary
from selgraph._report.summary import summarize_network
from selgraph._study.calibration import check_calibration
from selgraph._study.stability import measure_stability
from selgraph._targets.bootstrap import N_BOOT, Draws
from selgraph._targets.hypotheses import HypothesisParser
from selgraph._targets.network import WEIGHTS
from selgraph._targets.pivot_factory import PivotFactory
from selgraph._targets.pivots import Pivot


@dataclass(frozen=True)
class Selection:
    """The penalised solution, and the λ, ω and seed that gave it."""

    precision: pd.DataFrame
    lam: float | Floats
    omega: Floats | None
    seed: int
    kkt_residual: float


class Estimates(BaseResults):
    def __init__(self, model: Any, data: NetworkData, fit: Fit) -> None:
        self.model, self.nobs = model, data.description.nobs
        self.method, self.cov_type = fit.settings.method, fit.settings.cov_type
        self._data, self._fit = data, fit
        self._parser = HypothesisParser(
            data.nodes, fit.estimate.support, data.communities is not None
        )

    @property
    def params(self) -> pd.Series:
        """The selected precision entries and the diagonal, labelled `theta[a, b]`."""
        return self._series(self._fit.estimate.params)

    @property
    def bse(self) -> pd.Series:
        """Standard errors of `params`."""
        return self._series(np.sqrt(self._fit.estimate.cov.variances))

    @property
    def tvalues(self) -> pd.Series:
        """`params` over `bse`. The default's p-values come from a skewed law, not from these."""
        return self.params / self.bse

    @property
    def pvalues(self) -> pd.Series:
        """Two-sided p-values of `params`."""
        return self._series(self._parameter_pivot.pvalue())

    def cov_params(self) -> pd.DataFrame:
        """The covariance matrix of `params`."""
        if self.method == "polyhedral":
            warn(doubts.NAIVE_COVARIANCE)
        cov = self._fit.estimate.cov
        return pd.DataFrame(cov.matrix(), self._labels, self._labels, copy=cov.products is None)

    def conf_int(self, alpha: float = 0.05) -> pd.DataFrame:
        """Intervals for `params`, in columns 0 and 1."""
        limits = self._parameter_pivot.interval(checks.alpha(alpha))
        return pd.DataFrame(np.column_stack(limits), self._labels)

    @property
    def precision(self) -> pd.DataFrame:
        """`params` as a p x p matrix. It need not be positive definite."""
        return self._square(self._fit.estimate.support.matrix(self._fit.estimate.params))

    @property
    def partial_corr(self) -> pd.DataFrame:
        """The estimated partial correlations, with 1 on the diagonal."""
        network = self._pivots("pcor").network
        return self._square(network.support.matrix(network.values) + np.eye(len(self._data.nodes)))

    @property
    def adjacency(self) -> pd.DataFrame:
        """Which edges were selected."""
        selected = self._fit.selected.precision != 0
        return self._square(selected & ~np.eye(len(selected), dtype=bool))

    @property
    def selection(self) -> Selection:
        """The penalised solution `precision`, with `lam`, `omega`, `seed` and `kkt_residual`."""
        selected = self._fit.selected
        return Selection(
            self._square(selected.precision),
            selected.lam if isinstance(selected.lam, float) else selected.lam.copy(),
            None if selected.omega is None else selected.omega.copy(),
            self._fit.settings.seed,
            selected.kkt_residual,
        )

    @property
    def notes(self) -> list[str]:
        """Every reason to doubt this fit, as in the summary."""
        return (
            self._caveats
            + self._data.notes
            + list(self._fit.notes)
            + self._doubts
            + regime_notes(self._fit, self._data.nodes)
        )

    def summary(
        self, alpha: float = 0.05, *, weights: str | None = None, max_edges: int = 20
    ) -> FitSummary:
        """The settings, the strongest edges and notes, as a statsmodels `Summary`."""
        weights, max_edges = self._usable_weights(weights), checks.count("max_edges", max_edges, 1)
        edges = self.edges(alpha, weights=weights)
        return summarize_network(
            self._fit, self._data, edges, weights, alpha, max_edges, self.notes
        )

    def edges(
        self, alpha: float = 0.05, *, weights: str = "pcor", adjust: str | None = None
    ) -> pd.DataFrame:
        """One row per selected edge, with its estimate, test and interval.

        `adjust` adds `pvalue_adj`. Only `adjust="max-t"` also makes the intervals simultaneous.
        """
        analysis = self._pivots(weights)
        return tables.edge_table(analysis, self._data.nodes, checks.alpha(alpha), adjust)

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
        """One row per node and measure: NS, EI, and with communities BS and BEI; or any other.

        `estimate` is the plug-in value, which noise inflates for strengths. `estimate_adj` is the
        value in the middle of the test; for strengths it can be biased either way. A node with
        no edges to count has 0, and NaN for its test.

        `adjust` adds `pvalue_adj`, for the rows of the table as one family. Only `adjust="max-t"`
        also makes the intervals simultaneous, as they must be if you pick a node by its
        estimate. Its tests are two-sided, and it raises `n_boot` as far as its tails need.
        """
        analysis, chosen = self._pivots(weights, n_boot), self._parser.chosen(nodes)
        return tables.centrality_table(analysis, chosen, measures, checks.alpha(alpha), adjust)

    def differences(
        self,
        measure: str = "NS",
        alpha: float = 0.05,
        *,
        weights: str = "pcor",
        nodes: Any = None,
        adjust: str | None = "fdr_bh",
        n_boot: int = N_BOOT,
    ) -> pd.DataFrame:
        """The test and interval of `measure[node1] - measure[node2]`, for every two nodes.

        The measure `"edge"` compares every two selected edges among `nodes`, as `edge1` and
        `edge2`. `adjust` acts on the p-values alone, so each interval holds on its own.
        """
        return self._differences(measure, alpha, weights, nodes, adjust, n_boot).table()

    def stability(
        self,
        runs: int = 100,
        *,
        alpha: float = 0.05,
        adjust: str | None = None,
        seed: int | None = None,
        n_jobs: int | None = None,
    ) -> pd.DataFrame:
        """How often each pair is `selected`, and `significant`, in reruns with fresh noise.

        The rows stay the same, so this shows what is due to the seed, and not what would replicate.
        It describes: report the fit whose seed you fixed in advance.
        """
        self._require_own_selection("stability")
        seed = self._fit.settings.seed if seed is None else checks.count("seed", seed, 0)
        runs, alpha = checks.count("runs", runs, 2), checks.alpha(alpha)
        return measure_stability(self._data, self._fit.settings, runs, alpha, adjust, seed, n_jobs)

    def check_calibration(
        self,
        runs: int = 200,
        alpha: float = 0.05,
        *,
        targets: Any = None,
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
        self._require_own_selection("check_calibration")
        return check_calibration(self._data, self._fit, runs, alpha, targets, seed, n_jobs)

    @cached_property
    def _labels(self) -> list[str]:
        return [self._parser.spell(term) for term in self._parser.parameters]

    def _edge_labels(self, kind: str) -> list[str]:
        return self._parser.spell_edges(kind, self._fit.estimate.support.edges)

    @cached_property
    def _doubts(self) -> list[str]:
        return doubts.estimate_doubts(self._fit, self._data.nodes)

    @cached_property
    def _parameter_pivot(self) -> Pivot:
        return self._pivots("precision").parameters(np.arange(len(self._labels)))

    def _series(self, values: Floats) -> pd.Series:
        return pd.Series(values, self._labels, copy=True)

    def _square(self, matrix: np.ndarray) -> pd.DataFrame:
        return pd.DataFrame(matrix, self._data.nodes, self._data.nodes, copy=True)

    def _usable_weights(self, weights: str | None) -> str:
        if weights is None:
            return "precision" if self.method == "polyhedral" else "pcor"
        return weights

    def _require_own_selection(self, what: str) -> None:
        if self._fit.group is not None:
            raise InputError(
                f"{what} reruns the selection, and this graph was selected on all groups, not on "
                f"{self._fit.group!r} alone."
            )

    def _differences(
        self, measure: Any, alpha: float, weights: str, nodes: Any, adjust: Any, n_boot: int
    ) -> Differences:
        analysis, chosen = self._pivots(weights, n_boot), self._parser.chosen(nodes)
        return Differences(analysis, self._parser, chosen, measure, checks.alpha(alpha), adjust)

    def _pivots(self, weights: str, n_boot: int = N_BOOT, seed: int | None = None) -> PivotFactory:
        seed = self._fit.settings.seed if seed is None else checks.count("seed", seed, 0)
        draws = Draws(seed, checks.count("n_boot", n_boot, 99))
        codes = community_codes(self._data.communities)
        return PivotFactory(self._fit, codes, checks.choice("weights", weights, WEIGHTS), draws)
