"""From a sample to a selected graph."""

from dataclasses import dataclass

import numpy as np

from selgraph._gaussian.sample import Sample
from selgraph._selection.ebic import best_l1_weight
from selgraph._selection.noise import Noise
from selgraph._selection.solver import Penalty, solve
from selgraph._settings import Settings
from selgraph._types import Floats


@dataclass(frozen=True)
class Selected:
    """The penalised solution Θ̂ on `target`, the (randomized) covariance that selected."""

    precision: Floats
    target: Floats
    lam: float | Floats
    omega: Floats | None
    kkt_residual: float


def select(sample: Sample, noise: Noise | None, settings: Settings) -> Selected:
    target = sample.cov if noise is None else noise.perturb(sample.cov, sample.nobs)
    lam = _lam(target, sample.nobs, settings)
    solution = solve(target, penalty(lam, settings, len(target)))
    omega = None if noise is None else noise.omega
    return Selected(solution.precision, target, lam, omega, solution.kkt_residual)


def penalty(lam: float | Floats, settings: Settings, n_nodes: int) -> Penalty:
    return Penalty.of(lam, settings.l1_ratio, n_nodes, settings.penalize_diagonal)


def _lam(target: Floats, nobs: int, settings: Settings) -> float | Floats:
    n_nodes, l1_ratio = len(target), settings.l1_ratio
    if settings.lam is None:
        factor = 2 * settings.sigma if settings.is_randomized else 1.0
        return float(np.sqrt(factor * np.log(n_nodes) / nobs)) / l1_ratio
    if isinstance(settings.lam, str):
        # Below the size of the added noise, the likelihood rewards fitting that noise.
        floor = settings.sigma / np.sqrt(nobs)
        weight = best_l1_weight(
            target, nobs, lambda weight: penalty(weight / l1_ratio, settings, n_nodes), floor
        )
        return weight / l1_ratio
    return settings.lam
