"""Which methods and covariance types serve which data."""

import pickle

import numpy as np
import pandas as pd
import pytest

import selgraph as sg
from tests.helpers.mixed_tables import POLYCHORIC, SITES, draw_mixed_table
from tests.helpers.notes import note_codes

TREATMENTS = [
    POLYCHORIC,
    POLYCHORIC | {"clusters": SITES},
    {"correlation": "spearman", "missing": "pairwise"},
    {"missing": "pairwise", "standardize": False},
    {"missing": "fiml", "clusters": SITES},
    {"missing": "drop", "clusters": SITES},
]


@pytest.mark.parametrize("options", [{"method": "split"}, {"cov_type": "elliptical"}])
def test_a_covariance_cannot_serve_what_needs_rows(data, options):
    with pytest.raises(sg.InputError, match=r"raw data.*needs the observations"):
        sg.SelectiveGraphModel.from_covariance(data.corr(), 300).fit(**options)


def test_the_default_variance_is_robust_wherever_it_can_be(model, data):
    found = [model.fit(method, seed=1).cov_type for method in ("smle", "fission", "split")]
    assert found == ["robust"] * 3
    comparators = model.fit(offset="blend"), model.fit("naive"), model.fit("polyhedral")
    without_rows = sg.SelectiveGraphModel.from_covariance(data.corr(), 300).fit()
    assert {res.cov_type for res in (*comparators, without_rows)} == {"nonrobust"}
    for options in ({"offset": "taper"}, {"method": "polyhedral"}):
        with pytest.raises(sg.InputError, match="has no cov_type='robust'"):
            model.fit(cov_type="robust", **options)


@pytest.mark.parametrize("method", ["smle", "fission", "split", "polyhedral", "naive"])
def test_each_method_reports_on_an_empty_graph(model, method):
    res = model.fit(method, lam=5, seed=1)
    assert res.edges(weights="precision", adjust="holm").empty
    assert (res.centrality(weights="precision")["estimate"] == 0).all()
    assert "No edge was selected" in res.summary().as_text()
    assert np.isfinite(res.conf_int()).all(axis=None)


@pytest.mark.parametrize("method", ["smle", "fission", "split", "naive"])
@pytest.mark.parametrize("options", TREATMENTS)
def test_each_method_fits_each_kind_of_data_and_is_saved_whole(options, method, tmp_path):
    table = pd.concat(draw_mixed_table(400), axis=1)
    res = sg.SelectiveGraphModel.from_formula(". ~ age + sex", table, **options).fit(method, seed=1)
    edges = res.edges()
    assert res.cov_type == "robust"
    assert (edges["ci_lower"] < edges["ci_upper"]).all()
    assert "matrix-assumed-gaussian" not in note_codes(res)
    res.save(tmp_path / "fit")
    for copy in (sg.load(tmp_path / "fit"), pickle.loads(pickle.dumps(res))):
        assert copy.summary().as_text() == res.summary().as_text()
        assert copy.model.corr.equals(res.model.corr)
        assert copy.model.nobs_effective == res.model.nobs_effective <= res.nobs


@pytest.mark.parametrize(
    "options",
    [
        {"method": "polyhedral"},
        {"offset": "paper"},
        {"cov_type": "nonrobust"},
        {"cov_type": "sandwich"},
    ],
)
def test_clusters_are_refused_by_options_that_need_independent_rows(complete_table, options):
    with pytest.raises(
        sg.InputError, match="complete, independent observations, and these data are of another"
    ):
        sg.SelectiveGraphModel(complete_table, clusters=SITES).fit(**options)
