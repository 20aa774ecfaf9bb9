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
    assert main([*command, "--figures", "png", "--differences", "EI"]) == 0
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
    assert main(command) == 1
    assert "--overwrite" in capsys.readouterr().err
    assert main([*command, "--overwrite"]) == 0


def test_formulas_and_matrix_options(data):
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
        (["data.csv", "--figures", "png"], "need --out"),
        (["data.csv", "--out", "data.csv"], "data.csv"),
        (["data.csv", "--lam", "0.01", "--randomization", "50"], "no solution"),
    ],
)
def test_user_errors_are_one_message(arguments, message, capsys):
    assert main(["fit", *arguments, "--seed", "1"]) == 1
    error = capsys.readouterr().err
    assert error.count("selgraph: error:") == 1
    assert message in error
