"""What the results of one network and of several groups have in common."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Self

import numpy as np
import pandas as pd

from selgraph._api import figure_content
from selgraph._api.fitted_network import FittedNetwork
from selgraph._api.selection import Selection
from selgraph._common import checks
from selgraph._common.errors import InputError, warn
from selgraph._common.notes import Note
from selgraph._common.runtime import blas_threads
from selgraph._figures import intervals
from selgraph._figures.style import Labels, edges_among
from selgraph._report import doubts
from selgraph._report.rendering import FitSummary
from selgraph._storage import archive
from selgraph._targets.bootstrap import N_BOOT
from selgraph._targets.hypotheses import Hypothesis, HypothesisParser
from selgraph._targets.network import STRENGTH_TERMS
from selgraph._targets.pivot_factory import PivotFactory
from selgraph._targets.wald import compute_wald_statistic
from selgraph.typing import (
    Adjustment,
    Alternative,
    CovType,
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

    from selgraph._report.contrasts import Contrasts, JointTest  # slow, so imported on use

# Our names for the alternatives, and R's.
_ALTERNATIVES = {
    "two-sided": "two-sided",
    "larger": "larger",
    "smaller": "smaller",
    "two.sided": "two-sided",
    "greater": "larger",
    "less": "smaller",
}
# What statsmodels' results have and ours cannot, with what to use.
_NO_LIKELIHOOD = "selection distorts the likelihood, so compare fits by their intervals"
_IN_PLACE_OF = {
    "f_test": "use wald_test, which gives a χ²",
    "df_resid": "the tests use none; nobs counts the rows",
    "df_model": "use len(edges())",
    "wald_test_terms": "use wald_test",
    "t_test_pairwise": "use differences, or t_test",
    "summary2": "use summary",
    "get_robustcov_results": "pass cov_type to fit, or clusters to the model",
    **dict.fromkeys(("llf", "aic", "bic"), _NO_LIKELIHOOD),
    **dict.fromkeys(("resid", "fittedvalues", "predict"), "a network has no outcome; see edges"),
}


class BaseResults(ABC):
    """The base of both results classes.

    Besides the public members, the HTML report, the R bridge and the command line may use the
    private ones that are declared here, and no others. A test enforces that.

    Attributes
    ----------
    _networks
        Each network by its title: one for each group, or a single one under "".
    _network
        The first of those. All share its nodes, its graph and its method.
    _parser
        Reads hypotheses about these results.
    """

    use_t = False
    nobs: int
    method: str
    cov_type: CovType
    _networks: dict[str, FittedNetwork]
    _network: FittedNetwork
    _parser: HypothesisParser

    def __init__(self, networks: dict[str, FittedNetwork], parser: HypothesisParser) -> None:
        self._networks = networks
        self._network = next(iter(networks.values()))
        self._parser = parser
        self.nobs = sum(network.data.description.nobs for network in networks.values())
        self.method = self._network.fit.method.name
        self.cov_type = self._network.fit.method.cov_type

    if not TYPE_CHECKING:  # or mypy would take any name for an attribute

        def __getattr__(self, name: str) -> Any:
            if name in _IN_PLACE_OF:
                raise AttributeError(f"selgraph's results have no {name}: {_IN_PLACE_OF[name]}.")
            return object.__getattribute__(self, name)

    def _repr_html_(self) -> str:
        return self.summary().as_html()

    # Public members that are the same for one network and for groups.

    @property
    def adjacency(self) -> pd.DataFrame:
        """Which edges were selected."""
        is_edge = self._network.fit.selected.precision != 0
        np.fill_diagonal(is_edge, False)
        return self._network.label_matrix(is_edge)

    @property
    def selection(self) -> Selection:
        """The penalised solution `precision`, with `lam`, `omega`, `seed` and `kkt_residual`."""
        fit = self._network.fit
        selected = fit.selected
        return Selection(
            precision=self._network.label_matrix(selected.precision),
            lam=selected.lam if isinstance(selected.lam, float) else selected.lam.copy(),
            omega=None if selected.omega is None else selected.omega.copy(),
            seed=fit.settings.seed,
            kkt_residual=selected.kkt_residual,
        )

    def t_test(
        self,
        hypotheses: Hypotheses,
        *,
        weights: Weights = "pcor",
        alternative: Alternative | None = None,
        n_boot: int = N_BOOT,
        seed: int | None = None,
    ) -> "Contrasts":
        """Test each hypothesis on its own, such as `"NS[a] - NS[b]"` or `"pcor[a, b] = 0.1"`.

        Parameters
        ----------
        hypotheses : str, list of str, array R or tuple (R, q)
            Arrays run over `params`, so they are for one network only.
        alternative : {"two-sided", "larger", "smaller"}, optional
            By default two-sided, except that a strength is tested against 0 in its upper tail.
        n_boot, seed : int
            The bootstrap draws for strengths. The seed is by default the fit's.

        Returns
        -------
        ContrastResults
            With `effect`, `effect_adj` (as `estimate_adj` in `centrality`), `sd`, `pvalue`,
            `notes`, `conf_int()`, `summary()` and `summary_frame()`.
        """
        side = None
        if alternative is not None:
            side = _ALTERNATIVES[checks.choice("alternative", alternative, _ALTERNATIVES)]
        pivots = self._build_pivots(weights, n_boot, seed)
        return self._test_each(self._parser.read(hypotheses), pivots, side)

    def wald_test(
        self,
        hypotheses: Hypotheses,
        *,
        weights: Weights = "pcor",
        scalar: bool = True,
        use_f: bool = False,
    ) -> "JointTest | Contrasts":
        """The joint χ² test of smooth hypotheses: `statistic`, `df_num` and `pvalue`.

        One restriction on strengths, or under the polyhedral method, goes to `t_test`. More
        restrictions than a third of the rows or clusters, or than 40 under smle, are refused.
        `scalar` and `use_f` are statsmodels', and can only keep their defaults.
        """
        from selgraph._report.contrasts import JointTest

        if use_f or scalar is False:
            raise InputError("wald_test gives a χ² as a scalar. Leave out scalar and use_f.")
        rows = self._parser.read(hypotheses)
        pivots = self._build_pivots(weights)
        method = self._network.fit.method
        if len(rows) == 1 and not (_is_smooth(rows[0]) and method.traits.is_jointly_normal):
            return self._test_each(rows, pivots, alternative=None)
        if not method.traits.is_jointly_normal:
            raise InputError(f"{method.choice} has no joint test. Use t_test on each restriction.")

        own_pivots, own_rows = self._narrow(pivots, rows)
        statistic, df = compute_wald_statistic(own_pivots, own_rows)
        notes = self._check_hypotheses(rows, pivots) + doubts.check_joint_test(df)
        return JointTest([row.label for row in rows], statistic, df, notes)

    def layout(self, *, nodes: NodeNames | None = None, seed: int | None = None) -> pd.DataFrame:
        """The `x` and `y` of each node in the spring layout, to edit or to use for other fits.

        The seed is by default the fit's. Another one moves the nodes, and changes no number.
        """
        placed = figure_content.place_nodes(self._network, nodes, "spring", seed)
        points = placed.coordinates
        return pd.DataFrame({"x": points.real, "y": points.imag}, index=placed.names)

    # Public members that each class defines and documents in its own way.

    @property
    @abstractmethod
    def notes(self) -> list[Note]: ...

    @abstractmethod
    def summary(self, alpha: float = 0.05, *, weights: Weights = "pcor") -> FitSummary: ...

    @abstractmethod
    def edges(
        self, alpha: float = 0.05, *, weights: Weights = "pcor", adjust: Adjustment | None = None
    ) -> pd.DataFrame: ...

    @abstractmethod
    def centrality(
        self,
        measures: Measure | Sequence[Measure] | None = None,
        alpha: float = 0.05,
        *,
        weights: Weights = "pcor",
        nodes: NodeNames | None = None,
        adjust: Adjustment | None = None,
    ) -> pd.DataFrame: ...

    @abstractmethod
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
    ) -> "Axes | list[Axes]": ...

    @abstractmethod
    def plot_edges(
        self,
        alpha: float = 0.05,
        *,
        nodes: NodeNames | None = None,
        weights: Weights = "pcor",
        adjust: Adjustment | None = None,
    ) -> "Axes": ...

    @abstractmethod
    def save(self, path: FilePath) -> None: ...

    # Private members for the HTML report, the R bridge and the command line.

    @property
    def _has_groups(self) -> bool:
        return len(self._networks) > 1

    @abstractmethod
    def _build_pivots(
        self, weights: str, n_boot: int = N_BOOT, seed: int | None = None
    ) -> PivotFactory:
        """Check the user's arguments of these names, and return the pivots that they ask for."""

    @abstractmethod
    def _describe_methods(self, alpha: float, adjust: str | None) -> str:
        """Return a methods paragraph."""

    @abstractmethod
    def _write_fields(self) -> archive.Fields:
        """Return what a saved file holds."""

    def _fix_permutations(self, n_perm: int | None) -> Self:
        """Return results that keep this many permutations, and from then on use those alone."""
        return self

    def _count_permutations(self) -> int | None:
        """Return how many permutations the tests use by default, or None if there are no groups."""
        return None

    def _tabulate_comparison(
        self, alpha: float, weights: Weights, adjust: Adjustment | None
    ) -> dict[str, pd.DataFrame]:
        """Return the further tables that a comparison of groups has, by name."""
        return {}

    # Steps that both classes share.

    def _narrow(
        self, pivots: PivotFactory, rows: list[Hypothesis]
    ) -> tuple[PivotFactory, list[Hypothesis]]:
        """Return the smallest network that the hypotheses are about, and them in its terms."""
        return pivots, rows

    def _test_each(
        self, rows: list[Hypothesis], pivots: PivotFactory, alternative: str | None
    ) -> "Contrasts":
        from selgraph._report.contrasts import Contrasts

        with blas_threads():
            row_pivots = []
            for row in rows:
                own_pivots, own_rows = self._narrow(pivots, [row])
                row_pivots.append(own_pivots.pivot(own_rows[0].combination))
            return Contrasts(rows, row_pivots, alternative, self._check_hypotheses(rows, pivots))

    def _check_hypotheses(self, rows: list[Hypothesis], pivots: PivotFactory) -> list[Note]:
        """Return the notes that go with a test of these hypotheses, and warn of any that is new."""
        method = self._network.fit.method
        wide_sums = [row.label for row in rows if pivots.accumulates_bias(row.combination)]
        if not wide_sums:
            return method.list_caveats()
        note = doubts.describe_wide_sums(wide_sums, method)
        warn(note)
        return [*method.list_caveats(), note]

    def _draw_edges(
        self,
        edges: pd.DataFrame,
        labels: Labels,
        nodes: NodeNames | None,
        max_edges: int,
        ax: "Axes | None",
    ) -> "Axes":
        shown = edges_among(edges, self._parser.select_nodes(nodes))
        return intervals.draw_edge_intervals(
            shown, checks.count("max_edges", max_edges, 1), labels, ax
        )


def _is_smooth(hypothesis: Hypothesis) -> bool:
    """Whether the hypothesis has neither a strength nor R², which have no χ² test."""
    kinds = {term.kind for _, term in hypothesis.combination}
    return kinds.isdisjoint({*STRENGTH_TERMS, "R2"})
