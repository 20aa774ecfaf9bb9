"""Groups under the edgewise method."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import selgraph as sg


@pytest.fixture
def tables(truth):
    return {"a": truth.sample(300, seed=1), "b": truth.sample(150, seed=2)}


@pytest.fixture
def compared(tables):
    return sg.SelectiveGroupModel(tables).fit("edgewise")


def test_the_graph_is_that_of_the_pooled_matrix(tables, compared):
    weights = compared._fit.weights
    pooled = weights[0] * tables["a"].corr() + weights[1] * tables["b"].corr()
    alone = sg.SelectiveGraphModel.from_covariance(pooled, 450).fit("edgewise")
    assert_allclose(compared.selection.precision, alone.selection.precision, atol=1e-7)


def test_differences_are_those_of_each_groups_own_saturated_fit(tables, compared):
    fits = [sg.SelectiveGraphModel(table).fit("edgewise") for table in tables.values()]
    first, second = (res.pairs() for res in fits)
    is_selected = compared["a"].pairs()["selected"]
    edges = compared.edges()
    assert 0 < len(edges) < 28
    assert_allclose(edges["estimate"], (first["estimate"] - second["estimate"])[is_selected])
    assert_allclose(edges["std_err"], np.hypot(first["std_err"], second["std_err"])[is_selected])
    assert list(compared.all_pairs(99)["selected"]) == list(is_selected)

    unselected = first[~is_selected].iloc[0]
    pair = f"{unselected.node1}, {unselected.node2}"
    test = compared.t_test([f"pcor[{pair} | a] - pcor[{pair} | b]", "EI[x1 | a] - EI[x1 | b]"])
    own = [res.t_test([f"pcor[{pair}]", "EI[x1]"]) for res in fits]
    assert_allclose(test.effect, own[0].effect - own[1].effect)
    assert_allclose(test.sd, np.hypot(own[0].sd, own[1].sd))
    assert "selected-edges-combined" not in [note.code for note in test.notes]


def test_each_group_has_to_move_the_pooled_matrix_equally_far(tables, compared):
    """So the smaller group's own correlation has to move farther, before an edge is dropped."""
    pooled_moves = []
    for (label, table), weight in zip(tables.items(), compared._fit.weights, strict=True):
        fit = compared[label]._network.fit
        edges = compared[label].edges()
        pcor = edges["estimate"]
        fisher_move = fit.estimate.gaps.near[fit.edges] * edges["std_err"] / (1 - pcor**2)
        pcor_move = np.tanh(np.arctanh(pcor) + fisher_move) - pcor
        diagonal = pd.Series(np.diag(np.linalg.inv(table.corr())), table.columns)
        scales = np.sqrt(diagonal[edges["node1"]].to_numpy() * diagonal[edges["node2"]].to_numpy())
        is_possible = np.abs(pcor + pcor_move) < 0.999
        pooled_moves.append((weight * pcor_move / (1 - pcor**2) / scales).where(is_possible))
    both = pd.concat(pooled_moves, axis=1).dropna()
    assert len(both) > 5
    assert_allclose(both[0], both[1], rtol=1e-6)


def test_paired_visits_cover_their_true_differences_and_their_own_edges(truth):
    pcor = -truth.precision / np.sqrt(np.outer(*[np.diag(truth.precision)] * 2))
    differences = []
    own_edges = []
    for seed in range(60):
        person, first, second = (truth.sample(150, seed=3 * seed + k) for k in range(3))
        visits = {"a": 3 * person + first, "b": 3 * person + second}
        visits = {label: visit.assign(id=range(150)) for label, visit in visits.items()}
        res = sg.SelectiveGroupModel(visits, paired="id").fit("edgewise")
        differences.extend(res.edges()["pvalue"] > 0.05)
        for edge in res["a"].edges().itertuples():
            own_edges.append(edge.ci_lower <= pcor.loc[edge.node1, edge.node2] <= edge.ci_upper)
    assert 0.925 < np.mean(differences) < 0.98
    assert 0.925 < np.mean(own_edges) < 0.98


def test_a_comparison_is_saved_and_reported(compared, tmp_path):
    compared.save(tmp_path / "fit")
    loaded = sg.load(tmp_path / "fit")
    assert loaded.summary().as_text() == compared.summary().as_text()
    pd.testing.assert_frame_equal(loaded.centrality(), compared.centrality())
    pd.testing.assert_frame_equal(loaded["b"].edges(), compared["b"].edges())
    loaded.report(tmp_path / "report.html", measures="EI")
    assert "each group was fitted on all pairs" in (tmp_path / "report.html").read_text("utf-8")


def test_a_group_that_is_too_small_is_named(tables):
    with pytest.raises(sg.InputError, match=r"In group 'b'.*default method"):
        sg.SelectiveGroupModel(tables | {"b": tables["b"][:15]}).fit("edgewise")
