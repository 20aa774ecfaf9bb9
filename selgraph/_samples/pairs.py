"""Pairs of columns, and what every kind of correlation refuses about one."""

from itertools import combinations

from selgraph._common.errors import InputError
from selgraph._samples.observations import Observations

Pair = tuple[int, int]


def list_pairs(n_columns: int) -> list[Pair]:
    """Every pair (i, j) with i < j."""
    return list(combinations(range(n_columns), 2))


def perfect_correlation_error(data: Observations, pair: Pair, reason: str) -> InputError:
    return InputError(
        "Drop one of the two columns, or merge them. The correlation of "
        f"{data.pair_names([pair])} reaches ±1: {reason}."
    )
