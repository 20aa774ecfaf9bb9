"""Which columns count as ordinal, and the order of their categories."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import selgraph as sg
from tests.helpers.mixed_tables import POLYCHORIC
from tests.helpers.notes import warnings_of_fit

WORDS = ["never", "rarely", "sometimes", "often", "always"]


def test_ordered_categories_keep_their_order(incomplete_table):
    codes = incomplete_table["b"].fillna(-1).astype(int)
    worded = incomplete_table.assign(
        b=pd.Categorical.from_codes(codes, [*WORDS, "unused"], ordered=True)
    )
    for options in (POLYCHORIC, {"correlation": "spearman", "missing": "drop"}):
        expected = sg.SelectiveGraphModel(incomplete_table, **options).corr
        assert_allclose(sg.SelectiveGraphModel(worded, **options).corr, expected)
        assert_allclose(sg.SelectiveGraphModel.from_formula(".", worded, **options).corr, expected)
    with pytest.raises(sg.InputError, match=r"'b' is not numeric.*correlation='polychoric'"):
        sg.SelectiveGraphModel(worded, missing="drop")
    with pytest.raises(sg.InputError, match=r"Add 'b' to ordinal.*with ordered categories"):
        sg.SelectiveGraphModel(worded, ordinal="a", **POLYCHORIC)


@pytest.mark.parametrize("dtype", ["category", "str", object])
def test_words_without_an_order_are_an_error(complete_table, dtype):
    worded = complete_table.assign(b=pd.Series(np.take(WORDS, complete_table["b"]), dtype=dtype))
    with pytest.raises(sg.InputError, match=r"ordered=True.*'b' has categories with no order"):
        sg.SelectiveGraphModel(worded, **POLYCHORIC)


def test_columns_of_few_whole_numbers_are_ordinal_unless_others_are_named(complete_table):
    rng = np.random.default_rng(1)
    table = complete_table.assign(
        yes=pd.array(rng.random(400) < 0.5, dtype="boolean"),
        seven=rng.integers(7, size=400),
        eight=rng.integers(8, size=400),
        halves=rng.integers(3, size=400) / 2,
    )
    assert sg.SelectiveGraphModel(table, **POLYCHORIC)._data.description.ordinal == (
        "a",
        "b",
        "c",
        "yes",
        "seven",
    )
    named = sg.SelectiveGraphModel(table, ordinal=["halves", "eight"], **POLYCHORIC)
    assert named._data.description.ordinal == ("eight", "halves")
    assert named.corr.loc["a", "b"] == pytest.approx(table["a"].corr(table["b"]))
    assert "No column counts as ordinal" in warnings_of_fit(
        complete_table[["d", "e"]], **POLYCHORIC
    )


@pytest.mark.r
def test_ordered_factors_from_r_keep_their_order(r, complete_table):
    code = "transform(x, b = ordered(words[b + 1], words))"
    worded = r.run(code, x=complete_table, words=WORDS)
    for table in (worded, r.from_r(worded)):
        assert_allclose(
            sg.SelectiveGraphModel(table, **POLYCHORIC).corr,
            sg.SelectiveGraphModel(complete_table, **POLYCHORIC).corr,
        )
