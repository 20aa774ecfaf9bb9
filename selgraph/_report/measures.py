"""The centralities in words, for a reader who does not know their codes."""

from collections.abc import Iterable

# The name of each kind of term, and what it is.
_TERMS = {
    "NS": ("node strength", "the sum of the absolute weights of a node's edges"),
    "EI": ("expected influence", "the sum of the weights of a node's edges, with their signs"),
    "BS": (
        "bridge strength",
        "the sum of the absolute weights of a node's edges to other communities",
    ),
    "BEI": (
        "bridge expected influence",
        "the sum of the weights of a node's edges to other communities, with their signs",
    ),
    "EI2": (
        "two-step expected influence",
        "a node's expected influence plus that of each neighbour times the weight of their edge",
    ),
    "BEI2": (
        "two-step bridge expected influence",
        "a node's bridge expected influence plus its paths of two edges into other communities",
    ),
    "SNS": (
        "signed node strength",
        "the sum of a node's edge weights, each times the sign that selection gave it",
    ),
    "SBS": (
        "signed bridge strength",
        "the sum of a node's edge weights to other communities, each times the sign that "
        "selection gave it",
    ),
    "R2": ("predictability", "the share of a node's variance that its neighbours explain"),
    "GS": ("global strength", "the sum of the absolute weights of all edges"),
    "GEI": ("global expected influence", "the sum of the weights of all edges, with their signs"),
    "pcor": ("partial correlation", "the correlation of two nodes, given the others"),
    "theta": ("precision entry", "an entry of the inverse covariance matrix"),
}


def spell_measure(code: str) -> str:
    """Return a name with its code, as in 'node strength (NS)'."""
    if code not in _TERMS:
        return "the edge weights"
    name, _ = _TERMS[code]
    return f"{name} ({code})"


def spell_measures(codes: Iterable[str]) -> str:
    return join_words([spell_measure(code) for code in codes])


def define_measure(code: str) -> str:
    """Return a sentence that says what a measure is."""
    name, definition = _TERMS[code]
    return f"{name.capitalize()} ({code}) is {definition}."


def join_words(words: list[str]) -> str:
    """Return 'a', 'a and b' or 'a, b and c'."""
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} and {words[-1]}"
