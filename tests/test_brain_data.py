"""FreeSurfer tables and the example data."""

import shutil
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import selgraph as sg

CORTEX = sg.datasets.simulate_cortex(6)


def hemisphere(side):
    table = CORTEX.data.filter(regex=f"_{side[0].upper()}$")
    table = table.rename(columns=lambda name: f"{side}_{name[:-2]}_thickness")
    summaries = {f"{side}_MeanThickness_thickness": table.mean(axis=1), "eTIV": 1.5e6}
    return table.assign(**summaries).rename_axis(f"{side}.aparc.thickness")


@pytest.fixture
def read(tmp_path):
    def read(lh, rh, sep="\t"):
        lh.to_csv(tmp_path / "lh", sep=sep)
        rh.to_csv(tmp_path / "rh", sep=sep)
        return sg.read_freesurfer(tmp_path / "lh", tmp_path / "rh")

    return read


@pytest.mark.parametrize("sep", "\t, ;")
@pytest.mark.parametrize(
    "layout",
    [
        lambda t: t,
        lambda t: t.T,
        lambda t: t.rename(columns=lambda c: c.split("_")[1] if "_" in c else c),
    ],
    ids=["plain", "transposed", "no affixes"],
)
def test_subjects_are_matched_by_id(read, layout, sep):
    brain = read(layout(hemisphere("lh")), layout(hemisphere("rh")[::-1]), sep)
    assert_frame_equal(brain.data, CORTEX.data)
    assert set(brain.covariates) == {"MeanThickness_L", "MeanThickness_R", "eTIV"}
    assert brain.lobes["precuneus_R"] == "parietal"


def test_zeros_and_absent_subjects_are_missing(read):
    lh = hemisphere("lh")
    lh.loc["sim-0002", "lh_insula_thickness"] = 0
    with pytest.warns(sg.SelgraphWarning) as caught:
        brain = read(lh, hemisphere("rh")[:-1])
    assert "sim-0006" in str(caught[0].message)
    assert "'insula_L', for 'sim-0002'" in str(caught[1].message)
    assert list(brain.data.isna().sum(axis=1)) == [0, 1, 0, 0, 0, 34]


@pytest.mark.parametrize(
    ("rh", "message"),
    [
        (hemisphere("lh"), "given as rh"),
        (hemisphere("rh").rename(index=str.upper), "no subject id in common"),
        (pd.concat([hemisphere("rh")] * 2), "repeats 'sim-0001'"),
        (hemisphere("rh").rename(columns=lambda c: c.replace("thickness", "area")), "holds area"),
    ],
)
def test_mismatched_tables(read, rh, message):
    with pytest.raises(sg.InputError, match=message):
        read(hemisphere("lh"), rh)


@pytest.mark.real_data
def test_real_and_simulated_data_share_their_names(aomic):
    assert aomic.data.shape == (226, 68)
    assert aomic.data.loc["sub-0001", "precentral_L"] == 2.582
    assert aomic.covariates.loc["sub-0002", ["age", "sex"]].tolist() == [23.25, "F"]
    assert aomic.lobes.sort_index().equals(CORTEX.lobes.sort_index())
    assert "Simulated" in repr(CORTEX)


@pytest.fixture
def mirror(aomic_folder, tmp_path, monkeypatch):
    """A loopback server with the repository's layout."""
    shutil.copytree(
        aomic_folder, tmp_path / "site/derivatives/fs_stats", copy_function=shutil.copyfile
    )
    shutil.copyfile(Path(aomic_folder, "participants.tsv"), tmp_path / "site/participants.tsv")
    monkeypatch.delenv("SELGRAPH_AOMIC", raising=False)
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    monkeypatch.setattr("pooch.os_cache", lambda name: tmp_path / "cache")
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path / "site")
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.mark.real_data
def test_download_happens_once(aomic, mirror, tmp_path):
    assert_frame_equal(sg.datasets.load_aomic(url=mirror).data, aomic.data)
    assert_frame_equal(sg.datasets.load_aomic(url=f"{mirror}/gone").data, aomic.data)


@pytest.mark.real_data
def test_changed_files_are_refused(mirror, tmp_path):
    (tmp_path / "site/participants.tsv").write_text("changed")
    with pytest.raises(OSError, match=r"participants.tsv.*hash"):
        sg.datasets.load_aomic(url=mirror)
    with pytest.raises(sg.InputError, match="differs from the published file"):
        sg.datasets.load_aomic(tmp_path / "site")
