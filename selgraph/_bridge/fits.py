"""Makes fits for R, which carries each as its saved bytes, and gives them their rows back."""

import io
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from selgraph._api.group_model import SelectiveGroupModel
from selgraph._api.group_results import SelectiveGroupResults
from selgraph._api.loading import Results, read_results
from selgraph._api.model import SelectiveGraphModel, warn_about_data
from selgraph._bridge.wording import in_r
from selgraph._common.errors import InputError
from selgraph._common.types import Bools
from selgraph._data import frames, network_data
from selgraph._data.formula import table_of_evaluated_formula
from selgraph._data.group_data import build_group_data
from selgraph._data.node_table import DataOptions, NodeTable, table_of_all_columns
from selgraph._storage import archive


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
        n_rows = sum(results[label]._data.description.rows_used for label in results)
    else:
        model, n_rows = results.model, results._data.description.rows_used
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
        "n_rows": n_rows,
        **own,
        "adjacency": results.adjacency.to_numpy(),
        "selection": vars(selection) | {"precision": selection.precision.to_numpy()},
        "notes": pd.Series(list(map(in_r, results.notes)), dtype=object),
    }


def results_of(saved: bytes) -> Any:
    """R has checked that the request suits this kind of results."""
    return read_results(io.BytesIO(saved), "The fit")


def fit(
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
        if DataOptions(**treatment) not in (DataOptions("raise"), DataOptions("drop")):
            raise InputError(
                "correlation, ordinal, missing and clusters need the rows, but with nobs, x is a "
                "covariance matrix."
            )
        data = drop_row_numbers(data)
        communities = name_members(communities, list(frames.as_frame(data).columns))
        prepared = network_data.from_covariance(data, nobs, communities, standardize)
    else:
        design = _design(data, formula, DataOptions(**treatment))
        communities = name_members(communities, list(design.table.columns))
        prepared = network_data.from_table(design, communities, standardize)
    model = SelectiveGraphModel._of(warn_about_data(prepared))
    return describe(model.fit(lam=drop_row_numbers(lam), **options))


def fit_groups(
    data: Any,
    formula: Any,
    groups: Any,
    paired: Any,
    communities: Any,
    n_perm: int,
    treatment: dict[str, Any],
    settings: dict[str, Any],
) -> dict[str, Any]:
    def design_of(table: pd.DataFrame, treatment: DataOptions, rows: Bools) -> NodeTable:
        return _design(table, formula and formula | _own_covariates(formula, rows), treatment)

    labels = groups["label"].array if isinstance(groups, pd.DataFrame) else groups
    communities_of = partial(name_members, communities)
    checked = build_group_data(
        data, labels, paired, DataOptions(**treatment), design_of, communities_of
    )
    settings["lam"] = drop_row_numbers(settings.get("lam"))
    return describe(SelectiveGroupModel._of(warn_about_data(checked)).fit(**settings), n_perm)


def _own_covariates(formula: dict[str, Any], rows: Bools) -> dict[str, Any]:
    return {} if formula["matrix"] is None else {"matrix": formula["matrix"][rows]}


def _design(data: Any, formula: Any, treatment: DataOptions) -> NodeTable:
    if formula:
        return table_of_evaluated_formula(data, treatment, **formula)
    return table_of_all_columns(data, treatment)


def with_rows(saved: bytes, data: Any, formula: Any, clusters: Any) -> Any:
    """An R fit holds no rows, so the user hands them in again."""
    results = results_of(saved)
    if data is not None:
        fitted, description = results._data, results._data.description
        if (clusters is None) != (description.n_clusters is None):
            raise InputError("clusters must be those that the fit was made with.")
        ordinal = description.ordinal if description.correlation == "polychoric" else None
        treatment = DataOptions(description.missing, description.correlation, ordinal, clusters)
        given = network_data.from_table(_design(data, formula, treatment), None, fitted.standardize)
        is_same = (given.nodes, given.sample.nobs) == (fitted.nodes, fitted.sample.nobs)
        if not (is_same and np.allclose(given.sample.cov, fitted.sample.cov, atol=1e-9)):
            raise InputError("data must be the rows and columns that the fit was made from.")
        results._data = replace(fitted, sample=given.sample)
    return results


def drop_row_numbers(matrix: Any) -> Any:
    """A square matrix without row names is labelled by its columns alone."""
    is_numbered = isinstance(matrix, pd.DataFrame) and isinstance(matrix.index, pd.RangeIndex)
    return matrix.reset_index(drop=True) if is_numbered else matrix


def name_members(communities: Any, nodes: list[str]) -> Any:
    """In an R list, numbers are positions from 1, and a lone member has arrived as a scalar."""
    if not isinstance(communities, dict):
        return communities
    names: dict[Any, str] = dict(enumerate(nodes, 1))
    return {
        label: [names.get(member, str(member)) for member in np.ravel(own).tolist()]
        for label, own in communities.items()
    }
