"""Columns that are no nodes draw a note, and honest ones draw none."""

import numpy as np
import pytest

import selgraph as sg
from tests.helpers.mixed_tables import draw_likert_items
from tests.helpers.notes import data_notes


@pytest.mark.parametrize("n", [40, 300, 3000])
@pytest.mark.parametrize("p", [2, 3, 5, 9, 20])
@pytest.mark.parametrize("cuts", [(0,), (0.3, 1, 1.6), np.linspace(-2, 2, 8)], ids=len)
def test_ordinary_items_draw_no_note_except_on_rare_answers(n, p, cuts):
    found = sg.SelectiveGraphModel(draw_likert_items(n, p, [n, p], cuts))._data.notes
    assert [note for note in found if note.code != "lopsided-columns"] == []


@pytest.mark.parametrize(
    ("name", "column", "message"),
    [
        ("SEQN", np.arange(300) * 7 + 83000, "looks like an identifier"),
        ("entry", np.arange(300) ** 2, "looks like an identifier"),
        ("scan_ID", np.arange(300) * 17 % 307, "looks like an identifier"),
        ("eTIV", np.sin(np.arange(300)), "A total of many regions"),
        ("rh_MeanThickness_thickness", np.sin(np.arange(300)), "A total of many regions"),
        ("Duration (in seconds)", np.sin(np.arange(300)), "survey program"),
        ("intake_complete", np.arange(300) % 3, "survey program"),
    ],
)
def test_a_column_that_is_no_node_is_named(data, name, column, message):
    assert message in (found := data_notes(data.assign(**{name: column})))
    assert repr(name) in found
