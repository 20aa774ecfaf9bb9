"""Answers the R package. Nothing is kept between requests: a fit travels as its saved bytes.

A request names an action and gives its arguments. The reply has the action's `value`, or else an
`error` and its R `class`, and any `warnings` with their `warning_codes`.
r-bridge/R/python.R is the other end.
"""

import sys
import warnings
from collections.abc import Callable, Sequence
from typing import Any

from selgraph._bridge import (
    case_drop,
    figures,
    files,
    fits,
    hypotheses,
    stability,
    studies,
    tables,
    wire,
)
from selgraph._bridge.wording import explain_argument, in_r
from selgraph._common import usual_words
from selgraph._common.errors import FitError, Forecast, InputError, SelgraphWarning
from selgraph._common.memory import describe_shortage
from selgraph._common.runtime import showing_progress

_ACTIONS: dict[str, Callable[..., object]] = {
    "fit": fits.fit,
    "fit_groups": fits.fit_groups,
    "traits": fits.look_up_traits,
    "draws_seed": fits.draws_seed,
    "explain_argument": explain_argument,
    "summary": tables.summarize,
    "notes": tables.tabulate_notes,
    "parameters": tables.tabulate_parameters,
    "cov_params": tables.compute_covariance,
    "edges": tables.tabulate_edges,
    "pairs": tables.tabulate_pairs,
    "centrality": tables.tabulate_centrality,
    "differences": tables.tabulate_differences,
    "t_test": hypotheses.run_t_test,
    "wald_test": hypotheses.run_wald_test,
    "invariance_test": hypotheses.run_invariance_test,
    "all_pairs": hypotheses.run_all_pairs_test,
    "layout": figures.place_nodes,
    "draw_network": figures.describe_network,
    "draw_edges": figures.describe_edges,
    "draw_centrality": figures.describe_centrality,
    "draw_differences": figures.describe_differences,
    "draw_pairs": figures.describe_pairs,
    "draw_case_drop": case_drop.describe_figure,
    "draw_stability": figures.describe_stability,
    "check_calibration": studies.check_calibration,
    "stability": stability.check_stability,
    "case_drop": case_drop.drop_cases,
    "simulate": studies.simulate_from_graph,
    "simulate_cortex": studies.simulate_cortex,
    "plan": studies.plan,
    "coverage_study": studies.run_coverage_study,
    "pseudo_true": studies.compute_pseudo_true,
    "load": files.load_fit,
    "save": files.save_fit,
    "report": files.write_report,
    "read_table": files.read_table,
    "read_matrix": files.read_matrix,
    "read_freesurfer": files.read_freesurfer,
    "load_aomic": files.load_aomic,
}
# The errors that a user can mend, with the class of the condition that each becomes in R.
_R_ERROR_CLASSES: dict[type, str] = {
    InputError: "selgraph_input_error",
    FitError: "selgraph_fit_error",
    OSError: "selgraph_input_error",
    ImportError: "selgraph_setup_error",
}


def answer(*parts: bytes | bytearray) -> list[bytearray]:
    """Return the parts of the reply to a request. R calls this function by its name.

    Errors and warnings are returned as values, since rpy2 would only log an exception.
    """
    warning_texts: list[str] = []
    warning_codes: list[str] = []

    def keep_warning(message: Warning | str, *_: object, **__: object) -> None:
        text = in_r(str(message))
        if isinstance(message, Forecast):  # R shows a warning only once the work is done
            print(text, file=sys.stderr, flush=True)
        else:
            warning_texts.append(text)
            warning_codes.append(_find_code(message))

    reply: dict[str, object]
    with warnings.catch_warnings():
        warnings.simplefilter("always", SelgraphWarning)
        warnings.showwarning = keep_warning
        try:
            reply = {"value": _run_action(parts)}
        except (Exception, KeyboardInterrupt) as error:
            reply = _describe_error(error)
    warned = {
        "warnings": warning_texts if warning_texts else None,
        "warning_codes": warning_codes if warning_codes else None,
    }
    try:
        return _encode(reply | warned)
    except MemoryError as error:  # a large reply is copied on its way
        return _encode(_describe_error(error) | warned)


def _encode(reply: dict[str, object]) -> list[bytearray]:
    return [bytearray(part) for part in wire.encode(reply)]


def _find_code(warning: Warning | str) -> str:
    """Return a warning's code. One from another library has none, which R gets as ""."""
    code = warning.code if isinstance(warning, SelgraphWarning) else None
    return "" if code is None else code


def _run_action(parts: Sequence[bytes | bytearray]) -> object:
    request = wire.decode(parts)
    action = _ACTIONS[request["action"]]
    arguments: dict[str, Any] = dict(request["arguments"])  # an empty R list arrives as a list
    with showing_progress(request["is_interactive"]):
        return action(**usual_words.translate_all(arguments))


def _describe_error(error: BaseException) -> dict[str, object]:
    """Return the text and the R classes of an error. An unforeseen one shows its Python type."""
    if isinstance(error, MemoryError):
        error = FitError(describe_shortage(error))
    classes = [name for kind, name in _R_ERROR_CLASSES.items() if isinstance(error, kind)]
    if classes:
        return {"error": in_r(str(error)), "class": classes}
    return {"error": repr(error), "class": None}
