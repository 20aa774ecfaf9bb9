"""The studies and the tutorial find the published PTSD file, and accept no other."""

import shutil
import threading
from dataclasses import replace
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from pandas.testing import assert_frame_equal

from studies import inputs
from tests.helpers.paths import ROOT


@pytest.fixture
def served_file(ptsd, tmp_path, monkeypatch):
    """A copy of the file, on a loopback server that takes the place of the repository."""
    path = tmp_path / "ptsd.rda"
    shutil.copyfile(inputs.PTSD.find(), path)
    monkeypatch.delenv("SELGRAPH_PTSD", raising=False)
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    monkeypatch.setattr("pooch.os_cache", lambda name: tmp_path / "cache")
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever).start()
        url = f"http://127.0.0.1:{server.server_port}/ptsd.rda"
        monkeypatch.setattr(inputs, "PTSD", replace(inputs.PTSD, url=url))
        yield path
        server.shutdown()


@pytest.mark.real_data
def test_the_download_happens_once(ptsd, served_file):
    assert_frame_equal(inputs.ptsd(), ptsd)
    served_file.unlink()
    assert_frame_equal(inputs.ptsd(), ptsd)


@pytest.mark.real_data
def test_a_changed_download_is_refused(served_file):
    served_file.write_text("changed")
    with pytest.raises(OSError, match=r"Set SELGRAPH_PTSD.*hash"):
        inputs.ptsd()


def test_a_folder_must_hold_the_published_file(tmp_path, monkeypatch):
    monkeypatch.setenv("SELGRAPH_PTSD", str(tmp_path))
    with pytest.raises(ValueError, match="has no such file"):
        inputs.ptsd()
    (tmp_path / "ptsd.rda").write_text("changed")
    with pytest.raises(ValueError, match="differs from the published file"):
        inputs.ptsd()


@pytest.mark.parametrize("page", ["ptsd.md", "ptsd-r.md"])
def test_the_tutorial_links_to_the_same_file(page):
    assert f"({inputs.PTSD.url})" in (ROOT / "vignettes" / page).read_text("utf-8")
