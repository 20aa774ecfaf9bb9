"""The sparse penalty, the forecasts, and the short cuts that only large fits take."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal
from scipy import stats

import selgraph as sg
from selgraph._bridge import requests, wire
from selgraph._cli.main import main
from selgraph._common import memory
from selgraph._gaussian import covariance, dense, information
from selgraph._gaussian.support import Support
from selgraph._inference.pcor import propagation
from selgraph._methods import cost
from selgraph._report import differences, tables
from selgraph._targets import roots
from selgraph._targets.replicates import Quantile, median
from tests.dense_exact import transcribe_exact
from tests.test_exact import assert_matches


@pytest.mark.parametrize(
    ("options", "variance", "nobs"),
    [
        ({}, 1.25, 300),
        ({"method": "fission", "randomization": 2.0}, 5, 300),
        ({"method": "polyhedral"}, 1, 300),
        ({"method": "split"}, 1, 150),
        ({"l1_ratio": 0.5}, 1.25 * 4, 300),
    ],
)
def test_the_sparse_penalty_has_its_formula(model, options, variance, nobs):
    res = model.fit(lam="sparse", seed=1, **options)
    assert res.selection.lam == pytest.approx(stats.norm.isf(1 / 16) * np.sqrt(variance / nobs))
    assert res.params.equals(model.fit(lam=res.selection.lam, seed=1, **options).params)


def test_it_lets_in_half_an_absent_edge_a_node():
    rows = np.random.default_rng(1).normal(size=(2000, 300))
    edges = sg.SelectiveGraphModel(rows).fit(lam="sparse", seed=1).edges()
    assert len(edges) == pytest.approx(150, abs=3 * 150**0.5)
    assert (edges["pvalue"] <= 0.05).mean() < 0.05 + 3 * (0.05 / 150) ** 0.5


def test_it_is_saved_and_shown_by_name(data, model, tmp_path, capsys):
    data.to_csv(tmp_path / "a.csv", index=False)
    assert main(["fit", str(tmp_path / "a.csv"), "--lam", "sparse", "--seed", "1"]) == 0
    model.fit(lam="sparse", seed=1).save(tmp_path / "fit")
    groups = sg.SelectiveGroupModel(data, groups=["u", "v"] * 150).fit(lam="sparse", seed=1)
    assert "0.09903 (sparse)" in capsys.readouterr().out
    assert "0.09903 (sparse)" in str(sg.load(tmp_path / "fit").summary())
    assert groups.selection.lam == pytest.approx(0.099, abs=0.002)


@pytest.fixture
def slow_machine(monkeypatch):
    """One on which inference on `model` takes minutes, and selection a minute."""
    monkeypatch.setattr(cost, "_seconds", lambda operations: operations / 100)


@pytest.mark.parametrize(
    ("lam", "remedy"), [(None, "Use lam='sparse'"), ("sparse", "The graph is sparse already")]
)
def test_a_long_fit_says_so_before_the_refit(
    model, slow_machine, silence, monkeypatch, lam, remedy
):
    monkeypatch.setattr("selgraph._methods.fit.refit_on", None)
    with pytest.raises(sg.SelgraphWarning, match=rf"edges will take about \d+ \w+\. {remedy}"):
        model.fit(lam=lam, seed=1)


def test_a_hopeless_fit_says_so_before_selection(model, slow_machine, silence, monkeypatch):
    monkeypatch.setattr("selgraph._methods.fit.select", None)
    monkeypatch.setattr(cost, "available_bytes", lambda: 1000)
    with pytest.raises(sg.SelgraphWarning, match=r"alone selects about 6 edges.*lam='sparse'"):
        model.fit(seed=1)


def test_r_shows_a_forecast_at_once(slow_machine, model, monkeypatch, capsys):
    monkeypatch.setitem(requests._ACTIONS, "fit", lambda: model.fit(seed=1).nobs)
    request = {"action": "fit", "arguments": {}, "is_interactive": False}
    assert wire.decode(requests.answer(*wire.encode(request)))["warnings"] is None
    assert 'Use lam = "sparse"' in capsys.readouterr().err


@pytest.mark.parametrize("lam", [None, "sparse"])
def test_strong_correlations_get_the_valid_remedies(monkeypatch, lam):
    data = sg.simulate.from_correlation(0.5 + 0.5 * np.eye(100)).sample(500, seed=1)
    monkeypatch.setattr(memory, "available_bytes", lambda: 1e7)
    with pytest.raises(sg.FitError, match=r"covariate, or to use method='fission' with seed=7"):
        sg.SelectiveGraphModel(data).fit(lam=lam, seed=7)


def test_tables_that_would_take_too_long_ask_for_nodes(res, monkeypatch):
    monkeypatch.setattr(tables, "_MOST_READS", 0)
    monkeypatch.setattr(tables, "_FEW_NODES", 3)
    monkeypatch.setattr(differences, "_MOST_NODES", 5)
    for ask, what in ((res.centrality, "R2"), (res.differences, "edge"), (res.differences, "EI")):
        with pytest.raises(sg.InputError, match="with nodes="):
            ask(what)
        assert len(ask(what, nodes=["a", "b", "c"]))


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
    assert res._fit.estimate.cov.products is not None
    penalty = {name: value for name, value in options.items() if name != "method"}
    assert_matches(res, transcribe_exact(data, res, **penalty), 1e-6)


@pytest.mark.parametrize("n_rows", [1, 2, 64, 65, 129])
@pytest.mark.parametrize("order", "CF")
def test_products_by_nodes_leave_their_input_whatever_the_last_block(n_rows, order):
    rng = np.random.default_rng(n_rows)
    linked = rng.random((9, 9)) < 0.3
    support, cov = Support.of(linked | linked.T | np.eye(9, dtype=bool)), rng.normal(size=(9, 9))
    matrix = rng.normal(size=(n_rows, len(support))).copy(order)
    matrix.flags.writeable = cov.flags.writeable = False
    expected = matrix @ information.information(cov, support)
    assert_allclose(information._by_nodes(matrix, cov, support), expected, atol=1e-12)


@pytest.mark.parametrize("size", [1, 95, 96, 97, 193])
def test_panels_match_numpy_whatever_the_last_panel(monkeypatch, size):
    monkeypatch.setattr(dense, "_ONE_CALL_SIDE", 0)
    other = np.random.default_rng(size).normal(size=(size, size))
    matrix = other @ other.T / size + np.eye(size)
    factor = np.linalg.cholesky(matrix)
    factor.flags.writeable = False
    for found, expected in (
        (dense.factorize(matrix.copy()), factor),
        (dense.invert(matrix.copy()), np.linalg.inv(matrix)),
        (dense.invert_factor(factor.copy()), np.linalg.inv(factor)),
        (dense.lower_times(factor, other.copy()), factor @ other),
        (dense.whiten(factor, other.copy()), np.linalg.solve(factor, other)),
    ):
        assert_allclose(found, expected, atol=1e-12)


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


def test_squared_correlations_match_numpy():
    rng = np.random.default_rng(1)
    lower, vector = np.tril(rng.normal(size=(200, 200))), rng.random(200)
    variances = np.diag(cov := lower.T @ lower)
    squares = cov**2 / np.outer(variances, variances) - np.eye(200)
    found = dense.squared_correlations(lower, variances)(vector)
    assert_allclose(found, squares @ vector, rtol=1e-4)


def test_three_factorisations_settle_the_sites(model, monkeypatch):
    monkeypatch.setattr(propagation, "_MAX_ROUNDS", 3)
    assert model.fit(lam=0.02, seed=1).bse.gt(0).all()


@pytest.mark.parametrize("place", [0, 249, 5000, 9998])
def test_a_quantile_is_exact_however_the_centre_moves(place):
    rng = np.random.default_rng(place)
    noise, (centre, absolute, linear) = rng.normal(size=(4, 9999)), rng.normal(size=(3, 4))
    quantile = Quantile(noise, absolute, linear, place)
    for size in 10 ** rng.uniform(-6, 0, 60):
        centre = centre + size * rng.normal(size=4)
        values = centre[:, None] + noise
        expected = np.sort(absolute @ np.abs(values) + linear @ values)[place]
        assert quantile.around(centre) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("count", [1, 2, 999, 1000])
def test_the_median_is_numpys(count):
    values = np.random.default_rng(count).normal(size=count)
    assert median(values) == np.median(values)


def test_roots_that_secants_miss_are_bracketed():
    places = np.array([0.1, 40.0, -3.0])

    def falling(points, which):
        return np.arcsinh(places[which] - points) - 50 * (which == 2)

    found = roots.falling_roots(
        lambda points, which: falling(points.clip(-300, 300), which),
        0 * places,
        *np.ones((2, 3)),
        300,
    )
    assert_allclose(found, [0.1, 40, -np.inf], atol=1e-7)
