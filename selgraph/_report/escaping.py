"""Keeps users' text as text in the formats that would otherwise read it as code."""

import re
from typing import Any

import pandas as pd

_NUMBER = re.compile(r"[-+]?(inf|[0-9]*\.?[0-9]+(e[-+]?[0-9]+)?)")


def spreadsheet(cell: Any) -> Any:
    """An apostrophe stops a spreadsheet from running a cell as a formula."""
    is_formula = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return "'" + cell if is_formula and not _NUMBER.fullmatch(cell) else cell


def csv(frame: pd.DataFrame) -> str:
    return frame.map(spreadsheet).to_csv(index=False, lineterminator="\n")


def plot_label(text: str) -> str:
    """matplotlib reads what stands between dollar signs as mathematics."""
    return text.replace("$", r"\$")
