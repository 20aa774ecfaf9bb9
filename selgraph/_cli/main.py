"""The command line: `selgraph fit FILE`."""

import argparse
import io
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from selgraph._cli.export import export
from selgraph._data.design import CORRELATIONS, MISSING, Treatment
from selgraph._errors import FitError, InputError, SelgraphWarning, listing
from selgraph._files.freesurfer import read_freesurfer
from selgraph._files.table import read_table
from selgraph._group_model import SelectiveGroupModel
from selgraph._group_results import SelectiveGroupResults
from selgraph._groups.permutation import N_PERM
from selgraph._model import SelectiveGraphModel
from selgraph._settings import COV_TYPES, METHODS, OFFSETS, SETTING_NAMES, Settings
from selgraph._targets.multiplicity import ADJUSTMENTS, MAX_T
from selgraph._targets.network import NODE_TERMS, WEIGHTS
from selgraph._version import __version__

_READING = ("index", "header", "skip", "na_values", "sep", "decimal", "encoding", "sheet")


def main(arguments: Sequence[str] | None = None) -> int:
    options = vars(_parser().parse_args(arguments))
    if isinstance(sys.stdout, io.TextIOWrapper):  # a name may not fit the console's encoding
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", SelgraphWarning)
            warnings.showwarning = lambda message, *_, **__: _say(f"warning: {message}")
            _fit(options)
    except BrokenPipeError:
        return 1
    except (InputError, FitError, OSError, ImportError) as error:
        _say(f"error: {error}")
        return 1
    except KeyboardInterrupt:
        _say("interrupted")
        return 130
    return 0


def _say(message: str) -> None:
    print(f"selgraph: {message}", file=sys.stderr)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("selgraph", description="Inference after the graphical lasso.")
    parser.add_argument("--version", action="version", version=__version__)
    fit = parser.add_subparsers(dest="command", required=True).add_parser(
        "fit",
        help="select a network and test it",
        usage="selgraph fit FILE [options]",
        argument_default=argparse.SUPPRESS,
        allow_abbrev=False,
    )
    switch = argparse.BooleanOptionalAction
    add = fit.add_argument_group("data").add_argument
    add("file", metavar="FILE", help="CSV, TSV, text or xlsx, with one column per node")
    add("--rh", metavar="FILE", help="FreeSurfer's right table; FILE is then the left one")
    add("--formula", help="nodes ~ covariates, as in '. - id ~ age + C(site)'")
    add("--communities", metavar="FILE", help="a header, then rows of: node, community")
    add("--correlation", choices=CORRELATIONS, help=f"default: {Treatment.correlation}")
    add(
        "--ordinal",
        action="extend",
        nargs="+",
        metavar="COLUMN",
        help="for polychoric; default: whole numbers with at most 7 values",
    )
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
    add("--sep", type=lambda text: text.replace("\\t", "\t"), help="the separator")
    add("--decimal", metavar="MARK", help="the decimal mark")
    add("--encoding", help="such as cp1252")
    add("--sheet", help="the sheet of a workbook")

    add = fit.add_argument_group("fit").add_argument
    add("--method", choices=METHODS, help=f"default: {Settings.method}")
    add("--lam", help="the penalty: a number, 'ebic', or a file with a p x p matrix")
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
    add("--alpha", type=float, default=0.05, help="default: 0.05")
    add("--weights", choices=WEIGHTS, default=None, help="default: pcor")
    add(
        "--adjust",
        choices=[*ADJUSTMENTS, MAX_T],
        default=None,
        metavar="METHOD",
        help="for edges and centralities: holm, fdr_bh, max-t, ...",
    )
    add("--n-perm", type=int, default=None, help=f"with --groups (default {N_PERM})")
    add("--out", metavar="FOLDER", help="write the tables and the saved results here")
    add("--figures", choices=["png", "pdf", "svg"], default=None, help="also draw figures in --out")
    add("--differences", choices=NODE_TERMS, default=None, help="also test all pairs, in --out")
    add("--overwrite", action="store_true", default=False, help="replace files in --out")
    return parser


def _given(options: dict[str, Any], names: Sequence[str]) -> dict[str, Any]:
    return {name: options[name] for name in names if name in options}


def _fit(options: dict[str, Any]) -> None:
    if "out" not in options and (options["figures"] or options["differences"]):
        raise InputError("--figures and --differences need --out FOLDER.")
    if "groups" not in options and ("paired" in options or options["n_perm"] is not None):
        raise InputError("--paired and --n-perm need --groups COLUMN.")
    if "groups" in options and options["differences"]:
        raise InputError("--differences compares the nodes of one network, so not with --groups.")
    settings = _given(options, SETTING_NAMES)
    for name in {"lam", "randomization", "omega"} & set(settings):
        settings[name] = _number_or_file(name, settings[name])
    results, alpha = _model(options).fit(**settings), options["alpha"]
    if isinstance(results, SelectiveGroupResults):
        results, weights = results._as_saved(options["n_perm"]), options["weights"] or "pcor"
    else:
        weights = results._usable_weights(options["weights"])
    # Printed first: if a test is refused, the user still has the seed.
    print(results.summary(alpha, weights=weights), flush=True)
    tests = results.t_test(options["test"], weights=weights) if options["test"] else None
    if tests is not None:
        print(f"\n{tests.summary(alpha=alpha)}", flush=True)
    if "out" in options:
        wanted = _given(options, ("adjust", "figures", "differences", "overwrite"))
        written = export(results, tests, Path(options["out"]), alpha, weights, **wanted)
        _say(f"wrote {', '.join(written)} in {options['out']}")


def _model(options: dict[str, Any]) -> SelectiveGraphModel | SelectiveGroupModel:
    reading, communities = _given(options, _READING), None
    if "rh" in options:
        brain = read_freesurfer(options["file"], options["rh"], **reading)
        data, communities = brain.data, brain.lobes
        if "formula" in options:
            named = [name for name in brain.covariates if name in options["formula"]]
            data = data.join(brain.covariates[named])
    else:
        data = read_table(options["file"], **reading)
    if "communities" in options:
        communities = _communities(options["communities"])
    given = _given(options, ("correlation", "ordinal", "missing", "clusters", "standardize"))
    given["communities"] = communities
    given |= _given(options, ("groups", "paired"))
    model = SelectiveGroupModel if "groups" in options else SelectiveGraphModel
    if "formula" in options:
        return model.from_formula(options["formula"], data, **given)
    return model(data, **given)


def _communities(path: str) -> pd.Series:
    table = read_table(path, index=False)
    if table.shape[1] not in (1, 2) or (
        table.shape[1] == 1 and isinstance(table.index, pd.RangeIndex)
    ):
        raise InputError(
            f"{path} must have two columns, node and community; it has {listing(table)}."
        )
    return (table.set_index(table.columns[0]) if table.shape[1] == 2 else table).iloc[:, 0]


def _number_or_file(name: str, text: str) -> Any:
    try:
        return float(text)
    except ValueError:
        if text == "ebic":
            return text
    if not Path(text).is_file():
        raise InputError(f"--{name} is neither a number nor a file: {text!r}.")
    values = read_table(text, header=False, decimal=".").to_numpy()
    return values.ravel() if name == "omega" else values
