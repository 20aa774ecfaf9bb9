"""Checking a fit against R's own packages."""

from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

import selgraph as sg
from selgraph._api.model import build_results
from tests.helpers.r_data import MARKS

pytestmark = pytest.mark.r


def verdicts(table):
    return list(table["verdict"])[:-1]


@pytest.mark.real_data
@pytest.mark.parametrize("source", [MARKS, "psych::bfi[1:25]", None], ids=["marks", "bfi", "aomic"])
def test_r_agrees_on_real_data(r, aomic, source):
    res = sg.SelectiveGraphModel(r.run(source) if source else aomic.data, missing="drop").fit(
        seed=1
    )
    table = r.compare(res)
    assert verdicts(table) == ["agrees"] * 7, table
    assert table["difference"].max() < 1e-6


def test_a_corrupted_fit_fails_every_comparison(r, res, monkeypatch):
    from selgraph._targets import bootstrap, network

    fit = res._network.fit
    selected = replace(fit.selected, precision=fit.selected.precision * 1.0001)
    wrong_fit = replace(fit, selected=selected, refit=fit.refit * 1.0001)
    res = build_results(replace(res._network, fit=wrong_fit))
    values, project = network.Network.values.func, bootstrap.project
    monkeypatch.setattr(network.Network, "values", property(lambda self: 1.0001 * values(self)))
    monkeypatch.setattr(bootstrap, "project", lambda *problem: -project(*problem))
    assert verdicts(r.compare(res)) == ["differs"] * 7


def test_what_r_cannot_check_is_marked(r, model):
    table = r.compare(model.fit("polyhedral", l1_ratio=0.5))
    assert verdicts(table) == ["not checked", *["agrees"] * 5, "not checked"]
    assert pd.isna(table["difference"][0])


def test_the_time_limit_stops_r(r):
    code = (
        "source(file, local = TRUE); within_limit(function() repeat {}, 'glasso', list(), 1)$reason"
    )
    assert "time limit" in r.run(code, file=str(Path(r.__file__).with_name("checks.R")))[0]
