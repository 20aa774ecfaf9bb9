"""Reasons to doubt a fit, in words."""

import textwrap

import numpy as np

from selgraph._common.errors import quote_list
from selgraph._gaussian import dense
from selgraph._inference.pcor.parametrization import MAX_INFLATION
from selgraph._methods.fit import Fit
from selgraph._targets.network import Network

NAIVE_COVARIANCE = (
    "Under method='polyhedral' this covariance ignores selection, and intervals made from it are "
    "too short. Only conf_int() and t_test() allow for it."
)
IGNORES_SELECTION = (
    "method='naive' ignores selection: its intervals cover too rarely and its p-values are too "
    "small. It is here for comparison only."
)


def estimate_doubts(fit: Fit, nodes: list[str]) -> list[str]:
    """Where the estimate cannot be taken at face value. It is flagged, never clipped."""
    support, params = fit.estimate.support, fit.estimate.params
    doubts = []
    if not len(support.edges):
        doubts.append("No edge was selected, so there is no edge or centrality to test.")
    if negative := [nodes[j] for j in np.flatnonzero(params[support.diagonal] <= 0)]:
        doubts.append(
            f"The estimated diagonal is negative for {quote_list(negative)}, so their partial "
            "correlations are undefined (NaN). weights='precision' still works."
        )
    pcor = Network(support, params, None, "pcor").values
    if len(outside := np.flatnonzero(np.abs(pcor) > 1)):
        pairs = (f"{nodes[support.rows[j]]} -- {nodes[support.cols[j]]}" for j in outside)
        doubts.append(
            f"Estimated partial correlations lie outside [-1, 1] for {quote_list(pairs, most=3)}. "
            "They are not clipped; read them by their intervals."
        )
    if not dense.is_positive_definite(support.matrix(params)):
        doubts.append(
            "The estimated precision matrix is not positive definite, as is usual with few rows "
            "for the edges. The intervals stand, but do not invert it or simulate from it."
        )
    settings = fit.settings
    is_elliptical_smle = (settings.method, settings.cov_type) == ("smle", "elliptical")
    if is_elliptical_smle and settings.offset in ("blend", "paper"):
        doubts.append(
            f"With cov_type='elliptical', offset={settings.offset!r} shrinks the precision matrix, "
            "and intervals for its entries can cover far too rarely. Use the default offset."
        )
    if (truncation := fit.estimate.truncation) is not None:
        capped = np.flatnonzero(truncation.inflation[support.diagonal] >= MAX_INFLATION)
        if len(capped):
            doubts.append(
                f"{quote_list(nodes[j] for j in capped)} have nearly as many edges as there are "
                "rows, so their intervals can be too short. Use a larger lam, or more rows."
            )
    return doubts


def wide_sums(labels: list[str], method: str) -> str:
    shown = quote_list((textwrap.shorten(label, 50) for label in labels), most=3)
    return (
        f"{shown} sums many edges. Under method={method!r} their small errors add up, and the "
        "interval can cover far too rarely. Use method='fission'."
    )
