"""How the lasso's entry for one edge responds, as that edge's own covariance moves.

Let d be the distance of the covariance beyond the edge's gap, and u = κ d. The entry has the size

    |Θ_ij| = κ u / (1 - u²).

That is exact if the edge lies in one clique of a decomposable graph, where u is its partial
correlation within the clique. For any edge, κ is set so that the curve has the solution's own value
and slope. A straight line with that slope would misplace the gap of a strong edge by up to a
standard error. See docs/method.md, "The edgewise method".
"""

import numpy as np

from selgraph._common.types import Floats

LARGEST_SQUARE = 0.999  # of u


def fit_scales(entries: Floats, rates: Floats) -> Floats:
    """Return κ for edges with these `entries` of Θ, which grow with d at these `rates` c."""
    # c = κ² (1 + u²) / (1 - u²)², and so Θ²/c = u² / (1 + u²).
    squares = entries**2 / np.maximum(rates - entries**2, entries**2 / LARGEST_SQUARE)
    return (1 - squares) * np.sqrt(rates / (1 + squares))


def find_excess(entries: Floats, scales: Floats) -> Floats:
    """Return the d of these `entries`, with the sign that their covariances have, which is -Θ's."""
    return -2 * entries / (scales**2 + scales * np.sqrt(scales**2 + 4 * entries**2))
