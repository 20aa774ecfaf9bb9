"""The moments of a normal law on one orthant, by expectation propagation.

The density is exp(-u'Qu/2 + b'u), and each coordinate with a sign has to keep it. A Gaussian
site exp(-τ u²/2 + ν u) stands in for each wall. It is chosen so that its coordinate has the
mean and variance that it would have with the real wall and all the other sites.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from selgraph._common.errors import FitError
from selgraph._common.runtime import progress
from selgraph._common.types import Floats
from selgraph._gaussian import dense
from selgraph._gaussian.conjugate_gradients import solve_iteratively
from selgraph._gaussian.normal import truncation

_MAX_ROUNDS = 100
_CHEAP_UPDATES = 12
_COSTLY_SIDE = 1000  # from here on, a first guess costs less than the round that it can save
_DAMPING = 0.9
_TOLERANCE = 1e-4  # on means in standard deviations, and on ratios of variances


@dataclass(frozen=True)
class Moments:
    """The covariance V is root' root, with `root` lower triangular and `variances` its diagonal.

    A coordinate without its own site has the standard deviation `cavity_deviations` (√c), and a
    mean that lies `scores` (z) of those inside its wall.
    """

    mean: Floats
    root: Floats
    variances: Floats
    cavity_deviations: Floats
    scores: Floats


@dataclass(frozen=True)
class _Sites:
    """`stiffness` is τ and `pull` is ν. A sign of 0 leaves its coordinate free."""

    signs: Floats
    stiffness: Floats
    pull: Floats

    def tilted(self, mean: Floats, cavity: Floats) -> tuple[Floats, Floats, Floats]:
        """Each coordinate's score, mean and variance with the real wall in place of its site."""
        cavity_mean = mean + cavity * (self.stiffness * mean - self.pull)
        scores = self.signs * cavity_mean / np.sqrt(cavity)
        push, lost = truncation(scores)
        tilted_mean = cavity_mean + self.signs * np.sqrt(cavity) * push
        return scores, tilted_mean, cavity * (1 - np.abs(self.signs) * lost)

    def updated(self, mean: Floats, cavity: Floats) -> tuple["_Sites", float]:
        """Better sites, and how far these ones miss the tilted moments."""
        _, tilted_mean, tilted_variance = self.tilted(mean, cavity)
        variance = 1 / (1 / cavity + self.stiffness)
        misses = (tilted_mean - mean) / np.sqrt(variance), tilted_variance / variance - 1
        stiffness = self.stiffness + _DAMPING * (1 / tilted_variance - 1 / variance)
        pull = self.pull + _DAMPING * (tilted_mean / tilted_variance - mean / variance)
        return _Sites(self.signs, stiffness, pull), float(np.abs(misses).max())


@dataclass(frozen=True)
class _Guide:
    """Cheap stand-ins for a factorisation: products with V, and the cavities of any sites."""

    times_cov: Callable[[Floats], Floats]
    cavity_at: Callable[[_Sites], Floats]

    @classmethod
    def if_independent(cls, diagonal: Floats) -> "_Guide":
        return cls(lambda vector: vector / diagonal, lambda _: 1 / diagonal)

    @classmethod
    def fixed(cls, root: Floats, cavity: Floats) -> "_Guide":
        return cls(partial(dense.gram_times, root), lambda _: cavity)

    @classmethod
    def near(cls, known: _Sites, root: Floats, variances: Floats) -> "_Guide":
        """A site that takes a share of its own variance takes ρ² times that from the others'."""
        spill = dense.squared_correlations(root, variances)
        precision = 1 / variances - known.stiffness

        def cavity_at(sites: _Sites) -> Floats:
            stiffening = (sites.stiffness - known.stiffness) * variances
            share = stiffening / (1 + stiffening)
            growth = spill(share) / (variances * precision)
            # To first order this is 1 + growth. The square leaves the least error beyond that.
            return 1 / (precision * np.maximum(1 + growth / 2, 0.5) ** 2)

        return cls(partial(dense.gram_times, root), cavity_at)


@dataclass(frozen=True)
class _Normal:
    """The law without walls. `gradient` is Q start - b."""

    quadratic: Floats
    start: Floats
    gradient: Floats

    def descent(self, sites: _Sites, mean: Floats) -> Floats:
        own = self.gradient + dense.symmetric_times(self.quadratic, mean - self.start)
        return sites.pull - sites.stiffness * mean - own

    def times_precision(self, sites: _Sites, vector: Floats) -> Floats:
        return dense.symmetric_times(self.quadratic, vector) + sites.stiffness * vector

    def settle(self, sites: _Sites, mean: Floats, guide: _Guide, goal: float) -> _Sites:
        """Update the sites without a factorisation, for as long as that helps."""
        last_miss = np.inf
        for _ in range(_CHEAP_UPDATES):
            step = solve_iteratively(
                partial(self.times_precision, sites),
                guide.times_cov,
                self.descent(sites, mean),
                tolerance=0.05,
                max_steps=60,
            )
            if step is None:
                break
            mean = mean + step
            better, miss = sites.updated(mean, guide.cavity_at(sites))
            if not miss < 2 * last_miss:
                break
            sites, last_miss = better, miss
            if miss < goal:
                break
        return sites


def propagate(quadratic: Floats, start: Floats, gradient: Floats, signs: Floats) -> Moments:
    """`gradient` is Q start - b.

    A round factorises, and only that accepts the sites. Between rounds they settle on cheap
    approximations, so that two or three rounds mostly suffice.
    """
    normal, root = _Normal(quadratic, start, gradient), np.empty_like(quadratic)
    sites = _Sites(signs, np.zeros(len(start)), np.zeros(len(start)))
    if len(start) >= _COSTLY_SIDE:
        sites = normal.settle(sites, start, _Guide.if_independent(np.diag(quadratic)), goal=0.05)
    for _ in progress(iter(range(_MAX_ROUNDS)), "adjusting for selection"):
        dense.invert_factor(dense.factorize(dense.add_diagonal(quadratic, sites.stiffness, root)))
        variances = np.einsum("ij,ij->j", root, root)
        mean = start + dense.gram_times(root, normal.descent(sites, start))
        cavity = 1 / (1 / variances - sites.stiffness)
        better, miss = sites.updated(mean, cavity)
        if miss < _TOLERANCE:
            return Moments(mean, root, variances, np.sqrt(cavity), sites.tilted(mean, cavity)[0])
        goal = _TOLERANCE if miss < 1 else 0.01  # far off, the guide itself is no better
        if miss < 10 * _TOLERANCE:
            sites = normal.settle(better, mean, _Guide.fixed(root, cavity), goal)
        else:
            sites = normal.settle(better, mean, _Guide.near(sites, root, variances), goal)
    raise FitError(
        f"The adjustment for selection did not converge in {_MAX_ROUNDS} rounds. Nearly collinear "
        "nodes cause this: merge or drop them, or use method='fission'."
    )
