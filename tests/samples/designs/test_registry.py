"""A registered design reaches fits, reports and saved files through its own class alone."""

import inspect
import re

import numpy as np
import pytest

import selgraph as sg
from selgraph._samples.designs import registry
from selgraph._samples.designs.clustered import Clustered


class Villages(Clustered):
    name = "villages"
    unit_name = "villages"
    has_exchangeable_units = False


@pytest.fixture
def villages(monkeypatch, data):
    monkeypatch.setattr(registry, "DESIGNS", [Villages, *registry.DESIGNS])
    return np.arange(len(data)) % 30


def test_a_design_names_its_own_units_also_after_saving(villages, data, tmp_path):
    sg.SelectiveGraphModel(data, clusters=villages).fit(seed=1).save(tmp_path / "fit")
    loaded = sg.load(tmp_path / "fit")
    assert re.search(r"No. Villages: +30\n", loaded.summary().as_text())
    assert "in 30 villages" in loaded._describe_methods(0.05, None)
    assert any("30 villages" in note for note in loaded.notes)


def test_units_that_cannot_be_exchanged_are_not_permuted(villages, data):
    res = sg.SelectiveGroupModel(data, groups=villages % 2, clusters=villages).fit(seed=1)
    assert res.edges()["pvalue"].notna().all()
    with pytest.raises(sg.InputError, match="villages of this design"):
        res.invariance_test(99)


def test_no_two_designs_take_the_same_arguments():
    arguments = [frozenset(design.label_nouns) for design in registry.DESIGNS]
    assert len(set(arguments)) == len(arguments)


def test_arguments_that_no_design_takes_together_are_refused():
    with pytest.raises(sg.InputError, match="'clusters', 'households'"):
        registry.request_design(clusters="site", households="home")


def test_the_models_take_the_arguments_of_every_design():
    for model in (sg.SelectiveGraphModel, sg.SelectiveGroupModel):
        for constructor in (model, model.from_formula):
            offered = inspect.signature(constructor).parameters
            assert set(registry.list_design_arguments()) <= set(offered)
