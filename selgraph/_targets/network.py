"""The terms that a hypothesis can hold, and their values and gradients in one network.

A `Term` names an entry, a centrality or a sum over the graph. A `Network` turns a linear
combination of terms into a `Target`, which is a function of the edge weights that a pivot can test.
See docs/hypotheses.md, 'Terms', for what each kind of term means.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, get_args

import numpy as np

from selgraph._common.types import Bools, Floats, Ints, Measure, Weights
from selgraph._gaussian.support import Support
from selgraph._targets.predictability import Signals

WEIGHTS: tuple[Weights, ...] = get_args(Weights)

# Every kind of term, by the number of nodes that it names: two, one or none.
PAIR_TERMS = ("theta", "pcor")
NODE_TERMS: tuple[Measure, ...] = get_args(Measure)
GRAPH_TERMS = ("GEI", "GS")

BRIDGE_TERMS = ("BS", "BEI", "BEI2", "SBS")  # count only paths that end in another community
STRENGTH_TERMS = ("NS", "BS", "GS")  # sum absolute weights
SIGNED_TERMS = ("SNS", "SBS")  # multiply each weight by the sign that selection gave it
_TWO_STEP_TERMS = ("EI2", "BEI2")  # add the paths of two edges


class Term(NamedTuple):
    """A kind of term, such as "NS", and the numbers of the nodes that it names.

    Several groups are analysed as one large network, in which node j of group g has the number
    j + g p. A sum over the graph has no `nodes`, or all those of the one group that it covers.
    """

    kind: str
    nodes: tuple[int, ...] = ()

    def in_group(self, group: int, n_nodes: int) -> "Term":
        """This term in the large network, for the group with this number and `n_nodes` nodes."""
        nodes = self.nodes if self.nodes else range(n_nodes)
        return Term(self.kind, tuple(node + group * n_nodes for node in nodes))

    def without_group(self, n_nodes: int) -> "Term":
        """This term in the network of its own group: the inverse of `in_group`."""
        if self.kind in GRAPH_TERMS:
            return Term(self.kind)
        return Term(self.kind, tuple(node % n_nodes for node in self.nodes))


# Σ coefficient × term, as pairs of a coefficient and a term.
Combination = Iterable[tuple[float, Term]]


@dataclass
class Target:
    """Σ absolute |w| + Σ linear w + rest, for edge weights w. The arrays run over the support.

    `rest` is the value of all the smooth parts that are not linear in w, and `rest_gradient` is
    their gradient in the precision entries.
    """

    absolute: Floats
    linear: Floats
    rest: float
    rest_gradient: Floats

    def with_linear_part(self, linear: Floats) -> "Target":
        """This target with these coefficients on the edges, and no absolute values."""
        return replace(self, absolute=np.zeros_like(linear), linear=linear)


@dataclass(frozen=True)
class Network:
    """One precision matrix, estimated or true, read as a weighted graph.

    Attributes
    ----------
    support
        The pairs that have a weight, and the diagonal.
    params
        The precision entries on the support.
    communities
        One integer code for each node. Bridge centralities need them.
    weights
        What an edge's weight is: one of WEIGHTS.
    penalised
        The precision matrix that selected the graph. Signed strengths need it.
    refit
        The refitted precision matrix. Predictability needs it, unless `params` are positive
        definite.
    """

    support: Support
    params: Floats
    communities: Ints | None
    weights: str
    penalised: Floats | None = None
    refit: Floats | None = None

    def at(self, params: Floats) -> "Network":
        """The same graph, for a population with these precision entries."""
        return replace(self, params=params, refit=None)

    @cached_property
    def values(self) -> Floats:
        """The edge weights over the support, with 0 on the diagonal.

        A partial correlation is NaN if a diagonal entry of one of its nodes is not positive.
        """
        is_diagonal = self.support.rows == self.support.cols
        return np.where(is_diagonal, 0.0, self._entries_on_scale(self.weights))

    @cached_property
    def selected_signs(self) -> Floats:
        """The sign that selection gave each weight, over the support."""
        assert self.penalised is not None
        precision_signs = np.sign(self.support.take(self.penalised))
        return -precision_signs if self.weights == "pcor" else precision_signs

    @cached_property
    def penalised_values(self) -> Floats:
        """The weights of the penalised solution, over the support."""
        assert self.penalised is not None
        return self.at(self.support.take(self.penalised)).values + 0.0  # which turns -0.0 into 0.0

    @cached_property
    def signals(self) -> Signals:
        """What the predictability of any node is computed from."""
        refit = self.support.matrix(self.params) if self.refit is None else self.refit
        return Signals.of(self.support, self._pcor, refit)

    def derivatives(self, edges: Ints, weights: str | None = None) -> tuple[Ints, Floats]:
        """The positions of the parameters that each edge's weight depends on, and its slopes.

        Both arrays have a column for each edge. A partial correlation takes three rows: its own
        entry and two diagonal entries. A precision entry takes one. `weights` is by default the
        network's own.
        """
        if weights is None:
            weights = self.weights
        if weights == "pcor":
            return self.support.triples[:, edges], self._pcor_slopes[:, edges]
        return edges[None, :], np.ones((1, len(edges)))

    def gradient_of_weighted_sum(self, coefficients: Floats, weights: str | None = None) -> Floats:
        """The gradient of Σ coefficients w in the precision entries, by the chain rule."""
        edges = np.flatnonzero(coefficients)
        places, slopes = self.derivatives(edges, weights)
        contributions = slopes * coefficients[edges]
        gradient = np.bincount(places.ravel(), contributions.ravel(), minlength=len(self.support))
        return gradient.astype(float)  # with no edges, bincount returns integers

    def target(self, combination: Combination) -> Target:
        """The combination of terms, as a function of the edge weights."""
        size = len(self.support)
        target = Target(
            absolute=np.zeros(size), linear=np.zeros(size), rest=0.0, rest_gradient=np.zeros(size)
        )
        for coefficient, term in combination:
            if coefficient == 0:
                continue
            if term.kind in PAIR_TERMS:
                self._add_entry(target, coefficient, term)
            elif term.kind == "R2":
                self._add_predictability(target, coefficient, term)
            else:
                self._add_sum_of_edges(target, coefficient, term)
            if term.kind in _TWO_STEP_TERMS:
                self._add_second_step(target, coefficient, term)
        return target

    def value(self, target: Target) -> float:
        """The value of a target that this network has made."""
        # An undefined weight must spoil only the targets that hold it.
        used = np.flatnonzero((target.absolute != 0) | (target.linear != 0))
        weights = self.values[used]
        absolute_part = target.absolute[used] @ np.abs(weights)
        linear_part = target.linear[used] @ weights
        return float(absolute_part + linear_part) + target.rest

    def edges_of(self, term: Term) -> Ints:
        """The positions of the edges that a centrality, or a sum over the graph, adds up.

        For a two-step centrality, they are those of the first step.
        """
        if term.kind not in GRAPH_TERMS:
            _, edges = self.support.find_neighbours(term.nodes[0], among=self._allowed_ends(term))
            return edges
        edges = self.support.edges
        if not term.nodes:
            return edges
        is_in_group = np.isin(self.support.rows[edges], term.nodes)
        return edges[is_in_group]

    def _add_entry(self, target: Target, coefficient: float, term: Term) -> None:
        """Add theta[a, b] or pcor[a, b] to the target."""
        first_node, second_node = term.nodes
        place = self.support.position[first_node, second_node]
        scale = "pcor" if term.kind == "pcor" else "precision"
        is_edge_weight = scale == self.weights and first_node != second_node
        if is_edge_weight:
            target.linear[place] += coefficient
            return
        places, slopes = self.derivatives(np.array([place]), scale)
        target.rest += coefficient * self._entries_on_scale(scale)[place]
        target.rest_gradient[places[:, 0]] += coefficient * slopes[:, 0]

    def _add_predictability(self, target: Target, coefficient: float, term: Term) -> None:
        """Add R2[a] = s / (1 + s) to the target."""
        signal = self.signals.at(term.nodes[0])
        pcor_slopes = coefficient * signal.slopes / (1 + signal.ratio) ** 2
        target.rest += coefficient * signal.share
        target.rest_gradient += self.gradient_of_weighted_sum(pcor_slopes, "pcor")

    def _add_sum_of_edges(self, target: Target, coefficient: float, term: Term) -> None:
        """Add a sum of weights to the target: absolute, signed by selection, or as they are."""
        edges = self.edges_of(term)
        if term.kind in STRENGTH_TERMS:
            target.absolute[edges] += coefficient
        elif term.kind in SIGNED_TERMS:
            target.linear[edges] += coefficient * self.selected_signs[edges]
        else:
            target.linear[edges] += coefficient

    def _add_second_step(self, target: Target, coefficient: float, term: Term) -> None:
        """Add Σⱼ w[a, j] Σₖ w[j, k], the sum over the paths of two edges, to the target."""
        allowed_ends = self._allowed_ends(term)
        total = 0.0
        slopes = np.zeros(len(self.support))
        neighbours, first_edges = self.support.find_neighbours(term.nodes[0])
        for neighbour, first_edge in zip(neighbours, first_edges, strict=True):
            _, second_edges = self.support.find_neighbours(neighbour, among=allowed_ends)
            if len(second_edges) == 0:
                continue
            first_weight = self.values[first_edge]
            sum_of_second_weights = self.values[second_edges].sum()
            total += first_weight * sum_of_second_weights
            slopes[first_edge] += sum_of_second_weights
            slopes[second_edges] += first_weight
        target.rest += coefficient * total
        target.rest_gradient += coefficient * self.gradient_of_weighted_sum(slopes)

    def _allowed_ends(self, term: Term) -> Bools:
        """For each node, whether a path from the term's node counts if it ends there."""
        if term.kind not in BRIDGE_TERMS:
            return np.ones(self.support.n_nodes, dtype=bool)
        assert self.communities is not None
        return self.communities != self.communities[term.nodes[0]]

    def _entries_on_scale(self, weights: str) -> Floats:
        """The partial correlations or the precision entries, over the support."""
        return self._pcor if weights == "pcor" else self.params

    @cached_property
    def _pcor(self) -> Floats:
        """ρᵢⱼ = -θᵢⱼ / √(θᵢᵢ θⱼⱼ), over the support."""
        return self._precision_to_pcor() * self.params

    @cached_property
    def _pcor_slopes(self) -> Floats:
        """Three rows over the support: the derivatives of ρᵢⱼ in θᵢⱼ, in θᵢᵢ and in θⱼⱼ."""
        first_diagonal, second_diagonal = self._diagonals_of_entries()
        return np.array(
            [
                self._precision_to_pcor(),
                -self._pcor / (2 * first_diagonal),
                -self._pcor / (2 * second_diagonal),
            ]
        )

    def _precision_to_pcor(self) -> Floats:
        """The factor -1 / √(θᵢᵢ θⱼⱼ) of each entry."""
        first_diagonal, second_diagonal = self._diagonals_of_entries()
        return -1 / (np.sqrt(first_diagonal) * np.sqrt(second_diagonal))

    def _diagonals_of_entries(self) -> tuple[Floats, Floats]:
        """θᵢᵢ and θⱼⱼ for each entry (i, j) of the support, or NaN where they are not positive."""
        diagonal = self.params[self.support.diagonal]
        diagonal = np.where(diagonal > 0, diagonal, np.nan)
        return diagonal[self.support.rows], diagonal[self.support.cols]
