"""Correlation matrices, whole or as a triangle."""

from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import selgraph as sg

SHAPES = {
    "whole": lambda i, j: True,
    "lower": lambda i, j: j <= i,
    "upper": lambda i, j: j >= i,
    "below": lambda i, j: j < i,
    "above": lambda i, j: j > i,
    "hollow": lambda i, j: j != i,
}


def written(matrix, shape, sep, above=True, beside=True, ragged=False):
    """The text of a file that shows one of the `SHAPES` of a matrix.

    The names may stand `above` the columns and `beside` the rows. A `ragged` file leaves out the
    empty cells.
    """
    names = [f"v{n}" for n in range(len(matrix))]
    is_shown = SHAPES[shape]
    lines = []
    if above:
        lines.append(["", *names] if beside else names)
    for i, name in enumerate(names):
        cells = [str(value) if is_shown(i, j) else "" for j, value in enumerate(matrix[i])]
        if ragged:
            cells = [cell for cell in cells if cell]
        lines.append([name, *cells] if beside else cells)
    return "\n".join(sep.join(line) for line in lines)


def correlations(size, seed=0):
    return np.corrcoef(np.random.default_rng(seed).normal(size=(size, 30))).round(2)


@settings(max_examples=300)
@given(
    st.integers(3, 6),
    st.sampled_from(list(SHAPES)),
    st.sampled_from(",;\t "),
    st.tuples(st.booleans(), st.booleans(), st.booleans()),
)
def test_every_layout_gives_the_matrix(saved, size, shape, sep, layout):
    above, beside, _ = layout
    path = saved(written(matrix := correlations(size, size), shape, sep, *layout))
    if shape in ("below", "above") and not (above or beside):  # or a smaller one, with a diagonal
        with pytest.warns(sg.SelgraphWarning, match="add a line of names"):
            sg.read_matrix(path)
        return
    found = sg.read_matrix(path)
    assert_allclose(found, matrix)
    assert list(found) == list(found.index)
    assert found.columns[1] == ("v1" if above or beside else "x2")


def test_a_table_from_a_paper_is_read_despite_its_stars_and_dashes(saved):
    text = "Table 2;;;\nVariable;1;2;3\nSleep;—;;\nMood;,45**;—;\nWorry;−,30*;,12;—\n"
    found = sg.read_matrix(saved(text))
    assert_allclose(found, [[1, 0.45, -0.3], [0.45, 1, 0.12], [-0.3, 0.12, 1]])
    notes = sg.SelectiveGraphModel.from_covariance(found, 200).fit(seed=1).notes
    assert "diagonal-assumed" in [note.code for note in notes]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",a,b,c\na,1,,\nb,.2,1,\nc,.1,,1\n", "neither a whole matrix of 3"),
        (",a,b\nb,1,.2\na,.2,1\n", "different orders"),
        (",a,b\nx,1,.2\ny,.2,1\n", "different names"),
        (",a,b\na,1,high\nb,.2,1\n", "Line 2 has 'high'"),
        (",a,b\na,,\nb,4,\n", "too large for correlations"),
        ("a,b\n1,2\n3,4\n5,6\n", "neither a whole matrix"),
    ],
)
def test_what_is_no_matrix_is_refused(saved, text, message):
    with pytest.raises(sg.InputError, match=message):
        sg.read_matrix(saved(text))


def test_a_triangle_is_a_covariance_but_not_data(read):
    table = read(written(matrix := correlations(4), "lower", ","))
    assert_allclose(sg.SelectiveGraphModel.from_covariance(table, 30).corr, matrix)
    with pytest.raises(sg.InputError, match=r"from_covariance.*one triangle"):
        sg.SelectiveGraphModel(table, missing="drop")


@settings(max_examples=400)
@given(st.lists(st.sampled_from(["a", "b", "1", ".5", "-", *",, \n\n*"]), max_size=20).map("".join))
def test_any_text_is_read_or_refused(saved, text):
    with suppress(sg.InputError):
        found = sg.read_matrix(saved(text))
        assert found.shape[0] == found.shape[1]
        assert not found.isna().any(axis=None)


@pytest.mark.parametrize("rows", ["a,1\nb,.4,1", "a,-\nb,.4,-", "a,1,.4\nb,.4,1"])
def test_a_title_is_no_variable(saved, rows):
    found = sg.read_matrix(saved("My table\n" + rows))
    assert found.to_dict("list") == {"a": [1, 0.4], "b": [0.4, 1]}


@pytest.mark.parametrize("roundoff", [0, 2e-16])
def test_a_diagonal_of_zeros_is_named(saved, roundoff):
    matrix = correlations(4)
    np.fill_diagonal(matrix, [0, roundoff, -roundoff, 0])
    found = sg.read_matrix(saved("Correlations\n" + written(matrix, "whole", ",")))
    with pytest.raises(sg.InputError, match=r"diagonal of the matrix is 0\. Fisher's z"):
        sg.SelectiveGraphModel.from_covariance(found, 100)
