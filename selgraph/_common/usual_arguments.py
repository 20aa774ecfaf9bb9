"""Says what to write in place of an argument of bootnet, qgraph, NetworkComparisonTest and others.

The tables hold names as `simplify` spells them.
"""

from collections.abc import Collection

from selgraph._common.usual_words import FOR_BINARY_ITEMS, FOR_EBICGLASSO, simplify

# Our names for the same thing. Functions differ in which of them they have.
_OUR_NAMES = {
    "randomstate": ("seed",),
    "randomseed": ("seed",),
    "rng": ("seed",),
    "cormethod": ("correlation",),
    "use": ("missing",),
    "naaction": ("missing",),
    "lambda": ("lam",),
    "lamda": ("lam",),
    "rho": ("lam",),
    "n": ("nobs",),
    "ncases": ("nobs",),
    "nboots": ("runs", "n_boot"),
    "nboot": ("runs",),
    "nreps": ("runs",),
    "it": ("n_perm",),
    "ncores": ("n_jobs",),
    "padjustmethods": ("adjust",),
    "padjustmethod": ("adjust",),
    "statistics": ("measures", "measure"),
    "include": ("measures", "measure"),
    "centrality": ("measures", "measure"),
    "community": ("communities",),
    "color": ("node_colors",),
    "vsize": ("node_size",),
    "nodenames": ("long_names",),
    "conflevel": ("level",),
    "level": ("conf.level",),
}

_FOR_ALPHA = "Pass the significance level, as in alpha=0.05 for 95% confidence intervals."
# Our argument that does the same job with another kind of value, and how to use it.
_COUNTERPARTS = {
    "alpha": ("level", "Pass the confidence level, as in level = 0.95 for an alpha of 0.05."),
    "level": ("alpha", _FOR_ALPHA),
    "conflevel": ("alpha", _FOR_ALPHA),
    "weights": ("design", "For sampling weights, pass Survey(weights) as the design."),
}

_FOR_GAMMA = (
    "Fit with method='edgewise' and, for example, ebic_gamma=0.25. The default method tunes no "
    "penalty."
)
_FOR_PATH = "Leave it out. EBIC searches the penalties that EBICglasso searches by default."
_FOR_SILENCE = "Leave it out. Progress is shown only for long work."
_FOR_TWO_TABLES = "Pass the two tables as the first two arguments, without names."
_FOR_TESTS = (
    "Leave it out. The results of a comparison test every edge in edges(), and every node in "
    "centrality()."
)
# For a function that has none of our names for it.
_ADVICE = {
    "default": FOR_EBICGLASSO,
    "estimator": FOR_EBICGLASSO,
    "tuning": _FOR_GAMMA,
    "gamma": _FOR_GAMMA,
    "nlambda": _FOR_PATH,
    "lambdaminratio": _FOR_PATH,
    "cormethod": "Pass correlation= when you build the model.",
    "binarydata": FOR_BINARY_ITEMS,
    "threshold": "Leave it out. To keep only the clear edges, go by the p-values of edges().",
    "refit": "Leave it out. The estimates are never shrunk by the penalty.",
    "samplesize": "Leave it out. The sample size follows from the data and their missing values.",
    "nboots": "Leave it out. The fit's confidence intervals need no bootstrap of the data.",
    "it": "Pass n_perm= to the permutation tests.",
    "ncores": "Leave it out. Only the functions that repeat a fit take n_jobs.",
    "padjustmethods": "Pass adjust= to edges() or centrality().",
    "testedges": _FOR_TESTS,
    "testcentrality": _FOR_TESTS,
    "centrality": _FOR_TESTS,
    "abs": (
        "Leave it out. The test of global strength gives each edge the sign that it was selected "
        "with, in all groups."
    ),
    "weighted": "Leave it out. Every network here has weights.",
    "groups": (
        "For the nodes' subscales, pass communities= when you build the model. To compare groups "
        "of participants, use SelectiveGroupModel."
    ),
    "pie": "To draw each node's explained variance as a ring, plot with predictability=True.",
    "data1": _FOR_TWO_TABLES,
    "data2": _FOR_TWO_TABLES,
    "verbose": _FOR_SILENCE,
    "progressbar": _FOR_SILENCE,
}


def find_our_name(argument: str, known: Collection[str]) -> str | None:
    """Return the one of a function's `known` arguments that means the same as this one."""
    candidates = _OUR_NAMES.get(simplify(argument), ())
    return next((name for name in candidates if name in known), None)


def find_advice(argument: str, known: Collection[str]) -> str | None:
    """Return what to do in place of an argument that the function has under no name."""
    counterpart, advice = _COUNTERPARTS.get(simplify(argument), (None, None))
    if counterpart in known:
        return advice
    return _ADVICE.get(simplify(argument))
