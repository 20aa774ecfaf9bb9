"""The left side of a formula, which lists the nodes. It is only read, and never run as code."""

import re
from dataclasses import dataclass

import pandas as pd

from selgraph._common.errors import InputError, point_at, quote_list, suggest_nearest
from selgraph._common.notes import Note, info_note
from selgraph._data import covariates, frames
from selgraph._data.options import DataOptions

_TERM = re.compile(
    r"""\s*(?P<sign>[+-]?)\s*(?:
        Q\(\s*(?P<quoted>'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")\s*\)
        | `(?P<ticked>[^`]*)`
        | (?P<bare>[^\s+\-~()*:/`]+)
    )\s*(?=[+~-]|$)""",
    re.VERBOSE,
)


@dataclass(frozen=True, kw_only=True)
class NodeTerm:
    """One term on the left: a column, or '.' for all. `span` is its place in the formula."""

    name: str
    is_wildcard: bool
    is_removed: bool
    span: tuple[int, int]


@dataclass(frozen=True)
class Formula:
    """A formula's `text`, the `terms` on its left, and its `right` side, which may be empty."""

    text: str
    terms: list[NodeTerm]
    right: str

    def list_names(self) -> list[str]:
        """Return the names on both sides, with '.' if it is there."""
        return [term.name for term in self.terms] + list(covariates.find_variables(self.right))


def parse_formula(text: str) -> Formula:
    if not isinstance(text, str):
        raise InputError(f"formula must be text such as 'a + b + c ~ age'; got {text!r}.")
    terms = []
    place = 0
    while True:
        match = _TERM.match(text, place)
        if match is None:
            end_of_left = len(text.partition("~")[0])
            raise InputError(
                'The left of a formula must list columns, as in "a + Q(\'b c\')" or ". - id".'
                + point_at(text, place, end_of_left)
            )
        terms.append(_read_term(match))
        place = match.end()
        if place == len(text):
            return Formula(text, terms, right="")
        if text[place] == "~":
            break
    right = text[place + 1 :].strip()
    if not right:
        raise InputError("Add covariates, or leave the '~' out. The formula ends in '~'.")
    return Formula(text, terms, right)


def _read_term(match: re.Match[str]) -> NodeTerm:
    if match["quoted"] is not None:
        spelling = "quoted"
        name = re.sub(r"\\([\\'\"])", r"\1", match["quoted"][1:-1])
    else:
        spelling = "bare" if match["ticked"] is None else "ticked"
        name = match[spelling]
    is_removed = match["sign"] == "-"
    return NodeTerm(
        name=name,
        is_wildcard=match["bare"] == "." and not is_removed,
        is_removed=is_removed,
        span=match.span(spelling),
    )


def choose_nodes(
    formula: Formula, frame: pd.DataFrame, covariate_columns: list[str], options: DataOptions
) -> tuple[list[str], list[Note]]:
    """Return the columns that the left side names, and a note on those that its '.' skipped."""
    taken = {*covariate_columns, *options.label_columns, *options.set_aside}
    nodes: dict[str, None] = {}  # a set that keeps its order
    skipped: list[str] = []
    for term in formula.terms:
        if term.is_wildcard:
            free = [name for name in frame.columns if name not in taken]
            skipped = [name for name in free if not _can_be_node(frame[name], options)]
            nodes |= dict.fromkeys(name for name in free if name not in skipped)
        elif term.name not in frame.columns:
            raise InputError(
                "Check the spelling. The data have no column "
                f"{term.name!r}.{suggest_nearest(term.name, frame.columns)}"
                + point_at(formula.text, *term.span)
            )
        elif term.is_removed:
            nodes.pop(term.name, None)
            skipped = [name for name in skipped if name != term.name]
        else:
            _require_single_role(term.name, covariate_columns, options)
            nodes[term.name] = None
    if not skipped:
        return list(nodes), []
    text = (
        "The '.' in the formula takes numeric columns only, so it leaves out "
        f"{quote_list(skipped)}."
    )
    return list(nodes), [info_note("columns-skipped", text)]


def _can_be_node(column: pd.Series, options: DataOptions) -> bool:
    takes_categories = options.correlation != "pearson"
    return frames.is_numeric(column) or (takes_categories and frames.is_ordered(column))


def _require_single_role(node: str, covariate_columns: list[str], options: DataOptions) -> None:
    if node in covariate_columns:
        raise InputError(
            f"Keep {node!r} on one side of the formula. It is both a node and a covariate."
        )
    for argument, column in options.design.labels.items():
        if node == column:
            raise InputError(
                f"Leave {node!r} out of the formula. It cannot be both a node and the {argument}."
            )
    if node in options.group_columns:
        raise InputError(
            f"Leave {node!r} out of the formula. It cannot be both a node and a label of groups "
            "or persons."
        )
