"""Chooses the columns and rows that --columns, --drop and --rows ask for.

The text of these flags is matched against patterns, and is never run as code.
"""

import operator
import re
from collections.abc import Sequence
from fnmatch import fnmatchcase

import numpy as np
import pandas as pd

from selgraph._common.errors import InputError, quote_list, suggest_nearest
from selgraph._common.types import Bools
from selgraph._data import frames
from selgraph._data.labels import as_text, with_index_as_columns

# Such as 1:100. Either end may be left out.
_ROW_RANGE = re.compile(r"(?P<first>[0-9]*):(?P<last>[0-9]*)")
# Such as "age >= 18" or "site = north,south".
_COMPARISON = re.compile(
    r"\s*(?P<name>.+?)\s*(?P<operator>[<>!=]=|[<>=])\s*(?P<value>.*?)\s*", re.DOTALL
)
_QUOTED = re.compile(r"""^(?P<quote>['"])(?P<text>.*)(?P=quote)$""")
_ORDER_OPERATORS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


def choose_columns(
    names: list[str],
    wanted: list[str] | None,
    unwanted: list[str],
    *,
    ids: Sequence[str] = (),
    others: Sequence[str] = (),
) -> list[str]:
    """Return the names that match `wanted` and not `unwanted`, in the order of `wanted`.

    Each entry of the two is a name, a pattern such as "Q*", or a range such as "Q1:Q9". If
    `wanted` is None, all names are wanted. An entry may also match the `ids`, which are never
    chosen. One that matches nothing else may choose from the `others`, of a second table.
    """
    own = [*ids, *names]  # the ids are most often the first column, so a range may start at them
    chosen = names
    if wanted is not None:
        chosen = [name for entry in wanted for name in _match_names(entry, own, list(others))]
    dropped = {name for entry in unwanted for name in _match_names(entry, [*own, *others])}
    return [name for name in dict.fromkeys(chosen) if name not in dropped and name not in ids]


def choose_rows(frame: pd.DataFrame, conditions: list[str]) -> Bools:
    """Return a mask of the rows that meet every condition. A missing value meets none."""
    masks = [_evaluate_condition(condition, frame) for condition in conditions]
    is_chosen = np.logical_and.reduce(masks)
    if not is_chosen.any():
        raise InputError(f"Loosen the conditions. No row meets --rows {quote_list(conditions)}.")
    return is_chosen


def condition_columns(conditions: list[str]) -> list[str]:
    """The names of the columns that the conditions of --rows test."""
    comparisons = map(_COMPARISON.fullmatch, conditions)
    return [comparison["name"] for comparison in comparisons if comparison]


def _match_names(selector: str, *tables: list[str]) -> list[str]:
    """Read the selector as a name, a pattern or a range, in the first table that has a match."""
    names = [name for table in tables for name in table]
    if selector in names:
        return [selector]
    for table in filter(None, tables):
        matches = [name for name in table if fnmatchcase(name, selector)]
        matches = matches or _match_range(selector, table)
        if matches:
            return matches
    unknown_ends = [end for end in selector.split(":") if end and end not in names]
    misspelt = unknown_ends[0] if unknown_ends else selector
    raise InputError(
        "Give a name, a pattern such as 'Q*', or a range of names such as 'Q1:Q9'. No column "
        f"matches {selector!r}.{suggest_nearest(misspelt, names)}"
    )


def _match_range(selector: str, names: list[str]) -> list[str]:
    """Return the names from one end of "first:last" to the other, or none if it is no range."""
    # A name may itself hold a colon, so each one is tried as the divider.
    for colon in re.finditer(":", selector):
        before = selector[: colon.start()]
        after = selector[colon.end() :]
        first = before if before else names[0]
        last = after if after else names[-1]
        if first not in names or last not in names:
            continue
        start = names.index(first)
        end = names.index(last)
        if end < start:
            raise InputError(
                f"Swap the two names. The range {selector!r} is empty: {last!r} comes before "
                f"{first!r}."
            )
        return names[start : end + 1]
    return []


def _evaluate_condition(condition: str, frame: pd.DataFrame) -> Bools:
    """Return a mask of the rows that lie in a range, or that pass a comparison."""
    row_range = _ROW_RANGE.fullmatch(condition)
    if row_range:
        return _evaluate_range(row_range, len(frame))
    comparison = _COMPARISON.fullmatch(condition)
    if comparison:
        return _evaluate_comparison(comparison, frame)
    raise InputError(
        "Give --rows a range such as '1:100', or a condition such as 'age >= 18' or 'site = "
        f"north,south'. {condition!r} is neither a range nor a condition."
    )


def _evaluate_range(row_range: re.Match[str], n_rows: int) -> Bools:
    """Rows are counted from 1, and both ends are included."""
    first = int(row_range["first"]) if row_range["first"] else 1
    last = int(row_range["last"]) if row_range["last"] else n_rows
    if not 1 <= first <= last <= n_rows:
        raise InputError(
            f"Choose another range. --rows {row_range.string} is not within the table's 1:{n_rows}."
        )
    row_numbers = np.arange(1, n_rows + 1)
    return (first <= row_numbers) & (row_numbers <= last)


def _evaluate_comparison(comparison: re.Match[str], frame: pd.DataFrame) -> Bools:
    name, symbol, value = comparison.group("name", "operator", "value")
    frame = with_index_as_columns(frame, [name])
    if name not in frame.columns:
        raise InputError(
            "Start the condition with a column's name. --rows names no column in "
            f"{comparison.string!r}." + suggest_nearest(name, frame.columns)
        )

    is_present = frame[name].notna().to_numpy()
    column = frame[name][is_present]
    passes = np.zeros(len(frame), dtype=bool)
    if symbol in _ORDER_OPERATORS:
        numbers, threshold = _put_on_one_scale(column, value)
        compare = _ORDER_OPERATORS[symbol]
        passes[is_present] = compare(numbers, threshold)
    elif symbol == "!=":
        passes[is_present] = ~_is_among(column, value)
    else:
        passes[is_present] = _is_among(column, value)
    return passes


def _is_among(column: pd.Series, listed: str) -> Bools:
    """Whether each of the column's values is in a list such as "north,south"."""
    values = [_unquote(value) for value in listed.split(",")]
    holds_numbers = column.dtype.kind in "iuf"
    if holds_numbers:
        numbers = [_parse_number(value, column) for value in values]
        return column.isin(numbers).to_numpy()

    texts = column.astype(object).map(as_text)
    known = set(texts)
    if _unquote(listed) in known:  # one value, whose commas are its own
        values = [_unquote(listed)]
    for value in values:
        if value not in known:
            raise InputError(
                f"Check the spelling. Column {column.name!r} has no value "
                f"{value!r}.{suggest_nearest(value, known)}"
            )
    return texts.isin(values).to_numpy()


def _put_on_one_scale(column: pd.Series, value: str) -> tuple[pd.Series, float]:
    """Return the column and the value as numbers. An ordered category counts by its position."""
    if frames.is_numeric(column):
        return column.astype(float), _parse_number(value, column)
    if not frames.is_ordered(column):
        raise InputError(f"Use = or != in --rows. Column {column.name!r} has no order.")
    label = _unquote(value)
    categories = [as_text(category) for category in column.cat.categories]
    if label not in categories:
        raise InputError(
            f"Check the spelling. Column {column.name!r} has the values {quote_list(categories)}, "
            f"not {label!r}."
        )
    return column.cat.codes, categories.index(label)


def _parse_number(text: str, column: pd.Series) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError(
            "Compare with a number, and give each condition its own --rows. Column "
            f"{column.name!r} holds numbers, and {text!r} is not a number."
        ) from None


def _unquote(text: str) -> str:
    return _QUOTED.sub(r"\g<text>", text.strip())
