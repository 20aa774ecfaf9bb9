"""The command line: `selgraph fit FILE` and `selgraph plan FILE`."""

import io
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from selgraph._api.html_report import HtmlReport
from selgraph._api.results import SelectiveGraphResults
from selgraph._cli.arguments import Arguments, parser, pick_given
from selgraph._cli.data import model
from selgraph._cli.export import export
from selgraph._cli.planning import plan
from selgraph._cli.wording import with_flags
from selgraph._common.errors import FitError, InputError, SelgraphWarning
from selgraph._files.table import read_table
from selgraph._methods.settings import LAM_RULES, SETTING_NAMES
from selgraph._report.rendering import respell_summary

_FOR_OUT = ("figures", "differences", "stability", "measures", "nodes", "layout")


def main(arguments: Sequence[str] | None = None) -> int:
    options = vars(parser().parse_args(arguments))
    if isinstance(sys.stdout, io.TextIOWrapper):  # a name may not fit the console's encoding
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", SelgraphWarning)
            warnings.showwarning = lambda message, *_, **__: _say(with_flags(f"warning: {message}"))
            if "out" not in options and (idle := [name for name in _FOR_OUT if options.get(name)]):
                raise InputError(f"--{idle[0]} needs --out FOLDER.")
            {"fit": _fit, "plan": plan}[options["command"]](options)
    except BrokenPipeError:
        return 1
    except (InputError, FitError, OSError, ImportError) as error:
        _say(with_flags(f"error: {error}"))
        return 1
    except KeyboardInterrupt:
        _say("interrupted")
        return 130
    return 0


def _say(message: str) -> None:
    print(f"selgraph: {message}", file=sys.stderr)


def _fit(options: Arguments) -> None:
    if "groups" not in options and ("paired" in options or options["n_perm"] is not None):
        raise InputError("--paired and --n-perm need --groups COLUMN.")
    if "groups" in options and (options["differences"] or "stability" in options):
        raise InputError("--differences and --stability are for one network, so not with --groups.")
    settings = pick_given(options, SETTING_NAMES)
    for name in {"lam", "randomization", "omega"} & set(settings):
        settings[name] = _number_or_file(name, settings[name])
    results, alpha = model(options).fit(**settings), options["alpha"]
    results = results._fix_permutations(options["n_perm"])
    weights = results._network.choose_weights(options["weights"])
    # Printed first: if a test is refused, the user still has the seed.
    print(respell_summary(results.summary(alpha, weights=weights), with_flags), flush=True)
    tests = results.t_test(options["test"], weights=weights) if options["test"] else None
    if tests is not None:
        print(f"\n{tests.summary(alpha=alpha)}", flush=True)
    if "out" in options:
        look = pick_given(options, ("adjust", "nodes", "measures", "layout"))
        if isinstance(results, SelectiveGraphResults) and "stability" in options:
            rerun = pick_given(options, ("alpha", "adjust", "n_jobs"))
            look["stability"] = results.stability(options["stability"], **rerun)
        page = HtmlReport(
            results=results,
            alpha=alpha,
            weights=weights,
            tests=options["test"] or None,
            respell=with_flags,
            **look,
        )
        wanted = pick_given(options, ("figures", "differences", "overwrite"))
        folder = Path(options["out"]).expanduser()  # a shell leaves the ~ of --out=~/results
        written = export(page, tests, folder, **wanted)
        _say(f"wrote {', '.join(written)} in {folder}")


def _number_or_file(name: str, text: str) -> Any:
    try:
        return float(text)
    except ValueError:
        if name == "lam" and text in LAM_RULES:
            return text
    if not Path(text).expanduser().is_file():
        rules = " It can also be sparse or ebic." * (name == "lam")
        raise InputError(f"--{name} is neither a number nor a file: {text!r}.{rules}")
    values = read_table(text, header=False, decimal=".").to_numpy()
    return values.ravel() if name == "omega" else values
