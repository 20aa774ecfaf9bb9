"""Checks one fit against R's implementations of its steps. checks.R holds the R side."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from selgraph._api.results import SelectiveGraphResults
from selgraph._common import checks
from selgraph._common.errors import InputError
from selgraph._gaussian.scaling import standard_deviations
from selgraph._targets.network import Target, Term
from selgraph._targets.pivot_factory import PivotFactory
from selgraph.r._session import from_r, run
from selgraph.typing import Weights

_TOLERANCE = 1e-6
_MOST_PROJECTED_EDGES = 30  # COBYLA needs minutes for more
_CHECKS_FILE = Path(__file__).with_name("checks.R")
_RUN_CHECK = """
source(file, local = TRUE)
within_limit(get(check), package, inputs, seconds)
"""

_Inputs = dict[str, object]


class _Unchecked(NamedTuple):
    """Stands in place of the inputs of a check that cannot be made."""

    reason: str


class _Check(NamedTuple):
    """The quantities that one R package recomputes, and what its function in checks.R is given.

    That function has the name of the package, unless `function` names another.
    """

    quantities: list[str]
    package: str
    inputs: _Inputs | _Unchecked
    function: str | None = None


@dataclass(frozen=True, kw_only=True)
class _Row:
    """One row of the table that `compare` returns."""

    quantity: str
    package: str
    version: str
    difference: float
    verdict: str
    note: str


def compare(results: SelectiveGraphResults, *, time_limit: float = 60) -> pd.DataFrame:
    """Redo the steps of a fit with R's own packages, and say whether the numbers agree.

    Parameters
    ----------
    results : SelectiveGraphResults
        The fit of one network.
    time_limit : float, default 60
        The seconds that each R package may take.

    Returns
    -------
    DataFrame
        `quantity`, `package`, `version`, the largest `difference`, the `verdict` ("agrees" within
        1e-6, "differs" or "not checked") and a `note`. Matrices are compared in standard units.

    Examples
    --------
    >>> import selgraph as sg
    >>> from selgraph import r
    >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
    >>> res = sg.SelectiveGraphModel(data).fit(seed=1)
    >>> r.compare(res)[["quantity", "package", "verdict"]].head(2)
        quantity package verdict
    0  selection  glasso  agrees
    1      refit     ggm  agrees
    """
    if not isinstance(results, SelectiveGraphResults):
        raise InputError(f"compare takes the results of a fit; got {type(results).__name__}.")
    seconds = checks.number("time_limit", time_limit, 0)
    rows = []
    for check in _list_checks(results):
        rows += _run_check(check, seconds)
    return pd.DataFrame(rows)


def _run_check(check: _Check, seconds: float) -> list[_Row]:
    """Return one row for each quantity. R gives their `differences`, or a `reason` for none."""
    if isinstance(check.inputs, _Unchecked):
        outcome = {"reason": check.inputs.reason}
    else:
        reply = run(
            _RUN_CHECK,
            file=str(_CHECKS_FILE),
            check=check.function or check.package,
            package=check.package,
            inputs=check.inputs,
            seconds=seconds,
        )
        outcome = from_r(reply)

    unknown = np.full(len(check.quantities), np.nan)
    differences = np.ravel(outcome.get("differences", unknown)).astype(float)
    return [
        _Row(
            quantity=quantity,
            package=check.package,
            version=outcome.get("version", ""),
            difference=difference,
            verdict="not checked" if "reason" in outcome else _judge(difference),
            note=outcome.get("reason", ""),
        )
        for quantity, difference in zip(check.quantities, differences, strict=True)
    ]


def _judge(difference: float) -> str:
    return "agrees" if difference <= _TOLERANCE else "differs"


def _list_checks(results: SelectiveGraphResults) -> list[_Check]:
    has_partial_correlations = (np.diag(results.precision) > 0).all()
    weights: Weights = "pcor" if has_partial_correlations else "precision"
    centralities = _describe_centralities(results, weights)
    if results._network.fit.traits.estimates_all_pairs:
        estimation = [
            _Check(["selection by EBIC"], "qgraph", _describe_tuning(results), "ebic_glasso"),
            _Check(["partial correlations"], "stats", _describe_all_pairs(results), "invert"),
        ]
    else:
        estimation = [_Check(["refit"], "ggm", _describe_refit(results))]
    return [
        _Check(["selection"], "glasso", _describe_selection(results)),
        *estimation,
        _Check(["node strength", "expected influence"], "qgraph", centralities),
        _Check(["node strength", "expected influence"], "igraph", centralities),
        _Check(["null projection"], "nloptr", _describe_projections(results, weights)),
        _Check(["standard errors and intervals"], "", _Unchecked("No R package computes them.")),
    ]


def _describe_selection(results: SelectiveGraphResults) -> _Inputs | _Unchecked:
    """Return the lasso's problem and our solution. R adds any noise to the covariance itself."""
    settings = results._network.fit.settings
    selected = results._network.fit.selected
    if settings.l1_ratio < 1:
        return _Unchecked("glasso has no elastic net.")
    return {
        "cov": selected.target if selected.omega is None else results._network.data.sample.cov,
        "omega": selected.omega,
        "nobs": results.model.nobs_effective,
        "lam": selected.lam,
        "penalize_diagonal": settings.penalize_diagonal,
        "ours": selected.precision,
    }


def _describe_tuning(results: SelectiveGraphResults) -> _Inputs | _Unchecked:
    """Return the arguments of EBICglasso, and our solution at the λ that we chose."""
    data = results._network.data
    fit = results._network.fit
    if fit.settings.lam_rule != "ebic":
        return _Unchecked("The penalty was not tuned by EBIC.")
    if fit.group is not None:
        return _Unchecked("The graph was selected on all groups together.")
    if not data.standardize:
        return _Unchecked("EBICglasso always standardises the variables.")
    if data.sample.units is not None:
        n_rows = data.sample.rows_per_pair
    elif data.description.is_plain:
        n_rows = data.description.rows_used
    else:
        return _Unchecked("Loaded results do not hold the number of rows that EBIC counted.")
    return {
        "cov": fit.selected.target,
        "nobs": n_rows,
        "gamma": fit.settings.ebic_gamma,
        "penalize_diagonal": fit.settings.penalize_diagonal,
        "ours": fit.selected.precision,
    }


def _describe_all_pairs(results: SelectiveGraphResults) -> _Inputs:
    """Return the covariance matrix, and our estimates down the columns of the lower triangle."""
    return {
        "cov": results._network.data.sample.cov,
        "ours": results.pairs(adjust=None)["estimate"].to_numpy(),
    }


def _describe_refit(results: SelectiveGraphResults) -> _Inputs:
    """Return the problem of maximum likelihood on the selected graph, and our solution."""
    fit = results._network.fit
    return {
        "cov": fit.refit_input,
        "nobs": fit.refit_nobs,
        "adjacency": results.adjacency.to_numpy(),
        "ours": fit.refit,
    }


def _describe_centralities(results: SelectiveGraphResults, weights: Weights) -> _Inputs:
    """Return the estimated network, and our strength and expected influence of each node.

    The network has every pair that has an estimate, which can be more than the selected edges.
    """
    fit = results._network.fit
    precision = fit.support.matrix(fit.estimate.params)
    network = results._build_pivots(weights).network
    inputs: _Inputs = {"precision": precision, "weights": weights}
    for measure in ("NS", "EI"):
        terms = [Term(measure, (node,)) for node in range(len(precision))]
        inputs[measure] = [network.value(network.target([(1.0, term)])) for term in terms]
    return inputs


def _describe_projections(results: SelectiveGraphResults, weights: Weights) -> _Inputs | _Unchecked:
    """Return three problems: a strength lowered, a strength raised, and a difference set to 0."""
    if not results._network.fit.traits.is_jointly_normal:
        return _Unchecked(f"The {results.method} method does not test strengths.")
    if results._network.fit.traits.estimates_all_pairs:
        return _Unchecked("No R package has this method's test of a strength over all pairs.")
    degrees = results.adjacency.sum().to_numpy()
    most_edges_of_a_node = _MOST_PROJECTED_EDGES / 2  # a difference has those of two nodes
    by_degree = [int(node) for node in np.argsort(-degrees)]
    usable = [node for node in by_degree if 0 < degrees[node] <= most_edges_of_a_node]
    if not usable:
        return _Unchecked("No node has a number of edges that COBYLA can handle.")

    of_best_connected = Term("NS", (usable[0],))
    of_worst_connected = Term("NS", (usable[-1],))
    pivots = results._build_pivots(weights)
    strength = pivots.target([(1.0, of_best_connected)])
    difference = pivots.target([(1.0, of_best_connected), (-1.0, of_worst_connected)])
    problems = {}
    for target, null_share in ((strength, 0.5), (strength, 1.5), (difference, 0.0)):
        if target.absolute.any():  # all the edges of a difference can cancel
            problems[null_share] = _describe_projection(pivots, target, null_share)
    return {"problems": problems}


def _describe_projection(pivots: PivotFactory, target: Target, null_share: float) -> _Inputs:
    """Return the problem of the nearest weights at which the target is a share of its estimate."""
    pivot = pivots.bootstrap(target)
    null = null_share * pivot.estimate
    edges = np.flatnonzero(target.absolute)
    cov = pivots.edge_cov(edges)
    return {
        "observed": pivots.network.values[edges],
        "cov": cov,
        "signs": target.absolute[edges],
        "null": null,
        "ours": pivot.null_point(null) * standard_deviations(cov),
    }
