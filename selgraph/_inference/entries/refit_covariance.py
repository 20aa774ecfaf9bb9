"""The paper's covariance Σ of √n times the refit θ̄, when selection is ignored.

With H the information matrix on E, G the empirical covariance of the scores, and k Mardia's excess
kurtosis,

    nonrobust     Σ = H⁻¹
    elliptical    Σ = (1 + k) H⁻¹ + k θ̄θ̄'
    sandwich      Σ = H⁻¹ G H⁻¹.

See docs/paper.md, 'The barrier estimators'.
"""

from dataclasses import dataclass

import numpy as np

from selgraph._common.errors import FitError
from selgraph._common.types import Floats
from selgraph._gaussian import dense
from selgraph._gaussian.information import information, score_covariance
from selgraph._gaussian.refit import Refit
from selgraph._gaussian.support import Support
from selgraph._inference.coupling import EmpiricalSlopes
from selgraph._samples.sample import Sample

# With a larger variance inflation factor, a score is a combination of the others, up to rounding.
_LARGEST_VARIANCE_INFLATION = 1e10


@dataclass(frozen=True)
class RefitCovariance:
    """A refit, its sample, and its covariance Σ = `cov` + `scale_variance` θ̄θ̄'.

    Only the sandwich has `to_scores`, which is G⁻¹H. Both matrices are |E| x |E|.
    """

    sample: Sample
    refit: Refit
    cov: Floats
    to_scores: Floats | None = None
    scale_variance: float = 0.0

    @classmethod
    def of(
        cls, sample: Sample, refit: Refit, cov_type: str, *, scale_apart: bool
    ) -> "RefitCovariance":
        """Estimate Σ in the way that `cov_type` names.

        Heavy tails add the variance k θ̄θ̄' to the overall scale of the matrix. `scale_apart` keeps
        that term out of `cov`, and so out of the adjustment for selection.
        """
        hessian = information(refit.cov, refit.support)
        if cov_type == "sandwich":
            to_scores = _inverse_score_covariance(sample, refit) @ hessian
            cov = dense.invert(hessian @ to_scores)
            return cls(sample=sample, refit=refit, cov=cov, to_scores=to_scores)

        cov = dense.invert(hessian)
        if cov_type == "elliptical":
            excess_kurtosis = mardia_excess_kurtosis(sample, refit.precision)
            cov *= 1 + excess_kurtosis
            if scale_apart:
                return cls(sample=sample, refit=refit, cov=cov, scale_variance=excess_kurtosis)
            add_scale_variance(cov, refit.params, excess_kurtosis)
        return cls(sample=sample, refit=refit, cov=cov)

    @property
    def empirical_slopes(self) -> EmpiricalSlopes | None:
        """For the sandwich, how the scores at any entries move with the refit. Otherwise None."""
        rows = self.sample.rows
        refit = self.refit
        to_scores = self.to_scores
        if rows is None or to_scores is None:
            return None

        def slopes_at(entries: Support) -> Floats:
            return score_covariance(rows.values, refit.cov, entries, refit.support) @ to_scores

        return slopes_at


def add_scale_variance(cov: Floats, params: Floats, variance: float) -> None:
    """Add variance · params params' to `cov`, in place."""
    if variance == 0:
        return
    for part in dense.panels(len(cov)):
        cov[part] += variance * np.outer(params[part], params)


def mardia_excess_kurtosis(sample: Sample, precision: Floats) -> float:
    """Mardia's excess kurtosis k, relative to the Gaussian value. It is 0 for Gaussian data.

    1 + k is the mean fourth power of the Mahalanobis distances, divided by p(p + 2).
    """
    assert sample.rows is not None
    observations = sample.rows.values
    squared_distances = np.einsum("ij,ij->i", observations @ precision, observations)
    n_nodes = len(precision)
    gaussian_moment = n_nodes * (n_nodes + 2)
    return float(np.mean(squared_distances**2) / gaussian_moment - 1)


def _inverse_score_covariance(sample: Sample, refit: Refit) -> Floats:
    """G⁻¹, or FitError if the observations cannot determine it."""
    assert sample.rows is not None
    size = len(refit.support)
    if sample.nobs > size:
        score_cov = score_covariance(sample.rows.values, refit.cov, refit.support, refit.support)
        inverse = _invert_unless_singular(score_cov)
        if inverse is not None:
            return inverse
    raise FitError(
        "Use the default cov_type, or a larger lam. cov_type='sandwich' cannot estimate the "
        f"covariance of {size} parameters from these {sample.nobs} observations. It needs many "
        "more distinct observations than parameters, and no binary columns."
    )


def _invert_unless_singular(cov: Floats) -> Floats | None:
    """Overwrite `cov` with its inverse, or return None if it is singular up to rounding."""
    variances = np.diag(cov).copy()
    try:
        inverse = dense.invert(cov)
    except np.linalg.LinAlgError:
        return None
    variance_inflation = np.diag(inverse) * variances
    return inverse if variance_inflation.max() < _LARGEST_VARIANCE_INFLATION else None
