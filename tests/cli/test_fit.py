"""`selgraph fit`: its input, its output and its errors."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import selgraph as sg
from selgraph._cli.main import main


@pytest.fixture(autouse=True)
def files(data, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    data.rename(columns={"b": "=b"}).to_csv("data.csv")
    pd.DataFrame({"node": ["a", "=b", *"cdefgh"], "group": list("LLLLRRRR")}).to_csv(
        "groups.csv", index=False
    )


def fitted(*arguments):
    assert main(["fit", *arguments, "--seed", "1", "--out", "o", "--overwrite"]) == 0
    return sg.load("o/results.selgraph")


def test_a_full_analysis_matches_python(model, capsys):
    command = [
        "fit",
        "data.csv",
        "--communities",
        "groups.csv",
        "--seed",
        "1",
        "--method",
        "fission",
    ]
    command += ["--test", "NS[a] - NS[=b]", "--test", "GEI", "--adjust", "holm", "--out", "out"]
    assert main([*command, "--figures", "png", "--differences", "edge", "--stability", "3"]) == 0
    expected = model.fit("fission", seed=1)
    assert "NS[a] - NS[=b]" in capsys.readouterr().out
    assert_allclose(
        pd.read_csv("out/tests.csv")["P>|z|"], expected.t_test("NS[a] - NS[b], GEI").pvalue
    )
    assert_allclose(
        pd.read_csv("out/edges.csv")["pvalue_adj"], expected.edges(adjust="holm")["pvalue_adj"]
    )
    assert pd.read_csv("out/centrality.csv")["node"][1] == "'=b"
    assert_allclose(sg.load("out/results.selgraph").params, expected.params)
    assert_allclose(
        pd.read_csv("out/stability.csv")["significant"],
        expected.stability(3, adjust="holm")["significant"],
    )
    assert "NS[a] - NS[=b]" in Path("out/report.html").read_text("utf-8")
    assert main(command) == 1
    assert "--overwrite" in capsys.readouterr().err
    assert main([*command, "--overwrite"]) == 0


def test_a_formula_and_files_for_lam_and_omega_match_python(data):
    np.savetxt("lam.txt", np.full((3, 3), 0.01))
    np.savetxt("omega.txt", np.linspace(-1, 1, 6))
    options = ["--lam", "lam.txt", "--omega", "omega.txt", "--no-penalize-diagonal"]
    assert (
        main(["fit", "data.csv", "--formula", "a + c + d ~ np.exp(h)", *options, "--out", "o"]) == 0
    )
    model = sg.SelectiveGraphModel.from_formula("a + c + d ~ np.exp(h)", data)
    expected = model.fit(lam=0.01, omega=np.linspace(-1, 1, 6), penalize_diagonal=False)
    assert_allclose(sg.load("o/results.selgraph").params, expected.params)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["absent.csv"], "Cannot read absent.csv"),
        (["groups.csv"], "not numeric"),
        (["data.csv", "--test", "NS[zz]"], "no node 'zz'"),
        (["data.csv", "--lam", "big"], "neither a number nor a file"),
        (["data.csv", "--communities", "data.csv"], "two columns"),
        (["data.csv", "--figures", "png"], "needs --out"),
        (["data.csv", "--out", "data.csv"], "data.csv"),
        (["data.csv", "--lam", "0.01", "--randomization", "50"], "no solution"),
    ],
)
def test_user_errors_are_one_message(arguments, message, capsys):
    assert main(["fit", *arguments, "--seed", "1"]) == 1
    error = capsys.readouterr().err
    assert error.count("selgraph: error:") == 1
    assert message in error


def test_columns_and_rows_are_chosen_without_a_formula(data):
    table = data.assign(
        site=np.resize(["north", "south", "west, far"], 300), age=np.arange(300) % 7
    )
    table.rename_axis("id").to_csv("wide.csv")
    flags = ["--columns", "h", "a:d", "[ef]", "--drop", "c", "--rows", "11:", "--rows", "age>=2"]
    res = fitted("wide.csv", *flags, "--rows", "site != west, far", "--rows", "id != 20,21")
    rows = table[10:].query("age >= 2 and site != 'west, far'").drop([20, 21], errors="ignore")
    assert_allclose(res.params, sg.SelectiveGraphModel(rows[list("habdef")]).fit(seed=1).params)
    assert any(f"Kept {len(rows)} of 300 rows" in note for note in res.notes)
    res = fitted("wide.csv", "--columns", ":c", "--formula", ". ~ age", "--groups", "site")
    assert (res.model.nodes, len(res.groups)) == (["a", "b", "c"], 3)
    assert fitted("wide.csv", "--rows", "site = north", "--drop", "age").model.nodes == list(data)


def test_a_correlation_matrix_is_fitted_with_nobs(data):
    data.corr().where(np.tri(8, dtype=bool)).to_csv("corr.csv")
    expected = sg.SelectiveGraphModel.from_covariance(data.corr().iloc[:5, :5], 300).fit(seed=1)
    assert_allclose(fitted("corr.csv", "--nobs", "300", "--columns", "a:e").params, expected.params)


def test_brain_tables_take_covariates_by_subject():
    brain = sg.datasets.simulate_cortex(80)
    regions = brain.data.iloc[:, :6]
    table = regions.rename(columns=lambda name: f"L_{name[:-2]}_thickavg")
    table.assign(ICV=np.sin(np.arange(80))).to_csv("enigma.csv")
    brain.covariates[::-1].to_csv("people.csv")
    flags = ["--freesurfer", "--covariates", "people.csv", "--formula", ". ~ age + sex"]
    model = sg.SelectiveGraphModel.from_formula(". ~ age + sex", regions.join(brain.covariates))
    assert_allclose(fitted("enigma.csv", *flags).params, model.fit(seed=1).params)


@pytest.mark.parametrize(
    ("text", "arguments", "message"),
    [
        (
            "lam,b\n1,2\n,3\n4,4\n3,1\n",
            [],
            "--missing drop to use the complete ones. 1 of 4 rows have missing values, in 'lam'.",
        ),
        ("a,b\n1,2\nx,3\n4,4\n3,1\n", [], "list it in --na-values if it means missing"),
        ("1,2\n3,4\n", [], "Pass --header if line 1 names the columns, or --no-header"),
        (",a,b,c\na,1,.2,0\nb,.2,1,0\nc,0,0,1\n", [], "Fit a matrix with --nobs N."),
        ('a,b\n"1,234",2\n', [], "--decimal '.' or --decimal ','"),
        ("a,b\n1,2\n", ["--columns", "a:z"], "No column matches 'a:z'"),
        ("a,b\n1,2\n", ["--rows", "a > 1 and b > 1"], "its own --rows"),
        ("a,b\n1,2\n", ["--rows", "a > 1"], "No row meets"),
        ("a,b\n1,2\n", ["--na-in", "c", "9"], "'c', which is no column"),
        ("a,b\n1,2\n", ["--nobs", "9", "--groups", "a"], "--groups needs rows"),
    ],
)
def test_errors_name_flags(saved, text, arguments, message, capsys):
    assert main(["fit", str(saved(text)), *arguments]) == 1
    assert message in capsys.readouterr().err


def test_a_tilde_in_out_is_expanded_before_any_check(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    assert [main(["fit", "data.csv", "--out=~/res"]) for _ in range(2)] == [0, 1]
    assert (tmp_path / "home/res/edges.csv").exists()
    assert not (tmp_path / "~").exists()


def test_an_adjustment_without_a_folder_says_that_it_does_nothing(data, tmp_path, capsys):
    data.to_csv(tmp_path / "data.csv", index=False)
    assert main(["fit", str(tmp_path / "data.csv"), "--adjust", "holm"]) == 0
    assert "warning: Add --out FOLDER. --adjust" in capsys.readouterr().err


def test_a_papers_table_without_nobs_is_known_for_what_it_is(capsys):
    lines = ["Scale,M,SD,1,2,3", "1. Joy,3.1,0.8,(.81),,", "2. Awe,2.9,0.7,.44**,(.77),"]
    Path("paper.csv").write_text("\n".join([*lines, "3. Calm,3.4,0.9,.21*,.35**,(.90)"]))
    assert main(["fit", "paper.csv"]) == 1
    assert "error: Fit a matrix with --nobs N" in capsys.readouterr().err
