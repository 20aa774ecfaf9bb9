"""The refit's distribution in the coordinates η, and its adjustment for selection there.

η is the partial correlation on an edge and log θ_ii on the diagonal. At the refit it is η̄, with
the Jacobian J. A vector `force` and a matrix `spread` describe the selection, and give

    η̃ = η̄ + L force / √n,    n Cov(η̃) = S + L spread L'.

S is n times the covariance of η̄, from `robust`. The gain L is n times the covariance of η̄ with the
refit's precision entries: κ J H⁻¹, or S J⁻ᵀ where no one variance ratio κ serves all entries. Here
both L and S include f, the loss of degrees of freedom.

See docs/method.md, 'The default estimator' and 'Other kinds of data'.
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
from selgraph._inference.pcor.delta_method import (
    coordinates_jacobian,
    to_coordinates,
    to_precision,
    to_precision_estimate,
    transform_columns,
    transform_rows,
)
from selgraph._inference.pcor.overshoot import measure_overshoot
from selgraph._inference.pcor.robust import refit_covariance
from selgraph._samples.sample import Sample

MAX_INFLATION = 4.0
_LARGEST_LOG_SHIFT = 100.0  # of a log θ_ii; beyond it, powers of θ_ii soon overflow


def inflation(support: Support, nobs: float) -> Floats:
    """f = n / (n - k - 2) for each entry, where k is the mean degree of its two nodes.

    It is the loss of degrees of freedom in a regression on k neighbours, and is capped where
    those use up the observations.
    """
    mean_degrees = (support.degrees[support.rows] + support.degrees[support.cols]) / 2
    degrees_of_freedom = nobs - mean_degrees - 2
    return nobs / np.maximum(degrees_of_freedom, nobs / MAX_INFLATION)


def sensitivity(refit: Refit) -> Floats:
    """J H⁻¹, |E| x |E|: η̄ falls by this times a change in `Support.gradient` of the covariance."""
    jacobian = coordinates_jacobian(refit.support, refit.params)
    inverse_information = dense.invert(information(refit.cov, refit.support))
    return transform_rows(jacobian, inverse_information)


@dataclass(frozen=True)
class SelectionAdjustment:
    """What allowing for selection adds to √n η̄ and to its covariance.

    Attributes
    ----------
    shift
        L force, a vector on the support.
    spread
        L spread L', not yet multiplied out.
    truncation
        How narrowly each edge was selected, or None if selection truncates no edge.
    """

    shift: Floats
    spread: Products
    truncation: EdgeTruncation | None = None


@dataclass(frozen=True)
class _RefitDistribution:
    """κ, and the |E| x |E| matrices L and S."""

    variance_ratio: float
    gain: Floats
    cov: Floats


@dataclass(frozen=True)
class PcorParametrization:
    """The refit of a sample, seen in the coordinates η.

    L and S are computed on first use. `adjust` may overwrite them, so call it only once.
    """

    sample: Sample
    refit: Refit
    cov_type: str

    @cached_property
    def at_refit(self) -> Floats:
        """η̄."""
        return to_coordinates(self.refit.support, self.refit.params)

    @property
    def inflation(self) -> Floats:
        """f, for each entry of the support."""
        return inflation(self.refit.support, self.sample.degrees_of_freedom)

    @property
    def cov(self) -> Floats:
        """S, the covariance of √n η̄."""
        return self._distribution.cov

    @property
    def gain(self) -> Gain:
        """L, which turns a force into a shift of √n η."""
        refit = self.refit
        matrix = self._distribution.gain
        if self.sample.information_varies_by_pair:
            return Gain(matrix, times_information(matrix, refit.cov, refit.support))
        # L = κ diag(f) J H⁻¹, so L H is as sparse as J.
        row_factors = sparse.diags_array(self._distribution.variance_ratio * self.inflation)
        return Gain(matrix, row_factors @ coordinates_jacobian(refit.support, refit.params))

    @cached_property
    def _distribution(self) -> _RefitDistribution:
        support = self.refit.support
        inflations = self.inflation
        jacobian = coordinates_jacobian(support, self.refit.params)
        refit_sensitivity = sensitivity(self.refit)
        variance_ratio, cov = refit_covariance(
            self.sample, support, jacobian, refit_sensitivity, self.cov_type
        )

        gain = refit_sensitivity  # J H⁻¹ turns into L in place
        if self.sample.information_varies_by_pair:
            _, inverse_jacobian = to_precision(support, self.at_refit)
            gain[:] = cov
            transform_columns(inverse_jacobian, gain)
            gain *= inflations[:, None]
        else:
            gain *= variance_ratio * inflations[:, None]

        cov *= np.sqrt(inflations)[:, None]
        cov *= np.sqrt(inflations)
        return _RefitDistribution(variance_ratio, gain, cov)

    def edge_truncation(self, scores: Floats, shifts: Floats) -> EdgeTruncation:
        """The margins z and the 3 x |E| shifts γ, together with this refit's own values."""
        support = self.refit.support
        is_diagonal = support.rows == support.cols
        return EdgeTruncation(
            refit_pcor=np.where(is_diagonal, 0.0, self.at_refit),
            inflation=self.inflation,
            scores=scores,
            shifts=shifts,
            overshoot=np.zeros(len(support)),
        )

    def shift(self, effect: SelectionAdjustment) -> Floats:
        """η̃ - η̄. Raises FitError if it is too large to map back to precision entries."""
        shift = effect.shift / np.sqrt(self.sample.nobs)
        largest_log_shift = np.abs(shift[self.refit.support.diagonal]).max()
        if not largest_log_shift < _LARGEST_LOG_SHIFT:  # which also catches NaN
            raise FitError(
                "Use a larger randomization, or more observations. The adjustment for selection "
                "is too large to compute with."
            )
        return shift

    def adjust(self, effect: SelectionAdjustment | None) -> PrecisionEstimate:
        """The estimate of the precision entries after this adjustment, or with none."""
        support = self.refit.support
        if effect is None:
            no_overshoot = np.zeros(len(support))
            return self.estimate(self.at_refit, Covariance(self.cov), None, no_overshoot)
        cov = Covariance(self.cov, effect.spread).multiply_out_if_cheap()
        shift = self.shift(effect)
        overshoot = measure_overshoot(support, [self.at_refit], shift)
        return self.estimate(self.at_refit + shift - overshoot, cov, effect.truncation, overshoot)

    def estimate(
        self, eta: Floats, cov: Covariance, truncation: EdgeTruncation | None, overshoot: Floats
    ) -> PrecisionEstimate:
        """The estimate of the precision entries at `eta`, which leaves out `overshoot`.

        `cov` is the covariance of √n η, and is overwritten. Only the margins and shifts are taken
        from `truncation`, so it may come from another sample's refit on the same graph.
        """
        support = self.refit.support
        if truncation is None:
            scores = np.zeros(len(support))
            shifts = np.zeros(support.triples.shape)
        else:
            scores = truncation.scores
            shifts = truncation.shifts
        estimate = to_precision_estimate(support, eta, cov, self.sample.nobs)
        own_truncation = replace(self.edge_truncation(scores, shifts), overshoot=overshoot)
        return replace(estimate, truncation=own_truncation)
