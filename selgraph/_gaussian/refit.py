"""The maximum likelihood precision matrix on a given graph, by Newton's method."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from selgraph._common.errors import FitError
from selgraph._common.memory import require_memory
from selgraph._common.runtime import progress
from selgraph._common.types import Floats
from selgraph._gaussian import dense
from selgraph._gaussian.information import information, information_times
from selgraph._gaussian.support import Support

_MAX_STEPS = 200
_LAST_DECREMENT = 1e-7  # convergence is quadratic: the step from here ends near rounding error
# H squares the condition number of Θ, so beyond this no digit of a standard error is left.
_LARGEST_PRECISION = 1e7


@dataclass(frozen=True)
class Refit:
    support: Support
    precision: Floats
    cov: Floats

    @property
    def params(self) -> Floats:
        return self.support.take(self.precision)


def inverse(matrix: Floats) -> Floats:
    """The inverse of a positive definite matrix. Raises LinAlgError for any other."""
    return dense.invert(matrix.copy())


def refit(sample_cov: Floats, support: Support, start: Floats | None = None) -> Refit:
    """Minimise tr(sample_cov Θ) - log det Θ over the matrices that vanish off `support`."""
    deviations = np.sqrt(np.diag(sample_cov))
    try:
        if not deviations.all():
            raise np.linalg.LinAlgError("A variable is constant.")
        units = np.outer(deviations, deviations)
        first = np.eye(len(units)) if start is None else start * units
        precision = _newton(sample_cov / units, support, first)
        return Refit(support, precision / units, inverse(precision) * units)
    except np.linalg.LinAlgError:
        raise FitError(
            f"No refit exists on the selected graph: its {len(support.edges)} edges are too many "
            "for the rows that refit it, or join nodes that are (nearly) collinear. "
            "Use a larger lam, more rows or fewer nodes."
        ) from None


def _newton(corr: Floats, support: Support, precision: Floats) -> Floats:
    precision = precision * len(corr) / np.sum(corr * precision)  # the best multiple
    decrement = 1.0
    for _ in progress(iter(range(_MAX_STEPS)), "refitting"):
        cov = inverse(precision)
        descent = support.gradient(cov - corr)
        step = _newton_step(precision, cov, support, descent, min(0.1, max(decrement, 1e-4)))
        decrement = np.sqrt(max(float(2 * descent @ step), 0.0))
        change = support.matrix(step)
        precision += change * (1.0 if decrement < 0.3 else _step_length(corr, precision, change))
        if decrement < _LAST_DECREMENT:
            return precision
        if not precision.max() < _LARGEST_PRECISION:
            break
    raise np.linalg.LinAlgError("The likelihood has no maximum.")


def _newton_step(
    precision: Floats, cov: Floats, support: Support, descent: Floats, tolerance: float
) -> Floats:
    """Solve H step = descent. H(precision) inverts H(cov) on a full graph, so it preconditions."""
    size, halving = len(support), support.halving
    # Stop iterating once a factorisation would have been cheaper.
    affordable = int(size**3 / (16 * len(cov) ** 3 + 4e6))
    step = dense.conjugate_gradients(
        lambda vector: information_times(cov, support, support, vector),
        lambda vector: information_times(precision, support, support, vector / halving) / halving,
        descent,
        tolerance=tolerance,
        max_steps=min(max(affordable, 10), 1000),
    )
    if step is None:
        require_memory(size**2, f"The refit of {size} parameters", "Use a larger lam.")
        step = dense.solve(dense.factorize(information(cov, support)), descent)
    return step


def _step_length(corr: Floats, precision: Floats, change: Floats) -> float:
    """The best length on a fine grid. Long steps expose an unbounded likelihood early."""
    growth = linalg.eigh(change, precision, eigvals_only=True, check_finite=False)
    longest = 100.0 if growth[0] > -0.01 else -0.99 / growth[0]
    lengths = longest * np.logspace(0, -4, 60)
    objective = lengths * np.sum(corr * change) - np.log1p(np.outer(lengths, growth)).sum(axis=1)
    return float(lengths[np.argmin(objective)])
