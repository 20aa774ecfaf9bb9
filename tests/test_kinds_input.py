"""Ordinal, incomplete and clustered data as users hand them in, good and bad."""

import pickle
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import selgraph as sg
from selgraph._cli.main import main
from tests.test_kinds import POLYCHORIC, collected

Model = sg.SelectiveGraphModel
WORDS = ["never", "rarely", "sometimes", "often", "always"]
SITES = np.arange(400) // 8
TREATMENTS = [
    POLYCHORIC,
    POLYCHORIC | {"clusters": SITES},
    {"correlation": "spearman", "missing": "pairwise"},
    {"missing": "pairwise", "standardize": False},
    {"missing": "fiml", "clusters": SITES},
    {"missing": "drop", "clusters": SITES},
]


@pytest.fixture
def gappy():
    return collected(400)[0]


@pytest.fixture
def full():
    return collected(400, share_missing=0)[0]


def notes_of(*arguments, **options):
    with pytest.warns(sg.SelgraphWarning) as caught:
        res = Model(*arguments, **options).fit(seed=1)
    assert all(str(warning.message) in res.notes for warning in caught)
    return " ".join(str(warning.message) for warning in caught)


@pytest.mark.parametrize("method", ["smle", "fission", "split", "naive"])
@pytest.mark.parametrize("options", TREATMENTS)
def test_each_method_serves_each_kind_and_is_saved_whole(options, method, tmp_path):
    table = pd.concat(collected(400), axis=1)
    res = Model.from_formula(". ~ age + sex", table, **options).fit(method, seed=1)
    edges = res.edges()
    assert res.cov_type == "robust"
    assert (edges["ci_lower"] < edges["ci_upper"]).all()
    assert not any("covariance matrix" in note for note in res.notes)
    res.save(tmp_path / "fit")
    for copy in (sg.load(tmp_path / "fit"), pickle.loads(pickle.dumps(res))):
        assert copy.summary().as_text() == res.summary().as_text()
        assert copy.model.corr.equals(res.model.corr)
        assert copy.model.nobs_effective == res.model.nobs_effective <= res.nobs


@pytest.mark.parametrize("missing", ["pairwise", "fiml"])
def test_without_gaps_nothing_changes(full, missing):
    plain, res = Model(full).fit(seed=1), Model(full, missing=missing).fit(seed=1)
    assert res.summary().as_text() == plain.summary().as_text()
    assert_allclose(plain.model.corr, full.corr())
    assert plain.model.nobs_effective == plain.nobs


def test_the_summary_tells_how_the_matrix_was_made(gappy):
    res = Model(gappy, clusters=SITES, **POLYCHORIC).fit(seed=1)
    text = " ".join(res.summary().as_text().split())
    for part in (
        "Correlation: mixed",
        f"Missing values: {gappy.isna().sum().sum()} (pairwise)",
        f"Incomplete rows: {len(gappy) - len(gappy.dropna())} of 400",
        f"Effective n: {res.model.nobs_effective}",
        "No. Clusters: 50",
        "'a', 'b', 'c' as ordinal and 'd', 'e' as continuous",
    ):
        assert part in text


def test_ordered_categories_keep_their_order(gappy):
    codes = gappy["b"].fillna(-1).astype(int)
    worded = gappy.assign(b=pd.Categorical.from_codes(codes, [*WORDS, "unused"], ordered=True))
    for options in (POLYCHORIC, {"correlation": "spearman", "missing": "drop"}):
        expected = Model(gappy, **options).corr
        assert_allclose(Model(worded, **options).corr, expected)
        assert_allclose(Model.from_formula(".", worded, **options).corr, expected)
    with pytest.raises(sg.InputError, match=r"'b' is not numeric.*correlation='polychoric'"):
        Model(worded, missing="drop")
    with pytest.raises(sg.InputError, match="'b' have ordered categories"):
        Model(worded, ordinal="a", **POLYCHORIC)


@pytest.mark.parametrize("dtype", ["category", "str", object])
def test_words_without_an_order_are_an_error(full, dtype):
    worded = full.assign(b=pd.Series(np.take(WORDS, full["b"]), dtype=dtype))
    with pytest.raises(sg.InputError, match=r"'b' has categories with no order.*ordered=True"):
        Model(worded, **POLYCHORIC)


def test_which_columns_are_ordinal(full):
    rng = np.random.default_rng(1)
    table = full.assign(
        yes=pd.array(rng.random(400) < 0.5, dtype="boolean"),
        seven=rng.integers(7, size=400),
        eight=rng.integers(8, size=400),
        halves=rng.integers(3, size=400) / 2,
    )
    assert Model(table, **POLYCHORIC)._data.description.ordinal == ("a", "b", "c", "yes", "seven")
    named = Model(table, ordinal=["halves", "eight"], **POLYCHORIC)
    assert named._data.description.ordinal == ("eight", "halves")
    assert named.corr.loc["a", "b"] == pytest.approx(table["a"].corr(table["b"]))
    assert "No column counts as ordinal" in notes_of(full[["d", "e"]], **POLYCHORIC)


def test_clusters_can_be_named_or_given_and_follow_their_rows(gappy):
    labels, chosen = pd.Series([f"site {site}" for site in SITES]), np.arange(400) % 5 > 0
    kept = chosen & gappy.notna().all(axis=1)
    expected = Model(gappy[kept], clusters=SITES[kept]).fit(seed=1).conf_int()
    for table, clusters in [
        (gappy.assign(site=SITES), "site"),
        (gappy.set_axis(labels.rename("site")), "site"),
        (gappy, list(labels)),
        (gappy, labels.sample(frac=1, random_state=1)),
        (gappy, pd.Categorical(labels)),
    ]:
        model = Model.from_formula(".", table, subset=chosen, clusters=clusters)
        assert_allclose(model.fit(seed=1).conf_int(), expected)


def test_a_split_keeps_clusters_whole(full):
    twice = Model(pd.concat([full, full]), clusters=np.tile(np.arange(400), 2), **POLYCHORIC)
    once = Model(full, clusters=np.arange(400), **POLYCHORIC)
    assert_allclose(twice.fit("split", seed=1).params, once.fit("split", seed=1).params, atol=1e-6)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"correlation": "polychorik"}, "Did you mean 'polychoric'"),
        ({"correlation": "spearman", "missing": "fiml"}, "Use missing='pairwise'"),
        ({"ordinal": ["a"]}, "Add correlation='polychoric'"),
        ({"ordinal": ["aa"], **POLYCHORIC}, "no 'aa'"),
        ({"ordinal": ["d"], **POLYCHORIC}, "'d' have over 101"),
        ({"standardize": False, **POLYCHORIC}, "no units"),
        ({"clusters": "site"}, "no column 'site'"),
        ({"clusters": SITES[1:]}, "each of 400 rows; got 399"),
        ({"clusters": np.ones((400, 2))}, "each of 400 rows"),
        ({"clusters": pd.Series(SITES, np.arange(1, 401))}, "index of clusters"),
        ({"clusters": [None, *SITES[1:]], "missing": "drop"}, r"label is missing in 1 .*'0'"),
        ({"clusters": [" ", *SITES[1:]]}, "label is missing"),
        ({"clusters": SITES % 2}, "only 2 cluster"),
    ],
)
def test_bad_options_are_named(full, options, message):
    with pytest.raises(sg.InputError, match=message):
        Model(full, **options)


@pytest.mark.parametrize(
    "options",
    [
        {"method": "polyhedral"},
        {"offset": "paper"},
        {"cov_type": "nonrobust"},
        {"cov_type": "sandwich"},
    ],
)
def test_variances_for_plain_rows_are_refused(full, options):
    with pytest.raises(sg.InputError, match="complete, independent rows, which these are not"):
        Model(full, clusters=SITES).fit(**options)


def test_the_error_for_missing_values_names_the_choices(gappy):
    with pytest.raises(sg.InputError, match=r"'fiml'.*'pairwise'.*'drop'"):
        Model(gappy)


@pytest.mark.parametrize("options", [POLYCHORIC, {"missing": "pairwise"}, {"missing": "fiml"}])
def test_pairs_that_are_seldom_observed_together(full, options):
    def overlapping(n_rows):
        return full.assign(d=full["d"][: 200 + n_rows], e=full["e"][200:])

    with pytest.raises(sg.InputError, match="'d -- e' are never observed together"):
        Model(overlapping(0), **options)
    with pytest.raises(sg.InputError, match="'d -- e' are observed together in as few as 9 rows"):
        Model(overlapping(9), **options)
    assert "'d -- e' are observed together in as few as 30" in notes_of(overlapping(30), **options)


def test_a_column_that_few_sites_collected(full):
    options = {"missing": "pairwise", "clusters": np.arange(400) // 16}
    with pytest.raises(sg.InputError, match=r"'a -- e'.* as few as 2 clusters"):
        Model(full.assign(e=full["e"][:32]), **options)
    assert "as few as 5 clusters" in notes_of(full.assign(e=full["e"][:80]), **options)


def test_a_column_that_is_constant_beside_another(full):
    follow_up = full.assign(d=full["d"].where(full["a"] == 1))
    with pytest.raises(sg.InputError, match=r"'a' does not vary.*'a -- d'"):
        Model(follow_up, **POLYCHORIC)


def test_rows_that_cannot_be_used_are_counted():
    table = pd.concat(collected(400), axis=1)
    table.iloc[:3, :5] = table.loc[5:6, "age"] = np.nan
    with pytest.warns(sg.SelgraphWarning) as caught:
        model = Model.from_formula(". - sex ~ age", table, missing="fiml")
    assert [str(warning.message) for warning in caught] == [
        "Dropped 2 of 400 rows for missing values in the covariates 'age'.",
        "Dropped 3 of 400 rows that have no value for any node.",
    ]
    assert model.nobs == 394


def test_an_empty_cell_gets_half_a_row_and_a_wide_interval():
    table = pd.DataFrame(
        np.repeat([[0, 0], [0, 1], [1, 0]], [140, 30, 30], axis=0), columns=[*"ab"]
    )
    assert "'a -- b' has an empty cell" in notes_of(table, **POLYCHORIC)
    res = Model(table, **POLYCHORIC).fit("naive", lam=0.01)
    doubled = pd.concat([table, table, pd.DataFrame({"a": [1], "b": [1]})])
    nearby = Model(doubled, **POLYCHORIC).fit("naive", lam=0.01)
    assert res.model.corr.iloc[0, 1] == pytest.approx(nearby.model.corr.iloc[0, 1], abs=0.01)
    ratio = res.edges()["std_err"] / nearby.edges()["std_err"]
    assert ratio.item() == pytest.approx(np.sqrt(2), rel=0.1)


def test_what_happens_in_a_part_of_a_split_is_told(full):
    rare = full.assign(c=np.where(full.index < 40, 1 - full["a"], 0))
    rare.loc[rare["a"].idxmax(), "c"] = 1
    with pytest.warns(sg.SelgraphWarning, match="In a part of the split.*'a -- c' has an empty"):
        Model(rare, **POLYCHORIC).fit("split", seed=1)
    with pytest.raises(sg.InputError, match=r"In a part of the split.*drop 'c'"):
        Model(full.assign(c=full.index == 0), clusters=SITES).fit("split", seed=1)


def test_a_category_that_one_person_chose(full):
    full.loc[0, "b"] = 9
    assert "Only one row has some category of 'b'" in notes_of(full, **POLYCHORIC)


@pytest.mark.parametrize(
    ("correlation", "twin"),
    [
        ("polychoric", lambda table: table["b"] > 1),
        ("polychoric", lambda table: table["b"].clip(1, 3)),
        ("polychoric", lambda table: table["d"] > 1.1),
        ("spearman", lambda table: -np.log(table["d"])),
    ],
)
def test_a_correlation_that_reaches_one(full, correlation, twin):
    with pytest.raises(sg.InputError, match=r"-- twin' reaches ±1"):
        Model(full.assign(twin=twin), correlation=correlation)


@pytest.mark.parametrize("options", [POLYCHORIC, {"missing": "pairwise"}, {"missing": "fiml"}])
def test_a_sum_score_is_refused(gappy, options):
    with pytest.raises(sg.InputError, match="'a', 'b', 'total' are perfectly collinear"):
        Model(gappy.assign(total=gappy["a"] + gappy["b"]), **options)


def test_an_indefinite_matrix_is_never_repaired():
    rng = np.random.default_rng(1)
    table = pd.concat(
        pd.DataFrame(rng.multivariate_normal([0, 0], [[1, r], [r, 1]], 200), columns=[*pair])
        for pair, r in (("ab", 0.8), ("bc", 0.8), ("ac", -0.8))
    )
    with pytest.warns(sg.SelgraphWarning, match="not positive definite"):
        model = Model(table, missing="pairwise")
    assert_allclose(model.corr, table.corr())
    with pytest.raises(sg.FitError, match=r"No refit exists.*indefinite"):
        model.fit(lam=0.3, seed=1)
    with pytest.raises(sg.InputError, match="no clear maximum"):
        Model(table, missing="fiml")


def test_few_or_lopsided_clusters(full):
    assert "only 19 clusters" in notes_of(full, clusters=np.arange(400) % 19)
    assert "so unequal that they count as 4" in notes_of(full, clusters=SITES.clip(25))


@pytest.mark.parametrize(("n_clusters", "is_doubted"), [(99, True), (100, False)])
def test_a_hub_among_few_clusters_is_doubted(data, n_clusters, is_doubted):
    res = Model(data, clusters=np.arange(300) % n_clusters).fit(seed=1)
    assert ("expected influence" in " ".join(res.notes)) == is_doubted


@pytest.mark.parametrize("correlation", ["pearson", "spearman"])
def test_rows_that_covariates_use_up_do_not_dilute_a_rare_answer(correlation):
    rng = np.random.default_rng(1)
    table = pd.DataFrame(rng.normal(size=(600, 2)), columns=["a", "b"])
    table = table.assign(rare=np.arange(600) % 26 == 0, person=np.arange(600) // 2)
    with pytest.warns(sg.SelgraphWarning, match="variance of 'rare'"):
        Model.from_formula("a + b + rare ~ C(person)", table, correlation=correlation)


def test_clusters_limit_a_joint_test(data):
    res = Model(data, clusters=np.arange(300) % 21).fit(seed=1)
    assert res.wald_test(list(res.params.index[:7])).df_num == 7
    with pytest.raises(sg.InputError, match="21 clusters it holds for at most 7"):
        res.wald_test(list(res.params.index[:8]))


def test_ranks_tame_outliers_but_not_rare_answers(full):
    table = full.assign(d=full["d"] ** 20, rare=full.index % 50 == 0)
    assert "variance of 'rare', as" in notes_of(table, correlation="spearman")
    assert "variance of 'd', as" in notes_of(table, correlation="polychoric")


def test_covariates_that_predict_an_answer(full):
    table = full.assign(site=SITES % 4, a=full["a"].where(SITES % 4 > 0, 0))
    with pytest.warns(sg.SelgraphWarning, match="covariates predict 'a' perfectly"):
        model = Model.from_formula("a + d ~ C(site)", table, **POLYCHORIC)
    unasked = table.assign(a=table["a"].where(table["site"] > 0))
    assert_allclose(model.corr, Model.from_formula("a + d ~ C(site)", unasked, **POLYCHORIC).corr)
    with pytest.raises(sg.InputError, match="covariates explain 'a' perfectly"):
        Model.from_formula("a + b ~ d", full.assign(a=full["d"] > 1.1), **POLYCHORIC)
    with pytest.warns(sg.SelgraphWarning, match="49 terms for 400 rows"):
        Model.from_formula("b + d ~ C(site)", full.assign(site=SITES), **POLYCHORIC)


def test_calibration_redraws_whole_clusters(data):
    copies, labels = pd.concat([data[:150]] * 4), np.tile(np.arange(150), 4)
    res = Model(copies, clusters=labels).fit(seed=1)
    found = res.check_calibration(40, targets="pcor").iloc[0]
    alone = Model(data[:150]).fit(seed=1).check_calibration(40, targets="pcor").iloc[0]
    assert found["length"] == pytest.approx(alone["length"], rel=0.1)
    assert found["coverage"] == pytest.approx(0.95, abs=3 * found["coverage_se"])
    assert found["null_rejection"] < 0.05 + 3 * found["null_rejection_se"]


def test_calibration_keeps_categories_and_gaps(gappy, tmp_path):
    res = Model(gappy, **POLYCHORIC).fit(seed=1)
    table = res.check_calibration(20, targets="pcor")
    lengths = res.edges().eval("ci_upper - ci_lower")
    assert (table.attrs["rows"], table["failed"].item()) == ("resampled", 0)
    assert table["length"].item() == pytest.approx(lengths.median(), rel=0.2)
    res.save(tmp_path / "fit")
    with pytest.warns(sg.SelgraphWarning, match="says nothing of your categories"):
        sg.load(tmp_path / "fit").check_calibration(2, targets="pcor")
    with pytest.raises(sg.InputError, match="Saved results hold no rows"):
        sg.load(tmp_path / "fit").model.fit()


@pytest.mark.parametrize("missing", ["pairwise", "fiml"])
def test_memory_grows_with_the_nodes_and_not_with_their_pairs(missing):
    def peak(n_nodes):
        rows = np.random.default_rng(1).normal(size=(12_000, n_nodes))
        rows[::10, 0] = np.nan
        tracemalloc.start()
        Model(rows, missing=missing)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(40) < 3 * peak(20)


def test_the_command_line_takes_the_same_options(gappy, tmp_path, capsys):
    gappy.assign(subject=SITES).to_csv(tmp_path / "data.csv", index=False)
    options = (
        "--correlation polychoric --ordinal a b --missing pairwise --clusters subject --seed 1"
    )
    assert main(["fit", str(tmp_path / "data.csv"), *options.split()]) == 0
    res = Model(gappy, ordinal=["a", "b"], clusters=SITES, **POLYCHORIC).fit(seed=1)
    assert capsys.readouterr().out.split("Notes:")[0] == res.summary().as_text().split("Notes:")[0]


@pytest.mark.r
def test_ordered_factors_from_r_keep_their_order(r, full):
    code = "transform(x, b = ordered(words[b + 1], words))"
    worded = r.run(code, x=full, words=WORDS)
    for table in (worded, r.from_r(worded)):
        assert_allclose(Model(table, **POLYCHORIC).corr, Model(full, **POLYCHORIC).corr)
