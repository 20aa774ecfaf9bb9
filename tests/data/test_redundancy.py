"""Columns that are sums or means of others."""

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
