"""The model of several groups: checked data, ready to fit."""

from collections.abc import Mapping
from typing import Any, Self

import patsy
from numpy.typing import ArrayLike

from selgraph._api.group_results import SelectiveGroupResults
from selgraph._common.errors import InputError, warn_of_all
from selgraph._data import frames
from selgraph._data.formula import parse_formula
from selgraph._data.group_builder import build_group_data
from selgraph._data.group_data import GroupData
from selgraph._data.node_choice import PatsyFormula
from selgraph._data.options import DEFAULT_CORRELATION, DataOptions
from selgraph._data.request import ModelRequest
from selgraph._groups.fit import fit_groups
from selgraph._groups.groups import are_linked
from selgraph._groups.permuter import Permuter
from selgraph._methods.options import choose_group_method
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


class SelectiveGroupModel:
    """The networks of two or more groups, on one graph that their pooled data will choose.

    Each group is centred and scaled on its own, and has its own thresholds and covariate slopes.
    The other arguments are those of `SelectiveGraphModel`.

    Parameters
    ----------
    data : DataFrame, array, or mapping from label to table
    groups : str or sequence
        A column, which is then no node, or one label a row. Leave it out for a mapping. Groups
        come in the order of a mapping or of a categorical's categories, and are otherwise sorted.
    paired : str or sequence, optional
        The column that links one person's rows. A person has at most one row in a group, and
        need not be in all.
    clusters : str or sequence, optional
        A label that occurs in several groups is one cluster.
    """

    def __init__(
        self,
        data: TableLike | Mapping[Any, TableLike],
        groups: RowLabels | None = None,
        *,
        paired: RowLabels | None = None,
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
        self._data = build_group_data(request, groups, paired)
        warn_of_all(self._data.check_notes)

    @classmethod
    def from_formula(
        cls,
        formula: str,
        data: TableLike | Mapping[Any, TableLike],
        groups: RowLabels | None = None,
        *,
        paired: RowLabels | None = None,
        subset: RowSubset | None = None,
        correlation: Correlation = DEFAULT_CORRELATION,
        ordinal: NodeNames | None = None,
        missing: Missing = "drop",
        clusters: RowLabels | None = None,
        communities: Communities | None = None,
        standardize: bool = True,
    ) -> Self:
        """As `SelectiveGraphModel.from_formula`. `.` leaves out the groups and the persons."""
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
        """The labels, as text."""
        return list(self._data.by_label)

    @property
    def nodes(self) -> list[str]:
        """The node names, in column order."""
        return list(self._data.first.nodes)

    @property
    def nobs(self) -> int:
        """The sum of the groups' `nobs`."""
        return sum(own.description.nobs for own in self._data.by_label.values())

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
    ) -> SelectiveGroupResults:
        """Select one graph on the pooled matrix, and estimate each group on it.

        The arguments are those of `SelectiveGraphModel.fit`, without the paper's offsets and the
        polyhedral method. Only smle on independent, plain groups has a choice of `cov_type`.
        """
        groups = self._data.groups
        if groups is None:
            raise InputError("Saved results hold no rows. Build the model from the data again.")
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
        is_each_plain = all(own.description.is_plain for own in self._data.by_label.values())
        is_plain = is_each_plain and not are_linked(groups)
        chosen = choose_group_method(options, len(self.nodes), is_plain=is_plain)
        fit, refitting = fit_groups(chosen, groups)
        results = SelectiveGroupResults(self, self._data, Permuter(fit, refitting))
        warn_of_all(results._list_doubts())
        return results


def build_group_model(
    request: ModelRequest, groups: RowLabels | None, paired: RowLabels | None
) -> SelectiveGroupModel:
    """Build a model as the constructors do."""
    return SelectiveGroupModel._from_new_data(build_group_data(request, groups, paired))
