"""Checks one fit against R's implementations of its steps. checks.R holds the R side."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from selgraph._api.results import SelectiveGraphResults
from selgraph._common import checks
from selgraph._common.errors import InputError
from selgraph._targets.network import Term
from selgraph.r._session import from_r, run

_TOLERANCE = 1e-6
_MOST_PROJECTED_EDGES = 30  # COBYLA needs minutes for more
_CALL = """
source(file, local = TRUE)
within_limit(get(package), package, inputs, seconds)
"""


def compare(results: SelectiveGraphResults, *, time_limit: float = 60) -> pd.DataFrame:
    """Redo the steps of a fit in R, giving each R package `time_limit` seconds.

    Returns
    -------
    DataFrame
        `quantity`, `package`, `version`, the largest `difference`, the `verdict` ("agrees" within
        1e-6, "differs" or "not checked") and a `note`. Matrices are compared in standard units.
    """
    if not isinstance(results, SelectiveGraphResults):
        raise InputError(f"compare takes the results of a fit; got {type(results).__name__}.")
    seconds = checks.number("time_limit", time_limit, 0)
    file, rows = str(Path(__file__).with_name("checks.R")), []
    for quantities, package, inputs in _comparisons(results):
        found = {"reason": inputs}
        if isinstance(inputs, dict):
            found = from_r(run(_CALL, file=file, package=package, inputs=inputs, seconds=seconds))
        gaps = np.ravel(found.get("differences", [np.nan] * len(quantities))).astype(float)
        for quantity, gap in zip(quantities, gaps, strict=True):
            agrees = "agrees" if gap <= _TOLERANCE else "differs"
            verdict = "not checked" if "reason" in found else agrees
            version, note = found.get("version", ""), found.get("reason", "")
            rows.append((quantity, package, version, gap, verdict, note))
    return pd.DataFrame(
        rows, columns=["quantity", "package", "version", "difference", "verdict", "note"]
    )


def _comparisons(results: SelectiveGraphResults) -> Iterator[tuple[list[str], str, Any]]:
    """What is compared, with which package, and its inputs or the reason that there are none."""
    fit = results._network.fit
    yield ["selection"], "glasso", _selection(results)
    adjacency = results.adjacency.to_numpy()
    inputs = {"cov": fit.refit_input, "nobs": fit.refit_nobs, "adjacency": adjacency}
    yield ["refit"], "ggm", inputs | {"ours": fit.refit}

    precision = results.precision.to_numpy()
    weights = "pcor" if (np.diag(precision) > 0).all() else "precision"
    network = results._build_pivots(weights).network
    inputs = {"precision": precision, "weights": weights}
    for kind in ("NS", "EI"):
        terms = [Term(kind, (node,)) for node in range(len(precision))]
        inputs[kind] = [network.value(network.target([(1.0, term)])) for term in terms]
    for package in ("qgraph", "igraph"):
        yield ["node strength", "expected influence"], package, inputs
    yield ["null projection"], "nloptr", _projections(results, weights)
    yield ["standard errors and intervals"], "", "No R package computes them."


def _selection(results: SelectiveGraphResults) -> dict[str, Any] | str:
    settings, selected = results._network.fit.settings, results._network.fit.selected
    if settings.l1_ratio < 1:
        return "glasso has no elastic net."
    return {
        "cov": selected.target if selected.omega is None else results._network.data.sample.cov,
        "omega": selected.omega,
        "nobs": results.model.nobs_effective,
        "lam": selected.lam,
        "penalize_diagonal": settings.penalize_diagonal,
        "ours": selected.precision,
    }


def _projections(results: SelectiveGraphResults, weights: str) -> dict[str, Any] | str:
    """A strength lowered, a strength raised, and a difference of strengths set to 0."""
    if not results._network.fit.traits.is_jointly_normal:
        return f"The {results.method} method does not test strengths."
    degrees = results.adjacency.sum().to_numpy()
    order = [int(j) for j in np.argsort(-degrees) if 0 < degrees[j] <= _MOST_PROJECTED_EDGES / 2]
    if not order:
        return "No node has a number of edges that COBYLA can handle."
    first, second = ((sign, Term("NS", (order[place],))) for sign, place in ((1, 0), (-1, -1)))
    analysis, problems = results._build_pivots(weights), {}
    for combination, share in (([first], 0.5), ([first], 1.5), ([first, second], 0.0)):
        if (target := analysis.target(combination)).absolute.any():
            pivot, absolute = analysis.bootstrap(target), target.absolute
            edges, null = np.flatnonzero(absolute), share * pivot.estimate
            cov = analysis.edge_cov(edges)
            problems[share] = {
                "observed": analysis.network.values[edges],
                "cov": cov,
                "signs": absolute[edges],
                "null": null,
                "ours": pivot.null_point(null) * np.sqrt(np.diag(cov)),
            }
    return {"problems": problems}
