"""Tables of pairwise differences, and the limit on a table's size."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.stats.multitest import multipletests

import selgraph as sg
from selgraph._report import differences, tables


def test_differences_follow_the_given_order_and_are_adjusted_as_a_family(res):
    table = res.differences("NS", nodes=["c", "a", "b"], adjust="bonferroni")
    test = res.t_test("NS[c] - NS[a], NS[c] - NS[b], NS[a] - NS[b]")
    assert_allclose(table["pvalue"], test.pvalue)
    assert_allclose(table["pvalue_adj"], np.minimum(3 * test.pvalue, 1))


@pytest.mark.parametrize("weights", ["pcor", "precision"])
@pytest.mark.parametrize("measure", ["NS", "R2", "edge"])
def test_differences_are_those_of_t_test(res, measure, weights):
    table = res.differences(measure, 0.1, weights=weights, nodes=list("dabc"), adjust="holm")
    pairs = table.iloc[:, :2].to_numpy()
    spell = "{} - {}" if measure == "edge" else f"{measure}[{{}}] - {measure}[{{}}]"
    test = res.t_test([spell.format(*pair) for pair in pairs], weights=weights)
    n_things = res.adjacency.iloc[:4, :4].sum().sum() // 2 if measure == "edge" else 4
    assert len(table) == n_things * (n_things - 1) // 2
    assert_allclose(table[["estimate", "pvalue"]].T, [test.effect, test.pvalue])
    assert_allclose(table[["ci_lower", "ci_upper"]], test.conf_int(0.1))
    assert_allclose(table["pvalue_adj"], multipletests(test.pvalue, method="holm")[1])


def test_tables_that_would_take_too_long_ask_for_nodes(res, monkeypatch):
    monkeypatch.setattr(tables, "_MOST_READS", 0)
    monkeypatch.setattr(tables, "_FEW_NODES", 3)
    monkeypatch.setattr(differences, "_MOST_NODES", 5)
    for ask, what in ((res.centrality, "R2"), (res.differences, "edge"), (res.differences, "EI")):
        with pytest.raises(sg.InputError, match="with nodes="):
            ask(what)
        assert len(ask(what, nodes=["a", "b", "c"]))
