"""The model of one network: checked data, ready to fit."""

import copy
from typing import Self

import pandas as pd
import patsy
from numpy.typing import ArrayLike

from selgraph._api.docstrings import fill_docstring
from selgraph._api.fitted_network import FittedNetwork
from selgraph._api.results import SelectiveGraphResults
from selgraph._common.errors import InputError, warn_of_all
from selgraph._common.keywords import check_keywords_of_methods
from selgraph._data import frames
from selgraph._data.builder import build_from_covariance, build_from_rows
from selgraph._data.formula import parse_formula
from selgraph._data.network_data import NetworkData
from selgraph._data.node_choice import PatsyFormula
from selgraph._data.options import DEFAULT_CORRELATION, DataOptions
from selgraph._data.request import ModelRequest
from selgraph._gaussian.scaling import to_correlation
from selgraph._methods.options import choose_method
from selgraph._methods.settings import DEFAULT_METHOD, Settings
from selgraph.typing import (
    Communities,
    Correlation,
    CovType,
    Design,
    LamRule,
    MethodName,
    Missing,
    NodeNames,
    Offset,
    RowLabels,
    RowSubset,
    Scans,
    TableLike,
)


@fill_docstring
@check_keywords_of_methods
class SelectiveGraphModel:
    """A network of partial correlations, whose edges the graphical lasso will select.

    The model checks and holds the data. Its `fit` selects the edges, and gives confidence intervals
    and tests that stay valid although the same data chose them. To adjust for covariates use
    `from_formula`, and to start from a correlation matrix use `from_covariance`.

    Parameters
    ----------
    data : DataFrame, array or list of tables
        One row for each observation, and one column for each node. The nodes of an array are named
        `x1`, `x2` and so on. The columns are always centred, and your own table is never changed.
        With a `Panel` or a `TimeSeries`, it may be a list with a table for each person or scan.
    %(communities)s
    %(correlation)s
    missing : {"raise", "drop", "pairwise", "fiml"}, default "raise"
        %(missing_choices)s
    %(clusters)s
    %(design)s
    %(standardize)s

    Raises
    ------
    InputError
        If the data cannot be used, as when a column is constant or is not numeric, or if two
        options conflict.

    See Also
    --------
    SelectiveGroupModel : Compare the networks of groups or of visits.

    Examples
    --------
    >>> import selgraph as sg
    >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
    >>> model = sg.SelectiveGraphModel(data)
    >>> model
    <SelectiveGraphModel: 5 nodes, 500 observations>
    >>> model.fit(seed=1)
    <SelectiveGraphResults: smle, 5 nodes, 4 edges; see summary()>

    With missing values, and with communities:

    >>> data.loc[:9, "x1"] = None
    >>> scales = {"mood": ["x1", "x2"], "sleep": ["x3", "x4", "x5"]}
    >>> sg.SelectiveGraphModel(data, missing="drop", communities=scales)
    <SelectiveGraphModel: 5 nodes, 490 observations>
    """

    # statsmodels' `summary_col` reads these from `results.model`.
    endog_names = "network"
    exog_names: list[str] | None = None

    def __init__(
        self,
        data: TableLike | Scans,
        *,
        communities: Communities | None = None,
        correlation: Correlation = DEFAULT_CORRELATION,
        ordinal: NodeNames | None = None,
        missing: Missing = "raise",
        clusters: RowLabels | None = None,
        design: Design | None = None,
        standardize: bool = True,
    ) -> None:
        options = DataOptions.from_arguments(
            missing=missing,
            correlation=correlation,
            ordinal=ordinal,
            clusters=clusters,
            design=design,
        )
        request = ModelRequest(
            data=data, options=options, communities=communities, standardize=standardize
        )
        self._data = build_from_rows(request)
        warn_of_all(self._data.check_notes)

    @classmethod
    @fill_docstring
    def from_formula(
        cls,
        formula: str,
        data: TableLike | Scans,
        *,
        subset: RowSubset | None = None,
        correlation: Correlation = DEFAULT_CORRELATION,
        ordinal: NodeNames | None = None,
        missing: Missing = "drop",
        clusters: RowLabels | None = None,
        design: Design | None = None,
        communities: Communities | None = None,
        standardize: bool = True,
    ) -> Self:
        """Build a model whose nodes are adjusted for covariates, such as age or site.

        Each node is regressed on the covariates, and the network is that of the residuals. The
        sample size falls by the covariates' degrees of freedom. With polychoric correlations the
        covariates act on the normal variables behind the categories, and with Spearman correlations
        on the ranks. An observation that lacks a covariate is not used.

        Parameters
        ----------
        %(formula)s
        data : DataFrame, array or list of tables
            One row for each observation, with the columns that the formula names. With a `Panel` or
            a `TimeSeries`, it may be a list with a table for each person or scan.
        %(subset)s
        %(correlation)s
        missing : {"raise", "drop", "pairwise", "fiml"}, default "drop"
            %(missing_choices)s
        %(clusters)s
        %(design)s
        %(communities)s
        %(standardize)s

        Returns
        -------
        SelectiveGraphModel
            The model, ready to fit.

        Raises
        ------
        InputError
            If the formula cannot be read, or the data cannot be used.

        Examples
        --------
        >>> import selgraph as sg
        >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1).rename(columns={"x5": "age"})
        >>> model = sg.SelectiveGraphModel.from_formula(". ~ age", data)
        >>> model.nodes
        ['x1', 'x2', 'x3', 'x4']
        >>> model.nobs
        499
        """
        options = DataOptions.from_arguments(
            missing=missing,
            correlation=correlation,
            ordinal=ordinal,
            clusters=clusters,
            design=design,
        )
        callers_scope = patsy.EvalEnvironment.capture(1)
        request = ModelRequest(
            data=data,
            node_choice=PatsyFormula(parse_formula(formula), callers_scope),
            options=options,
            subset=subset,
            communities=communities,
            standardize=standardize,
        )
        return cls._from_new_data(build_from_rows(request))

    @classmethod
    @fill_docstring
    def from_covariance(
        cls,
        cov: TableLike,
        nobs: int,
        *,
        communities: Communities | None = None,
        standardize: bool = True,
    ) -> Self:
        """Build a model from a covariance or correlation matrix, such as a published one.

        The confidence intervals then assume Pearson correlations of complete, normally distributed
        data. They would be too short for a polychoric or a pairwise matrix. In those cases give the
        observations to `SelectiveGraphModel`, with `correlation` or `missing`. `method="split"` and
        every `cov_type` but "nonrobust" need the observations too, and are refused.

        Parameters
        ----------
        cov : DataFrame or array
            The Pearson correlation matrix, or the covariance matrix with divisor `nobs` (and not
            `nobs - 1`). One triangle may be empty.
        nobs : int
            The number of observations behind the matrix.
        %(communities)s
        standardize : bool, default True
            Whether to turn covariances into correlations, which the default penalty assumes.

        Returns
        -------
        SelectiveGraphModel
            The model, ready to fit.

        Raises
        ------
        InputError
            If `cov` cannot be a covariance matrix, as when it is not square or not symmetric.

        Examples
        --------
        >>> import selgraph as sg
        >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
        >>> model = sg.SelectiveGraphModel.from_covariance(data.corr(), nobs=500)
        >>> model.fit(seed=1).cov_type
        'nonrobust'
        """
        request = ModelRequest(data=cov, communities=communities, standardize=standardize)
        return cls._from_new_data(build_from_covariance(request, nobs))

    @classmethod
    def _from_new_data(cls, data: NetworkData) -> Self:
        """Wrap data that have just been built, and warn of what their checks found."""
        warn_of_all(data.check_notes)
        return cls._from_data(data)

    @classmethod
    def _from_data(cls, data: NetworkData) -> Self:
        model = cls.__new__(cls)
        model._data = data
        return model

    def __repr__(self) -> str:
        return f"<SelectiveGraphModel: {len(self.nodes)} nodes, {self.nobs} observations>"

    @property
    def nodes(self) -> list[str]:
        """The names of the nodes, in the order of the data's columns."""
        return list(self._data.nodes)

    @property
    def communities(self) -> pd.Series | None:
        """Each node's community as text, in a Series indexed by node, or None if there are none."""
        labels = self._data.communities
        return None if labels is None else pd.Series(labels, self.nodes, name="community")

    @property
    def nobs(self) -> int:
        """The number of observations used, minus the degrees of freedom of any covariates."""
        return self._data.description.nobs

    @property
    def nobs_effective(self) -> int:
        """The effective sample size, which sets the default penalty and the noise.

        It is the number of complete, independent, normally distributed observations that would be
        as informative as yours: `nobs`, minus what ordinal scales, missing values and the
        sampling design cost.
        """
        return self._data.sample.nobs

    @property
    def corr(self) -> pd.DataFrame:
        """The correlation matrix that the network is built from, adjusted for any covariates.

        These are ordinary correlations. The partial ones are in the results' `partial_corr`.

        Examples
        --------
        >>> import selgraph as sg
        >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
        >>> sg.SelectiveGraphModel(data[["x1", "x2", "x3"]]).corr.round(2)
              x1    x2    x3
        x1  1.00  0.29  0.17
        x2  0.29  1.00  0.53
        x3  0.17  0.53  1.00
        """
        return pd.DataFrame(to_correlation(self._data.sample.cov), self.nodes, self.nodes)

    @fill_docstring
    def fit(
        self,
        method: MethodName = DEFAULT_METHOD,
        *,
        lam: float | TableLike | LamRule | None = Settings.lam,
        ebic_gamma: float = Settings.ebic_gamma,
        l1_ratio: float = Settings.l1_ratio,
        randomization: float | ArrayLike = Settings.randomization,
        cov_type: CovType | None = Settings.cov_type,
        penalize_diagonal: bool | None = None,
        offset: Offset = Settings.offset,
        split: float = Settings.split,
        seed: int | None = None,
        omega: ArrayLike | None = Settings.omega,
    ) -> SelectiveGraphResults:
        """Select the edges, and estimate them in a way that allows for the selection.

        Ordinary confidence intervals are misleading after the graphical lasso, because it tends to
        keep the edges that chance made look strong. The intervals of this fit correct for that. The
        defaults suit continuous measures and Likert items, so most analyses need only a `seed`.

        The intervals are for the weights that you would get by fitting a network with just the
        selected edges to the whole population. If a real edge was missed, these can differ from the
        true partial correlations. An edge that was not selected gets no interval, and may still
        exist. For intervals on the true network, and no seed, use `fit("edgewise")`.

        Parameters
        ----------
        %(method)s
        %(selection_options)s
        %(cov_type)s

            The default is "robust". It is "nonrobust" for a model without the observations (as from
            `from_covariance`), for the methods "naive" and "polyhedral", and for any `offset` but
            "exact". Ordinal, ranked and incomplete data, clusters and designs have only "robust".
        %(further_fit_options)s

        Returns
        -------
        SelectiveGraphResults
            The selected network, with its estimates, intervals and tests. Start with its
            `summary()`.

        Other Parameters
        ----------------
        offset : {"exact", "blend", "taper", "paper"}, default "exact"
            Advanced: this and `omega` serve only comparison with the paper by Guglielmini,
            Claeskens and Panigrahi, and an analysis of data needs neither. For "smle", it chooses
            how the correction for the selection is computed. "paper" gives the published estimator,
            and "blend" and "taper" two variants of it. Their intervals miss the strengths of highly
            connected nodes too often, and they have no `cov_type="robust"`.
        %(omega)s

        Raises
        ------
        %(fit_errors)s

        Examples
        --------
        >>> import selgraph as sg
        >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
        >>> model = sg.SelectiveGraphModel(data)
        >>> res = model.fit(seed=1)
        >>> res.edges()[["node1", "node2", "estimate", "ci_lower", "ci_upper"]].round(2)
          node1 node2  estimate  ci_lower  ci_upper
        0    x1    x2      0.25      0.17      0.33
        1    x2    x3      0.50      0.43      0.57
        2    x3    x4     -0.19     -0.26     -0.11
        3    x4    x5      0.45      0.38      0.52

        To get the graph of qgraph's EBICglasso, with intervals for the true network:

        >>> model.fit("edgewise")
        <SelectiveGraphResults: edgewise, 5 nodes, 5 edges; see summary()>
        """
        has_rows = self._data.sample.units is not None
        is_plain = self._data.description.is_plain
        if not has_rows and not is_plain:
            raise InputError(
                "Build the model from the data again. Saved results hold no raw data, and a new "
                "fit of this kind of data needs them."
            )
        options = {
            "method": method,
            "lam": frames.align_to_nodes(lam, self.nodes, "lam"),
            "ebic_gamma": ebic_gamma,
            "l1_ratio": l1_ratio,
            "randomization": randomization,
            "cov_type": cov_type,
            "penalize_diagonal": penalize_diagonal,
            "offset": offset,
            "split": split,
            "seed": seed,
            "omega": omega,
        }
        was_built_from_rows = self._data.description.n_rows is not None
        chosen = choose_method(
            options,
            len(self.nodes),
            has_rows=has_rows,
            is_plain=is_plain,
            is_loaded=was_built_from_rows and not has_rows,
        )
        network = FittedNetwork(self._data, chosen.fit(self._data.sample))
        warn_of_all(network.doubts)
        return build_results(network, self)


def build_model(request: ModelRequest, nobs: int | None = None) -> SelectiveGraphModel:
    """Build a model as the constructors do. With `nobs`, the request holds a covariance matrix."""
    data = build_from_rows(request) if nobs is None else build_from_covariance(request, nobs)
    return SelectiveGraphModel._from_new_data(data)


def build_results(
    network: FittedNetwork, model: SelectiveGraphModel | None = None
) -> SelectiveGraphResults:
    """Wrap a network in results. Each fit has its own parameters, so its own copy of the model."""
    model = SelectiveGraphModel._from_data(network.data) if model is None else copy.copy(model)
    model.exog_names = list(network.parameter_labels)
    return SelectiveGraphResults(model, network)
