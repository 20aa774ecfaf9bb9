"""Notes on the conditions in which intervals fall short."""

from dataclasses import replace

import numpy as np
import pytest

import selgraph as sg
from tests.helpers.notes import note_codes


@pytest.mark.parametrize(
    ("nobs", "options", "code", "remedy"),
    [
        (300, {"offset": "taper"}, "paper-offset", {}),
        (300, {"method": "split"}, "split-graph-sum", {"method": "fission"}),
        (100, {"method": "split"}, "small-sample", {}),
        (300, {"method": "split", "cov_type": "nonrobust"}, "small-split", {"method": "split"}),
        (
            300,
            {"method": "fission", "cov_type": "nonrobust"},
            "diagonal-undercovers",
            {"method": "fission"},
        ),
        (60, {"cov_type": "sandwich", "offset": "paper"}, "erratic-sandwich", {}),
        (300, {"cov_type": "elliptical"}, "elliptical-assumed", {}),
        (
            100,
            {"cov_type": "elliptical", "offset": "blend"},
            "paper-offset-shrinks",
            {"cov_type": "elliptical"},
        ),
    ],
)
def test_summary_names_a_poor_regime_until_it_is_left(truth, nobs, options, code, remedy):
    model = sg.SelectiveGraphModel(truth.sample(nobs, seed=1))
    assert f"[{code}]" in model.fit(seed=1, **options).summary().as_html()
    assert f"[{code}]" not in model.fit(seed=1, **remedy).summary().as_html()


@pytest.mark.parametrize(("nobs", "cov_type"), [(100, None), (300, "nonrobust")])
def test_a_small_split_is_noted_with_the_size_of_its_part(truth, nobs, cov_type):
    model = sg.SelectiveGraphModel(truth.sample(nobs, seed=1))
    notes = " ".join(model.fit("split", cov_type=cov_type, seed=1).notes)
    assert f"only {nobs // 2} observations estimate the graph" in notes.lower()


def test_summary_notices_what_assumes_gaussian_rows(truth, res):
    rows = truth.heavy_tailed(7).sample(300, seed=1)
    model = sg.SelectiveGraphModel(rows)
    assert "heavy-tails" in note_codes(model.fit(cov_type="nonrobust", seed=1))
    assert "heavy-tails" not in note_codes(model.fit(seed=1))
    from_matrix = sg.SelectiveGraphModel.from_covariance(rows.corr(), 300).fit(seed=1)
    assert "matrix-assumed-gaussian" in note_codes(from_matrix)
    assert res.notes == []


def test_summary_says_what_few_rows_cost(data):
    res = sg.SelectiveGraphModel(data[:100]).fit(seed=1)
    assert "small-sample-adjustment" in note_codes(res)


@pytest.mark.parametrize(("nobs", "is_weak"), [(400, True), (4000, False)])
def test_a_hub_of_many_weak_edges_is_named_if_its_strength_has_no_floors(nobs, is_weak):
    precision = np.eye(26)
    precision[3, :] = precision[:, 3] = np.where(np.arange(26) == 3, 1, -0.12)
    data = sg.simulate.from_correlation(np.linalg.inv(precision)).sample(nobs, seed=1)
    res = sg.SelectiveGraphModel(data).fit(seed=1)
    assert "weak-hub" not in note_codes(res)

    network = res._network
    as_saved_earlier = replace(network, fit=replace(network.fit, has_plain_centralities=True))
    notes = " ".join(as_saved_earlier.list_notes())
    assert ("strength (NS) of 'x4' with care" in notes) == is_weak
