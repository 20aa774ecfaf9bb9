"""The model of one network: checked data, ready to fit."""

import copy
from typing import Self

import pandas as pd
import patsy
from numpy.typing import ArrayLike

from selgraph._api.fitted_network import FittedNetwork
from selgraph._api.results import SelectiveGraphResults
from selgraph._common.errors import InputError, warn_of_all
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
    LamRule,
    MethodName,
    Missing,
    NodeNames,
    Offset,
    RowLabels,
    RowSubset,
    TableLike,
)


class SelectiveGraphModel:
    """A Gaussian graphical model whose edges the graphical lasso will choose.

    Parameters
    ----------
    data : DataFrame or array, n x p
        One column per node. An array's nodes are `x1`, `x2`, ... Columns are always centred,
        and the caller's data are never changed.
    communities : mapping or sequence, optional
        Node to label, label to nodes, or one label per column. Bridge centralities need it.
    correlation : {"pearson", "spearman", "polychoric"}
        "polychoric" takes ordinal columns as cut from Gaussian ones, and gives each pair a
        polychoric, polyserial or Pearson correlation. "spearman" is 2 sin(πρ/6) of the ranks' ρ.
    ordinal : list of str, optional
        The ordinal columns, for "polychoric". By default: ordered categoricals, booleans, and
        whole numbers with at most 7 values.
    missing : {"raise", "drop", "pairwise", "fiml"}
        "drop" uses the complete rows, and "pairwise" each pair's own; both need values to be
        missing completely at random. "fiml" is Gaussian maximum likelihood, for Pearson
        correlations, and lets the gaps depend on observed values.
    clusters : str or sequence, optional
        A column, which is then no node, or one label a row. Rows of one cluster may depend on
        each other.
    standardize : bool
        Scale the columns to unit variance, which the default penalty assumes.
    """

    # statsmodels' `summary_col` reads these from `results.model`.
    endog_names = "network"
    exog_names: list[str] | None = None

    def __init__(
        self,
        data: TableLike,
        *,
        communities: Communities | None = None,
        correlation: Correlation = DEFAULT_CORRELATION,
        ordinal: NodeNames | None = None,
        missing: Missing = "raise",
        clusters: RowLabels | None = None,
        standardize: bool = True,
    ) -> None:
        options = DataOptions.from_arguments(
            missing=missing, correlation=correlation, ordinal=ordinal, clusters=clusters
        )
        request = ModelRequest(
            data=data, options=options, communities=communities, standardize=standardize
        )
        self._data = build_from_rows(request)
        warn_of_all(self._data.check_notes)

    @classmethod
    def from_formula(
        cls,
        formula: str,
        data: TableLike,
        *,
        subset: RowSubset | None = None,
        correlation: Correlation = DEFAULT_CORRELATION,
        ordinal: NodeNames | None = None,
        missing: Missing = "drop",
        clusters: RowLabels | None = None,
        communities: Communities | None = None,
        standardize: bool = True,
    ) -> Self:
        """Nodes on the left, adjusted for patsy covariates on the right.

        In `"a + b + Q('c d') ~ age + C(site)"`, the nodes are residualised on the covariates
        and n falls by their rank. `.` is every numeric column that is not on the right, and
        `. - id` leaves one out. `subset` is a mask of rows or a list of row labels. As in
        statsmodels, the right side is run as Python.

        Under "polychoric" the covariates act on the latent variables, and under "spearman" on the
        ranks; `.` then takes ordered categoricals too. A row that lacks a covariate is not used.
        """
        options = DataOptions.from_arguments(
            missing=missing, correlation=correlation, ordinal=ordinal, clusters=clusters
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
    def from_covariance(
        cls,
        cov: TableLike,
        nobs: int,
        *,
        communities: Communities | None = None,
        standardize: bool = True,
    ) -> Self:
        """From the covariance (divisor `nobs`) or Pearson correlation matrix of `nobs` rows.

        The intervals then assume Pearson correlations of complete Gaussian rows, so a polychoric
        or pairwise matrix does not serve: fit the rows, with `correlation` or `missing`. Splitting
        and the other covariance types need the rows too, and are refused. One triangle of `cov`
        may be empty.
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
        """The node names, in column order."""
        return list(self._data.nodes)

    @property
    def communities(self) -> pd.Series | None:
        """Each node's community, as text."""
        labels = self._data.communities
        return None if labels is None else pd.Series(labels, self.nodes, name="community")

    @property
    def nobs(self) -> int:
        """The rows used, less the rank of any covariates."""
        return self._data.description.nobs

    @property
    def nobs_effective(self) -> int:
        """The n behind λ and the noise: `nobs`, less what categories, gaps and clusters cost."""
        return self._data.sample.nobs

    @property
    def corr(self) -> pd.DataFrame:
        """The correlation matrix that was used, after any covariates."""
        return pd.DataFrame(to_correlation(self._data.sample.cov), self.nodes, self.nodes)

    def fit(
        self,
        method: MethodName = DEFAULT_METHOD,
        *,
        lam: float | TableLike | LamRule | None = Settings.lam,
        l1_ratio: float = Settings.l1_ratio,
        randomization: float | ArrayLike = Settings.randomization,
        cov_type: CovType | None = Settings.cov_type,
        penalize_diagonal: bool = Settings.penalize_diagonal,
        offset: Offset = Settings.offset,
        split: float = Settings.split,
        seed: int | None = None,
        omega: ArrayLike | None = Settings.omega,
    ) -> SelectiveGraphResults:
        """Select a graph, and estimate it in a way that allows for the selection.

        Parameters
        ----------
        method : {"smle", "fission", "split", "polyhedral", "naive"}
            The selective MLE, data fission, sample splitting, conditioning without
            randomization, or no allowance at all.
        lam : float, p x p matrix, "sparse" or "ebic", optional
            The penalty λ. By default √(2σ log p / n) with randomization, otherwise
            √(log p / n) on the rows that select; divided by `l1_ratio`. "sparse" is for
            hundreds or thousands of nodes: Φ⁻¹(1 - 1/(2p)) √((1 + σ²)/n), which lets in about p/2
            absent edges. "ebic" is for fission, split and naive.
        l1_ratio : float
            The share γ of the penalty that is lasso; the rest is ridge.
        randomization : float or d x d matrix
            The standard deviation σ of the noise added before selection, or its covariance Ω,
            with d = p(p+1)/2. For smle and fission.
        cov_type : {"robust", "nonrobust", "elliptical", "sandwich"}, optional
            "nonrobust" assumes Gaussian rows, "elliptical" allows for heavy tails, and "sandwich"
            assumes nothing but needs many rows. "robust" moves from elliptical to sandwich as
            the rows allow. It is the default for `offset="exact"`, fission and split if the
            model has rows; otherwise "nonrobust" is. Ordinal, ranked, incomplete and clustered
            rows have only "robust".
        penalize_diagonal : bool
            Whether the penalty also covers the diagonal of the precision matrix.
        offset : {"exact", "blend", "taper", "paper"}
            For smle. "paper" gives the published estimator, and "blend" and "taper" two variants
            of it. Those three cover hubs too rarely, and are for comparison.
        split : float
            For split: the share of the rows that select.
        seed : int, optional
            Fixes every random step. `None` draws one, and the results record it.
        omega : array of length d, optional
            The draw ω ~ N(0, Ω) itself, in vech order, before division by √n.

        Raises
        ------
        InputError
            If a setting is out of range, or not valid with this method.
        FitError
            If no solution or no refit exists, or the problem does not fit in memory.
        """
        has_rows = self._data.sample.units is not None
        is_plain = self._data.description.is_plain
        if not has_rows and not is_plain:
            raise InputError(
                "Saved results hold no rows, and a new fit of this kind of data needs them. Build "
                "the model from the data again."
            )
        options = {
            "method": method,
            "lam": frames.align_to_nodes(lam, self.nodes, "lam"),
            "l1_ratio": l1_ratio,
            "randomization": randomization,
            "cov_type": cov_type,
            "penalize_diagonal": penalize_diagonal,
            "offset": offset,
            "split": split,
            "seed": seed,
            "omega": omega,
        }
        chosen = choose_method(options, len(self.nodes), has_rows=has_rows, is_plain=is_plain)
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
