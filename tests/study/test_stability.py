"""How often an edge is found under other seeds."""

import numpy as np
import pandas as pd
import pytest

import selgraph as sg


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


def test_stability_says_when_it_cannot_rerun(model, res, tmp_path):
    res.save(tmp_path / "fit")
    for results, reason in (
        (model.fit("naive"), "nothing at"),
        (sg.load(tmp_path / "fit"), "hold no raw data"),
    ):
        with pytest.raises(sg.InputError, match=reason):
            results.stability()
