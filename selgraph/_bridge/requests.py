"""Answers the R package. Nothing is kept between requests: a fit travels as its saved bytes."""

import sys
import warnings
from collections.abc import Callable
from typing import Any

import pandas as pd

from selgraph._api.html_report import HtmlReport
from selgraph._api.loading import load
from selgraph._bridge import figures, fits, studies, wire
from selgraph._bridge.fits import describe, results_of
from selgraph._bridge.wording import in_r
from selgraph._common import checks
from selgraph._common.errors import FitError, Forecast, InputError, SelgraphWarning
from selgraph._common.runtime import showing_progress
from selgraph._common.types import Floats
from selgraph._files.matrix import read_matrix
from selgraph._report.rendering import respell_summary
from selgraph._targets.network import WEIGHTS

_ERROR_CLASSES: dict[type, str] = {
    InputError: "selgraph_input_error",
    FitError: "selgraph_fit_error",
    OSError: "selgraph_input_error",
    ImportError: "selgraph_setup_error",
}


def answer(*parts: Any) -> list[bytearray]:
    """Errors and warnings are returned as values, since rpy2 would only log an exception."""
    caught: list[str] = []

    def keep(message: Warning | str, *_: Any, **__: Any) -> None:
        text = in_r(str(message))
        if isinstance(message, Forecast):  # R shows a warning only once the work is done
            print(text, file=sys.stderr, flush=True)
        else:
            caught.append(text)

    with warnings.catch_warnings():
        warnings.simplefilter("always", SelgraphWarning)
        warnings.showwarning = keep
        try:
            request = wire.decode(parts)
            with showing_progress(request["is_interactive"]):
                reply = {"value": _ACTIONS[request["action"]](**dict(request["arguments"]))}
        except (Exception, KeyboardInterrupt) as error:
            kind = next(filter(None, map(_ERROR_CLASSES.get, type(error).__mro__)), None)
            reply = {"error": in_r(str(error)) if kind else repr(error), "class": kind}
    reply["warnings"] = caught or None
    return [bytearray(part) for part in wire.encode(reply)]


def _t_test(
    saved: bytes, hypotheses: Any, alpha: float, rhs: Any, **options: Any
) -> dict[str, Any]:
    test = results_of(saved).t_test(_restrictions(hypotheses, rhs), **options)
    return _contrast_fields(test, alpha)


def _contrast_fields(test: Any, alpha: float) -> dict[str, Any]:
    lower, upper = test.conf_int(alpha).T
    columns = {
        "term": test.c_names,
        "estimate": test.effect,
        "estimate.adj": test.effect_adj,
        "std.error": test.sd,
        "statistic": test.statistic,
        "p.value": test.pvalue,
        "conf.low": lower,
        "conf.high": upper,
        "alternative": test.alternative,
    }
    return _with_notes(pd.DataFrame(columns), test)


def _with_notes(table: pd.DataFrame, test: Any) -> dict[str, Any]:
    return {"table": table, "notes": list(map(in_r, test.notes)) or None}


def _wald_test(saved: bytes, hypotheses: Any, rhs: Any, weights: str) -> dict[str, Any]:
    test: Any = results_of(saved).wald_test(_restrictions(hypotheses, rhs), weights=weights)
    if test.distribution != "chi2":
        return _contrast_fields(test, 0.05)
    table = test.summary_frame().set_axis(["statistic", "df", "p.value"], axis=1)
    return _with_notes(table.reset_index(names="term"), test)


def _restrictions(hypotheses: Any, rhs: Any) -> Any:
    return hypotheses if rhs is None else (hypotheses, rhs)


def _parameters(saved: bytes, alpha: float, weights: Any) -> pd.DataFrame:
    res = results_of(saved)
    if checks.choice("weights", weights, WEIGHTS) == "pcor":
        labels = res._parser.spell_edges("pcor", res._network.fit.support.edges)
        table = res.edges(alpha).drop(columns=["node1", "node2"]).set_axis(labels)
    else:
        parts = [res.params, res.bse, res.tvalues, res.pvalues, res.conf_int(alpha)]
        table = pd.concat(parts, axis=1)
    names = ["estimate", "std.error", "statistic", "p.value", "conf.low", "conf.high"]
    return table.set_axis(names, axis=1).reset_index(names="term")


def _covariance(saved: bytes, weights: str) -> Floats:
    res = results_of(saved)
    if weights == "precision":
        return res.cov_params().to_numpy()
    analysis = res._build_pivots(weights)
    return analysis.edge_cov(analysis.network.support.edges)


def _summary(saved: bytes, **options: Any) -> str:
    return respell_summary(results_of(saved).summary(**options), in_r).as_text()


def _report(saved: bytes, path: str, title: Any, layout: Any, stability: Any, **view: Any) -> None:
    table = stability and stability.pop("table")
    if table is not None:
        table.attrs = stability
    look = {"layout": figures.coordinates(layout), "stability": table, "respell": in_r}
    HtmlReport(results=results_of(saved), **look, **view).write(path, title)


def _rerun(name: str) -> Callable[..., Any]:
    return lambda saved, rows, **options: getattr(fits.restore_rows(saved, **rows), name)(**options)


def _method(name: str) -> Callable[..., Any]:
    return lambda saved, **options: getattr(results_of(saved), name)(**options)


_ACTIONS: dict[str, Callable[..., Any]] = {
    "fit": fits.fit,
    "fit_groups": fits.fit_groups,
    "invariance_test": _method("invariance_test"),
    "all_pairs": _method("all_pairs"),
    "load": lambda path: describe(load(path)),
    "traits": lambda saved: fits.describe_traits(results_of(saved)),
    "save": _method("save"),
    "summary": _summary,
    "parameters": _parameters,
    "cov_params": _covariance,
    "edges": _method("edges"),
    "centrality": _method("centrality"),
    "differences": _method("differences"),
    "check_calibration": _rerun("check_calibration"),
    "stability": _rerun("stability"),
    "t_test": _t_test,
    "wald_test": _wald_test,
    "report": _report,
    "layout": _method("layout"),
    "draw_network": figures.network,
    "draw_centrality": figures.centrality,
    "draw_differences": figures.differences,
    "draw_stability": figures.stability,
    "simulate": studies.rows_of_graph,
    "plan": studies.plan,
    "coverage_study": studies.coverage_study,
    "pseudo_true": studies.pseudo_true,
    "read_table": studies.table,
    "read_matrix": lambda path, options: read_matrix(path, **dict(options)),
    "read_freesurfer": studies.freesurfer,
    "load_aomic": studies.aomic,
    "simulate_cortex": studies.cortex,
}
