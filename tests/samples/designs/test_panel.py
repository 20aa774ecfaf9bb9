"""The network within persons: the jackknife, the persons' influence, and the rules for rows."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import selgraph as sg
from selgraph._gaussian.scaling import to_correlation
from tests.helpers.notes import note_codes
from tests.helpers.series import CHAIN, NODES, assert_same_edges, draw_panel
from tests.samples.variances import pairs_of

Model = sg.SelectiveGraphModel
DESIGN = sg.Panel("id", time="t")
LENGTHS = [21, 34, 25, 60, 28, 23] * 4


@pytest.fixture
def panel():
    return draw_panel(LENGTHS, 1)


def recode(table, correlation):
    """Four categories for polychoric correlations, with a tenth of the values missing."""
    nodes = table[NODES]
    if correlation == "polychoric":
        nodes = nodes.apply(np.digitize, bins=[-1, 0, 1])
    return table.assign(**nodes.mask(np.random.default_rng(1).random(nodes.shape) < 0.1))


@pytest.mark.parametrize("formula", [".", ". ~ z"])
def test_the_matrix_is_the_half_panel_jackknife_of_regressions_with_dummies(panel, formula):
    z = np.random.default_rng(2).normal(size=len(panel))
    is_late = panel["t"] >= panel.groupby("id")["t"].transform("size") / 2

    def sum_squares(cells):
        regressors = pd.get_dummies(cells).to_numpy(float)
        if "z" in formula:
            regressors = np.column_stack([regressors, z])
        residuals = panel[NODES] - regressors @ np.linalg.lstsq(regressors, panel[NODES])[0]
        return (residuals.T @ residuals).to_numpy()

    expected = (2 * sum_squares(panel["id"]) - sum_squares(2 * panel["id"] + is_late)) / len(panel)
    table = panel.assign(z=z) if "z" in formula else panel
    model = Model.from_formula(formula, table, design=DESIGN, standardize=False)
    assert_allclose(model._data.sample.cov, expected, atol=1e-10)


def test_the_jackknife_removes_the_bias_of_centring():
    """Only the first two nodes are slow, so centring takes more from them than from the rest."""
    rng = np.random.default_rng(1)
    slow = draw_panel([16] * 1500, 1, slope=0.6)
    table = slow.assign(a=slow["a"] + rng.normal(size=len(slow)), b=slow["b"])[["a", "b", "id"]]
    true_corr = 0.5 / np.sqrt(2)
    centred = table[["a", "b"]] - table.groupby("id").transform("mean")
    assert centred.corr().loc["a", "b"] < true_corr - 0.015
    assert Model(table, design=sg.Panel("id")).corr.loc["a", "b"] == pytest.approx(
        true_corr, abs=0.012
    )


@pytest.mark.parametrize("correlation", ["spearman", "polychoric"])
def test_latent_correlations_are_recovered_within_persons(correlation):
    table = recode(draw_panel([40] * 300, 1, slope=0.3), correlation)
    if correlation == "spearman":
        table[NODES] = np.exp(table[NODES].mul(1 + table["id"] % 3, axis=0))
    model = Model(table, design=DESIGN, correlation=correlation, missing="pairwise")
    assert_allclose(model.corr, CHAIN, atol=0.035)


@pytest.mark.parametrize("correlation", ["pearson", "spearman", "polychoric"])
def test_a_persons_influence_is_what_their_weight_does(correlation):
    """One more copy among many of each person is a small change in that weight."""
    table = recode(draw_panel(LENGTHS[:8], 1), correlation)
    options = {"design": DESIGN, "correlation": correlation, "missing": "pairwise"}
    pairs = pairs_of(5)

    def correlate(persons):
        parts = [table[table["id"] == old].assign(id=new) for new, old in enumerate(persons)]
        return pairs.take(Model(pd.concat(parts), **options).corr.to_numpy())

    copies = [*range(8)] * 10
    slopes = (correlate([*copies, 0]) - correlate(copies[1:])) * 10 / 2
    estimator = Model(table, **options)._data.sample.units.estimator
    assert_allclose(estimator.influence(pairs)[0], slopes, atol=3e-4)


def test_means_of_persons_and_the_order_of_rows_change_nothing(panel):
    moved = panel.assign(a=panel["a"] + 100 * panel["id"], id=panel["id"].map("person {}".format))
    shuffled = Model(moved.sample(frac=1, random_state=1), design=DESIGN)
    for method in ("smle", "split", "edgewise"):
        assert_same_edges(shuffled, Model(panel, design=DESIGN), method)


def test_long_series_have_their_own_slopes_for_confounds():
    clean = draw_panel([80] * 20, 1)
    motion = np.random.default_rng(2).normal(size=len(clean))
    effect = 5 * motion * (-1) ** clean["id"]
    moved = clean.assign(a=clean["a"] + effect, b=clean["b"] + effect, motion=motion)
    model = Model.from_formula(". ~ motion", moved, design=DESIGN)
    assert_same_edges(
        model, Model.from_formula(". ~ motion", clean.assign(motion=motion), design=DESIGN)
    )
    assert "fitted in each person" in " ".join(model.fit(seed=1).summary().notes)


@pytest.mark.parametrize("correlation", ["pearson", "polychoric"])
def test_a_covariate_that_is_constant_within_persons_changes_nothing(panel, correlation):
    table = recode(panel, correlation)
    options = {"design": DESIGN, "correlation": correlation, "missing": "pairwise"}
    with_age = Model.from_formula(". ~ age", table.assign(age=20 + table["id"] / 7), **options)
    assert_allclose(with_age.corr, Model(table, **options).corr, atol=1e-6)


def test_each_scan_of_a_person_has_its_own_mean():
    table = draw_panel([120] * 10, 1)
    table["scan"] = table["t"] // 60
    design = sg.Panel("id", time="t", blocks="scan")
    shifted = Model(table.assign(a=table["a"] + 9 * table["scan"]), design=design)
    assert_same_edges(shifted, Model(table, design=design))
    assert shifted._data.description.design.n_units == 10


def test_lags_give_the_network_of_the_innovations():
    table = draw_panel([30] * 300, 1, slope=0.0)
    centred = table[NODES] - table.groupby("id")[NODES].transform("mean")
    table["e"] += 0.8 * centred.groupby(table["id"])["a"].shift(1).fillna(0)
    model = Model(table, design=sg.Panel("id", time="t", lags=1))
    assert_allclose(model.corr, to_correlation(CHAIN), atol=0.035)
    assert Model(table, design=DESIGN).corr.loc["d", "e"] < 0.43


def test_a_person_with_two_rows_is_left_out_with_a_note(panel):
    with_short = pd.concat([panel, panel.head(2).assign(id=99)])
    model = Model(with_short, design=DESIGN)
    assert_same_edges(model, Model(panel, design=DESIGN))
    assert "Left out 2 of 766 rows, of the person(s) '99'" in " ".join(model.fit(seed=1).notes)


@pytest.mark.parametrize(
    ("lengths", "code"),
    [
        ([10] * 100, "short-panel"),
        ([40] * 8, "few-persons"),
        ([400] + [20] * 24, "unequal-persons"),
    ],
)
def test_weak_spots_get_a_note(lengths, code):
    assert code in note_codes(Model(draw_panel(lengths, 1), design=DESIGN).fit(seed=1))


def test_the_note_on_short_series_goes_by_their_autocorrelation():
    for slope, is_noted in [(0.4, False), (0.8, True)]:
        res = Model(draw_panel([30] * 200, 1, slope), design=DESIGN).fit(seed=1)
        assert ("short-panel" in note_codes(res)) == is_noted


def test_a_person_whose_scale_dominates_is_noted_or_refused():
    table = draw_panel([60] * 30, 1)

    def enlarge(factor):
        return table.assign(**table[NODES].mul(np.where(table["id"] == 0, factor, 1), axis=0))

    assert "unequal-persons" in note_codes(Model(enlarge(4), design=DESIGN).fit(seed=1))
    with pytest.raises(sg.InputError, match="the 30 persons count as 1"):
        Model(enlarge(100), design=DESIGN)
    by_ranks = Model(enlarge(100), design=DESIGN, correlation="spearman")
    assert_same_edges(by_ranks, Model(table, design=DESIGN, correlation="spearman"))


def test_unequal_persons_count_as_fewer():
    """Ten persons have 4% of the rows each, and five have 12%: 1 / Σ share² is 11.4."""
    model = Model(draw_panel([100] * 10 + [300] * 5, 1), design=DESIGN, correlation="spearman")
    assert model._data.sample.units.n_free == 11


def test_too_many_confounds_for_own_slopes_are_refused():
    table = draw_panel([60] * 10, 1)
    noise = np.random.default_rng(1).normal(size=(600, 21))
    with pytest.raises(sg.InputError, match=f"has 60 rows, and {noise.shape[1]} terms"):
        Model.from_formula(". ~ noise", table, design=DESIGN)


def test_centring_by_a_covariate_points_to_the_panel(panel):
    table = panel.drop(columns="t")
    with pytest.warns(sg.SelgraphWarning, match=r"use design=Panel\(person\)"):
        Model.from_formula(". ~ C(id)", table, clusters="id")
    others = Model.from_formula(". ~ C(z)", table.assign(z=panel["t"] % 30), clusters="id")
    assert "centred-clusters" not in note_codes(others.fit(seed=1))


def test_what_a_panel_cannot_do_is_refused(panel):
    def refuses(message, table=panel, **options):
        with pytest.raises(sg.InputError, match=message):
            Model(table, **{"design": DESIGN, **options})

    refuses("nobody has so many", panel[panel["t"] < 2])
    refuses("The panel has 3 person", panel[panel["id"] < 3])
    refuses("Leave out 'age'. A node of a panel must vary", panel.assign(age=panel["id"] / 3))
    refuses("both have person 0, time 0", pd.concat([panel, panel.head(1)]))
    refuses("person label is missing in 1", panel.assign(id=panel["id"].mask(panel.index == 5)))
    refuses("Give the design its person", design=sg.Panel())
    refuses("Use missing='pairwise' with a panel", recode(panel, "pearson"), missing="fiml")
    short = recode(panel[panel["t"] < 8], "polychoric")
    refuses("fewer than 10 rows a person", short, correlation="polychoric", missing="pairwise")
