"""What other seeds do to edges, to centralities and to comparisons of groups."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import selgraph as sg
from selgraph._common.seeds import Stream, draw_seed, generator
from tests.helpers.group_tables import draw_rows


def test_stability_agrees_with_fits_under_other_seeds(model, res):
    table = res.stability(150, adjust="holm").set_index(["node1", "node2"])
    fits = pd.concat(model.fit(seed=seed).edges(adjust="holm") for seed in range(150))
    found = fits.assign(selected=1, significant=fits["pvalue_adj"] <= 0.05)
    shares = found.groupby(["node1", "node2"])[list(table)].sum() / 150
    four_errors = 4 * np.sqrt(2 * 0.25 / 150)
    assert table.sub(shares, fill_value=0).abs().max().max() < four_errors
    assert table["selected"].between(0.2, 0.8).any()
    assert (table["significant"] <= table["selected"]).all()


def test_stability_draws_fresh_noise_even_if_the_fit_was_given_its_own(model):
    res = model.fit(omega=np.zeros(36), seed=1)
    table = res.stability(6)
    assert table.equals(res.stability(6, n_jobs=2))
    assert not table.equals(res.stability(6, seed=2))
    assert (table["selected"] < 1).any()


def test_stability_says_when_it_cannot_rerun(model, res, tmp_path):
    res.save(tmp_path / "fit")
    for results, reason in (
        (model.fit("naive"), "nothing at"),
        (sg.load(tmp_path / "fit"), "hold no raw data"),
    ):
        with pytest.raises(sg.InputError, match=reason):
            results.stability()


def list_seeds(seed, runs):
    return [draw_seed(generator(seed, Stream.STABILITY, run)) for run in range(runs)]


@pytest.mark.parametrize("measure", ["NS", "BEI", "R2"])
def test_the_ranges_of_a_centrality_are_those_of_fits_made_by_hand(model, res, measure):
    table = res.stability(8, measure=measure, alpha=0.01, adjust="holm", seed=5)
    fits = [model.fit(seed=seed).centrality(measure, adjust="holm") for seed in list_seeds(5, 8)]
    estimates = np.array([fit["estimate"] for fit in fits])
    ranks = stats.rankdata(-estimates, method="min", axis=1)
    is_first = ranks == 1
    own = res.centrality(measure)
    expected = own[["node", "measure", "estimate"]].assign(
        estimate_min=estimates.min(axis=0),
        estimate_max=estimates.max(axis=0),
        rank=stats.rankdata(-own["estimate"], method="min"),
        rank_min=ranks.min(axis=0),
        rank_max=ranks.max(axis=0),
        strongest=(is_first / is_first.sum(axis=1, keepdims=True)).mean(axis=0),
        significant=np.mean([fit["pvalue_adj"] <= 0.01 for fit in fits], axis=0),
    )
    pd.testing.assert_frame_equal(table, expected, check_dtype=False)
    assert (table["rank_min"] < table["rank_max"]).any()


def test_nodes_that_tie_share_the_first_rank(model):
    table = model.fit(lam=5, seed=1).stability(3, measure="NS")
    assert (table["rank_max"] == 1).all()
    assert_allclose(table["strongest"], 1 / 8)


def test_the_measure_is_checked_before_any_rerun(data, res):
    assert res.stability(3, measure="edge").equals(res.stability(3))
    for measure, reason in (("max_edge", "must be one of"), (["NS"], "must be"), ("BS", "needs")):
        with pytest.raises(sg.InputError, match=reason):
            sg.SelectiveGraphModel(data).fit(seed=1).stability(10**6, measure=measure)


@pytest.fixture(scope="module")
def three_groups():
    tables = {"young": draw_rows(90, 1), "mid": draw_rows(120, 2, np.eye(5))}
    return sg.SelectiveGroupModel(tables | {"old": draw_rows(150, 3)})


@pytest.mark.parametrize(
    ("method", "adjust"), [("smle", None), ("split", "holm"), ("fission", "max-t")]
)
def test_the_reruns_of_groups_are_comparisons_made_by_hand(three_groups, method, adjust):
    res = three_groups.fit(method, seed=1)
    table = res.stability(6, alpha=0.2, adjust=adjust, n_perm=99)
    fits = [three_groups.fit(method, seed=seed) for seed in list_seeds(1, 6)]

    tests = table.head(3).set_index("test")
    pvalues = pd.concat([fit.invariance_test(99)["pvalue"] for fit in fits], axis=1)
    assert list(tests.index) == ["max_edge", "all_edges", "global_strength"]
    assert_allclose(tests["pvalue"], res.invariance_test()["pvalue"])
    assert_allclose(tests["pvalue_min"], pvalues.min(axis=1))
    assert_allclose(tests["pvalue_max"], pvalues.max(axis=1))
    assert_allclose(tests["significant"], (pvalues <= 0.2).mean(axis=1))

    found = {}
    column = "pvalue" if adjust is None else "pvalue_adj"
    for fit in fits:
        for edge in fit.edges(adjust=adjust, n_perm=99).itertuples():
            key = (edge.node1, edge.node2, edge.group1, edge.group2)
            found.setdefault(key, []).append(getattr(edge, column))
    edges = table[3:].set_index(["node1", "node2", "group1", "group2"])
    assert set(edges.index[edges["selected"] > 0]) == set(found)
    for key, own in found.items():
        expected = [len(own) / 6, sum(p <= 0.2 for p in own) / 6, min(own), max(own)]
        row = edges.loc[key, ["selected", "significant", "pvalue_min", "pvalue_max"]]
        assert_allclose(row.astype(float), expected)
    assert_allclose(edges["pvalue"].dropna(), res.edges(adjust=adjust)[column])
    assert edges["selected"].between(0.1, 0.9).any()


def test_each_pair_of_groups_ranks_its_own_differences(three_groups):
    table = three_groups.fit(seed=1).stability(5, measure="EI", n_jobs=2)
    fits = [three_groups.fit(seed=seed).centrality("EI") for seed in list_seeds(1, 5)]
    estimates = np.array([fit["estimate"] for fit in fits])
    ranks = stats.rankdata(-np.abs(estimates).reshape(5, 3, 5), method="min", axis=2)
    assert_allclose(table["estimate_min"], estimates.min(axis=0))
    assert_allclose(table["estimate_max"], estimates.max(axis=0))
    assert_allclose(table["rank_max"], ranks.max(axis=0).ravel())
    assert_allclose(table.groupby(["group1", "group2"])["strongest"].sum(), 1)


def test_groups_without_an_edge_have_no_test(three_groups):
    table = three_groups.fit(lam=5, seed=1).stability(2)
    assert table["selected"].tolist() == table["significant"].tolist() == [0, 0, 0]
    assert table["pvalue_min"].isna().all()


def test_groups_say_when_they_cannot_rerun(three_groups, tmp_path):
    res = three_groups.fit(seed=1)
    res.save(tmp_path / "fit")
    for results, reason in (
        (three_groups.fit("edgewise"), "needs no seed.* a larger n_perm"),
        (sg.load(tmp_path / "fit"), "hold no raw data"),
        (res["old"], "^Check the stability of the whole comparison"),
    ):
        with pytest.raises(sg.InputError, match=reason):
            results.stability()
    with pytest.raises(sg.InputError, match="Use a larger n_perm"):
        res.stability(alpha=0.0001)
