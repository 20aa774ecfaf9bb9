"""Finds columns that follow from other columns: exactly, or but for their rounding.

With P the inverse of the correlation matrix, the other columns leave the share 1 / Pⱼⱼ of column
j's variance unexplained. Rounding to steps of size h adds the variance h² / 12. A column with no
more unexplained variance than that is a rounded function of the others, such as their mean.
"""

import numpy as np
import pandas as pd
from scipy import linalg

from selgraph._common.errors import InputError, quote_list
from selgraph._common.notes import Note, warning_note
from selgraph._common.types import Floats
from selgraph._gaussian.definiteness import NO_VARIANCE_LEFT
from selgraph._samples.factory import build_plain_sample
from selgraph._samples.sample import Sample

_MIN_COMPLETE_ROWS_PER_NODE = 10  # among fewer, rare answers can coincide by chance
_MIN_RESIDUAL_DF = 20
_NEGLIGIBLE_SLOPE = 1e-5

# Shares of a column's variance that the other columns leave unexplained.
_SUSPECT_SHARE = 0.15  # below this, the column is compared with its rounding error
_NEGLIGIBLE_SHARE = 1e-3  # below this, it is redundant however it was rounded

_ROUNDING_VARIANCE = 1.5 / 12  # of a rounding error, in squared steps, with room for chance
_MAX_FINE_STEP = 0.5  # in standard deviations; a column with coarser steps could be an item

# A column takes part in a relation if its partial correlation passes either of these.
_CLEAR_Z_SCORE = 5
_CLEAR_PCOR = 0.5


def require_independent(sample: Sample, nodes: list[str]) -> None:
    """Refuse exact linear relations, other than those that too few rows must bring."""
    related = _find_perfect_pair(sample.cov)
    if not related:
        related = _find_linear_relation(sample)
    if related:
        names = [nodes[position] for position in sorted(related)]
        raise InputError(
            f"Drop one of the columns {quote_list(names, most=12)}. They are perfectly collinear: "
            "one is a copy, sum or mean of the others."
        )


def _find_perfect_pair(corr: Floats) -> list[int]:
    """The positions of the first two columns whose correlation is ±1, if there are any."""
    is_perfect = 1 - corr**2 < NO_VARIANCE_LEFT
    pairs = np.argwhere(np.triu(is_perfect, 1))
    return list(pairs[0]) if len(pairs) else []


def _find_linear_relation(sample: Sample) -> list[int]:
    """The positions of a column and of those that determine it, if there is such a column."""
    # A pivoted Cholesky factor puts `rank` independent columns first.
    factor, pivots, rank, _ = linalg.lapack.dpstrf(sample.cov, tol=NO_VARIANCE_LEFT)
    rank_of_rows = sample.nobs - 1  # centring takes one
    if rank >= min(len(sample.cov), rank_of_rows):
        return []
    if sample.rows is not None:
        n_repeated_rows = pd.DataFrame(sample.rows.values.round(9)).duplicated().sum()
        if rank >= rank_of_rows - n_repeated_rows:
            return []

    order = pivots - 1  # LAPACK counts from 1
    independent = order[:rank]
    dependent = order[rank]
    slopes = linalg.solve_triangular(factor[:rank, :rank], factor[:rank, rank])
    return [dependent, *independent[np.abs(slopes) > _NEGLIGIBLE_SLOPE]]


def check_rounded_sums(sample: Sample, scales: Floats, table: pd.DataFrame) -> list[Note]:
    """Refuse a finely rounded sum or mean. One in whole steps could be an item, so gets a note.

    `table` has the columns in their own units, and `scales` their standard deviations.
    """
    residual_df = sample.nobs - len(sample.cov)
    factor, failure_code = linalg.lapack.dpotrf(sample.cov)
    if residual_df < _MIN_RESIDUAL_DF or failure_code != 0:
        return []
    # The precision matrix is inverse_factor @ inverse_factor.T. Few of its columns are needed.
    inverse_factor, _ = linalg.lapack.dtrtri(factor)
    precision_diagonal = np.einsum("ij,ij->i", inverse_factor, inverse_factor)
    unexplained = sample.nobs / residual_df / precision_diagonal  # corrected for overfitting
    clear_pcor = min(_CLEAR_Z_SCORE / np.sqrt(residual_df), _CLEAR_PCOR)

    n_suspects = np.count_nonzero(unexplained < _SUSPECT_SHARE)
    for suspect in np.argsort(unexplained)[:n_suspects]:
        step = _smallest_step(table.iloc[:, suspect]) / scales[suspect]
        is_only_rounding = unexplained[suspect] <= _ROUNDING_VARIANCE * step**2
        if not is_only_rounding and unexplained[suspect] > _NEGLIGIBLE_SHARE:
            continue
        precision_column = inverse_factor @ inverse_factor[suspect]
        pcor_sizes = np.abs(precision_column) / np.sqrt(
            precision_diagonal * precision_diagonal[suspect]
        )
        related = table.columns[pcor_sizes > clear_pcor]  # the suspect is among them
        if len(related) < 2:
            continue

        names = quote_list(related, most=12)
        finding = f"{table.columns[suspect]!r} follows from the others"
        if is_only_rounding and step < _MAX_FINE_STEP:
            raise InputError(
                f"Drop one of the columns {names}. They are collinear: {finding} but for its "
                "rounding, as a sum or mean does."
            )
        text = (
            f"If one of the columns {names} is a sum, mean or copy of the others, drop it, "
            f"because their edges are then artefacts. They are nearly collinear: {finding} almost "
            "exactly."
        )
        return [warning_note("nearly-collinear", text)]
    return []


def _smallest_step(column: pd.Series) -> float:
    """The smallest distance between two different values, which shows how they were rounded."""
    levels = np.unique(column.dropna().astype(float))
    return np.diff(levels).min()


def check_complete_rows(values: Floats, nodes: list[str]) -> list[Note]:
    """Run both checks on the Pearson correlations of the complete rows, if there are enough.

    A sum score is no less redundant for having missing values, or for summing ordinal items.
    """
    complete = values[~np.isnan(values).any(axis=1)]
    if len(complete) < _MIN_COMPLETE_ROWS_PER_NODE * len(nodes):
        return []
    has_constant_column = (np.ptp(complete, axis=0) == 0).any()
    if has_constant_column:
        return []
    made = build_plain_sample(complete.copy(), nodes, covariates=None)
    require_independent(made.sample, nodes)
    return check_rounded_sums(made.sample, made.scales, pd.DataFrame(complete, columns=nodes))
