"""Finds the roots of many falling, nearly linear functions at once.

Each limit of an edge's confidence interval is such a root. Secant steps find nearly all of them,
in a fraction of the time that SciPy's safe search takes. The rest are left to that search.
"""

from collections.abc import Callable

import numpy as np
from scipy.optimize import elementwise

from selgraph._common.errors import FitError
from selgraph._common.types import Bools, Floats, Ints

# functions(points, which)[k] is the value of function number which[k] at points[k].
Functions = Callable[[Floats, Ints], Floats]

_TOLERANCE = 1e-8  # on the function's value
_N_SECANT_STEPS = 7


def find_falling_roots(
    functions: Functions, guess: Floats, scale: Floats, margin: Floats, farthest: float
) -> Floats:
    """The root of each function, or ±inf for one that never crosses 0.

    The arrays have an entry for each function. Its root is likely within `margin` of `guess`, and
    it falls by about 1 over a distance of `scale`. All are constant beyond ±`farthest`.
    """
    roots = guess.copy()
    pending = np.arange(len(guess))
    values = functions(roots, pending)
    inverse_slopes = scale
    for _ in range(_N_SECANT_STEPS):
        is_unsolved = ~_is_zero(values)
        if not is_unsolved.any():
            return roots
        pending = pending[is_unsolved]
        previous_values = values[is_unsolved]

        secant_steps = previous_values * inverse_slopes[is_unsolved]
        steps = np.clip(secant_steps, -margin[pending], margin[pending])
        roots[pending] += steps
        values = functions(roots[pending], pending)

        # A secant that is flat or rising is of no use, so `scale` takes its place.
        falls = previous_values - values
        inverse_slopes = np.divide(steps, falls, out=scale[pending], where=falls * steps > 0)

    pending = pending[~_is_zero(values)]
    if len(pending) > 0:
        roots[pending] = _bracket_and_solve(
            functions, pending, guess[pending], margin[pending], farthest
        )
    return roots


def _is_zero(values: Floats) -> Bools:
    """Within the tolerance. It is False for NaN."""
    return np.abs(values) <= _TOLERANCE


def _bracket_and_solve(
    functions: Functions, which: Ints, guess: Floats, margin: Floats, farthest: float
) -> Floats:
    """The roots of the functions numbered `which`, by SciPy's safe search."""

    def evaluate(points: Floats, numbers: Floats) -> Floats:
        # SciPy casts the extra arguments to floats.
        return functions(points, numbers.astype(np.intp))

    bracketing = elementwise.bracket_root(evaluate, guess - margin, guess + margin, args=(which,))
    solution = elementwise.find_root(
        evaluate, bracketing.bracket, args=(which,), tolerances={"fatol": _TOLERANCE}
    )
    ends = np.array([-farthest, farthest])
    for failure in np.flatnonzero(~solution.success):
        at_left_end, at_right_end = functions(ends, np.full(2, which[failure]))
        has_no_root = at_left_end * at_right_end > 0
        if not has_no_root:
            raise FitError(
                "Please report this as a fault in selgraph. The search for a limit of an edge's "
                "confidence interval did not converge."
            )
        solution.x[failure] = np.copysign(np.inf, at_left_end)
    return solution.x
