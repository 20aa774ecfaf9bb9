"""Every argument that is a path reads ~ as the home folder."""

import pytest

import selgraph as sg
from selgraph._cli.main import main


@pytest.fixture
def home(tmp_path, monkeypatch):
    """An empty home folder. Nothing may appear in the working folder."""
    for name in ("home", "work"):
        (tmp_path / name).mkdir()
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path / "work")
    yield tmp_path / "home"
    assert list((tmp_path / "work").iterdir()) == []


def test_a_checkpoint(truth, home):
    sg.simulate.coverage_study(truth, 50, runs=2, seed=1, checkpoint="~/runs/study.jsonl")
    assert len((home / "runs/study.jsonl").read_text().splitlines()) > 2


def test_saved_results_and_the_report(res, home):
    res.save("~/fit.selgraph")
    res.report("~/report.html", nodes=["a"])
    assert sg.load("~/fit.selgraph").params.equals(res.params)
    assert (home / "fit.selgraph").exists()
    assert (home / "report.html").exists()


def test_the_readers(data, home):
    data.to_csv(home / "rows.csv", index=False)
    data.corr().to_csv(home / "matrix.csv")
    for side in ("lh", "rh"):
        header = f"{side}.aparc.thickness\t{side}_cuneus_thickness\t{side}_insula_thickness"
        (home / f"{side}.txt").write_text(f"{header}\ns1\t2.1\t3.2\ns2\t2.3\t3.1\n")
    assert sg.read_table("~/rows.csv").shape == (300, 8)
    assert sg.read_matrix("~/matrix.csv").shape == (8, 8)
    assert sg.read_freesurfer("~/lh.txt", "~/rh.txt").data.shape == (2, 4)


def test_the_command_line(data, res, home):
    data[["a", "b", "c"]].to_csv(home / "rows.csv", index=False)
    data[["h"]].to_csv(home / "more.csv", index=False)
    (home / "sides.csv").write_text("node,side\na,L\nb,L\nc,R\n")
    (home / "lam.txt").write_text("0.1 0.1 0.1\n" * 3)
    files = ["--covariates=~/more.csv", "--communities=~/sides.csv", "--lam=~/lam.txt"]
    assert main(["fit", "~/rows.csv", "--formula", ". ~ h", *files]) == 0
    res.save(home / "pilot.selgraph")
    assert main(["plan", "~/pilot.selgraph", "--nobs", "99", "--runs", "2", "--out=~/plan"]) == 0
    assert (home / "plan/plan.csv").exists()
