"""Summaries and graphs, and that users' names stay text in them."""

import csv
import io
import shutil
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.iolib.summary import Summary
from statsmodels.iolib.summary2 import summary_col
from statsmodels.stats.contrast import ContrastResults

import selgraph as sg


def test_summary_states_settings_and_what_it_hides(res):
    summary = res.summary(0.1, max_edges=3)
    assert isinstance(summary, Summary)
    for expected in ("Seed:", "[0.05", f"{len(res.edges()) - 3} not shown", "voids the intervals"):
        assert expected in summary.as_text()
    assert f"{res.edges()['estimate'].abs().max():.3f}" in summary.as_text()


@pytest.mark.parametrize(
    ("nobs", "options", "note", "remedy"),
    [
        (300, {"offset": "taper"}, "above all at a hub", {}),
        (300, {"method": "split"}, "interval for GEI", {"method": "fission"}),
        (100, {"method": "split"}, "Only 50 rows refit", {}),
        (300, {"method": "split", "cov_type": "nonrobust"}, "Only 150 rows", {"method": "split"}),
        (300, {"method": "fission", "cov_type": "nonrobust"}, "diagonal", {"method": "fission"}),
        (60, {"cov_type": "sandwich", "offset": "paper"}, "few rows per parameter", {}),
        (300, {"cov_type": "elliptical"}, "heavy tails only", {}),
        (100, {"cov_type": "elliptical", "offset": "blend"}, "shrinks", {"cov_type": "elliptical"}),
    ],
)
def test_summary_names_a_poor_regime_until_it_is_left(truth, nobs, options, note, remedy):
    model = sg.SelectiveGraphModel(truth.sample(nobs, seed=1))
    assert note in model.fit(seed=1, **options).summary().as_html()
    assert note not in model.fit(seed=1, **remedy).summary().as_html()


def test_summary_notices_what_assumes_gaussian_rows(truth, res):
    rows = truth.heavy_tailed(7).sample(300, seed=1)
    model = sg.SelectiveGraphModel(rows)
    assert "heavier tails" in " ".join(model.fit(cov_type="nonrobust", seed=1).notes)
    assert "heavier tails" not in " ".join(model.fit(seed=1).notes)
    from_matrix = sg.SelectiveGraphModel.from_covariance(rows.corr(), 300).fit(seed=1)
    assert "Pearson correlations of complete Gaussian rows" in " ".join(from_matrix.notes)
    assert res.notes == []


def test_summary_says_what_few_rows_cost(data):
    notes = " ".join(sg.SelectiveGraphModel(data[:100]).fit(seed=1).notes)
    assert "absent edges survive adjust='holm'" in notes


@pytest.mark.parametrize(("nobs", "is_weak"), [(400, True), (4000, False)])
def test_summary_names_a_hub_of_many_weak_edges(nobs, is_weak):
    precision = np.eye(26)
    precision[3, :] = precision[:, 3] = np.where(np.arange(26) == 3, 1, -0.12)
    data = sg.simulate.from_correlation(np.linalg.inv(precision)).sample(nobs, seed=1)
    notes = " ".join(sg.SelectiveGraphModel(data).fit(seed=1).notes)
    assert ("Many weak edges meet at 'x4'." in notes) == is_weak


def test_statsmodels_habits(model, res):
    assert isinstance(res.t_test("EI[a]"), ContrastResults)
    assert list(res.conf_int().columns) == [0, 1]
    text = summary_col([res, model.fit("fission", seed=2)]).as_text()
    assert "theta[a, a]" in text
    assert f"{res.params.iloc[0]:.4f}" in text


def test_returned_tables_do_not_share_memory(res):
    before = res.conf_int()
    for table in (res.params, res.cov_params(), res.precision, res.selection.precision):
        table.iloc[:] = 0
    assert res.conf_int().equals(before)


def test_html_keeps_names_as_text(awkward):
    for shown in (awkward, awkward.t_test("EI[<b>x&y]"), awkward.wald_test("EI[<b>x&y]")):
        page = ElementTree.fromstring(f"<div>{shown._repr_html_()}</div>")
        assert page.find(".//b") is None
        assert "<b>x&y" in "".join(page.itertext())


def test_latex_keeps_names_as_text(awkward):
    text = awkward.summary(max_edges=99).as_latex()
    for escaped in (r"a\_b\%", r"\textless{}b\textgreater{}x\&y", r"\$\textbackslash{}frac\$"):
        assert escaped in text


LONG_NAMES = [
    "TNF-α",
    "IL-1β ≥ 5 µg",
    "睡眠",
    "Größe",
    "łęk",
    "x" * 70,
    "WIDE_" * 9,
    "a long name " * 5,
]


def test_latex_spells_what_pdflatex_lacks(data):
    text = (
        sg.SelectiveGraphModel(data.set_axis(LONG_NAMES, axis=1)).fit(seed=1).summary().as_latex()
    )
    for spelt in (r"TNF-\ensuremath{\alpha}", "U+7761", "Größe", r"\parbox"):
        assert spelt in text


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles_and_fits_the_page(data, awkward, tmp_path):
    named = data.set_axis(LONG_NAMES, axis=1)
    res = sg.SelectiveGraphModel(named).fit(lam=0.01, seed=1)
    groups = sg.SelectiveGroupModel({"the first group": named[:150], "δ": named[150:]}).fit(seed=1)
    summaries = res.summary(max_edges=99), groups.summary(n_perm=99), awkward.summary()
    body = "\n\n".join(summary.as_latex() for summary in summaries)
    page = (
        rf"\documentclass{{article}}\usepackage{{booktabs}}\begin{{document}}{body}\end{{document}}"
    )
    (tmp_path / "page.tex").write_text(page, "utf-8")
    command = ["pdflatex", "-halt-on-error", "-no-shell-escape", "page.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, stdin=subprocess.DEVNULL)
    assert done.returncode == 0, done.stdout
    assert b"Overfull" not in done.stdout


def test_one_test_serves_as_a_scalar_and_absent_members_name_ours(res):
    test = res.t_test("pcor[a, b]")
    assert float(test.pvalue) == test.pvalue[0]
    assert f"{test.tvalue:.3f}" == str(round(test.effect[0] / test.sd[0], 3))
    joint = "theta[a, a] = theta[b, b] = 1"
    assert float(res.wald_test(joint, scalar=True).statistic) == res.wald_test(joint).statistic
    for name, advice in (("f_test", "wald_test"), ("df_resid", "nobs"), ("other", "no attribute")):
        with pytest.raises(AttributeError, match=advice):
            getattr(res, name)


def test_csv_holds_no_formula(awkward):
    cells = [cell for row in csv.reader(io.StringIO(awkward.summary().as_csv())) for cell in row]
    assert any(cell.startswith("'=1+1") for cell in cells)
    assert not any(cell.startswith(("=", "@")) for cell in cells)


def test_graphs_go_out_and_come_back(res):
    strengths = res.centrality("NS")["estimate"]
    assert_allclose(res.to_igraph().strength(weights="weight"), strengths)
    assert_allclose([value for _, value in res.to_networkx().degree(weight="weight")], strengths)
    influences = res.centrality("EI")["estimate"]
    assert_allclose(res.to_igraph(signed=True).strength(weights="weight"), influences)
    for graph in (res.to_igraph(), res.to_networkx(), res.adjacency):
        assert sg.simulate.from_graph(graph, seed=1).adjacency.equals(res.adjacency)
    assert sg.simulate.from_graph(res.to_networkx()).communities.equals(res.model.communities)


def test_the_polyhedral_covariance_says_that_it_ignores_selection(model):
    with pytest.warns(sg.SelgraphWarning, match="covariance ignores selection"):
        model.fit("polyhedral").cov_params()
