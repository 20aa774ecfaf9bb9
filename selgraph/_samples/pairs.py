"""Pairs of columns, and what every kind of correlation refuses or notes about one."""

from itertools import combinations

import numpy as np

from selgraph._common.errors import InputError
from selgraph._common.types import Floats
from selgraph._samples.observations import Observations

Pair = tuple[int, int]

# In how many rows, and clusters, both columns of a pair have to be observed.
_FEWEST_ALLOWED = {"rows": 10, "clusters": 3}
_FEWEST_WITHOUT_NOTE = {"rows": 50, "clusters": 20}


def list_pairs(n_columns: int) -> list[Pair]:
    """Every pair (i, j) with i < j."""
    return list(combinations(range(n_columns), 2))


def overlap_notes(data: Observations, together: Floats, units: str, n_units: int) -> list[str]:
    """Notes on the pairs that are seldom observed together. Raises for one that is too seldom.

    `units` is "rows" or "clusters", and the data have `n_units` of them. `together` is columns by
    columns, and counts the units in which both are observed.
    """
    never = _find_rare_pairs(together, 1, n_units)
    if never:
        raise InputError(
            f"{data.pair_names(never)} are never observed together, so the data say nothing of "
            "their correlation. Drop one column of each pair."
        )

    n_needed = _FEWEST_ALLOWED[units]
    too_rare = _find_rare_pairs(together, n_needed, n_units)
    if too_rare:
        overlap = _describe_overlap(data, too_rare, together, units)
        raise InputError(f"{overlap}, and {n_needed} are needed. Drop one column of each pair.")

    rare = _find_rare_pairs(together, _FEWEST_WITHOUT_NOTE[units], n_units)
    if rare:
        overlap = _describe_overlap(data, rare, together, units)
        return [f"{overlap}. Intervals for their edges can cover too rarely."]
    return []


def _find_rare_pairs(together: Floats, limit: int, n_units: int) -> list[Pair]:
    """The pairs that fewer than `limit` units observe, rarest first.

    One that half of the units observe is left out: its count is low because the sample is small,
    not because values are missing.
    """
    is_rare = together < min(limit, n_units / 2)
    pairs = [(i, j) for i, j in np.argwhere(np.triu(is_rare, 1))]
    return sorted(pairs, key=lambda pair: together[pair])


def _describe_overlap(
    data: Observations, rarest_first: list[Pair], together: Floats, units: str
) -> str:
    names = data.pair_names(rarest_first)
    fewest = together[rarest_first[0]]
    return f"{names} are observed together in as few as {fewest:.0f} {units}"


def perfect_correlation_error(data: Observations, pair: Pair, reason: str) -> InputError:
    return InputError(
        f"The correlation of {data.pair_names([pair])} reaches ±1: {reason}. Drop one of the two, "
        "or merge them."
    )
