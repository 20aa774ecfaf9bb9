"""Data, assertions and paths that tests in several folders share."""

import pytest

# A failed assertion in these helpers then shows its values, as one in a test does.
pytest.register_assert_rewrite("tests.helpers.assertions", "tests.helpers.notes")
