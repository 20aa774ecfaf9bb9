"""Reads hypotheses such as "NS[a] - NS[b] = 0.1". Nothing is evaluated as code.

Terms are found here. Each is then masked by one private character, padded so that positions
stay the same, and patsy does the arithmetic.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import patsy

from selgraph._common import checks
from selgraph._common.errors import InputError, point_at, quote_list, suggest_nearest
from selgraph._gaussian.support import Support
from selgraph._targets.network import BRIDGE_TERMS, GRAPH_TERMS, NODE_TERMS, PAIR_TERMS, Term

MAX_CHARACTERS, MAX_OPERATORS, MAX_NESTING = 100_000, 300, 30
NEEDS_COMMUNITIES = "needs communities: pass communities= when you build the model."

_KINDS = (*PAIR_TERMS, *NODE_TERMS, *GRAPH_TERMS)
_ARITHMETIC = re.compile(r"(?:[-+*/(),=\s]|(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)*+")
_SIGNED_DIVISOR = re.compile(r"/(?: *[-+])+")
_WORD = re.compile(r"\w+|.", re.DOTALL)
_OPEN = re.compile(r"\s*\[")
_NAME = r"""\s*+(?: "(?P<double>(?:[^"\\]|\\.)*+)" | '(?P<single>(?:[^'\\]|\\.)*+)'
    | (?P<bare>[^,{bar}\[\]]*+) )\s*+(?P<end>[,{bar}\]])"""
# A bar ends a name only where there are groups.
_NAMES = {bar: re.compile(_NAME.format(bar=bar), re.VERBOSE | re.DOTALL) for bar in ("", "|")}
_FIRST_MASK = 0xF0000


@dataclass(frozen=True)
class Hypothesis:
    """Σ coefficient × term = null."""

    label: str
    combination: list[tuple[float, Term]]
    null: float


class _Name(NamedTuple):
    text: str
    end: str
    where: str


def quoted(name: str, bar: str = "") -> str:
    """The name as a hypothesis has to spell it."""
    if name and name == name.strip() and not re.search(rf"""^["']|[,{bar}\[\]]""", name):
        return name
    return '"' + re.sub(r'(["\\])', r"\\\1", name) + '"'


def _loosely(name: str) -> str:
    return " ".join(unicodedata.normalize("NFC", name).split())


@dataclass(frozen=True)
class Names:
    kind: str
    names: Sequence[str]

    @cached_property
    def places(self) -> dict[str, int]:
        """Exact names, and those that differ only in spacing or in how accents are encoded."""
        loose = [_loosely(name) for name in self.names]
        times = Counter(loose)
        places = {name: place for place, name in enumerate(loose) if times[name] == 1}
        return places | {name: place for place, name in enumerate(self.names)}

    def place(self, name: str, where: str = "") -> int:
        place = self.places.get(name, self.places.get(_loosely(name)))
        if place is None:
            hint = suggest_nearest(name, self.names)
            if self.kind == "group":
                hint = f" The groups are {quote_list(self.names, most=12)}."
            raise InputError(f"There is no {self.kind} {name[:80]!r}.{hint}{where}")
        return place


@dataclass(frozen=True)
class HypothesisParser:
    """With `groups`, the support has a block for each, and node j of group g is j + g p."""

    nodes: list[str]
    support: Support
    has_communities: bool
    groups: Sequence[str] = ()

    def spell(self, term: Term) -> str:
        nodes = () if term.kind in GRAPH_TERMS else term.nodes
        parts = [", ".join(self._spellings[node % len(self.nodes)] for node in nodes)]
        if self.groups:
            parts.append(quoted(self.groups[term.nodes[0] // len(self.nodes)], self._bar))
        return f"{term.kind}[{' | '.join(filter(None, parts))}]" if term.nodes else term.kind

    def spell_edges(self, kind: str, edges: Iterable[int]) -> list[str]:
        return [self.spell(self.parameters[edge]._replace(kind=kind)) for edge in edges]

    @cached_property
    def parameters(self) -> list[Term]:
        pairs = zip(self.support.rows.tolist(), self.support.cols.tolist(), strict=True)
        return [Term("theta", pair) for pair in pairs]

    @property
    def _bar(self) -> str:
        return "|" if self.groups else ""

    @cached_property
    def _spellings(self) -> list[str]:
        return [quoted(name, self._bar) for name in self.nodes]

    @cached_property
    def _nodes(self) -> Names:
        return Names("node", self.nodes)

    def chosen(self, nodes: Any) -> dict[int, str]:
        """The place and name of each of the user's `nodes`, by default all."""
        if nodes is None:
            return dict(enumerate(self.nodes))
        names = nodes if pd.api.types.is_list_like(nodes) else [nodes]
        if not (places := [self._nodes.place(str(name)) for name in names]):
            raise InputError("nodes is empty.")
        return {place: self.nodes[place] for place in places}

    def read(self, hypotheses: Any) -> list[Hypothesis]:
        if isinstance(hypotheses, str):
            return list(self._from_text(hypotheses))
        is_sequence = isinstance(hypotheses, list | tuple | pd.Series | pd.Index | np.ndarray)
        if is_sequence and np.iterable(hypotheses):
            if not list(hypotheses):
                raise InputError("There is no hypothesis to test.")
            if all(isinstance(text, str) for text in hypotheses):
                return [row for text in hypotheses for row in self._from_text(text)]
        if isinstance(hypotheses, tuple) and len(hypotheses) == 2 and np.iterable(hypotheses[0]):
            return self._from_matrix(*hypotheses)
        return self._from_matrix(hypotheses, 0.0)

    def _from_matrix(self, restrictions: Any, nulls: Any) -> list[Hypothesis]:
        if self.groups:
            raise InputError(
                "A hypothesis about groups must be text, as in 'EI[a | x] - EI[a | y]'."
            )
        size = len(self.support)
        matrix = np.atleast_2d(checks.finite_array("A hypothesis that is not text", restrictions))
        if matrix.ndim != 2 or matrix.shape[1] != size:
            raise InputError(
                f"A restriction matrix needs {size} columns, one for each entry of params; "
                f"got shape {matrix.shape}."
            )
        if isinstance(restrictions, pd.DataFrame | pd.Series):
            order = restrictions.axes[-1].get_indexer_for(list(map(self.spell, self.parameters)))
            if len(order) == size and (order >= 0).all():
                matrix = matrix[:, order]
        nulls = checks.finite_array("q", nulls).ravel()
        if len(nulls) not in (1, len(matrix)):
            raise InputError(f"q has {len(nulls)} values for {len(matrix)} restrictions.")
        rows = []
        for number, (row, null) in enumerate(
            zip(matrix, np.resize(nulls, len(matrix)), strict=True)
        ):
            combination = [(float(row[j]), self.parameters[j]) for j in np.flatnonzero(row)]
            label = f"c{number}"
            if 0 < len(combination) <= 4:
                label = " ".join(f"{times:+g}*{self.spell(term)}" for times, term in combination)
                label += f" = {null:g}"
            rows.append(Hypothesis(label, combination, float(null)))
        return rows

    def _from_text(self, text: str) -> Iterator[Hypothesis]:
        if len(text) > MAX_CHARACTERS:
            raise InputError(
                f"A hypothesis may have {MAX_CHARACTERS} characters, and this has {len(text)}. "
                "Pass several hypotheses as a list."
            )
        masked, terms = self._mask(text)
        depths = list(accumulate((mark == "(") - (mark == ")") for mark in masked))
        if max(depths, default=0) > MAX_NESTING:
            raise InputError(f"A hypothesis may nest parentheses {MAX_NESTING} deep.")
        for start, stop in _pieces(masked, ",", 0, len(masked)):
            sides = _pieces(masked, "=", start, stop)
            for left, right in pairwise(sides) if len(sides) > 1 else [sides * 2]:
                yield _restriction(text, masked, terms, left[0], right[1])

    def _mask(self, text: str) -> tuple[str, dict[str, Term]]:
        masks: dict[Term, str] = {}
        masked, place = [], 0
        while True:
            arithmetic = _ARITHMETIC.match(text, place)
            assert arithmetic is not None
            masked.append(re.sub(r"\s", " ", arithmetic[0]))
            if arithmetic.end() == len(text):
                return "".join(masked), {mask: term for term, mask in masks.items()}
            term, place = self._term(text, arithmetic.end())
            mask = masks.setdefault(term, chr(_FIRST_MASK + len(masks)))
            masked.append(mask.ljust(place - arithmetic.end()))

    def _term(self, text: str, start: int) -> tuple[Term, int]:
        word = _WORD.match(text, start)
        assert word is not None
        kind, place = word[0], word.end()
        if kind not in _KINDS:
            hint = suggest_nearest(kind, _KINDS)
            if kind in self._nodes.places:
                hint = f" A node goes inside a term, as in NS[{kind}]."
            elif kind in "<>":
                hint = " For a one-sided test, pass alternative='larger' or 'smaller'."
            raise InputError(
                f"{kind[:80]!r} is not a term; the terms are {', '.join(_KINDS)}.{hint}"
                + point_at(text, start, place)
            )
        names, place = self._arguments(text, place)
        where = point_at(text, start, place)
        wanted = 2 if kind in PAIR_TERMS else 1 if kind in NODE_TERMS else 0
        group = self._group(kind, wanted, names, where) if self.groups else None
        nodes = [self._nodes.place(name.text, name.where) for name in names]
        if len(nodes) != wanted:
            form = kind + ("", "[a]", "[a, b]")[wanted]
            raise InputError(f"Write {form}, with any name that holds a comma in quotes.{where}")
        term = Term(kind, tuple(sorted(nodes)))
        if group is not None:
            term = term.in_group(group, len(self.nodes))
        if kind in BRIDGE_TERMS and not self.has_communities:
            raise InputError(f"{kind} {NEEDS_COMMUNITIES}{where}")
        if kind == "pcor" and nodes[0] == nodes[1]:
            raise InputError(f"A partial correlation needs two different nodes.{where}")
        if wanted == 2 and self.support.position[term.nodes] < 0:
            raise InputError(
                f"The edge {self.spell(term)} was not selected, so there is no inference for it. "
                f"edges() lists the selected ones.{where}"
            )
        return term, place

    def _group(self, kind: str, n_nodes: int, names: list[_Name], where: str) -> int:
        """Takes the group off the end of `names`."""
        if [name.end for name in names] != [[], ["|"], [",", "|"]][n_nodes] + ["]"]:
            form = ("{}", "a | {}", "a, b | {}")[n_nodes].format(quoted(self.groups[0], "|"))
            raise InputError(
                f"Each term names its group, as in {kind}[{form}]. A name that holds a comma or a "
                f"bar needs quotes.{where}"
            )
        label = names.pop()
        return Names("group", self.groups).place(label.text, label.where)

    def _arguments(self, text: str, place: int) -> tuple[list[_Name], int]:
        names: list[_Name] = []
        if not (bracket := _OPEN.match(text, place)):
            return names, place
        place = bracket.end()
        while match := _NAMES[self._bar].match(text, place):
            key = next(key for key in ("double", "single", "bare") if match[key] is not None)
            name = match[key]
            name = name.strip() if key == "bare" else re.sub(r"""\\(["'\\])""", r"\1", name)
            names.append(_Name(name, match["end"], point_at(text, *match.span(key))))
            place = match.end()
            if match["end"] == "]":
                return names, place
        raise InputError(
            "This '[' is not closed. A name that holds a bracket needs quotes."
            + point_at(text, bracket.end() - 1, bracket.end())
        )


def _pieces(masked: str, mark: str, start: int, stop: int) -> list[tuple[int, int]]:
    cuts = [start - 1, *(place for place in range(start, stop) if masked[place] == mark), stop]
    return [(before + 1, after) for before, after in pairwise(cuts)]


def _sign_first(division: re.Match[str]) -> str:
    """patsy lets a sign take in all the factors after it, so it would read a/-2*4 as a/-(2*4)."""
    return "*(-1)/" if division[0].count("-") % 2 else "/"


def _restriction(
    text: str, masked: str, terms: dict[str, Term], start: int, stop: int
) -> Hypothesis:
    piece, where = masked[start:stop], point_at(text, start, stop)
    if sum(map(piece.count, "+-*/")) > MAX_OPERATORS:
        raise InputError(
            f"One restriction may have {MAX_OPERATORS} operators. For more, pass an array."
        )
    if not (masks := [mask for mask in dict.fromkeys(piece) if mask in terms]):
        raise InputError(f"A hypothesis needs a term, such as pcor[a, b] or NS[a].{where}")
    arithmetic = _SIGNED_DIVISOR.sub(_sign_first, piece)
    try:
        with np.errstate(all="ignore"):
            constraint = patsy.DesignInfo(masks).linear_constraint(arithmetic)
    except patsy.PatsyError as error:
        if error.origin is not None and arithmetic == piece:
            where = point_at(text, start + error.origin.start, start + error.origin.end)
        reason = re.sub(f"[{masks[0]}{''.join(masks)}]", "term", error.message)
        raise InputError(f"This is not a linear hypothesis: {reason}.{where}") from None
    coefficients, null = constraint.coefs[0], constraint.constants[0, 0]
    if checks.is_extreme(coefficients) or not np.isfinite(null):
        raise InputError(f"This hypothesis divides by zero, or its numbers are extreme.{where}")
    combination = [
        (float(times), terms[mask]) for times, mask in zip(coefficients, masks, strict=True)
    ]
    return Hypothesis(text[start:stop].strip(), combination, float(null) + 0.0)
