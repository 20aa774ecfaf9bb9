"""The maximum likelihood precision matrix on a given graph, by Newton's method.

For a sample covariance C, it minimises

    tr(C Θ) - log det Θ

over the positive definite Θ that are zero off the graph. This is the refit Θ̄ of docs/method.md,
'The default estimator'. The work is on the correlation scale, so the tolerances have no units.
"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from selgraph._common.errors import FitError
from selgraph._common.memory import require_memory
from selgraph._common.runtime import steps_up_to
from selgraph._common.types import Floats
from selgraph._gaussian import dense
from selgraph._gaussian.conjugate_gradients import solve_iteratively
from selgraph._gaussian.information import information, information_times
from selgraph._gaussian.scaling import deviation_products, standard_deviations
from selgraph._gaussian.support import Support

_MAX_STEPS = 200
# H squares the condition number of Θ, so beyond this no digit of a standard error is left.
_LARGEST_PRECISION = 1e7

# Newton's decrement is the length of a step in the metric of the Hessian.
_FULL_STEP_DECREMENT = 0.3  # below this, a step needs no line search
_LAST_DECREMENT = 1e-7  # convergence is quadratic: the step from here ends near rounding error

# A step is solved for to the accuracy of the last decrement, within these limits.
_LOOSEST_STEP_TOLERANCE = 0.1
_TIGHTEST_STEP_TOLERANCE = 1e-4

# An iteration of that solve costs as much as factorising a matrix whose side, cubed, is
# _ITERATION_COST p³ + _ITERATION_OVERHEAD.
_ITERATION_COST = 16
_ITERATION_OVERHEAD = 4e6
_MIN_ITERATIONS = 10
_MAX_ITERATIONS = 1000

# The line search tries these shares of the longest step that keeps Θ positive definite.
_STEP_SHARES = np.logspace(0, -4, 60)
_LONGEST_STEP = 100.0
_SLOW_SHRINKAGE = 0.01  # at this rate, Θ turns singular only at the longest step
_SHARE_TO_BOUNDARY = 0.99


@dataclass(frozen=True)
class Refit:
    """The p x p `precision` matrix Θ̄, which is zero off `support`, and its inverse `cov`."""

    support: Support
    precision: Floats
    cov: Floats

    @property
    def params(self) -> Floats:
        """The entries of Θ̄ on the support."""
        return self.support.take(self.precision)


def inverse(matrix: Floats) -> Floats:
    """The inverse of a positive definite matrix. Raises LinAlgError for any other."""
    return dense.invert(matrix.copy())


def refit(sample_cov: Floats, support: Support, start: Floats | None = None) -> Refit:
    """Fit the graph `support` to `sample_cov`, or raise FitError if no maximum exists.

    `start` is a positive definite guess at the precision matrix that is zero off the support.
    """
    try:
        if not standard_deviations(sample_cov).all():
            raise np.linalg.LinAlgError("A variable is constant.")
        scales = deviation_products(sample_cov)
        scaled_start = np.eye(len(scales)) if start is None else start * scales
        scaled_precision = _maximize_likelihood(sample_cov / scales, support, scaled_start)
        return Refit(support, scaled_precision / scales, inverse(scaled_precision) * scales)
    except np.linalg.LinAlgError:
        raise FitError(
            "Use a larger lam, more observations or fewer nodes. The selected graph cannot be "
            f"estimated: its {len(support.edges)} edges are too many for the sample size, or they "
            "join nodes that are nearly collinear."
        ) from None


def _maximize_likelihood(corr: Floats, support: Support, start: Floats) -> Floats:
    """The precision matrix that fits the correlations `corr`. Raises LinAlgError if none does."""
    # Of all multiples of the start, the best has tr(corr Θ) = p.
    precision = start * len(corr) / np.sum(corr * start)
    decrement = 1.0
    for _ in steps_up_to(_MAX_STEPS, "refitting"):
        cov = inverse(precision)
        descent = support.gradient(cov - corr)
        tolerance = min(_LOOSEST_STEP_TOLERANCE, max(decrement, _TIGHTEST_STEP_TOLERANCE))
        step = _newton_step(precision, cov, support, descent, tolerance)
        squared_decrement = float(2 * descent @ step)
        decrement = np.sqrt(max(squared_decrement, 0.0))

        change = support.matrix(step)
        if decrement < _FULL_STEP_DECREMENT:
            precision += change
        else:
            precision += change * _best_step_length(corr, precision, change)

        if decrement < _LAST_DECREMENT:
            return precision
        if not precision.max() < _LARGEST_PRECISION:  # which also catches NaN
            break
    raise np.linalg.LinAlgError("The likelihood has no maximum.")


def _newton_step(
    precision: Floats, cov: Floats, support: Support, descent: Floats, tolerance: float
) -> Floats:
    """The solution of H(cov) step = descent, by iterating or else by a factorisation."""
    size = len(support)
    halving = support.halving

    def times_hessian(vector: Floats) -> Floats:
        return information_times(cov, support, support, vector)

    def precondition(vector: Floats) -> Floats:
        # On a full graph, this is exactly the inverse of H(cov).
        return information_times(precision, support, support, vector / halving) / halving

    # Stop iterating once a factorisation would have been cheaper.
    iteration_cost = _ITERATION_COST * len(cov) ** 3 + _ITERATION_OVERHEAD
    affordable_iterations = int(size**3 / iteration_cost)
    max_iterations = min(max(affordable_iterations, _MIN_ITERATIONS), _MAX_ITERATIONS)
    step = solve_iteratively(
        times_hessian, precondition, descent, tolerance=tolerance, max_steps=max_iterations
    )
    if step is not None:
        return step
    require_memory(size**2, f"The refit of {size} parameters", "Use a larger lam.")
    factor = dense.factorize(information(cov, support))
    return dense.solve(factor, descent)


def _best_step_length(corr: Floats, precision: Floats, change: Floats) -> float:
    """The t on a fine grid that minimises the objective at precision + t change.

    With g the eigenvalues of `change` relative to `precision`, the objective changes by
    t tr(corr change) - Σ log(1 + t g). Long steps expose an unbounded likelihood early.
    """
    growth_rates = linalg.eigh(change, precision, eigvals_only=True, check_finite=False)
    fastest_shrinkage = -growth_rates[0]
    if fastest_shrinkage < _SLOW_SHRINKAGE:
        longest = _LONGEST_STEP
    else:
        longest = _SHARE_TO_BOUNDARY / fastest_shrinkage
    lengths = longest * _STEP_SHARES
    trace_changes = lengths * np.sum(corr * change)
    log_det_changes = np.log1p(np.outer(lengths, growth_rates)).sum(axis=1)
    return float(lengths[np.argmin(trace_changes - log_det_changes)])
