"""The edgewise method, and the top edges, on the command line."""

from pathlib import Path

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import selgraph as sg
from selgraph._cli.main import main

EDGEWISE = ["fit", "data.csv", "--method", "edgewise"]


@pytest.fixture(autouse=True)
def files(data, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    data.to_csv("data.csv", index=False)


def test_an_analysis_matches_python(model):
    flags = ["--ebic-gamma", "2", "--top", "3", "--negligible", "0.2", "--alpha", "0.1"]
    assert main([*EDGEWISE, *flags, "--out", "o", "--figures", "svg"]) == 0
    expected = model.fit("edgewise", ebic_gamma=2)
    assert expected.selection.lam != model.fit("edgewise").selection.lam
    assert_frame_equal(pd.read_csv("o/edges.csv"), expected.edges(0.1))
    assert_frame_equal(pd.read_csv("o/top_edges.csv"), expected.edges(0.1, top=3))
    assert_frame_equal(pd.read_csv("o/pairs.csv"), expected.pairs(0.1, negligible=0.2))
    assert "within ±0.2" in Path("o/pairs.svg").read_text("utf-8")
    assert "within ±0.2" in Path("o/report.html").read_text("utf-8")


def test_case_dropping_matches_python(model, capsys):
    assert main([*EDGEWISE, "--case-drop", "40", "--out", "o", "--figures", "png"]) == 0
    printed = capsys.readouterr()
    with pytest.warns(sg.SelgraphWarning, match="case-drop-few-runs"):
        expected = model.fit("edgewise").case_drop(40, measures=["NS", "EI"])
    table = pd.read_csv("o/case_drop.csv")
    assert_frame_equal(table.drop(columns="cs"), expected.table)
    assert list(table["cs"]) == pytest.approx(list(expected.cs[table["measure"]]))
    assert Path("o/case_drop.png").exists()
    assert f"EI    CS = {expected.cs['EI']:.2f}" in printed.out
    for text in (printed.out, printed.err, Path("o/report.html").read_text("utf-8")):
        assert "Use --case-drop 1000" in text


def test_two_runs_print_the_same_and_ask_for_no_seed(capsys):
    printed = []
    for _ in range(2):
        assert main(EDGEWISE) == 0
        printed.append(capsys.readouterr())
    assert printed[0] == printed[1]
    assert printed[0].err == ""
    assert "seed" not in printed[0].out
    assert "use --top 10." in printed[0].out


def test_the_top_edges_are_printed_under_the_default_method(res, capsys):
    assert main(["fit", "data.csv", "--seed", "1", "--top", "2", "--adjust", "holm"]) == 0
    printed = capsys.readouterr()
    _, table = printed.out.split("The 2 largest estimates, with 95% intervals")
    assert "pvalue_adj" in table
    assert all(f"{limit:.3f}" in table for limit in res.edges(top=2)["ci_lower"])
    assert "--adjust" not in printed.err


def test_a_plan_takes_the_method_and_its_gamma(res):
    res.partial_corr.to_csv("network.csv")
    truth = sg.simulate.from_partial_correlations(res.partial_corr)
    flags = ["--method", "edgewise", "--ebic-gamma", "3", "--runs", "3", "--seed", "1"]
    assert main(["plan", "network.csv", "--nobs", "150", *flags, "--out", "o"]) == 0
    expected = sg.simulate.plan(truth, [150], runs=3, seed=1, method="edgewise", ebic_gamma=3)
    assert_frame_equal(pd.read_csv("o/plan.csv"), expected)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--negligible", "0.2"], "--negligible needs --out"),
        (["--negligible", "0.2", "--out", "o"], "Fit with --method edgewise to use --negligible."),
        (["--negligible", "0.2", "--out", "o", "--groups", "a"], "Leave out --negligible."),
        (["--case-drop", "9"], "--case-drop needs --out"),
        (["--case-drop", "9", "--out", "o"], "Fit with --method edgewise to use --case-drop."),
        (["--case-drop", "9", "--out", "o", "--groups", "a"], "Leave out --case-drop."),
        (["--method", "edgewise", "--rows", "1:12"], "Use the default method, --method smle,"),
        (
            ["--lam", "5", "--test", "pcor[a, b]"],
            "--method edgewise and use the pairs.csv of --out",
        ),
    ],
)
def test_errors_name_flags(flags, message, capsys):
    assert main(["fit", "data.csv", *flags]) == 1
    assert message in capsys.readouterr().err
    assert not Path("o").exists()
