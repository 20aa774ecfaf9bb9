"""The randomization map ω ≈ C₁ x + C₂ u + r, reduced to |E|-sized products.

x is √n times the refit and u is √n times the penalised solution. The paper's v is |u|;
working with u keeps the signs out of C₂.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from selgraph._gaussian import dense
from selgraph._gaussian.information import information, information_squared, information_times
from selgraph._gaussian.support import Support
from selgraph._inference.sampling import Sampling
from selgraph._types import Floats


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


def couple(sampling: Sampling, ridge: Floats, root: float | Floats, noise: Floats) -> Coupling:
    """`ridge` is the penalty's curvature on E, and `root` is σ or the factor of Ω."""
    _require_digits(sampling.refit.cov, root)
    if isinstance(root, float) and sampling.to_scores is None:
        return _closed_form(sampling, ridge, root, noise)
    size = len(ridge)
    data_data, solution_solution, solution_data = (np.zeros((size, size)) for _ in range(3))
    data_noise, solution_noise = np.zeros(size), np.zeros(size)
    for data, solution, white_noise in _whitened_blocks(sampling, ridge, root, noise):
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


def _closed_form(sampling: Sampling, ridge: Floats, sigma: float, noise: Floats) -> Coupling:
    cov, support = sampling.refit.cov, sampling.refit.support
    entries = Support.full(support.n_nodes)
    gram = information_squared(cov, support)
    gram /= sigma**2
    pull = information_times(cov, support, entries, noise) / sigma**2
    if not ridge.any():
        return Coupling(gram, gram, None, -pull, pull)
    mixed = information(cov, support)
    mixed *= (ridge / sigma**2)[:, None]
    solution_data = -(gram + mixed)
    solution_solution = mixed.T - solution_data
    solution_solution[np.diag_indices(len(ridge))] += (ridge / sigma) ** 2
    ridge_pull = ridge * support.take(entries.matrix(noise)) / sigma**2
    return Coupling(gram, solution_solution, solution_data, -pull, pull + ridge_pull)


def _whitened_blocks(
    sampling: Sampling, ridge: Floats, root: float | Floats, noise: Floats
) -> Iterator[tuple[Floats, Floats, Floats]]:
    """Rows of C₁, C₂ and the noise, times Ω^(-1/2). A full Ω mixes rows, so it is one block."""
    cov, support = sampling.refit.cov, sampling.refit.support
    entries = Support.full(support.n_nodes)
    for part in dense.panels(len(entries), "scores") if np.ndim(root) == 0 else [slice(None)]:
        block = entries[part]
        solution = information(cov, block, support)
        columns = support.position[block.rows, block.cols]
        selected = np.flatnonzero(columns >= 0)
        solution[selected, columns[selected]] += ridge[columns[selected]]
        stack = np.column_stack([-sampling.score_slopes(block), solution, noise[part]])
        white = stack / root if isinstance(root, float) else dense.whiten(root, stack)
        yield white[:, : len(ridge)], white[:, len(ridge) : -1], white[:, -1]
