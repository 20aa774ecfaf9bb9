"""The centralities of a penalised network, for all nodes at once and without standard errors.

They have the definitions of `_targets.network`, which is too slow for thousands of networks.
"""

from collections.abc import Iterable

import numpy as np

from selgraph._common.types import Floats, Ints
from selgraph._targets.network import BRIDGE_TERMS, STRENGTH_TERMS


def compute_measures(
    precision: Floats, measures: Iterable[str], communities: Ints | None
) -> list[Floats]:
    """Each measure's values: one for each node, or for "edge" one for each pair of nodes."""
    deviations = np.sqrt(precision.diagonal())
    weights = -precision / np.outer(deviations, deviations)
    np.fill_diagonal(weights, 0.0)
    return [_compute_measure(weights, measure, communities) for measure in measures]


def _compute_measure(weights: Floats, measure: str, communities: Ints | None) -> Floats:
    if measure == "edge":
        return weights[np.triu_indices(len(weights), 1)]

    # What each node, in its row, passes on to each other node.
    paths = weights
    if measure in STRENGTH_TERMS:
        paths = np.abs(weights)
    if measure in ("EI2", "BEI2"):
        paths = weights + weights @ weights
    if measure in BRIDGE_TERMS:
        assert communities is not None
        paths = np.where(communities[:, None] != communities, paths, 0.0)
    return paths.sum(axis=1)
