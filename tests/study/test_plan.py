"""Planning a sample size."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import selgraph as sg

GUESS = pd.DataFrame([[0, 0.2, 0], [0.2, 0, -0.4], [0, -0.4, 0]], list("abc"), list("abc"))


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


@pytest.mark.parametrize(
    ("network", "options", "reason"),
    [
        (3 * GUESS, {}, "less than 0.75 times as large"),
        (GUESS + 2 * np.eye(3), {}, "diagonal of 0 or 1"),
        (np.ones((9, 3)), {}, "pass their fit"),
        (0 * GUESS, {}, "no edges"),
        (GUESS, {"targets": "EI[d]"}, "no node 'd'"),
        (GUESS, {"targets": "GS"}, "fission"),
        (GUESS, {"method": "splt"}, "Did you mean 'split'"),
    ],
)
def test_plans_name_what_is_wrong(network, options, reason):
    with pytest.raises(sg.InputError, match=reason):
        sg.simulate.plan(network, 100, runs=2, **options)


def test_a_plan_counts_a_refused_predictability_as_missed():
    truth = sg.simulate.from_correlation(0.5 + 0.5 * np.eye(10))
    table = sg.simulate.plan(truth, 300, targets="R2[x1]", method="fission", runs=3, seed=1)
    assert table["power"].item() == 0
