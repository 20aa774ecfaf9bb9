"""The right side of a formula, which patsy turns into a matrix of covariates."""

import ast
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import patsy

from selgraph._common.errors import InputError, quote_list
from selgraph._common.notes import Note, info_note
from selgraph._data import frames
from selgraph._samples.covariates import require_room_for_covariates

Built = tuple[pd.DataFrame, list[Note]]  # the matrix of covariates, and the notes on it

_COPIES_HELD = 5  # of that matrix at once, on the way to the simplest model


def find_variables(right: str) -> Iterator[str]:
    """Every variable that the right side of a formula mentions, once for each mention."""
    for expression in _parse_factors(right):
        yield from _find_variables(expression)


def find_lone_variables(right: str) -> list[str]:
    """The variables that are mentioned only as whole factors, and never inside an expression."""
    lone = []
    in_expressions: set[str] = set()
    for expression in _parse_factors(right):
        match expression.body:
            case [ast.Expr(value=ast.Name(id=name))]:
                lone.append(name)
            case _:
                in_expressions.update(_find_variables(expression))
    return [name for name in dict.fromkeys(lone) if name not in in_expressions]


def build_matrix(right: str, frame: pd.DataFrame, scope: patsy.EvalEnvironment) -> Built:
    """The covariates of the rows in `frame`, with a note on any term that is constant.

    A formula may refer to a category by value, as in `site == 2`, or as text: `site == '2'`. The
    wrong reading fails or makes the term constant, so both are tried and the better one is kept.
    """
    require_room_for_covariates(len(frame), _count_most_categories(right, frame), _COPIES_HELD)
    has_categories = any(isinstance(dtype, pd.CategoricalDtype) for dtype in frame.dtypes)
    readings = [False, True] if has_categories else [False]
    matrices = []
    failures = []
    for categories_as_text in readings:
        try:
            matrices.append(_evaluate(right, frame, scope, categories_as_text))
        except patsy.PatsyError as error:
            failures.append(error)
    if not matrices:
        raise InputError(
            f"Correct the right side of the formula. The covariates cannot be built. {failures[0]}"
        )
    matrix = min(matrices, key=lambda candidate: len(_find_constant_terms(candidate)))
    if len(matrix) != len(frame):
        raise InputError(f"The covariates {right!r} must be columns of the data.")
    columns = pd.DataFrame(np.asarray(matrix), columns=matrix.design_info.column_names, copy=False)
    return columns, note_constant_terms(_find_constant_terms(matrix))


def note_constant_terms(terms: list[str]) -> list[Note]:
    """The note that these terms are constant, or no note if there are none."""
    if not terms:
        return []
    text = (
        f"The covariate {quote_list(terms)} adjusts for nothing, because it is the same in every "
        "row."
    )
    return [info_note("constant-covariate", text)]


def _parse_factors(right: str) -> list[ast.Module]:
    """The syntax tree of each factor, such as `np.log(age)` and `sex` in `np.log(age):sex`."""
    try:
        description = patsy.ModelDesc.from_formula(right)
        expressions = []
        for term in description.rhs_termlist:
            expressions += [ast.parse(factor.code) for factor in term.factors]
    except (patsy.PatsyError, SyntaxError, RecursionError) as error:
        raise InputError(
            f"Correct the right side of the formula. The covariates {right!r} cannot be read: "
            f"{error}"
        ) from None
    if description.lhs_termlist:
        raise InputError("Write one '~' in the formula, between the nodes and the covariates.")
    return expressions


def _find_variables(expression: ast.Module) -> Iterator[str]:
    """The names that are quoted as Q('name'), and the bare names that are not called."""
    functions = [part.func for part in ast.walk(expression) if isinstance(part, ast.Call)]
    for part in ast.walk(expression):
        match part:
            case ast.Call(func=ast.Name(id="Q"), args=[ast.Constant(value=str(name))]):
                yield name
            case ast.Name(id=name) if part not in functions:
                yield name


def _evaluate(
    right: str, frame: pd.DataFrame, scope: patsy.EvalEnvironment, categories_as_text: bool
) -> patsy.DesignMatrix:
    columns = {
        name: _convert_for_patsy(column, categories_as_text) for name, column in frame.items()
    }
    data = pd.DataFrame(columns, index=pd.RangeIndex(len(frame)))
    scope_with_numpy = scope.with_outer_namespace({"np": np})
    with np.errstate(all="ignore"):
        layout = patsy.incr_dbuilder(right, lambda: iter([data]), scope_with_numpy, "raise")
        require_room_for_covariates(len(frame), len(layout.column_names), _COPIES_HELD)
        return patsy.dmatrix(layout, data, NA_action="raise")


def _count_most_categories(right: str, frame: pd.DataFrame) -> int:
    """The most categories that a column has, of those that are a whole factor of the formula.

    Merely to count the matrix's columns, patsy takes memory for the square of that number.
    """
    counts = [0]
    for expression in _parse_factors(right):
        code = ast.unparse(expression)
        for name in set(_find_variables(expression)).intersection(frame.columns):
            spellings = (name, f"Q({name!r})")
            is_marked = any(code.startswith((f"C({own})", f"C({own},")) for own in spellings)
            if is_marked or (code in spellings and _holds_categories(frame[name])):
                counts.append(frame[name].nunique())
    return max(counts)


def _holds_categories(column: pd.Series) -> bool:
    return not frames.is_numeric(column) and column.dtype.kind not in "mM"


def _convert_for_patsy(column: pd.Series, categories_as_text: bool) -> Any:
    """The column as floats, ordered categories or text, since patsy lacks pandas' other types."""
    if frames.is_numeric(column):  # floats also stop an integer power from overflowing
        return frames.to_numbers(column.to_frame())[:, 0]
    holds_dates_or_times = column.dtype.kind in "mM"
    if holds_dates_or_times:
        raise InputError(
            f"Convert covariate {column.name!r} to numbers, such as days since a start. It holds "
            "dates or times."
        )
    if frames.is_ordered(column):
        if categories_as_text:
            return column.cat.rename_categories(str).array
        return column.array
    _require_no_numbers_as_text(column)
    if not categories_as_text:
        values = pd.Series(np.asarray(column))
        if frames.is_numeric(values):  # categories that are numbers
            return pd.Categorical(values, ordered=True)
    return pd.Series([str(value) for value in column], dtype=object)


def _require_no_numbers_as_text(column: pd.Series) -> None:
    """Refuse measurements that one 'n/a' has turned into text, and so into as many categories."""
    is_code = column.astype(str).str.lower() == "n/a"
    numbers = pd.to_numeric(column[~is_code].astype(object), errors="coerce")
    if is_code.any() and numbers.notna().all() and (numbers % 1 != 0).any():
        raise InputError(
            f"Convert covariate {column.name!r} to numbers, with 'n/a' as a missing value. It is "
            "stored as text, so each of its values would be a category."
        )


def _find_constant_terms(matrix: patsy.DesignMatrix) -> list[str]:
    """The terms, other than the intercept, whose columns are the same in every row."""
    values = np.asarray(matrix)
    is_constant = (values == values[:1]).all(axis=0)
    return [
        term
        for term, columns in matrix.design_info.term_name_slices.items()
        if term != "Intercept" and is_constant[columns].all()
    ]
