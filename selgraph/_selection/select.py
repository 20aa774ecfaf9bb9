"""From a sample to a selected graph."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from selgraph._common.types import Floats
from selgraph._samples.sample import Sample
from selgraph._selection.ebic import best_l1_weight
from selgraph._selection.noise import Noise
from selgraph._selection.solver import Penalty, solve
from selgraph._settings import Settings


@dataclass(frozen=True)
class PenalizedSolution:
    """The penalised solution Θ̂ on `target`, the (randomized) covariance that selected."""

    precision: Floats
    target: Floats
    lam: float | Floats
    omega: Floats | None
    kkt_residual: float


def select(sample: Sample, noise: Noise | None, settings: Settings) -> PenalizedSolution:
    target = sample.cov if noise is None else noise.perturb(sample.cov, sample.nobs)
    lam = _lam(target, sample.nobs, settings)
    solution = solve(target, penalty(lam, settings, len(target)))
    omega = None if noise is None else noise.omega
    return PenalizedSolution(solution.precision, target, lam, omega, solution.kkt_residual)


def penalty(lam: float | Floats, settings: Settings, n_nodes: int) -> Penalty:
    return Penalty.of(lam, settings.l1_ratio, n_nodes, settings.penalize_diagonal)


def sparse_lam(n_nodes: int, nobs: int, sigma: float) -> float:
    """The ℓ₁ weight that lets in about p/2 absent edges."""
    return float(-special.ndtri(1 / (2 * n_nodes)) * np.sqrt((1 + sigma**2) / nobs))


def planned_lam(n_nodes: int, nobs: int, settings: Settings) -> float | Floats | None:
    """λ, unless it is to be tuned on the data."""
    if settings.lam is None:
        factor = 2 * settings.sigma if settings.is_randomized else 1.0
        return float(np.sqrt(factor * np.log(n_nodes) / nobs)) / settings.l1_ratio
    if not isinstance(settings.lam, str):
        return settings.lam
    if settings.lam == "sparse":
        return sparse_lam(n_nodes, nobs, settings.sigma) / settings.l1_ratio
    return None


def _lam(target: Floats, nobs: int, settings: Settings) -> float | Floats:
    n_nodes, l1_ratio = len(target), settings.l1_ratio
    if (lam := planned_lam(n_nodes, nobs, settings)) is not None:
        return lam
    # Below the size of the added noise, the likelihood rewards fitting that noise.
    floor = settings.sigma / np.sqrt(nobs)
    weight = best_l1_weight(
        target, nobs, lambda weight: penalty(weight / l1_ratio, settings, n_nodes), floor
    )
    return weight / l1_ratio
