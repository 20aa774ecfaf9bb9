"""Columns that follow from other columns: exactly, or but for their rounding."""

import numpy as np
import pandas as pd
from scipy import linalg

from selgraph._common.errors import InputError, quote_list
from selgraph._common.types import Floats
from selgraph._data.columns import standardize
from selgraph._gaussian.definiteness import NO_VARIANCE_LEFT
from selgraph._samples.sample import Sample

_COMPLETE_ROWS_PER_NODE = 10  # among fewer, rare answers can coincide by chance
_LEAST_SPARE_ROWS = 20
_MOST_UNEXPLAINED, _NOTHING_UNEXPLAINED = 0.15, 1e-3  # shares of a column's variance
_ROUNDING = 1.5 / 12  # the variance of a rounding error, in squared steps, with room for chance


def require_independent(sample: Sample, nodes: list[str]) -> None:
    """Refuse exact linear relations, other than those that too few rows must bring."""
    twins = np.argwhere(np.triu(1 - sample.cov**2 < NO_VARIANCE_LEFT, 1))
    related = list(twins[0]) if len(twins) else _linear_relation(sample)
    if related:
        raise InputError(
            f"Columns {quote_list((nodes[j] for j in sorted(related)), most=12)} are perfectly "
            "collinear: one is a copy, sum or mean of the others. Drop one of them."
        )


def _linear_relation(sample: Sample) -> list[int]:
    factor, order, rank, _ = linalg.lapack.dpstrf(sample.cov, tol=NO_VARIANCE_LEFT)
    if rank >= min(len(sample.cov), sample.nobs - 1):
        return []
    if sample.rows is not None:
        repeats = pd.DataFrame(sample.rows.values.round(9)).duplicated().sum()
        if rank >= sample.nobs - 1 - repeats:
            return []
    slopes = linalg.solve_triangular(factor[:rank, :rank], factor[:rank, rank])
    return [order[rank] - 1, *(order[:rank][np.abs(slopes) > 1e-5] - 1)]


def rounded_sum_notes(sample: Sample, scales: Floats, table: pd.DataFrame) -> list[str]:
    """Refuses a finely rounded sum or mean. One in whole steps could be an item, so gets a note."""
    spare_rows = sample.nobs - len(sample.cov)
    factor, failed = linalg.lapack.dpotrf(sample.cov)
    if spare_rows < _LEAST_SPARE_ROWS or failed:
        return []
    root = linalg.lapack.dtrtri(factor)[0]
    unexplained = sample.nobs / spare_rows / np.einsum("ij,ij->i", root, root)
    for j in np.argsort(unexplained)[: np.count_nonzero(unexplained < _MOST_UNEXPLAINED)]:
        step = np.diff(np.unique(table.iloc[:, j].dropna().astype(float))).min() / scales[j]
        is_rounding = unexplained[j] <= _ROUNDING * step**2
        if not is_rounding and unexplained[j] > _NOTHING_UNEXPLAINED:
            continue
        precision = root @ root[j]
        pcor = np.abs(precision) * np.sqrt(unexplained * unexplained[j]) * spare_rows / sample.nobs
        parts = table.columns[pcor > min(5 / np.sqrt(spare_rows), 0.5)]
        if len(parts) < 2:
            continue
        related = quote_list(parts, most=12)
        finding = f"{table.columns[j]!r} follows from the others"
        if is_rounding and step < 0.5:
            raise InputError(
                f"Columns {related} are collinear: {finding} but for its rounding, as a sum or "
                "mean does. Drop one of them."
            )
        return [
            f"Columns {related} are nearly collinear: {finding} almost exactly. If it is their "
            "sum, mean or copy, their edges are artefacts: drop one of them."
        ]
    return []


def notes_where_complete(values: Floats, nodes: list[str]) -> list[str]:
    """A sum score is no less redundant for having gaps, or for summing ordinal items."""
    complete = values[~np.isnan(values).any(axis=1)]
    if len(complete) < _COMPLETE_ROWS_PER_NODE * len(nodes) or not np.ptp(complete, axis=0).all():
        return []
    scales, nobs = standardize(rows := complete.copy(), nodes, None)
    require_independent(sample := Sample.of(rows, nobs), nodes)
    return rounded_sum_notes(sample, scales, pd.DataFrame(complete, columns=nodes))
