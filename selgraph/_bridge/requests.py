"""Answers the R package. Nothing is kept between requests: a fit travels as its saved bytes."""

import io
import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from selgraph._bridge import wire
from selgraph._data import frames, prepare
from selgraph._data.design import Design, Treatment, plain_design
from selgraph._data.formula import evaluated_design
from selgraph._data.groups import grouped
from selgraph._errors import FitError, InputError, SelgraphWarning
from selgraph._group_model import SelectiveGroupModel
from selgraph._group_results import SelectiveGroupResults
from selgraph._loading import Results, load, read_results
from selgraph._model import SelectiveGraphModel, announced
from selgraph._storage import archive
from selgraph._study.generators import from_graph
from selgraph._types import Bools

_ERROR_CLASSES = (InputError, "selgraph_input_error"), (FitError, "selgraph_fit_error")


def answer(*parts: Any) -> list[bytearray]:
    """Errors and warnings are returned as values, since rpy2 would only log an exception."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", SelgraphWarning)
        try:
            request = wire.decode(parts)
            reply = {"value": _ACTIONS[request["action"]](**dict(request["arguments"]))}
        except (Exception, KeyboardInterrupt) as error:
            kind = next((name for base, name in _ERROR_CLASSES if isinstance(error, base)), None)
            reply = {"error": str(error) if kind else repr(error), "class": kind}
    reply["warnings"] = [str(warning.message) for warning in caught] or None
    return [bytearray(part) for part in wire.encode(reply)]


def describe(results: Results, n_perm: int | None = None) -> dict[str, Any]:
    """The fields of an R fit."""
    if isinstance(results, SelectiveGroupResults):
        results = results._as_saved(n_perm)
        own = {
            "groups": results.groups,
            "networks": {label: describe(results[label]) for label in results},
            "n_perm": results._permuter.usual_count,
        }
        model = results[results.groups[0]].model
    else:
        model = results.model
        own = {
            "nobs_effective": model.nobs_effective,
            "corr": model.corr.to_numpy(),
            "coefficients": results.params,
            "precision": results.precision.to_numpy(),
            "partial_corr": results.partial_corr.to_numpy(),
        }
    saved, selection = io.BytesIO(), results.selection
    archive.write(saved, results._fields())
    return {
        "saved": saved.getvalue(),
        "nodes": model.nodes,
        "communities": model.communities,
        "method": results.method,
        "cov_type": results.cov_type,
        "nobs": results.nobs,
        **own,
        "adjacency": results.adjacency.to_numpy(),
        "selection": vars(selection) | {"precision": selection.precision.to_numpy()},
        "notes": pd.Series(results.notes, dtype=object),
    }


def results_of(saved: bytes) -> Any:
    """R has checked that the request suits this kind of results."""
    return read_results(io.BytesIO(saved), "The fit")


def _fit(
    data: Any,
    formula: Any,
    nobs: Any,
    communities: Any,
    treatment: dict[str, Any],
    standardize: Any,
    lam: Any,
    **options: Any,
) -> dict[str, Any]:
    if nobs is not None:
        if Treatment(**treatment) not in (Treatment("raise"), Treatment("drop")):
            raise InputError(
                "correlation, ordinal, missing and clusters need the rows, but with nobs, x is a "
                "covariance matrix."
            )
        data = _unnumbered(data)
        communities = _members(communities, list(frames.as_frame(data).columns))
        prepared = prepare.from_covariance(data, nobs, communities, standardize)
    else:
        design = _design(data, formula, Treatment(**treatment))
        communities = _members(communities, list(design.table.columns))
        prepared = prepare.from_design(design, communities, standardize)
    model = SelectiveGraphModel._of(announced(prepared))
    return describe(model.fit(lam=_unnumbered(lam), **options))


def _fit_groups(
    data: Any,
    formula: Any,
    groups: Any,
    paired: Any,
    communities: Any,
    n_perm: int,
    treatment: dict[str, Any],
    settings: dict[str, Any],
) -> dict[str, Any]:
    def design_of(table: pd.DataFrame, treatment: Treatment, rows: Bools) -> Design:
        return _design(table, formula and formula | _own_covariates(formula, rows), treatment)

    labels = groups["label"].array if isinstance(groups, pd.DataFrame) else groups
    members = partial(_members, communities)
    checked = grouped(data, labels, paired, Treatment(**treatment), design_of, members)
    settings["lam"] = _unnumbered(settings.get("lam"))
    return describe(SelectiveGroupModel._of(announced(checked)).fit(**settings), n_perm)


def _own_covariates(formula: dict[str, Any], rows: Bools) -> dict[str, Any]:
    return {} if formula["matrix"] is None else {"matrix": formula["matrix"][rows]}


def _design(data: Any, formula: Any, treatment: Treatment) -> Design:
    if formula:
        return evaluated_design(data, treatment, **formula)
    return plain_design(data, treatment)


def _check_calibration(
    saved: bytes, data: Any, formula: Any, clusters: Any, **options: Any
) -> pd.DataFrame:
    """An R fit holds no rows, so the user hands them in again."""
    results = results_of(saved)
    if data is not None:
        fitted, origin = results._data, results._data.origin
        if (clusters is None) != (origin.n_clusters is None):
            raise InputError("clusters must be those that the fit was made with.")
        ordinal = origin.ordinal if origin.correlation == "polychoric" else None
        treatment = Treatment(origin.missing, origin.correlation, ordinal, clusters)
        given = prepare.from_design(_design(data, formula, treatment), None, fitted.standardize)
        is_same = (given.nodes, given.sample.nobs) == (fitted.nodes, fitted.sample.nobs)
        if not (is_same and np.allclose(given.sample.cov, fitted.sample.cov, atol=1e-9)):
            raise InputError("data must be the rows and columns that the fit was made from.")
        results._data = replace(fitted, sample=given.sample)
    return results.check_calibration(**options)


def _unnumbered(matrix: Any) -> Any:
    """A square matrix without row names is labelled by its columns alone."""
    is_numbered = isinstance(matrix, pd.DataFrame) and isinstance(matrix.index, pd.RangeIndex)
    return matrix.reset_index(drop=True) if is_numbered else matrix


def _members(communities: Any, nodes: list[str]) -> Any:
    """In an R list, numbers are positions from 1, and a lone member has arrived as a scalar."""
    if not isinstance(communities, dict):
        return communities
    names: dict[Any, str] = dict(enumerate(nodes, 1))
    return {
        label: [names.get(member, str(member)) for member in np.ravel(members).tolist()]
        for label, members in communities.items()
    }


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
    return {"table": pd.DataFrame(columns), "notes": test.notes or None}


def _wald_test(saved: bytes, hypotheses: Any, rhs: Any, weights: str) -> dict[str, Any]:
    test: Any = results_of(saved).wald_test(_restrictions(hypotheses, rhs), weights=weights)
    if test.distribution != "chi2":
        return _contrast_fields(test, 0.05)
    table = test.summary_frame().set_axis(["statistic", "df", "p.value"], axis=1)
    return {"table": table.reset_index(names="term"), "notes": test.notes or None}


def _restrictions(hypotheses: Any, rhs: Any) -> Any:
    return hypotheses if rhs is None else (hypotheses, rhs)


def _parameters(saved: bytes, alpha: float) -> pd.DataFrame:
    res = results_of(saved)
    table = pd.concat([res.params, res.bse, res.tvalues, res.pvalues, res.conf_int(alpha)], axis=1)
    names = ["estimate", "std.error", "statistic", "p.value", "conf.low", "conf.high"]
    return table.set_axis(names, axis=1).reset_index(names="term")


def _simulate(graph: Any, nobs: Any, seed: Any) -> dict[str, Any]:
    truth = from_graph(_unnumbered(graph), seed=seed)
    return {"data": truth.sample(nobs, seed), "precision": truth.precision.to_numpy()}


def _method(name: str) -> Callable[..., Any]:
    return lambda saved, **options: getattr(results_of(saved), name)(**options)


_ACTIONS: dict[str, Callable[..., Any]] = {
    "fit": _fit,
    "fit_groups": _fit_groups,
    "invariance_test": _method("invariance_test"),
    "all_pairs": _method("all_pairs"),
    "load": lambda path: describe(load(path)),
    "save": _method("save"),
    "summary": lambda saved, **options: results_of(saved).summary(**options).as_text(),
    "parameters": _parameters,
    "cov_params": lambda saved: results_of(saved).cov_params().to_numpy(),
    "edges": _method("edges"),
    "centrality": _method("centrality"),
    "differences": _method("differences"),
    "check_calibration": _check_calibration,
    "t_test": _t_test,
    "wald_test": _wald_test,
    "simulate": _simulate,
}
