"""When the paper's sandwich covariance is refused."""

import numpy as np
import pytest

import selgraph as sg


def test_sandwich_needs_more_rows_than_parameters(data):
    with pytest.raises(sg.FitError, match="default cov_type"):
        sg.SelectiveGraphModel(data[:9]).fit(cov_type="sandwich", offset="paper", seed=1)


def test_the_papers_sandwich_refuses_scores_that_are_all_but_collinear(data):
    """The product of two answers that exclude each other is linear in their squares."""
    answers = np.arange(300)[:, None] % 3 == [0, 1]
    model = sg.SelectiveGraphModel(answers + 1e-7 * data[["a", "b"]])
    with pytest.raises(sg.FitError, match="no binary columns"):
        model.fit("naive", cov_type="sandwich", lam=1e-6)
