"""`selgraph fit FILE`: selects a network, prints its summary and tests, and writes its files."""

from copy import copy

import pandas as pd

from selgraph._api.case_drop import CaseDrop
from selgraph._api.html_report import HtmlReport
from selgraph._api.loading import Results
from selgraph._api.results import SelectiveGraphResults
from selgraph._cli.arguments import Arguments, pick_given
from selgraph._cli.data import build_model
from selgraph._cli.export import export_fit
from selgraph._cli.output import find_folder, tell_user
from selgraph._cli.settings import read_settings
from selgraph._cli.wording import spell_flag, with_flags
from selgraph._common.errors import InputError, warn
from selgraph._common.notes import reword_note, warning_note
from selgraph._report.pairs import NEGLIGIBLE_PCOR
from selgraph._report.rendering import format_number
from selgraph.typing import Weights

_FLAGS_FOR_ONE_NETWORK = ("differences", "case_drop", "negligible")


def run_fit(arguments: Arguments) -> None:
    _check_flags_for_groups(arguments)
    if "stability_measure" in arguments and "stability" not in arguments:
        raise InputError("Add --stability RUNS. --stability-measure needs the number of reruns.")
    if "adjust" in arguments and "out" not in arguments and "top" not in arguments:
        text = "Add --out FOLDER. --adjust acts only on the tables that are written there."
        warn(warning_note("option-ignored", text))
    settings = read_settings(arguments)
    results = build_model(arguments).fit(**settings)
    results = results._freeze_permutations(arguments.get("n_perm"))
    alpha = arguments["alpha"]
    weights = results._network.choose_weights(arguments.get("weights"))

    # Printed first: if a test is refused, the user still has the seed.
    summary = results.summary(alpha, weights=weights)
    print(summary.reworded(with_flags), flush=True)
    top_edges = None
    if "top" in arguments:
        options = pick_given(arguments, ("adjust", "top"))
        top_edges = results.edges(alpha, weights=weights, **options)
        print(f"\n{_format_top_edges(top_edges, alpha)}", flush=True)
    tests = None
    if "test" in arguments:
        tests = results.t_test(arguments["test"], weights=weights)
        print(f"\n{tests.summary(alpha=alpha)}", flush=True)

    if "out" in arguments:
        folder = find_folder(arguments)
        report = _build_report(results, weights, arguments)
        if report.case_drop is not None:
            print(f"\n{_format_case_drop(report.case_drop)}", flush=True)
        written = export_fit(
            report,
            tests,
            folder,
            top_edges=top_edges,
            figure_format=arguments.get("figures"),
            differences=arguments.get("differences"),
            overwrite="overwrite" in arguments,
        )
        tell_user(f"wrote {', '.join(written)} in {folder}")


def _check_flags_for_groups(arguments: Arguments) -> None:
    if "groups" in arguments:
        flags = [spell_flag(name) for name in pick_given(arguments, _FLAGS_FOR_ONE_NETWORK)]
        if flags:
            raise InputError(
                f"Leave out {' and '.join(flags)}. That is for one network, and does not work with "
                "--groups."
            )
    elif "paired" in arguments or "n_perm" in arguments:
        raise InputError("Add --groups COLUMN. --paired and --n-perm need --groups.")


def _format_top_edges(edges: pd.DataFrame, alpha: float) -> str:
    if edges.empty:
        return "No edge was selected, so --top has none to list."
    title = (
        f"The {len(edges)} largest estimates, with {100 * (1 - alpha):g}% intervals that allow "
        "for that ranking"
    )
    shown = edges.drop(columns=["std_err", "statistic"])
    return f"{title}\n{shown.to_string(index=False, float_format=format_number)}"


def _format_case_drop(dropped: CaseDrop) -> str:
    """Respell the notes first, since the text wraps their lines."""
    respelt = copy(dropped)
    respelt.notes = [reword_note(note, with_flags(note)) for note in dropped.notes]
    return repr(respelt)


def _build_report(results: Results, weights: Weights, arguments: Arguments) -> HtmlReport:
    if "negligible" in arguments:
        results._network.require_all_pairs("--negligible", "does not judge every pair of nodes")
    stability = _run_stability(results, arguments)
    case_drop = None
    if "case_drop" in arguments and isinstance(results, SelectiveGraphResults):
        case_drop = results.case_drop(arguments["case_drop"], n_jobs=arguments.get("n_jobs"))
    return HtmlReport(
        results=results,
        alpha=arguments["alpha"],
        weights=weights,
        adjust=arguments.get("adjust"),
        nodes=arguments.get("nodes"),
        measures=arguments.get("measures"),
        tests=arguments.get("test"),
        stability=stability,
        case_drop=case_drop,
        layout=arguments.get("layout"),
        negligible=arguments.get("negligible", NEGLIGIBLE_PCOR),
        respell=with_flags,
    )


def _run_stability(results: Results, arguments: Arguments) -> list[pd.DataFrame]:
    """Return the table of the edges or tests, and that of any --stability-measure."""
    if "stability" not in arguments:
        return []
    options = pick_given(arguments, ("alpha", "adjust", "n_perm", "n_jobs"))
    measures = [None]
    if "stability_measure" in arguments:
        measures.append(arguments["stability_measure"])
    runs = arguments["stability"]
    return [results.stability(runs, measure=measure, **options) for measure in measures]
