"""The pooled matrix, which selects the graph.

Its weights are those of generalised least squares, so that it is uncorrelated with every difference
between groups. For independent groups with like tails they are the groups' shares of the rows.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np
from scipy import linalg, optimize

from selgraph._common.errors import InputError
from selgraph._common.types import Floats, Ints
from selgraph._gaussian.support import Support
from selgraph._groups.groups import Group, are_linked, shared_cells
from selgraph._samples.sample import Sample, SamplingUnits

_MOST_PAIRS = 1000  # a mean over so many is precise enough
_LARGEST_DEPENDENCE = 1 - 1e-6


@dataclass(frozen=True)
class Pool:
    """The `SamplingUnits` of a weighted mean of samples. `owners` is None if they share no unit."""

    members: list[SamplingUnits]
    weights: Floats
    owners: list[Ints] | None = None
    name = "units"

    def __len__(self) -> int:
        if self.owners is None:
            return sum(map(len, self.members))
        return len(np.unique(np.concatenate(self.owners)))

    @property
    def n_free(self) -> int:
        return min(len(self), sum(member.n_free for member in self.members))

    @cached_property
    def row_level(self) -> "Pool | None":
        rows = [member.row_level for member in self.members if member.row_level is not None]
        return Pool(rows, self.weights) if rows else None

    def influence(self, entries: Support) -> Iterator[Floats]:
        if self.owners is None:
            for member, weight in zip(self.members, self.weights, strict=True):
                yield from (weight * block for block in member.influence(entries))
            return
        total = np.zeros((1 + max(owners.max() for owners in self.owners), len(entries)))
        for member, weight, owners in zip(self.members, self.weights, self.owners, strict=True):
            total[owners] += weight * np.vstack(list(member.influence(entries)))
        yield total

    def part(self, chosen: Ints) -> Sample:
        raise TypeError("Groups are split before they are pooled.")


@dataclass(frozen=True)
class Pooled:
    sample: Sample
    weights: Floats

    @classmethod
    def of(cls, groups: list[Group]) -> "Pooled":
        samples, errors = [group.sample for group in groups], _mean_error_cov(groups)
        precisions = _precisions(errors)
        weights = precisions / precisions.sum()
        # As for one network, n allows for dependence but not for heavy tails.
        deviations = np.sqrt(np.diag(errors) * [sample.nobs for sample in samples])
        nobs = round(_precisions(errors / np.outer(deviations, deviations)).sum())
        owners = [group.owners for group in groups] if are_linked(groups) else None
        sample = Sample(
            np.tensordot(weights, [sample.cov for sample in samples], 1),
            nobs,
            Pool([group.units for group in groups], weights, owners),
            nobs_of_means=sum(sample.degrees_of_freedom for sample in samples),
            information_varies_by_pair=owners is not None
            or any(sample.information_varies_by_pair for sample in samples),
        )
        return cls(sample, weights)


def _precisions(cov: Floats) -> Floats:
    """cov⁻¹ 1, or the best vector with no negative entry."""
    root = linalg.cholesky(cov)
    return optimize.nnls(root, linalg.solve_triangular(root, np.ones(len(cov)), trans="T"))[0]


def _mean_error_cov(groups: list[Group]) -> Floats:
    """The covariance of the groups' errors in a correlation, on Fisher's scale, over the pairs."""
    entries = _some_entries(len(groups[0].corr))
    errors = [
        group.corr_influence(entries, group.corr)[:, entries.edges]
        / (1 - entries[entries.edges].take(group.corr) ** 2)
        for group in groups
    ]
    cov = np.diag([np.vdot(error, error) for error in errors])
    for (g, first), (h, second) in combinations(enumerate(groups), 2):
        in_first, in_second = shared_cells(first, second)
        shared = np.vdot(errors[g][in_first], errors[h][in_second])
        cov[g, h] = cov[h, g] = shared
        if shared > _LARGEST_DEPENDENCE * np.sqrt(cov[g, g] * cov[h, h]):
            raise InputError(
                f"Groups {first.label!r} and {second.label!r} hold the same answers, row for row, "
                "so their networks cannot differ. Check how the data were put together."
            )
    return cov / len(entries.edges)


def _some_entries(n_nodes: int) -> Support:
    """The diagonal, and pairs at even steps."""
    chosen, (rows, cols) = np.eye(n_nodes, dtype=bool), np.triu_indices(n_nodes, 1)
    step = -(-len(rows) // _MOST_PAIRS)
    chosen[rows[::step], cols[::step]] = True
    return Support.of(chosen)
