"""The three ways to say which columns are nodes: all, a Python formula, or an R formula."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
import pandas as pd
import patsy

from selgraph._common.errors import InputError, quote_list
from selgraph._common.types import Bools, Ints
from selgraph._data import covariates, frames
from selgraph._data.confounds import read_confounds
from selgraph._data.formula import Formula, choose_nodes
from selgraph._data.labels import unused_name, with_index_as_columns
from selgraph._data.node_table import NodeTable, build_node_table
from selgraph._data.options import DataOptions
from selgraph._data.provenance import Log
from selgraph._data.scans import Scans


class NodeChoice(ABC):
    """Says which of a table's columns are nodes, and which are covariates."""

    @abstractmethod
    def build_table(self, frame: pd.DataFrame, options: DataOptions) -> NodeTable:
        """Return the nodes and covariates of the frame's usable rows."""

    def drop_unused_duplicates(self, data: Any) -> Any:
        """Return the user's table without any columns that share a name and are not needed."""
        return data

    def attach_covariates(
        self, frame: pd.DataFrame, scans: Scans | None
    ) -> tuple[pd.DataFrame, Self]:
        """Give the whole table a column for each covariate that the user keeps outside it."""
        return frame, self

    def for_rows(self, is_chosen: Bools) -> Self:
        """Return the same choice for some of the table's rows, such as one group's."""
        return self


class AllColumns(NodeChoice):
    """Every column is a node, unless it holds labels or is set aside."""

    def build_table(self, frame: pd.DataFrame, options: DataOptions) -> NodeTable:
        taken = {*options.label_columns, *options.set_aside}
        nodes = [name for name in frame.columns if name not in taken]
        return build_node_table(frame, nodes, [], options)


@dataclass(frozen=True)
class _FormulaChoice(NodeChoice):
    formula: Formula

    @abstractmethod
    def _build_covariates(self, columns: pd.DataFrame, rows: Ints) -> covariates.Built:
        """Return the covariates' matrix in these rows of the table, and notes on its terms."""

    def _build_table(
        self, frame: pd.DataFrame, covariate_columns: list[str], options: DataOptions
    ) -> NodeTable:
        nodes, notes = choose_nodes(self.formula, frame, covariate_columns, options)
        table = build_node_table(frame, nodes, covariate_columns, options)
        if not self.formula.right:
            return replace(table, notes=notes + table.notes)

        # A variable outside the table is in the table's order, which the design may have changed.
        in_table_order, places = np.unique(table.rows_and_lags, return_inverse=True)
        columns = frame[covariate_columns].iloc[in_table_order]
        terms, notes_on_terms = self._build_covariates(columns, in_table_order)
        notes += notes_on_terms
        matrix = terms.to_numpy(dtype=float, copy=True)
        is_finite = np.isfinite(matrix).all(axis=0)
        if not is_finite.all():
            culprits = quote_list(terms.columns[~is_finite].unique())
            raise InputError(
                f"Correct covariate {culprits}, or its transformation. It has values that are not "
                "finite."
            )
        # The nodes' earlier values hold the covariates' earlier effects, so those are removed too.
        with_lags = np.hstack([matrix[rows] for rows in places.reshape(table.rows_and_lags.shape)])
        return replace(
            table,
            notes=notes + table.notes,
            covariates=with_lags,
            covariate_formula=self.formula.right,
        )


@dataclass(frozen=True)
class PatsyFormula(_FormulaChoice):
    """A formula whose right side patsy evaluates, with the user's variables in `scope`.

    `tables` has the columns that were attached for each variable there which is a whole table.
    """

    scope: patsy.EvalEnvironment
    tables: Mapping[str, list[str]] = field(default_factory=dict)

    def attach_covariates(
        self, frame: pd.DataFrame, scans: Scans | None
    ) -> tuple[pd.DataFrame, Self]:
        tables = {}
        for name in covariates.find_lone_variables(self.formula.right):
            if name in frame.columns:
                continue
            confounds = read_confounds(self.scope.namespace.get(name), name, frame.index, scans)
            if confounds is not None:
                tables[name] = [unused_name(label, frame.columns) for label in confounds.columns]
                attached = confounds.set_axis(tables[name], axis=1)
                frame = Log.from_frames([frame]).attach_to(pd.concat([frame, attached], axis=1))
        return frame, replace(self, tables=tables)

    def drop_unused_duplicates(self, data: Any) -> Any:
        if not isinstance(data, pd.DataFrame) or data.columns.is_unique:
            return data
        names = self.formula.list_names()
        is_used = np.zeros(len(data.columns), dtype=bool)
        for place, (name, column) in enumerate(data.items()):
            could_be_node = frames.is_numeric(column) or frames.is_ordered(column)
            is_used[place] = str(name) in names or ("." in names and could_be_node)
        return data.loc[:, is_used | ~data.columns.duplicated(keep=False)]

    def build_table(self, frame: pd.DataFrame, options: DataOptions) -> NodeTable:
        frame = with_index_as_columns(frame, self.formula.list_names())
        variables = dict.fromkeys(covariates.find_variables(self.formula.right))
        covariate_columns = [name for name in variables if name in frame.columns]
        for columns in self.tables.values():
            covariate_columns += columns
        return self._build_table(frame, covariate_columns, options)

    def _build_covariates(self, columns: pd.DataFrame, rows: Ints) -> covariates.Built:
        scope = self.scope
        if self.tables:
            matrices = {name: frames.to_numbers(columns[own]) for name, own in self.tables.items()}
            scope = patsy.EvalEnvironment([matrices, scope.namespace], scope.flags)
        return covariates.build_matrix(self.formula.right, columns, scope)


@dataclass(frozen=True)
class EvaluatedFormula(_FormulaChoice):
    """A formula whose right side R has evaluated.

    `matrix` is R's model matrix, with each column labelled by its term. It was made from the
    table's `covariate_columns`.
    """

    covariate_columns: list[str]
    matrix: pd.DataFrame | None

    def build_table(self, frame: pd.DataFrame, options: DataOptions) -> NodeTable:
        return self._build_table(frame, self.covariate_columns, options)

    def for_rows(self, is_chosen: Bools) -> Self:
        if self.matrix is None:
            return self
        return replace(self, matrix=self.matrix[is_chosen])

    def _build_covariates(self, columns: pd.DataFrame, rows: Ints) -> covariates.Built:
        assert self.matrix is not None  # there is a right side
        matrix = self.matrix.iloc[rows]
        is_constant_column = matrix.nunique() <= 1
        is_constant_term = is_constant_column.groupby(level=0, sort=False).all()
        idle_terms = is_constant_term.index[is_constant_term].drop("(Intercept)", errors="ignore")
        return matrix, covariates.note_constant_terms(list(idle_terms))
