"""Respells the cells of a printed matrix as plain numbers, and remembers how they were marked."""

import re

from selgraph._data.provenance import Log
from selgraph._files.grid import Rows
from selgraph._files.spelling import is_number

_DASH = "[-−‐‑‒–—―]"
_ONLY_DASHES = re.compile(rf"(?:{_DASH}|_)+")
_MINUS = re.compile(rf"^{_DASH}\s?(?=[0-9.,])")
_STARS = r"[*∗⁎†‡]+"
# A letter is a footnote's only after decimals, since "1a" may name an item.
_MARKED = re.compile(
    rf"(?P<number>.*[0-9])\s?{_STARS}"
    rf"|(?P<decimals>.*[.,][0-9]+)\s?(?:{_STARS})?(?:[+a-dᵃᵇᶜᵈ]|\(?n\.?s\.?\)?)"
)
_IN_BRACKETS = re.compile(r"[(\[{<（⟨]\s?(?:[αω]\s?=\s?)?(?P<number>[^=]+?)\s?[)\]}>）⟩]")

# As in ".44 (.001)" or ".44** [.31, .55]".
_WITH_DETAILS = re.compile(
    rf"(?P<correlation>-?[01]?[.,][0-9]+\s?(?:{_STARS})?)\s?[(\[][^()\[\]]*[0-9][)\]](?:{_STARS})?"
)


class Marked(str):
    """A number that had a mark after it, such as a footnote's letter."""


class Starred(Marked):
    """A number that had significance stars or a dagger after it."""


class Bracketed(str):
    """A number that stood in brackets."""


def respell_cells(rows: Rows, log: Log) -> Rows:
    """Return the rows with plain numbers, and with "-" for any kind of dash."""
    respelt = {line: [_respell(cell) for cell in cells] for line, cells in rows.items()}
    if any(isinstance(cell, Marked) for cells in respelt.values() for cell in cells):
        log.record(
            "stars-dropped", "Left out the stars, brackets or other marks after the numbers."
        )
    return respelt


def _respell(cell: str) -> str:
    if not cell or is_number(cell):
        return cell
    if _ONLY_DASHES.fullmatch(cell):
        return "-"

    signed = _MINUS.sub("-", cell)
    if is_number(signed):
        return signed
    marked = _MARKED.fullmatch(signed)
    if marked:
        number = marked["number"] or marked["decimals"]
        if is_number(number):
            return Starred(number) if re.search(_STARS, cell) else Marked(number)
    detailed = _WITH_DETAILS.fullmatch(signed)
    if detailed:
        number = _respell(detailed["correlation"].strip())
        return Starred(number) if re.search(_STARS, cell) else Marked(number)
    bracketed = _IN_BRACKETS.fullmatch(cell)
    if bracketed:
        inside = _respell(bracketed["number"])
        if inside == "-":
            return inside
        if is_number(inside):
            return Bracketed(inside)
    return cell
