"""The fMRI tutorial's text says what its analysis finds."""

import re

import pytest

import selgraph as sg
from studies import inputs
from tests.helpers.paths import ROOT

PAGE = (ROOT / "vignettes/fmri.md").read_text("utf-8")
PROSE = " ".join(PAGE.split())
FORMULA = ". ~ WM + Vent + Brain"
# The paragraph's numbers that are chosen, and not found.
SETTINGS = ["seed 1", "95% confidence", "rate of 5%"]
REGION_NAMES = {"Prec": "precuneus", "ParaCing": "paracingulate gyrus", "Fpol": "frontal pole"}


def fit_scan(nitime, design):
    model = sg.SelectiveGraphModel.from_formula(FORMULA, nitime.iloc[1:], design=design)
    return model.fit(seed=1)


@pytest.fixture(scope="module")
def ignoring(nitime):
    return fit_scan(nitime, None)


@pytest.fixture(scope="module")
def res(nitime):
    return fit_scan(nitime, sg.TimeSeries())


def find_significant(res):
    return res.edges(adjust="fdr_bh").query("pvalue_adj <= 0.05")


def measure_width(res):
    edges = res.edges()
    return (edges["ci_upper"] - edges["ci_lower"]).median()


def quote_twins(row):
    name = REGION_NAMES[row.node1.removeprefix("L")]
    return f"{name} (*r* = {row.estimate:.2f}, CI [{row.ci_lower:.2f}, {row.ci_upper:.2f}])"


@pytest.mark.real_data
def test_each_number_in_the_results_paragraph_comes_from_the_analysis(nitime, res):
    n_regions = len(res.model.nodes)
    n_pairs = n_regions * (n_regions - 1) // 2
    first, second, third = map(quote_twins, res.edges(top=10).head(3).itertuples())
    statements = [
        f"{n_regions} regions from {len(nitime) - 1} volumes",
        f"effective sample size was {res.model.nobs_effective}.",
        f"Of the {n_pairs} possible edges, {len(res.edges())} were selected",
        f"and {len(find_significant(res))} were significant",
        f"left and right {first}, {second} and {third}",
    ]

    unchecked = " ".join(re.findall(r"^> (.*)", PAGE, re.MULTILINE))
    for statement in statements + SETTINGS:
        assert statement in unchecked
        unchecked = unchecked.replace(statement, "")
    assert re.findall(r"\d+", unchecked) == []


@pytest.mark.real_data
def test_the_explanations_quote_the_current_counts(nitime, ignoring, res):
    significant = find_significant(res)
    n_significant = len(significant)
    n_negative = sum(significant["estimate"] < 0)
    lagged = fit_scan(nitime, sg.TimeSeries(lags=1))
    statements = [
        f"Ignoring time counts {ignoring.model.nobs_effective}:",
        f"They are worth only {res.model.nobs_effective}.",
        f"{n_significant} edges are significant instead of {len(find_significant(ignoring))}.",
        f"The {n_significant} significant edges, {n_significant - n_negative} positive",
        f"positive and {n_negative} negative",
        f"the effective n rises to {lagged.model.nobs_effective}.",
    ]
    for statement in statements:
        assert statement in PROSE


@pytest.mark.real_data
def test_the_claims_in_words_hold(ignoring, res):
    assert round(measure_width(res) / measure_width(ignoring)) == 2
    assert "small-sample-adjustment" in [note.code for note in res.notes]
    assert res.model.nobs_effective >= 3 * len(res.model.nodes)
    for row in res.edges(top=10).head(5).itertuples():
        assert row.node2 == "R" + row.node1.removeprefix("L")


def test_the_splice_has_one_false_edge_without_the_design_and_none_with_it():
    """From the page's output, which `test_docs.py` checks."""
    assert re.search(r"Ignoring time: \d+ false edges selected, 1 significant LThal -- RHip", PROSE)
    assert re.search(r"Time series: [1-9]\d* false edges selected, 0 significant", PROSE)


def test_the_tutorial_links_to_the_published_file():
    assert f"({inputs.NITIME.url})" in PAGE


def test_each_figure_is_described():
    descriptions = re.findall(r"!\[([^]]*)\]", PAGE)
    assert descriptions
    assert "Figure" not in descriptions
