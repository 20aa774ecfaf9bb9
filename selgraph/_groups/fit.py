"""One graph from the pooled matrix, and each group's estimate on it.

Let η̄_g be group g's refit, in partial correlations and log diagonal entries. With δ the pooled
matrix's adjustment for selection and D the variance that this adds,

    η̃_g = η̄_g + δ,    Cov(η̃_g, η̃_h) = Cov(η̄_g, η̄_h) + D.

Both cancel in a difference. The groups together are one network whose blocks share no edge, so
all that works on a network works on them. See docs/method.md, "Groups".
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import linalg

from selgraph._common.errors import FitError
from selgraph._common.memory import require_memory
from selgraph._common.notes import Note
from selgraph._common.types import Floats
from selgraph._gaussian.covariance import Covariance
from selgraph._gaussian.refit import Refit
from selgraph._gaussian.support import Support
from selgraph._groups.groups import Group, split_groups
from selgraph._groups.joint import GroupRefit, estimate_cov_of_refits, estimate_joint_network
from selgraph._groups.pooling import Pooled
from selgraph._inference.estimate import EdgeTruncation, PrecisionEstimate
from selgraph._inference.pcor.overshoot import measure_overshoot
from selgraph._inference.pcor.parametrization import PcorParametrization
from selgraph._methods.fit import Fit
from selgraph._methods.refitting import (
    AdjustmentMethod,
    SelectedGraph,
    estimating,
    refit_on,
    require_positive_variances,
)
from selgraph._samples.sample import Sample


@dataclass(frozen=True, kw_only=True)
class GroupFit:
    """The fit of a comparison.

    Attributes
    ----------
    fits
        Each group's own network.
    joint
        The estimate of the one large network. Its blocks each have unit variances.
    weights, nobs
        The groups' weights in the pooled matrix that selected, and its effective n.
    refit
        The refit of the pooled matrix.
    refit_covs
        The covariances of `refit_pcor`, as groups by groups by edges.
    """

    fits: list[Fit]
    joint: PrecisionEstimate
    weights: Floats
    nobs: int
    refit: Floats
    refit_covs: Floats

    @property
    def support(self) -> Support:
        """The entries that every group estimates."""
        return self.fits[0].support

    @property
    def graph(self) -> Support:
        """The selected graph, which all groups share."""
        return self.fits[0].graph

    @property
    def refit_pcor(self) -> Floats:
        """The partial correlations without δ, as groups by edges."""
        rows = []
        for fit in self.fits:
            assert fit.estimate.truncation is not None  # groups work on partial correlations
            rows.append(fit.estimate.truncation.refit_pcor[self.support.edges])
        return np.array(rows)

    @property
    def signs(self) -> Floats:
        """The signs that selection gave the partial correlations, with 0 where it gave none."""
        edges = self.support[self.support.edges]
        return -np.sign(edges.take(self.fits[0].selected.precision))

    @property
    def stacked(self) -> Fit:
        """The fit of the one large network. It counts as having the smallest group's rows."""
        smallest = min(self.fits, key=lambda fit: fit.n_units)
        penalized = linalg.block_diag(*(fit.selected.precision for fit in self.fits))
        return replace(
            smallest,
            selected=replace(smallest.selected, precision=penalized),
            refit=linalg.block_diag(*(fit.refit for fit in self.fits)),
            estimate=self.joint,
        )


@dataclass(frozen=True)
class _SharedAdjustment:
    """The shift δ, its covariance D, and how narrowly each edge was selected.

    `shift` leaves out the `overshoot`, which would take some group's edge past ±1.
    """

    shift: Floats
    overshoot: Floats
    added_cov: Floats
    truncation: EdgeTruncation | None


def fit_groups(method: AdjustmentMethod, groups: list[Group]) -> tuple[GroupFit, list[Group]]:
    """Return the fit, and the groups that refitted: after a split, these are the second parts."""
    notes: list[tuple[Note, ...]]
    if method.splits_sample:
        selecting, refitting = split_groups(groups, method.settings.split, method.settings.seed)
        selecting_pool = Pooled.of(selecting)
        refitting_pool = Pooled.of(refitting)
        parts = zip(selecting, refitting, strict=True)
        notes = [first.sample.notes + second.sample.notes for first, second in parts]
    else:
        refitting = groups
        selecting_pool = refitting_pool = Pooled.of(groups)
        notes = [() for _ in groups]

    graph = method.select_and_refit(selecting_pool.sample, refitting_pool.sample)
    edges = graph.refit.support.edges
    cost = method.forecast_cost(selecting_pool.sample, refitting_pool.sample)
    require_memory(
        (len(groups) + 2) ** 2 * len(graph.refit.support) ** 2,
        f"Comparing {len(groups)} groups on {len(edges)} edges",
        cost.suggest_remedy(len(edges)),
    )
    parametrizations = [
        PcorParametrization(group.sample, _refit_group(graph, group), method.cov_type)
        for group in refitting
    ]

    with estimating(graph):
        adjustment = _adjust_pooled(method, graph, refitting_pool.sample, parametrizations)
        fits = []
        for group, own, own_notes in zip(refitting, parametrizations, notes, strict=True):
            estimate = _estimate_group(own, adjustment)
            own_graph = replace(graph, refit=own.refit)
            fit = method.build_fit(own_graph, group.sample, estimate, own_notes)
            fits.append(replace(fit, group=group.label))

        cov = estimate_cov_of_refits(refitting, parametrizations)
        # From edges x groups x groups to groups x groups x edges, and before D is added.
        edge_covs = np.moveaxis(cov[:, edges, :, edges], 0, -1)
        cov += adjustment.added_cov[:, None]
        diagonal = graph.refit.support.diagonal
        refits = [
            GroupRefit(own.refit, own.sample.degrees_of_freedom, own.inflation[diagonal])
            for own in parametrizations
        ]
        joint = estimate_joint_network(refits, adjustment.shift, cov)
        require_positive_variances(joint)

    group_fit = GroupFit(
        fits=fits,
        joint=joint,
        weights=selecting_pool.weights,
        nobs=selecting_pool.sample.nobs,
        refit=graph.refit.precision,
        refit_covs=edge_covs,
    )
    return group_fit, refitting


def _refit_group(graph: SelectedGraph, group: Group) -> Refit:
    try:
        return refit_on(graph.selected, group.sample)
    except FitError as error:
        raise FitError(
            f"{error} This concerns group {group.label!r}, whose {group.sizes.sum():.0f} "
            "observations cannot carry the graph that all groups selected. With three or more "
            "groups, you can leave it out."
        ) from None


def _adjust_pooled(
    method: AdjustmentMethod,
    graph: SelectedGraph,
    pooled: Sample,
    of_groups: list[PcorParametrization],
) -> _SharedAdjustment:
    n_params = len(graph.refit.support)
    zeros = np.zeros((n_params, n_params))
    parametrization = PcorParametrization(pooled, graph.refit, method.cov_type)
    adjustment = method.adjust(graph, parametrization)
    if adjustment is None:
        no_shift = np.zeros(n_params)
        return _SharedAdjustment(
            shift=no_shift, overshoot=no_shift, added_cov=zeros, truncation=None
        )
    shift = parametrization.shift(adjustment)
    overshoot = measure_overshoot(graph.refit.support, [own.at_refit for own in of_groups], shift)
    return _SharedAdjustment(
        shift=shift - overshoot,
        overshoot=overshoot,
        added_cov=Covariance(zeros, adjustment.spread).matrix() / pooled.nobs,
        truncation=adjustment.truncation,
    )


def _estimate_group(own: PcorParametrization, adjustment: _SharedAdjustment) -> PrecisionEstimate:
    # The parametrization's covariances are those of √n η.
    cov = Covariance(own.cov + own.sample.nobs * adjustment.added_cov)
    eta = own.at_refit + adjustment.shift
    estimate = own.estimate(eta, cov, adjustment.truncation, adjustment.overshoot)
    require_positive_variances(estimate)
    return estimate
