"""Finds columns that follow from other columns: exactly, or but for their rounding.

With P the inverse of the correlation matrix, the other columns leave the share 1 / Pⱼⱼ of column
j's variance unexplained. Rounding to steps of size h adds the variance h² / 12. A column with no
more unexplained variance than that is a rounded function of the others, such as their mean.

A sum score is no less redundant for having missing values, or for summing ordinal items. So the
check uses Pearson correlations, of the parts of the table that `complete_parts` finds.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import linalg

from selgraph._common.errors import InputError, quote_list
from selgraph._common.notes import Note, warning_note
from selgraph._common.types import Floats, Ints
from selgraph._data.screening.complete_parts import (
    SPARE_ROWS,
    CompletePart,
    list_parts_around,
    list_suspects,
    take_complete_part,
    take_complete_rows,
)
from selgraph._data.screening.final_table import FinalTable
from selgraph._data.screening.shares import find_shares
from selgraph._gaussian.definiteness import NO_VARIANCE_LEFT
from selgraph._samples.sample import Sample
from selgraph._samples.standardize import FEW_ROWS

_NEGLIGIBLE_SLOPE = 1e-5

# Shares of a column's variance that the other columns leave unexplained.
_SUSPECT_SHARE = 0.15  # below this, the column is compared with its rounding error
_NEGLIGIBLE_SHARE = 1e-3  # below this, it is redundant however it was rounded
_RATIO_OF_SUM_TO_ITEM = 0.3  # of what the mean of the items leaves unexplained of each

_ROUNDING_VARIANCE = 1.5 / 12  # of a rounding error, in squared steps, with room for chance
_MAX_FINE_STEP = 0.5  # in standard deviations; a column with coarser steps could be an item

# A column takes part in a relation if its partial correlation passes either of these.
_CLEAR_Z_SCORE = 5
_CLEAR_PCOR = 0.5


@dataclass(frozen=True, kw_only=True)
class _Relation:
    """One of the `nodes`, the `dependent` one, follows from the others.

    `is_certain` unless its steps are so coarse that it could be an item.
    """

    nodes: list[str]
    dependent: str
    is_exact: bool
    is_certain: bool


def check_redundancy(table: FinalTable) -> list[Note]:
    """Refuse a copy, sum or mean of other columns. Note one in doubt, and shares of a whole."""
    shares = find_shares(table)
    notes = [] if shares is None else [shares.note]
    relation = _search_table(table)
    if relation is None:
        return notes
    # Shares follow from each other too, but the remedy for a sum score does not work for them.
    is_among_shares = shares is not None and set(relation.nodes) <= set(shares.nodes)
    if is_among_shares and len(relation.nodes) > 2:
        if relation.is_exact:
            raise InputError(notes[0])
        return notes

    if relation.is_certain and len(table.data) < FEW_ROWS:
        raise InputError(
            "Use more observations, or drop a column if it is a copy, sum or mean of others. With "
            f"only {len(table.data)} rows, columns can coincide by chance, and "
            f"{quote_list(relation.nodes, most=12)} are perfectly collinear."
        )
    text = _describe(relation, is_due_to_covariates=_is_due_to_covariates(relation, table))
    if relation.is_certain:
        raise InputError(text)
    return [*notes, warning_note("nearly-collinear", text)]


def require_independent(sample: Sample, nodes: list[str]) -> None:
    """Refuse exact linear relations, other than those that too few rows must bring."""
    relation = _find_exact_relation(sample, nodes)
    if relation is not None:
        raise InputError(_describe(relation, is_due_to_covariates=False))


def _describe(relation: _Relation, *, is_due_to_covariates: bool) -> str:
    names = quote_list(relation.nodes, most=12)
    if is_due_to_covariates:
        return (
            f"Leave out any covariate that is a sum or mean of the columns {names}. Once they are "
            "adjusted for the covariates, they are collinear or nearly so, and their edges are "
            "artefacts."
        )
    if relation.is_exact:
        return (
            f"Drop one of the columns {names}. They are perfectly collinear: one is a copy, sum "
            "or mean of the others."
        )
    finding = f"{relation.dependent!r} follows from the others"
    if relation.is_certain:
        return (
            f"Drop one of the columns {names}. They are collinear: {finding} but for its "
            "rounding, as a sum or mean does."
        )
    return (
        f"If one of the columns {names} is a sum, mean or copy of the others, drop it, because "
        f"their edges are then artefacts. They are nearly collinear: {finding} almost exactly."
    )


def _search_table(table: FinalTable) -> _Relation | None:
    relation = _search_and_confirm(table, take_complete_rows(table))
    if relation is not None:
        return relation
    suspects = list_suspects(table)
    for ranked in suspects:
        for part in list_parts_around(table, ranked):
            relation = _search_and_confirm(table, part)
            # Predictors that were picked for their fit come close by chance.
            if relation is not None and relation.is_certain:
                return relation
    likely_sums = (_find_likely_sum(table, ranked) for ranked in suspects)
    return next(filter(None, likely_sums), None)


def _search_and_confirm(table: FinalTable, part: CompletePart | None) -> _Relation | None:
    """Rare answers can coincide in a few rows, so all rows with the same nodes must agree."""
    relation = _search_part(part)
    if part is None or relation is None or len(part.values) == len(table.values):
        return relation
    return _search_part(take_complete_part(table, relation.nodes))


def _find_likely_sum(table: FinalTable, ranked: Ints) -> _Relation | None:
    """With hardly any complete row, a sum still follows the mean of the items that a row has.

    It follows that mean far more closely than any of the items does. `ranked` has the suspect, and
    then its predictors.
    """
    if table.is_complete:
        return None
    scores = table.residuals[:, ranked]
    scores = scores * np.sign(scores[:, 0] @ scores)
    is_seen = table.data.seen[:, ranked]
    n_items_seen = np.cumsum(is_seen[:, 1:], axis=1)
    means = np.cumsum(scores[:, 1:], axis=1) / np.maximum(n_items_seen, 1)

    def measure_unexplained(column: int, mean: Floats) -> float:
        own = scores[is_seen[:, column], column]
        mean = mean[is_seen[:, column]]
        squared_lengths = float((own @ own) * (mean @ mean))
        return float(1 - (own @ mean) ** 2 / max(squared_lengths, NO_VARIANCE_LEFT))

    unexplained = [measure_unexplained(0, mean) for mean in means.T]
    n_items = int(np.argmin(unexplained)) + 1
    of_items = min(measure_unexplained(j, means[:, n_items - 1]) for j in range(1, n_items + 1))
    limit = min(_SUSPECT_SHARE, _RATIO_OF_SUM_TO_ITEM * of_items)
    if min(unexplained) >= limit or is_seen[:, 0].sum() < SPARE_ROWS + n_items:
        return None
    return _Relation(
        nodes=[table.nodes[column] for column in np.sort(ranked[: n_items + 1])],
        dependent=table.nodes[ranked[0]],
        is_exact=False,
        is_certain=False,
    )


def _search_part(part: CompletePart | None) -> _Relation | None:
    if part is None:
        return None
    return _find_exact_relation(part.pearson.sample, part.nodes) or _find_rounded_relation(part)


def _is_due_to_covariates(relation: _Relation, table: FinalTable) -> bool:
    if table.data.covariates is None:
        return False
    unadjusted = take_complete_part(table, relation.nodes, is_adjusted=False)
    is_shown = _search_part(take_complete_part(table, relation.nodes)) is not None
    return is_shown and _search_part(unadjusted) is None


def _find_exact_relation(sample: Sample, nodes: list[str]) -> _Relation | None:
    related = _find_perfect_pair(sample.cov) or _find_linear_relation(sample)
    if not related:
        return None
    names = [nodes[position] for position in sorted(related)]
    return _Relation(nodes=names, dependent=nodes[related[0]], is_exact=True, is_certain=True)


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


def _find_rounded_relation(part: CompletePart) -> _Relation | None:
    sample = part.pearson.sample
    residual_df = sample.nobs - len(sample.cov)
    factor, failure_code = linalg.lapack.dpotrf(sample.cov)
    if residual_df < SPARE_ROWS or failure_code != 0:
        return None
    # The precision matrix is inverse_factor @ inverse_factor.T. Few of its columns are needed.
    inverse_factor, _ = linalg.lapack.dtrtri(factor)
    precision_diagonal = np.einsum("ij,ij->i", inverse_factor, inverse_factor)
    unexplained = sample.nobs / residual_df / precision_diagonal  # corrected for overfitting
    clear_pcor = min(_CLEAR_Z_SCORE / np.sqrt(residual_df), _CLEAR_PCOR)

    n_suspects = np.count_nonzero(unexplained < _SUSPECT_SHARE)
    for suspect in np.argsort(unexplained)[:n_suspects]:
        step = _smallest_step(part.values[:, suspect]) / part.pearson.scales[suspect]
        is_only_rounding = unexplained[suspect] <= _ROUNDING_VARIANCE * step**2
        if not is_only_rounding and unexplained[suspect] > _NEGLIGIBLE_SHARE:
            continue
        precision_column = inverse_factor @ inverse_factor[suspect]
        pcor_sizes = np.abs(precision_column) / np.sqrt(
            precision_diagonal * precision_diagonal[suspect]
        )
        related = np.flatnonzero(pcor_sizes > clear_pcor)  # the suspect is among them
        if len(related) >= 2:
            return _Relation(
                nodes=[part.nodes[position] for position in related],
                dependent=part.nodes[suspect],
                is_exact=False,
                is_certain=bool(is_only_rounding and step < _MAX_FINE_STEP),
            )
    return None


def _smallest_step(column: Floats) -> float:
    """The smallest distance between two different values, which shows how they were rounded."""
    return float(np.diff(np.unique(column)).min())
