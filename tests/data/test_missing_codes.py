"""Numbers that look like codes for a missing value."""

import numpy as np
import pytest

from tests.helpers.mixed_tables import draw_likert_items
from tests.helpers.notes import data_notes


@pytest.mark.parametrize(
    ("value", "rows"), [(9, 6), (8, 6), (-1, 9), (88, 1), (-77, 2), (998, 1), (-99999, 1)]
)
def test_a_missing_code_on_a_scale_is_named(value, rows):
    table = draw_likert_items(150, 3)
    table.loc[: rows - 1, "q2"] = value
    assert f"'q2' has {value} in {rows} of its rows" in data_notes(table)
    assert f"'q2' has {value}" in data_notes(table, "q1 + q3 ~ q2")


def test_missing_codes_among_measurements_are_named(data):
    age = np.random.default_rng(0).integers(18, 70, len(data))
    assert data_notes(data.assign(age=age)) == ""
    age[:6] = [99, 99, 99, -9, -9, -9]
    assert "'age' has -9 and 99 in 6" in data_notes(data.assign(age=age))
