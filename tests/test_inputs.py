import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import selgraph as sg
from selgraph import SelectiveGraphModel as Model


def assert_same_fit(first, second):
    first, second = (model.fit(cov_type="nonrobust", seed=1) for model in (first, second))
    assert_allclose(first.params, second.params, atol=1e-7)
    assert_allclose(first.bse, second.bse, atol=1e-7)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda d: d.assign(b=d["b"].mask(d.index == 4)), "1 of 300 rows.*'b'.*missing='drop'"),
        (
            lambda d: d.assign(b=d["b"].mask(d.index == 4, np.inf)),
            "'b' has an infinite value in row 4",
        ),
        (lambda d: d.assign(b=np.nan), "Every value is missing in 'b'"),
        (lambda d: d.assign(b="x"), "'b' is not numeric: it holds text"),
        (lambda d: d.assign(b=pd.Categorical(d["b"] > 0)), "'b' is not numeric: it is categorical"),
        (lambda d: d.assign(b=d["b"] * 1j), "'b' is not numeric"),
        (lambda d: d.assign(b=pd.date_range("2000", periods=300)), "'b' is not numeric"),
        (lambda d: d.assign(b=0.1), "Constant.*'b'"),
        (lambda d: d.rename(columns={"b": "a"}), "Duplicate names: 'a'"),
        (lambda d: d.assign(z=1 - 2 * d["a"]), "'a', 'z' are perfectly collinear"),
        (
            lambda d: d.assign(z=d["a"] + d["c"])[:6:].assign(z=d["a"]),
            "'a', 'z' are perfectly collinear",
        ),
        (lambda d: d.assign(z=d["a"] + d["c"]), "'a', 'c', 'z' are perfectly collinear"),
        (lambda d: d[:2], "Too few rows"),
        (lambda d: d[["a"]], "one column, 'a'"),
        (lambda d: d.corr(), "from_covariance"),
        (lambda d: d["a"].to_numpy(), "2-D"),
        (lambda d: "data.csv", "read_table"),
    ],
)
def test_bad_data_name_the_cause(data, spoil, message):
    with pytest.raises(sg.InputError, match=message):
        Model(spoil(data))


@pytest.mark.parametrize(
    "options",
    [
        {"method": "mle"}, {"lam": 0}, {"lam": np.nan}, {"lam": "cv"}, {"lam": np.ones((3, 3))},
        {"lam": -np.ones((8, 8))}, {"l1_ratio": 0}, {"l1_ratio": 1.1}, {"randomization": 0},
        {"randomization": np.ones((36, 36))}, {"cov_type": "HC3"}, {"penalize_diagonal": "no"},
        {"offset": "none"}, {"split": 1}, {"seed": -1}, {"seed": 0.5}, {"omega": [1, 2]},
        {"lam": 1e300}, {"randomization": 1e-300},
    ],
    ids=lambda options: next(iter(options)),
)  # fmt: skip
def test_bad_settings_name_the_setting(model, options):
    with pytest.raises(sg.InputError, match=next(iter(options))):
        model.fit(**options)


@given(st.lists(st.integers(-12, 12), min_size=8, max_size=8))
def test_units_do_not_matter(truth, powers):
    data = truth.sample(100, seed=1)
    assert_same_fit(Model((data + 100) * 10.0 ** np.array(powers)), Model(data))


@pytest.mark.parametrize("dtype", ["int8", "uint8", "Int64", "Float32", object])
def test_likert_items_of_any_dtype(data, dtype):
    items = (data + 3).round().clip(1, 5)
    assert_same_fit(Model(items.astype(dtype)), Model(items.to_numpy()))


def test_dropping_is_announced_and_the_data_are_untouched(data):
    holed = data.astype("Float64")
    holed.loc[3, "a"] = pd.NA
    before = holed.copy()
    with pytest.warns(sg.SelgraphWarning, match="Dropped 1 of 300"):
        model = Model(holed, missing="drop")
    assert_same_fit(model, Model(data.drop(index=3)))
    assert "Dropped 1 of 300" in model.fit().summary().as_text()
    assert holed.equals(before)
    array = data.to_numpy(copy=True)
    assert Model(array).nodes[0] == "x1"
    assert (array == data).all(axis=None)


@pytest.mark.parametrize("method", ["smle", "fission", "split", "polyhedral", "naive"])
def test_an_empty_graph_works(model, method):
    res = model.fit(method, lam=5, seed=1)
    assert res.edges(weights="precision", adjust="holm").empty
    assert (res.centrality(weights="precision")["estimate"] == 0).all()
    assert "No edge was selected" in res.summary().as_text()
    assert np.isfinite(res.conf_int()).all(axis=None)


def test_every_form_of_communities(data, model):
    labels = dict(zip("hgfedcba", "RRRRLLLL", strict=True))
    for form in (
        labels,
        pd.Series(labels),
        {"L": list("abcd"), "R": set("efgh")},
        {"L": range(4), "R": range(4, 8)},
    ):
        assert Model(data, communities=form).communities.equals(model.communities)


@pytest.mark.parametrize(
    ("communities", "message"),
    [
        ([1, 2], "2 labels for 8 nodes"),
        (dict.fromkeys("abcdefg", 1), "no label for 'h'"),
        (dict.fromkeys("abcdefghz", 1), "names 'z'"),
        ({1: list("abcde"), 2: list("efgh")}, "'e' more than once"),
        ([1] * 7 + [None], "no label for 'h'"),
    ],
)
def test_bad_communities(data, communities, message):
    with pytest.raises(sg.InputError, match=message):
        Model(data, communities=communities)


def test_a_labelled_penalty_is_aligned(model, data):
    lam = 0.2 - data.corr().abs() / 10
    assert model.fit(lam=lam.iloc[::-1, ::-1], seed=1).params.equals(
        model.fit(lam=lam, seed=1).params
    )


def test_from_covariance(data):
    assert_same_fit(Model.from_covariance(data.cov(), 300), Model(data))
    raw = Model.from_covariance(data.cov(ddof=0), 300, standardize=False)
    assert_same_fit(raw, Model(data, standardize=False))
    with pytest.raises(sg.InputError, match=r"not symmetric: \[x1, x2\]"):
        Model.from_covariance([[1, 0.5], [0.2, 1]], 50)
    with pytest.raises(sg.InputError, match="not positive semidefinite"):
        Model.from_covariance([[1, 1.5], [1.5, 1]], 50)


@pytest.fixture
def table(data):
    site = pd.array(["p", "q", "r"] * 100, dtype="string")
    return data.rename(columns={"c": "c d"}).assign(id=range(300), age=data["h"] ** 2, site=site)


def test_covariates_are_removed_as_ols_removes_them(table):
    model = Model.from_formula("a + b + Q('c d') ~ np.log(age) + C(site)", table)
    plain = table.astype({"site": object})
    residuals = [
        smf.ols(f"Q('{node}') ~ np.log(age) + site", plain).fit().resid for node in model.nodes
    ]
    assert model.nobs == 297
    assert_same_fit(model, Model.from_covariance(np.corrcoef(residuals), 297))


def test_formula_dots_subsets_and_missing_covariates(table):
    table.loc[0, "site"] = pd.NA
    model = Model.from_formula(". - id ~ age + I(2 * age) + site", table, subset=table["id"] < 100)
    assert (model.nodes, model.nobs) == (list(table.columns[:8]), 100 - 1 - 3)
    with pytest.warns(sg.SelgraphWarning, match="leaves out 'site'"):
        assert Model.from_formula(". - id", table).nobs == 300


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("a + bb", "no column 'bb'"),
        ("a * b", "lists columns"),
        ("a + b ~ agee", "agee"),
        ("a + b ~ a", "both a node and a covariate"),
        ("a + b ~ C(id)", "Too few rows"),
        ("a + b ~ np.log(id)", "not finite"),
    ],
)
def test_bad_formulas(table, formula, message):
    with pytest.raises(sg.InputError, match=message):
        Model.from_formula(formula, table)


@pytest.mark.parametrize("subset", [[0, 1, 1, 0] * 75, [*range(50), 7], iter([*range(50), 7])])
def test_a_subset_cannot_repeat_rows(table, subset):
    with pytest.raises(sg.InputError, match=r"more than once.*True and False"):
        Model.from_formula("a + b", table, subset=subset)


def test_a_subset_of_labels_takes_each_row_once(table):
    twice_labelled = table.set_axis([*range(150)] * 2)
    assert Model.from_formula("a + b", twice_labelled, subset=list(range(20))).nobs == 40
    assert Model.from_formula("a + b", table, subset=[True, False] * 150).nobs == 150


def test_rare_answers_and_outliers_are_named(data):
    lopsided = data.assign(b=np.arange(300) < 6, d=data["d"].mask(data.index == 0, 40))
    with pytest.warns(sg.SelgraphWarning, match="variance of 'd', 'b', as with a rare answer"):
        model = Model(lopsided.assign(e=np.arange(300) % 5 == 0))
    assert "rare answer" in model.fit(seed=1).summary().as_html()
    plenty = np.random.default_rng(1).random((20_000, 3)) < 0.02
    assert Model(plenty).fit(lam=1e-3, seed=1).notes == []


def test_sites_with_one_row_count_for_nothing(data):
    sites = data.assign(site=[f"site{max(row, 199)}" for row in range(300)])
    options = {"standardize": False}
    both = Model.from_formula(". - site ~ site", sites, **options), Model(data[:200], **options)
    with_lone_rows, without = (model.fit(seed=1) for model in both)
    assert_allclose(with_lone_rows.conf_int(), without.conf_int(), atol=1e-8)
    assert with_lone_rows._fit.kurtosis == pytest.approx(without._fit.kurtosis)
    assert both[0].fit(cov_type="nonrobust", seed=1).notes == []
    assert abs(both[0].fit("split", seed=1)._fit.kurtosis) < 0.1


@pytest.mark.parametrize(("dropped", "is_doubted"), [(30, False), (31, True)])
def test_dropping_over_a_tenth_of_the_rows_is_doubted(dropped, is_doubted):
    rows = np.random.default_rng(0).standard_normal((300, 4))
    rows[:dropped, 0] = np.nan
    with pytest.warns(sg.SelgraphWarning, match=f"Dropped {dropped} of 300"):
        model = sg.SelectiveGraphModel(rows, missing="drop")
    assert ("over a tenth" in " ".join(model.fit(seed=1).notes)) == is_doubted


def test_rows_that_covariates_use_up_do_not_excuse_a_rare_answer():
    """The kurtosis is 10: above the limit for the 201 rows left, and below that for all 400."""
    rare = np.zeros(400)
    rare[:40:2] = 1
    other = np.random.default_rng(1).normal(size=400)
    table = pd.DataFrame({"rare": rare, "other": other, "person": np.arange(400) // 2})
    with pytest.warns(sg.SelgraphWarning, match="variance of 'rare'"):
        sg.SelectiveGraphModel.from_formula("rare + other ~ C(person)", table)
