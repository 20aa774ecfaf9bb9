"""Seeded simulations with a known truth. docs/coverage.md has the large ones."""

from dataclasses import replace

import numpy as np
import pytest

from selgraph import simulate
from selgraph._gaussian.covariance import Covariance
from selgraph._methods import paper

TARGETS = ["theta", "pcor", "NS", "BS", "EI", "NS_diff"]


def islands(seed):
    return simulate.islands(3, 8, seed=seed)


def study(settings, targets=TARGETS, truth=islands, nobs=200, runs=80):
    table = simulate.coverage_study(truth, nobs, {"": settings}, runs=runs, targets=targets, seed=1)
    assert not table["failed"].any()
    return table.set_index("target")


def is_nominal(table):
    edges = table.loc[table.index.isin(["theta", "theta_edges", "pcor"])]
    return (
        edges["coverage"].between(0.93, 0.98).all()
        and (table["coverage"] >= 0.92).all()
        and (edges["null_rejection"] <= 0.075).all()
    )


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"offset": "paper"},
        {"l1_ratio": 0.5},
        {"method": "fission"},
    ],
    ids=str,
)
def test_coverage_is_near_nominal(settings):
    table = study(settings)
    assert is_nominal(table), table


@pytest.mark.parametrize("method", ["split", "polyhedral"])
def test_comparators_cover_edges_given_enough_rows(method):
    """With few rows, and on the polyhedral diagonal, they fall short: see docs/coverage.md."""
    table = study({"method": method}, ["theta_edges", "pcor", "NS"], nobs=1000)
    assert is_nominal(table), table


def test_the_check_fails_with_the_covariance_inverted_as_printed(monkeypatch):
    correct = paper.estimate_with_barrier

    def misprinted(sampling, *arguments, **options):
        estimate = correct(sampling, *arguments, **options)
        nobs = sampling.sample.nobs
        return replace(estimate, cov=Covariance(np.linalg.inv(nobs * estimate.cov.matrix()) / nobs))

    monkeypatch.setattr(paper, "estimate_with_barrier", misprinted)
    table = study({"offset": "paper"}, runs=30)
    assert not is_nominal(table)
    assert table["coverage"]["pcor"] < 0.8


def test_the_check_fails_when_selection_is_ignored():
    assert study({"method": "naive"}, ["pcor"], runs=30)["null_rejection"]["pcor"] > 0.3


def test_fission_covers_whole_graph_sums():
    assert (study({"method": "fission"}, ["GEI", "GS"], runs=300)["coverage"] >= 0.92).all()


def test_the_robust_variance_mends_heavy_tails():
    options = {"targets": ["pcor"], "truth": islands(1).heavy_tailed(6), "nobs": 1000, "runs": 40}
    for method in ("smle", "fission", "split"):
        assert not is_nominal(study({"method": method, "cov_type": "nonrobust"}, **options))
        assert is_nominal(study({"method": method}, **options))


def test_the_default_covers_a_hub_that_the_barrier_misses():
    precision = np.eye(26)
    precision[0, 1:] = precision[1:, 0] = -0.12
    star = simulate.from_correlation(np.linalg.inv(precision))
    options = {"targets": ["NS_hub", "EI_hub"], "truth": star, "nobs": 400}
    assert (study({"offset": "blend"}, **options)["too_low"] > 0.2).all()
    # The large study finds 0.91 for NS. 80 runs have an error of 0.03.
    assert (study({}, **options)["coverage"] > 0.82).all()
