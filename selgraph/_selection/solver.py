"""The graphical lasso and elastic net on a symmetric matrix S that may be indefinite.

The solution is the positive definite Θ that minimises

    tr(S Θ) - log det Θ + Σ l1_ij |Θ_ij| + Σ ridge_ij Θ_ij² / 2.

`sweep` does the descent. This module starts it, decides when it has converged, and tells a slow
problem from one with no solution. See docs/method.md, 'Selection'.
"""

from dataclasses import dataclass

import numpy as np

from selgraph._common.errors import FitError
from selgraph._common.runtime import steps_up_to
from selgraph._common.types import Floats
from selgraph._gaussian import dense
from selgraph._gaussian.refit import inverse
from selgraph._gaussian.scaling import deviation_products
from selgraph._selection.sweep import fill_precision, sweep

KKT_TOLERANCE = 1e-8
_MAX_SWEEPS = 3000
# A larger diagonal entry of the scaled Θ marks a problem that may be close to having no solution.
# It is solved from scratch, so that whether it has one does not depend on a start.
EASY_DIAGONAL = 20.0

# The start has no eigenvalue below the margin. Its diagonal grows by this factor until that holds.
_START_MARGIN = 0.2
_START_GROWTH = 1.4

# A sweep solves its regressions to a share of the previous sweep's change.
_ACCURACY_SHARE = 0.1
_FIRST_CHANGE = 0.1
_FIRST_WARM_CHANGE = 1e-4
_FINEST_ACCURACY = 1e-15

# After a failed KKT check, the change has to fall by a factor in this range before the next.
_MIN_RECHECK_FACTOR = 0.01
_MAX_RECHECK_FACTOR = 0.5
_SMALLEST_CHANGE = 1e-14

# The diagonal of Θ is capped. While the cap binds it is raised, until it is clear that Θ diverges.
_FIRST_CAP = 10.0
_LAST_CAP = 1e8
_CAP_GROWTH = 4
_BINDING_SHARE = 0.999
_SETTLED_CHANGE = 0.1  # as a share of 1 / cap, the smallest residual variance
_SWEEPS_PER_CAP = 25
_SWEEPS_PER_DIVERGENCE_CHECK = 5

# For the start of a refit.
_PROHIBITIVE_WEIGHT = 1e3
_REFIT_TOLERANCE = 1e-9
_REFIT_SWEEPS = 60

_REMEDY = (
    "Use a larger lam, a smaller randomization, or a ridge term that includes the diagonal "
    "(l1_ratio=0.9, penalize_diagonal=True). Do not retry with another seed, which would make "
    "the confidence intervals invalid."
)


@dataclass(frozen=True)
class Penalty:
    """The p x p weights on the absolute values of Θ, and on its halved squares."""

    l1: Floats
    ridge: Floats

    @classmethod
    def of(cls, lam: float | Floats, l1_ratio: float, n_nodes: int, diagonal: bool) -> "Penalty":
        """Share λ between the two terms. `diagonal` says whether the diagonal is penalised."""
        weights = np.full((n_nodes, n_nodes), lam)
        if not diagonal:
            np.fill_diagonal(weights, 0.0)
        return cls(l1=weights * l1_ratio, ridge=weights * (1 - l1_ratio))

    def divide(self, scales: Floats) -> "Penalty":
        """The same penalty, in the units in which S is divided by the p x p `scales`."""
        return Penalty(l1=self.l1 / scales, ridge=self.ridge / scales**2)


@dataclass(frozen=True)
class Solution:
    """The p x p minimiser Θ, and its largest violation of the optimality (KKT) conditions."""

    precision: Floats
    kkt_residual: float


def solve(
    target: Floats,
    penalty: Penalty,
    tolerance: float = KKT_TOLERANCE,
    max_sweeps: int = _MAX_SWEEPS,
    *,
    start: Floats | None = None,
) -> Solution:
    """Solve the problem for S = `target`, or raise FitError.

    A solution is accepted only if its KKT residual is within `tolerance`. The work and the
    residual are in units where the solution with no edges has a unit diagonal. `start` is a
    positive definite guess at the solution, such as the one for a similar penalty.
    """
    scales = scales_without_edges(target, penalty)
    scaled_target = np.ascontiguousarray(target / scales)
    scaled_start = None if start is None else start * scales
    solution = _descend(scaled_target, penalty.divide(scales), tolerance, max_sweeps, scaled_start)
    return Solution(solution.precision / scales, solution.kkt_residual)


def scales_without_edges(target: Floats, penalty: Penalty) -> Floats:
    """The p x p divisors of S under which the solution with no edges is the identity matrix."""
    variances = _variances_without_edges(target, penalty)
    if not (variances > 0).all():
        raise FitError(
            f"{_REMEDY} The graphical lasso has no solution: the variance of column "
            f"{np.argmin(variances) + 1} is not positive once the noise is added."
        )
    return np.sqrt(np.outer(variances, variances))


def refit_start(cov: Floats, penalised: Floats) -> Floats:
    """A start for the refit of `cov` on the graph of the precision matrix `penalised`.

    The refit is itself a lasso, with no penalty on the graph and a prohibitive one off it. A few
    sweeps of that save most Newton steps. If they fail, the start is `penalised`.
    """
    is_absent = penalised == 0
    weights = np.where(is_absent, _PROHIBITIVE_WEIGHT * deviation_products(cov), 0.0)
    penalty = Penalty(l1=weights, ridge=np.zeros_like(weights))
    try:
        start = solve(cov, penalty, _REFIT_TOLERANCE, _REFIT_SWEEPS).precision
    except FitError:  # Newton's method decides whether a refit exists
        return penalised
    has_extra_edges = start[is_absent].any()
    return penalised if has_extra_edges else start


def kkt_residual(target: Floats, penalty: Penalty, precision: Floats) -> float:
    """The largest violation of the optimality conditions; infinite unless Θ is positive definite.

    At the solution, Θ⁻¹ - S - ridge Θ is l1 sign(Θ) where Θ is not 0, and within ±l1 elsewhere.
    """
    try:
        descent = inverse(precision) - target - penalty.ridge * precision
    except np.linalg.LinAlgError:
        return np.inf
    violations_if_zero = np.abs(descent) - penalty.l1
    violations_if_nonzero = np.abs(descent - penalty.l1 * np.sign(precision))
    return float(np.where(precision == 0, violations_if_zero, violations_if_nonzero).max())


def _variances_without_edges(target: Floats, penalty: Penalty) -> Floats:
    """Each 1/θ_jj if Θ is diagonal: the larger root of v² - (S_jj + l1_jj) v - ridge_jj."""
    linear = np.diag(target) + np.diag(penalty.l1)
    return (linear + np.sqrt(linear**2 + 4 * np.diag(penalty.ridge))) / 2


def _descend(
    target: Floats, penalty: Penalty, tolerance: float, max_sweeps: int, start: Floats | None
) -> Solution:
    """Sweep until the KKT residual of the scaled problem is within `tolerance`."""
    # The state that `sweep` updates in place.
    if start is None or start.diagonal().max() > EASY_DIAGONAL:
        cov = _positive_definite_start(target, penalty)
        slopes = np.zeros_like(cov)
        diagonal = np.ones(len(cov))
        change = _FIRST_CHANGE
    else:
        cov = inverse(start)
        diagonal = start.diagonal().copy()
        slopes = np.eye(len(start)) - start / diagonal[:, None]
        change = _FIRST_WARM_CHANGE

    largest_diagonal = float(diagonal.max())
    cap = max(_FIRST_CAP, _CAP_GROWTH * largest_diagonal)
    sweeps_at_cap = 0
    # The KKT residual costs an inversion, so it waits until a sweep changes less than this.
    change_for_check = tolerance
    for _ in steps_up_to(max_sweeps, "selecting", unit=" sweeps"):
        accuracy = min(_ACCURACY_SHARE * change, _ACCURACY_SHARE / largest_diagonal)
        accuracy = max(accuracy, _FINEST_ACCURACY)
        change = sweep(
            target, penalty.l1, penalty.ridge, cov, slopes, diagonal, cap, accuracy, is_near=False
        )
        largest_diagonal = float(diagonal.max())

        if largest_diagonal > _BINDING_SHARE * cap:
            sweeps_at_cap += 1
            is_check_due = sweeps_at_cap % _SWEEPS_PER_DIVERGENCE_CHECK == 0
            if cap >= _LAST_CAP or (
                is_check_due and _is_unbounded(target, penalty, _to_precision(slopes, diagonal))
            ):
                raise FitError(
                    f"{_REMEDY} The graphical lasso has no solution: the penalty is too weak to "
                    "make the covariance matrix, with any added noise, positive definite."
                )
            has_settled = change < _SETTLED_CHANGE / cap
            if has_settled or sweeps_at_cap >= _SWEEPS_PER_CAP:
                cap *= _CAP_GROWTH
                sweeps_at_cap = 0
        elif change < change_for_check:
            precision = _to_precision(slopes, diagonal)
            residual = kkt_residual(target, penalty, precision)
            if residual <= tolerance:
                return Solution(precision, residual)
            # The residual falls about in step with the change.
            needed_factor = np.clip(tolerance / residual, _MIN_RECHECK_FACTOR, _MAX_RECHECK_FACTOR)
            change_for_check = max(change * needed_factor, _SMALLEST_CHANGE)

    residual = kkt_residual(target, penalty, _to_precision(slopes, diagonal))
    raise FitError(
        f"{_REMEDY} The graphical lasso did not converge, and is close to having no solution: its "
        f"KKT residual is {residual:.1e} after {max_sweeps} sweeps, and {tolerance:.0e} is needed."
    )


def _positive_definite_start(target: Floats, penalty: Penalty) -> Floats:
    """The soft-thresholded target, with a diagonal that makes it safely positive definite."""
    start = target - np.clip(target, -penalty.l1, penalty.l1)
    np.fill_diagonal(start, 1.0)
    work_space = np.empty_like(start)

    def has_margin(variance: float) -> bool:
        lift = variance - (1.0 + _START_MARGIN)
        return dense.is_positive_definite(dense.add_diagonal(start, lift, out=work_space))

    variance = 1.0
    while not has_margin(variance):
        variance *= _START_GROWTH
    np.fill_diagonal(start, variance)
    return start


def _to_precision(slopes: Floats, diagonal: Floats) -> Floats:
    precision = np.empty_like(slopes)
    fill_precision(slopes, diagonal, precision)
    return precision


def _is_unbounded(target: Floats, penalty: Penalty, precision: Floats) -> bool:
    """Whether a direction made from `precision` proves that the objective has no minimum.

    The objective falls for ever along a positive semidefinite direction D that the ridge does not
    touch, if tr(S D) + Σ l1 |D| < 0. Two are tried: the positive part of `precision`, and the part
    above its median eigenvalue, which leaves out what does not diverge.
    """
    eigenvalues, eigenvectors = np.linalg.eigh(precision)
    median_eigenvalue = eigenvalues[len(eigenvalues) // 2]
    for bounded_part in (0.0, median_eigenvalue):
        diverging_part = np.maximum(eigenvalues - bounded_part, 0.0)
        direction = (eigenvectors * diverging_part) @ eigenvectors.T
        slope = np.sum(target * direction + penalty.l1 * np.abs(direction))
        if slope < 0 and not (penalty.ridge * direction).any():
            return True
    return False
