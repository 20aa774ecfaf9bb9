"""The results for one network answer alike after saving or pickling."""

import json
import pickle
import zipfile

import numpy as np
import pytest

import selgraph as sg
from tests.helpers.assertions import assert_same_answers


@pytest.mark.parametrize(
    "options",
    [
        {"method": "fission", "lam": "ebic"},
        {"method": "split", "cov_type": "elliptical"},
        {"method": "polyhedral", "lam": np.full((8, 8), 0.1)},
        {"method": "naive"},
        {},
        {"method": "split"},
        {"randomization": np.eye(36), "seed": 2**70, "offset": "taper"},
    ],
)
def test_saved_and_pickled_results_answer_alike(model, options, tmp_path):
    res = model.fit(**{"seed": 1} | options)
    res.save(tmp_path / "fit")
    assert_same_answers(sg.load(tmp_path / "fit"), res)
    assert_same_answers(pickle.loads(pickle.dumps(res)), res)


def test_formula_fits_and_their_tests_pickle(data):
    res = sg.SelectiveGraphModel.from_formula(". ~ np.exp(h)", data).fit(seed=1)
    for value in (res, res.summary(), res.t_test("NS[a]"), res.wald_test("EI[a]")):
        assert str(pickle.loads(pickle.dumps(value))) == str(value)


def test_a_file_holds_nothing_with_an_entry_for_each_row(res, tmp_path):
    res.save(tmp_path / "fit")
    with np.load(tmp_path / "fit") as archive:
        shapes = [archive[name].shape for name in archive if name != "record.json"]
    assert max(map(max, shapes)) == 8 * 9 / 2  # the noise


@pytest.mark.parametrize(
    ("method", "changes"),
    [
        ("polyhedral", {"slack": None}),
        ("smle", {"refit_pcor": None}),
        ("split", {"method": "polyhedral", "cov_type": "nonrobust"}),
        ("smle", {"support": None}),
        ("smle", {"refit_design": {"name": "clustered", "unit_name": "clusters", "n_units": "x"}}),
    ],
)
def test_a_file_that_lacks_what_its_method_needs_is_refused(data, tmp_path, method, changes):
    sg.SelectiveGraphModel(data).fit(method, seed=1).save(tmp_path / "whole")
    with (
        zipfile.ZipFile(tmp_path / "whole") as whole,
        zipfile.ZipFile(tmp_path / "altered", "w") as altered,
    ):
        record = json.loads(whole.read("record.json")) | changes
        altered.writestr("record.json", json.dumps(record))
        for name in whole.namelist():
            if name != "record.json" and name.removesuffix(".npy") not in changes:
                altered.writestr(name, whole.read(name))
    with pytest.raises(sg.InputError, match="damaged"):
        sg.load(tmp_path / "altered")
