"""The coordinates η in which an estimate is adjusted, and the refit's law in them.

η is the partial correlation on an edge and log θ_ii on the diagonal. With J its Jacobian at the
refit, and a `force` and `spread` (W) that describe the selection,

    η̃ = η̄ + L force / √n,    n Cov = S + L W L',    L = κ J H⁻¹.

L is the covariance of η̄ with the refit. Where one κ cannot serve all entries, it is S J⁻ᵀ.
Both L and S here include the loss of degrees of freedom f.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from selgraph._common.errors import FitError
from selgraph._common.types import Floats
from selgraph._gaussian import dense
from selgraph._gaussian.covariance import Covariance, Products
from selgraph._gaussian.information import information, times_information
from selgraph._gaussian.refit import Refit
from selgraph._gaussian.support import Support
from selgraph._inference.coupling import Gain
from selgraph._inference.estimate import EdgeTruncation, PrecisionEstimate
from selgraph._inference.pcor.robust import refit_covariance
from selgraph._samples.sample import Sample

MAX_INFLATION = 4.0
_LARGEST_LOG_SHIFT = 100.0


def inflation(support: Support, nobs: float) -> Floats:
    """f, as in a regression on the neighbours. It is capped where those use up the rows."""
    neighbours = (support.degrees[support.rows] + support.degrees[support.cols]) / 2
    return nobs / np.maximum(nobs - neighbours - 2, nobs / MAX_INFLATION)


@dataclass(frozen=True)
class SelectionAdjustment:
    """What selection did: L force and L W L'. Without `truncation`, it truncated no edge."""

    shift: Floats
    spread: Products
    truncation: EdgeTruncation | None = None


@dataclass(frozen=True)
class PcorParametrization:
    """The large matrices are made on first use, and serve for one estimate only."""

    sample: Sample
    refit: Refit
    cov_type: str

    @cached_property
    def at_refit(self) -> Floats:
        support, params = self.refit.support, self.refit.params
        _, first, second = params[support.triples]
        eta = -params / np.sqrt(first * second)
        eta[support.diagonal] = np.log(params[support.diagonal])
        return eta

    @property
    def inflation(self) -> Floats:
        return inflation(self.refit.support, self.sample.degrees_of_freedom)

    @cached_property
    def _law(self) -> tuple[float, Floats, Floats]:
        """κ, L and S."""
        support, loss = self.refit.support, self.inflation
        jacobian, gain = _jacobian(support, self.refit.params), sensitivity(self.refit)
        variance_ratio, cov = refit_covariance(self.sample, support, jacobian, gain, self.cov_type)
        if self.sample.information_varies_by_pair:
            gain[:] = cov
            _mix_columns(to_precision(support, self.at_refit)[1], gain)
            gain *= loss[:, None]
        else:
            gain *= variance_ratio * loss[:, None]
        cov *= np.sqrt(loss)[:, None]
        cov *= np.sqrt(loss)
        return variance_ratio, gain, cov

    @property
    def gain(self) -> Gain:
        """L, which turns a force into a shift of √n η."""
        (variance_ratio, matrix, _), refit = self._law, self.refit
        if self.sample.information_varies_by_pair:
            return Gain(matrix, times_information(matrix, refit.cov, refit.support))
        jacobian = _jacobian(refit.support, refit.params)
        return Gain(matrix, sparse.diags_array(variance_ratio * self.inflation) @ jacobian)

    @property
    def cov(self) -> Floats:
        """S."""
        return self._law[2]

    def truncation(self, scores: Floats, shifts: Floats) -> EdgeTruncation:
        support = self.refit.support
        refit_pcor = np.where(support.rows == support.cols, 0.0, self.at_refit)
        return EdgeTruncation(refit_pcor, self.inflation, scores, shifts)

    def shift(self, effect: SelectionAdjustment) -> Floats:
        """η̃ - η̄."""
        shift = effect.shift / np.sqrt(self.sample.nobs)
        if not np.abs(shift[self.refit.support.diagonal]).max() < _LARGEST_LOG_SHIFT:
            raise FitError(
                "The adjustment for selection is too large to compute with. Use a larger "
                "randomization, or more rows."
            )
        return shift

    def adjusted(self, effect: SelectionAdjustment | None) -> PrecisionEstimate:
        if effect is None:
            return self.estimate(self.at_refit, Covariance(self.cov), None)
        cov = Covariance(self.cov, effect.spread).multiply_out_if_cheap()
        return self.estimate(self.at_refit + self.shift(effect), cov, effect.truncation)

    def estimate(
        self, eta: Floats, cov: Covariance, truncation: EdgeTruncation | None
    ) -> PrecisionEstimate:
        """`cov` is n Cov, and is overwritten. `truncation` give the scores and the shifts."""
        size = len(self.refit.support)
        if truncation is None:
            truncation = self.truncation(np.zeros(size), np.zeros((3, size)))
        estimate = to_precision_estimate(self.refit.support, eta, cov, self.sample.nobs)
        return replace(estimate, truncation=self.truncation(truncation.scores, truncation.shifts))


def sensitivity(refit: Refit) -> Floats:
    """J H⁻¹: η̄ falls by this times the change in the halved entries of the covariance."""
    jacobian = _jacobian(refit.support, refit.params)
    return _mix_rows(jacobian, dense.invert(information(refit.cov, refit.support)))


def to_precision_estimate(
    support: Support, eta: Floats, cov: Covariance, nobs: int
) -> PrecisionEstimate:
    """Back to precision entries, by the delta method. `cov` is n Cov, and is overwritten."""
    params, back = to_precision(support, eta)
    back, base = back / np.sqrt(nobs), cov.base
    for matrix in (base, *(cov.products.factors if cov.products else ())):
        _mix_rows(back, matrix)
    _mix_columns(back, base)
    dense.symmetric_from_panels(base, lambda part: base[part.start :, part].copy())
    return PrecisionEstimate(support, params, cov)


def _jacobian(support: Support, params: Floats) -> sparse.csr_array:
    own, first, second = params[support.triples]
    scale = np.sqrt(first * second)
    slopes = np.array([-1 / scale, own / (2 * scale * first), own / (2 * scale * second)])
    slopes[:, support.diagonal] = 0.0
    slopes[0, support.diagonal] = 1 / params[support.diagonal]
    return _on_triples(support, slopes)


def to_precision(support: Support, eta: Floats) -> tuple[Floats, sparse.csr_array]:
    """The precision entries at `eta`, and J⁻¹ there."""
    _, first, second = eta[support.triples]
    scale = np.exp((first + second) / 2)
    own_slope = np.where(support.rows == support.cols, 0.0, -scale)
    params = np.where(support.rows == support.cols, scale, -eta * scale)
    return params, _on_triples(support, np.array([own_slope, params / 2, params / 2]))


def _on_triples(support: Support, slopes: Floats) -> sparse.csr_array:
    """The matrix whose rows have `slopes` at an entry and its two diagonal entries."""
    places = np.tile(support.triples[0], 3), support.triples.ravel()
    return sparse.csr_array((slopes.ravel(), places), shape=(len(support),) * 2)


def _mix_rows(mixing: sparse.csr_array, matrix: Floats) -> Floats:
    """Overwrite `matrix` with mixing @ matrix."""
    for part in dense.panels(matrix.shape[1]):
        matrix[:, part] = mixing @ matrix[:, part]
    return matrix


def _mix_columns(mixing: sparse.csr_array, matrix: Floats) -> None:
    """Overwrite `matrix` with matrix @ mixing.T."""
    _mix_rows(mixing, matrix.T)
