"""Gives each target the pivot that its form and the fit's method call for.

A single entry has its own skewed distribution, where the method provides one. Any other smooth
target is normal by the delta method. A strength, which sums absolute values, is bootstrapped, or
bounded if it has very many edges or counts all pairs, and is then held against its edges and signed
sums. Strengths and R² also get corrected estimates. See docs/method.md, from "One edge" on.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from selgraph._common.errors import InputError
from selgraph._common.types import Floats, Ints
from selgraph._gaussian.dense import panels
from selgraph._gaussian.scaling import to_correlation
from selgraph._inference.estimate import Polyhedron
from selgraph._inference.pcor.parametrization import inflation
from selgraph._methods.fit import Fit
from selgraph._targets import refusals
from selgraph._targets.bootstrap import BootstrapPivot, Draws
from selgraph._targets.coherent import CoherentPivot, NegatedPivot
from selgraph._targets.corrected import CorrectedPivot, StrengthEstimates
from selgraph._targets.entries import EdgePivot, EntriesPivot, ScaledPivot
from selgraph._targets.gapped import CautiousGappedPivot, GappedPivot
from selgraph._targets.network import (
    PAIR_TERMS,
    STRENGTH_TERMS,
    Combination,
    Network,
    Target,
    Term,
)
from selgraph._targets.pivots import (
    NormalPivot,
    Pivot,
    ScoredPivot,
    StudentPivot,
    TruncatedPivot,
    UntestablePivot,
)
from selgraph._targets.predictability import R2Noise, R2Pivot, RecentredPivot, Signal
from selgraph._targets.separated import Limits, SeparatedPivot
from selgraph._targets.strengths import BoundedPivot, FoldedPivot, StrengthPivot, fixed_sign
from selgraph._targets.true_strength import StrengthBounds, TrueStrengthPivot

# Why a target cannot be tested.
UNDEFINED = (
    "a partial correlation in it is undefined, because a node's estimated diagonal is not positive"
)
FIXED = "it is 0 by construction, because it has no selected edges or they cancel"

_INFLATED_TERMS = (*STRENGTH_TERMS, "R2")  # sampling error makes their plain values too large
_DIRECTIONS = {"pcor": 1.0, "precision": -1.0, "theta": -1.0}  # as the partial correlation rises
_FEW_EDGES = 20
_ROUNDING = 1e-9

_Terms = list[tuple[float, Term]]


@dataclass(frozen=True)
class PivotFactory:
    """Makes the pivots of one network, which can be `n_groups` blocks with the same graph.

    Attributes
    ----------
    communities
        A code for each node's community, if there are any.
    weights
        The scale of the edges that centralities sum: "pcor" or "precision".
    draws
        The random numbers of the bootstrap.
    """

    fit: Fit
    communities: Ints | None
    weights: str
    draws: Draws
    n_groups: int = 1

    @cached_property
    def network(self) -> Network:
        return Network(
            support=self.fit.support,
            params=self.fit.estimate.params,
            communities=self.communities,
            weights=self.weights,
            penalised=self.fit.selected.precision,
            refit=self.fit.refit,
        )

    @cached_property
    def inflation(self) -> Floats:
        """The factor by which fitting its neighbours inflates each precision entry."""
        if self.fit.estimate.truncation is None:
            return inflation(self.fit.support, self.fit.refit_nobs)
        return self.fit.estimate.inflation

    def parameters(self, places: Ints) -> Pivot:
        """One vectorised pivot for the precision entries at these places in the support."""
        estimate = self.fit.estimate
        if estimate.truncation is not None:
            return self._build_entries_pivot(places, "precision")
        values = estimate.params[places]
        std_err = np.sqrt(estimate.cov.variances[places])
        if estimate.polyhedron is None:
            return NormalPivot(values, std_err)
        below = np.empty(len(places))
        above = np.empty(len(places))
        for part in panels(len(places)):
            response = estimate.polyhedron.response[:, places[part]] / std_err[part]
            below[part], above[part] = _measure_room(estimate.polyhedron, response)
        return TruncatedPivot(estimate=values, std_err=std_err, below=below, above=above)

    def edges(self, edges: Ints | None = None) -> Pivot:
        """One vectorised pivot for the weights of some edges, by default the selected ones."""
        if edges is None:
            edges = self.fit.edges
        if self.weights == "precision":
            return self.parameters(edges)
        refusals.require_partial_correlations(self.fit.method)
        if self.fit.estimate.truncation is not None:
            return self._build_entries_pivot(edges, "pcor")
        return NormalPivot(self.network.values[edges], self._edge_std_errs(edges, "pcor"))

    def edge_cov(self, edges: Ints, weights: str | None = None) -> Floats:
        """The covariance J Σ J' of some edges' weights, where each row of J has a few entries."""
        places, slopes = self.network.derivatives(edges, weights)
        used, positions = np.unique(places, return_inverse=True)
        positions = positions.reshape(places.shape)

        def times_jacobian(matrix: Floats) -> Floats:
            product = np.zeros((len(edges), matrix.shape[1]))
            for rows, row_slopes in zip(positions, slopes, strict=True):
                product += row_slopes[:, None] * matrix[rows]
            return product

        return times_jacobian(times_jacobian(self.fit.estimate.cov.among(used)).T)

    def target(self, combination: Combination) -> Target:
        """The target of a sum of terms, if the fit's method can speak about it."""
        combination = list(combination)
        refusals.require_terms(self.fit.method, _drop_zeros(combination), self.weights)
        return self.network.target(combination)

    def gradient(self, target: Target) -> Floats:
        """The gradient of the target's smooth part in the precision entries."""
        return self.network.gradient_of_weighted_sum(target.linear) + target.rest_gradient

    def pivot(self, combination: Combination) -> Pivot:
        """The pivot of a sum of terms."""
        terms = _drop_zeros(list(combination))
        plain = self._build_plain_pivot(terms)
        is_inflated = any(term.kind in _INFLATED_TERMS for _, term in terms)
        is_testable = not isinstance(plain, UntestablePivot)
        if not (is_inflated and is_testable and self.fit.corrects_centralities):
            return plain
        if isinstance(plain, R2Pivot):
            return CorrectedPivot(plain, plain.median())
        estimate = sum(factor * self.estimate(term) for factor, term in terms)
        has_impossible_sign = isinstance(plain, StrengthPivot) and plain.sign * estimate < 0
        return CorrectedPivot(plain, 0.0 if has_impossible_sign else estimate)

    def estimate(self, term: Term) -> float:
        """The estimate of one term. A sum of terms has the sum of their estimates."""
        if term.kind not in _INFLATED_TERMS or not self.fit.corrects_centralities:
            return self.network.value(self.network.target([(1.0, term)]))
        if term.kind in STRENGTH_TERMS:
            return self._strength_estimates.at(term)
        if term not in self._r2_estimates:
            self._r2_estimates[term] = self.pivot([(1.0, term)]).estimate
        return self._r2_estimates[term]

    def compare_edges(self, edges: Ints) -> Pivot:
        """One vectorised pivot for the difference of every two edges, as `np.triu_indices` runs."""
        first, second = np.triu_indices(len(edges), 1)
        values = self.network.values[edges]
        cov = self.edge_cov(edges)
        variances = np.diag(cov)
        std_err = np.sqrt(variances[first] + variances[second] - 2 * cov[first, second])
        ordinary = NormalPivot(values[first] - values[second], std_err)
        if self.fit.estimate.gaps is None:
            return ordinary
        both = np.column_stack([first, second])
        covs_with_difference = cov[first[:, None], both] - cov[second[:, None], both]
        correlations = covs_with_difference / (std_err[:, None] * np.sqrt(variances[both]))
        correlations *= _DIRECTIONS[self.weights]
        return CautiousGappedPivot.of(ordinary, self.fit.estimate.gaps, edges[both], correlations)

    def accumulates_bias(self, combination: Combination) -> bool:
        """Whether this is a sum like those that are refused as GEI and GS, but spelt out."""
        if self.fit.traits.covers_graph_sums:
            return False
        target = self.network.target(combination)
        # The groups share their adjustment for selection, so its errors cancel in a contrast.
        by_group = np.reshape([target.absolute, target.linear], (2, self.n_groups, -1))
        remains = np.abs(by_group.sum(axis=1)) > _ROUNDING * np.abs(by_group).sum(axis=1)
        return self._has_many_edges(remains.any(axis=0))

    def residual_df(self, gradients: Floats) -> float:
        """The degrees of freedom behind the variances of functions with these gradients."""
        return np.inf

    def bootstrap(self, target: Target) -> BootstrapPivot:
        """The pivot of a target with absolute values, from draws of the edges in them."""
        edges = np.flatnonzero(target.absolute)
        observed = self.network.values[edges]
        cov = self.edge_cov(edges)
        absolute = target.absolute[edges]
        linear = target.linear[edges]

        # All that is smooth in the other parameters becomes one more coordinate.
        rest = target.with_linear_part(np.where(target.absolute == 0, target.linear, 0.0))
        gradient = self.gradient(rest)
        if gradient.any():
            places, slopes = self.network.derivatives(edges)
            with_edges = np.sum(slopes * self.fit.estimate.cov.times(gradient)[places], axis=0)
            cov = np.block([[cov, with_edges[:, None]], [with_edges, self._std_err(gradient) ** 2]])
            observed = np.append(observed, self.network.value(rest))
            absolute = np.append(absolute, 0.0)
            linear = np.append(linear, 1.0)
        return BootstrapPivot(
            observed=observed, cov=cov, absolute=absolute, linear=linear, draws=self.draws
        )

    @cached_property
    def _strength_estimates(self) -> StrengthEstimates:
        edges = self.fit.support.edges
        is_selected_graph = not self.fit.traits.estimates_all_pairs
        return StrengthEstimates(
            network=self.network,
            std_errs=self._edge_std_errs(edges, self.weights),
            signs=self.network.selected_signs[edges] if is_selected_graph else None,
        )

    @cached_property
    def _r2_estimates(self) -> dict[Term, float]:
        """Those found so far. Each takes a search, and a table of differences asks many times."""
        return {}

    @cached_property
    def _limits_of_strengths(self) -> dict[tuple[float, Term], Limits]:
        """Those of each multiple of a strength that has stood in a difference so far."""
        return {}

    def _build_plain_pivot(self, terms: _Terms) -> Pivot:
        """The pivot of a sum of terms, with the estimate that the edges give as they are."""
        target = self.target(terms)
        value = self.network.value(target)
        if np.isnan(value):
            return UntestablePivot(np.nan, UNDEFINED)
        if any(term.kind == "R2" for _, term in terms):
            return self._pivot_with_predictability(terms, target, value)
        entry = self._single_entry_pivot(terms, target)
        if target.absolute.any():
            return self._pivot_with_strength(terms, target, value, entry)
        if entry is not None:
            return entry
        gradient = self.gradient(target)
        two_entries = self._two_entries_pivot(terms, value, gradient)
        return self._smooth_pivot(value, gradient) if two_entries is None else two_entries

    def _single_entry_pivot(self, terms: _Terms, target: Target) -> ScaledPivot | None:
        """The pivot of the one entry that the target amounts to, if it has its own distribution."""
        estimate = self.fit.estimate
        if estimate.truncation is None:
            return None
        coefficients = np.array([target.absolute, target.linear])
        parts, places = np.nonzero(coefficients)
        if len(places) == 1 and not target.rest_gradient.any():
            scale = self.weights
            factor = coefficients[parts[0], places[0]]
        elif len(terms) == 1 and terms[0][1].kind in PAIR_TERMS:
            factor, term = terms[0]
            scale = term.kind
            places = np.array([estimate.support.position[term.nodes]])
        else:
            return None
        return ScaledPivot(self._build_entries_pivot(places, scale), float(factor))

    def _build_entries_pivot(self, places: Ints, scale: str) -> ScoredPivot:
        """The vectorised pivot of single entries, for an estimate that gives each its own."""
        estimate = self.fit.estimate
        pivot: ScoredPivot
        if scale == "pcor":
            pivot = EdgePivot.of(estimate, places, "pcor")
        else:
            pivot = EntriesPivot(estimate, places)
        if estimate.gaps is None or not estimate.gaps.far[places].any():
            return pivot
        correlations = np.full((len(places), 1), _DIRECTIONS[scale])
        return GappedPivot.of(pivot, estimate.gaps, places[:, None], correlations)

    def _two_entries_pivot(self, terms: _Terms, value: float, gradient: Floats) -> Pivot | None:
        """The pivot of a sum of two entries, if selection leaves a gap in either."""
        gaps = self.fit.estimate.gaps
        if gaps is None or not is_of_two_entries(terms) or not gradient.any():
            return None
        places = np.array([self.fit.support.position[term.nodes] for _, term in terms])
        places = places[gaps.far[places] != 0]
        if len(places) == 0:
            return None
        pcors = [Term("pcor", nodes) for nodes in self.fit.support[places].list_pairs()]
        gradients = [self.gradient(self.network.target([(1.0, term)])) for term in pcors]
        cov = self.fit.estimate.cov.of(np.array([gradient, *gradients]))
        ordinary = NormalPivot(np.array([value]), np.sqrt(cov[0, :1]))
        correlations = to_correlation(cov)[:1, 1:]
        return ScaledPivot(CautiousGappedPivot.of(ordinary, gaps, places[None], correlations), 1.0)

    def _smooth_pivot(self, value: float, gradient: Floats) -> Pivot:
        """The pivot of a function with this value and gradient, by the delta method."""
        if not gradient.any():
            return UntestablePivot(value, FIXED)
        std_err = self._std_err(gradient)
        polyhedron = self.fit.estimate.polyhedron
        if polyhedron is None:
            return self._normal_pivot(value, std_err, gradient)
        response = polyhedron.response @ gradient / std_err
        below, above = _measure_room(polyhedron, response[:, None])
        return TruncatedPivot(estimate=value, std_err=std_err, below=below[0], above=above[0])

    def _normal_pivot(self, value: float, std_err: float, gradient: Floats) -> ScoredPivot:
        normal = NormalPivot(value, std_err)
        df = self.residual_df(gradient[None])
        return normal if np.isinf(df) else StudentPivot(normal, df)

    def _pivot_with_strength(
        self, terms: _Terms, target: Target, value: float, entry: ScaledPivot | None
    ) -> StrengthPivot:
        pivot: StrengthPivot
        sign = fixed_sign(target.absolute, target.linear)
        has_only_strengths = not (target.linear.any() or target.rest_gradient.any())
        has_floors = sign != 0 and has_only_strengths and self.fit.corrects_centralities
        if entry is not None:
            pivot = FoldedPivot(entry, sign)
        elif sign == 0 and _is_of_two_strengths(terms) and self.fit.corrects_centralities:
            pivot = self._build_separated_pivot(terms, target, value)
        elif not has_floors:
            pivot = self._build_own_pivot(terms, target, value)
        elif sign > 0:
            pivot = self._build_coherent_pivot(terms, target, value)
        else:
            positive = replace(target, absolute=-target.absolute)
            pivot = NegatedPivot(self._build_coherent_pivot(terms, positive, -value))
        # A difference stays two-sided even if one of its nodes has no edges.
        factors = [factor for factor, _ in terms]
        pivot.is_difference = min(factors) < 0 < max(factors)
        return pivot

    def _build_own_pivot(self, terms: _Terms, target: Target, value: float) -> StrengthPivot:
        """The pivot of a target with several absolute values, without the help of any floors."""
        if self.fit.traits.estimates_all_pairs:
            return self._true_strength_pivot(target)
        if any(term.kind == "GS" for _, term in terms) or self._has_many_edges(target.absolute):
            return self._bounded_pivot(value, target)
        return self.bootstrap(target)

    def _build_separated_pivot(self, terms: _Terms, target: Target, value: float) -> SeparatedPivot:
        def find_limits(factor: float, term: Term) -> Limits:
            key = (abs(factor), term)
            if key not in self._limits_of_strengths:
                self._limits_of_strengths[key] = Limits(self.pivot([key]))
            return self._limits_of_strengths[key]

        subtracted, added = sorted(terms)
        return SeparatedPivot(
            own=self._build_own_pivot(terms, target, value),
            added=find_limits(*added),
            subtracted=find_limits(*subtracted),
        )

    def _build_coherent_pivot(self, terms: _Terms, target: Target, value: float) -> CoherentPivot:
        def build_sum(signs: Floats | float) -> Pivot:
            signed = target.with_linear_part(signs * target.absolute)
            return self._smooth_pivot(self.network.value(signed), self.gradient(signed))

        own = self._build_own_pivot(terms, target, value)
        has_signed_floor = isinstance(own, BoundedPivot)
        edges = np.flatnonzero(target.absolute)
        estimate = self.fit.estimate
        # All of the edges count, selected or not, so a gap that selection leaves plays no part.
        if estimate.truncation is None:
            edge_pivot = self.edges(edges)
        else:
            edge_pivot = EdgePivot.of(estimate, edges, self.weights)
        return CoherentPivot(
            own=own,
            influence=build_sum(1.0),
            signed_sum=None if has_signed_floor else build_sum(self.network.selected_signs),
            edges=edge_pivot,
            edge_factors=target.absolute[edges],
        )

    def _true_strength_pivot(self, target: Target) -> TrueStrengthPivot:
        edges = np.flatnonzero(target.absolute)
        bounds = StrengthBounds(
            network=self.network,
            target=target,
            edges=edges,
            std_errs=self._edge_std_errs(edges, self.weights),
            pcor_std_errs=self._edge_std_errs(edges, "pcor"),
            find_std_err=lambda smooth: self._std_err(self.gradient(smooth)),
        )
        return bounds.build_pivot()

    def _bounded_pivot(self, value: float, target: Target) -> BoundedPivot:
        """Over hundreds of edges the bootstrap misjudges the bias of |w|, so bound it instead.

        |w| is at least w times the sign that selection gave the edge, and noise only inflates the
        plug-in |w|.
        """
        selected_signs = self.network.selected_signs
        observed_signs = np.nan_to_num(np.sign(self.network.values))

        def linearize(has_selected_sign: np.ndarray) -> Target:
            signs = np.where(has_selected_sign, selected_signs, observed_signs)
            return target.with_linear_part(target.linear + target.absolute * signs)

        floor = linearize(target.absolute > 0)
        ceiling = linearize(target.absolute < 0)
        std_err = max(self._std_err(self.gradient(floor)), self._std_err(self.gradient(ceiling)))
        sign = 0 if target.rest_gradient.any() else fixed_sign(target.absolute, target.linear)
        return BoundedPivot(
            estimate=value,
            floor=NormalPivot(self.network.value(floor), std_err),
            ceiling=NormalPivot(self.network.value(ceiling), std_err),
            sign=sign,
        )

    def _pivot_with_predictability(self, terms: _Terms, target: Target, value: float) -> Pivot:
        """One R² has its own distribution. In a sum, each is freed of the bias from noise."""
        if target.absolute.any():
            raise InputError(
                "Test R2 and the strength separately, or use the signed strength SNS. R2 cannot "
                "be combined with a strength."
            )
        gradient = self.gradient(target)
        if not gradient.any():
            return UntestablePivot(value, FIXED)
        bias = 0.0
        noise_variance = 0.0
        for factor, term in terms:
            if term.kind != "R2":
                continue
            node = term.nodes[0]
            signal = self.network.signals.at(node)
            self._require_sound_r2(signal)
            cov = self.edge_cov(signal.edges, "pcor")
            node_inflation = self.inflation[self.fit.support.diagonal[node]]
            noise = R2Noise.of(signal, cov, node_inflation)
            if len(terms) == 1 and factor == 1:
                return R2Pivot.of(signal, noise, self._std_err(gradient))
            bias += factor * (signal.share - noise.debiased_r2(signal))
            noise_variance += factor**2 * noise.variance / (1 + signal.ratio) ** 4
            if self.fit.traits.estimates_all_pairs:
                # Removing the bias multiplies 1 - R² by f, and its error too. With all nodes as
                # neighbours, f is too large to neglect.
                own_gradient = self.gradient(self.target([(factor, term)]))
                gradient = gradient + (node_inflation - 1) * own_gradient
        std_err = self._std_err(gradient)
        debiased = self._normal_pivot(value - bias, np.sqrt(std_err**2 + noise_variance), gradient)
        return RecentredPivot(debiased, value)

    def _require_sound_r2(self, signal: Signal) -> None:
        """Results that were saved with plain centralities keep their R², whatever it is worth."""
        if signal.growth_slopes is None or self.fit.has_plain_centralities:
            return
        gradient = self.network.gradient_of_weighted_sum(signal.growth_slopes, "pcor")
        refusals.require_sound_r2(self.fit.method, self._std_err(gradient))

    def _edge_std_errs(self, edges: Ints, weights: str) -> Floats:
        """The standard errors of some edges' weights, by the delta method."""
        _, slopes = self.network.derivatives(edges, weights)
        n_used = len(slopes)  # a precision entry depends on itself alone
        blocks = self.fit.estimate.blocks[:n_used, :n_used, edges]
        return np.sqrt(np.einsum("ae,abe,be->e", slopes, blocks, slopes))

    def _std_err(self, gradient: Floats) -> float:
        return float(np.sqrt(self.fit.estimate.cov.of(gradient[None])[0, 0]))

    def _has_many_edges(self, coefficients: Floats) -> bool:
        """Whether a sum has more edges than any difference of two nodes."""
        most_of_two_nodes = 2 * self.fit.support.degrees.max()
        return bool(np.count_nonzero(coefficients) > max(most_of_two_nodes, _FEW_EDGES))


def is_of_two_entries(combination: Combination) -> bool:
    """Whether this is a sum of two partial correlations or precision entries, and nothing else."""
    terms = _drop_zeros(list(combination))
    return len(terms) == 2 and all(term.kind in PAIR_TERMS for _, term in terms)


def _is_of_two_strengths(terms: _Terms) -> bool:
    """GS does not count, since one group's own can be refused where a difference is not."""
    return len(terms) == 2 and all(term.kind in ("NS", "BS") for _, term in terms)


def _drop_zeros(combination: _Terms) -> _Terms:
    return [(factor, term) for factor, term in combination if factor != 0]


def _measure_room(polyhedron: Polyhedron, response: Floats) -> tuple[Floats, Floats]:
    """Return how far each column's estimate can fall, and rise, before a selected sign changes."""
    speed = response / polyhedron.slack[:, None]
    with np.errstate(divide="ignore", over="ignore"):
        below = 1 / np.abs(speed.max(axis=0, initial=0))
        above = 1 / np.abs(speed.min(axis=0, initial=0))
    return below, above
