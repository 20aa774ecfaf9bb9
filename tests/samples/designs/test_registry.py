"""Each design reaches every method, table, check and file through its own class alone."""

import re

import numpy as np
import pytest

import selgraph as sg
from tests.helpers.assertions import assert_same_answers
from tests.helpers.series import NODES, draw_panel, draw_series, draw_survey

# Each table, its design, and what the summary and the methods paragraph must say.
DESIGNS = {
    "series": (draw_series(400, 1), sg.TimeSeries(), r"Design: +time series", "Bartlett"),
    "panel": (draw_panel([30] * 24, 1), sg.Panel("id", time="t"), r"No. Persons: +24", "jackknife"),
    "survey": (
        draw_survey(1),
        sg.Survey("w", strata="stratum", psu="psu"),
        r"No. Sampling units: +32",
        "weights, 8 strata and clustering",
    ),
}


@pytest.mark.parametrize("name", DESIGNS)
@pytest.mark.parametrize("method", ["smle", "fission", "split", "edgewise"])
def test_a_design_is_reported_and_saved(name, method, tmp_path):
    table, design, in_summary, in_methods = DESIGNS[name]
    res = sg.SelectiveGraphModel(table, design=design).fit(method, seed=1)
    res.save(tmp_path / "fit")
    loaded = sg.load(tmp_path / "fit")
    assert loaded.model.nodes == NODES
    assert loaded.summary().as_text() == res.summary().as_text()
    assert np.allclose(loaded.cov_params(), res.cov_params())
    assert re.search(in_summary, loaded.summary().as_text())
    assert in_methods in loaded._describe_methods(0.05, None)
    with pytest.raises(sg.InputError, match="Build the model from the data again"):
        loaded.model.fit()
    loaded.save(tmp_path / "again")
    if method != "edgewise":  # whose factor is rotated at each saving
        assert_same_answers(sg.load(tmp_path / "again"), res)


@pytest.mark.parametrize("name", DESIGNS)
@pytest.mark.parametrize("correlation", ["pearson", "spearman", "polychoric"])
def test_a_design_takes_each_correlation_with_missing_values_and_covariates(name, correlation):
    table, design, *_ = DESIGNS[name]
    rng = np.random.default_rng(1)
    items = table[NODES].apply(np.digitize, bins=[-1.2, -0.4, 0.4, 1.2])
    table = table.assign(
        **items.mask(rng.random(items.shape) < 0.05), z=rng.normal(size=len(table))
    )
    model = sg.SelectiveGraphModel.from_formula(
        ". ~ z", table, design=design, correlation=correlation, missing="pairwise"
    )
    for method in ("smle", "fission", "edgewise"):
        edges = model.fit(method, seed=1).edges().set_index(["node1", "node2"])
        edge = edges.loc[("b", "c")]
        assert edge["estimate"] == pytest.approx(0.4, abs=3 * edge["std_err"])
        assert edge["pvalue"] < 0.05


@pytest.mark.parametrize("name", DESIGNS)
def test_the_check_of_calibration_resamples_by_the_design(name):
    table, design, *_ = DESIGNS[name]
    res = sg.SelectiveGraphModel(table, design=design).fit(seed=1)
    found = res.check_calibration(30, targets="pcor", seed=1, n_jobs=1)
    assert found.attrs["rows"] == "resampled"
    assert found["coverage"].item() > 0.85
    lengths = res.edges().eval("ci_upper - ci_lower")
    assert found["length"].item() == pytest.approx(lengths.median(), rel=0.3)


@pytest.mark.parametrize("name", DESIGNS)
def test_standard_errors_that_ignore_a_design_are_refused(name):
    table, design, *_ = DESIGNS[name]
    model = sg.SelectiveGraphModel(table, design=design)
    with pytest.raises(sg.InputError, match="Leave cov_type at its default"):
        model.fit(cov_type="nonrobust")
    with pytest.raises(sg.InputError, match="Leave method at its default"):
        model.fit("polyhedral")


def test_a_design_is_one_object_in_place_of_clusters(data):
    with pytest.raises(sg.InputError, match="clusters or a design, and not both"):
        sg.SelectiveGraphModel(data, clusters=np.arange(300) % 30, design=sg.TimeSeries())
    for mistake in ("time series", sg.TimeSeries):
        with pytest.raises(sg.InputError, match=r"Pass TimeSeries\(\), Panel"):
            sg.SelectiveGraphModel(data, design=mistake)
