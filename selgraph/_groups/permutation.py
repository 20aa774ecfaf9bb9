"""Permutations of the groups' labels, with the graph and the pooled matrix held fixed.

A cell's value is its part of its group's correlations, less their mean over all groups: a group's
sum of values, over its rows, is how far it departs from that mean. A linear map takes the values
to partial correlations. So a permutation is a sum of rows, whatever kind of data they came from.

Labels can be exchanged only between groups that are alike in all ways. Flipping the signs of the
values needs only that they be symmetric, and leaves a heavy-tailed group its own tails. Both are
done, and the larger p-value counts.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from selgraph._common.memory import require_memory
from selgraph._common.runtime import progress
from selgraph._common.seeds import Stream, generator
from selgraph._common.types import Floats, Ints
from selgraph._gaussian.refit import Refit
from selgraph._gaussian.support import Support
from selgraph._groups.groups import Group, shared_cells
from selgraph._inference.pcor.parametrization import sensitivity

N_PERM = 9999
_PERMUTATIONS_PER_BLOCK = 250
_ROWS_LOST = 3  # scaling a group on its own takes about 3/n from the variance of its values
_N_LARGEST = 8
MAX_EDGE, ALL_EDGES, GLOBAL_STRENGTH = range(3)  # then come the largest differences


@dataclass(frozen=True)
class PermutationDraws:
    """`observed` has studentised differences, pairs of groups by pairs of nodes.

    `draws` is permutations and flips, by statistics, by labellings. The observed one comes first.
    """

    observed: Floats
    draws: Floats

    def first(self, n_perm: int) -> "PermutationDraws":
        return PermutationDraws(self.observed, self.draws[..., : n_perm + 1])

    @property
    def n_perm(self) -> int:
        return self.draws.shape[-1] - 1

    def pvalues(self, statistic: int, values: Floats) -> Floats:
        """The share of labellings that do as well, counting the observed one."""
        least = values * (1 - 1e-9)  # rounding must not break a tie
        below = [np.searchsorted(np.sort(draws), least) for draws in self.draws[:, statistic, 1:]]
        return (1 + self.n_perm - np.min(below, axis=0)) / (1 + self.n_perm)

    def least_pvalues(self) -> Floats:
        """The law of the least p-value of the edges, sorted (Westfall and Young, 1993).

        A permuted difference has its rank among all as its p-value. Only the largest of each
        permutation are kept, which errs toward wider intervals.
        """
        largest = np.sort(self.draws[0, GLOBAL_STRENGTH + 1 :, 1:], axis=None)
        as_large = len(largest) - np.searchsorted(largest, self.draws[0, MAX_EDGE, 1:])
        return np.sort(as_large / (self.n_perm * self.observed.size))


def on_graph(
    groups: list[Group], refit: Refit, signs: Floats, n_perm: int, seed: int
) -> PermutationDraws:
    """The largest difference, the sum of squares, and the largest difference of signed sums."""
    support = refit.support
    deviations = np.sqrt(np.diag(refit.cov))
    units = support.halving * support.take(np.outer(deviations, deviations))
    slopes = -sensitivity(refit)[support.edges] * units
    values = _values(groups, support) @ np.vstack([slopes, signs @ slopes]).T

    def statistics(scores: Floats) -> list[Floats]:
        edges, strength = np.abs(scores[..., :-1]), np.abs(scores[..., -1])
        ranked = np.sort(np.hstack(list(edges)), axis=1).T
        return [ranked[-1], np.sum(ranked**2, axis=0), strength.max(axis=0), *ranked[-_N_LARGEST:]]

    permuted = _permuted(_Cells(groups, values, len(support)), statistics, n_perm, seed)
    return PermutationDraws(permuted.observed[:, :-1], permuted.draws)


def on_all_pairs(groups: list[Group], refit: Refit, n_perm: int, seed: int) -> PermutationDraws:
    """The largest difference in any pair's partial correlation, one step from the pooled refit."""
    full = Support.full(refit.support.n_nodes)
    values, pairs = _values(groups, full), full[full.edges]
    precision = refit.precision * np.sqrt(np.diag(refit.cov))
    precision /= np.sqrt(np.diag(refit.precision))[:, None]
    pcor = -pairs.take(refit.precision / np.sqrt(np.outer(*[np.diag(refit.precision)] * 2)))
    for part in np.array_split(values, -(-values.size // 100_000)):
        changes = precision @ part[:, full.position] @ precision.T
        own = np.diagonal(changes, axis1=1, axis2=2)
        of_scales = pcor * (own[:, pairs.rows] + own[:, pairs.cols]) / 2
        part[:, full.edges] = changes[:, pairs.rows, pairs.cols] + of_scales
    cells = _Cells(groups, values[:, full.edges], len(refit.support))
    return _permuted(cells, lambda scores: [np.abs(scores).max(axis=(0, 2))], n_perm, seed)


def _values(groups: list[Group], entries: Support) -> Floats:
    size = sum(len(group.owners) for group in groups) * len(entries)
    require_memory(5 * size, f"Permuting {len(entries)} entries", "Use fewer nodes.")
    n_rows = np.array([group.sizes.sum() for group in groups])
    mean, values = np.average([group.corr for group in groups], axis=0, weights=n_rows), []
    for group, n in zip(groups, n_rows, strict=True):
        departure = entries.take(group.corr - mean)
        restored = np.sqrt(n / max(n - _ROWS_LOST, n / 2))
        influence = group.corr_influence(entries, mean)
        influence -= np.outer(group.sizes / n, influence.sum(axis=0))
        values.append(n * restored * influence + np.outer(group.sizes, departure))
    return np.vstack(values)


class _Cells:
    """The cells of all groups, one after the other, with `values` for some statistics."""

    def __init__(self, groups: list[Group], values: Floats, n_params: int) -> None:
        self._values, self._squares, self._n_groups = values, values**2, len(groups)
        counts = [len(group.owners) for group in groups]
        self.labels = np.repeat(np.arange(len(groups)), counts)
        self._sizes = np.concatenate([group.sizes for group in groups]).astype(float)
        self._profile = self._squares.mean(axis=0)
        self._n_params = n_params

        owners, starts = np.concatenate([g.owners for g in groups]), np.cumsum([0, *counts])
        self._owners = np.unique(owners, return_inverse=True)[1]
        by_owner, owned = np.argsort(owners, kind="stable"), np.bincount(owners)[owners]
        self._alike = [by_owner[owned[by_owner] == k].reshape(-1, k) for k in np.unique(owned)]
        twins = [
            np.array(shared_cells(groups[g], groups[h])) + starts[[g, h], None]
            for g, h in combinations(range(len(groups)), 2)
        ]
        self._twins = np.hstack(twins)
        self._products = values[self._twins[0]] * values[self._twins[1]]

    def shuffled(self, rng: np.random.Generator) -> Ints:
        """Owners of equally many cells trade their labels, and each deals its own out anew."""
        labels = np.empty((_PERMUTATIONS_PER_BLOCK, len(self.labels)), dtype=np.intp)
        for cells in self._alike:
            order = rng.permuted(np.tile(np.arange(len(cells)), (len(labels), 1)), axis=1)
            traded = self.labels[cells][order]
            labels[:, cells] = rng.permuted(traded, axis=2) if cells.shape[1] > 1 else traded
        return labels

    def signs(self, rng: np.random.Generator) -> Floats:
        """One for each owner."""
        shape = _PERMUTATIONS_PER_BLOCK, self._owners.max() + 1
        return 1.0 - 2 * rng.integers(2, size=shape, dtype=bool)[:, self._owners]

    def shares(self, labels: Ints) -> list[Floats]:
        """For each group, labellings by cells: the weights of its mean."""
        members = ((labels == group).astype(float) for group in range(self._n_groups))
        return [own / (own @ self._sizes)[:, None] for own in members]

    def differences(self, shares: list[Floats]) -> Floats:
        """Pairs of groups, by labellings, by statistics."""
        departures = [(share - shares[0]) @ self._values for share in shares[1:]]
        means = [np.zeros_like(departures[0]), *departures]
        return np.array([first - second for first, second in combinations(means, 2)])

    def std_errs(self, shares: list[Floats]) -> Floats:
        """Those of the `differences`."""
        variances = []
        for first, second in combinations(shares, 2):
            contrast = first - second
            variance = contrast**2 @ self._squares
            variance += 2 * np.prod(contrast[:, self._twins], axis=1) @ self._products
            n_cells = int(np.count_nonzero([first[0], second[0]], axis=1).min())
            variances.append(self._shrunk(variance, n_cells))
        return np.sqrt(variances)

    def _shrunk(self, variances: Floats, n_cells: int) -> Floats:
        """As in a robust covariance: toward one multiple of the variances in all cells."""
        share = n_cells / (n_cells + self._n_params)
        multiple = np.mean(variances / self._profile, axis=1, keepdims=True)
        return share * variances + (1 - share) * multiple * self._profile


def _permuted(
    cells: _Cells, statistics: Callable[[Floats], list[Floats]], n_perm: int, seed: int
) -> PermutationDraws:
    """Whole blocks are drawn, so that fewer permutations are the first of more."""
    require_memory(100 * n_perm, f"n_perm={n_perm}", "Use fewer permutations.")
    given, rng = cells.shares(cells.labels[None]), generator(seed, Stream.PERMUTATION)
    std_errs = cells.std_errs(given)
    observed = cells.differences(given) / std_errs
    draws = [[statistics(observed)] * 2]
    for _ in progress(range(0, n_perm, _PERMUTATIONS_PER_BLOCK), "permutations"):
        shares, signs = cells.shares(cells.shuffled(rng)), cells.signs(rng)
        permuted = cells.differences(shares) / cells.std_errs(shares)
        flipped = cells.differences([share * signs for share in given]) / std_errs
        draws.append([statistics(permuted), statistics(flipped)])
    return PermutationDraws(observed[:, 0], np.concatenate(draws, axis=-1)).first(n_perm)
