"""Checks that a table or a covariance matrix can carry a network, and makes its sample."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import linalg

from selgraph import _checks
from selgraph._data import frames
from selgraph._data.communities import community_labels
from selgraph._errors import InputError, listing
from selgraph._gaussian.sample import LEAST_ROWS, Sample, residualize
from selgraph._memory import require_memory
from selgraph._runtime import blas_threads
from selgraph._types import Floats

_NO_VARIANCE_LEFT = 1e-10  # as a share of a column's own variance
_LOPSIDED_KURTOSIS = 8.0  # that of a yes/no item which one in ten endorses
_ROWS_PER_SQUARED_KURTOSIS = 2.5


@dataclass(frozen=True)
class Prepared:
    """`scales` are what the columns were divided by, and `notes` are doubts about them."""

    nodes: list[str]
    communities: list[str] | None
    sample: Sample
    scales: Floats
    standardize: bool
    covariates: str | None
    notes: list[str]


@dataclass(frozen=True)
class Design:
    """Node columns without missing values, and what was set aside on the way to them."""

    table: pd.DataFrame
    notes: list[str]
    covariates: Floats | None = None
    covariate_formula: str | None = None
    spare_columns: Collection[str] = ()


def plain_design(data: Any, missing: str) -> Design:
    frame = frames.as_frame(data)
    complete, notes = frames.complete_rows(frame, missing)
    return Design(frame if complete.all() else frame[complete], notes)


def from_design(design: Design, communities: Any, standardize: bool) -> Prepared:
    nodes, rows = list(design.table.columns), frames.numbers(design.table)
    _require_size(len(rows), nodes)
    labels = community_labels(communities, nodes, design.spare_columns)
    if rows.shape[0] == rows.shape[1] and np.allclose(rows, rows.T, atol=1e-9 * np.abs(rows).max()):
        raise InputError(
            "The data are a symmetric matrix, so they look like correlations or covariances, "
            "not observations. Use SelectiveGraphModel.from_covariance(cov, nobs)."
        )
    notes = design.notes + _counter_notes(rows, nodes)
    with blas_threads(len(nodes)):
        scales, nobs = _standardize(rows, nodes, design.covariates)
        sample = Sample.of(rows, nobs, design.covariates)
        _require_independent(sample, nodes)
    notes += _lopsided_notes(sample, nodes)
    return _in_units(nodes, labels, sample, scales, standardize, design.covariate_formula, notes)


def from_covariance(cov: Any, nobs: Any, communities: Any, standardize: bool) -> Prepared:
    frame = frames.as_frame(cov, "cov")
    nodes, nobs = list(frame.columns), _checks.count("nobs", nobs, LEAST_ROWS)
    if frame.shape[0] != frame.shape[1]:
        raise InputError(f"cov must be a square matrix; got shape {frame.shape}.")
    _require_size(nobs, nodes)
    values = pd.DataFrame(frames.numbers(frame), frame.index, nodes)
    if incomplete := list(values.columns[values.isna().any()]):
        raise InputError(f"cov has missing values in {listing(incomplete)}. Fill both triangles.")
    matrix = _checks.symmetric("cov", frames.aligned(values, nodes, "cov"))
    if flat := [
        node for node, variance in zip(nodes, np.diag(matrix), strict=True) if variance <= 0
    ]:
        raise InputError(f"The variance of {listing(flat)} in cov is not positive.")
    scales = np.sqrt(np.diag(matrix))
    sample = Sample(matrix / np.outer(scales, scales), nobs)
    least, direction = linalg.eigh(sample.cov, subset_by_index=(0, 0))
    if least[0] < -1e-8:
        culprits = [nodes[place] for place in np.argsort(-np.abs(direction[:, 0]))[:3]]
        raise InputError(
            f"cov is not positive semidefinite (eigenvalue {least[0]:.2g}, mostly through "
            f"{listing(culprits)}), so no data have it as their covariance. Pairwise deletion and "
            "rounding cause this: compute it from complete rows."
        )
    _require_independent(sample, nodes)
    labels = community_labels(communities, nodes)
    return _in_units(nodes, labels, sample, scales, standardize, None, [])


def _require_size(n_rows: int, nodes: list[str]) -> None:
    if len(nodes) < 2:
        found = f"one column, {nodes[0]!r}" if nodes else "no columns"
        raise InputError(f"A network needs at least two nodes, and the data have {found}.")
    if n_rows < LEAST_ROWS:
        raise InputError(f"Too few rows: {n_rows} are complete, and {LEAST_ROWS} are needed.")
    remedy = "Each column is a node: check that the table is not transposed."
    require_memory(4 * len(nodes) ** 2, f"A covariance matrix of {len(nodes)} nodes", remedy)


def _counter_notes(rows: Floats, nodes: list[str]) -> list[str]:
    if len(rows) < 10:
        return []
    counting = np.flatnonzero((np.diff(rows[:10], axis=0) == 1).all(axis=0))
    return [
        f"Column {nodes[place]!r} counts up like a row number, yet it is used as a node."
        for place in counting
    ]


def _lopsided_notes(sample: Sample, nodes: list[str]) -> list[str]:
    """Two rare answers meet in about n / kurtosis² rows, and a correlation needs a few of those."""
    assert sample.rows is not None
    fourth_moments = np.array([np.mean(np.square(column) ** 2) for column in sample.rows.values.T])
    kurtosis = fourth_moments / sample.rows.unevenness
    limit = max(_LOPSIDED_KURTOSIS, np.sqrt(sample.nobs / _ROWS_PER_SQUARED_KURTOSIS))
    lopsided = [nodes[place] for place in np.argsort(-kurtosis) if kurtosis[place] > limit]
    if not lopsided:
        return []
    return [
        f"A few rows hold most of the variance of {listing(lopsided, most=20)}, as with a rare "
        "answer or with outliers. Absent edges between such columns can be significant far too "
        "often, even after adjustment. Drop, merge or transform them."
    ]


def _standardize(rows: Floats, nodes: list[str], covariates: Floats | None) -> tuple[Floats, int]:
    """Turn `rows` into residuals of unit variance; return their old scales and n."""
    highest, lowest = rows.max(axis=0), rows.min(axis=0)
    size = np.maximum(highest, -lowest)
    if constant := [nodes[j] for j in np.flatnonzero(highest - lowest <= 1e-15 * size)]:
        raise InputError(f"Constant columns have no correlations: drop {listing(constant)}.")
    size = np.exp2(np.floor(np.log2(size)))  # a power of two: exact, and no square overflows
    rows /= size
    total = rows.var(axis=0) * len(rows) if covariates is not None else 0.0
    nobs = len(rows) - residualize(rows, covariates)
    if nobs < LEAST_ROWS:
        raise InputError(
            f"Too few rows: the covariates use up {len(rows) - nobs} of the {len(rows)}. "
            "Is one of them an identifier, or a number stored as text?"
        )
    squares = np.einsum("ij,ij->j", rows, rows)
    if explained := [nodes[j] for j in np.flatnonzero(squares <= _NO_VARIANCE_LEFT * total)]:
        raise InputError(f"The covariates explain {listing(explained)} perfectly. Drop one side.")
    deviations = np.sqrt(squares / nobs)
    rows /= deviations
    return size * deviations, nobs


def _require_independent(sample: Sample, nodes: list[str]) -> None:
    """Refuse exact linear relations, other than those that too few rows must bring."""
    twins = np.argwhere(np.triu(1 - sample.cov**2 < _NO_VARIANCE_LEFT, 1))
    related = list(twins[0]) if len(twins) else _linear_relation(sample)
    if related:
        raise InputError(
            f"Columns {listing((nodes[j] for j in sorted(related)), most=12)} are perfectly "
            "collinear: one is a copy, sum or mean of the others. Drop one of them."
        )


def _linear_relation(sample: Sample) -> list[int]:
    factor, order, rank, _ = linalg.lapack.dpstrf(sample.cov, tol=_NO_VARIANCE_LEFT)
    if rank >= min(len(sample.cov), sample.nobs - 1):
        return []
    if sample.rows is not None:
        repeats = pd.DataFrame(sample.rows.values.round(9)).duplicated().sum()
        if rank >= sample.nobs - 1 - repeats:
            return []
    slopes = linalg.solve_triangular(factor[:rank, :rank], factor[:rank, rank])
    return [order[rank] - 1, *(order[:rank][np.abs(slopes) > 1e-5] - 1)]


def _in_units(
    nodes: list[str],
    communities: list[str] | None,
    sample: Sample,
    scales: Floats,
    standardize: bool,
    covariates: str | None,
    notes: list[str],
) -> Prepared:
    """Undo the standardisation of `sample` if the user asked for their own units."""
    if _checks.flag("standardize", standardize):
        return Prepared(nodes, communities, sample, scales, True, covariates, notes)
    worst = int(np.argmax(np.abs(np.log(scales))))
    spread = f"{nodes[worst]!r} has standard deviation {scales[worst]:.3g}"
    if not 1e-30 < scales[worst] < 1e30:
        raise InputError(f"{spread}, too extreme for standardize=False. Rescale it.")
    if not 0.5 < scales[worst] < 2:
        notes = [
            *notes,
            f"The defaults of lam and randomization suit unit variances, but {spread}. "
            "Use standardize=True, or set both in the data's units.",
        ]
    cov, rows = sample.cov * np.outer(scales, scales), sample.rows
    if rows is not None:
        rows = replace(rows, values=rows.values * scales, cov=cov)
    raw = Sample(cov, sample.nobs, rows)
    return Prepared(nodes, communities, raw, np.ones(len(nodes)), False, covariates, notes)
