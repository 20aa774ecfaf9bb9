"""The example data, and their download."""

import shutil
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from pandas.testing import assert_frame_equal

import selgraph as sg

CORTEX = sg.datasets.simulate_cortex(6)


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
def test_real_and_simulated_data_share_their_names(aomic):
    assert aomic.data.shape == (226, 68)
    assert aomic.data.loc["sub-0001", "precentral_L"] == 2.582
    assert aomic.covariates.loc["sub-0002", ["age", "sex"]].tolist() == [23.25, "F"]
    assert aomic.lobes.sort_index().equals(CORTEX.lobes.sort_index())
    assert "Simulated" in repr(CORTEX)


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
