"""Python, R and the command line offer the same options, with the same defaults and choices.

Each side is read from the thing itself: Python's signatures, R's `formals()` and help pages, and
the parser. Python is the reference, and the tables below list every way in which the others differ.
"""

import argparse
import inspect
import re
from typing import Literal, NamedTuple, get_args, get_origin, get_type_hints

import pytest

import selgraph as sg
from selgraph._cli.arguments import build_parser
from selgraph._methods.registry import list_methods_by_name
from selgraph._study.plan import INHERITED
from tests.helpers.paths import ROOT

Model = sg.SelectiveGraphModel
GroupModel = sg.SelectiveGroupModel
MODEL = [Model, Model.from_formula, Model.from_covariance, Model.fit]
GROUP_MODEL = [GroupModel, GroupModel.from_formula, GroupModel.fit]
READERS = [sg.read_table, sg.read_matrix, sg.read_freesurfer]

# The input is positional, and each language names it in its own way.
INPUTS = {"self", "data", "cov", "formula", "x", "path", "lh", "network", "file", "..."}


class Twin(NamedTuple):
    """The Python functions that an R function or a command stands for, and how it differs.

    `lacks` and `adds` give the reason for each option that only one side has.
    """

    python: list
    lacks: dict[str, str]
    adds: dict[str, str]


NA_IN = {"na_in": "na_values takes a named list for that"}
TABLE_ONLY = ["index", "header", "na_values", "transpose", "value_labels"]
R_FUNCTIONS = {
    "selgraph": Twin(MODEL, lacks={}, adds={}),
    "selgraph_groups": Twin(
        GROUP_MODEL,
        lacks=dict.fromkeys(["offset", "standardize"], "for groups, Python takes only its default"),
        adds={"n_perm": "an R fit holds no rows, so it is permuted at once"},
    ),
    "time_series": Twin([sg.TimeSeries], lacks={}, adds={}),
    "panel": Twin([sg.Panel], lacks={}, adds={}),
    "survey_design": Twin([sg.Survey], lacks={}, adds={}),
    "read_data": Twin([sg.read_table], lacks={}, adds={}),
    "read_correlations": Twin(
        [sg.read_matrix],
        lacks=NA_IN | dict.fromkeys(TABLE_ONLY, "it goes through the dots, to be refused"),
        adds={},
    ),
    "read_freesurfer": Twin([sg.read_freesurfer], lacks=NA_IN, adds={}),
    "plan_sample_size": Twin(
        [sg.simulate.plan],
        lacks={"alpha": "R's custom is level"},
        adds={"level": "it is 1 - alpha", "communities": "in Python, a Truth carries them"},
    ),
}
R_DEFAULTS_THAT_DIFFER = {"missing": "NULL picks the default with or without a formula"}

FILE_FLAGS = dict.fromkeys(["out", "figures", "overwrite"], "Python returns what a command writes")
RESULTS_FLAGS = dict.fromkeys(
    [
        "alpha", "adjust", "weights", "test", "top", "n_perm", "measures", "nodes", "differences",
        "negligible", "stability", "stability_measure", "case_drop", "layout", "n_jobs",
    ],
    "in Python, it belongs to a method of the results",
)  # fmt: skip
DESIGNS = {"time-series": sg.TimeSeries, "panel": sg.Panel, "survey": sg.Survey}
RENAMED_FLAGS = {"weights": "survey_weights"}  # --weights is for the edges
DESIGN_FLAGS = {
    RENAMED_FLAGS.get(name, name): "in Python, it belongs to a design"
    for design in DESIGNS.values()
    for name in inspect.signature(design).parameters
}
COMMANDS = {
    "fit": Twin(
        MODEL + GROUP_MODEL + READERS,
        lacks={"subset": "--rows does that"},
        adds={
            **FILE_FLAGS,
            **RESULTS_FLAGS,
            **DESIGN_FLAGS,
            **dict.fromkeys(["columns", "drop", "rows", "covariates"], "pandas does that"),
            "freesurfer": "it chooses the reader",
        },
    ),
    "plan": Twin(
        [sg.simulate.plan],
        lacks={},
        adds=FILE_FLAGS | {"communities": "in Python, a Truth carries them"},
    ),
}
FLAGS_WITH_FREE_TEXT = {
    "lam": "it also takes a number or a file",
    "decimal": "the reader checks it, and argparse would show {.,,}",
}


# Python's side.


def read_defaults(functions):
    """Return each option's default. Where two functions have the option, the first one counts."""
    defaults = {}
    for function in functions:
        for name, parameter in inspect.signature(function).parameters.items():
            if name not in INPUTS:
                defaults.setdefault(name, parameter.default)
    of_fit = inspect.signature(Model.fit).parameters
    for name, default in defaults.items():
        if default is INHERITED:
            defaults[name] = of_fit[name].default
    return defaults


def list_words(annotation):
    """Return the strings that the Literals in an annotation allow."""
    if get_origin(annotation) is Literal:
        return {word for word in get_args(annotation) if isinstance(word, str)}
    return set().union(*map(list_words, get_args(annotation)))


def read_choices(functions):
    choices = {}
    for function in functions:
        annotated = function.__init__ if inspect.isclass(function) else function
        for name, annotation in get_type_hints(annotated).items():
            words = list_words(annotation)
            if words:
                assert choices.setdefault(name, words) == words, f"{function} differs in {name}"
    return choices


def assert_same_names(names, twin):
    in_python = set(read_defaults(twin.python))
    assert in_python - set(names) == set(twin.lacks)
    assert set(names) - in_python - INPUTS == set(twin.adds)


def test_the_group_model_has_the_options_of_one_network():
    assert read_defaults([GroupModel.fit]) == read_defaults([Model.fit])
    for of_groups, of_one in [(GroupModel, Model), (GroupModel.from_formula, Model.from_formula)]:
        labels = {"groups": None, "paired": None}
        assert read_defaults([of_groups]) == read_defaults([of_one]) | labels


def test_plan_has_the_options_of_fit():
    of_fit = set(read_defaults([Model.fit]))
    assert of_fit - set(read_defaults([sg.simulate.plan])) == {"omega"}  # each run draws its own


def test_pythons_help_names_each_method():
    entry = re.search(r"^method :.*\n(?: +.*\n|\n)*", inspect.getdoc(Model.fit), re.MULTILINE)[0]
    for name in list_methods_by_name():
        assert f'"{name}"' in entry


# R's side.

R_FORMALS = """
has_no_default <- function(default) identical(default, quote(expr = ))
arguments <- formals(getExportedValue("selgraph", name))
list(
  names = as.list(names(arguments)),
  defaults = lapply(Filter(Negate(has_no_default), arguments), eval)
)
"""


def read_r_help(option):
    """Return what the help page of selgraph() says of an option, there and as an advanced one."""
    page = (ROOT / "r-bridge/man/selgraph.Rd").read_text("utf-8")
    flags = re.MULTILINE | re.DOTALL
    entry = re.search(rf"^\\item\{{{option}\}}.*?(?=^\\item\{{)", page, flags)[0]
    advanced = re.findall(rf"\\item\{{\\code\{{{option}\b.*?(?=\\item|^\}})", page, flags)
    return " ".join([entry, *advanced])


@pytest.mark.r
@pytest.mark.parametrize("function", R_FUNCTIONS)
def test_r_has_pythons_options_and_defaults(r, function):
    twin = R_FUNCTIONS[function]
    formals = r.from_r(r.run(R_FORMALS, name=function))
    assert_same_names(formals["names"], twin)
    for name, default in read_defaults(twin.python).items():
        if name in twin.lacks or name in R_DEFAULTS_THAT_DIFFER:
            continue
        if default is inspect.Parameter.empty:
            assert formals["defaults"].get(name) is None, name
        elif default == ():
            assert formals["defaults"][name] == [], name
        else:
            assert formals["defaults"][name] == default, name


@pytest.mark.r
def test_the_defaults_that_r_spells_differently_mean_the_same(r):
    code = "selgraph:::list_data_options(NULL, 'pearson', NULL, NULL, has_formula)$missing"
    for has_formula, function in [(False, Model), (True, Model.from_formula)]:
        in_r = r.from_r(r.run(code, has_formula=has_formula))
        assert in_r == read_defaults([function])["missing"]
    level = r.from_r(r.run("formals(plan_sample_size)$level"))
    assert 1 - level == pytest.approx(read_defaults([sg.simulate.plan])["alpha"])


def test_rs_help_names_each_method_and_every_other_choice():
    """R leaves the check of a choice to Python, so only its help can fall behind."""
    choices = read_choices(MODEL) | {"method": list_methods_by_name()}
    for option, words in choices.items():
        text = read_r_help(option)
        for word in words:
            assert f'"{word}"' in text, option


# The command line's side.


def read_flags(command):
    """Return the parser's action for each option of a command."""
    actions = build_parser()._actions
    commands = next(action for action in actions if action.dest == "command")
    flags = {action.dest: action for action in commands.choices[command]._actions}
    del flags["help"]
    return flags


def spell_default(default):
    if isinstance(default, bool):
        return "yes" if default else "no"
    return default if isinstance(default, str) else f"{default:g}"


@pytest.mark.parametrize("command", COMMANDS)
def test_the_command_line_has_pythons_options(command):
    assert_same_names(read_flags(command), COMMANDS[command])


@pytest.mark.parametrize("command", COMMANDS)
def test_the_command_line_uses_and_shows_pythons_defaults(command):
    flags = read_flags(command)
    for name, default in read_defaults(COMMANDS[command].python).items():
        if name not in flags:
            continue
        assert flags[name].default in (argparse.SUPPRESS, default), name
        if default not in (None, (), inspect.Parameter.empty):
            shown = re.search(r"\(default: ([^;)]*)", flags[name].help)
            assert shown, name
            assert shown[1] == spell_default(default), name


@pytest.mark.parametrize("command", COMMANDS)
def test_the_command_line_has_pythons_choices(command):
    flags = read_flags(command)
    for name, words in read_choices(COMMANDS[command].python).items():
        if name in FLAGS_WITH_FREE_TEXT:
            assert all(word in flags[name].help for word in words), name
        else:
            assert set(flags[name].choices) - {"none"} == words, name


def test_the_command_line_has_each_design_with_its_options_and_defaults():
    flags = read_flags("fit")
    assert list(flags["design"].choices) == list(DESIGNS)
    for design_name, design in DESIGNS.items():
        for name, default in read_defaults([design]).items():
            flag = flags[RENAMED_FLAGS.get(name, name)]
            assert design_name in flag.help.partition(":")[0], name
            if default not in (None, inspect.Parameter.empty):
                assert f"(default: {spell_default(default)})" in flag.help, name
