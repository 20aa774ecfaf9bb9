"""The settings at which simulations found poor coverage. docs/coverage.md has the figures."""

from collections.abc import Iterator

import numpy as np

from selgraph._inference.fit import Fit

_FEW_ROWS, _MANY_ROWS = 500, 1000


def regime_notes(fit: Fit) -> list[str]:
    notes = [*_data_notes(fit), *_method_notes(fit)]
    if fit.settings.method == "smle":
        notes += _smle_notes(fit)
    return [] if fit.settings.method == "naive" else notes


def _data_notes(fit: Fit) -> Iterator[str]:
    nobs, n_nodes, cov_type = fit.refit_nobs, len(fit.refit), fit.settings.cov_type
    chance_kurtosis = 3 * np.sqrt(8 / (nobs * n_nodes * (n_nodes + 2)))
    if cov_type == "nonrobust" and (fit.kurtosis or 0) > max(0.1, chance_kurtosis):
        yield (
            f"The rows have heavier tails than a Gaussian (kurtosis {fit.kurtosis:.2f}), so these "
            "intervals can be too short. Use cov_type='elliptical', with offset='taper' or "
            "method='fission'."
        )
    if cov_type == "sandwich" and nobs < 5 * len(fit.estimate.support):
        yield (
            "With so few rows per parameter, the sandwich gives erratic and very wide intervals. "
            "Use cov_type='elliptical'."
        )
    unexplained = 1 / (np.diag(fit.refit) * np.diag(fit.refit_input))
    if fit.settings.is_randomized and nobs < _FEW_ROWS and np.median(unexplained) < 0.25:
        yield (
            "The nodes predict each other closely. With this few rows, edge intervals then cover "
            "somewhat too rarely, least so under method='fission'. See check_calibration()."
        )


def _method_notes(fit: Fit) -> Iterator[str]:
    method, nobs = fit.settings.method, fit.refit_nobs
    if method == "split" and nobs < 200:
        yield (
            f"Only {nobs} rows refit the graph, so intervals for partial correlations and "
            "centralities cover too rarely. Use method='smle' or 'fission'."
        )
    if method == "fission" and isinstance(fit.settings.lam, str) and nobs < 200:
        yield "With lam='ebic' and this few rows, absent edges are significant somewhat too often."
    if method == "polyhedral" or (method == "fission" and nobs < _FEW_ROWS):
        yield "Intervals for the diagonal entries theta[a, a] cover too rarely, unlike edges."


def _smle_notes(fit: Fit) -> Iterator[str]:
    settings, nobs = fit.settings, fit.refit_nobs
    if settings.offset != "taper" and nobs >= max(_MANY_ROWS, len(fit.estimate.support)):
        yield (
            "With this many rows, intervals for strengths (NS, BS) can lie too low and cover too "
            "rarely. Use offset='taper' or method='fission' for them."
        )
    if settings.cov_type == "sandwich":
        yield (
            "Under cov_type='sandwich', intervals for precision entries cover too rarely. Report "
            "partial correlations, or use method='fission'."
        )
    sigma = settings.sigma / np.mean(np.diag(fit.refit_input))
    if sigma > 0.75 and nobs < _FEW_ROWS:
        yield (
            "With strong randomization and this few rows, intervals cover too rarely and absent "
            "edges are significant too often. Use randomization=0.5 or method='fission'."
        )
    if sigma < 0.35 and nobs < _MANY_ROWS:
        yield (
            "With weak randomization and this few rows, estimates are erratic and intervals for "
            "precision entries cover too rarely. Use randomization=0.5."
        )
    if settings.l1_ratio < 1 and settings.offset == "paper" and nobs < 200:
        yield (
            "With the elastic net, offset='paper' and this few rows, intervals can cover too "
            "rarely. Use offset='blend'."
        )
