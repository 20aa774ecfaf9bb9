"""The moments of a normal law on one orthant, by expectation propagation.

The density is exp(-u'Qu/2 + b'u), and each coordinate with a sign has to keep it. A Gaussian
site exp(-τ u²/2 + ν u) stands in for each wall. It is chosen so that its coordinate has the
mean and variance that it would have with the real wall and all the other sites.
"""

from dataclasses import dataclass

import numpy as np

from selgraph._errors import FitError
from selgraph._gaussian import dense
from selgraph._gaussian.normal import truncation
from selgraph._runtime import progress
from selgraph._types import Floats

_MAX_ROUNDS = 100
_CHEAP_UPDATES = 3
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

    def updated(self, mean: Floats, cavity: Floats) -> "_Sites":
        _, tilted_mean, tilted_variance = self.tilted(mean, cavity)
        variance = 1 / (1 / cavity + self.stiffness)
        return _Sites(
            self.signs,
            self.stiffness + _DAMPING * (1 / tilted_variance - 1 / variance),
            self.pull + _DAMPING * (tilted_mean / tilted_variance - mean / variance),
        )


def propagate(quadratic: Floats, start: Floats, gradient: Floats, signs: Floats) -> Moments:
    """`gradient` is Q start - b.

    Only the variances need a factorisation, and they settle sooner than the means. So each round
    updates the sites several times at fixed cavity variances.
    """
    root = np.empty_like(quadratic)

    def descent(sites: _Sites, mean: Floats) -> Floats:
        return sites.pull - sites.stiffness * mean - gradient - dense.times(quadratic, mean - start)

    def times_cov(vector: Floats) -> Floats:
        return dense.gram_times(root, vector)

    def lagged_step(sites: _Sites, mean: Floats) -> Floats | None:
        return dense.conjugate_gradients(
            lambda vector: dense.times(quadratic, vector) + sites.stiffness * vector,
            times_cov,
            descent(sites, mean),
            tolerance=0.05,
            max_steps=20,
        )

    sites = _Sites(signs, np.zeros(len(start)), np.zeros(len(start)))
    for _ in progress(iter(range(_MAX_ROUNDS)), "adjusting for selection"):
        dense.invert_factor(dense.factorize(dense.stiffened(quadratic, sites.stiffness, root)))
        variances = np.einsum("ij,ij->j", root, root)
        mean = start + times_cov(descent(sites, start))
        cavity = 1 / (1 / variances - sites.stiffness)
        scores, tilted_mean, tilted_variances = sites.tilted(mean, cavity)
        misses = (tilted_mean - mean) / np.sqrt(variances), tilted_variances / variances - 1
        if np.abs(misses).max() < _TOLERANCE:
            return Moments(mean, root, variances, np.sqrt(cavity), scores)
        sites = sites.updated(mean, cavity)
        for _ in range(_CHEAP_UPDATES):
            if (step := lagged_step(sites, mean)) is None:
                break
            mean = mean + step
            sites = sites.updated(mean, cavity)
    raise FitError(
        f"The adjustment for selection did not converge in {_MAX_ROUNDS} rounds. Nearly collinear "
        "nodes cause this: merge or drop them, or use method='fission'."
    )
