"""Answers with no place in the order, and categories with no order."""

import numpy as np
import pandas as pd
import pyreadstat
import pytest

import selgraph as sg
from selgraph._data.screening.category_labels import are_misordered, find_non_answers
from tests.helpers.mixed_tables import draw_likert_items
from tests.helpers.notes import data_notes

FREQUENCY = ["never", "rarely", "sometimes", "often", "always"]


def list_codes(table, **options):
    return [note.code for note in sg.SelectiveGraphModel(table, **options)._data.notes]


@pytest.mark.parametrize(
    "label",
    [
        "Don’t know / Not sure", "6. Don't know", "(8) REFUSED", "Refusal", "Does not apply",
        "N/A", "I'd rather not say", "Not applicable (no partner)", "Can't choose", "Ne sait pas",
        "Weiß nicht", "No sabe/No contesta",
    ],
)  # fmt: skip
def test_a_label_that_declines_to_answer_is_known_at_either_end(label):
    assert find_non_answers([*FREQUENCY, label]) == [label]
    assert find_non_answers([label, *FREQUENCY]) == [label]


@pytest.mark.parametrize(
    "labels",
    [
        ["Disagree", "Don't know", "Agree"],
        ["Does not apply", "Applies somewhat", "Applies fully"],
        ["Did not apply to me at all", "Applied to me to some degree", "Applied very much"],
        ["None", "No more than usual", "Not at all well", "Missing work"],
    ],
)
def test_proper_answers_are_not_taken_for_those(labels):
    assert find_non_answers(labels) == []


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        (["high", "low", "medium"], True),
        (["Always", "Never", "Sometimes"], True),
        (["immer", "manchmal", "nie", "oft"], True),
        (["nie", "manchmal", "oft", "immer"], False),
        (["absent", "mild", "moderate", "severe"], False),
        (FREQUENCY[::-1], False),
        (["1 nie", "2 selten", "3 oft", "4 immer"], False),
        (["stage I", "stage II", "stage III", "stage IV"], False),
        (list("ABCDE"), False),
        (sorted(map(str, range(11))), True),
        (["0-4", "10-14", "5-9"], True),
        (["6 days", "2 weeks", "1 month"], False),
        (["No", "Often", "Sometimes"], True),
    ],
)
def test_an_alphabetical_order_is_told_from_a_real_one(labels, expected):
    assert are_misordered(labels) is expected


def test_categoricals_are_checked_like_a_file():
    items = draw_likert_items(200, 3)
    words = np.array([*FREQUENCY, "Refused"])[items["q1"].mask(items.index < 3, 6) - 1]
    with_refusal = items.assign(q1=pd.Categorical(words, [*FREQUENCY, "Refused"], ordered=True))
    assert list_codes(with_refusal, correlation="polychoric") == ["non-answer-label"]
    assert list_codes(with_refusal[3:], correlation="polychoric") == []
    alphabetical = items[3:].assign(q1=pd.Categorical(words[3:], ordered=True))
    assert list_codes(alphabetical, correlation="spearman") == ["unordered-categories"]


@pytest.mark.parametrize("value_labels", [True, False])
def test_the_note_on_a_files_label_ends_with_its_cause(value_labels, tmp_path):
    items = draw_likert_items(200, 3).astype(float)
    items.loc[:2, "q1"] = 6
    labels = dict(enumerate([*FREQUENCY, "6. Don't know"], start=1))
    pyreadstat.write_sav(items, tmp_path / "t.sav", variable_value_labels={"q1": labels})
    table = sg.read_table(tmp_path / "t.sav", value_labels=value_labels)
    assert list_codes(table, correlation="polychoric").count("non-answer-label") == 1
    assert "non-answer-label" not in list_codes(table[3:], correlation="polychoric")


def test_a_nominal_variable_is_noted_but_a_whole_scale_left_nominal_is_not(tmp_path):
    items = draw_likert_items(200, 3).astype(float).assign(region=np.arange(200) % 3 + 11.0)
    levels = dict.fromkeys(items, "nominal")
    pyreadstat.write_sav(items, tmp_path / "t.sav", variable_measure=levels)
    notes = data_notes(sg.read_table(tmp_path / "t.sav"))
    assert "categories of 'region' in their order" in notes
    assert "declares them nominal" in notes


@pytest.mark.parametrize("code", [0, 6])
def test_an_unlabelled_answer_at_either_end_is_known_by_the_other_items(code):
    items = draw_likert_items(600, 6)
    table = items.mask(np.random.default_rng(1).random(items.shape) < 0.1, code)
    assert f"Look up what '{code}' means in 'q" in data_notes(table)


def test_scrambled_codes_are_known_by_the_other_items():
    items = draw_likert_items(400, 4)
    scrambled = items.assign(q4=items["q4"].map({1: 2, 2: 4, 3: 1, 4: 3, 5: 5}))
    notes = data_notes(scrambled)
    assert "'q4'" in notes
    assert "'q1'" not in notes


@pytest.mark.r
def test_real_items_pass(r, ptsd):
    bfi = r.from_r(r.run("psych::bfi[1:25]"))
    assert list_codes(bfi, missing="pairwise") == []
    assert list_codes(ptsd) == []
