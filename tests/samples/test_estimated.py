"""Samples of estimated correlations: influence, the effective n and memory."""

import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose

import selgraph as sg
from selgraph._samples import batches, estimated
from selgraph._samples.correlations.fiml import Fiml
from selgraph._samples.correlations.pearson import Pearson
from selgraph._samples.correlations.polychoric import Polychoric
from selgraph._samples.correlations.spearman import Spearman
from selgraph._samples.observations import Observations
from tests.helpers.mixed_tables import CUTS, POLYCHORIC, draw_mixed_table
from tests.samples.variances import pairs_of


@pytest.mark.parametrize("has_covariates", [False, True])
@pytest.mark.parametrize("kind", [Pearson, Spearman, Polychoric, Fiml])
def test_influence_is_the_derivative_in_a_rows_weight(kind, has_covariates):
    table, covariates = draw_mixed_table(120)
    is_ordinal, copies = table.columns.isin(list(CUTS)), 20
    data = Observations(
        nodes=list(table),
        values=table.to_numpy(),
        is_ordinal=is_ordinal,
        covariates=covariates.to_numpy() * has_covariates,
    )
    measure, pairs = kind(data), pairs_of(5)
    for row in (0, 1, 2):
        counts = copies + np.outer([1, -1], np.arange(len(data)) == row)
        more, fewer = (kind(data.take(np.repeat(np.arange(len(data)), count))) for count in counts)
        slopes = pairs.take(more.corr - fewer.corr) * copies / 2
        assert_allclose(measure.influence(pairs)[row], slopes, atol=2e-6)
        if measure.scales is not None and not has_covariates:
            slopes = np.log(more.scales.deviations / fewer.scales.deviations) * copies / 2
            assert_allclose(measure.scales.influence[row], slopes, atol=2e-6)


@pytest.mark.parametrize(
    ("options", "seen", "expected"),
    [
        ({"missing": "pairwise"}, 0.7, 0.7**2),
        ({"correlation": "polychoric"}, 1, 4 / np.pi**2),
        ({"clusters": np.arange(20_000) % 10_000}, 1, 1 / 2),
    ],
)
def test_the_effective_n_is_that_of_theory(options, seen, expected):
    rng = np.random.default_rng(1)
    rows = rng.normal(size=(20_000, 6))
    rows[rng.random(rows.shape) > seen] = np.nan
    if "clusters" in options:
        rows[10_000:] = rows[:10_000]
    model = sg.SelectiveGraphModel(rows > 0 if "correlation" in options else rows, **options)
    assert model.nobs_effective == pytest.approx(expected * 20_000, rel=0.03)
    assert model.fit(seed=1).selection.lam == np.sqrt(np.log(6) / model.nobs_effective)


@pytest.mark.parametrize("clusters", [None, np.arange(300) // 2])
@pytest.mark.parametrize("options", [POLYCHORIC, {"missing": "fiml"}])
def test_the_covariance_is_the_same_when_computed_in_blocks(options, clusters, monkeypatch):
    def fitted():
        return sg.SelectiveGraphModel(draw_mixed_table(300)[0], clusters=clusters, **options).fit(
            seed=1
        )

    whole = fitted()
    monkeypatch.setattr(batches, "_FEWEST_PER_NODE", 1)
    monkeypatch.setattr(batches, "_MOST_PER_NODE", 1)
    monkeypatch.setattr(estimated, "_HELD_PER_NODE", 1)
    monkeypatch.setattr(estimated, "_UNITS_PER_BLOCK", 64)
    assert_allclose(fitted().cov_params(), whole.cov_params(), atol=1e-12)


@pytest.mark.parametrize("missing", ["pairwise", "fiml"])
def test_memory_grows_with_the_nodes_and_not_with_their_pairs(missing):
    def peak(n_nodes):
        rows = np.random.default_rng(1).normal(size=(12_000, n_nodes))
        rows[::10, 0] = np.nan
        tracemalloc.start()
        sg.SelectiveGraphModel(rows, missing=missing)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(40) < 3 * peak(20)
