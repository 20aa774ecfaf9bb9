"""The files in saved/ keep opening, and keep their numbers. Never regenerate them."""

import json
import re
import zipfile

import pandas as pd
import pytest
from numpy.testing import assert_allclose

import selgraph as sg
from tests.helpers.assertions import assert_same_answers
from tests.helpers.notes import note_codes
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


def test_the_first_files_of_version_3_open():
    """Never regenerate these. They hold a split of simulated rows: 16 of 41 clusters select."""
    res = sg.load(SAVED / "version3-first.selgraph")
    expected = pd.read_csv(SAVED / "version3-first.csv", index_col=0)
    assert_allclose(res.t_test(list(expected.index)).summary_frame(), expected, atol=1e-6)
    assert any("With 25 clusters" in note for note in res.notes)


def test_version_4_still_opens():
    """Never regenerate these two files. They hold a comparison of simulated visits."""
    res = sg.load(SAVED / "version4.selgraph")
    expected = pd.read_csv(SAVED / "version4.csv", index_col=0)
    assert_allclose(res.t_test(list(expected.index)).summary_frame(), expected, atol=1e-6)
    assert (res.groups, res.nobs) == (["pre", "post"], 220)
    assert "Largest difference in any pair" in res.summary().as_text()


def test_version_5_still_opens():
    """Never regenerate these two files. They hold a split of simulated rows in 15 clusters."""
    res = sg.load(SAVED / "version5.selgraph")
    expected = pd.read_csv(SAVED / "version5.csv", index_col=0)
    assert_allclose(res.t_test(list(expected.index)).summary_frame(), expected, atol=1e-6)
    assert re.search(r"No. Clusters: +15\n", res.summary().as_text())
    severities = {note.code: note.severity for note in res.notes}
    assert severities["few-clusters"] == "warning"
    assert severities["rows-dropped"] == "info"


def test_version_6_still_opens():
    """Never regenerate these two files. They hold an edgewise fit of simulated rows."""
    res = sg.load(SAVED / "version6.selgraph")
    expected = pd.read_csv(SAVED / "version6.csv", index_col=0)
    assert_allclose(res.t_test(list(expected.index)).summary_frame(), expected, atol=1e-6)
    assert "EBIC, gamma 0.25" in res.summary().as_text()


def test_version_7_still_opens():
    """Never regenerate these two files. They hold an edgewise fit of a simulated panel."""
    res = sg.load(SAVED / "version7.selgraph")
    expected = pd.read_csv(SAVED / "version7.csv", index_col=0)
    assert_allclose(res.t_test(list(expected.index)).summary_frame(), expected, atol=1e-6)
    assert re.search(r"Design: +panel, lag 1", res.summary().as_text())


def test_version_8_still_opens():
    """Never regenerate these two files. In their simulated counts, an edge was brought in range."""
    res = sg.load(SAVED / "version8.selgraph")
    expected = pd.read_csv(SAVED / "version8.csv", index_col=0)
    assert_allclose(res.t_test(list(expected.index)).summary_frame(), expected, atol=1e-6)
    assert any("Fisher's scale instead" in note for note in res.notes)


@pytest.mark.parametrize("name", ["version4-centralities", "version9"])
def test_saved_centralities_keep_their_own_estimates(name, tmp_path):
    """Never regenerate these four files. They hold one simulated fit, by two versions."""
    old = sg.load(SAVED / f"{name}.selgraph")
    old.save(tmp_path / "again")
    expected = pd.read_csv(SAVED / f"{name}.csv")
    for res in (old, sg.load(tmp_path / "again")):
        found = res.centrality(["NS", "BS", "EI", "R2"])
        assert_allclose(found.select_dtypes("number"), expected.select_dtypes("number"), atol=1e-6)
        assert ("saved-plain-centralities" in note_codes(res)) == (name != "version9")


def test_an_estimate_that_was_saved_out_of_range_keeps_its_value():
    """Never regenerate these two files. They hold the same fit as those of version 8."""
    res = sg.load(SAVED / "version7-out-of-range.selgraph")
    expected = pd.read_csv(SAVED / "version7-out-of-range.csv", index_col=0)
    assert_allclose(res.t_test(list(expected.index)).summary_frame(), expected, atol=1e-6)
    assert res.edges()["estimate"].abs().max() > 1
    assert any(note.startswith("Do not report the partial correlations") for note in res.notes)


def test_notes_from_before_there_were_codes_keep_their_text(tmp_path):
    with (
        zipfile.ZipFile(SAVED / "version3.selgraph") as old,
        zipfile.ZipFile(tmp_path / "noted", "w") as noted,
    ):
        members = {name: old.read(name) for name in old.namelist()}
        notes = {"data_notes": ["On the data."], "fit_notes": ["On the fit."]}
        members["record.json"] = json.dumps(json.loads(members["record.json"]) | notes)
        for name, content in members.items():
            noted.writestr(name, content)
    saved = [note for note in sg.load(tmp_path / "noted").notes if note.code == "saved-note"]
    assert saved == ["On the data.", "On the fit."]


@pytest.mark.parametrize("version", [1, 2, 3])
def test_an_older_network_can_be_saved_again(version, tmp_path):
    old = sg.load(SAVED / f"version{version}.selgraph")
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
