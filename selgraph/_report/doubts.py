"""Reasons to doubt a fit or a test that hold under any method. A method's file has its own."""

import textwrap
from collections.abc import Sequence

import numpy as np

from selgraph._common.errors import quote_list
from selgraph._common.notes import Note, info_note, warning_note
from selgraph._common.types import Ints
from selgraph._gaussian import dense
from selgraph._inference.pcor.parametrization import MAX_INFLATION
from selgraph._methods.fit import Fit
from selgraph._methods.method import Method
from selgraph._methods.weak_spots import FEW_OBSERVATIONS
from selgraph._samples.factory import Correlation
from selgraph._targets.network import PAIR_TERMS, Combination, Network
from selgraph._targets.pivot_factory import is_of_two_entries

_HEAVY_TAILS = 0.2  # Mardia's kurtosis: bfi's items have about 0.15, and t7 rows 0.3
_FEW_RESTRICTIONS = 10

# What makes the estimates more precise, under each kind of correlation.
_REMEDIES_FOR_NOISE: dict[Correlation, str] = {
    "pearson": (
        "If the columns are skewed, use correlation='spearman' or take logs; otherwise use more "
        "observations."
    ),
    "spearman": "Use more observations, or drop columns that are nearly constant.",
    "polychoric": "Use more observations, or drop or merge the rarest items.",
}

SKEWED_DISTRIBUTION = info_note(
    "skewed-distribution",
    "The p-value and the confidence interval of a single edge use a skewed distribution, so z "
    "alone does not reproduce them.",
)

GAPPED_DISTRIBUTION = info_note(
    "conditional-test",
    "The p-value and the confidence interval of a selected edge allow for its selection, so z "
    "alone does not reproduce them.",
)
PLAIN_ESTIMATE = info_note(
    "plain-estimate",
    "For a strength or R2, report the confidence interval. This fit does not correct their "
    "estimates for sampling error, so those are too large, and can even lie outside the interval.",
)
_EDGES_COMBINED = warning_note(
    "selected-edges-combined",
    "Report this test only if you named its edges before you saw the graph. A test allows for the "
    "selection of one edge, or of two in one network, but not for that of the edges in a longer "
    "sum. If you picked them because they were selected, it can be far too sure.",
)
_SUM_OF_ALL_PAIRS = warning_note(
    "sum-of-all-pairs",
    "Be cautious about a result for GEI that is only just significant. It sums all pairs, whose "
    "small errors add up. Unless the data are normal, its confidence interval misses its target "
    "too often: in up to one in seven simulated studies.",
)


def check_estimate(fit: Fit, nodes: list[str], correlation: Correlation) -> list[Note]:
    """Note where the estimate cannot be taken at face value."""
    notes = fit.method.check_unused_options()
    notes += _check_for_edges(fit)
    notes += _check_diagonal(fit, nodes)
    notes += _check_overshoot(fit, nodes, correlation)
    notes += _check_partial_correlations(fit, nodes, correlation)
    if not dense.is_positive_definite(fit.support.matrix(fit.estimate.params)):
        text = (
            "Do not invert the estimated precision matrix, or simulate from it. It is not "
            "positive definite, which is common when there are many edges for the sample size. "
            "That alone is no reason to doubt the confidence intervals."
        )
        notes.append(info_note("indefinite-estimate", text))
    return notes + fit.method.find_doubts() + _check_degrees(fit, nodes)


def check_plain_centralities(fit: Fit) -> list[Note]:
    """Say if the fit has strengths and R² that are not corrected for sampling error."""
    has_valid_strengths = fit.traits.is_jointly_normal and fit.traits.allows_for_selection
    if fit.corrects_centralities or not has_valid_strengths:
        return []
    if not fit.method.corrects_centralities:
        return [PLAIN_ESTIMATE]
    text = (
        "Fit again, with the same seed, before you report strengths or R2. These results keep the "
        "numbers of the earlier version that saved them. It did not correct those estimates for "
        "sampling error, and its lower limits for strengths were less sharp."
    )
    return [info_note("saved-plain-centralities", text)]


def _check_for_edges(fit: Fit) -> list[Note]:
    if len(fit.edges) > 0:
        return []
    if fit.traits.estimates_all_pairs:
        remedy = "pairs()" if fit.group is None else "all_pairs()"
        finding = f"Use {remedy} to test every pair of nodes. No edge was selected."
    else:
        finding = "No edge was selected, so there is no edge or centrality to test."
    text = (
        f"{finding} That does not show that the nodes are unrelated: the sample may be too small, "
        "or lam too large, to find their edges."
    )
    return [warning_note("empty-graph", text)]


def _check_diagonal(fit: Fit, nodes: list[str]) -> list[Note]:
    diagonal = fit.estimate.params[fit.support.diagonal]
    negative = [nodes[j] for j in np.flatnonzero(diagonal <= 0)]
    if not negative:
        return []
    text = (
        f"Use weights='precision' for the edges of {quote_list(negative)}. Their estimated "
        "diagonal is negative, so their partial correlations are undefined (NaN)."
    )
    return [warning_note("negative-diagonal", text)]


def _check_overshoot(fit: Fit, nodes: list[str], correlation: Correlation) -> list[Note]:
    truncation = fit.estimate.truncation
    if truncation is None or not truncation.overshoot.any():
        return []
    names = _name_edges(fit, nodes, np.flatnonzero(truncation.overshoot))
    where = "" if fit.group is None else " in some group"
    text = (
        f"Do not rely on the edges {names}. {_REMEDIES_FOR_NOISE[correlation]} The adjustment for "
        f"selection took their partial correlations outside [-1, 1]{where}, so it was made on "
        "Fisher's scale instead. Such an estimate is usually far too strong, and its confidence "
        "interval often misses."
    )
    return [warning_note("estimate-out-of-range", text)]


def _check_partial_correlations(fit: Fit, nodes: list[str], correlation: Correlation) -> list[Note]:
    """Estimators of the precision entries do not keep to the range, nor do some saved results."""
    support = fit.support
    pcor = Network(
        support=support, params=fit.estimate.params, communities=None, weights="pcor"
    ).values
    outside = np.flatnonzero(np.abs(pcor) > 1)
    if len(outside) == 0:
        return []
    text = (
        f"Do not report the partial correlations of {_name_edges(fit, nodes, outside)}, or "
        "centralities that sum them. They lie outside [-1, 1], so they are no estimates. A new "
        "fit by the default method, with its default offset, stays within that range. "
        f"{_REMEDIES_FOR_NOISE[correlation]}"
    )
    return [warning_note("estimate-out-of-range", text)]


def _name_edges(fit: Fit, nodes: list[str], places: Ints) -> str:
    pairs = fit.support[places].list_pairs()
    return quote_list((f"{nodes[i]} -- {nodes[j]}" for i, j in pairs), most=10)


def _check_degrees(fit: Fit, nodes: list[str]) -> list[Note]:
    truncation = fit.estimate.truncation
    if truncation is None:
        return []
    is_capped = truncation.inflation[fit.support.diagonal] >= MAX_INFLATION
    crowded = [nodes[j] for j in np.flatnonzero(is_capped)]
    if not crowded:
        return []
    text = (
        "Use a larger lam, or more observations. There are nearly as many edges as observations "
        f"at {quote_list(crowded)}, so the confidence intervals there can be too narrow."
    )
    return [warning_note("too-many-edges", text)]


def check_group(fit: Fit) -> list[Note]:
    """Doubt the tests of a comparison in which this group is small and has heavy tails."""
    has_heavy_tails = fit.excess_kurtosis is not None and fit.excess_kurtosis >= _HEAVY_TAILS
    if fit.refit_nobs >= FEW_OBSERVATIONS or not has_heavy_tails:
        return []
    text = (
        "Rely on invariance_test() to say whether the networks differ. With fewer than "
        f"{FEW_OBSERVATIONS} observations and heavy tails, adjusted and joint tests find a "
        "difference somewhat too often."
    )
    return [warning_note("small-heavy-tailed-group", text)]


def check_joint_test(df: int) -> list[Note]:
    if df <= _FEW_RESTRICTIONS:
        return []
    text = (
        "Test fewer restrictions at once, or be cautious about a p-value near the threshold. "
        "With this many, a true hypothesis is rejected somewhat too often."
    )
    return [warning_note("many-restrictions", text)]


def check_sums_of_pairs(fit: Fit, combinations: Sequence[Combination]) -> list[Note]:
    """Doubt the sums that cover less well under a method that estimates all pairs."""
    if not fit.traits.estimates_all_pairs:
        return []
    notes = []
    if any(_ignores_selection(fit, combination) for combination in combinations):
        notes.append(_EDGES_COMBINED)
    if any(term.kind == "GEI" for combination in combinations for _, term in combination):
        notes.append(_SUM_OF_ALL_PAIRS)
    return notes


def _ignores_selection(fit: Fit, combination: Combination) -> bool:
    """Whether a sum names a selected edge, and its test does not allow for that."""
    n_nodes = len(fit.refit_input)
    terms = [term for factor, term in combination if factor != 0]
    edges = [term for term in terms if term.kind in PAIR_TERMS and len(set(term.nodes)) == 2]
    if not any(fit.graph.position[term.nodes] >= 0 for term in edges):
        return False
    # A lone edge allows for its selection, and its difference between groups does not need to.
    is_one_edge = len({term.without_group(n_nodes) for term in terms}) == 1
    is_in_one_group = len({term.nodes[0] // n_nodes for term in edges}) == 1
    return not (is_one_edge or (is_in_one_group and is_of_two_entries(combination)))


def describe_wide_sums(labels: list[str], method: Method) -> Note:
    """Doubt the hypotheses with these labels, which sum more edges than the method can cover."""
    shown = quote_list((textwrap.shorten(label, 50) for label in labels), most=3)
    text = (
        f"Use method='fission' for {shown}, which sums many edges. Under method={method.name!r} "
        "their small errors add up, so the confidence interval can miss its target far too often."
    )
    return warning_note("wide-sum", text)


def describe_unadjusted_covariance(method: Method) -> Note:
    """Doubt the covariance of estimates that are not jointly normal."""
    text = (
        f"Use conf_int() or t_test() for confidence intervals. Under {method.choice} this "
        "covariance matrix ignores selection, so intervals that you make from it are too narrow."
    )
    return warning_note("unadjusted-covariance", text)
