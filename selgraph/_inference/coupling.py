"""The randomization map ω ≈ C₁ x + C₂ u + r, reduced to |E|-sized products.

x is √n times the refit and u is √n times the penalised solution. The paper's v is |u|;
working with u keeps the signs out of C₂.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from selgraph._gaussian import dense
from selgraph._gaussian.information import information, information_product, information_times
from selgraph._gaussian.refit import Refit
from selgraph._gaussian.support import Support
from selgraph._types import Floats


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


def couple(slopes: Slopes, root: float | Floats, noise: Floats) -> Coupling:
    """`root` is σ or the factor of Ω."""
    _require_digits(slopes.refit.cov, root)
    if isinstance(root, float) and slopes.empirical is None:
        return _closed_form(slopes, root, noise)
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


def _require_digits(cov: Floats, root: float | Floats) -> None:
    """The products hold the fourth power of the covariance, so rounding can swamp them.

    Variances were measured to be off by about a hundredth of this bound.
    """
    deviations = np.sqrt(np.diag(cov))
    spectrum = np.linalg.eigvalsh(cov / np.outer(deviations, deviations))
    sigma = np.min(np.diag(np.atleast_2d(root))) / np.mean(deviations**2)
    least, largest = spectrum[0], spectrum[-1]
    if not np.finfo(float).eps * largest**4 < 0.1 * least**2 * (least**2 + sigma**2):
        raise np.linalg.LinAlgError("Rounding would swamp the variances.")


def _closed_form(slopes: Slopes, sigma: float, noise: Floats) -> Coupling:
    # H is quadratic in its matrix, so this divides C₁ and C₂ by σ.
    data_cov, solution_cov = slopes.refit.cov / np.sqrt(sigma), slopes.solution_cov / np.sqrt(sigma)
    support, ridge, noise = slopes.refit.support, slopes.ridge / sigma, noise / sigma
    entries = Support.full(support.n_nodes)
    data_data = information_product(data_cov, data_cov, support)
    data_noise = -information_times(data_cov, support, entries, noise)
    if slopes.solution_cov is slopes.refit.cov and not ridge.any():
        return Coupling(data_data, data_data, None, data_noise, -data_noise)

    solution_solution = information_product(solution_cov, solution_cov, support)
    solution_data = information_product(solution_cov, data_cov, support)
    solution_data *= -1
    solution_noise = information_times(solution_cov, support, entries, noise)
    if ridge.any():
        for part in dense.panels(len(support)):
            curvature = information(solution_cov, support[part], support)
            solution_solution[part] += curvature * (ridge[part, None] + ridge)
            solution_data[part] -= ridge[part, None] * information(data_cov, support[part], support)
        solution_solution[np.diag_indices(len(ridge))] += ridge**2
        solution_noise += ridge * support.take(entries.matrix(noise))
    return Coupling(data_data, solution_solution, solution_data, data_noise, solution_noise)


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
