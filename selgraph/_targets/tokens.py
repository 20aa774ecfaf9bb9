"""Cuts the text of a hypothesis into arithmetic, words, and names in brackets.

In `2*pcor["a, b", c | women]`, the arithmetic is `2*`, the word is `pcor`, and the names are
`a, b`, `c` and `women`. Each function reads from a position in the text, and returns what it found
with the position after it. What the words and names mean is left to `hypotheses`.
"""

import re
from typing import NamedTuple

from selgraph._common.errors import InputError, point_at

# The quantifiers *+ never give characters back, which keeps the time linear in the text's length.
_ARITHMETIC = re.compile(
    r"""
    (?: [-+*/(),=\s]                                             # an operator, or space
      | (?: [0-9]+\.?[0-9]* | \.[0-9]+ ) (?: [eE][-+]?[0-9]+ )?  # a number
    )*+
    """,
    re.VERBOSE,
)
_WORD_OR_CHARACTER = re.compile(r"\w+|.", re.DOTALL)
_OPENING_BRACKET = re.compile(r"\s*\[")
_ESCAPED_CHARACTER = re.compile(r"""\\(["'\\])""")

_NAME_TEMPLATE = r"""
    \s*+
    (?: " (?P<double_quoted> (?: [^"\\] | \\. )*+ ) "
      | ' (?P<single_quoted> (?: [^'\\] | \\. )*+ ) '
      | (?P<bare> [^{separators}\[\]]*+ )
    )
    \s*+
    (?P<delimiter> [{separators}\]] )
"""
_NAME = re.compile(_NAME_TEMPLATE.format(separators=","), re.VERBOSE | re.DOTALL)
_NAME_WITH_GROUPS = re.compile(_NAME_TEMPLATE.format(separators=",|"), re.VERBOSE | re.DOTALL)


class WrittenName(NamedTuple):
    """A name between a term's brackets.

    `text` is without its quotes. `delimiter` is the comma, bar or bracket that follows it, and
    `where` points at it for an error.
    """

    text: str
    delimiter: str
    where: str


def read_arithmetic(text: str, start: int) -> tuple[str, int]:
    """The longest run of numbers, operators and spaces, which can be empty."""
    match = _ARITHMETIC.match(text, start)
    assert match is not None
    return match[0], match.end()


def read_word(text: str, start: int) -> tuple[str, int]:
    """A run of letters and digits, or else one character. The text must not end at `start`."""
    match = _WORD_OR_CHARACTER.match(text, start)
    assert match is not None
    return match[0], match.end()


def read_names(text: str, start: int, has_groups: bool) -> tuple[list[WrittenName], int]:
    """The names in the brackets that open at `start`, or none if no bracket opens there.

    Commas separate the names. So do bars, but only if there are groups.
    """
    bracket = _OPENING_BRACKET.match(text, start)
    if bracket is None:
        return [], start

    pattern = _NAME_WITH_GROUPS if has_groups else _NAME
    names = []
    position = bracket.end()
    while True:
        match = pattern.match(text, position)
        if match is None:
            where = point_at(text, bracket.end() - 1, bracket.end())
            raise InputError(
                "Add the closing bracket: this '[' is not closed. A name that holds a bracket "
                f"needs quotes.{where}"
            )
        name = _extract_name(match)
        names.append(name)
        position = match.end()
        if name.delimiter == "]":
            return names, position


def _extract_name(match: re.Match[str]) -> WrittenName:
    if match["bare"] is not None:
        form = "bare"
        name = match[form].strip()
    else:
        form = "double_quoted" if match["double_quoted"] is not None else "single_quoted"
        name = _ESCAPED_CHARACTER.sub(r"\1", match[form])
    where = point_at(match.string, match.start(form), match.end(form))
    return WrittenName(name, match["delimiter"], where)
