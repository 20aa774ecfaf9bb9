"""The parts that all charts have, whatever they plot. Python and R both draw from these."""

import textwrap
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

INK = "#1A1A1A"

_FOLDED_LETTERS = (60, 30)  # in a line of a long name, for a page and for a column
_EDGE_DASH = " – "


class Symbol(NamedTuple):
    """One kind of mark, and its entry in the key. Without a `label`, it has no entry.

    Attributes
    ----------
    marker
        A shape from `MARKERS`, "cell" for a cell of a grid, "dot" for a small dot, or "" for none.
    colour, fill
        The colour of the line and of the marker's outline, and that of the marker's inside.
    line
        "solid", "dotted", or "" for none.
    sign
        The "+" or "−" that a cell carries, or "".
    """

    label: str
    marker: str
    colour: str
    fill: str
    line: str = ""
    sign: str = ""


# The shapes that tell series apart without colour, with matplotlib's code for each.
MARKERS = {
    "circle": "o",
    "triangle": "^",
    "square": "s",
    "diamond": "D",
    "wedge": "v",
    "cross": "x",
}


@dataclass(frozen=True, kw_only=True)
class Chart:
    """What stands over and under a chart.

    Attributes
    ----------
    heading
        The first line of the title, or "". In R the user's own title takes its place.
    remarks
        The further lines, which say what was found and what is left out.
    key
        One row for each `Symbol`.
    """

    heading: str = ""
    remarks: list[str]
    key: pd.DataFrame


def tabulate_key(symbols: Iterable[Symbol]) -> pd.DataFrame:
    return pd.DataFrame(list(symbols), columns=Symbol._fields)


def list_foldings(names: list[str]) -> list[list[str]]:
    """The ways to write the names: as they are, and then in ever shorter lines."""
    return [names, *([_fold(name, n_letters) for name in names] for n_letters in _FOLDED_LETTERS)]


def _fold(name: str, n_letters: int) -> str:
    """An edge's name breaks between its nodes first."""
    if len(name) <= n_letters:
        return name
    parts = name.replace(_EDGE_DASH, _EDGE_DASH + "\n").splitlines()
    return "\n".join(textwrap.fill(part, n_letters) for part in parts)
