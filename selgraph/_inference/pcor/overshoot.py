"""Keeps an adjusted partial correlation within [-1, 1].

The adjustment for selection is a step along a straight line, and where the data say little it can
carry a partial correlation past ±1. Such an edge takes the same step on Fisher's scale, on which
its interval is built. See docs/method.md, 'The default estimator'.
"""

import numpy as np

from selgraph._common.types import Floats
from selgraph._gaussian.support import Support

_LARGEST_PCOR = 1 - 1e-9  # so that rounding cannot take it past 1


def measure_overshoot(support: Support, refits: list[Floats], shift: Floats) -> Floats:
    """The part of `shift` to leave out of the estimates. It is 0 wherever they stay in range.

    `refits` holds η̄ for each group that gets this shift. They go on sharing what is left of it, so
    that it still cancels in their differences.
    """
    edges = support.edges
    refit_pcors = np.array(refits)[:, edges]
    edge_shift = shift[edges]
    nearest_to_end = np.where(edge_shift > 0, refit_pcors.max(axis=0), refit_pcors.min(axis=0))
    linear = nearest_to_end + edge_shift
    fisher = np.arctanh(nearest_to_end) + edge_shift / (1 - nearest_to_end**2)
    bounded = np.tanh(fisher).clip(-_LARGEST_PCOR, _LARGEST_PCOR)

    overshoot = np.zeros(len(support))
    overshoot[edges] = np.where(np.abs(linear) > 1, linear - bounded, 0.0)
    return overshoot
