"""Predictability: the share R² of a node's variance that its neighbours explain.

With Σ the inverse of I - ρ, and ρ_a the node's partial correlations, the ratio of signal to noise
is s = R²/(1 - R²) = ρ_a' Σ ρ_a. So √s is the length of a nearly normal vector. Noise inflates it.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import optimize, special

from selgraph._common.types import Floats, Ints
from selgraph._gaussian.support import Support
from selgraph._targets.pivots import Pivot, ScoredPivot

_SURELY_NORMAL = 1e6  # a noncentrality beyond which SciPy's χ² is slow, and needless


@dataclass(frozen=True)
class Signal:
    """s, and its `slopes` in ρ. It is the form `metric` in the `pcor` of the node's `edges`."""

    ratio: float
    slopes: Floats
    edges: Ints
    pcor: Floats
    metric: Floats

    @property
    def share(self) -> float:
        return self.ratio / (1 + self.ratio)


@dataclass(frozen=True)
class Signals:
    """Σ is linearised at the refit, since the estimate's `pcor` need not have an inverse."""

    support: Support
    pcor: Floats
    refit_pcor: Floats
    refit_cov: Floats

    @classmethod
    def of(cls, support: Support, pcor: Floats, refit: Floats) -> "Signals":
        scales = np.sqrt(np.diag(refit))
        unit = refit / np.outer(scales, scales)
        return cls(support, pcor, -support.take(unit), np.linalg.inv(unit))

    def at(self, node: int) -> Signal:
        support, places = self.support, self.support.position[node]
        neighbours = np.setdiff1d(np.flatnonzero(places >= 0), node)
        edges, slopes = places[neighbours], np.zeros(len(support))
        metric = self.refit_cov[np.ix_(neighbours, neighbours)]
        reach = self.refit_cov[:, neighbours] @ self.pcor[edges]
        if not (at_refit := float(self.pcor[edges] @ reach[neighbours])):
            return Signal(0.0, slopes, edges, self.pcor[edges], metric)
        slopes[support.edges] = 2 * (reach[support.rows] * reach[support.cols])[support.edges]
        growth = np.exp(np.nansum(slopes * (self.pcor - self.refit_pcor)) / at_refit)
        slopes[edges] += 2 * reach[neighbours]
        slopes[np.isnan(self.pcor)] = 0.0
        return Signal(at_refit * growth, slopes * growth, edges, self.pcor[edges], metric * growth)


@dataclass(frozen=True)
class R2Noise:
    """Chance makes s about `inflation` times s + `across`: the variance across the vector."""

    inflation: float
    across: float
    variance: float

    @classmethod
    def of(cls, signal: Signal, edge_cov: Floats, f: float) -> "R2Noise":
        """Of the factor f by which k neighbours inflate θ_aa, only their own share inflates s."""
        if not signal.ratio:
            return cls(1.0, 0.0, 0.0)
        inflation = 1 + (f - 1) * len(signal.edges) / (len(signal.edges) + 2)
        spread = signal.metric @ edge_cov / inflation
        along = signal.pcor @ spread @ signal.metric @ signal.pcor / signal.ratio
        across = max(float(np.trace(spread) - along), 0.0)
        return cls(inflation, across, 2 * float(np.vdot(spread, spread.T)))

    def debiased(self, signal: Signal) -> float:
        """R² without that, which can be negative."""
        return 1 - 1 / (1 + signal.ratio / self.inflation - self.across)


@dataclass(frozen=True)
class R2Pivot(Pivot):
    """One R². On Fisher's scale, atanh R over `deviation` is a noncentral χ with `df` degrees.

    `fisher` is freed of the inflation. Selection has already undone a part of that, so the upper
    limit starts from the `plug_in` value.
    """

    estimate: float
    std_err: float
    fisher: float
    plug_in: float
    deviation: float
    df: float

    @classmethod
    def of(cls, signal: Signal, noise: R2Noise, std_err: float) -> "R2Pivot":
        """`std_err` is that of the estimate, by the delta method."""
        ratio = signal.ratio / noise.inflation
        of_length = std_err * (1 + signal.ratio) ** 2 / (2 * np.sqrt(ratio) * noise.inflation)
        fisher, deviation = np.arcsinh(np.sqrt(ratio)), of_length / np.sqrt(1 + ratio)
        df = 1 + noise.across * fisher / np.sqrt(ratio * (1 + ratio)) / deviation**2
        return cls(signal.share, std_err, fisher, np.arcsinh(np.sqrt(signal.ratio)), deviation, df)

    def tails(self, null: float) -> tuple[float, float]:
        if not 0 <= null < 1:
            return float(null >= 1), float(null < 0)
        centre = np.arctanh(np.sqrt(null)) / self.deviation
        return self._chance_of_more(centre), self._chance_of_less(centre)

    def limit(self, tail: float, side: int) -> float:
        chance = self._chance_of_more if side < 0 else self._chance_of_less
        if tail == 0 or side * (chance(0.0) - tail) <= 0:
            return float(side > 0 and tail == 0)
        farthest = self.plug_in / self.deviation + np.sqrt(self.df) + 40
        centre = optimize.brentq(lambda each: chance(each) - tail, 0, farthest, xtol=1e-9)
        return float(np.tanh(centre * self.deviation) ** 2)

    def _chance_of_more(self, centre: float) -> float:
        return _chi_tail(self.fisher / self.deviation, self.df, centre, is_upper=True)

    def _chance_of_less(self, centre: float) -> float:
        """An estimate below what noise alone gives must not shrink the interval to nothing."""
        length = max(self.plug_in / self.deviation, np.sqrt(special.chdtri(self.df, 0.5)))
        return _chi_tail(length, self.df, centre, is_upper=False)


def _chi_tail(length: float, df: float, centre: float, is_upper: bool) -> float:
    from scipy.stats import ncx2

    if centre**2 > _SURELY_NORMAL:
        score = length - np.sqrt(centre**2 + df - 1)
        return float(special.ndtr(-score if is_upper else score))
    return float((ncx2.sf if is_upper else ncx2.cdf)(length**2, df, centre**2))


class RecentredPivot(ScoredPivot):
    """A pivot around a corrected value, which still reports the plug-in `estimate`."""

    def __init__(self, pivot: ScoredPivot, estimate: float) -> None:
        self.estimate, self.std_err, self._pivot = estimate, pivot.std_err, pivot

    def score(self, null: Any) -> Any:
        return self._pivot.score(null)

    def null_at(self, score: float) -> Any:
        return self._pivot.null_at(score)
