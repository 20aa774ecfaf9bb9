"""The flags of `selgraph fit` and `selgraph plan`, and their help.

A flag that is not given is absent from the parsed arguments, so the default of the Python function
applies. Only --alpha has a default here.
"""

import argparse
from argparse import _ArgumentGroup as _Group  # this type has no public name
from collections.abc import Sequence
from typing import Any

from selgraph._cli.designs import list_design_choices, list_designs_by_flag
from selgraph._cli.wording import spell_flag
from selgraph._cli.words import NONE, CommandParser, one_of
from selgraph._data.options import CORRELATIONS, MISSING, DataOptions
from selgraph._figures.style import MEASURES
from selgraph._groups.permutation import N_PERM
from selgraph._methods.registry import list_methods_by_name
from selgraph._methods.settings import COV_TYPES, OFFSETS, Settings
from selgraph._report.differences import EDGE
from selgraph._report.pairs import NEGLIGIBLE_PCOR
from selgraph._targets.multiplicity import ADJUSTMENTS, MAX_T
from selgraph._targets.network import NODE_TERMS, WEIGHTS
from selgraph._version import __version__

Arguments = dict[str, Any]

FIGURE_FORMATS = ("png", "pdf", "svg")

_YES_OR_NO = argparse.BooleanOptionalAction
_COLUMN_LIST: dict[str, Any] = {"action": "extend", "nargs": "+", "metavar": "COLUMN"}
_DEFAULT_ALPHA = 0.05
# The help of each flag that some design takes.
_DESIGN_HELP = {
    "person": "the column that says whose row it is",
    "time": "the column of times, as numbers or as dates such as 2024-03-01T09:30; the rows may "
    "then be in any order (default: each row follows the one above it)",
    "blocks": "the column of days or scans; time may start again in each, and no lag crosses them",
    "lags": "adjust each row for the N before it; 1 gives the contemporaneous network, and --time "
    "must then count steps in whole numbers (default: 0)",
    "survey_weights": "the column of sampling weights",
    "strata": "the column of strata",
    "psu": "the column of primary sampling units, such as schools (default: each row is a unit)",
    "fpc": "the column with the number of units in the population of each row's stratum, or the "
    "share of them that was sampled",
}


def pick_given(arguments: Arguments, names: Sequence[str]) -> Arguments:
    """Return those of the named flags that the user gave."""
    return {name: arguments[name] for name in names if name in arguments}


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("selgraph", description="Inference after the graphical lasso.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True, parser_class=CommandParser)
    fit = commands.add_parser(
        "fit",
        help="select a network and test it",
        usage="selgraph fit FILE [options]",
        description="Select a network from the data in FILE, and give confidence intervals and "
        "tests that allow for the selection.",
        argument_default=argparse.SUPPRESS,
        allow_abbrev=False,
    )
    _add_fit_flags(fit)
    plan = commands.add_parser(
        "plan",
        help="simulate power and interval width against the sample size",
        usage="selgraph plan FILE --nobs N [N ...] [options]",
        description="Simulate studies of the network in FILE, to show the power and the width of "
        "the confidence intervals at each sample size.",
        argument_default=argparse.SUPPRESS,
        allow_abbrev=False,
    )
    _add_plan_flags(plan)
    return parser


def _add_fit_flags(fit: argparse.ArgumentParser) -> None:
    _add_source_flags(fit.add_argument_group("data"))
    _add_choosing_flags(fit.add_argument_group("choosing variables and participants"))
    _add_model_flags(fit.add_argument_group("the kind of data"))
    _add_design_flags(fit.add_argument_group("time series, panels and surveys"))
    _add_comparison_flags(fit.add_argument_group("comparing groups or time points"))
    _add_reading_flags(fit.add_argument_group("reading FILE, if it is not read correctly"))
    _add_method_flags(fit.add_argument_group("selecting and estimating the network"))

    tests = fit.add_argument_group("tests and confidence intervals")
    _add_hypothesis_flags(tests)
    _add_significance_flags(tests, corrected="the p-values of --top and in the files of --out")

    output = fit.add_argument_group("output")
    _add_folder_flags(output, files="a report (report.html), the tables and the saved results")
    _add_report_flags(output)

    advanced = _add_advanced_group(fit)
    advanced.add_argument(
        "--omega",
        metavar="FILE",
        help="the noise itself, one number on each line, in place of a random draw",
    )


def _add_plan_flags(plan: argparse.ArgumentParser) -> None:
    _add_study_flags(plan.add_argument_group("the study"))
    method = plan.add_argument_group(
        "selecting and estimating the network",
        "If FILE has a pilot's results, the defaults are that pilot's settings, except the seed.",
    )
    _add_method_flags(method)
    tests = plan.add_argument_group("tests and confidence intervals")
    _add_significance_flags(tests, corrected="the tests of edges")
    _add_folder_flags(plan.add_argument_group("output"), files="the table (plan.csv)")
    _add_advanced_group(plan)


def _add_source_flags(group: _Group) -> None:
    group.add_argument(
        "file",
        metavar="FILE",
        help="a table with one column for each variable (node) and one row for each participant: "
        "CSV or other text, Excel, SPSS, Stata, rds or Parquet",
    )
    group.add_argument(
        "--nobs",
        type=int,
        metavar="N",
        help="read FILE as a correlation or covariance matrix, from a sample of size N",
    )
    group.add_argument(
        "--freesurfer",
        action="store_true",
        help="read FILE as a table of brain regions from FreeSurfer or ENIGMA",
    )
    group.add_argument(
        "--rh",
        metavar="FILE",
        help="FreeSurfer's table of the right hemisphere; the main FILE is then the left one",
    )
    group.add_argument(
        "--covariates",
        metavar="FILE",
        help="a second table, whose columns other options can name. Its rows are matched by "
        "participant id, or by their order if neither file has ids, as with fMRIPrep's confounds. "
        "The codes for missing values apply to it too",
    )
    _add_communities_flag(group)


def _add_communities_flag(group: _Group) -> None:
    group.add_argument(
        "--communities",
        metavar="FILE",
        help="the community of each node, such as its subscale, for bridge centralities: a table "
        "with a header and two columns, node and community",
    )


def _add_choosing_flags(group: _Group) -> None:
    group.add_argument(
        "--columns",
        **_COLUMN_LIST,
        help="the variables in the network: names, patterns such as 'Q*', or ranges such as A1:A5 "
        "(default: all)",
    )
    group.add_argument("--drop", **_COLUMN_LIST, help="variables to leave out, in the same forms")
    group.add_argument(
        "--rows",
        action="append",
        metavar="CONDITION",
        help="use only these rows, such as 1:100, 'age >= 18' or 'site = a,b'; can be repeated",
    )
    group.add_argument(
        "--formula",
        help="adjust the nodes, left of the ~, for the covariates on its right: in "
        "'. - id ~ age + C(site)', all other columns except id are adjusted for age and site",
    )


def _add_model_flags(group: _Group) -> None:
    group.add_argument(
        "--correlation",
        **one_of("correlation", CORRELATIONS),
        help="the kind of correlation: spearman uses ranks, and polychoric is for ordinal items "
        f"(default: {DataOptions.correlation})",
    )
    group.add_argument(
        "--ordinal",
        **_COLUMN_LIST,
        help="the ordinal variables, for --correlation polychoric (default: ordered categories, "
        "and whole numbers with at most 7 different values)",
    )
    group.add_argument(
        "--missing",
        **one_of("missing", MISSING),
        help="what to do about missing values: raise stops with an error, drop (or listwise) "
        "uses the complete rows, pairwise deletes pairwise, and fiml uses full-information maximum "
        f"likelihood (default: {DataOptions.missing}; with --formula, drop)",
    )
    group.add_argument(
        "--clusters",
        metavar="COLUMN",
        help="the column that says which rows depend on each other, such as the school, the site "
        "or the person",
    )
    group.add_argument(
        "--standardize",
        action=_YES_OR_NO,
        help="whether to scale each variable to a variance of 1 (default: yes)",
    )


def _add_design_flags(group: _Group) -> None:
    choices = list_design_choices()
    group.add_argument(
        "--design",
        choices=list(choices),
        help="how the rows were collected: as one person's series, such as a scan or a diary; as "
        "the series of many persons, for the network within them; or in a weighted survey "
        "(default: the rows are independent)",
    )
    for name, designs in list_designs_by_flag().items():
        names_column = name in choices[designs[0]].column_nouns
        group.add_argument(
            spell_flag(name),
            type=str if names_column else int,
            metavar="COLUMN" if names_column else "N",
            help=f"for --design {' or '.join(designs)}: {_DESIGN_HELP[name]}",
        )


def _add_comparison_flags(group: _Group) -> None:
    group.add_argument(
        "--groups",
        metavar="COLUMN",
        help="compare the networks of the groups or time points in this column",
    )
    group.add_argument(
        "--paired",
        metavar="COLUMN",
        help="for repeated measures: the column that identifies the participant",
    )
    group.add_argument(
        "--n-perm",
        type=int,
        metavar="N",
        help=f"the number of permutations in the tests of equal networks (default: {N_PERM})",
    )


def _add_reading_flags(group: _Group) -> None:
    group.add_argument("--index", metavar="COLUMN", help="the column of participant ids")
    group.add_argument(
        "--header", action=_YES_OR_NO, help="whether the first line has the names of the variables"
    )
    group.add_argument(
        "--skip",
        type=int,
        action="append",
        metavar="LINE",
        help="the number of a line to ignore, counted from 1; can be repeated",
    )
    group.add_argument(
        "--na-values",
        action="append",
        metavar="CODE",
        help="a code that means a missing value, such as -99; can be repeated",
    )
    group.add_argument(
        "--na-in",
        action="append",
        nargs="+",
        metavar=("COLUMN", "CODE"),
        help="a column, then the codes that mean a missing value in it alone; can be repeated",
    )
    group.add_argument(
        "--transpose",
        action=_YES_OR_NO,
        help="whether the variables are in the rows, and the participants in the columns",
    )
    group.add_argument(
        "--value-labels",
        action=_YES_OR_NO,
        help="whether to read labelled values, as in SPSS, as ordered categories (default: yes)",
    )
    group.add_argument(
        "--sep",
        type=_unescape_tab,
        metavar="CHARACTER",
        help="what separates the columns, such as ';', or '\\t' for a tab",
    )
    group.add_argument("--decimal", metavar="MARK", help="the decimal mark: '.' or ','")
    group.add_argument("--encoding", help="the character encoding of a text file, such as cp1252")
    group.add_argument("--sheet", help="the name of the sheet in an Excel workbook")


def _unescape_tab(text: str) -> str:
    """A tab is hard to type in a shell, so a backslash and a t stand for one."""
    return text.replace("\\t", "\t")


def _add_method_flags(group: _Group) -> None:
    group.add_argument(
        "--method", **one_of("method", list_methods_by_name()), help=_describe_methods()
    )
    group.add_argument(
        "--lam",
        metavar="PENALTY",
        help="the lasso's penalty, lambda; a larger one selects fewer edges. Give a number; "
        "sparse, for hundreds of nodes or more; ebic, to tune it by the extended Bayesian "
        "information criterion, if the method allows that; or a file with a matrix that has a "
        "penalty for each pair of nodes (default: ebic under edgewise; otherwise set by the "
        "numbers of participants and nodes)",
    )
    group.add_argument(
        "--ebic-gamma",
        type=float,
        metavar="GAMMA",
        help="for a penalty tuned by ebic: the criterion's gamma, as in qgraph; a larger one "
        f"selects fewer edges, and 0 gives the ordinary BIC (default: {Settings.ebic_gamma})",
    )
    group.add_argument(
        "--l1-ratio",
        type=float,
        metavar="SHARE",
        help="the share of the penalty that is lasso; the rest is ridge, which makes it an elastic "
        f"net (default: {Settings.l1_ratio:g})",
    )
    group.add_argument(
        "--randomization",
        metavar="SD",
        help="the standard deviation of the noise that is added before edges are selected; more "
        "noise leaves more information for the intervals, and less for the selection "
        f"(default: {Settings.randomization}). Advanced: a file with the noise's covariance matrix",
    )
    group.add_argument(
        "--cov-type",
        choices=COV_TYPES,
        help="what the standard errors assume: robust allows for data that are not normally "
        "distributed, and nonrobust does not (default: robust, where the method and the data "
        "allow it). Advanced: elliptical allows for heavy tails only; sandwich assumes no "
        "distribution, but needs a large sample",
    )
    group.add_argument(
        "--penalize-diagonal",
        action=_YES_OR_NO,
        help="whether the penalty also covers the diagonal of the inverse covariance matrix "
        "(default: yes, except under edgewise)",
    )
    group.add_argument(
        "--split",
        type=float,
        metavar="SHARE",
        help="for --method split: the share of the sample that selects the edges "
        f"(default: {Settings.split})",
    )
    group.add_argument(
        "--seed",
        type=int,
        help="a whole number that fixes every random step, so that the results can be reproduced "
        "(default: a new one, which is printed; a fit by edgewise needs none)",
    )


def _describe_methods() -> str:
    """Return the help of --method, from what each registered method says of itself."""
    ordinary = []
    advanced = []
    for name, method in list_methods_by_name().items():
        entry = f"{name} ({method.help})"
        if method.traits.is_for_comparison:
            advanced.append(entry)
        else:
            ordinary.append(entry)
    text = (
        "how the intervals allow for the selection of the edges "
        f"(default: {Settings.method}): {', '.join(ordinary)}. "
        f"Advanced, for comparison only: {', '.join(advanced)}"
    )
    return text.replace("%", "%%")  # argparse reads a single one as a placeholder


def _add_hypothesis_flags(group: _Group) -> None:
    group.add_argument(
        "--test",
        action="append",
        metavar="HYPOTHESIS",
        help="a hypothesis to test, such as 'NS[a] - NS[b]', that nodes a and b have the same "
        "node strength; see --measures for other centralities; can be repeated",
    )
    group.add_argument(
        "--top",
        type=int,
        metavar="N",
        help="also list the N edges with the largest estimates, with confidence intervals that "
        "are widened to allow for that ranking",
    )
    group.add_argument(
        "--weights",
        type=_check_edge_weights,
        choices=WEIGHTS,
        help="the weights of the edges: pcor for partial correlations, or precision for entries "
        "of the inverse covariance matrix (default: pcor, where the method has them)",
    )


def _check_edge_weights(text: str) -> str:
    """A survey's analyst will try this flag for the sampling weights."""
    if text not in WEIGHTS:
        raise argparse.ArgumentTypeError(
            f"Give {' or '.join(WEIGHTS)}, or name a column of sampling weights in "
            f"--survey-weights. {text!r} is no kind of edge weight."
        )
    return text


def _add_significance_flags(group: _Group, corrected: str) -> None:
    group.add_argument(
        "--alpha",
        type=float,
        default=_DEFAULT_ALPHA,
        help="the significance level; 0.05 gives 95%% confidence intervals "
        f"(default: {_DEFAULT_ALPHA})",
    )
    group.add_argument(
        "--adjust",
        **one_of("adjust", [*ADJUSTMENTS, MAX_T, NONE]),
        metavar="METHOD",
        help=f"correct {corrected} for multiple testing: holm and {MAX_T} control the chance of "
        "any false positive, and fdr_bh (or BH) the false discovery rate. All choices: "
        "%(choices)s (default: none)",
    )


def _add_folder_flags(group: _Group, files: str) -> None:
    group.add_argument("--out", metavar="FOLDER", help=f"write {files} to this folder")
    group.add_argument(
        "--figures", choices=FIGURE_FORMATS, help="also write figures there, in this format"
    )
    group.add_argument(
        "--overwrite", action="store_true", help="replace files that are already in the folder"
    )
    group.add_argument(
        "--n-jobs",
        type=int,
        metavar="N",
        help="the number of processor cores for repeated fits; -1 uses all of them",
    )


def _add_report_flags(group: _Group) -> None:
    measures = ", ".join(f"{measure} ({_spell_out(measure)})" for measure in NODE_TERMS)
    group.add_argument(
        "--measures",
        nargs="+",
        **one_of("measures", NODE_TERMS),
        metavar="MEASURE",
        help=f"the centralities to write, by their codes or names: {measures}",
    )
    group.add_argument(
        "--nodes", **_COLUMN_LIST, help="write centralities and figures for these nodes only"
    )
    group.add_argument(
        "--differences",
        **one_of("measure", [*NODE_TERMS, EDGE]),
        metavar="MEASURE",
        help="also test the difference between every two nodes in one of the --measures, or with "
        f"'{EDGE}', between every two edges",
    )
    group.add_argument(
        "--negligible",
        type=float,
        metavar="SIZE",
        help="for --method edgewise, whose pairs.csv judges every pair of nodes: the size below "
        f"which a partial correlation does not matter to you (default: {NEGLIGIBLE_PCOR})",
    )
    group.add_argument(
        "--stability",
        type=int,
        metavar="RUNS",
        help="also repeat the fit this many times with new noise, to show how the edges, and with "
        "--groups the tests of equal networks, depend on the seed",
    )
    group.add_argument(
        "--stability-measure",
        **one_of("measure", NODE_TERMS),
        metavar="MEASURE",
        help="with --stability: also show how the nodes' estimates and ranks in one of the "
        "--measures depend on the seed",
    )
    group.add_argument(
        "--case-drop",
        type=int,
        metavar="RUNS",
        help="for --method edgewise: also select the network this many times, such as 1000, from "
        "parts of the sample, for the correlation-stability (CS) coefficient of bootnet",
    )
    group.add_argument(
        "--layout",
        choices=["spring", "circle"],
        help="how the figure places the nodes: spring draws connected nodes together "
        "(default: spring)",
    )


def _spell_out(measure: str) -> str:
    """Return a measure's name in lower case, without a symbol that a console may not have."""
    name, _, _ = MEASURES[measure].partition(" (")
    return name.lower()


def _add_study_flags(group: _Group) -> None:
    group.add_argument(
        "file",
        metavar="FILE",
        help="the network that you expect: the results.selgraph that 'selgraph fit --out' wrote "
        "for a pilot study, or a matrix of partial correlations",
    )
    group.add_argument(
        "--nobs", type=int, nargs="+", required=True, metavar="N", help="the sample sizes to try"
    )
    group.add_argument(
        "--target",
        dest="targets",
        action="append",
        metavar="HYPOTHESIS",
        help="what the study should detect: 'edges' for the average true edge, or a hypothesis "
        "such as 'NS[a] - NS[b]', a difference in node strength; can be repeated (default: the "
        "average, the strongest and the median edge)",
    )
    group.add_argument(
        "--runs", type=int, help="the number of simulated studies of each size (default: 200)"
    )
    _add_communities_flag(group)


def _add_advanced_group(command: argparse.ArgumentParser) -> _Group:
    """Add the last group of a command, with the flag that both commands have in it."""
    group = command.add_argument_group(
        "advanced",
        "For comparison with Guglielmini, Claeskens and Panigrahi (arXiv:2503.24311). An analysis "
        "of data does not need these options.",
    )
    group.add_argument(
        "--offset",
        choices=OFFSETS,
        help="the version of the selective maximum likelihood estimator: paper is the published "
        "one, and blend and taper are variants of it. Their intervals miss the strengths of hubs "
        f"too often (default: {Settings.offset})",
    )
    return group
