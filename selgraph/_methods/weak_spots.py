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
    "Do not report confidence intervals for the diagonal entries theta[a, a]. They miss their "
    "target too often. The edges are not affected.",
)


def check_gaussian_assumption(fit: Fit) -> list[Note]:
    """Doubt standard errors that assume Gaussian data, unless the data bear that out."""
    if fit.method.cov_type != "nonrobust":
        return []
    if fit.excess_kurtosis is None:
        text = (
            "Fit the raw data if you have them. Without them, nothing shows how the correlations "
            "were made, so these confidence intervals assume Pearson correlations of complete, "
            "normally distributed data. They can be too narrow for Likert items, or for a "
            "polychoric or pairwise matrix."
        )
        return [warning_note("matrix-assumed-gaussian", text)]

    n_nodes = len(fit.refit)
    std_err = np.sqrt(8 / (fit.refit_nobs * n_nodes * (n_nodes + 2)))  # for Gaussian data
    if fit.excess_kurtosis <= max(_NOTABLE_KURTOSIS, 3 * std_err):
        return []
    text = (
        "Use the default method and cov_type, which allow for heavy tails. These data have "
        f"heavier tails than a normal distribution (excess kurtosis {fit.excess_kurtosis:.2f}), "
        "so these confidence intervals can be too narrow."
    )
    return [warning_note("heavy-tails", text)]


def check_plain_sandwich(fit: Fit) -> list[Note]:
    """Doubt the sandwich of the engine on precision entries, which needs many observations."""
    needed = _OBSERVATIONS_PER_SANDWICH_PARAMETER * len(fit.support)
    if fit.method.cov_type != "sandwich" or fit.refit_nobs >= needed:
        return []
    text = (
        "Use the default cov_type. With so few observations per parameter, the sandwich "
        "estimator gives erratic confidence intervals."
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
            "Run check_calibration() to see how well the confidence intervals do on data like "
            f"yours. In effect, only {fit.refit_nobs} observations estimate the graph, so the "
            "intervals can miss their target somewhat too often."
        )
        notes.append(warning_note("small-sample", text))
    if fit.refit_nobs < FEW_OBSERVATIONS:
        text = (
            "Be cautious about edges that are only just significant. With so few observations, "
            "absent edges stay significant after adjust='holm' or 'fdr_bh' somewhat too often. "
            "The confidence intervals of the diagonal entries theta[a, a] also miss their target "
            "too often."
        )
        notes.append(warning_note("small-sample-adjustment", text))
    return notes


def check_number_of_units(fit: Fit) -> list[Note]:
    """Doubt the hub's interval where dependent observations form few independent units."""
    design = fit.refit_design
    if design.n_units is None or design.n_units >= _FEW_UNITS:
        return []
    text = (
        "Read the expected influence (EI) of the most central node with care. With "
        f"{design.n_units} {design.unit_name}, its confidence interval can miss its target "
        "somewhat too often."
    )
    return [warning_note("few-units-for-hub", text)]
