"""The cells of all groups, and the studentised differences between groups under any labelling.

A cell is one row or cluster of one group. Its owner is an independent unit of the whole study, such
as a person who was seen twice and so owns two cells. A labelling gives each cell to a group. A
group's mean is then a sum of the cells' values, so a batch of labellings costs a few matrix
products. See docs/method.md, 'Groups'.
"""

from itertools import combinations, pairwise

import numpy as np
from scipy import sparse

from selgraph._common.types import Bools, Floats, Ints
from selgraph._groups.groups import Group, shared_cells

_VALUES_AT_ONCE = 2_000_000  # in each array that serves a batch of labellings
_MOST_DENSE_LABELS = 4  # with more, one sparse product is quicker than a dense one for each


class Cells:
    """The cells of all groups, one group after the other.

    `values` is cells by statistics. `n_params` is the number of parameters in the network, which
    sets how far the variances are shrunk. `labels` has the true group of each cell.

    Differences and their standard errors are arrays of pairs of groups, by labellings, by
    statistics.
    """

    def __init__(self, groups: list[Group], values: Floats, n_params: int) -> None:
        cell_counts = [len(group.owners) for group in groups]
        self._n_groups = len(groups)
        numbers = np.arange(self._n_groups, dtype=np.min_scalar_type(self._n_groups))
        self.labels = np.repeat(numbers, cell_counts)
        self._spans = [slice(*ends) for ends in pairwise(np.cumsum([0, *cell_counts]))]
        self._sizes = np.concatenate([group.sizes for group in groups])
        self.are_exchangeable = groups[0].units.design.has_exchangeable_units

        self._values = values
        self._squares = values**2
        self._mean_squares = self._squares.mean(axis=0)

        owners = np.concatenate([group.owners for group in groups])
        distinct_owners, self._owners = np.unique(owners, return_inverse=True)
        self._n_owners = len(distinct_owners)
        self._strata = _stratify_by_cell_count(owners)

        self._first_siblings, self._second_siblings = _pair_siblings(groups)
        self._sibling_products = values[self._first_siblings] * values[self._second_siblings]

        self._first_groups, self._second_groups = np.triu_indices(self._n_groups, k=1)
        self._n_pairs = len(self._first_groups)
        self._pair_of_groups = np.zeros((self._n_groups, self._n_groups), dtype=np.intp)
        self._pair_of_groups[self._first_groups, self._second_groups] = range(self._n_pairs)
        self._pair_of_groups += self._pair_of_groups.T

        # Every labelling leaves each group its number of cells.
        n_cells = np.array([np.count_nonzero(group.sizes) for group in groups])
        n_in_smaller = np.minimum(n_cells[self._first_groups], n_cells[self._second_groups])
        self._own_weights = (n_in_smaller / (n_in_smaller + n_params))[:, None, None]

    def batch(self, n_labellings: int) -> list[slice]:
        """Divide labellings into batches that are small enough to work on at once."""
        n_differences = self._n_pairs * self._values.shape[1]
        per_labelling = max(len(self.labels), len(self._first_siblings), n_differences)
        size = max(_VALUES_AT_ONCE // per_labelling, 1)
        return [slice(start, start + size) for start in range(0, n_labellings, size)]

    def shuffle_labels(self, rng: np.random.Generator, n_labellings: int) -> Ints:
        """Random labellings, by cells.

        Owners of equally many cells trade their labels, and each shuffles those that it receives.
        """
        labels = np.empty((n_labellings, len(self.labels)), dtype=self.labels.dtype)
        for stratum in self._strata:
            n_owners, cells_per_owner = stratum.shape
            own_labels = self.labels[stratum]
            received = np.empty((n_labellings, *stratum.shape), dtype=labels.dtype)
            for batch in self.batch(n_labellings):
                unshuffled = np.tile(np.arange(n_owners), (len(received[batch]), 1))
                donors = rng.permuted(unshuffled, axis=1)
                received[batch] = own_labels[donors]
            if cells_per_owner > 1:
                rng.permuted(received, axis=2, out=received)
            labels[:, stratum] = received
        return labels

    def draw_flips(self, rng: np.random.Generator, n_labellings: int) -> Bools:
        """Whose signs to flip: labellings by owners."""
        return rng.integers(2, size=(n_labellings, self._n_owners), dtype=bool)

    def compare(self, labels: Ints) -> tuple[Floats, Floats]:
        """The differences of the groups' means per row, and their standard errors."""
        n_rows = _sum_by_label(self._sizes[:, None], labels, self._n_groups)
        means = _sum_by_label(self._values, labels, self._n_groups) / n_rows
        differences = means[self._first_groups] - means[self._second_groups]

        own_variances = _sum_by_label(self._squares, labels, self._n_groups) / n_rows**2
        variances = own_variances[self._first_groups] + own_variances[self._second_groups]
        if len(self._first_siblings):  # the cells of one owner are correlated
            first_labels = labels[:, self._first_siblings]
            second_labels = labels[:, self._second_siblings]
            pairs = self._pair_of_groups[first_labels, second_labels]
            products = _sum_by_label(self._sibling_products, pairs, self._n_pairs)
            variances -= 2 * products / (n_rows[self._first_groups] * n_rows[self._second_groups])
        return differences, np.sqrt(self._shrink(variances))

    def compare_flipped(self, is_flipped: Bools) -> Floats:
        """The differences under the true labels, once these owners' values have changed sign."""
        signs = np.where(is_flipped[:, self._owners], -1.0, 1.0)
        means = np.array(
            [signs[:, span] @ self._values[span] / self._sizes[span].sum() for span in self._spans]
        )
        return means[self._first_groups] - means[self._second_groups]

    def _shrink(self, variances: Floats) -> Floats:
        """Shrink each labelling's variances toward one multiple of the mean squares of all cells.

        A robust covariance is shrunk by the same weight, here that of a pair's smaller group.
        """
        multiple = np.mean(variances / self._mean_squares, axis=2, keepdims=True)
        target = multiple * self._mean_squares
        return self._own_weights * variances + (1 - self._own_weights) * target


def _sum_by_label(values: Floats, labels: Ints, n_labels: int) -> Floats:
    """The sums of the rows of `values` that have each label: labels, by labellings, by columns."""
    if n_labels <= _MOST_DENSE_LABELS:
        later_sums = [(labels == label).astype(float) @ values for label in range(1, n_labels)]
        rest = values.sum(axis=0) - sum(later_sums)  # which saves one matrix product
        return np.array([np.broadcast_to(rest, (len(labels), values.shape[1])), *later_sums])

    # Each row of `values` goes to one sum in every labelling.
    n_labellings, n_rows = labels.shape
    places_of_sums = labels.T.astype(np.intp) * n_labellings + np.arange(n_labellings)
    membership = sparse.csc_array(
        (np.ones(labels.size), places_of_sums.ravel(), n_labellings * np.arange(n_rows + 1)),
        shape=(n_labels * n_labellings, n_rows),
    )
    return (membership @ values).reshape(n_labels, n_labellings, -1)


def _stratify_by_cell_count(owners: Ints) -> list[Ints]:
    """For each count k that occurs, the cells of the owners who have k: owners by k."""
    cell_count_of_owner = np.bincount(owners)
    cells_by_owner = np.argsort(owners, kind="stable")
    counts = cell_count_of_owner[owners[cells_by_owner]]
    return [cells_by_owner[counts == count].reshape(-1, count) for count in np.unique(counts)]


def _pair_siblings(groups: list[Group]) -> tuple[Ints, Ints]:
    """The first and the second cell of every pair that has one owner, numbered across groups."""
    starts = np.cumsum([0] + [len(group.owners) for group in groups])
    first_cells = []
    second_cells = []
    for g, h in combinations(range(len(groups)), 2):
        cells_in_g, cells_in_h = shared_cells(groups[g], groups[h])
        first_cells.append(starts[g] + cells_in_g)
        second_cells.append(starts[h] + cells_in_h)
    return np.concatenate(first_cells), np.concatenate(second_cells)
