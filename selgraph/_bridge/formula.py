"""Reads a formula that R has evaluated. r-bridge/R/formula.R is the other end."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from selgraph._data.formula import parse_formula
from selgraph._data.labels import unused_name
from selgraph._data.node_choice import AllColumns, EvaluatedFormula, NodeChoice
from selgraph._data.node_table import NodeTable
from selgraph._data.options import DataOptions


def read_formula(formula: dict[str, Any] | None) -> NodeChoice:
    """R sends both sides as text, and the right one also as a matrix made from `used` columns."""
    if formula is None:
        return AllColumns()
    right = "" if formula["right"] is None else formula["right"]
    return _FormulaWithOutsideTerms(
        formula=replace(parse_formula(formula["left"]), right=right),
        covariate_columns=np.ravel(formula["used"]).tolist(),
        matrix=formula["matrix"],
        outside_terms=np.ravel(formula["outside"]).tolist(),
    )


@dataclass(frozen=True)
class _FormulaWithOutsideTerms(EvaluatedFormula):
    """The `outside_terms` use variables that are not in the table, such as a matrix of confounds.

    Only the table tells which rows are incomplete. So each such term that has missing values of its
    own gets a column there, which is missing in the same rows.
    """

    outside_terms: list[str]

    def build_table(self, frame: pd.DataFrame, options: DataOptions) -> NodeTable:
        has_columns = frame[self.covariate_columns].notna().all(axis=1).to_numpy()
        markers = {}
        for term in self.outside_terms:
            assert self.matrix is not None  # there is a right side
            is_missing = self.matrix[[term]].isna().any(axis=1).to_numpy() & has_columns
            if is_missing.any():
                markers[unused_name(term, frame.columns)] = np.where(is_missing, np.nan, 0.0)
        if markers:
            frame = frame.assign(**markers)
        return self._build_table(frame, [*self.covariate_columns, *markers], options)
