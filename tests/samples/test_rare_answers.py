"""Notes on rare answers and outliers."""

import numpy as np
import pandas as pd
import pytest

import selgraph as sg
from tests.helpers.notes import warnings_of_fit


def test_rare_answers_and_outliers_are_named(data):
    lopsided = data.assign(b=np.arange(300) < 6, d=data["d"].mask(data.index == 0, 40))
    with pytest.warns(
        sg.SelgraphWarning, match=r"transform 'd', 'b'\. .*such a column, as with a rare answer"
    ):
        model = sg.SelectiveGraphModel(lopsided.assign(e=np.arange(300) % 5 == 0))
    assert "[lopsided-columns]" in model.fit(seed=1).summary().as_html()
    plenty = np.random.default_rng(1).random((20_000, 3)) < 0.02
    assert sg.SelectiveGraphModel(plenty).fit(lam=1e-3, seed=1).notes == []


def test_rows_that_covariates_use_up_do_not_excuse_a_rare_answer():
    """The kurtosis is 10: above the limit for the 201 rows left, and below that for all 400."""
    rare = np.zeros(400)
    rare[:40:2] = 1
    other = np.random.default_rng(1).normal(size=400)
    table = pd.DataFrame({"rare": rare, "other": other, "person": np.arange(400) // 2})
    with pytest.warns(sg.SelgraphWarning, match=r"transform 'rare'\. .*most of the variance"):
        sg.SelectiveGraphModel.from_formula("rare + other ~ C(person)", table)


@pytest.mark.parametrize("correlation", ["pearson", "spearman"])
def test_rows_that_covariates_use_up_do_not_dilute_a_rare_answer(correlation):
    rng = np.random.default_rng(1)
    table = pd.DataFrame(rng.normal(size=(600, 2)), columns=["a", "b"])
    table = table.assign(rare=np.arange(600) % 26 == 0, person=np.arange(600) // 2)
    with pytest.warns(sg.SelgraphWarning, match=r" 'rare'\. .*most of the variance"):
        sg.SelectiveGraphModel.from_formula(
            "a + b + rare ~ C(person)", table, correlation=correlation
        )


def test_ranks_tame_outliers_but_not_rare_answers(complete_table):
    table = complete_table.assign(d=complete_table["d"] ** 20, rare=complete_table.index % 50 == 0)
    assert "Drop or merge 'rare'. A few" in warnings_of_fit(table, correlation="spearman")
    assert "transform 'd'. A few" in warnings_of_fit(table, correlation="polychoric")


def test_spearman_is_advised_unless_it_is_in_use():
    rare = (np.arange(300) < 6).astype(float)
    table = pd.DataFrame({"a": rare, "b": np.sin(np.arange(300) ** 2)}).sample(
        frac=1, random_state=1
    )
    (of_values,) = sg.SelectiveGraphModel(table)._data.notes
    (of_ranks,) = sg.SelectiveGraphModel(table, correlation="spearman")._data.notes
    assert of_values.startswith("Use correlation='spearman', or transform 'a'.")
    assert of_ranks.startswith("Drop or merge 'a'.")
    assert "spearman" not in of_ranks.lower()
