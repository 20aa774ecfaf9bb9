"""One graph from the pooled matrix, and each group's estimate on it.

With δ = η̃ - η̄ and D = L W L'/n the pooled matrix's adjustment for selection and its variance,

    η̃_g = η̄_g + δ,    Cov(η̃_g, η̃_h) = Cov(η̄_g, η̄_h) + D.

Both cancel in a difference. The groups together are one network whose blocks share no edge, so
all that works on a network works on them.
"""

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
from scipy import linalg

from selgraph._common.errors import FitError
from selgraph._common.memory import require_memory
from selgraph._common.types import Floats
from selgraph._gaussian.covariance import Covariance
from selgraph._gaussian.refit import Refit
from selgraph._gaussian.support import Support
from selgraph._groups.groups import Group, are_linked, shared_cells, split
from selgraph._groups.pooling import Pooled
from selgraph._inference.estimate import PrecisionEstimate
from selgraph._inference.pcor.delta_method import to_precision, to_precision_estimate
from selgraph._inference.pcor.parametrization import PcorParametrization, sensitivity
from selgraph._inference.pcor.robust import sandwich_weight
from selgraph._methods.cost import Cost
from selgraph._methods.fit import (
    Fit,
    SelectedGraph,
    build_fit,
    estimating,
    refit_on,
    require_positive_variances,
    select_and_refit,
)
from selgraph._settings import Settings


@dataclass(frozen=True)
class GroupFit:
    """`joint` is the estimate of the one large network. Its blocks each have unit variances.

    `weights` and `nobs` are those of the pooled matrix that selected. `refit` is the pooled one.
    `refit_covs`, groups by groups by edges, has the covariances of `refit_pcor`.
    """

    fits: list[Fit]
    joint: PrecisionEstimate
    weights: Floats
    nobs: int
    refit: Floats
    refit_covs: Floats

    @property
    def refit_pcor(self) -> Floats:
        """Groups by edges: the partial correlations without δ."""
        truncation = [fit.estimate.truncation for fit in self.fits]
        edges = self.fits[0].estimate.support.edges
        return np.array([own.refit_pcor[edges] for own in truncation if own is not None])

    @property
    def signs(self) -> Floats:
        """Those that selection gave the partial correlations."""
        support = self.fits[0].estimate.support
        return -np.sign(support[support.edges].take(self.fits[0].selected.precision))

    @property
    def stacked(self) -> Fit:
        """The fit of the one large network. It counts as having the smallest group's rows."""
        smallest = min(self.fits, key=lambda fit: fit.n_units)
        penalised = linalg.block_diag(*[smallest.selected.precision] * len(self.fits))
        selected = replace(smallest.selected, precision=penalised)
        refit = linalg.block_diag(*(fit.refit for fit in self.fits))
        return replace(smallest, selected=selected, refit=refit, estimate=self.joint)


def stacked_support(support: Support, n_groups: int) -> Support:
    return Support.of(linalg.block_diag(*[support.position >= 0] * n_groups))


def parts(groups: list[Group], settings: Settings) -> tuple[list[Group], list[Group]]:
    """The groups as they select, and as they refit."""
    return split(groups, settings) if settings.method == "split" else (groups, groups)


def fit_groups(selecting: list[Group], inferring: list[Group], settings: Settings) -> GroupFit:
    assert settings.cov_type is not None
    is_split, chooser = settings.method == "split", Pooled.of(selecting)
    pooled = (Pooled.of(inferring) if is_split else chooser).sample
    choice = select_and_refit(chooser.sample, pooled, settings)
    size, fits = len(choice.refit.support), []
    work = f"Comparing {len(inferring)} groups on {len(choice.refit.support.edges)} edges"
    remedy = Cost(chooser.sample, pooled, settings).remedy(len(choice.refit.support.edges))
    require_memory((len(inferring) + 2) ** 2 * size**2, work, remedy)
    own = [PcorParametrization(g.sample, _refit(choice, g), settings.cov_type) for g in inferring]
    with estimating(choice):
        shift, added, truncation = np.zeros(size), np.zeros((size, size)), None
        shared = PcorParametrization(pooled, choice.refit, settings.cov_type)
        if (effect := choice.effect(shared)) is not None:
            shift, truncation = shared.shift(effect), effect.truncation
            added = Covariance(added, effect.spread).matrix() / pooled.nobs
        for before, group, each in zip(selecting, inferring, own, strict=True):
            own_cov = Covariance(each.cov + group.sample.nobs * added)
            estimate = require_positive_variances(
                each.estimate(each.at_refit + shift, own_cov, truncation)
            )
            notes = before.sample.notes + group.sample.notes if is_split else ()
            fit = build_fit(replace(choice, refit=each.refit), group.sample, estimate, notes)
            fits.append(replace(fit, group=group.label))
        cov, edges = _cov_of_refits(inferring, own), choice.refit.support.edges
        of_edges = np.moveaxis(cov[:, edges, :, edges], 0, -1)
        cov += added[:, None]
        joint = require_positive_variances(_joint(own, shift, cov))
    of_pool = chooser.weights, chooser.sample.nobs, choice.refit.precision
    return GroupFit(fits, joint, *of_pool, of_edges)


def _refit(choice: SelectedGraph, group: Group) -> Refit:
    try:
        return refit_on(choice.selected, group.sample)
    except FitError as error:
        raise FitError(
            f"Group {group.label!r}, with {group.sizes.sum()} rows to refit, cannot carry the "
            f"graph that all groups selected. {error} Or leave this group out."
        ) from None


def _cov_of_refits(groups: list[Group], own: list[PcorParametrization]) -> Floats:
    """Of η̄: groups by entries by groups by entries."""
    cov = np.zeros((len(groups), len(own[0].refit.support)) * 2)
    for g, each in enumerate(own):
        cov[g, :, g] = each.cov / each.sample.nobs
    if are_linked(groups):
        _add_dependence(cov, groups, own)
    return cov


def _joint(own: list[PcorParametrization], shift: Floats, cov: Floats) -> PrecisionEstimate:
    support, n_groups = own[0].refit.support, len(own)
    eta = np.array([each.at_refit + shift for each in own])
    for g, each in enumerate(own):
        _standardise(eta[g], cov, g, each)
    stacked = stacked_support(support, n_groups)
    return to_precision_estimate(stacked, eta.ravel(), Covariance(cov.reshape(len(stacked), -1)), 1)


def _add_dependence(cov: Floats, groups: list[Group], own: list[PcorParametrization]) -> None:
    """The covariance between groups that share units, shrunk as each group's own is.

    A group's covariance is ξ times its sandwich, plus a rest. The sandwiches come with their cross
    products, and the rests get the edges' mean correlation. So the whole stays positive definite.
    """
    support = own[0].refit.support
    share = min(sandwich_weight(group.units, support) for group in groups)
    errors, roots = [], []
    for group, each in zip(groups, own, strict=True):
        error = (group.influence(support) * support.halving) @ sensitivity(each.refit).T
        errors.append(error := error * np.sqrt(each.inflation))
        sizes, axes = np.linalg.eigh(each.cov / each.sample.nobs - share * error.T @ error)
        roots.append(axes * np.sqrt(sizes.clip(0)) @ axes.T)
    for g, h in combinations(range(len(groups)), 2):
        in_first, in_second = shared_cells(groups[g], groups[h])
        products = errors[g][in_first].T @ errors[h][in_second]
        lengths = np.linalg.norm(errors[g], axis=0) * np.linalg.norm(errors[h], axis=0)
        correlations = np.diag(products)[support.edges] / lengths[support.edges]
        between = share * products
        if len(correlations):
            between += correlations.mean() * roots[g] @ roots[h]
        cov[g, :, h] += between
        cov[h, :, g] += between.T


def _standardise(eta: Floats, cov: Floats, g: int, own: PcorParametrization) -> None:
    """Move group g's log θ_ii to log θ_ii Σ_ii, so that differences allow for the error of scaling.

    That is -log(1 - R²) of a node on its neighbours. Each neighbour adds a χ²₁/n to it, even if it
    explains nothing. Partial correlations stay as they are.
    """
    support, sigma, nobs = own.refit.support, own.refit.cov, own.sample.degrees_of_freedom
    diagonal, variances = support.diagonal, np.diag(sigma)
    by_entries = -2 * support.halving * sigma[:, support.rows] * sigma[:, support.cols]
    slopes = by_entries / variances[:, None] @ to_precision(support, own.at_refit)[1]
    cov[g, diagonal] += np.tensordot(slopes, cov[g], 1)
    cov[:, :, g, diagonal] += cov[:, :, g] @ slopes.T
    cov[g, diagonal, g, diagonal] += 2 * np.maximum(support.degrees, 1) / nobs**2
    eta[diagonal] += np.log(variances / own.inflation[diagonal] * nobs / (nobs - 2))
