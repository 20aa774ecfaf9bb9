"""Copied rows, and participants who appear more than once."""

import numpy as np
import pandas as pd

import selgraph as sg
from tests.helpers.mixed_tables import draw_likert_items
from tests.helpers.notes import data_notes


def test_copied_rows_get_a_note(data):
    assert "5 of 305 rows are copies" in data_notes(pd.concat([data, data[:5]]))
    assert "copies" in data_notes(pd.concat([draw_likert_items(200, 3)] * 2))
    assert "copies" in data_notes(
        pd.concat([draw_likert_items(200, 20), draw_likert_items(200, 20)[:20]])
    )


def test_subjects_that_repeat_get_a_note(data):
    visits = data.assign(pupil=np.arange(300) % 120 * 3, wave=np.arange(300) // 120)
    assert "by 'pupil', 300 rows belong to 120" in data_notes(visits, ". - pupil ~ C(wave)")
    assert data_notes(visits, ". ~ C(wave)", clusters="pupil") == ""
    assert "belong to 120" in data_notes(visits.set_index(visits["pupil"].rename("id")), "a + b")
    compared = sg.SelectiveGroupModel.from_formula(". - pupil", visits, "wave")
    assert any("paired=" in note for note in compared._data.notes)
    ages = data.assign(age=np.random.default_rng(0).integers(18, 70, 300), sex=np.arange(300) % 2)
    assert data_notes(ages, ". - age - sex") == ""
