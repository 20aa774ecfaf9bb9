"""Damaged files, newer files and failed saves."""

import io
import json
import zipfile
from contextlib import suppress

import numpy as np
import pytest

import selgraph as sg
from selgraph._api.loading import read_results
from tests.helpers.paths import SAVED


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
            "record.json", json.dumps({"format": "selgraph results", "format_version": 99})
        )
    with pytest.raises(sg.InputError, match=r"Upgrade.*version 99"):
        sg.load(tmp_path / "new")


def test_a_failed_save_keeps_the_old_file(res, tmp_path, monkeypatch):
    def disk_full(*_, **__):
        raise OSError("No space left")

    (path := tmp_path / "fit").write_text("old")
    monkeypatch.setattr(np.lib.format, "write_array", disk_full)
    with pytest.raises(OSError, match="No space"):
        res.save(path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
