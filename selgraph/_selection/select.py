"""From a sample to a selected graph: choose λ, and solve the penalised problem.

The graphical lasso sees the sample's covariance matrix, less the added noise if there is any. See
docs/method.md, "Selection".
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import special

from selgraph._common.types import Floats
from selgraph._gaussian.support import Support
from selgraph._samples.sample import Sample
from selgraph._selection.ebic import EbicPath, follow_path
from selgraph._selection.noise import Noise
from selgraph._selection.path_problem import PathProblem
from selgraph._selection.screening import screen_path
from selgraph._selection.solver import Penalty, solve

LamRule = Literal["sparse", "ebic"]


@dataclass(frozen=True, kw_only=True)
class PenaltyOptions:
    """What decides the penalty. `sigma` is the size of the added noise, and 0 if there is none."""

    lam: float | Floats | LamRule | None
    l1_ratio: float
    penalize_diagonal: bool
    ebic_gamma: float
    sigma: float

    @property
    def is_tuned(self) -> bool:
        return isinstance(self.lam, str) and self.lam == "ebic"

    @property
    def needs_effective_nobs(self) -> bool:
        """Whether `select_as_qgraph` reads the effective n, as a formula for λ does."""
        return self.lam is None or (isinstance(self.lam, str) and not self.is_tuned)

    def plan_lam(self, n_nodes: int, nobs: int) -> float | Floats | None:
        """Return λ, or None if it is to be tuned on the data."""
        if self.lam is None:
            return self._default_l1_weight(n_nodes, nobs) / self.l1_ratio
        if not isinstance(self.lam, str):
            return self.lam
        if self.lam == "sparse":
            return self.sparse_l1_weight(n_nodes, nobs) / self.l1_ratio
        return None

    def sparse_l1_weight(self, n_nodes: int, nobs: int) -> float:
        """The ℓ₁ weight that lets in about p/2 absent edges."""
        quantile = -special.ndtri(1 / (2 * n_nodes))
        std_err = np.sqrt((1 + self.sigma**2) / nobs)
        return float(quantile * std_err)

    def build_penalty(self, lam: float | Floats, n_nodes: int) -> Penalty:
        return Penalty.of(lam, self.l1_ratio, n_nodes, self.penalize_diagonal)

    def build_unit_penalty(self, n_nodes: int) -> Penalty:
        """The penalty whose ℓ₁ weight is 1."""
        return self.build_penalty(1 / self.l1_ratio, n_nodes)

    def _default_l1_weight(self, n_nodes: int, nobs: int) -> float:
        factor = 2 * self.sigma if self.sigma > 0 else 1.0
        return float(np.sqrt(factor * np.log(n_nodes) / nobs))


@dataclass(frozen=True, kw_only=True)
class PenalizedSolution:
    """The solution of the graphical lasso.

    Attributes
    ----------
    precision
        The penalised precision matrix Θ̂. Its nonzero entries are the selected graph.
    target
        The covariance matrix that selected, with any noise.
    lam, omega
        The penalty λ, and the draw of the noise if there was one.
    kkt_residual
        How far the solution is from meeting the conditions of an optimum.
    """

    precision: Floats
    target: Floats
    lam: float | Floats
    omega: Floats | None
    kkt_residual: float

    @property
    def n_edges(self) -> int:
        return len(Support.of(self.precision).edges)


def select(sample: Sample, noise: Noise | None, options: PenaltyOptions) -> PenalizedSolution:
    """Run the graphical lasso on the sample, with the noise added."""
    target = sample.cov if noise is None else noise.perturb(sample.cov, sample.nobs)
    start = None
    lam = options.plan_lam(len(target), sample.nobs)
    if lam is None:
        path = _follow_path(target, sample.nobs, options, keeps_solutions=False)
        lam = path.best_weight / options.l1_ratio
        start = path.best_precision
    return _solve_at(lam, target, noise, options, start)


def select_as_qgraph(
    sample: Sample, options: PenaltyOptions
) -> tuple[PenalizedSolution, EbicPath | None]:
    """Run the graphical lasso without noise. If λ was tuned, also return all that EBIC compared.

    As in qgraph and bootnet, EBIC counts the rows here, and not the effective sample size.
    """
    path = None
    start = None
    lam = options.plan_lam(len(sample.cov), sample.nobs)
    if lam is None:
        path = _follow_path(sample.cov, sample.rows_per_pair, options, keeps_solutions=True)
        lam = path.best_weight / options.l1_ratio
        start = path.best_precision
    return _solve_at(lam, sample.cov, None, options, start), path


def reselect_as_qgraph(sample: Sample, options: PenaltyOptions) -> Floats:
    """The Θ̂ of `select_as_qgraph`, sooner but to about six digits, for work that repeats it."""
    if options.is_tuned:
        problem = PathProblem.of(
            sample.cov,
            options.build_unit_penalty(len(sample.cov)),
            nobs=sample.rows_per_pair,
            gamma=options.ebic_gamma,
            floor=0.0,
        )
        precision = screen_path(problem)
        if precision is not None:
            return precision
    solution, _ = select_as_qgraph(sample, options)
    return solution.precision


def _solve_at(
    lam: float | Floats,
    target: Floats,
    noise: Noise | None,
    options: PenaltyOptions,
    start: Floats | None,
) -> PenalizedSolution:
    solution = solve(target, options.build_penalty(lam, len(target)), start=start)
    return PenalizedSolution(
        precision=solution.precision,
        target=target,
        lam=lam,
        omega=None if noise is None else noise.omega,
        kkt_residual=solution.kkt_residual,
    )


def _follow_path(
    target: Floats, nobs: float, options: PenaltyOptions, *, keeps_solutions: bool
) -> EbicPath:
    # Below the size of the added noise, the likelihood rewards fitting that noise.
    smallest_weight = options.sigma / np.sqrt(nobs)
    return follow_path(
        target,
        options.build_unit_penalty(len(target)),
        nobs=nobs,
        gamma=options.ebic_gamma,
        floor=smallest_weight,
        keeps_solutions=keeps_solutions,
    )
