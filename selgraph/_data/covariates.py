"""The right side of a formula, which patsy evaluates."""

import ast
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import patsy

from selgraph._common.errors import InputError, quote_list
from selgraph._data import frames

Built = tuple[pd.DataFrame, list[str]]  # the columns, and notes on them


def names_in(right: str) -> Iterator[str]:
    """Every variable that the covariates mention."""
    try:
        description = patsy.ModelDesc.from_formula(right)
        factors = [factor for term in description.rhs_termlist for factor in term.factors]
        trees = [ast.parse(factor.code) for factor in factors]
    except (patsy.PatsyError, SyntaxError, RecursionError) as error:
        raise InputError(f"The covariates {right!r} cannot be read: {error}") from None
    if description.lhs_termlist:
        raise InputError("A formula has one '~', between the nodes and the covariates.")
    for tree in trees:
        functions = [part.func for part in ast.walk(tree) if isinstance(part, ast.Call)]
        for part in ast.walk(tree):
            match part:
                case ast.Call(func=ast.Name(id="Q"), args=[ast.Constant(value=str(name))]):
                    yield name
                case ast.Name(id=name) if part not in functions:
                    yield name


def build_matrix(right: str, frame: pd.DataFrame, scope: Any) -> Built:
    """Categories count by value, as in `site == 2`, or failing that as text: `site == '2'`."""
    matrices, failure = [], None
    has_categories = any(isinstance(dtype, pd.CategoricalDtype) for dtype in frame.dtypes)
    for as_text in (False, True)[: 1 + has_categories]:
        try:
            matrices.append(_matrix(right, frame, scope, as_text))
        except patsy.PatsyError as error:
            failure = failure or error
    if not matrices:
        raise InputError(f"The covariates cannot be built. {failure}")
    matrix = min(matrices, key=lambda each: len(_idle_terms(each)))
    if len(matrix) != len(frame):
        raise InputError(f"The covariates {right!r} must be columns of the data.")
    columns = pd.DataFrame(np.array(matrix), columns=matrix.design_info.column_names)
    return columns, idle_notes(_idle_terms(matrix))


def idle_notes(terms: list[str]) -> list[str]:
    note = f"The covariate {quote_list(terms)} is the same in every row, so it adjusts for nothing."
    return [note] if terms else []


def _matrix(right: str, frame: pd.DataFrame, scope: Any, as_text: bool) -> Any:
    columns = {name: _for_patsy(column, as_text) for name, column in frame.items()}
    plain = pd.DataFrame(columns, pd.RangeIndex(len(frame)))
    with np.errstate(all="ignore"):
        return patsy.dmatrix(
            right, plain, eval_env=scope.with_outer_namespace({"np": np}), NA_action="raise"
        )


def _for_patsy(column: pd.Series, as_text: bool) -> Any:
    """patsy knows NumPy's types only. Floats also stop an integer power from overflowing."""
    if frames.is_numeric(column):
        return frames.to_numbers(column.to_frame())[:, 0]
    if column.dtype.kind in "mM":
        raise InputError(f"Covariate {column.name!r} holds dates or times. Convert it to numbers.")
    if frames.is_ordered(column):
        return column.cat.rename_categories(str).array if as_text else column.array
    if not as_text and frames.is_numeric(values := pd.Series(np.asarray(column))):
        return pd.Categorical(values, ordered=True)  # categories that are numbers
    return pd.Series([str(value) for value in column], dtype=object)


def _idle_terms(matrix: Any) -> list[str]:
    is_constant = (np.asarray(matrix) == np.asarray(matrix)[:1]).all(axis=0)
    terms = matrix.design_info.term_name_slices.items()
    return [term for term, own in terms if term != "Intercept" and is_constant[own].all()]
