"""Notes on the conditions in which intervals fall short."""

import numpy as np
import pytest

import selgraph as sg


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
