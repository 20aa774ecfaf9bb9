"""The parts that all charts have, whatever they plot. Python and R both draw from these."""

import re
import textwrap
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

INK = "#1A1A1A"

_FOLDED_LETTERS = (80, 50, 30)  # in a line of a long name
# Where a long name breaks first: before the groups that it compares, and between an edge's nodes.
_JOINTS = (re.compile(r"(?<=:) (?=[^:]* minus [^:]*$)"), re.compile("(?<= –) "))


class KeySymbol(NamedTuple):
    """One kind of mark, and its entry in the key. Without a `label`, it has no entry.

    Attributes
    ----------
    marker
        A shape from `MARKERS`, "cell" for a cell of a grid, "dot" for a small dot, or "" for none.
    colour, fill
        The colour of the line and of the marker's outline, and that of the marker's inside,
        which may be "none".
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
        One row for each `KeySymbol`.
    """

    heading: str = ""
    remarks: list[str]
    key: pd.DataFrame


def tabulate_key(symbols: Iterable[KeySymbol]) -> pd.DataFrame:
    return pd.DataFrame(list(symbols), columns=KeySymbol._fields)


def list_foldings(names: list[str]) -> list[list[str]]:
    """The ways to write the names: as they are, and then in ever shorter lines."""
    return [names, *([_fold(name, n_letters) for name in names] for n_letters in _FOLDED_LETTERS)]


def _fold(name: str, n_letters: int) -> str:
    lines = [name]
    for joint in _JOINTS:
        lines = [
            part
            for line in lines
            for part in (joint.split(line) if len(line) > n_letters else [line])
        ]
    # A no-break space keeps an edge's dash from standing on a line of its own.
    filled = (textwrap.fill(line.replace(" –", "\xa0–"), n_letters) for line in lines)
    return "\n".join(filled).replace("\xa0–", " –")
