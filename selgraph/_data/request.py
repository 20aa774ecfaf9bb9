"""All that a user says when they make a model, whether from Python, R or the command line."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from selgraph._common.errors import InputError, quote_list
from selgraph._data.node_choice import AllColumns, NodeChoice
from selgraph._data.options import DataOptions, attach_design
from selgraph._data.scans import Scans


@dataclass(frozen=True)
class NumberedMembers:
    """Communities as R gives them: a list in which numbers are positions, counted from 1."""

    members_by_label: dict[str, Any]

    def name_members(self, nodes: list[str]) -> dict[str, list[str]]:
        name_at: dict[Any, str] = dict(enumerate(nodes, start=1))
        named = {}
        for label, members in self.members_by_label.items():
            listed = np.ravel(members).tolist()  # a lone member arrives as a scalar
            named[label] = [name_at.get(member, str(member)) for member in listed]
        return named


@dataclass(frozen=True, kw_only=True)
class ModelRequest:
    """The arguments of a model, not yet checked against its data.

    Attributes
    ----------
    data
        The user's table, or their covariance matrix.
    node_choice
        Which columns are nodes and which are covariates.
    subset, communities, standardize
        The model's arguments of these names.
    scans
        The tables that `stack_scans` has made the data from, if any.
    """

    data: Any
    node_choice: NodeChoice = field(default_factory=AllColumns)
    options: DataOptions = field(default_factory=DataOptions)
    subset: Any = None
    communities: Any = None
    standardize: bool = True
    scans: Scans | None = None

    def communities_of(self, nodes: list[str]) -> Any:
        """The communities in one of the forms that `read_community_labels` reads."""
        if isinstance(self.communities, NumberedMembers):
            return self.communities.name_members(nodes)
        return self.communities

    def stack_scans(self, scans: Scans | None) -> Self:
        """Return the same request with one table, if its data are these `scans`."""
        if scans is None:
            return self
        if not self.options.design.kind.labels_of_tables:
            raise InputError(
                "Pass design=Panel() if the tables are of different persons, or "
                "design=TimeSeries() if they are the scans of one. The data are several tables, "
                "and no other design takes those."
            )
        stacked = scans.stack(self.options.design)
        options = replace(self.options, design=scans.spread_design(self.options.design))
        subset = scans.spread_subset(self.subset)
        return replace(self, data=stacked, scans=scans, options=options, subset=subset)

    def attach_to(self, frame: pd.DataFrame) -> tuple[pd.DataFrame, Self]:
        """Give the data's table columns for the design and for the covariates that it lacks.

        Returns the rows of the subset, and the request in terms of those columns.
        """
        has_index = isinstance(self.data, pd.DataFrame)
        frame, options = attach_design(frame, self.options, has_index=has_index)
        frame, node_choice = self.node_choice.attach_covariates(frame, self.scans)
        return self._take_subset(frame), replace(self, options=options, node_choice=node_choice)

    def _take_subset(self, frame: pd.DataFrame) -> pd.DataFrame:
        """Return the rows that `subset` chooses, by a mask or by their labels."""
        if self.subset is None:
            return frame
        subset = list(self.subset) if isinstance(self.subset, Iterator) else self.subset
        try:
            chosen = frame.loc[subset]
        except (KeyError, IndexError, TypeError, ValueError, pd.errors.IndexingError):
            chosen = None
        if not isinstance(chosen, pd.DataFrame):
            raise InputError(
                "subset must be one True or False for each row, or a list of row labels."
            )
        if pd.api.types.is_list_like(subset):
            _require_distinct_rows(pd.Index(list(subset)))
        return chosen


def _require_distinct_rows(subset: pd.Index) -> None:
    if subset.inferred_type == "boolean" or not subset.has_duplicates:
        return
    repeated = quote_list(subset[subset.duplicated()].unique(), most=3)
    raise InputError(
        f"For a mask, use True and False, not 1 and 0. subset names row {repeated} more than "
        "once, and a repeated row would count as new data."
    )
