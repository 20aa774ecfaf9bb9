"""Reasons to doubt a fit or a test that hold under any method. A method's file has its own."""

import textwrap

import numpy as np

from selgraph._common.errors import quote_list
from selgraph._common.notes import Note, info_note, warning_note
from selgraph._gaussian import dense
from selgraph._inference.pcor.parametrization import MAX_INFLATION
from selgraph._methods.fit import Fit
from selgraph._methods.method import Method
from selgraph._methods.weak_spots import FEW_OBSERVATIONS
from selgraph._targets.network import Network

_HEAVY_TAILS = 0.2  # Mardia's kurtosis: bfi's items have about 0.15, and t7 rows 0.3
_FEW_RESTRICTIONS = 10


def check_estimate(fit: Fit, nodes: list[str]) -> list[Note]:
    """Note where the estimate cannot be taken at face value. It is flagged, and never clipped."""
    notes = []
    if len(fit.support.edges) == 0:
        text = "No edge was selected, so there is no edge or centrality to test."
        notes.append(warning_note("empty-graph", text))
    notes += _check_diagonal(fit, nodes)
    notes += _check_partial_correlations(fit, nodes)
    if not dense.is_positive_definite(fit.support.matrix(fit.estimate.params)):
        text = (
            "The estimated precision matrix is not positive definite, as is usual with few rows "
            "for the edges. The intervals stand, but do not invert it or simulate from it."
        )
        notes.append(info_note("indefinite-estimate", text))
    return notes + fit.method.find_doubts() + _check_degrees(fit, nodes)


def _check_diagonal(fit: Fit, nodes: list[str]) -> list[Note]:
    diagonal = fit.estimate.params[fit.support.diagonal]
    negative = [nodes[j] for j in np.flatnonzero(diagonal <= 0)]
    if not negative:
        return []
    text = (
        f"The estimated diagonal is negative for {quote_list(negative)}, so their partial "
        "correlations are undefined (NaN). weights='precision' still works."
    )
    return [warning_note("negative-diagonal", text)]


def _check_partial_correlations(fit: Fit, nodes: list[str]) -> list[Note]:
    support = fit.support
    pcor = Network(support, fit.estimate.params, None, "pcor").values
    outside = np.flatnonzero(np.abs(pcor) > 1)
    if len(outside) == 0:
        return []
    pairs = (f"{nodes[support.rows[k]]} -- {nodes[support.cols[k]]}" for k in outside)
    text = (
        f"Estimated partial correlations lie outside [-1, 1] for {quote_list(pairs, most=3)}. "
        "They are not clipped; read them by their intervals."
    )
    return [warning_note("estimate-out-of-range", text)]


def _check_degrees(fit: Fit, nodes: list[str]) -> list[Note]:
    truncation = fit.estimate.truncation
    if truncation is None:
        return []
    is_capped = truncation.inflation[fit.support.diagonal] >= MAX_INFLATION
    crowded = [nodes[j] for j in np.flatnonzero(is_capped)]
    if not crowded:
        return []
    text = (
        f"{quote_list(crowded)} have nearly as many edges as there are rows, so their intervals "
        "can be too short. Use a larger lam, or more rows."
    )
    return [warning_note("too-many-edges", text)]


def check_group(fit: Fit) -> list[Note]:
    """Doubt the tests of a comparison in which this group is small and has heavy tails."""
    has_heavy_tails = fit.excess_kurtosis is not None and fit.excess_kurtosis >= _HEAVY_TAILS
    if fit.refit_nobs >= FEW_OBSERVATIONS or not has_heavy_tails:
        return []
    text = (
        f"With fewer than {FEW_OBSERVATIONS} rows and heavy tails, adjusted and joint tests find a "
        "difference somewhat too often. invariance_test() does not."
    )
    return [warning_note("small-heavy-tailed-group", text)]


def check_joint_test(df: int) -> list[Note]:
    if df <= _FEW_RESTRICTIONS:
        return []
    text = "With this many restrictions, a true hypothesis is rejected somewhat too often."
    return [warning_note("many-restrictions", text)]


def describe_wide_sums(labels: list[str], method: Method) -> Note:
    """Doubt the hypotheses with these labels, which sum more edges than the method can cover."""
    shown = quote_list((textwrap.shorten(label, 50) for label in labels), most=3)
    text = (
        f"{shown} sums many edges. Under method={method.name!r} their small errors add up, and "
        "the interval can cover far too rarely. Use method='fission'."
    )
    return warning_note("wide-sum", text)


def describe_unadjusted_covariance(method: Method) -> Note:
    """Doubt the covariance of estimates that are not jointly normal."""
    text = (
        f"Under {method.choice} this covariance ignores selection, and intervals made from it are "
        "too short. Only conf_int() and t_test() allow for it."
    )
    return warning_note("unadjusted-covariance", text)
