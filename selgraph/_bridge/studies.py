"""Simulations and data sets for R."""

from typing import Any

import pandas as pd

from selgraph import datasets, simulate
from selgraph._bridge.fits import drop_row_numbers, results_of
from selgraph._common import checks
from selgraph._common.errors import InputError
from selgraph._data import frames
from selgraph._data.request import NumberedMembers
from selgraph._files.freesurfer import read_freesurfer
from selgraph._files.table import read_table
from selgraph._gaussian.definiteness import (
    is_singular,
)
from selgraph._gaussian.refit import inverse
from selgraph._study.generators import build_truth


def rows_of_graph(graph: Any, nobs: Any, seed: Any) -> dict[str, Any]:
    truth = simulate.from_graph(drop_row_numbers(graph), seed=seed)
    return {"data": truth.sample(nobs, seed), "precision": truth.precision.to_numpy()}


def plan(population: dict[str, Any], settings: Any, **options: Any) -> pd.DataFrame:
    network = results_of(population["saved"]) if "saved" in population else _truth(**population)
    return simulate.plan(network, **dict(settings), **options)


def coverage_study(population: dict[str, Any], **options: Any) -> pd.DataFrame:
    if "saved" in population:
        raise InputError("For a fit, use check_calibration().")
    return simulate.coverage_study(_truth(**population), **options)


def _truth(kind: str, values: Any, communities: Any, seed: int) -> simulate.Truth:
    values = drop_row_numbers(values)
    if isinstance(communities, dict):
        nodes = list(frames.as_frame(values).columns)
        communities = NumberedMembers(communities).name_members(nodes)
    if kind == "graph":
        return simulate.from_graph(values, communities=communities, seed=seed)
    source = simulate.from_rows if kind == "rows" else simulate.from_partial_correlations
    return source(values, communities=communities)


def pseudo_true(saved: bytes, precision: Any, **options: Any) -> pd.Series:
    results = results_of(saved)
    nodes = results.model.nodes
    ordered = frames.align_to_nodes(drop_row_numbers(precision), nodes, "precision")
    matrix = checks.symmetric("precision", ordered, len(nodes))
    if is_singular(matrix):
        raise InputError("precision must be positive definite.")
    return simulate.pseudo_true(build_truth(inverse(matrix), nodes, None), results, **options)


def table(path: str, options: Any) -> pd.DataFrame:
    return read_table(path, **dict(options))


def freesurfer(lh: str, rh: str | None, options: Any) -> dict[str, Any]:
    return vars(read_freesurfer(lh, rh, **dict(options)))


def aomic(folder: str | None) -> dict[str, Any]:
    return vars(datasets.load_aomic(folder))


def cortex(nobs: int, seed: int | None) -> dict[str, Any]:
    return vars(datasets.simulate_cortex(nobs, seed))
