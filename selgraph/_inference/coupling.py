"""The randomization map ω ≈ C₁ x + C₂ u + r, reduced to |E|-sized products.

x is √n times the refit and u is √n times the penalised solution. The paper's v is |u|;
working with u keeps the signs out of C₂.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from selgraph._common.types import Floats
from selgraph._gaussian import dense
from selgraph._gaussian.information import (
    information,
    information_square,
    information_times,
    times_half_information,
    times_information,
)
from selgraph._gaussian.refit import Refit
from selgraph._gaussian.support import Support


@dataclass(frozen=True)
class Slopes:
    """C₁ = -H(refit.cov)[:, E], and C₂ = H(solution_cov)[:, E] plus the penalty's `ridge` on E.

    `empirical`, if given, replaces H in C₁: it maps entries to their rows of -C₁.
    """

    refit: Refit
    solution_cov: Floats
    ridge: Floats
    empirical: Callable[[Support], Floats] | None = None

    @classmethod
    def of_data(
        cls, refit: Refit, empirical: Callable[[Support], Floats] | None = None
    ) -> "Slopes":
        """For a method that needs C₁ only."""
        return cls(refit, refit.cov, np.zeros(len(refit.support)), empirical)


@dataclass(frozen=True)
class Gain:
    """A `matrix` L, and its `response` L H(refit.cov), which is often sparse."""

    matrix: Floats
    response: sparse.csr_array | Floats


@dataclass(frozen=True)
class Coupling:
    """Inner products under Ω⁻¹ of C₁ ("data"), C₂ ("solution") and one vector ("noise").

    Where C₂ = -C₁, as for the lasso with J = H, the three matrices are one up to sign:
    `solution_data` is then None and `solution_solution` is `data_data`.
    """

    data_data: Floats
    solution_solution: Floats
    solution_data: Floats | None
    data_noise: Floats
    solution_noise: Floats

    def formed(self) -> "Coupling":
        return self

    def gained_data_half(self, gain: Gain) -> Floats:
        """L T, for some T with T + T' = `data_data`."""
        return gain.matrix @ self.data_data / 2

    def gained_data_solution(self, gain: Gain) -> Floats:
        """L `solution_data`'."""
        assert self.solution_data is not None
        return gain.matrix @ self.solution_data.T


@dataclass(frozen=True)
class ClosedForm:
    """The same for Ω = σ²I. Each matrix is made when it is asked for, and is not kept."""

    slopes: Slopes
    sigma: float
    noise: Floats

    @property
    def data_noise(self) -> Floats:
        return -self._on_noise(self.slopes.refit.cov)

    @property
    def solution_noise(self) -> Floats:
        support, ridge = self.slopes.refit.support, self.slopes.ridge
        product = self._on_noise(self.slopes.solution_cov)
        if ridge.any():
            own_noise = support.take(Support.full(support.n_nodes).matrix(self.noise))
            product += ridge * own_noise / self.sigma**2
        return product

    @property
    def solution_solution(self) -> Floats:
        support, cov, ridge = self.slopes.refit.support, self.slopes.solution_cov, self.slopes.ridge
        product = information_square(cov, support)
        if ridge.any():
            for part in dense.panels(len(support)):
                curvature = information(cov, support[part], support)
                product[part] += curvature * (ridge[part, None] + ridge)
            product[np.diag_indices(len(ridge))] += ridge**2
        product /= self.sigma**2
        return product

    def formed(self) -> Coupling:
        """For the methods that take both slopes at the refit."""
        refit, ridge = self.slopes.refit, self.slopes.ridge
        assert self.slopes.solution_cov is refit.cov
        support, data_noise = refit.support, self.data_noise
        data_data = information_square(refit.cov, support)
        data_data /= self.sigma**2
        if not ridge.any():
            return Coupling(data_data, data_data, None, data_noise, -data_noise)
        solution_data = -data_data
        for part in dense.panels(len(support)):
            curvature = information(refit.cov, support[part], support)
            solution_data[part] -= ridge[part, None] / self.sigma**2 * curvature
        return Coupling(
            data_data, self.solution_solution, solution_data, data_noise, self.solution_noise
        )

    def gained_data_half(self, gain: Gain) -> Floats:
        cov, support = self.slopes.refit.cov, self.slopes.refit.support
        product = times_half_information(gain.matrix, cov @ cov.T, support)
        for part, excess in self._gained_excess(gain, cov):
            product[:, part] -= excess / 2
        product /= self.sigma**2
        return product

    def gained_data_solution(self, gain: Gain) -> Floats:
        refit, cov, ridge = self.slopes.refit, self.slopes.solution_cov, self.slopes.ridge
        product = times_information(gain.matrix, (cov @ refit.cov).T, refit.support)
        for part, excess in self._gained_excess(gain, cov):
            product[:, part] -= excess
            if ridge.any():
                product[:, part] += gain.response[:, part] @ np.diag(ridge[part])
        product /= -(self.sigma**2)
        return product

    def _gained_excess(self, gain: Gain, cov: Floats) -> Iterator[tuple[slice, Floats]]:
        """L times the excess of H(refit.cov @ cov), as in `information_square`, by panels."""
        support = self.slopes.refit.support
        left, diagonal = gain.response[:, support.diagonal], support[support.diagonal]
        for part in dense.panels(len(support)):
            yield part, left @ information(cov, diagonal, support[part])

    def _on_noise(self, cov: Floats) -> Floats:
        support = self.slopes.refit.support
        entries = Support.full(support.n_nodes)
        return information_times(cov, support, entries, self.noise) / self.sigma**2


def couple(slopes: Slopes, root: float | Floats, noise: Floats) -> Coupling | ClosedForm:
    """`root` is σ or the factor of Ω."""
    _require_digits(slopes.refit, root)
    if isinstance(root, float) and slopes.empirical is None:
        return ClosedForm(slopes, root, noise)
    size = len(slopes.ridge)
    data_data, solution_solution, solution_data = (np.zeros((size, size)) for _ in range(3))
    data_noise, solution_noise = np.zeros(size), np.zeros(size)
    for data, solution, white_noise in _whitened_blocks(slopes, root, noise):
        data_data += data.T @ data
        solution_solution += solution.T @ solution
        solution_data += solution.T @ data
        data_noise += white_noise @ data
        solution_noise += white_noise @ solution
    return Coupling(data_data, solution_solution, solution_data, data_noise, solution_noise)


def _require_digits(refit: Refit, root: float | Floats) -> None:
    """The products hold the fourth power of the covariance, so rounding can swamp them.

    Variances were measured to be off by about a hundredth of this bound.
    """
    deviations = np.sqrt(np.diag(refit.cov))
    units = np.outer(deviations, deviations)
    sigma = np.min(np.diag(np.atleast_2d(root))) / np.mean(deviations**2)

    def has_digits(least: float, largest: float) -> bool:
        return bool(np.finfo(float).eps * largest**4 < 0.1 * least**2 * (least**2 + sigma**2))

    # Norms bound the eigenvalues, and mostly spare the work of finding them.
    corr = refit.cov / units
    bounds = 1 / np.linalg.norm(refit.precision * units, 1), np.linalg.norm(corr, 1)
    if not has_digits(*map(float, bounds)) and not has_digits(*np.linalg.eigvalsh(corr)[[0, -1]]):
        raise np.linalg.LinAlgError("Rounding would swamp the variances.")


def _whitened_blocks(
    slopes: Slopes, root: float | Floats, noise: Floats
) -> Iterator[tuple[Floats, Floats, Floats]]:
    """Rows of C₁, C₂ and the noise, times Ω^(-1/2). A full Ω mixes rows, so it is one block."""
    refit, support, ridge = slopes.refit, slopes.refit.support, slopes.ridge
    entries = Support.full(support.n_nodes)
    for part in dense.panels(len(entries), "scores") if np.ndim(root) == 0 else [slice(None)]:
        block = entries[part]
        solution = information(slopes.solution_cov, block, support)
        columns = support.position[block.rows, block.cols]
        selected = np.flatnonzero(columns >= 0)
        solution[selected, columns[selected]] += ridge[columns[selected]]
        empirical = slopes.empirical
        data = -(empirical(block) if empirical else information(refit.cov, block, support))
        stack = np.column_stack([data, solution, noise[part]])
        white = stack / root if isinstance(root, float) else dense.whiten(root, stack)
        yield white[:, : len(ridge)], white[:, len(ridge) : -1], white[:, -1]
