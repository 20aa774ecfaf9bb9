"""One graph from the pooled matrix, and each group's estimate of all pairs.

The pooled matrix is uncorrelated with every difference between groups, so differences need no
allowance for selection. A group's own edge does: it moves the pooled matrix by the group's share,
so its gap is wider by that factor. See docs/method.md, "The edgewise method".
"""

from dataclasses import replace

import numpy as np

from selgraph._common.memory import require_memory
from selgraph._common.runtime import blas_threads
from selgraph._common.types import Floats
from selgraph._gaussian.refit import Refit, inverse
from selgraph._groups.fit import GroupFit
from selgraph._groups.groups import Group, are_linked, in_group
from selgraph._groups.joint import GroupRefit, add_dependence, estimate_joint_network
from selgraph._groups.pooling import Pooled
from selgraph._inference.pcor.delta_method import coordinates_jacobian
from selgraph._inference.saturated.estimate import list_unit_influence, weigh_sandwich
from selgraph._methods.all_pairs import AllPairsMethod
from selgraph._methods.fit import Fit


def fit_all_pairs(method: AllPairsMethod, groups: list[Group]) -> GroupFit:
    """Return the fit of a comparison by a method that estimates all pairs."""
    for group in groups:
        with in_group(group.label):
            method.require_saturated_fit(group.sample)
    n_nodes = len(groups[0].corr)
    n_entries = n_nodes * (n_nodes + 1) // 2
    require_memory(
        (len(groups) + 2) ** 2 * n_entries**2,
        f"Comparing {len(groups)} groups on all pairs of {n_nodes} nodes",
        "Use the default method, or fewer nodes.",
    )

    pooled = Pooled.of(groups)
    graph = method.select_graph(pooled.sample)
    fits = []
    refits = []
    for group, share in zip(groups, pooled.shares, strict=True):
        fit = replace(method.estimate(group.sample, graph, share), group=group.label)
        inflation = fit.estimate.inflation[fit.support.diagonal]
        saturated = Refit(fit.support, fit.refit, group.sample.cov)
        fits.append(fit)
        refits.append(GroupRefit(saturated, group.sample.degrees_of_freedom, inflation))

    with blas_threads(n_entries):
        cov = _estimate_joint_cov(groups, fits, refits)
        pairs = fits[0].support.edges
        pair_covs = np.moveaxis(cov[:, pairs, :, pairs], 0, -1)  # groups by groups by pairs
        joint = estimate_joint_network(refits, np.zeros(n_entries), cov)
    return GroupFit(
        fits=fits,
        joint=joint,
        weights=pooled.weights,
        nobs=pooled.sample.nobs,
        refit=inverse(pooled.sample.cov),
        refit_covs=pair_covs,
    )


def _estimate_joint_cov(groups: list[Group], fits: list[Fit], refits: list[GroupRefit]) -> Floats:
    """Return the covariance of η, as groups by entries by groups by entries."""
    support = fits[0].support
    cov = np.zeros((len(groups), len(support), len(groups), len(support)))
    for g, fit in enumerate(fits):
        jacobian = coordinates_jacobian(support, fit.estimate.params)
        cov[g, :, g] = jacobian @ (jacobian @ fit.estimate.cov.matrix()).T
    if are_linked(groups):
        influences = []
        for group, own in zip(groups, refits, strict=True):
            jacobian = coordinates_jacobian(support, own.refit.params)
            influences.append(list_unit_influence(group.sample, own.refit) @ jacobian.T)
        weight = min(weigh_sandwich(group.units) for group in groups)
        add_dependence(cov, groups, influences, weight, support.edges)
    return cov
