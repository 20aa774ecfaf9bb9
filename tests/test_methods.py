"""The comparators, and what each method refuses."""

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

import selgraph as sg
from selgraph._common.seeds import Stream, generator
from selgraph._targets.pivots import TruncatedPivot


def test_naive_on_a_full_graph_is_the_textbook_answer(model, data):
    res = model.fit("naive", lam=1e-9)
    precision = np.linalg.inv(data.corr())
    assert_allclose(res.precision, precision, atol=1e-9)
    edges = res.edges()
    assert_allclose(edges["std_err"], (1 - edges["estimate"] ** 2) / np.sqrt(300))
    assert "ignores selection" in res.summary().as_text()


@pytest.mark.parametrize("l1_ratio", [1, 0.5])
def test_split_selects_on_one_part_and_refits_on_the_other(model, data, l1_ratio):
    res = model.fit("split", split=0.4, lam="ebic", l1_ratio=l1_ratio, seed=2)
    rows = ((data - data.mean()) / data.std(ddof=0)).iloc[
        generator(2, Stream.SPLIT).permutation(300)
    ]
    selecting = sg.SelectiveGraphModel(rows[:120], standardize=False)
    expected = selecting.fit("naive", lam="ebic", l1_ratio=l1_ratio).selection.precision
    assert_allclose(res.selection.precision, expected, atol=1e-7)
    kept = expected.to_numpy() != 0
    assert_allclose(np.linalg.inv(res.precision)[kept], rows[120:].cov(ddof=0).to_numpy()[kept])


@pytest.mark.parametrize(
    ("z", "below", "above"), [(1, 0.5, 2), (40, 0.01, np.inf), (-300, 1, 0.02), (12, 11, 3)]
)
def test_truncated_tails_keep_their_digits(z, below, above):
    def mass(start, stop):
        start, stop = (-stop, -start) if z < 0 else (start, stop)
        return mpmath.erfc(start / mpmath.sqrt(2)) - mpmath.erfc(stop / mpmath.sqrt(2))

    with mpmath.workdps(60):
        upper, lower = mass(z, z + above), mass(z - below, z)
        expected = [float(part / (upper + lower)) for part in (upper, lower)]
    assert_allclose(TruncatedPivot(float(z), 1.0, below, above).tails(0.0), expected, rtol=1e-8)


def test_polyhedral_intervals_invert_their_tests_and_may_be_infinite(model):
    res = model.fit("polyhedral")
    for label, limits in res.conf_int(0.1).iterrows():
        test = res.t_test([f"{label} = {limit:.17g}" for limit in limits])
        assert_allclose(test.pvalue, 0.1, rtol=1e-5)
    assert TruncatedPivot(1.0, 1.0, 1e-9, np.inf).interval(0.05)[0] == -np.inf


@pytest.mark.parametrize("l1_ratio", [1, 0.001])
def test_polyhedral_truncation_is_where_the_edge_leaves_the_graph(l1_ratio):
    def fit(correlation):
        model = sg.SelectiveGraphModel.from_covariance([[1, correlation], [correlation, 1]], 1000)
        return model.fit(
            "polyhedral", lam=2e-4 / l1_ratio, l1_ratio=l1_ratio, penalize_diagonal=False
        )

    pivot = fit(6e-4)._pivots("precision").edges()
    boundary = (pivot.estimate + pivot.above * pivot.std_err)[0]
    assert boundary == pytest.approx(fit(2.001e-4).params.iloc[1], rel=1e-3)


def test_polyhedral_is_one_newton_step_with_the_refits_variance():
    model = sg.SelectiveGraphModel.from_covariance([[1, 0.6], [0.6, 1]], 100)
    res = model.fit("polyhedral", lam=0.2)
    penalised = res.selection.precision.to_numpy()
    expected = 2 * penalised - penalised @ [[1, 0.6], [0.6, 1]] @ penalised
    assert_allclose(res.precision, expected, atol=1e-7)
    assert_allclose(res.cov_params(), model.fit("naive", lam=0.2).cov_params())


@pytest.mark.parametrize("hypothesis", ["NS[a]", "EI[a]", "EI2[a]"])
def test_polyhedral_refuses_what_is_not_linear(model, hypothesis):
    with pytest.raises(sg.InputError, match="linear contrasts of precision entries"):
        model.fit("polyhedral").t_test(hypothesis)


@pytest.mark.parametrize("term", ["GEI", "GS"])
def test_whole_graph_terms_point_to_fission(model, term):
    with pytest.raises(sg.InputError, match="fission"):
        model.fit(seed=1).t_test(term)
    res = model.fit("fission", seed=1)
    weights = res.edges()["estimate"]
    assert res.t_test(term).effect[0] == pytest.approx(
        (weights.abs() if term == "GS" else weights).sum()
    )


def test_spelling_out_a_whole_graph_sum_does_not_evade_the_caution():
    model = sg.SelectiveGraphModel(sg.simulate.islands(3, 8, seed=1).sample(200, seed=1))
    total = "(" + " + ".join(f"NS[{node}]" for node in model.nodes) + ")/2"
    with pytest.warns(sg.SelgraphWarning, match="sums many edges.*fission"):
        model.fit(seed=1).t_test(total.replace("NS", "EI"))
    assert model.fit(seed=1).t_test("EI[x1] - EI[x9]").notes == []
    fission = model.fit("fission", seed=1)
    assert_allclose(fission.t_test(total).conf_int(), fission.t_test("GS").conf_int())


@pytest.mark.parametrize("options", [{"method": "split"}, {"cov_type": "elliptical"}])
def test_a_covariance_cannot_serve_what_needs_rows(data, options):
    with pytest.raises(sg.InputError, match="needs the rows"):
        sg.SelectiveGraphModel.from_covariance(data.corr(), 300).fit(**options)


def test_sandwich_needs_more_rows_than_parameters(data):
    with pytest.raises(sg.FitError, match="default cov_type"):
        sg.SelectiveGraphModel(data[:9]).fit(cov_type="sandwich", offset="paper", seed=1)


@pytest.mark.parametrize("cov_type", ["nonrobust", "robust"])
def test_a_split_on_a_full_graph_is_a_naive_fit_of_the_rows_that_refit(data, cov_type):
    table = data.assign(age=np.arange(300.0) % 7)
    rest = table.iloc[generator(2, Stream.SPLIT).permutation(300)[120:]]
    options = {"lam": 1e-9, "cov_type": cov_type, "seed": 2}
    split = sg.SelectiveGraphModel.from_formula(". ~ age", table).fit("split", split=0.4, **options)
    naive = sg.SelectiveGraphModel.from_formula(". ~ age", rest).fit("naive", **options)
    edges = split.edges()
    assert_frame_equal(edges, naive.edges(), atol=1e-7)
    assert split._fit.refit_nobs == 179
    if cov_type == "nonrobust":
        assert_allclose(edges["std_err"], (1 - edges["estimate"] ** 2) / np.sqrt(179))


def test_the_robust_variance_of_one_correlation_is_the_textbook_one(truth):
    rows = truth.heavy_tailed(5).sample(400, seed=1).iloc[:, :2]
    edge = sg.SelectiveGraphModel(rows).fit("naive", lam=1e-9, cov_type="robust").edges().iloc[0]
    x, y = ((rows - rows.mean()) / rows.std(ddof=0)).to_numpy().T
    influence = x * y - edge["estimate"] * (x**2 + y**2) / 2
    assert edge["std_err"] == pytest.approx(influence.std() / np.sqrt(400 - 3))


def test_the_default_variance_is_robust_wherever_it_can_be(model, data):
    found = [model.fit(method, seed=1).cov_type for method in ("smle", "fission", "split")]
    assert found == ["robust"] * 3
    comparators = model.fit(offset="blend"), model.fit("naive"), model.fit("polyhedral")
    without_rows = sg.SelectiveGraphModel.from_covariance(data.corr(), 300).fit()
    assert {res.cov_type for res in (*comparators, without_rows)} == {"nonrobust"}
    for options in ({"offset": "taper"}, {"method": "polyhedral"}):
        with pytest.raises(sg.InputError, match="has no cov_type='robust'"):
            model.fit(cov_type="robust", **options)


def test_a_node_with_more_edges_than_rows_is_flagged_and_stays_finite():
    lam = np.full((31, 31), 9.0)
    lam[0, 1:] = lam[1:, 0] = 0.01
    data = sg.simulate.from_correlation(np.eye(31)).sample(25, seed=1)
    with pytest.warns(sg.SelgraphWarning, match="'x1' have nearly as many edges as there are rows"):
        res = sg.SelectiveGraphModel(data).fit(lam=lam, penalize_diagonal=False, seed=1)
    assert res.adjacency["x1"].sum() > 25
    assert res._fit.estimate.truncation.inflation.max() == 4
    assert np.isfinite(res.conf_int()).all(axis=None)


def test_each_part_of_a_split_needs_rows_beyond_its_covariates(data):
    model = sg.SelectiveGraphModel.from_formula("a + b ~ c + d", data[:20])
    with pytest.raises(sg.InputError, match=r"16 rows to select and 4 to refit.*at least 5"):
        model.fit("split", split=0.8, seed=1)


def test_the_papers_sandwich_refuses_scores_that_are_all_but_collinear(data):
    """The product of two answers that exclude each other is linear in their squares."""
    answers = np.arange(300)[:, None] % 3 == [0, 1]
    model = sg.SelectiveGraphModel(answers + 1e-7 * data[["a", "b"]])
    with pytest.raises(sg.FitError, match="two-valued"):
        model.fit("naive", cov_type="sandwich", lam=1e-6)


def test_a_difference_of_the_two_largest_nodes_is_not_a_wide_sum():
    data = sg.simulate.chain(15, seed=1).sample(200, seed=1)
    res = sg.SelectiveGraphModel(data).fit("smle", lam=1e-6, seed=1)
    assert res.t_test("EI[x1] - EI[x2]").notes == []
    assert "sums many edges" in res.t_test("EI[x1] + EI[x2] + EI[x3]").notes[0]


def correlated(correlation):
    return sg.SelectiveGraphModel.from_covariance(correlation + (1 - correlation) * np.eye(30), 200)


def test_strong_correlations_fit_until_rounding_would_spoil_them():
    edges = correlated(0.9).fit(seed=1).edges()
    assert edges["std_err"].between(0.03, 0.2).all()
    for method in ("smle", "fission"):
        with pytest.raises(sg.FitError, match="collinear"):
            correlated(0.99999).fit(method, seed=1)
