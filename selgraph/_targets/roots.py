"""The roots of many falling, nearly linear functions at once."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import elementwise

from selgraph._common.errors import FitError
from selgraph._common.types import Floats, Ints

Functions = Callable[[Floats, Ints], Floats]  # some points, and whose they are

_TOLERANCE = 1e-8  # on the function's value
_SECANT_STEPS = 7


def falling_roots(
    functions: Functions, guess: Floats, scale: Floats, margin: Floats, farthest: float
) -> Floats:
    """Each function falls by about 1 over its `scale`, and is constant beyond `farthest`.

    Secants find nearly all roots, in a fraction of the time that SciPy's safe search takes.
    """
    roots, pending = guess.copy(), np.arange(len(guess))
    values, run_per_fall = functions(roots, pending), scale
    for _ in range(_SECANT_STEPS):
        is_open = ~(np.abs(values) <= _TOLERANCE)
        if not is_open.any():
            return roots
        pending, before = pending[is_open], values[is_open]
        step = np.clip(before * run_per_fall[is_open], -margin[pending], margin[pending])
        roots[pending] += step
        values = functions(roots[pending], pending)
        fall = before - values
        run_per_fall = np.divide(step, fall, out=scale[pending], where=fall * step > 0)
    pending = pending[~(np.abs(values) <= _TOLERANCE)]
    if len(pending):
        roots[pending] = _bracketed(functions, pending, guess[pending], margin[pending], farthest)
    return roots


def _bracketed(
    functions: Functions, which: Ints, guess: Floats, margin: Floats, farthest: float
) -> Floats:
    def at(points: Floats, owners: Floats) -> Floats:
        return functions(points, owners.astype(np.intp))

    found = elementwise.bracket_root(at, guess - margin, guess + margin, args=(which,))
    root = elementwise.find_root(at, found.bracket, args=(which,), tolerances={"fatol": _TOLERANCE})
    for place in np.flatnonzero(~root.success):
        at_ends = functions(np.array([-farthest, farthest]), which[[place, place]])
        if not at_ends.prod() > 0:
            raise FitError("The search for a limit of an edge's interval did not converge.")
        root.x[place] = np.inf * at_ends[0]  # the function has no root, so there is no limit
    return root.x
