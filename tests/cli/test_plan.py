"""`selgraph plan`."""

import numpy as np
import pandas as pd
from numpy.testing import assert_allclose

import selgraph as sg
from selgraph._cli.main import main


def test_a_pilot_lends_its_settings_also_on_the_command_line(model, tmp_path):
    pilot = model.fit("fission", seed=1)
    table = sg.simulate.plan(pilot, 100, runs=4, seed=1)
    assert table.equals(sg.simulate.plan(pilot, 100, runs=4, seed=1, method="fission"))
    assert not table.equals(sg.simulate.plan(pilot, 100, runs=4, seed=1, method="smle"))
    pilot.save(path := tmp_path / "pilot.selgraph")
    flags = ["--nobs", "100", "--runs", "4", "--seed", "1", "--figures", "svg"]
    assert main(["plan", str(path), *flags, "--out", str(tmp_path)]) == 0
    assert_allclose(pd.read_csv(tmp_path / "plan.csv")["width"], table["width"])
    assert (tmp_path / "plan.svg").exists()


def test_plan_takes_the_options_of_fit_and_communities(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    nodes = list("abcd")
    chain = np.eye(4) + 0.3 * (np.eye(4, k=1) + np.eye(4, k=-1))
    network = pd.DataFrame(chain, nodes, nodes)
    network.to_csv("network.csv")
    sides = pd.Series(list("LLRR"), nodes, name="side")
    sides.to_csv("sides.csv", index_label="node")
    study = "--nobs 200 --runs 4 --seed 1 --communities sides.csv --target BEI[b] --out ."
    settings = "--method split --split 0.3 --lam 0.1 --cov-type nonrobust --no-penalize-diagonal"
    assert main(["plan", "network.csv", *study.split(), *settings.split()]) == 0
    expected = sg.simulate.plan(
        sg.simulate.from_partial_correlations(network, communities=sides),
        200,
        targets="BEI[b]",
        runs=4,
        seed=1,
        method="split",
        split=0.3,
        lam=0.1,
        cov_type="nonrobust",
        penalize_diagonal=False,
    )
    assert_allclose(pd.read_csv("plan.csv")["width"], expected["width"], equal_nan=False)


def test_a_pilot_takes_no_other_communities(capsys):
    assert main(["plan", "pilot.selgraph", "--nobs", "100", "--communities", "sides.csv"]) == 1
    assert "its own communities" in capsys.readouterr().err
