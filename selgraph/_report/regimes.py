"""The kinds of fit for which simulations found poor coverage. docs/coverage.md has the figures."""

from collections.abc import Iterator

import numpy as np

from selgraph._common.errors import quote_list
from selgraph._methods.fit import Fit
from selgraph._targets.bootstrap import Draws
from selgraph._targets.pivot_factory import PivotFactory

_LEAST_STUDIED_ROWS, _FEW_ROWS, _FEW_EDGES = 60, 200, 10
_HUB_EDGES, _HUB_TO_AVERAGE, _WEAK_STATISTIC = 12, 3.0, 4.0
_HEAVY_TAILS = 0.2  # Mardia's kurtosis: bfi's items have about 0.15, and t7 rows 0.3
_FEW_RESTRICTIONS, _FEW_ROWS_FOR_DIAGONAL, _FEW_CLUSTERS = 10, 500, 100


def regime_notes(fit: Fit, nodes: list[str]) -> list[str]:
    settings = fit.settings
    if settings.method == "naive":
        return []
    notes = list(_variance_notes(fit))
    if settings.has_margins:
        notes += _few_rows_notes(fit)
    else:
        notes += _comparator_notes(fit)
    if settings.method == "split":
        notes.append("The interval for GEI can cover somewhat too rarely. Use method='fission'.")
    if (fit.refit_clusters or np.inf) < _FEW_CLUSTERS:
        notes.append(
            f"With {fit.refit_clusters} clusters, the interval for the expected influence (EI) of "
            "the most central node can cover somewhat too rarely."
        )
    if settings.is_exact:
        notes += _hub_notes(fit, nodes)
    return notes


def group_notes(fit: Fit) -> list[str]:
    """On one group of a comparison."""
    if fit.refit_nobs >= _FEW_ROWS or (fit.kurtosis or 0) < _HEAVY_TAILS:
        return []
    return [
        f"With fewer than {_FEW_ROWS} rows and heavy tails, adjusted and joint tests find a "
        "difference somewhat too often. invariance_test() does not."
    ]


def joint_test_notes(df: int) -> list[str]:
    if df <= _FEW_RESTRICTIONS:
        return []
    return ["With this many restrictions, a true hypothesis is rejected somewhat too often."]


def _variance_notes(fit: Fit) -> Iterator[str]:
    nobs, n_nodes, cov_type = fit.refit_nobs, len(fit.refit), fit.settings.cov_type
    chance_kurtosis = 3 * np.sqrt(8 / (nobs * n_nodes * (n_nodes + 2)))
    if cov_type == "nonrobust" and fit.kurtosis is None:
        yield (
            "A covariance matrix does not show how it was made, so these intervals assume Pearson "
            "correlations of complete Gaussian rows. For Likert items, or a polychoric or pairwise "
            "matrix, they can be too short: fit the rows if you can."
        )
    elif cov_type == "nonrobust" and (fit.kurtosis or 0) > max(0.1, chance_kurtosis):
        yield (
            f"The rows have heavier tails than a Gaussian (kurtosis {fit.kurtosis:.2f}), so these "
            "intervals can be too short. The default settings allow for that."
        )
    if cov_type == "elliptical" and fit.settings.is_exact:
        yield (
            "cov_type='elliptical' allows for heavy tails only. On Likert items, intervals for the "
            "strongest edges cover somewhat too rarely. Use the default cov_type."
        )
    is_papers_sandwich = cov_type == "sandwich" and not fit.settings.is_exact
    if is_papers_sandwich and nobs < 5 * len(fit.estimate.support):
        yield (
            "With so few rows per parameter, the sandwich gives erratic intervals. Use the "
            "default cov_type."
        )


def _few_rows_notes(fit: Fit) -> Iterator[str]:
    nobs, n_edges = fit.refit_nobs, len(fit.estimate.support.edges)
    # κ is a mean over the edges, so it is noisy in a small network.
    if nobs < (_FEW_ROWS if n_edges < _FEW_EDGES else _LEAST_STUDIED_ROWS):
        yield (
            f"Only {nobs} rows refit the graph, in effect, so intervals can cover somewhat too "
            "rarely. See check_calibration()."
        )
    if nobs < _FEW_ROWS:
        yield (
            "With this few rows, absent edges survive adjust='holm' or 'fdr_bh' somewhat too "
            "often, and intervals for the diagonal entries theta[a, a] cover too rarely."
        )


def _comparator_notes(fit: Fit) -> Iterator[str]:
    settings, nobs = fit.settings, fit.refit_nobs
    if settings.method == "smle":
        yield (
            f"offset={settings.offset!r} is for comparison with the paper. Its intervals can cover "
            "far too rarely, above all at a hub. Use the default offset."
        )
    if settings.method == "split" and nobs < _FEW_ROWS:
        yield (
            f"Only {nobs} rows refit the graph, so intervals for partial correlations and "
            "centralities cover too rarely. Use the default cov_type."
        )
    if settings.method == "polyhedral" or (
        settings.method == "fission" and nobs < _FEW_ROWS_FOR_DIAGONAL
    ):
        yield "Intervals for the diagonal entries theta[a, a] cover too rarely, unlike edges."


def _hub_notes(fit: Fit, nodes: list[str]) -> Iterator[str]:
    support = fit.estimate.support
    least_edges = max(_HUB_EDGES, _HUB_TO_AVERAGE * support.degrees.mean())
    analysis, hubs = PivotFactory(fit, None, "pcor", Draws(fit.settings.seed)), []
    for node in np.flatnonzero(support.degrees >= least_edges):
        edges = analysis.edges(np.intersect1d(support.position[node], support.edges))
        if np.median(np.abs(edges.estimate / edges.std_err)) < _WEAK_STATISTIC:
            hubs.append(nodes[node])
    if hubs:
        yield (
            f"Many weak edges meet at {quote_list(hubs)}. The interval for the strength (NS) of "
            "such a hub can lie too low, and cover somewhat too rarely."
        )
