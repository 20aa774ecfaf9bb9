"""Comparisons of groups of persons with a series each, and of survey respondents."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import selgraph as sg
from tests.helpers.series import NODES, assert_same_edges, draw_panel, draw_survey

PANEL = sg.Panel("id", time="t")
SURVEY = sg.Survey("w", strata="stratum", psu="psu")


def draw_groups(kind, seed):
    if kind == "survey":
        table = draw_survey(seed, unit_size=30)
        return table.assign(g=table.index % 2), SURVEY
    table = draw_panel([40] * 30, seed)
    return table.assign(g=table["id"] % 2 if kind == "patients" else table["t"] // 20), PANEL


KINDS = ["patients", "conditions", "survey"]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("method", ["smle", "fission", "split", "edgewise"])
def test_a_real_difference_is_found_and_saved(kind, method, tmp_path):
    table, design = draw_groups(kind, 1)
    table["a"] *= 1 - 2 * table["g"]
    res = sg.SelectiveGroupModel(table, "g", design=design).fit(method, lam=1e-3, seed=1)
    assert res.invariance_test(199)["pvalue"]["max_edge"] < 0.05
    assert res.edges().iloc[0]["estimate"] == pytest.approx(0.9, abs=0.3)
    res.save(tmp_path / "fit")
    assert "Design:" in sg.load(tmp_path / "fit").summary().as_text()


@pytest.mark.parametrize("kind", KINDS)
def test_equal_networks_seldom_differ(kind):
    pvalues = []
    for seed in range(30):
        table, design = draw_groups(kind, seed)
        res = sg.SelectiveGroupModel(table, "g", design=design).fit(seed=seed)
        pvalues.append(res.invariance_test(199)["pvalue"]["all_edges"])
    assert np.count_nonzero(np.array(pvalues) <= 0.05) <= 4
    assert np.median(pvalues) < 0.75


def test_a_group_of_a_survey_is_its_subgroup():
    table = draw_survey(1).assign(g=lambda rows: (rows["psu"] > 0) & (rows.index % 3 > 0))
    group = sg.SelectiveGroupModel(table, "g", design=SURVEY).fit("edgewise")["True"]
    formula = " + ".join(NODES)
    alone = sg.SelectiveGraphModel.from_formula(formula, table, subset=table["g"], design=SURVEY)
    columns = ["estimate", "std_err"]
    assert_allclose(group.pairs()[columns], alone.fit("edgewise").pairs()[columns])


def test_a_surveys_units_are_flipped_and_never_moved():
    table, design = draw_groups("survey", 1)
    res = sg.SelectiveGroupModel(table, "g", design=design).fit(seed=1)
    res.invariance_test(99)
    ((shuffled, flipped),) = [kept.draws for kept in res._permuter.kept.values()]
    assert np.array_equal(shuffled, flipped)
    assert "random sign changes" in res._describe_methods(0.05, None)


def test_the_strata_may_be_the_groups():
    table = draw_survey(1, n_strata=2, units_per_stratum=20)
    assert sg.SelectiveGroupModel(table, "stratum", design=SURVEY).fit(seed=1).groups == ["0", "1"]


def test_a_design_takes_the_place_of_paired():
    table, design = draw_groups("conditions", 1)
    with pytest.raises(sg.InputError, match="Leave out paired"):
        sg.SelectiveGroupModel(table, "g", paired="id", design=design)
    with pytest.raises(sg.InputError, match="holds the groups"):
        sg.SelectiveGroupModel(table, "id", design=design)


def test_groups_on_either_side_of_a_scans_length_are_adjusted_alike():
    table = draw_panel([55] * 12 + [45] * 10, 1)
    motion = np.random.default_rng(2).normal(size=len(table))
    table = table.assign(motion=motion, g=table["id"] >= 12)
    effect = 5 * motion * (-1) ** table["id"]
    moved = table.assign(a=table["a"] + effect, e=table["e"] + effect)
    clean, found = (
        sg.SelectiveGroupModel.from_formula(". ~ motion", rows, "g", design=PANEL)
        for rows in (table, moved)
    )
    assert_same_edges(found, clean)
