"""Checks that a table or a covariance matrix can carry a network, and makes its sample."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from selgraph._common import checks
from selgraph._common.errors import InputError, quote_list
from selgraph._common.memory import require_memory
from selgraph._common.runtime import blas_threads
from selgraph._common.types import Bools, Floats
from selgraph._data import columns, frames, redundancy
from selgraph._data.communities import community_labels
from selgraph._data.node_table import NOT_OBSERVATIONS, MissingCounts, NodeTable
from selgraph._data.ordinal import ordered_numbers, ordinal_columns
from selgraph._data.provenance import Log
from selgraph._data.repeats import copied_row_notes
from selgraph._data.strays import stray_notes
from selgraph._gaussian.definiteness import (
    describe_indefiniteness,
    is_indefinite,
)
from selgraph._gaussian.scaling import standard_deviations, to_correlation
from selgraph._samples.estimated import EstimatedCorrelations
from selgraph._samples.observations import Observations, StandardizedColumn
from selgraph._samples.sample import MIN_ROWS, PlainRows, Sample

_NONE_ORDINAL = (
    "No column counts as ordinal, so all the correlations are Pearson's. Name any that are, as in "
    "ordinal=['a', 'b']."
)


@dataclass(frozen=True)
class DataDescription:
    """How the matrix was made. `nobs` counts the rows used, less the rank of the covariates.

    `missing_counts` and `n_rows`, the rows themselves, are None where they are not known.
    """

    nobs: int
    correlation: str = "pearson"
    ordinal: tuple[str, ...] = ()
    missing: str = "drop"
    missing_counts: MissingCounts | None = None
    n_clusters: int | None = None
    n_rows: int | None = None

    @property
    def rows_used(self) -> int:
        return self.n_rows or self.nobs

    @property
    def is_plain(self) -> bool:
        """Whether these are Pearson correlations of complete, independent rows."""
        return (self.correlation, self.missing, self.n_clusters) == ("pearson", "drop", None)


@dataclass(frozen=True)
class NetworkData:
    """`scales` are what the columns were divided by.

    `notes` are doubts about them. They begin with those `from_file`, which its reader has given.
    """

    nodes: list[str]
    communities: list[str] | None
    sample: Sample
    description: DataDescription
    scales: Floats
    standardize: bool
    covariates: str | None
    notes: list[str]
    from_file: list[str] = field(default_factory=list)


def from_table(design: NodeTable, communities: Any, standardize: bool) -> NetworkData:
    nodes, options = list(design.table.columns), design.options
    is_pearson = options.correlation == "pearson"
    if not checks.flag("standardize", standardize) and not is_pearson:
        raise InputError(
            f"correlation={options.correlation!r} has no units to keep, so standardize=False "
            "has no meaning."
        )
    values = frames.to_numbers(design.table) if is_pearson else ordered_numbers(design.table)
    _require_size(len(values), nodes)
    labels = community_labels(communities, nodes, design.spare_columns)
    _require_observations(values)
    notes = [*design.from_file, *design.notes, *stray_notes(values, nodes)]
    notes += copied_row_notes(values) if design.clusters is None else []
    is_ordinal = np.zeros(len(nodes), dtype=bool)
    if options.correlation == "polychoric":
        is_ordinal = ordinal_columns(design.table, values, options.ordinal)
        notes += [] if is_ordinal.any() else [_NONE_ORDINAL]

    description = DataDescription(
        len(values),
        options.correlation,
        tuple(design.table.columns[is_ordinal]),
        options.missing if np.isnan(values).any() else "drop",
        design.missing_counts,
        None if design.clusters is None else int(design.clusters.max()) + 1,
        len(values),
    )
    with blas_threads(len(nodes)):
        if description.is_plain:
            sample, scales, nobs = _plain_sample(values, design)
        else:
            kind = "fiml" if description.missing == "fiml" else description.correlation
            sample, scales, nobs = _estimated_sample(kind, values, is_ordinal, design)
    description, notes = replace(description, nobs=nobs), [*notes, *sample.notes]
    data = NetworkData(
        nodes, labels, sample, description, scales, True, design.covariate_formula, notes
    )
    data = replace(data, from_file=design.from_file)
    return data if standardize else _in_own_units(data)


def _plain_sample(rows: Floats, design: NodeTable) -> tuple[Sample, Floats, int]:
    nodes, covariates = list(design.table.columns), design.covariates
    scales, nobs = columns.standardize(rows, nodes, covariates)
    sample = Sample.of(rows, nobs, covariates)
    redundancy.require_independent(sample, nodes)
    notes = redundancy.rounded_sum_notes(sample, scales, design.table)
    assert sample.rows is not None
    notes += columns.lopsided_notes(rows.T, nodes, sample.rows.unevenness, len(rows) - nobs)
    return replace(sample, notes=tuple(notes)), scales, nobs


def _estimated_sample(
    kind: str, values: Floats, is_ordinal: Bools, design: NodeTable
) -> tuple[Sample, Floats, int]:
    nodes = list(design.table.columns)
    redundant = redundancy.notes_where_complete(values, nodes)
    data = Observations(nodes, values, is_ordinal, design.covariates, design.clusters)
    units = EstimatedCorrelations.of(kind, data)
    sample = units.sample()
    if kind == "spearman":
        data = replace(data, values=pd.DataFrame(values).rank().to_numpy())
    continuous = np.flatnonzero(~is_ordinal).tolist()
    seen = (StandardizedColumn(data, j).values[data.seen[:, j]] for j in continuous)
    lopsided = columns.lopsided_notes(seen, [nodes[j] for j in continuous], rows_spent=data.rank)
    notes = (*sample.notes, *redundant, *lopsided)
    return replace(sample, notes=notes), units.scales, len(data) - data.rank


def _require_observations(rows: Floats) -> None:
    if rows.shape[0] == rows.shape[1] and np.allclose(
        rows, rows.T, atol=1e-9 * np.nanmax(abs(rows))
    ):
        raise InputError(f"The data are a symmetric matrix, {NOT_OBSERVATIONS}")


def from_covariance(cov: Any, nobs: Any, communities: Any, standardize: bool) -> NetworkData:
    frame = frames.as_frame(cov, "cov")
    nodes, nobs = list(frame.columns), checks.count("nobs", nobs, MIN_ROWS)
    if frame.shape[0] != frame.shape[1]:
        raise InputError(f"cov must be a square matrix; got shape {frame.shape}.")
    _require_size(nobs, nodes)
    values = pd.DataFrame(frames.to_numbers(frame), frame.index, nodes)
    values = pd.DataFrame(np.array(frames.align_to_nodes(values, nodes, "cov")), nodes, nodes)
    if frames.is_triangle(values.isna().to_numpy()):
        values = values.fillna(values.T)
    if incomplete := list(values.columns[values.isna().any()]):
        raise InputError(
            f"cov has missing values in {quote_list(incomplete)}. Fill its diagonal, and one "
            "triangle or both."
        )
    matrix = checks.symmetric("cov", values)
    if flat := [
        node for node, variance in zip(nodes, np.diag(matrix), strict=True) if variance <= 0
    ]:
        raise InputError(f"The variance of {quote_list(flat)} in cov is not positive.")
    scales = standard_deviations(matrix)
    sample = Sample(to_correlation(matrix), nobs)
    if is_indefinite(sample.cov):
        flaw = describe_indefiniteness(sample.cov, nodes)
        raise InputError(
            f"cov is not positive semidefinite ({flaw}), so no data have it as their covariance. "
            "Rounding, gaps and polychoric correlations cause this: fit the rows, with missing= or "
            "correlation=."
        )
    redundancy.require_independent(sample, nodes)
    labels = community_labels(communities, nodes)
    read = [*map(str, Log.of([frame]).about(nodes))]
    data = NetworkData(nodes, labels, sample, DataDescription(nobs), scales, True, None, read, read)
    return data if checks.flag("standardize", standardize) else _in_own_units(data)


def _require_size(n_rows: int, nodes: list[str]) -> None:
    if len(nodes) < 2:
        found = f"one column, {nodes[0]!r}" if nodes else "no columns"
        raise InputError(f"A network needs at least two nodes, and the data have {found}.")
    if n_rows < MIN_ROWS:
        raise InputError(f"Too few rows: {n_rows} are complete, and {MIN_ROWS} are needed.")
    remedy = "Each column is a node: check that the table is not transposed."
    require_memory(4 * len(nodes) ** 2, f"A covariance matrix of {len(nodes)} nodes", remedy)


def _own_units_notes(scales: Floats, nodes: list[str]) -> list[str]:
    worst = int(np.argmax(np.abs(np.log(scales))))
    spread = f"{nodes[worst]!r} has standard deviation {scales[worst]:.3g}"
    if not 1e-30 < scales[worst] < 1e30:
        raise InputError(f"{spread}, too extreme for standardize=False. Rescale it.")
    if 0.5 < scales[worst] < 2:
        return []
    return [
        f"The defaults of lam and randomization suit unit variances, but {spread}. "
        "Use standardize=True, or set both in the data's units."
    ]


def _in_own_units(data: NetworkData) -> NetworkData:
    """Undo the standardisation."""
    notes, ones = data.notes + _own_units_notes(data.scales, data.nodes), np.ones(len(data.nodes))
    cov, units = data.sample.cov * np.outer(data.scales, data.scales), data.sample.units
    if isinstance(units, PlainRows):
        units = replace(units, values=units.values * data.scales, cov=cov)
    elif isinstance(units, EstimatedCorrelations):
        units = replace(units, scales=ones)
    sample = replace(data.sample, cov=cov, units=units)
    return replace(data, sample=sample, scales=ones, standardize=False, notes=notes)
