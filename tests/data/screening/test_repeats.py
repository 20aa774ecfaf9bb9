"""Copied rows, and participants who appear more than once."""

import numpy as np
import pandas as pd
import pytest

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


def draw_diary(n_persons=25, n_days=20):
    rng = np.random.default_rng(1)
    person = np.repeat(range(n_persons), n_days)
    values = rng.normal(size=(len(person), 4)) + rng.normal(size=(n_persons, 4))[person]
    diary = pd.DataFrame(values, columns=list("abcd"))
    return diary.assign(pupil=person, day=np.tile(range(n_days), n_persons))


def test_other_clusters_do_not_hide_the_subjects():
    diary = draw_diary()
    assert "Take 'pupil' for the clusters" in data_notes(diary, "a + b + c", clusters="day")
    assert data_notes(diary, "a + b + c", clusters="pupil") == ""
    assert data_notes(diary.assign(day_id=diary["day"]), "a + b", design=sg.Panel("pupil")) == ""


def test_subjects_under_any_name_are_known_by_their_values():
    diary = draw_diary().sample(frac=1, random_state=1)
    table = diary[["a", "b", "c"]].assign(proefpersoon="n" + diary["pupil"].astype(str))
    assert "by 'proefpersoon', 500 rows belong to 25" in data_notes(table, "a + b + c")
    unrelated = table.assign(proefpersoon=np.sort(table["proefpersoon"].to_numpy()))
    assert data_notes(unrelated, "a + b + c") == ""


def test_copies_count_unless_one_cluster_holds_them(data):
    twice = pd.concat([data, data])
    assert "copies" not in data_notes(twice, clusters=np.tile(np.arange(300), 2))
    assert "300 of 600 rows are copies" in data_notes(twice, clusters=np.arange(600) // 6)


def test_ids_that_are_spelt_as_missing_are_no_person(data, read):
    ids = [f"p{row}" if row > 5 else "NA" for row in range(300)]
    table = read(data.assign(id=ids).to_csv(index=False))
    assert "belong to" not in data_notes(table)
    with pytest.raises(sg.InputError, match="cluster label is missing in 6 of the rows"):
        sg.SelectiveGraphModel(table, clusters="id")


def test_numbers_are_subjects_unless_they_measure_a_trend():
    diary = draw_diary().sample(frac=1, random_state=1).drop(columns="day")
    assert "by 'nr', 500 rows" in data_notes(diary.rename(columns={"pupil": "nr"}), "a + b + c")
    rng = np.random.default_rng(1)
    age = rng.integers(18, 80, 500)
    ageing = pd.DataFrame(rng.normal(size=(500, 3)) + age[:, None] / 20, columns=list("abc"))
    assert data_notes(ageing.assign(age=age), "a + b + c") == ""


def test_counts_that_are_no_nodes_are_no_subjects():
    rng = np.random.default_rng(1)
    counts = rng.poisson(np.exp(1 + rng.normal(size=(300, 12)) + rng.normal(size=(300, 1))))
    assert "belong to" not in data_notes(counts, "x1 + x2 + x3")


def test_subjects_are_found_in_any_level_of_the_index():
    assert "by 'pupil', 500 rows" in data_notes(draw_diary().set_index(["pupil", "day"]))


@pytest.mark.parametrize("spelling", ["P{}_T{}", "m{}.d{}", "sub-{}_ses-{}"])
def test_ids_that_end_in_the_visit_hide_nothing_even_as_clusters(spelling):
    diary = draw_diary(40, 3).sample(frac=1, random_state=1)
    scans = [spelling.format(*pair) for pair in zip(diary["pupil"], diary["day"], strict=True)]
    table = diary[["a", "b", "c"]].assign(scan=scans)
    for options in ({}, {"clusters": "scan"}):
        assert "120 rows belong to 40" in data_notes(table, "a + b + c", **options)


def test_labels_that_do_no_harm_get_no_note(data):
    rng = np.random.default_rng(1)
    assert data_notes(data.assign(form_id=np.arange(300) % 15), "a + b + c") == ""
    assert data_notes(data.set_axis([f"s{row % 20}_{row}" for row in range(300)])) == ""
    # Rows of one county are alike, but a random sample takes them one by one.
    county = rng.integers(400, size=300)
    by_county = data + 2 * rng.normal(size=(400, 8))[county]
    assert data_notes(by_county.assign(county=county.astype(str)), "a + b + c") == ""
