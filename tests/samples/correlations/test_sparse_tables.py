"""Pairs in which hardly any row goes against the common order: by chance, or as a recoding."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import selgraph as sg
from tests.helpers.mixed_tables import POLYCHORIC, draw_likert_items
from tests.helpers.notes import note_codes, warnings_of_fit
from tests.samples.variances import standard_errors

pytestmark = pytest.mark.filterwarnings("ignore::selgraph.SelgraphWarning")

RARE_BESIDE_FOUR = [[20, 0, 0, 0], [100, 48, 20, 12]]
STAIRCASE = [[3, 0, 0], [140, 40, 13], [0, 0, 4]]


def spell_out(counts):
    """The rows of a table of counts, in a random order."""
    counts = np.array(counts)
    cells = np.argwhere(counts >= 0)
    rows = np.repeat(cells, counts.ravel(), axis=0)
    return pd.DataFrame(np.random.default_rng(1).permutation(rows), columns=["a", "b"])


def estimate(table, formula=".", **options):
    model = sg.SelectiveGraphModel.from_formula(formula, table, **POLYCHORIC, **options)
    return model.corr.loc["a", "b"], standard_errors(model).loc["a", "b"]


def maximise_with_half_row(counts):
    """ρ and 1 / √information, from SciPy's bivariate normal distribution."""
    counts = np.array(counts)
    first, second = (
        stats.norm.ppf(np.cumsum([0, *counts.sum(axis)]) / counts.sum()).clip(-8, 8)
        for axis in (1, 0)
    )
    corners = np.stack(np.meshgrid(first, second, indexing="ij"), axis=-1)
    is_used = counts > 0

    def loss(corr):
        below = stats.multivariate_normal.cdf(corners, cov=[[1, corr], [corr, 1]])
        cells = np.diff(np.diff(below, axis=0), axis=1)
        return -counts[is_used] @ np.log(cells[is_used]) - 0.5 * np.log(cells[~is_used].sum())

    corr = optimize.minimize_scalar(loss, bounds=(0, 0.9), options={"xatol": 1e-8}).x
    step = 1e-3
    information = (loss(corr + step) - 2 * loss(corr) + loss(corr - step)) / step**2
    return corr, information**-0.5


@pytest.mark.parametrize("counts", [RARE_BESIDE_FOUR, STAIRCASE, np.transpose(STAIRCASE)])
def test_half_a_row_goes_to_the_empty_cells_together(counts):
    table = spell_out(counts)
    corr, std_err = maximise_with_half_row(counts)
    assert_allclose(estimate(table), [corr, std_err], atol=1e-4)
    assert_allclose(estimate(table.assign(b=-table["b"])), [-corr, std_err], atol=1e-4)


def test_the_note_names_the_pair():
    said = warnings_of_fit(spell_out(RARE_BESIDE_FOUR), **POLYCHORIC)
    assert "'a -- b' has an empty cell" in said


def test_one_row_against_the_order_needs_no_half_row():
    table = spell_out([[19, 1, 0, 0], [101, 47, 20, 12]])
    res = sg.SelectiveGraphModel(table, **POLYCHORIC).fit(seed=1)
    assert "empty-cell" not in note_codes(res)
    assert res.model.corr.iloc[0, 1] < estimate(spell_out(RARE_BESIDE_FOUR))[0]


@pytest.mark.parametrize("sign", [1, -1])
def test_a_rare_answer_at_the_end_of_a_measurement_gets_a_wide_interval(sign):
    values = np.random.default_rng(1).normal(size=150)
    table = pd.DataFrame({"a": values >= np.sort(values)[-2], "b": sign * values})
    assert "'a -- b' has an empty cell" in warnings_of_fit(table, **POLYCHORIC)
    corr, std_err = estimate(table)
    assert 0.8 < sign * corr < 0.999
    assert std_err / (1 - corr**2) > 0.5  # on Fisher's scale


@pytest.mark.parametrize("kind", ["covariate", "weights", "gaps", "clusters"])
def test_what_is_unrelated_to_the_answers_changes_little(kind):
    table = spell_out(RARE_BESIDE_FOUR)
    rng = np.random.default_rng(2)
    found = {
        "covariate": lambda: estimate(table.assign(age=rng.normal(size=200)), "a + b ~ age"),
        "weights": lambda: estimate(table, design=sg.Survey(weights=rng.uniform(70, 130, 200))),
        "gaps": lambda: estimate(table.mask(rng.random(table.shape) < 0.05)),
        "clusters": lambda: estimate(table, clusters=np.arange(200) // 2),
    }[kind]()
    assert_allclose(found, estimate(table), atol=0.04)


def test_a_panel_with_a_sparse_table_is_fitted():
    table = spell_out(RARE_BESIDE_FOUR).assign(id=np.arange(200) // 20)
    model = sg.SelectiveGraphModel(table, correlation="polychoric", design=sg.Panel("id"))
    assert "empty-cell" in note_codes(model.fit(seed=1))
    assert 0.3 < model.corr.iloc[0, 1] < 0.9


@pytest.mark.parametrize("highest", [2.6, 2.1])
def test_a_likelihood_that_is_flat_toward_one_gets_half_a_row(highest):
    """The rare answer goes with each site's highest value, so the pooled table is out of order.

    The threshold is 2.2. With a value above it the likelihood peaks at 1, and otherwise just below.
    """
    values = np.append(stats.norm.ppf(np.arange(1, 75) / 77), highest)
    site = pd.DataFrame({"a": values == highest, "b": values})
    table = pd.concat([site.assign(site=0), site.assign(site=1, b=values + 3)], ignore_index=True)
    model = sg.SelectiveGraphModel.from_formula("a + b ~ site", table, **POLYCHORIC)
    assert "empty-cell" in note_codes(model.fit(seed=1))
    corr, std_err = estimate(table, "a + b ~ site")
    assert 0.8 < corr < 0.999
    assert std_err / (1 - corr**2) > 0.5


@pytest.mark.parametrize("formula", [". ~ 1", ". ~ age"])
@pytest.mark.parametrize(
    "recode",
    [
        lambda item: item,
        lambda item: 6 - item,
        lambda item: item.map({1: 0, 2: 1, 3: 2, 4: 5, 5: 9}),
        lambda item: item >= 3,
        lambda item: item < 5,
        lambda item: (item // 2).mask(item.index % 3 == 0),
    ],
)
def test_a_recoded_item_is_refused(recode, formula):
    table = draw_likert_items(100, 12)
    table["twin"] = recode(table["q1"])
    if "age" in formula:
        table["age"] = np.random.default_rng(1).normal(size=100)
    with pytest.raises(sg.InputError, match=r"Drop one of the .*'?q1.*twin"):
        sg.SelectiveGraphModel.from_formula(formula, table, **POLYCHORIC)


def test_two_cuts_of_one_measurement_are_refused():
    values = np.random.default_rng(1).normal(size=300)
    table = pd.DataFrame({"a": pd.qcut(values, 3).codes, "b": pd.qcut(values, 4).codes})
    with pytest.raises(sg.InputError, match="as if one recoded the other"):
        sg.SelectiveGraphModel(table, **POLYCHORIC)
