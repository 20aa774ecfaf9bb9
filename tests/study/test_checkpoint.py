"""Resuming a study from its checkpoint."""

import pytest
from pandas.testing import assert_frame_equal

import selgraph as sg
from selgraph._study import study
from tests.study.small_study import run_small_study


def test_an_interrupted_study_resumes(truth, tmp_path, monkeypatch):
    expected, score, calls = run_small_study(truth), study.score_run, []

    def interrupted(*arguments):
        calls.append(arguments)
        if len(calls) == 10:
            raise KeyboardInterrupt
        return score(*arguments)

    monkeypatch.setattr(study, "score_run", interrupted)
    with pytest.raises(KeyboardInterrupt):
        run_small_study(truth, checkpoint=tmp_path / "runs")
    with (tmp_path / "runs").open("a") as file:
        file.write('["half a li')
    assert_frame_equal(
        run_small_study(truth, checkpoint=tmp_path / "runs"), expected, check_exact=True
    )
    assert len(calls) == 24 + 1
    assert_frame_equal(
        run_small_study(truth, checkpoint=tmp_path / "runs", alpha=0.5),
        run_small_study(truth, alpha=0.5),
    )


def test_a_checkpoint_never_overwrites_another_file(truth, tmp_path):
    (tmp_path / "thesis").write_text("words")
    with pytest.raises(sg.InputError, match="not a study checkpoint"):
        run_small_study(truth, checkpoint=tmp_path / "thesis")
