"""The analysis of the groups as one network, and the pivot of one edge's difference."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np

from selgraph._common.types import Floats, Ints
from selgraph._groups.fit import GroupFit
from selgraph._targets.entries import ScaledPivot
from selgraph._targets.network import PAIR_TERMS, Target, Term
from selgraph._targets.pivot_factory import PivotFactory
from selgraph._targets.pivots import NormalPivot, ScoredPivot, StudentPivot

# A robust variance is noisier than an ordinary one, and a sum lacks the help of Fisher's scale.
_UNITS_PER_DEGREE, _UNITS_PER_DEGREE_OF_SUMS = 2, 4
_ANGLES = np.linspace(0, np.pi / 2, 257)[:, None]
_FARTHEST, _HALVINGS = 1e3, 55


@dataclass(frozen=True)
class CorrelationDifferencePivot(ScoredPivot):
    """ρ₁ - ρ₂, where the two are normal on Fisher's scale, with this `cov` (edges last).

    The limits are the extremes of the difference on a circle of standard errors around the
    estimates. So 0 is tested by the difference of Fisher's z.
    """

    estimate: Any
    std_err: Any
    fisher: Floats
    cov: Floats

    @classmethod
    def of(cls, pcor: Floats, cov: Floats) -> "CorrelationDifferencePivot":
        stretch, std_err = 1 / (1 - pcor**2), np.sqrt(_of_difference(cov))
        return cls(pcor[0] - pcor[1], std_err, np.arctanh(pcor), cov * stretch * stretch[:, None])

    def null_at(self, score: Any) -> Any:
        normals = np.array([np.cos(_ANGLES), -np.sin(_ANGLES)])
        steps = self.cov[:, 0, None] * normals[0] + self.cov[:, 1, None] * normals[1]
        steps /= np.sqrt(np.sum(steps * normals, axis=0))
        steps *= np.clip(score, -_FARTHEST, _FARTHEST)
        first, second = np.tanh(self.fisher[:, None] - steps)
        return np.where(score > 0, (first - second).min(axis=0), (first - second).max(axis=0))

    def score(self, null: Any) -> Any:
        if not np.any(null):
            return (self.fisher[0] - self.fisher[1]) / np.sqrt(_of_difference(self.cov))
        score, width = np.zeros_like(self.estimate), _FARTHEST
        for _ in range(_HALVINGS):
            width /= 2
            score += np.where(self.null_at(score) > null, width, -width)
        return score


@dataclass(frozen=True)
class GroupPivotFactory(PivotFactory):
    groups: GroupFit = field(kw_only=True)

    @property
    def own_weights(self) -> Floats:
        """Groups by edges."""
        return self.network.values[self.network.support.edges].reshape(self.n_groups, -1)

    @cached_property
    def inflation(self) -> Floats:
        truncation = (fit.estimate.truncation for fit in self.groups.fits)
        return np.concatenate([own.inflation for own in truncation if own is not None])

    def edge_differences(self) -> ScoredPivot:
        """Of every edge, for each pair of groups in turn."""
        n_edges = self.groups.refit_covs.shape[-1]
        pairs = np.array(list(combinations(range(self.n_groups), 2))).T
        edges = np.tile(np.arange(n_edges), pairs.shape[1])
        return self._difference(np.repeat(pairs, n_edges, axis=1), edges, self.weights)

    def _difference(self, pairs: Ints, edges: Ints, weights: str) -> ScoredPivot:
        """`pairs` has two rows of groups, and `edges` count within a group."""
        fits, support = self.groups.fits, self.network.support
        places = support.edges.reshape(self.n_groups, -1)[pairs, edges]
        cov = self.groups.refit_covs[pairs[:, None], pairs, edges]
        pivot: ScoredPivot
        if weights == "pcor":
            pivot = CorrelationDifferencePivot.of(self.groups.refit_pcor[pairs, edges], cov)
        else:
            params, entries = self.fit.estimate.params, self.fit.estimate.cov
            std_err = np.sqrt(_of_difference(entries.at(places[:, None], places)))
            pivot = NormalPivot(params[places[0]] - params[places[1]], std_err)
        own_df = np.array([fit.n_units for fit in fits])[pairs] / _UNITS_PER_DEGREE
        return StudentPivot(pivot, _welch(np.array([cov[0, 0], cov[1, 1]]), own_df))

    def residual_df(self, gradients: Floats) -> float:
        cov, variances = self.fit.estimate.cov, []
        for own in np.split(np.arange(len(cov)), self.n_groups):
            used = own[gradients[:, own].any(axis=0)]
            variances.append(np.vdot(gradients[:, used] @ cov.among(used), gradients[:, used]))
        units = np.array([fit.n_units for fit in self.groups.fits])
        return float(_welch(np.array(variances), units / _UNITS_PER_DEGREE_OF_SUMS))

    def _lone_entry(self, terms: list[tuple[float, Term]], target: Target) -> ScaledPivot | None:
        if len(terms) != 2:
            return None
        (times, first), (other_times, second) = terms
        support = self.groups.fits[0].estimate.support
        own = first.alone(support.n_nodes)
        is_edge = own.kind in PAIR_TERMS and own.nodes[0] != own.nodes[1]
        if not (is_edge and own == second.alone(support.n_nodes) and times == -other_times):
            return None
        pair = np.array([[first.nodes[0]], [second.nodes[0]]]) // support.n_nodes
        edge = np.flatnonzero(support.edges == support.position[own.nodes])
        return ScaledPivot(self._difference(pair, edge, own.kind), times)


def _welch(variances: Floats, own_df: Floats) -> Floats:
    """The degrees of freedom of a sum of variances, which run along the first axis."""
    return variances.sum(axis=0) ** 2 / np.sum(variances**2 / own_df, axis=0)


def _of_difference(cov: Floats) -> Floats:
    return cov[0, 0] + cov[1, 1] - 2 * cov[0, 1]
