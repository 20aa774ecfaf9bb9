"""Each kind's matrix and influence, against lavaan, statsmodels, pandas and finite differences."""

import mpmath
import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

import selgraph as sg
from selgraph._gaussian.support import Support
from selgraph._samples import estimated
from selgraph._samples.correlations import latent
from selgraph._samples.observations import Observations

POLYCHORIC = {"correlation": "polychoric", "missing": "pairwise"}
CUTS = {"a": [0.4], "b": [-1, 0, 0.5, 1.2], "c": [0, 1]}
CELLS = [
    ((-0.5, 0.7), (0.0, 1.1), 0.4),
    ((0.0, 30), (-30, 0.0), -0.95),
    ((2.0, 30), (-30, -2.0), 0.95),
    ((1.2, 1.9), (1.5, 30), -0.9),
    ((0.3, 0.8), (0.35, 1.0), 0.999),
]
LAVCOR = """
fit <- lavaan::lavCor(x, ordered = names(x), se = "standard", output = "fit")
subset(lavaan::parameterEstimates(fit), op == "~~" & lhs != rhs, c(lhs, rhs, est, se))
"""
POLYSERIAL = """
fit <- lavaan::sem("a ~~ s * b; b ~~ v * b; r := s / sqrt(v)", x, ordered = "a")
subset(lavaan::parameterEstimates(fit), op == ":=", c(est, se))
"""


def collected(n_rows, seed=1, share_missing=0.15):
    """Three ordinal columns, two skewed continuous ones, and two covariates."""
    rng = np.random.default_rng(seed)
    covariates = pd.DataFrame({"age": rng.normal(size=n_rows), "sex": rng.integers(2, size=n_rows)})
    rows = rng.normal(size=(n_rows, 5)) + 0.7 * rng.normal(size=(n_rows, 1)) * [1, 1, -1, 1, 1]
    table = pd.DataFrame(
        rows + 0.3 * covariates.to_numpy().sum(axis=1)[:, None], columns=[*"abcde"]
    )
    table = table.assign(**{name: np.digitize(table[name], cuts) for name, cuts in CUTS.items()})
    table[["d", "e"]] = np.exp(table[["d", "e"]] / 4)
    return table.mask(rng.random(table.shape) < share_missing), covariates


def pairs_of(n_nodes):
    return Support.of(1 - np.eye(n_nodes))


def entry_cov(model, entries):
    return sum(block.T @ block for block in model._data.sample.units.influence(entries))


def standard_errors(model):
    variances = np.diag(entry_cov(model, pairs := pairs_of(len(model.nodes))))
    return pd.DataFrame(pairs.matrix(np.sqrt(variances)), model.nodes, model.nodes)


def listed(matrix, found):
    return [matrix.loc[pair] for pair in zip(found["lhs"], found["rhs"], strict=True)]


@pytest.fixture(scope="module")
def bfi(r):
    return r.from_r(r.run("psych::bfi[c(1:3, 11, 16, 17, 26, 28)]")).astype(float)


@pytest.mark.r
def test_polychoric_correlations_of_real_items_are_lavaans(r, bfi):
    items = bfi.drop(columns="age")
    found = r.from_r(
        r.run("unclass(lavaan::lavCor(x, ordered = names(x), missing = 'pairwise'))", x=items)
    )
    assert_allclose(sg.SelectiveGraphModel(items, **POLYCHORIC).corr, found, atol=1e-6)


@pytest.mark.r
@pytest.mark.parametrize(("columns", "share_missing"), [("abcde", 0), ("dabc", 0.15)])
def test_a_mixed_table_is_lavaans(r, columns, share_missing):
    table = collected(600, share_missing=share_missing)[0][list(columns)]
    code = "unclass(lavaan::lavCor(x, ordered = ordered, missing = 'pairwise'))"
    found = r.from_r(r.run(code, x=table, ordered=list(CUTS)))
    assert_allclose(sg.SelectiveGraphModel(table, **POLYCHORIC).corr, found, atol=1e-6)


@pytest.mark.r
def test_covariates_act_on_the_latent_variables_as_in_lavaan(r):
    table = pd.concat(collected(600, share_missing=0), axis=1)
    code = """
    found <- lavaan::sem("a + b + c + d + e ~ age + sex", x, ordered = ordered, do.fit = FALSE)
    as.data.frame(cov2cor(unclass(lavaan::lavInspect(found, "sampstat")$res.cov)))
    """
    found = r.from_r(r.run(code, x=table, ordered=list(CUTS)))
    model = sg.SelectiveGraphModel.from_formula(". ~ age + sex", table, **POLYCHORIC)
    assert_allclose(model.corr, found.loc[model.nodes, model.nodes], atol=1e-5)


@pytest.mark.r
def test_tetrachoric_standard_errors_of_real_items_are_lavaans(r, bfi):
    items = (bfi.iloc[:, :6].dropna() > 3).astype(int)
    found = r.from_r(r.run(LAVCOR, x=items))
    errors = standard_errors(sg.SelectiveGraphModel(items, **POLYCHORIC))
    assert_allclose(listed(errors, found), found["se"], atol=1e-5)


@pytest.mark.r
@pytest.mark.parametrize("cuts", [[-0.8, 0.1, 0.9], None])
def test_standard_errors_are_lavaans_where_its_model_holds(r, cuts):
    """lavaan's take the latent variables as Gaussian. These rows are so to within rounding."""
    scores = stats.norm.ppf(stats.qmc.Sobol(2, seed=1).random(2**14))
    first, second = scores[:, 0], 0.6 * scores[:, 0] + 0.8 * scores[:, 1]
    table = pd.DataFrame({"a": np.digitize(first, [-0.3, 0.5, 1.2]), "b": second})
    if cuts:
        table["b"] = np.digitize(second, cuts)
    found = r.from_r(r.run(LAVCOR if cuts else POLYSERIAL, x=table))
    errors = standard_errors(sg.SelectiveGraphModel(table, **POLYCHORIC))
    assert errors.loc["a", "b"] == pytest.approx(found["se"].item(), abs=2e-5)


@pytest.mark.r
def test_standard_errors_are_the_jackknifes_where_lavaans_are_too_small(r, bfi):
    items = bfi[["N1", "N2"]].dropna()
    cells = items.reset_index(drop=True).reset_index().groupby(["N1", "N2"])["index"]
    left_out = [
        sg.SelectiveGraphModel(items.drop(items.index[row]), **POLYCHORIC).corr.iloc[0, 1]
        for row in cells.first()
    ]
    jackknife = np.sqrt(np.var(np.repeat(left_out, cells.size())) * (len(items) - 1))
    ours = standard_errors(sg.SelectiveGraphModel(items, **POLYCHORIC)).iloc[0, 1]
    assert ours == pytest.approx(jackknife, abs=1e-4)
    assert r.from_r(r.run(LAVCOR, x=items))["se"].item() < 0.75 * jackknife


@pytest.mark.r
@pytest.mark.parametrize("covariates", [[], ["age"]])
def test_fiml_covariances_and_their_errors_are_lavaans(r, bfi, covariates):
    nodes = list(bfi.columns[:4])
    table = bfi[nodes + covariates][:900].copy()
    table.loc[table["A1"] > 3, "A2"] = table.loc[table["A3"] < 4, "E1"] = np.nan
    lines = [f"{first} ~~ {second}" for j, first in enumerate(nodes) for second in nodes[j:]]
    lines += [f"{node} ~ {name}" for node in nodes for name in covariates]
    code = """
    fit <- lavaan::sem(model, x, missing = "ml", se = "robust.huber.white", baseline = FALSE)
    found <- lavaan::parameterEstimates(fit)
    found[found$op == "~~" & found$lhs != "age", c("lhs", "rhs", "est", "se")]
    """
    found = r.from_r(r.run(code, model="\n".join(lines), x=table))
    formula = ". ~ age" if covariates else "."
    model = sg.SelectiveGraphModel.from_formula(formula, table, missing="fiml", standardize=False)
    entries, shrinkage = Support.full(4), model.nobs / len(table)  # lavaan divides by all rows
    cov = pd.DataFrame(model._data.sample.cov * shrinkage, nodes, nodes)
    errors = entries.matrix(np.sqrt(np.diag(entry_cov(model, entries)))) * shrinkage**1.5
    assert_allclose(listed(cov, found), found["est"], atol=1e-4)
    assert_allclose(listed(pd.DataFrame(errors, nodes, nodes), found), found["se"], atol=1e-4)


@pytest.mark.parametrize("correlation", ["pearson", "spearman"])
def test_pairwise_correlations_are_those_of_pandas(correlation):
    table = collected(200)[0]
    expected = table.corr(correlation)
    if correlation == "spearman":
        expected = 2 * np.sin(np.pi / 6 * expected)
    model = sg.SelectiveGraphModel(table, correlation=correlation, missing="pairwise")
    pd.testing.assert_frame_equal(model.corr, expected, atol=1e-12)


@pytest.mark.parametrize("correlation", ["pearson", "spearman"])
def test_covariates_are_taken_out_on_each_pairs_own_rows(correlation):
    table = pd.concat(collected(200), axis=1)
    options = {"correlation": correlation, "missing": "pairwise"}
    found = sg.SelectiveGraphModel.from_formula(". ~ age + sex", table, **options).corr
    both = table.dropna(subset=["b", "d"])
    pair = both[["b", "d"]].rank() if correlation == "spearman" else both[["b", "d"]]
    design = sm.add_constant(both[["age", "sex"]])
    expected = np.corrcoef([sm.OLS(pair[name], design).fit().resid for name in pair])[0, 1]
    if correlation == "spearman":
        expected = 2 * np.sin(np.pi / 6 * expected)
    assert found.loc["b", "d"] == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("has_covariates", [False, True])
@pytest.mark.parametrize("kind", estimated.KINDS)
def test_influence_is_the_derivative_in_a_rows_weight(kind, has_covariates):
    table, covariates = collected(120)
    is_ordinal, copies = table.columns.isin(list(CUTS)), 20
    data = Observations(
        [*table], table.to_numpy(), is_ordinal, covariates.to_numpy() * has_covariates
    )
    measure, pairs = estimated.KINDS[kind](data), pairs_of(5)
    for row in (0, 1, 2):
        counts = copies + np.outer([1, -1], np.arange(len(data)) == row)
        more, fewer = (
            estimated.KINDS[kind](data.take(np.repeat(np.arange(len(data)), count)))
            for count in counts
        )
        slopes = pairs.take(more.corr - fewer.corr) * copies / 2
        assert_allclose(measure.influence(pairs)[row], slopes, atol=2e-6)
        if measure.scales is not None and not has_covariates:
            slopes = np.log(more.scales.deviations / fewer.scales.deviations) * copies / 2
            assert_allclose(measure.scales.influence[row], slopes, atol=2e-6)


@pytest.mark.parametrize(("first", "second", "corr"), CELLS)
def test_a_cells_score_has_the_slopes_that_it_claims(first, second, corr):
    def score(point):
        return latent.polychoric_score(point[:2, None], point[2:4, None], point[4])

    point = np.array([*first, *second, corr])
    slopes = [(score(point + h).value - score(point - h).value) / 2e-6 for h in 1e-6 * np.eye(5)]
    found = score(point)
    assert_allclose([*found.by_first, *found.by_second, found.by_corr], slopes, 1e-5, 1e-6)


@pytest.mark.parametrize(("first", "second", "corr"), CELLS)
def test_even_a_very_unlikely_cell_keeps_its_digits(first, second, corr):
    def given_first(x):
        lower, upper = ((limit - corr * x) / mpmath.sqrt(1 - corr**2) for limit in second)
        return mpmath.npdf(x) * (mpmath.ncdf(upper) - mpmath.ncdf(lower))

    with mpmath.workdps(50):
        grid = first[0] + (min(first[1], 9) - first[0]) * np.linspace(0, 1, 12) ** 3
        expected = float(mpmath.quad(given_first, list(grid), method="gauss-legendre"))
    found = latent._rectangle(np.array(first)[:, None], np.array(second)[:, None], corr)
    assert found.item() == pytest.approx(expected, rel=1e-7, abs=0)


@pytest.mark.parametrize("is_equal", [True, False])
def test_the_clustered_variance_of_two_nodes_is_that_of_statsmodels(is_equal):
    rng = np.random.default_rng(1)
    site = np.arange(900) % 30 if is_equal else rng.geometric(0.1, 900)
    rows = (rng.normal(size=(900, 2)) + rng.normal(size=(200, 2))[site]) @ [[1, 0.5], [0, 1]]
    res = sg.SelectiveGraphModel(rows, clusters=site).fit("naive", lam=0.01)

    x, y = stats.zscore(rows).T
    linearised = x * y - np.mean(x * y) * (x**2 + y**2) / 2
    regression = sm.OLS(linearised, np.ones(900))
    expected = regression.fit(cov_type="cluster", cov_kwds={"groups": site}).bse.item()
    if not is_equal:  # then the jackknife is larger
        left_out = [linearised[site != label].mean() for label in np.unique(site)]
        jackknife = np.sqrt(np.sum(np.square(left_out)) * (1 - 1 / len(left_out)))
        assert jackknife > 1.02 * expected
        expected = jackknife
    loss = res._fit.estimate.truncation.inflation[1]
    assert 1 < loss < 1.1
    assert res.edges()["std_err"].item() == pytest.approx(expected * np.sqrt(loss), rel=1e-9)


def test_covariates_within_clusters_leave_the_variance_unbiased():
    """A mean for each person takes half of the rows, but nothing from the variance of the sums."""
    person, ratios = np.arange(120) // 2, []
    for seed in range(20):
        table = pd.DataFrame(np.random.default_rng(seed).normal(size=(120, 4)), columns=[*"abcd"])
        model = sg.SelectiveGraphModel.from_formula(
            ". ~ C(person)", table.assign(person=person), clusters="person"
        )
        ratios.append(np.mean(np.diag(entry_cov(model, pairs_of(4)))) * 60)
    assert np.mean(ratios) == pytest.approx(1, abs=0.12)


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
def test_passes_over_few_entries_add_up_to_the_whole(options, clusters, monkeypatch):
    def fitted():
        return sg.SelectiveGraphModel(collected(300)[0], clusters=clusters, **options).fit(seed=1)

    whole = fitted()
    monkeypatch.setattr(estimated, "_MADE_PER_NODE", (1, 1))
    monkeypatch.setattr(estimated, "_HELD_PER_NODE", 1)
    monkeypatch.setattr(estimated, "_UNITS_PER_BLOCK", 64)
    assert_allclose(fitted().cov_params(), whole.cov_params(), atol=1e-12)


@settings(max_examples=15)
@given(st.integers(0, 10**6), st.sampled_from(["spearman", "polychoric"]))
def test_only_the_order_of_categories_counts(seed, correlation):
    table = collected(200, seed)[0][list(CUTS)]
    recoded = (table**3 * [1, -1, 1]).sample(frac=1, random_state=seed)
    first, second = (
        sg.SelectiveGraphModel(each, correlation=correlation, missing="pairwise")
        for each in (table, recoded)
    )
    assert_allclose(second.corr, first.corr * np.outer([1, -1, 1], [1, -1, 1]), atol=1e-9)
    assert_allclose(standard_errors(second), standard_errors(first), atol=1e-9)
