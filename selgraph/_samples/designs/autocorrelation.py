"""The autocorrelation of a time series, and what it does to the error of its covariance matrix.

The rows are in time order, and gaps are closed up. Lags are weighted by Parzen's window, which
keeps every estimated variance positive. See docs/method.md, "Time series".
"""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import fft

from selgraph._common.memory import require_memory
from selgraph._common.types import Floats
from selgraph._gaussian.definiteness import take_square_root
from selgraph._gaussian.product_covariance import ProductCovariance

_LAGS_PER_INFLATION = 10  # Bartlett's formula sums over so many times τ lags
_LARGEST_SHARE_SPENT = 0.9
_SMALLEST_EIGENVALUE = 1e-10


@dataclass(frozen=True, kw_only=True)
class SerialDependence:
    """The dependence in one series.

    Attributes
    ----------
    scores
        Time points by nodes: centred, free of the covariates, and with a mean square of 1.
    inflation
        τ: the factor by which autocorrelation raises the variance of a typical correlation.
    free_rows
        The time points, less what the covariates cost. A slow covariate costs more than one.
    """

    scores: Floats
    inflation: float
    free_rows: float

    @classmethod
    def measure(cls, residuals: Floats, covariate_basis: Floats) -> Self:
        """`residuals` are 0 where a value is missing, and `covariate_basis` is orthonormal."""
        n_rows, n_nodes = residuals.shape
        scores = residuals / np.sqrt(np.mean(residuals**2, axis=0))
        window = weigh_lags(n_rows / 2)
        of_nodes = _autocorrelate(scores, len(window))

        sums = of_nodes.sum(axis=1)
        sums_over_pairs = sums**2 - np.sum(of_nodes**2, axis=1)
        inflation = 1 + 2 * window @ sums_over_pairs / (n_nodes * (n_nodes - 1))

        rank = covariate_basis.shape[1]
        of_covariates = _autocorrelate(covariate_basis, len(window)).sum(axis=1)
        cost = rank + 2 * window @ (of_covariates * sums / n_nodes)
        cost = max(rank, min(cost, _LARGEST_SHARE_SPENT * n_rows))
        return cls(scores=scores, inflation=max(float(inflation), 1.0), free_rows=n_rows - cost)

    def apply_bartlett(self, corr: Floats, deviations: Floats) -> ProductCovariance:
        """Return n times the covariance of a sample matrix, for n rows with this dependence.

        The matrix has these correlations and deviations. The scores are first given them too,
        since those of ranks or of incomplete rows are different.
        """
        n_rows, n_nodes = self.scores.shape
        window = weigh_lags(min(math.ceil(_LAGS_PER_INFLATION * self.inflation), n_rows / 2))
        require_memory(
            6 * len(window) * n_nodes**2,
            f"The autocovariances of {n_nodes} nodes at {len(window)} lags",
            "Use fewer nodes.",
        )
        scores = _recolour(self.scores, corr) * deviations
        terms = [scores.T @ scores / n_rows]
        for lag, weight in enumerate(window, start=1):
            # A lag and its negative add up to twice the terms of these two parts.
            lagged = np.sqrt(2 * weight) * (scores[:-lag].T @ scores[lag:]) / n_rows
            terms += [(lagged + lagged.T) / 2, (lagged - lagged.T) / 2]
        return ProductCovariance.of(terms)


def weigh_lags(bandwidth: float) -> Floats:
    """Return Parzen's weights of the lags from 1 up to the last one below the bandwidth."""
    shares = np.arange(1, math.ceil(bandwidth)) / bandwidth
    return np.where(shares <= 0.5, 1 - 6 * shares**2 + 6 * shares**3, 2 * (1 - shares) ** 3)


def _autocorrelate(columns: Floats, n_lags: int) -> Floats:
    """Return each column's autocorrelations from lag 1 on, as lags by columns."""
    length = fft.next_fast_len(len(columns) + n_lags, real=True)
    power = np.abs(fft.rfft(columns, length, axis=0)) ** 2
    sums_of_products = fft.irfft(power, length, axis=0)
    return sums_of_products[1 : n_lags + 1] / sums_of_products[0]


def _recolour(scores: Floats, corr: Floats) -> Floats:
    own_corr = scores.T @ scores / len(scores)
    if np.allclose(own_corr, corr):
        return scores
    eigenvalues, axes = np.linalg.eigh(own_corr)
    is_spanned = eigenvalues > _SMALLEST_EIGENVALUE
    whitening = axes[:, is_spanned] / np.sqrt(eigenvalues[is_spanned]) @ axes[:, is_spanned].T
    return scores @ (whitening @ take_square_root(corr))
