"""Reduces the arithmetic of a hypothesis to Σ coefficient × term = null.

patsy does the arithmetic, but cannot read our terms. So each term is masked by one character from
Unicode's private use area, which patsy takes for a variable. The mask is padded with spaces to the
term's length, so that a position in an error of patsy's is also one in the user's text.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import patsy

from selgraph._common import checks
from selgraph._common.errors import InputError, point_at
from selgraph._common.types import Floats
from selgraph._targets.network import Term
from selgraph._targets.tokens import read_arithmetic

# patsy recurses, so these keep a hypothesis within Python's stack.
_MAX_OPERATORS = 300
_MAX_NESTING = 30

_FIRST_MASK = 0xF0000
_SIGNS_AFTER_SLASH = re.compile(r"/(?: *[-+])+")

# Given a text and a position in it, returns the term there and the position after it.
TermReader = Callable[[str, int], tuple[Term, int]]


class Span(NamedTuple):
    """The part text[start:stop] of a hypothesis."""

    start: int
    stop: int


@dataclass(frozen=True)
class MaskedText:
    """The `original` text, its `masked` form of the same length, and the `terms` by their masks."""

    original: str
    masked: str
    terms: dict[str, Term]


def mask_terms(text: str, read_term: TermReader) -> MaskedText:
    """Put a mask in place of each term. A term that is repeated gets the same mask again."""
    masks: dict[Term, str] = {}
    parts = []
    position = 0
    while True:
        arithmetic, term_start = read_arithmetic(text, position)
        parts.append(re.sub(r"\s", " ", arithmetic))
        if term_start == len(text):
            break
        term, position = read_term(text, term_start)
        if term not in masks:
            masks[term] = chr(_FIRST_MASK + len(masks))
        parts.append(masks[term].ljust(position - term_start))

    terms = {mask: term for term, mask in masks.items()}
    return MaskedText(original=text, masked="".join(parts), terms=terms)


def find_restrictions(text: MaskedText) -> list[Span]:
    """The span of each restriction. Commas separate them, and a = b = c holds a = b and b = c."""
    _require_shallow_nesting(text.masked)
    restrictions = []
    for equation in _split(text.masked, Span(0, len(text.masked)), ","):
        sides = _split(text.masked, equation, "=")
        if len(sides) == 1:
            restrictions.append(equation)
        else:
            restrictions.extend(Span(left.start, right.stop) for left, right in pairwise(sides))
    return restrictions


def reduce_restriction(text: MaskedText, span: Span) -> tuple[list[tuple[float, Term]], float]:
    """The restriction's terms, each with its coefficient, and the null value of their sum."""
    restriction = text.masked[span.start : span.stop]
    where = point_at(text.original, span.start, span.stop)
    n_operators = sum(restriction.count(operator) for operator in "+-*/")
    if n_operators > _MAX_OPERATORS:
        raise InputError(
            f"For a longer restriction, pass an array. As text, it may have {_MAX_OPERATORS} "
            "operators."
        )

    distinct_characters = dict.fromkeys(restriction)  # in the order of their first use
    masks = [character for character in distinct_characters if character in text.terms]
    if not masks:
        raise InputError(f"A hypothesis needs a term, such as pcor[a, b] or NS[a].{where}")

    coefficients, null = _reduce_with_patsy(text, span, masks)
    if checks.is_extreme(coefficients) or not np.isfinite(null):
        raise InputError(
            f"Check the numbers in this hypothesis. It divides by zero, or they are extreme.{where}"
        )
    combination = [
        (float(coefficient), text.terms[mask])
        for coefficient, mask in zip(coefficients, masks, strict=True)
    ]
    return combination, null + 0.0  # adding 0.0 turns -0.0 into 0.0


def _require_shallow_nesting(masked: str) -> None:
    depth = 0
    for character in masked:
        if character == "(":
            depth += 1
        elif character == ")":
            depth -= 1
        if depth > _MAX_NESTING:
            raise InputError(
                f"Use fewer parentheses. A hypothesis may nest them {_MAX_NESTING} deep."
            )


def _split(masked: str, span: Span, separator: str) -> list[Span]:
    """As `str.split` on this span, but the result gives the positions of the pieces."""
    pieces = []
    start = span.start
    for piece in masked[span.start : span.stop].split(separator):
        pieces.append(Span(start, start + len(piece)))
        start += len(piece) + len(separator)
    return pieces


def _reduce_with_patsy(text: MaskedText, span: Span, masks: list[str]) -> tuple[Floats, float]:
    """The coefficient of each of the `masks`, and the null value."""
    restriction = text.masked[span.start : span.stop]
    rewritten = _SIGNS_AFTER_SLASH.sub(_move_sign_before_slash, restriction)
    try:
        with np.errstate(all="ignore"):
            constraint = patsy.DesignInfo(masks).linear_constraint(rewritten)
    except patsy.PatsyError as error:
        culprit = span
        if error.origin is not None and rewritten == restriction:  # rewriting shifts positions
            culprit = Span(span.start + error.origin.start, span.start + error.origin.end)
        where = point_at(text.original, culprit.start, culprit.stop)
        reason = error.message
        for mask in masks:
            reason = reason.replace(mask, "term")
        raise InputError(
            "Write the hypothesis as a sum of terms, each times a number. This is not a linear "
            f"hypothesis: {reason}.{where}"
        ) from None
    return constraint.coefs[0], float(constraint.constants[0, 0])


def _move_sign_before_slash(slash_and_signs: re.Match[str]) -> str:
    """Rewrite a/-b as a*(-1)/b.

    patsy lets a sign take in all the factors after it, so it would read a/-2*4 as a/-(2*4).
    """
    is_negative = slash_and_signs[0].count("-") % 2 == 1
    return "*(-1)/" if is_negative else "/"
