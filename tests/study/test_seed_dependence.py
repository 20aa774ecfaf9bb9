"""When the reruns warn that much depends on the seed, and what they then advise."""

from itertools import permutations

import numpy as np
import pytest

import selgraph as sg
from tests.study.test_stability import list_seeds


def read_warning(results, **options):
    with pytest.warns(sg.SelgraphWarning, match="seed-dependent"):
        table = results.stability(20, **options)
    (note,) = table.attrs["notes"]
    return note


def test_the_warning_counts_what_pairs_of_fits_made_by_hand_disagree_on(ptsd):
    model = sg.SelectiveGraphModel(ptsd)
    fits = [model.fit(seed=seed) for seed in list_seeds(1, 20)]

    tables = [fit.edges().query("pvalue <= 0.05") for fit in fits]
    found = [set(table["node1"] + table["node2"]) for table in tables]
    lost = np.mean([len(first - second) for first, second in permutations(found, 2)])
    share = lost / np.mean([len(edges) for edges in found])
    assert f"on average {share:.0%} are not" in read_warning(model.fit(seed=1))

    estimates = [fit.centrality("EI")["estimate"] for fit in fits]
    falls = [a.idxmax() not in b.nlargest(3).index for a, b in permutations(estimates, 2)]
    note = read_warning(model.fit(seed=1), measure="EI")
    assert f"under another {np.mean(falls):.0%} of the time" in note
    assert note.startswith("Consider method='edgewise', since much here depends on the seed")
    assert "for the population's true network" in note


@pytest.mark.parametrize("n_rows", [25, 50], ids=["refused", "warned of"])
def test_a_method_that_does_not_suit_the_rows_is_not_named(ptsd, n_rows):
    model = sg.SelectiveGraphModel(ptsd[:n_rows])
    assert "edgewise" not in read_warning(model.fit(lam=0.4, seed=1), measure="EI")


def test_every_group_must_suit_the_method(ptsd):
    for n_first, is_named in ((110, True), (45, False)):
        model = sg.SelectiveGroupModel({"a": ptsd[:n_first], "b": ptsd[n_first:]})
        assert ("edgewise" in read_warning(model.fit(seed=1), n_perm=99)) == is_named


def test_a_method_that_would_run_out_of_memory_is_not_named(ptsd, monkeypatch):
    monkeypatch.setattr("selgraph._methods.all_pairs._NODE_MATRICES", 10**15)
    assert "edgewise" not in read_warning(sg.SelectiveGraphModel(ptsd).fit(seed=1))


def test_a_verdict_that_only_some_graphs_give_is_named():
    """Two groups have opposite signs in one edge, so only the noise can select it."""
    rng = np.random.default_rng(1)
    tables = {}
    for label, corr in (("a", 0.4), ("b", -0.4)):
        cov = np.array([[1, 0.5, 0, 0], [0.5, 1, 0, 0], [0, 0, 1, corr], [0, 0, corr, 1]])
        tables[label] = rng.multivariate_normal(np.zeros(4), cov, 300)
    res = sg.SelectiveGroupModel(tables).fit(lam=0.03, seed=1)
    assert "The test max_edge has p =" in read_warning(res, n_perm=99)


def test_strong_signals_draw_no_warning(silence):
    first = sg.simulate.islands(3, 5, seed=1).sample(5000, seed=1)
    # No edges at all, so that the groups differ clearly by every test.
    second = first.apply(np.random.default_rng(2).permutation)
    one = sg.SelectiveGraphModel(first).fit(seed=1)
    both = sg.SelectiveGroupModel({"a": first, "b": second}).fit(seed=1)
    for table in (
        one.stability(20),
        one.stability(20, measure="NS"),
        both.stability(10, n_perm=99),
        both.stability(10, measure="EI"),
    ):
        assert table.attrs["notes"] == []
