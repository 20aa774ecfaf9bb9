"""Solving A x = b for a positive definite A that is known only through its products.

SciPy's `cg` stops on the plain residual. This one stops on the preconditioned residual, which is
free of units, and is what bounds the error of a Newton step.
"""

from collections.abc import Callable

import numpy as np

from selgraph._common.types import Floats


def solve_iteratively(
    multiply: Callable[[Floats], Floats],
    precondition: Callable[[Floats], Floats],
    target: Floats,
    *,
    tolerance: float,
    max_steps: int,
) -> Floats | None:
    """The x with multiply(x) = target, or None if it is not found in `max_steps`.

    `precondition` multiplies a vector by an approximation of A⁻¹. The search ends once the norm
    of the residual has fallen to `tolerance` times its first value.
    """
    solution = np.zeros_like(target)
    residual = target.copy()
    direction = precondition(residual)
    squared_norm = residual @ direction
    goal = tolerance**2 * squared_norm
    for _ in range(max_steps):
        if squared_norm <= goal:
            break
        product = multiply(direction)
        step_length = squared_norm / (direction @ product)
        solution += step_length * direction
        residual -= step_length * product

        preconditioned = precondition(residual)
        previous_squared_norm = squared_norm
        squared_norm = residual @ preconditioned
        direction = preconditioned + squared_norm / previous_squared_norm * direction
    # A negative value or NaN means that rounding has cost a matrix its definiteness.
    has_converged = 0 <= squared_norm <= goal
    return solution if has_converged else None
