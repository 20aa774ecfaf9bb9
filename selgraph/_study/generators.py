"""Ways to make a `Truth`."""

from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from selgraph._common import checks
from selgraph._common.errors import InputError
from selgraph._common.seeds import Stream, generator, resolve_seed
from selgraph._common.types import Bools, Floats
from selgraph._data import frames, network_data
from selgraph._data.communities import community_labels
from selgraph._data.graphs import read_graph
from selgraph._data.node_table import DataOptions, table_of_all_columns
from selgraph._gaussian.definiteness import (
    is_singular,
    smallest_eigenvalue,
)
from selgraph._gaussian.refit import inverse
from selgraph._gaussian.scaling import to_correlation
from selgraph._study.truth import Truth

_ANY_NOBS = 10**9  # enough rows that a singular matrix is never excused


def islands(
    n_islands: int = 5,
    island_size: int = 14,
    within: float = 0.3,
    between: int = 3,
    *,
    seed: int | None = None,
) -> Truth:
    """Communities with edge probability `within`, and `between` edges joining each pair."""
    n_islands = checks.count("n_islands", n_islands, 1)
    size = checks.count("island_size", island_size, 2)
    if checks.count("between", between, 0) > size**2:
        raise InputError(f"between must be at most {size**2}, the pairs that two islands have.")
    rng, island = _rng(seed), np.repeat(np.arange(n_islands), size)
    joined = rng.random((len(island),) * 2) < checks.number("within", within, 0, 1, closed=True)
    joined &= island[:, None] == island
    for first, second in combinations(range(n_islands), 2):
        rows, cols = np.divmod(rng.choice(size**2, int(between), replace=False), size)
        joined[first * size + rows, second * size + cols] = True
    return _weighted(joined, rng, communities=[f"island{number + 1}" for number in island])


def chain(n_nodes: int, *, communities: Any = None, seed: int | None = None) -> Truth:
    """Each node is joined to the next."""
    joined = np.eye(checks.count("n_nodes", n_nodes, 2), k=1, dtype=bool)
    return _weighted(joined, _rng(seed), communities=communities)


def random_graph(
    n_nodes: int, probability: float = 0.1, *, communities: Any = None, seed: int | None = None
) -> Truth:
    """Each pair is joined with the same `probability`."""
    rng, shape = _rng(seed), (checks.count("n_nodes", n_nodes, 2),) * 2
    joined = rng.random(shape) < checks.number("probability", probability, 0, 1, closed=True)
    return _weighted(joined, rng, communities=communities)


def scale_free(
    n_nodes: int, edges_per_node: int = 1, *, communities: Any = None, seed: int | None = None
) -> Truth:
    """Each new node joins earlier ones in proportion to their degree (Barabási and Albert)."""
    rng, wanted = _rng(seed), checks.count("edges_per_node", edges_per_node, 1)
    joined = np.zeros((checks.count("n_nodes", n_nodes, 2),) * 2, dtype=bool)
    for node in range(1, len(joined)):
        degree = np.maximum(joined[:node].sum(axis=1), 1)
        chosen = rng.choice(node, min(wanted, node), replace=False, p=degree / degree.sum())
        joined[chosen, node] = joined[node, chosen] = True
    return _weighted(joined, rng, communities=communities)


def from_graph(graph: Any, *, communities: Any = None, seed: int | None = None) -> Truth:
    """Random weights on the edges of an igraph, networkx or R igraph graph, or a matrix.

    Only the structure is read. The vertex attribute `community` is the default `communities`.
    """
    nodes, joined, labels = read_graph(graph)
    if len(nodes) < 2:
        raise InputError("The graph needs at least two nodes.")
    return _weighted(joined, _rng(seed), nodes, labels if communities is None else communities)


def from_correlation(corr: Any, *, communities: Any = None) -> Truth:
    """Gaussian rows with the correlations of a positive definite matrix."""
    prepared = network_data.from_covariance(corr, _ANY_NOBS, communities, standardize=True)
    return build_truth(prepared.sample.cov, prepared.nodes, prepared.communities)


def from_partial_correlations(pcor: Any, *, communities: Any = None) -> Truth:
    """Gaussian rows with these partial correlations. The diagonal holds 0 or 1."""
    frame = frames.as_frame(pcor, "The network")
    nodes = list(frame.columns)
    if frame.shape[0] != frame.shape[1]:
        raise InputError(
            f"A network is a square matrix of partial correlations; got shape {frame.shape}. For "
            "a pilot's rows, pass their fit."
        )
    matrix = checks.symmetric("The network", frames.align_to_nodes(frame, nodes, "The network"))
    if len(nodes) < 2 or not (np.allclose(np.diag(matrix), 0) or np.allclose(np.diag(matrix), 1)):
        raise InputError("Partial correlations need two nodes or more, and a diagonal of 0 or 1.")
    precision = -matrix
    np.fill_diagonal(precision, 1.0)
    if is_singular(precision):
        least = smallest_eigenvalue(precision)
        raise InputError(
            "No population has these partial correlations: together they are too strong. They "
            f"must be less than {1 / (1 - least):.2f} times as large. If they are ordinary "
            "correlations, use from_correlation."
        )
    return _from_precision(precision, nodes, communities)


def from_rows(data: Any, *, communities: Any = None, missing: str = "raise") -> Truth:
    """Rows drawn with replacement from `data`, whatever their distribution."""
    missing = checks.choice("missing", missing, ("raise", "drop"))
    prepared = network_data.from_table(
        table_of_all_columns(data, DataOptions(missing)), communities, True
    )
    sample = prepared.sample
    assert sample.rows is not None
    truth = build_truth(sample.cov, prepared.nodes, prepared.communities, sample.rows.values)
    if truth._is_singular:
        raise InputError("A population to resample needs more distinct rows than columns.")
    return truth


def build_truth(
    cov: Floats, nodes: list[str], communities: list[str] | None, pool: Floats | None = None
) -> Truth:
    labels = None if communities is None else pd.Series(communities, nodes, name="community")
    return Truth(pd.DataFrame(cov, nodes, nodes), labels, _pool=pool)


def _rng(seed: int | None) -> np.random.Generator:
    return generator(resolve_seed(seed), Stream.GRAPH)


def _weighted(
    joined: Bools, rng: np.random.Generator, nodes: list[str] | None = None, communities: Any = None
) -> Truth:
    """Weights ±U(0.5, 2) on the upper triangle's edges, under a dominant diagonal."""
    nodes = nodes or frames.default_names(len(joined))
    weights = rng.uniform(0.5, 2, joined.shape) * rng.choice([-1, 1], joined.shape)
    precision = np.triu(joined, 1) * weights
    precision += precision.T
    precision += np.diag(1 + np.abs(precision).sum(axis=1))
    return _from_precision(precision, nodes, communities)


def _from_precision(precision: Floats, nodes: list[str], communities: Any) -> Truth:
    corr = to_correlation(inverse(precision))
    return build_truth(corr, nodes, community_labels(communities, nodes))
