"""The Python code of the pages on sampling designs runs, on simulated data."""

import re

import numpy as np
import pandas as pd
import pytest

import selgraph as sg
from tests.helpers.paths import ROOT
from tests.helpers.series import NODES, assert_same_edges, draw_panel, draw_series, draw_survey

N_VOLUMES = 120
N_PERSONS = 40
PROMPTS_A_DAY = 6


def run_page(name, **variables):
    """Run the page's blocks in turn, and return the variables as they stood after each."""
    page = (ROOT / "docs" / name).read_text("utf-8")
    namespace = {"sg": sg, **variables}
    states = []
    for code in re.findall(r"```python\n(.*?)```", page, re.DOTALL):
        exec(code, namespace)
        states.append(dict(namespace))
    return states


def draw_confounds(rng):
    names = ["trans_x", "rot_x", "csf", "white_matter", "global_signal"]
    table = pd.DataFrame(rng.normal(size=(N_VOLUMES, len(names))), columns=names)
    return table.assign(trans_x_derivative1=table["trans_x"].diff())


def test_the_page_on_time_series(tmp_path, monkeypatch):
    rng = np.random.default_rng(1)
    scans = [draw_series(N_VOLUMES, seed)[NODES].to_numpy() for seed in range(N_PERSONS)]
    confounds = [draw_confounds(rng) for _ in scans]
    sample_mask = np.delete(np.arange(N_VOLUMES), [20, 21, 70])
    monkeypatch.chdir(tmp_path)
    file_name = "sub-01_task-rest_desc-confounds_timeseries.tsv"
    confounds[0].to_csv(file_name, sep="\t", na_rep="n/a", index=False)

    _, _, by_subset, by_time, *_ = run_page(
        "time-series.md",
        series=scans[0],
        sample_mask=sample_mask,
        scrubbed=scans[0][sample_mask],
        runs=scans[:2],
        run_confounds=confounds[:2],
        scans=scans,
        all_confounds=confounds,
        diagnoses=["patient", "control"] * (N_PERSONS // 2),
    )
    assert_same_edges(by_subset["model"], by_time["model"])


def test_the_page_on_diaries():
    panel = draw_panel([5 * PROMPTS_A_DAY] * N_PERSONS, 1)
    day, beep = divmod(panel.pop("t"), PROMPTS_A_DAY)
    diary = panel.assign(day=day, beep=beep).sample(frac=1, random_state=1)
    within_persons = diary[NODES] - diary.groupby("id")[NODES].transform("mean")

    states = run_page(
        "diaries.md",
        diary=diary,
        gappy=diary.assign(a=diary["a"].mask(diary.index % 11 == 0)),
        likert=diary.assign(**within_persons.round().clip(-2, 2)),
        trial=diary.assign(arm=diary["id"] % 2),
    )
    assert [state["res"].model.nodes for state in states] == [NODES] * 7


@pytest.mark.usefixtures("silence")
def test_the_page_on_surveys():
    survey = draw_survey(1)
    survey = survey.assign(age=np.random.default_rng(1).uniform(18, 90, len(survey)))
    survey = survey.rename(columns={"w": "weight"}).assign(sex=survey.index % 2)
    _, subgroup, _ = run_page("surveys.md", survey=survey)
    assert subgroup["model"].nobs == sum(survey["age"] >= 65)
