"""Predictability: the share R² of a node's variance that its neighbours explain.

With ρ the matrix of partial correlations, Σ the inverse of I - ρ, and ρₐ the node's own partial
correlations, the ratio of signal to noise is

    s = R² / (1 - R²) = ρₐ' Σ ρₐ

So √s is the length of a nearly normal vector, in the metric Σ. Sampling error inflates that length,
and the pivot allows for it. See docs/method.md, 'Predictability'.
"""

from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from selgraph._common.types import Floats, Ints
from selgraph._gaussian.scaling import to_correlation
from selgraph._gaussian.support import Support
from selgraph._targets.pivots import LOWER, UPPER, FloatOrArray, Pivot, ScoredPivot

_NORMAL_NONCENTRALITY = 1e6  # beyond this SciPy's noncentral χ² is slow, and a normal does as well
_SEARCH_MARGIN = 40  # standard errors; no tail that a float can hold reaches farther
_LIMIT_TOLERANCE = 1e-9
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Signal:
    """One node's ratio of signal to noise, s = pcor' metric pcor.

    Attributes
    ----------
    ratio
        s.
    slopes
        Its derivatives in all partial correlations, over the support.
    edges
        The positions of the node's k edges in the support.
    pcor
        Their partial correlations, ρₐ.
    metric
        k x k: the block of Σ for the node's neighbours.
    growth_slopes
        The derivatives of the step by which log s was moved from the refit to the estimate. None
        if the estimate is the refit, so that there was no step.
    """

    ratio: float
    slopes: Floats
    edges: Ints
    pcor: Floats
    metric: Floats
    growth_slopes: Floats | None = None

    @property
    def share(self) -> float:
        """R²."""
        return self.ratio / (1 + self.ratio)


@dataclass(frozen=True)
class Signals:
    """Gives the `Signal` of any node of one network.

    The estimate's I - ρ need not have an inverse. So Σ is taken at the refit, where it is
    `refit_cov`, and log s is moved from there to the estimate by its slope. `pcor` and `refit_pcor`
    run over the support.
    """

    support: Support
    pcor: Floats
    refit_pcor: Floats
    refit_cov: Floats

    @classmethod
    def of(cls, support: Support, pcor: Floats, refit: Floats) -> "Signals":
        """From the estimate's partial correlations, and the refit's precision matrix."""
        unit_precision = to_correlation(refit)
        return cls(
            support=support,
            pcor=pcor,
            refit_pcor=-support.take(unit_precision),
            refit_cov=np.asarray(np.linalg.inv(unit_precision), dtype=float),
        )

    def at(self, node: int) -> Signal:
        """The signal of this node."""
        support = self.support
        neighbours, edges = support.find_neighbours(node)
        own_pcor = self.pcor[edges]
        metric = self.refit_cov[np.ix_(neighbours, neighbours)]
        slopes = np.zeros(len(support))

        # Σρₐ: the covariance of every node with this node's prediction from its neighbours.
        cov_with_prediction = self.refit_cov[:, neighbours] @ own_pcor
        ratio_at_refit = float(own_pcor @ cov_with_prediction[neighbours])
        if ratio_at_refit == 0:
            return Signal(ratio=0.0, slopes=slopes, edges=edges, pcor=own_pcor, metric=metric)

        # Every edge acts on s through Σ. That part moves s from the refit to the estimate.
        products = cov_with_prediction[support.rows] * cov_with_prediction[support.cols]
        slopes[support.edges] = 2 * products[support.edges]
        change_in_ratio = np.nansum(slopes * (self.pcor - self.refit_pcor))
        growth = np.exp(change_in_ratio / ratio_at_refit)
        has_grown = abs(growth - 1) > _ROUNDING
        growth_slopes = np.where(np.isnan(self.pcor), 0.0, slopes / ratio_at_refit)

        # The node's own edges also act through ρₐ.
        slopes[edges] += 2 * cov_with_prediction[neighbours]
        slopes[np.isnan(self.pcor)] = 0.0
        return Signal(
            ratio=ratio_at_refit * growth,
            slopes=slopes * growth,
            edges=edges,
            pcor=own_pcor,
            metric=metric * growth,
            growth_slopes=growth_slopes if has_grown else None,
        )


@dataclass(frozen=True)
class R2Noise:
    """What sampling error does to s: on average, its estimate is `inflation` (s + `across`).

    `across` is the variance of the vector ρₐ across its own direction. `variance` is the
    second-order part of the variance of s, which the delta method leaves out.
    """

    inflation: float
    across: float
    variance: float

    @classmethod
    def of(cls, signal: Signal, edge_cov: Floats, f: float) -> "R2Noise":
        """From the covariance of `signal.pcor`, and the factor `f` that inflates the node's θₐₐ."""
        if signal.ratio == 0:
            return cls(inflation=1.0, across=0.0, variance=0.0)

        # f counts k + 2 lost degrees of freedom, and only the k of the neighbours inflate s.
        n_neighbours = len(signal.edges)
        inflation = 1 + (f - 1) * n_neighbours / (n_neighbours + 2)

        cov_in_metric = signal.metric @ edge_cov / inflation
        total_variance = np.trace(cov_in_metric)
        variance_along = signal.pcor @ cov_in_metric @ signal.metric @ signal.pcor / signal.ratio
        return cls(
            inflation=inflation,
            across=max(float(total_variance - variance_along), 0.0),
            variance=2 * float(np.vdot(cov_in_metric, cov_in_metric.T)),
        )

    def debiased_r2(self, signal: Signal) -> float:
        """R² without the bias of this noise. It can be negative."""
        debiased_ratio = signal.ratio / self.inflation - self.across
        return 1 - 1 / (1 + debiased_ratio)


@dataclass(frozen=True)
class R2Pivot(Pivot):
    """One R². On Fisher's scale, atanh R over its standard error is taken to be a noncentral χ.

    Attributes
    ----------
    fisher
        The estimate of atanh R, freed of the inflation. It gives the lower limit.
    plug_in_fisher
        The same, with the inflation left in. It gives the upper limit, since selection has already
        undone a part of the inflation.
    fisher_std_err
        The standard error of `fisher`.
    df
        The degrees of freedom of the χ, which carry the variance across the vector.
    """

    estimate: float
    std_err: float
    fisher: float
    plug_in_fisher: float
    fisher_std_err: float
    df: float

    @classmethod
    def of(cls, signal: Signal, noise: R2Noise, std_err: float) -> "R2Pivot":
        """The pivot of the signal's R², whose `std_err` is by the delta method."""
        ratio = signal.ratio / noise.inflation
        length = np.sqrt(ratio)
        fisher = np.arcsinh(length)  # this equals atanh R

        # The delta method, from R² to s, to √s, and to asinh √s.
        ratio_std_err = std_err * (1 + signal.ratio) ** 2 / noise.inflation
        length_std_err = ratio_std_err / (2 * length)
        fisher_std_err = length_std_err / np.sqrt(1 + ratio)

        # Each degree of freedom beyond the first adds 1 to the mean of the squared χ.
        bias_of_squared_fisher = noise.across * fisher / np.sqrt(ratio * (1 + ratio))
        return cls(
            estimate=signal.share,
            std_err=std_err,
            fisher=fisher,
            plug_in_fisher=np.arcsinh(np.sqrt(signal.ratio)),
            fisher_std_err=fisher_std_err,
            df=1 + bias_of_squared_fisher / fisher_std_err**2,
        )

    def tails(self, null: float) -> tuple[float, float]:
        if null < 0:
            return 0.0, 1.0
        if null >= 1:
            return 1.0, 0.0
        centre = np.arctanh(np.sqrt(null)) / self.fisher_std_err
        return self._upper_tail(centre), self._lower_tail(centre)

    def limit(self, tail: float, side: int) -> float:
        if tail == 0:
            return 1.0 if side == UPPER else 0.0

        def excess(centre: float) -> float:
            pvalue = self._upper_tail(centre) if side == LOWER else self._lower_tail(centre)
            return pvalue - tail

        # As the centre grows, the upper tail rises and the lower tail falls.
        has_no_positive_root = side * excess(0.0) <= 0
        if has_no_positive_root:
            return 0.0
        farthest = self.plug_in_fisher / self.fisher_std_err + np.sqrt(self.df) + _SEARCH_MARGIN
        centre = optimize.brentq(excess, 0, farthest, xtol=_LIMIT_TOLERANCE)
        return float(np.tanh(centre * self.fisher_std_err) ** 2)

    def _upper_tail(self, centre: float) -> float:
        """`centre` is the null value of atanh R, in standard errors."""
        length = self.fisher / self.fisher_std_err
        return _noncentral_chi_tail(length, self.df, centre, is_upper=True)

    def _lower_tail(self, centre: float) -> float:
        # An estimate below what noise alone gives must not shrink the interval to nothing.
        median_of_pure_noise = np.sqrt(special.chdtri(self.df, 0.5))
        length = max(self.plug_in_fisher / self.fisher_std_err, median_of_pure_noise)
        return _noncentral_chi_tail(length, self.df, centre, is_upper=False)


def _noncentral_chi_tail(length: float, df: float, centre: float, is_upper: bool) -> float:
    """The chance that a normal vector is longer (`is_upper`) or shorter than `length`.

    The vector has `df` independent coordinates of variance 1, and its mean has the length `centre`.
    """
    from scipy.stats import ncx2  # slow to import

    noncentrality = centre**2
    if noncentrality > _NORMAL_NONCENTRALITY:
        score = length - np.sqrt(noncentrality + df - 1)
        return float(special.ndtr(-score if is_upper else score))
    if is_upper:
        return float(ncx2.sf(length**2, df, noncentrality))
    return float(ncx2.cdf(length**2, df, noncentrality))


class RecentredPivot(ScoredPivot):
    """Tests as `pivot` does, around a debiased value, but reports the plug-in `estimate`."""

    def __init__(self, pivot: ScoredPivot, estimate: float) -> None:
        self.estimate = estimate
        self.std_err = pivot.std_err
        self._pivot = pivot

    def score(self, null: FloatOrArray) -> FloatOrArray:
        return self._pivot.score(null)

    def null_at(self, score: float) -> FloatOrArray:
        return self._pivot.null_at(score)
