"""Checking a fit's coverage on data like its own."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

import selgraph as sg
from selgraph import simulate
from selgraph._study.calibration import _recolour
from tests.helpers.mixed_tables import POLYCHORIC


def test_calibration_uses_the_fits_own_settings(model):
    valid = model.fit(seed=1).check_calibration(60, targets="pcor").iloc[0]
    naive = model.fit("naive", seed=1).check_calibration(60, targets="pcor").iloc[0]
    assert valid["nobs"] == 300
    assert valid["coverage"] == pytest.approx(0.95, abs=0.03)
    assert naive["null_rejection"] > 0.2


def test_calibration_draws_from_the_fits_own_rows_where_it_has_them(data, tmp_path):
    res, options = sg.SelectiveGraphModel(data).fit(seed=1), {"runs": 3, "targets": "EI_hub"}
    own = res.check_calibration(**options)
    assert_frame_equal(own, simulate.coverage_study(data, 300, seed=1, **options))
    res.save(tmp_path / "fit")
    loaded = sg.load(tmp_path / "fit").check_calibration(**options)
    assert (own.attrs["rows"], loaded.attrs["rows"]) == ("resampled", "Gaussian")
    assert own["length"][0] != loaded["length"][0]


def test_calibration_shows_what_heavy_tails_do_to_gaussian_intervals(truth):
    model = sg.SelectiveGraphModel(truth.heavy_tailed(4.5).sample(2000, seed=1))
    table = model.fit(cov_type="nonrobust", seed=1).check_calibration(40, targets="pcor")
    assert table["coverage"][0] < 0.88
    assert table["null_rejection"][0] > 0.1


def test_recoloured_rows_have_the_wanted_covariance(truth, data):
    rows = (data - data.mean()).to_numpy() * np.arange(1, 9)
    changed = _recolour(rows, rows.T @ rows / 300, 4 * truth.cov.to_numpy())
    assert_allclose(changed.T @ changed / 300, 4 * truth.cov, atol=1e-12)


def test_calibration_with_fewer_rows_than_nodes():
    res = sg.SelectiveGraphModel(simulate.chain(30, seed=1).sample(25, seed=1)).fit(seed=1)
    row = res.check_calibration(4, targets="pcor").iloc[0]
    assert row["failed"] == 0
    assert 0.8 < row["coverage"] <= 1
    assert row["null_rejection"] < 0.2


def test_calibration_redraws_whole_clusters(data):
    copies, labels = pd.concat([data[:150]] * 4), np.tile(np.arange(150), 4)
    res = sg.SelectiveGraphModel(copies, clusters=labels).fit(seed=1)
    found = res.check_calibration(40, targets="pcor").iloc[0]
    alone = (
        sg.SelectiveGraphModel(data[:150]).fit(seed=1).check_calibration(40, targets="pcor").iloc[0]
    )
    assert found["length"] == pytest.approx(alone["length"], rel=0.1)
    assert found["coverage"] == pytest.approx(0.95, abs=3 * found["coverage_se"])
    assert found["null_rejection"] < 0.05 + 3 * found["null_rejection_se"]


def test_calibration_keeps_categories_and_gaps(incomplete_table, tmp_path):
    res = sg.SelectiveGraphModel(incomplete_table, **POLYCHORIC).fit(seed=1)
    table = res.check_calibration(20, targets="pcor")
    lengths = res.edges().eval("ci_upper - ci_lower")
    assert (table.attrs["rows"], table["failed"].item()) == ("resampled", 0)
    assert table["length"].item() == pytest.approx(lengths.median(), rel=0.2)
    res.save(tmp_path / "fit")
    with pytest.warns(sg.SelgraphWarning, match="says nothing of your categories"):
        sg.load(tmp_path / "fit").check_calibration(2, targets="pcor")
    with pytest.raises(sg.InputError, match="Saved results hold no raw data"):
        sg.load(tmp_path / "fit").model.fit()
