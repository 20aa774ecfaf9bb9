"""Formulas: the nodes on the left, which is only read, and patsy's covariates on the right."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from selgraph._common.errors import InputError, point_at, quote_list, suggest_nearest
from selgraph._common.types import Bools
from selgraph._data import covariates, frames
from selgraph._data.labels import attach_labels, with_index_as_columns
from selgraph._data.missing_codes import missing_code_notes
from selgraph._data.node_table import DataOptions, NodeTable, table_of_usable_rows

_NODE = re.compile(
    r"""\s*(?P<sign>[+-]?)\s*(?:
        Q\(\s*(?P<quoted>'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")\s*\)
        | `(?P<ticked>[^`]*)`
        | (?P<bare>[^\s+\-~()*:/`]+)
    )\s*(?=[+~-]|$)""",
    re.VERBOSE,
)


def table_of_formula(
    formula: Any, data: Any, subset: Any, options: DataOptions, scope: Any
) -> NodeTable:
    """`scope` is the patsy environment in which the covariates are evaluated."""
    left, right = _split(formula)
    frame, label = attach_labels(drop_unused_duplicates(data, formula), options.clusters)
    frame = with_index_as_columns(take_subset(frame, subset), names_in_formula(formula))
    used = [name for name in dict.fromkeys(covariates.names_in(right)) if name in frame.columns]

    def covariates_of(rows: Bools) -> covariates.Built:
        return covariates.build_matrix(right, frame.loc[rows, used], scope)

    return _design(frame, label, left, right, used, options, covariates_of)


def names_in_formula(formula: str) -> list[str]:
    """The names on both sides, and '.' if it is there."""
    left, right = _split(formula)
    return [*map(_name, left), *covariates.names_in(right)]


def drop_unused_duplicates(data: Any, formula: str) -> Any:
    """Columns may share a name if the formula makes no use of them."""
    if not isinstance(data, pd.DataFrame) or data.columns.is_unique:
        return data
    names = names_in_formula(formula)
    is_used = [
        str(name) in names or ("." in names and (frames.is_numeric(c) or frames.is_ordered(c)))
        for name, c in data.items()
    ]
    return data.loc[:, is_used | ~data.columns.duplicated(keep=False)]


def table_of_evaluated_formula(
    data: Any, options: DataOptions, left: str, right: str | None, used: Any, matrix: Any
) -> NodeTable:
    """R has made the right side into `matrix`, labelled by term, from the columns `used`."""
    frame, label = attach_labels(data, options.clusters)
    terms, used = _split(left)[0], np.ravel(used).tolist()

    def covariates_of(rows: Bools) -> covariates.Built:
        is_constant = (matrix[rows].nunique() <= 1).groupby(level=0, sort=False).all()
        idle = is_constant.index[is_constant].drop("(Intercept)", errors="ignore")
        return matrix[rows], covariates.idle_notes(list(idle))

    return _design(frame, label, terms, right, used, options, covariates_of)


def _design(
    frame: pd.DataFrame,
    label: str | None,
    left: list[re.Match[str]],
    right: str | None,
    used: list[str],
    options: DataOptions,
    covariates_of: Callable[[Bools], covariates.Built],
) -> NodeTable:
    labels = [label, *options.other_labels]
    nodes, notes = _nodes(left, frame, used, labels, options.correlation != "pearson")
    design = table_of_usable_rows(frame, nodes, used, label, options)
    matrix = None
    if right:
        built, on_terms = covariates_of(design.kept)
        notes += on_terms + _code_notes(frame.loc[design.kept, used])
        matrix = built.to_numpy(dtype=float, copy=True)
        if not (finite := np.isfinite(matrix).all(axis=0)).all():
            culprits = quote_list(built.columns[~finite].unique())
            raise InputError(f"Covariate {culprits} has values that are not finite.")
    return replace(
        design, notes=notes + design.notes, covariates=matrix, covariate_formula=right or None
    )


def _code_notes(columns: pd.DataFrame) -> list[str]:
    names = [name for name, column in columns.items() if frames.is_numeric(column)]
    return [note for _, note in missing_code_notes(frames.to_numbers(columns[names]), names)]


def take_subset(frame: pd.DataFrame, subset: Any) -> pd.DataFrame:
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
            f"subset names row {quote_list(labels[labels.duplicated()].unique(), most=3)} more "
            "than "
            "once, and a repeated row would count as new data. For a mask, use True and False, "
            "not 1 and 0."
        )
    return chosen


def _split(formula: str) -> tuple[list[re.Match[str]], str]:
    if not isinstance(formula, str):
        raise InputError(f"formula must be text such as 'a + b + c ~ age'; got {formula!r}.")
    terms: list[re.Match[str]] = []
    place = 0
    while not terms or formula[place : place + 1] not in ("", "~"):
        if not (term := _NODE.match(formula, place)):
            raise InputError(
                'The left of a formula lists columns, as in "a + Q(\'b c\')" or ". - id".'
                + point_at(formula, place, len(formula.partition("~")[0]))
            )
        terms.append(term)
        place = term.end()
    if place < len(formula) and not formula[place + 1 :].strip():
        raise InputError("The formula ends in '~'. Add covariates, or leave the '~' out.")
    return terms, formula[place + 1 :].strip()


def _name(term: re.Match[str]) -> str:
    if term["quoted"]:
        return re.sub(r"\\([\\'\"])", r"\1", term["quoted"][1:-1])
    return term["bare"] or term["ticked"] or ""


def _nodes(
    terms: list[re.Match[str]],
    frame: pd.DataFrame,
    used: list[str],
    labels: list[str | None],
    takes_ordered: bool,
) -> tuple[list[str], list[str]]:
    def is_usable(column: pd.Series) -> bool:
        return frames.is_numeric(column) or (takes_ordered and frames.is_ordered(column))

    nodes: dict[str, None] = {}
    passed_over: list[str] = []
    for term in terms:
        if term["bare"] == "." and term["sign"] != "-":
            free = [name for name in frame.columns if name not in [*used, *labels]]
            passed_over = [name for name in free if not is_usable(frame[name])]
            nodes |= dict.fromkeys(name for name in free if name not in passed_over)
            continue
        if (name := _name(term)) not in frame.columns:
            raise InputError(
                f"The data have no column {name!r}.{suggest_nearest(name, frame.columns)}"
                + point_at(term.string, *term.span(term.lastgroup or 0))
            )
        if term["sign"] == "-":
            nodes.pop(name, None)
            passed_over = [other for other in passed_over if other != name]
        elif name in used:
            raise InputError(f"{name!r} is both a node and a covariate. Keep it on one side.")
        elif name in labels:
            role = "the clusters" if name == labels[0] else "a label of groups or persons"
            raise InputError(f"{name!r} cannot be both a node and {role}.")
        else:
            nodes[name] = None
    note = f"The '.' in the formula leaves out {quote_list(passed_over)}: not numeric."
    return list(nodes), [note] if passed_over else []
