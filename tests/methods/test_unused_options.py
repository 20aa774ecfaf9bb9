"""An option that the chosen method does not read gives a warning, and changes nothing."""

import warnings

import numpy as np
import pytest

import selgraph as sg
from selgraph._methods.registry import list_methods_by_name
from selgraph._methods.settings import COMMON_OPTIONS, SETTING_NAMES

# omega is left out: a method that adds no noise refuses it.
OTHER_VALUES = {"randomization": 0.8, "offset": "blend", "split": 0.3}


def collect_ignored(action):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = action()
    codes = [getattr(warning.message, "code", None) for warning in caught]
    return result, codes.count("option-ignored")


def test_each_option_is_common_or_has_a_value_to_try():
    assert {*COMMON_OPTIONS, *OTHER_VALUES, "omega"} == set(SETTING_NAMES)


@pytest.mark.parametrize("option", OTHER_VALUES)
@pytest.mark.parametrize("method", list_methods_by_name())
def test_an_option_warns_exactly_if_it_changes_nothing(data, method, option):
    model = sg.SelectiveGraphModel(data)
    usual, n_usual = collect_ignored(lambda: model.fit(method, seed=1))
    other, n_other = collect_ignored(
        lambda: model.fit(method, seed=1, **{option: OTHER_VALUES[option]})
    )
    is_unchanged = other.params.equals(usual.params)
    assert n_usual == 0
    assert n_other == (1 if is_unchanged else 0)
    assert any(f"{option}=" in note for note in other.notes) or not is_unchanged


def test_a_comparison_warns_once(data):
    model = sg.SelectiveGroupModel(data, np.arange(len(data)) % 2)
    _, n_warnings = collect_ignored(lambda: model.fit("fission", offset="paper", seed=1))
    assert n_warnings == 1


def test_a_study_warns_once_and_not_for_each_run(truth):
    settings = {"default": {"split": 0.3}}
    _, n_warnings = collect_ignored(
        lambda: sg.simulate.coverage_study(truth, 100, settings, runs=3, targets="pcor", seed=1)
    )
    assert n_warnings == 1


def test_a_plan_warns_of_what_the_user_gave_and_not_of_the_pilots_options(data):
    pilot = sg.SelectiveGraphModel(data).fit(randomization=0.8, seed=1)
    _, n_inherited = collect_ignored(
        lambda: sg.simulate.plan(pilot, 100, runs=2, seed=1, method="split")
    )
    _, n_given = collect_ignored(lambda: sg.simulate.plan(pilot, 100, runs=2, seed=1, split=0.3))
    assert (n_inherited, n_given) == (0, 1)
