"""Pivots for differences between groups, which are analysed as blocks of one large network.

One edge's difference has a pivot of its own, on Fisher's scale. It and every other smooth
difference have Student's distribution, with Welch's degrees of freedom. See docs/method.md,
'Groups'.
"""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations

import numpy as np

from selgraph._common.types import Floats, Ints
from selgraph._groups.fit import GroupFit
from selgraph._targets.entries import ScaledPivot
from selgraph._targets.network import PAIR_TERMS, Target, Term
from selgraph._targets.pivot_factory import PivotFactory
from selgraph._targets.pivots import FloatOrArray, NormalPivot, ScoredPivot, StudentPivot

# The rows or clusters that it takes to make one degree of freedom. A robust variance is noisier
# than an ordinary one, and a sum lacks the help of Fisher's scale.
_UNITS_PER_DF_OF_EDGE = 2
_UNITS_PER_DF_OF_SUM = 4

# A difference rises with its first term and falls with its second. So its extremes on an ellipse
# lie where the ellipse's normal points into that one quadrant. These are 2 x angles x 1.
_ANGLES = np.linspace(0, np.pi / 2, 257)[:, None]
_NORMALS = np.array([np.cos(_ANGLES), -np.sin(_ANGLES)])

_LARGEST_SCORE = 1e3
_N_BISECTIONS = 55
_EDGES_AT_ONCE = 1000  # each takes memory for all the angles


@dataclass(frozen=True)
class CorrelationDifferencePivot(ScoredPivot):
    """ρ₁ - ρ₂ for some edges, where the two are jointly normal on Fisher's scale.

    `fisher` (2 x edges) holds the estimates on that scale, and `cov` (2 x 2 x edges) is their
    covariance. The limits are the extremes of the difference on a circle of standard errors around
    the estimates. So 0 is tested by the difference of Fisher's z.
    """

    estimate: Floats
    std_err: Floats
    fisher: Floats
    cov: Floats

    @classmethod
    def of(cls, pcor: Floats, cov: Floats) -> "CorrelationDifferencePivot":
        """From the partial correlations (2 x edges), and their covariance (2 x 2 x edges)."""
        fisher_slopes = 1 / (1 - pcor**2)
        return cls(
            estimate=pcor[0] - pcor[1],
            std_err=_std_err_of_difference(cov),
            fisher=np.arctanh(pcor),
            cov=cov * fisher_slopes * fisher_slopes[:, None],
        )

    def null_at(self, score: FloatOrArray) -> Floats:
        scores = np.broadcast_to(score, self.estimate.shape)
        nulls = np.empty(len(scores))
        for start in range(0, len(scores), _EDGES_AT_ONCE):
            edges = slice(start, start + _EDGES_AT_ONCE)
            nulls[edges] = _find_extremes(
                self.fisher[:, edges], self.cov[..., edges], scores[edges]
            )
        return nulls

    def score(self, null: FloatOrArray) -> Floats:
        if np.all(null == 0):
            return (self.fisher[0] - self.fisher[1]) / _std_err_of_difference(self.cov)

        # At any other null value there is no closed form, so invert `null_at` by bisection.
        score = np.zeros_like(self.estimate)
        step = _LARGEST_SCORE
        for _ in range(_N_BISECTIONS):
            step /= 2
            score += np.where(self.null_at(score) > null, step, -step)
        return score


@dataclass(frozen=True)
class GroupPivotFactory(PivotFactory):
    """The pivots of the large network that has a block for each of the `groups`."""

    groups: GroupFit = field(kw_only=True)

    @property
    def own_weights(self) -> Floats:
        """Each group's weights of the selected edges: groups by edges."""
        return self.network.values[self._places_of_edges[:, self._selected_edges]]

    @cached_property
    def inflation(self) -> Floats:
        """The factor f of each entry, which is that of the entry's own group."""
        return np.concatenate([fit.estimate.inflation for fit in self.groups.fits])

    def edge_differences(self) -> ScoredPivot:
        """One vectorised pivot for the selected edges' differences, by each pair of groups."""
        n_edges = len(self._selected_edges)
        group_pairs = list(combinations(range(self.n_groups), 2))
        pair_of_each_difference = np.repeat(np.transpose(group_pairs), n_edges, axis=1)
        edge_of_each_difference = np.tile(self._selected_edges, len(group_pairs))
        return self._build_difference_pivot(
            pair_of_each_difference, edge_of_each_difference, self.weights
        )

    def residual_df(self, gradients: Floats) -> float:
        """Welch's degrees of freedom, by each group's part of the variances of these functions."""
        cov = self.fit.estimate.cov
        variances = []
        for places_of_group in np.split(np.arange(len(cov)), self.n_groups):
            is_used = gradients[:, places_of_group].any(axis=0)
            used = places_of_group[is_used]
            own_gradients = gradients[:, used]
            variances.append(np.vdot(own_gradients @ cov.among(used), own_gradients))
        own_df = self._n_units_by_group / _UNITS_PER_DF_OF_SUM
        return float(_welch_df(np.array(variances), own_df))

    @property
    def _places_of_edges(self) -> Ints:
        """Groups by edges: the positions in the large network's support."""
        return self.network.support.edges.reshape(self.n_groups, -1)

    @property
    def _selected_edges(self) -> Ints:
        """The numbers of the selected edges, among all that one group estimates."""
        return np.flatnonzero(self.groups.signs)

    @property
    def _n_units_by_group(self) -> Ints:
        return np.array([fit.n_units for fit in self.groups.fits])

    def _build_difference_pivot(self, pairs: Ints, edges: Ints, weights: str) -> ScoredPivot:
        """The vectorised pivot of edge edges[k] in group pairs[0, k], less that in pairs[1, k].

        The edges are numbered within one group.
        """
        pcor_cov = self.groups.refit_covs[pairs[:, None], pairs, edges]
        pivot: ScoredPivot
        if weights == "pcor":
            pivot = CorrelationDifferencePivot.of(self.groups.refit_pcor[pairs, edges], pcor_cov)
        else:
            places = self._places_of_edges[pairs, edges]
            first_entries, second_entries = self.fit.estimate.params[places]
            entry_cov = self.fit.estimate.cov.at(places[:, None], places)
            pivot = NormalPivot(first_entries - second_entries, _std_err_of_difference(entry_cov))

        variances = np.array([pcor_cov[0, 0], pcor_cov[1, 1]])
        own_df = self._n_units_by_group[pairs] / _UNITS_PER_DF_OF_EDGE
        return StudentPivot(pivot, _welch_df(variances, own_df))

    def _single_entry_pivot(
        self, terms: list[tuple[float, Term]], target: Target
    ) -> ScaledPivot | None:
        """The pivot of a multiple of one edge's difference, or None for any other target."""
        if len(terms) != 2:
            return None
        first_coefficient, first_term = terms[0]
        second_coefficient, second_term = terms[1]
        if first_coefficient != -second_coefficient:
            return None

        support = self.groups.support
        n_nodes = support.n_nodes
        term = first_term.without_group(n_nodes)
        is_edge = term.kind in PAIR_TERMS and term.nodes[0] != term.nodes[1]
        if not is_edge or term != second_term.without_group(n_nodes):
            return None

        first_group = first_term.nodes[0] // n_nodes
        second_group = second_term.nodes[0] // n_nodes
        pair = np.array([[first_group], [second_group]])
        edge = np.flatnonzero(support.edges == support.position[term.nodes])
        weights = "pcor" if term.kind == "pcor" else "precision"
        return ScaledPivot(self._build_difference_pivot(pair, edge, weights), first_coefficient)


def _find_extremes(fisher: Floats, cov: Floats, scores: Floats) -> Floats:
    """Each edge's extreme difference, on the circle whose radius is its score."""
    # The point of the unit circle with the normal v lies at cov v / √(v' cov v).
    # The arrays are 2 x angles x edges.
    steps = cov[:, 0, None] * _NORMALS[0] + cov[:, 1, None] * _NORMALS[1]
    steps /= np.sqrt(np.sum(steps * _NORMALS, axis=0))
    steps *= np.clip(scores, -_LARGEST_SCORE, _LARGEST_SCORE)
    first_pcor, second_pcor = np.tanh(fisher[:, None] - steps)
    differences = first_pcor - second_pcor
    return np.where(scores > 0, differences.min(axis=0), differences.max(axis=0))


def _welch_df(variances: Floats, own_df: Floats) -> Floats:
    """The degrees of freedom of a sum of variances, which run along the first axis."""
    return variances.sum(axis=0) ** 2 / np.sum(variances**2 / own_df, axis=0)


def _std_err_of_difference(cov: Floats) -> Floats:
    """The standard error of x₁ - x₂, from their covariance in the first two axes."""
    return np.sqrt(cov[0, 0] + cov[1, 1] - 2 * cov[0, 1])
