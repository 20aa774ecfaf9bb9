"""What every kind needs of a pair of columns."""

import numpy as np

from selgraph._common.errors import InputError
from selgraph._common.types import Floats
from selgraph._samples.observations import Observations

# For a pair: the fewest that are allowed, and the fewest that need no note.
_LIMITS = {"rows": (10, 50), "clusters": (3, 20)}


def overlap_notes(data: Observations, together: Floats, units: str, n_units: int) -> list[str]:
    """Refuse, or note, the pairs that gaps leave `together` in few of the rows or clusters."""

    def rarest_first(limit: int) -> list[tuple[int, int]]:
        pairs = np.argwhere(np.triu(together < min(limit, n_units / 2), 1))
        return sorted(map(tuple, pairs), key=lambda pair: together[pair])

    def seldom(pairs: list[tuple[int, int]]) -> str:
        fewest = f"{together[pairs[0]]:.0f} {units}"
        return f"{data.pair_names(pairs)} are observed together in as few as {fewest}"

    least, few = _LIMITS[units]
    if pairs := rarest_first(1):
        raise InputError(
            f"{data.pair_names(pairs)} are never observed together, so the data say nothing of "
            "their correlation. Drop one column of each pair."
        )
    if pairs := rarest_first(least):
        raise InputError(f"{seldom(pairs)}, and {least} are needed. Drop one column of each pair.")
    if pairs := rarest_first(few):
        return [f"{seldom(pairs)}. Intervals for their edges can cover too rarely."]
    return []


def perfect_correlation(data: Observations, pair: tuple[int, int], reason: str) -> InputError:
    return InputError(
        f"The correlation of {data.pair_names([pair])} reaches ±1: {reason}. Drop one of the two, "
        "or merge them."
    )
