"""`selgraph fit --design`: simulated series, panels and surveys give what they do in Python."""

import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import selgraph as sg
from selgraph._cli.main import main
from tests.helpers.series import NODES, draw_panel, draw_series, draw_survey

Model = sg.SelectiveGraphModel
SURVEY = sg.Survey("w", strata="stratum", psu="psu")
SURVEY_FLAGS = "--design survey --survey-weights w --strata stratum --psu psu"
N_VOLUMES = 200


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def scan():
    """Write regions and confounds as fMRIPrep's users hold them, and return both in one table."""
    rng = np.random.default_rng(1)
    motion = pd.DataFrame(rng.normal(size=(N_VOLUMES, 2)), columns=["trans_x", "rot_x"])
    changes = motion.diff().add_suffix("_derivative1")
    components = pd.DataFrame(rng.normal(size=(N_VOLUMES, 200))).add_prefix("a_comp_cor_")
    confounds = pd.concat([changes, motion, components], axis=1)
    confounds["framewise_displacement"] = changes.abs().sum(axis=1, skipna=False) / 8
    confounds.to_csv("confounds.tsv", sep="\t", index=False, na_rep="n/a")
    regions = draw_series(N_VOLUMES, 2).add(motion["trans_x"], axis=0)
    regions.to_csv("regions.csv", index=False)
    return regions.join(confounds)


@pytest.fixture
def diary():
    """Write 20 persons' prompts in any order, with some missed, and return them in order."""
    table = draw_panel([30] * 20, 1).sample(frac=0.9, random_state=1).sort_index()
    day, prompt = np.divmod(table.pop("t"), 6)
    sent = pd.Timestamp("2024-03-01 09:00") + pd.to_timedelta(24 * day + 2 * prompt, unit="h")
    table = table.assign(day=day, prompt=prompt, sent=sent)
    shuffled = table.sample(frac=1, random_state=2)
    shuffled.to_csv("diary.csv", index=False, date_format="%Y-%m-%dT%H:%M:%S")
    return table


@pytest.fixture
def survey():
    table = draw_survey(1, n_strata=12)
    table.to_csv("survey.csv", index=False)
    return table


def fit(command):
    assert main(["fit", *shlex.split(command), "--seed", "1", "--out", "out", "--overwrite"]) == 0
    return sg.load("out/results.selgraph")


def read_error(command, capsys):
    assert main(["fit", *shlex.split(command)]) == 1
    return capsys.readouterr().err


def assert_same_fit(saved, model, method="smle"):
    pd.testing.assert_frame_equal(saved.edges(), model.fit(method, seed=1).edges(), atol=1e-6)


def test_a_scan_takes_its_confounds_by_order(scan, capsys):
    right = "trans_x + trans_x_derivative1 + a_comp_cor_3"
    saved = fit(
        f"regions.csv --design time-series --covariates confounds.tsv --formula '. ~ {right}'"
    )
    model = Model.from_formula(f"a + b + c + d + e ~ {right}", scan, design=sg.TimeSeries())
    assert_same_fit(saved, model)
    assert "by their order" in capsys.readouterr().err
    assert "one time series" in Path("out/report.html").read_text("utf-8")


@pytest.mark.parametrize("flags", ["", "--formula .", "--columns '*'"])
def test_scrubbed_volumes_keep_their_steps_and_their_reason_is_no_node(scan, flags):
    scrubbing = "--covariates confounds.tsv --rows 'framewise_displacement < 0.5'"
    saved = fit(f"regions.csv --design time-series --lags 1 {scrubbing} {flags}")
    is_still = scan["framewise_displacement"] < 0.5
    design = sg.TimeSeries(lags=1)
    assert_same_fit(saved, Model.from_formula(".", scan[NODES], subset=is_still, design=design))
    assert saved.model.nobs < Model(scan.loc[is_still, NODES], design=design).nobs


def test_confounds_that_no_flag_names_get_a_warning(scan, capsys):
    assert main(shlex.split("fit regions.csv --design time-series --covariates confounds.tsv")) == 0
    assert "so --covariates does nothing" in capsys.readouterr().err


def test_regions_may_have_row_numbers_or_no_header(scan):
    scan[NODES].to_csv("numbered.csv")
    np.savetxt("bare.1D", scan[NODES])
    model = Model.from_formula("a + b + c + d + e ~ trans_x", scan, design=sg.TimeSeries())
    for file in ["numbered.csv", "bare.1D"]:
        saved = fit(f"{file} --design time-series --covariates confounds.tsv --formula .~trans_x")
        assert_allclose(saved.params, model.fit(seed=1).params)


def test_stacked_scans_take_confounds_that_are_stacked_alike():
    table = draw_panel([60] * 20, 1).set_index("id")
    table[list("abcd")].to_csv("regions.csv")
    table[["e"]].to_csv("confounds.csv")
    saved = fit("regions.csv --design panel --person id --covariates confounds.csv --formula .~e")
    assert_same_fit(saved, Model.from_formula(". - t ~ e", table, design=sg.Panel("id")))


@pytest.mark.parametrize(
    ("confounds", "message"),
    [
        ("x\n1\n2\n", "other.csv has 2 rows and FILE has 3"),
        ("id,x\n1,1\n2,2\n3,3\n", "only FILE has none"),
        ("person,x\n3,1\n2,2\n1,3\n", "Rename 'person' to 'id' in both files"),
        ("a,x\n3,1\n2,2\n1,3\n", "'a' could be its column or that of FILE"),
    ],
)
def test_doubtful_matches_are_refused(confounds, message, capsys):
    Path("main.csv").write_text("person,a,b\n1,1,2\n2,4,3\n3,2,2\n")
    Path("other.csv").write_text(confounds)
    assert message in read_error("main.csv --covariates other.csv --formula .~x+a", capsys)


def test_a_shuffled_diary_is_ordered_by_timestamps(diary):
    saved = fit("diary.csv --design panel --person id --time sent --columns a:e --stability 2")
    model = Model(diary[[*NODES, "id"]], design=sg.Panel("id"))
    assert_same_fit(saved, model)
    expected = model.fit(seed=1).stability(2)
    assert_allclose(pd.read_csv("out/stability.csv")["significant"], expected["significant"])


def test_a_designs_columns_survive_drop(diary):
    design = "--design panel --person id --time prompt --blocks day --lags 1"
    saved = fit(f"diary.csv {design} --drop id day:sent --method edgewise --case-drop 20")
    panel = sg.Panel("id", time="prompt", blocks="day", lags=1)
    model = Model(diary.drop(columns="sent"), design=panel)
    assert_same_fit(saved, model, "edgewise")
    assert Path("out/case_drop.csv").exists()


def test_rows_without_an_id_are_not_one_person(capsys):
    table = draw_panel([30] * 20, 1)
    table["id"] = table["id"].astype(object).mask(table["t"] == 3)
    table.to_csv("diary.csv", index=False, na_rep="NA")
    error = read_error("diary.csv --design panel --person id --drop t", capsys)
    assert "The person label is missing in 20 of the rows" in error


def test_one_persons_diary_may_start_with_its_timestamps():
    series = draw_series(120, 1)
    sent = pd.date_range("2024-03-01", periods=120, freq="5h", name="sent")
    shuffled = series.set_axis(sent).sample(frac=1, random_state=1)
    shuffled.to_csv("diary.csv", date_format="%Y-%m-%dT%H:%M:%SZ")
    saved = fit("diary.csv --design time-series --time sent")
    assert_same_fit(saved, Model(series, design=sg.TimeSeries()))


def test_groups_of_persons_are_compared():
    table = draw_panel([25] * 40, 1).assign(arm=lambda rows: rows["id"] % 2)
    table.to_csv("arms.csv", index=False)
    saved = fit("arms.csv --design panel --person id --time t --groups arm --n-perm 19")
    assert_same_fit(saved, sg.SelectiveGroupModel(table, "arm", design=sg.Panel("id", time="t")))


def test_a_subgroup_of_a_survey_keeps_its_empty_units(survey):
    table = survey.rename(columns={"a": "it's \\ a"}).assign(size=40, region=survey["psu"] // 3)
    table.to_csv("survey.csv", index=False)
    saved = fit(f"survey.csv {SURVEY_FLAGS} --fpc size --rows 'region = 0' --weights precision")
    design = sg.Survey("w", strata="stratum", psu="psu", fpc="size")
    is_chosen = table.pop("region") == 0
    assert_same_fit(saved, Model.from_formula(".", table, subset=is_chosen, design=design))
    without_units = Model(table[is_chosen], design=design).fit(seed=1)
    assert not np.allclose(saved.edges()["std_err"], without_units.edges()["std_err"])


def test_groups_of_respondents_are_compared(survey):
    table = survey.assign(sex=np.resize(["f", "m"], len(survey)))
    table.to_csv("survey.csv", index=False)
    saved = fit(f"survey.csv {SURVEY_FLAGS} --groups sex --rows 16:")
    model = sg.SelectiveGroupModel.from_formula(
        ".", table, "sex", subset=table.index >= 15, design=SURVEY
    )
    assert_same_fit(saved, model)


@pytest.mark.parametrize(
    ("cell", "message"), [(np.nan, "Pass --missing fiml"), ("refused", "not numeric")]
)
def test_choosing_rows_drops_nothing_else(survey, cell, message, capsys):
    survey.assign(a=survey["a"].astype(object).mask(survey.index == 50, cell)).to_csv("bad.csv")
    assert message in read_error(f"bad.csv {SURVEY_FLAGS} --rows 16:", capsys)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--time day", "Add --design time-series or --design panel. --time describes"),
        ("--survey-weights a", "Add --design survey. --survey-weights"),
        ("--design time-series --person id", "Leave out --person, or use --design panel."),
        ("--design survey --survey-weights a --lags 0", "Leave out --lags"),
        ("--design panel", "Add --person COLUMN."),
        ("--design survey", "Add --survey-weights COLUMN."),
        ("--design panel --person id --time promt --columns a:e", "Did you mean 'prompt'?"),
        ("--design time-series --nobs 100", "--design needs rows"),
        ("--design time-series --clusters id", "as a panel's --person, or as a survey's --psu"),
        ("--design time-series --time prompt --columns a:e", "persons, use --design panel."),
        ("--design panel --person id --time prompt --columns a:e", "their column in --blocks"),
        ("--design panel --person id --time sent --lags 1", "With --lags, --time must count"),
        ("--design time-series --lags 900 --columns a:e", "--lags 900 leaves none"),
    ],
)
def test_errors_name_the_flags_of_designs(diary, flags, message, capsys):
    assert message in read_error(f"diary.csv {flags}", capsys)


def test_sampling_weights_in_the_flag_for_edge_weights_get_a_hint(capsys):
    with pytest.raises(SystemExit):
        main(["fit", "survey.csv", "--design", "survey", "--weights", "w"])
    assert "--survey-weights. 'w' is no kind of edge weight" in capsys.readouterr().err


def test_the_warning_of_dependent_rows_names_flags(scan, capsys):
    assert main(["fit", "regions.csv", "--seed", "1"]) == 0
    advice = "pass --design time-series, or --design panel --person COLUMN for several persons"
    assert advice in capsys.readouterr().err
