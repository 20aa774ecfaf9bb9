"""Gives each target the pivot that its form and the fit's method call for."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from selgraph._common.errors import InputError
from selgraph._common.types import Floats, Ints
from selgraph._gaussian.dense import panels
from selgraph._inference.pcor.parametrization import inflation
from selgraph._methods.fit import Fit
from selgraph._targets.bootstrap import BootstrapPivot, Draws
from selgraph._targets.entries import EdgePivot, EntriesPivot, ScaledPivot
from selgraph._targets.network import (
    GRAPH_TERMS,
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
from selgraph._targets.predictability import R2Noise, R2Pivot, RecentredPivot
from selgraph._targets.strengths import BoundedPivot, FoldedPivot, StrengthPivot, fixed_sign

UNDEFINED = "a partial correlation in it is undefined, as a node's estimated theta is not positive"
FIXED = "it is 0 by construction on the selected graph: it has no edges, or they cancel"

_BIASED_SUMS = ("smle", "polyhedral")
_FEW_EDGES = 20


@dataclass(frozen=True)
class PivotFactory:
    """Of one network, which can be that of `n_groups` blocks on the same graph."""

    fit: Fit
    communities: Ints | None
    weights: str
    draws: Draws
    n_groups: int = 1

    @cached_property
    def network(self) -> Network:
        estimate, penalised = self.fit.estimate, self.fit.selected.precision
        return Network(
            estimate.support,
            estimate.params,
            self.communities,
            self.weights,
            penalised,
            self.fit.refit,
        )

    def parameters(self, places: Ints) -> Pivot:
        """One vectorised pivot for the precision entries at `places`."""
        estimate = self.fit.estimate
        if estimate.truncation is not None:
            return EntriesPivot(estimate, places)
        values, std_err = estimate.params[places], np.sqrt(estimate.cov.variances[places])
        if estimate.polyhedron is None:
            return NormalPivot(values, std_err)
        room = np.empty((2, len(places)))
        for part in panels(len(places)):
            room[:, part] = self._room(
                estimate.polyhedron.response[:, places[part]] / std_err[part]
            )
        return TruncatedPivot(values, std_err, *room)

    def edges(self, edges: Ints | None = None) -> Pivot:
        """One vectorised pivot for the weights of `edges`, by default all."""
        edges = self.network.support.edges if edges is None else edges
        if self.weights == "precision":
            return self.parameters(edges)
        self._refuse_if_polyhedral("partial correlations")
        if self.fit.estimate.truncation is not None:
            return EdgePivot.of(self.fit.estimate, edges, "pcor")
        slopes, blocks = self.network.derivatives(edges)[1], self.fit.estimate.blocks[..., edges]
        variances = np.einsum("ae,abe,be->e", slopes, blocks, slopes)
        return NormalPivot(self.network.values[edges], np.sqrt(variances))

    def edge_cov(self, edges: Ints, weights: str | None = None) -> Floats:
        """The covariance of some edge weights."""
        places, slopes = self.network.derivatives(edges, weights)
        used, within = np.unique(places, return_inverse=True)
        cov = self.fit.estimate.cov.among(used)
        for _ in range(2):  # the rows, then the columns
            mixed = np.zeros((len(edges), cov.shape[1]))
            for rows, row_slopes in zip(within.reshape(places.shape), slopes, strict=True):
                mixed += row_slopes[:, None] * cov[rows]
            cov = mixed.T
        return mixed

    def target(self, combination: Combination) -> Target:
        """The target, if the fit's method can speak about it."""
        for coefficient, (kind, _) in (combination := list(combination)):
            if not coefficient:
                continue
            if kind in GRAPH_TERMS and self._is_biased(kind, combination):
                raise InputError(
                    f"{kind} sums over the whole graph, which method={self.fit.settings.method!r} "
                    "cannot cover: small errors in each edge add up. Use method='fission'."
                )
            if kind in (*STRENGTH_TERMS, "EI2", "BEI2", "R2"):
                self._refuse_if_polyhedral(kind)
            if kind == "pcor" or (kind != "theta" and self.weights == "pcor"):
                self._refuse_if_polyhedral("partial correlations")
        return self.network.target(combination)

    def _is_biased(self, kind: str, combination: list[tuple[float, Term]]) -> bool:
        """Whether the sums of this kind keep the errors that a contrast of groups cancels."""
        times = np.array([times for times, term in combination if term.kind == kind])
        is_contrast = abs(times.sum()) < 1e-9 * np.abs(times).sum()
        return self.fit.settings.method in _BIASED_SUMS and not is_contrast

    def gradient(self, target: Target) -> Floats:
        """The gradient of the target's smooth part."""
        return self.network.pull_back(target.linear) + target.rest_gradient

    def pivot(self, combination: Combination) -> Pivot:
        target = self.target(combination := list(combination))
        value = self.network.value(target)
        if np.isnan(value):
            return UntestablePivot(np.nan, UNDEFINED)
        terms = [(times, term) for times, term in combination if times]
        if any(term.kind == "R2" for _, term in terms):
            return self._with_predictability(terms, target, value)
        entry = self._lone_entry(terms, target)
        if not target.absolute.any():
            return entry or self.smooth(value, self.gradient(target))
        pivot: StrengthPivot
        if entry:
            pivot = FoldedPivot(entry, fixed_sign(target.absolute, target.linear))
        elif any(term.kind == "GS" for _, term in terms) or self._is_wide(target.absolute):
            pivot = self._bracket(value, target)
        else:
            pivot = self.bootstrap(target)
        # A difference stays two-sided even if one of its nodes has no edges.
        pivot.is_difference = len({times > 0 for times, _ in terms}) > 1
        return pivot

    def _with_predictability(
        self, terms: list[tuple[float, Term]], target: Target, value: float
    ) -> Pivot:
        """One R² has a law of its own. In a sum, each is freed of the bias that noise gives it."""
        if target.absolute.any():
            raise InputError("R2 cannot be combined with a strength. Use SNS, or test them apart.")
        if not (gradient := self.gradient(target)).any():
            return UntestablePivot(value, FIXED)
        std_err, bias, variance = self._std_err(gradient), 0.0, 0.0
        for times, node in ((times, term.nodes[0]) for times, term in terms if term.kind == "R2"):
            signal = self.network.signals.at(node)
            cov = self.edge_cov(signal.edges, "pcor")
            noise = R2Noise.of(signal, cov, self.inflation[self.network.support.diagonal[node]])
            if len(terms) == 1 and times == 1:
                return R2Pivot.of(signal, noise, std_err)
            bias += times * (signal.share - noise.debiased(signal))
            variance += times**2 * noise.variance / (1 + signal.ratio) ** 4
        return RecentredPivot(
            self._normal(value - bias, np.sqrt(std_err**2 + variance), gradient), value
        )

    @cached_property
    def inflation(self) -> Floats:
        truncation, support = self.fit.estimate.truncation, self.network.support
        return (
            inflation(support, self.fit.refit_nobs) if truncation is None else truncation.inflation
        )

    def _lone_entry(self, terms: list[tuple[float, Term]], target: Target) -> ScaledPivot | None:
        """The pivot of the one entry that the target amounts to, if that has a law of its own."""
        estimate = self.fit.estimate
        if estimate.truncation is None:
            return None
        parts, places = np.nonzero([target.absolute, target.linear])
        if len(places) == 1 and not target.rest_gradient.any():
            weights, times = self.weights, (target.absolute, target.linear)[parts[0]][places[0]]
        elif len(terms) == 1 and terms[0][1].kind in PAIR_TERMS:
            times, (kind, nodes) = terms[0]
            weights, places = kind, np.array([estimate.support.position[nodes]])
        else:
            return None
        entry = (
            EdgePivot.of(estimate, places, "pcor")
            if weights == "pcor"
            else EntriesPivot(estimate, places)
        )
        return ScaledPivot(entry, float(times))

    def accumulates_bias(self, combination: Combination) -> bool:
        """Whether this is a sum like those that are refused as GEI and GS, but spelt out."""
        if self.fit.settings.method not in _BIASED_SUMS:
            return False
        target = self.network.target(combination)
        # The groups share their adjustment for selection, so its errors cancel in a contrast.
        parts = np.reshape([target.absolute, target.linear], (2, self.n_groups, -1))
        left = np.abs(parts.sum(axis=1)) > 1e-9 * np.abs(parts).sum(axis=1)
        return self._is_wide(left.any(axis=0))

    def _is_wide(self, coefficients: Floats) -> bool:
        """Whether there are more edges than in any difference of two nodes."""
        degree = self.network.support.degrees.max()
        return bool(np.count_nonzero(coefficients) > max(2 * degree, _FEW_EDGES))

    def smooth(self, value: float, gradient: Floats) -> Pivot:
        """The pivot of a function with this value and gradient, by the delta method."""
        if not gradient.any():
            return UntestablePivot(value, FIXED)
        std_err, polyhedron = self._std_err(gradient), self.fit.estimate.polyhedron
        if polyhedron is None:
            return self._normal(value, std_err, gradient)
        below, above = self._room((polyhedron.response @ gradient / std_err)[:, None])
        return TruncatedPivot(value, std_err, below[0], above[0])

    def _normal(self, value: float, std_err: float, gradient: Floats) -> ScoredPivot:
        normal, df = NormalPivot(value, std_err), self.residual_df(gradient[None])
        return normal if np.isinf(df) else StudentPivot(normal, df)

    def residual_df(self, gradients: Floats) -> float:
        """The degrees of freedom behind the variances of functions with these gradients."""
        return np.inf

    def _std_err(self, gradient: Floats) -> float:
        return float(np.sqrt(self.fit.estimate.cov.of(gradient[None])[0, 0]))

    def _room(self, response: Floats) -> Floats:
        """How far each column's estimate can fall, and rise, before a sign changes."""
        assert self.fit.estimate.polyhedron is not None
        speed = response / self.fit.estimate.polyhedron.slack[:, None]
        with np.errstate(divide="ignore", over="ignore"):
            return 1 / np.abs([speed.max(axis=0, initial=0), speed.min(axis=0, initial=0)])

    def bootstrap(self, target: Target) -> BootstrapPivot:
        edges = np.flatnonzero(target.absolute)
        observed, cov = self.network.values[edges], self.edge_cov(edges)
        absolute, linear = target.absolute[edges], target.linear[edges]
        others = np.where(target.absolute == 0, target.linear, 0.0)
        rest = Target(np.zeros_like(others), others, target.rest, target.rest_gradient)
        if (gradient := self.gradient(rest)).any():  # all that is smooth is one more coordinate
            places, slopes = self.network.derivatives(edges)
            shared = np.sum(slopes * self.fit.estimate.cov.times(gradient)[places], axis=0)
            cov = np.block([[cov, shared[:, None]], [shared, self._std_err(gradient) ** 2]])
            observed = np.append(observed, self.network.value(rest))
            absolute, linear = np.append(absolute, 0.0), np.append(linear, 1.0)
        return BootstrapPivot(observed, cov, absolute, linear, self.draws)

    def _bracket(self, value: float, target: Target) -> BoundedPivot:
        """Over hundreds of edges the bootstrap misjudges the bias of |w|, so bound it instead.

        |w| is at least w times the sign that selection gave the edge, and noise only
        inflates the plug-in |w|.
        """
        network, selected = self.network, self.network.selected_signs
        observed = np.nan_to_num(np.sign(network.values))
        bounds = []
        for lowering in (target.absolute > 0, target.absolute < 0):
            linear = target.linear + target.absolute * np.where(lowering, selected, observed)
            bound = Target(np.zeros_like(linear), linear, target.rest, target.rest_gradient)
            bounds.append((network.value(bound), self._std_err(self.gradient(bound))))
        std_err = max(bounds[0][1], bounds[1][1])
        floor, ceiling = (NormalPivot(bound, std_err) for bound, _ in bounds)
        sign = 0 if target.rest_gradient.any() else fixed_sign(target.absolute, target.linear)
        return BoundedPivot(value, floor, ceiling, sign)

    def _refuse_if_polyhedral(self, what: str) -> None:
        if self.fit.estimate.polyhedron is not None:
            raise InputError(
                f"method='polyhedral' cannot give inference on {what}: its pivot serves single "
                "linear contrasts of precision entries only. Use theta[a, b] terms, or edges, EI "
                "and BEI with weights='precision'; or refit with method='smle'."
            )
