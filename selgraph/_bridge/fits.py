"""Makes fits for R, which carries each as its saved bytes, and gives them their rows back."""

import io
from dataclasses import replace
from typing import Any, cast

import numpy as np
import pandas as pd

from selgraph._api.fitted_network import FittedNetwork
from selgraph._api.group_model import build_group_model
from selgraph._api.group_results import SelectiveGroupResults
from selgraph._api.loading import Results, read_results
from selgraph._api.model import build_model, build_results
from selgraph._api.results import SelectiveGraphResults
from selgraph._bridge.designs import read_design, unwrap_labels
from selgraph._bridge.formula import read_formula
from selgraph._bridge.wording import format_for_r
from selgraph._common.errors import InputError
from selgraph._data.builder import build_from_rows
from selgraph._data.options import DataOptions
from selgraph._data.request import ModelRequest, NumberedMembers
from selgraph._methods.registry import find_method
from selgraph._methods.settings import Settings
from selgraph._storage import archive

_SAME_DATA = "data must be the rows and columns that the fit was made from."


def describe(results: Results, n_perm: int | None = None) -> dict[str, Any]:
    """Return the fields of an R fit. A comparison keeps `n_perm` permutations."""
    results = results._freeze_permutations(n_perm)
    if isinstance(results, SelectiveGroupResults):
        model = results[results.groups[0]].model
        own_fields = {
            "groups": results.groups,
            "networks": {label: describe(results[label]) for label in results},
            "n_perm": results._count_permutations(),
        }
    else:
        model = results.model
        own_fields = {
            "nobs_effective": model.nobs_effective,
            "corr": model.corr.to_numpy(),
            "coefficients": results.params,
            "precision": results.precision.to_numpy(),
            "partial_corr": results.partial_corr.to_numpy(),
        }
    saved = io.BytesIO()
    archive.write(saved, results._write_fields())
    selection = results.selection
    return {
        "saved": saved.getvalue(),
        "nodes": model.nodes,
        "communities": model.communities,
        "method": results.method,
        "cov_type": results.cov_type,
        "nobs": results.nobs,
        "n_rows": sum(own.data.description.rows_used for own in results._networks.values()),
        **own_fields,
        "adjacency": results.adjacency.to_numpy(),
        "selection": vars(selection) | {"precision": selection.precision.to_numpy()},
        "notes": pd.Series([format_for_r(note) for note in results.notes], dtype=object),
        "traits": describe_traits(results),
    }


def describe_traits(results: Results) -> dict[str, Any]:
    """Return what R's own code needs to know of the fit's method."""
    method = results._network.fit.method
    return {
        "weights": method.traits.weights[0],
        "allows_for_selection": method.traits.allows_for_selection,
        "needs_seed": method.needs_seed,
    }


def draws_seed(method: Any) -> bool:
    """Return whether a fit by the method of this name draws a seed when it is given none."""
    return "seed" not in find_method(method, Settings.offset).defaults


def look_up_traits(saved: bytes) -> dict[str, Any]:
    """Return the field `traits` of an R fit that lacks it, as those of version 0.1 do."""
    return describe_traits(open_fit(saved))


def open_fit(saved: bytes) -> Results:
    """Open an R fit, of one network or of groups."""
    return read_results(io.BytesIO(saved), "The fit")


def open_network(saved: bytes) -> SelectiveGraphResults:
    """Open an R fit which R has checked to be of one network."""
    return cast(SelectiveGraphResults, open_fit(saved))


def open_groups(saved: bytes) -> SelectiveGroupResults:
    """Open an R fit which R has checked to be a comparison of groups."""
    return cast(SelectiveGroupResults, open_fit(saved))


def fit(
    data: Any,
    formula: dict[str, Any] | None,
    subset: list[bool] | None,
    design: dict[str, Any] | None,
    nobs: Any,
    communities: Any,
    treatment: dict[str, Any],
    standardize: Any,
    lam: Any,
    **options: Any,
) -> dict[str, Any]:
    """Fit one network. `treatment` has the arguments of the model, and `options` those of `fit`."""
    data_options = DataOptions.from_arguments(**treatment, design=read_design(design))
    if nobs is not None and data_options.needs_rows:
        raise InputError(
            "Pass the raw data, and leave out nobs. With nobs, x is a covariance matrix, but "
            "correlation, ordinal, missing, clusters and design need the rows."
        )
    request = ModelRequest(
        data=data if nobs is None else count_rows_from_zero(data),
        node_choice=read_formula(formula),
        subset=subset,
        options=data_options,
        communities=_read_communities(communities),
        standardize=standardize,
    )
    return describe(build_model(request, nobs).fit(lam=count_rows_from_zero(lam), **options))


def fit_groups(
    data: Any,
    formula: dict[str, Any] | None,
    subset: list[bool] | None,
    design: dict[str, Any] | None,
    groups: Any,
    paired: Any,
    communities: Any,
    n_perm: int,
    treatment: dict[str, Any],
    settings: dict[str, Any],
) -> dict[str, Any]:
    """Compare groups. `treatment` has the arguments of the model, and `settings` those of `fit`."""
    request = ModelRequest(
        data=data,
        node_choice=read_formula(formula),
        subset=subset,
        options=DataOptions.from_arguments(**treatment, design=read_design(design)),
        communities=_read_communities(communities),
    )
    options = {**settings, "lam": count_rows_from_zero(settings.get("lam"))}
    model = build_group_model(request, unwrap_labels(groups), paired)
    return describe(model.fit(**options), n_perm)


def restore_rows(
    saved: bytes,
    data: Any,
    formula: dict[str, Any] | None = None,
    subset: list[bool] | None = None,
    design: dict[str, Any] | None = None,
    clusters: Any = None,
) -> SelectiveGraphResults:
    """Open an R fit, which holds no rows, and give it those that the user has handed in again."""
    results = open_network(saved)
    # A rerun refuses one group of a comparison, with advice that a check of its rows would hide.
    if data is None or results._network.fit.group is not None:
        return results
    fitted = results._network.data
    description = fitted.description
    options = DataOptions.from_arguments(
        missing=description.missing,
        correlation=description.correlation,
        ordinal=description.ordinal if description.correlation == "polychoric" else None,
        clusters=clusters,
        design=read_design(design),
    )
    if options.design.kind.name != description.design.name:
        raise InputError("design and clusters must be those that the fit was made with.")
    request = ModelRequest(
        data=data,
        node_choice=read_formula(formula),
        subset=subset,
        options=options,
        standardize=fitted.standardize,
    )
    try:
        given = build_from_rows(request)
    except InputError as error:  # the fit's own data passed these checks
        raise InputError(f"{_SAME_DATA} With these data, the error is: {error}") from None
    has_same_size = given.nodes == fitted.nodes and given.sample.nobs == fitted.sample.nobs
    if not has_same_size or not np.allclose(given.sample.cov, fitted.sample.cov, atol=1e-9):
        raise InputError(_SAME_DATA)
    with_rows = replace(fitted, sample=given.sample)
    return build_results(FittedNetwork(with_rows, results._network.fit))


def _read_communities(communities: Any) -> Any:
    """An R list arrives as a dict, and its numbers are positions that count from 1."""
    return NumberedMembers(communities) if isinstance(communities, dict) else communities


def count_rows_from_zero(matrix: Any) -> Any:
    """Rows without names arrive numbered from 1. Only numbers from 0 count as having no labels."""
    is_numbered = isinstance(matrix, pd.DataFrame) and isinstance(matrix.index, pd.RangeIndex)
    return matrix.reset_index(drop=True) if is_numbered else matrix
