"""The targets that a study can score, and the edges or nodes of a run that each one means.

A target's name is a term and, after an underscore, which of its instances to look at.
"""

import numpy as np

from selgraph._common.seeds import Stream, generator
from selgraph._common.types import Ints
from selgraph._targets.network import GRAPH_TERMS, NODE_TERMS, PAIR_TERMS, Network, Term

_ONE_STEP = ("NS", "EI", "BS", "BEI")
USUAL_TARGETS = (
    *PAIR_TERMS,
    *_ONE_STEP,
    *(f"{kind}_diff" for kind in _ONE_STEP),
    *GRAPH_TERMS,
    "pcor_strongest",
    *(f"{kind}_hub" for kind in _ONE_STEP),
)
_ON_REQUEST = (
    "theta_edges",
    "theta_diagonal",
    "theta_strongest",
    "pcor_diff",
    "R2_diff",
    *(kind + part for kind in NODE_TERMS if kind not in _ONE_STEP for part in ("", "_hub")),
)
TARGETS = USUAL_TARGETS + _ON_REQUEST

_STRONGEST = 10
_NODES_PER_RUN = 12  # intervals of one run are correlated, so more add little


def term_of(target: str) -> str:
    return target.partition("_")[0]


def is_of_entries(target: str) -> bool:
    return term_of(target) in PAIR_TERMS and not target.endswith("_diff")


def supports(method: str, target: str) -> bool:
    if target in GRAPH_TERMS:
        return method not in ("smle", "polyhedral")
    return method != "polyhedral" or term_of(target) == "theta"


def entries(target: str, true: Network) -> Ints:
    """The positions in the support that a target of single entries means."""
    support = true.support
    if target.endswith("_strongest"):
        sizes = np.abs(true.values[support.edges]).round(9)  # rounding error must not break ties
        return support.edges[np.argsort(-sizes, kind="stable")[:_STRONGEST]]
    wider = {"theta": np.arange(len(support)), "theta_diagonal": support.diagonal}
    return wider.get(target, support.edges)


def combinations(target: str, network: Network, seed: int) -> list[list[tuple[float, Term]]]:
    """The term of the hub or of random nodes, or differences of those or of random edges."""
    kind, support = term_of(target), network.support
    if kind in GRAPH_TERMS:
        return [[(1.0, Term(kind))]] if len(support.edges) else []
    if kind in PAIR_TERMS:
        edges = generator(seed, Stream.STUDY).permutation(support.edges)[:_NODES_PER_RUN]
        ends = zip(support.rows[edges].tolist(), support.cols[edges].tolist(), strict=True)
        terms = [Term(kind, pair) for pair in ends]
        return [[(1.0, a), (-1.0, b)] for a, b in zip(terms[::2], terms[1::2], strict=False)]
    if target.endswith("_hub"):
        nodes = np.array([np.argmax(support.degrees)])
    else:
        nodes = generator(seed, Stream.STUDY).permutation(support.n_nodes)
    terms = [term for node in nodes if len(network.edges_of(term := Term(kind, (int(node),))))]
    if not target.endswith("_diff"):
        return [[(1.0, term)] for term in terms[:_NODES_PER_RUN]]
    pairs = list(zip(terms[::2], terms[1::2], strict=False))[: _NODES_PER_RUN // 2]
    return [
        [(1.0, first), (-1.0, second)]
        for first, second in pairs
        if not np.array_equal(network.edges_of(first), network.edges_of(second))
    ]
