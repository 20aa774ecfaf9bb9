"""The covariance S of √n η̄ for data that need not be Gaussian: a shrunken sandwich.

    S = ξ S₁ + (1 - ξ) κ S₀

S₀ = J H⁻¹ J' is the covariance for Gaussian data, and S₁ is the sandwich. The variance ratio κ is
the mean over the edges of the ratio of their diagonals, so it is 1 for Gaussian data.

With few clusters, ξ is small, and κ S₀ would make all edges equally precise. The sandwich of the
single observations shows which are less so. It takes over from S₀ the further weight that their
number would give it. A design with a working covariance follows `max_rule` instead.

See docs/method.md, 'The default estimator' and 'Other kinds of data'.
"""

import numpy as np
from scipy import sparse

from selgraph._common.types import Floats
from selgraph._gaussian import dense
from selgraph._gaussian.product_covariance import ProductCovariance
from selgraph._gaussian.support import Support
from selgraph._inference.max_rule import MaxRule
from selgraph._samples.sample import Sample, SamplingUnits


def refit_covariance(
    sample: Sample, support: Support, jacobian: sparse.csr_array, sensitivity: Floats, cov_type: str
) -> tuple[float, Floats]:
    """κ and the |E| x |E| matrix S, for `jacobian` J and `sensitivity` J H⁻¹."""
    if sample.units is not None and sample.units.working_cov is not None:
        return _follow_max_rule(sample, support, jacobian, sensitivity)

    def sandwich_and_ratio(units: SamplingUnits) -> tuple[Floats, float]:
        sandwich = _lower_sandwich(units, sample.nobs, support, sensitivity)
        gaussian_variances = jacobian.multiply(sensitivity).sum(axis=1)
        return sandwich, _mean_over_edges(np.diag(sandwich) / gaussian_variances, support)

    # `cov` gathers the weighted sandwiches, and S₀ is added last.
    if cov_type == "nonrobust":
        cov = np.zeros_like(sensitivity)
        variance_ratio = 1.0
        gaussian_weight = 1.0
    else:
        assert sample.units is not None
        cov, variance_ratio = sandwich_and_ratio(sample.units)
        weight = _weight_for_cov_type(cov_type, sample.units, support)
        cov *= weight
        gaussian_weight = (1 - weight) * variance_ratio

        rows = sample.units.row_level
        if rows is not None:
            row_sandwich, row_variance_ratio = sandwich_and_ratio(rows)
            further_weight = max(sandwich_weight(rows, support) - weight, 0)
            # Scaled down where it exceeds the clusters', so that S₀ keeps a weight of at least 0.
            row_weight = further_weight * min(variance_ratio / row_variance_ratio, 1)
            row_sandwich *= row_weight
            cov += row_sandwich
            gaussian_weight -= row_weight * row_variance_ratio

    def lower_panel(part: slice) -> Floats:
        onward = slice(part.start, None)
        gaussian_columns = jacobian @ sensitivity[part].T
        return cov[onward, part] + gaussian_weight * gaussian_columns[onward]

    return variance_ratio, dense.symmetric_from_panels(cov, lower_panel)


def _follow_max_rule(
    sample: Sample, support: Support, jacobian: sparse.csr_array, sensitivity: Floats
) -> tuple[float, Floats]:
    units = sample.units
    assert units is not None
    assert units.working_cov is not None
    edges = support.edges
    working = _carry_working_cov(
        units.working_cov.products, sample.nobs, support, jacobian, sensitivity
    )
    cov = _lower_sandwich(units, sample.nobs, support, sensitivity)
    rule = MaxRule.of(
        units.working_cov,
        in_sandwich=np.diag(cov)[edges],
        in_working=np.diag(working)[edges],
        weight=sandwich_weight(units, support),
    )
    stretch = np.ones(len(support))
    stretch[edges] = rule.stretch

    def lower_panel(part: slice) -> Floats:
        below = (slice(part.start, None), part)
        mixture = rule.sandwich_weight * cov[below] + rule.working_weight * working[below]
        return mixture * np.outer(stretch[part.start :], stretch[part])

    return rule.variance_ratio, dense.symmetric_from_panels(cov, lower_panel)


def _carry_working_cov(
    products: ProductCovariance,
    nobs: int,
    support: Support,
    jacobian: sparse.csr_array,
    sensitivity: Floats,
) -> Floats:
    """The lower panels of S_w, which is the working covariance carried over to √n η̄.

    It was estimated too, so it is shrunk toward S₀, as a sandwich of n rows would be.
    """
    of_entries = products.among(support)
    of_entries *= nobs * np.outer(support.halving, support.halving)
    half_carried = sensitivity @ of_entries
    variances = np.einsum("ij,ij->i", half_carried, sensitivity)
    gaussian_variances = jacobian.multiply(sensitivity).sum(axis=1)
    weight = nobs / (nobs + len(support))
    gaussian_weight = (1 - weight) * _mean_over_edges(variances / gaussian_variances, support)

    working = of_entries
    for part in dense.panels(len(support)):
        onward = slice(part.start, None)
        working[onward, part] = weight * (half_carried[onward] @ sensitivity[part].T)
        working[onward, part] += gaussian_weight * (jacobian @ sensitivity[part].T)[onward]
    return working


def sandwich_weight(units: SamplingUnits, support: Support) -> float:
    """ξ = m / (m + |E|), for m independent units.

    The rule was found by simulation: the sandwich is noisy until units outnumber parameters.
    """
    return units.n_free / (units.n_free + len(support))


def _weight_for_cov_type(cov_type: str, units: SamplingUnits, support: Support) -> float:
    """ξ, which two of the covariance types fix."""
    if cov_type == "sandwich":
        return 1.0
    if cov_type == "elliptical":
        return 0.0
    return sandwich_weight(units, support)


def _mean_over_edges(variance_ratios: Floats, support: Support) -> float:
    """κ from the ratios at all entries. A graph with no edges has the Gaussian value."""
    if len(support.edges) == 0:
        return 1.0
    return float(variance_ratios[support.edges].mean())


def _lower_sandwich(
    units: SamplingUnits, nobs: int, support: Support, sensitivity: Floats
) -> Floats:
    """S₁, the sum of the outer products of the units' influence on √n η̄.

    Only the lower panels are filled, which is all that `dense.symmetric_from_panels` reads.
    """
    sandwich = np.zeros_like(sensitivity)
    for scores in units.influence(support):  # a block of units by entries
        scores *= np.sqrt(nobs) * support.halving
        influence = scores @ sensitivity.T
        for part in dense.panels(len(sandwich)):
            onward = slice(part.start, None)
            sandwich[onward, part] += influence[:, onward].T @ influence[:, part]
    return sandwich
