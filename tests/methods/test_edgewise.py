"""The edgewise method, as its users meet it."""

import re
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import selgraph as sg
from tests.helpers.mixed_tables import POLYCHORIC, SITES, draw_mixed_table
from tests.helpers.notes import note_codes

NUMBERS = ["estimate", "std_err", "pvalue", "ci_lower", "ci_upper"]


@pytest.fixture
def edgewise(model):
    return model.fit("edgewise")


def compute_pcor(corr):
    precision = np.linalg.inv(corr)
    scales = np.sqrt(np.diag(precision))
    pcor = np.eye(len(corr)) - precision / np.outer(scales, scales)
    return pd.DataFrame(pcor, corr.index, corr.columns)


def look_up(matrix, table):
    return [matrix.loc[pair] for pair in zip(table["node1"], table["node2"], strict=True)]


def test_the_tables_list_the_selected_edges_with_unshrunken_estimates(edgewise, data):
    edges = edgewise.edges()
    assert 0 < len(edges) == edgewise.adjacency.to_numpy().sum() / 2 < 28
    assert_allclose(edges["estimate"], look_up(compute_pcor(data.corr()), edges))
    penalized_cov = pd.DataFrame(np.linalg.inv(edgewise.selection.precision), *data.corr().axes)
    assert_allclose(edges["penalized"], look_up(compute_pcor(penalized_cov), edges))
    assert edges["estimate"].between(edges["ci_lower"], edges["ci_upper"]).all()

    assert len(edgewise.params) == len(edgewise.conf_int()) == len(edges) + 8
    assert_allclose(np.diag(edgewise.cov_params()), edgewise.bse**2)
    for matrix in (edgewise.partial_corr, edgewise.precision):
        assert np.array_equal(matrix != 0, edgewise.adjacency | np.eye(8, dtype=bool))
    assert edgewise.to_networkx().number_of_edges() == len(edges)


def test_centralities_count_all_pairs(edgewise, data):
    pcor = compute_pcor(data.corr())
    table = edgewise.centrality(["NS", "EI", "R2"]).pivot(index="node", columns="measure")
    assert_allclose(table["estimate", "EI"], pcor.sum())

    # Strengths and R² are corrected for sampling error, of which a huge sample has none.
    exact = sg.SelectiveGraphModel.from_covariance(data.corr(), 10**12).fit("edgewise", lam=0.1)
    table = exact.centrality(["NS", "R2"]).pivot(index="node", columns="measure")
    assert_allclose(table["estimate", "NS"], pcor.abs().sum())
    assert_allclose(table["estimate", "R2"], 1 - 1 / np.diag(np.linalg.inv(data.corr())))
    assert exact.t_test("GS").effect == pytest.approx(pcor.abs().to_numpy().sum() / 2)


def test_the_same_data_give_the_same_answers_without_a_seed(model, edgewise):
    again = model.fit("edgewise")
    assert again.summary().as_text() == edgewise.summary().as_text()
    assert again.edges(adjust="max-t").equals(edgewise.edges(adjust="max-t"))
    assert again.layout().equals(edgewise.layout())
    assert model.fit("edgewise", seed=5).centrality().equals(edgewise.centrality())
    assert re.search(r"Seed: +none needed", edgewise.summary().as_text())
    assert "seed" not in edgewise._describe_methods(0.05, None)


@pytest.mark.parametrize("options", [{"missing": "drop"}, POLYCHORIC | {"clusters": SITES}])
def test_reordering_and_reverse_coding_change_nothing(incomplete_table, options):
    def summarize(table, reversed_node):
        res = sg.SelectiveGraphModel(table, **options).fit("edgewise")
        edges = res.edges()
        edges.index = ["".join(sorted(pair)) for pair in edges["node1"] + edges["node2"]]
        signs = np.where(edges.index.str.contains(reversed_node), -1, 1)[:, None]
        limits = np.sort(signs * edges[["estimate", "ci_lower", "ci_upper"]], axis=1)
        numbers = edges[["pvalue"]].assign(**dict(zip("xyz", limits.T, strict=True)))
        # One strength leans on the expected influence, which depends on the coding.
        difference = res.t_test("NS[a] - NS[b]")
        r2 = res.centrality("R2").set_index("node")
        return numbers.sort_index(), r2.sort_index(), pd.DataFrame(difference.conf_int())

    changed = incomplete_table.assign(b=4 - incomplete_table["b"])[list("dbeca")]
    for before, after in zip(
        summarize(incomplete_table, "-"), summarize(changed, "b"), strict=True
    ):
        pd.testing.assert_frame_equal(before, after, atol=1e-5)


@pytest.mark.parametrize(
    "options",
    [
        {"missing": "drop"},
        {"missing": "pairwise"},
        {"missing": "fiml", "clusters": SITES},
        {"missing": "pairwise", "correlation": "spearman"},
        {"missing": "drop", "standardize": False},
        POLYCHORIC,
    ],
)
def test_every_kind_of_data_is_fitted_saved_and_loaded(options, tmp_path):
    table, covariates = draw_mixed_table(400)
    model = sg.SelectiveGraphModel.from_formula(". ~ age + sex", table.join(covariates), **options)
    res = model.fit("edgewise", ebic_gamma=0.25)
    pairs = res.pairs()
    assert_allclose(pairs["estimate"], look_up(compute_pcor(model.corr), pairs))
    # The naive refit of the complete graph has the same estimates, by the default's own engine.
    saturated = model.fit("naive", lam=1e-7, cov_type="robust").edges()
    assert_allclose(pairs["std_err"], saturated["std_err"], rtol=0.15)

    res.save(tmp_path / "fit")
    loaded = sg.load(tmp_path / "fit")
    assert loaded.summary().as_text() == res.summary().as_text()
    pd.testing.assert_frame_equal(loaded.edges(), res.edges(), rtol=1e-9)
    measures = ["NS", "EI", "R2"]
    pd.testing.assert_frame_equal(loaded.centrality(measures), res.centrality(measures), rtol=1e-7)


def test_a_lone_edge_is_tested_as_in_its_table(edgewise):
    pairs = edgewise.pairs()
    weakest = edgewise.edges().sort_values("pvalue").iloc[-1]
    unselected = pairs[~pairs["selected"]].iloc[0]
    for row in (weakest, unselected):
        test = edgewise.t_test(f"pcor[{row.node1}, {row.node2}]")
        found = [*test.effect, *test.sd, *test.pvalue, *test.conf_int()[0]]
        assert_allclose(found, row[NUMBERS].astype(float))
        assert edgewise.t_test(f"theta[{row.node1}, {row.node2}]").pvalue == pytest.approx(
            row.pvalue
        )


def test_a_one_sided_test_follows_the_sign_of_its_term(edgewise):
    weakest = edgewise.edges().sort_values("pvalue").iloc[-1]
    pair = f"[{weakest.node1}, {weakest.node2}]"
    larger = edgewise.t_test(f"pcor{pair}", alternative="larger")
    mirrored = edgewise.t_test([f"-2 * pcor{pair}", f"theta{pair}"], alternative="smaller")
    assert_allclose(mirrored.pvalue, float(larger.pvalue))
    assert_allclose(mirrored.conf_int()[0], -2 * larger.conf_int()[0, ::-1])
    assert edgewise.t_test(f"pcor{pair}", alternative="smaller").pvalue == pytest.approx(
        1 - float(larger.pvalue)
    )


def test_a_restriction_matrix_has_a_column_for_each_of_params(edgewise):
    test = edgewise.t_test(np.eye(len(edgewise.params)))
    assert_allclose(test.pvalue, edgewise.pvalues)
    assert_allclose(test.conf_int(), edgewise.conf_int())


def test_sums_that_cover_less_well_say_so(edgewise):
    first, second, third = edgewise._parser.spell_edges("pcor", edgewise._network.fit.edges[:3])
    for longer_sum in (f"{first} + {second} + {third}", f"{first} - EI[a]"):
        assert "selected-edges-combined" in note_codes(edgewise.t_test(longer_sum))
    allowed_for = [first, f"{first} - {second}", "EI[a] - EI[b]"]
    assert note_codes(edgewise.t_test(allowed_for)) == ["conditional-test"]
    assert note_codes(edgewise.t_test("GEI")) == ["sum-of-all-pairs"]
    assert "strength-of-all-pairs" in note_codes(edgewise.t_test("NS[a] - NS[b]"))


@pytest.mark.parametrize("weights", ["pcor", "precision"])
def test_the_table_of_differences_between_edges_has_the_tests_of_t_test(edgewise, weights):
    table = edgewise.differences("edge", weights=weights)
    n_edges = len(edgewise.edges())
    assert len(table) == n_edges * (n_edges - 1) / 2
    test = edgewise.t_test(list(table["edge1"] + " - " + table["edge2"]), weights=weights)
    # The table takes a precision entry to move just as its partial correlation does.
    tolerance = 1e-8 if weights == "pcor" else 0.06
    assert_allclose(test.pvalue, table["pvalue"], atol=tolerance)
    assert_allclose(test.conf_int(), table[["ci_lower", "ci_upper"]], atol=tolerance)


def test_two_edges_that_chance_selected_seldom_differ():
    """Without an allowance for their selection, half of them would."""
    truth = sg.simulate.from_correlation(np.eye(20))
    settings = {"fixed": {"method": "edgewise", "lam": 0.12}}
    table = sg.simulate.coverage_study(truth, 200, settings, runs=80, targets="pcor_diff", seed=1)
    assert table["coverage"].item() > 0.91


def test_what_the_method_cannot_do_is_refused(model, edgewise):
    with pytest.raises(sg.InputError, match="default method for SNS"):
        edgewise.centrality("SNS")
    with pytest.raises(sg.InputError, match="no elastic net"):
        model.fit("edgewise", l1_ratio=0.5)
    with pytest.raises(sg.InputError, match="nothing at random"):
        edgewise.stability()
    for gamma in (-0.1, np.nan, "high", None):
        with pytest.raises(sg.InputError, match="ebic_gamma must be a number of at least 0"):
            model.fit("edgewise", ebic_gamma=gamma)
    assert "option-ignored" in note_codes(model.fit("edgewise", lam=0.1, ebic_gamma=0))


def test_too_few_observations_are_refused_in_favour_of_the_default(data):
    with pytest.raises(sg.InputError, match=r"default method.*at least 18 .* count as 17"):
        sg.SelectiveGraphModel(data[:17]).fit("edgewise")
    for nobs, is_noted in ((18, True), (23, True), (24, False)):
        res = sg.SelectiveGraphModel(data[:nobs]).fit("edgewise")
        assert ("few-observations-per-node" in note_codes(res)) == is_noted


def test_an_indefinite_matrix_is_refused_in_favour_of_the_default():
    """Each pair is seen in its own rows, so nothing keeps their correlations consistent."""
    rng = np.random.default_rng(0)
    parts = []
    for names, sign in (("ab", 1), ("bc", 1), ("ac", -1)):
        first, noise = rng.normal(size=(2, 100))
        parts.append(pd.DataFrame({names[0]: first, names[1]: sign * first + 0.5 * noise}))
    model = sg.SelectiveGraphModel(pd.concat(parts, ignore_index=True), missing="pairwise")
    with pytest.raises(sg.InputError, match=r"default method.*indefinite"):
        model.fit("edgewise")


def test_where_ebic_keeps_almost_nothing_a_note_offers_a_penalty_that_keeps_more(truth, edgewise):
    model = sg.SelectiveGraphModel(sg.simulate.islands(seed=1).sample(220, seed=1).iloc[:, :30])
    with pytest.warns(sg.SelgraphWarning, match="ebic-kept-few"):
        res = model.fit("edgewise", ebic_gamma=1)
    (note,) = (note for note in res.notes if note.code == "ebic-kept-few")
    fixed = model.fit("edgewise", lam=float(re.search(r"lam=([\d.]+\d)", note)[1]))
    assert len(fixed.edges()) > max(30, 2 * len(res.edges()))
    assert "ebic-kept-few" not in note_codes(fixed) + note_codes(edgewise)


def test_an_empty_graph_still_has_pairs_centralities_and_a_report(model, tmp_path):
    res = model.fit("edgewise", lam=0.9)
    assert res.edges(top=3, adjust="max-t").empty
    assert "Use pairs()" in res.summary().as_text()
    assert (res.pairs()["verdict"] == "present").any()
    assert res.centrality("EI")["pvalue"].notna().all()
    res.report(tmp_path / "report.html", measures="EI")


def test_intervals_hold_where_ebic_keeps_an_edge_only_by_luck():
    """Without the allowance for EBIC's own choice, 70% of these hold."""
    upper = np.zeros((10, 10))
    upper[0, 1:] = 0.135
    truth = sg.simulate.from_partial_correlations(upper + upper.T + np.eye(10))
    table = sg.simulate.coverage_study(truth, 400, "edgewise", runs=400, targets="pcor", seed=1)
    assert table["edges"].item() < 3
    assert table["intervals"].item() > 100
    assert table["coverage"].item() > 0.9


def test_a_study_judges_the_intervals_by_the_true_network(truth, edgewise, data):
    renamed = sg.simulate.from_correlation(
        truth.cov.set_axis(data.columns).T.set_axis(data.columns)
    )
    sparse = edgewise.model.fit("edgewise", lam=0.4)
    found = sg.simulate.pseudo_true(renamed, sparse, "EI[a]")
    assert found.item() == pytest.approx(compute_pcor(truth.cov).sum().iloc[0])
    table = edgewise.check_calibration(40, targets=["pcor", "EI"]).set_index("target")
    assert table["coverage"].between(0.9, 0.99).all()
    assert 0 < table["null_rejection"]["pcor"] < 0.15


def test_a_plan_uses_the_defaults_of_its_own_method(model, edgewise):
    def plan(pilot, **options):
        return sg.simulate.plan(pilot, 150, targets="edges", runs=5, seed=1, **options)

    default = model.fit(seed=1)
    explicit = plan(default, method="edgewise", lam="ebic", penalize_diagonal=False)
    assert plan(default, method="edgewise").equals(explicit)
    assert not plan(default, method="edgewise", penalize_diagonal=True).equals(explicit)
    assert plan(edgewise, method="smle").equals(
        plan(edgewise, method="smle", lam=None, penalize_diagonal=True)
    )
    assert plan(edgewise)["power"].item() > 0.2


def test_no_matrix_over_all_pairs_of_pairs_is_formed():
    model = sg.SelectiveGraphModel(sg.simulate.chain(120, seed=1).sample(400, seed=1))
    tracemalloc.start()
    res = model.fit("edgewise")
    res.edges()
    res.centrality("EI")
    res.pairs()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 0.15 * 8 * (120 * 119 / 2) ** 2
