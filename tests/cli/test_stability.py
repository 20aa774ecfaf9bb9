"""The reruns of the command line."""

import pandas as pd
from numpy.testing import assert_allclose

import selgraph as sg
from selgraph._cli.main import main


def test_groups_get_their_tests_and_a_centrality(table_by_sex, tmp_path):
    table_by_sex.to_csv(tmp_path / "rows.csv", index=False)
    command = ["fit", str(tmp_path / "rows.csv"), "--out", str(tmp_path / "out")]
    flags = "--groups sex --seed 1 --n-perm 99 --stability 3 --stability-measure EI --figures svg"
    assert main([*command, *flags.split()]) == 0

    res = sg.SelectiveGroupModel(table_by_sex, "sex").fit(seed=1)
    tests = pd.read_csv(tmp_path / "out/stability.csv")
    assert_allclose(tests["pvalue_max"], res.stability(3, n_perm=99)["pvalue_max"])
    nodes = pd.read_csv(tmp_path / "out/stability_EI.csv")
    assert_allclose(nodes["estimate_min"], res.stability(3, measure="EI")["estimate_min"])
    assert (tmp_path / "out/stability_EI.svg").exists()
    page = (tmp_path / "out/report.html").read_text("utf-8")
    assert "Tests of equal networks: the share of reruns that reject" in page
    assert "Differences in expected influence (EI), with shares" in page


def test_a_measure_needs_a_number_of_reruns(capsys):
    assert main(["fit", "rows.csv", "--stability-measure", "NS"]) == 1
    assert "Add --stability RUNS" in capsys.readouterr().err
