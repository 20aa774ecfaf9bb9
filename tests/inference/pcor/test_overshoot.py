"""Adjustments that would take a partial correlation outside [-1, 1]."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import selgraph as sg
from tests.helpers.assertions import assert_same_answers
from tests.helpers.notes import note_codes

pytestmark = pytest.mark.filterwarnings("ignore::selgraph.SelgraphWarning")
INTERVAL = ["pvalue", "ci_lower", "ci_upper"]
LIMITS = ["ci_lower", "estimate", "ci_upper"]
SEEDS = range(8)


def draw_counts(n_rows, seed):
    """Simulated counts with many zeros, and a few that are very large."""
    latent = sg.simulate.chain(12, seed=1).sample(n_rows, seed=seed)
    rng = np.random.default_rng(seed)
    return pd.DataFrame(rng.poisson(np.exp(2 * latent)), columns=latent.columns)


def leave_nothing_out(support, refits, shift):
    return np.zeros(len(support))


@pytest.fixture
def fit_both_ways(monkeypatch):
    def fit(model, *arguments, **options):
        bounded = model.fit(*arguments, **options)
        with monkeypatch.context() as patch:
            for module in ("_inference.pcor.parametrization", "_groups.fit"):
                patch.setattr(f"selgraph.{module}.measure_overshoot", leave_nothing_out)
            return bounded, model.fit(*arguments, **options)

    return fit


@pytest.mark.parametrize("method", ["smle", "fission"])
def test_only_estimates_outside_the_range_move_and_no_interval_does(fit_both_ways, method):
    n_outside = 0
    for seed in SEEDS:
        res, linear = fit_both_ways(
            sg.SelectiveGraphModel(draw_counts(80, seed)), method, seed=seed
        )
        edges = res.edges()
        is_outside = linear.edges()["estimate"].abs() > 1
        n_outside += is_outside.sum()
        assert ("estimate-out-of-range" in note_codes(res)) == is_outside.any()
        assert edges[~is_outside]["estimate"].equals(linear.edges()[~is_outside]["estimate"])
        assert edges[is_outside].eval("ci_lower < estimate < ci_upper").all()
        assert (res.partial_corr.abs() <= 1).all(axis=None)
        for weights in ("pcor", "precision"):
            found = res.edges(weights=weights)[INTERVAL]
            assert_allclose(found, linear.edges(weights=weights)[INTERVAL], rtol=1e-5, atol=1e-8)
    assert n_outside > 0


def test_the_estimate_is_the_middle_of_fissions_interval_on_fishers_scale(fit_both_ways):
    res, linear = fit_both_ways(sg.SelectiveGraphModel(draw_counts(80, 1)), "fission", seed=1)
    moved = np.arctanh(res.edges()[linear.edges()["estimate"].abs() > 1][LIMITS])
    assert len(moved) > 0
    assert_allclose(moved["estimate"], (moved["ci_lower"] + moved["ci_upper"]) / 2, rtol=1e-5)


def test_tests_centralities_and_saved_results_have_the_same_estimates(tmp_path):
    res = sg.SelectiveGraphModel(draw_counts(80, 1)).fit("fission", seed=1)
    assert "estimate-out-of-range" in note_codes(res)
    edges = res.edges()
    terms = [f"pcor[{a}, {b}]" for a, b in zip(edges["node1"], edges["node2"], strict=True)]
    assert_allclose(res.t_test(terms).effect, edges["estimate"])
    influence = res.centrality("EI").set_index("node")["estimate"]
    weights = res.partial_corr.where(res.adjacency, 0)
    assert_allclose(influence, weights.sum()[influence.index])
    res.save(tmp_path / "fit")
    assert_same_answers(sg.load(tmp_path / "fit"), res)


def test_groups_stay_in_range_and_keep_their_differences(fit_both_ways):
    n_noted = 0
    for seed in SEEDS:
        table = draw_counts(100, seed).assign(group=np.repeat(["a", "b"], 50))
        res, linear = fit_both_ways(sg.SelectiveGroupModel(table, groups="group"), seed=seed)
        n_noted += "estimate-out-of-range" in note_codes(res)
        first, second = res["a"].edges(), res["b"].edges()
        assert max(first["estimate"].abs().max(), second["estimate"].abs().max()) <= 1
        assert_allclose(res.edges()["estimate"], first["estimate"] - second["estimate"], atol=1e-9)
        assert_allclose(res.edges()[INTERVAL], linear.edges()[INTERVAL])
        assert_allclose(first[INTERVAL], linear["a"].edges()[INTERVAL], rtol=1e-5, atol=1e-8)
    assert n_noted > 0


@pytest.mark.parametrize("correlation", ["pearson", "spearman"])
def test_the_note_advises_spearman_unless_it_is_in_use(correlation):
    model = sg.SelectiveGraphModel(draw_counts(40, 1), correlation=correlation)
    res = model.fit("fission", randomization=0.02, seed=1)
    (note,) = [note for note in res.notes if note.code == "estimate-out-of-range"]
    assert ("correlation='spearman'" in note) == (correlation == "pearson")
