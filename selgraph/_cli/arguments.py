"""The flags of `selgraph fit` and `selgraph plan`."""

import argparse
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from selgraph._data.options import CORRELATIONS, MISSING, DataOptions
from selgraph._groups.permutation import N_PERM
from selgraph._methods.registry import list_methods_by_name
from selgraph._methods.settings import COV_TYPES, OFFSETS, Settings
from selgraph._report.differences import EDGE
from selgraph._targets.multiplicity import ADJUSTMENTS, MAX_T
from selgraph._targets.network import NODE_TERMS, WEIGHTS
from selgraph._version import __version__

Arguments = dict[str, Any]  # a flag with no default is absent unless it was given


def pick_given(arguments: Arguments, names: Sequence[str]) -> Arguments:
    return {name: arguments[name] for name in names if name in arguments}


def parser() -> argparse.ArgumentParser:
    whole = argparse.ArgumentParser("selgraph", description="Inference after the graphical lasso.")
    whole.add_argument("--version", action="version", version=__version__)
    command = partial(
        whole.add_subparsers(dest="command", required=True).add_parser,
        argument_default=argparse.SUPPRESS,
        allow_abbrev=False,
    )
    _add_fit(
        command("fit", help="select a network and test it", usage="selgraph fit FILE [options]")
    )
    _add_plan(command("plan", help="simulate power and interval width against the sample size"))
    return whole


def _add_fit(fit: argparse.ArgumentParser) -> None:
    switch = argparse.BooleanOptionalAction
    add = fit.add_argument_group("data").add_argument
    add("file", metavar="FILE", help="text, Excel, SPSS, Stata, rds or Parquet; a column a node")
    add(
        "--nobs", type=int, metavar="N", help="FILE is a correlation or covariance matrix of N rows"
    )
    add("--freesurfer", action="store_true", help="FILE is one table of FreeSurfer's or ENIGMA's")
    add("--rh", metavar="FILE", help="FreeSurfer's right table; FILE is then the left one")
    add("--covariates", metavar="FILE", help="more columns for other flags, matched by subject id")
    several: Arguments = {"action": "extend", "nargs": "+", "metavar": "COLUMN"}
    add("--columns", **several, help="the nodes: names, patterns as in 'Q*', or ranges as in A1:A5")
    add("--drop", **several, help="columns to leave out, in the same way")
    add("--rows", action="append", help="such as 1:100, 'age >= 18' or 'site = a,b'; repeatable")
    add("--formula", help="nodes ~ covariates, as in '. - id ~ age + C(site)'")
    add("--communities", metavar="FILE", help="a header, then rows of: node, community")
    add("--correlation", choices=CORRELATIONS, help=f"default: {DataOptions.correlation}")
    add("--ordinal", **several, help="for polychoric; default: whole numbers with at most 7 values")
    add("--missing", choices=MISSING, help="default: raise; with a formula, drop")
    add("--clusters", metavar="COLUMN", help="the site or person whose rows depend on each other")
    add("--groups", metavar="COLUMN", help="compare the networks of these groups or times")
    add("--paired", metavar="COLUMN", help="with --groups: the person, who can be in several")
    add("--standardize", action=switch, help="default: yes")

    add = fit.add_argument_group("reading FILE, where it is ambiguous").add_argument
    add("--index", metavar="COLUMN", help="the column of subject ids")
    add("--header", action=switch, help="whether the first line holds the names")
    add("--skip", type=int, action="append", metavar="LINE", help="a line to leave out; repeatable")
    add("--na-values", action="append", metavar="TEXT", help="a code for missing; repeatable")
    add(
        "--na-in",
        action="append",
        nargs="+",
        metavar=("COLUMN", "CODE"),
        help="a column, then its own codes for missing; repeatable",
    )
    add("--transpose", action=switch, help="whether the nodes are in rows")
    add("--value-labels", action=switch, help="labels become ordered categories; default: yes")
    add("--sep", type=lambda text: text.replace("\\t", "\t"), help="the separator")
    add("--decimal", metavar="MARK", help="the decimal mark")
    add("--encoding", help="such as cp1252")
    add("--sheet", help="the sheet of a workbook")

    add = fit.add_argument_group("fit").add_argument
    add("--method", choices=list(list_methods_by_name()), help=f"default: {Settings.method}")
    add("--lam", help="the penalty: a number, 'sparse', 'ebic', or a file with a p x p matrix")
    add("--l1-ratio", type=float, help="below 1 for the elastic net")
    add(
        "--randomization",
        help=f"sigma (default {Settings.randomization}), or a d x d file",
    )
    add("--cov-type", choices=COV_TYPES, help="default: robust, where the method has it")
    add("--penalize-diagonal", action=switch, help="default: yes")
    add("--offset", choices=OFFSETS, help=f"default: {Settings.offset}")
    add("--split", type=float, help=f"the share of rows that select (default {Settings.split})")
    add("--seed", type=int, help="default: a new one, which is printed")
    add("--omega", metavar="FILE", help="the draw of the noise, one number a line")

    add = fit.add_argument_group("output").add_argument
    add("--test", action="append", default=[], help="such as 'NS[a] - NS[b]'; repeatable")
    add("--weights", choices=WEIGHTS, default=None, help="default: pcor")
    add("--n-perm", type=int, default=None, help=f"with --groups (default {N_PERM})")
    _add_output(add, "report.html, the tables and the saved results")
    add("--measures", nargs="+", choices=NODE_TERMS, help="the centralities in --out")
    add("--nodes", **several, help="only these nodes get centralities and figures in --out")
    pairs = [*NODE_TERMS, EDGE]
    add("--differences", choices=pairs, default=None, help="also test all pairs, in --out")
    add("--stability", type=int, metavar="RUNS", help="also rerun with fresh noise, in --out")
    add("--layout", choices=["spring", "circle"], help="of the network; default: spring")


def _add_plan(plan: argparse.ArgumentParser) -> None:
    add = plan.add_argument
    add("file", metavar="FILE", help="a pilot's results.selgraph, or partial correlations")
    add("--nobs", type=int, nargs="+", required=True, metavar="N", help="the sample sizes")
    add("--target", dest="targets", action="append", help="'edges' or a hypothesis; repeatable")
    add("--runs", type=int, help="for each sample size (default 200)")
    add(
        "--method",
        choices=list(list_methods_by_name()),
        help=f"default: the pilot's, or {Settings.method}",
    )
    add("--seed", type=int, help="default: a new one, which is printed")
    _add_output(add, "plan.csv")


def _add_output(add: Callable[..., Any], files: str) -> None:
    add("--alpha", type=float, default=0.05, help="default: 0.05")
    add(
        "--adjust",
        choices=[*ADJUSTMENTS, MAX_T],
        default=None,
        metavar="METHOD",
        help="for multiplicity: holm, fdr_bh, max-t, ...",
    )
    add("--n-jobs", type=int, metavar="N", help="workers for reruns; -1 uses all cores")
    add("--out", metavar="FOLDER", help=f"write {files} here")
    add("--figures", choices=["png", "pdf", "svg"], default=None, help="also draw figures in --out")
    add("--overwrite", action="store_true", default=False, help="replace files in --out")
