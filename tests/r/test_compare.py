"""Checking a fit against R's own packages."""

from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

import selgraph as sg
from selgraph._api.model import build_results
from selgraph.r._compare import _describe_tuning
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


def test_r_agrees_with_an_edgewise_fit_to_incomplete_data(r):
    items = r.from_r(r.run("psych::bfi[1:500, 1:10]"))
    model = sg.SelectiveGraphModel(items, missing="pairwise")
    table = r.compare(model.fit("edgewise", ebic_gamma=0.25))
    assert list(table["quantity"][1:3]) == ["selection by EBIC", "partial correlations"]
    assert verdicts(table) == [*["agrees"] * 7, "not checked"], table


def test_a_wrong_penalty_and_wrong_estimates_of_unselected_pairs_are_found(r, model):
    tuned = model.fit("edgewise")._network
    fit = model.fit("edgewise", lam=1.05 * tuned.fit.selected.lam)._network.fit
    params = 1.01 * fit.estimate.params
    params[fit.listed] = fit.estimate.params[fit.listed]
    wrong_fit = replace(fit, method=tuned.fit.method, estimate=replace(fit.estimate, params=params))
    table = r.compare(build_results(replace(tuned, fit=wrong_fit)))
    assert verdicts(table)[:3] == ["agrees", "differs", "differs"]


def test_the_choice_of_the_penalty_is_checked_only_where_ebicglasso_can_repeat_it(
    model, data, table_by_sex, tmp_path
):
    def describe_loaded(model):
        model.fit("edgewise").save(tmp_path / "fit")
        return _describe_tuning(sg.load(tmp_path / "fit"))

    assert describe_loaded(model)["nobs"] == 300
    unchecked = {
        "not tuned": _describe_tuning(model.fit("edgewise", lam=0.1)),
        "all groups": _describe_tuning(
            sg.SelectiveGroupModel(table_by_sex, "sex").fit("edgewise")["f"]
        ),
        "Loaded": describe_loaded(sg.SelectiveGraphModel(data, correlation="spearman")),
    }
    for words, inputs in unchecked.items():
        assert words in inputs.reason


def test_the_time_limit_stops_r(r):
    code = (
        "source(file, local = TRUE); within_limit(function() repeat {}, 'glasso', list(), 1)$reason"
    )
    assert "time limit" in r.run(code, file=str(Path(r.__file__).with_name("checks.R")))[0]
