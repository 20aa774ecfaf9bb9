"""Data for the comparisons of groups."""

import pytest

from tests.helpers.group_tables import draw_rows


@pytest.fixture(scope="module")
def two_groups():
    return {"x": draw_rows(300, 1), "y": draw_rows(500, 2)}
