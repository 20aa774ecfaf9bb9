"""Refuses or notes a node that is a copy, sum or mean of others, or of which a covariate is.

A sum score is no less redundant for having missing values, or for summing ordinal items. So the
check uses Pearson correlations, of the parts of the table that `complete_parts` finds.
"""

import numpy as np

from selgraph._common.errors import InputError, quote_list
from selgraph._common.notes import Note, warning_note
from selgraph._common.types import Floats
from selgraph._data.screening.complete_parts import (
    SPARE_ROWS,
    CompletePart,
    list_parts_around,
    list_suspects,
    take_complete_part,
    take_complete_rows,
)
from selgraph._data.screening.final_table import FinalTable
from selgraph._data.screening.relations import (
    Relation,
    find_exact_relation,
    find_likely_sum,
    find_rounded_relation,
    find_sum_with_slips,
)
from selgraph._data.screening.shares import find_shares
from selgraph._samples.sample import Sample
from selgraph._samples.standardize import FEW_ROWS

# A common cause as a covariate leaves the nodes unrelated, and so their sum the variance of its
# parts. Their own sum as a covariate leaves it less than this share of that.
_VARIANCE_LEFT_IN_SUM = 0.5


def check_redundancy(table: FinalTable) -> list[Note]:
    """Refuse a copy, sum or mean of other columns. Note one in doubt, and shares of a whole."""
    shares = find_shares(table)
    notes = [] if shares is None else [shares.note]
    relation = _search_table(table)
    if relation is None:
        return notes or _check_sum_among_covariates(table)
    # Shares follow from each other too, but the remedy for a sum score does not work for them.
    is_among_shares = shares is not None and set(relation.nodes) <= set(shares.nodes)
    if is_among_shares and len(relation.nodes) > 2:
        if relation.is_exact:
            raise InputError(notes[0])
        return notes

    if relation.is_certain and len(table.data) < FEW_ROWS:
        raise InputError(
            "Use more observations, or drop one of the columns "
            f"{quote_list(relation.nodes, most=12)}. They are perfectly collinear, which with only "
            f"{len(table.data)} rows can happen by chance."
        )
    text = _describe(relation, is_due_to_covariates=_is_due_to_covariates(relation, table))
    if relation.is_certain:
        raise InputError(text)
    return [*notes, warning_note("nearly-collinear", text)]


def require_independent(sample: Sample, nodes: list[str]) -> None:
    """Refuse exact linear relations, other than those that too few rows must bring."""
    relation = find_exact_relation(sample, nodes)
    if relation is not None:
        raise InputError(_describe(relation, is_due_to_covariates=False))


def _describe(relation: Relation, *, is_due_to_covariates: bool) -> str:
    names = quote_list(relation.nodes, most=12)
    if is_due_to_covariates:
        return _blame_covariates(relation.nodes)
    if relation.is_exact:
        is_sum = len(relation.nodes) > 2
        hint = f" Drop the sum or mean, which seems to be {relation.dependent!r}." if is_sum else ""
        return (
            f"Drop one of the columns {names}. They are perfectly collinear: one is a copy, sum "
            f"or mean of the others.{hint}"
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


def _search_table(table: FinalTable) -> Relation | None:
    complete_rows = take_complete_rows(table)
    relation = _search_and_confirm(table, complete_rows)
    if relation is not None:
        return relation
    suspects = list_suspects(table)
    for ranked in suspects:
        for part in list_parts_around(table, ranked):
            relation = _search_and_confirm(table, part)
            # Predictors that were picked for their fit come close by chance.
            if relation is not None and relation.is_certain:
                return relation
    likely_sums = (find_likely_sum(table, ranked) for ranked in suspects)
    relation = next(filter(None, likely_sums), None)
    if relation is None and complete_rows is not None:
        return find_sum_with_slips(complete_rows)
    return relation


def _search_and_confirm(table: FinalTable, part: CompletePart | None) -> Relation | None:
    """Rare answers can coincide in a few rows, so all rows with the same nodes must agree."""
    relation = _search_part(part)
    if part is None or relation is None or len(part.values) == len(table.values):
        return relation
    return _search_part(take_complete_part(table, relation.nodes))


def _search_part(part: CompletePart | None) -> Relation | None:
    if part is None:
        return None
    return find_exact_relation(part.pearson.sample, part.nodes) or find_rounded_relation(part)


def _is_due_to_covariates(relation: Relation, table: FinalTable) -> bool:
    if table.data.covariates is None:
        return False
    unadjusted = take_complete_part(table, relation.nodes, is_adjusted=False)
    is_shown = _search_part(take_complete_part(table, relation.nodes)) is not None
    return is_shown and _search_part(unadjusted) is None


def _check_sum_among_covariates(table: FinalTable) -> list[Note]:
    """Note a covariate that nearly is the nodes' sum, as its logarithm or bands of severity are."""
    if table.data.covariates is None or len(table.nodes) < 3:
        return []
    is_complete = table.data.seen.all(axis=1)
    if np.count_nonzero(is_complete) < table.covariate_rank + SPARE_ROWS:
        return []
    adjusted = _measure_variance_of_sum(table.residuals[is_complete])
    unadjusted = _measure_variance_of_sum(table.values[is_complete])
    if adjusted >= _VARIANCE_LEFT_IN_SUM * min(unadjusted, 1):
        return []
    return [warning_note("nearly-collinear", _blame_covariates(table.nodes))]


def _measure_variance_of_sum(values: Floats) -> float:
    """The variance of the sum of the standardised columns, as a multiple of their number."""
    scaled = values / np.maximum(np.abs(values).max(axis=0), np.finfo(float).tiny)
    deviations = scaled.std(axis=0)
    varies = deviations > 0
    return float(np.var(scaled[:, varies] @ (1 / deviations[varies])) / max(varies.sum(), 1))


def _blame_covariates(nodes: list[str]) -> str:
    return (
        f"Leave out any covariate that is a sum or mean of the columns {quote_list(nodes, most=12)}"
        ", or is made from one. Once they are adjusted for the covariates, they are collinear or "
        "nearly so, and their edges are artefacts."
    )
