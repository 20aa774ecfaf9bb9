"""Kinds of fit that cover badly under several methods. docs/coverage.md has the figures."""

import numpy as np

from selgraph._common.notes import Note, warning_note
from selgraph._methods.fit import Fit

FEW_OBSERVATIONS = 200
_FEWEST_STUDIED_OBSERVATIONS = 60
_FEW_EDGES = 10
_FEW_UNITS = 100
_NOTABLE_KURTOSIS = 0.1
_OBSERVATIONS_PER_SANDWICH_PARAMETER = 5

UNRELIABLE_DIAGONAL = warning_note(
    "diagonal-undercovers",
    "Intervals for the diagonal entries theta[a, a] cover too rarely, unlike edges.",
)


def check_gaussian_assumption(fit: Fit) -> list[Note]:
    """Doubt standard errors that assume Gaussian data, unless the data bear that out."""
    if fit.method.cov_type != "nonrobust":
        return []
    if fit.excess_kurtosis is None:
        text = (
            "A covariance matrix does not show how it was made, so these intervals assume Pearson "
            "correlations of complete Gaussian rows. For Likert items, or a polychoric or pairwise "
            "matrix, they can be too short: fit the rows if you can."
        )
        return [warning_note("matrix-assumed-gaussian", text)]

    n_nodes = len(fit.refit)
    std_err = np.sqrt(8 / (fit.refit_nobs * n_nodes * (n_nodes + 2)))  # for Gaussian data
    if fit.excess_kurtosis <= max(_NOTABLE_KURTOSIS, 3 * std_err):
        return []
    text = (
        f"The rows have heavier tails than a Gaussian (kurtosis {fit.excess_kurtosis:.2f}), so "
        "these intervals can be too short. The default settings allow for that."
    )
    return [warning_note("heavy-tails", text)]


def check_plain_sandwich(fit: Fit) -> list[Note]:
    """Doubt the sandwich of the engine on precision entries, which needs many observations."""
    needed = _OBSERVATIONS_PER_SANDWICH_PARAMETER * len(fit.support)
    if fit.method.cov_type != "sandwich" or fit.refit_nobs >= needed:
        return []
    text = (
        "With so few rows per parameter, the sandwich gives erratic intervals. Use the default "
        "cov_type."
    )
    return [warning_note("erratic-sandwich", text)]


def check_sample_size(fit: Fit) -> list[Note]:
    """Doubt a fit by the engine on partial correlations that has few observations."""
    notes = []
    # The robust variance leans on a mean over the edges, which is noisy in a small network.
    is_small_network = len(fit.support.edges) < _FEW_EDGES
    needed = FEW_OBSERVATIONS if is_small_network else _FEWEST_STUDIED_OBSERVATIONS
    if fit.refit_nobs < needed:
        text = (
            f"Only {fit.refit_nobs} rows refit the graph, in effect, so intervals can cover "
            "somewhat too rarely. See check_calibration()."
        )
        notes.append(warning_note("small-sample", text))
    if fit.refit_nobs < FEW_OBSERVATIONS:
        text = (
            "With this few rows, absent edges survive adjust='holm' or 'fdr_bh' somewhat too "
            "often, and intervals for the diagonal entries theta[a, a] cover too rarely."
        )
        notes.append(warning_note("small-sample-adjustment", text))
    return notes


def check_number_of_units(fit: Fit) -> list[Note]:
    """Doubt the hub's interval where dependent observations form few independent units."""
    design = fit.refit_design
    if design.n_units is None or design.n_units >= _FEW_UNITS:
        return []
    text = (
        f"With {design.n_units} {design.unit_name}, the interval for the expected influence (EI) "
        "of the most central node can cover somewhat too rarely."
    )
    return [warning_note("few-units-for-hub", text)]
