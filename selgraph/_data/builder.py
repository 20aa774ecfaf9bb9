"""Builds the data of one network: checks that they can carry one, and makes their sample."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from selgraph._common import checks
from selgraph._common.errors import InputError, quote_list
from selgraph._common.memory import require_memory
from selgraph._common.notes import Note, info_note, warning_note
from selgraph._common.runtime import blas_threads
from selgraph._common.types import Floats
from selgraph._data import frames
from selgraph._data.communities import read_community_labels
from selgraph._data.network_data import DataDescription, NetworkData
from selgraph._data.node_table import NodeTable
from selgraph._data.ordinal import encode_ordered, find_ordinal_columns
from selgraph._data.provenance import Log
from selgraph._data.request import ModelRequest
from selgraph._data.scans import Scans
from selgraph._data.screening import redundancy
from selgraph._data.screening.diagonal import check_diagonal
from selgraph._data.screening.final_table import FinalTable
from selgraph._data.screening.screen import screen_table
from selgraph._gaussian.definiteness import describe_indefiniteness, is_indefinite
from selgraph._gaussian.scaling import standard_deviations, to_correlation
from selgraph._samples.factory import Missing, build_sample, is_plain
from selgraph._samples.observations import Observations
from selgraph._samples.sample import Sample
from selgraph._samples.standardize import MIN_ROWS

_NONE_ORDINAL = info_note(
    "no-ordinal-columns",
    "If some columns are ordinal, name them, as in ordinal=['a', 'b']. No column counts as "
    "ordinal, so all the correlations are Pearson's.",
)


def build_from_rows(request: ModelRequest) -> NetworkData:
    """Build the data of a request that holds a table of observations."""
    request = request.stack_scans(Scans.find(request.data))
    data = request.node_choice.drop_unused_duplicates(request.data)
    frame, request = request.attach_to(frames.as_frame(data))
    options = request.options
    table = request.node_choice.build_table(frame, options)
    standardize = checks.flag("standardize", request.standardize)
    if not standardize and options.correlation != "pearson":
        raise InputError(
            f"Leave standardize at its default. correlation={options.correlation!r} has no units "
            "to keep, so standardize=False has no meaning."
        )
    built = build_from_node_table(table, request.communities_of(table.nodes))
    return built if standardize else _restore_units(built)


def build_from_node_table(table: NodeTable, communities: Any) -> NetworkData:
    """Build the standardised data of one network, or of one group."""
    options = table.options
    if options.correlation == "pearson":
        values = frames.to_numbers(table.frame)
    else:
        values = encode_ordered(table.frame)
    _require_size(len(values), table.nodes)
    labels = read_community_labels(communities, table.nodes, table.spare_columns)

    notes = list(table.notes)
    is_ordinal = np.zeros(len(table.nodes), dtype=bool)
    if options.correlation == "polychoric":
        is_ordinal = find_ordinal_columns(table.frame, values, options.ordinal)
        if not is_ordinal.any():
            notes.append(_NONE_ORDINAL)

    # With no missing value left, every treatment gives what dropping rows does.
    missing: Missing = options.missing if np.isnan(values).any() else "drop"
    observations = Observations(
        nodes=table.nodes,
        values=values,
        is_ordinal=is_ordinal,
        covariates=table.covariates,
        lagged=table.lagged,
    )
    final = FinalTable(table, observations)
    with blas_threads(len(table.nodes)):
        # First, since an estimator would fail on redundant columns with a vaguer message.
        notes += screen_table(final)
        if is_plain(options.correlation, missing, table.design.describe()):
            made = final.pearson
        else:
            made = build_sample(
                observations, table.design, correlation=options.correlation, missing=missing
            )
    description = DataDescription(
        nobs=made.nobs,
        n_rows=len(values),
        correlation=options.correlation,
        ordinal=tuple(table.frame.columns[is_ordinal]),
        missing=missing,
        missing_counts=table.missing_counts,
        design=made.sample.describe_design(),
    )
    return NetworkData(
        nodes=table.nodes,
        communities=labels,
        sample=made.sample,
        description=description,
        scales=made.scales,
        standardize=True,
        covariates=table.covariate_formula,
        reader_notes=table.reader_notes,
        check_notes=[*notes, *made.sample.notes],
    )


def build_from_covariance(request: ModelRequest, nobs: object) -> NetworkData:
    """Build the data of a request that holds the covariance matrix of `nobs` observations."""
    frame = frames.as_frame(request.data, "cov")
    nodes = list(frame.columns)
    nobs = checks.count("nobs", nobs, MIN_ROWS)
    if frame.shape[0] != frame.shape[1]:
        raise InputError(f"cov must be a square matrix; got shape {frame.shape}.")
    _require_size(nobs, nodes)
    cov = _read_covariance(frame)
    sample = Sample(to_correlation(cov), nobs)
    if is_indefinite(sample.cov):
        flaw = describe_indefiniteness(sample.cov, nodes)
        raise InputError(
            "Fit the raw data instead, by the default method and with missing= or correlation= if "
            f"you need them. cov is not positive semidefinite ({flaw}), so no data have it as "
            "their covariance matrix. Rounding, missing values and polychoric correlations can "
            "cause this."
        )
    redundancy.require_independent(sample, nodes)
    reader_notes = Log.from_frames([frame]).list_notes(nodes)
    data = NetworkData(
        nodes=nodes,
        communities=read_community_labels(request.communities_of(nodes), nodes),
        sample=sample,
        description=DataDescription(nobs=nobs),
        scales=standard_deviations(cov),
        standardize=True,
        covariates=None,
        reader_notes=reader_notes,
        check_notes=check_diagonal(cov, reader_notes),
    )
    return data if checks.flag("standardize", request.standardize) else _restore_units(data)


def _read_covariance(frame: pd.DataFrame) -> Floats:
    """Return the whole matrix, with its rows in the order of its columns."""
    nodes = list(frame.columns)
    numbers = pd.DataFrame(frames.to_numbers(frame), index=frame.index, columns=nodes)
    aligned = np.array(frames.align_to_nodes(numbers, nodes, "cov"))
    matrix = pd.DataFrame(aligned, index=nodes, columns=nodes)
    if frames.is_triangle(matrix.isna().to_numpy()):
        matrix = matrix.fillna(matrix.T)
    incomplete = list(matrix.columns[matrix.isna().any()])
    if incomplete:
        raise InputError(
            "Fill in the diagonal of cov, and one triangle or both. It has missing values in "
            f"{quote_list(incomplete)}."
        )
    sizes = np.abs(matrix.to_numpy())
    roundoff = 1e-12 * sizes.max()
    if (sizes.diagonal() <= roundoff).all():
        raise InputError(
            "Put ones on the diagonal if the other numbers are plain correlations. The diagonal of "
            "the matrix is 0. Fisher's z, partial correlations and a network's edge weights are "
            "not such correlations: turn z back with tanh, and for the others give the "
            "correlations or the data that they came from."
        )
    cov = checks.symmetric("cov", matrix)
    without_variance = [nodes[j] for j in np.flatnonzero(np.diag(cov) <= 0)]
    if without_variance:
        raise InputError(
            f"Correct or drop {quote_list(without_variance)}: the variance in cov is not positive."
        )
    return cov


def _require_size(n_rows: int, nodes: list[str]) -> None:
    if len(nodes) < 2:
        found = f"one column, {nodes[0]!r}" if nodes else "no columns"
        raise InputError(
            "Give each node a column of its own. A network needs at least two nodes, and the "
            f"data have {found}."
        )
    if n_rows < MIN_ROWS:
        raise InputError(
            f"Use more data. There are too few observations: {MIN_ROWS} complete ones are needed, "
            f"and the data have {n_rows}."
        )
    remedy = "Check that the table is not transposed, since each column is a node."
    require_memory(4 * len(nodes) ** 2, f"A covariance matrix of {len(nodes)} nodes", remedy)


def _restore_units(data: NetworkData) -> NetworkData:
    """Undo the standardisation."""
    notes = _check_own_units(data.scales, data.nodes)
    return replace(
        data,
        sample=data.sample.rescale(data.scales),
        scales=np.ones(len(data.nodes)),
        standardize=False,
        check_notes=data.check_notes + notes,
    )


def _check_own_units(deviations: Floats, nodes: list[str]) -> list[Note]:
    """Refuse or note the standard deviation that is farthest from 1."""
    farthest = int(np.argmax(np.abs(np.log(deviations))))
    deviation = deviations[farthest]
    finding = f"{nodes[farthest]!r} has standard deviation {deviation:.3g}"
    if not 1e-30 < deviation < 1e30:
        raise InputError(
            f"Rescale the data, or use standardize=True. {finding}, which is too extreme for "
            "standardize=False."
        )
    if 0.5 < deviation < 2:
        return []
    text = (
        "Use standardize=True, or set lam and randomization in the data's units. Their defaults "
        f"suit unit variances, but {finding}."
    )
    return [warning_note("not-standardized", text)]
