"""The report's methods describe all that it shows, and what they say is what was done."""

import re

import numpy as np
import pytest
from scipy import stats

import selgraph as sg
from selgraph._api.fitted_network import FittedNetwork
from tests.api.test_html_report import text_of

LOG_P_OVER_N = np.log(8) / 300
QUANTILE = stats.norm.ppf(1 - 1 / 16)


@pytest.fixture(autouse=True)
def _without_figures(monkeypatch):
    monkeypatch.setattr("selgraph._api.html_report.find_spec", lambda _: None)


def read_page(results, folder, **options):
    return " ".join(text_of(results, folder, **options).split())


def read_methods(results, folder, **options):
    page = read_page(results, folder, **options)
    return page[page.index(" We ") : page.index("Reference:")]


@pytest.mark.parametrize(
    ("options", "formula", "lam"),
    [
        ({"randomization": 0.8}, "√(2σ log(p)/n),", np.sqrt(1.6 * LOG_P_OVER_N)),
        ({"method": "naive", "l1_ratio": 0.5}, "√(log(p)/n)/0.5,", 2 * np.sqrt(LOG_P_OVER_N)),
        ({"lam": "sparse"}, "Φ⁻¹(1 − 1/(2p)) √((1 + σ²)/n),", QUANTILE * np.sqrt(1.25 / 300)),
        ({"method": "edgewise", "lam": "sparse"}, "Φ⁻¹(1 − 1/(2p)) √(1/n),", QUANTILE / 300**0.5),
    ],
)
def test_the_formula_of_a_rule_gives_the_fits_penalty(model, tmp_path, options, formula, lam):
    res = model.fit(seed=1, **options)
    res.save(tmp_path / "fit")
    methods = read_methods(sg.load(tmp_path / "fit"), tmp_path, measures="EI")
    assert res.selection.lam == pytest.approx(lam)
    assert f"λ = {formula} for p = 8 nodes and the effective size n = 300" in methods


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"lam": 0.2}, "We set the penalty ourselves"),
        ({"lam": np.full((8, 8), 0.2)}, "We set the penalty ourselves"),
        ({"method": "fission", "lam": "ebic", "ebic_gamma": 0.25}, "(EBIC) with γ = 0.25"),
        ({"method": "edgewise"}, "(EBIC) with γ = 0.5"),
    ],
)
def test_a_given_or_tuned_penalty_is_called_so(model, tmp_path, options, said):
    methods = read_methods(model.fit(seed=1, **options), tmp_path, measures="EI")
    assert said in methods
    assert "default rule" not in methods


def test_the_bootstrap_is_named_only_where_it_gave_intervals(model, res, tmp_path):
    assert "NS and BS came from a selective bootstrap, with 9,999" in read_methods(res, tmp_path)
    assert "bootstrap" not in read_methods(res, tmp_path, measures="EI")
    assert "used no bootstrap" in read_methods(model.fit("edgewise"), tmp_path)


def test_each_code_is_spelt_out_where_it_first_stands(res, tmp_path):
    reruns = res.stability(2, measure="BEI2")
    page = read_page(res, tmp_path, tests="SNS[a] - SBS[b], EI2[c]", stability=reruns)
    for code in ("NS", "EI", "BS", "BEI", "R2", "SNS", "SBS", "EI2", "BEI2"):
        first = re.search(rf"\b{code}\b", page)
        assert page[first.start() - 1 : first.end() + 4] == f"({code}) is"


def test_predictability_has_a_table_or_a_reason(res, compared_by_sex, tmp_path, monkeypatch):
    def list_rows(network):
        table = network.centrality("R2", 0.1)
        return [f"{r.node} {r.estimate:.3f} {r.ci_lower:.3f}" for r in table.itertuples()]

    page = read_page(res, tmp_path, alpha=0.1, measures="EI")
    assert all(row in page for row in list_rows(res))
    page = read_page(compared_by_sex, tmp_path, alpha=0.1, measures="EI")
    assert all(f"m {row}" in page for row in list_rows(compared_by_sex["m"]))

    tabulate = FittedNetwork.tabulate_centrality

    def refuse_r2(network, measures, *arguments, **options):
        if measures == "R2":
            raise sg.InputError("It is unsound here.")
        return tabulate(network, measures, *arguments, **options)

    monkeypatch.setattr(FittedNetwork, "tabulate_centrality", refuse_r2)
    page = read_page(res, tmp_path, measures="EI")
    assert "no table of predictability (R2). It is unsound here." in page
    assert "intervals of R2" not in page


@pytest.mark.parametrize("adjust", [None, "fdr_by"])
def test_the_methods_of_groups_name_each_adjustment(compared_by_sex, tmp_path, adjust):
    methods = read_methods(compared_by_sex, tmp_path, adjust=adjust, measures="EI")
    assert "adj. p was adjusted for testing all differences in edges by the max-t" in methods
    assert ("Benjamini and Yekutieli" if adjust else "Holm's method") in methods
    assert "not adjusted" not in methods
    assert "9,999 permutations" in methods


def test_the_methods_of_paired_groups_say_how_labels_were_exchanged(data, tmp_path):
    before = data[:150]
    after = data[150:].reset_index(drop=True)
    for paired in (True, None):
        res = sg.SelectiveGroupModel(before, after, paired=paired).fit(seed=1)
        methods = read_methods(res, tmp_path, measures="EI")
        assert ("exchanged within that person" in methods) == bool(paired)


def test_an_edgewise_report_compares_expected_influence_unless_told_otherwise(model, tmp_path):
    res = model.fit("edgewise")
    assert "every two nodes in expected influence" in read_methods(res, tmp_path)
    assert "every two nodes in node strength" in read_methods(res, tmp_path, measures="NS")


def test_reruns_and_pairs_are_described_if_they_are_shown(model, compared_by_sex, tmp_path):
    edgewise = model.fit("edgewise")
    methods = read_methods(edgewise, tmp_path, measures="EI", case_drop=edgewise.case_drop(40))
    assert "two one-sided tests put that within ±0.1" in methods
    assert "from 40 runs that each dropped 5% to 75% of the rows" in methods
    assert "case-dropping" not in read_methods(edgewise, tmp_path, measures="EI")

    reruns = [compared_by_sex.stability(3, n_perm=99), compared_by_sex.stability(2, measure="EI")]
    methods = read_methods(compared_by_sex, tmp_path, measures="EI", stability=reruns)
    for said in ("analysis 3 times", "Each rerun had 99 permutations", "analysis 2 times"):
        assert said in methods
    assert "one-sided tests" not in methods
