"""Simulations for R: simulated data, studies of a population, and reruns of a fit.

R describes a population either by the `saved` bytes of a pilot's fit, or by the arguments of
`_build_population`.
"""

from typing import Any, Literal

import pandas as pd

from selgraph import datasets, simulate
from selgraph._bridge.fits import count_rows_from_zero, open_fit, open_network, restore_rows
from selgraph._bridge.wire import NamedList
from selgraph._common import checks
from selgraph._common.errors import InputError
from selgraph._data import frames
from selgraph._data.request import NumberedMembers
from selgraph._gaussian.definiteness import is_singular
from selgraph._gaussian.refit import inverse
from selgraph._study.generators import build_truth
from selgraph.typing import TableLike, Weights


def simulate_from_graph(graph: TableLike, nobs: int, seed: int | None) -> dict[str, object]:
    """Return Gaussian rows from a network with this graph, and its precision matrix."""
    truth = simulate.from_graph(count_rows_from_zero(graph), seed=seed)
    return {"data": truth.sample(nobs, seed), "precision": truth.precision.to_numpy()}


def simulate_cortex(nobs: int, seed: int | None) -> dict[str, Any]:
    """Return the fields of the data set."""
    return vars(datasets.simulate_cortex(nobs, seed))


def plan(population: dict[str, Any], settings: NamedList, **options: Any) -> pd.DataFrame:
    """`settings` are the options of `fit` that the user gave, and `options` those of the study."""
    if "saved" in population:
        pilot = open_fit(population["saved"])
        return simulate.plan(pilot, **dict(settings), **options)
    return simulate.plan(_build_population(**population), **dict(settings), **options)


def run_coverage_study(population: dict[str, Any], **options: Any) -> pd.DataFrame:
    if "saved" in population:
        raise InputError(
            "For a fit, use check_calibration(). coverage_study() is for a population."
        )
    return simulate.coverage_study(_build_population(**population), **options)


def compute_pseudo_true(
    saved: bytes, *, precision: TableLike, hypotheses: str | list[str] | None, weights: Weights
) -> pd.Series:
    """Return the values that a fit's intervals are for, given the population's `precision`."""
    results = open_network(saved)
    nodes = results.model.nodes
    in_order_of_nodes = frames.align_to_nodes(count_rows_from_zero(precision), nodes, "precision")
    matrix = checks.symmetric("precision", in_order_of_nodes, len(nodes))
    if is_singular(matrix):
        raise InputError("precision must be positive definite.")
    truth = build_truth(inverse(matrix), nodes, communities=None)
    return simulate.pseudo_true(truth, results, hypotheses, weights=weights)


def check_calibration(
    saved: bytes,
    *,
    rows: dict[str, Any],
    runs: int,
    alpha: float,
    targets: str | list[str] | None,
    seed: int | None,
    n_jobs: int | None,
) -> pd.DataFrame:
    """Rerun a fit on simulated data. `rows` holds the arguments of `restore_rows`."""
    results = restore_rows(saved, **rows)
    return results.check_calibration(runs, alpha, targets=targets, seed=seed, n_jobs=n_jobs)


def _build_population(
    kind: Literal["graph", "rows", "pcor"], values: TableLike, communities: Any, seed: int
) -> simulate.Truth:
    """`values` are an adjacency matrix, whose weights the seed draws; data; or a network."""
    values = count_rows_from_zero(values)
    if isinstance(communities, dict):
        nodes = list(frames.as_frame(values).columns)
        communities = NumberedMembers(communities).name_members(nodes)
    if kind == "graph":
        return simulate.from_graph(values, communities=communities, seed=seed)
    if kind == "rows":
        return simulate.from_rows(values, communities=communities)
    return simulate.from_partial_correlations(values, communities=communities)
