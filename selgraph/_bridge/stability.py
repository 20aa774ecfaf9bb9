"""The reruns of `stability` for R, which keeps a table's attributes beside it."""

import io
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from selgraph._api.group_results import SelectiveGroupResults
from selgraph._bridge.designs import read_design, unwrap_labels
from selgraph._bridge.fits import open_fit, restore_rows
from selgraph._bridge.formula import read_formula
from selgraph._bridge.wording import in_r
from selgraph._common.errors import InputError
from selgraph._common.notes import Note
from selgraph._data.group_builder import build_group_data
from selgraph._data.group_data import GroupData
from selgraph._data.network_data import NetworkData
from selgraph._data.options import DataOptions
from selgraph._data.request import ModelRequest
from selgraph._storage import archive
from selgraph._storage import groups as stored_groups

_SAME_DATA = "data, groups and paired must be those that the fit was made from."


def check_stability(
    saved: bytes, *, rows: dict[str, Any], n_perm: int, **options: Any
) -> dict[str, object]:
    """Return the table, and the arguments of `unpack_stability` as `tests`.

    `rows` holds the arguments of `restore_rows`, or for groups those of `_restore_groups`.
    """
    results = open_fit(saved)
    if isinstance(results, SelectiveGroupResults):
        if rows["data"] is not None:
            fitted, permuter = archive.read(io.BytesIO(saved), "The fit", stored_groups.read_fields)
            results = SelectiveGroupResults(
                results.model, _restore_groups(fitted, **rows), permuter
            )
        table = results.stability(n_perm=n_perm, **options)
    else:
        table = restore_rows(saved, **rows).stability(**options)
    notes = [(note.code, note.severity, in_r(note)) for note in table.attrs["notes"]]
    notes_table = pd.DataFrame(notes, columns=["code", "severity", "text"], dtype=str)
    attributes = table.attrs | {"notes": notes_table}
    table.attrs = {}
    return {"table": table, "tests": attributes}


def unpack_stability(
    table: pd.DataFrame, notes: pd.DataFrame | None = None, **attributes: Any
) -> pd.DataFrame:
    """Give a table its attributes back. One from an earlier version has only some."""
    for column, dtype in table.dtypes.items():
        if dtype.kind in "iuf":
            table[column] = table[column].to_numpy(dtype=float, na_value=np.nan)
    rows = [] if notes is None else notes.to_numpy()
    table.attrs = attributes
    table.attrs["notes"] = [Note(text, code, severity) for code, severity, text in rows]
    return table.reset_index(drop=True)


def _restore_groups(
    fitted: GroupData,
    *,
    data: Any,
    formula: dict[str, Any] | None,
    subset: list[bool] | None,
    design: dict[str, Any] | None,
    clusters: Any,
    groups: Any,
    paired: Any,
) -> GroupData:
    """Give the data of a comparison the rows that the user has handed in again."""
    descriptions = [own.description for own in fitted.by_label.values()]
    # A group with no missing value counts as having dropped them.
    treatments = [own.missing for own in descriptions if own.missing != "drop"]
    first = descriptions[0]
    options = DataOptions.from_arguments(
        missing=treatments[0] if treatments else "drop",
        correlation=first.correlation,
        ordinal=first.ordinal if first.correlation == "polychoric" else None,
        clusters=clusters,
        design=read_design(design),
    )
    if options.design.kind.name != first.design.name:
        raise InputError("design and clusters must be those that the fit was made with.")
    request = ModelRequest(
        data=data, node_choice=read_formula(formula), subset=subset, options=options
    )
    try:
        given = build_group_data(request, unwrap_labels(groups), paired)
    except InputError as error:  # the fit's own data passed these checks
        raise InputError(f"{_SAME_DATA} With these, the error is: {error}") from None
    if given.by_label.keys() != fitted.by_label.keys() or given.n_paired != fitted.n_paired:
        raise InputError(_SAME_DATA)
    if not all(_are_alike(own, given.by_label[label]) for label, own in fitted.by_label.items()):
        raise InputError(_SAME_DATA)
    assert given.groups is not None
    by_label = {group.label: group for group in given.groups}
    return replace(fitted, groups=[by_label[label] for label in fitted.by_label])


def _are_alike(fitted: NetworkData, given: NetworkData) -> bool:
    has_same_units = given.description.design.n_units == fitted.description.design.n_units
    has_same_size = given.nodes == fitted.nodes and given.sample.nobs == fitted.sample.nobs
    if not has_same_units or not has_same_size:
        return False
    return np.allclose(given.sample.cov, fitted.sample.cov, atol=1e-9)
