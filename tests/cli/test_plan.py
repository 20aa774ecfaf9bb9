"""`selgraph plan`."""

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
