"""The groups' estimates as one network, with the covariances between groups.

Covariances here have four axes: groups by entries by groups by entries. An entry is a partial
correlation, or the log of a diagonal entry of the precision matrix. See docs/method.md, "Groups".
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy import linalg

from selgraph._common.types import Floats, Ints
from selgraph._gaussian.covariance import Covariance
from selgraph._gaussian.definiteness import take_square_root
from selgraph._gaussian.refit import Refit
from selgraph._gaussian.support import Support
from selgraph._groups.groups import Group, are_linked, shared_cells
from selgraph._inference.estimate import PrecisionEstimate
from selgraph._inference.pcor.delta_method import (
    to_coordinates,
    to_precision,
    to_precision_estimate,
)
from selgraph._inference.pcor.parametrization import (
    PcorParametrization,
    sensitivity,
)
from selgraph._inference.pcor.robust import sandwich_weight


@dataclass(frozen=True)
class GroupRefit:
    """One group's refit, and the factor f by which it inflates each node's θ_ii."""

    refit: Refit
    degrees_of_freedom: float
    inflation: Floats

    @property
    def eta(self) -> Floats:
        return to_coordinates(self.refit.support, self.refit.params)


def stack_support(support: Support, n_groups: int) -> Support:
    """Return the support of a network that has one copy of this one for each group."""
    is_in_support = support.position >= 0
    return Support.of(linalg.block_diag(*(is_in_support for _ in range(n_groups))))


def estimate_cov_of_refits(
    groups: list[Group], parametrizations: list[PcorParametrization]
) -> Floats:
    """Return the covariance of all groups' refits, before any allowance for selection."""
    n_params = len(parametrizations[0].refit.support)
    cov = np.zeros((len(groups), n_params, len(groups), n_params))
    for g, own in enumerate(parametrizations):
        cov[g, :, g] = own.cov / own.sample.nobs
    if are_linked(groups):
        support = parametrizations[0].refit.support
        influences = []
        for group, own in zip(groups, parametrizations, strict=True):
            influence = (group.influence(support) * support.halving) @ sensitivity(own.refit).T
            influences.append(influence * np.sqrt(own.inflation))
        weight = min(sandwich_weight(group.units, support) for group in groups)
        add_dependence(cov, groups, influences, weight, support.edges)
    return cov


def add_dependence(
    cov: Floats, groups: list[Group], influences: list[Floats], weight: float, edges: Ints
) -> None:
    """Add the covariance between groups that share units, shrunk as each group's own is.

    A group's covariance is `weight` times the sandwich of its `influences`, plus a rest. The
    sandwiches come with their cross products, and the rests get the mean correlation of the
    `edges`. So the whole stays positive definite.
    """
    roots_of_rests = []
    for g, influence in enumerate(influences):
        rest = cov[g, :, g] - (weight * influence.T) @ influence
        roots_of_rests.append(take_square_root(rest))

    for g, h in combinations(range(len(groups)), 2):
        in_first, in_second = shared_cells(groups[g], groups[h])
        cross_products = influences[g][in_first].T @ influences[h][in_second]
        between = weight * cross_products
        if len(edges):
            norms = np.linalg.norm(influences[g], axis=0) * np.linalg.norm(influences[h], axis=0)
            correlations = np.diag(cross_products)[edges] / norms[edges]
            between += (correlations.mean() * roots_of_rests[g]) @ roots_of_rests[h]
        cov[g, :, h] += between
        cov[h, :, g] += between.T


def estimate_joint_network(
    refits: list[GroupRefit], shift: Floats, cov: Floats
) -> PrecisionEstimate:
    """Return the estimate of the one large network. It takes over `cov`, and changes it."""
    eta = np.array([own.eta + shift for own in refits])
    for g, own in enumerate(refits):
        _allow_for_scaling(eta[g], cov, g, own)
    support = stack_support(refits[0].refit.support, len(refits))
    flat_cov = Covariance(cov.reshape(len(support), len(support)))
    # The covariance is already that of η, and not of √n η.
    return to_precision_estimate(support, eta.ravel(), flat_cov, nobs=1)


def _allow_for_scaling(eta: Floats, cov: Floats, g: int, own: GroupRefit) -> None:
    """Move group g's log θ_ii to log θ_ii Σ_ii, so that differences allow for the error of scaling.

    That is -log(1 - R²) of a node on its neighbours. Each neighbour adds a χ²₁/n to it, even if it
    explains nothing. Partial correlations stay as they are.
    """
    support = own.refit.support
    sigma = own.refit.cov
    df = own.degrees_of_freedom
    diagonal = support.diagonal
    variances = np.diag(sigma)

    # The slopes of each log Σ_ii in η, by the chain rule through the precision entries.
    variances_by_entries = -2 * support.halving * sigma[:, support.rows] * sigma[:, support.cols]
    _, entries_by_eta = to_precision(support, own.eta)
    slopes = (variances_by_entries / variances[:, None]) @ entries_by_eta

    cov[g, diagonal] += np.tensordot(slopes, cov[g], 1)
    cov[:, :, g, diagonal] += cov[:, :, g] @ slopes.T
    cov[g, diagonal, g, diagonal] += 2 * np.maximum(support.degrees, 1) / df**2
    eta[diagonal] += np.log(variances / own.inflation * df / (df - 2))
