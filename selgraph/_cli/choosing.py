"""--columns, --drop and --rows. Their text is matched, never run."""

import operator
import re
from fnmatch import fnmatchcase

import numpy as np
import pandas as pd

from selgraph._common.errors import InputError, quote_list, suggest_nearest
from selgraph._common.types import Bools
from selgraph._data import frames
from selgraph._data.labels import as_text, with_index_as_columns

_SPAN = re.compile(r"([0-9]*):([0-9]*)")
_CONDITION = re.compile(
    r"\s*(?P<name>.+?)\s*(?P<test>[<>!=]=|[<>=])\s*(?P<value>.*?)\s*", re.DOTALL
)
_ORDERINGS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


def chosen_columns(names: list[str], wanted: list[str] | None, unwanted: list[str]) -> list[str]:
    """In the order in which they are asked for."""
    chosen = names if wanted is None else [n for text in wanted for n in _matching(text, names)]
    dropped = {name for text in unwanted for name in _matching(text, names)}
    return [name for name in dict.fromkeys(chosen) if name not in dropped]


def _matching(text: str, names: list[str]) -> list[str]:
    """A name, or else a pattern, or else a range of names."""
    if text in names:
        return [text]
    if found := [name for name in names if fnmatchcase(name, text)]:
        return found
    for colon in re.finditer(":", text):
        first, last = text[: colon.start()] or names[0], text[colon.end() :] or names[-1]
        if first in names and last in names:
            if not (found := names[names.index(first) : names.index(last) + 1]):
                raise InputError(f"The range {text!r} is empty: {last!r} comes before {first!r}.")
            return found
    unknown = next((end for end in text.split(":") if end and end not in names), text)
    raise InputError(
        f"No column matches {text!r}.{suggest_nearest(unknown, names)} Give a name, a pattern "
        "such as 'Q*', or a range of names such as 'Q1:Q9'."
    )


def chosen_rows(frame: pd.DataFrame, conditions: list[str]) -> Bools:
    """Those that meet every condition. A missing value meets none."""
    chosen = np.logical_and.reduce([_meeting(condition, frame) for condition in conditions])
    if not chosen.any():
        raise InputError(f"No row meets --rows {quote_list(conditions)}.")
    return chosen


def _meeting(condition: str, frame: pd.DataFrame) -> Bools:
    if span := _SPAN.fullmatch(condition):
        first, last = int(span[1] or 1), int(span[2] or len(frame))
        if not 1 <= first <= last <= len(frame):
            raise InputError(f"--rows {condition} is not within the table's 1:{len(frame)}.")
        return np.isin(np.arange(1, len(frame) + 1), np.arange(first, last + 1))
    if not (parts := _CONDITION.fullmatch(condition)):
        raise InputError(
            f"--rows {condition!r} is neither a range such as '1:100' nor a condition such as "
            "'age >= 18' or 'site = north,south'."
        )
    name, test, value = parts.groups()
    if name not in (frame := with_index_as_columns(frame, [name])):
        raise InputError(f"--rows names no column in {condition!r}.{suggest_nearest(name, frame)}")
    is_present = frame[name].notna().to_numpy()
    column, meets = frame[name][is_present], np.zeros(len(frame), dtype=bool)
    if test in _ORDERINGS:
        meets[is_present] = _ORDERINGS[test](*_comparable(column, value))
    else:
        meets[is_present] = _is_among(column, value) != (test == "!=")
    return meets


def _is_among(column: pd.Series, text: str) -> Bools:
    values = [_unquoted(value) for value in text.split(",")]
    if column.dtype.kind in "iuf":
        return column.isin([_number(value, column) for value in values]).to_numpy()
    texts = column.astype(object).map(as_text)
    if _unquoted(text) in (known := set(texts)):
        values = [_unquoted(text)]
    if unknown := [value for value in values if value not in known]:
        raise InputError(
            f"Column {column.name!r} has no value "
            f"{unknown[0]!r}.{suggest_nearest(unknown[0], known)}"
        )
    return texts.isin(values).to_numpy()


def _comparable(column: pd.Series, text: str) -> tuple[pd.Series, float]:
    if frames.is_numeric(column):
        return column.astype(float), _number(text, column)
    if not frames.is_ordered(column):
        raise InputError(
            f"Column {column.name!r} has no order, so --rows takes only = and != on it."
        )
    if (label := _unquoted(text)) not in (order := [*map(as_text, column.cat.categories)]):
        raise InputError(
            f"Column {column.name!r} has the values {quote_list(order)}, not {label!r}."
        )
    return column.cat.codes, order.index(label)


def _number(text: str, column: pd.Series) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError(
            f"Column {column.name!r} holds numbers, and {text!r} is none. Give each condition its "
            "own --rows."
        ) from None


def _unquoted(text: str) -> str:
    return re.sub(r"""^(['"])(.*)\1$""", r"\2", text.strip())


def condition_columns(conditions: list[str]) -> list[str]:
    return [parts["name"] for parts in map(_CONDITION.fullmatch, conditions) if parts]
