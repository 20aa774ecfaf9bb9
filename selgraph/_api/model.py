"""The model: checked data, ready to fit."""

import copy
from typing import Any, Self, TypeVar

import pandas as pd
import patsy

from selgraph._api.results import SelectiveGraphResults
from selgraph._common.errors import InputError, warn
from selgraph._data import frames, network_data
from selgraph._data.formula import table_of_formula
from selgraph._data.group_data import GroupData
from selgraph._data.node_table import DataOptions, table_of_all_columns
from selgraph._gaussian.scaling import to_correlation
from selgraph._methods.fit import Fit, fit_sample
from selgraph._settings import Settings

_Data = TypeVar("_Data", network_data.NetworkData, GroupData)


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
        data: Any,
        *,
        communities: Any = None,
        correlation: str = DataOptions.correlation,
        ordinal: Any = None,
        missing: str = "raise",
        clusters: Any = None,
        standardize: bool = True,
    ) -> None:
        design = table_of_all_columns(data, DataOptions(missing, correlation, ordinal, clusters))
        self._data = warn_about_data(network_data.from_table(design, communities, standardize))

    @classmethod
    def from_formula(
        cls,
        formula: str,
        data: Any,
        *,
        subset: Any = None,
        correlation: str = DataOptions.correlation,
        ordinal: Any = None,
        missing: str = "drop",
        clusters: Any = None,
        communities: Any = None,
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
        options = DataOptions(missing, correlation, ordinal, clusters)
        design = table_of_formula(formula, data, subset, options, patsy.EvalEnvironment.capture(1))
        return cls._of(warn_about_data(network_data.from_table(design, communities, standardize)))

    @classmethod
    def from_covariance(
        cls, cov: Any, nobs: int, *, communities: Any = None, standardize: bool = True
    ) -> Self:
        """From the covariance (divisor `nobs`) or Pearson correlation matrix of `nobs` rows.

        The intervals then assume Pearson correlations of complete Gaussian rows, so a polychoric
        or pairwise matrix does not serve: fit the rows, with `correlation` or `missing`. Splitting
        and the other covariance types need the rows too, and are refused. One triangle of `cov`
        may be empty.
        """
        return cls._of(
            warn_about_data(network_data.from_covariance(cov, nobs, communities, standardize))
        )

    @classmethod
    def _of(cls, data: network_data.NetworkData) -> Self:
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
        method: str = Settings.method,
        *,
        lam: Any = None,
        l1_ratio: float = Settings.l1_ratio,
        randomization: Any = Settings.randomization,
        cov_type: str | None = Settings.cov_type,
        penalize_diagonal: bool = Settings.penalize_diagonal,
        offset: str = Settings.offset,
        split: float = Settings.split,
        seed: int | None = None,
        omega: Any = None,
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
        if self._data.sample.units is None and not self._data.description.is_plain:
            raise InputError(
                "Saved results hold no rows, and a new fit of this kind of data needs them. Build "
                "the model from the data again."
            )
        settings = Settings.checked(
            len(self.nodes),
            has_rows=self._data.sample.units is not None,
            is_plain=self._data.description.is_plain,
            method=method,
            lam=frames.align_to_nodes(lam, self.nodes, "lam"),
            l1_ratio=l1_ratio,
            randomization=randomization,
            cov_type=cov_type,
            penalize_diagonal=penalize_diagonal,
            offset=offset,
            split=split,
            seed=seed,
            omega=omega,
        )
        results = self._results(fit_sample(self._data.sample, settings))
        for doubt in [*results._fit.notes, *results._doubts]:
            warn(doubt)
        return results

    def _results(self, fitted: Fit) -> SelectiveGraphResults:
        """Each fit has its own parameters, so its results get their own view of the model."""
        results = SelectiveGraphResults(copy.copy(self), self._data, fitted)
        results.model.exog_names = list(results.params.index)
        return results


def warn_about_data(data: _Data) -> _Data:
    for note in data.notes:
        if not note.endswith(tuple(data.from_file)):  # a group's name can come before it
            warn(note)
    return data
