"""Stability over seeds, and plans of the sample size."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import selgraph as sg
from selgraph._cli.main import main

GUESS = pd.DataFrame([[0, 0.2, 0], [0.2, 0, -0.4], [0, -0.4, 0]], list("abc"), list("abc"))


def test_stability_agrees_with_fits_under_other_seeds(model, res):
    table = res.stability(150, adjust="holm").set_index(["node1", "node2"])
    fits = pd.concat(model.fit(seed=seed).edges(adjust="holm") for seed in range(150))
    found = fits.assign(selected=1, significant=fits["pvalue_adj"] <= 0.05)
    shares = found.groupby(["node1", "node2"])[list(table)].sum() / 150
    four_errors = 4 * np.sqrt(2 * 0.25 / 150)
    assert table.sub(shares, fill_value=0).abs().max().max() < four_errors
    assert table["selected"].between(0.2, 0.8).any()
    assert (table["significant"] <= table["selected"]).all()


def test_stability_draws_fresh_noise_even_if_the_fit_was_given_its_own(model):
    res = model.fit(omega=np.zeros(36), seed=1)
    table = res.stability(6)
    assert table.equals(res.stability(6, n_jobs=2))
    assert not table.equals(res.stability(6, seed=2))
    assert (table["selected"] < 1).any()


def test_the_stability_plot_shows_every_edge_of_the_fit(res):
    table, edges = res.stability(10, alpha=0.01), res.edges().query("pvalue <= 0.01")
    ax = res.plot_stability(table)
    shares = edges.merge(table, "left", ["node1", "node2"])["significant"].fillna(0)
    assert_allclose(sorted(bar.get_width() for bar in ax.containers[0]), sorted(shares))
    assert f"{len(edges)} edges in this fit" in ax.get_title()
    assert "not shown" in res.plot_stability(table, max_edges=1).get_title()
    plt.close("all")


def test_stability_says_when_it_cannot_rerun(model, res, tmp_path):
    res.save(tmp_path / "fit")
    for results, reason in (
        (model.fit("naive"), "nothing at"),
        (sg.load(tmp_path / "fit"), "rows"),
    ):
        with pytest.raises(sg.InputError, match=reason):
            results.stability()


def test_a_plan_without_selection_has_fishers_power_and_width():
    options = {"method": "naive", "lam": 1e-6, "targets": "pcor[a, b]", "runs": 300, "seed": 1}
    row = sg.simulate.plan(GUESS, 200, **options).iloc[0]
    error, centre = 1 / np.sqrt(200 - 4), np.arctanh(0.2)
    assert (row["value"], row["selected"]) == (pytest.approx(0.2), 1)
    assert abs(row["power"] - stats.norm.cdf(centre / error - 1.96)) < 3 * row["power_se"]
    limits = np.tanh(centre + np.array([-1.96, 1.96]) * error)
    assert row["width"] == pytest.approx(np.ptp(limits), rel=0.02)


def test_a_plan_counts_what_was_not_selected_as_missed():
    targets = ["edges", "pcor[a, b]", "pcor[b, c]", "pcor[a, c]", "NS[b] - NS[a]"]
    table = sg.simulate.plan(GUESS, [40, 400], targets=targets, runs=20, adjust="holm", seed=1)
    few, many = (part.set_index("target") for _, part in table.groupby("nobs"))
    assert_allclose(many["value"], [0.3, 0.2, -0.4, 0, 0.4], atol=1e-12)
    assert few["selected"]["pcor[a, b]"] < many["selected"]["pcor[a, b]"]
    assert (table["power"] <= table["selected"]).all()
    assert_allclose(few.iloc[0, 2:4].astype(float), few.iloc[1:3, 2:4].mean())
    power, width = sg.simulate.plot_plan(table)
    assert list(power.lines[0].get_ydata()) == [few["power"]["edges"], many["power"]["edges"]]
    assert len(width.lines) == len(targets)
    plt.close("all")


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


@pytest.mark.parametrize(
    ("network", "options", "reason"),
    [
        (3 * GUESS, {}, "less than 0.75 times as large"),
        (GUESS + 2 * np.eye(3), {}, "diagonal of 0 or 1"),
        (np.ones((9, 3)), {}, "pass their fit"),
        (0 * GUESS, {}, "no edges"),
        (GUESS, {"targets": "EI[d]"}, "no node 'd'"),
        (GUESS, {"targets": "GS"}, "fission"),
        (GUESS, {"methd": "split"}, "Did you mean 'method'"),
    ],
)
def test_plans_name_what_is_wrong(network, options, reason):
    with pytest.raises(sg.InputError, match=reason):
        sg.simulate.plan(network, 100, runs=2, **options)
