"""The words of bootnet, qgraph, NetworkComparisonTest and R for our choices.

A word that means the same as one of ours is taken for it. Any other gets advice, since the nearest
spelling would often suggest another analysis. The tables hold words as `simplify` spells them.
`usual_arguments.py` does the same for the names of arguments.
"""

import re
import unicodedata
from collections.abc import Mapping
from typing import Any

_MEASURES = {
    "strength": "NS",
    "nodestrength": "NS",
    "expectedinfluence": "EI",
    "expectedinfluence1step": "EI",
    "onestepexpectedinfluence": "EI",
    "ei1": "EI",
    "expectedinfluence2step": "EI2",
    "twostepexpectedinfluence": "EI2",
    "bridgestrength": "BS",
    "bridgeexpectedinfluence": "BEI",
    "bridgeexpectedinfluence1step": "BEI",
    "onestepbridgeexpectedinfluence": "BEI",
    "bei1": "BEI",
    "bridgeexpectedinfluence2step": "BEI2",
    "twostepbridgeexpectedinfluence": "BEI2",
    "signednodestrength": "SNS",
    "signedbridgestrength": "SBS",
    "predictability": "R2",
    "predictabilityr2": "R2",
    "rsquared": "R2",
}
_TERMS = _MEASURES | {"globalstrength": "GS", "globalexpectedinfluence": "GEI", "edge": "pcor"}
_SAME_MEANING: dict[str, Mapping[str, str | None]] = {
    "measure": _MEASURES,
    "measures": _MEASURES,
    "term": _TERMS,
    "targets": _TERMS,
    "adjust": {
        "bh": "fdr_bh",
        "fdr": "fdr_bh",
        "by": "fdr_by",
        "hochberg": "simes-hochberg",
        "none": None,
        "unadjusted": None,
    },
    "missing": {
        "listwise": "drop",
        "complete": "drop",
        "completeobs": "drop",
        "naomit": "drop",
        "omit": "drop",
        "pairwisecompleteobs": "pairwise",
        "stop": "raise",
        "nafail": "raise",
    },
    "correlation": {"cor": "pearson", "corauto": "polychoric"},
}

# R's dialect replaces each of these whole.
CLOSENESS_CODE = """In Python, run:
    graph = res.to_igraph()
    distances = [1 / weight for weight in graph.es["weight"]]
    graph.closeness(weights=distances, normalized=False)"""
BETWEENNESS_CODE = """In Python, run:
    graph = res.to_igraph()
    distances = [1 / weight for weight in graph.es["weight"]]
    graph.betweenness(weights=distances)"""
_WHY_NOT_PATHS = (
    "It depends on which paths are shortest, and a small change in one weight, or an edge that was "
    "not selected, can change those. So selgraph has no valid confidence interval or test for it."
)
_VALUE_FROM_IGRAPH = (
    "Compute {measure} with igraph, for one network at a time. {reason} This gives the value of "
    "qgraph's centralityPlot, before any scaling. {code}"
)
_FOR_CLOSENESS = _VALUE_FROM_IGRAPH.format(
    measure="closeness", reason=_WHY_NOT_PATHS, code=CLOSENESS_CODE
)
_FOR_BETWEENNESS = _VALUE_FROM_IGRAPH.format(
    measure="betweenness", reason=_WHY_NOT_PATHS, code=BETWEENNESS_CODE
)
_FOR_BRIDGE_PATHS = (
    "Use bridge strength or bridge expected influence, or take the value alone from the R package "
    f"networktools. {_WHY_NOT_PATHS}"
)
_FOR_DEGREE = (
    "For the sum of a node's absolute weights, use 'strength'. The number of its selected edges "
    "depends on the penalty, and has no confidence interval."
)
_MEASURE_ADVICE = {
    "closeness": _FOR_CLOSENESS,
    "closenesscentrality": _FOR_CLOSENESS,
    "betweenness": _FOR_BETWEENNESS,
    "betweennesscentrality": _FOR_BETWEENNESS,
    "bridgecloseness": _FOR_BRIDGE_PATHS,
    "bridgebetweenness": _FOR_BRIDGE_PATHS,
    "degree": _FOR_DEGREE,
    "indegree": _FOR_DEGREE,
    "outdegree": _FOR_DEGREE,
    "globalstrength": "Test the hypothesis 'GS'. Global strength belongs to no single node.",
}

FOR_EBICGLASSO = "For the network that EBICglasso selects, fit with method='edgewise'."
FOR_BINARY_ITEMS = (
    "For binary or ordinal items, use correlation='polychoric'. That is a network of the normal "
    "variables behind the answers. selgraph fits no Ising or mixed graphical model."
)
_METHOD_ADVICE = {
    "ebicglasso": FOR_EBICGLASSO,
    "glasso": FOR_EBICGLASSO,
    "ebic": FOR_EBICGLASSO,
    "pcor": "To test every partial correlation, fit with method='edgewise' and use pairs().",
    "ggmmodselect": f"selgraph selects edges only by the graphical lasso. {FOR_EBICGLASSO}",
    "ising": FOR_BINARY_ITEMS,
    "isingfit": FOR_BINARY_ITEMS,
    "isingsampler": FOR_BINARY_ITEMS,
    "mgm": FOR_BINARY_ITEMS,
    "graphicalvar": (
        "For the contemporaneous network of a series, use design=TimeSeries() with lags=1. "
        "selgraph estimates no temporal network."
    ),
    "mle": "For estimates that ignore the selection, use method='naive'. Its tests are not valid.",
    "pearson": "Pass it as correlation='pearson'.",
    "spearman": "Pass it as correlation='spearman'.",
    "polychoric": "Pass it as correlation='polychoric'.",
}
_FOR_MIXED_PAIRS = (
    "Use correlation='polychoric'. It gives each pair of nodes the correlation that suits it: "
    "tetrachoric, polychoric, polyserial or Pearson."
)
_FOR_IMPUTATION = "Use missing='fiml' or missing='pairwise'. selgraph imputes no values."
_FOR_MARGINAL = "Use weights='pcor'. An edge is a partial correlation, not an ordinary one."
_ADVICE: dict[str, Mapping[str, str]] = {
    "measure": _MEASURE_ADVICE,
    "measures": _MEASURE_ADVICE,
    "targets": _MEASURE_ADVICE,
    "term": _MEASURE_ADVICE | {"cor": "For an edge's partial correlation, write pcor[a, b]."},
    "method": _METHOD_ADVICE,
    "correlation": {
        "npn": (
            "Use correlation='spearman'. Like the nonparanormal transformation it uses only ranks, "
            "though the numbers differ a little."
        ),
        "cov": "For a network of covariances, use standardize=False.",
        "tetrachoric": _FOR_MIXED_PAIRS,
        "polyserial": _FOR_MIXED_PAIRS,
    },
    "missing": {"stackedmi": _FOR_IMPUTATION, "impute": _FOR_IMPUTATION, "mice": _FOR_IMPUTATION},
    "weights": {"cor": _FOR_MARGINAL, "corr": _FOR_MARGINAL},
}


def simplify(word: str) -> str:
    """Drop the case and the separators, in which packages differ. A hypothesis keeps its [ ]."""
    return re.sub(r"[\s_.()-]", "", unicodedata.normalize("NFKC", word)).lower()


def translate(argument: str, value: Any) -> Any:
    """Return our word for the `value` of this argument.

    Any other value is returned as it is, for the argument's own check to accept or refuse.
    """
    if argument not in _SAME_MEANING or not isinstance(value, str):
        return value
    return _SAME_MEANING[argument].get(simplify(value), value)


def translate_all(arguments: Mapping[str, Any]) -> dict[str, Any]:
    return {name: translate(name, value) for name, value in arguments.items()}


def list_usual_words(argument: str) -> Mapping[str, str | None]:
    """Return the words that this argument takes beside ours, each with the one that it means."""
    return _SAME_MEANING.get(argument, {})


def find_advice(argument: str, value: object) -> str | None:
    """Return what to do in place of a word that has no counterpart here, if it is a known one."""
    if not isinstance(value, str):
        return None
    return _ADVICE.get(argument, {}).get(simplify(value))
