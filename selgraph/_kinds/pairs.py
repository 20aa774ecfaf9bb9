"""What every kind needs of a pair of columns."""

import numpy as np

from selgraph._errors import InputError
from selgraph._kinds.observations import Observations

_LEAST_TOGETHER, _FEW_TOGETHER = 10, 50


def overlap_notes(data: Observations) -> list[str]:
    """Refuse, or note, the pairs that missing values leave with few rows."""
    seen = data.seen.astype(float)
    together = (seen.T @ seen).astype(int)

    def rarest_first(limit: int) -> list[tuple[int, int]]:
        pairs = np.argwhere(np.triu(together < min(limit, len(data) / 2), 1))
        return sorted(map(tuple, pairs), key=lambda pair: together[pair])

    if pairs := rarest_first(1):
        raise InputError(
            f"{data.pair_names(pairs)} are never observed together, so the data say nothing of "
            "their correlation. Drop one column of each pair."
        )
    if pairs := rarest_first(_LEAST_TOGETHER):
        raise InputError(
            f"{data.pair_names(pairs)} are observed together in as few as {together[pairs[0]]} "
            f"rows, and a correlation needs {_LEAST_TOGETHER}. Drop one column of each pair."
        )
    if pairs := rarest_first(_FEW_TOGETHER):
        return [
            f"{data.pair_names(pairs)} are observed together in as few as {together[pairs[0]]} "
            "rows. Intervals for their edges can cover too rarely."
        ]
    return []


def perfect_correlation(data: Observations, pair: tuple[int, int], reason: str) -> InputError:
    return InputError(
        f"The correlation of {data.pair_names([pair])} reaches ±1: {reason}. Drop one of the two, "
        "or merge them."
    )
