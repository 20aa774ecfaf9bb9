"""The report's network: what a real pointer shows, and which edges survive adjustment.

The places to point at come from matplotlib's own figure, and not from the layer under test.
"""

import re
from html import unescape

import matplotlib.pyplot as plt
import numpy as np
import pytest
from statsmodels.stats.multitest import multipletests

import selgraph as sg
from selgraph._report.rendering import format_number
from tests.helpers.browser import start_browser

SHOWN_NOTES = """Array.from(document.querySelectorAll("[role=tooltip]"))
  .filter(note => note.checkVisibility()).map(note => note.innerText)"""
FIRST_IMAGE = """document.images[0].scrollIntoView({block: "center"});
  document.images[0].getBoundingClientRect().toJSON()"""
SHAPES_PER_RINGED_NODE = 5
NODE_MARGIN = 3  # pixels around a node that count as the node


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    with start_browser(tmp_path_factory.mktemp("profile")) as started:
        yield started


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def find_on_screen(browser, ax, nodes, has_rings=True):
    """In the window's pixels: each node's centre, and the visible points of each edge."""
    image = browser.evaluate(FIRST_IMAGE)
    to_shares = ax.transData + ax.figure.transFigure.inverted()

    def to_pixels(vertices):
        across, up = to_shares.transform(vertices).T
        return (
            image["left"] + across * image["width"] + 1j * (image["bottom"] - up * image["height"])
        )

    lines, areas = ax.collections
    outlines = areas.get_paths()[:: SHAPES_PER_RINGED_NODE if has_rings else 1]
    centres = np.array([to_pixels(outline.vertices[:-1]).mean() for outline in outlines])
    radius = np.abs(to_pixels(outlines[-1].vertices) - centres[-1]).max()
    edges = {}
    for path in lines.get_paths():
        points = to_pixels(path.vertices)
        ends = tuple(nodes[np.abs(centres - end).argmin()] for end in points[[0, -1]])
        shares = np.linspace(0, 1, len(points))
        dots = np.interp(np.linspace(0, 1, 200), shares, points)
        edges[ends] = dots[np.abs(dots[:, None] - centres).min(axis=1) > radius + NODE_MARGIN]
    return dict(zip(nodes, centres, strict=True)), edges


def find_loneliest(ends, edges):
    """The point of an edge that is farthest from the others, and how far that is."""
    others = np.concatenate([points for pair, points in edges.items() if pair != ends])
    distances = np.abs(edges[ends][:, None] - others).min(axis=1)
    return edges[ends][distances.argmax()], distances.max()


def read_note(browser, place):
    browser.point_at(place)
    (note,) = browser.evaluate(SHOWN_NOTES)
    return note


def spell(row):
    if np.isnan(row.ci_lower):
        return f"{format_number(row.estimate)}, no interval"
    estimate, lower, upper = map(format_number, (row.estimate, row.ci_lower, row.ci_upper))
    return f"{estimate}, 95% CI [{lower}, {upper}]"


def assert_all_respond(browser, ax, res, suffix="", has_rings=True):
    centres, edges = find_on_screen(browser, ax, res.model.nodes, has_rings)
    for edge in res.edges(adjust="holm").itertuples():
        place, _ = find_loneliest((edge.node1, edge.node2), edges)
        note = read_note(browser, place)
        assert note.startswith(f"{edge.node1} – {edge.node2}{suffix}\n")
        assert f"Partial correlation: {spell(edge)}" in note
        assert f"Holm's p = {format_number(edge.pvalue_adj)}" in note
    for row in res.centrality().itertuples():
        note = read_note(browser, centres[row.node])
        assert note.startswith(f"{row.node}{suffix}\n")
        assert spell(row) in note


@pytest.mark.parametrize("method", ["smle", "edgewise"])
def test_every_edge_and_node_of_a_real_network_responds(browser, ptsd, tmp_path, method):
    res = sg.SelectiveGraphModel(ptsd).fit(method, seed=1)
    res.report(tmp_path / "report.html")
    browser.open(tmp_path / "report.html")
    assert browser.evaluate(SHOWN_NOTES) == []
    assert_all_respond(browser, res.plot_network(predictability=True), res)


def test_each_groups_panel_shows_its_own_numbers(browser, compared_by_sex, tmp_path):
    compared_by_sex.report(tmp_path / "report.html")
    browser.open(tmp_path / "report.html")
    axes = compared_by_sex.plot_network(predictability=True)
    for label, ax in zip(compared_by_sex, axes, strict=True):
        assert_all_respond(browser, ax, compared_by_sex[label], suffix=f" ({label})")


def test_a_large_network_responds_over_its_bitmap(browser, res, tmp_path, monkeypatch):
    monkeypatch.setattr("selgraph._api.network_section._MOST_VECTOR_EDGES", 5)
    monkeypatch.setattr("selgraph._api.network_section._MOST_RINGED_NODES", 5)
    res.report(tmp_path / "report.html")
    browser.open(tmp_path / "report.html")
    assert browser.evaluate("document.images[0].src").startswith("data:image/png")
    assert_all_respond(browser, res.plot_network(), res, has_rings=False)


def test_the_caption_says_if_only_the_strongest_edges_respond(res, tmp_path, monkeypatch):
    monkeypatch.setattr("selgraph._api.network_section._MOST_POINTED_EDGES", 2)
    page = write_page(res, tmp_path, adjust="holm")
    strongest = res.edges(top=2)
    assert set(re.findall(r'role="tooltip"[^>]*>(\w) – (\w)', page)) == set(
        zip(strongest["node1"], strongest["node2"], strict=True)
    )
    assert "respond: the strongest" in page


def test_a_near_miss_a_tap_and_the_keyboard_all_show_a_note(browser, res, tmp_path):
    res.report(tmp_path / "report.html")
    browser.open(tmp_path / "report.html")
    centres, edges = find_on_screen(
        browser, res.plot_network(predictability=True), list("abcdefgh")
    )
    ends = max(edges, key=lambda ends: find_loneliest(ends, edges)[1])
    place, _ = find_loneliest(ends, edges)
    chord = edges[ends][-1] - edges[ends][0]
    for pixels in (-6, 6):
        beside = place + pixels * 1j * chord / abs(chord)
        assert read_note(browser, beside).startswith(" – ".join(ends))
    browser.point_at(0j)
    assert browser.evaluate(SHOWN_NOTES) == []

    browser.tap(centres["c"])
    browser.point_at(0j)
    assert [note[0] for note in browser.evaluate(SHOWN_NOTES)] == ["c"]
    browser.press_tab()
    assert [note[0] for note in browser.evaluate(SHOWN_NOTES)] == ["d"]


def test_names_stay_text_and_notes_stay_on_a_phones_screen(browser, data, tmp_path):
    names = ["</script>", "<b>x&y", '"q"', "it's", "</span>", "&amp;", "<!--", "]]>"]
    long_name = "</div><img src=x> " * 8
    model = sg.SelectiveGraphModel(data.set_axis(names, axis=1), communities=["<i>", "&"] * 4)
    res = model.fit(seed=1)
    path = tmp_path / "report.html"
    res.report(path, long_names=[long_name] * 8)
    browser.open(path, width=360)
    ax = res.plot_network(predictability=True, long_names=[long_name] * 8)
    centres, _ = find_on_screen(browser, ax, names)
    for name, community in zip(names, model.communities, strict=True):
        lines = read_note(browser, centres[name]).splitlines()
        assert lines[:3] == [name, long_name.strip(), f"Community: {community}"]
        assert browser.evaluate("document.documentElement.scrollWidth") <= 360
    assert browser.evaluate("document.querySelectorAll('script, b, i').length") == 0
    assert [url for url in browser.requests if not url.startswith("data:")] == [path.as_uri()]


def write_page(results, folder, **options):
    results.report(folder / "report.html", measures="EI", **options)
    return unescape((folder / "report.html").read_text("utf-8"))


def list_edge_rows(page):
    table = page[page.index("of all selected edges,") :].partition("</table>")[0]
    rows = [re.findall(r"<td[^>]*>\s*(.*?)\s*</td>", row) for row in table.split("<tr")]
    return [row for row in rows if row]


@pytest.mark.parametrize("adjust", [None, "fdr_bh"])
def test_the_report_says_which_edges_survive_adjustment(ptsd, tmp_path, adjust):
    res = sg.SelectiveGraphModel(ptsd).fit(seed=1)
    edges = res.edges()
    survives, *_ = multipletests(edges["pvalue"], 0.05, adjust or "holm")
    n_unadjusted = (edges["pvalue"] <= 0.05).sum()
    assert 0 < survives.sum() < n_unadjusted
    survivors = {(edge.node1, edge.node2) for edge in edges[survives].itertuples()}

    page = write_page(res, tmp_path, adjust=adjust)
    assert {tuple(row[:2]) for row in list_edge_rows(page) if row[-1] == "yes"} == survivors
    sentence = re.search(r"<p>Of the \d+ edges drawn.*?</p>", page)[0]
    assert f"is {n_unadjusted} at p ≤ 0.05 (unadjusted), and {survives.sum()} at" in sentence
    assert set(re.findall(r"(\w+) – (\w+)", sentence)) == survivors
    assert ("survive Holm's adjustment in colour" in page) == (adjust is None)


def test_the_table_of_groups_marks_the_differences_that_survive(compared_by_sex, tmp_path):
    edges = compared_by_sex.edges(adjust="holm").sort_values("pvalue")
    page = write_page(compared_by_sex, tmp_path)
    assert [row[-2] for row in list_edge_rows(page)] == list(
        map(format_number, edges["pvalue_adj"])
    )
    assert "<p>f: Of the" in page


def test_the_report_says_why_it_has_no_rings(model, tmp_path):
    res = model.fit("polyhedral", seed=1)
    with pytest.raises(sg.InputError) as refusal:
        res.plot_network(predictability=True)
    assert f"no rings of predictability. {refusal.value}" in write_page(res, tmp_path)
