"""The saturated fit, in which every pair has an edge, and its standard errors.

Its precision matrix is the inverse of the covariance, so its partial correlations are the ordinary
ones. Their covariance is a shrunken sandwich,

    ξ S₁ + (1 - ξ) s² S₀.

S₁ is the sandwich. S₀ is the covariance for Gaussian data, scaled so that each Fisher's z has the
variance 1, and s² is the mean of those variances in S₁. A design with a working covariance follows
`max_rule` instead. See docs/method.md, "The edgewise method".
"""

from dataclasses import dataclass

import numpy as np

from selgraph._common.types import Floats
from selgraph._gaussian.covariance import EstimateCovariance
from selgraph._gaussian.product_covariance import ProductCovariance
from selgraph._gaussian.refit import Refit, inverse
from selgraph._gaussian.support import Support
from selgraph._inference.estimate import EdgeTruncation, PrecisionEstimate
from selgraph._inference.max_rule import MaxRule
from selgraph._inference.pcor.delta_method import to_coordinates
from selgraph._inference.saturated.covariance import SaturatedCovariance
from selgraph._inference.saturated.influence import (
    Influence,
    RowInfluence,
    StoredInfluence,
    measure_influence,
)
from selgraph._inference.saturated.stretched import StretchedCovariance, find_stretching_slopes
from selgraph._samples.sample import Sample, SamplingUnits

# With this many units, a pair's own variance and the mean of all pairs have equal weight.
_UNITS_FOR_EQUAL_WEIGHT = 100


@dataclass(frozen=True)
class _Mixture:
    """s², the weight of S₀, and the influence whose sandwich is the rest of the covariance."""

    mean_variance: float
    gaussian_weight: float
    influence: Influence


def fit_saturated(cov: Floats) -> Refit:
    """Return the fit of the complete graph to a positive definite matrix."""
    return Refit(Support.full(len(cov)), inverse(cov), cov)


def estimate_saturated(sample: Sample, fit: Refit, cov_type: str) -> PrecisionEstimate:
    """Return the estimate of all entries, with no allowance for selection.

    The inverse of a sample covariance is too large by a factor of about 1 + (p + 2) s², which is
    divided out. That changes no partial correlation.
    """
    support = fit.support
    if sample.units is not None and sample.units.working_cov is not None:
        return _follow_max_rule(sample, fit)
    if cov_type == "nonrobust":
        fisher_variance = 1 / (sample.nobs - support.n_nodes - 1)
        no_influence = StoredInfluence(np.empty((len(support), 0)))
        parts = _Mixture(fisher_variance, gaussian_weight=fisher_variance, influence=no_influence)
    else:
        parts = _shrink_sandwich(sample, fit)

    deflation = _find_deflation(fit, parts.mean_variance)
    cov = SaturatedCovariance(
        support=support,
        gaussian=np.sqrt(parts.gaussian_weight) * fit.precision / deflation,
        influence=parts.influence.scale(1 / deflation),
    )
    return _build_estimate(fit, cov, deflation)


def _follow_max_rule(sample: Sample, fit: Refit) -> PrecisionEstimate:
    units = sample.units
    assert units is not None
    assert units.working_cov is not None
    support = fit.support
    influence = StoredInfluence.of_units(units, fit)
    in_sandwich = _compute_fisher_variances(influence, fit)

    # The working covariance was estimated too, so it is shrunk toward that of Gaussian rows.
    estimated = units.working_cov.products.transform(fit.precision)
    in_estimated = _compute_working_variances(estimated, fit)
    weight = sample.nobs / (sample.nobs + _UNITS_FOR_EQUAL_WEIGHT)
    gaussian_weight = (1 - weight) * in_estimated.mean()
    gaussian = ProductCovariance.of([fit.precision])
    working = ProductCovariance.add([estimated.scale(weight), gaussian.scale(gaussian_weight)])
    in_working = weight * in_estimated + gaussian_weight

    rule = MaxRule.of(
        units.working_cov,
        in_sandwich=in_sandwich,
        in_working=in_working,
        weight=weigh_sandwich(units),
    )
    # An estimated Θ hides some of its own error, as a regression on the other nodes does. It hides
    # more where heavy tails leave the data worth less than their effective n.
    share_hidden = (support.n_nodes + 1) / (sample.degrees_of_freedom - support.n_nodes - 1)
    inflation = 1 + max(rule.variance_ratio, 1.0) * share_hidden
    deflation = _find_deflation(fit, inflation * rule.variance_ratio * in_working.mean())
    size = inflation / deflation**2
    factor = influence.factor
    if rule.sandwich_weight == 0:
        factor = factor[:, :0]
    cov = StretchedCovariance(
        support=support,
        working=working.scale(size * rule.working_weight),
        factor=np.sqrt(size * rule.sandwich_weight) * factor,
        slopes=find_stretching_slopes(support, fit.params, rule.stretch),
    )
    return _build_estimate(fit, cov, deflation)


def _find_deflation(fit: Refit, mean_variance: float) -> float:
    return 1 + (fit.support.n_nodes + 2) * mean_variance


def _build_estimate(fit: Refit, cov: EstimateCovariance, deflation: float) -> PrecisionEstimate:
    return PrecisionEstimate(
        support=fit.support,
        params=fit.params / deflation,
        cov=cov,
        truncation=describe_untruncated(fit),
        deflation=deflation,
    )


def describe_untruncated(fit: Refit) -> EdgeTruncation:
    """Return the truncation that has single entries tested on Fisher's scale, without any skew."""
    support = fit.support
    is_diagonal = support.rows == support.cols
    return EdgeTruncation(
        refit_pcor=np.where(is_diagonal, 0.0, to_coordinates(support, fit.params)),
        inflation=np.ones(len(support)),
        scores=np.zeros(len(support)),
        shifts=np.zeros(support.triples.shape),
        overshoot=np.zeros(len(support)),
    )


def weigh_sandwich(units: SamplingUnits) -> float:
    """Return ξ. The rule was found by simulation."""
    return units.n_free / (units.n_free + _UNITS_FOR_EQUAL_WEIGHT)


def list_unit_influence(sample: Sample, fit: Refit) -> Floats:
    """Return the influence behind S₁, as units by entries."""
    if sample.rows is not None:
        return RowInfluence.of_rows(sample.rows, fit).take(np.arange(len(fit.support))).T
    return np.vstack(list(measure_influence(sample.collected_units, fit)))


def compute_fisher_slopes(fit: Refit) -> Floats:
    """Return 3 x pairs: the slopes of each atanh ρ_ij in θ_ij, in θ_ii and in θ_jj."""
    support = fit.support
    entry, first_diagonal, second_diagonal = fit.params[support.triples[:, support.edges]]
    scale = np.sqrt(first_diagonal * second_diagonal)
    pcor = -entry / scale
    pcor_slopes = [-1 / scale, -pcor / (2 * first_diagonal), -pcor / (2 * second_diagonal)]
    return np.array(pcor_slopes) / (1 - pcor**2)


def _shrink_sandwich(sample: Sample, fit: Refit) -> _Mixture:
    units = sample.units
    assert units is not None
    influence: Influence
    if sample.rows is None:
        influence = StoredInfluence.of_units(units, fit)
    else:
        influence = RowInfluence.of_rows(sample.rows, fit)
    mean_variance = float(_compute_fisher_variances(influence, fit).mean())
    weight = weigh_sandwich(units)
    gaussian_weight = (1 - weight) * mean_variance
    influence = influence.scale(np.sqrt(weight))
    if units.row_level is None:
        return _Mixture(mean_variance, gaussian_weight, influence)

    # With few clusters, S₀ would make all pairs equally precise. The single rows show which are
    # less so, and take over the further weight that their number would give them.
    row_influence = StoredInfluence.of_units(units.row_level, fit)
    row_variance = float(_compute_fisher_variances(row_influence, fit).mean())
    further_weight = max(weigh_sandwich(units.row_level) - weight, 0.0)
    row_weight = further_weight * min(mean_variance / row_variance, 1.0)
    everywhere = np.arange(len(fit.support))
    factor = np.hstack([influence.take(everywhere), np.sqrt(row_weight) * row_influence.factor])
    gaussian_weight -= row_weight * row_variance
    return _Mixture(mean_variance, gaussian_weight, StoredInfluence(factor))


def _compute_fisher_variances(influence: Influence, fit: Refit) -> Floats:
    """Return the sandwich's variance of each pair's Fisher's z."""
    support = fit.support
    sandwich = SaturatedCovariance(support, np.zeros_like(fit.precision), influence)
    triples = support.triples[:, support.edges]
    return _carry_to_fisher(sandwich.at(triples[:, None], triples), fit)


def _compute_working_variances(working: ProductCovariance, fit: Refit) -> Floats:
    """Return the same for a working covariance of the precision entries."""
    support = fit.support
    triples = [support[places] for places in support.triples[:, support.edges]]
    blocks = [[working.at(left, right) for right in triples] for left in triples]
    return _carry_to_fisher(np.array(blocks), fit)


def _carry_to_fisher(blocks: Floats, fit: Refit) -> Floats:
    """`blocks` is 3 x 3 x pairs, with the covariances of θ_ij, θ_ii and θ_jj."""
    slopes = compute_fisher_slopes(fit)
    return np.einsum("ae,abe,be->e", slopes, blocks, slopes)
