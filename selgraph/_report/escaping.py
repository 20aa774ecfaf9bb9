"""Keeps users' text as text in the formats that would otherwise read it as code."""

import re
from typing import TypeVar

import pandas as pd

_Cell = TypeVar("_Cell")

_FORMULA_STARTS = ("=", "+", "-", "@")
_NUMBER = re.compile(r"[-+]?(inf|[0-9]*\.?[0-9]+(e[-+]?[0-9]+)?)")


def escape_cell(cell: _Cell) -> _Cell | str:
    """The cell, with an apostrophe in front if a spreadsheet would run it as a formula."""
    if isinstance(cell, str) and _is_formula(cell):
        return "'" + cell
    return cell


def _is_formula(text: str) -> bool:
    """A signed number starts like a formula, but is none."""
    return text.lstrip().startswith(_FORMULA_STARTS) and not _NUMBER.fullmatch(text)


def to_csv(frame: pd.DataFrame) -> str:
    """The table as CSV text, with cells that are safe to open in a spreadsheet."""
    return frame.map(escape_cell).to_csv(index=False, lineterminator="\n")


def encode_csv(frame: pd.DataFrame) -> bytes:
    """The table as a CSV file in UTF-8.

    Excel reads a file as UTF-8 only if it starts with a byte order mark. Some programs take that
    for part of the first name, so a file in plain ASCII, which needs none, gets none.
    """
    text = to_csv(frame)
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def escape_plot_label(text: str) -> str:
    """The text with its dollar signs escaped, between which matplotlib would read mathematics."""
    return text.replace("$", r"\$")
