"""Finds a column that follows from other columns: exactly, but for its rounding, or nearly.

With P the inverse of the correlation matrix, the other columns leave the share 1 / Pⱼⱼ of column
j's variance unexplained. Rounding to steps of size h adds the variance h² / 12. A column with no
more unexplained variance than that is a rounded function of the others, such as their mean.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import linalg

from selgraph._common.types import Floats, Ints
from selgraph._data.screening.complete_parts import SPARE_ROWS, CompletePart
from selgraph._data.screening.final_table import FinalTable
from selgraph._gaussian.definiteness import NO_VARIANCE_LEFT
from selgraph._samples.factory import build_plain_sample
from selgraph._samples.sample import Sample

_NEGLIGIBLE_SLOPE = 1e-5

# Shares of a column's variance that the other columns leave unexplained.
_SUSPECT_SHARE = 0.15  # below this, the column is compared with its rounding error
_NEGLIGIBLE_SHARE = 1e-3  # below this, it is redundant however it was rounded
_SUSPECT_SHARE_WITH_SLIPS = 0.3
_RATIO_OF_SUM_TO_ITEM = 0.3  # of what the mean of the items leaves unexplained of each

_SHARE_WITHOUT_SLIPS = 0.85  # of the rows
_FEWEST_VALUES_OF_SUM = 8

_ROUNDING_VARIANCE = 1.5 / 12  # of a rounding error, in squared steps, with room for chance
_MAX_FINE_STEP = 0.5  # in standard deviations; a column with coarser steps could be an item

# A column takes part in a relation if its partial correlation passes either of these.
_CLEAR_Z_SCORE = 5
_CLEAR_PCOR = 0.5


@dataclass(frozen=True, kw_only=True)
class Relation:
    """One of the `nodes`, the `dependent` one, follows from the others.

    `is_certain` unless its steps are so coarse that it could be an item.
    """

    nodes: list[str]
    dependent: str
    is_exact: bool
    is_certain: bool


def find_exact_relation(sample: Sample, nodes: list[str]) -> Relation | None:
    related = _find_perfect_pair(sample.cov) or _find_linear_relation(sample)
    if not related:
        return None
    names = [nodes[position] for position in sorted(related)]
    return Relation(
        nodes=names,
        dependent=_name_likeliest_sum(sample, nodes, related),
        is_exact=True,
        is_certain=True,
    )


def _name_likeliest_sum(sample: Sample, nodes: list[str], related: list[int]) -> str:
    """Each related node follows from the others, but a sum correlates most with them."""
    sizes = np.abs(sample.cov[np.ix_(related, related)]).sum(axis=0)
    return nodes[related[int(sizes.argmax())]]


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


def find_rounded_relation(part: CompletePart) -> Relation | None:
    sample = part.pearson.sample
    inverse_factor = part.inverse_factor
    if inverse_factor is None:
        return None
    residual_df = sample.nobs - len(sample.cov)
    precision_diagonal = part.precision_diagonal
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
            return Relation(
                nodes=[part.nodes[position] for position in related],
                dependent=_name_likeliest_sum(sample, part.nodes, related.tolist()),
                is_exact=False,
                is_certain=bool(is_only_rounding and step < _MAX_FINE_STEP),
            )
    return None


def _smallest_step(column: Floats) -> float:
    """The smallest distance between two different values, which shows how they were rounded."""
    return float(np.diff(np.unique(column)).min())


def find_likely_sum(table: FinalTable, ranked: Ints) -> Relation | None:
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
    return Relation(
        nodes=[table.nodes[column] for column in np.sort(ranked[: n_items + 1])],
        dependent=table.nodes[ranked[0]],
        is_exact=False,
        is_certain=False,
    )


def find_sum_with_slips(part: CompletePart) -> Relation | None:
    """Find a sum that is exact but for a few rows, such as mistyped ones."""
    sample = part.pearson.sample
    n_kept = round(_SHARE_WITHOUT_SLIPS * len(part.values))
    inverse_factor = part.inverse_factor
    if inverse_factor is None or n_kept < len(part.nodes) + SPARE_ROWS:
        return None
    precision_diagonal = part.precision_diagonal
    suspect = int(precision_diagonal.argmax())
    if 1 / precision_diagonal[suspect] > _SUSPECT_SHARE_WITH_SLIPS:
        return None

    assert sample.rows is not None
    misfits = np.abs(sample.rows.values @ (inverse_factor @ inverse_factor[suspect]))
    kept = part.values[np.argsort(misfits)[:n_kept]]
    if (np.ptp(kept, axis=0) == 0).any():
        return None
    relation = find_exact_relation(
        build_plain_sample(kept.copy(), part.nodes, None).sample, part.nodes
    )
    if relation is None:
        return None
    # Two rare answers also agree in most rows.
    n_values = len(np.unique(kept[:, part.nodes.index(relation.dependent)]))
    if len(relation.nodes) < 3 or n_values < _FEWEST_VALUES_OF_SUM:
        return None
    return replace(relation, is_exact=False, is_certain=False)
