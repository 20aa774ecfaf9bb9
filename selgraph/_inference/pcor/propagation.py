"""The moments of a normal distribution on one orthant, by expectation propagation.

The density is proportional to exp(-u'Qu/2 + b'u), and each coordinate that has a sign must keep
it. A Gaussian factor exp(-τ u²/2 + ν u), called a site, stands in for each of those constraints.
Together the sites give a normal approximation with covariance V = (Q + diag(τ))⁻¹.

A coordinate's cavity distribution is its marginal without its own site. Its tilted distribution is
the cavity with the real constraint, a truncated normal. The sites are right once each coordinate
has the mean and variance of its tilted distribution.

See docs/method.md, 'The default estimator'.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from selgraph._common.errors import FitError
from selgraph._common.runtime import steps_up_to
from selgraph._common.types import Floats
from selgraph._gaussian import dense
from selgraph._gaussian.conjugate_gradients import solve_iteratively
from selgraph._gaussian.normal import truncated_moments

_MAX_ROUNDS = 100
_DAMPING = 0.9  # the share of a full update that the sites take
_COSTLY_SIDE = 1000  # from here on, a first guess costs less than the round that it can save

# The mismatch is on means in standard deviations, and on ratios of variances.
_TOLERANCE = 1e-4
_NEARLY_CONVERGED = 10  # within this multiple of the tolerance, the cavities hardly move
_FAR_OFF = 1.0  # beyond this mismatch, an approximation is good for a rough goal only
_ROUGH_GOAL = 0.01
_FIRST_GUESS_GOAL = 0.05

# For the updates between two factorisations.
_MAX_CHEAP_UPDATES = 12
_MAX_MISMATCH_GROWTH = 2  # an update that multiplies the mismatch by this much is dropped
_MEAN_TOLERANCE = 0.05
_MAX_MEAN_ITERATIONS = 60
_SMALLEST_ROOT_FACTOR = 0.5  # a predicted cavity variance is at most four times the known one


@dataclass(frozen=True)
class Moments:
    """The normal approximation, and each coordinate's cavity distribution.

    Attributes
    ----------
    mean
        μ.
    root
        The lower triangular matrix with V = root' root.
    variances
        The diagonal of V.
    cavity_deviations
        The standard deviations √c of the cavities.
    scores
        z: by how many of those a cavity's mean lies on the allowed side of 0.
    """

    mean: Floats
    root: Floats
    variances: Floats
    cavity_deviations: Floats
    scores: Floats


def propagate(quadratic: Floats, start: Floats, gradient: Floats, signs: Floats) -> Moments:
    """The moments of u, given that it has these `signs`. A sign of 0 leaves a coordinate free.

    `quadratic` is Q, and `gradient` is Q start - b. Raises FitError if the sites do not converge.

    Each round factorises Q + diag(τ), and only such a round can accept the sites. Between rounds
    they are improved on cheap approximations, so that two or three rounds mostly suffice.
    """
    size = len(start)
    normal = _UnconstrainedNormal(quadratic, start, gradient)
    root = np.empty_like(quadratic)
    sites = _Sites(signs, precisions=np.zeros(size), linear_terms=np.zeros(size))
    if size >= _COSTLY_SIDE:
        as_if_independent = _Approximation.as_if_independent(np.diag(quadratic))
        sites = _improve_sites(normal, sites, start, as_if_independent, _FIRST_GUESS_GOAL)

    for _ in steps_up_to(_MAX_ROUNDS, "adjusting for selection"):
        dense.add_diagonal(quadratic, sites.precisions, out=root)
        dense.factorize(root)
        dense.invert_factor(root)
        variances = np.einsum("ij,ij->j", root, root)
        mean = start + dense.gram_times(root, normal.log_density_gradient(sites, start))
        cavity_variances = 1 / (1 / variances - sites.precisions)

        better_sites, mismatch = sites.match_moments(mean, cavity_variances)
        if mismatch < _TOLERANCE:
            return Moments(
                mean=mean,
                root=root,
                variances=variances,
                cavity_deviations=np.sqrt(cavity_variances),
                scores=sites.tilt(mean, cavity_variances).scores,
            )

        if mismatch < _NEARLY_CONVERGED * _TOLERANCE:
            approximation = _Approximation.with_fixed_cavities(root, cavity_variances)
        else:
            approximation = _Approximation.near(sites, root, variances)
        goal = _TOLERANCE if mismatch < _FAR_OFF else _ROUGH_GOAL
        sites = _improve_sites(normal, better_sites, mean, approximation, goal)
        del approximation  # it may hold a matrix of the size of Q
    raise FitError(
        "Merge or drop nodes that are nearly collinear, or use method='fission'. The adjustment "
        f"for selection did not converge in {_MAX_ROUNDS} rounds."
    )


@dataclass(frozen=True)
class _Tilted:
    """The mean and variance of each coordinate's tilted distribution, and its cavity's z."""

    mean: Floats
    variances: Floats
    scores: Floats


@dataclass(frozen=True)
class _Sites:
    """Each coordinate's sign, and the τ (`precisions`) and ν (`linear_terms`) of its site."""

    signs: Floats
    precisions: Floats
    linear_terms: Floats

    def tilt(self, mean: Floats, cavity_variances: Floats) -> _Tilted:
        """Put each real constraint in the place of its site. `mean` is that with all the sites."""
        cavity_mean = mean + cavity_variances * (self.precisions * mean - self.linear_terms)
        cavity_deviations = np.sqrt(cavity_variances)
        scores = self.signs * cavity_mean / cavity_deviations
        standard_shifts, lost_shares = truncated_moments(scores)
        kept_shares = np.where(self.signs == 0, 1.0, 1 - lost_shares)
        return _Tilted(
            mean=cavity_mean + self.signs * cavity_deviations * standard_shifts,
            variances=cavity_variances * kept_shares,
            scores=scores,
        )

    def match_moments(self, mean: Floats, cavity_variances: Floats) -> tuple["_Sites", float]:
        """Better sites, and the largest mismatch of the present ones with the tilted moments."""
        tilted = self.tilt(mean, cavity_variances)
        variances = 1 / (1 / cavity_variances + self.precisions)
        mean_mismatches = (tilted.mean - mean) / np.sqrt(variances)
        variance_mismatches = tilted.variances / variances - 1
        mismatch = float(np.abs([mean_mismatches, variance_mismatches]).max())

        precision_steps = 1 / tilted.variances - 1 / variances
        linear_steps = tilted.mean / tilted.variances - mean / variances
        better_sites = _Sites(
            signs=self.signs,
            precisions=self.precisions + _DAMPING * precision_steps,
            linear_terms=self.linear_terms + _DAMPING * linear_steps,
        )
        return better_sites, mismatch


@dataclass(frozen=True)
class _UnconstrainedNormal:
    """The distribution without its constraints. `quadratic` is Q, and `gradient` is Q start - b."""

    quadratic: Floats
    start: Floats
    gradient: Floats

    def log_density_gradient(self, sites: _Sites, point: Floats) -> Floats:
        """ν + b - (Q + diag(τ)) point. V times this is the step from `point` to the mean."""
        from_sites = sites.linear_terms - sites.precisions * point
        gradient_here = self.gradient + dense.symmetric_times(self.quadratic, point - self.start)
        return from_sites - gradient_here

    def times_precision(self, sites: _Sites, vector: Floats) -> Floats:
        """(Q + diag(τ)) vector."""
        return dense.symmetric_times(self.quadratic, vector) + sites.precisions * vector


@dataclass(frozen=True)
class _Approximation:
    """Cheap stand-ins for a factorisation: products with V, and the cavities under any sites."""

    times_cov: Callable[[Floats], Floats]
    cavity_variances_at: Callable[[_Sites], Floats]

    @classmethod
    def as_if_independent(cls, diagonal: Floats) -> "_Approximation":
        """From the `diagonal` of Q alone."""
        return cls(
            times_cov=lambda vector: vector / diagonal,
            cavity_variances_at=lambda sites: 1 / diagonal,
        )

    @classmethod
    def with_fixed_cavities(cls, root: Floats, cavity_variances: Floats) -> "_Approximation":
        """From the last factorisation, as if the sites had not moved since."""
        return cls(
            times_cov=partial(dense.gram_times, root),
            cavity_variances_at=lambda sites: cavity_variances,
        )

    @classmethod
    def near(cls, known: _Sites, root: Floats, variances: Floats) -> "_Approximation":
        """From the factorisation at the sites `known`, with cavities that follow the sites.

        A site that removes a share of its own coordinate's variance removes ρ² times that share
        from a coordinate whose correlation with it is ρ.
        """
        times_squared_correlations = dense.squared_correlations(root, variances)
        known_cavity_precisions = 1 / variances - known.precisions

        def cavity_variances_at(sites: _Sites) -> Floats:
            own_growth = (sites.precisions - known.precisions) * variances
            removed_by_own_site = own_growth / (1 + own_growth)
            removed_by_other_sites = times_squared_correlations(removed_by_own_site)
            growth = removed_by_other_sites / (variances * known_cavity_precisions)
            # To first order, a cavity's precision grows by the factor 1 + growth. Writing that as
            # a square leaves a smaller error beyond the first order.
            root_factors = np.maximum(1 + growth / 2, _SMALLEST_ROOT_FACTOR)
            return 1 / (known_cavity_precisions * root_factors**2)

        return cls(
            times_cov=partial(dense.gram_times, root), cavity_variances_at=cavity_variances_at
        )


def _improve_sites(
    normal: _UnconstrainedNormal,
    sites: _Sites,
    mean: Floats,
    approximation: _Approximation,
    goal: float,
) -> _Sites:
    """Update the sites without a factorisation, while that helps and the mismatch exceeds `goal`.

    `mean` is a guess at the mean under these sites.
    """
    previous_mismatch = np.inf
    for _ in range(_MAX_CHEAP_UPDATES):
        step = solve_iteratively(
            multiply=partial(normal.times_precision, sites),
            precondition=approximation.times_cov,
            target=normal.log_density_gradient(sites, mean),
            tolerance=_MEAN_TOLERANCE,
            max_steps=_MAX_MEAN_ITERATIONS,
        )
        if step is None:
            break
        mean = mean + step
        better_sites, mismatch = sites.match_moments(mean, approximation.cavity_variances_at(sites))
        if not mismatch < _MAX_MISMATCH_GROWTH * previous_mismatch:  # which also catches NaN
            break
        sites = better_sites
        previous_mismatch = mismatch
        if mismatch < goal:
            break
    return sites
