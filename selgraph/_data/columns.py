"""Columns that cannot be nodes, or only with a doubt."""

from collections.abc import Iterable

import numpy as np

from selgraph._common.errors import InputError, quote_list
from selgraph._common.types import Floats
from selgraph._gaussian.definiteness import NO_VARIANCE_LEFT
from selgraph._samples.sample import MIN_ROWS, residualize

_LOPSIDED_KURTOSIS = 8.0  # that of a yes/no item which one in ten endorses
_ROWS_PER_SQUARED_KURTOSIS = 2.5


def lopsided_notes(
    columns: Iterable[Floats], nodes: list[str], unevenness: float = 1.0, rows_spent: int = 0
) -> list[str]:
    """Two rare answers meet in about n / kurtosis² rows, and a correlation needs a few of those."""
    found = {}
    for node, column in zip(nodes, columns, strict=True):
        kurtosis = np.mean(np.square(column) ** 2) / unevenness
        nobs = len(column) - rows_spent
        if kurtosis > max(_LOPSIDED_KURTOSIS, np.sqrt(nobs / _ROWS_PER_SQUARED_KURTOSIS)):
            found[node] = kurtosis
    lopsided = sorted(found, key=found.__getitem__, reverse=True)
    if not lopsided:
        return []
    return [
        f"A few rows hold most of the variance of {quote_list(lopsided, most=20)}, as with a rare "
        "answer or with outliers. Absent edges between such columns can be significant far too "
        "often, even after adjustment, and the intervals of strong ones too short. Drop, merge or "
        "transform them."
    ]


def standardize(rows: Floats, nodes: list[str], covariates: Floats | None) -> tuple[Floats, int]:
    """Turn `rows` into residuals of unit variance; return their old scales and n."""
    highest, lowest = rows.max(axis=0), rows.min(axis=0)
    size = np.maximum(highest, -lowest)
    if constant := [nodes[j] for j in np.flatnonzero(highest - lowest <= 1e-15 * size)]:
        raise InputError(f"Constant columns have no correlations: drop {quote_list(constant)}.")
    size = np.exp2(np.floor(np.log2(size)))  # a power of two: exact, and no square overflows
    rows /= size
    total = rows.var(axis=0) * len(rows) if covariates is not None else 0.0
    nobs = len(rows) - residualize(rows, covariates)
    if nobs < MIN_ROWS:
        raise InputError(
            f"Too few rows: the covariates use up {len(rows) - nobs} of the {len(rows)}. "
            "Is one of them an identifier, or a number stored as text?"
        )
    squares = np.einsum("ij,ij->j", rows, rows)
    if explained := [nodes[j] for j in np.flatnonzero(squares <= NO_VARIANCE_LEFT * total)]:
        raise InputError(
            f"The covariates explain {quote_list(explained)} perfectly. Drop one side."
        )
    deviations = np.sqrt(squares / nobs)
    rows /= deviations
    return size * deviations, nobs
