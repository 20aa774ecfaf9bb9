"""The graphical lasso and elastic net on a symmetric matrix that may be indefinite.

Minimises tr(SΘ) - log det Θ + Σ l1_ij |Θ_ij| + Σ ridge_ij Θ_ij² / 2.
"""

from dataclasses import dataclass

import numpy as np

from selgraph._common.errors import FitError
from selgraph._common.runtime import progress
from selgraph._common.types import Floats
from selgraph._gaussian import dense
from selgraph._gaussian.refit import inverse
from selgraph._selection.sweep import sweep

KKT_TOLERANCE = 1e-8
_MAX_SWEEPS, _REFIT_SWEEPS = 3000, 60
_FIRST_CAP, _LAST_CAP = 10.0, 1e8
_SWEEPS_PER_CAP, _SWEEPS_PER_CHECK = 25, 5

_REMEDY = (
    "Use a larger lam, a smaller randomization, or a ridge term that includes the diagonal "
    "(l1_ratio=0.9, penalize_diagonal=True). Do not retry with another seed: that is selection "
    "which the intervals do not allow for."
)


@dataclass(frozen=True)
class Penalty:
    """Entrywise p x p weights."""

    l1: Floats
    ridge: Floats

    @classmethod
    def of(cls, lam: float | Floats, l1_ratio: float, n_nodes: int, diagonal: bool) -> "Penalty":
        weights = np.full((n_nodes, n_nodes), lam)
        if not diagonal:
            np.fill_diagonal(weights, 0.0)
        return cls(weights * l1_ratio, weights * (1 - l1_ratio))


@dataclass(frozen=True)
class Solution:
    precision: Floats
    kkt_residual: float


def solve(
    target: Floats,
    penalty: Penalty,
    tolerance: float = KKT_TOLERANCE,
    max_sweeps: int = _MAX_SWEEPS,
) -> Solution:
    """Solve the problem, or raise FitError. Only the KKT residual accepts a solution.

    The work and the residual are in units where the empty graph has a unit diagonal.
    """
    linear = np.diag(target) + np.diag(penalty.l1)
    variances = (linear + np.sqrt(linear**2 + 4 * np.diag(penalty.ridge))) / 2
    if not (variances > 0).all():
        raise FitError(
            "The selection problem has no solution: the variance of column "
            f"{np.argmin(variances) + 1} is not positive in the matrix that selects. {_REMEDY}"
        )
    units = np.sqrt(np.outer(variances, variances))
    scaled = Penalty(penalty.l1 / units, penalty.ridge / units**2)
    solution = _descend(np.ascontiguousarray(target / units), scaled, tolerance, max_sweeps)
    return Solution(solution.precision / units, solution.kkt_residual)


def refit_start(cov: Floats, penalised: Floats) -> Floats:
    """A start for the refit on the graph of `penalised`. A few sweeps save most Newton steps."""
    deviations = np.sqrt(np.diag(cov))
    walls = np.where(penalised == 0, 1e3 * np.outer(deviations, deviations), 0.0)
    try:
        start = solve(cov, Penalty(walls, 0 * walls), 1e-9, _REFIT_SWEEPS).precision
    except FitError:  # Newton's method decides whether a refit exists
        return penalised
    return penalised if start[penalised == 0].any() else start


def _descend(target: Floats, penalty: Penalty, tolerance: float, max_sweeps: int) -> Solution:
    cov = _positive_start(target, penalty)
    slopes, diagonal = np.zeros_like(cov), np.ones(len(cov))
    cap, capped_sweeps, change, check_below, largest = _FIRST_CAP, 0, 0.1, tolerance, 1.0
    for _ in progress(iter(range(max_sweeps)), "selecting", unit=" sweeps"):
        accuracy = max(min(0.1 * change, 0.1 / largest), 1e-15)
        change = sweep(target, penalty.l1, penalty.ridge, cov, slopes, diagonal, cap, accuracy)
        if (largest := float(diagonal.max())) > 0.999 * cap:
            capped_sweeps += 1
            if cap >= _LAST_CAP or (
                capped_sweeps % _SWEEPS_PER_CHECK == 0
                and _is_unbounded(target, penalty, _assemble(slopes, diagonal))
            ):
                raise FitError(
                    "The selection problem has no solution: the penalty is too weak to make the "
                    f"(randomized) covariance positive definite. {_REMEDY}"
                )
            if change < 0.1 / cap or capped_sweeps >= _SWEEPS_PER_CAP:
                cap, capped_sweeps = 4 * cap, 0
        elif change < check_below:
            precision = _assemble(slopes, diagonal)
            residual = kkt_residual(target, penalty, precision)
            if residual <= tolerance:
                return Solution(precision, residual)
            check_below = max(change * np.clip(tolerance / residual, 0.01, 0.5), 1e-14)
    residual = kkt_residual(target, penalty, _assemble(slopes, diagonal))
    raise FitError(
        f"Selection did not converge: the KKT residual is {residual:.1e} after {max_sweeps} "
        f"sweeps, and {tolerance:.0e} is needed. The problem is close to having no solution. "
        + _REMEDY
    )


def _positive_start(target: Floats, penalty: Penalty) -> Floats:
    """The target, shrunk by the penalty and lifted until it is safely positive definite."""
    start = target - np.clip(target, -penalty.l1, penalty.l1)
    np.fill_diagonal(start, 1.0)
    level, trial = 1.0, np.empty_like(start)
    while not dense.is_positive_definite(dense.stiffened(start, level - 1.2, trial)):
        level *= 1.4
    np.fill_diagonal(start, level)
    return start


def _assemble(slopes: Floats, diagonal: Floats) -> Floats:
    columns = -slopes * diagonal[:, None]
    precision = np.where(columns * columns.T > 0, (columns + columns.T) / 2, 0.0)
    np.fill_diagonal(precision, diagonal)
    return precision


def _is_unbounded(target: Floats, penalty: Penalty, precision: Floats) -> bool:
    """Whether the objective falls for ever along a semidefinite ray made from `precision`."""
    values, axes = np.linalg.eigh(precision)
    for bounded_part in (0.0, values[len(values) // 2]):
        ray = axes * np.maximum(values - bounded_part, 0.0) @ axes.T
        if np.sum(target * ray + penalty.l1 * np.abs(ray)) < 0 and not (penalty.ridge * ray).any():
            return True
    return False


def kkt_residual(target: Floats, penalty: Penalty, precision: Floats) -> float:
    """The largest violation of the optimality conditions."""
    try:
        pull = inverse(precision) - target - penalty.ridge * precision
    except np.linalg.LinAlgError:
        return np.inf
    violation = np.where(
        precision == 0, np.abs(pull) - penalty.l1, np.abs(pull - penalty.l1 * np.sign(precision))
    )
    return float(violation.max())
