"""Comparisons of groups, against refits, the bootstrap, plain permutations and simulation."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import optimize, stats

import selgraph as sg
from selgraph._groups.differences import CorrelationDifferencePivot

Model = sg.SelectiveGroupModel
NODES = list("abcde")
CHAIN = 0.5 ** np.abs(np.subtract.outer(range(5), range(5)))


def rows(n, seed, cov=CHAIN):
    values = np.random.default_rng(seed).multivariate_normal(np.zeros(len(cov)), cov, n)
    return pd.DataFrame(values, columns=NODES[: len(cov)])


def visits(n, seed, stability=0.8):
    first, other = rows(n, [seed, 1]), rows(n, [seed, 2])
    second = stability * first + np.sqrt(1 - stability**2) * other
    return {"pre": first.assign(id=range(n)), "post": second.assign(id=range(n))}


def pcor(table):
    precision = np.linalg.inv(table[NODES].corr())
    return -precision / np.sqrt(np.outer(*[np.diag(precision)] * 2))


def on_pairs(matrix):
    return matrix[np.triu_indices(len(matrix), 1)]


def complete(tables, **options):
    """A fit that keeps every edge, so that each refit is a plain inverse."""
    return Model(tables, **options).fit("naive", lam=1e-6, seed=1)


@pytest.fixture(scope="module")
def two():
    return {"x": rows(300, 1), "y": rows(500, 2)}


@pytest.fixture(scope="module")
def compared(two):
    return Model(two).fit(seed=1)


def test_differences_are_those_of_the_groups_own_partial_correlations():
    tables = {label: rows(200, seed) for seed, label in enumerate("zxy")}
    edges = complete(tables).edges()
    expected = [on_pairs(pcor(g) - pcor(h)) for g, h in combinations(tables.values(), 2)]
    assert_allclose(edges["estimate"], np.concatenate(expected), atol=1e-9)
    assert list(edges["group1"] + edges["group2"])[::10] == ["zx", "zy", "xy"]


def test_two_nodes_give_fishers_test_of_two_correlations(two):
    tables = {label: table[["a", "b"]] for label, table in two.items()}
    found = Model(tables).fit(cov_type="nonrobust", seed=1).edges()["pvalue"].item()
    first, second = (np.arctanh(table.corr().iloc[0, 1]) for table in tables.values())
    z = abs(first - second) / np.sqrt(1 / 297 + 1 / 497)
    assert found == pytest.approx(2 * stats.norm.sf(z), abs=2e-3)


@pytest.mark.parametrize("n_unpaired", [0, 700])
def test_paired_standard_errors_are_the_bootstraps(n_unpaired):
    tables, rng = visits(2000, 1), np.random.default_rng(1)
    tables["post"] = tables["post"][n_unpaired:]
    res, draws = complete(tables, paired="id"), []
    for _ in range(400):
        times = rng.multinomial(2000, np.full(2000, 1 / 2000))
        pre, post = (table.loc[table.index.repeat(times[table["id"]])] for table in tables.values())
        entries = np.linalg.inv(pre[NODES].corr()) - np.linalg.inv(post[NODES].corr())
        draws.append([on_pairs(pcor(pre) - pcor(post)), on_pairs(entries)])
    for weights, expected in zip(("pcor", "precision"), np.std(draws, axis=0), strict=True):
        assert_allclose(res.edges(weights=weights)["std_err"], expected, rtol=0.13)


def test_persons_as_clusters_are_pairs():
    tables = visits(300, 1)
    as_pairs, as_clusters = complete(tables, paired="id"), complete(tables, clusters="id")
    assert_allclose(as_clusters.edges()["std_err"], as_pairs.edges()["std_err"], rtol=0.03)
    apart = complete({label: table[NODES] for label, table in tables.items()})
    assert (as_pairs.edges()["std_err"] < 0.7 * apart.edges()["std_err"]).all()


def test_copies_of_one_sample_select_and_adjust_as_it_would_at_twice_the_size(two):
    twice = sg.SelectiveGraphModel(pd.concat([two["x"]] * 2)).fit(seed=3)
    res = Model({"x": two["x"], "copy": two["x"]}).fit(seed=3)
    assert_allclose(res.selection.precision, twice.selection.precision, atol=1e-8)
    assert_allclose(res["x"].partial_corr, twice.partial_corr, atol=1e-8)
    sizes = (res["x"].edges()["std_err"] / twice.edges()["std_err"]).to_numpy()
    assert ((sizes > 1) & (sizes < 1.45)).all()


def test_a_heavy_tailed_group_weighs_less():
    truth = sg.simulate.from_correlation(CHAIN)
    tables = {"light": truth.sample(20_000, 1), "heavy": truth.heavy_tailed(10).sample(20_000, 2)}
    assert_allclose(Model(tables).fit(seed=1)._fit.weights, [4 / 7, 3 / 7], atol=0.015)


@settings(max_examples=10)
@given(st.integers(0, 10**6), st.sampled_from(["smle", "fission", "split"]))
def test_means_and_units_are_no_difference_and_order_only_turns_signs(seed, method):
    x, y = rows(120, [seed, 1]), rows(150, [seed, 2])
    plain = Model({"x": x, "y": y}).fit(method, seed=seed)
    moved = Model({"x": x, "y": y * [1, 10, 0.1, 3, 5] + 100}).fit(method, seed=seed)
    for weights in ("pcor", "precision"):
        pd.testing.assert_frame_equal(moved.edges(weights=weights), plain.edges(weights=weights))
    assert_allclose(moved.invariance_test(19), plain.invariance_test(19))
    if method != "split":
        turned = Model({"y": y, "x": x}).fit(method, seed=seed)
        assert_allclose(turned.edges()["ci_lower"], -plain.edges()["ci_upper"], atol=1e-8)


def test_a_shift_by_covariates_in_one_group_is_no_difference(two):
    age = np.linspace(-3, 3, 500)
    x, y = two["x"].assign(age=age[:300]), two["y"].assign(age=age)
    moved = y.assign(a=y["a"] + age, e=y["e"] + age)
    fits = (Model.from_formula(". ~ age", {"x": x, "y": each}).fit(seed=1) for each in (y, moved))
    pd.testing.assert_frame_equal(*(fit.edges() for fit in fits))


@pytest.mark.parametrize("weights", ["pcor", "precision"])
def test_tables_and_hypotheses_agree(compared, weights):
    kind = "theta" if weights == "precision" else "pcor"
    edge = compared.edges(weights=weights).loc[0]
    test = compared.t_test(hypothesis := f"{kind}[b, a | x] = {kind}[a, b | y]")
    numbers = edge[["estimate", "pvalue", "ci_lower", "ci_upper"]].astype(float)
    assert_allclose([*test.effect, *test.pvalue, *test.conf_int()[0]], numbers)
    assert compared.wald_test(hypothesis).pvalue == pytest.approx(edge["pvalue"])
    at_limit = compared.t_test(f"{kind}[a, b | y] - {kind}[a, b | x] = {-edge['ci_lower']:.12f}")
    assert at_limit.pvalue[0] == pytest.approx(0.05)
    strength = compared.centrality("NS", weights=weights, nodes="c").loc[0]
    test = compared.t_test("NS[c | x] - NS[c | y]", weights=weights)
    assert (test.pvalue[0], test.conf_int()[0, 1]) == (strength["pvalue"], strength["ci_upper"])


def test_sums_and_joint_tests_allow_for_noisy_variances():
    """With like groups, Welch's degrees of freedom are twice a quarter of one group's rows."""
    res = Model({"x": rows(60, 1), "y": rows(60, 1)}).fit(seed=1)
    hypotheses = ["EI[b | x] - EI[b | y] = 0.4", "EI[e | x] - EI[e | y] = 0"]
    test = res.t_test(hypotheses[0])
    assert test.pvalue[0] == pytest.approx(2 * stats.t.sf(abs(test.statistic[0]), 30))
    assert test.conf_int()[0, 1] == pytest.approx(stats.t.isf(0.025, 30) * test.sd[0])
    first, second = res.t_test(hypotheses).sd
    of_sum = res.t_test("EI[b | x] - EI[b | y] + EI[e | x] - EI[e | y]").sd[0]
    correlation = (of_sum**2 - first**2 - second**2) / (2 * first * second)
    wald = test.statistic[0] ** 2 / (1 - correlation**2)
    assert res.wald_test(hypotheses).pvalue == pytest.approx(stats.f.sf(wald / 2, 2, 30))


def test_a_small_group_with_heavy_tails_gets_a_note():
    heavy = rows(150, 1) * np.resize([1, 1, 1, 2.5], (150, 1))
    notes = Model({"x": heavy, "y": rows(150, 2)}).fit(seed=1).notes
    assert [note[:12] for note in notes if "heavy tails" in note] == ["In group 'x'"]


def test_hypotheses_within_a_group_are_its_own(compared):
    within = compared.t_test("NS[a | y] - NS[c | y], pcor[a, b | y] = 0.4").summary_frame()
    assert_allclose(within, compared["y"].t_test("NS[a] - NS[c], pcor[a, b] = 0.4").summary_frame())
    joint = compared.wald_test("pcor[a, b | y] = pcor[b, c | y] = 0.4")
    assert joint.pvalue == compared["y"].wald_test("pcor[a, b] = pcor[b, c] = 0.4").pvalue


def test_a_whole_graph_is_compared_but_not_estimated_under_smle(compared):
    first, second = (compared[label].edges()["estimate"] for label in compared)
    expected = [first.abs().sum() - second.abs().sum(), first.sum() - second.sum()]
    assert_allclose(compared.t_test("GS[x] = GS[y], GEI[x] = GEI[y]").effect, expected)
    for biased in ("GS[x]", "GEI[x] - 2 * GEI[y]"):
        with pytest.raises(sg.InputError, match="method='fission'"):
            compared.t_test(biased)


def test_limits_are_the_extremes_on_the_circle():
    cov = np.array([[0.02, 0.008], [0.008, 0.01]])
    pivot = CorrelationDifferencePivot.of(np.array([[0.8], [0.1]]), cov[..., None])
    root = np.linalg.cholesky(pivot.cov[..., 0])

    def difference(angle):
        return np.tanh(pivot.fisher[:, 0] + 2 * root @ [np.cos(angle), np.sin(angle)]) @ [1, -1]

    least = optimize.brute(lambda angle: difference(angle[0]), [(0, 2 * np.pi)])[0]
    assert pivot.null_at(2.0).item() == pytest.approx(difference(least), abs=1e-4)
    assert pivot.score(1e-9).item() == pytest.approx(pivot.score(0.0).item(), rel=1e-4)


@pytest.mark.parametrize("is_paired", [False, True])
def test_the_permutations_agree_with_refitting_each_time(is_paired):
    tables, rng = visits(800, 1, 0.8 * is_paired), np.random.default_rng(1)
    both = np.array([table[NODES] for table in tables.values()])
    draws = []
    for draw in range(1500):
        mixed = rng.permutation(both.reshape(-1, 5)).reshape(both.shape) if draw else both
        if is_paired and draw:
            mixed = np.where(rng.random((800, 1)) < 0.5, both, both[::-1])
        first, second = (pcor(pd.DataFrame(half, columns=NODES)) for half in mixed)
        draws.append(on_pairs(first - second))
    res = complete(tables, paired="id") if is_paired else complete(dict(enumerate(both)))
    scores, strengths = np.abs(draws / np.std(draws, axis=0)), np.abs(draws @ res._fit.signs)
    statistics = scores.max(axis=1), np.sum(scores**2, axis=1), strengths
    expected = [np.mean(values >= values[0]) for values in statistics]
    assert_allclose(res.invariance_test(4999)["pvalue"], expected, atol=0.05)
    on_all = res.all_pairs(4999)
    assert_allclose(on_all["statistic"], draws[0] / np.std(draws, axis=0), rtol=0.1, atol=0.03)
    assert on_all["pvalue_adj"].min() == pytest.approx(expected[0], abs=0.05)


def test_max_t_lies_near_sidak_and_agrees_with_its_intervals():
    other = np.linalg.inv(np.linalg.inv(CHAIN) + 0.3 * np.fliplr(np.eye(5)))
    res = complete({"x": rows(600, 1), "y": rows(600, 2, other)})
    joint = res.edges(adjust="max-t")
    assert_allclose(joint["pvalue_adj"], 1 - (1 - joint["pvalue"]) ** 10, atol=0.07)
    excludes_zero = joint["ci_lower"] * joint["ci_upper"] > 0
    assert excludes_zero.any()
    assert (excludes_zero == (joint["pvalue_adj"] <= 0.05)).all()


def test_an_edge_that_cancels_is_caught_and_reported():
    tables = {}
    for label, sign in (("up", 1), ("down", -1)):
        precision = np.linalg.inv(CHAIN)
        precision[0, 4] = precision[4, 0] = -0.4 * sign
        tables[label] = rows(2000, sign + 1, np.linalg.inv(precision))
    res = Model(tables).fit(lam=0.2, seed=1)
    found = res.all_pairs(999).nlargest(1, "statistic").iloc[0]
    assert list(found.drop("statistic")) == ["a", "e", "up", "down", False, 0.001]
    assert "a -- e" in res.summary(n_perm=999).tables[-1].as_text()


def test_errors_under_the_null_are_near_the_level():
    found = []
    for seed in range(150):
        res = Model({"x": rows(60, [seed, 1]), "y": rows(120, [seed, 2])}).fit(seed=seed)
        rejected = res.invariance_test(99)["pvalue"] <= 0.2
        found.append([np.mean(res.edges()["pvalue"] <= 0.2), *rejected])
    assert_allclose(np.mean(found, axis=0), 0.2, atol=3 * np.sqrt(0.16 / 150))


def test_fewer_permutations_are_the_first_of_more(two):
    first, second = (Model(two).fit(seed=1) for _ in range(2))
    second.invariance_test(700)
    assert first.invariance_test(300).equals(second.invariance_test(300))
    assert not first.invariance_test(300, seed=2).equals(first.invariance_test(300))
