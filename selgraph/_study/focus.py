"""The targets that a study can score, and the edges or nodes of a run that each one means.

A target's name is a term and, after an underscore, which of its instances to look at.
"""

import numpy as np

from selgraph._common.seeds import Stream, generator
from selgraph._common.types import Ints
from selgraph._methods.fit import Fit
from selgraph._methods.traits import Traits
from selgraph._targets.multiplicity import find_largest, level_for_top
from selgraph._targets.network import (
    GRAPH_TERMS,
    NODE_TERMS,
    PAIR_TERMS,
    SIGNED_TERMS,
    Network,
    Term,
)

_Sum = list[tuple[float, Term]]

_ONE_STEP_TERMS = ("NS", "EI", "BS", "BEI")
_OTHER_NODE_TERMS = [kind for kind in NODE_TERMS if kind not in _ONE_STEP_TERMS]
USUAL_TARGETS = (
    *PAIR_TERMS,
    *_ONE_STEP_TERMS,
    *(f"{kind}_diff" for kind in _ONE_STEP_TERMS),
    *GRAPH_TERMS,
    "pcor_strongest",
    *(f"{kind}_hub" for kind in _ONE_STEP_TERMS),
)
_TARGETS_ON_REQUEST = (
    "theta_edges",
    "theta_diagonal",
    "theta_strongest",
    "pcor_largest",
    "pcor_top",
    "pcor_diff",
    "R2_diff",
    *(kind + suffix for kind in _OTHER_NODE_TERMS for suffix in ("", "_hub")),
)
TARGETS = USUAL_TARGETS + _TARGETS_ON_REQUEST

_N_STRONGEST = 10
_TERMS_PER_RUN = 12  # intervals of one run are correlated, so more add little


def term_of(target: str) -> str:
    return target.partition("_")[0]


def is_of_entries(target: str) -> bool:
    """Whether the target is made of single edges or diagonal entries, each scored on its own."""
    return term_of(target) in PAIR_TERMS and not target.endswith("_diff")


def is_supported(target: str, traits: Traits) -> bool:
    if target in GRAPH_TERMS:
        return traits.covers_graph_sums
    if term_of(target) in SIGNED_TERMS and traits.estimates_all_pairs:
        return False
    return term_of(target) == "theta" or "pcor" in traits.weights


def choose_entries(target: str, fit: Fit, *, truth: Network, estimated: Network) -> Ints:
    """Return the positions in the fit's support that a target of single entries means."""
    if target.endswith("_strongest"):
        true_values = truth.values[fit.edges].round(9)  # rounding error must not break ties
        return fit.edges[find_largest(true_values, _N_STRONGEST)]
    if target.endswith(("_largest", "_top")):
        return fit.edges[find_largest(estimated.values[fit.edges], _N_STRONGEST)]
    if target == "theta":
        return fit.listed
    if target == "theta_diagonal":
        return fit.support.diagonal
    return fit.edges


def choose_level(target: str, fit: Fit, alpha: float) -> float:
    """Return the alpha of each interval of a target of single entries."""
    if target.endswith("_top"):
        return level_for_top(alpha, _N_STRONGEST, len(fit.edges))
    return alpha


def choose_sums(target: str, fit: Fit, network: Network) -> list[_Sum]:
    """Return the sums that any other target means in this run."""
    kind = term_of(target)
    if kind in GRAPH_TERMS:
        return [[(1.0, Term(kind))]] if len(network.support.edges) else []
    if kind in PAIR_TERMS:
        return [_subtract(*pair) for pair in _pair_up(_draw_edge_terms(kind, fit))]

    terms = _choose_node_terms(target, fit, network)
    if not target.endswith("_diff"):
        return [[(1.0, term)] for term in terms]
    return [
        _subtract(first, second)
        for first, second in _pair_up(terms)
        if not np.array_equal(network.edges_of(first), network.edges_of(second))
    ]


def _draw_edge_terms(kind: str, fit: Fit) -> list[Term]:
    support = fit.support
    edges = generator(fit.settings.seed, Stream.STUDY).permutation(fit.edges)[:_TERMS_PER_RUN]
    return [Term(kind, (int(support.rows[k]), int(support.cols[k]))) for k in edges]


def _choose_node_terms(target: str, fit: Fit, network: Network) -> list[Term]:
    """Return the term of the hub or those of random nodes, if they have edges to count."""
    if target.endswith("_hub"):
        nodes = np.array([np.argmax(fit.graph.degrees)])
    else:
        nodes = generator(fit.settings.seed, Stream.STUDY).permutation(fit.graph.n_nodes)
    terms = [Term(term_of(target), (int(node),)) for node in nodes]
    with_edges = [term for term in terms if len(network.edges_of(term))]
    return with_edges[:_TERMS_PER_RUN]


def _pair_up(terms: list[Term]) -> list[tuple[Term, Term]]:
    return list(zip(terms[::2], terms[1::2], strict=False))


def _subtract(first: Term, second: Term) -> _Sum:
    return [(1.0, first), (-1.0, second)]
