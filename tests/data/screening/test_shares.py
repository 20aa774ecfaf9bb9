"""Shares of a whole."""

import numpy as np
import pandas as pd
import pytest

import selgraph as sg
from tests.helpers.mixed_tables import draw_likert_items
from tests.helpers.notes import data_notes

ADVICE = "Dropping a column does not help"


@pytest.fixture
def amounts():
    values = np.random.default_rng(1).lognormal(np.linspace(0, 1, 7), 0.5, size=(150, 7))
    return pd.DataFrame(values, columns=list("abcdefg"))


def to_shares(amounts, whole):
    return whole * amounts.div(amounts.sum(axis=1), axis=0)


@pytest.mark.parametrize(("whole", "digits"), [(1, 3), (100, 0), (1440, 0)])
def test_rounded_shares_get_the_note_and_no_advice_to_drop_one(amounts, whole, digits):
    notes = data_notes(to_shares(amounts, whole).round(digits))
    assert f"add up to {whole} in every row" in notes
    assert "drop it" not in notes


def test_exact_shares_and_centred_log_ratios_are_refused_as_such(amounts):
    logs = np.log(amounts)
    for table, total in [(to_shares(amounts, 1), 1), (logs.sub(logs.mean(axis=1), axis=0), 0)]:
        with pytest.raises(sg.InputError, match=f"add up to {total} in every row.*{ADVICE}"):
            sg.SelectiveGraphModel(table)


def test_the_other_parts_are_found_among_other_columns(amounts):
    rng = np.random.default_rng(2)
    table = to_shares(amounts, 24).assign(
        age=rng.integers(18, 80, 150), reads=rng.random(150) * 1e5
    )
    assert "'a', 'b', with 5 more of the table's columns, add up to 24" in data_notes(
        table, "a + b"
    )
    assert ADVICE in data_notes(table, "a + b + c + age")


def test_shares_are_known_after_one_is_gone(amounts):
    assert "never add up to more than 100" in data_notes(to_shares(amounts, 100).drop(columns="a"))


def test_other_sums_are_no_shares(amounts):
    mirrored = amounts.assign(a=100 - 10 * amounts["g"])
    dummies = pd.get_dummies(np.arange(150) % 4, dtype=float).join(amounts)
    for table in (mirrored, dummies):
        with pytest.raises(sg.InputError, match="Drop one of the columns"):
            sg.SelectiveGraphModel(table)


def test_logarithms_of_shares_and_a_day_without_one_activity_are_known(amounts):
    assert "are logarithms of" in data_notes(np.log2(1 + to_shares(amounts, 1e6)).round(3))
    assert "more than 1,440" in data_notes(to_shares(amounts, 1440).round().drop(columns="a"))


def test_reverse_scored_items_and_totals_are_no_shares():
    items = draw_likert_items(200, 6)
    reversed_items = (6 - items[["q1", "q2", "q3"]]).add_suffix("r")
    assert data_notes(items.join(reversed_items), "q1r + q2r + q3r + q4 + q5") == ""
    assert data_notes(items.assign(distress=30 - items.sum(axis=1)), ". - distress") == ""
