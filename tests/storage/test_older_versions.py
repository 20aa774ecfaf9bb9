"""The files in saved/ keep opening, and keep their numbers. Never regenerate them."""

import pandas as pd
from numpy.testing import assert_allclose

import selgraph as sg
from tests.helpers.assertions import assert_same_answers
from tests.helpers.paths import SAVED


def test_version_1_still_opens():
    """Never regenerate these two files. They hold a fit to simulated data, and its answers."""
    res, expected = (
        sg.load(SAVED / "version1.selgraph"),
        pd.read_csv(SAVED / "version1.csv", index_col=0),
    )
    assert_allclose(res.t_test(list(expected.index)).summary_frame(), expected, atol=1e-6)
    assert res.model.nobs_effective == res.nobs
    assert (res.nobs, res.selection.seed, res.cov_type) == (118, 7, "elliptical")
    assert "age" in res.summary().as_text()


def test_version_2_still_opens():
    """Never regenerate these two files either."""
    res = sg.load(SAVED / "version2.selgraph")
    expected = pd.read_csv(SAVED / "version2.csv", index_col=0)
    assert_allclose(res.t_test(list(expected.index)).summary_frame(), expected, atol=1e-6)
    assert (res.nobs, res.cov_type) == (119, "robust")


def test_version_3_still_opens():
    """Nor these."""
    res = sg.load(SAVED / "version3.selgraph")
    expected = pd.read_csv(SAVED / "version3.csv", index_col=0)
    assert_allclose(res.t_test(list(expected.index)).summary_frame(), expected, atol=1e-6)
    assert (res.nobs, res.model.nobs_effective) == (400, 190)
    assert "303 (pairwise)" in res.summary().as_text()


def test_version_4_still_opens():
    """Never regenerate these two files. They hold a comparison of simulated visits."""
    res = sg.load(SAVED / "version4.selgraph")
    expected = pd.read_csv(SAVED / "version4.csv", index_col=0)
    assert_allclose(res.t_test(list(expected.index)).summary_frame(), expected, atol=1e-6)
    assert (res.groups, res.nobs) == (["pre", "post"], 220)
    assert "Largest difference in any pair" in res.summary().as_text()


def test_version_1_can_be_saved_again(tmp_path):
    old = sg.load(SAVED / "version1.selgraph")
    old.save(tmp_path / "fit")
    assert_same_answers(sg.load(tmp_path / "fit"), old)


def test_the_settings_of_version_0_1_keep_their_numbers(truth):
    """That version wrote the file, from these simulated rows."""
    model = sg.SelectiveGraphModel(truth.heavy_tailed(8).sample(150, seed=5))
    for _, row in pd.read_csv(SAVED / "released-0.1.csv").iterrows():
        res = model.fit(**row[["method", "offset", "cov_type", "l1_ratio"]], seed=5)
        test = res.t_test(row["hypothesis"])
        found = [len(res.params), *test.effect, *test.pvalue, *test.conf_int()[0]]
        assert_allclose(found, list(row[["size", "effect", "pvalue", "lower", "upper"]]), atol=1e-6)
        default = model.fit(row["method"], l1_ratio=row["l1_ratio"], seed=5)
        assert default.selection.precision.equals(res.selection.precision)
