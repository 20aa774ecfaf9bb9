import io
import json
import pickle
import zipfile
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import selgraph as sg
from selgraph._api.loading import read_results

SAVED = Path(__file__).parent / "data"


def assert_same_answers(first, second):
    assert first.summary().as_text() == second.summary().as_text()
    assert first.conf_int().equals(second.conf_int())
    assert first.centrality(weights="precision").equals(second.centrality(weights="precision"))
    assert np.array_equal(first.selection.omega, second.selection.omega)


@pytest.mark.parametrize(
    "options",
    [
        {"method": "fission", "lam": "ebic"},
        {"method": "split", "cov_type": "elliptical"},
        {"method": "polyhedral", "lam": np.full((8, 8), 0.1)},
        {"method": "naive"},
        {},
        {"method": "split"},
        {"randomization": np.eye(36), "seed": 2**70, "offset": "taper"},
    ],
)
def test_saved_and_pickled_results_answer_alike(model, options, tmp_path):
    res = model.fit(**{"seed": 1} | options)
    res.save(tmp_path / "fit")
    assert_same_answers(sg.load(tmp_path / "fit"), res)
    assert_same_answers(pickle.loads(pickle.dumps(res)), res)


def test_formula_fits_and_their_tests_pickle(data):
    res = sg.SelectiveGraphModel.from_formula(". ~ np.exp(h)", data).fit(seed=1)
    for value in (res, res.summary(), res.t_test("NS[a]"), res.wald_test("EI[a]")):
        assert str(pickle.loads(pickle.dumps(value))) == str(value)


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


def test_a_file_holds_nothing_with_an_entry_for_each_row(res, tmp_path):
    res.save(tmp_path / "fit")
    with np.load(tmp_path / "fit") as archive:
        shapes = [archive[name].shape for name in archive if name != "record.json"]
    assert max(map(max, shapes)) == 8 * 9 / 2  # the noise


def test_damage_is_noticed_wherever_it_is(tmp_path):
    content = (SAVED / "version1.selgraph").read_bytes()
    expected = sg.load(SAVED / "version1.selgraph")
    for place in range(0, len(content), 13):
        with pytest.raises(sg.InputError, match="damaged"):
            read_results(io.BytesIO(content[:place]), "file")
        flipped = content[:place] + bytes([content[place] ^ 0x11]) + content[place + 1 :]
        with suppress(sg.InputError):  # some bytes, such as dates, mean nothing
            res = read_results(io.BytesIO(flipped), "file")
            assert res.conf_int().equals(expected.conf_int())
            assert np.array_equal(res.selection.omega, expected.selection.omega)


def test_a_newer_file_asks_for_an_upgrade(tmp_path):
    with zipfile.ZipFile(tmp_path / "new", "w") as archive:
        archive.writestr(
            "record.json", json.dumps({"format": "selgraph results", "format_version": 5})
        )
    with pytest.raises(sg.InputError, match=r"version 5.*Upgrade"):
        sg.load(tmp_path / "new")


def test_a_failed_save_keeps_the_old_file(res, tmp_path, monkeypatch):
    def disk_full(*_, **__):
        raise OSError("No space left")

    (path := tmp_path / "fit").write_text("old")
    monkeypatch.setattr(np.lib.format, "write_array", disk_full)
    with pytest.raises(OSError, match="No space"):
        res.save(path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
