"""A matrix that is passed as observations is refused, whatever has been done to it."""

import numpy as np
import pandas as pd
import pytest

import selgraph as sg
from tests.helpers.mixed_tables import draw_likert_items

IS_DIAGONAL = np.eye(8, dtype=bool)
IS_ABOVE = ~np.tri(8, dtype=bool)
FORMS = {
    "whole": lambda matrix: matrix,
    "blank diagonal": lambda matrix: matrix.mask(IS_DIAGONAL),
    "lower triangle": lambda matrix: matrix.mask(IS_ABOVE),
    "upper triangle": lambda matrix: matrix.mask(IS_ABOVE.T),
    "triangle without its diagonal": lambda matrix: matrix.mask(IS_ABOVE | IS_DIAGONAL),
}
CHOICES = {
    "all": lambda matrix: matrix,
    "one dropped": lambda matrix: matrix.drop(columns="d"),
    "four reordered": lambda matrix: matrix[["f", "b", "c", "e"]],
}


@pytest.mark.parametrize("has_row_names", [True, False])
@pytest.mark.parametrize("choice", CHOICES)
@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("missing", ["raise", "pairwise"])
def test_correlations_are_refused(data, missing, form, choice, has_row_names):
    matrix = CHOICES[choice](FORMS[form](data.corr().round(2)))
    if not has_row_names:
        matrix = matrix.reset_index(drop=True)
    with pytest.raises(sg.InputError, match=r"from_covariance\(cov, nobs\)"):
        sg.SelectiveGraphModel(matrix, missing=missing)


def test_covariances_are_refused_in_a_formula_and_in_groups(data):
    cov = (data * np.arange(1, 9)).cov()
    with pytest.raises(sg.InputError, match="symmetric matrix"):
        sg.SelectiveGraphModel.from_formula("a + h", cov)
    with pytest.raises(sg.InputError, match="symmetric matrix"):
        sg.SelectiveGroupModel({"x": cov.iloc[:, :5], "y": 2 * cov.iloc[:, :5]})


def test_few_rows_of_ratings_are_no_matrix():
    for seed in range(100):
        assert sg.SelectiveGraphModel(draw_likert_items(25, 2, seed, loading=0.3)).nobs == 25


@pytest.mark.parametrize("diagonal", [[0.91, 0.84, 0.77], [5.21, 7.04, 3.93]], ids=["alpha", "SD"])
def test_reliabilities_on_the_diagonal_get_one_warning_by_any_route(diagonal, saved):
    matrix = np.array([[0, 0.52, 0.31], [0.52, 0, 0.44], [0.31, 0.44, 0]]) + np.diag(diagonal)
    with pytest.warns(sg.SelgraphWarning, match="Replace the diagonal with ones"):
        sg.SelectiveGraphModel.from_covariance(matrix, 200)

    text = pd.DataFrame(matrix, index=list("abc"), columns=list("abc")).to_csv()
    for corner, code in [("", "diagonal-as-variances"), ("Covariances", "diagonal-as-stated")]:
        model = sg.SelectiveGraphModel.from_covariance(sg.read_matrix(saved(corner + text)), 200)
        assert [note.code for note in model._data.notes] == [code]


def test_computed_covariances_get_no_warning(data, silence):
    assert sg.SelectiveGraphModel.from_covariance((0.9 * data).cov(), 300)._data.notes == []
