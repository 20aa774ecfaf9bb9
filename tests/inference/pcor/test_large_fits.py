"""The short cuts that only large fits take leave the answers as they are."""

import pytest
from pandas.testing import assert_frame_equal

import selgraph as sg
from selgraph._gaussian import covariance, information
from selgraph._gaussian.support import Support
from selgraph._inference.pcor import propagation
from tests.helpers.assertions import assert_matches
from tests.reference.dense_exact import transcribe_exact


@pytest.fixture
def as_if_large(monkeypatch):
    monkeypatch.setattr(covariance, "CHEAP_SIDE", 0)
    monkeypatch.setattr(propagation, "_COSTLY_SIDE", 0)
    monkeypatch.setattr(propagation, "_TOLERANCE", 1e-10)
    monkeypatch.setattr(Support, "is_sparse", True)


@pytest.mark.parametrize("by_nodes", [False, True])
@pytest.mark.parametrize("options", [{}, {"l1_ratio": 0.5}, {"method": "fission"}], ids=str)
def test_the_short_cuts_match_the_transcription(as_if_large, monkeypatch, by_nodes, options):
    monkeypatch.setattr(information, "node_matrices", lambda *_: by_nodes)
    data = sg.simulate.islands(3, 8, seed=1).sample(100, seed=1)
    res = sg.SelectiveGraphModel(data).fit(lam=0.08, seed=1, **options)
    assert len(res.params) > 96  # more than one panel
    assert res._network.fit.estimate.cov.products is not None
    penalty = {name: value for name, value in options.items() if name != "method"}
    assert_matches(res, transcribe_exact(data, res, **penalty), 1e-6)


def test_products_answer_as_the_whole_matrix_does(as_if_large, tmp_path):
    truth = sg.simulate.islands(3, 8, seed=1)
    res = sg.SelectiveGraphModel(truth.sample(200, seed=1)).fit(seed=1)
    res.save(tmp_path / "fit")
    whole, nodes = sg.load(tmp_path / "fit"), ["x1", "x2", "x9"]
    for ask in (
        lambda one: one.edges(adjust="max-t"),
        lambda one: one.conf_int(),
        lambda one: one.centrality(["NS", "EI2", "R2"], nodes=nodes, adjust="max-t"),
        lambda one: one.differences("edge"),
        lambda one: one.t_test("NS[x1] - EI[x2]").summary_frame(),
    ):
        assert_frame_equal(ask(res), ask(whole), rtol=1e-6, atol=1e-7)
    joint = "EI[x1] = 0, EI[x2] = 0"
    assert res.wald_test(joint).statistic == pytest.approx(whole.wald_test(joint).statistic)
