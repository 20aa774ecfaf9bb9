"""The paper's law of the refit when selection is ignored: √n θ̄ has covariance Σ_E."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from selgraph._common.errors import FitError
from selgraph._common.types import Floats
from selgraph._gaussian import dense
from selgraph._gaussian.information import information, score_covariance
from selgraph._gaussian.refit import Refit
from selgraph._gaussian.support import Support
from selgraph._samples.sample import Sample


@dataclass(frozen=True)
class RefitCovariance:
    """Σ_E is `cov` + `scale_variance` θ̄θ̄'. Only the sandwich has `to_scores`, J_EE⁻¹ H_EE."""

    sample: Sample
    refit: Refit
    cov: Floats
    to_scores: Floats | None = None
    scale_variance: float = 0.0

    @classmethod
    def of(
        cls, sample: Sample, refit: Refit, cov_type: str, *, scale_apart: bool
    ) -> "RefitCovariance":
        """Heavy tails add variance to the overall scale. `scale_apart` keeps that out of `cov`."""
        hessian = information(refit.cov, refit.support)
        if cov_type == "sandwich":
            to_scores = _inverse_score_covariance(sample, refit) @ hessian
            return cls(sample, refit, dense.invert(hessian @ to_scores), to_scores)
        cov = dense.invert(hessian)
        if cov_type == "elliptical":
            kurtosis = mardia_kurtosis(sample, refit.precision)
            cov *= 1 + kurtosis
            if scale_apart:
                return cls(sample, refit, cov, scale_variance=kurtosis)
            add_scale_variance(cov, refit.params, kurtosis)
        return cls(sample, refit, cov)

    @property
    def empirical_slopes(self) -> Callable[[Support], Floats] | None:
        """For the sandwich, how the score at some entries moves with the refit (rows of -C₁)."""
        rows, refit, to_scores = self.sample.rows, self.refit, self.to_scores
        if rows is None or to_scores is None:
            return None
        return lambda entries: (
            score_covariance(rows.values, refit.cov, entries, refit.support) @ to_scores
        )


def add_scale_variance(cov: Floats, params: Floats, variance: float) -> None:
    if variance:
        for part in dense.panels(len(cov)):
            cov[part] += variance * np.outer(params[part], params)


def mardia_kurtosis(sample: Sample, precision: Floats) -> float:
    """κ, which is 0 for Gaussian rows."""
    assert sample.rows is not None
    distances = np.einsum("ij,ij->i", sample.rows.values @ precision, sample.rows.values)
    p = len(precision)
    return float(np.mean(distances**2) / (p * (p + 2)) - 1)


def _inverse_score_covariance(sample: Sample, refit: Refit) -> Floats:
    assert sample.rows is not None
    size = len(refit.support)
    if sample.nobs > size:
        scores = score_covariance(sample.rows.values, refit.cov, refit.support, refit.support)
        spread = np.diag(scores).copy()
        try:
            inverse = dense.invert(scores)
            if (np.diag(inverse) * spread).max() < 1e10:
                return inverse
        except np.linalg.LinAlgError:
            pass
    raise FitError(
        f"cov_type='sandwich' cannot estimate the covariance of {size} parameters from these "
        f"{sample.nobs} rows: it needs many more distinct rows than parameters, and no two-valued "
        "columns. Use the default cov_type, or a larger lam."
    )
