"""Everything public has typed and documented parameters, an example, and its columns listed."""

import inspect
import re
import typing
from collections.abc import Mapping
from typing import Any

import pandas as pd
import pytest

import selgraph as sg
from scripts.api_reference import Entry, find_first_name, list_entries, split_names

# Users receive these, so their constructors are not public.
CLASSES_THAT_THE_PACKAGE_MAKES = {
    "CaseDrop",
    "Contrasts",
    "FitError",
    "FitSummary",
    "InputError",
    "JointTest",
    "Selection",
    "SelectiveGraphResults",
    "SelectiveGroupResults",
    "SelgraphWarning",
    "datasets.Dataset",
    "simulate.Truth",
}
OPEN_BY_NATURE = {
    "r.run": ["**values"],  # the caller names the R variables
    "r.from_r": ["return"],  # the type follows that of the R object
}
TABLES_WHOSE_COLUMNS_THE_DATA_NAME = {
    "SelectiveGraphModel.corr",
    "SelectiveGraphResults.adjacency",
    "SelectiveGraphResults.cov_params",
    "SelectiveGraphResults.partial_corr",
    "SelectiveGraphResults.precision",
    "read_matrix",
    "read_table",
    "simulate.Truth.adjacency",
    "simulate.Truth.precision",
    "simulate.Truth.sample",
}
# Each function's arguments are names of fixtures.
TABLE_MAKERS = {
    "SelectiveGraphResults.centrality": lambda res: res.centrality(adjust="holm", n_boot=199),
    "SelectiveGraphResults.check_calibration": lambda res: res.check_calibration(3, seed=1),
    "SelectiveGraphResults.conf_int": lambda res: res.conf_int(),
    "SelectiveGraphResults.differences": lambda res: pd.concat(
        [res.differences("EI", adjust="holm"), res.differences("edge", adjust="holm")]
    ),
    "SelectiveGraphResults.edges": lambda model: model.fit("edgewise").edges(adjust="holm"),
    "SelectiveGraphResults.layout": lambda res: res.layout(),
    "SelectiveGraphResults.pairs": lambda model: model.fit("edgewise").pairs(),
    "SelectiveGraphResults.stability": lambda res: pd.concat(
        [res.stability(3, adjust="holm", seed=1), res.stability(3, measure="EI")]
    ),
    "SelectiveGroupResults.all_pairs": lambda compared_by_sex: compared_by_sex.all_pairs(99),
    "SelectiveGroupResults.centrality": lambda compared_by_sex: compared_by_sex.centrality(
        adjust="holm", n_boot=199
    ),
    "SelectiveGroupResults.edges": lambda compared_by_sex: compared_by_sex.edges(adjust="holm"),
    "SelectiveGroupResults.invariance_test": lambda compared_by_sex: (
        compared_by_sex.invariance_test(99)
    ),
    "SelectiveGroupResults.stability": lambda compared_by_sex: pd.concat(
        [compared_by_sex.stability(2, n_perm=99), compared_by_sex.stability(2, measure="EI")]
    ),
    "Contrasts.summary_frame": lambda res: res.t_test("EI[a]").summary_frame(),
    "JointTest.summary_frame": lambda res: res.wald_test("EI[a], EI[b]").summary_frame(),
    "r.compare": lambda r, res: r.compare(res),
    "simulate.coverage_study": lambda truth: sg.simulate.coverage_study(truth, 100, runs=3, seed=1),
    "simulate.plan": lambda truth: sg.simulate.plan(truth, 100, runs=3, adjust="holm", seed=1),
}

ENTRIES = {entry.name: entry for entry in list_entries() if find_first_name(entry) == entry.name}
WITH_SIGNATURES = [name for name in ENTRIES if name not in CLASSES_THAT_THE_PACKAGE_MAKES]
CALLABLES = [name for name in WITH_SIGNATURES if not ENTRIES[name].is_property]


# The checks. Each returns what is wrong.


def spell_parameter(parameter):
    stars = {parameter.VAR_POSITIONAL: "*", parameter.VAR_KEYWORD: "**"}
    return stars.get(parameter.kind, "") + parameter.name


def find_parameter_mismatches(entry):
    sections = entry.parse_docstring()
    documented = []
    for field in sections["Parameters"] + sections["Other Parameters"]:
        documented += split_names(field)
    accepted = [spell_parameter(parameter) for parameter in entry.list_parameters()]
    undocumented = [f"{name} is not documented" for name in accepted if name not in documented]
    unknown = [f"{name} is not a parameter" for name in documented if name not in accepted]
    return undocumented + unknown


def read_signature(entry):
    if isinstance(entry.value, property):
        return inspect.signature(entry.value.fget)
    if entry.is_property:  # a cached one
        return inspect.signature(entry.value.func)
    return inspect.signature(entry.value)


def has_any(annotation):
    """Whether an annotation is missing, is `Any`, or holds it as `list[Any]` does."""
    if isinstance(annotation, typing.ForwardRef):
        annotation = annotation.__forward_arg__
    if isinstance(annotation, str):
        return re.search(r"\bAny\b", annotation) is not None
    origin = typing.get_origin(annotation)
    if origin is None:
        return annotation is Any or annotation is inspect.Signature.empty
    if origin.__module__.startswith("numpy"):  # its aliases leave shapes and dtypes open
        return False
    arguments = typing.get_args(annotation)
    if origin is Mapping:  # keys are invariant, so only Any admits both str and int keys
        arguments = arguments[1:]
    return any(has_any(argument) for argument in arguments)


def find_open_types(entry):
    signature = read_signature(entry)
    found = []
    for parameter in signature.parameters.values():
        is_open = parameter.kind is parameter.VAR_KEYWORD or has_any(parameter.annotation)
        if is_open and parameter.name != "self":
            found.append(spell_parameter(parameter))
    if has_any(signature.return_annotation):
        found.append("return")
    return found


def has_example(entry):
    return any(line.startswith(">>>") for line in entry.parse_docstring()["Examples"])


def find_unnamed_columns(entry, table):
    """Return the columns that neither Returns nor Notes has in backticks."""
    sections = entry.parse_docstring()
    lines = list(sections["Notes"])
    for field in sections["Returns"]:
        lines += field.desc
    named = re.findall(r"`+([^`]+)`+", " ".join(lines))
    return [column for column in table.columns if str(column) not in named]


# The package passes them.


@pytest.mark.parametrize("name", CALLABLES)
def test_the_documented_parameters_are_those_of_the_signature(name):
    assert find_parameter_mismatches(ENTRIES[name]) == []


@pytest.mark.parametrize("name", WITH_SIGNATURES)
def test_no_type_is_left_open(name):
    assert find_open_types(ENTRIES[name]) == OPEN_BY_NATURE.get(name, [])


@pytest.mark.parametrize("name", CALLABLES)
def test_there_is_an_example(name):
    assert has_example(ENTRIES[name])


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=[pytest.mark.r] if name.startswith("r.") else [])
        for name in TABLE_MAKERS
    ],
)
def test_every_column_is_named(name, request):
    make_table = TABLE_MAKERS[name]
    fixture_names = inspect.signature(make_table).parameters
    table = make_table(**{fixture: request.getfixturevalue(fixture) for fixture in fixture_names})
    assert find_unnamed_columns(ENTRIES[name], table) == []


def test_no_table_escapes_the_check_of_its_columns():
    returning_tables = {
        name
        for name in WITH_SIGNATURES
        if "DataFrame" in str(read_signature(ENTRIES[name]).return_annotation)
    }
    assert returning_tables == set(TABLE_MAKERS) | TABLES_WHOSE_COLUMNS_THE_DATA_NAME


# Each check can fail.


def careless(size: int, shape, scale: list[Any] | None, kind: "Any", **options: int) -> Any:
    """Tabulate something.

    Parameters
    ----------
    shape, scale, kind, colour : object
        None of them changes `pvalue`.

    Returns
    -------
    DataFrame
        The `estimate` and `pvalue_adj`.

    Examples
    --------
    None yet.
    """


CARELESS = Entry("careless", careless)


def test_undocumented_and_unknown_parameters_are_found():
    assert find_parameter_mismatches(CARELESS) == [
        "size is not documented",
        "**options is not documented",
        "colour is not a parameter",
    ]


def test_open_types_are_found():
    assert find_open_types(CARELESS) == ["shape", "scale", "kind", "**options", "return"]


def test_an_examples_section_without_code_is_found():
    assert not has_example(CARELESS)


def test_an_unnamed_column_is_found():
    table = pd.DataFrame(columns=["estimate", "pvalue", "pvalue_adj"])
    assert find_unnamed_columns(CARELESS, table) == ["pvalue"]
