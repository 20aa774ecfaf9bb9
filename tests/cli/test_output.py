"""The folder of --out: files of earlier runs, failed writes, and the encoding of tables."""

import codecs
import os
import re
from pathlib import Path

import pandas as pd
import pytest

from selgraph._cli.main import main
from selgraph._figures.drawing import Drawing
from selgraph._storage import archive

FIT = ["fit", "data.csv", "--seed", "1", "--out", "out", "--overwrite"]


@pytest.fixture(autouse=True)
def files(data, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    data[list("abcd")].assign(arm=[0, 1] * 150).to_csv("data.csv", index=False)
    monkeypatch.setattr(Drawing, "render", lambda *_: b"a figure")  # drawing is slow


def read_folder():
    return {file.name: file.read_bytes() for file in Path("out").iterdir()}


def find_named_as_stale(capsys):
    lines = [line for line in capsys.readouterr().err.splitlines() if "[stale-files]" in line]
    return set(re.findall(r"'([\w.]+)'", "".join(lines)))


@pytest.mark.parametrize(
    "flags",
    [
        "--figures png --test EI[a] --stability 2 --differences edge --top 2",
        "--figures pdf --method edgewise --case-drop 10",
        "--figures svg --groups arm --n-perm 19",
    ],
)
def test_all_that_an_earlier_analysis_left_is_named_and_kept(flags, capsys):
    assert main([*FIT, *flags.split()]) == 0
    assert find_named_as_stale(capsys) == set()
    Path("out/my notes.csv").write_text("mine")
    before = read_folder()
    assert main([*FIT, "--out", "fresh"]) == 0
    left_over = set(before) - {file.name for file in Path("fresh").iterdir()} - {"my notes.csv"}

    assert main(FIT) == 0
    assert find_named_as_stale(capsys) == left_over
    assert set(read_folder()) == set(before)


def test_a_plan_names_its_own_old_figure_and_not_the_pilots_files(capsys):
    assert main([*FIT, "--figures", "png"]) == 0
    plan = ["plan", "out/results.selgraph", "--nobs", "99", "--runs", "2", "--out", "out"]
    assert main([*plan, "--figures", "pdf"]) == 0
    assert find_named_as_stale(capsys) == set()
    assert main([*plan, "--overwrite"]) == 0
    assert find_named_as_stale(capsys) == {"plan.pdf"}


@pytest.mark.parametrize("locked", ["summary.txt", "centrality.csv", "results.selgraph"])
def test_a_locked_file_leaves_the_whole_folder_as_it_was(locked, monkeypatch, capsys):
    assert main(FIT) == 0
    before = read_folder()
    replace = os.replace

    def replace_as_windows_does(source, target):
        if Path(target).name == locked:
            raise PermissionError(13, "Access is denied")
        replace(source, target)

    monkeypatch.setattr(os, "replace", replace_as_windows_does)
    assert main([*FIT, "--method", "fission", "--test", "EI[a]"]) == 1
    assert f"error: Close {locked} in any program" in capsys.readouterr().err
    assert read_folder() == before


def test_a_full_disk_while_saving_leaves_the_tables_too(monkeypatch):
    assert main(FIT) == 0
    before = read_folder()

    def fail(*_, **__):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(archive, "write", fail)
    assert main([*FIT, "--method", "fission"]) == 1
    assert read_folder() == before


def test_only_tables_beyond_ascii_start_with_the_mark_that_excel_needs(data):
    assert main([*FIT, "--differences", "edge", "--lam", "0.01"]) == 0
    assert all(content.isascii() for name, content in read_folder().items() if ".csv" in name)
    names = ["Größe", "睡眠", "c", "d"]
    data[list("abcd")].set_axis(names, axis=1).to_csv("data.csv", index=False)
    assert main(FIT) == 0
    assert read_folder()["centrality.csv"].startswith(codecs.BOM_UTF8)
    assert list(pd.read_csv("out/centrality.csv")["node"].unique()) == names
