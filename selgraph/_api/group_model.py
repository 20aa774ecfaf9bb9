"""The model of several groups: checked data, ready to fit."""

from typing import Any, Self

import pandas as pd
import patsy

from selgraph._api.group_results import SelectiveGroupResults
from selgraph._api.model import warn_about_data
from selgraph._common.errors import InputError, warn
from selgraph._data import frames
from selgraph._data.formula import drop_unused_duplicates, table_of_formula
from selgraph._data.group_data import GroupData, build_group_data
from selgraph._data.node_table import DataOptions, NodeTable, table_of_all_columns
from selgraph._groups.fit import fit_groups, parts
from selgraph._groups.groups import are_linked
from selgraph._groups.permuter import Permuter
from selgraph._settings import Settings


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
        data: Any,
        groups: Any = None,
        *,
        paired: Any = None,
        communities: Any = None,
        correlation: str = DataOptions.correlation,
        ordinal: Any = None,
        missing: str = "raise",
        clusters: Any = None,
        standardize: bool = True,
    ) -> None:
        options = DataOptions(missing, correlation, ordinal, clusters)
        self._data = warn_about_data(
            build_group_data(
                data, groups, paired, options, _plain_design, lambda _: communities, standardize
            )
        )

    @classmethod
    def from_formula(
        cls,
        formula: str,
        data: Any,
        groups: Any = None,
        *,
        paired: Any = None,
        subset: Any = None,
        correlation: str = DataOptions.correlation,
        ordinal: Any = None,
        missing: str = "drop",
        clusters: Any = None,
        communities: Any = None,
        standardize: bool = True,
    ) -> Self:
        """As `SelectiveGraphModel.from_formula`. `.` leaves out the groups and the persons."""
        scope = patsy.EvalEnvironment.capture(1)

        def design_of(rows: pd.DataFrame, options: DataOptions, _: object) -> NodeTable:
            return table_of_formula(formula, rows, None, options, scope)

        options = DataOptions(missing, correlation, ordinal, clusters)
        data = drop_unused_duplicates(data, formula)
        checked = build_group_data(
            data, groups, paired, options, design_of, lambda _: communities, standardize, subset
        )
        return cls._of(warn_about_data(checked))

    @classmethod
    def _of(cls, data: GroupData) -> Self:
        model = cls.__new__(cls)
        model._data = data
        return model

    def __repr__(self) -> str:
        size = f"{len(self.groups)} groups, {len(self.nodes)} nodes, {self.nobs} observations"
        return f"<SelectiveGroupModel: {size}>"

    @property
    def groups(self) -> list[str]:
        """The labels, as text."""
        return list(self._data.data)

    @property
    def nodes(self) -> list[str]:
        """The node names, in column order."""
        return list(self._data.first.nodes)

    @property
    def nobs(self) -> int:
        """The sum of the groups' `nobs`."""
        return sum(own.description.nobs for own in self._data.data.values())

    def fit(self, method: str = Settings.method, **options: Any) -> SelectiveGroupResults:
        """Select one graph on the pooled matrix, and estimate each group on it.

        The arguments are those of `SelectiveGraphModel.fit`, without the paper's offsets and the
        polyhedral method. Only smle on independent, plain groups has a choice of `cov_type`.
        """
        if (groups := self._data.groups) is None:
            raise InputError("Saved results hold no rows. Build the model from the data again.")
        options["lam"] = frames.align_to_nodes(options.get("lam"), self.nodes, "lam")
        is_plain = all(own.description.is_plain for own in self._data.data.values())
        has_choice = is_plain and not are_linked(groups) and method == "smle"
        settings = Settings.for_groups(len(self.nodes), has_choice, method=method, **options)
        selecting, inferring = parts(groups, settings)
        results = self._results(Permuter(fit_groups(selecting, inferring, settings), inferring))
        for doubt in results._doubts:
            warn(doubt)
        return results

    def _results(self, permuter: Permuter) -> SelectiveGroupResults:
        return SelectiveGroupResults(self, self._data, permuter)


def _plain_design(rows: pd.DataFrame, options: DataOptions, _: object) -> NodeTable:
    return table_of_all_columns(rows, options)
