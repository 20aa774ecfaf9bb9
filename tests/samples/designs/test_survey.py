"""Weighted correlations and their linearised variances, against R's survey package."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import selgraph as sg
from tests.helpers.notes import note_codes
from tests.helpers.series import NODES, assert_same_edges, draw_survey
from tests.samples.variances import pairs_of

Model = sg.SelectiveGraphModel
DESIGN = sg.Survey("w", strata="stratum", psu="psu")

# The correlation of x and y with its standard error, from their covariance matrix.
LINEARISE = """
old <- options(survey.lonely.psu = "adjust")
design <- eval(str2lang(sprintf("survey::svydesign(%s, data = table, nest = TRUE)", arguments)))
v <- survey::svyvar(~ x + y, subset(design, chosen))
options(old)
m <- matrix(v, 2)
corr <- m[1, 2] / sqrt(m[1, 1] * m[2, 2])
slopes <- corr * c(-0.5 / m[1, 1], 1 / m[1, 2], 0, -0.5 / m[2, 2])
c(corr, sqrt(slopes %*% vcov(v) %*% slopes))
"""
REAL_SURVEYS = {
    "stratified": (
        "with(apistrat, data.frame(x = api00, y = meals, w = pw, s = stype, f = fpc))",
        "~1, strata = ~s, weights = ~w, fpc = ~f",
        sg.Survey("w", strata="s", fpc="f"),
    ),
    "one stage": (
        "with(apiclus1, data.frame(x = ell, y = meals, w = pw, u = dnum, f = 15 / fpc))",
        "~u, weights = ~w, fpc = ~f",
        sg.Survey("w", psu="u", fpc="f"),
    ),
    "two stages": (
        "with(apiclus2, data.frame(x = api00, y = ell, w = pw, u = dnum))",
        "~u + seq_along(u), weights = ~w",
        sg.Survey("w", psu="u"),
    ),
    "nhanes": (
        "with(nhanes, data.frame(x = race, y = as.numeric(agecat), w = WTMEC2YR, s = SDMVSTRA,"
        " u = SDMVPSU))",
        "~u, strata = ~s, weights = ~w",
        sg.Survey("w", strata="s", psu="u"),
    ),
}


def assert_agrees_with_r(r, table, arguments, design):
    expected = r.run(LINEARISE, table=table, arguments=arguments)
    model = Model.from_formula("x + y", table, design=design, subset=table["chosen"])
    units = model._data.sample.units
    influence = units.design.aggregate(units.estimator.influence(pairs_of(2)))
    found = [model.corr.loc["x", "y"], np.linalg.norm(influence)]
    assert_allclose(found, list(expected), rtol=1e-8)


@pytest.mark.r
@pytest.mark.parametrize("survey", REAL_SURVEYS)
@pytest.mark.parametrize("is_subgroup", [False, True])
def test_linearised_standard_errors_are_those_of_the_survey_package(r, survey, is_subgroup):
    code, arguments, design = REAL_SURVEYS[survey]
    loading = "data(api, nhanes, package = 'survey', envir = environment());"
    table = r.from_r(r.run(loading + code)).reset_index(drop=True)
    is_chosen = table["x"] > table["x"].quantile(0.3)
    if "u" in table:  # a subgroup may leave a unit empty
        is_chosen &= table["u"] != table["u"].iloc[0] if survey != "nhanes" else table.index > 999
    assert_agrees_with_r(r, table.assign(chosen=is_chosen | (not is_subgroup)), arguments, design)


@pytest.mark.r
def test_a_stratum_with_one_unit_follows_the_survey_packages_rule_adjust(r):
    table = draw_survey(1).rename(columns={"a": "x", "b": "y"}).query("stratum > 0 or psu == 0")
    table = table.assign(chosen=True).reset_index(drop=True)
    with pytest.warns(sg.SelgraphWarning, match=r"1 of the strata have one sampling unit \('0'\)"):
        assert_agrees_with_r(r, table, "~psu, strata = ~stratum, weights = ~w", DESIGN)


KINDS = [
    {"missing": "pairwise"},
    {"missing": "fiml"},
    {"missing": "pairwise", "correlation": "spearman"},
    {"missing": "pairwise", "correlation": "polychoric"},
]


@pytest.fixture
def mixed():
    """Two ordinal nodes and one continuous, with missing values and a covariate."""
    rng = np.random.default_rng(1)
    table = draw_survey(1, unit_size=6)
    nodes = table[["a", "b"]].apply(np.digitize, bins=[-0.5, 0.5]).assign(c=table["c"])
    return nodes.mask(rng.random(nodes.shape) < 0.1).assign(z=table["d"]).dropna(thresh=2)


@pytest.mark.parametrize("options", KINDS)
def test_a_weight_counts_as_so_many_copies(mixed, options):
    counts = 1 + np.arange(len(mixed)) % 4
    weighted = Model.from_formula(". ~ z", mixed, design=sg.Survey(counts), **options)
    copied = Model.from_formula(
        ". ~ z", mixed.iloc[np.repeat(range(len(mixed)), counts)], **options
    )
    assert_allclose(weighted.corr, copied.corr, atol=1e-6)


@pytest.mark.parametrize("options", KINDS)
def test_influence_is_the_derivative_in_a_log_weight(mixed, options):
    weights = np.random.default_rng(2).lognormal(0, 0.5, len(mixed))
    pairs = pairs_of(3)

    def build(row=0, step=0.0):
        moved = weights * np.exp(step * (np.arange(len(mixed)) == row))
        return Model.from_formula(". ~ z", mixed, design=sg.Survey(moved), **options)

    influence = build()._data.sample.units.estimator.influence(pairs)
    for row in (0, 7, int(np.argmax(mixed.isna().any(axis=1)))):
        slopes = (build(row, 0.02).corr - build(row, -0.02).corr).to_numpy() / 0.04
        assert_allclose(influence[row], pairs.take(slopes), atol=2e-5)


def test_the_scale_of_the_weights_does_not_matter():
    table = draw_survey(1)
    assert_same_edges(
        Model(table.assign(w=1e200 * table["w"]), design=DESIGN), Model(table, design=DESIGN)
    )


def test_rows_of_weight_zero_are_a_subgroup():
    table = draw_survey(1)
    is_in = (table.index % 3 > 0) & ((table["stratum"] > 0) | (table["psu"] > 0))
    zeroed = Model(table.assign(w=table["w"] * is_in), design=DESIGN)
    assert_same_edges(zeroed, Model.from_formula(".", table, subset=is_in, design=DESIGN))
    assert "zero-weights" in note_codes(zeroed.fit(seed=1))


def test_splits_and_resamples_take_whole_units_within_strata():
    table = draw_survey(1)
    design = Model(table, design=DESIGN)._data.sample.units.design
    rng = np.random.default_rng(1)
    first, second = design.split(rng, 0.5)
    assert not set(first) & set(second)
    for units, share in [(first, 0.5), (second, 0.5), (design.resample(rng), 1)]:
        rows, _ = design.take(units)
        assert (table["stratum"].iloc[rows].value_counts() == share * 60).all()


def test_a_small_subgroup_can_be_split():
    table = draw_survey(1)
    model = Model.from_formula(
        "a + b + c", table, subset=table.index % 3 == 0, design=sg.Survey("w")
    )
    assert 20 < model.fit("split", seed=1)._network.fit.refit_nobs < 100


def test_dominant_weights_get_a_note():
    table = draw_survey(1)
    assert "unequal-weights" not in note_codes(Model(table, design=DESIGN).fit(seed=1))
    table.loc[[0, 100, 200], "w"] = 100
    assert "unequal-weights" in note_codes(Model(table, design=DESIGN).fit(seed=1))


def test_few_units_get_a_note():
    table = draw_survey(1, n_strata=6, units_per_stratum=2)
    res = Model(table, design=DESIGN).fit(seed=1)
    assert "few-survey-units" in note_codes(res)
    with pytest.raises(sg.InputError, match="a stratum has only 2 for both"):
        res.model.fit("split", seed=1)


@pytest.mark.parametrize(
    ("column", "value", "message"),
    [
        ("w", -9, r"negative in 1 of the rows \('3'\)"),
        ("w", np.nan, "The weight is missing in 1 of the rows"),
        ("w", np.inf, "weights must be finite numbers"),
        ("w", "heavy", "It has 'heavy' in row '3'"),
        ("stratum", None, "The stratum is missing"),
        ("psu", " ", "The primary sampling unit is missing"),
        ("size", 99, "varies within 1 of the 8 strata"),
    ],
)
def test_a_bad_label_is_refused(column, value, message):
    table = draw_survey(1).assign(size=50).astype({column: object})
    table.loc[3, column] = value
    with pytest.raises(sg.InputError, match=message):
        Model(table, design=sg.Survey("w", strata="stratum", psu="psu", fpc="size"))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"w": 0}, "No usable row has a weight above 0"),
        ({"w": [1e6] + [1] * 479}, "the 32 sampling units count as 1.0, which is too few"),
        ({"size": 3}, "below the number of sampled units in '0', '1', '2' and 5 more"),
        ({"size": 4}, "every unit was sampled"),
        ({"stratum": 1, "psu": np.arange(480) % 3}, "outnumber their strata by 2"),
    ],
)
def test_an_impossible_survey_is_refused(changes, message):
    table = draw_survey(1).assign(size=50).assign(**changes)
    with pytest.raises(sg.InputError, match=message):
        Model(table, design=sg.Survey("w", strata="stratum", psu="psu", fpc="size"))


def test_weights_may_be_a_series_in_another_order():
    table = draw_survey(1)
    by_index = sg.Survey(table["w"].iloc[::-1])
    assert_same_edges(
        Model(table[NODES], design=by_index), Model(table[[*NODES, "w"]], design=sg.Survey("w"))
    )
    assert repr(by_index) == "Survey(weights=<480 values>)"
