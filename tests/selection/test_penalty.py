"""The default penalty and the sparse one."""

import numpy as np
import pytest
from scipy import stats

import selgraph as sg
from selgraph._cli.main import main


def test_the_default_penalty_has_its_formula(model):
    base = np.sqrt(np.log(8) / 300)
    assert model.fit(randomization=2, l1_ratio=0.5, seed=1).selection.lam == pytest.approx(4 * base)
    assert model.fit("naive").selection.lam == pytest.approx(base)
    assert model.fit("split", split=0.25, seed=1).selection.lam == pytest.approx(2 * base)


@pytest.mark.parametrize(
    ("options", "variance", "nobs"),
    [
        ({}, 1.25, 300),
        ({"method": "fission", "randomization": 2.0}, 5, 300),
        ({"method": "polyhedral"}, 1, 300),
        ({"method": "split"}, 1, 150),
        ({"l1_ratio": 0.5}, 1.25 * 4, 300),
    ],
)
def test_the_sparse_penalty_has_its_formula(model, options, variance, nobs):
    res = model.fit(lam="sparse", seed=1, **options)
    assert res.selection.lam == pytest.approx(stats.norm.isf(1 / 16) * np.sqrt(variance / nobs))
    assert res.params.equals(model.fit(lam=res.selection.lam, seed=1, **options).params)


def test_the_sparse_penalty_selects_half_a_false_edge_per_node():
    rows = np.random.default_rng(1).normal(size=(2000, 300))
    edges = sg.SelectiveGraphModel(rows).fit(lam="sparse", seed=1).edges()
    assert len(edges) == pytest.approx(150, abs=3 * 150**0.5)
    assert (edges["pvalue"] <= 0.05).mean() < 0.05 + 3 * (0.05 / 150) ** 0.5


def test_the_sparse_penalty_is_saved_and_shown_by_name(data, model, tmp_path, capsys):
    data.to_csv(tmp_path / "a.csv", index=False)
    assert main(["fit", str(tmp_path / "a.csv"), "--lam", "sparse", "--seed", "1"]) == 0
    model.fit(lam="sparse", seed=1).save(tmp_path / "fit")
    groups = sg.SelectiveGroupModel(data, groups=["u", "v"] * 150).fit(lam="sparse", seed=1)
    assert "0.09903 (sparse)" in capsys.readouterr().out
    assert "0.09903 (sparse)" in str(sg.load(tmp_path / "fit").summary())
    assert groups.selection.lam == pytest.approx(0.099, abs=0.002)
