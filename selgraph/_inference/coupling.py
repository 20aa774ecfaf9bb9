"""How the added noise couples the refit to the penalised solution.

Let x and u be √n times the entries on E of the refit and of the penalised solution. The lasso's
optimality conditions tie them to the noise ω ~ N(0, Ω), and are linearised as

    ω ≈ C₁ x + C₂ u + r.

C₁ and C₂ have p(p + 1)/2 rows, too many to store. The engines need only their inner products under
Ω⁻¹, which have a side of |E|. In the names of those, "data" stands for C₁, "solution" for C₂ and
"noise" for one vector w, which is usually ω:

    data_data          C₁'Ω⁻¹C₁            data_noise        C₁'Ω⁻¹w
    solution_data      C₂'Ω⁻¹C₁ = B        solution_noise    C₂'Ω⁻¹w
    solution_solution  C₂'Ω⁻¹C₂ = Q

See docs/method.md, 'The default estimator'. The paper's v is |u|; working with u keeps the signs
out of C₂.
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
from selgraph._inference.rounding import require_enough_digits

# From any k entries of the p x p matrix to their k x |E| rows of -C₁.
EmpiricalSlopes = Callable[[Support], Floats]


@dataclass(frozen=True)
class Slopes:
    """What C₁ and C₂ are made from.

        C₁ = -H(refit.cov)[:, E]
        C₂ = H(solution_cov)[:, E], plus the penalty's `ridge` where an entry of E meets itself

    `empirical`, if given, takes the place of H in C₁.
    """

    refit: Refit
    solution_cov: Floats
    ridge: Floats
    empirical: EmpiricalSlopes | None = None

    @classmethod
    def of_data(cls, refit: Refit, empirical: EmpiricalSlopes | None = None) -> "Slopes":
        """For an estimate that needs C₁ only. C₂ is then the cheapest to compute."""
        no_ridge = np.zeros(len(refit.support))
        return cls(refit=refit, solution_cov=refit.cov, ridge=no_ridge, empirical=empirical)


@dataclass(frozen=True)
class Gain:
    """An |E| x |E| `matrix` L that multiplies the inner products from the left.

    `times_information` is L H(refit.cov), which is often sparse.
    """

    matrix: Floats
    times_information: sparse.csr_array | Floats


@dataclass(frozen=True)
class StoredCoupling:
    """The inner products, held as arrays.

    Where C₂ = -C₁, the three matrices are the same up to sign. To save memory, `solution_data`
    may then be None, with `solution_solution` and `data_data` one array.
    """

    data_data: Floats
    solution_solution: Floats
    solution_data: Floats | None
    data_noise: Floats
    solution_noise: Floats

    def multiply_out(self) -> "StoredCoupling":
        """Itself, as there is nothing left to compute."""
        return self

    def gain_times_half_data_data(self, gain: Gain) -> Floats:
        """L T, for some T with T + T' = C₁'Ω⁻¹C₁."""
        return gain.matrix @ self.data_data / 2

    def gain_times_data_solution(self, gain: Gain) -> Floats:
        """L B'."""
        assert self.solution_data is not None
        return gain.matrix @ self.solution_data.T


@dataclass(frozen=True)
class ClosedFormCoupling:
    """The inner products for Ω = σ²I and Gaussian slopes, from p x p matrices.

    Each is computed when it is asked for, and is not kept. `noise` is w.
    """

    slopes: Slopes
    sigma: float
    noise: Floats

    @property
    def data_noise(self) -> Floats:
        """C₁'Ω⁻¹w."""
        return -self._information_times_noise(self.slopes.refit.cov)

    @property
    def solution_noise(self) -> Floats:
        """C₂'Ω⁻¹w."""
        support = self.slopes.refit.support
        ridge = self.slopes.ridge
        product = self._information_times_noise(self.slopes.solution_cov)
        if ridge.any():
            all_entries = Support.full(support.n_nodes)
            noise_on_support = support.take(all_entries.matrix(self.noise))
            product += ridge * noise_on_support / self.sigma**2
        return product

    @property
    def solution_solution(self) -> Floats:
        """Q = (H[E, :] H[:, E] + R H[E, E] + H[E, E] R + R²) / σ², with R = diag(ridge)."""
        support = self.slopes.refit.support
        solution_cov = self.slopes.solution_cov
        ridge = self.slopes.ridge
        product = information_square(solution_cov, support)
        if ridge.any():
            for part in dense.panels(len(support)):
                information_rows = information(solution_cov, support[part], support)
                product[part] += information_rows * (ridge[part, None] + ridge)
            product[np.diag_indices(len(ridge))] += ridge**2
        product /= self.sigma**2
        return product

    def multiply_out(self) -> StoredCoupling:
        """All the products as arrays. Both slopes must be taken at the refit."""
        refit = self.slopes.refit
        ridge = self.slopes.ridge
        assert self.slopes.solution_cov is refit.cov
        data_noise = self.data_noise
        data_data = information_square(refit.cov, refit.support)
        data_data /= self.sigma**2
        if not ridge.any():
            return StoredCoupling(
                data_data=data_data,
                solution_solution=data_data,
                solution_data=None,
                data_noise=data_noise,
                solution_noise=-data_noise,
            )

        # B = -(H[E, :] H[:, E] + R H[E, E]) / σ²
        solution_data = -data_data
        for part in dense.panels(len(refit.support)):
            information_rows = information(refit.cov, refit.support[part], refit.support)
            solution_data[part] -= ridge[part, None] / self.sigma**2 * information_rows
        return StoredCoupling(
            data_data=data_data,
            solution_solution=self.solution_solution,
            solution_data=solution_data,
            data_noise=data_noise,
            solution_noise=self.solution_noise,
        )

    def gain_times_half_data_data(self, gain: Gain) -> Floats:
        """L T, for some T with T + T' = C₁'Ω⁻¹C₁."""
        refit = self.slopes.refit
        product = times_half_information(gain.matrix, refit.cov @ refit.cov.T, refit.support)
        for part, excess in self._gain_times_excess(gain, refit.cov):
            product[:, part] -= excess / 2
        product /= self.sigma**2
        return product

    def gain_times_data_solution(self, gain: Gain) -> Floats:
        """L B'."""
        refit = self.slopes.refit
        solution_cov = self.slopes.solution_cov
        ridge = self.slopes.ridge
        product = times_information(gain.matrix, (solution_cov @ refit.cov).T, refit.support)
        for part, excess in self._gain_times_excess(gain, solution_cov):
            product[:, part] -= excess
            if ridge.any():
                product[:, part] += gain.times_information[:, part] @ np.diag(ridge[part])
        product /= -(self.sigma**2)
        return product

    def _gain_times_excess(self, gain: Gain, cov: Floats) -> Iterator[tuple[slice, Floats]]:
        """L times the excess of H(refit.cov @ cov) over H(refit.cov) H(cov), by panels of columns.

        `information_square` says where the excess comes from.
        """
        support = self.slopes.refit.support
        diagonal_entries = support[support.diagonal]
        diagonal_columns = gain.times_information[:, support.diagonal]
        for part in dense.panels(len(support)):
            yield part, diagonal_columns @ information(cov, diagonal_entries, support[part])

    def _information_times_noise(self, cov: Floats) -> Floats:
        """H(cov)[E, :] w / σ²."""
        support = self.slopes.refit.support
        all_entries = Support.full(support.n_nodes)
        return information_times(cov, support, all_entries, self.noise) / self.sigma**2


def couple(
    slopes: Slopes, noise_root: float | Floats, noise: Floats
) -> StoredCoupling | ClosedFormCoupling:
    """The inner products of C₁, C₂ and the vector w = `noise`, in closed form where there is one.

    `noise_root` is σ, or the lower Cholesky factor of Ω. Raises LinAlgError if rounding would
    swamp the products.
    """
    require_enough_digits(slopes.refit, noise_root)
    if isinstance(noise_root, float) and slopes.empirical is None:
        return ClosedFormCoupling(slopes, noise_root, noise)
    return _sum_over_entries(slopes, noise_root, noise)


def _sum_over_entries(slopes: Slopes, noise_root: float | Floats, noise: Floats) -> StoredCoupling:
    """The inner products by their definition, from a block of the rows of C₁ and C₂ at a time."""
    size = len(slopes.refit.support)
    data_data = np.zeros((size, size))
    solution_solution = np.zeros((size, size))
    solution_data = np.zeros((size, size))
    data_noise = np.zeros(size)
    solution_noise = np.zeros(size)
    for data_rows, solution_rows, noise_rows in _whitened_blocks(slopes, noise_root, noise):
        data_data += data_rows.T @ data_rows
        solution_solution += solution_rows.T @ solution_rows
        solution_data += solution_rows.T @ data_rows
        data_noise += noise_rows @ data_rows
        solution_noise += noise_rows @ solution_rows
    return StoredCoupling(
        data_data=data_data,
        solution_solution=solution_solution,
        solution_data=solution_data,
        data_noise=data_noise,
        solution_noise=solution_noise,
    )


def _whitened_blocks(
    slopes: Slopes, noise_root: float | Floats, noise: Floats
) -> Iterator[tuple[Floats, Floats, Floats]]:
    """Blocks of the rows of C₁, C₂ and w, each multiplied by the inverse of `noise_root`."""
    size = len(slopes.refit.support)
    all_entries = Support.full(slopes.refit.support.n_nodes)
    # A full Ω mixes the rows, so they then make one block.
    is_scalar = isinstance(noise_root, float)
    parts = dense.panels(len(all_entries), "scores") if is_scalar else [slice(None)]
    for part in parts:
        solution_rows = _solution_slopes(slopes, all_entries[part])
        data_rows = _data_slopes(slopes, all_entries[part])
        side_by_side = np.column_stack([data_rows, solution_rows, noise[part]])
        if isinstance(noise_root, float):
            whitened = side_by_side / noise_root
        else:
            whitened = dense.whiten(noise_root, side_by_side)
        yield whitened[:, :size], whitened[:, size:-1], whitened[:, -1]


def _data_slopes(slopes: Slopes, entries: Support) -> Floats:
    """The rows of C₁ for these entries."""
    if slopes.empirical is not None:
        return -slopes.empirical(entries)
    return -information(slopes.refit.cov, entries, slopes.refit.support)


def _solution_slopes(slopes: Slopes, entries: Support) -> Floats:
    """The rows of C₂ for these entries."""
    support = slopes.refit.support
    rows = information(slopes.solution_cov, entries, support)
    positions = support.position[entries.rows, entries.cols]
    selected_rows = np.flatnonzero(positions >= 0)
    own_columns = positions[selected_rows]
    rows[selected_rows, own_columns] += slopes.ridge[own_columns]
    return rows
