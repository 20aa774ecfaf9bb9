"""What the results of one network and of several groups have in common."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Self

import numpy as np
import pandas as pd

from selgraph._api import figure_content
from selgraph._api.docstrings import fill_docstring
from selgraph._api.fitted_network import FittedNetwork
from selgraph._api.selection import Selection
from selgraph._common import checks
from selgraph._common.errors import InputError, warn
from selgraph._common.keywords import check_keywords_of_methods
from selgraph._common.notes import Note
from selgraph._common.runtime import blas_threads
from selgraph._figures.network_options import NetworkOptions
from selgraph._report import doubts
from selgraph._report.methods_of_results import NO_TABLES, Contents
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
    "f_test": "use wald_test, which gives a chi-squared test",
    "df_resid": "the tests use no degrees of freedom, and nobs counts the observations",
    "df_model": "use len(edges())",
    "wald_test_terms": "use wald_test",
    "t_test_pairwise": "use differences, or t_test",
    "summary2": "use summary",
    "get_robustcov_results": "pass cov_type to fit, or clusters to the model",
    **dict.fromkeys(("llf", "aic", "bic"), _NO_LIKELIHOOD),
    **dict.fromkeys(("resid", "fittedvalues", "predict"), "a network has no outcome; see edges"),
}


@check_keywords_of_methods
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
        """Which edges were selected, as a DataFrame of booleans, nodes by nodes.

        A selected edge need not be significant, and an edge that was not selected may still exist.
        When groups are compared, they all share these edges.

        Examples
        --------
        >>> import selgraph as sg
        >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
        >>> res = sg.SelectiveGraphModel(data).fit(seed=1)
        >>> res.adjacency
               x1     x2     x3     x4     x5
        x1  False   True  False  False  False
        x2   True  False   True  False  False
        x3  False   True  False   True  False
        x4  False  False   True  False   True
        x5  False  False  False   True  False
        """
        is_edge = self._network.fit.selected.precision != 0
        np.fill_diagonal(is_edge, False)
        return self._network.label_matrix(is_edge)

    @property
    def selection(self) -> Selection:
        """What the graphical lasso did, as a `Selection`.

        It has the lasso's own `precision` matrix, the penalty `lam`, the noise `omega`, the `seed`,
        and `kkt_residual`, which is near 0 if the lasso converged.
        """
        fit = self._network.fit
        selected = fit.selected
        return Selection(
            precision=self._network.label_matrix(selected.precision),
            lam=selected.lam if isinstance(selected.lam, float) else selected.lam.copy(),
            omega=None if selected.omega is None else selected.omega.copy(),
            seed=fit.settings.seed,
            kkt_residual=selected.kkt_residual,
        )

    @fill_docstring
    def t_test(
        self,
        hypotheses: Hypotheses,
        *,
        weights: Weights = "pcor",
        alternative: Alternative | None = None,
        n_boot: int = N_BOOT,
        seed: int | None = None,
    ) -> "Contrasts":
        """Test hypotheses about edges and centralities, each on its own and with an interval.

        A test stays valid if you chose its hypothesis after seeing which edges were selected, but
        not if you chose it by the estimates or p-values. Nor are the tests corrected for their
        number. For both, use `adjust` in `edges` or `centrality`. The name is statsmodels': the
        p-values do not in general come from a t distribution.

        Under the edgewise method any pair can be tested, selected or not. There, a test allows for
        the selection of one edge or two, so name nodes and longer sums of edges in advance.

        Parameters
        ----------
        %(hypotheses)s
        %(weights)s
            This decides what the centralities sum.
        alternative : {"two-sided", "larger", "smaller"}, optional
            Whether the effect may differ from its null value in either direction, or only be larger
            or smaller. A one-sided choice also makes the intervals one-sided. By default tests are
            two-sided, except that a strength (NS, BS or GS), which cannot be negative, is tested
            against 0 in its upper tail. Its interval then stays two-sided.
        %(n_boot)s
        %(seed_of_results)s

        Returns
        -------
        Contrasts
            Print it to see a table. It has `effect`, `sd` and `pvalue`, with one entry for each
            hypothesis, and `notes`, `conf_int()`, `summary()` and `summary_frame()`.

        Raises
        ------
        InputError
            If a hypothesis cannot be read, names an unknown node or an edge that has no estimate,
            or has a term that the method of the fit cannot test.

        Notes
        -----
        %(hypothesis_terms)s

        Examples
        --------
        Is x2 more strongly connected than x5?

        >>> import selgraph as sg
        >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
        >>> res = sg.SelectiveGraphModel(data).fit(seed=1)
        >>> test = res.t_test("NS[x2] - NS[x5]")
        >>> round(test.effect, 2)
        0.3
        >>> test.conf_int().round(1)
        array([[0.2, 0.4]])

        Two hypotheses, each with its own test:

        >>> res.t_test(["pcor[x1, x2] = 0.2", "EI[x3] = EI[x4]"]).pvalue.round(2)
        array([0.18, 0.31])
        """
        side = None
        if alternative is not None:
            side = _ALTERNATIVES[checks.choice("alternative", alternative, _ALTERNATIVES)]
        pivots = self._build_pivots(weights, n_boot, seed)
        return self._test_each(self._parser.read(hypotheses), pivots, side)

    @fill_docstring
    def wald_test(
        self,
        hypotheses: Hypotheses,
        *,
        weights: Weights = "pcor",
        scalar: bool = True,
        use_f: bool = False,
    ) -> "JointTest | Contrasts":
        """Test whether several hypotheses all hold, with one χ² test.

        A small p-value says that at least one of them is false, and does not say which. Strengths
        (NS, BS and GS) and R2 cannot be tested jointly. A single hypothesis about one of those, or
        any single hypothesis under the polyhedral method, is passed on to `t_test`.

        Parameters
        ----------
        %(hypotheses)s
        %(weights)s
            This decides what the centralities sum.
        scalar : bool, default True
            Accepted for compatibility with statsmodels. It must stay True.
        use_f : bool, default False
            Accepted for compatibility with statsmodels. It must stay False.

        Returns
        -------
        JointTest or Contrasts
            A `JointTest`, with the χ² `statistic`, its degrees of freedom `df_num` and the
            `pvalue`. A hypothesis that was passed on to `t_test` gives `Contrasts`.

        Raises
        ------
        InputError
            If a hypothesis cannot be read or tested jointly, or if there are so many that the test
            would reject too often. The limit is a third of the number of observations or clusters,
            and under "smle" and "edgewise" at most 40. For more edges, use `edges(adjust="holm")`.

        Notes
        -----
        %(hypothesis_terms)s

        Examples
        --------
        Are three edges equally strong?

        >>> import selgraph as sg
        >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
        >>> res = sg.SelectiveGraphModel(data).fit(seed=1)
        >>> test = res.wald_test("pcor[x1, x2] = pcor[x2, x3] = pcor[x4, x5]")
        >>> test.df_num
        2
        >>> print(test.pvalue < 0.05)
        True
        """
        from selgraph._report.contrasts import JointTest

        if use_f or scalar is False:
            raise InputError(
                "Leave out scalar and use_f. wald_test always gives a chi-squared statistic, as a "
                "scalar."
            )
        rows = self._parser.read(hypotheses)
        pivots = self._build_pivots(weights)
        method = self._network.fit.method
        if len(rows) == 1 and not (_is_smooth(rows[0]) and method.traits.is_jointly_normal):
            return self._test_each(rows, pivots, alternative=None)
        if not method.traits.is_jointly_normal:
            raise InputError(f"Use t_test on each restriction. {method.choice} has no joint test.")

        own_pivots, own_rows = self._narrow(pivots, rows)
        statistic, df = compute_wald_statistic(own_pivots, own_rows)
        notes = self._check_hypotheses(rows, pivots) + doubts.check_joint_test(df)
        return JointTest(
            labels=[row.label for row in rows], statistic=statistic, df=df, notes=notes
        )

    def layout(self, *, nodes: NodeNames | None = None, seed: int | None = None) -> pd.DataFrame:
        """Return the place of each node in the spring layout, to edit or to reuse for another fit.

        Pass the table as `layout` to `plot_network` or `report`. A node's place means nothing by
        itself: one in the middle need not be central.

        Parameters
        ----------
        nodes : str or list of str, optional
            The names of the nodes to place, by default all.
        seed : int, optional
            Fixes the layout. The default is the seed of the fit. Another seed moves the nodes, and
            changes no estimate or test.

        Returns
        -------
        DataFrame
            One row for each node, indexed by its name, with these columns:

            - `x`, `y`: the horizontal and the vertical coordinate, between -1 and 1.

        Examples
        --------
        >>> import selgraph as sg
        >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
        >>> res = sg.SelectiveGraphModel(data).fit(seed=1)
        >>> places = res.layout()
        >>> places.columns.tolist()
        ['x', 'y']
        >>> places.loc["x1"] = [0.0, 1.0]  # move one node to the top
        """
        placed = figure_content.place_nodes(
            self._network, nodes, NetworkOptions(layout="spring"), seed
        )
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
        self,
        alpha: float = 0.05,
        *,
        weights: Weights = "pcor",
        adjust: Adjustment | None = None,
        top: int | None = None,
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
        n_boot: int = N_BOOT,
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
    def _describe_methods(
        self, alpha: float, adjust: str | None, contents: Contents = NO_TABLES
    ) -> str:
        """Return the methods of a report with these `contents`."""

    @abstractmethod
    def _write_fields(self) -> archive.Fields:
        """Return what a saved file holds."""

    def _freeze_permutations(self, n_perm: int | None) -> Self:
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
            return Contrasts(
                hypotheses=rows,
                pivots=row_pivots,
                alternative=alternative,
                notes=self._check_hypotheses(rows, pivots),
            )

    def _check_hypotheses(self, rows: list[Hypothesis], pivots: PivotFactory) -> list[Note]:
        """Return the notes that go with a test of these hypotheses, and warn of any that is new."""
        method = self._network.fit.method
        combinations = [row.combination for row in rows]
        notes = [*method.list_caveats(), *doubts.check_sums_of_pairs(pivots.fit, combinations)]
        wide_sums = [row.label for row in rows if pivots.accumulates_bias(row.combination)]
        if wide_sums:
            notes.append(doubts.describe_wide_sums(wide_sums, method))
            warn(notes[-1])
        return notes


def _is_smooth(hypothesis: Hypothesis) -> bool:
    """Whether the hypothesis has neither a strength nor R², which have no χ² test."""
    kinds = {term.kind for _, term in hypothesis.combination}
    return kinds.isdisjoint({*STRENGTH_TERMS, "R2"})
