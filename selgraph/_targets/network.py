"""Edge weights and centralities of one precision matrix, with their gradients."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from selgraph._common.types import Bools, Floats, Ints
from selgraph._gaussian.support import Support
from selgraph._targets.predictability import Signals

WEIGHTS = ("pcor", "precision")
PAIR_TERMS = ("theta", "pcor")
NODE_TERMS = ("NS", "EI", "BS", "BEI", "EI2", "BEI2", "SNS", "SBS", "R2")
GRAPH_TERMS = ("GEI", "GS")
BRIDGE_TERMS = ("BS", "BEI", "BEI2", "SBS")
STRENGTH_TERMS = ("NS", "BS", "GS")
_SIGNED_TERMS = ("SNS", "SBS")


class Term(NamedTuple):
    """A sum over the graph has no `nodes`, or those of the one group that it covers."""

    kind: str
    nodes: tuple[int, ...] = ()

    def in_group(self, group: int, n_nodes: int) -> "Term":
        nodes = self.nodes or range(n_nodes)
        return Term(self.kind, tuple(node + group * n_nodes for node in nodes))

    def alone(self, n_nodes: int) -> "Term":
        """The inverse of `in_group`."""
        nodes = () if self.kind in GRAPH_TERMS else self.nodes
        return Term(self.kind, tuple(node % n_nodes for node in nodes))


Combination = Iterable[tuple[float, Term]]


@dataclass
class Target:
    """Σ absolute |w| + Σ linear w + rest, for edge weights w. The arrays run over the support."""

    absolute: Floats
    linear: Floats
    rest: float
    rest_gradient: Floats


@dataclass(frozen=True)
class Network:
    """`communities` holds one integer code a node, and `weights` is one of WEIGHTS.

    Signed strengths need `penalised`, the solution that selected the graph. Predictability needs
    the `refit`, unless `params` are positive definite.
    """

    support: Support
    params: Floats
    communities: Ints | None
    weights: str
    penalised: Floats | None = None
    refit: Floats | None = None

    def at(self, params: Floats) -> "Network":
        """The same terms, of a population with these precision entries."""
        return replace(self, params=params, refit=None)

    @cached_property
    def signals(self) -> Signals:
        refit = self.support.matrix(self.params) if self.refit is None else self.refit
        return Signals.of(self.support, self._pcor[0], refit)

    @cached_property
    def selected_signs(self) -> Floats:
        """The sign that selection gave each weight."""
        assert self.penalised is not None
        return np.sign(self.support.take(self.penalised)) * (-1 if self.weights == "pcor" else 1)

    @cached_property
    def _pcor(self) -> tuple[Floats, Ints, Floats]:
        """Partial correlations, the three parameters of each, and the derivatives in those."""
        support, diagonal = self.support, self.params[self.support.diagonal]
        diagonal = np.where(diagonal > 0, diagonal, np.nan)
        first, second = diagonal[support.rows], diagonal[support.cols]
        scale = -1 / (np.sqrt(first) * np.sqrt(second))
        pcor = scale * self.params
        return pcor, support.triples, np.array([scale, -pcor / (2 * first), -pcor / (2 * second)])

    @cached_property
    def values(self) -> Floats:
        """The edge weights, with 0 on the diagonal. NaN beside a non-positive diagonal entry."""
        values = self._pcor[0] if self.weights == "pcor" else self.params
        return np.where(self.support.rows == self.support.cols, 0.0, values)

    def derivatives(self, edges: Ints, weights: str | None = None) -> tuple[Ints, Floats]:
        """The parameters that each edge's weight depends on, and its slopes, one column each."""
        if (weights or self.weights) == "pcor":
            return self._pcor[1][:, edges], self._pcor[2][:, edges]
        return edges[None, :], np.ones((1, len(edges)))

    def pull_back(self, coefficients: Floats, weights: str | None = None) -> Floats:
        """The gradient of coefficients @ values in the parameters."""
        edges = np.flatnonzero(coefficients)
        places, slopes = self.derivatives(edges, weights)
        contributions = (slopes * coefficients[edges]).ravel()
        return np.bincount(places.ravel(), contributions, len(self.support)).astype(float)

    def target(self, combination: Combination) -> Target:
        size = len(self.support)
        target = Target(np.zeros(size), np.zeros(size), 0.0, np.zeros(size))
        for coefficient, term in combination:
            if coefficient:
                self._add(target, coefficient, term)
        return target

    def value(self, target: Target) -> float:
        used = np.flatnonzero((target.absolute != 0) | (target.linear != 0))
        values = self.values[used]
        return (
            float(target.absolute[used] @ np.abs(values) + target.linear[used] @ values)
            + target.rest
        )

    def _add(self, target: Target, coefficient: float, term: Term) -> None:
        if term.kind in PAIR_TERMS:
            place = self.support.position[term.nodes]
            weights = "pcor" if term.kind == "pcor" else "precision"
            if weights == self.weights and term.nodes[0] != term.nodes[1]:
                target.linear[place] += coefficient
                return
            places, slopes = self.derivatives(np.array([place]), weights)
            target.rest += (
                coefficient * (self._pcor[0] if weights == "pcor" else self.params)[place]
            )
            target.rest_gradient[places[:, 0]] += coefficient * slopes[:, 0]
            return
        if term.kind == "R2":
            signal = self.signals.at(term.nodes[0])
            target.rest += coefficient * signal.share
            slopes = coefficient * signal.slopes / (1 + signal.ratio) ** 2
            target.rest_gradient += self.pull_back(slopes, "pcor")
            return
        coefficients = target.absolute if term.kind in STRENGTH_TERMS else target.linear
        edges = self.edges_of(term)
        signs = self.selected_signs[edges] if term.kind in _SIGNED_TERMS else 1.0
        coefficients[edges] += coefficient * signs
        if term.kind in ("EI2", "BEI2"):
            value, slopes = self._second_step(term)
            target.rest += coefficient * value
            target.rest_gradient += coefficient * self.pull_back(slopes)

    def _counted(self, term: Term) -> Bools:
        """The nodes at which a path from the term's node may end."""
        if term.kind not in BRIDGE_TERMS:
            return np.ones(self.support.n_nodes, dtype=bool)
        assert self.communities is not None
        return self.communities != self.communities[term.nodes[0]]

    def _edges_from(self, node: int, ends: Bools | bool = True) -> tuple[Ints, Ints]:
        places = self.support.position[node]
        reached = (places >= 0) & ends
        reached[node] = False
        return np.flatnonzero(reached), places[reached]

    def edges_of(self, term: Term) -> Ints:
        """The positions of the edges that a one-step centrality sums."""
        if term.kind in GRAPH_TERMS:
            edges = self.support.edges
            return edges[np.isin(self.support.rows[edges], term.nodes)] if term.nodes else edges
        return self._edges_from(term.nodes[0], self._counted(term))[1]

    def _second_step(self, term: Term) -> tuple[float, Floats]:
        """The sum over paths of two edges, and its slopes in the edge weights."""
        counted, total, slopes = self._counted(term), 0.0, np.zeros(len(self.support))
        for neighbour, first in zip(*self._edges_from(term.nodes[0]), strict=True):
            seconds = self._edges_from(neighbour, counted)[1]
            if len(seconds):
                onward = self.values[seconds].sum()
                total += self.values[first] * onward
                slopes[first] += onward
                slopes[seconds] += self.values[first]
        return total, slopes
