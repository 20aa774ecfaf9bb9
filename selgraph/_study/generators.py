"""Ways to make a `Truth`: from a random graph, from a given network, or from real observations."""

from itertools import combinations
from typing import TYPE_CHECKING, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from selgraph._common import checks, usual_words
from selgraph._common.errors import InputError
from selgraph._common.seeds import Stream, generator, resolve_seed
from selgraph._common.types import Bools, Communities, Floats
from selgraph._data import frames
from selgraph._data.builder import build_from_covariance, build_from_rows
from selgraph._data.communities import read_community_labels
from selgraph._data.graphs import read_graph
from selgraph._data.options import DataOptions
from selgraph._data.request import ModelRequest
from selgraph._gaussian.definiteness import is_singular, smallest_eigenvalue
from selgraph._gaussian.refit import inverse
from selgraph._gaussian.scaling import to_correlation
from selgraph._study.truth import Truth

if TYPE_CHECKING:  # both are optional
    import igraph
    import networkx

_POPULATION_NOBS = 10**9  # so many rows that a singular matrix is never excused
# The range of the absolute precision entries of random edges, before the matrix is standardised.
_WEAKEST_EDGE = 0.5
_STRONGEST_EDGE = 2


def islands(
    n_islands: int = 5,
    island_size: int = 14,
    within: float = 0.3,
    between: int = 3,
    *,
    seed: int | None = None,
) -> Truth:
    """A population whose graph has dense communities, with a few edges between them.

    Each edge's precision entry has a random sign, and a size that is uniform between 0.5 and 2.
    Each diagonal entry is 1 more than the sum of the sizes in its row. The population is then
    standardised. So the more edges a node has, the weaker their partial correlations are.

    Parameters
    ----------
    n_islands : int, default 5
        The number of communities.
    island_size : int, default 14
        The number of nodes in each. At least 2.
    within : float, default 0.3
        The probability of an edge between two nodes of one community.
    between : int, default 3
        The exact number of edges that join each pair of communities.
    seed : int, optional
        Fixes the graph and its weights. By default they differ from call to call.

    Returns
    -------
    Truth
        A Gaussian population with unit variances. Its communities are named "island1", "island2"
        and so on.

    Examples
    --------
    >>> from selgraph import simulate
    >>> truth = simulate.islands(n_islands=2, island_size=3, within=1.0, between=1, seed=1)
    >>> truth
    <Truth: 6 nodes, 7 edges>
    >>> truth.communities.tolist()
    ['island1', 'island1', 'island1', 'island2', 'island2', 'island2']
    """
    n_islands = checks.count("n_islands", n_islands, 1)
    island_size = checks.count("island_size", island_size, 2)
    between = checks.count("between", between, 0)
    n_pairs_between = island_size**2
    if between > n_pairs_between:
        raise InputError(
            f"between must be at most {n_pairs_between}, the pairs that two islands have."
        )
    rng = _make_graph_generator(seed)
    within = checks.number("within", within, 0, 1, closed=True)

    n_nodes = n_islands * island_size
    island_of_node = np.repeat(np.arange(n_islands), island_size)
    is_same_island = island_of_node[:, None] == island_of_node
    adjacency = is_same_island & (rng.random((n_nodes, n_nodes)) < within)
    for first_island, second_island in combinations(range(n_islands), 2):
        pairs = rng.choice(n_pairs_between, between, replace=False)
        rows, cols = np.divmod(pairs, island_size)
        adjacency[first_island * island_size + rows, second_island * island_size + cols] = True

    communities = [f"island{island + 1}" for island in island_of_node]
    return _build_with_random_weights(adjacency, rng, communities=communities)


def chain(
    n_nodes: int, *, communities: Communities | None = None, seed: int | None = None
) -> Truth:
    """A population in whose graph each node is joined to the next.

    The edges have random weights, as in `islands`.

    Parameters
    ----------
    n_nodes : int
        The number of nodes. At least 2.
    communities : sequence, mapping or Series, optional
        One label for each node, or a mapping from nodes to labels, or from labels to nodes.
    seed : int, optional
        Fixes the weights. By default they differ from call to call.

    Returns
    -------
    Truth
        A Gaussian population with unit variances.

    Examples
    --------
    >>> from selgraph import simulate
    >>> truth = simulate.chain(5, seed=1)
    >>> truth
    <Truth: 5 nodes, 4 edges>
    >>> truth.sample(100, seed=1).shape
    (100, 5)
    """
    n_nodes = checks.count("n_nodes", n_nodes, 2)
    rng = _make_graph_generator(seed)
    adjacency = np.eye(n_nodes, k=1, dtype=bool)
    return _build_with_random_weights(adjacency, rng, communities=communities)


def random_graph(
    n_nodes: int,
    probability: float = 0.1,
    *,
    communities: Communities | None = None,
    seed: int | None = None,
) -> Truth:
    """A population in whose graph each pair of nodes is joined with the same probability.

    The edges have random weights, as in `islands`.

    Parameters
    ----------
    n_nodes : int
        The number of nodes. At least 2.
    probability : float, default 0.1
        The probability of each edge, independently of the others.
    communities : sequence, mapping or Series, optional
        One label for each node, or a mapping from nodes to labels, or from labels to nodes.
        They do not affect the graph.
    seed : int, optional
        Fixes the graph and its weights. By default they differ from call to call.

    Returns
    -------
    Truth
        A Gaussian population with unit variances.

    Examples
    --------
    >>> from selgraph import simulate
    >>> simulate.random_graph(20, probability=0.2, seed=1)
    <Truth: 20 nodes, 41 edges>
    """
    rng = _make_graph_generator(seed)
    n_nodes = checks.count("n_nodes", n_nodes, 2)
    probability = checks.number("probability", probability, 0, 1, closed=True)
    adjacency = rng.random((n_nodes, n_nodes)) < probability
    return _build_with_random_weights(adjacency, rng, communities=communities)


def scale_free(
    n_nodes: int,
    edges_per_node: int = 1,
    *,
    communities: Communities | None = None,
    seed: int | None = None,
) -> Truth:
    """A population whose graph has a few hubs, by Barabási and Albert's preferential attachment.

    Nodes are added one by one. Each joins earlier nodes, which it picks with a probability in
    proportion to their degree. The edges have random weights, as in `islands`.

    Parameters
    ----------
    n_nodes : int
        The number of nodes. At least 2.
    edges_per_node : int, default 1
        The number of earlier nodes that each new node joins, if there are that many. With 1, the
        graph is a tree.
    communities : sequence, mapping or Series, optional
        One label for each node, or a mapping from nodes to labels, or from labels to nodes.
        They do not affect the graph.
    seed : int, optional
        Fixes the graph and its weights. By default they differ from call to call.

    Returns
    -------
    Truth
        A Gaussian population with unit variances.

    Examples
    --------
    >>> from selgraph import simulate
    >>> simulate.scale_free(20, seed=1)
    <Truth: 20 nodes, 19 edges>
    """
    rng = _make_graph_generator(seed)
    edges_per_node = checks.count("edges_per_node", edges_per_node, 1)
    n_nodes = checks.count("n_nodes", n_nodes, 2)

    adjacency = np.zeros((n_nodes, n_nodes), dtype=bool)
    for node in range(1, n_nodes):
        degrees = np.maximum(adjacency[:node].sum(axis=1), 1)  # the first node starts with none
        n_neighbours = min(edges_per_node, node)
        neighbours = rng.choice(node, n_neighbours, replace=False, p=degrees / degrees.sum())
        adjacency[neighbours, node] = True
        adjacency[node, neighbours] = True
    return _build_with_random_weights(adjacency, rng, communities=communities)


def from_graph(
    graph: "igraph.Graph | networkx.Graph | pd.DataFrame | ArrayLike",
    *,
    communities: Communities | None = None,
    seed: int | None = None,
) -> Truth:
    """A population with a graph of your own, and random weights as in `islands`.

    To keep the weights too, use `from_partial_correlations`.

    Parameters
    ----------
    graph : igraph, networkx or R igraph graph, DataFrame or array
        An undirected graph, or a symmetric matrix whose nonzero entries are the edges. Its weights
        and loops are ignored. The nodes keep their names.
    communities : sequence, mapping or Series, optional
        One label for each node, or a mapping from nodes to labels, or from labels to nodes.
        By default, the graph's vertex attribute `community`, if it has one.
    seed : int, optional
        Fixes the weights. By default they differ from call to call.

    Returns
    -------
    Truth
        A Gaussian population with unit variances.

    Examples
    --------
    >>> from selgraph import simulate
    >>> star = [[0, 1, 1, 1], [1, 0, 0, 0], [1, 0, 0, 0], [1, 0, 0, 0]]
    >>> simulate.from_graph(star, seed=1)
    <Truth: 4 nodes, 3 edges>
    """
    nodes, adjacency, own_communities = read_graph(graph)
    if len(nodes) < 2:
        raise InputError("The graph needs at least two nodes.")
    if communities is None:
        communities = own_communities
    rng = _make_graph_generator(seed)
    return _build_with_random_weights(adjacency, rng, nodes, communities)


def from_correlation(
    corr: pd.DataFrame | ArrayLike, *, communities: Communities | None = None
) -> Truth:
    """A Gaussian population with these correlations.

    Parameters
    ----------
    corr : DataFrame or array
        A positive definite correlation matrix. A covariance matrix is standardised. The columns of
        a DataFrame name the nodes.
    communities : sequence, mapping or Series, optional
        One label for each node, or a mapping from nodes to labels, or from labels to nodes.

    Returns
    -------
    Truth
        A population with unit variances. Its graph joins each pair whose partial correlation is
        not 0.

    Examples
    --------
    The first and the last node are correlated only through the middle one:

    >>> from selgraph import simulate
    >>> simulate.from_correlation([[1, 0.5, 0.25], [0.5, 1, 0.5], [0.25, 0.5, 1]])
    <Truth: 3 nodes, 2 edges>
    """
    request = ModelRequest(data=corr, communities=communities)
    population = build_from_covariance(request, _POPULATION_NOBS)
    return build_truth(population.sample.cov, population.nodes, population.communities)


def from_partial_correlations(
    pcor: pd.DataFrame | ArrayLike, *, communities: Communities | None = None
) -> Truth:
    """A Gaussian population with these partial correlations, such as those of a published network.

    Parameters
    ----------
    pcor : DataFrame or array
        A symmetric matrix of partial correlations, with 0 where there is no edge. Its diagonal is
        all 0 or all 1. The columns of a DataFrame name the nodes.
    communities : sequence, mapping or Series, optional
        One label for each node, or a mapping from nodes to labels, or from labels to nodes.

    Returns
    -------
    Truth
        A population with unit variances.

    Raises
    ------
    InputError
        If the partial correlations are together too strong for any population to have them.

    Examples
    --------
    >>> import pandas as pd
    >>> from selgraph import simulate
    >>> nodes = ["sleep", "fatigue", "mood"]
    >>> pcor = pd.DataFrame([[0, 0.3, 0], [0.3, 0, 0.2], [0, 0.2, 0]], nodes, nodes)
    >>> simulate.from_partial_correlations(pcor).adjacency
             sleep  fatigue   mood
    sleep    False     True  False
    fatigue   True    False   True
    mood     False     True  False
    """
    nodes, matrix = _read_partial_correlations(pcor)
    precision = -matrix
    np.fill_diagonal(precision, 1.0)
    if is_singular(precision):
        # I - c ρ is positive definite for every c below this.
        largest_multiple = 1 / (1 - smallest_eigenvalue(precision))
        raise InputError(
            "If these are ordinary correlations, use from_correlation. No population has these "
            "partial correlations, because together they are too strong. They must be less than "
            f"{largest_multiple:.2f} times as large."
        )
    return _build_from_precision(precision, nodes, communities)


def from_rows(
    data: pd.DataFrame | ArrayLike,
    *,
    communities: Communities | None = None,
    missing: Literal["raise", "drop"] = "raise",
) -> Truth:
    """A population that consists of your own observations, whatever their distribution.

    Samples are drawn from them with replacement, so they keep the data's skewness and tails.

    Parameters
    ----------
    data : DataFrame or array
        One row for each observation, and one numeric column for each node. There must be more
        distinct rows than columns.
    communities : sequence, mapping or Series, optional
        One label for each node, or a mapping from nodes to labels, or from labels to nodes.
    missing : {"raise", "drop"}, default "raise"
        Whether a missing value is an error, or its row is left out.

    Returns
    -------
    Truth
        The population of the standardised rows. Its covariance is their correlation matrix, so its
        graph usually joins every pair.

    Examples
    --------
    >>> from selgraph import datasets, simulate
    >>> thickness = datasets.simulate_cortex().data.iloc[:, :5]
    >>> truth = simulate.from_rows(thickness)
    >>> truth
    <Truth: 5 nodes, 10 edges>
    >>> truth.sample(1000, seed=1).shape
    (1000, 5)
    """
    missing = usual_words.translate("missing", missing)
    options = DataOptions(missing=checks.choice("missing", missing, ("raise", "drop")))
    population = build_from_rows(ModelRequest(data=data, options=options, communities=communities))
    sample = population.sample
    assert sample.rows is not None
    truth = build_truth(
        sample.cov, population.nodes, population.communities, pool=sample.rows.values
    )
    if truth._is_singular:
        raise InputError(
            "Use more observations or fewer columns. A population to resample needs more "
            "distinct rows than columns."
        )
    return truth


def build_truth(
    cov: Floats, nodes: list[str], communities: list[str] | None, pool: Floats | None = None
) -> Truth:
    """A population from parts that are already checked.

    It is Gaussian, unless there is a `pool` of rows to resample.
    """
    labels = None
    if communities is not None:
        labels = pd.Series(communities, index=nodes, name="community")
    return Truth(pd.DataFrame(cov, index=nodes, columns=nodes), labels, _pool=pool)


def _make_graph_generator(seed: int | None) -> np.random.Generator:
    return generator(resolve_seed(seed), Stream.GRAPH)


def _read_partial_correlations(pcor: pd.DataFrame | ArrayLike) -> tuple[list[str], Floats]:
    """The names of the nodes, and the matrix: square, symmetric, and with a diagonal of 0 or 1."""
    frame = frames.as_frame(pcor, "The network")
    nodes = list(frame.columns)
    if frame.shape[0] != frame.shape[1]:
        raise InputError(
            "For a pilot's raw data, pass their fit. A network must be a square matrix of "
            f"partial correlations; got shape {frame.shape}."
        )
    aligned = frames.align_to_nodes(frame, nodes, "The network")
    matrix = checks.symmetric("The network", aligned)
    diagonal = np.diag(matrix)
    has_valid_diagonal = np.allclose(diagonal, 0) or np.allclose(diagonal, 1)
    if len(nodes) < 2 or not has_valid_diagonal:
        raise InputError("Partial correlations need two nodes or more, and a diagonal of 0 or 1.")
    return nodes, matrix


def _build_with_random_weights(
    adjacency: Bools,
    rng: np.random.Generator,
    nodes: list[str] | None = None,
    communities: Communities | None = None,
) -> Truth:
    """A population with the edges above the diagonal of `adjacency`, weighted as in `islands`."""
    if nodes is None:
        nodes = frames.default_names(len(adjacency))
    sizes = rng.uniform(_WEAKEST_EDGE, _STRONGEST_EDGE, adjacency.shape)
    signs = rng.choice([-1, 1], adjacency.shape)
    upper_triangle = np.where(np.triu(adjacency, k=1), signs * sizes, 0.0)
    precision = upper_triangle + upper_triangle.T
    # A dominant diagonal makes the matrix positive definite.
    np.fill_diagonal(precision, 1 + np.abs(precision).sum(axis=1))
    return _build_from_precision(precision, nodes, communities)


def _build_from_precision(
    precision: Floats, nodes: list[str], communities: Communities | None
) -> Truth:
    """The standardised population with the partial correlations of this precision matrix."""
    corr = to_correlation(inverse(precision))
    return build_truth(corr, nodes, read_community_labels(communities, nodes))
