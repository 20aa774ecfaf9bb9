"""The PTSD tutorial's text says what its analysis finds, in both languages."""

import re

import pytest

import selgraph as sg
from tests.helpers.paths import ROOT

PAGES = [ROOT / "vignettes/ptsd.md", ROOT / "vignettes/ptsd-r.md"]
# The section's numbers that are chosen, and not found.
SETTINGS = ["γ = 0.5", "95% confidence", "(FDR) of 5%", "FDR of 5%", "±0.1", "1000 runs"]

pytestmark = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)


def read_results_section(text):
    """The page's block quotation, as one line."""
    return " ".join(re.findall(r"^> (.*)", text, re.MULTILINE))


def read_symptom_names(text):
    """Each item's label, from the page's Python dict or R vector."""
    labels = re.findall(r'\b([B-E]\d)(?:":| =) "([^"]+)"', text)
    return {item: label.lower() for item, label in labels}


def quote_interval(row):
    return f"{row.estimate:.2f}, CI [{row.ci_lower:.2f}, {row.ci_upper:.2f}]"


def list_in_words(phrases):
    return ", ".join(phrases[:-1]) + " and " + phrases[-1]


def quote_highest(centralities, names):
    rows = centralities.nlargest(3, "estimate").itertuples()
    phrases = [f"{names[row.node]} ({quote_interval(row)})" for row in rows]
    return "highest for " + list_in_words(phrases)


def state_edges(res, names):
    edges = res.edges(adjust="fdr_bh")
    significant = edges[edges["pvalue_adj"] <= 0.05]
    n_negative = sum(significant["estimate"] < 0)
    first, second, third = [
        f"{names[row.node1]} and {names[row.node2]} (*r* = {quote_interval(row)})"
        for row in res.edges(top=10).head(3).itertuples()
    ]
    pairs = res.pairs(negligible=0.1)
    n_negligible = sum(pairs["verdict"] == "negligible")
    return [
        f"selected {len(edges)} of the {len(pairs)} possible edges",
        f"{len(significant)} edges were significant, {n_negative or 'none'} of them negative",
        f"largest estimates were for {first}, {second}, and {third}",
        f"{n_negligible or 'none'} of the {len(pairs)} pairs could be shown",
    ]


def state_centralities(res, names):
    bridges = res.centrality("BEI", adjust="max-t")
    return [
        quote_highest(res.centrality("EI", adjust="max-t"), names),
        f"above zero for {sum(bridges['ci_lower'] > 0)} symptoms",
        quote_highest(bridges, names),
    ]


def state_differences(res, names):
    differences = res.differences("EI")
    significant = differences[differences["pvalue_adj"] <= 0.05]
    exceeded_by = {}
    for row in significant.itertuples():
        higher, lower = (row.node1, row.node2) if row.estimate > 0 else (row.node2, row.node1)
        exceeded_by.setdefault(higher, []).append(names[lower])

    assert set(exceeded_by) == {"D4", "D6", "B3"}
    assert exceeded_by["D4"] == exceeded_by["D6"]
    return [
        f"{len(significant)} of the {len(differences)} differences",
        f"Negative emotions and detachment each exceeded {list_in_words(exceeded_by['D4'])},",
        f"flashbacks exceeded {', '.join(exceeded_by['B3'])}.",
    ]


def state_stability(text):
    """From the page's output, which `test_docs.py` checks, since the runs take seconds."""
    coefficients = dict(re.findall(r"^  (B?EI) +CS = (.*)", text, re.MULTILINE))
    assert all(0.25 < float(value) <= 0.5 for value in coefficients.values())
    return [
        f"{coefficients['EI']} for expected influence",
        f"{coefficients['BEI']} for bridge expected influence",
    ]


@pytest.mark.real_data
def test_each_number_in_the_results_section_comes_from_the_analysis(page, ptsd):
    text = page.read_text("utf-8")
    names = read_symptom_names(text)
    communities = [item[0] for item in ptsd.columns]
    res = sg.SelectiveGraphModel(ptsd, communities=communities).fit("edgewise")
    statements = [
        f"{len(ptsd.columns)} symptoms (*N* = {len(ptsd)})",
        *state_edges(res, names),
        *state_centralities(res, names),
        *state_differences(res, names),
        *state_stability(text),
    ]

    unchecked = read_results_section(text)
    for statement in statements + SETTINGS:
        assert statement in unchecked
        unchecked = unchecked.replace(statement, "")
    assert re.findall(r"\d+", unchecked) == []


@pytest.mark.real_data
def test_the_explanations_quote_the_current_counts(page, ptsd):
    text = " ".join(page.read_text("utf-8").split())
    res = sg.SelectiveGraphModel(ptsd).fit("edgewise")
    edges = res.edges(adjust="fdr_bh")
    n_significant = sum(edges["pvalue_adj"] <= 0.05)
    n_present = sum(res.pairs()["verdict"] == "present")
    assert f"counts {sum(edges['pvalue'] <= 0.05)} edges with p ≤ 0.05" in text
    assert f"The {n_significant} significant edges" in text
    assert f"{n_present} pairs are present, where {n_significant} edges were significant" in text
    assert f"{n_present} are marked present" in text


def test_each_figure_is_described(page):
    descriptions = re.findall(r"!\[([^]]*)\]", page.read_text("utf-8"))
    assert descriptions
    assert "Figure" not in descriptions
