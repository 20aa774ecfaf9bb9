"""Permutation tests of whether groups differ, with the graph and the pooled matrix held fixed.

Each cell (a row or a cluster) gets a value: its part of its group's correlations, less their mean
over all groups. So a group's sum of values, over its number of rows, is how far it departs from
that mean. A linear map takes the values to partial correlations. A permutation is then a sum of
values, whatever kind of data they came from, and needs no new fit.

Labels can be exchanged only between groups that are alike in all ways. Flipping the signs of the
values needs only that they be symmetric, and leaves a heavy-tailed group its own tails. Both are
done, and the larger p-value counts. Units that a design does not let trade places, such as a
survey's, are only flipped. See docs/method.md, 'Groups'.
"""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from selgraph._common import waits
from selgraph._common.memory import require_memory
from selgraph._common.runtime import progress
from selgraph._common.seeds import Stream, generator
from selgraph._common.types import Floats, Ints
from selgraph._gaussian.refit import Refit
from selgraph._gaussian.scaling import deviation_products, standard_deviations, to_correlation
from selgraph._gaussian.support import Support
from selgraph._groups.cells import Cells
from selgraph._groups.groups import Group
from selgraph._inference.pcor.parametrization import sensitivity

N_PERM = 9999

# The statistics in `PermutationDraws.draws`. The last _N_LARGEST are the largest edge differences.
MAX_EDGE = 0
ALL_EDGES = 1
GLOBAL_STRENGTH = 2
_FIRST_OF_LARGEST = 3
_N_LARGEST = 8

_SHUFFLED_LABELS = 0  # the first of the two schemes in `PermutationDraws.draws`
_PERMUTATIONS_PER_BLOCK = 250
_ROWS_LOST = 3  # scaling a group on its own takes about 3/n from the variance of its values
_TIE_TOLERANCE = 1e-9  # relative; rounding must not break a tie

# For the checks of memory, and to bound its use.
_COPIES_OF_VALUES = 5
_COPIES_OF_SIBLINGS = 2
_FLOATS_PER_PERMUTATION = 100
_FLOATS_PER_CELL = 100  # three copies of a block of labels, at a byte each
_WORK_SPACE = 16_000_000  # floats, for one batch of labellings
_VALUES_PER_CHUNK = 100_000

# Takes studentised differences (pairs of groups, by labellings, by columns of values), and returns
# an array over the labellings for each statistic.
_Summariser = Callable[[Floats], list[Floats]]


@dataclass(frozen=True)
class PermutationDraws:
    """The observed differences between groups, and the null distributions of their statistics.

    Attributes
    ----------
    observed
        The studentised differences: pairs of groups, by pairs of nodes.
    draws
        Two schemes (shuffled labels, then flipped signs), by statistics, by labellings. The first
        labelling is the observed one. Where labels cannot be shuffled, both are the flips.
    """

    observed: Floats
    draws: Floats

    @property
    def n_perm(self) -> int:
        """The number of random labellings in each scheme."""
        return self.draws.shape[-1] - 1

    def first(self, n_perm: int) -> "PermutationDraws":
        """The draws that a run of only `n_perm` permutations would have made."""
        return PermutationDraws(self.observed, self.draws[..., : n_perm + 1])

    def pvalues(self, statistic: int, values: Floats) -> Floats:
        """The share of labellings whose `statistic` is as large as each of these `values`.

        The observed labelling counts among them. The result is the larger of the two schemes'.
        """
        thresholds = values * (1 - _TIE_TOLERANCE)
        n_as_large_by_scheme = [
            _count_at_least(null_draws, thresholds) for null_draws in self.draws[:, statistic, 1:]
        ]
        return (1 + np.max(n_as_large_by_scheme, axis=0)) / (1 + self.n_perm)

    def smallest_pvalues(self) -> Floats:
        """The smallest p-value of the edges in each permutation, sorted (Westfall and Young, 1993).

        A permuted difference has its rank among all as its p-value. Only the largest of each
        permutation are kept, which errs toward wider intervals.
        """
        null_draws = self.draws[_SHUFFLED_LABELS, :, 1:]
        n_as_large = _count_at_least(null_draws[_FIRST_OF_LARGEST:], null_draws[MAX_EDGE])
        n_differences = self.n_perm * self.observed.size
        return np.sort(n_as_large / n_differences)


def _count_at_least(draws: Floats, thresholds: Floats) -> Ints:
    """For each threshold, how many of all the `draws` reach it."""
    ascending = np.sort(draws, axis=None)
    return len(ascending) - np.searchsorted(ascending, thresholds)


def permute_edges(
    groups: list[Group], refit: Refit, signs: Floats, n_perm: int, seed: int
) -> PermutationDraws:
    """Permute the differences in the partial correlations of the selected edges.

    The statistics are the largest difference, the sum of their squares, and the largest difference
    in global strength, which sums the edges times their selected `signs`. `refit` is that of the
    pooled matrix. An edge of it whose sign is 0 was not selected, and is left out.
    """
    support = refit.support
    # `sensitivity` is to the halved entries of the covariance, and the values are correlations.
    entry_scales = support.halving * support.take(deviation_products(refit.cov))
    edge_slopes = -sensitivity(refit)[support.edges] * entry_scales
    strength_slopes = signs @ edge_slopes
    slopes = np.vstack([edge_slopes[signs != 0], strength_slopes])

    values = _compute_cell_values(groups, support) @ slopes.T
    cells = Cells(groups, values, n_params=len(support))
    permuted = _permute(cells, _summarise_graph, n_perm, seed)
    observed_edges = permuted.observed[:, :-1]
    return PermutationDraws(observed_edges, permuted.draws)


def permute_all_pairs(
    groups: list[Group], refit: Refit, n_perm: int, seed: int
) -> PermutationDraws:
    """Permute the differences in the partial correlations of all pairs, selected or not.

    They are taken one linear step from the pooled `refit`. The only statistic is the largest.
    """
    all_entries = Support.full(refit.support.n_nodes)
    values = _compute_cell_values(groups, all_entries)
    _convert_to_pcor(values, all_entries, refit)
    cells = Cells(groups, values[:, all_entries.edges], n_params=len(refit.support))
    return _permute(cells, _summarise_all_pairs, n_perm, seed)


def _summarise_graph(differences: Floats) -> list[Floats]:
    """The statistics in the order of their constants. The last column is the global strength."""
    edge_sizes = np.abs(differences[..., :-1])
    strength_sizes = np.abs(differences[..., -1])
    # The edges of all pairs of groups form one family: ranks by labellings.
    ascending = np.sort(np.hstack(list(edge_sizes)), axis=1).T
    max_edge = ascending[-1]
    sum_of_squares = np.sum(ascending**2, axis=0)
    max_strength = strength_sizes.max(axis=0)
    return [max_edge, sum_of_squares, max_strength, *ascending[-_N_LARGEST:]]


def _summarise_all_pairs(differences: Floats) -> list[Floats]:
    return [np.abs(differences).max(axis=(0, 2))]


def _compute_cell_values(groups: list[Group], entries: Support) -> Floats:
    """The cells of all groups, by these entries of the correlation matrix."""
    n_cells = sum(len(group.owners) for group in groups)
    cells_per_owner = np.bincount(np.concatenate([group.owners for group in groups])).astype(float)
    n_sibling_pairs = np.sum(cells_per_owner * (cells_per_owner - 1) / 2)
    n_rows_held = _COPIES_OF_VALUES * n_cells + _COPIES_OF_SIBLINGS * n_sibling_pairs
    work = f"Permuting {len(entries)} entries"
    require_memory(n_rows_held * len(entries), work, "Use fewer nodes, or fewer groups.")

    row_counts = np.array([group.sizes.sum() for group in groups])
    mean_corr = np.average([group.corr for group in groups], axis=0, weights=row_counts)
    values = []
    for group, n_rows in zip(groups, row_counts, strict=True):
        # The influence is centred, so that a group's values sum to n_rows times its departure.
        influence = group.corr_influence(entries, mean_corr)
        influence -= np.outer(group.sizes / n_rows, influence.sum(axis=0))
        rows_left = max(n_rows - _ROWS_LOST, n_rows / 2)
        correction = np.sqrt(n_rows / rows_left)
        departure = entries.take(group.corr - mean_corr)
        values.append(n_rows * correction * influence + np.outer(group.sizes, departure))
    return np.vstack(values)


def _convert_to_pcor(values: Floats, all_entries: Support, refit: Refit) -> None:
    """Turn changes in the correlations into changes in the partial correlations, in place.

    A change dΣ in the covariance lowers the precision matrix by Θ dΣ Θ. With M that matrix divided
    by √(θᵢᵢ θⱼⱼ), ρᵢⱼ changes by Mᵢⱼ + ρᵢⱼ (Mᵢᵢ + Mⱼⱼ) / 2. The diagonal's columns are left alone.
    """
    pairs = all_entries[all_entries.edges]
    pcor = -pairs.take(to_correlation(refit.precision))
    # The columns take correlations to covariances, and the rows are divided by √θᵢᵢ.
    scaled_precision = refit.precision * standard_deviations(refit.cov)
    scaled_precision /= np.sqrt(np.diag(refit.precision))[:, None]

    n_chunks = math.ceil(values.size / _VALUES_PER_CHUNK)
    for chunk in np.array_split(values, n_chunks):  # views of `values`
        corr_changes = chunk[:, all_entries.position]  # a p x p matrix for each cell
        changes = scaled_precision @ corr_changes @ scaled_precision.T
        on_diagonal = np.diagonal(changes, axis1=1, axis2=2)
        through_diagonal = pcor * (on_diagonal[:, pairs.rows] + on_diagonal[:, pairs.cols]) / 2
        chunk[:, all_entries.edges] = changes[:, pairs.rows, pairs.cols] + through_diagonal


def _permute(cells: Cells, summarise: _Summariser, n_perm: int, seed: int) -> PermutationDraws:
    """Draw `n_perm` labellings by each scheme, and summarise their studentised differences."""
    require_memory(_FLOATS_PER_PERMUTATION * n_perm, f"n_perm={n_perm}", "Use fewer permutations.")
    n_cells = len(cells.labels)
    work = f"Permuting {n_cells} observations"
    require_memory(_FLOATS_PER_CELL * n_cells + _WORK_SPACE, work, "Free some memory.")
    rng = generator(seed, Stream.PERMUTATION)

    differences, observed_std_errs = cells.compare(cells.labels[None])
    observed = differences / observed_std_errs
    observed_statistics = summarise(observed)
    blocks = [np.array([observed_statistics, observed_statistics])]

    # Whole blocks are drawn, so that fewer permutations are the first of more.
    n_blocks = math.ceil(n_perm / _PERMUTATIONS_PER_BLOCK)
    start = time.perf_counter()
    for block in progress(range(n_blocks), "permutations"):
        if block == 1:  # the first block has shown this machine's pace
            _forecast_wait(n_perm, seconds=(n_blocks - 1) * (time.perf_counter() - start))
        shuffled = _draw_shuffled(cells, summarise, rng) if cells.are_exchangeable else None
        flipped = _draw_flipped(cells, observed_std_errs, summarise, rng)
        blocks.append(np.array([flipped if shuffled is None else shuffled, flipped]))
    draws = np.concatenate(blocks, axis=-1)
    return PermutationDraws(observed[:, 0], draws).first(n_perm)


def _forecast_wait(n_perm: int, seconds: float) -> None:
    if seconds > waits.MINUTE:
        remedy = "Use a smaller n_perm to shorten the wait."
        waits.warn_of_wait(f"The {n_perm} permutations", seconds, remedy)


def _draw_shuffled(cells: Cells, summarise: _Summariser, rng: np.random.Generator) -> Floats:
    """A block of shuffled labels, as statistics by labellings."""
    labels = cells.shuffle_labels(rng, _PERMUTATIONS_PER_BLOCK)
    statistics = []
    for batch in cells.batch(_PERMUTATIONS_PER_BLOCK):
        differences, std_errs = cells.compare(labels[batch])
        statistics.append(np.array(summarise(differences / std_errs)))
    return np.hstack(statistics)


def _draw_flipped(
    cells: Cells, std_errs: Floats, summarise: _Summariser, rng: np.random.Generator
) -> Floats:
    """A block of flipped signs. An owner's cells flip together, which keeps the `std_errs`."""
    is_flipped = cells.draw_flips(rng, _PERMUTATIONS_PER_BLOCK)
    statistics = []
    for batch in cells.batch(_PERMUTATIONS_PER_BLOCK):
        differences = cells.compare_flipped(is_flipped[batch])
        statistics.append(np.array(summarise(differences / std_errs)))
    return np.hstack(statistics)
