"""The registry, and a new method that is added as the development page shows."""

import re
from dataclasses import replace
from typing import get_args

import numpy as np
import pytest
from numpy.testing import assert_allclose

import selgraph as sg
from selgraph._cli.main import main
from selgraph._methods import registry
from selgraph._methods.method import Method
from selgraph._methods.naive import Naive
from selgraph._methods.settings import OFFSETS
from tests.helpers.assertions import assert_same_answers
from tests.helpers.paths import ROOT


@pytest.fixture
def register(monkeypatch):
    def add_row(method):
        monkeypatch.setattr(registry, "METHODS", [*registry.METHODS, method])

    return add_row


@pytest.fixture
def cautious(register):
    page = (ROOT / "docs/development.md").read_text("utf-8")
    code = re.search(r"## Adding a method.*?```python\n(.*?)```", page, re.DOTALL)[1]
    namespace = {}
    exec(code, namespace)
    register(namespace["Cautious"])


def test_the_type_of_method_lists_the_registered_names():
    assert list(get_args(sg.typing.MethodName)) == list(registry.list_methods_by_name())


def test_each_name_and_offset_choose_exactly_one_class():
    for name in registry.list_methods_by_name():
        for offset in OFFSETS:
            chosen = [m for m in registry.METHODS if m.name == name and offset in m.offsets]
            assert chosen == [registry.find_method(name, offset)]


def test_a_method_that_leaves_out_a_step_cannot_fit(register, data):
    class Unfinished(Method):
        name = "unfinished"
        traits = Naive.traits

    register(Unfinished)
    with pytest.raises(TypeError, match="abstract"):
        sg.SelectiveGraphModel(data).fit("unfinished")


def test_the_documented_method_fits_reports_and_saves(cautious, data, tmp_path):
    model = sg.SelectiveGraphModel(data)
    res = model.fit("cautious", seed=1)
    naive = model.fit("naive", seed=1)
    assert_allclose(res.params, naive.params)
    assert_allclose(res.bse, 2 * naive.bse)
    assert "doubled standard errors" in res.summary().as_text()
    assert "ignores-selection" in [note.code for note in res.t_test(f"EI[{data.columns[0]}]").notes]
    res.save(tmp_path / "fit")
    assert_same_answers(sg.load(tmp_path / "fit"), res)


def test_the_documented_method_is_held_to_its_traits(cautious, data):
    model = sg.SelectiveGraphModel(data)
    with pytest.raises(sg.InputError, match="cov_type"):
        model.fit("cautious", cov_type="robust")
    with pytest.raises(sg.InputError, match="method='cautious'"):
        model.fit("cautious").stability()
    with pytest.raises(sg.InputError, match="method='cautious'"):
        sg.SelectiveGroupModel(data, np.arange(len(data)) % 2).fit("cautious")


def test_the_documented_method_reaches_studies_and_the_command_line(
    cautious, truth, data, tmp_path, capsys
):
    methods = ["naive", "cautious"]
    table = sg.simulate.coverage_study(truth, 200, methods, runs=4, targets="pcor", seed=1)
    lengths = table.set_index("setting")["length"]
    assert lengths["cautious"] == pytest.approx(2 * lengths["naive"])

    data.to_csv(tmp_path / "data.csv", index=False)
    assert main(["fit", str(tmp_path / "data.csv"), "--method", "cautious"]) == 0
    assert "doubled standard errors" in capsys.readouterr().out


@pytest.fixture
def direct(register):
    """A method that derives from `Method` alone, and offers only robust standard errors."""

    class Direct(Method):
        name = "direct"
        traits = replace(Naive.traits, cov_types=("robust",))
        describe = Naive.describe
        find_weak_spots = Naive.find_weak_spots

        def fit(self, sample):
            return replace(Naive(self.settings).fit(sample), method=self)

    register(Direct)


def test_a_saved_fit_keeps_every_part_of_its_estimate(direct, data, tmp_path):
    res = sg.SelectiveGraphModel(data).fit("direct", seed=1)
    res.save(tmp_path / "fit")
    assert sg.load(tmp_path / "fit").edges().equals(res.edges())


def test_a_covariance_matrix_gets_no_standard_errors_that_the_method_lacks(direct, data):
    model = sg.SelectiveGraphModel.from_covariance(data.cov(), len(data))
    with pytest.raises(sg.InputError, match="method='direct' needs the observations"):
        model.fit("direct")
