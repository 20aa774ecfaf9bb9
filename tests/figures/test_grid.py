"""The grid of pairwise differences."""

import numpy as np
import pytest

import selgraph as sg
from tests.figures.reading import read_key, read_names, read_title

LUMA = np.array([0.299, 0.587, 0.114])


def read_columns(ax):
    return [text.get_text() for text in ax.get_xticklabels()]


def find_dark_cells(ax):
    """The row and the column of each cell that is nearer to black than to white, in grey."""
    ax.figure.canvas.draw()
    cells = ax.collections[0]
    is_dark = cells.get_facecolors()[:, :3] @ LUMA < 0.5
    middles = np.array([path.vertices[:4].mean(axis=0) for path in cells.get_paths()])
    return {(round(row), round(column)) for column, row in middles[is_dark]}


@pytest.mark.parametrize("method", ["smle", "edgewise"])
@pytest.mark.parametrize(("adjust", "words"), [("holm", "Holm-adjusted"), (None, "unadjusted")])
def test_only_significant_differences_are_dark(model, method, adjust, words):
    res = model.fit(method, seed=1)
    ax = res.plot_differences("EI", adjust=adjust)
    table = res.differences("EI", adjust=adjust)
    differing = table[table["pvalue_adj" if adjust else "pvalue"] <= 0.05]
    names = read_columns(ax)
    dark = {(names[row], names[column]) for row, column in find_dark_cells(ax)}
    expected = set(zip(differing["node1"], differing["node2"], strict=True))
    assert 0 < len(expected) < len(table)
    assert dark == expected | {pair[::-1] for pair in expected}
    assert f"{len(expected)} of 28 pairs differ, at p ≤ 0.05 ({words})" in read_title(ax)
    assert read_key(ax) == ["Row higher than column", "Row lower than column", "Not significant"]


def test_a_grid_without_a_difference_has_no_dark_cell():
    noise = np.random.default_rng(0).normal(size=(200, 8))
    ax = sg.SelectiveGraphModel(noise).fit("edgewise", lam=0.05).plot_differences("NS")
    assert find_dark_cells(ax) == set()
    assert "0 of 28 pairs differ" in read_title(ax)


@pytest.mark.parametrize("method", ["smle", "edgewise"])
@pytest.mark.parametrize("measure", ["NS", "EI", "BS", "R2"])
def test_the_grid_the_chart_and_the_table_rank_nodes_alike(model, method, measure):
    res = model.fit(method, seed=1)
    table = res.centrality(measure).sort_values("estimate", ascending=False, kind="stable")
    grid = res.plot_differences(measure, n_boot=999)
    assert read_names(res.plot_centrality(measure)) == list(table["node"]) == read_columns(grid)
    values = [float(name.split()[-1]) for name in read_names(grid)]
    assert values == pytest.approx(list(table["estimate"]), abs=0.00501)


def test_the_grid_and_the_chart_rank_edges_alike(res):
    grid = res.plot_differences("edge", max_edges=5)
    assert read_columns(grid) == read_names(res.plot_edges(max_edges=5))
    n_edges = len(res.edges())
    n_pairs = len(res.differences("edge"))
    cut = f"The 5 strongest of {n_edges} selected edges, adjusted for all {n_pairs} pairs"
    assert cut in read_title(grid)
    assert len(read_columns(res.plot_differences("edge", max_edges=None))) == n_edges


def test_the_grid_marks_the_significant_edge_differences_by_sign(res):
    ax = res.plot_differences("edge", max_edges=5)
    terms = [f"pcor[{name.replace(' –', ',')}]" for name in read_columns(ax)]
    table = res.differences("edge").query(
        "pvalue_adj <= 0.05 and edge1 in @terms and edge2 in @terms"
    )
    expected = {
        (first, second) if gap > 0 else (second, first)
        for first, second, gap in table[["edge1", "edge2", "estimate"]].to_numpy()
    }
    plus, minus = (marks.get_offsets().astype(int) for marks in ax.collections[1:3])
    assert {(terms[row], terms[column]) for column, row in plus} == expected != set()
    assert {(terms[column], terms[row]) for column, row in minus} == expected


def test_long_names_give_way_to_numbers_under_the_columns(data):
    res = sg.SelectiveGraphModel(data.add_prefix("a rather long name, ")).fit("edgewise")
    grid = res.plot_differences("EI")
    assert read_columns(grid) == [name.split()[-1] for name in read_names(grid)]
    triangle = res.plot_pairs()
    assert read_names(triangle)[0] == "a rather long name, a  [1]"
    assert read_columns(triangle) == [f"[{number}]" for number in range(1, 8)]


def test_one_pair_is_counted_in_the_singular(res):
    assert "of 1 pair differs," in read_title(res.plot_differences("EI", nodes=["a", "b"]))
