"""With a handful of rows, the message blames their number and not the columns."""

import numpy as np
import pandas as pd
import pytest

import selgraph as sg
from tests.helpers.mixed_tables import draw_likert_items
from tests.helpers.notes import warnings_of_fit

NAN = np.nan


@pytest.mark.parametrize(
    ("columns", "options"),
    [
        ({"a": [1, 1, 2, 2, 3, 4, 4], "b": [1, 2, 2, 3, 3, 3, 5]}, {"correlation": "polychoric"}),
        ({"a": [0, 0, 0, 1, 1, 1, 1], "b": np.arange(7) / 3}, {"correlation": "polychoric"}),
        ({"a": np.arange(7), "b": np.arange(7) ** 3}, {"correlation": "spearman"}),
        ({"a": np.arange(7), "b": np.full(7, 3)}, {"correlation": "spearman"}),
        ({"a": [2] * 6 + [3], "b": [*range(6), NAN]}, {"missing": "pairwise"}),
        (
            {"a": [1, 2, 4, 3, NAN, NAN, NAN], "b": [NAN] * 3 + [1, 3, 2, 4]},
            {"missing": "pairwise"},
        ),
    ],
)
def test_a_failure_names_the_number_of_rows(columns, options):
    with pytest.raises(sg.InputError, match=r"^Use more observations.* only 7 rows"):
        sg.SelectiveGraphModel(pd.DataFrame(columns), **options)


def test_covariates_that_separate_few_answers_are_not_blamed():
    table = pd.DataFrame({"a": [0, 0, 0, 1, 1, 1, 1], "b": [2, 1, 3, 1, 3, 2, 2], "age": range(7)})
    with pytest.raises(sg.InputError, match=r"^Use more observations.* only 7 rows"):
        sg.SelectiveGraphModel.from_formula("a + b ~ age", table, correlation="polychoric")


@pytest.mark.parametrize(("n_rows", "n_nodes"), [(7, 9), (9, 8), (21, 22)])
def test_a_failure_of_fiml_names_the_number_of_rows(n_rows, n_nodes):
    table = pd.DataFrame(np.random.default_rng(1).normal(size=(n_rows, n_nodes)))
    table.iloc[0, 0] = NAN
    with pytest.raises(sg.InputError, match=rf"^Use more observations.* only {n_rows} rows"):
        sg.SelectiveGraphModel(table, missing="fiml")


def test_a_tiny_group_is_named_with_its_rows():
    table = draw_likert_items(105, 10).assign(group=np.arange(105) < 5)
    with pytest.raises(sg.InputError, match=r"group 'True': Use more observations.* only 5 rows"):
        sg.SelectiveGroupModel(table, groups="group", correlation="polychoric")


@pytest.mark.parametrize("correlation", ["polychoric", "spearman"])
def test_few_rows_that_can_be_fitted_get_a_warning(correlation):
    table = pd.DataFrame({"a": [1, 1, 2, 2, 3, 3, 1, 3], "b": [1, 3, 2, 1, 3, 1, 2, 2]})
    assert "only 8 rows" in warnings_of_fit(table, correlation=correlation)
