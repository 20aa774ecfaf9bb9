"""Columns that are sums or means of others."""

import numpy as np
import pytest

import selgraph as sg
from tests.helpers.mixed_tables import POLYCHORIC, draw_likert_items
from tests.helpers.notes import data_notes


@pytest.mark.parametrize("options", [{}, {"correlation": "spearman"}], ids=len)
@pytest.mark.parametrize("digits", [1, 2, 4])
def test_a_rounded_mean_is_refused(digits, options):
    table = draw_likert_items(120, 6)
    table["scale"] = table[["q1", "q2", "q4"]].mean(axis=1).round(digits)
    with pytest.raises(sg.InputError, match=r"'q1', 'q2', 'q4', 'scale'\. They are collinear"):
        sg.SelectiveGraphModel(table, **options)


def test_a_mean_in_whole_steps_gets_a_note():
    table = draw_likert_items(200, 6)
    table["scale"] = table[["q1", "q2", "q4"]].mean(axis=1).round()
    found = data_notes(table)
    assert "columns 'q1', 'q2', 'q4', 'scale' is a sum" in found
    assert "are nearly collinear" in found


@pytest.mark.parametrize("options", [POLYCHORIC, {"missing": "pairwise"}, {"missing": "fiml"}])
def test_a_sum_score_is_refused(incomplete_table, options):
    with pytest.raises(sg.InputError, match=r"'a', 'b', 'total'\. They are perfectly collinear"):
        sg.SelectiveGraphModel(
            incomplete_table.assign(total=incomplete_table["a"] + incomplete_table["b"]), **options
        )


def with_total(n_rows, n_items, n_summed, share_missing):
    table = draw_likert_items(n_rows, n_items)
    table["total"] = table.iloc[:, :n_summed].sum(axis=1)
    return table.mask(np.random.default_rng(1).random(table.shape) < share_missing)


@pytest.mark.parametrize(
    ("n_rows", "n_items", "share_missing"),
    [(70, 8, 0.08), (300, 45, 0.1), (40, 50, 0)],
    ids=["few complete rows", "hardly any", "more nodes than rows"],
)
def test_a_sum_score_is_found_without_many_complete_rows(n_rows, n_items, share_missing):
    with pytest.raises(sg.InputError, match=r"'q1', 'q2', 'q3', 'q4', 'q5', 'total'\. They are p"):
        sg.SelectiveGraphModel(with_total(n_rows, n_items, 5, share_missing), missing="pairwise")


def test_a_sum_that_no_row_can_prove_gets_a_note():
    table = with_total(300, 12, 12, 0.3)
    assert len(table.dropna()) < 10
    assert "'total' follows from the others" in data_notes(table, missing="pairwise")
    assert "collinear" not in data_notes(table.drop(columns="total"), missing="pairwise")


@pytest.mark.parametrize("options", [{}, {"missing": "pairwise"}, POLYCHORIC])
def test_a_sum_score_as_a_covariate_is_blamed(options):
    table = with_total(200, 5, 5, 0.05)
    with pytest.raises(sg.InputError, match="Leave out any covariate that is a sum or mean of"):
        sg.SelectiveGraphModel.from_formula(". ~ total", table, **options)


def test_items_that_agree_only_in_the_complete_rows_pass():
    table = draw_likert_items(300, 4).astype(float)
    table.loc[:39, "q2"] = table.loc[:39, "q1"]
    table.loc[40:, "q4"] = np.nan
    assert "collinear" not in data_notes(table, missing="pairwise")


@pytest.mark.parametrize("seed", range(5))
def test_more_similar_items_than_rows_pass(seed):
    table = draw_likert_items(30, 45, seed, loading=0.85)
    assert "collinear" not in data_notes(table)


def test_a_tiny_group_is_blamed_for_columns_that_coincide():
    table = draw_likert_items(106, 5).assign(arm=["large"] * 100 + ["tiny"] * 6)
    table.loc[100:, "q2"] = table.loc[100:, "q1"]
    with pytest.raises(sg.InputError, match=r"'tiny': Use more observations.*only 6 rows"):
        sg.SelectiveGroupModel(table, "arm", correlation="polychoric")


def test_the_refusal_names_the_sum():
    with pytest.raises(sg.InputError, match="which seems to be 'total'"):
        sg.SelectiveGraphModel(with_total(200, 6, 6, 0).iloc[:, ::-1])


@pytest.mark.parametrize("options", [{}, {"correlation": "spearman"}], ids=len)
def test_a_sum_with_a_few_wrong_cells_gets_a_note(options):
    table = with_total(300, 7, 7, 0)
    table.loc[:5, "total"] = [0, 0, 3, 41, 12, 9]
    assert "'total' follows from the others" in data_notes(table, **options)


def test_a_covariate_that_is_made_from_the_sum_gets_a_note():
    table = with_total(300, 6, 6, 0)
    assert "is made from one" in data_notes(table, ". ~ np.log(total)")
    related = table.assign(total=table["total"] + np.random.default_rng(1).normal(0, 4, 300))
    assert data_notes(related, ". ~ total") == ""
