"""The model of several groups: checked data, ready to fit."""

from collections.abc import Mapping
from typing import Self

import patsy
from numpy.typing import ArrayLike

from selgraph._api.base_results import BaseResults
from selgraph._api.docstrings import fill_docstring
from selgraph._api.group_results import SelectiveGroupResults
from selgraph._api.model import SelectiveGraphModel
from selgraph._common.errors import InputError, warn_of_all
from selgraph._common.keywords import check_keywords_of_methods
from selgraph._data import frames
from selgraph._data.formula import parse_formula
from selgraph._data.group_builder import build_group_data
from selgraph._data.group_data import GroupData
from selgraph._data.node_choice import PatsyFormula
from selgraph._data.options import DEFAULT_CORRELATION, DataOptions
from selgraph._data.request import ModelRequest
from selgraph._groups.all_pairs import fit_all_pairs
from selgraph._groups.fit import fit_groups
from selgraph._groups.groups import are_linked
from selgraph._groups.permuter import Permuter
from selgraph._methods.options import choose_group_method
from selgraph._methods.refitting import AdjustmentMethod
from selgraph._methods.settings import DEFAULT_METHOD, Settings
from selgraph.typing import (
    Communities,
    Correlation,
    CovType,
    Design,
    GroupTables,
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
class SelectiveGroupModel:
    """The networks of two or more groups, or of the same participants at several visits.

    `fit` selects one set of edges from the pooled data, and estimates each group's weights on it.
    Each group is centred and scaled on its own, and has its own covariate slopes and thresholds of
    ordinal items. So a difference in means or in units is not a difference in networks.

    Parameters
    ----------
    data : DataFrame, array or mapping
        One row for each observation, and one column for each node. Or a mapping from each group's
        label to such a table.
    %(groups)s
    %(communities)s
    %(correlation)s
    missing : {"raise", "drop", "pairwise", "fiml"}, default "raise"
        %(missing_choices)s
    %(group_clusters)s
    %(group_design)s
    %(group_standardize)s

    Raises
    ------
    InputError
        If there are fewer than two groups, if a group's data cannot be used, or if two options
        conflict.

    Examples
    --------
    >>> import selgraph as sg
    >>> patients = sg.simulate.chain(4, seed=1).sample(300, seed=1)
    >>> controls = sg.simulate.chain(4, seed=2).sample(300, seed=2)
    >>> sg.SelectiveGroupModel({"patients": patients, "controls": controls})
    <SelectiveGroupModel: 2 groups, 4 nodes, 600 observations>

    From two tables, whose rows are of the same participants in the same order:

    >>> sg.SelectiveGroupModel(patients, controls, paired=True).groups
    ['first', 'second']

    From one table, in which the same participants appear twice:

    >>> import pandas as pd
    >>> before = patients.assign(visit=1, person=range(300))
    >>> after = controls.assign(visit=2, person=range(300))
    >>> data = pd.concat([before, after], ignore_index=True)
    >>> sg.SelectiveGroupModel(data, groups="visit", paired="person").groups
    ['1', '2']
    """

    def __init__(
        self,
        data: TableLike | Scans | GroupTables,
        groups: RowLabels | None = None,
        *,
        paired: RowLabels | bool | None = None,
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
        _refuse_fitted_networks(data, groups)
        self._data = build_group_data(request, groups, paired)
        warn_of_all(self._data.check_notes)

    @classmethod
    @fill_docstring
    def from_formula(
        cls,
        formula: str,
        data: TableLike | Scans | GroupTables,
        groups: RowLabels | None = None,
        *,
        paired: RowLabels | bool | None = None,
        subset: RowSubset | None = None,
        correlation: Correlation = DEFAULT_CORRELATION,
        ordinal: NodeNames | None = None,
        missing: Missing = "drop",
        clusters: RowLabels | None = None,
        design: Design | None = None,
        communities: Communities | None = None,
        standardize: bool = True,
    ) -> Self:
        """Build a comparison whose nodes are adjusted for covariates, such as age or site.

        The adjustment is that of `SelectiveGraphModel.from_formula`, made within each group. A `.`
        in the formula leaves out the columns that `groups` and `paired` name.

        Parameters
        ----------
        %(formula)s
        data : DataFrame or mapping
            One row for each observation, with the columns that the formula names. Or a mapping from
            each group's label to such a table.
        %(groups)s
        %(subset)s
        %(correlation)s
        missing : {"raise", "drop", "pairwise", "fiml"}, default "drop"
            %(missing_choices)s
        %(group_clusters)s
        %(group_design)s
        %(communities)s
        %(group_standardize)s

        Returns
        -------
        SelectiveGroupModel
            The model, ready to fit.

        Raises
        ------
        InputError
            If the formula cannot be read, or the data cannot be used.

        Examples
        --------
        >>> import selgraph as sg
        >>> data = sg.simulate.chain(5, seed=1).sample(400, seed=1).rename(columns={"x5": "age"})
        >>> data["sex"] = ["F", "M"] * 200
        >>> model = sg.SelectiveGroupModel.from_formula(". ~ age", data, groups="sex")
        >>> model.nodes
        ['x1', 'x2', 'x3', 'x4']
        >>> model.groups
        ['F', 'M']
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
        return cls._from_new_data(build_group_data(request, groups, paired))

    @classmethod
    def _from_new_data(cls, data: GroupData) -> Self:
        """Wrap data that have just been built, and warn of what their checks found."""
        warn_of_all(data.check_notes)
        return cls._from_data(data)

    @classmethod
    def _from_data(cls, data: GroupData) -> Self:
        model = cls.__new__(cls)
        model._data = data
        return model

    def __repr__(self) -> str:
        size = f"{len(self.groups)} groups, {len(self.nodes)} nodes, {self.nobs} observations"
        return f"<SelectiveGroupModel: {size}>"

    @property
    def groups(self) -> list[str]:
        """The labels of the groups as text, in the order in which the tables compare them."""
        return list(self._data.by_label)

    @property
    def nodes(self) -> list[str]:
        """The names of the nodes, in the order of the data's columns."""
        return list(self._data.first.nodes)

    @property
    def nobs(self) -> int:
        """The sum of the groups' sample sizes, each minus the degrees of freedom of any covariates.

        A participant who is in two groups counts twice.
        """
        return sum(own.description.nobs for own in self._data.by_label.values())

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
    ) -> SelectiveGroupResults:
        """Select one set of edges from the pooled data, and estimate each group's weights on it.

        The confidence intervals and tests allow for the selection. They are for the weights that
        you would get by fitting a network with just the selected edges to each group's whole
        population. An edge that is positive in one group and negative in another can cancel in the
        pooled data, and so not be selected. The results' `all_pairs` looks for such edges.

        Under the edgewise method, the intervals are for each group's true network.

        Parameters
        ----------
        %(method)s
        %(selection_options)s
        %(cov_type)s

            The default is "robust". The others are only for "smle", with Pearson correlations of
            complete, independent observations, in groups that are not paired.
        %(further_fit_options)s

        Returns
        -------
        SelectiveGroupResults
            The differences between the groups, and each group's own network. Start with its
            `summary()`.

        Other Parameters
        ----------------
        offset : {"exact"}, default "exact"
            Advanced: this and `omega` serve only comparison with the paper by Guglielmini,
            Claeskens and Panigrahi, and an analysis of data needs neither. The other offsets of
            `SelectiveGraphModel.fit` cannot compare groups, and are refused.
        %(omega)s

        Raises
        ------
        %(fit_errors)s
            Every group must be large enough for the shared edges. If one is not, raise `lam` or
            leave that group out.

        Examples
        --------
        >>> import selgraph as sg
        >>> patients = sg.simulate.chain(4, seed=1).sample(300, seed=1)
        >>> controls = sg.simulate.chain(4, seed=2).sample(300, seed=2)
        >>> model = sg.SelectiveGroupModel({"patients": patients, "controls": controls})
        >>> model.fit(seed=1)
        <SelectiveGroupResults: smle, 2 groups, 4 nodes, 5 edges; see summary()>
        """
        groups = self._data.groups
        if groups is None:
            raise InputError(
                "Build the model from the data again. Saved results hold no raw data, and a new "
                "comparison needs them."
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
        is_each_plain = all(own.description.is_plain for own in self._data.by_label.values())
        is_plain = is_each_plain and not are_linked(groups)
        chosen = choose_group_method(options, len(self.nodes), is_plain=is_plain)
        if isinstance(chosen, AdjustmentMethod):
            fit, refitting = fit_groups(chosen, groups)
        else:
            fit = fit_all_pairs(chosen, groups)
            refitting = groups
        results = SelectiveGroupResults(self, self._data, Permuter(fit, refitting))
        warn_of_all(results._list_doubts())
        return results


def _refuse_fitted_networks(data: object, groups: object) -> None:
    """NetworkComparisonTest takes two of those, so its users will try that."""
    given = [data, groups]
    if isinstance(data, Mapping):
        given += data.values()
    elif isinstance(data, list | tuple):
        given += data[:1]
    if any(isinstance(value, BaseResults | SelectiveGraphModel) for value in given):
        raise InputError(
            "Pass the tables themselves, as in SelectiveGroupModel(data1, data2). A comparison "
            "selects one graph from the data of all groups, so it cannot start from their models "
            "or fits."
        )


def build_group_model(
    request: ModelRequest, groups: RowLabels | None, paired: RowLabels | None
) -> SelectiveGroupModel:
    """Build a model as the constructors do."""
    return SelectiveGroupModel._from_new_data(build_group_data(request, groups, paired))
