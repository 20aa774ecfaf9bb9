"""Reads hypotheses, such as "NS[a] - NS[b] = 0.1" or a restriction matrix, and spells terms.

Nothing is evaluated as code. `tokens` cuts up the text, `names` looks up its nodes and groups, and
`arithmetic` finds each term's coefficient. This module checks that each term exists in the fitted
network. See docs/hypotheses.md, 'Terms' and 'Forms', for the language.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from selgraph._common import checks, usual_words
from selgraph._common.errors import InputError, point_at
from selgraph._common.types import Floats, Ints
from selgraph._gaussian.support import Support
from selgraph._targets.arithmetic import find_restrictions, mask_terms, reduce_restriction
from selgraph._targets.names import MAX_CHARACTERS_SHOWN, Names, quote_if_needed
from selgraph._targets.network import BRIDGE_TERMS, GRAPH_TERMS, NODE_TERMS, PAIR_TERMS, Term
from selgraph._targets.tokens import WrittenName, read_names, read_word

ASK_FOR_COMMUNITIES = "Pass communities= when you build the model."

_MAX_CHARACTERS = 100_000
_MAX_TERMS_IN_LABEL = 4  # a row of a matrix that has more is labelled by its number
_KINDS = (*PAIR_TERMS, *NODE_TERMS, *GRAPH_TERMS)


@dataclass(frozen=True)
class Hypothesis:
    """One restriction, Σ coefficient × term = null, and its `label` in tables."""

    label: str
    combination: list[tuple[float, Term]]
    null: float


@dataclass(frozen=True)
class HypothesisParser:
    """Translates between what a user writes and the terms of one fitted network.

    `nodes` and `groups` are names. With groups, the support has a block for each, and node j of
    group g has the number j + g p. Any entry of the `support` can be tested. Those that are
    `listed` make up `params`, and by default all do.
    """

    nodes: list[str]
    support: Support
    has_communities: bool
    groups: Sequence[str] = ()
    listed: Support | None = None

    @cached_property
    def parameters(self) -> list[Term]:
        """The term theta[a, b] of each of `params`."""
        entries = self.support if self.listed is None else self.listed
        return [Term("theta", pair) for pair in entries.list_pairs()]

    def spell(self, term: Term) -> str:
        """The term as a user would write it, such as "GS" or "pcor[a, b | women]"."""
        if not term.nodes:
            return term.kind
        n_nodes = len(self.nodes)
        parts = []
        if term.kind not in GRAPH_TERMS:
            parts.append(", ".join(self._node_spellings[node % n_nodes] for node in term.nodes))
        if self._has_groups:
            group = self.groups[term.nodes[0] // n_nodes]
            parts.append(quote_if_needed(group, has_groups=True))
        return f"{term.kind}[{' | '.join(parts)}]"

    def spell_edges(self, kind: str, edges: Ints) -> list[str]:
        """The terms of this `kind`, "theta" or "pcor", for the edges at these positions."""
        return [self.spell(Term(kind, pair)) for pair in self.support[edges].list_pairs()]

    def select_nodes(self, nodes: Any) -> dict[int, str]:
        """The names of the user's `nodes`, by their numbers: one name, several, or None for all."""
        if nodes is None:
            return dict(enumerate(self.nodes))
        names = nodes if pd.api.types.is_list_like(nodes) else [nodes]
        places = [self._node_names.place(str(name)) for name in names]
        if not places:
            raise InputError("Name at least one node: nodes is empty.")
        return {place: self.nodes[place] for place in places}

    def read(self, hypotheses: Any) -> list[Hypothesis]:
        """The restrictions in a text, a sequence of texts, a matrix R, or a pair (R, q)."""
        if isinstance(hypotheses, str):
            return self._read_text(hypotheses)
        if _is_sequence(hypotheses):
            if len(hypotheses) == 0:
                raise InputError("Give at least one hypothesis. There is no hypothesis to test.")
            if all(isinstance(text, str) for text in hypotheses):
                return [hypothesis for text in hypotheses for hypothesis in self._read_text(text)]
        if _is_matrix_with_nulls(hypotheses):
            restrictions, nulls = hypotheses
            return self._read_matrix(restrictions, nulls)
        return self._read_matrix(hypotheses, nulls=0.0)

    @property
    def _has_groups(self) -> bool:
        return len(self.groups) > 0

    @cached_property
    def _node_spellings(self) -> list[str]:
        return [quote_if_needed(name, self._has_groups) for name in self.nodes]

    @cached_property
    def _node_names(self) -> Names:
        return Names("node", self.nodes)

    def _read_matrix(self, restrictions: ArrayLike, nulls: ArrayLike) -> list[Hypothesis]:
        """The rows of R params = q, where q can be one number for all."""
        if self._has_groups:
            raise InputError(
                "A hypothesis about groups must be text, as in 'EI[a | x] - EI[a | y]'."
            )
        matrix = self._check_matrix(restrictions)
        null_values = checks.finite_array("q", nulls).ravel()
        if len(null_values) not in (1, len(matrix)):
            raise InputError(
                f"Give one null value for each restriction. q has {len(null_values)} values for "
                f"{len(matrix)} restrictions."
            )
        null_values = np.broadcast_to(null_values, len(matrix))
        return [
            self._read_row(row, float(null_values[number]), number)
            for number, row in enumerate(matrix)
        ]

    def _check_matrix(self, restrictions: ArrayLike) -> Floats:
        """R as a 2-D array, with its columns in the order of the parameters."""
        n_params = len(self.parameters)
        matrix = np.atleast_2d(checks.finite_array("A hypothesis that is not text", restrictions))
        if matrix.ndim != 2 or matrix.shape[1] != n_params:
            raise InputError(
                f"A restriction matrix needs {n_params} columns, one for each entry of params; "
                f"got shape {matrix.shape}."
            )
        if isinstance(restrictions, pd.DataFrame | pd.Series):
            labels = restrictions.axes[-1]
            order = labels.get_indexer_for([self.spell(term) for term in self.parameters])
            is_labelled_by_parameter = len(order) == n_params and (order >= 0).all()
            if is_labelled_by_parameter:
                return matrix[:, order]
        return matrix

    def _read_row(self, row: Floats, null: float, number: int) -> Hypothesis:
        """One row of R. It is labelled by its terms if they are few, and else by its `number`."""
        combination = [(float(row[place]), self.parameters[place]) for place in np.flatnonzero(row)]
        if 0 < len(combination) <= _MAX_TERMS_IN_LABEL:
            summands = [f"{coefficient:+g}*{self.spell(term)}" for coefficient, term in combination]
            label = f"{' '.join(summands)} = {null:g}"
        else:
            label = f"c{number}"
        return Hypothesis(label, combination, null)

    def _read_text(self, text: str) -> list[Hypothesis]:
        if len(text) > _MAX_CHARACTERS:
            raise InputError(
                f"Pass several hypotheses as a list. One may have {_MAX_CHARACTERS} characters, "
                f"and this has {len(text)}."
            )
        masked_text = mask_terms(text, self._read_term)
        hypotheses = []
        for span in find_restrictions(masked_text):
            combination, null = reduce_restriction(masked_text, span)
            label = text[span.start : span.stop].strip()
            hypotheses.append(Hypothesis(label, combination, null))
        return hypotheses

    def _read_term(self, text: str, start: int) -> tuple[Term, int]:
        """The term that begins at `start`, and the position after it."""
        word, end_of_kind = read_word(text, start)
        kind = usual_words.translate("term", word)
        if kind not in _KINDS:
            raise InputError(self._describe_unknown_kind(word) + point_at(text, start, end_of_kind))
        names, end = read_names(text, end_of_kind, self._has_groups)

        where = point_at(text, start, end)
        if self._has_groups:
            term = self._resolve_term_in_group(kind, names, where)
        else:
            term = self._resolve_term(kind, names, where)
        self._require_testable(term, where)
        return term, end

    def _describe_unknown_kind(self, word: str) -> str:
        advice = usual_words.find_advice("term", word)
        if word in self._node_names.places:
            hint = f"Put the node inside a term, as in NS[{word}]."
        elif word in ("<", ">"):
            hint = "For a one-sided test, pass alternative='larger' or 'smaller'."
        elif advice is not None:
            return f"{advice}\n{word!r} is not a term:"
        else:
            hint = "Check the spelling." + checks.suggest_choice("term", word, _KINDS)
        shown = word[:MAX_CHARACTERS_SHOWN]
        return f"{hint} {shown!r} is not a term; the terms are {', '.join(_KINDS)}."

    def _resolve_term(self, kind: str, names: list[WrittenName], where: str) -> Term:
        """The term whose nodes have these `names`. An error ends with `where`."""
        nodes = [self._node_names.place(name.text, name.where) for name in names]
        example_nodes = _example_nodes(kind)
        if len(nodes) != len(example_nodes):
            form = f"{kind}[{', '.join(example_nodes)}]" if example_nodes else kind
            raise InputError(f"Write {form}, with any name that holds a comma in quotes.{where}")
        return Term(kind, tuple(sorted(nodes)))

    def _resolve_term_in_group(self, kind: str, names: list[WrittenName], where: str) -> Term:
        """The same, where the last of the `names` is that of a group."""
        example_nodes = _example_nodes(kind)
        delimiters = "".join(name.delimiter for name in names)
        delimiters_by_node_count = {0: "]", 1: "|]", 2: ",|]"}
        if delimiters != delimiters_by_node_count[len(example_nodes)]:
            form = quote_if_needed(self.groups[0], has_groups=True)
            if example_nodes:
                form = f"{', '.join(example_nodes)} | {form}"
            raise InputError(
                f"Name the group in each term, as in {kind}[{form}]. A name that holds a comma or "
                f"a bar needs quotes.{where}"
            )
        *node_names, group_name = names
        group = Names("group", self.groups).place(group_name.text, group_name.where)
        return self._resolve_term(kind, node_names, where).in_group(group, len(self.nodes))

    def _require_testable(self, term: Term, where: str) -> None:
        """Refuse a term that is well formed, but that this network does not have."""
        if term.kind in BRIDGE_TERMS and not self.has_communities:
            raise InputError(f"{ASK_FOR_COMMUNITIES} {term.kind} needs communities.{where}")
        if term.kind == "pcor" and term.nodes[0] == term.nodes[1]:
            raise InputError(f"A partial correlation needs two different nodes.{where}")
        if term.kind in PAIR_TERMS and self.support.position[term.nodes] < 0:
            raise InputError(
                "Choose one of the selected edges, which edges() lists. To ask whether an edge is "
                "absent, fit with method='edgewise' and use pairs(). The edge "
                f"{self.spell(term)} was not selected, so it has no test or confidence interval. "
                f"It may still exist.{where}"
            )


def _example_nodes(kind: str) -> list[str]:
    """A placeholder for each node that this kind of term names."""
    if kind in PAIR_TERMS:
        return ["a", "b"]
    if kind in NODE_TERMS:
        return ["a"]
    return []


def _is_sequence(value: object) -> bool:
    has_sequence_type = isinstance(value, list | tuple | pd.Series | pd.Index | np.ndarray)
    return has_sequence_type and np.iterable(value)  # a 0-D array is not


def _is_matrix_with_nulls(value: object) -> bool:
    """Whether this is a pair (R, q), and not one row of two numbers."""
    return isinstance(value, tuple) and len(value) == 2 and np.iterable(value[0])
