"""The HTML report: what it says, and how a real browser shows it."""

import json
import os
import re
import shutil
import subprocess
from html import unescape

import matplotlib.pyplot as plt
import numpy as np
import pytest

import selgraph as sg
from tests.helpers.paths import SAVED
from tests.helpers.requirements import unavailable

HOSTILE = "</title><script>document.title = 'ran'</script><img src=x onerror='1'>"
# The report stands in frames, since a headless window cannot be as narrow as a phone.
PROBE = """<!DOCTYPE html><pre id="found"></pre>
<iframe src="report.html" width="360"></iframe><iframe src="report.html" width="1280"></iframe>
<script>onload = () => found.textContent = JSON.stringify(Array.from(frames, ({document}) => ({
  width: document.documentElement.clientWidth, used: document.documentElement.scrollWidth,
  images: Array.from(document.images, image => [image.naturalWidth, image.width]),
  tags: [...new Set(Array.from(document.querySelectorAll("*"), node => node.localName))],
  title: document.title, text: document.body.innerText})))</script>"""


def text_of(results, folder, **options):
    results.report(folder / "report.html", **options)
    return unescape(re.sub("<[^>]*>", " ", (folder / "report.html").read_text("utf-8")))


def test_a_browser_shows_the_whole_report_at_phone_and_desktop_widths(awkward, tmp_path):
    if not (browser := shutil.which("chromium-headless-shell") or shutil.which("chromium")):
        unavailable("needs chromium")
    extras = {"tests": "EI[<b>x&y]", "stability": awkward.stability(3), "title": HOSTILE}
    awkward.report(tmp_path / "report.html", long_names=[HOSTILE] * 8, **extras)
    (tmp_path / "probe.html").write_text(PROBE)
    flags = ["--headless", "--disable-gpu", "--no-first-run", "--allow-file-access-from-files"]
    flags += ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
    flags += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    flags += [f"--user-data-dir={tmp_path / 'profile'}", "--dump-dom"]
    command = [browser, *flags, (tmp_path / "probe.html").as_uri()]
    dom = subprocess.run(command, capture_output=True, check=True, timeout=120).stdout.decode()
    phone, desktop = json.loads(unescape(re.search('id="found">(.*?)</pre>', dom, re.DOTALL)[1]))
    assert phone["width"] <= 360 < 1200 < desktop["width"]
    for view in (phone, desktop):
        assert view["used"] == view["width"]
        assert len(view["images"]) == 7
        assert np.min(view["images"]) > 250
        assert view["title"] == HOSTILE
        assert not {"script", "b", "link", "iframe"} & set(view["tags"])
        assert [name for name in awkward.model.nodes if name not in view["text"]] == []
    assert not re.search('(src|href)="(?!data:|#)', (tmp_path / "report.html").read_text("utf-8"))


def test_the_methods_say_what_was_done_and_the_tables_what_was_found(data, tmp_path):
    data.loc[:9, "h"] = np.nan
    model = sg.SelectiveGraphModel.from_formula("a + b + c ~ g + h", data)
    res, open_figures = model.fit("fission", lam=0.05, seed=77), plt.get_fignums()
    text = text_of(res, tmp_path, alpha=0.1, adjust="holm")
    said = ["from 290 observations", "10 of 300", "adjusted for g + h", "λ = 0.05", "data fission"]
    said += ["90% intervals", "Holm's", f"selgraph {sg.__version__}, with seed 77", "2503.24311"]
    limits = [f"{limit:.3f}" for limit in res.edges(0.1)["ci_upper"]]
    assert [part for part in [*said, *limits, *res.notes] if part not in text] == []
    assert plt.get_fignums() == open_figures


def test_without_matplotlib_the_report_has_all_but_the_figures(model, tmp_path, monkeypatch):
    monkeypatch.setattr("selgraph._api.html_report.find_spec", lambda _: None)
    for options, said in (
        ({"method": "naive"}, "are not valid"),
        ({"method": "polyhedral"}, "conditioning on the selected signs"),
        ({"lam": 5}, "selected 0 of 28"),
    ):
        text = text_of(model.fit(seed=1, **options), tmp_path)
        assert said in text
        assert "Install selgraph's extra 'plot' to get figures. They need matplotlib." in text


def test_an_old_fit_keeps_the_version_that_made_it(tmp_path, monkeypatch):
    monkeypatch.setattr("selgraph._api.html_report.find_spec", lambda _: None)
    sg.load(min(SAVED.glob("*1*.selgraph"))).save(tmp_path / "again")
    assert "selgraph 0.1.0," in text_of(sg.load(tmp_path / "again"), tmp_path)


def test_a_failed_report_leaves_the_old_file(res, tmp_path):
    (path := tmp_path / "report.html").write_text("old")
    with pytest.raises(sg.InputError, match="no node 'z'"):
        res.report(path, nodes="z")
    assert path.read_text() == "old"


def read_captions(folder):
    page = (folder / "report.html").read_text("utf-8")
    return " ".join(map(unescape, re.findall("<figcaption>(.*?)</figcaption>", page)))


def test_the_edgewise_report_judges_all_pairs_and_names_no_seed(truth, tmp_path):
    res = sg.SelectiveGraphModel(truth.sample(600, seed=1)).fit("edgewise")
    text = " ".join(text_of(res, tmp_path, alpha=0.2).split())
    pairs = res.pairs(0.2)
    counts = pairs["verdict"].value_counts()
    assert len(counts) == 3
    assert (
        f"all 28 pairs of nodes are: {counts['present']} present, "
        f"{counts['negligible']} negligible, {counts['undecided']} undecided."
    ) in text
    for pair in pairs.itertuples():
        assert f"{pair.node1} {pair.node2} {pair.verdict} {pair.selected}" in text
    assert "The verdict on each pair" in read_captions(tmp_path)
    assert "Each centrality counts all pairs" in text
    assert "seed" not in text


def test_pairs_are_listed_only_among_a_readable_number_of_nodes(tmp_path, monkeypatch):
    monkeypatch.setattr("selgraph._api.html_report.find_spec", lambda _: None)
    res = sg.SelectiveGraphModel(sg.simulate.chain(46, seed=1).sample(300, seed=1)).fit("edgewise")
    for nodes, is_listed in ((None, False), (["x1", "x2"], True), ("x1", False)):
        text = text_of(res, tmp_path, nodes=nodes, measures="EI")
        assert "all 1,035 pairs" in text
        assert ("Pairs by their p-value" in text) == is_listed


def test_only_one_network_with_all_pairs_has_their_section(
    res, table_by_sex, tmp_path, monkeypatch
):
    monkeypatch.setattr("selgraph._api.html_report.find_spec", lambda _: None)
    compared = sg.SelectiveGroupModel(table_by_sex, "sex").fit("edgewise")
    for results in (res, compared):
        assert "verdicts" not in text_of(results, tmp_path)


@pytest.mark.parametrize(
    ("adjust", "said"), [(None, "use edges(top=10)"), ("max-t", "simultaneous, so they allow")]
)
def test_the_caption_says_that_edges_were_picked_by_their_estimates(res, tmp_path, adjust, said):
    res.report(tmp_path / "report.html", adjust=adjust, measures="EI")
    assert "picked and ranked by their estimates" in read_captions(tmp_path)
    assert said in read_captions(tmp_path)


def test_the_report_has_the_case_dropping_bootstrap_with_its_notes(model, res, tmp_path):
    edgewise = model.fit("edgewise")
    with pytest.warns(sg.SelgraphWarning, match="case-drop-few-runs"):
        dropped = edgewise.case_drop(30, measures=["EI", "edge"], seed=7)
    text = text_of(edgewise, tmp_path, measures="EI", case_drop=dropped)
    said = [f"is {dropped.cs['EI']:.2f} for EI, {dropped.cs['edge']:.2f} for edge.", "seed 7"]
    means = [f"{mean:.3f}" for mean in dropped.table["mean"].dropna()]
    assert [part for part in [*said, *means, *dropped.notes] if part not in text] == []
    assert "case-dropping bootstrap" in read_captions(tmp_path)

    with pytest.raises(sg.InputError, match="as case_drop=, and not as stability="):
        edgewise.report(tmp_path / "report.html", stability=dropped)
    with pytest.raises(sg.InputError, match="got DataFrame"):
        edgewise.report(tmp_path / "report.html", case_drop=dropped.table)
    with pytest.raises(sg.InputError, match="Fit with method='edgewise'"):
        res.report(tmp_path / "report.html", case_drop=dropped)
