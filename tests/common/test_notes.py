"""Notes: their codes, their order in a summary, and the warnings that carry them."""

import copy
import json
import pickle
import re
import warnings

import numpy as np
import pytest

import selgraph as sg
from tests.helpers.paths import ROOT


@pytest.fixture
def incomplete(data):
    """Its note on one dropped row is an info, and arises before those on the small sample."""
    table = data.head(50).copy()
    table.iloc[0, 0] = np.nan
    return table


@pytest.fixture
def small_fit(incomplete):
    return sg.SelectiveGraphModel(incomplete, missing="drop").fit(seed=1)


def test_a_note_is_a_string_that_keeps_its_code_when_it_is_copied(small_fit):
    note = small_fit.notes[0]
    for duplicate in (pickle.loads(pickle.dumps(note)), copy.deepcopy(note)):
        assert isinstance(duplicate, sg.Note)
        assert (duplicate, duplicate.code, duplicate.severity) == (note, note.code, note.severity)
    assert json.loads(json.dumps(note)) == note


def test_warnings_come_first(small_fit):
    severities = [note.severity for note in small_fit.notes]
    assert severities == sorted(severities, reverse=True)
    assert set(severities) == {"warning", "info"}


@pytest.mark.parametrize("kind", ["text", "html", "latex", "csv"])
def test_every_form_of_a_summary_marks_warnings_and_shows_them_first(small_fit, kind):
    shown = getattr(small_fit.summary(), f"as_{kind}")()
    assert shown.index("Warning: ") < shown.index("Dropped 1 of 50")
    assert "Warning: Dropped" not in shown
    assert "estimand" in shown


def test_a_users_own_note_is_added_as_it_is(small_fit):
    summary = small_fit.summary()
    summary.add_extra_txt(["Our own remark."])
    assert summary.as_text().endswith("] Our own remark.")


def test_a_warning_carries_its_code(incomplete):
    with pytest.warns(sg.SelgraphWarning, match=r"\[rows-dropped\]$") as caught:
        sg.SelectiveGraphModel(incomplete, missing="drop")
    warning = pickle.loads(pickle.dumps(caught[0].message))
    assert (warning.code, warning.note.severity) == ("rows-dropped", "info")
    assert sg.SelgraphWarning("A user's own.").code is None


def test_the_documented_filter_silences_one_code_and_no_other(incomplete):
    page = (ROOT / "docs/notes.md").read_text("utf-8")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1])
        sg.SelectiveGraphModel(incomplete, missing="drop").fit(split=0.3, seed=1)
    codes = [warning.message.code for warning in caught]
    assert "option-ignored" in codes
    assert "rows-dropped" not in codes


def test_a_readers_remark_reaches_the_fit_with_its_code(data, tmp_path):
    (tmp_path / "data.csv").write_text("Our study\n" + data.to_csv(index=False))
    res = sg.SelectiveGraphModel(sg.read_table(tmp_path / "data.csv")).fit(seed=1)
    assert [(note.code, note.severity) for note in res.notes] == [("lines-skipped", "info")]


def test_a_remark_that_an_earlier_version_stored_in_a_table_is_kept(data):
    remark = {"source": "a.csv", "text": "Old.", "columns": [], "is_doubt": True, "is_open": False}
    table = data.copy()
    table.attrs["selgraph"] = json.dumps({"source": "", "remarks": [remark], "columns": []})
    (note,) = sg.SelectiveGraphModel(table).fit(seed=1).notes
    assert (note, note.code, note.severity) == ("a.csv: Old.", "saved-note", "warning")
