"""The warning that rows depend on each other, where the user has named no design."""

import numpy as np
import pytest

import selgraph as sg
from tests.helpers.notes import data_notes
from tests.helpers.series import NODES, draw_series

WARNING = "Neighbouring rows are more alike"


@pytest.mark.parametrize(
    "options", [{}, {"correlation": "spearman"}, {"missing": "pairwise"}, {"missing": "fiml"}]
)
def test_a_series_gets_the_warning_with_both_causes(options):
    table = draw_series(200, 1)
    notes = data_notes(table.mask(np.random.default_rng(1).random(table.shape) < 0.05), **options)
    assert WARNING in notes
    assert "design=TimeSeries()" in notes
    assert "sorted by site" in notes


def test_sorted_sites_get_it_until_they_are_named():
    site = np.repeat(range(25), 40)
    table = (
        draw_series(1000, 1, slope=0) + 0.6 * np.random.default_rng(2).normal(size=(25, 5))[site]
    )
    assert WARNING in data_notes(table)
    assert WARNING not in data_notes(table, clusters=site)
    assert WARNING not in data_notes(table.assign(site=site), ". ~ C(site)")
    assert WARNING not in data_notes(table, design=sg.TimeSeries())


@pytest.mark.parametrize("n_rows", [30, 100, 1000])
def test_independent_rows_seldom_get_it_even_when_sorted(n_rows):
    n_warnings = 0
    for seed in range(30):
        table = draw_series(n_rows, seed, slope=0)
        by_total = table.loc[table[NODES].sum(axis=1).sort_values().index]
        for rows in (table, table.sort_values("a"), by_total):
            n_warnings += WARNING in data_notes(rows)
    assert n_warnings <= 3


def test_skewed_items_that_are_sorted_by_a_score_do_not_get_it():
    rng = np.random.default_rng(1)
    trait = rng.normal(size=(1000, 1))
    items = np.where(trait + rng.normal(size=(1000, 10)) > np.linspace(-1.4, 1.8, 10), 1, 0)
    for score in (items.sum(axis=1), -items.sum(axis=1), items[:, 0]):
        assert WARNING not in data_notes(items[np.argsort(score, kind="stable")])


def test_a_short_scan_of_many_regions_gets_it():
    regions = np.hstack([draw_series(40, seed) for seed in range(12)])
    assert WARNING in data_notes(regions)


def test_clusters_that_cut_across_the_order_do_not_hide_it():
    series = draw_series(300, 1)
    assert WARNING in data_notes(series, clusters=np.arange(300) % 30)
    assert WARNING not in data_notes(series, clusters=np.arange(300) // 10)


def test_a_table_of_frequencies_that_was_written_out_does_not_get_it():
    items = (draw_series(1000, 1, slope=0) > 0).astype(int)
    assert WARNING not in data_notes(items.sort_values(NODES))
