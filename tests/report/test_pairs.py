"""The verdicts on all pairs, and their figure."""

import numpy as np
import pytest
from matplotlib import pyplot as plt
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.stats.multitest import multipletests

import selgraph as sg
from selgraph._api import figure_content


@pytest.fixture
def known():
    """With 2,000 observations: a clear edge, a tiny one, a borderline one, and absent ones."""
    pcor = np.eye(4)
    pcor[0, 1:] = pcor[1:, 0] = [-0.3, 0.06, 0.04]
    cov = sg.simulate.from_partial_correlations(pcor).cov
    return sg.SelectiveGraphModel.from_covariance(cov, 2000).fit("edgewise")


def test_the_two_tests_are_fishers(known):
    table = known.pairs(negligible=0.12)
    std_err = 1 / np.sqrt(2000 - 5)
    size = np.abs(np.arctanh(table["estimate"]))
    assert_allclose(table["pvalue"], 2 * stats.norm.sf(size / std_err), rtol=1e-6)
    expected = stats.norm.cdf((size - np.arctanh(0.12)) / std_err)
    assert_allclose(table["pvalue_negligible"], expected, rtol=1e-6)
    assert_allclose(table["pvalue_negligible_adj"], multipletests(expected, method="fdr_bh")[1])


def test_a_pair_that_passes_both_tests_is_present(known):
    assert list(known.pairs(negligible=0.15)["verdict"]) == ["present"] * 2 + ["negligible"] * 4
    verdicts = ["present", "present", "undecided", "negligible", "negligible", "negligible"]
    assert list(known.pairs(negligible=0.06)["verdict"]) == verdicts


def test_the_verdicts_follow_the_adjustment(known):
    assert known.pairs(0.01, adjust=None)["verdict"][1] == "present"
    assert known.pairs(0.01, adjust="holm")["verdict"][1] == "undecided"
    assert not any(column.endswith("_adj") for column in known.pairs(adjust=None))


def test_the_selected_pairs_are_the_edges(model):
    res = model.fit("edgewise")
    pairs = res.pairs()
    same = ["node1", "node2", "estimate", "std_err", "penalized"]
    assert pairs.loc[pairs["selected"], same].reset_index(drop=True).equals(res.edges()[same])
    assert (pairs.loc[~pairs["selected"], "penalized"] == 0).all()


def test_other_methods_point_to_the_edgewise_method(res):
    for action in (res.pairs, res.plot_pairs):
        with pytest.raises(sg.InputError, match="Fit with method='edgewise'"):
            action()
    first, second = np.argwhere(np.triu(~res.adjacency, 1))[0]
    with pytest.raises(sg.InputError, match=r"method='edgewise' and use pairs\(\)"):
        res.t_test(f"pcor[{res.model.nodes[first]}, {res.model.nodes[second]}]")


@pytest.mark.parametrize("options", [{"negligible": 0}, {"negligible": 1}, {"adjust": "max-t"}])
def test_bad_options_are_refused(known, options):
    with pytest.raises(sg.InputError, match=f"{next(iter(options))} must be"):
        known.pairs(**options)


def test_the_figure_has_each_verdict_in_its_own_cell(known):
    nodes = ["x4", "x1", "x2"]
    figure = figure_content.compose_pairs(
        known._network, 0.05, nodes=nodes, negligible=0.06, adjust="fdr_bh"
    )
    labels = figure.key["label"][figure.cells["kind"]]
    places = zip(figure.cells["row"], figure.cells["column"], strict=True)
    assert dict(zip(places, labels, strict=True)) == {
        (0, 0): "Undecided (1)",
        (1, 0): "Negligible: within ±0.06 (1)",
        (1, 1): "Present, negative (1)",
    }
    ax = known.plot_pairs(nodes=nodes)
    assert [label.get_text() for label in ax.get_yticklabels()] == ["x1", "x2"]
    plt.close(ax.figure)
    with pytest.raises(sg.InputError, match="at least two nodes"):
        known.plot_pairs(nodes="x1")


def test_names_stay_text_in_the_figure(awkward):
    ax = awkward.model.fit("edgewise").plot_pairs()
    ax.figure.canvas.draw()  # a name that was read as mathematics would fail here
    assert len(ax.get_xticklabels()) == 7
    plt.close(ax.figure)
