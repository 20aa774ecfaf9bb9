"""Formulas: the nodes on the left, which is only read, and patsy's covariates on the right."""

import ast
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import patsy

from selgraph._data import frames
from selgraph._data.design import Design, Treatment, usable_design
from selgraph._data.labels import labelled_frame
from selgraph._errors import InputError, listing, pointing, suggestion
from selgraph._types import Bools

_NODE = re.compile(
    r"""\s*(?P<sign>[+-]?)\s*(?:
        Q\(\s*(?P<quoted>'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")\s*\)
        | `(?P<ticked>[^`]*)`
        | (?P<bare>[^\s+\-~()*:/`]+)
    )\s*(?=[+~-]|$)""",
    re.VERBOSE,
)


def formula_design(
    formula: Any, data: Any, subset: Any, treatment: Treatment, scope: Any
) -> Design:
    """`scope` is the patsy environment in which the covariates are evaluated."""
    if not isinstance(formula, str):
        raise InputError(f"formula must be text such as 'a + b + c ~ age'; got {formula!r}.")
    frame, label = labelled_frame(data, treatment.clusters)
    frame = subset_of(frame, subset)
    left, right = _split(formula)
    used = [name for name in dict.fromkeys(_names_in(right)) if name in frame.columns]
    covariates_of = partial(_covariates, right, frame[used], scope)
    return _design(frame, label, left, right, used, treatment, covariates_of)


def evaluated_design(
    data: Any, treatment: Treatment, left: str, right: str | None, used: Any, matrix: Any
) -> Design:
    """For a formula whose right side R has already made into `matrix`, from the columns `used`."""
    frame, label = labelled_frame(data, treatment.clusters)
    terms, used = _split(left)[0], np.ravel(used).tolist()
    return _design(frame, label, terms, right, used, treatment, lambda rows: matrix[rows])


def _design(
    frame: pd.DataFrame,
    label: str | None,
    left: list[re.Match[str]],
    right: str | None,
    used: list[str],
    treatment: Treatment,
    covariates_of: Callable[[Bools], pd.DataFrame],
) -> Design:
    labels = [label, *treatment.other_labels]
    nodes, notes = _nodes(left, frame, used, labels, treatment.correlation != "pearson")
    design = usable_design(frame, nodes, used, label, treatment)
    covariates = None
    if right:
        built = covariates_of(design.kept)
        covariates = built.to_numpy(dtype=float, copy=True)
        if not (finite := np.isfinite(covariates).all(axis=0)).all():
            raise InputError(
                f"Covariate {listing(built.columns[~finite])} has values that are not finite."
            )
    return replace(
        design, notes=notes + design.notes, covariates=covariates, covariate_formula=right or None
    )


def subset_of(frame: pd.DataFrame, subset: Any) -> pd.DataFrame:
    if subset is None:
        return frame
    if isinstance(subset, Iterator):
        subset = list(subset)
    try:
        chosen = frame.loc[subset]
    except (KeyError, IndexError, TypeError, ValueError, pd.errors.IndexingError) as error:
        chosen = error
    if not isinstance(chosen, pd.DataFrame):
        raise InputError("subset must be one True or False a row, or a list of row labels.")
    labels = pd.Index(list(subset)) if pd.api.types.is_list_like(subset) else pd.Index([])
    if labels.inferred_type != "boolean" and labels.has_duplicates:
        raise InputError(
            f"subset names row {listing(labels[labels.duplicated()].unique(), most=3)} more than "
            "once, and a repeated row would count as new data. For a mask, use True and False, "
            "not 1 and 0."
        )
    return chosen


def _split(formula: str) -> tuple[list[re.Match[str]], str]:
    terms: list[re.Match[str]] = []
    place = 0
    while not terms or formula[place : place + 1] not in ("", "~"):
        if not (term := _NODE.match(formula, place)):
            raise InputError(
                'The left of a formula lists columns, as in "a + Q(\'b c\')" or ". - id".'
                + pointing(formula, place, len(formula.partition("~")[0]))
            )
        terms.append(term)
        place = term.end()
    if place < len(formula) and not formula[place + 1 :].strip():
        raise InputError("The formula ends in '~'. Add covariates, or leave the '~' out.")
    return terms, formula[place + 1 :].strip()


def _names_in(right: str) -> Iterator[str]:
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


def _nodes(
    terms: list[re.Match[str]],
    frame: pd.DataFrame,
    covariates: list[str],
    labels: list[str | None],
    takes_ordered: bool,
) -> tuple[list[str], list[str]]:
    def is_usable(column: pd.Series) -> bool:
        return frames.is_numeric(column) or (takes_ordered and frames.is_ordered(column))

    nodes: dict[str, None] = {}
    passed_over: list[str] = []
    for term in terms:
        if term["bare"] == "." and term["sign"] != "-":
            free = [name for name in frame.columns if name not in [*covariates, *labels]]
            passed_over = [name for name in free if not is_usable(frame[name])]
            nodes |= dict.fromkeys(name for name in free if name not in passed_over)
            continue
        name = term["bare"] or term["ticked"] or ""
        if term["quoted"]:
            name = re.sub(r"\\([\\'\"])", r"\1", term["quoted"][1:-1])
        if name not in frame.columns:
            raise InputError(
                f"The data have no column {name!r}.{suggestion(name, frame.columns)}"
                + pointing(term.string, *term.span(term.lastgroup or 0))
            )
        if term["sign"] == "-":
            nodes.pop(name, None)
            passed_over = [other for other in passed_over if other != name]
        elif name in covariates:
            raise InputError(f"{name!r} is both a node and a covariate. Keep it on one side.")
        elif name in labels:
            role = "the clusters" if name == labels[0] else "a label of groups or persons"
            raise InputError(f"{name!r} cannot be both a node and {role}.")
        else:
            nodes[name] = None
    note = f"The '.' in the formula leaves out {listing(passed_over)}: not numeric."
    return list(nodes), [note] if passed_over else []


def _covariates(right: str, frame: pd.DataFrame, scope: Any, complete: Bools) -> pd.DataFrame:
    # patsy knows NumPy's types only. Floats also stop an integer power from overflowing.
    plain = pd.DataFrame(index=pd.RangeIndex(complete.sum()))
    for name, column in frame[complete].items():
        if frames.is_numeric(column):
            plain[name] = frames.numbers(column.to_frame())[:, 0]
        elif column.dtype.kind in "mM":
            raise InputError(f"Covariate {name!r} holds dates or times. Convert it to numbers.")
        else:
            plain[name] = pd.Series([str(value) for value in column], dtype=object)
    try:
        with np.errstate(all="ignore"):
            design = patsy.dmatrix(
                right, plain, eval_env=scope.with_outer_namespace({"np": np}), NA_action="raise"
            )
    except patsy.PatsyError as error:
        raise InputError(f"The covariates cannot be built. {error}") from None
    if len(design) != len(plain):
        raise InputError(f"The covariates {right!r} must be columns of the data.")
    return pd.DataFrame(np.array(design), columns=design.design_info.column_names)
