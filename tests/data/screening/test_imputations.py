"""Several imputations in one table."""

import numpy as np
import pandas as pd
import pytest

import selgraph as sg
from tests.helpers.mixed_tables import draw_likert_items
from tests.helpers.notes import data_notes

ADVICE = "Fit the original data, before imputation"


def impute(original, n_imputations):
    """Return the data with missing values, and then each imputation, with their numbers."""
    rng = np.random.default_rng(1)
    is_missing = rng.random(original.shape) < 0.15
    tables = [original.mask(is_missing)]
    for _ in range(n_imputations):
        tables.append(original.mask(is_missing, rng.permuted(original.to_numpy(), axis=0)))
    return pd.concat(dict(enumerate(tables)), names=["number", "id"]).reset_index()


@pytest.fixture(params=["ratings", "measurements"])
def original(request, data):
    return draw_likert_items(120, 7) if request.param == "ratings" else data[:120]


@pytest.mark.parametrize("name", ["Imputation_", ".imp", "_Imputation_", "_mi_m", "X_mi_m"])
def test_the_column_that_numbers_them_is_named(original, name):
    table = impute(original, 5).rename(columns={"number": name})
    notes = data_notes(table, " + ".join(original.columns))
    assert f"Going by {name!r}, the table has 5 imputations" in notes
    assert "clusters=" not in notes


@pytest.mark.parametrize("n_imputations", [2, 10])
@pytest.mark.parametrize("order", [["number", "id"], ["id", "number"]], ids="-".join)
@pytest.mark.parametrize("clusters", [None, "id"])
def test_they_are_known_without_that_column(original, clusters, order, n_imputations):
    table = impute(original, n_imputations).query("number > 0").sort_values(order)
    assert ADVICE in data_notes(table, " + ".join(original.columns), clusters=clusters)


def test_one_imputation_or_the_original_passes(original):
    table = impute(original, 3).rename(columns={"number": "imputation"})
    for number in (0, 2):
        part = table[table["imputation"] == number]
        assert ADVICE not in data_notes(part, " + ".join(original.columns), missing="pairwise")


def test_a_score_called_imp_and_two_waves_pass(original):
    impulsivity = np.arange(len(original)) % 4 + 1
    assert ADVICE not in data_notes(original.assign(imp=impulsivity))
    rng = np.random.default_rng(2)
    traits = rng.normal(size=(150, 6))
    waves = [np.digitize(traits + rng.normal(0, 0.45, traits.shape), [-1, 0, 1]) for _ in "12"]
    assert ADVICE not in data_notes(np.vstack(waves))


def test_the_reader_does_not_advise_clusters(original, read):
    text = impute(original, 3).rename(columns={"number": ".imp"}).to_csv(index=False)
    with pytest.warns(sg.SelgraphWarning) as caught:
        read(text)
    assert [warning.message.code for warning in caught] == ["stacked-imputations"]
