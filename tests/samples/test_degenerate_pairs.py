"""Pairs of columns whose correlation is poorly determined, perfect or inconsistent."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import selgraph as sg
from tests.helpers.mixed_tables import POLYCHORIC
from tests.helpers.notes import warnings_of_fit


@pytest.mark.parametrize("options", [POLYCHORIC, {"missing": "pairwise"}, {"missing": "fiml"}])
def test_pairs_seldom_observed_together_are_noted_or_refused(complete_table, options):
    def overlapping(n_rows):
        return complete_table.assign(
            d=complete_table["d"][: 200 + n_rows], e=complete_table["e"][200:]
        )

    with pytest.raises(sg.InputError, match="'d -- e' are never observed together"):
        sg.SelectiveGraphModel(overlapping(0), **options)
    with pytest.raises(sg.InputError, match="'d -- e' are observed together in as few as 9 rows"):
        sg.SelectiveGraphModel(overlapping(9), **options)
    assert "'d -- e' are observed together in as few as 30" in warnings_of_fit(
        overlapping(30), **options
    )


def test_a_column_that_few_sites_collected_is_noted_or_refused(complete_table):
    options = {"missing": "pairwise", "clusters": np.arange(400) // 16}
    with pytest.raises(sg.InputError, match=r"'a -- e'.* as few as 2 clusters"):
        sg.SelectiveGraphModel(complete_table.assign(e=complete_table["e"][:32]), **options)
    assert "as few as 5 clusters" in warnings_of_fit(
        complete_table.assign(e=complete_table["e"][:80]), **options
    )


def test_a_column_that_is_constant_beside_another_is_refused(complete_table):
    follow_up = complete_table.assign(d=complete_table["d"].where(complete_table["a"] == 1))
    with pytest.raises(sg.InputError, match=r"'a' does not vary.*'a -- d'"):
        sg.SelectiveGraphModel(follow_up, **POLYCHORIC)


@pytest.mark.parametrize(
    ("correlation", "twin"),
    [
        ("polychoric", lambda table: table["b"] > 1),
        ("polychoric", lambda table: table["b"].clip(1, 3)),
        ("polychoric", lambda table: table["d"] > 1.1),
        ("spearman", lambda table: -np.log(table["d"])),
    ],
)
def test_a_correlation_that_reaches_one_is_refused(complete_table, correlation, twin):
    with pytest.raises(sg.InputError, match=r"-- twin' reaches ±1"):
        sg.SelectiveGraphModel(complete_table.assign(twin=twin), correlation=correlation)


def test_an_indefinite_matrix_is_never_repaired():
    rng = np.random.default_rng(1)
    table = pd.concat(
        pd.DataFrame(rng.multivariate_normal([0, 0], [[1, r], [r, 1]], 200), columns=[*pair])
        for pair, r in (("ab", 0.8), ("bc", 0.8), ("ac", -0.8))
    )
    with pytest.warns(sg.SelgraphWarning, match="not positive definite"):
        model = sg.SelectiveGraphModel(table, missing="pairwise")
    assert_allclose(model.corr, table.corr())
    with pytest.raises(sg.FitError, match=r"graph cannot be estimated.*indefinite"):
        model.fit(lam=0.3, seed=1)
    with pytest.raises(sg.InputError, match="no clear maximum"):
        sg.SelectiveGraphModel(table, missing="fiml")
