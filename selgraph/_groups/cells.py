"""The cells of all groups, and the studentised differences between groups under any labelling.

A cell is one row or cluster of one group. Its owner is an independent unit of the whole study, such
as a person who was seen twice and so owns two cells. A labelling gives each cell to a group. A
group's mean is then a weighted sum of the cells' values, so a block of labellings costs one matrix
product. See docs/method.md, 'Groups'.
"""

from itertools import combinations

import numpy as np

from selgraph._common.types import Floats, Ints
from selgraph._groups.groups import Group, shared_cells


class Cells:
    """The cells of all groups, one group after the other.

    `values` is cells by statistics. `n_params` is the number of parameters in the network, which
    sets how far the variances are shrunk. `labels` has the true group of each cell.
    """

    def __init__(self, groups: list[Group], values: Floats, n_params: int) -> None:
        cell_counts = [len(group.owners) for group in groups]
        self.labels = np.repeat(np.arange(len(groups)), cell_counts)
        self._n_groups = len(groups)
        self._n_params = n_params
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

    def shuffle_labels(self, rng: np.random.Generator, n_labellings: int) -> Ints:
        """Random labellings, by cells.

        Owners of equally many cells trade their labels, and each shuffles those that it receives.
        """
        labels = np.empty((n_labellings, len(self.labels)), dtype=np.intp)
        for stratum in self._strata:
            n_owners, cells_per_owner = stratum.shape
            unshuffled = np.tile(np.arange(n_owners), (n_labellings, 1))
            donors = rng.permuted(unshuffled, axis=1)
            received = self.labels[stratum][donors]
            if cells_per_owner > 1:
                received = rng.permuted(received, axis=2)
            labels[:, stratum] = received
        return labels

    def draw_signs(self, rng: np.random.Generator, n_labellings: int) -> Floats:
        """Random signs, labellings by cells. The cells of one owner share their sign."""
        is_flipped = rng.integers(2, size=(n_labellings, self._n_owners), dtype=bool)
        return np.where(is_flipped, -1.0, 1.0)[:, self._owners]

    def mean_weights(self, labels: Ints) -> list[Floats]:
        """For each group, the weights that give its mean per row: labellings by cells."""
        weights = []
        for group in range(self._n_groups):
            membership = (labels == group).astype(float)
            n_rows = membership @ self._sizes
            weights.append(membership / n_rows[:, None])
        return weights

    def differences(self, weights: list[Floats]) -> Floats:
        """The differences of the groups' means: pairs of groups, by labellings, by statistics."""
        # Measuring every mean from the first group's saves one matrix product.
        later_means = [(own - weights[0]) @ self._values for own in weights[1:]]
        means = [np.zeros_like(later_means[0]), *later_means]
        return np.array([first - second for first, second in combinations(means, 2)])

    def std_errs(self, weights: list[Floats]) -> Floats:
        """The standard errors of the `differences`, in the same shape."""
        variances = []
        for first, second in combinations(weights, 2):
            contrast = first - second
            variance = contrast**2 @ self._squares
            # The cells of one owner are correlated.
            sibling_weights = contrast[:, self._first_siblings] * contrast[:, self._second_siblings]
            variance += 2 * sibling_weights @ self._sibling_products

            # Every labelling leaves each group its number of cells.
            n_cells = int(min(np.count_nonzero(own[0] * self._sizes) for own in (first, second)))
            variances.append(self._shrink(variance, n_cells))
        return np.sqrt(variances)

    def _shrink(self, variances: Floats, n_cells: int) -> Floats:
        """Shrink each labelling's variances toward one multiple of the mean squares of all cells.

        A robust covariance is shrunk by the same weight. `n_cells` is that of the smaller group.
        """
        own_weight = n_cells / (n_cells + self._n_params)
        multiple = np.mean(variances / self._mean_squares, axis=1, keepdims=True)
        return own_weight * variances + (1 - own_weight) * multiple * self._mean_squares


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
