"""Each step of the permutations, against counts by hand and plain loops."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import selgraph as sg
from selgraph._groups import permutation
from selgraph._groups.cells import Cells
from selgraph._groups.permutation import MAX_EDGE, PermutationDraws
from tests.helpers.group_tables import NODES, draw_rows, fit_complete_graph


def test_a_pvalue_is_the_larger_of_the_two_schemes():
    # The observed 5 comes first. More shuffles reach 5, 8 and 6, but more flips reach 3.
    shuffled = [5, 1, 5, 6, 9]
    flipped = [5, 3, 4, 4, 7]
    permuted = PermutationDraws(np.zeros((1, 1)), np.array([[shuffled], [flipped]], dtype=float))
    values = np.array([5, 8, 6, 3, 10])
    assert_allclose(permuted.pvalues(MAX_EDGE, values), np.array([4, 2, 3, 5, 1]) / 5)


def test_rounding_breaks_no_tie():
    permuted = PermutationDraws(np.zeros((1, 1)), np.full((2, 1, 4), 0.3))
    assert permuted.pvalues(MAX_EDGE, np.array(0.1 + 0.2)) == 1


def test_the_smallest_pvalues_rank_each_maximum_among_all_shuffled_differences():
    edges = np.array([[9.0, 1, 2, 6], [9, 4, 3, 5]])  # two edges by labellings, the observed first
    unused = np.zeros(4)
    shuffled = [edges.max(axis=0), unused, unused, *np.sort(edges, axis=0)]
    permuted = PermutationDraws(np.zeros((1, 2)), np.array([shuffled, np.zeros((5, 4))]))
    # Of the six shuffled differences, 1, 3 and 4 reach the maxima 6, 4 and 3.
    assert_allclose(permuted.smallest_pvalues(), np.array([1, 3, 4]) / 6)


def test_the_statistics_take_all_pairs_of_groups_as_one_family():
    two_edges_and_strength = np.array([[[1.0, -2, 0.5]], [[-4, 3, -7]], [[0, 1, 6]]])
    statistics = np.ravel(permutation._summarise_graph(two_edges_and_strength))
    assert list(statistics) == [4, 31, 7, 0, 1, 1, 2, 3, 4]
    assert np.ravel(permutation._summarise_all_pairs(two_edges_and_strength)) == [7]
    eleven_edges = np.arange(12.0).reshape(1, 1, 12)
    assert list(np.ravel(permutation._summarise_graph(eleven_edges))[3:]) == list(range(3, 11))


def test_the_two_schemes_differ_and_the_larger_pvalue_is_reported():
    rng = np.random.default_rng(1)
    heavy_tailed = pd.DataFrame(rng.standard_t(3, size=(40, 5)), columns=NODES)
    res = fit_complete_graph({"few": heavy_tailed, "many": draw_rows(400, 1, np.eye(5))})
    shuffled, flipped = res._permute_graph(999).draws[:, :3]
    shares = [np.mean(draws >= draws[:, :1], axis=1) for draws in (shuffled, flipped)]
    assert np.all(shares[0] != shares[1])
    assert_allclose(res.invariance_test(999)["pvalue"], np.maximum(*shares))


def test_a_groups_values_have_its_departure_as_their_mean_and_its_noise_as_their_spread():
    tables = {"x": draw_rows(12, 1), "y": draw_rows(30, 2)}
    res = fit_complete_graph(tables)
    support = res._fit.support
    values = permutation._compute_cell_values(res._permuter.groups, support)
    a_with_b = values[:, support.position[0, 1]]
    corrs = [table["a"].corr(table["b"]) for table in tables.values()]
    mean_corr = (12 * corrs[0] + 30 * corrs[1]) / 42
    for own, table, corr in zip(np.split(a_with_b, [12]), tables.values(), corrs, strict=True):
        a, b = ((table - table.mean()) / table.std(ddof=0))[["a", "b"]].to_numpy().T
        influence = a * b - mean_corr * (a**2 + b**2) / 2
        n = len(table)
        assert own.mean() == pytest.approx(corr - mean_corr)
        assert own.std() == pytest.approx(influence.std() * np.sqrt(n / (n - 3)))


@pytest.mark.parametrize("n_groups", [2, 3, 6])
def test_differences_and_standard_errors_are_those_of_a_loop_over_pairs(n_groups):
    rng = np.random.default_rng(1)
    labels = {"group": rng.integers(n_groups, size=900), "site": rng.integers(250, size=900)}
    model = sg.SelectiveGroupModel(draw_rows(900, 1).assign(**labels), "group", clusters="site")
    groups = model._data.groups
    owners = np.concatenate([group.owners for group in groups])
    sizes = np.concatenate([group.sizes for group in groups])
    values = rng.normal(size=(len(owners), 3))
    mean_squares = np.mean(values**2, axis=0)
    cells = Cells(groups, values, n_params=50)

    labellings = cells.shuffle_labels(rng, 2)
    differences, std_errs = cells.compare(labellings)
    is_flipped = cells.draw_flips(rng, 1)
    signs = np.where(is_flipped[0], -1, 1)[np.unique(owners, return_inverse=True)[1]]

    def contrast(labelling, pair):
        first, second = ((labelling == group) / sizes[labelling == group].sum() for group in pair)
        return first - second

    for place, pair in enumerate(combinations(range(n_groups), 2)):
        parts = pd.DataFrame(contrast(labellings[1], pair)[:, None] * values)
        variances = (parts.groupby(owners).sum() ** 2).sum().to_numpy()
        n_cells = min(len(groups[group].owners) for group in pair)
        target = np.mean(variances / mean_squares) * mean_squares
        shrunk = (n_cells * variances + 50 * target) / (n_cells + 50)
        assert_allclose(differences[place, 1], parts.sum())
        assert_allclose(std_errs[place, 1], np.sqrt(shrunk))
        expected = (signs * contrast(cells.labels, pair)) @ values
        assert_allclose(cells.compare_flipped(is_flipped)[place, 0], expected)
