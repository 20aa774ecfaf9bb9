"""The pooled matrix Σ w_g R_g of the groups, which selects their common graph.

With V the covariance of the groups' errors in one correlation, the weights w are proportional to
V⁻¹1, as in generalised least squares. So the pooled matrix is uncorrelated with every difference
between groups. For independent groups with similar tails, the weights are the groups' shares of the
rows. See docs/method.md, 'Groups'.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np
from scipy import linalg, optimize

from selgraph._common.errors import InputError
from selgraph._common.types import Floats, Ints
from selgraph._gaussian.product_covariance import ProductCovariance
from selgraph._gaussian.support import Support
from selgraph._groups.groups import Group, are_linked, shared_cells
from selgraph._samples.sample import Sample, SamplingUnits
from selgraph._samples.working import WorkingCovariance

_MAX_PAIRS = 1000  # a mean over so many pairs of nodes is precise enough
_MAX_ERROR_CORRELATION = 1 - 1e-6  # groups whose errors agree more closely are copies


@dataclass(frozen=True)
class PooledUnits:
    """The `SamplingUnits` of a weighted mean of samples.

    `members` and `weights` have an entry for each sample. So has `owners`, which numbers the
    sample's units across the whole study. It is None if the samples share no unit.
    """

    members: list[SamplingUnits]
    weights: Floats
    owners: list[Ints] | None = None

    def __len__(self) -> int:
        if self.owners is None:
            return sum(len(member) for member in self.members)
        return len(np.unique(np.concatenate(self.owners)))

    @property
    def n_free(self) -> int:
        return min(len(self), sum(member.n_free for member in self.members))

    @property
    def rows_per_pair(self) -> float:
        return sum(member.rows_per_pair for member in self.members)

    @cached_property
    def row_level(self) -> "PooledUnits | None":
        rows = [member.row_level for member in self.members if member.row_level is not None]
        if not rows:
            return None
        return PooledUnits(rows, self.weights)

    @cached_property
    def working_cov(self) -> WorkingCovariance | None:
        parts = []
        for member, weight in zip(self.members, self.weights, strict=True):
            if member.working_cov is None:
                return None
            parts.append(member.working_cov.products.scale(weight**2))
        # Groups that share units depend on each other, which the sum leaves to the sandwich.
        return WorkingCovariance(products=ProductCovariance.add(parts), is_estimate=False)

    def influence(self, entries: Support) -> Iterator[Floats]:
        """Blocks of units by entries. A unit in several samples has one row for them all."""
        if self.owners is None:
            for member, weight in zip(self.members, self.weights, strict=True):
                for block in member.influence(entries):
                    yield weight * block
            return

        n_owners = 1 + max(owners.max() for owners in self.owners)
        total = np.zeros((n_owners, len(entries)))
        for member, weight, owners in zip(self.members, self.weights, self.owners, strict=True):
            total[owners] += weight * np.vstack(list(member.influence(entries)))
        yield total


@dataclass(frozen=True)
class Pooled:
    """The pooled `sample`, and the groups' `weights` in it, which sum to 1.

    A group's entry of `shares` is how far the pooled matrix moves with that group's error. It is
    the group's weight, plus what the groups that share its units add.
    """

    sample: Sample
    weights: Floats
    shares: Floats

    @classmethod
    def of(cls, groups: list[Group]) -> "Pooled":
        """Pool these groups."""
        samples = [group.sample for group in groups]
        error_cov = _mean_error_cov(groups)
        information = _information_by_group(error_cov)
        weights = information / information.sum()

        has_shared_units = are_linked(groups)
        owners = [group.owners for group in groups] if has_shared_units else None
        varies_in_a_group = any(sample.information_varies_by_pair for sample in samples)
        pooled_sample = Sample(
            cov=np.tensordot(weights, [sample.cov for sample in samples], axes=1),
            nobs=_effective_nobs(error_cov, samples),
            units=PooledUnits([group.units for group in groups], weights, owners),
            nobs_of_means=sum(sample.degrees_of_freedom for sample in samples),
            information_varies_by_pair=has_shared_units or varies_in_a_group,
        )
        return cls(pooled_sample, weights, shares=error_cov @ weights / np.diag(error_cov))


def _information_by_group(error_cov: Floats) -> Floats:
    """V⁻¹1, or the best vector with no negative entry. Its sum is the pooled mean's precision."""
    # With V = U'U, this is the least squares solution of U x = U'⁻¹ 1.
    upper_root = linalg.cholesky(error_cov)
    whitened_ones = linalg.solve_triangular(upper_root, np.ones(len(error_cov)), trans="T")
    information, _ = optimize.nnls(upper_root, whitened_ones)
    return information


def _effective_nobs(error_cov: Floats, samples: list[Sample]) -> int:
    """The pooled n. As for one network, it allows for dependence but not for heavy tails."""
    # Give each group the variance 1/n of Gaussian rows, and keep the correlations between groups.
    nobs = np.array([sample.nobs for sample in samples])
    excess_deviations = np.sqrt(np.diag(error_cov) * nobs)
    gaussian_error_cov = error_cov / np.outer(excess_deviations, excess_deviations)
    return round(_information_by_group(gaussian_error_cov).sum())


def _mean_error_cov(groups: list[Group]) -> Floats:
    """V: the covariance of the groups' errors in Fisher's z, as a mean over pairs of nodes."""
    entries = _thin_entries(n_nodes=len(groups[0].corr))
    influences = [_influence_on_fisher_z(group, entries) for group in groups]
    cov = np.diag([np.vdot(influence, influence) for influence in influences])
    for g, h in combinations(range(len(groups)), 2):
        cells_in_g, cells_in_h = shared_cells(groups[g], groups[h])
        covariance = np.vdot(influences[g][cells_in_g], influences[h][cells_in_h])
        if covariance > _MAX_ERROR_CORRELATION * np.sqrt(cov[g, g] * cov[h, h]):
            raise InputError(
                f"Check how the data were put together. Groups {groups[g].label!r} and "
                f"{groups[h].label!r} hold the same answers, row for row, so their networks "
                "cannot differ."
            )
        cov[g, h] = covariance
        cov[h, g] = covariance
    return cov / len(entries.edges)


def _influence_on_fisher_z(group: Group, entries: Support) -> Floats:
    """The group's cells, by the pairs of nodes among the `entries`."""
    influence_on_corr = group.corr_influence(entries, group.corr)[:, entries.edges]
    corr = entries[entries.edges].take(group.corr)
    return influence_on_corr / (1 - corr**2)


def _thin_entries(n_nodes: int) -> Support:
    """The diagonal, and at most _MAX_PAIRS pairs of nodes at even steps."""
    rows, cols = np.triu_indices(n_nodes, k=1)
    step = math.ceil(len(rows) / _MAX_PAIRS)
    is_kept = np.eye(n_nodes, dtype=bool)
    is_kept[rows[::step], cols[::step]] = True
    return Support.of(is_kept)
